//! A glyph's stems as a charstring declares them, and the masks that pick among them.

use std::borrow::Cow;

use kurbo::Affine;

use super::fixed;
use crate::font::{Glyph, Hints, Stem};
use crate::opentype::write::outline::{Drawing, Part};

/// The most that a charstring may declare.
const MOST_STEMS: usize = 96;

/// A stem in 16.16 numbers, ordered as a charstring lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edges {
    pub is_vertical: bool,
    low: i32,
    high: i32,
    is_ghost: bool,
}

impl Edges {
    fn new(stem: &Stem, is_vertical: bool, shift: f64) -> Option<Self> {
        let (from, to) = (fixed(stem.start + shift)?, fixed(stem.start + stem.width + shift)?);
        let is_ghost = (stem.ghost || stem.width < 0.0) && [20.0, 21.0].contains(&stem.width.abs());
        Some(Self { is_vertical, low: from.min(to), high: from.max(to), is_ghost })
    }

    /// The edges in the order written: a negative width marks a ghost.
    pub fn written(self) -> [i32; 2] {
        if self.is_ghost { [self.high, self.low] } else { [self.low, self.high] }
    }

    fn overlaps(self, other: Self) -> bool {
        self.is_vertical == other.is_vertical && self.low <= other.high && other.low <= self.high
    }
}

/// A bit for each stem, from the highest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mask(u128);

impl Mask {
    fn with(self, stem: usize) -> Self {
        Self(self.0 | 1 << (127 - stem))
    }

    pub fn write(self, stems: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.0.to_be_bytes()[..stems.div_ceil(8)]);
    }
}

/// The stems of a glyph and of the glyphs that it refers to.
pub(super) struct Stems {
    pub edges: Vec<Edges>,
    pub counters: Vec<Mask>,
    /// Stems overlap, so masks must say which apply.
    pub needs_masks: bool,
}

impl Stems {
    pub fn new(glyph: &Glyph, drawing: &Drawing) -> Self {
        let mut edges: Vec<_> =
            drawing.parts.iter().take(MOST_STEMS).flat_map(|part| of_part(glyph, part)).flatten().collect();
        edges.sort_unstable();
        edges.dedup();
        edges.truncate(MOST_STEMS);
        let needs_masks = edges.windows(2).any(|pair| pair[0].overlaps(pair[1]));
        let mut stems = Self { edges, counters: Vec::new(), needs_masks };
        let own = placed(&glyph.hints, Affine::IDENTITY);
        let counters = glyph.hints.counter_masks.iter().map(|mask| stems.mask(&own, Some(mask)));
        stems.counters = counters.filter(|&mask| mask != Mask::default()).collect();
        stems
    }

    /// The mask for those of a part's stems that its own mask picks; without one, for as many as do not overlap.
    pub fn mask(&self, stems: &[Option<Edges>], picks: Option<&[u8]>) -> Mask {
        let is_picked =
            |at: usize| picks.is_none_or(|bits| bits.get(at / 8).is_some_and(|b| b & 0x80 >> (at % 8) != 0));
        let picked = stems.iter().enumerate().filter(|(at, _)| is_picked(*at));
        let indices = picked.filter_map(|(_, edges)| self.edges.binary_search(edges.as_ref()?).ok());
        let mut indices: Vec<_> = indices.collect();
        if picks.is_none() {
            indices.sort_unstable();
            indices.dedup_by(|next, kept| self.edges[*next].overlaps(self.edges[*kept]));
        }
        indices.into_iter().fold(Mask::default(), Mask::with)
    }
}

/// Whether the masks on a part's points count the stems of [`of_part`].
pub(super) fn has_own_masks(part: &Part) -> bool {
    matches!(part.contours, Cow::Borrowed(_)) && is_shift(part.transform)
}

/// The stems for one part of `glyph`: those of the glyph that it comes from if that is only moved, else `glyph`'s.
pub(super) fn of_part(glyph: &Glyph, part: &Part) -> Vec<Option<Edges>> {
    let own = Some(placed(&part.owner.hints, part.transform)).filter(|own| is_shift(part.transform) && !own.is_empty());
    own.unwrap_or_else(|| placed(&glyph.hints, Affine::IDENTITY))
}

fn is_shift(transform: Affine) -> bool {
    transform.as_coeffs()[..4] == [1.0, 0.0, 0.0, 1.0]
}

/// In the order that the source's masks count them; `None` for a stem that is out of range.
fn placed(hints: &Hints, transform: Affine) -> Vec<Option<Edges>> {
    let shift = transform.translation();
    let horizontal = hints.horizontal.iter().map(|stem| Edges::new(stem, false, shift.y));
    horizontal.chain(hints.vertical.iter().map(|stem| Edges::new(stem, true, shift.x))).take(MOST_STEMS).collect()
}
