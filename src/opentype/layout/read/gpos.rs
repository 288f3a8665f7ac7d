//! Positioning subtables.

use std::collections::BTreeMap;

use super::common::{Coverage, Reader, first_wins};
use super::cursor::{Cursor, Read};
use crate::font::{Name, ValueRecord};
use crate::layout::{
    Anchor, ClassPairs, Cursive, EntryExit, GlyphId, GlyphPairs, GlyphSet, MarkAttachment, PairValue, Rules,
};

impl Reader {
    pub fn single_pos(&mut self, mut table: Cursor) -> Read<BTreeMap<GlyphId, ValueRecord>> {
        let format = table.format("subtable format", 2)?;
        let (coverage, value_format) = (self.coverage(&mut table)?, table.u16()?);
        if format == 2 {
            return self.records(&mut table, &coverage, |reader, at| reader.value(at, value_format).map(Some));
        }
        self.spend(&table, coverage.set.len())?;
        coverage.set.iter().map(|glyph| Ok((glyph, self.value(&mut { table }, value_format)?))).collect()
    }

    pub fn pairs(&mut self, mut table: Cursor) -> Read<Rules> {
        let format = table.format("subtable format", 2)?;
        let (coverage, formats) = (self.coverage(&mut table)?, [table.u16()?, table.u16()?]);
        match format {
            1 => self.glyph_pairs(table, &coverage, formats).map(Rules::GlyphPairs),
            _ => self.class_pairs(table, &coverage, formats).map(Rules::ClassPairs),
        }
    }

    pub fn pair_value(&mut self, at: &mut Cursor, formats: [u16; 2]) -> Read<PairValue> {
        Ok([self.value(at, formats[0])?, self.value(at, formats[1])?])
    }

    pub fn glyph_pairs(&mut self, mut table: Cursor, coverage: &Coverage, formats: [u16; 2]) -> Read<GlyphPairs> {
        let mut pairs = Vec::new();
        for (first, mut set) in self.targets(&mut table, coverage, |_, set| Ok(Some(set)))? {
            let count = self.count(&mut set)?;
            // A pair takes more memory than most items.
            self.spend(&set, count)?;
            for _ in 0..count {
                let (second, value) = (self.glyph(set.u16()?), self.pair_value(&mut set, formats)?);
                pairs.extend(second.map(|second| ((first, second), value)));
            }
        }
        Ok(GlyphPairs { pairs: first_wins(pairs), consumes_second: formats[1] != 0 })
    }

    /// Classes without glyphs are left out.
    fn class_pairs(&mut self, mut table: Cursor, coverage: &Coverage, formats: [u16; 2]) -> Read<ClassPairs> {
        let (first_classes, second_classes) = (self.class_def(&mut table)?, self.class_def(&mut table)?);
        let (row_count, column_count) = (table.u16()?, table.u16()?);
        let cell_count = usize::from(row_count) * usize::from(column_count);
        self.spend(&table, coverage.set.len() + second_classes.classes.len() + cell_count / 8)?;
        let mut rows = first_classes.divide(&coverage.set);
        rows.retain(|&row, _| self.exists("class", row, row_count.into()));
        let mut columns = second_classes.classes.clone();
        columns.retain(|&column, _| self.exists("class", column, column_count.into()));
        columns.insert(0, GlyphSet::default());
        let [row_indexes, column_indexes] =
            [&rows, &columns].map(|classes| classes.keys().copied().zip(0..=u16::MAX).collect::<BTreeMap<_, _>>());
        let mut cells = Vec::new();
        for row in 0..row_count {
            for column in 0..column_count {
                let value = self.pair_value(&mut table, formats)?;
                if !value.iter().all(ValueRecord::is_zero)
                    && let (Some(&row), Some(&column)) = (row_indexes.get(&row), column_indexes.get(&column))
                {
                    self.spend(&table, 2)?;
                    cells.push(((row, column), value));
                }
            }
        }
        let (first, second) = (rows.into_values().collect(), columns.into_values().collect());
        Ok(ClassPairs { first, second, cells: cells.into_iter().collect(), consumes_second: formats[1] != 0 })
    }

    pub fn cursive(&mut self, mut table: Cursor) -> Read<Cursive> {
        table.format("subtable format", 1)?;
        let coverage = self.coverage(&mut table)?;
        let glyphs = self.records(&mut table, &coverage, |reader, at| {
            let anchors = EntryExit { entry: reader.anchor(at)?, exit: reader.anchor(at)? };
            Ok(Some(anchors).filter(|anchors| *anchors != EntryExit::default()))
        })?;
        Ok(Cursive { class: Name::default(), glyphs })
    }

    /// Attachment to bases or marks, or, with `components`, to ligatures.
    pub fn attachment(&mut self, mut table: Cursor, components: bool) -> Read<MarkAttachment> {
        table.format("subtable format", 1)?;
        let (mark_coverage, base_coverage) = (self.coverage(&mut table)?, self.coverage(&mut table)?);
        let class_count = self.count(&mut table)?;
        let (Some(mut marks), Some(mut bases)) = (table.offset()?, table.offset()?) else {
            return Ok(MarkAttachment::default());
        };
        let marks = self.records(&mut marks, &mark_coverage, |reader, at| {
            // Shapers take a mark's missing anchor for the origin.
            let (class, anchor) = (at.u16()?, reader.anchor(at)?.unwrap_or_default());
            Ok(reader.exists("mark class", class, class_count).then_some((class, anchor)))
        })?;
        let bases = if components {
            self.targets(&mut bases, &base_coverage, |reader, mut ligature| {
                let rows = (0..reader.count(&mut ligature)?).map(|_| reader.anchors(&mut ligature, class_count));
                Ok(Some(rows.collect::<Read<Vec<_>>>()?).filter(|rows| !rows.is_empty()))
            })?
        } else {
            self.records(&mut bases, &base_coverage, |reader, at| Ok(Some(vec![reader.anchors(at, class_count)?])))?
        };
        Ok(MarkAttachment { classes: vec![Name::default(); class_count], marks, bases })
    }

    fn anchors(&mut self, at: &mut Cursor, count: usize) -> Read<Vec<Option<Anchor>>> {
        self.spend(at, count + 1)?;
        (0..count).map(|_| self.anchor(at)).collect()
    }
}
