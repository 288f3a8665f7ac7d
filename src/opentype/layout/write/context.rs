//! Contextual and chained subtables, in the smallest of the three formats.
//!
//! The first rule that matches applies, whichever subtable holds it. So a lookup's rules are cut afresh into runs whose
//! sets can serve as classes, and each run is stored by glyph, by class or by coverage.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subtables;
use super::graph::{Block, BlockId, Graph, halves};
use super::gsub::sets_by_first_glyph;
use crate::layout::{ContextRule, GlyphId, GlyphSet};

const INPUT: usize = 1;

/// A rule's backtrack, input and lookahead.
fn sequences(rule: &ContextRule) -> [&[GlyphSet]; 3] {
    [&rule.backtrack, &rule.input, &rule.lookahead]
}

/// Writes the contextual lookups of one table.
pub(super) struct ContextWriter {
    glyph_count: usize,
    /// The blocks of the subtables chosen so far, which cost nothing to use again.
    written: FxHashSet<BlockId>,
}

impl ContextWriter {
    pub fn new(glyph_count: usize) -> Self {
        Self { glyph_count, written: FxHashSet::default() }
    }

    pub fn write<'a>(
        &mut self,
        graph: &mut Graph,
        rules: impl Iterator<Item = &'a ContextRule>,
        chained: bool,
    ) -> Subtables {
        let can_match = |rule: &&ContextRule| {
            !rule.input.is_empty() && sequences(rule).into_iter().flatten().all(|set| !set.is_empty())
        };
        let rules: Vec<_> = rules.filter(can_match).collect();
        let encoder = Encoder { chained, glyph_count: self.glyph_count };
        let (mut rest, mut subtables) = (&rules[..], Vec::new());
        while !rest.is_empty() {
            let mut classes = Classes::default();
            let length = rest.iter().take_while(|rule| classes.admit(graph, rule)).count();
            let (run, later) = rest.split_at(length.max(1));
            subtables.extend(self.smallest(graph, encoder, run)?);
            rest = later;
        }
        Ok(subtables)
    }

    fn smallest(&mut self, graph: &mut Graph, encoder: Encoder, run: &[&ContextRule]) -> Subtables {
        let mut by_coverage = Vec::new();
        for rule in run {
            by_coverage.extend(encoder.by_coverage(graph, rule)?);
        }
        let mut candidates = vec![by_coverage];
        if run.iter().all(|rule| names_glyphs(rule)) {
            candidates.extend(encoder.by_glyph(graph, run));
        }
        if run.len() > 1 {
            candidates.extend(graph.split(run, &|graph, rules| encoder.by_class(graph, rules)));
        }
        let priced = candidates.into_iter().map(|subtables| {
            let added = graph.walk(&subtables, |id| self.written.contains(&id));
            (graph.size_of(&added) + 2 * subtables.len(), subtables, added)
        });
        let (_, subtables, added) = priced.min_by_key(|(size, ..)| *size).unwrap_or_default();
        self.written.extend(added);
        Ok(subtables)
    }
}

/// Whether format 1 suits a rule. A few first glyphs can share it; every other position must be one glyph.
fn names_glyphs(rule: &ContextRule) -> bool {
    let mut others = rule.backtrack.iter().chain(&rule.input[1..]).chain(&rule.lookahead);
    rule.input[0].len() <= 16 && others.all(|set| set.len() == 1)
}

/// The classes of the backtrack, the input and the lookahead.
#[derive(Default)]
struct Classes<'a>([Partition<'a>; 3]);

impl<'a> Classes<'a> {
    /// Adds a rule's sets. If one overlaps another, this returns false and the classes are of no further use.
    fn admit(&mut self, graph: &mut Graph, rule: &'a ContextRule) -> bool {
        let mut parts = self.0.iter_mut().zip(sequences(rule));
        parts.all(|(partition, sets)| sets.iter().all(|set| partition.admit(graph, set)))
    }
}

/// Sets that are equal or disjoint.
#[derive(Default)]
struct Partition<'a> {
    sets: Vec<&'a GlyphSet>,
    /// Each set's index, by its coverage.
    indexes: FxHashMap<BlockId, usize>,
    /// A bit for each glyph that is in a set.
    taken: Vec<u64>,
}

impl<'a> Partition<'a> {
    fn admit(&mut self, graph: &mut Graph, set: &'a GlyphSet) -> bool {
        let index = *self.indexes.entry(graph.set_coverage(set)).or_insert(self.sets.len());
        if index < self.sets.len() {
            return true;
        }
        self.sets.push(set);
        let words = set.last().map_or(0, |last| last.index() / 64 + 1);
        self.taken.resize(words.max(self.taken.len()), 0);
        set.iter().all(|glyph| {
            let (word, bit) = (&mut self.taken[glyph.index() / 64], 1 << (glyph.0 % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        })
    }

    fn index(&self, graph: &mut Graph, set: &GlyphSet) -> usize {
        self.indexes[&graph.set_coverage(set)]
    }

    /// The class number of each set. Sets that start a rule come first, which keeps the list of rule sets short. If the
    /// sets hold every glyph, the largest of the others is class 0.
    fn numbers(&self, starts_rule: &FxHashSet<usize>, glyph_count: usize) -> Vec<u16> {
        let (first, others): (Vec<_>, Vec<_>) = (0..self.sets.len()).partition(|index| starts_rule.contains(index));
        let is_total = self.sets.iter().map(|set| set.len()).sum::<usize>() == glyph_count;
        let unlisted = others.iter().copied().max_by_key(|&index| self.sets[index].len()).filter(|_| is_total);
        let mut numbers = vec![0; self.sets.len()];
        let listed = first.into_iter().chain(others).filter(|&index| Some(index) != unlisted);
        listed.zip(1..=u16::MAX).for_each(|(index, number)| numbers[index] = number);
        numbers
    }

    fn class_def(&self, graph: &mut Graph, numbers: &[u16]) -> BlockId {
        let listed = self.sets.iter().zip(numbers).filter(|(_, number)| **number != 0);
        graph.class_def(listed.flat_map(|(set, &number)| set.iter().map(move |glyph| (glyph, number))))
    }
}

#[derive(Clone, Copy)]
struct Encoder {
    chained: bool,
    glyph_count: usize,
}

impl Encoder {
    /// Format 1.
    fn by_glyph(self, graph: &mut Graph, rules: &[&ContextRule]) -> Subtables {
        let mut entries: Vec<(GlyphId, BlockId)> = Vec::new();
        for rule in rules {
            let glyphs = sequences(rule).map(|sets| sets.iter().map(|set| set[0].0).collect());
            let block = graph.add(self.sequence_rule(rule, &glyphs));
            entries.extend(rule.input[0].iter().map(|first| (first, block)));
        }
        entries.sort_by_key(|&(first, _)| first);
        graph.split(&entries, &sets_by_first_glyph)
    }

    /// Format 2, for rules that [`Classes`] admits together.
    fn by_class(self, graph: &mut Graph, rules: &[&ContextRule]) -> BlockId {
        let mut classes = Classes::default();
        rules.iter().for_each(|rule| _ = classes.admit(graph, rule));
        let Classes(partitions) = classes;
        let firsts: FxHashSet<_> = rules.iter().map(|rule| partitions[INPUT].index(graph, &rule.input[0])).collect();
        let none = FxHashSet::default();
        let numbers = [0, 1, 2]
            .map(|part| partitions[part].numbers(if part == INPUT { &firsts } else { &none }, self.glyph_count));
        let mut sets = vec![Vec::new(); firsts.len() + 1];
        for rule in rules {
            let classes: [Vec<_>; 3] = [0, 1, 2].map(|part| {
                sequences(rule)[part].iter().map(|set| numbers[part][partitions[part].index(graph, set)]).collect()
            });
            sets[usize::from(classes[INPUT][0])].push(graph.add(self.sequence_rule(rule, &classes)));
        }
        let sets: Vec<_> = sets.iter().map(|rules| (!rules.is_empty()).then(|| graph.list(rules))).collect();
        let covered: GlyphSet = firsts.iter().flat_map(|&index| partitions[INPUT].sets[index].iter()).collect();
        let mut block = Block::new(2);
        block.offset(graph.coverage(covered.iter()));
        for part in (0..3).filter(|&part| self.chained || part == INPUT) {
            block.offset(partitions[part].class_def(graph, &numbers[part]));
        }
        block.offsets(&sets);
        graph.add(block)
    }

    /// Format 3. A rule whose coverages are too large together becomes several, each with a part of a set.
    fn by_coverage(self, graph: &mut Graph, rule: &ContextRule) -> Subtables {
        let encode = |graph: &mut Graph, sets: &Vec<GlyphSet>| {
            let coverages: Vec<_> = sets.iter().map(|set| graph.set_coverage(set)).collect();
            let (backtrack, rest) = coverages.split_at(rule.backtrack.len());
            let (input, lookahead) = rest.split_at(rule.input.len());
            let mut block = Block::new(3);
            if self.chained {
                block.offsets(backtrack).offsets(input).offsets(lookahead).count(rule.calls.len());
            } else {
                block.count(input.len()).count(rule.calls.len());
                input.iter().fold(&mut block, |block, &coverage| block.offset(coverage));
            }
            graph.add(with_calls(block, rule))
        };
        graph.bisect(sequences(rule).concat(), encode, |sets| halve_largest(sets))
    }

    /// A rule of format 1 or 2, from its glyphs or classes.
    fn sequence_rule(self, rule: &ContextRule, [backtrack, input, lookahead]: &[Vec<u16>; 3]) -> Block {
        let mut block = Block::default();
        let later_input = input[1..].iter().copied();
        if self.chained {
            block.count(backtrack.len()).values(backtrack.iter().copied());
            block.count(input.len()).values(later_input);
            block.count(lookahead.len()).values(lookahead.iter().copied()).count(rule.calls.len());
        } else {
            block.count(input.len()).count(rule.calls.len()).values(later_input);
        }
        with_calls(block, rule)
    }
}

fn with_calls(mut block: Block, rule: &ContextRule) -> Block {
    rule.calls.iter().fold(&mut block, |block, call| block.u16(call.position).count(call.lookup.0));
    block
}

/// Two sequences that together match what `sets` does.
pub(super) fn halve_largest(sets: &[GlyphSet]) -> Option<[Vec<GlyphSet>; 2]> {
    let (index, largest) = sets.iter().enumerate().max_by_key(|(_, set)| set.len())?;
    Some(halves(largest)?.map(|half| {
        let mut sets = sets.to_vec();
        sets[index] = half.iter().copied().collect();
        sets
    }))
}
