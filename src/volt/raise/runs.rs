//! Drawing glyph runs from rules.

use super::Source;
use super::context::case::{Case, Slot};
use crate::layout::{GlyphId, GlyphSet};

/// The glyphs that runs are made of: those that text can hold, and those that the lookup's rules name.
pub(super) struct Alphabet(Vec<bool>);

impl Alphabet {
    pub fn new<'a>(source: &Source, named: impl Iterator<Item = &'a GlyphSet>) -> Self {
        let mut present = super::reach::present_before(source.scene, source.kind, source.id);
        named.flat_map(GlyphSet::iter).for_each(|glyph| present[glyph.index()] = true);
        source.scene.spares.iter().for_each(|spare| present[spare.index()] = false);
        Self(present)
    }

    pub fn pick(&self, set: &GlyphSet, random: &mut Random) -> Option<GlyphId> {
        let (before, after) = set.split_at(random.below(set.len()));
        after.iter().chain(before).copied().find(|glyph| self.0[glyph.index()])
    }
}

/// The text of a case when the search has come to one of its positions: done to the left, untouched from there on.
pub(super) struct Moment {
    case: Case,
    /// The glyphs from the far end of the backtrack on.
    text: Vec<GlyphSet>,
    /// Where the search stands in `text`.
    at: usize,
}

impl Moment {
    /// With `revisits`, the search may also stop at a result, as it does after a ligature that reaches past its input.
    pub fn all_of(case: &Case, revisits: bool, skips: impl Fn(GlyphId) -> bool) -> Vec<Self> {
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
            slots.push(in_sight(slot, &skips));
            changed |= matches!(slot, Slot::Rewrite(_) | Slot::Choose(_));
            if changed {
                let at: usize = slots.iter().map(Slot::width_after).sum();
                if revisits {
                    moments.push(moment([&slots[..], &rest].concat(), at.saturating_sub(1)));
                }
                moments.push(moment([&slots[..], &rest].concat(), at));
            }
        }
        moments
    }

    /// The case narrowed and extended so that a rule with this pattern matches here.
    pub fn joined(&self, left: &[GlyphSet], ahead: &[GlyphSet]) -> Option<Case> {
        let (before, after) = self.text.split_at(self.at);
        let touches = before.len().min(left.len()) + after.len().min(ahead.len()) > 0;
        let meet = |(a, b): (&GlyphSet, &GlyphSet)| a.intersects(b);
        if !(touches && after.iter().zip(ahead).all(meet) && before.iter().rev().zip(left).all(meet)) {
            return None;
        }
        let mut case = self.case.clone();
        (case.require(self.at, ahead) && case.require_before(self.at, left)).then_some(case)
    }

    /// Every way in which the whole pattern of a later lookup's rule can overlap the text as this moment leaves it.
    pub fn fed_to(&self, whole: &[GlyphSet]) -> impl Iterator<Item = Case> {
        let starts = (0..self.text.len()).map(|at| (at, 0)).chain((1..whole.len()).map(|cut| (0, cut)));
        starts.filter_map(move |(at, cut)| {
            let (before, rest) = whole.split_at(cut);
            self.text[at..].iter().zip(rest).all(|(a, b)| a.intersects(b)).then_some(())?;
            let (mut case, before): (_, Vec<_>) = (self.case.clone(), before.iter().rev().cloned().collect());
            (case.require(at, rest) && case.require_before(at, &before)).then_some(case)
        })
    }

    /// Like [`joined`](Self::joined), for a rule that starts further on and reaches back with its backtrack.
    pub fn reached_from_beyond(&self, left: &[GlyphSet], ahead: &[GlyphSet]) -> impl Iterator<Item = Case> {
        (1..left.len()).filter_map(move |gap| {
            let mut case = self.joined(&left[gap..], &[])?;
            let rest: Vec<_> = left[..gap].iter().rev().chain(ahead).cloned().collect();
            case.require(self.at, &rest).then_some(case)
        })
    }
}

/// The slot without the results that the lookup skips.
fn in_sight(slot: &Slot, skips: impl Fn(GlyphId) -> bool) -> Slot {
    let Slot::Rewrite(rows) = slot else { return slot.clone() };
    let mut rows = rows.clone();
    rows.iter_mut().for_each(|row| row.to.retain(|&glyph| !skips(glyph)));
    let shortest = rows.iter().map(|row| row.to.len()).min();
    rows.retain(|row| Some(row.to.len()) == shortest);
    Slot::Rewrite(rows)
}

/// A fixed sequence, so that the same font always gives the same project.
#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    /// A number below `bound`, or 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }
}
