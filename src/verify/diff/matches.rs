//! Runs of glyphs that a lookup's own rules match: at least one for each rule, pair, anchor and class member.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::random::Random;
use crate::layout::{ClassPairs, ContextRule, Cursive, GlyphId, GlyphSet, Lookup, MarkAttachment, Rules, Table};

/// The most runs that a table, and one lookup, gives. Past that, they are sampled.
const PER_TABLE: usize = 2_000_000;
const PER_LOOKUP: usize = 250_000;
/// The runs that a contextual lookup shares out among its rules.
const PER_CONTEXT: usize = 6_000;
/// How deep contexts are followed into the contexts that they call.
const DEPTH: usize = 3;

#[derive(Clone)]
pub(super) struct Match {
    pub glyphs: Vec<GlyphId>,
    /// The glyph at which the lookup applies.
    focus: usize,
}

/// The matches of each lookup. `bases` are glyphs that can carry a mark.
pub(super) fn of_table(table: &Table, bases: &[GlyphId]) -> Vec<Vec<Match>> {
    let limit = (PER_TABLE / table.lookups.len().max(1)).min(PER_LOOKUP);
    let mut matches = vec![Vec::new(); table.lookups.len()];
    let is_context = |lookup: &Lookup| lookup.context_rules().next().is_some();
    for depth in 0..=DEPTH {
        let is_due = |lookup: &Lookup| match depth {
            0 | 1 => is_context(lookup) == (depth == 1),
            _ => lookup.context_rules().flat_map(|rule| &rule.calls).any(|call| is_context(&table[call.lookup])),
        };
        let due = table.lookups.par_iter().enumerate().filter(|(_, lookup)| is_due(lookup));
        let drawn = due.map(|(index, lookup)| {
            let mut drawer = Drawer { matches: Vec::new(), offered: 0, limit, random: Random(index as u64), bases };
            drawer.lookup(lookup, &matches);
            (index, drawer.matches)
        });
        drawn.collect::<Vec<_>>().into_iter().for_each(|(index, drawn)| matches[index] = drawn);
    }
    matches
}

struct Drawer<'a> {
    matches: Vec<Match>,
    offered: usize,
    limit: usize,
    random: Random,
    bases: &'a [GlyphId],
}

impl Drawer<'_> {
    /// Past the limit, every match offered has the same chance of being kept.
    fn add(&mut self, glyphs: Vec<GlyphId>, focus: usize) {
        self.offered += 1;
        if self.matches.len() < self.limit {
            self.matches.push(Match { glyphs, focus });
        } else if let Some(slot) = self.matches.get_mut(self.random.below(self.offered)) {
            *slot = Match { glyphs, focus };
        }
    }

    fn add_each<'g>(&mut self, glyphs: impl Iterator<Item = &'g GlyphId>) {
        glyphs.for_each(|&glyph| self.add(vec![glyph], 0));
    }

    /// One glyph of each set; `None` if one is empty.
    fn draw<'s>(&mut self, sets: impl IntoIterator<Item = &'s [GlyphId]>) -> Option<Vec<GlyphId>> {
        sets.into_iter().map(|set| self.random.pick(set).copied()).collect()
    }

    fn add_drawn(&mut self, sets: &[&[GlyphId]], focus: usize) {
        if let Some(glyphs) = self.draw(sets.iter().copied()) {
            self.add(glyphs, focus);
        }
    }

    fn lookup(&mut self, lookup: &Lookup, nested: &[Vec<Match>]) {
        let quota = (PER_CONTEXT / lookup.context_rules().count().max(1)).max(6);
        for subtable in &lookup.subtables {
            match &subtable.rules {
                Rules::Single(rules) => self.add_each(rules.keys()),
                Rules::Multiple(rules) | Rules::Alternate(rules) => self.add_each(rules.keys()),
                Rules::SinglePos(rules) => self.add_each(rules.keys()),
                Rules::Ligature(rules) => rules.iter().for_each(|rule| self.add(rule.components.clone(), 0)),
                Rules::GlyphPairs(rules) => rules.pairs.keys().for_each(|&pair| self.add(vec![pair.0, pair.1], 0)),
                Rules::ClassPairs(rules) => self.class_pairs(rules),
                Rules::Cursive(rules) => self.cursive(rules),
                Rules::MarkToBase(rules) | Rules::MarkToLigature(rules) => self.attachment(rules, &[]),
                Rules::MarkToMark(rules) => self.attachment(rules, &[self.bases]),
                Rules::Context(rules) => rules.iter().for_each(|rule| self.context(rule, quota, nested)),
                Rules::ReverseChain(rule) => {
                    let input: GlyphSet = rule.substitutions.keys().copied().collect();
                    for length in [1, 3] {
                        let sets = rule.backtrack.iter().rev().chain([&input; 3].into_iter().take(length));
                        self.every_member(&Vec::from_iter(sets.chain(&rule.lookahead)), rule.backtrack.len(), quota);
                    }
                }
            }
        }
    }

    fn class_pairs(&mut self, rules: &ClassPairs) {
        let listed: GlyphSet = rules.second.iter().flat_map(GlyphSet::iter).collect();
        let others: Vec<_> = self.bases.iter().copied().filter(|&glyph| !listed.contains(glyph)).collect();
        let first = |row: usize| rules.first.get(row).map_or(&[][..], |set| set);
        let second = |column: usize| rules.second.get(column).filter(|_| column > 0).map_or(&others[..], |set| set);
        // A cell with a value shows whether a glyph is in its class.
        let (mut of_row, mut of_column) = (BTreeMap::new(), BTreeMap::new());
        for (row, column) in rules.cells.keys().map(|&(row, column)| (usize::from(row), usize::from(column))) {
            self.add_drawn(&[first(row), second(column)], 0);
            of_row.insert(row, column);
            of_column.insert(column, row);
        }
        for row in 0..rules.first.len() {
            let column = of_row.get(&row).copied().unwrap_or(0);
            first(row).iter().for_each(|&glyph| self.add_drawn(&[&[glyph], second(column)], 0));
        }
        for (column, row) in of_column {
            second(column).iter().for_each(|&glyph| self.add_drawn(&[first(row), &[glyph]], 0));
        }
        // An empty cell still ends the search.
        for cell in 0..(rules.first.len() * rules.second.len()).min(self.limit / 8) {
            let row = cell % rules.first.len();
            self.add_drawn(&[first(row), second((cell / rules.first.len() + row) % rules.second.len())], 0);
        }
    }

    fn cursive(&mut self, rules: &Cursive) {
        let exits =
            Vec::from_iter(rules.glyphs.iter().filter_map(|(&glyph, ends)| ends.exit.as_ref().and(Some(glyph))));
        let entries = rules.glyphs.iter().filter_map(|(&glyph, ends)| ends.entry.as_ref().and(Some(glyph)));
        let entries = Vec::from_iter(entries);
        for &glyph in rules.glyphs.keys() {
            self.add_drawn(&[&exits, &[glyph]], 1);
            self.add_drawn(&[&[glyph], &entries], 1);
            self.add_drawn(&[&exits, &[glyph], &entries], 1);
        }
    }

    /// `lead` comes before the glyph that carries the mark.
    fn attachment(&mut self, rules: &MarkAttachment, lead: &[&[GlyphId]]) {
        let mut marks = BTreeMap::<_, Vec<_>>::new();
        rules.marks.iter().for_each(|(&glyph, &(class, _))| marks.entry(usize::from(class)).or_default().push(glyph));
        for (class, marks) in marks {
            let mut carriers = Vec::new();
            for (&base, rows) in &rules.bases {
                self.add_drawn(&[lead, &[&[base], &marks]].concat(), lead.len() + 1);
                carriers.extend(rows.last().and_then(|row| row.get(class)?.as_ref()).and(Some(base)));
            }
            marks.iter().for_each(|&mark| self.add_drawn(&[lead, &[&carriers, &[mark]]].concat(), lead.len() + 1));
        }
    }

    /// Runs that go through the members of all sets at once.
    fn every_member(&mut self, sets: &[&GlyphSet], focus: usize, quota: usize) {
        if sets.iter().any(|set| set.is_empty()) {
            return;
        }
        let starts: Vec<_> = sets.iter().map(|set| self.random.below(set.len())).collect();
        let longest = sets.iter().map(|set| set.len()).max().unwrap_or(0);
        for step in 0..longest.min(quota) {
            self.add(sets.iter().zip(&starts).map(|(set, start)| set[(start + step) % set.len()]).collect(), focus);
        }
    }

    /// The rule's members, and the rule around each match of a called lookup that fits into it.
    fn context(&mut self, rule: &ContextRule, quota: usize, nested: &[Vec<Match>]) {
        let sets: Vec<_> = rule.backtrack.iter().rev().chain(&rule.input).chain(&rule.lookahead).collect();
        let focus = rule.backtrack.len();
        self.every_member(&sets, focus, quota);
        for call in rule.calls.iter().take(16) {
            let inner = &nested[call.lookup.0];
            let (earlier, later) = inner.split_at(self.random.below(inner.len()));
            let fitting = later.iter().chain(earlier).take(200 * quota).filter_map(|inner| {
                let start = (focus + usize::from(call.position)).checked_sub(inner.focus)?;
                let mut places = sets.get(start..)?.iter().zip(&inner.glyphs);
                places.all(|(set, &glyph)| set.contains(glyph)).then_some((start, &inner.glyphs))
            });
            for (start, inner) in fitting.take(quota) {
                let Some(mut glyphs) = self.draw(sets.iter().map(|set| &set[..])) else { return };
                glyphs.splice(start..glyphs.len().min(start + inner.len()), inner.iter().copied());
                self.add(glyphs, focus);
            }
        }
    }
}
