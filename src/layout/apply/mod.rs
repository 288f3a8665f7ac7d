//! Applying one lookup to a run of glyphs, as a shaper does, with no font built.
//!
//! This is how a rewritten lookup is held against its original. It knows nothing of scripts or features.

mod context;
mod position;
mod substitute;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::glyphs::Digest;
use super::{ContextRule, Gdef, GlyphClass, GlyphId, GlyphList, GlyphSet, LookupFlags, LookupId, Rules, Table};

/// Shapers stop at this depth of nested lookups.
const MAX_DEPTH: usize = 16;

/// Bounds the work on one run, whatever its lookups call.
const MAX_STEPS: usize = 4096;

/// A glyph of a run, with what lookups have done to its position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Placed {
    pub glyph: GlyphId,
    offset: (i32, i32),
    advance: (i32, i32),
    /// The index of the glyph that it hangs on.
    attached_to: Option<usize>,
}

impl Placed {
    /// The glyph's name, then `@dx,dy`, `+advance` and `^host` where they apply.
    pub fn describe(&self, run: &[Placed], glyphs: &GlyphList) -> String {
        let mut text = glyphs.name(self.glyph).to_string();
        if self.offset != (0, 0) {
            text += &format!("@{},{}", self.offset.0, self.offset.1);
        }
        match self.advance {
            (0, 0) => {}
            (x, 0) => text += &format!("{x:+}"),
            (x, y) => text += &format!("{x:+},{y}"),
        }
        if let Some(host) = self.attached_to {
            text += &format!("^{}", glyphs.name(run[host].glyph));
        }
        text
    }
}

/// The lookups of one table, indexed for applying.
pub(crate) struct Shaper<'a> {
    table: &'a Table,
    gdef: &'a Gdef,
    /// The class of each glyph, by its id.
    classes: OnceLock<Vec<Option<GlyphClass>>>,
    /// For each lookup, the rules that can start at each glyph.
    starts: Vec<OnceLock<FxHashMap<GlyphId, Vec<RuleIndex>>>>,
}

#[derive(Clone, Copy)]
struct RuleIndex {
    subtable: usize,
    /// The ligature, context rule or first class.
    rule: usize,
    /// What the rule needs right before and right after its first glyph. Most rules fail on these.
    neighbours: [Digest; 2],
}

impl<'a> Shaper<'a> {
    pub fn new(table: &'a Table, gdef: &'a Gdef) -> Self {
        Self { table, gdef, classes: OnceLock::new(), starts: table.lookups.iter().map(|_| OnceLock::new()).collect() }
    }

    /// Applies the lookups in turn, each to the whole run.
    pub fn shape(&self, lookups: impl IntoIterator<Item = LookupId>, run: &[GlyphId]) -> Vec<Placed> {
        let glyphs = run.iter().map(|&glyph| Placed { glyph, ..Placed::default() }).collect();
        let mut pass = Pass { shaper: self, glyphs, steps: 0 };
        lookups.into_iter().for_each(|lookup| pass.sweep(lookup));
        pass.glyphs
    }

    fn skips(&self, flags: LookupFlags, glyph: GlyphId) -> bool {
        let classes = self.classes.get_or_init(|| {
            let mut classes = vec![None; self.gdef.classes.last_key_value().map_or(0, |(last, _)| last.index() + 1)];
            self.gdef.classes.iter().for_each(|(glyph, &class)| classes[glyph.index()] = Some(class));
            classes
        });
        self.gdef.skips_classed(flags, glyph, classes.get(glyph.index()).copied().flatten())
    }

    fn starting_at(&self, lookup: LookupId, glyph: GlyphId) -> &[RuleIndex] {
        let starts = self.starts[lookup.0].get_or_init(|| {
            let mut starts = FxHashMap::<_, Vec<_>>::default();
            for (subtable, found) in self.table[lookup].subtables.iter().enumerate() {
                found.rules.for_each_start(|glyph, rule| {
                    let neighbours = found.rules.neighbours(rule);
                    starts.entry(glyph).or_default().push(RuleIndex { subtable, rule, neighbours });
                });
            }
            starts
        });
        starts.get(&glyph).map_or(&[], Vec::as_slice)
    }
}

impl Rules {
    fn neighbours(&self, rule: usize) -> [Digest; 2] {
        let needed = match self {
            Self::Ligature(rules) => [None, rules[rule].components.get(1).copied().map(Digest::of)],
            Self::Context(rules) => {
                let ContextRule { backtrack, input, lookahead, .. } = &rules[rule];
                [backtrack.first(), input.get(1).or(lookahead.first())].map(|set| set.map(GlyphSet::digest))
            }
            _ => [None; 2],
        };
        needed.map(|digest| digest.unwrap_or(Digest::ANY))
    }

    /// Visits each glyph at which a rule can start, with the index of its ligature, context rule or first class.
    pub fn for_each_start(&self, mut visit: impl FnMut(GlyphId, usize)) {
        let mut all = |glyphs: &mut dyn Iterator<Item = &GlyphId>| {
            let mut last = None;
            glyphs.filter(|&&glyph| last.replace(glyph) != Some(glyph)).for_each(|&glyph| visit(glyph, 0));
        };
        match self {
            Self::Single(map) => all(&mut map.keys()),
            Self::Multiple(map) | Self::Alternate(map) => all(&mut map.keys()),
            Self::ReverseChain(chain) => all(&mut chain.substitutions.keys()),
            Self::SinglePos(map) => all(&mut map.keys()),
            Self::GlyphPairs(table) => all(&mut table.pairs.keys().map(|(first, _)| first)),
            Self::Cursive(cursive) => all(&mut cursive.glyphs.keys()),
            Self::MarkToBase(table) | Self::MarkToLigature(table) | Self::MarkToMark(table) => {
                all(&mut table.marks.keys());
            }
            Self::Ligature(rules) => rules.iter().enumerate().for_each(|(i, rule)| visit(rule.components[0], i)),
            Self::Context(rules) => {
                rules.iter().enumerate().for_each(|(i, rule)| rule.input[0].iter().for_each(|g| visit(g, i)));
            }
            Self::ClassPairs(table) => {
                table.first.iter().enumerate().for_each(|(i, class)| class.iter().for_each(|g| visit(g, i)));
            }
        }
    }
}

/// One run on its way through lookups.
struct Pass<'a> {
    shaper: &'a Shaper<'a>,
    glyphs: Vec<Placed>,
    steps: usize,
}

impl Pass<'_> {
    fn sweep(&mut self, id: LookupId) {
        let lookup = &self.shaper.table[id];
        if lookup.subtables.iter().any(|subtable| matches!(subtable.rules, Rules::ReverseChain(_))) {
            for at in (0..self.glyphs.len()).rev() {
                if !self.skips(lookup.flags, at) {
                    self.apply(id, at, 0);
                }
            }
            return;
        }
        let mut at = 0;
        while at < self.glyphs.len() && self.steps < MAX_STEPS {
            let next = if self.skips(lookup.flags, at) { None } else { self.apply(id, at, 0) };
            at = next.unwrap_or(at + 1);
        }
    }

    /// Applies the first rule that matches at `at`, and returns where the search goes on.
    fn apply(&mut self, id: LookupId, at: usize, depth: usize) -> Option<usize> {
        self.steps += 1;
        if depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return None;
        }
        let shaper = self.shaper;
        let (lookup, glyph) = (&shaper.table[id], self.glyphs.get(at)?.glyph);
        let (flags, rules) = (lookup.flags, shaper.starting_at(id, glyph));
        if rules.is_empty() {
            return None;
        }
        let found = [self.before(flags, at).next(), self.after(flags, at).next()];
        let [before, after] = found.map(|at| at.map_or(Digest::ANY, |at| Digest::of(self.glyphs[at].glyph)));
        let may_match = |index: &&RuleIndex| index.neighbours[0].meets(before) && index.neighbours[1].meets(after);
        rules.iter().filter(may_match).find_map(|index| match &lookup.subtables[index.subtable].rules {
            Rules::Single(map) => self.replace(at, &[map[&glyph]]),
            Rules::Multiple(map) => self.replace(at, &map[&glyph]),
            Rules::Alternate(map) => self.replace(at, map[&glyph].get(..1)?),
            Rules::Ligature(rules) => self.ligate(&rules[index.rule], flags, at),
            Rules::ReverseChain(chain) if depth == 0 => self.reverse_chain(chain, flags, at),
            Rules::ReverseChain(_) => None,
            Rules::Context(rules) => self.context(&rules[index.rule], flags, at, depth),
            Rules::SinglePos(map) => Some(self.adjust(at, &map[&glyph])),
            Rules::GlyphPairs(table) => self.glyph_pair(table, flags, at),
            Rules::ClassPairs(table) => self.class_pair(table, index.rule, flags, at),
            Rules::Cursive(cursive) => self.cursive(cursive, flags, at),
            Rules::MarkToBase(table) | Rules::MarkToLigature(table) => self.mark_to_base(table, at),
            Rules::MarkToMark(table) => self.mark_to_mark(table, flags, at),
        })
    }

    fn skips(&self, flags: LookupFlags, at: usize) -> bool {
        flags.bits() > 1 && self.shaper.skips(flags, self.glyphs[at].glyph)
    }

    /// The indices after `at` that a lookup sees.
    fn after(&self, flags: LookupFlags, at: usize) -> impl Iterator<Item = usize> {
        (at + 1..self.glyphs.len()).filter(move |&index| !self.skips(flags, index))
    }

    /// The indices before `at` that a lookup sees, nearest first.
    fn before(&self, flags: LookupFlags, at: usize) -> impl Iterator<Item = usize> {
        (0..at).rev().filter(move |&index| !self.skips(flags, index))
    }
}
