//! Glyphs with their names, characters, slots and advances.

use read_fonts::ps::agl;
use read_fonts::types::GlyphId;
use read_fonts::{FontRef, TableProvider};

use super::{has_table, optional, required};
use crate::font::{AlternateCodePoint, Encoding, Font, Glyph, GlyphIndex};
use crate::layout::GlyphList;
use crate::report::{Result, Warnings};

/// Gives the font one glyph for each of `list`, with its id as its index.
pub(super) fn read(sfnt: &FontRef, list: &GlyphList, font: &mut Font, warnings: &mut Warnings) -> Result<()> {
    let new = |(index, name)| Glyph { index: GlyphIndex(index), ..Glyph::new(name) };
    font.glyphs = (0..).zip(list.entries.iter().map(|entry| entry.name.clone())).map(new).collect();
    encode(list, font);
    // A bare CFF font has its advances in its charstrings.
    if has_table(sfnt, b"head") {
        required(b"hhea", sfnt.hhea())?;
        let advances = required(b"hmtx", sfnt.h_glyph_metric_records())?;
        for glyph in &mut font.glyphs {
            glyph.width = advances.advance(GlyphId::new(glyph.index.0)).unwrap_or(0).into();
        }
    }
    let vertical = font.has_vertical_metrics.then(|| optional(b"vmtx", sfnt.v_glyph_metric_records(), warnings));
    if let Some(advances) = vertical.flatten() {
        let em = font.units_per_em();
        for glyph in &mut font.glyphs {
            let advance = advances.advance(GlyphId::new(glyph.index.0)).map(i32::from);
            glyph.vertical_width = advance.filter(|&advance| advance != em);
        }
    }
    Ok(())
}

/// Puts each glyph in the slot of its character, and the rest after the encoding in their own order.
pub(crate) fn encode(list: &GlyphList, font: &mut Font) {
    let is_wide = list.cmap.last_key_value().is_some_and(|(&code_point, _)| code_point > 0xFFFF);
    font.encoding = Encoding::new(if is_wide { "UnicodeFull" } else { "UnicodeBmp" });
    for (glyph, code_points) in font.glyphs.iter_mut().zip(list.code_points()) {
        glyph.code_point = main_character(&glyph.name, &code_points);
        let others = code_points.into_iter().filter(|&code_point| Some(code_point) != glyph.code_point);
        glyph.alternate_code_points =
            others.map(|code_point| AlternateCodePoint { code_point, selector: None }).collect();
        glyph.slot = glyph.code_point.or_else(|| {
            font.encoding.slots += 1;
            Some(font.encoding.slots - 1)
        });
    }
    for (&(selector, code_point), id) in &list.variants {
        if let Some(glyph) = font.glyphs.get_mut(id.index()) {
            glyph.alternate_code_points.push(AlternateCodePoint { code_point, selector: Some(selector) });
        }
    }
}

/// Of a glyph's characters, the one that it is named after, or else the first that is no control character.
fn main_character(name: &str, code_points: &[u32]) -> Option<u32> {
    if code_points.len() < 2 {
        return code_points.first().copied();
    }
    let named = agl::name_to_char(name).map(u32::from);
    code_points.iter().copied().min_by_key(|&code_point| (Some(code_point) != named, code_point < 0x20))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::GlyphId;

    #[test]
    fn every_character_leads_to_its_glyph_and_every_glyph_has_a_slot() {
        let mut list = GlyphList::from_names([".notdef", "nbspace", "tab.and.space", "emoji"]);
        list.cmap = [(0x9, 2), (0x20, 2), (0x21, 1), (0xA0, 1), (0x1F600, 3)].map(|(c, id)| (c, GlyphId(id))).into();
        list.variants.insert((0xFE0F, 0x1F600), GlyphId(3));
        let mut font =
            Font { glyphs: list.ids().map(|id| Glyph::new(list.name(id).clone())).collect(), ..Font::default() };
        encode(&list, &mut font);
        let slots: Vec<_> = font.glyphs.iter().filter_map(|glyph| glyph.slot).collect();
        assert_eq!((slots, font.encoding.slots), (vec![0x11_0000, 0xA0, 0x20, 0x1F600], 0x11_0001));
        let others = font.glyphs.iter().flat_map(|glyph| &glyph.alternate_code_points);
        let others: Vec<_> = others.map(|other| (other.code_point, other.selector)).collect();
        assert_eq!(others, [(0x21, None), (0x9, None), (0x1F600, Some(0xFE0F))]);
    }
}
