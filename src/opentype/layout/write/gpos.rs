//! Single and pair positioning subtables.

use std::collections::BTreeMap;

use super::Subtables;
use super::common::ValueFormat;
use super::graph::{Block, BlockId, Graph, TooLarge};
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, PairValue};
use crate::limits;

pub(super) fn single(graph: &mut Graph, values: &BTreeMap<GlyphId, ValueRecord>) -> Subtables {
    graph.split(&Vec::from_iter(values), &|graph, entries| {
        let coverage = graph.coverage(entries.iter().map(|(glyph, _)| **glyph));
        let format = ValueFormat::of(entries.iter().map(|(_, value)| *value)).not_empty();
        let mut block = Block::default();
        if entries.iter().all(|(_, value)| *value == entries[0].1) {
            graph.value(block.u16(1).offset(coverage).u16(format.0), entries[0].1, format);
        } else {
            block.u16(2).offset(coverage).u16(format.0).count(entries.len());
            entries.iter().for_each(|(_, value)| graph.value(&mut block, value, format));
        }
        graph.add(block)
    })
}

/// The value formats of a pair subtable. Whether the second is empty decides where the next pair starts, so all parts
/// of a split subtable take the formats of the whole.
#[derive(Clone, Copy)]
struct PairFormat([ValueFormat; 2]);

impl PairFormat {
    fn of<'a>(values: impl Iterator<Item = &'a PairValue> + Clone, consumes_second: bool) -> Self {
        let [first, second] = [0, 1].map(|side| ValueFormat::of(values.clone().map(|value| &value[side])));
        let consumes = consumes_second || second != ValueFormat::default();
        Self(if consumes { [first, second.not_empty()] } else { [first.not_empty(), second] })
    }

    fn start(self, subtable_format: u16, coverage: BlockId) -> Block {
        let mut block = Block::new(subtable_format);
        block.offset(coverage).values(self.0.map(|format| format.0));
        block
    }

    fn write(self, graph: &mut Graph, block: &mut Block, value: &PairValue) {
        graph.value(block, &value[0], self.0[0]);
        graph.value(block, &value[1], self.0[1]);
    }
}

pub(super) fn glyph_pairs(graph: &mut Graph, rules: &GlyphPairs) -> Subtables {
    let format = PairFormat::of(rules.pairs.values(), rules.consumes_second);
    graph.split(&Vec::from_iter(&rules.pairs), &|graph, pairs| {
        let (mut firsts, mut sets) = (Vec::new(), Vec::new());
        for pairs in pairs.chunk_by(|(a, _), (b, _)| a.0 == b.0) {
            let mut set = Block::default();
            set.count(pairs.len());
            for ((_, second), value) in pairs {
                format.write(graph, set.u16(second.0), value);
            }
            firsts.push(pairs[0].0.0);
            sets.push(graph.add(set));
        }
        let mut block = format.start(1, graph.coverage(firsts));
        block.offsets(&sets);
        graph.add(block)
    })
}

pub(super) fn class_pairs(graph: &mut Graph, rules: &ClassPairs) -> Subtables {
    /// The most glyphs of a row, so that the coverage of one row always leaves room for its values.
    const ROW_GLYPHS: usize = 16_000;
    let format = PairFormat::of(rules.cells.values(), rules.consumes_second);
    let rows = (0..=u16::MAX).zip(&rules.first).flat_map(|(row, set)| set.chunks(ROW_GLYPHS).map(move |c| (row, c)));
    let rows: Vec<_> = rows.collect();
    let seconds: Vec<_> = (1..=u16::MAX).zip(rules.second.iter().skip(1)).filter(|(_, set)| !set.is_empty()).collect();
    if rows.len().saturating_mul(seconds.len()) > 4 * limits::EXPANSION {
        return Err(TooLarge);
    }
    let columns: Vec<_> = std::iter::once(0).chain(seconds.iter().map(|&(column, _)| column)).collect();
    let second_classes = graph.class_def(numbered(1, seconds.iter().map(|(_, set)| &set[..])));
    let zero = PairValue::default();
    graph.split(&rows, &|graph, rows| {
        // Class 0 is not listed, so the largest class takes that number.
        let mut rows = rows.to_vec();
        let largest = (0..rows.len()).rev().max_by_key(|&index| rows[index].1.len()).unwrap_or(0);
        rows[..=largest].rotate_right(1);
        let glyphs = || numbered(0, rows.iter().map(|&(_, glyphs)| glyphs));
        let covered: GlyphSet = glyphs().map(|(glyph, _)| glyph).collect();
        let mut block = format.start(2, graph.coverage(covered.iter()));
        block.offset(graph.class_def(glyphs())).offset(second_classes).count(rows.len()).count(columns.len());
        for &(row, _) in &rows {
            let mut cells = rules.cells.range((row, 0)..=(row, u16::MAX)).peekable();
            for &column in &columns {
                while cells.next_if(|(at, _)| at.1 < column).is_some() {}
                let value = cells.next_if(|(at, _)| at.1 == column).map_or(&zero, |(_, value)| value);
                format.write(graph, &mut block, value);
            }
        }
        graph.add(block)
    })
}

/// Each glyph with the number of its class, counted from `first`.
fn numbered<'a>(first: u16, classes: impl Iterator<Item = &'a [GlyphId]>) -> impl Iterator<Item = (GlyphId, u16)> {
    classes.zip(first..=u16::MAX).flat_map(|(glyphs, class)| glyphs.iter().map(move |&glyph| (glyph, class)))
}
