//! Glyph ids, the glyph list with its character map, and sets of glyphs.

use std::collections::BTreeMap;
use std::ops::{Deref, Index};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::font::Name;

/// A glyph's place in the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GlyphId(pub u16);

impl GlyphId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// One glyph of the output.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GlyphEntry {
    pub name: Name,
    /// Its position in `Font::all_glyphs`; `None` for a made-up glyph such as `.null`.
    pub source: Option<usize>,
}

/// The glyphs of the output, in order, and the characters that lead to them. Names may repeat.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GlyphList {
    /// At most 65,535.
    pub entries: Vec<GlyphEntry>,
    pub cmap: BTreeMap<u32, GlyphId>,
    /// Variation sequences, by (selector, base character).
    pub variants: BTreeMap<(u32, u32), GlyphId>,
}

impl GlyphList {
    /// Glyphs with these names and no characters.
    pub fn from_names(names: impl IntoIterator<Item = impl Into<Name>>) -> Self {
        let entries = names.into_iter().map(|name| GlyphEntry { name: name.into(), source: None }).collect();
        Self { entries, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = GlyphId> + Clone + use<> {
        (0..self.entries.len()).map(|index| GlyphId(index as u16))
    }

    pub fn name(&self, id: GlyphId) -> &Name {
        &self[id].name
    }

    /// The first glyph of each name.
    pub fn by_name(&self) -> FxHashMap<&str, GlyphId> {
        self.ids().rev().map(|id| (self.name(id).as_str(), id)).collect()
    }

    /// The characters of each glyph, ascending, indexed by glyph id.
    pub fn code_points(&self) -> Vec<Vec<u32>> {
        let mut code_points = vec![Vec::new(); self.len()];
        for (&code_point, id) in &self.cmap {
            code_points[id.index()].push(code_point);
        }
        code_points
    }
}

impl Index<GlyphId> for GlyphList {
    type Output = GlyphEntry;

    fn index(&self, id: GlyphId) -> &GlyphEntry {
        &self.entries[id.index()]
    }
}

/// Glyphs in ascending order without repeats, as in a coverage table. Cheap to clone; reads as a slice.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GlyphSet {
    glyphs: Arc<[GlyphId]>,
    digest: Digest,
}

/// A summary of a set, in one word. If the digests of two sets do not meet, the sets do not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Digest(u64);

impl Digest {
    /// Meets the digest of any glyph.
    pub const ANY: Self = Self(u64::MAX);

    pub fn of(glyph: GlyphId) -> Self {
        Self(1 << (glyph.0 % 64))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl GlyphSet {
    pub fn single(glyph: GlyphId) -> Self {
        Self::from_sorted(&[glyph])
    }

    fn from_sorted(glyphs: &[GlyphId]) -> Self {
        let digest = Digest(glyphs.iter().fold(0, |bits, &glyph| bits | Digest::of(glyph).0));
        Self { glyphs: glyphs.into(), digest }
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn contains(&self, glyph: GlyphId) -> bool {
        self.digest.meets(Digest::of(glyph)) && self.glyphs.binary_search(&glyph).is_ok()
    }

    pub fn iter(&self) -> std::iter::Copied<std::slice::Iter<'_, GlyphId>> {
        self.glyphs.iter().copied()
    }

    pub fn filter(&self, mut keep: impl FnMut(GlyphId) -> bool) -> Self {
        let Some(first_gone) = self.iter().position(|glyph| !keep(glyph)) else { return self.clone() };
        let mut kept = self[..first_gone].to_vec();
        kept.extend(self.iter().skip(first_gone + 1).filter(|&glyph| keep(glyph)));
        Self::from_sorted(&kept)
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        self.digest.meets(other.digest) && small.iter().any(|glyph| large.contains(glyph))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        small.filter(|glyph| large.contains(glyph))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filter(|glyph| !other.contains(glyph))
    }

    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).collect()
    }
}

impl Deref for GlyphSet {
    type Target = [GlyphId];

    fn deref(&self) -> &[GlyphId] {
        &self.glyphs
    }
}

impl FromIterator<GlyphId> for GlyphSet {
    fn from_iter<I: IntoIterator<Item = GlyphId>>(glyphs: I) -> Self {
        let mut glyphs: Vec<_> = glyphs.into_iter().collect();
        glyphs.sort_unstable();
        glyphs.dedup();
        Self::from_sorted(&glyphs)
    }
}

/// A named set: a feature file's `@class`, a VOLT group, a mark class or a mark set.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Group {
    /// Empty if the source gave none.
    pub name: Name,
    pub glyphs: GlyphSet,
}
