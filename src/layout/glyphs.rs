//! Glyph ids, the glyph list with its character map, and sets of glyphs.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Index};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::font::Name;

/// A glyph's place in the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GlyphId(pub u16);

impl GlyphId {
    /// Where a bitmap holds it.
    fn word(self) -> usize {
        self.index() / 64
    }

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
#[derive(Clone, Debug, Default, Eq, PartialOrd, Ord)]
pub(crate) struct GlyphSet {
    glyphs: Arc<[GlyphId]>,
    digest: Digest,
    /// For a large, dense set, whose digest tells little: a bit for each glyph, from the word of the first one on.
    bitmap: Option<Arc<[u64]>>,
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
        let words = glyphs.first().zip(glyphs.last()).map_or(0, |(first, last)| last.word() - first.word() + 1);
        let bitmap = (glyphs.len() >= words.max(12)).then(|| {
            let mut bitmap = vec![0; words];
            glyphs.iter().for_each(|&glyph| bitmap[glyph.word() - glyphs[0].word()] |= Digest::of(glyph).0);
            bitmap.into()
        });
        Self { glyphs: glyphs.into(), digest, bitmap }
    }

    /// The least that tells it from any other set.
    fn identity(&self) -> (&[GlyphId], Option<&[u64]>) {
        (if self.bitmap.is_some() { &self[..1] } else { self }, self.bitmap.as_deref())
    }

    /// The bitmap from the given word on; nothing if that lies outside it.
    fn words_from(&self, word: usize) -> Option<&[u64]> {
        let bitmap = self.bitmap.as_deref()?;
        Some(bitmap.get(word.wrapping_sub(self[0].word())..).unwrap_or_default())
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn contains(&self, glyph: GlyphId) -> bool {
        self.digest.meets(Digest::of(glyph))
            && match self.words_from(glyph.word()) {
                Some(words) => words.first().is_some_and(|&word| Digest(word).meets(Digest::of(glyph))),
                None => self.glyphs.binary_search(&glyph).is_ok(),
            }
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

    #[inline(always)]
    pub fn intersects(&self, other: &Self) -> bool {
        self.digest.meets(other.digest) && self.shares_a_glyph(other)
    }

    fn shares_a_glyph(&self, other: &Self) -> bool {
        let start = self[0].word().max(other[0].word());
        if let Some((own, others)) = self.words_from(start).zip(other.words_from(start)) {
            return own.iter().zip(others).any(|(a, b)| a & b != 0);
        }
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        small.iter().any(|glyph| large.contains(glyph))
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

impl Hash for GlyphSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl PartialEq for GlyphSet {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest && self.identity() == other.identity()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_sparse_and_dense_sets_agree_with_their_lists() {
        let stepped = |(first, step, count): (u16, u16, u16)| (0..count).map(|n| GlyphId(first + n * step)).collect();
        let shapes =
            [(0, 1, 0), (70, 1, 1), (6, 64, 5), (0, 2, 90), (1, 2, 90), (179, 1, 40), (900, 1, 20), (6, 300, 14)];
        let sets: [GlyphSet; 8] = shapes.map(stepped);
        for set in &sets {
            assert!((0..5000).map(GlyphId).filter(|&glyph| set.contains(glyph)).eq(set.iter()));
            for other in &sets {
                assert_eq!(set == other, set[..] == other[..]);
                assert_eq!(set.intersects(other), set.iter().any(|glyph| other[..].contains(&glyph)));
            }
        }
    }
}
