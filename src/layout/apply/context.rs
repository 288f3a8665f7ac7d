//! Contextual rules.

use super::Pass;
use crate::layout::{ContextRule, GlyphSet, LookupFlags};

impl Pass<'_> {
    pub(super) fn matches(&self, sets: &[GlyphSet], mut indices: impl Iterator<Item = usize>) -> bool {
        sets.iter().all(|set| indices.next().is_some_and(|index| set.contains(self.glyphs[index].glyph)))
    }

    fn rule_matches(&self, rule: &ContextRule, flags: LookupFlags, at: usize) -> bool {
        let mut ahead = self.after(flags, at);
        self.matches(&rule.input[1..], &mut ahead)
            && self.matches(&rule.lookahead, ahead)
            && self.matches(&rule.backtrack, self.before(flags, at))
    }

    pub(super) fn context(&mut self, rule: &ContextRule, flags: LookupFlags, at: usize, depth: usize) -> Option<usize> {
        if !self.rule_matches(rule, flags, at) {
            return None;
        }
        let mut input: Vec<_> = std::iter::once(at).chain(self.after(flags, at)).take(rule.input.len()).collect();
        let mut end = input[input.len() - 1] + 1;
        for call in &rule.calls {
            let position = usize::from(call.position);
            let (Some(&start), length) = (input.get(position), self.glyphs.len()) else { continue };
            self.apply(call.lookup, start, depth + 1);
            if self.glyphs.len() > length {
                // New glyphs join the input.
                let added = self.glyphs.len() - length;
                input[position + 1..].iter_mut().for_each(|index| *index += added);
                input.splice(position + 1..position + 1, start + 1..=start + added);
                end += added;
            } else {
                // Shapers take the glyphs that went to be the next ones of the input.
                let gone = (length - self.glyphs.len()).min(end.saturating_sub(start));
                let dropped = gone.min(input.len() - position - 1);
                input.drain(position + 1..position + 1 + dropped);
                input[position + 1..].iter_mut().for_each(|index| *index -= dropped);
                end -= gone;
            }
        }
        Some(end)
    }
}
