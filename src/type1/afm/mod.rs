//! Adobe Font Metrics: widths, kerning pairs and ligatures of two glyphs, as text.

mod apply;
mod read;
mod rules;
mod write;

use rustc_hash::FxHashMap;

pub(crate) use apply::added_kerning;
pub(crate) use write::write;

use super::glyphs;
use crate::font::{Font, Glyph, Name, Tag};
use crate::report::Place;

const KERN: Tag = Tag::new(b"kern");
const LIGA: Tag = Tag::new(b"liga");

/// An AFM measures in thousandths of the em.
const EM: f64 = 1000.0;

/// The contents of an AFM file.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Metrics {
    /// The first text of each key, such as `FontName`.
    entries: FxHashMap<Name, String>,
    characters: Vec<Character>,
    pairs: Vec<KernPair>,
}

#[derive(Debug, Default, PartialEq)]
struct Character {
    code: Option<u32>,
    width: f64,
    /// Made from the code where the file gives none.
    name: Name,
    /// Each glyph that may follow, with the ligature that the two form.
    ligatures: Vec<[Name; 2]>,
    place: Place,
}

#[derive(Debug, PartialEq)]
struct KernPair {
    glyphs: [Name; 2],
    x: f64,
    y: f64,
    /// The pair is for vertical writing.
    vertical: bool,
    place: Place,
}

impl Metrics {
    /// A font of empty glyphs with these names and widths, and no rules yet.
    pub fn to_font(&self) -> Font {
        let text = |key: &str| self.entries.get(key).cloned();
        let number = |key| text(key).and_then(|text| text.parse::<f64>().ok()).filter(|number| number.is_finite());
        let mut font = Font::new(&text("FontName").unwrap_or_else(|| "Untitled".to_owned()));
        font.full_name = text("FullName").or(font.full_name);
        font.family_name = text("FamilyName").or(font.family_name);
        font.weight = text("Weight").or(font.weight);
        font.version = text("Version");
        font.copyright = text("Notice");
        font.italic_angle = number("ItalicAngle").unwrap_or(0.0);
        font.underline_position = number("UnderlinePosition").unwrap_or(font.underline_position);
        font.underline_width = number("UnderlineThickness").unwrap_or(font.underline_width);
        font.os2.cap_height = number("CapHeight").map(|height| height.round() as i16);
        font.os2.x_height = number("XHeight").map(|height| height.round() as i16);
        let mut seen = rustc_hash::FxHashSet::default();
        for Character { name, width, place, .. } in self.characters.iter().filter(|entry| seen.insert(&entry.name)) {
            font.push_glyph(Glyph { width: width.round() as i32, place: place.clone(), ..Glyph::new(name.clone()) });
        }
        glyphs::assign_characters(&mut font);
        let is_standard = text("EncodingScheme").is_some_and(|scheme| scheme == "AdobeStandardEncoding");
        let codes =
            self.characters.iter().filter_map(|entry| Some((u8::try_from(entry.code?).ok()?, entry.name.clone())));
        glyphs::assign_slots(&mut font, if is_standard { "AdobeStandard" } else { "Custom" }, codes);
        font
    }
}
