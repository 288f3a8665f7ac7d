//! The rules and anchors that a glyph carries.

use serde::{Deserialize, Serialize};

use super::record::{choice, record};
use super::{Device, GlyphNames, LookupKind, Name, Point, ValueRecord};

record! {
    /// A glyph's entry in a subtable.
    pub struct GlyphRule {
        /// The subtable.
        pub subtable: Name,
        /// What happens.
        pub action: Action,
    }

    /// A point where glyphs attach to each other.
    pub struct Anchor {
        /// The anchor class.
        pub class: Name,
        /// The part that the glyph plays.
        pub kind: AnchorKind,
        /// The position.
        pub point: Point,
    optional:
        /// The component of a ligature, counted from 0.
        pub component: u16,
        /// Corrects x at single sizes.
        pub x_device: Option<Box<Device>>,
        /// Corrects y at single sizes.
        pub y_device: Option<Box<Device>>,
        /// The TrueType point that it follows.
        pub contour_point: Option<u16>,
    }

    /// Caret positions inside a ligature.
    pub struct Carets {
        /// The positions. Those at 0 count only with the glyph's `fixed_caret_count`.
        pub positions: Vec<i16>,
    optional:
        /// How many of the glyph's rules an SFD lists before them.
        pub rules_before: usize,
    }
}

/// What a rule does with the glyph that carries it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Action {
    /// Replaces it with this glyph.
    Single(Name),
    /// Replaces it with these glyphs; with none, deletes it.
    Multiple(GlyphNames),
    /// Offers these glyphs in its place.
    Alternate(GlyphNames),
    /// Forms it from these components.
    Ligature(GlyphNames),
    /// Moves it.
    Position(ValueRecord),
    /// Moves it and the glyph after it.
    Pair {
        /// The glyph after it.
        second: Name,
        /// How each of the two moves.
        values: [ValueRecord; 2],
    },
}

impl Default for Action {
    fn default() -> Self {
        Self::Position(ValueRecord::default())
    }
}

impl Action {
    /// The kind of lookup that it belongs in.
    pub fn lookup_kind(&self) -> LookupKind {
        match self {
            Self::Single(_) => LookupKind::SingleSubstitution,
            Self::Multiple(_) => LookupKind::MultipleSubstitution,
            Self::Alternate(_) => LookupKind::AlternateSubstitution,
            Self::Ligature(_) => LookupKind::LigatureSubstitution,
            Self::Position(_) => LookupKind::SinglePosition,
            Self::Pair { .. } => LookupKind::PairPosition,
        }
    }
}

choice! {
    /// The part that a glyph plays at an anchor.
    pub enum AnchorKind {
        /// A base that marks attach to.
        #[default]
        Base,
        /// A mark that attaches to others.
        Mark,
        /// A ligature that marks attach to.
        Ligature,
        /// A mark that other marks attach to.
        BaseMark,
        /// Where the glyph before it joins.
        Entry,
        /// Where the glyph after it joins.
        Exit,
    }
}

impl GlyphRule {
    /// Makes a rule.
    pub fn new(subtable: impl Into<Name>, action: Action) -> Self {
        Self { subtable: subtable.into(), action }
    }
}

impl Anchor {
    /// Makes an anchor.
    pub fn new(class: impl Into<Name>, kind: AnchorKind, point: Point) -> Self {
        Self { class: class.into(), kind, point, ..Self::default() }
    }
}

impl Carets {
    /// Makes carets.
    pub fn new(positions: Vec<i16>) -> Self {
        Self { positions, rules_before: 0 }
    }
}
