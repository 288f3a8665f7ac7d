//! Glyph names, and those that the font lacks.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::fea::words;
use crate::font::Name;
use crate::layout::{GlyphId, GlyphList};
use crate::report::{Diagnostic, Place, closest, plural};

/// The glyphs that a feature file may name.
#[derive(Debug)]
pub(crate) enum Repertoire {
    /// Those of a font. If it is CID-keyed, `cids` has each glyph's CID.
    Font { glyphs: GlyphList, cids: Vec<(u16, GlyphId)> },
    /// Any, numbered as they come up: for reading a file with no font at hand.
    Any,
}

impl From<GlyphList> for Repertoire {
    fn from(glyphs: GlyphList) -> Self {
        Self::Font { glyphs, cids: Vec::new() }
    }
}

impl Repertoire {
    pub(super) fn into_list(self, unlisted: Vec<Name>) -> GlyphList {
        match self {
            Self::Font { glyphs, .. } => glyphs,
            Self::Any => GlyphList::from_names(unlisted),
        }
    }
}

/// Missing glyphs past this many share one message, which makes no suggestions.
const REPORTED_SINGLY: usize = 50;

pub(super) struct GlyphNames<'a> {
    font: Option<&'a GlyphList>,
    listed: FxHashMap<&'a str, GlyphId>,
    aliases: FxHashMap<Name, GlyphId>,
    /// These are numbered after the font's own, so that their rules can still be checked.
    unlisted: IndexSet<Name, FxBuildHasher>,
    first_unreported: Place,
    /// One for each newly missed glyph.
    pub faults: Vec<Diagnostic>,
}

impl<'a> GlyphNames<'a> {
    pub fn new(repertoire: &'a Repertoire) -> Self {
        let (mut font, mut listed, mut aliases) = Default::default();
        if let Repertoire::Font { glyphs, cids } = repertoire {
            (font, listed) = (Some(glyphs), glyphs.by_name());
            let by_cid = cids.iter().map(|&(cid, id)| (words::cid_name(cid).into(), id));
            aliases = by_cid.chain(words::repeated_names(glyphs, &listed)).collect();
        }
        Self {
            font,
            listed,
            aliases,
            unlisted: IndexSet::default(),
            first_unreported: Place::default(),
            faults: vec![],
        }
    }

    pub fn has_font(&self) -> bool {
        self.font.is_some()
    }

    /// The font's glyph of this name.
    pub fn find(&self, name: &str) -> Option<GlyphId> {
        self.listed.get(name).or_else(|| self.aliases.get(name)).copied()
    }

    /// A number for a name that the font lacks; `None` if none is left.
    pub fn add_unlisted(&mut self, name: &str, place: Place) -> Option<GlyphId> {
        let index = self.unlisted.get_index_of(name).unwrap_or(self.unlisted.len());
        if index == self.unlisted.len() && index < usize::from(u16::MAX) {
            self.unlisted.insert(name.into());
            if self.has_font() && index < REPORTED_SINGLY {
                self.faults.push(self.missing(name).at(&place));
            } else if index == REPORTED_SINGLY {
                self.first_unreported = place;
            }
        }
        u16::try_from(self.listed_count() + index).ok().filter(|&id| id < u16::MAX).map(GlyphId)
    }

    fn listed_count(&self) -> usize {
        self.font.map_or(0, GlyphList::len)
    }

    fn missing(&self, name: &str) -> Diagnostic {
        let names = self.font.iter().flat_map(|font| &font.entries).map(|entry| entry.name.as_str());
        let help = if words::is_opener(name) {
            "if a new statement starts here, end the one before it with `;`".into()
        } else if let Some(near) = closest(name, names) {
            format!("did you mean `{near}`?")
        } else {
            "add the glyph to the font, or take it out of the rules".into()
        };
        Diagnostic::error("fea::unknown_glyph", format!("the font has no glyph `{name}`")).help(help)
    }

    /// Names each missing glyph that has no message of its own.
    pub fn remaining_faults(&self) -> Option<Diagnostic> {
        let names: Vec<_> = self.unlisted.iter().skip(REPORTED_SINGLY).map(Name::as_str).collect();
        (self.has_font() && !names.is_empty()).then(|| {
            let message = format!("the font also lacks {}: {}", plural(names.len(), "glyph"), names.join(", "));
            let fault = Diagnostic::error("fea::unknown_glyph", message).at(&self.first_unreported);
            fault.help("check that the feature file is meant for this font")
        })
    }

    pub fn name(&self, id: GlyphId) -> &str {
        match id.index().checked_sub(self.listed_count()) {
            Some(index) => self.unlisted.get_index(index).map_or("", Name::as_str),
            None => self.font.map_or("", |font| font.name(id)),
        }
    }

    pub fn into_unlisted(self) -> Vec<Name> {
        self.unlisted.into_iter().collect()
    }
}
