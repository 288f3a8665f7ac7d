//! Contextual and chained subtables, in all three formats.

use super::common::Reader;
use super::cursor::{Cursor, Read};
use crate::layout::{ContextRule, GlyphSet, LookupCall, LookupId};

/// What a rule costs against the limit, apart from its positions.
const RULE_COST: usize = 8;

/// A rule's backtrack, input or lookahead.
#[derive(Clone, Copy)]
enum Sequence {
    Backtrack,
    Input,
    Lookahead,
}

impl Reader {
    /// The rules that can match.
    pub fn context(&mut self, mut table: Cursor, chained: bool) -> Read<Vec<ContextRule>> {
        let mut rules = match table.format("subtable format", 3)? {
            1 => self.glyph_rules(table, chained)?,
            2 => self.class_rules(table, chained)?,
            _ => vec![self.coverage_rule(table, chained)?],
        };
        rules.retain(|rule| {
            let mut sets = rule.backtrack.iter().chain(&rule.input).chain(&rule.lookahead);
            !rule.input.is_empty() && sets.all(|set| !set.is_empty())
        });
        Ok(rules)
    }

    fn glyph_rules(&mut self, mut table: Cursor, chained: bool) -> Read<Vec<ContextRule>> {
        let coverage = self.coverage(&mut table)?;
        let glyph = |reader: &mut Self, _, id| Ok(reader.glyph(id).map(GlyphSet::single).unwrap_or_default());
        let mut rules = Vec::new();
        for (first, set) in self.targets(&mut table, &coverage, |_, set| Ok(Some(set)))? {
            rules.extend(self.rule_set(set, chained, &GlyphSet::single(first), &glyph)?);
        }
        Ok(rules)
    }

    fn class_rules(&mut self, mut table: Cursor, chained: bool) -> Read<Vec<ContextRule>> {
        let coverage = self.coverage(&mut table)?;
        let first = self.class_def(&mut table)?;
        let class_defs = match chained {
            true => [first, self.class_def(&mut table)?, self.class_def(&mut table)?],
            false => [first.clone(), first.clone(), first],
        };
        self.spend(&table, coverage.set.len())?;
        let firsts = class_defs[Sequence::Input as usize].divide(&coverage.set);
        let at = table;
        let class = |reader: &mut Self, part: Sequence, class| reader.members(&at, &class_defs[part as usize], class);
        let mut rules = Vec::new();
        for index in (0..=u16::MAX).take(self.count(&mut table)?) {
            if let (Some(set), Some(first)) = (table.offset()?, firsts.get(&index)) {
                rules.extend(self.rule_set(set, chained, first, &class)?);
            }
        }
        Ok(rules)
    }

    /// Rules of format 1 or 2; `resolve` turns a glyph or a class into its set.
    fn rule_set(
        &mut self,
        mut set: Cursor,
        chained: bool,
        first: &GlyphSet,
        resolve: &impl Fn(&mut Self, Sequence, u16) -> Read<GlyphSet>,
    ) -> Read<Vec<ContextRule>> {
        let sets = |reader: &mut Self, at: &mut Cursor, part, count: usize| -> Read<Vec<_>> {
            reader.spend(at, count)?;
            at.values(count)?.map(|value| resolve(reader, part, value)).collect()
        };
        let counted = |reader: &mut Self, at: &mut Cursor, part| {
            let count = if chained { at.count()? } else { 0 };
            sets(reader, at, part, count)
        };
        self.list(&mut set, |reader, mut table| {
            let at = &mut table;
            let backtrack = counted(reader, at, Sequence::Backtrack)?;
            let length = at.count()?;
            let early_call_count = if chained { None } else { Some(at.count()?) };
            let mut input = sets(reader, at, Sequence::Input, length.saturating_sub(1))?;
            input.insert(0, first.clone());
            let lookahead = counted(reader, at, Sequence::Lookahead)?;
            let calls = reader.calls(at, early_call_count)?;
            Ok(Some(ContextRule { backtrack, input, lookahead, calls, ..ContextRule::default() }))
        })
    }

    pub fn coverage_rule(&mut self, mut table: Cursor, chained: bool) -> Read<ContextRule> {
        let (at, mut rule) = (&mut table, ContextRule::default());
        if chained {
            rule.backtrack = self.counted_sets(at)?;
            rule.input = self.counted_sets(at)?;
            rule.lookahead = self.counted_sets(at)?;
            rule.calls = self.calls(at, None)?;
        } else {
            let (length, call_count) = (at.count()?, at.count()?);
            rule.input = self.coverage_sets(at, length)?;
            rule.calls = self.calls(at, Some(call_count))?;
        }
        Ok(rule)
    }

    /// A count, then as many coverages.
    pub fn counted_sets(&mut self, at: &mut Cursor) -> Read<Vec<GlyphSet>> {
        let count = at.count()?;
        self.coverage_sets(at, count)
    }

    /// Sequence lookup records. A chained rule has their count here, a plain one further up.
    pub fn calls(&mut self, at: &mut Cursor, count: Option<usize>) -> Read<Vec<LookupCall>> {
        let count = count.map_or_else(|| at.count(), Ok)?;
        self.spend(at, RULE_COST + count)?;
        let mut calls = Vec::new();
        for _ in 0..count {
            let (position, lookup) = (at.u16()?, at.u16()?);
            if self.exists("lookup", lookup, self.lookup_count) {
                calls.push(LookupCall { position, lookup: LookupId(lookup.into()) });
            }
        }
        Ok(calls)
    }
}
