//! The character map.

use std::collections::BTreeMap;

use crate::font::{Font, Glyph, GlyphTable};
use crate::layout::GlyphList;

const BMP_END: u32 = 0x1_0000;
const UNICODE_END: u32 = 0x11_0000;

fn plain_alternates(glyph: &Glyph) -> impl Iterator<Item = u32> {
    glyph.alternate_code_points.iter().filter(|alternate| alternate.selector.is_none()).map(|a| a.code_point)
}

/// The position of the glyph in each slot. The later of two claims wins, and alternate code points come last.
pub(super) fn slots(font: &Font, table: &GlyphTable) -> BTreeMap<u32, usize> {
    let glyphs = || table.glyphs.iter().enumerate();
    let duplicates = font.encoding.duplicates.iter().filter_map(|&(slot, index)| Some((slot, table.position(index)?)));
    let direct = font.encoding.code_point_slots();
    let alternates = glyphs().flat_map(|(at, glyph)| plain_alternates(glyph).map(move |code_point| (code_point, at)));
    let own = glyphs().filter_map(|(at, glyph)| Some((glyph.slot?, at)));
    own.chain(duplicates).chain(alternates.filter(|&(code_point, _)| code_point < direct)).collect()
}

/// The position of each character's glyph, among the glyphs that are output.
///
/// In a Unicode encoding FontForge goes by slots. With a character above U+FFFF, shapers use its second subtable,
/// which needs code points. `literal` takes the code points whatever the encoding.
pub(super) fn characters(font: &Font, table: &GlyphTable, output: &[bool], literal: bool) -> BTreeMap<u32, usize> {
    let glyphs = || table.glyphs.iter().enumerate().filter(|(at, _)| output[*at]);
    let by_slot = font.encoding.is_unicode() && font.subfonts.is_empty() && !literal;
    let slots = || slots(font, table).into_iter().filter(|&(_, at)| output[at]);
    if by_slot && font.encoding.own_slots() > BMP_END {
        let encoded = |&(slot, at): &(u32, usize)| slot < UNICODE_END && table.glyphs[at].code_point.is_some();
        if slots().filter(encoded).any(|(slot, _)| slot >= BMP_END) {
            return slots().filter(encoded).collect();
        }
    }
    let own = || glyphs().filter_map(|(at, glyph)| Some((glyph.code_point?, at)));
    let end = if literal || own().any(|(code_point, _)| code_point >= BMP_END) { UNICODE_END } else { BMP_END };
    if by_slot && end == BMP_END {
        return slots().filter(|&(slot, _)| slot < BMP_END).collect();
    }
    let alternates = glyphs().flat_map(|(at, glyph)| plain_alternates(glyph).map(move |code_point| (code_point, at)));
    own().chain(alternates).filter(|&(code_point, _)| code_point < end).collect()
}

pub(super) fn fill(list: &mut GlyphList, font: &Font, table: &GlyphTable, literal: bool) {
    let mut ids = vec![None; table.glyphs.len()];
    for id in list.ids() {
        if let Some(source) = list[id].source {
            ids[source] = Some(id);
        }
    }
    let output: Vec<_> = ids.iter().map(Option::is_some).collect();
    let mapped = characters(font, table, &output, literal).into_iter().filter_map(|(code, at)| Some((code, ids[at]?)));
    // A character that leads to glyph 0 is one that the font lacks.
    list.cmap = mapped.filter(|&(_, id)| literal || id.0 != 0).collect();
    for (glyph, id) in table.glyphs.iter().zip(ids).filter_map(|(glyph, id)| Some((glyph, id?))) {
        let sequences = glyph.alternate_code_points.iter().filter_map(|a| Some((a.selector?, a.code_point)));
        list.variants.extend(sequences.filter(|&(a, b)| a.max(b) < UNICODE_END).map(|sequence| (sequence, id)));
    }
}
