//! Substitution subtables.

use std::collections::BTreeMap;

use super::common::Reader;
use super::cursor::{Cursor, Read};
use crate::layout::{GlyphId, Ligature, ReverseChain};

impl Reader {
    pub fn single(&mut self, mut table: Cursor) -> Read<BTreeMap<GlyphId, GlyphId>> {
        let format = table.format("subtable format", 2)?;
        let coverage = self.coverage(&mut table)?;
        if format == 2 {
            return self.records(&mut table, &coverage, |reader, at| Ok(reader.glyph(at.u16()?)));
        }
        let delta = table.u16()?;
        self.spend(&table, coverage.set.len())?;
        Ok(coverage.set.iter().filter_map(|old| Some((old, self.glyph(old.0.wrapping_add(delta))?))).collect())
    }

    /// A multiple or an alternate substitution.
    pub fn sequences(&mut self, mut table: Cursor) -> Read<BTreeMap<GlyphId, Vec<GlyphId>>> {
        table.format("subtable format", 1)?;
        let coverage = self.coverage(&mut table)?;
        self.targets(&mut table, &coverage, |reader, mut sequence| {
            let count = sequence.count()?;
            reader.glyphs(&mut sequence, count)
        })
    }

    pub fn ligatures(&mut self, mut table: Cursor) -> Read<Vec<Ligature>> {
        table.format("subtable format", 1)?;
        let coverage = self.coverage(&mut table)?;
        let sets = self.targets(&mut table, &coverage, |reader, mut set| {
            let ligatures = reader.list(&mut set, |reader, mut ligature| {
                let (glyph, count) = (reader.glyph(ligature.u16()?), ligature.count()?);
                Ok(glyph.zip(reader.glyphs(&mut ligature, count.saturating_sub(1))?).filter(|_| count > 0))
            });
            ligatures.map(Some)
        })?;
        let ligatures = sets.into_iter().flat_map(|(first, set)| {
            set.into_iter().map(move |(glyph, rest)| Ligature { components: [&[first], &rest[..]].concat(), glyph })
        });
        Ok(ligatures.collect())
    }

    pub fn reverse_chain(&mut self, mut table: Cursor) -> Read<ReverseChain> {
        table.format("subtable format", 1)?;
        let coverage = self.coverage(&mut table)?;
        let (backtrack, lookahead) = (self.counted_sets(&mut table)?, self.counted_sets(&mut table)?);
        let substitutions = self.records(&mut table, &coverage, |reader, at| Ok(reader.glyph(at.u16()?)))?;
        Ok(ReverseChain { backtrack, lookahead, substitutions })
    }
}
