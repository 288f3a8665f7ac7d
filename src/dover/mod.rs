//! Raster fonts: METAFONT's GF, and the OC, AC and WD files of the Xerox Dover printer.

mod bitmap;
mod cursor;
mod encoding;
mod export;
mod face;
mod gf;
mod import;
mod options;
mod pedigree;
mod prepress;
mod size;
mod summary;
mod threshold;

use std::path::Path;

pub(crate) use gf::is_gf;
pub use options::{RasterEncoding, RasterOptions};
pub(crate) use prepress::{Kind, Segment, read as read_prepress, write as write_prepress};
pub(crate) use summary::Summary;

use crate::font::Font;
use crate::report::{Result, Warnings};

const DOVER_DPI: f64 = 384.0;
const POINTS_PER_INCH: f64 = 72.27;
const MICAS_PER_INCH: f64 = 2540.0;

/// One, in numbers with 16 and with 20 binary places.
const SCALED: f64 = 65_536.0;
const FIX_WORD: f64 = 1_048_576.0;

/// The advice for a file that breaks its format's rules.
const DAMAGED: &str = "the file is damaged: make it again, or fetch it again as binary data";

/// Reads a GF file as a font with one strike. `path` gives the family where the file does not.
pub(crate) fn read_gf(path: &Path, bytes: &[u8], warnings: &mut Warnings) -> Result<Font> {
    let font = gf::read(bytes, warnings)?;
    Ok(import::from_gf(&font, &font.name(path), font.family(path)))
}

/// Describes a GF file.
pub(crate) fn summarize_gf(path: &Path, bytes: &[u8], warnings: &mut Warnings) -> Result<Summary> {
    let font = gf::read(bytes, warnings)?;
    Ok(Summary::of_gf(&font, font.name(path), font.family(path)))
}

/// Describes each font of an OC, AC or WD file.
pub(crate) fn summarize_prepress(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<Summary>> {
    Ok(prepress::read(bytes, warnings)?.iter().map(Summary::of_segment).collect())
}
