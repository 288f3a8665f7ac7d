//! What a user can choose for OC, AC and WD output.

use std::path::PathBuf;

/// How to make an OC, AC or WD font. A font that was read from GF, OC or AC supplies its own defaults.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RasterOptions {
    /// The size in points, of 72.27 to the inch. The default is 10.
    pub size: Option<f64>,
    /// The resolution in dots per inch. The default is the Dover's 384.
    pub dpi: Option<f64>,
    /// Which glyph each code stands for.
    pub encoding: RasterEncoding,
    /// The family: 1 to 19 ASCII characters, written in upper case. The default comes from the font's family name.
    pub family: Option<String>,
    /// The face byte: a style from 0 to 53, or 254 less twice the design size. The default comes from the font's style.
    pub face: Option<u8>,
}

/// Which glyph each code from 0 to 255 stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RasterEncoding {
    /// A code is a Unicode code point.
    #[default]
    Latin1,
    /// A code is a slot of the font's own encoding.
    Font,
    /// The 128 codes of TeX's text fonts, such as cmr10.
    TexText,
    /// A text file with a code and a glyph name on each line.
    File(PathBuf),
}
