//! Layout tables as a binary font stores them.
//!
//! A [`Layout`](super::Layout) keeps only what shapes. The fontloader table also shows subtable formats, class numbers,
//! rules that cannot match and features that nothing uses.

use std::collections::BTreeMap;

use super::{ClassPairs, FeatureParams, Gdef, GlyphPairs, GlyphSet, LookupCall, LookupFlags, Rules};
use crate::font::{ContextFormat, Feature, LookupKind, Tag};

#[derive(Debug, Default)]
pub(crate) struct StoredLayout {
    pub gdef: Gdef,
    pub gsub: Vec<StoredLookup>,
    pub gpos: Vec<StoredLookup>,
    /// The subtables of the legacy `kern` table: whether each is vertical, and its pairs or classes.
    pub kern: Vec<(bool, Rules)>,
    pub feature_params: BTreeMap<Tag, FeatureParams>,
}

#[derive(Debug)]
pub(crate) struct StoredLookup {
    pub kind: LookupKind,
    pub flags: LookupFlags,
    /// In the order in which the script list first leads to them.
    pub features: Vec<Feature>,
    pub subtables: Vec<StoredRules>,
}

#[derive(Debug)]
pub(crate) enum StoredRules {
    /// Rules of a type whose resolved form loses nothing.
    Plain(Rules),
    /// With the two value formats.
    GlyphPairs([u16; 2], GlyphPairs),
    /// With the two value formats. Every class is at its own number, empty or not.
    ClassPairs([u16; 2], ClassPairs),
    Context(StoredContext),
}

/// The arrays of three hold the backtrack, the input and the lookahead.
#[derive(Debug, Default)]
pub(crate) struct StoredContext {
    pub format: ContextFormat,
    /// The classes from number 1 on.
    pub classes: [Vec<GlyphSet>; 3],
    pub rules: Vec<(StoredPattern, Vec<LookupCall>)>,
}

#[derive(Debug)]
pub(crate) enum StoredPattern {
    /// Glyph ids, which the font may lack, or class numbers.
    Numbers([Vec<u16>; 3]),
    Coverages([Vec<GlyphSet>; 3]),
}
