//! The `aalt` feature, which gathers the alternates of other features.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::lookups::{Content, DraftId};
use super::substitute::{Mappings, Shape};
use super::{Lowered, Lowering};
use crate::fea::words::AALT;
use crate::font::Tag;
use crate::layout::GlyphId;
use crate::report::{Diagnostic, Place};

#[derive(Default)]
pub(super) struct Aalt {
    /// The features that it names.
    pub sources: Vec<(Tag, Place)>,
    pub extension: bool,
    pub place: Place,
    alternates: BTreeMap<GlyphId, IndexSet<GlyphId, FxBuildHasher>>,
}

impl Aalt {
    pub fn add(&mut self, glyph: GlyphId, alternates: &[GlyphId]) {
        self.alternates.entry(glyph).or_default().extend(alternates);
    }
}

impl Lowering<'_> {
    /// Appends the lookups of `aalt` to the drafts, and gives the id of the first. They are to be applied first.
    pub(super) fn build_aalt(&mut self) -> Lowered<DraftId> {
        let first = self.lookups.drafts.len();
        // A feature that only names lookups keeps them as they are.
        if self.aalt.sources.is_empty() && self.aalt.alternates.is_empty() {
            return Ok(first);
        }
        self.gather_alternates();
        self.features.remove(AALT);
        self.features.open(AALT, &mut self.symbols.budget)?;
        self.lookups.extension = self.aalt.extension;
        for (shape, counts) in [(Shape::Single, 1..=1), (Shape::Alternate, 2..=usize::MAX)] {
            let mut mappings = Mappings::new(shape);
            for (&glyph, alternates) in self.aalt.alternates.iter().filter(|(_, all)| counts.contains(&all.len())) {
                mappings.insert(([glyph].into(), alternates.iter().copied().collect()), &self.aalt.place);
            }
            if !mappings.is_empty() {
                let id = self.lookups.push(Content::Mappings(mappings), &self.aalt.place);
                self.features.link(id, &mut self.symbols.budget)?;
            }
        }
        self.features.close();
        Ok(first)
    }

    fn gather_alternates(&mut self) {
        let (mut pending, mut named) = (Vec::new(), FxHashSet::default());
        let sources = std::mem::take(&mut self.aalt.sources).into_iter().chain([(AALT, Place::default())]);
        for (tag, place) in sources.filter(|(tag, _)| named.insert(*tag)) {
            if self.features.lookups_of(tag).map(|lookups| pending.extend(lookups)).is_none() {
                self.symbols.place = place;
                let message = format!("`aalt` names the feature `{tag}`, which the file does not define");
                self.warn(Diagnostic::warning("fea::unknown_feature", message).help("remove this line"));
            }
        }
        pending.reverse();
        let mut seen = vec![false; self.lookups.drafts.len()];
        while let Some(id) = pending.pop() {
            match &self.lookups.drafts[id].content {
                _ if std::mem::replace(&mut seen[id], true) => {}
                Content::Mappings(mappings) => mappings.alternates().for_each(|(glyph, all)| self.aalt.add(glyph, all)),
                Content::Contexts(_, contexts) => {
                    pending.extend(contexts.rules.iter().flat_map(|rule| &rule.calls).rev().map(|call| call.lookup.0));
                }
                _ => {}
            }
        }
    }
}
