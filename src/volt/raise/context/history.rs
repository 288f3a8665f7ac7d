//! Positioning whose matches overlap. It changes no glyph, so a step can work out from its left context which matches
//! came before it, and which one it is in.

use super::case::{Case, Slot};
use crate::layout::GlyphSet;

/// More cases than this would not be read by anyone.
const MAX_CASES: usize = 1000;

/// Bounds the search for them.
const MAX_ATTEMPTS: usize = 200_000;

/// Cases of one glyph each, which replay the search from `reach` glyphs back. `None` if there would be too many.
pub(super) fn replayed(cases: &[Case], reach: usize) -> Option<Vec<Case>> {
    let patterns = cases.iter().map(|case| case.backtrack.iter().rev().cloned().chain(case.pattern().1).collect());
    let patterns: Vec<Vec<_>> = patterns.collect();
    let named = patterns.iter().flatten().flat_map(GlyphSet::iter).collect();
    let mut replay = Replay { cases, patterns, named, found: Vec::new(), attempts: 0 };
    replay.from(&Text::default(), -(reach as isize))?;
    Some(replay.found)
}

/// What is known of the glyphs around the current one, which is at 0.
#[derive(Clone, Default)]
struct Text(std::collections::BTreeMap<isize, GlyphSet>);

struct Replay<'a> {
    cases: &'a [Case],
    /// The sets of each case in text order, from the far end of its backtrack.
    patterns: Vec<Vec<GlyphSet>>,
    /// Every glyph that a case names. Where the text is not known, only these can matter.
    named: GlyphSet,
    found: Vec<Case>,
    attempts: usize,
}

impl Replay<'_> {
    /// Lists, in the order in which a shaper would meet them, the ways on from a search that stands at `cursor`.
    fn from(&mut self, text: &Text, cursor: isize) -> Option<()> {
        for (start, index) in
            (cursor..=0).flat_map(|start| (0..self.cases.len()).map(move |index| (start, index))).collect::<Vec<_>>()
        {
            let Some(matched) = self.with_match(text, index, start) else { continue };
            let (case, end) = (&self.cases[index], start + self.cases[index].consumed as isize);
            if end > 0 {
                self.record(&matched, case, case.slots[start.unsigned_abs()].clone());
            } else if self.displaces(&matched, start, end) {
                self.from(&matched, end)?;
                self.record(&matched, case, Slot::Keep(GlyphSet::default()));
            }
            (self.found.len() <= MAX_CASES && self.attempts <= MAX_ATTEMPTS).then_some(())?;
        }
        Some(())
    }

    fn with_match(&mut self, text: &Text, index: usize, start: isize) -> Option<Text> {
        self.attempts += 1;
        let placed = || (start - self.cases[index].backtrack.len() as isize..).zip(&self.patterns[index]);
        placed().all(|(at, set)| text.0.get(&at).is_none_or(|known| known.intersects(set))).then_some(())?;
        let narrowed =
            placed().map(|(at, set)| (at, text.0.get(&at).map_or(set.clone(), |known| known.intersection(set))));
        let mut text = text.clone();
        text.0.extend(narrowed);
        Some(text)
    }

    /// A match matters to what follows only if it keeps out one that would reach further.
    fn displaces(&mut self, text: &Text, start: isize, end: isize) -> bool {
        (start..end).any(|rival_start| {
            (0..self.cases.len()).any(|index| {
                rival_start + self.cases[index].consumed as isize > end
                    && self.with_match(text, index, rival_start).is_some()
            })
        })
    }

    fn record(&mut self, text: &Text, source: &Case, mut slot: Slot) {
        let [first, last] = [text.0.keys().next(), text.0.keys().next_back()].map(|at| at.copied().unwrap_or(0));
        let at = |at| text.0.get(&at).unwrap_or(&self.named).clone();
        let (backtrack, ahead): (Vec<_>, Vec<_>) =
            ((first..0).rev().map(at).collect(), (0..=last.max(0)).map(at).collect());
        if let Slot::Keep(glyphs) | Slot::Position(glyphs, _) = &mut slot {
            *glyphs = ahead[0].clone();
        }
        let mut case = Case { name: source.name.clone(), ..Case::new(&backtrack, &ahead[..1], &ahead[1..]) };
        case.slots[0] = slot;
        self.found.push(case);
    }
}
