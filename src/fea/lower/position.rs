//! Positioning by value: single, pair and inline contextual rules.

use std::collections::BTreeMap;

use super::budget::value_cost;
use super::lookups::Content;
use super::pairs::{Pair, Pairs};
use super::pattern::{Marked, call};
use super::{Lowered, Lowering, bad_rule};
use crate::fea::syntax::{Element, Glyphs};
use crate::font::ValueRecord;
use crate::layout::{GlyphId, GlyphSet, TableKind};
use crate::report::Diagnostic;

/// The first of `glyphs` that already has another value.
fn clash(values: &BTreeMap<GlyphId, ValueRecord>, glyphs: &GlyphSet, value: &ValueRecord) -> Option<GlyphId> {
    glyphs.iter().find(|glyph| values.get(glyph).is_some_and(|earlier| earlier != value))
}

impl Lowering<'_> {
    pub(super) fn position(&mut self, pattern: &[Element], enumerate: bool) -> Lowered {
        let pattern = Marked::new(pattern)?;
        match pattern.input {
            [first, second] if !pattern.has_marks => self.pair(first, second, enumerate),
            _ if enumerate => bad_rule("only a pair can be enumerated", "remove `enum`"),
            _ if pattern.calls_lookups() => self.chain(TableKind::Gpos, pattern),
            _ if pattern.has_marks => self.inline_values(pattern),
            [element] => self.single(element),
            elements => {
                elements.iter().try_for_each(|element| self.single(element))?;
                let warning = Diagnostic::warning("fea::ambiguous", "no glyph is marked, so each is positioned alone");
                self.warn(warning.help("for a sequence, put `'` after the glyphs that have values"));
                Ok(())
            }
        }
    }

    fn single(&mut self, element: &Element) -> Lowered {
        let glyphs = self.symbols.matched_set(&element.glyphs)?;
        let value = self.symbols.value(element.value.as_ref())?.unwrap_or_default();
        self.symbols.budget.spend(glyphs.len() * value_cost(&value))?;
        let id = self.lookup_for(Content::Singles(BTreeMap::new()))?;
        let Content::Singles(values) = self.lookups.content(id) else { return Ok(()) };
        if let Some(glyph) = clash(values, &glyphs, &value) {
            let message = format!("this lookup already gives `{}` another value", self.symbols.glyphs.name(glyph));
            let fault = Diagnostic::error("fea::conflict", message);
            return Err(fault.help("remove one of the rules, or move it to another lookup").into());
        }
        values.extend(glyphs.iter().map(|glyph| (glyph, value.clone())));
        Ok(())
    }

    fn pair(&mut self, first: &Element, second: &Element, enumerate: bool) -> Lowered {
        // A lone value belongs to the first glyph, wherever it stands.
        let [own, other] = if first.value.is_some() { [first, second] } else { [second, first] };
        let pair = Pair::new(self.symbols.value(own.value.as_ref())?, self.symbols.value(other.value.as_ref())?);
        if let (Glyphs::Glyph(first), Glyphs::Glyph(second)) = (&first.glyphs, &second.glyphs) {
            let glyphs = ([self.symbols.glyph(first)?], [self.symbols.glyph(second)?]);
            return self.glyph_pairs(&glyphs.0, &glyphs.1, &pair);
        }
        let (first, second) = (self.symbols.matched_set(&first.glyphs)?, self.symbols.matched_set(&second.glyphs)?);
        if enumerate {
            return self.glyph_pairs(&first, &second, &pair);
        }
        let id = self.lookup_for(Content::Pairs(Pairs::default()))?;
        let Content::Pairs(pairs) = self.lookups.content(id) else { return Ok(()) };
        pairs.add_classes(&first, &second, pair, &mut self.symbols.budget)
    }

    fn glyph_pairs(&mut self, first: &[GlyphId], second: &[GlyphId], pair: &Pair) -> Lowered {
        self.symbols.budget.spend((first.len() * second.len()).saturating_mul(pair.cost()))?;
        let id = self.lookup_for(Content::Pairs(Pairs::default()))?;
        if let Content::Pairs(pairs) = self.lookups.content(id) {
            first.iter().for_each(|&first| second.iter().for_each(|&second| pairs.add_glyphs(first, second, pair)));
        }
        Ok(())
    }

    fn inline_values(&mut self, pattern: Marked) -> Lowered {
        let has_value = |elements: &[Element]| elements.iter().any(|element| element.value.is_some());
        let holders = match (pattern.input, pattern.lookahead) {
            _ if has_value(pattern.backtrack) => None,
            (input, lookahead) if !has_value(lookahead) => Some(input),
            // The value of a single marked glyph may stand at the end of the rule.
            (input @ [_], [before @ .., last]) if !has_value(input) && !has_value(before) => {
                Some(std::slice::from_ref(last))
            }
            _ => None,
        };
        let Some(holders) = holders else {
            return bad_rule("a value follows a glyph that is not marked", "put each value after its marked glyph");
        };
        let mut rule = self.context(pattern)?;
        for (position, (holder, glyphs)) in holders.iter().zip(&rule.input).enumerate() {
            let Some(value) = self.symbols.value(holder.value.as_ref())? else { continue };
            self.symbols.budget.spend(glyphs.len() * value_cost(&value))?;
            let fits =
                |content: &Content| matches!(content, Content::Singles(own) if clash(own, glyphs, &value).is_none());
            let id = self.inline_lookup(glyphs.len(), fits, Content::Singles(BTreeMap::new()))?;
            if let Content::Singles(values) = self.lookups.content(id) {
                values.extend(glyphs.iter().map(|glyph| (glyph, value.clone())));
            }
            rule.calls.push(call(position, id));
        }
        self.add_context(TableKind::Gpos, rule)
    }
}
