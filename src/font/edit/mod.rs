//! Edits that keep a font consistent. One that fails leaves the font as it was.

mod fields;
mod glyphs;
mod lookups;
mod positioning;
mod remove;
mod rename;
mod transform;

use super::{Font, Glyph, Point};
use crate::report::{Diagnostic, closest};

/// Past this many unknown names in one edit, no more are looked for: each search scans the font.
const UNKNOWN_NAMES: usize = 20;

/// Significant digits that an SFD keeps of outlines, and of other real numbers.
const OUTLINE_DIGITS: usize = 12;
const OTHER_DIGITS: usize = 6;

impl Font {
    /// The glyphs as stored, which spares sorting those of a CID-keyed font.
    fn each_glyph(&self) -> impl Iterator<Item = &Glyph> {
        self.glyphs.iter().chain(self.subfonts.iter().flat_map(|subfont| &subfont.glyphs))
    }

    fn each_glyph_mut(&mut self) -> impl Iterator<Item = &mut Glyph> {
        self.glyphs.iter_mut().chain(self.subfonts.iter_mut().flat_map(|subfont| &mut subfont.glyphs))
    }

    fn masters_mut(&mut self) -> impl Iterator<Item = &mut Font> {
        self.multiple_master.iter_mut().flat_map(|multiple| &mut multiple.masters).map(|master| &mut master.font)
    }

    fn unknown_glyph(&self, name: &str) -> Diagnostic {
        unknown("edit::unknown_glyph", "glyph", name, self.each_glyph().map(|glyph| glyph.name.as_str()))
    }
}

fn unknown<'a>(code: &'static str, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let help = match closest(name, known) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "check the spelling; letter case matters".to_owned(),
    };
    Diagnostic::error(code, format!("the font has no {what} `{name}`")).help(help)
}

fn taken(what: &str, name: &str) -> Diagnostic {
    Diagnostic::error("edit::name_taken", format!("the font already has a {what} `{name}`")).help("choose another name")
}

fn bad_value(message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
    Diagnostic::error("edit::bad_value", message).help(help)
}

/// Refuses a glyph name that FontForge would not read back from a rule.
fn check_glyph_name(name: &str) -> Result<(), Diagnostic> {
    const LONGEST: usize = 98;
    let is_barred = |c: char| c.is_whitespace() || c.is_control() || "()[]{}<>%\"\\".contains(c);
    if name.is_empty() || name.len() > LONGEST || name.contains(is_barred) {
        let help = format!("use 1 to {LONGEST} bytes, without blanks, brackets, `%`, `\\` or quotation marks");
        return Err(Diagnostic::error("edit::bad_name", format!("`{name}` cannot be a glyph name")).help(help));
    }
    Ok(())
}

/// The number as it is read back from an SFD, so that a font equals its saved file.
fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().map_or(number, |rounded: f64| rounded + 0.0)
}

fn rounded_point(point: Point, digits: usize) -> Point {
    Point::new(rounded(point.x, digits), rounded(point.y, digits))
}
