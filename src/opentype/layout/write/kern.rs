//! The legacy `kern` table, for a font that came with one.

use super::graph::Block;
use crate::font::ValueRecord;
use crate::layout::{KernSubtable, Layout, Rules};
use crate::opentype::layout::read::kern_subtables;
use crate::opentype::sfnt::Flavour;

/// The most pairs whose subtable's length fits 16 bits.
const PAIRS_PER_SUBTABLE: usize = 10_920;

/// Whether a font can have a `kern` table.
#[derive(Clone, Copy)]
pub(crate) enum KernTable<'a> {
    Forbidden,
    Allowed,
    /// It has this one, which is kept if it holds the same pairs.
    Present(&'a [u8]),
}

impl KernTable<'_> {
    /// OpenType allows the table only beside TrueType outlines.
    pub fn beside(flavour: Flavour) -> Self {
        if flavour == Flavour::TrueType { Self::Allowed } else { Self::Forbidden }
    }

    /// The table that some lookups stand for, and the layout without them. With `None`, all kerning goes into GPOS.
    pub(super) fn split_off(self, layout: &Layout) -> Option<(Vec<u8>, Layout)> {
        if matches!(self, Self::Forbidden) || layout.kern_table_len() == 0 {
            return None;
        }
        let mut rest = layout.clone();
        let subtables = rest.take_kern_table();
        let table = match self {
            Self::Present(old) if kern_subtables(old, layout.glyphs.len()).as_ref() == Some(&subtables) => old.to_vec(),
            _ => write(&subtables)?,
        };
        Some((table, rest))
    }
}

/// `None` unless all are glyph pairs that change only the first glyph's advance.
fn write(subtables: &[KernSubtable]) -> Option<Vec<u8>> {
    let (mut body, mut count) = (Block::default(), 0);
    for KernSubtable { vertical, rules } in subtables {
        let Rules::GlyphPairs(rules) = rules else { return None };
        for pairs in Vec::from_iter(&rules.pairs).chunks(PAIRS_PER_SUBTABLE) {
            let exponent = pairs.len().ilog2() as usize;
            body.u16(0).count(14 + 6 * pairs.len()).u16((!vertical).into()).count(pairs.len());
            body.count(6 << exponent).count(exponent).count(6 * pairs.len() - (6 << exponent));
            for ((first, second), [value, _]) in pairs {
                let mut others = value.clone();
                let amount = std::mem::take(if *vertical { &mut others.y_advance } else { &mut others.x_advance });
                if rules.consumes_second || others != ValueRecord::default() {
                    return None;
                }
                body.u16(first.0).u16(second.0).i16(amount);
            }
            count += 1;
        }
    }
    let mut table = Block::new(0);
    table.count(count).raw(&body.bytes);
    (!table.overflowed).then_some(table.bytes)
}
