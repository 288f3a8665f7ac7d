//! Xerox's PrePress files: an index, then a segment of rasters (OC, AC) or widths (WD) for each font.
//!
//! The layout is that of *Font Representations and Formats* (Xerox, 1980). A word has 16 bits, high byte first, and
//! addresses and lengths count words.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;
use std::fmt;

pub(crate) use read::read;
pub(crate) use write::write;

use super::MICAS_PER_INCH;
use super::bitmap::Bitmap;
use super::face::Face;

/// The most bytes in a family name.
pub(super) const FAMILY_LENGTH: usize = 19;

/// The first word of an index entry holds its type and, in the low 12 bits, its length.
const NAME_ENTRY: u16 = 0x100c;
const END_ENTRY: u16 = 0x0001;

/// Flags of a WD segment: one width serves every character.
const FIXED_X: u16 = 0x8000;
const FIXED_Y: u16 = 0x4000;

/// The width of a character that a WD segment lacks.
const NO_WIDTH: i16 = i16::MIN;

/// What a segment holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Rasters as one stream of bits each, as the Dover's Orbit hardware takes them.
    Oc,
    /// Rasters whose columns are padded to words.
    Ac,
    /// Widths alone.
    Wd,
}

impl Kind {
    /// The first word of the index entry.
    fn entry(self) -> u16 {
        match self {
            Self::Oc => 0x500b,
            Self::Ac => 0x300b,
            Self::Wd => 0x4009,
        }
    }

    fn from_entry(word: u16) -> Option<Self> {
        [Self::Oc, Self::Ac, Self::Wd].into_iter().find(|kind| kind.entry() == word)
    }

    /// What the first font of a file holds, if the file opens as an index does.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        const NAME_ENTRY_BYTES: usize = 24;
        let entry = |bytes: &[u8]| bytes.first_chunk().copied().map(u16::from_be_bytes);
        entry(bytes).filter(|&first| first == NAME_ENTRY)?;
        Self::from_entry(bytes.chunks(NAME_ENTRY_BYTES).filter_map(entry).find(|&word| word != NAME_ENTRY)?)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Oc => "OC",
            Self::Ac => "AC",
            Self::Wd => "WD",
        })
    }
}

/// One font of a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment {
    pub kind: Kind,
    pub(super) family: String,
    pub(super) face: Face,
    /// The printed size. A WD segment that serves every size has 0.
    pub(super) micas: u16,
    /// In minutes of arc, anticlockwise.
    pub(super) rotation: u16,
    /// Dots per ten inches, across and up. A WD segment has none.
    pub(super) resolution: [u16; 2],
    /// The left, bottom, width and height of a box around all characters. Only a WD segment has one.
    pub(super) bounds: [f64; 4],
    pub(super) characters: BTreeMap<u8, Character>,
}

/// A character, measured in the units of [`Segment::em`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Character {
    pub wx: f64,
    pub wy: f64,
    pub bitmap: Bitmap,
}

impl Segment {
    /// The em in the segment's units: pixels for rasters, and micas or thousandths for widths.
    pub(super) fn em(&self) -> f64 {
        match (self.kind, self.micas) {
            (Kind::Wd, 0) => 1000.0,
            (Kind::Wd, micas) => micas.into(),
            (_, micas) => f64::from(micas) / MICAS_PER_INCH * f64::from(self.resolution[0]) / 10.0,
        }
    }

    /// A name that tells the fonts of a dictionary apart: family, face, and the size and rotation where there is one.
    pub fn name(&self) -> String {
        let mut name = format!("{}{}", self.family.replace(' ', ""), self.face.suffix());
        for (prefix, value) in [("-", self.micas), ("-R", self.rotation)] {
            if value != 0 {
                name += &format!("{prefix}{value}");
            }
        }
        name
    }
}
