//! The glyph sequence of a rule, and the contextual rules made from it.

use super::lookups::{Content, Contexts, DraftId};
use super::{Lowered, Lowering, bad_rule};
use crate::fea::syntax::Element;
use crate::layout::{ContextRule, GlyphSet, LookupCall, LookupId, TableKind};
use crate::report::Diagnostic;

/// A pattern, cut at its marked glyphs. With no marks, all of it is input.
#[derive(Clone, Copy)]
pub(super) struct Marked<'a> {
    pub backtrack: &'a [Element],
    pub input: &'a [Element],
    pub lookahead: &'a [Element],
    pub has_marks: bool,
}

impl<'a> Marked<'a> {
    pub fn new(pattern: &'a [Element]) -> Lowered<Self> {
        if pattern.len() > usize::from(u16::MAX) {
            return bad_rule("the rule has more glyphs than OpenType can count", "check for a missing `;`");
        }
        if pattern.iter().any(|element| !element.marked && !element.lookups.is_empty()) {
            return bad_rule("a lookup follows a glyph that is not marked", "put `'` after the glyph");
        }
        let is_marked = |element: &Element| element.marked;
        let Some((first, last)) = pattern.iter().position(is_marked).zip(pattern.iter().rposition(is_marked)) else {
            return Ok(Self { backtrack: &[], input: pattern, lookahead: &[], has_marks: false });
        };
        let input = &pattern[first..=last];
        if !input.iter().all(is_marked) {
            return bad_rule("the marked glyphs are not in one run", "mark the glyphs between them too");
        }
        Ok(Self { backtrack: &pattern[..first], input, lookahead: &pattern[last + 1..], has_marks: true })
    }

    pub fn calls_lookups(&self) -> bool {
        self.input.iter().any(|element| !element.lookups.is_empty())
    }

    pub fn has_values(&self) -> bool {
        self.backtrack.iter().chain(self.input).chain(self.lookahead).any(|element| element.value.is_some())
    }
}

pub(super) fn call(position: usize, lookup: DraftId) -> LookupCall {
    LookupCall { position: position as u16, lookup: LookupId(lookup) }
}

impl Lowering<'_> {
    /// A rule that matches the pattern and does nothing yet.
    pub(super) fn context(&mut self, pattern: Marked) -> Lowered<ContextRule> {
        let mut sets = |elements: &[Element]| -> Lowered<Vec<GlyphSet>> {
            elements.iter().map(|element| self.symbols.matched_set(&element.glyphs)).collect()
        };
        let (mut backtrack, input, lookahead) =
            (sets(pattern.backtrack)?, sets(pattern.input)?, sets(pattern.lookahead)?);
        backtrack.reverse();
        Ok(ContextRule { backtrack, input, lookahead, calls: Vec::new(), place: self.symbols.place.clone() })
    }

    pub(super) fn contextual_lookup(&mut self, table: TableKind) -> Lowered<DraftId> {
        self.lookup_for(Content::Contexts(table, Contexts::default()))
    }

    pub(super) fn add_context(&mut self, table: TableKind, rule: ContextRule) -> Lowered {
        let id = self.contextual_lookup(table)?;
        if let Content::Contexts(_, contexts) = self.lookups.content(id) {
            contexts.rules.push(rule);
        }
        Ok(())
    }

    /// A rule that calls lookups by name.
    pub(super) fn chain(&mut self, table: TableKind, pattern: Marked) -> Lowered {
        if pattern.has_values() {
            return bad_rule("the rule has both values and lookups", "move the values into a lookup");
        }
        let mut rule = self.context(pattern)?;
        for (position, element) in pattern.input.iter().enumerate() {
            for name in &element.lookups {
                let Some(id) = self.named_lookup(name)? else { continue };
                if self.lookups.content(id).table() != table {
                    let message = format!("lookup `{}` is in the other layout table", name.text);
                    let fault = Diagnostic::error("fea::bad_rule", message).at(&self.symbols.place_of(name));
                    return Err(fault.help("`sub` can call only substitutions, and `pos` only positionings").into());
                }
                rule.calls.push(call(position, id));
            }
        }
        self.add_context(table, rule)
    }

    pub(super) fn ignore(&mut self, table: TableKind, pattern: &[Element]) -> Lowered {
        let mut pattern = Marked::new(pattern)?;
        if pattern.calls_lookups() || pattern.has_values() {
            return bad_rule("`ignore` takes only glyphs", "remove its lookups and values");
        }
        if !pattern.has_marks && pattern.input.len() > 1 {
            (pattern.input, pattern.lookahead) = pattern.input.split_at(1);
            let warning = Diagnostic::warning("fea::ambiguous", "no glyph is marked, so the first is taken to be");
            self.warn(warning.help("put `'` after the glyphs that are to be left alone"));
        }
        self.chain(table, pattern)
    }

    /// The lookup for an inline rule of `size` glyphs: the earliest of this subtable that `fits`, or else `blank`.
    pub(super) fn inline_lookup(
        &mut self,
        size: usize,
        fits: impl Fn(&Content) -> bool,
        blank: Content,
    ) -> Lowered<DraftId> {
        /// Bounds the search, which is quadratic where many rules clash.
        const MOST_COMPARISONS: usize = 1 << 12;
        let caller = self.contextual_lookup(blank.table())?;
        let drafts = &self.lookups.drafts;
        if let Content::Contexts(_, contexts) = &drafts[caller].content {
            let mut tried = contexts.inline.iter().take((MOST_COMPARISONS / size.max(1)).max(64));
            if let Some(&id) = tried.find(|&&id| fits(&drafts[id].content)) {
                return Ok(id);
            }
        }
        self.symbols.budget.spend(64)?;
        let id = self.lookups.push(blank, &self.symbols.place);
        if let Content::Contexts(_, contexts) = self.lookups.content(caller) {
            contexts.inline.push(id);
        }
        Ok(id)
    }
}
