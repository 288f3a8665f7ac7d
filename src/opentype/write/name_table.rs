//! The records of the `name` table, as bytes, so that those in any encoding pass through.

use std::borrow::Cow;
use std::collections::BTreeMap;

use encoding_rs::Encoding;
use read_fonts::{FontData, FontRead};
use rustc_hash::FxHashMap;

use super::bytes::Put;
use crate::layout::LocalName;
use crate::opentype::sfnt::{damaged, tag};
use crate::report::{Diagnostic, Result};

pub(super) const MACINTOSH: u16 = 1;

/// What tells records apart, in the order that the table sorts them by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NameKey {
    pub platform: u16,
    pub encoding: u16,
    pub language: u16,
    pub id: u16,
}

#[derive(Clone, Debug, Default)]
pub(super) struct NameTable<'a> {
    pub records: BTreeMap<NameKey, Cow<'a, [u8]>>,
    language_tags: Vec<&'a [u8]>,
}

impl<'a> NameTable<'a> {
    /// The records of an existing table, if the font has one.
    pub fn parse(table: Option<&'a [u8]>) -> Result<Self> {
        let Some(table) = table else { return Ok(Self::default()) };
        let table = read_fonts::tables::name::Name::read(FontData::new(table)).map_err(|e| damaged(tag::NAME, e))?;
        let storage = table.string_data().as_bytes();
        let string = |offset: u32, length: u16| storage.get(offset as usize..)?.get(..length.into());
        let records = table.name_record().iter().filter_map(|record| {
            let (platform, encoding, language) = (record.platform_id(), record.encoding_id(), record.language_id());
            let key = NameKey { platform, encoding, language, id: record.name_id().to_u16() };
            Some((key, string(record.string_offset().to_u32(), record.length())?.into()))
        });
        let tags = table.lang_tag_record().unwrap_or_default().iter();
        let tags = tags.map(|tag| string(tag.lang_tag_offset().to_u32(), tag.length()).unwrap_or_default());
        Ok(Self { records: records.collect(), language_tags: tags.collect() })
    }

    /// Adds or replaces a record, unless its encoding cannot hold the text.
    pub fn insert(&mut self, id: u16, name: &LocalName) -> bool {
        let key = NameKey { platform: name.platform, encoding: name.encoding, language: name.language, id };
        encode(name).map(|bytes| self.records.insert(key, bytes.into())).is_some()
    }

    pub fn write(&self) -> Result<Vec<u8>> {
        self.pack().ok_or_else(|| {
            Diagnostic::error("opentype::names_too_long", "the font's names exceed the 64 KB of the 'name' table")
                .help("shorten the longest texts, such as the licence, or drop some translations")
                .into()
        })
    }

    fn pack(&self) -> Option<Vec<u8>> {
        // Only a string's start must be within reach of an offset, so the longest goes last.
        let mut strings: Vec<&[u8]> = self.records.values().map(|s| &s[..]).chain(self.language_tags.clone()).collect();
        strings.sort_by_key(|string| string.len());
        let (mut storage, mut places) = (Vec::new(), FxHashMap::default());
        for string in strings {
            if !places.contains_key(string) {
                places.insert(string, (u16::try_from(string.len()).ok()?, u16::try_from(storage.len()).ok()?));
                storage.bytes(string);
            }
        }
        let mut records = Vec::new();
        for (key, string) in &self.records {
            let (length, offset) = places[&string[..]];
            records.u16(key.platform).u16(key.encoding).u16(key.language).u16(key.id).u16(length).u16(offset);
        }
        let has_tags = !self.language_tags.is_empty();
        if has_tags {
            records.u16(self.language_tags.len() as u16);
            for (length, offset) in self.language_tags.iter().map(|tag| places[tag]) {
                records.u16(length).u16(offset);
            }
        }
        let mut table = Vec::new();
        table.u16(has_tags.into()).u16(self.records.len() as u16).u16(u16::try_from(6 + records.len()).ok()?);
        table.bytes(&records).bytes(&storage);
        Some(table)
    }
}

/// The first id above all that are used or reserved.
pub(super) fn id_above(used: impl Iterator<Item = u16>) -> u16 {
    used.map(|id| id.saturating_add(1)).fold(256, u16::max)
}

fn encode(name: &LocalName) -> Option<Vec<u8>> {
    if name.platform != MACINTOSH {
        return Some(name.text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    let script: &Encoding = match name.encoding {
        0 => encoding_rs::MACINTOSH,
        1 => encoding_rs::SHIFT_JIS,
        2 => encoding_rs::BIG5,
        3 => encoding_rs::EUC_KR,
        7 => encoding_rs::X_MAC_CYRILLIC,
        25 => encoding_rs::GBK,
        _ => return name.text.is_ascii().then(|| name.text.clone().into_bytes()),
    };
    let (bytes, _, is_lossy) = script.encode(&name.text);
    (!is_lossy).then(|| bytes.into_owned())
}
