//! Glyph definitions: classes, mark filters and carets.

use std::collections::BTreeMap;

use super::{GlyphId, Group, LookupFlags};
use crate::font::Device;

/// The GDEF table.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Gdef {
    /// Empty if the font has no glyph classes, in which case shapers derive them from Unicode.
    pub classes: BTreeMap<GlyphId, GlyphClass>,
    /// Mark attachment classes, which are disjoint. Class `n` is at index `n - 1`.
    pub mark_classes: Vec<Group>,
    /// Mark filtering sets.
    pub mark_sets: Vec<Group>,
    pub carets: BTreeMap<GlyphId, Vec<Caret>>,
    /// Contour points used for attachment.
    pub attach_points: BTreeMap<GlyphId, Vec<u16>>,
}

impl Gdef {
    pub fn class(&self, glyph: GlyphId) -> Option<GlyphClass> {
        self.classes.get(&glyph).copied()
    }

    /// For a font that lists its classes. Even an empty list keeps shapers from deriving any, so one entry must stay:
    /// a component, which no flag skips.
    pub fn declare_classes(&mut self) {
        if self.classes.is_empty() {
            self.classes.insert(GlyphId(0), GlyphClass::Component);
        }
    }

    /// Whether a lookup with these flags passes over the glyph.
    pub fn skips(&self, flags: LookupFlags, glyph: GlyphId) -> bool {
        self.skips_classed(flags, glyph, self.class(glyph))
    }

    /// Like [`skips`](Self::skips), where the glyph's class is at hand.
    pub(super) fn skips_classed(&self, flags: LookupFlags, glyph: GlyphId, class: Option<GlyphClass>) -> bool {
        match class {
            Some(GlyphClass::Base) => flags.ignore_bases,
            Some(GlyphClass::Ligature) => flags.ignore_ligatures,
            Some(GlyphClass::Mark) => {
                flags.ignore_marks || self.mark_filter(flags).is_some_and(|kept| !kept.glyphs.contains(glyph))
            }
            Some(GlyphClass::Component) | None => false,
        }
    }

    /// The marks that a lookup sees, if it names any. A set wins over a class.
    pub fn mark_filter(&self, flags: LookupFlags) -> Option<&Group> {
        match flags.mark_set {
            Some(set) => self.mark_sets.get(usize::from(set)),
            None => self.mark_classes.get(usize::from(flags.mark_class).checked_sub(1)?),
        }
    }
}

/// A glyph's class, with the number that GDEF gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum GlyphClass {
    Base = 1,
    Ligature = 2,
    Mark = 3,
    Component = 4,
}

/// A caret position inside a ligature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Caret {
    Coordinate(i16, Option<Device>),
    ContourPoint(u16),
}
