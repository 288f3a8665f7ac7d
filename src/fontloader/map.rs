//! The encoding: the top-level `map`.

use std::collections::BTreeMap;

use read_fonts::ps::{PredefinedEncoding, agl};

use super::value::{Node, if_any, record};
use super::view::View;
use crate::font::{Encoding, Font, Glyph, GlyphIndex};

pub(super) fn table<'a>(view: &View<'a>) -> Node<'a> {
    let (font, glyphs) = (view.font, &view.table_of_glyphs().glyphs);
    let encoding = if font.subfonts.is_empty() { font.encoding.clone() } else { encoding_of_cid_font(glyphs) };
    let mut map = BTreeMap::new();
    let mut back = Vec::new();
    for glyph in glyphs {
        let own = if font.subfonts.is_empty() { glyph.slot } else { glyph.code_point };
        let others =
            glyph.alternate_code_points.iter().filter(|other| other.selector.is_none() && encoding.is_unicode());
        let slots = own.into_iter().chain(others.map(|other| other.code_point));
        // A binary font's character map is read in ascending order, and the last character of a glyph stays.
        let main = if view.extras.sfnt.is_some() { slots.clone().max() } else { own };
        back.extend(main.map(|slot| (glyph.index.0.into(), slot)));
        map.extend(slots.map(|slot| (slot, glyph.index)));
    }
    map.extend(encoding.duplicates.iter().copied());
    if !view.extras.is_source {
        fill_with_notdef(font, &encoding, &mut map);
    }
    let slots = map.keys().next_back().map_or(0, |last| last.saturating_add(1));
    let slots = slots.max(encoding.slots).max(encoding.own_slots());
    record! {
        enc_name: encoding.name.to_string(),
        enccount: slots,
        encmax: slots,
        backmax: glyphs.last().map_or(0, |last| i64::from(last.index.0) + 1),
        remap: encoding.remaps.first().map(|run| record! { firstenc: run.first, lastenc: run.last, infont: run.slot }),
        enc: description(&encoding),
        map: Node::sparse(map.into_iter().map(|(slot, index)| (slot.into(), index.0))).if_any(),
        backmap: Node::sparse(back).if_any(),
    }
}

fn encoding_of_cid_font(glyphs: &[&Glyph]) -> Encoding {
    let is_wide = glyphs.iter().any(|glyph| glyph.code_point > Some(0xFFFF));
    Encoding::new(if is_wide { "UnicodeFull" } else { "UnicodeBmp" })
}

/// A PostScript encoding vector names `.notdef` in each of its unused slots.
fn fill_with_notdef(font: &Font, encoding: &Encoding, map: &mut BTreeMap<u32, GlyphIndex>) {
    if let Some(notdef) = font.glyphs.iter().find(|glyph| glyph.name == ".notdef").filter(|_| !encoding.is_unicode()) {
        for slot in 0..0x100 {
            map.entry(slot).or_insert(notdef.index);
        }
    }
}

fn description<'a>(encoding: &Encoding) -> Node<'a> {
    let slots = encoding.own_slots();
    let is_named = |names: &[&str]| if_any(names.iter().any(|name| name.eq_ignore_ascii_case(&encoding.name)));
    let names =
        (encoding.name == "AdobeStandard").then(|| (0..=u8::MAX).map(|code| PredefinedEncoding::Standard.name(code)));
    let character = |name| u32::from(agl::name_to_char(name).unwrap_or(char::REPLACEMENT_CHARACTER));
    record! {
        enc_name: encoding.name.to_string(),
        char_cnt: slots,
        char_max: 0,
        unicode: names.clone().map(|names| Node::counted_from(0, names.map(character))),
        psnames: names.map(|names| Node::counted_from(0, names)),
        builtin: 1,
        hidden: 1,
        only_1byte: slots == 0x100,
        has_1byte: slots == 0x100,
        has_2byte: slots > 0x100,
        is_unicodebmp: if_any(encoding.is_unicode() && slots == 0x1_0000),
        is_unicodefull: if_any(slots > 0x1_0000),
        is_custom: is_named(&["Custom"]),
        is_original: is_named(&["Original"]),
        is_compact: is_named(&["Compacted"]),
        is_japanese: is_named(&["sjis", "jis208", "jis212"]),
        is_korean: is_named(&["ksc5601", "wansung", "johab", "EUC-KR"]),
        is_tradchinese: is_named(&["big5", "big5hkscs"]),
        is_simplechinese: is_named(&["gb2312", "gb2312pk", "EUC-CN"]),
        low_page: 0,
        high_page: 0,
    }
}
