//! Sizes of compiled subtables. VOLT makes one subtable of each part, and its offsets hold 16 bits.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{Body, Draft, Part};
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, GlyphPairs, GlyphSet, MarkAttachment, PairValue, Rules};

/// Leaves room for headers. Sizes are estimated from above, as if VOLT shared nothing.
const LIMIT: usize = 62_000;

/// Cuts the rules into subtables that fit, keeping their order.
pub(super) fn split(rules: Rules) -> Vec<Rules> {
    if of_rules(&rules) <= LIMIT {
        return vec![rules];
    }
    match rules {
        Rules::Single(map) => chunks(map, LIMIT, |_| 4).map(Rules::Single).collect(),
        Rules::Multiple(map) => chunks(map, LIMIT, |(_, new)| 6 + 2 * new.len()).map(Rules::Multiple).collect(),
        Rules::Alternate(map) => chunks(map, LIMIT, |(_, new)| 6 + 2 * new.len()).map(Rules::Alternate).collect(),
        Rules::Ligature(rows) => {
            chunks(rows, LIMIT, |row| 10 + 2 * row.components.len()).map(Rules::Ligature).collect()
        }
        Rules::SinglePos(map) => chunks(map, LIMIT, |(_, v)| 14 + of_devices(v)).map(Rules::SinglePos).collect(),
        Rules::GlyphPairs(table) => {
            let (width, mut last) = (record_width(table.pairs.values()), None);
            let size = |((first, _), value): &(_, PairValue)| {
                let new_first = last.replace(*first) != Some(*first);
                2 + width + 6 * usize::from(new_first) + value.iter().map(of_devices).sum::<usize>()
            };
            let pieces = chunks(table.pairs, LIMIT, size);
            pieces
                .map(|pairs| Rules::GlyphPairs(GlyphPairs { pairs, consumes_second: table.consumes_second }))
                .collect()
        }
        Rules::ClassPairs(table) => split_rows(&table).into_iter().map(Rules::ClassPairs).collect(),
        other => vec![other],
    }
}

pub(super) fn fits_class_pairs(table: &ClassPairs) -> bool {
    of_class_pairs(table) <= LIMIT
}

/// Each piece keeps only the columns in which it has cells.
fn split_rows(table: &ClassPairs) -> Vec<ClassPairs> {
    let row_size = record_width(table.cells.values()) * table.second.len();
    let room = LIMIT.saturating_sub(of_classes(&table.second));
    let size = |&row: &usize| row_size + 2 * of_classes(&table.first[row..=row]);
    let piece = |rows: Vec<usize>| {
        let (start, end) = (rows[0] as u16, rows[rows.len() - 1] as u16);
        let cells = table.cells.range((start, 0)..=(end, u16::MAX));
        let columns: BTreeSet<u16> = cells.clone().map(|(&(_, column), _)| column).chain([0]).collect();
        let index: BTreeMap<u16, u16> = columns.iter().copied().zip(0..).collect();
        ClassPairs {
            first: table.first[rows[0]..=rows[rows.len() - 1]].to_vec(),
            second: columns.iter().map(|&column| table.second[usize::from(column)].clone()).collect(),
            cells: cells.map(|(&(row, column), value)| ((row - start, index[&column]), value.clone())).collect(),
            consumes_second: table.consumes_second,
        }
    };
    chunks(0..table.first.len(), room, size).map(piece).collect()
}

/// Cuts an attachment by its bases.
pub(super) fn split_attachment(mut table: MarkAttachment) -> Vec<MarkAttachment> {
    if of_attachment(&table) <= LIMIT {
        return vec![table];
    }
    let bases = std::mem::take(&mut table.bases);
    let room = LIMIT.saturating_sub(of_attachment(&table)).max(LIMIT / 4);
    let size = |(_, components): &(_, Vec<_>)| 6 + 8 * components.len() * table.classes.len();
    chunks(bases, room, size).map(|bases| MarkAttachment { bases, ..table.clone() }).collect()
}

fn chunks<T, C: FromIterator<T>>(
    items: impl IntoIterator<Item = T>,
    room: usize,
    mut size: impl FnMut(&T) -> usize,
) -> impl Iterator<Item = C> {
    let (mut chunks, mut used) = (Vec::<Vec<T>>::new(), 0);
    for item in items {
        let size = size(&item);
        used += size;
        match chunks.last_mut() {
            Some(chunk) if used <= room => chunk.push(item),
            _ => {
                chunks.push(vec![item]);
                used = size;
            }
        }
    }
    chunks.into_iter().map(C::from_iter)
}

/// Whether the lookups of one table may be too far apart for plain offsets.
pub(super) fn needs_extension<'a>(drafts: impl Iterator<Item = &'a Draft>) -> bool {
    let of_part = |part: &Part| {
        let rows = if let Body::Rules(rules) = &part.body { of_rules(rules) } else { 0 };
        let input = if part.has_context() { of_coverages(&part.body.input()) } else { 0 };
        let contexts = part.contexts.iter().map(|c| 16 + input + of_coverages(&c.left) + of_coverages(&c.right));
        24 + rows + contexts.sum::<usize>()
    };
    drafts.flat_map(|draft| &draft.parts).map(of_part).sum::<usize>() > LIMIT
}

/// Whether the lookups of one table overflow its list of lookups, even as extensions.
pub(super) fn overflows_list<'a>(drafts: impl Iterator<Item = &'a Draft>) -> bool {
    // Each with its offset.
    const LOOKUP: usize = 8;
    const EXTENSION: usize = 10;
    // A part with a context calls its rows as a lookup of their own.
    let of_part = |part: &Part| if part.has_context() { LOOKUP + 2 * EXTENSION } else { EXTENSION };
    let size: usize = drafts.map(|draft| LOOKUP + draft.parts.iter().map(of_part).sum::<usize>()).sum();
    size > usize::from(u16::MAX)
}

fn of_rules(rules: &Rules) -> usize {
    match rules {
        Rules::Single(map) => 4 * map.len(),
        Rules::Multiple(map) | Rules::Alternate(map) => map.values().map(|new| 6 + 2 * new.len()).sum(),
        Rules::Ligature(rows) => rows.iter().map(|row| 10 + 2 * row.components.len()).sum(),
        Rules::ReverseChain(chain) => {
            4 * chain.substitutions.len() + of_coverages(&chain.backtrack) + of_coverages(&chain.lookahead)
        }
        Rules::SinglePos(map) => map.values().map(|value| 14 + of_devices(value)).sum(),
        Rules::GlyphPairs(table) => {
            let devices: usize = table.pairs.values().flatten().map(of_devices).sum();
            (2 + record_width(table.pairs.values())) * table.pairs.len()
                + 6 * super::draft::starts(rules).len()
                + devices
        }
        Rules::ClassPairs(table) => of_class_pairs(table),
        Rules::Cursive(cursive) => 18 * cursive.glyphs.len(),
        Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => of_attachment(table),
        Rules::Context(_) => 0,
    }
}

fn of_class_pairs(table: &ClassPairs) -> usize {
    let matrix = record_width(table.cells.values()) * (table.first.len() + 1) * table.second.len();
    let devices: usize = table.cells.values().flatten().map(of_devices).sum();
    matrix + devices + 2 * of_classes(&table.first) + of_classes(&table.second)
}

fn of_attachment(table: &MarkAttachment) -> usize {
    12 * table.marks.len() + table.bases.values().map(|parts| 6 + 8 * parts.len() * table.classes.len()).sum::<usize>()
}

/// The bytes of one pair of values, in the formats that hold all of them.
fn record_width<'a>(values: impl Iterator<Item = &'a PairValue>) -> usize {
    let fields = |value: &ValueRecord| {
        let devices = if value.devices.is_some() { 0b11_1111 } else { 0 };
        u32::from(value.x_placement != 0)
            | u32::from(value.y_placement != 0) << 1
            | u32::from(value.x_advance != 0) << 2
            | devices
    };
    2 * values.fold(0, |format, [first, second]| format | fields(first) | fields(second) << 8).count_ones() as usize
}

fn of_devices(value: &ValueRecord) -> usize {
    let Some(devices) = &value.devices else { return 0 };
    let all = [&devices.x_placement, &devices.y_placement, &devices.x_advance];
    all.into_iter().flatten().map(|device| 8 + device.deltas.len()).sum()
}

fn ranges(set: &GlyphSet) -> usize {
    set.chunk_by(|a, b| a.index() + 1 == b.index()).count()
}

fn of_classes(classes: &[GlyphSet]) -> usize {
    classes.iter().map(|class| 6 * ranges(class)).sum()
}

fn of_coverages(sets: &[GlyphSet]) -> usize {
    sets.iter().map(|set| 6 + (2 * set.len()).min(6 * ranges(set))).sum()
}
