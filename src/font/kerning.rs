//! Kerning, by pair and by class. It changes only the advance of the first glyph.

use std::collections::BTreeMap;

use super::record::record;
use super::{Device, GlyphIndex, GlyphNames, Name};
use crate::report::Place;

record! {
    /// The kerning of a glyph with one that follows it.
    pub struct Kern {
        /// The glyph that follows.
        pub second: GlyphIndex,
        /// The change of advance.
        pub value: i16,
        /// The subtable.
        pub subtable: Name,
    optional:
        /// Corrections at single sizes.
        pub device: Option<Box<Device>>,
    }

    /// A subtable that kerns by class.
    pub struct KernClasses {
        /// The subtable.
        pub subtable: Name,
        /// The classes of the first glyph, from class 0, which covers only the glyphs that it lists.
        pub first: Vec<KernClass>,
        /// The classes of the second glyph, from class 0, which lists none and stands for all others.
        pub second: Vec<KernClass>,
        /// The changes of advance, row by row: that of classes `a` and `b` is at `a * second.len() + b`.
        pub values: Vec<i16>,
    optional:
        /// The kerning is vertical.
        pub vertical: bool,
        /// Corrections at single sizes, by index into `values`.
        pub devices: BTreeMap<usize, Device>,
        /// FontForge's flags for a UFO, by index into `values`.
        pub value_flags: BTreeMap<usize, u32>,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// A class of glyphs that kern alike.
    pub struct KernClass {
        /// The members.
        pub glyphs: GlyphNames,
    optional:
        /// The name, if it has one.
        pub name: Name,
        /// FontForge's flags for a UFO.
        pub flags: u32,
    }
}

impl Kern {
    /// Makes a pair.
    pub fn new(second: GlyphIndex, value: i16, subtable: impl Into<Name>) -> Self {
        Self { second, value, subtable: subtable.into(), device: None }
    }
}

impl From<GlyphNames> for KernClass {
    fn from(glyphs: GlyphNames) -> Self {
        Self { glyphs, ..Self::default() }
    }
}
