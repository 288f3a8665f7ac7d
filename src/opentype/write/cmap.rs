//! The `cmap` table: formats 4, 6, 12 and 14.

pub(super) mod chosen;

use std::collections::BTreeMap;

use read_fonts::tables::name::MacRomanMapping;

use super::bytes::Put;
use super::ranges::{SYMBOL_CODE_PAGE, SYMBOL_CODES};
use crate::font::Font;
use crate::layout::{GlyphId, GlyphList};

/// How Windows is to read the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repertoire {
    Unicode,
    Symbol,
}

impl Repertoire {
    /// A symbol font claims that code page, and has its characters where Windows looks for them.
    pub fn of(font: &Font, glyphs: &GlyphList) -> Self {
        let is_claimed = font.os2.code_pages.is_some_and(|[bits, _]| bits & 1 << SYMBOL_CODE_PAGE != 0);
        let is_private = glyphs.cmap.keys().all(|code| SYMBOL_CODES.contains(code));
        if is_claimed && is_private { Self::Symbol } else { Self::Unicode }
    }
}

/// Consecutive characters that lead to consecutive glyphs.
#[derive(Clone, Copy)]
struct Run {
    first: u32,
    last: u32,
    glyph: u16,
}

pub(super) fn write(glyphs: &GlyphList, repertoire: Repertoire) -> Vec<u8> {
    let all = runs(glyphs.cmap.range(..=u32::from(char::MAX)));
    let (bmp, is_whole) = format_4(&runs(glyphs.cmap.range(..0xFFFF)));
    let mut subtables: Vec<(&[(u16, u16)], _)> = match repertoire {
        Repertoire::Unicode => vec![(&[(0, 3), (3, 1)], bmp), (&[(1, 0)], format_6(&glyphs.cmap))],
        Repertoire::Symbol => vec![(&[(3, 0)], bmp)],
    };
    if !is_whole || all.last().is_some_and(|run| run.last > 0xFFFF) {
        subtables.push((&[(0, 4), (3, 10)], format_12(&all)));
    }
    if !glyphs.variants.is_empty() {
        subtables.push((&[(0, 5)], format_14(glyphs)));
    }
    assemble(&subtables)
}

/// A subtable, and each (platform, encoding) that it serves.
type Subtable<'a> = (&'a [(u16, u16)], Vec<u8>);

fn assemble(subtables: &[Subtable]) -> Vec<u8> {
    let count: usize = subtables.iter().map(|(encodings, _)| encodings.len()).sum();
    let (mut records, mut data) = (BTreeMap::new(), Vec::new());
    for (encodings, subtable) in subtables {
        records.extend(encodings.iter().map(|&encoding| (encoding, 4 + 8 * count + data.len())));
        data.bytes(subtable);
    }
    let mut table = Vec::new();
    table.u16(0).u16(count as u16);
    for ((platform, encoding), offset) in records {
        table.u16(platform).u16(encoding).u32(offset as u32);
    }
    table.bytes(&data);
    table
}

/// The first and last character, as `OS/2` gives them.
pub(super) fn span(glyphs: &GlyphList) -> [u16; 2] {
    let ends = [glyphs.cmap.first_key_value(), glyphs.cmap.last_key_value()];
    ends.map(|end| end.map_or(0, |(&code, _)| code.try_into().unwrap_or(u16::MAX)))
}

fn runs<'a>(mappings: impl Iterator<Item = (&'a u32, &'a GlyphId)>) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (&code, &GlyphId(glyph)) in mappings {
        match runs.last_mut() {
            Some(run) if run.last + 1 == code && u32::from(run.glyph) + (code - run.first) == u32::from(glyph) => {
                run.last = code;
            }
            _ => runs.push(Run { first: code, last: code, glyph }),
        }
    }
    runs
}

/// The subtable, and whether all the runs fit into its 16-bit length.
fn format_4(runs: &[Run]) -> (Vec<u8>, bool) {
    const HEADER: usize = 16;
    const SEGMENT: usize = 8;
    const END: &[Run] = &[Run { first: 0xFFFF, last: 0xFFFF, glyph: 0 }];
    let span = |segment: &[Run]| (segment[0].first, segment[segment.len() - 1].last);
    let listed = |segment: &[Run]| if segment.len() > 1 { (span(segment).1 - span(segment).0 + 1) as usize } else { 0 };
    // Listing the glyphs of a short run takes less room than a segment of its own.
    let is_short = |run: &Run| run.last - run.first < 3;
    let mut segments = Vec::new();
    let (mut length, mut is_whole) = (HEADER + SEGMENT, true);
    for segment in runs.chunk_by(|a, b| is_short(a) && is_short(b) && b.first - a.last < 3).flat_map(|s| s.chunks(256))
    {
        is_whole = length + SEGMENT + 2 * listed(segment) <= u16::MAX.into();
        if !is_whole {
            break;
        }
        length += SEGMENT + 2 * listed(segment);
        segments.push(segment);
    }
    segments.push(END);

    let [mut ends, mut starts, mut deltas, mut offsets, mut ids] = [const { Vec::new() }; 5];
    for (index, segment) in segments.iter().enumerate() {
        let (first, last) = span(segment);
        starts.u16(first as u16);
        ends.u16(last as u16);
        if let [run] = segment {
            deltas.u16(run.glyph.wrapping_sub(first as u16));
            offsets.u16(0);
            continue;
        }
        deltas.u16(0);
        offsets.u16((2 * (segments.len() - index) + ids.len()) as u16);
        let start = ids.len();
        for run in *segment {
            ids.resize(start + 2 * (run.first - first) as usize, 0);
            for step in 0..=(run.last - run.first) as u16 {
                ids.u16(run.glyph + step);
            }
        }
    }
    let count = segments.len() as u16;
    let power = count.ilog2() as u16;
    let mut table = Vec::new();
    table.u16(4).u16(length as u16).u16(0).u16(2 * count).u16(2 << power).u16(power).u16(2 * count - (2 << power));
    table.bytes(&ends).u16(0).bytes(&starts).bytes(&deltas).bytes(&offsets).bytes(&ids);
    (table, is_whole)
}

/// The characters of Mac Roman.
fn format_6(cmap: &BTreeMap<u32, GlyphId>) -> Vec<u8> {
    let mut table = Vec::new();
    table.u16(6).u16(10 + 2 * 256).u16(0).u16(0).u16(256);
    for code in 0..=u8::MAX {
        table.u16(cmap.get(&MacRomanMapping.decode(code).into()).map_or(0, |id| id.0));
    }
    table
}

fn format_12(runs: &[Run]) -> Vec<u8> {
    let mut table = Vec::new();
    table.u16(12).u16(0).u32(16 + 12 * runs.len() as u32).u32(0).u32(runs.len() as u32);
    for run in runs {
        table.u32(run.first).u32(run.last).u32(run.glyph.into());
    }
    table
}

fn format_14(glyphs: &GlyphList) -> Vec<u8> {
    let is_valid = |&(&(selector, base), _): &(&(u32, u32), _)| selector.max(base) <= char::MAX.into();
    let sequences: Vec<_> = glyphs.variants.iter().filter(is_valid).map(|(&(s, base), &id)| (s, base, id)).collect();
    let by_selector: Vec<_> = sequences.chunk_by(|a, b| a.0 == b.0).collect();
    let header = 10 + 11 * by_selector.len();
    let (mut records, mut data) = (Vec::new(), Vec::new());
    for sequences in &by_selector {
        let (usual, special): (Vec<_>, Vec<_>) =
            sequences.iter().copied().partition(|(_, base, id)| glyphs.cmap.get(base) == Some(id));
        let ranges: Vec<_> = usual.chunk_by(|a, b| a.1 + 1 == b.1).flat_map(|range| range.chunks(256)).collect();
        records.u24(sequences[0].0);
        let mut start_list = |data: &mut Vec<u8>, count: usize| {
            records.u32(if count == 0 { 0 } else { (header + data.len()) as u32 });
            if count > 0 {
                data.u32(count as u32);
            }
        };
        start_list(&mut data, ranges.len());
        for range in ranges {
            data.u24(range[0].1).push((range.len() - 1) as u8);
        }
        start_list(&mut data, special.len());
        for (_, base, id) in special {
            data.u24(base).u16(id.0);
        }
    }
    let mut table = Vec::new();
    table.u16(14).u32((header + data.len()) as u32).u32(by_selector.len() as u32).bytes(&records).bytes(&data);
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::opentype::glyph_list;
    use crate::opentype::sfnt::{Sfnt, font_ref, tag};

    fn read_back(glyphs: &GlyphList) -> GlyphList {
        let mut sfnt = Sfnt::default();
        sfnt.insert(tag::CMAP, write(glyphs, Repertoire::Unicode));
        sfnt.insert(tag::MAXP, vec![0, 0, 0x50, 0, 0xFF, 0xFF]);
        glyph_list(&font_ref(&sfnt.into_bytes()).unwrap(), &mut Vec::new()).unwrap()
    }

    fn mapping(pairs: impl IntoIterator<Item = (u32, u16)>) -> GlyphList {
        GlyphList { cmap: pairs.into_iter().map(|(code, id)| (code, GlyphId(id))).collect(), ..GlyphList::default() }
    }

    #[test]
    fn runs_scattered_glyphs_and_sequences_come_back() {
        let mut glyphs = mapping((0x41..0x5B).zip(3..).chain([(0x61, 90), (0x62, 40), (0x64, 41), (0x65, 42)]));
        glyphs.variants = [((0xFE00, 0x41), 3), ((0xFE00, 0x42), 77), ((0xE0100, 0x61), 5)]
            .map(|(sequence, id)| (sequence, GlyphId(id)))
            .into();
        let read = read_back(&glyphs);
        assert_eq!((read.cmap, read.variants), (glyphs.cmap, glyphs.variants));
    }

    #[test]
    fn what_format_4_cannot_hold_goes_to_format_12() {
        for glyphs in [mapping([(0x20, 1), (0x1F600, 2)]), mapping((0x100..0xD000).zip((1..u16::MAX).rev()))] {
            assert!(read_back(&glyphs).cmap == glyphs.cmap);
        }
    }
}
