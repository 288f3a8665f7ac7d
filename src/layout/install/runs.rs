//! Grouping contextual rules into as few subtables as FontForge's three forms allow.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::split::SUBTABLE_BYTES;
use crate::layout::{ContextRule, GlyphId, GlyphSet};

/// Neighbouring rules whose sets make up one class definition each for backtrack, input and lookahead.
#[derive(Default)]
pub(super) struct Run<'a> {
    pub rules: Range<usize>,
    pub classes: [Classes<'a>; 3],
    /// A rule whose own sets overlap stands alone, as coverages.
    pub overlaps: bool,
    bytes: usize,
}

/// Disjoint sets, in order of first use.
#[derive(Default)]
pub(super) struct Classes<'a> {
    pub sets: Vec<&'a GlyphSet>,
    index_of: FxHashMap<GlyphId, usize>,
}

/// The backtrack, input and lookahead of a rule.
pub(super) fn parts(rule: &ContextRule) -> [&[GlyphSet]; 3] {
    [&rule.backtrack, &rule.input, &rule.lookahead]
}

impl<'a> Classes<'a> {
    pub fn index(&self, set: &GlyphSet) -> Option<usize> {
        self.index_of.get(set.first()?).copied().filter(|&index| self.sets[index] == set)
    }

    pub fn contains(&self, glyph: GlyphId) -> bool {
        self.index_of.contains_key(&glyph)
    }

    /// Adds a set, unless it overlaps another.
    fn add(&mut self, set: &'a GlyphSet) -> bool {
        if set.iter().any(|glyph| self.contains(glyph)) {
            return self.index(set).is_some();
        }
        self.index_of.extend(set.iter().map(|glyph| (glyph, self.sets.len())));
        self.sets.push(set);
        true
    }

    fn truncate(&mut self, count: usize) {
        for glyph in self.sets.drain(count..).flat_map(GlyphSet::iter) {
            self.index_of.remove(&glyph);
        }
    }
}

impl<'a> Run<'a> {
    /// Whether every position is one glyph.
    pub fn is_by_glyph(&self) -> bool {
        !self.overlaps && self.classes.iter().flat_map(|classes| &classes.sets).all(|set| set.len() == 1)
    }

    fn add(&mut self, rule: &'a ContextRule) -> bool {
        let bytes = self.bytes + 14 + 4 * rule.calls.len() + 2 * parts(rule).map(<[_]>::len).iter().sum::<usize>();
        let counts = self.classes.each_ref().map(|classes| classes.sets.len());
        let fits = !self.overlaps
            && self.classes.iter_mut().zip(parts(rule)).all(|(classes, sets)| sets.iter().all(|set| classes.add(set)))
            && (self.rules.is_empty() || bytes + self.class_bytes() <= SUBTABLE_BYTES);
        if fits {
            self.rules.end += 1;
            self.bytes = bytes;
        } else {
            self.classes.iter_mut().zip(counts).for_each(|(classes, count)| classes.truncate(count));
        }
        fits
    }

    fn class_bytes(&self) -> usize {
        self.classes.iter().map(|classes| 4 * classes.index_of.len()).sum()
    }
}

/// Cuts rules, none of which has an empty set, into runs.
pub(super) fn runs<'a>(rules: &[&'a ContextRule]) -> impl Iterator<Item = Run<'a>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        rules.get(next)?;
        let mut run = Run { rules: next..next, ..Run::default() };
        while rules.get(run.rules.end).is_some_and(|rule| run.add(rule)) {}
        if run.rules.is_empty() {
            run = Run { rules: next..next + 1, overlaps: true, ..run };
        }
        next = run.rules.end;
        Some(run)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rule(input: &[&[u16]]) -> ContextRule {
        let input = input.iter().map(|ids| ids.iter().map(|&id| GlyphId(id)).collect()).collect();
        ContextRule { input, ..ContextRule::default() }
    }

    #[test]
    fn a_run_ends_where_two_sets_overlap() {
        let rules = [&[&[1][..], &[2]][..], &[&[3]], &[&[4], &[1, 2]], &[&[1, 2], &[5]], &[&[1, 2], &[2]]].map(rule);
        let rules: Vec<_> = rules.iter().collect();
        let found: Vec<_> = runs(&rules).map(|run| (run.rules.clone(), run.is_by_glyph(), run.overlaps)).collect();
        assert_eq!(found, [(0..2, true, false), (2..4, false, false), (4..5, false, true)]);
    }
}
