//! The JSTF table, which read-fonts does not know.

use std::cell::Cell;

use read_fonts::types::{BigEndian, Tag as RawTag};
use read_fonts::{FontData, FontRef, ReadError};

use super::{Budget, optional};
use crate::font::{JustificationLanguage, JustificationLookups, JustificationPriority, JustificationScript, Name, Tag};
use crate::layout::{Layout, Table};
use crate::report::{Diagnostic, Warnings};

/// Reads the table. It leads to glyphs and lookups, so it needs the font's `layout`.
pub(crate) fn justification(sfnt: &FontRef, layout: &Layout, warnings: &mut Warnings) -> Vec<JustificationScript> {
    let Some(data) = sfnt.table_data(RawTag::new(b"JSTF")) else { return Vec::new() };
    let reader = Reader { layout, budget: Budget::for_table(data.len()), has_limits: Cell::new(false) };
    let scripts = optional(b"JSTF", reader.scripts(data), warnings);
    if reader.has_limits.get() {
        warnings.push(
            Diagnostic::warning("opentype::justification_limits", "the JstfMax lookups of 'JSTF' are not read")
                .help("keep the binary font; converting it to its own format passes the table through"),
        );
    }
    scripts.unwrap_or_default()
}

struct Reader<'a> {
    layout: &'a Layout,
    budget: Budget,
    has_limits: Cell<bool>,
}

/// What the offset at `at` leads to; `None` if it is null.
fn follow(data: FontData<'_>, at: usize) -> Result<Option<FontData<'_>>, ReadError> {
    match data.read_at::<u16>(at)? {
        0 => Ok(None),
        offset => data.split_off(offset.into()).map(Some).ok_or(ReadError::OutOfBounds),
    }
}

impl Reader<'_> {
    fn count(&self, data: FontData, at: usize) -> Result<usize, ReadError> {
        let count = data.read_at::<u16>(at)?.into();
        self.budget.spend(count).map(|()| count)
    }

    /// A count at `at`, then that many pairs of a tag and an offset.
    fn tagged<'d>(&self, data: FontData<'d>, at: usize) -> Result<Vec<(Tag, FontData<'d>)>, ReadError> {
        let record = |start| {
            let tag = Tag::new(&data.read_at::<u32>(start)?.to_be_bytes());
            Ok((tag, follow(data, start + 4)?.ok_or(ReadError::NullOffset)?))
        };
        (0..self.count(data, at)?).map(|index| record(at + 2 + 6 * index)).collect()
    }

    /// The list of numbers that the offset at `at` leads to.
    fn numbers(&self, data: FontData, at: usize) -> Result<Vec<usize>, ReadError> {
        let Some(list) = follow(data, at)? else { return Ok(Vec::new()) };
        let numbers = list.read_array::<BigEndian<u16>>(2..2 + 2 * self.count(list, 0)?)?;
        Ok(numbers.iter().map(|number| number.get().into()).collect())
    }

    fn scripts(&self, table: FontData) -> Result<Vec<JustificationScript>, ReadError> {
        self.tagged(table, 4)?.into_iter().map(|(tag, data)| self.script(tag, data)).collect()
    }

    fn script(&self, script: Tag, data: FontData) -> Result<JustificationScript, ReadError> {
        let glyphs = self.numbers(data, 0)?.into_iter().filter_map(|id| self.layout.glyphs.entries.get(id));
        let default = follow(data, 2)?.map(|data| (Tag::DEFAULT_LANGUAGE, data));
        let languages = default.into_iter().chain(self.tagged(data, 4)?).map(|(tag, data)| self.language(tag, data));
        Ok(JustificationScript {
            script,
            extenders: glyphs.map(|glyph| glyph.name.clone()).collect(),
            languages: languages.collect::<Result<_, _>>()?,
        })
    }

    fn language(&self, language: Tag, data: FontData) -> Result<JustificationLanguage, ReadError> {
        let priority = |index| {
            let data = follow(data, 2 + 2 * index)?.ok_or(ReadError::NullOffset)?;
            Ok(JustificationPriority { shrink: self.lookups(data, 0)?, extend: self.lookups(data, 10)? })
        };
        let priorities = (0..self.count(data, 0)?).map(priority).collect::<Result<_, ReadError>>()?;
        Ok(JustificationLanguage { language, priorities })
    }

    /// Five offsets from `at` on: GSUB lookups to turn on and off, the same for GPOS, and the limits.
    fn lookups(&self, data: FontData, at: usize) -> Result<JustificationLookups, ReadError> {
        let names = |table: &Table, at| -> Result<Vec<Name>, ReadError> {
            let lookups = self.numbers(data, at)?.into_iter().filter_map(|index| table.lookups.get(index));
            Ok(lookups.map(|lookup| lookup.name.clone()).collect())
        };
        let both = |at| Ok::<_, ReadError>([names(&self.layout.gsub, at)?, names(&self.layout.gpos, at + 4)?].concat());
        self.has_limits.set(self.has_limits.get() || follow(data, at + 8)?.is_some());
        Ok(JustificationLookups { enable: both(at)?, disable: both(at + 2)?, max: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::{GlyphList, Lookup};

    #[test]
    fn extenders_and_lookups_are_named() {
        let mut layout = Layout::new(GlyphList::from_names([".notdef", "kashida"]));
        layout.gsub.push(Lookup { name: "wide".into(), ..Lookup::default() });
        let (header, script, extenders, language) = ([1, 0, 1, 0x6172, 0x6162, 12], [6, 10, 0], [1, 1], [1, 4]);
        let (priority, lookups) = ([0, 0, 0, 0, 0, 20, 0, 0, 0, 0], [1, 0]);
        let words: Vec<u16> = [&header[..], &script, &extenders, &language, &priority, &lookups].concat();
        let bytes: Vec<u8> = words.into_iter().flat_map(u16::to_be_bytes).collect();
        let reader = Reader { layout: &layout, budget: Budget::for_table(0), has_limits: Cell::new(false) };
        let script = &reader.scripts(FontData::new(&bytes)).unwrap()[0];
        assert_eq!((script.script, script.extenders.to_string()), (Tag::new(b"arab"), "kashida".to_owned()));
        assert_eq!(script.languages[0].priorities[0].extend.enable, ["wide"]);
        assert!(reader.scripts(FontData::new(&bytes[..bytes.len() - 1])).is_err());
    }
}
