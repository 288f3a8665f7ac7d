//! METAFONT's generic font format, with identification byte 131 or 129.

mod brush;
mod command;
mod read;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

pub(super) use read::read;

use super::bitmap::Bitmap;
use super::face::Face;
use super::{DOVER_DPI, POINTS_PER_INCH};
use command::Dialect;

/// The contents of a GF file.
#[derive(Debug)]
pub(super) struct GenericFont {
    pub dialect: Dialect,
    pub comment: String,
    pub postamble: Postamble,
    /// From the special `fontid=`.
    pub font_id: Option<String>,
    /// From the special `fontfacebyte`.
    pub face: Option<Face>,
    pub characters: BTreeMap<u8, Character>,
}

/// What the postamble says of the whole font.
#[derive(Clone, Copy, Debug)]
pub(super) struct Postamble {
    /// The byte where it starts.
    pub offset: usize,
    /// In points.
    pub design_size: f64,
    pub checksum: u32,
    /// Pixels per point, across.
    pub hppp: f64,
    /// Pixels per point, upwards.
    pub vppp: f64,
    /// The least and the greatest x, then y.
    pub bounds: [i32; 4],
}

#[derive(Debug, PartialEq)]
pub(super) struct Character {
    pub bitmap: Bitmap,
    /// The escapement that the designer chose for this resolution, in pixels.
    pub dx: f64,
    pub dy: f64,
    /// The TFM width, in design sizes.
    pub width: f64,
}

/// Whether a file opens with a preamble of a known dialect.
pub(crate) fn is_gf(bytes: &[u8]) -> bool {
    matches!(bytes, &[command::PRE, id, ..] if Dialect::from_id(id).is_some())
}

impl GenericFont {
    /// GF has no field for the family, so without a special it is the file's name less its size: `CMR` for cmr10.
    pub fn family(&self, path: &Path) -> String {
        let from_name = || {
            let stem = path.file_prefix().unwrap_or_default().to_string_lossy();
            stem.trim_end_matches(|c: char| c.is_ascii_digit()).trim_matches('-').to_owned()
        };
        let family = self.font_id.clone().unwrap_or_else(from_name);
        if family.is_empty() { "UNTITLED".to_owned() } else { family.to_uppercase() }
    }

    /// The family and the design size: `CMR10`.
    pub fn name(&self, path: &Path) -> String {
        format!("{}{}", self.family(path).replace(' ', ""), self.postamble.design_size.floor())
    }
}

impl Postamble {
    /// How much larger than its design size the Dover prints the font.
    pub fn magnification(&self) -> f64 {
        self.hppp * POINTS_PER_INCH / DOVER_DPI
    }

    pub fn pixels_per_em(&self) -> f64 {
        self.design_size * self.hppp
    }
}
