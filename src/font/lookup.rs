//! Lookups. They name their subtables; the rules are with the glyphs, kern classes, contexts and anchor classes.

use serde::{Deserialize, Serialize};

use super::record::{choice, record};
use super::{Name, Tag};
use crate::report::Place;

record! {
    /// A lookup.
    pub struct Lookup {
        /// The name, by which contexts call it.
        pub name: Name,
        /// What it does.
        pub kind: LookupKind,
        /// Its subtables, in the order tried.
        pub subtables: Vec<Subtable>,
    optional:
        /// Which glyphs it passes over.
        pub flags: LookupFlags,
        /// The features that turn it on; none if only contexts call it.
        pub features: Vec<Feature>,
        /// Its ligatures are listed in an AFM file.
        pub store_in_afm: bool,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// Which glyphs a lookup passes over, and its direction.
    #[derive(Copy, Eq, Hash)]
    pub struct LookupFlags {
    optional:
        /// Cursive attachment leaves the last glyph on the baseline.
        pub right_to_left: bool,
        /// It passes over bases.
        pub ignore_bases: bool,
        /// It passes over ligatures.
        pub ignore_ligatures: bool,
        /// It passes over marks.
        pub ignore_marks: bool,
        /// It sees only the marks of this attachment class, counted from 1; 0 for all.
        pub mark_class: u8,
        /// It sees only the marks of the set with this index.
        pub mark_set: Option<u16>,
        /// Bits of the stored number that mean nothing.
        pub unused_bits: u32,
    }

    /// A subtable of a lookup.
    pub struct Subtable {
        /// The name, by which rules belong to it. It is unique in the font.
        pub name: Name,
    optional:
        /// The suffix that FontForge suggests for the results of a single substitution.
        pub suffix: Option<String>,
        /// Its kerning is vertical.
        pub vertical: bool,
        /// The settings of automatic kerning.
        pub auto_kern: Option<AutoKern>,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// The settings of FontForge's automatic kerning.
    #[derive(Copy)]
    pub struct AutoKern {
        /// The distance to aim at.
        pub separation: i16,
        /// The smallest value worth a pair.
        pub minimum: i16,
    optional:
        /// The distance is measured where the glyphs are closest.
        pub touching: bool,
        /// Glyphs are never moved apart.
        pub only_closer: bool,
        /// New entries are not kerned automatically.
        pub disabled: bool,
    }

    /// A feature, and where it turns a lookup on.
    pub struct Feature {
        /// The feature.
        pub tag: FeatureTag,
        /// The scripts, with their languages.
        pub scripts: Vec<Script>,
    }

    /// A script and some of its languages.
    #[derive(Eq, Hash)]
    pub struct Script {
        /// The script.
        pub tag: Tag,
        /// The languages; `dflt` is the default one.
        pub languages: Vec<Tag>,
    }

    /// A kind of attachment, such as "top".
    pub struct AnchorClass {
        /// The name, by which anchors belong to it.
        pub name: Name,
    optional:
        /// The subtable that attaches by it.
        pub subtable: Option<Name>,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }
}

/// The name of a feature: a tag, or `[type, setting]` in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a tag of up to four characters, or [type, setting]")]
pub enum FeatureTag {
    /// An OpenType feature.
    OpenType(Tag),
    /// An Apple feature type and setting.
    Apple(u16, u16),
}

impl FeatureTag {
    /// `' RQD'`, FontForge's name for the feature that is always on.
    pub const REQUIRED: Self = Self::OpenType(Tag::new(b" RQD"));
}

impl Default for FeatureTag {
    fn default() -> Self {
        Self::OpenType(Tag::default())
    }
}

impl From<Tag> for FeatureTag {
    fn from(tag: Tag) -> Self {
        Self::OpenType(tag)
    }
}

choice! {
    /// What a lookup does.
    pub enum LookupKind {
        /// Replaces a glyph with another.
        #[default]
        SingleSubstitution,
        /// Replaces a glyph with several.
        MultipleSubstitution,
        /// Offers a choice of replacements.
        AlternateSubstitution,
        /// Replaces several glyphs with one.
        LigatureSubstitution,
        /// Calls substitutions on a sequence.
        ContextSubstitution,
        /// Calls substitutions on a sequence between others.
        ChainSubstitution,
        /// Replaces glyphs in context, from the end of the text.
        ReverseSubstitution,
        /// Moves a glyph.
        SinglePosition,
        /// Moves a pair of glyphs.
        PairPosition,
        /// Joins exits to entries.
        Cursive,
        /// Attaches marks to bases.
        MarkToBase,
        /// Attaches marks to the components of ligatures.
        MarkToLigature,
        /// Attaches marks to marks.
        MarkToMark,
        /// Calls positionings on a sequence.
        ContextPosition,
        /// Calls positionings on a sequence between others.
        ChainPosition,
        /// Apple's state machine that reorders glyphs.
        AppleRearrangement,
        /// Apple's state machine that replaces glyphs.
        AppleContext,
        /// Apple's state machine that inserts glyphs.
        AppleInsertion,
        /// Apple's state machine that kerns.
        AppleKerning,
    }
}

impl LookupKind {
    /// Whether it moves glyphs, as GPOS does, and does not replace them.
    pub fn is_positioning(self) -> bool {
        use LookupKind::*;
        matches!(self, SinglePosition | PairPosition | Cursive | MarkToBase | MarkToLigature | MarkToMark)
            || matches!(self, ContextPosition | ChainPosition | AppleKerning)
    }
}

impl Lookup {
    /// A lookup with no subtables and no features.
    pub fn new(name: impl Into<Name>, kind: LookupKind) -> Self {
        Self { name: name.into(), kind, ..Self::default() }
    }
}

impl LookupFlags {
    /// Reads OpenType's `lookupFlag`, with the mark set in the high half.
    pub fn from_bits(bits: u32) -> Self {
        let flags = Self {
            right_to_left: bits & 0x01 != 0,
            ignore_bases: bits & 0x02 != 0,
            ignore_ligatures: bits & 0x04 != 0,
            ignore_marks: bits & 0x08 != 0,
            mark_class: (bits >> 8) as u8,
            mark_set: (bits & 0x10 != 0).then_some((bits >> 16) as u16),
            unused_bits: 0,
        };
        Self { unused_bits: bits & !flags.bits(), ..flags }
    }

    /// OpenType's `lookupFlag`, with the mark set in the high half.
    pub fn bits(self) -> u32 {
        u32::from(self.right_to_left)
            | u32::from(self.ignore_bases) << 1
            | u32::from(self.ignore_ligatures) << 2
            | u32::from(self.ignore_marks) << 3
            | u32::from(self.mark_class) << 8
            | self.mark_set.map_or(self.unused_bits & 0xffff_0000, |set| u32::from(set) << 16 | 0x10)
            | self.unused_bits & 0xe0
    }
}

impl Subtable {
    /// Makes a subtable.
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl Feature {
    /// Makes a feature.
    pub fn new(tag: impl Into<FeatureTag>, scripts: Vec<Script>) -> Self {
        Self { tag: tag.into(), scripts }
    }
}

impl Script {
    /// Makes a script.
    pub fn new(tag: Tag, languages: Vec<Tag>) -> Self {
        Self { tag, languages }
    }
}

impl AnchorClass {
    /// Makes a class.
    pub fn new(name: impl Into<Name>, subtable: Option<Name>) -> Self {
        Self { name: name.into(), subtable, ..Self::default() }
    }
}
