//! Passing state through a spare glyph, which no text holds and a last lookup removes again.

use super::case::{Case, Row, Slot};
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

/// Puts a marker after each glyph of an input but the last, so that the next step knows that it is inside a match.
///
/// Where the results no longer tell two cases apart, the number of markers after the first glyph does. A result that
/// the lookup skips would leave the last marker in sight, so a longer row of markers follows it.
pub(super) fn mark_inputs(cases: &[Case], marker: GlyphId, hidden: impl Fn(&Slot) -> bool) -> Vec<Case> {
    let counts = marker_counts(cases);
    let closing = counts.iter().max().map_or(0, |most| most + 1);
    let mut cases = cases.to_vec();
    for (case, count) in cases.iter_mut().zip(counts).filter(|(case, _)| case.consumed > 1) {
        let Some(last_to_act) = case.slots[..case.consumed].iter().rposition(Slot::acts) else { continue };
        for (index, slot) in case.slots[..=last_to_act].iter_mut().enumerate() {
            let count = match index {
                0 => count,
                _ if index + 1 < case.consumed => 1,
                _ if hidden(slot) => closing,
                _ => continue,
            };
            if let Some(mut rows) = slot.rows().filter(|rows| rows[0].from.len() == 1) {
                rows.iter_mut().for_each(|row| row.to.extend(std::iter::repeat_n(marker, count)));
                *slot = Slot::Rewrite(rows);
            }
        }
    }
    cases
}

/// For each case, the lowest count that no earlier case has whose steps could take it for their own.
fn marker_counts(cases: &[Case]) -> Vec<usize> {
    let sides = |case: &Case| case.slots.iter().map(|slot| [slot.before(), slot.after()]).collect::<Vec<_>>();
    let long: Vec<_> = cases.iter().enumerate().filter(|(_, case)| case.consumed > 1 && case.acts()).collect();
    let sides: Vec<_> = long.iter().map(|(_, case)| sides(case)).collect();
    let overlap = |a: &[GlyphSet], b: &[GlyphSet]| a.iter().zip(b).all(|(a, b)| a.intersects(b));
    let holds =
        |sets: &[GlyphSet], glyphs: &[GlyphId]| sets.iter().zip(glyphs).all(|(set, &glyph)| set.contains(glyph));
    let mistakes = |earlier: usize, later: usize| {
        let (ours, theirs) = (&sides[earlier], &sides[later]);
        let (first, other) = (&ours[0][1], &theirs[0][1]);
        // The shorter of two first results may look like the end of the longer.
        if first.len() != other.len() && first.iter().rev().zip(other.iter().rev()).all(|(a, b)| a.intersects(b)) {
            return true;
        }
        let mut blurred = false;
        for index in 0..long[earlier].1.consumed.min(long[later].1.consumed) - 1 {
            let [before, after] = &ours[index];
            if !overlap(after, &theirs[index][1]) {
                return false;
            }
            let rows = long[later].1.slots[index].rows().unwrap_or_default();
            blurred |= rows.iter().any(|row| holds(after, &row.to) && !holds(before, &row.from));
            if blurred && ours[index + 1..].iter().zip(&theirs[index + 1..]).all(|(a, b)| overlap(&a[0], &b[0])) {
                return overlap(&long[earlier].1.backtrack, &long[later].1.backtrack);
            }
        }
        false
    };
    let mut counts = vec![1; cases.len()];
    for later in 0..long.len() {
        let taken: Vec<_> =
            (0..later).filter(|&earlier| mistakes(earlier, later)).map(|at| counts[long[at].0]).collect();
        counts[long[later].0] = (1..).find(|count| !taken.contains(count)).unwrap_or(1);
    }
    counts
}

/// The glyphs that a marker stands beside.
pub(super) struct Hosts {
    marker: GlyphId,
    followed: GlyphSet,
    preceded: GlyphSet,
    /// The most markers that one row writes.
    most: usize,
    /// The lookup skips a host, so rows of markers can meet and stand anywhere.
    loose: bool,
}

impl Hosts {
    /// `None` if no case writes the marker.
    pub fn of(cases: &[Case], marker: GlyphId, skips: impl Fn(GlyphId) -> bool) -> Option<Self> {
        let (mut followed, mut preceded, mut most) = (Vec::new(), Vec::new(), 0);
        for slot in cases.iter().flat_map(|case| &case.slots) {
            let Slot::Rewrite(rows) = slot else { continue };
            for row in rows.iter().filter(|row| row.to.contains(&marker)) {
                most = most.max(row.to.iter().filter(|&&glyph| glyph == marker).count());
                let mut others = row.to.iter().copied().filter(|&glyph| glyph != marker);
                if row.to[0] == marker {
                    preceded.push(others.clone().next().unwrap_or(marker));
                }
                if row.to.last() == Some(&marker) {
                    followed.push(others.next_back().unwrap_or(marker));
                }
            }
        }
        let loose = followed.iter().any(|&glyph| glyph == marker || skips(glyph));
        let [followed, preceded] = [followed, preceded].map(GlyphSet::from_iter);
        (most > 0).then_some(Self { marker, followed, preceded, most, loose })
    }

    /// Repeats each step for every way in which earlier matches may have left markers in its backtrack, and tells
    /// whether that is all of them.
    pub fn allow_in_backtrack(&self, steps: Vec<Step>) -> (Vec<Step>, bool) {
        let marker = GlyphSet::single(self.marker);
        let most = if self.loose { 2 * self.most } else { self.most };
        let (mut repeated, mut complete) = (Vec::new(), !self.loose);
        for step in steps {
            let left = &step.context.left;
            let is_open = |&gap: &usize| match gap.checked_sub(1).map(|nearer| &left[nearer]) {
                _ if left[gap] == marker || gap < step.behind => false,
                Some(nearer) => {
                    self.loose
                        || nearer.intersects(&self.preceded)
                        || gap > step.behind && left[gap].intersects(&self.followed)
                }
                None => self.loose,
            };
            let (mut lefts, mut added) = (vec![left.clone()], Vec::new());
            for gap in (0..left.len()).filter(is_open) {
                complete &= (most + 1).pow(added.len() as u32 + 1) <= MAX_VARIANTS;
                added.extend(((most + 1).pow(added.len() as u32 + 1) <= MAX_VARIANTS).then_some(gap));
            }
            // From the far end, so that an insertion moves no gap that is still to come.
            for &gap in added.iter().rev() {
                let with =
                    |left: &[GlyphSet], count| [&left[..gap], &vec![marker.clone(); count], &left[gap..]].concat();
                lefts = lefts.iter().flat_map(|left| (0..=most).map(|count| with(left, count))).collect();
            }
            repeated.extend(
                lefts
                    .into_iter()
                    .map(|left| Step { context: Context { left, ..step.context.clone() }, ..step.clone() }),
            );
        }
        (repeated, complete)
    }

    /// The lookup that removes the markers.
    ///
    /// Real projects ligate a glyph away. That would renumber the components of a ligature and hide a glyph from
    /// reordering, so there the marker is deleted.
    pub fn removal<'a>(&self, scene: &Scene, mut features: impl Iterator<Item = &'a Tag>) -> Draft {
        let on_bases = self.followed.iter().all(|glyph| scene.types.class(glyph) == Some(GlyphClass::Base));
        let early = features.any(|tag| BEFORE_REORDERING.contains(&&tag.to_bytes()));
        let rules = if on_bases && !early && self.preceded.is_empty() {
            let row = |glyph, count| Ligature { components: [vec![glyph], vec![self.marker; count]].concat(), glyph };
            Rules::Ligature(self.followed.iter().flat_map(|g| (1..=self.most).rev().map(move |n| row(g, n))).collect())
        } else {
            Rules::Multiple([(self.marker, Vec::new())].into())
        };
        Draft::new(LookupFlags::default(), vec![Part::plain(&"".into(), rules)]).with_role(super::UNMARK)
    }
}

/// The case that puts a marker after a ligature's component if the next glyph is one that only the outer flags skip.
pub(super) fn blocking(
    scene: &Scene,
    cases: &[Case],
    outer: LookupFlags,
    nested: LookupFlags,
    marker: GlyphId,
) -> Option<Case> {
    let slots = cases.iter().filter(|case| case.foreign_flags.is_some()).flat_map(|case| &case.slots);
    let leading = slots
        .flat_map(|slot| slot.before().into_iter().rev().skip(1))
        .fold(GlyphSet::default(), |all, set| all.union(&set));
    let skips = |flags, glyph| scene.types.skips(flags, glyph);
    let between: GlyphSet =
        scene.layout.glyphs.ids().filter(|&glyph| skips(outer, glyph) && !skips(nested, glyph)).collect();
    let rows = leading.iter().map(|glyph| Row { from: vec![glyph], to: vec![glyph, marker] }).collect();
    (!leading.is_empty() && !between.is_empty()).then(|| Case {
        slots: vec![Slot::Rewrite(rows), Slot::Keep(between)],
        consumed: 1,
        ..Case::default()
    })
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
