//! The sfnt wrapper: a font as a set of tables, each a run of bytes.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;

use read_fonts::FontRef;
use read_fonts::types::Tag as RawTag;
use write_fonts::FontBuilder;

use crate::font::Tag;
use crate::limits;
use crate::report::{Diagnostic, Result};

/// The tags of the tables that are handled by name.
pub(crate) mod tag {
    use crate::font::Tag;

    pub const BASE: Tag = Tag::new(b"BASE");
    pub const CFF: Tag = Tag::new(b"CFF ");
    pub const CFF2: Tag = Tag::new(b"CFF2");
    pub const CMAP: Tag = Tag::new(b"cmap");
    pub const DSIG: Tag = Tag::new(b"DSIG");
    pub const FVAR: Tag = Tag::new(b"fvar");
    pub const GASP: Tag = Tag::new(b"gasp");
    pub const GDEF: Tag = Tag::new(b"GDEF");
    pub const GLYF: Tag = Tag::new(b"glyf");
    pub const GPOS: Tag = Tag::new(b"GPOS");
    pub const GSUB: Tag = Tag::new(b"GSUB");
    pub const HEAD: Tag = Tag::new(b"head");
    pub const HHEA: Tag = Tag::new(b"hhea");
    pub const HMTX: Tag = Tag::new(b"hmtx");
    pub const JSTF: Tag = Tag::new(b"JSTF");
    pub const LOCA: Tag = Tag::new(b"loca");
    pub const MATH: Tag = Tag::new(b"MATH");
    pub const KERN: Tag = Tag::new(b"kern");
    pub const MAXP: Tag = Tag::new(b"maxp");
    pub const NAME: Tag = Tag::new(b"name");
    pub const OS2: Tag = Tag::new(b"OS/2");
    pub const POST: Tag = Tag::new(b"post");
    pub const TSIV: Tag = Tag::new(b"TSIV");
    pub const VHEA: Tag = Tag::new(b"vhea");
    pub const VMTX: Tag = Tag::new(b"vmtx");
}

/// The kind of outlines in a binary font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flavour {
    TrueType,
    Cff,
}

/// A binary font's tables. Those that are not replaced stay borrowed from the file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sfnt<'a> {
    tables: BTreeMap<Tag, Cow<'a, [u8]>>,
}

impl<'a> Sfnt<'a> {
    /// The tables of a TTF or OTF.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::of(&font_ref(bytes)?)
    }

    /// Fails if a table lies outside the file.
    pub fn of(font: &FontRef<'a>) -> Result<Self> {
        let directory = font.table_directory();
        let records = directory.table_records();
        if records.len() != usize::from(directory.num_tables()) {
            return Err(damaged_directory().into());
        }
        // Tables may overlap, so a small file can declare any amount of data.
        let total: u64 = records.iter().map(|record| u64::from(record.length())).sum();
        let mut sfnt = Self::default();
        for record in records {
            let tag = Tag::new(&record.tag().to_be_bytes());
            let start = record.offset() as usize;
            let data = font.data().as_bytes().get(start..start.saturating_add(record.length() as usize));
            let data = data.ok_or_else(|| damaged(tag, "it runs past the end of the file").at_byte(start))?;
            sfnt.tables.entry(tag).or_insert(data.into());
        }
        if records.len() > limits::TABLES || total > limits::FILE_BYTES {
            return Err(damaged_directory().note(format!("it lists {} tables of {total} bytes", records.len())).into());
        }
        Ok(sfnt)
    }

    pub fn flavour(&self) -> Flavour {
        if self.contains(tag::CFF) || self.contains(tag::CFF2) { Flavour::Cff } else { Flavour::TrueType }
    }

    pub fn tags(&self) -> impl Iterator<Item = Tag> {
        self.tables.keys().copied()
    }

    pub fn contains(&self, tag: Tag) -> bool {
        self.tables.contains_key(&tag)
    }

    pub fn get(&self, tag: Tag) -> Option<&[u8]> {
        self.tables.get(&tag).map(|data| &data[..])
    }

    pub fn get_mut(&mut self, tag: Tag) -> Option<&mut Vec<u8>> {
        self.tables.get_mut(&tag).map(Cow::to_mut)
    }

    pub fn insert(&mut self, tag: Tag, data: impl Into<Cow<'a, [u8]>>) {
        self.tables.insert(tag, data.into());
    }

    /// Whether the table was there.
    pub fn remove(&mut self, tag: Tag) -> bool {
        self.tables.remove(&tag).is_some()
    }

    /// Replaces a table, or removes it.
    pub fn set(&mut self, tag: Tag, data: Option<Vec<u8>>) {
        match data {
            Some(data) => self.insert(tag, data),
            None => drop(self.remove(tag)),
        }
    }

    /// The text of the VOLT project inside the font, undecoded.
    pub fn volt_project(&self) -> Option<&[u8]> {
        let table = self.get(tag::TSIV)?;
        table.get(..=table.iter().rposition(|&byte| byte != 0)?)
    }

    /// Stores a VOLT project, whose glyphs must be numbered as this font's are.
    pub fn set_volt_project(&mut self, mut text: Vec<u8>) {
        self.remove_volt_sources();
        // VOLT ends the text with five to eight NULs.
        text.resize((text.len() + 8) / 4 * 4, 0);
        self.insert(tag::TSIV, text);
    }

    /// Removes the project, and VOLT's copies of the GDEF, GPOS and GSUB that it compiled.
    pub fn remove_volt_sources(&mut self) {
        for tag in [b"TSIV", b"TSID", b"TSIP", b"TSIS"] {
            self.remove(Tag::new(tag));
        }
    }

    /// The file. A signature covers the bytes of the old file, so it is left out.
    pub fn into_bytes(mut self) -> Vec<u8> {
        self.remove(tag::DSIG);
        let mut builder = FontBuilder::new();
        for (tag, data) in self.tables {
            builder.add_raw(RawTag::new(&tag.to_bytes()), data);
        }
        builder.build()
    }
}

/// A view of a TTF or OTF for reading.
pub(crate) fn font_ref(bytes: &[u8]) -> Result<FontRef<'_>> {
    FontRef::new(bytes).map_err(|_| damaged_directory().into())
}

const DAMAGE_HELP: &str = "get a fresh copy of the font, or build it again from its source";

/// The error for a table that cannot be read.
pub(crate) fn damaged(table: Tag, cause: impl Display) -> Diagnostic {
    Diagnostic::error("opentype::damaged_table", format!("the '{table}' table is damaged: {cause}")).help(DAMAGE_HELP)
}

pub(super) fn damaged_directory() -> Diagnostic {
    Diagnostic::error("opentype::damaged_directory", "the font's table directory is damaged")
        .at_byte(0)
        .help(DAMAGE_HELP)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Vec<u8> {
        let mut sfnt = Sfnt::default();
        sfnt.insert(Tag::new(b"Zapf"), &b"unknown"[..]);
        sfnt.insert(Tag::new(b"TSIP"), &b"old"[..]);
        sfnt.insert(tag::DSIG, &b"signature"[..]);
        sfnt.set_volt_project(b"END".to_vec());
        sfnt.into_bytes()
    }

    #[test]
    fn a_new_project_replaces_what_it_makes_stale() {
        let bytes = sample();
        let sfnt = Sfnt::parse(&bytes).unwrap();
        assert_eq!(sfnt.tables.keys().collect::<Vec<_>>(), [&tag::TSIV, &Tag::new(b"Zapf")]);
        assert_eq!(sfnt.volt_project(), Some(&b"END"[..]));
    }

    #[test]
    fn a_table_that_is_cut_short_is_named() {
        let bytes = sample();
        let error = Sfnt::parse(&bytes[..bytes.len() - 4]).unwrap_err();
        assert_eq!(error.first().message(), "the 'Zapf' table is damaged: it runs past the end of the file");
        assert_eq!(Sfnt::parse(&bytes[..20]).unwrap_err().first().code(), "opentype::damaged_directory");
    }
}
