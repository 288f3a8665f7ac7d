//! Forms that VOLT forbids or is not known to accept, but that have a plain meaning.

use std::collections::BTreeMap;

use crate::font::Name;
use crate::report::{Diagnostic, Place, Warnings, listing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Doubt {
    NoInput,
    SeveralGroups,
    MixedRows,
    MixedLengths,
    MixedFlags,
    MixedParts,
    RepeatedGlyph,
    MarkWithoutAnchor,
    BaseWithoutAnchor,
    OverlappingMarks,
    RepeatedFeature,
}

impl Doubt {
    /// The cause with what is made of it, and the advice.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::NoInput => ("a substitution has nothing before WITH; it is left out", "complete or remove the row"),
            Self::SeveralGroups => (
                "a substitution has several groups before WITH; their glyphs are taken in step",
                "write one row for each sequence",
            ),
            Self::MixedRows => (
                "one-to-one rows stand among other kinds of substitution; all are compiled as the other kind",
                "move them to a lookup of their own",
            ),
            Self::MixedLengths => (
                "ligatures of different lengths share a context; RIGHT starts after the shortest",
                "give each length a part of its own",
            ),
            Self::MixedFlags => {
                ("the parts of a lookup differ in their flags; those of the first apply", "make the headers alike")
            }
            Self::MixedParts => (
                "a part of single substitutions stands among parts of another kind; it is compiled as that kind",
                "move it to a lookup of its own",
            ),
            Self::RepeatedGlyph => {
                ("a glyph is in two rows or two columns; the first counts", "list each glyph of the lookup once")
            }
            Self::MarkWithoutAnchor => {
                ("a mark lacks its anchor; it attaches by its origin", "define the anchor, or take the mark out")
            }
            Self::BaseWithoutAnchor => {
                ("a base lacks an anchor; nothing attaches there", "define the anchor, or take the base out")
            }
            Self::OverlappingMarks => (
                "the group of PROCESS_MARKS cannot be a mark attachment class; it is compiled as a mark glyph set",
                "classes must not overlap, and there are at most 255: write PROCESS_MARKS MARK_GLYPH_SET",
            ),
            Self::RepeatedFeature => {
                ("a language lists a feature twice; shapers use the first", "put all its lookups under one DEF_FEATURE")
            }
        }
    }
}

/// For each kind of doubt, where it first arose and what it concerns.
#[derive(Default)]
pub(super) struct Doubts(BTreeMap<Doubt, (Place, Vec<Name>)>);

impl Doubts {
    pub fn add(&mut self, doubt: Doubt, subject: &str, place: &Place) {
        let (_, subjects) = self.0.entry(doubt).or_insert_with(|| (place.clone(), Vec::new()));
        if subjects.last().is_none_or(|last| last != subject) {
            subjects.push(subject.into());
        }
    }

    pub fn report(self, warnings: &mut Warnings) {
        warnings.extend(self.0.into_iter().map(|(doubt, (place, subjects))| {
            let (cause, help) = doubt.wording();
            Diagnostic::warning("volt::doubtful", cause).at(&place).note(format!("in {}", listing(subjects))).help(help)
        }));
    }
}
