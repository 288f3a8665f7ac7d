//! Passing state through a spare glyph, which no text holds and a last lookup removes again.

use super::case::{Case, Slot};
use super::steps::Step;
use super::substitute::{ligatures_of, reachable};
use crate::font::Tag;
use crate::layout::{GlyphClass, GlyphId, GlyphSet, Ligature, Lookup, LookupFlags, Rules};
use crate::volt::raise::draft::{Context, Draft, Part};
use crate::volt::raise::scene::Scene;

/// A backtrack is written out for at most this many ways in which markers may stand in it.
const MAX_VARIANTS: usize = 64;

/// Indic and South-East Asian shapers reorder after these features, and pass over a glyph that a ligature made.
const BEFORE_REORDERING: [&[u8; 4]; 13] = [
    b"locl", b"ccmp", b"nukt", b"akhn", b"rphf", b"rkrf", b"pref", b"blwf", b"abvf", b"half", b"pstf", b"vatu", b"cjct",
];

/// Puts the marker after each glyph of an input but the last, so that the next step knows that it is inside a match.
pub(super) fn mark_inputs(cases: &[Case], marker: GlyphId) -> Vec<Case> {
    let mut cases = cases.to_vec();
    for case in cases.iter_mut().filter(|case| case.acts()) {
        for slot in &mut case.slots[..case.consumed - 1] {
            if let Some(mut rows) = slot.rows().filter(|rows| rows[0].from.len() == 1) {
                rows.iter_mut().for_each(|row| row.to.push(marker));
                *slot = Slot::Rewrite(rows);
            }
        }
    }
    cases
}

/// The glyphs that markers stand beside.
#[derive(Default)]
pub(super) struct Hosts {
    followed: GlyphSet,
    preceded: GlyphSet,
    /// The most markers that stand in a row.
    most: usize,
}

impl Hosts {
    pub fn of(cases: &[Case], marker: GlyphId) -> Self {
        let (mut followed, mut preceded, mut most) = (Vec::new(), Vec::new(), 0);
        for slot in cases.iter().flat_map(|case| &case.slots) {
            let Slot::Rewrite(rows) = slot else { continue };
            for row in rows.iter().filter(|row| row.to.contains(&marker)) {
                most = most.max(row.to.iter().filter(|&&glyph| glyph == marker).count());
                let mut others = row.to.iter().copied().filter(|&glyph| glyph != marker);
                if row.to[0] == marker {
                    preceded.extend(others.clone().next());
                }
                if row.to.last() == Some(&marker) {
                    followed.extend(others.next_back());
                }
            }
        }
        Self { followed: followed.into_iter().collect(), preceded: preceded.into_iter().collect(), most }
    }

    pub fn is_empty(&self) -> bool {
        self.most == 0
    }

    /// Repeats each step for every way in which earlier matches may have left markers in its backtrack.
    pub fn allow_in_backtrack(&self, steps: Vec<Step>, marker: GlyphId) -> Vec<Step> {
        let marker = GlyphSet::single(marker);
        let variants = |step: Step| {
            let mut lefts = vec![step.context.left.clone()];
            // From the far end, so that an insertion moves no gap that is still to come.
            for (gap, pair) in step.context.left.windows(2).enumerate().rev() {
                let open = pair[0].intersects(&self.preceded) || pair[1].intersects(&self.followed);
                if open && !pair.contains(&marker) && lefts.len() * (self.most + 1) <= MAX_VARIANTS {
                    let with =
                        |left: &[GlyphSet], n| [&left[..=gap], &vec![marker.clone(); n], &left[gap + 1..]].concat();
                    lefts = lefts.iter().flat_map(|left| (0..=self.most).map(|count| with(left, count))).collect();
                }
            }
            lefts
                .into_iter()
                .map(move |left| Step { context: Context { left, ..step.context.clone() }, ..step.clone() })
        };
        steps.into_iter().flat_map(variants).collect()
    }

    /// The lookup that removes the markers.
    ///
    /// Real projects ligate a glyph away. That would renumber the components of a ligature and hide a glyph from
    /// reordering, so there the marker is deleted.
    pub fn removal<'a>(&self, scene: &Scene, marker: GlyphId, mut features: impl Iterator<Item = &'a Tag>) -> Draft {
        let on_bases = self.followed.iter().all(|glyph| scene.types.class(glyph) == Some(GlyphClass::Base));
        let early = features.any(|tag| BEFORE_REORDERING.contains(&&tag.to_bytes()));
        let rules = if on_bases && !early && self.preceded.is_empty() && !self.followed.is_empty() {
            Rules::Ligature(self.followed.iter().map(|g| Ligature { components: vec![g, marker], glyph: g }).collect())
        } else {
            Rules::Multiple([(marker, Vec::new())].into())
        };
        Draft::new(LookupFlags::default(), vec![Part::plain(&"".into(), rules)]).with_role("unmark")
    }
}

/// A nested ligature lookup as cases that fire after exactly `count` markers.
pub(super) fn announced(lookup: &Lookup, marker: GlyphId, count: usize, most: usize) -> Vec<Case> {
    let mut cases = crate::volt::raise::substitution::ligature_cases(&reachable(ligatures_of(lookup)), &lookup.name);
    let markers = |count| vec![GlyphSet::single(marker); count];
    cases.iter_mut().for_each(|case| case.backtrack = markers(count));
    if count < most {
        let firsts = ligatures_of(lookup).map(|ligature| ligature.components[0]).collect();
        cases.insert(0, Case::new(&markers(count + 1), &[firsts], &[]));
    }
    cases
}
