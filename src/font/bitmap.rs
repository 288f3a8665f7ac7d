//! Bitmap strikes.

use serde::{Deserialize, Serialize};

use super::record::record;
use super::{Bytes, GlyphIndex, Name};

record! {
    /// The bitmaps of one size. Lengths are in pixels.
    pub struct Strike {
        /// The size of the em.
        pub pixel_size: u16,
        /// The part of the em above the baseline.
        pub ascent: i16,
        /// The part of the em below the baseline.
        pub descent: i16,
        /// Bits of grey for each pixel: 1, 2, 4 or 8.
        pub depth: u8,
    optional:
        /// The number of glyphs that it has room for. Writers raise it as they need to.
        pub capacity: u32,
        /// The maker.
        pub foundry: Option<String>,
        /// The resolution that it is drawn for, in dots per inch.
        pub resolution: Option<i32>,
        /// The lines of a BDF header.
        pub properties: Vec<BdfProperty>,
        /// The bitmaps.
        pub bitmaps: Vec<Bitmap>,
    }

    /// A line of a BDF header.
    pub struct BdfProperty {
        /// The keyword.
        pub name: Name,
        /// The value.
        pub value: BdfValue,
    optional:
        /// It stands between `STARTPROPERTIES` and `ENDPROPERTIES`.
        pub is_property: bool,
    }

    /// One glyph of a strike. Its box includes both ends, so it is at least one pixel; row 0 lies on the baseline.
    pub struct Bitmap {
        /// The glyph.
        pub glyph: GlyphIndex,
        /// The advance.
        pub width: i16,
        /// The leftmost column.
        pub x_min: i16,
        /// The rightmost column.
        pub x_max: i16,
        /// The lowest row.
        pub y_min: i16,
        /// The highest row.
        pub y_max: i16,
        /// The rows from the top, each of [`row_bytes`](Self::row_bytes). At depth 1 the leftmost pixel is the
        /// highest bit; at other depths a pixel is a byte.
        pub data: Bytes,
    optional:
        /// The glyph's slot in the encoding.
        pub slot: Option<u32>,
        /// The vertical advance.
        pub vertical_width: Option<i16>,
        /// The advance in fractions of a pixel, as METAFONT gives it.
        pub exact: Option<ExactAdvance>,
        /// Other bitmaps that it draws.
        pub references: Vec<BitmapReference>,
    }

    /// A bitmap's advance as METAFONT gives it.
    #[derive(Copy)]
    pub struct ExactAdvance {
        /// To the right, in 65,536ths of a pixel.
        pub dx: i32,
        /// Up, in 65,536ths of a pixel.
        pub dy: i32,
        /// The width for TeX, in 1,048,576ths of the design size.
        pub tfm_width: i32,
    }

    /// The use of another bitmap of the strike.
    pub struct BitmapReference {
        /// Its glyph.
        pub glyph: GlyphIndex,
        /// The move to the right.
        pub x: i16,
        /// The move up.
        pub y: i16,
    optional:
        /// It is selected in FontForge.
        pub selected: bool,
    }
}

/// The value of a [`BdfProperty`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BdfValue {
    /// Text that BDF quotes.
    String(String),
    /// Text that BDF does not quote.
    Atom(String),
    /// A number.
    Integer(i32),
    /// A number that is not negative.
    Unsigned(u32),
}

impl Default for BdfValue {
    fn default() -> Self {
        Self::Integer(0)
    }
}

impl Bitmap {
    /// The number of columns.
    pub fn columns(&self) -> usize {
        usize::try_from(i32::from(self.x_max) - i32::from(self.x_min) + 1).unwrap_or(0)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        usize::try_from(i32::from(self.y_max) - i32::from(self.y_min) + 1).unwrap_or(0)
    }

    /// The length of a row of `data` in a strike of this depth.
    pub fn row_bytes(&self, depth: u8) -> usize {
        if depth <= 1 { self.columns().div_ceil(8) } else { self.columns() }
    }
}
