//! The order in which ligatures are tried.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Missing, Resolver};
use crate::font::{Action, Name};
use crate::layout::{GlyphId, Ligature, Rules};

/// With more ligatures than this on one first glyph, the later of two equal ones simply wins.
const MAX_EXCHANGED: usize = 4096;

/// The valid ligatures of each subtable: by first glyph, longest first, without repeats.
pub(super) struct Ligatures<'a>(FxHashMap<&'a Name, Vec<Ligature>>);

impl<'a> Ligatures<'a> {
    pub fn new(resolver: &Resolver<'a>) -> Self {
        let mut by_first = BTreeMap::<GlyphId, Vec<_>>::new();
        for (glyph, rule) in resolver.output().flat_map(|(id, glyph)| glyph.rules.iter().map(move |rule| (id, rule))) {
            let Action::Ligature(names) = &rule.action else { continue };
            let components = resolver.existing(names, &mut Missing::default());
            if let Some(&first) = components.first().filter(|_| components.len() == names.len()) {
                by_first.entry(first).or_default().push((&rule.subtable, Ligature { components, glyph }));
            }
        }
        let mut subtables = FxHashMap::<_, Vec<_>>::default();
        for (subtable, ligature) in by_first.into_values().flat_map(in_order) {
            subtables.entry(subtable).or_default().push(ligature);
        }
        Self(subtables)
    }

    pub fn rules(&self, subtable: &Name) -> Option<Rules> {
        self.0.get(subtable).cloned().map(Rules::Ligature)
    }
}

/// Which of two ligatures with the same components wins depends on how FontForge sorts: all that share a first glyph,
/// whatever their subtable, from the last glyph on, each place taking any longer one that follows it in exchange.
fn in_order(mut ligatures: Vec<(&Name, Ligature)>) -> Vec<(&Name, Ligature)> {
    let length = |(_, ligature): &(_, Ligature)| ligature.components.len();
    let mut seen = FxHashSet::default();
    let has_repeats = !ligatures.iter().all(|(subtable, ligature)| seen.insert((*subtable, &ligature.components)));
    if has_repeats {
        ligatures.reverse();
        for place in 0..if ligatures.len() <= MAX_EXCHANGED { ligatures.len() } else { 0 } {
            for later in place + 1..ligatures.len() {
                if length(&ligatures[later]) > length(&ligatures[place]) {
                    ligatures.swap(place, later);
                }
            }
        }
        let mut kept = FxHashSet::default();
        ligatures.retain(|(subtable, ligature)| kept.insert((*subtable, ligature.components.clone())));
    }
    ligatures.sort_by_key(|ligature| Reverse(length(ligature)));
    ligatures
}
