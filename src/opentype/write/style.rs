//! What a font's names say of its style, for the values that it does not state.

use crate::font::Font;

/// The bits of `fsSelection`.
pub(super) mod selection {
    pub const ITALIC: u16 = 0x001;
    pub const BOLD: u16 = 0x020;
    pub const REGULAR: u16 = 0x040;
    pub const USE_TYPO_METRICS: u16 = 0x080;
    pub const WWS: u16 = 0x100;
    pub const OBLIQUE: u16 = 0x200;
}

const BOLD_WORDS: &[&str] = &["bold", "demi", "heav", "blac", "fett", "gras"];
const ITALIC_WORDS: &[&str] = &["ital", "obli", "slanted", "kurs"];

/// Words that must all occur, the weight class, and the PANOSE weight. The first match counts.
const WEIGHTS: &[(&[&str], u16, u8)] = &[
    (&["medi"], 500, 6),
    (&["demi"], 600, 7),
    (&["halb"], 600, 7),
    (&["semi", "bold"], 600, 7),
    (&["bold"], 700, 8),
    (&["fett"], 700, 8),
    (&["gras"], 700, 8),
    (&["heavy"], 800, 9),
    (&["black"], 900, 10),
    (&["nord"], 950, 11),
    (&["thin"], 100, 2),
    (&["light"], 200, 3),
];

/// Likewise, the width class and the PANOSE proportion.
const WIDTHS: &[(&[&str], u16, u8)] = &[
    (&["ultra", "condensed"], 1, 8),
    (&["extra", "condensed"], 2, 8),
    (&["semi", "condensed"], 4, 6),
    (&["condensed"], 3, 6),
    (&["narrow"], 3, 6),
    (&["ultra", "expanded"], 9, 7),
    (&["extra", "expanded"], 8, 7),
    (&["semi", "expanded"], 6, 5),
    (&["expanded"], 7, 5),
];

fn mentions(text: &str, words: &[&str]) -> bool {
    let text = text.to_ascii_lowercase();
    words.iter().any(|word| text.contains(word))
}

fn classify(text: &str, classes: &[(&[&str], u16, u8)]) -> Option<(u16, u8)> {
    let found = classes.iter().find(|(words, ..)| words.iter().all(|word| mentions(text, &[word])));
    found.map(|&(_, class, panose)| (class, panose))
}

/// The font's name without what PostScript forbids in one.
pub(super) fn postscript_name(font: &Font) -> String {
    let legal = font.font_name.chars().filter(|&c| c.is_ascii_graphic() && !"[](){}<>/%".contains(c));
    Some(legal.take(127).collect::<String>()).filter(|name| !name.is_empty()).unwrap_or_else(|| "Untitled".into())
}

/// The style: what the font's name adds to its family's, or else its weight.
pub(super) fn subfamily(font: &Font) -> &str {
    let family = font.family_name.as_deref().unwrap_or_default().replace(' ', "");
    let after_hyphen = font.font_name.split_once('-').map(|(_, style)| style);
    let after_family = font.font_name.strip_prefix(&family).filter(|_| !family.is_empty());
    let candidates = [after_hyphen, after_family, font.weight.as_deref()];
    match candidates.into_iter().flatten().find(|style| !style.is_empty()).unwrap_or("Regular") {
        "Ital" => "Italic",
        "Obli" => "Oblique",
        "BoldItal" => "BoldItalic",
        "BoldObli" => "BoldOblique",
        style => style,
    }
}

/// The weight class and PANOSE weight.
pub(super) fn weight(font: &Font) -> (u16, u8) {
    let weight = font.weight.as_deref().unwrap_or_default();
    classify(&font.font_name, WEIGHTS).or_else(|| classify(weight, WEIGHTS)).unwrap_or((400, 5))
}

/// The width class and PANOSE proportion.
pub(super) fn width(font: &Font) -> (u16, u8) {
    classify(&font.font_name, WIDTHS).unwrap_or((5, 3))
}

pub(super) fn is_script(font: &Font) -> bool {
    mentions(&font.font_name, &["script"])
}

pub(super) fn is_oblique(font: &Font) -> bool {
    mentions(&font.font_name, &["obli"])
}

/// The style bits of `fsSelection`.
pub(super) fn style_map(font: &Font) -> u16 {
    font.os2.style_map.unwrap_or_else(|| {
        let (style, weight) = (subfamily(font), font.weight.as_deref().unwrap_or_default());
        let stated = |bit: u16| font.mac_style.map(|bits| bits & bit != 0);
        let is_bold = stated(0x1).unwrap_or(mentions(style, BOLD_WORDS) || mentions(weight, BOLD_WORDS));
        let is_italic = stated(0x2).unwrap_or(font.italic_angle != 0.0 || mentions(style, ITALIC_WORDS));
        match (is_bold, is_italic) {
            (false, false) => selection::REGULAR,
            (false, true) => selection::ITALIC,
            (true, false) => selection::BOLD,
            (true, true) => selection::BOLD | selection::ITALIC,
        }
    })
}

/// `macStyle`, whose bold and italic bits must agree with `fsSelection`.
pub(super) fn mac_style(font: &Font) -> u16 {
    font.mac_style.unwrap_or_else(|| {
        let (map, style) = (style_map(font), subfamily(font));
        let bits = [
            (0x01, map & selection::BOLD != 0),
            (0x02, map & selection::ITALIC != 0),
            (0x08, mentions(style, &["outl"])),
            (0x10, mentions(style, &["shadow"])),
            (0x20, mentions(style, &["cond", "narr"])),
            (0x40, mentions(style, &["exte", "expa"])),
        ];
        bits.into_iter().filter(|&(_, is_set)| is_set).map(|(bit, _)| bit).sum()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_tells_the_style() {
        let font = |name| Font { family_name: Some("Old Face".into()), ..Font::new(name) };
        let summary = |font: &Font| (subfamily(font).to_owned(), weight(font).0, width(font).0, mac_style(font));
        assert_eq!(summary(&font("OldFace")), ("Regular".into(), 400, 5, 0));
        assert_eq!(summary(&font("OldFace-BoldItal")), ("BoldItalic".into(), 700, 5, 0x03));
        assert_eq!(summary(&font("OldFaceSemiCondensed")), ("SemiCondensed".into(), 400, 4, 0x20));
        assert_eq!(postscript_name(&font("Old Face (é)")), "OldFace");
    }
}
