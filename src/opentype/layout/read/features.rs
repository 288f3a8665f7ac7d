//! The script list, the feature list, and feature parameters.

use std::collections::{BTreeMap, BTreeSet};

use read_fonts::{FontRef, TableProvider};

use super::common::Reader;
use super::cursor::{Cursor, Read};
use crate::font::Tag;
use crate::layout::{FeatureParams, LangSys, LocalName, LookupId};

/// A feature list, and what the script list has left out of it.
#[derive(Default)]
pub(super) struct Features {
    pub records: Vec<(Tag, Vec<LookupId>)>,
    pub params: BTreeMap<Tag, FeatureParams>,
    /// The tags of VOLT's private features and languages.
    pub private: BTreeSet<Tag>,
    /// Features that a language system lists again with other lookups.
    pub repeated: BTreeSet<Tag>,
}

/// VOLT gives each lookup a feature `zz01`, `zz02` and so on, for its proofing tool.
fn is_private(tag: Tag) -> bool {
    matches!(tag.to_bytes(), [b'z', b'z', a, b] if a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
}

impl Reader {
    pub fn features(&mut self, mut list: Cursor, font: &FontRef) -> Read<Features> {
        let (mut features, mut with_params) = (Features::default(), BTreeSet::new());
        for _ in 0..self.count(&mut list)? {
            let (tag, mut lookups) = (list.tag()?, Vec::new());
            if let Some(mut feature) = list.offset()? {
                let (params_offset, count) = (feature.count()?, self.count(&mut feature)?);
                let existing = feature.values(count)?.filter(|&index| self.exists("lookup", index, self.lookup_count));
                lookups.extend(existing.map(|index| LookupId(index.into())));
                if params_offset != 0 && with_params.insert(tag) {
                    let places = [feature, list].map(|table| table.table_at(params_offset));
                    features.params.extend(self.params(tag, places, font)?.map(|params| (tag, params)));
                }
            }
            lookups.sort_unstable();
            lookups.dedup();
            features.records.push((tag, lookups));
        }
        Ok(features)
    }

    /// `in_list` is where early Adobe tools put the parameters of `size`: they counted from the feature list.
    fn params(&mut self, tag: Tag, [mut at, in_list]: [Cursor; 2], font: &FontRef) -> Read<Option<FeatureParams>> {
        let place = at;
        let mut names = |id| self.names(&place, font, id);
        Ok(match &tag.to_bytes() {
            b"size" => match size_fields(at).or_else(|| size_fields(in_list)) {
                Some([design_size, subfamily, id, start, end]) => {
                    Some(FeatureParams::Size { design_size, subfamily, range: (start, end), names: names(id)? })
                }
                None => None,
            },
            [b's', b's', ..] => {
                let (_version, id) = (at.u16()?, at.u16()?);
                Some(FeatureParams::StylisticSet { names: names(id)? })
            }
            [b'c', b'v', ..] => {
                let (_format, label, tooltip, sample) = (at.u16()?, at.u16()?, at.u16()?, at.u16()?);
                let (label, tooltip, sample) = (names(label)?, names(tooltip)?, names(sample)?);
                let (count, first_id) = (at.count()?, at.u16()?);
                let parameters = (first_id..=u16::MAX).take(count).map(names).collect::<Read<_>>()?;
                let characters = (0..self.count(&mut at)?).map(|_| at.array());
                let characters = characters.map(|bytes| bytes.map(|[a, b, c]| u32::from_be_bytes([0, a, b, c])));
                let characters = characters.collect::<Read<_>>()?;
                Some(FeatureParams::CharacterVariant { label, tooltip, sample, parameters, characters })
            }
            _ => None,
        })
    }

    /// The records of a name id, where 0 and 0xFFFF stand for none.
    fn names(&mut self, at: &Cursor, font: &FontRef, id: u16) -> Read<Vec<LocalName>> {
        let (Ok(table), 1..=0xFFFE) = (font.name(), id) else { return Ok(Vec::new()) };
        self.spend(at, 1 + table.name_record().len() / 16)?;
        let mut names = Vec::new();
        for record in table.name_record().iter().filter(|record| record.name_id().to_u16() == id) {
            self.spend(at, 4 + usize::from(record.length()) / 8)?;
            names.extend(record.string(table.string_data()).ok().map(|text| LocalName {
                platform: record.platform_id(),
                encoding: record.encoding_id(),
                language: record.language_id(),
                text: text.chars().collect(),
            }));
        }
        Ok(names)
    }

    pub fn scripts(
        &mut self,
        mut list: Cursor,
        features: &mut Features,
    ) -> Read<BTreeMap<Tag, BTreeMap<Tag, LangSys>>> {
        let mut scripts = BTreeMap::new();
        for _ in 0..self.count(&mut list)? {
            let (tag, script) = (list.tag()?, list.offset()?);
            let languages = script.map(|script| self.languages(script, features)).transpose()?;
            scripts.entry(tag).or_insert(languages.unwrap_or_default());
        }
        Ok(scripts)
    }

    fn languages(&mut self, mut script: Cursor, features: &mut Features) -> Read<BTreeMap<Tag, LangSys>> {
        let default = script.offset()?;
        let records = (0..self.count(&mut script)?).map(|_| Ok((script.tag()?, script.offset()?)));
        // Shapers prefer a record tagged `dflt` to the default language system.
        let records = [records.collect::<Read<Vec<_>>>()?, vec![(Tag::DEFAULT_LANGUAGE, default)]].concat();
        let mut languages = BTreeMap::new();
        for (tag, table) in records {
            if is_private(tag) {
                features.private.insert(tag);
            } else if let Some(table) = table {
                languages.entry(tag).or_insert(self.lang_sys(table, features)?);
            }
        }
        Ok(languages)
    }

    fn lang_sys(&mut self, mut table: Cursor, features: &mut Features) -> Read<LangSys> {
        let (_lookup_order, required, count) = (table.u16()?, table.u16()?, self.count(&mut table)?);
        self.spend(&table, 16 + count)?;
        let optional = table.values(count)?.filter(|&index| index != required);
        let mut system = LangSys::default();
        for index in optional.chain((required != u16::MAX).then_some(required)) {
            if !self.exists("feature", index, features.records.len()) {
                continue;
            }
            let (tag, lookups) = &features.records[usize::from(index)];
            self.spend(&table, lookups.len())?;
            if is_private(*tag) {
                features.private.insert(*tag);
            } else if index == required {
                system.required = Some((*tag, lookups.clone()));
            } else if system.features.entry(*tag).or_insert_with(|| lookups.clone()) != lookups {
                features.repeated.insert(*tag);
            }
        }
        Ok(system)
    }
}

/// The five fields of `size`, if they make sense.
fn size_fields(mut at: Cursor) -> Option<[u16; 5]> {
    let fields @ [design_size, _, name_id, start, end] = Vec::from_iter(at.values(5).ok()?).try_into().ok()?;
    let in_range = (start..=end).contains(&design_size) && (name_id == 0 || (256..=32767).contains(&name_id));
    (design_size != 0 && (in_range || (start, end) == (0, 0))).then_some(fields)
}
