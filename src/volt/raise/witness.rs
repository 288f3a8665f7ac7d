//! Looking for a run of glyphs that a lookup and its rewritten form shape differently.
//!
//! Runs are built, not guessed: each rule alone, each with a skippable glyph in every gap, every way in which one
//! rule can start within the text of another as it stands at that moment, and chains of such overlaps.

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::context::case::{Case, Slot};
use super::draft::{self, Draft};
use super::runs::{Alphabet, Moment, Random};
use super::{Source, patterns};
use crate::layout::{GlyphId, GlyphSet, LookupFlags, LookupId, Placed, Shaper, Table, TableKind, with_nested};

/// Each kind of run is tried about this often at most on one form.
const RUNS_PER_KIND: usize = 4_000;

/// With more pairs of rules than this, a sample of them is tried.
const MAX_PAIRS: usize = 60_000;

/// Overlaps are drawn again while there are fewer than this, as each draw tries one choice of glyphs.
const FEW_RUNS: usize = 200;

/// A form is given up after this many differing runs.
const ENOUGH: usize = 4;

/// How a form differs from its lookup.
#[derive(Clone, Debug)]
pub(super) struct Difference {
    /// The shortest run found, and what each side makes of it.
    pub run: Vec<GlyphId>,
    pub want: Vec<Placed>,
    pub got: Vec<Placed>,
    /// Even a plain match of a rule differs.
    pub basic: bool,
}

/// What is known of the source lookup, for trying several forms.
pub(super) struct Search<'a> {
    source: &'a Source<'a>,
    cases: Vec<Case>,
    moments: Vec<Vec<Moment>>,
    alphabet: Alphabet,
    /// The flags of the lookup and of those that it calls.
    flags: Vec<LookupFlags>,
}

impl<'a> Search<'a> {
    /// `cases` are those of the lookup, where it has been expanded; `doubtful` if they may not be all that it does.
    pub fn new(source: &'a Source<'a>, cases: &[Case], doubtful: bool) -> Self {
        let mut cases = cases.to_vec();
        // An attachment needs a base, which is no part of its case.
        if doubtful || source.kind == TableKind::Gpos {
            cases.extend(patterns::with_nested_rules(source));
            cases.extend(patterns::of_lookup(source.lookup(), source.scene.layout));
        }
        let mut seen = FxHashSet::default();
        cases.retain(|case| seen.insert((case.backtrack.clone(), case.pattern().1)));
        let alphabet = Alphabet::new(source, seen.iter().flat_map(|(left, ahead)| left.iter().chain(ahead)));
        let involved = with_nested(source.table(), [source.id]);
        let flags = involved.iter().map(|&id| source.table()[id].flags).collect();
        let skips = |glyph| source.scene.layout.gdef.skips(source.lookup().flags, glyph);
        let moments = cases.iter().take(MAX_PAIRS).map(|case| Moment::all_of(case, doubtful, skips)).collect();
        Self { source, cases, moments, alphabet, flags }
    }

    /// `None` if no run was found that differs.
    pub fn compare(&self, form: &[Draft]) -> Option<Difference> {
        let table = draft::compile(form);
        let mut trial = Trial {
            search: self,
            rewritten: Shaper::new(&table, &self.source.scene.types),
            length: form.len(),
            random: Random::default(),
            tried: FxHashSet::default(),
            differing: Vec::new(),
            basic: false,
        };
        let _ = trial.all_kinds(&self.patterns(&table, form.len()), &self.skippable(&table));
        let run = trial.differing.iter().map(|run| trial.shrink(run.clone())).min_by_key(Vec::len)?;
        let (want, got) = trial.shape(&run);
        Some(Difference { run, want, got, basic: trial.basic })
    }

    /// The backtrack and the rest of each rule on either side, once each. A rule that needs a marker fires only
    /// within a match, so it adds nothing.
    fn patterns(&self, rewritten: &Table, length: usize) -> Vec<Pattern> {
        let scene = self.source.scene;
        let written: Vec<_> =
            rewritten.lookups[..length].iter().flat_map(|l| patterns::of_lookup(l, scene.layout)).collect();
        let all = self.cases.iter().chain(&written).map(|case| (case.backtrack.clone(), case.pattern().1));
        let is_marker = |set: &GlyphSet| matches!(set[..], [glyph] if scene.spares.contains(&glyph));
        let all = all.filter(|(left, ahead)| !left.iter().chain(ahead).any(is_marker));
        all.collect::<indexmap::IndexSet<_, FxBuildHasher>>().into_iter().collect()
    }

    /// The ways in which a pattern can overlap a case. `texts` are the patterns in text order, and `length` is the
    /// number of lookups in the form.
    fn overlaps(&self, patterns: &[Pattern], texts: &[Vec<GlyphSet>], length: usize) -> impl Iterator<Item = Case> {
        let (cases, feeds) = (self.moments.len(), length > 1 && self.source.kind == TableKind::Gsub);
        let pairs = cases * patterns.len();
        // A prime stride visits the pairs in a scattered order, so that a cut-off favours none.
        (0..pairs.min(MAX_PAIRS)).map(move |count| count * 1_000_003 % pairs).flat_map(move |index| {
            let ((left, ahead), own) = (&patterns[index / cases], &self.moments[index % cases]);
            let mut found = Vec::new();
            own.iter().for_each(|moment| found.extend(moment.joined(left, ahead)));
            if let Some(end) = own.last() {
                found.extend(end.reached_from_beyond(left, ahead));
                if feeds {
                    found.extend(end.fed_to(&texts[index / cases]));
                }
            }
            found
        })
    }

    /// A glyph for each way of being skipped by the lookups on either side; none if all skip alike.
    fn skippable(&self, rewritten: &Table) -> Vec<GlyphId> {
        let scene = self.source.scene;
        let own = self.flags.iter().map(|&flags| (false, flags));
        let sides: indexmap::IndexSet<_> =
            own.chain(rewritten.lookups.iter().map(|lookup| (true, lookup.flags))).collect();
        let skips =
            |glyph, &(written, flags)| if written { &scene.types } else { &scene.layout.gdef }.skips(flags, glyph);
        let mut ways = FxHashSet::default();
        let is_new_way = |glyph: &GlyphId| {
            let way: Vec<_> = sides.iter().map(|side| skips(*glyph, side)).collect();
            way.contains(&true) && ways.insert(way)
        };
        scene.kinds.iter().copied().filter(is_new_way).collect()
    }
}

/// One form under test.
struct Trial<'a> {
    search: &'a Search<'a>,
    rewritten: Shaper<'a>,
    /// The number of lookups in the form.
    length: usize,
    random: Random,
    /// The hashes of the runs.
    tried: FxHashSet<u64>,
    differing: Vec<Vec<GlyphId>>,
    basic: bool,
}

type Pattern = (Vec<GlyphSet>, Vec<GlyphSet>);

impl Trial<'_> {
    fn shape(&self, run: &[GlyphId]) -> (Vec<Placed>, Vec<Placed>) {
        let source = self.search.source;
        (source.shaper.shape([source.id], run), self.rewritten.shape((0..self.length).map(LookupId), run))
    }

    fn differs(&self, run: &[GlyphId]) -> bool {
        let (want, got) = self.shape(run);
        want != got
    }

    fn shrink(&self, mut run: Vec<GlyphId>) -> Vec<GlyphId> {
        for index in (0..run.len()).rev() {
            let glyph = run.remove(index);
            if !self.differs(&run) {
                run.insert(index, glyph);
            }
        }
        run
    }

    /// Breaks once enough runs differ.
    fn try_run(&mut self, run: &[GlyphId]) -> ControlFlow<()> {
        if self.tried.insert(FxBuildHasher.hash_one(run)) && self.differs(run) {
            self.differing.push(run.to_vec());
        }
        if self.differing.len() < ENOUGH { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn draw(&mut self, case: &Case) -> Option<Vec<GlyphId>> {
        let (alphabet, random) = (&self.search.alphabet, &mut self.random);
        let mut run = Vec::with_capacity(case.backtrack.len() + 2 * case.slots.len());
        for set in case.backtrack.iter().rev() {
            run.push(alphabet.pick(set, random)?);
        }
        for slot in &case.slots {
            match slot {
                Slot::Rewrite(rows) => {
                    // Most rows of a large class change nothing, and would show little.
                    let (before, after) = rows.split_at(random.below(rows.len()));
                    let changing =
                        after.iter().chain(before).find(|row| row.from != row.to).filter(|_| random.below(4) > 0);
                    run.extend(&changing.unwrap_or(&after[0]).from);
                }
                Slot::Keep(set) => run.push(alphabet.pick(set, random)?),
                other => run.push(alphabet.pick(&other.before()[0], random)?),
            }
        }
        Some(run)
    }

    fn all_kinds(&mut self, patterns: &[Pattern], skippable: &[GlyphId]) -> ControlFlow<()> {
        let written: Vec<_> = patterns.iter().map(|(left, ahead)| Case::new(left, ahead, &[])).collect();
        let cases = || self.search.cases.iter().chain(&written);
        let rounds = (RUNS_PER_KIND / cases().count().max(1)).clamp(1, 3);
        let mut runs: Vec<_> = (0..rounds).flat_map(|_| cases()).filter_map(|case| self.draw(case)).collect();
        let rest = runs.split_off(self.search.cases.len().min(runs.len()));
        let flow = runs.iter().try_for_each(|run| self.try_run(run));
        self.basic = !self.differing.is_empty();
        flow?;
        rest.iter().try_for_each(|run| self.try_run(run))?;
        runs.truncate(RUNS_PER_KIND);
        for (run, &glyph) in runs.iter().flat_map(|run| skippable.iter().map(move |glyph| (run, glyph))) {
            (1..run.len()).try_for_each(|gap| self.try_run(&[&run[..gap], &[glyph], &run[gap..]].concat()))?;
        }
        let whole = |(left, ahead): &Pattern| left.iter().rev().chain(ahead).cloned().collect();
        let texts: Vec<Vec<_>> = patterns.iter().map(whole).collect();
        // Only where there are few is there a second draw, so only so many are kept.
        let (mut overlapping, mut few) = (Vec::new(), Vec::new());
        for case in self.search.overlaps(patterns, &texts, self.length) {
            self.try_case(&case, &mut overlapping)?;
            few.extend((few.len() < overlapping.len().min(FEW_RUNS)).then_some(case));
            if overlapping.len() > 2 * RUNS_PER_KIND {
                break;
            }
        }
        for _ in 0..(FEW_RUNS / overlapping.len().max(1)).min(4) {
            few.iter().try_for_each(|case| self.try_case(case, &mut overlapping))?;
        }
        self.chains(&overlapping, &texts, skippable)
    }

    /// Tries one run of the case, and adds it to `runs`.
    fn try_case(&mut self, case: &Case, runs: &mut Vec<Vec<GlyphId>>) -> ControlFlow<()> {
        let Some(run) = self.draw(case) else { return ControlFlow::Continue(()) };
        self.try_run(&run)?;
        runs.push(run);
        ControlFlow::Continue(())
    }

    /// Lays further rules over either end of runs in which two overlap.
    fn chains(&mut self, runs: &[Vec<GlyphId>], texts: &[Vec<GlyphSet>], skippable: &[GlyphId]) -> ControlFlow<()> {
        const ATTEMPTS: usize = 16;
        let (alphabet, count) = (&self.search.alphabet, (runs.len() * 4).min(runs.len() / 2 + 200).min(RUNS_PER_KIND));
        for _ in 0..count {
            let random = &mut self.random;
            let (mut run, mut added) = (runs[random.below(runs.len())].clone(), 0);
            for _ in 0..ATTEMPTS {
                let text = &texts[random.below(texts.len())];
                let shared = 1 + random.below(text.len().min(run.len()));
                let fits =
                    |glyphs: &[GlyphId], sets: &[GlyphSet]| glyphs.iter().zip(sets).all(|(&g, set)| set.contains(g));
                let (length, rest) = (run.len(), text.len() - shared);
                if added < 2 && fits(&run[length - shared..], text) && random.below(2) == 0 {
                    run.extend(text[shared..].iter().map_while(|set| alphabet.pick(set, random)));
                } else if added < 2 && fits(&run, &text[rest..]) {
                    run.splice(..0, text[..rest].iter().filter_map(|set| alphabet.pick(set, random)));
                }
                added += usize::from(run.len() > length);
            }
            if !skippable.is_empty() && random.below(3) == 0 {
                run.insert(random.below(run.len()), skippable[random.below(skippable.len())]);
            }
            self.try_run(&run)?;
        }
        ControlFlow::Continue(())
    }
}
