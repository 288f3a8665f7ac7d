//! What the glyphs of Type 1 and AFM files have in common: they are known by name, and 256 of them have a code.

use read_fonts::ps::agl;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::font::{AlternateCodePoint, Encoding, Font, Glyph, Name};

/// Names that stand for a Greek letter and for the sign that looks like it.
const TWO_CHARACTERS: [(&str, [u32; 2]); 3] =
    [("Delta", [0x394, 0x2206]), ("Omega", [0x3a9, 0x2126]), ("mu", [0x3bc, 0xb5])];

/// The character that a name stands for. A variant such as `a.sc` has none.
fn character(name: &str, is_dingbats: bool) -> Option<u32> {
    // `a1` and the like are ornaments in Zapf Dingbats, but only codes in TeX's and other fonts.
    let is_numbered = name.strip_prefix('a').is_some_and(|number| number.parse::<u8>().is_ok());
    let mut characters = agl::name_to_chars(name);
    let only = characters.next().filter(|_| characters.next().is_none());
    only.filter(|_| !name.contains(['.', '_']) && (is_dingbats || !is_numbered)).map(u32::from)
}

/// Gives each glyph the character of its name, unless an earlier glyph has it.
pub(super) fn assign_characters(font: &mut Font) {
    let (mut taken, is_dingbats) = (FxHashSet::default(), font.font_name.contains("Dingbats"));
    let mut ambiguous = Vec::new();
    for glyph in &mut font.glyphs {
        match TWO_CHARACTERS.iter().find(|(name, _)| glyph.name == *name) {
            Some((_, characters)) => ambiguous.push((glyph, characters)),
            None => glyph.code_point = character(&glyph.name, is_dingbats).filter(|&found| taken.insert(found)),
        }
    }
    for (glyph, characters) in ambiguous {
        let mut free = characters.iter().copied().filter(|&character| taken.insert(character));
        glyph.code_point = free.next();
        glyph.alternate_code_points.extend(free.map(|code_point| AlternateCodePoint { code_point, selector: None }));
    }
}

/// Puts the named glyphs in their slots, `.notdef` in the first empty one, and the rest after the 256 codes.
pub(super) fn assign_slots(font: &mut Font, encoding_name: &str, codes: impl IntoIterator<Item = (u8, Name)>) {
    font.encoding = Encoding { slots: 256, ..Encoding::new(encoding_name) };
    let positions = positions(&font.glyphs);
    let mut slots = [None; 256];
    for (code, name) in codes.into_iter().filter(|(_, name)| *name != ".notdef") {
        slots[usize::from(code)] = positions.get(&name).copied();
    }
    if let Some(empty) = slots.iter_mut().find(|slot| slot.is_none()) {
        *empty = positions.get(".notdef").copied();
    }
    for (slot, position) in (0..).zip(slots) {
        match position.map(|position| &mut font.glyphs[position]) {
            Some(glyph) if glyph.slot.is_some() => font.encoding.duplicates.push((slot, glyph.index)),
            Some(glyph) => glyph.slot = Some(slot),
            None => {}
        }
    }
    for glyph in font.glyphs.iter_mut().filter(|glyph| glyph.slot.is_none()) {
        glyph.slot = Some(font.encoding.slots);
        font.encoding.slots += 1;
    }
}

/// Where the first glyph of each name is.
pub(super) fn positions<'a>(glyphs: impl IntoIterator<Item = &'a Glyph>) -> FxHashMap<Name, usize> {
    let mut positions = FxHashMap::default();
    for (position, glyph) in glyphs.into_iter().enumerate() {
        positions.entry(glyph.name.clone()).or_insert(position);
    }
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_goes_to_two_glyphs_or_to_a_variant() {
        let mut font = Font::new("Test");
        for name in ["a.sc", "a", "uni0061", "f_i", "uni00660069", "a10", "mu", "uni03BC", "Delta"] {
            font.push_glyph(Glyph::new(name));
        }
        assign_characters(&mut font);
        let found: Vec<_> = font.glyphs.iter().map(|glyph| glyph.code_point.unwrap_or(0)).collect();
        assert_eq!(found, [0, 0x61, 0, 0, 0, 0, 0xb5, 0x3bc, 0x394]);
        assert_eq!(font.glyphs[8].alternate_code_points[0].code_point, 0x2206);
    }
}
