//! Lookups and their rules.

use std::collections::BTreeMap;

use super::{GlyphId, GlyphSet, LookupId};
use crate::font::{Device, Name, ValueRecord};
use crate::report::Place;

/// Subtables of one type, tried in order at each glyph until one matches.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lookup {
    /// As in the source, so not always legal or unique in a target; empty if it had none.
    pub name: Name,
    pub flags: LookupFlags,
    /// All hold the same variant of [`Rules`], except that glyph pairs and class pairs mix.
    pub subtables: Vec<Subtable>,
    /// The source asks for an extension lookup. Writers also promote lookups as they need to.
    pub extension: bool,
    pub place: Place,
}

impl Lookup {
    pub fn new(name: impl Into<Name>, flags: LookupFlags, rules: impl IntoIterator<Item = Rules>) -> Self {
        Self { name: name.into(), flags, subtables: rules.into_iter().map(Subtable::from).collect(), ..Self::default() }
    }

    /// Whether it can look at more than the glyph that it is applied to.
    pub fn reads_on(&self) -> bool {
        use Rules::*;
        !self.subtables.iter().all(|s| matches!(s.rules, Single(_) | Multiple(_) | Alternate(_) | SinglePos(_)))
    }

    /// The contextual rules of all subtables, in the order tried.
    pub fn context_rules(&self) -> impl Iterator<Item = &ContextRule> {
        self.subtables.iter().flat_map(|subtable| match &subtable.rules {
            Rules::Context(rules) => &rules[..],
            _ => &[],
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LookupFlags {
    pub right_to_left: bool,
    pub ignore_bases: bool,
    pub ignore_ligatures: bool,
    pub ignore_marks: bool,
    /// A mark attachment class of `Gdef`, counted from 1; 0 for none.
    pub mark_class: u8,
    /// An index into the mark sets of `Gdef`.
    pub mark_set: Option<u16>,
}

impl LookupFlags {
    /// Reads OpenType's `lookupFlag`; `mark_set` counts only if the flag says so.
    pub fn from_bits(bits: u16, mark_set: u16) -> Self {
        Self {
            right_to_left: bits & 0x01 != 0,
            ignore_bases: bits & 0x02 != 0,
            ignore_ligatures: bits & 0x04 != 0,
            ignore_marks: bits & 0x08 != 0,
            mark_class: (bits >> 8) as u8,
            mark_set: (bits & 0x10 != 0).then_some(mark_set),
        }
    }

    /// OpenType's `lookupFlag`.
    pub fn bits(self) -> u16 {
        u16::from(self.right_to_left)
            | u16::from(self.ignore_bases) << 1
            | u16::from(self.ignore_ligatures) << 2
            | u16::from(self.ignore_marks) << 3
            | u16::from(self.mark_set.is_some()) << 4
            | u16::from(self.mark_class) << 8
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subtable {
    /// Empty if the source gave none.
    pub name: Name,
    pub rules: Rules,
    pub place: Place,
}

impl From<Rules> for Subtable {
    fn from(rules: Rules) -> Self {
        Self { name: Name::default(), rules, place: Place::default() }
    }
}

/// The content of one subtable, whatever its size and binary format.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rules {
    Single(BTreeMap<GlyphId, GlyphId>),
    /// An empty sequence deletes the glyph.
    Multiple(BTreeMap<GlyphId, Vec<GlyphId>>),
    Alternate(BTreeMap<GlyphId, Vec<GlyphId>>),
    /// Ligatures with the same first glyph are tried in this order.
    Ligature(Vec<Ligature>),
    ReverseChain(ReverseChain),
    /// Contextual or chained, in either table. The first rule that matches applies.
    Context(Vec<ContextRule>),
    SinglePos(BTreeMap<GlyphId, ValueRecord>),
    GlyphPairs(GlyphPairs),
    ClassPairs(ClassPairs),
    Cursive(Cursive),
    MarkToBase(MarkAttachment),
    MarkToLigature(MarkAttachment),
    MarkToMark(MarkAttachment),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ligature {
    /// At least one; the first glyph is included.
    pub components: Vec<GlyphId>,
    pub glyph: GlyphId,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ReverseChain {
    /// Nearest glyph first.
    pub backtrack: Vec<GlyphSet>,
    pub lookahead: Vec<GlyphSet>,
    pub substitutions: BTreeMap<GlyphId, GlyphId>,
}

/// A rule by glyph, class or coverage: each position is a set, and class 0 is spelled out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ContextRule {
    /// Nearest glyph first, as OpenType stores it.
    pub backtrack: Vec<GlyphSet>,
    /// At least one position.
    pub input: Vec<GlyphSet>,
    pub lookahead: Vec<GlyphSet>,
    /// In the order of application. With none, the rule only stops later rules.
    pub calls: Vec<LookupCall>,
    pub place: Place,
}

/// A sequence lookup record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LookupCall {
    /// Counts the input as earlier calls of the rule left it.
    pub position: u16,
    pub lookup: LookupId,
}

/// The adjustments of the first and the second glyph of a pair.
pub(crate) type PairValue = [ValueRecord; 2];

/// Pair positioning, format 1. A listed pair ends the search even if its value is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct GlyphPairs {
    pub pairs: BTreeMap<(GlyphId, GlyphId), PairValue>,
    /// `valueFormat2` is not 0, so no second glyph starts the next pair. Set whenever a second value is not zero.
    pub consumes_second: bool,
}

/// Pair positioning, format 2. A glyph of any first class ends the search, whatever follows it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ClassPairs {
    /// Disjoint; together they are the coverage. No index is special.
    pub first: Vec<GlyphSet>,
    /// Disjoint. Index 0 is class 0: its set is empty, and it stands for every glyph in no other.
    pub second: Vec<GlyphSet>,
    /// The cells that are not zero, by (first, second) index.
    pub cells: BTreeMap<(u16, u16), PairValue>,
    /// As in [`GlyphPairs`].
    pub consumes_second: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Anchor {
    pub x: i16,
    pub y: i16,
    /// Ignored if there is a device table.
    pub contour_point: Option<u16>,
    pub x_device: Option<Box<Device>>,
    pub y_device: Option<Box<Device>>,
}

impl Anchor {
    pub fn new(x: i16, y: i16) -> Self {
        Self { x, y, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cursive {
    /// The name of the anchor class; empty if the source gave none.
    pub class: Name,
    pub glyphs: BTreeMap<GlyphId, EntryExit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct EntryExit {
    pub entry: Option<Anchor>,
    pub exit: Option<Anchor>,
}

/// Mark-to-base, mark-to-ligature or mark-to-mark attachment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct MarkAttachment {
    /// The name of each anchor class; empty where the source gave none.
    pub classes: Vec<Name>,
    /// Each mark's index into `classes`, and its anchor.
    pub marks: BTreeMap<GlyphId, (u16, Anchor)>,
    /// Anchors by component, then by class. Only ligatures have other than one component.
    pub bases: BTreeMap<GlyphId, Vec<Vec<Option<Anchor>>>>,
}
