//! Which glyph of one font is which of the other.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Side;
use super::outline::Outlines;
use super::subject::Subject;
use crate::layout::GlyphId;

/// For each side, the partner of each glyph.
pub(super) struct Pairing([Vec<Option<GlyphId>>; 2]);

impl Pairing {
    fn empty(subjects: [&Subject; 2]) -> Self {
        Self(subjects.map(|subject| vec![None; subject.glyphs().len()]))
    }

    pub fn by_id(subjects: [&Subject; 2]) -> Self {
        let mut pairing = Self::empty(subjects);
        pairing.pair(|_, glyph| Some(glyph), |_, _| true);
        pairing
    }

    /// By name. What is left is taken for renamed if it has the same character, or else the same outline and advance.
    pub fn by_name(subjects: [&Subject; 2], outlines: &Outlines) -> Self {
        let mut pairing = Self::empty(subjects);
        let code_points = subjects.map(|subject| subject.glyphs().code_points());
        let advance = |side: Side, glyph: GlyphId| subjects[side as usize].advances[glyph.index()];
        let alike = |a, b| outlines.alike(a, b).unwrap_or(false);
        pairing.pair(|side, glyph| Some(subjects[side as usize].glyphs().name(glyph)), |_, _| true);
        pairing.pair(|side, glyph| code_points[side as usize][glyph.index()].first(), |_, _| true);
        pairing.pair(|side, glyph| Some((glyph, advance(side, glyph))), alike);
        pairing.pair(|side, glyph| Some((outlines.bounds(side, glyph)?, advance(side, glyph))), alike);
        pairing
    }

    /// Pairs unpaired glyphs that have equal keys, in order.
    fn pair<K: Hash + Eq>(
        &mut self,
        key: impl Fn(Side, GlyphId) -> Option<K>,
        confirm: impl Fn(GlyphId, GlyphId) -> bool,
    ) {
        const CANDIDATES: usize = 16;
        let mut waiting = FxHashMap::<_, VecDeque<_>>::default();
        for (key, b) in self.unpaired(Side::B).filter_map(|glyph| Some((key(Side::B, glyph)?, glyph))) {
            waiting.entry(key).or_default().push_back(b);
        }
        for a in Vec::from_iter(self.unpaired(Side::A)) {
            let Some(candidates) = key(Side::A, a).and_then(|key| waiting.get_mut(&key)) else { continue };
            let found = candidates.iter().take(CANDIDATES).position(|&b| confirm(a, b));
            if let Some(b) = found.and_then(|index| candidates.remove(index)) {
                (self.0[0][a.index()], self.0[1][b.index()]) = (Some(b), Some(a));
            }
        }
    }

    fn glyphs(&self, side: Side) -> impl Iterator<Item = (GlyphId, Option<GlyphId>)> {
        (0..=u16::MAX).map(GlyphId).zip(self.0[side as usize].iter().copied())
    }

    pub fn unpaired(&self, side: Side) -> impl Iterator<Item = GlyphId> {
        self.glyphs(side).filter(|(_, partner)| partner.is_none()).map(|(glyph, _)| glyph)
    }

    pub fn pairs(&self) -> impl Iterator<Item = [GlyphId; 2]> {
        self.glyphs(Side::A).filter_map(|(a, b)| Some([a, b?]))
    }

    /// The glyph of the other side.
    pub fn partner(&self, side: Side, glyph: u32) -> Option<GlyphId> {
        *self.0[side as usize].get(glyph as usize)?
    }

    pub fn is_identity(&self) -> bool {
        self.0[0].len() == self.0[1].len() && self.glyphs(Side::A).all(|(a, b)| b == Some(a))
    }

    /// Whether two shaping results have the same glyphs in the same places and end at the same point. It does not
    /// matter whether an advance or an offset puts a glyph there.
    pub fn same_result(&self, a: impl ExactSizeIterator<Item = Step>, b: impl ExactSizeIterator<Item = Step>) -> bool {
        let mut lead = [0_i64; 2];
        let same = |(a, b): (Step, Step)| {
            let gap =
                |a: [i32; 2], b: [i32; 2]| [0, 1].map(|axis| lead[axis] + i64::from(a[axis]) - i64::from(b[axis]));
            let same_place = gap(a.offset, b.offset) == [0; 2];
            lead = gap(a.advance, b.advance);
            same_place && self.partner(Side::A, a.glyph).is_some_and(|partner| u32::from(partner.0) == b.glyph)
        };
        a.len() == b.len() && a.zip(b).all(same) && lead == [0; 2]
    }
}

/// One glyph of a shaping result.
pub(super) struct Step {
    pub glyph: u32,
    pub offset: [i32; 2],
    pub advance: [i32; 2],
}
