//! What an SFD cannot hold, gathered into one warning for each kind.

use std::collections::BTreeMap;
use std::fmt::Display;

use indexmap::IndexSet;

use crate::report::{Diagnostic, Place, Warnings, listing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    Unnameable,
    TooLarge,
    MarkOnMarkAsBase,
    RequiredOrder,
    OtherShaper,
    HiddenDefault,
    PairDevices,
    RequiredTag,
    Carets,
    AttachPoints,
    VariantCharacters,
    MacNames,
}

impl Loss {
    /// The code, the cause up to the list of things concerned, and the advice.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        const INEXACT: &str = "sfd::inexact";
        const NOT_HELD: &str = "sfd::not_held";
        const KEEP_SOURCE: &str = "keep the source of these rules if you need this";
        match self {
            Self::Unnameable => (
                INEXACT,
                "the rules of an SFD find glyphs by name, and cannot find these",
                "give each a name of its own, without blanks or brackets",
            ),
            Self::TooLarge => (
                INEXACT,
                "spelled out for an SFD, these lookups pass the limit on expansion, and are cut short",
                "use smaller classes, or write a binary font directly",
            ),
            Self::MarkOnMarkAsBase => (
                INEXACT,
                "FontForge cannot attach glyphs to each other that are both mark and base of one anchor, as in",
                "class those glyphs as marks, and use a mark-to-mark lookup",
            ),
            Self::RequiredOrder => (
                INEXACT,
                "a required feature has no tag in an SFD, so shapers run it before the lookups that precede it",
                "make it an ordinary feature, or put its lookups first",
            ),
            Self::OtherShaper => (
                INEXACT,
                "FontForge adds the scripts of GPOS to GSUB, which changes how shapers reorder",
                "use the same script tags for substitution and positioning",
            ),
            Self::HiddenDefault => (
                "sfd::hidden_default",
                "the font's own lookups under `DFLT` no longer apply to scripts that now have lookups of their own",
                "add these scripts to the font's own lookups",
            ),
            Self::PairDevices => (
                NOT_HELD,
                "the SFD has the device tables of these pair lookups, but FontForge drops them when it opens it",
                "build the font with sfdkit, or adjust only the advance of the first glyph",
            ),
            Self::RequiredTag => (NOT_HELD, "an SFD keeps a required feature without its tag", KEEP_SOURCE),
            Self::Carets => {
                (NOT_HELD, "an SFD holds no carets at contour points, nor their device tables, as in", KEEP_SOURCE)
            }
            Self::AttachPoints => (NOT_HELD, "an SFD holds no list of attachment points, as for", KEEP_SOURCE),
            Self::VariantCharacters => (NOT_HELD, "an SFD does not list the characters of a variant", KEEP_SOURCE),
            Self::MacNames => (NOT_HELD, "an SFD has only Windows names of features, and loses others of", KEEP_SOURCE),
        }
    }
}

/// For each kind, the first place and the things concerned.
#[derive(Default)]
pub(super) struct Losses(BTreeMap<Loss, (Place, IndexSet<String>)>);

impl Losses {
    pub fn add(&mut self, loss: Loss, what: impl Display) {
        self.add_at(loss, what, &Place::default());
    }

    pub fn add_at(&mut self, loss: Loss, what: impl Display, place: &Place) {
        self.0.entry(loss).or_insert_with(|| (place.clone(), IndexSet::new())).1.insert(format!("`{what}`"));
    }

    pub fn report(self, warnings: &mut Warnings) {
        warnings.extend(self.0.into_iter().map(|(loss, (place, things))| {
            let (code, cause, help) = loss.wording();
            Diagnostic::warning(code, format!("{cause}: {}", listing(things))).at(&place).help(help)
        }));
    }
}
