//! Looking for a run of glyphs that a lookup and its rewritten form shape differently.
//!
//! Runs are built, not guessed: each rule alone, each with a skippable glyph in every gap, every way in which one
//! rule can start within the text of another as it stands at that moment, and chains of such overlaps.

use rustc_hash::FxHashSet;

use super::context::case::{Case, Slot};
use super::draft::{self, Draft};
use super::{Source, patterns, reach};
use crate::layout::{GlyphId, GlyphSet, LookupFlags, LookupId, Placed, Shaper, Table};

/// Each kind of run is tried at most this often on one form.
const RUNS_PER_KIND: usize = 6_000;

/// With more pairs of rules than this, a sample of them is tried.
const MAX_PAIRS: usize = 60_000;

/// A form is given up after this many differing runs.
const ENOUGH: usize = 200;

/// A run, and what each side makes of it.
#[derive(Clone, Debug)]
pub(super) struct Witness {
    pub run: Vec<GlyphId>,
    pub want: Vec<Placed>,
    pub got: Vec<Placed>,
}

/// How a form differs from its lookup.
#[derive(Clone, Debug)]
pub(super) struct Difference {
    pub shortest: Witness,
    /// The share of the runs tried that differ.
    pub share: f64,
}

/// What is known of the source lookup, for trying several forms.
pub(super) struct Search<'a> {
    source: &'a Source<'a>,
    cases: Vec<Case>,
    /// The glyphs that text can hold, and those that the rules name.
    alphabet: GlyphSet,
    flags: Vec<LookupFlags>,
}

impl<'a> Search<'a> {
    /// `cases` are those of the lookup, where it has been expanded.
    pub fn new(source: &'a Source<'a>, cases: &[Case]) -> Self {
        let (scene, table) = (source.scene, source.table());
        let mut cases = cases.to_vec();
        let own = patterns::of_lookup(source.lookup(), scene.layout);
        let involved = reach::with_nested(table, [source.id]);
        cases.extend(with_nested_rules(source, &own));
        cases.extend(own);
        let mut seen = FxHashSet::default();
        cases.retain(|case| seen.insert((case.backtrack.clone(), case.pattern().1)));
        let sets: FxHashSet<_> = seen.iter().flat_map(|(left, ahead)| left.iter().chain(ahead)).collect();
        let present = reach::present_before(scene, source.kind, source.id);
        let alphabet = sets.into_iter().chain([&present]).flat_map(GlyphSet::iter);
        let alphabet = alphabet.filter(|&glyph| Some(glyph) != scene.spare).collect();
        Self { source, cases, alphabet, flags: involved.iter().map(|&id| table[id].flags).collect() }
    }

    /// `None` if no run was found that differs.
    pub fn compare(&self, form: &[Draft]) -> Option<Difference> {
        let scene = self.source.scene;
        let table = draft::compile(form);
        let mut written: Vec<_> =
            (table.lookups[..form.len()].iter()).flat_map(|lookup| patterns::of_lookup(lookup, scene.layout)).collect();
        written.iter_mut().for_each(|case| self.leave_out_spare(case));
        written.retain(|case| !case.slots.is_empty());
        let mut trial = Trial {
            search: self,
            rewritten: Shaper::new(&table, &scene.types),
            length: form.len(),
            random: Random::default(),
            tried: FxHashSet::default(),
            differing: 0,
            shortest: None,
        };
        let all: Vec<_> = self.cases.iter().chain(&written).collect();
        trial.each_alone(&all, &self.skippable(&table));
        trial.overlaps(&all);
        trial.chains(&all, &self.skippable(&table));
        let share = trial.differing as f64 / trial.tried.len().max(1) as f64;
        trial.shortest.map(|shortest| Difference { shortest, share })
    }

    fn leave_out_spare(&self, case: &mut Case) {
        let Some(spare) = self.source.scene.spare.map(GlyphSet::single) else { return };
        case.backtrack.retain(|set| *set != spare);
        case.slots.retain(|slot| *slot != Slot::Keep(spare.clone()));
    }

    /// A glyph for each way of being skipped by the lookups on either side.
    fn skippable(&self, rewritten: &Table) -> Vec<GlyphId> {
        let scene = self.source.scene;
        let mut sides: Vec<_> = self.flags.iter().map(|&flags| (false, flags)).collect();
        sides.extend(rewritten.lookups.iter().map(|lookup| (true, lookup.flags)));
        sides.push((false, LookupFlags { ignore_marks: true, ..LookupFlags::default() }));
        let mut known = FxHashSet::default();
        sides.retain(|&(written, flags)| flags.bits() > 1 && known.insert((written, flags)));
        let skips =
            |glyph, &(written, flags)| if written { &scene.types } else { &scene.layout.gdef }.skips(flags, glyph);
        let mut kinds = FxHashSet::default();
        let glyphs = self.alphabet.iter().chain(scene.layout.glyphs.ids()).filter(|&glyph| Some(glyph) != scene.spare);
        let ways = glyphs.map(|glyph| (glyph, sides.iter().map(|side| skips(glyph, side)).collect::<Vec<_>>()));
        ways.filter(|(_, way)| way.contains(&true) && kinds.insert(way.clone())).map(|(glyph, _)| glyph).collect()
    }
}

/// The lookup's rules, each narrowed to a rule of a lookup that it calls, with and without a glyph in between.
fn with_nested_rules(source: &Source, own: &[Case]) -> Vec<Case> {
    const PER_CALL: usize = 8;
    let (table, mut cases) = (source.table(), Vec::new());
    let mut nested = rustc_hash::FxHashMap::default();
    for rule in source.lookup().context_rules().take(RUNS_PER_KIND) {
        let outer = Case::new(&rule.backtrack, &rule.input, &rule.lookahead);
        for call in rule.calls.iter().filter(|call| usize::from(call.position) < rule.input.len()) {
            let position = usize::from(call.position);
            let inner = nested
                .entry(call.lookup)
                .or_insert_with(|| patterns::of_lookup(&table[call.lookup], source.scene.layout));
            let flags = table[call.lookup].flags;
            let narrowed = inner.iter().filter_map(|inner| {
                let (left, ahead) = inner.pattern();
                ahead[0].intersects(&rule.input[position]).then_some(())?;
                let mut case = outer.clone();
                let mut at = position;
                for (index, set) in ahead.iter().enumerate() {
                    // The nested lookup passes over positions that the rule names and its own flags skip.
                    while index > 0 && case.current(at).is_some_and(|named| !named.intersects(set)) {
                        let skipped = case.current(at)?.filter(|glyph| source.scene.layout.gdef.skips(flags, glyph));
                        case.require(at, &[skipped]).then_some(())?;
                        at += 1;
                    }
                    case.require(at, std::slice::from_ref(set)).then_some(())?;
                    at += 1;
                }
                (case.require_before(position, left) && case.can_match()).then_some(case)
            });
            cases.extend(narrowed.take(PER_CALL.max(RUNS_PER_KIND / 8 / own.len().max(1))));
        }
    }
    cases
}

/// One form under test.
struct Trial<'a> {
    search: &'a Search<'a>,
    rewritten: Shaper<'a>,
    /// The number of lookups in the form.
    length: usize,
    random: Random,
    tried: FxHashSet<Vec<GlyphId>>,
    differing: usize,
    shortest: Option<Witness>,
}

impl Trial<'_> {
    fn try_run(&mut self, run: Vec<GlyphId>) {
        if self.differing >= ENOUGH || self.tried.contains(&run) {
            return;
        }
        let source = self.search.source;
        let want = source.shaper.shape([source.id], &run);
        let got = self.rewritten.shape((0..self.length).map(LookupId), &run);
        if want != got {
            self.differing += 1;
            if self.shortest.as_ref().is_none_or(|shortest| run.len() < shortest.run.len()) {
                self.shortest = Some(Witness { run: run.clone(), want, got });
            }
        }
        self.tried.insert(run);
    }

    /// A run that matches the case, if text can hold one.
    fn draw(&mut self, case: &Case) -> Option<Vec<GlyphId>> {
        let mut run = Vec::new();
        for set in case.backtrack.iter().rev() {
            run.push(self.pick(set)?);
        }
        for slot in &case.slots {
            match slot {
                Slot::Rewrite(rows) => run.extend(&rows[self.random.below(rows.len())].from),
                other => run.push(self.pick(&other.before()[0])?),
            }
        }
        Some(run)
    }

    fn pick(&mut self, set: &GlyphSet) -> Option<GlyphId> {
        let (before, after) = set.split_at(self.random.below(set.len()));
        after.iter().chain(before).copied().find(|&glyph| self.search.alphabet.contains(glyph))
    }

    fn each_alone(&mut self, cases: &[&Case], skippable: &[GlyphId]) {
        let rounds = (RUNS_PER_KIND / cases.len().max(1)).clamp(1, 12);
        for (round, case) in (0..rounds).flat_map(|round| cases.iter().map(move |case| (round, case))) {
            let Some(run) = self.draw(case) else { continue };
            for (gap, &glyph) in (1..run.len()).flat_map(|gap| skippable.iter().map(move |glyph| (gap, glyph))) {
                if round < 2 && self.tried.len() < 4 * RUNS_PER_KIND {
                    self.try_run([&run[..gap], &[glyph], &run[gap..]].concat());
                }
            }
            self.try_run(run);
        }
    }

    fn overlaps(&mut self, cases: &[&Case]) {
        let own = &self.search.cases;
        let patterns: Vec<_> = cases.iter().map(|case| case.pattern()).collect();
        let (pairs, limit) = (own.len() * cases.len(), self.tried.len() + 2 * RUNS_PER_KIND);
        let moments: Vec<Vec<Moment>> = own.iter().map(Moment::all_of).collect();
        // A stride that is prime visits the pairs in a scattered order, so that a cut-off favours none.
        for index in (0..pairs.min(MAX_PAIRS)).map(|count| count * 1_000_003 % pairs) {
            if self.tried.len() > limit || self.differing >= ENOUGH {
                return;
            }
            let (left, ahead) = &patterns[index / own.len()];
            for moment in &moments[index % own.len()] {
                if let Some(run) = moment.joined(left, ahead).and_then(|case| self.draw(&case)) {
                    self.try_run(run);
                }
            }
        }
    }

    /// Grows runs by laying further rules over their ends.
    fn chains(&mut self, cases: &[&Case], skippable: &[GlyphId]) {
        let flat = |case: &&Case| case.backtrack.iter().rev().cloned().chain(case.pattern().1).collect::<Vec<_>>();
        let texts: Vec<_> = cases.iter().map(flat).collect();
        for _ in 0..(cases.len() * 40).min(RUNS_PER_KIND / 2) {
            let first = cases[self.random.below(cases.len())];
            let Some(mut run) = self.draw(first).filter(|_| self.differing < ENOUGH) else { continue };
            let mut added = 0;
            for _ in 0..24 {
                let text = &texts[self.random.below(texts.len())];
                let shared = self.random.below(text.len().min(run.len() + 1));
                if added < 3 && run[run.len() - shared..].iter().zip(text).all(|(&glyph, set)| set.contains(glyph)) {
                    run.extend(text[shared..].iter().map_while(|set| self.pick(set)));
                    added += usize::from(shared > 0 || self.random.below(2) == 0);
                }
            }
            if !skippable.is_empty() && self.random.below(4) == 0 {
                run.insert(self.random.below(run.len()), skippable[self.random.below(skippable.len())]);
            }
            run.truncate(24);
            self.try_run(run);
        }
    }
}

/// The text of a case when the search has come to one of its positions: done to the left, untouched from there on.
struct Moment {
    case: Case,
    /// The glyphs from the far end of the backtrack on.
    text: Vec<GlyphSet>,
    /// Where the search stands in `text`.
    at: usize,
}

impl Moment {
    fn all_of(case: &Case) -> Vec<Self> {
        // The backtrack becomes slots too, so that one count runs through the whole text.
        let mut slots: Vec<_> = case.backtrack.iter().rev().cloned().map(Slot::Keep).collect();
        let mut rest: Vec<_> = case.slots.iter().flat_map(Slot::before).map(Slot::Keep).collect();
        let moment = |slots: Vec<Slot>, at| {
            let text = slots.iter().flat_map(Slot::after).collect();
            Self { case: Case { slots, ..Case::default() }, text, at }
        };
        let untouched = [&slots[..], &rest].concat();
        let mut moments: Vec<_> = (0..=untouched.len()).map(|at| moment(untouched.clone(), at)).collect();
        let mut changed = false;
        for slot in &case.slots {
            rest.drain(..slot.before().len());
            slots.push(slot.clone());
            changed |= matches!(slot, Slot::Rewrite(_) | Slot::Choose(_));
            if changed {
                let at: usize = slots.iter().map(Slot::width_after).sum();
                moments.push(moment([&slots[..], &rest].concat(), at));
                // A ligature that reaches past its input is looked at again.
                if slot.before().len() > 1 {
                    moments.push(moment([&slots[..], &rest].concat(), at.saturating_sub(1)));
                }
            }
        }
        moments
    }

    /// The case narrowed and extended so that a rule with this pattern matches here.
    fn joined(&self, left: &[GlyphSet], ahead: &[GlyphSet]) -> Option<Case> {
        let pairs = self.text[self.at..].iter().zip(ahead).chain(self.text[..self.at].iter().rev().zip(left));
        let (mut shared, mut pairs) = (false, pairs);
        if !pairs.all(|(a, b)| (shared = true, a.intersects(b)).1) || !shared {
            return None;
        }
        let mut case = self.case.clone();
        (case.require(self.at, ahead) && case.require_before(self.at, left)).then_some(case)
    }
}

/// A fixed sequence, so that the same font always gives the same project.
#[derive(Default)]
struct Random(u64);

impl Random {
    /// A number below `bound`, or 0.
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }
}
