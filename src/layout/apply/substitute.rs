//! Substitutions.

use super::{Pass, Placed};
use crate::layout::{GlyphId, Ligature, LookupFlags, ReverseChain};

/// No run that is tried grows this long unless its lookups feed themselves.
const MAX_LENGTH: usize = 1024;

impl Pass<'_> {
    pub(super) fn replace(&mut self, at: usize, with: &[GlyphId]) -> Option<usize> {
        if self.glyphs.len() + with.len() > MAX_LENGTH {
            return None;
        }
        let placed = |&glyph| Placed { glyph, ..Placed::default() };
        match with {
            [only] => self.glyphs[at] = placed(only),
            _ => drop(self.glyphs.splice(at..=at, with.iter().map(placed))),
        }
        Some(at + with.len())
    }

    /// Skipped glyphs stay behind the ligature.
    pub(super) fn ligate(&mut self, ligature: &Ligature, flags: LookupFlags, at: usize) -> Option<usize> {
        let rest = &ligature.components[1..];
        let found: Vec<_> = (self.after(flags, at).zip(rest))
            .map_while(|(index, &component)| (self.glyphs[index].glyph == component).then_some(index))
            .collect();
        if found.len() < rest.len() {
            return None;
        }
        self.glyphs[at].glyph = ligature.glyph;
        for &index in found.iter().rev() {
            self.glyphs.remove(index);
        }
        Some(found.last().unwrap_or(&at) + 1 - found.len())
    }

    pub(super) fn reverse_chain(&mut self, chain: &ReverseChain, flags: LookupFlags, at: usize) -> Option<usize> {
        let matches = self.matches(&chain.backtrack, self.before(flags, at))
            && self.matches(&chain.lookahead, self.after(flags, at));
        matches.then(|| {
            self.glyphs[at].glyph = chain.substitutions[&self.glyphs[at].glyph];
            at
        })
    }
}
