//! Glyphs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::record::{choice, record};
use super::{Anchor, Bytes, Carets, Font, GlyphMath, GlyphRule, Hints, Kern, Layer, Name, Opaque, Rare};
use crate::report::Place;

/// A glyph's number within its font, by which references, kerning pairs and bitmaps lead to it.
///
/// Numbers may have gaps, and are not the glyph ids of a generated font.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct GlyphIndex(pub u32);

record! {
    /// A glyph, with the rules that start from it.
    pub struct Glyph {
        /// The name.
        pub name: Name,
        /// The number by which others refer to it.
        pub index: GlyphIndex,
        /// The horizontal advance, as stored. On loading, FontForge replaces it with that of the target of a
        /// reference that has `use_my_metrics`.
        pub width: i32,
    optional:
        /// Its place in the font's encoding.
        pub slot: Option<u32>,
        /// Its character.
        pub code_point: Option<u32>,
        /// Further characters and variation sequences.
        pub alternate_code_points: Vec<AlternateCodePoint>,
        /// The vertical advance; `None` for one em.
        pub vertical_width: Option<i32>,
        /// Its class in GDEF.
        pub class: GlyphClass,
        /// Its switches.
        pub flags: GlyphFlags,
        /// PostScript hints.
        pub hints: Rare<Hints>,
        /// TrueType instructions.
        pub instructions: Bytes,
        /// Where marks and cursive neighbours attach.
        pub anchors: Vec<Anchor>,
        /// What it draws.
        pub foreground: Layer,
        /// The background (0) and the layers from 2 on, where they hold anything.
        pub other_layers: BTreeMap<u16, Layer>,
        /// Kerning with the glyphs that follow it.
        pub kerns: Vec<Kern>,
        /// Kerning with the glyphs below it.
        pub vertical_kerns: Vec<Kern>,
        /// Its substitutions and positionings. A ligature's rule is with the ligature.
        pub rules: Vec<GlyphRule>,
        /// Caret positions inside a ligature.
        pub carets: Option<Carets>,
        /// What few glyphs have.
        pub details: Rare<GlyphDetails>,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// A further way to reach a glyph from text.
    #[derive(Copy)]
    pub struct AlternateCodePoint {
        /// The character.
        pub code_point: u32,
    optional:
        /// The variation selector that must follow it.
        pub selector: Option<u32>,
    }

    /// A glyph's switches.
    #[derive(Copy)]
    pub struct GlyphFlags {
    optional:
        /// The width was set on purpose, so the glyph is output even if it draws nothing.
        pub width_set: bool,
        /// The outline has changed since it was hinted, so FontForge hints it again when it generates.
        pub changed_since_hinted: bool,
        /// The hints were placed by hand.
        pub manual_hints: bool,
        /// The outline has changed since it was instructed.
        pub instructions_out_of_date: bool,
        /// References are flattened and overlaps removed when the font is generated.
        pub remove_overlap: bool,
        /// Carets at 0 are real, not placeholders.
        pub fixed_caret_count: bool,
        /// The glyph was open in a window.
        pub open: bool,
        /// The window shows spiro points.
        pub in_spiro_mode: bool,
    }

    /// What few glyphs have.
    pub struct GlyphDetails {
    optional:
        /// The author's comment.
        pub comment: Option<String>,
        /// The colour of its cell in FontForge, as `0xRRGGBB`.
        pub color: Option<u32>,
        /// Its file name in a UFO.
        pub glif_name: Option<String>,
        /// The characters to build it from.
        pub decomposition: Option<String>,
        /// Its height for TeX.
        pub tex_height: Option<i16>,
        /// Its depth for TeX.
        pub tex_depth: Option<i16>,
        /// Its entries in the MATH table.
        pub math: GlyphMath,
        /// The blank around it when it tiles a pattern.
        pub tile_margin: Option<f64>,
        /// Its box when it tiles a pattern: left, bottom, right, top.
        pub tile_bounds: Option<[f64; 4]>,
        /// Its number of layers, where that is not the font's.
        pub layer_count: Option<u16>,
        /// FontForge's undo steps, as the lines of their block.
        pub undo_history: Option<String>,
        /// Statements that are not understood.
        pub unknown: Vec<Opaque>,
    }
}

choice! {
    /// A glyph's class in GDEF.
    pub enum GlyphClass {
        /// Decided by its anchors and ligature rules.
        #[default]
        Automatic,
        /// No class.
        None,
        /// A base.
        Base,
        /// A ligature.
        Ligature,
        /// A combining mark.
        Mark,
        /// A part of other glyphs.
        Component,
    }
}

impl Glyph {
    /// An empty glyph of no width and no character, which is output even so.
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), flags: GlyphFlags { width_set: true, ..GlyphFlags::default() }, ..Self::default() }
    }

    /// The layers with their numbers, ascending.
    pub fn layers(&self) -> impl Iterator<Item = (u16, &Layer)> {
        let background = self.other_layers.get_key_value(&Layer::BACKGROUND);
        let rest = self.other_layers.iter().filter(|(number, _)| **number > Layer::FOREGROUND);
        let all = background.into_iter().chain([(&Layer::FOREGROUND, &self.foreground)]).chain(rest);
        all.map(|(number, layer)| (*number, layer))
    }

    /// The layers with their numbers, the foreground first, for editing.
    pub fn layers_mut(&mut self) -> impl Iterator<Item = (u16, &mut Layer)> {
        let others = self.other_layers.iter_mut().map(|(number, layer)| (*number, layer));
        [(Layer::FOREGROUND, &mut self.foreground)].into_iter().chain(others)
    }

    /// The number of layers that it has in this font, unless `details.layer_count` says otherwise.
    pub(crate) fn natural_layer_count(&self, font: &Font) -> usize {
        let used = self.other_layers.last_key_value().map_or(0, |(&last, _)| usize::from(last) + 1);
        used.max(font.layers.len()).max(2)
    }

    /// The layer of this number, if the glyph has it.
    pub fn layer(&self, number: u16) -> Option<&Layer> {
        if number == Layer::FOREGROUND { Some(&self.foreground) } else { self.other_layers.get(&number) }
    }

    /// The layer of this number, made empty if it is new.
    pub fn layer_mut(&mut self, number: u16) -> &mut Layer {
        if number == Layer::FOREGROUND { &mut self.foreground } else { self.other_layers.entry(number).or_default() }
    }
}
