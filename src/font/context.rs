//! Contextual subtables.

use serde::{Deserialize, Serialize};

use super::record::{choice, is_default, record};
use super::{GlyphNames, Group, LookupKind, Name};
use crate::report::Place;

record! {
    /// A contextual, chaining or reverse chaining subtable.
    pub struct Context {
        /// The subtable.
        pub subtable: Name,
        /// The kind of its lookup.
        pub kind: LookupKind,
        /// The form that the pattern of every rule has.
        pub format: ContextFormat,
        /// The rules, in the order tried. With coverages, FontForge uses only the first.
        pub rules: Vec<ContextRule>,
    optional:
        /// The classes of each part, from class 0. That one lists glyphs only for the input: those that may start a
        /// match. Elsewhere it stands for all glyphs in no other class.
        pub classes: Sequence<Vec<Group>>,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// A rule of a [`Context`].
    pub struct ContextRule {
        /// What it matches.
        pub pattern: Pattern,
    optional:
        /// The lookups that it calls, in order.
        pub calls: Vec<LookupCall>,
        /// In a reverse chain, what replaces each glyph of the input coverage.
        pub replacements: GlyphNames,
        /// Where it was read.
        #[serde(skip)]
        pub place: Place,
    }

    /// A call of a lookup at one glyph of a match.
    pub struct LookupCall {
        /// The position in the input, counted from 0.
        pub position: u16,
        /// The lookup.
        pub lookup: Name,
    }
}

/// The three parts of a match.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sequence<T: Default + PartialEq> {
    /// What comes before the input, nearest glyph first.
    #[serde(skip_serializing_if = "is_default")]
    pub backtrack: T,
    /// What the lookups act on.
    pub input: T,
    /// What comes after the input.
    #[serde(skip_serializing_if = "is_default")]
    pub lookahead: T,
}

/// What a rule matches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pattern {
    /// One glyph at each position.
    Glyphs(Sequence<GlyphNames>),
    /// The number of a class at each position.
    Classes(Sequence<Vec<u16>>),
    /// A set of glyphs at each position.
    Coverages(Sequence<Vec<GlyphNames>>),
}

choice! {
    /// The form of the patterns of a [`Context`].
    pub enum ContextFormat {
        /// [`Pattern::Glyphs`].
        Glyphs,
        /// [`Pattern::Classes`].
        Classes,
        /// [`Pattern::Coverages`], as every reverse chain has.
        #[default]
        Coverages,
    }
}

impl<T: Default + PartialEq> Sequence<T> {
    /// The input, the backtrack and the lookahead, which is their order in an SFD.
    pub fn parts(&self) -> [&T; 3] {
        [&self.input, &self.backtrack, &self.lookahead]
    }

    /// Like [`parts`](Self::parts), for editing.
    pub fn parts_mut(&mut self) -> [&mut T; 3] {
        [&mut self.input, &mut self.backtrack, &mut self.lookahead]
    }
}

impl Default for Pattern {
    fn default() -> Self {
        Self::Coverages(Sequence::default())
    }
}

impl Pattern {
    /// Its form.
    pub fn format(&self) -> ContextFormat {
        match self {
            Self::Glyphs(_) => ContextFormat::Glyphs,
            Self::Classes(_) => ContextFormat::Classes,
            Self::Coverages(_) => ContextFormat::Coverages,
        }
    }
}

impl ContextRule {
    /// Makes a rule.
    pub fn new(pattern: Pattern, calls: Vec<LookupCall>) -> Self {
        Self { pattern, calls, ..Self::default() }
    }
}

impl LookupCall {
    /// Makes a call.
    pub fn new(position: u16, lookup: impl Into<Name>) -> Self {
        Self { position, lookup: lookup.into() }
    }
}
