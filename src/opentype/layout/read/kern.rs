//! The legacy `kern` table, in Microsoft's form and in Apple's, as pair positioning.

use std::collections::BTreeMap;

use super::common::{Reader, first_wins};
use super::cursor::{Cursor, Read};
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, KernSubtable, PairValue, Rules};

/// What a `kern` table holds.
#[derive(Default)]
pub(super) struct Kerning {
    pub subtables: Vec<KernSubtable>,
    /// The numbers of the subtables that GPOS has no form for.
    pub skipped: Vec<u32>,
}

/// The subtables of a sound `kern` table.
pub(in crate::opentype::layout) fn kern_subtables(table: &[u8], glyph_count: usize) -> Option<Vec<KernSubtable>> {
    Some(Reader::new(glyph_count).kern(Cursor::new(table), 0).ok()?.subtables)
}

struct Header {
    length: usize,
    format: u8,
    vertical: bool,
    /// Not cross-stream, a minimum, an override or a variation.
    plain: bool,
}

impl Header {
    fn read(at: &mut Cursor, apple: bool) -> Read<Self> {
        if apple {
            let (length, [flags, format, _, _]) = (at.u32()? as usize, at.array()?);
            Ok(Self { length, format, vertical: flags & 0x80 != 0, plain: flags & 0x60 == 0 })
        } else {
            let (_version, length, [format, flags]) = (at.u16()?, at.count()?, at.array()?);
            Ok(Self { length, format, vertical: flags & 0x01 == 0, plain: flags & 0x06 == 0 })
        }
    }

    fn value(&self, amount: i16) -> PairValue {
        let vertical = ValueRecord { y_advance: amount, ..ValueRecord::default() };
        [if self.vertical { vertical } else { ValueRecord::advance(amount) }, ValueRecord::default()]
    }
}

impl Reader {
    /// `system_count` is the number of language systems that will list each subtable.
    pub fn kern(&mut self, mut table: Cursor, system_count: usize) -> Read<Kerning> {
        let apple = match table.u16()? {
            version @ 2.. => return Err(table.unknown("version", version)),
            version => version == 1,
        };
        let count = if apple { table.u16().and_then(|_| table.u32())? } else { table.u16()?.into() };
        let (mut next, mut kerning) = (table.table_at(if apple { 8 } else { 4 }), Kerning::default());
        for number in 0..count {
            let mut subtable = next;
            self.spend(&subtable, 256 + system_count)?;
            let mut header = Header::read(&mut subtable, apple)?;
            let rules = match header.format {
                0 => Some(Rules::GlyphPairs(self.kern_pairs(subtable, &mut header, apple)?)),
                2 => Some(Rules::ClassPairs(self.kern_classes(subtable, &header)?)),
                _ => None,
            };
            match rules.filter(|_| header.plain) {
                Some(Rules::GlyphPairs(rules)) if rules.pairs.is_empty() => {}
                Some(rules) => kerning.subtables.push(KernSubtable { vertical: header.vertical, rules }),
                None => kerning.skipped.push(number),
            }
            next = next.table_at(header.length);
        }
        Ok(kerning)
    }

    fn kern_pairs(&mut self, mut at: Cursor, header: &mut Header, apple: bool) -> Read<GlyphPairs> {
        let count = self.count(&mut at)?;
        self.spend(&at, count)?;
        at.bytes(6)?;
        if !apple {
            // Past 10,920 pairs the 16-bit length has wrapped around.
            header.length = header.length.max(14 + 6 * count);
        }
        let mut pairs = Vec::new();
        for _ in 0..count {
            let (first, second, amount) = (self.glyph(at.u16()?), self.glyph(at.u16()?), at.i16()?);
            pairs.extend(first.zip(second).map(|pair| (pair, header.value(amount))));
        }
        Ok(GlyphPairs { pairs: first_wins(pairs), consumes_second: false })
    }

    /// A glyph's class is an offset, and the sum of two leads to their value.
    fn kern_classes(&mut self, mut at: Cursor, header: &Header) -> Read<ClassPairs> {
        let _row_width = at.u16()?;
        let (rows, mut columns) = (self.kern_class_table(at.offset()?)?, self.kern_class_table(at.offset()?)?);
        let array = at.count()?;
        columns.insert(0, GlyphSet::default());
        self.spend(&at, rows.len() * columns.len())?;
        let mut cells = BTreeMap::new();
        for (row, row_offset) in (0..=u16::MAX).zip(rows.keys()).filter(|(_, offset)| **offset >= array) {
            for (column, column_offset) in (0..=u16::MAX).zip(columns.keys()) {
                let amount = at.table_at(row_offset + column_offset).i16()?;
                cells.extend((amount != 0).then(|| ((row, column), header.value(amount))));
            }
        }
        let (first, second) = (rows.into_values().collect(), columns.into_values().collect());
        Ok(ClassPairs { first, second, cells, consumes_second: false })
    }

    fn kern_class_table(&mut self, table: Option<Cursor>) -> Read<BTreeMap<usize, GlyphSet>> {
        let mut classes = BTreeMap::<_, Vec<GlyphId>>::new();
        if let Some(mut table) = table {
            let (first, count) = (table.u16()?, self.count(&mut table)?);
            for (id, offset) in (first..=u16::MAX).zip(table.values(count)?).filter(|&(_, offset)| offset != 0) {
                classes.entry(offset.into()).or_default().extend(self.glyph(id));
            }
        }
        Ok(classes.into_iter().map(|(offset, glyphs)| (offset, glyphs.into_iter().collect())).collect())
    }
}
