//! From contextual rules to cases, by applying each nested lookup to the rule's pattern in place of a text.

use super::case::{Case, Slot};
use crate::layout::{ContextRule, GlyphId, GlyphSet, Lookup, LookupCall, LookupFlags, LookupId, Rules, Table};
use crate::volt::raise::scene::Scene;

/// Shapers go deeper, but no real font does, and a lookup may call itself.
const MAX_DEPTH: usize = 6;

/// Once the rules of a lookup have made this many extra cases, further calls are left out and the search for a
/// differing run reports it.
const MAX_EXTRA_CASES: usize = 20_000;

/// The cases of one lookup.
#[derive(Default)]
pub(in crate::volt::raise) struct Expansion {
    pub cases: Vec<Case>,
    /// Something in the rules is not in the cases, or reaches past its input.
    pub doubtful: bool,
    /// The nested lookups left for a later pass. The first is announced by one spare glyph, the second by two.
    pub deferred: Vec<LookupId>,
}

pub(super) struct Expander<'a> {
    pub scene: &'a Scene<'a>,
    pub table: &'a Table,
    pub flags: LookupFlags,
    /// If set, a nested ligature with other flags is not applied, but announced by this glyph.
    pub defer_with: Option<GlyphId>,
    /// The rule makes one call only, so splitting a case cannot multiply.
    pub lone_call: bool,
    pub result: Expansion,
    budget: usize,
}

pub(in crate::volt::raise) fn expand(
    scene: &Scene,
    table: &Table,
    lookup: &Lookup,
    defer_with: Option<GlyphId>,
) -> Expansion {
    let (flags, result) = (lookup.flags, Expansion::default());
    let mut expander = Expander { scene, table, flags, defer_with, lone_call: true, result, budget: MAX_EXTRA_CASES };
    for subtable in &lookup.subtables {
        let Rules::Context(rules) = &subtable.rules else { continue };
        for rule in rules {
            let [backtrack, input, lookahead] = expander.visible(rule);
            let case = Case::new(&backtrack, &input, &lookahead);
            if case.can_match() {
                expander.lone_call = rule.calls.len() == 1;
                let mut cases = expander.calls(case, 0, &rule.calls, 0);
                cases.iter_mut().filter(|case| case.name.is_empty()).for_each(|case| case.name = subtable.name.clone());
                expander.result.cases.extend(cases.into_iter().flat_map(super::substitute::one_to_many_or_many_to_one));
            }
        }
    }
    expander.result
}

impl Expander<'_> {
    /// A glyph that the lookup skips can match no position.
    fn visible(&self, rule: &ContextRule) -> [Vec<GlyphSet>; 3] {
        [&rule.backtrack, &rule.input, &rule.lookahead]
            .map(|sets| sets.iter().map(|set| self.scene.seen(self.flags, set)).collect())
    }

    /// Makes the calls of a rule whose input starts at `start`.
    fn calls(&mut self, case: Case, start: usize, calls: &[LookupCall], depth: usize) -> Vec<Case> {
        let mut cases = vec![case];
        for call in calls {
            let position = start + usize::from(call.position);
            cases = cases.into_iter().flat_map(|case| self.call(case, position, call.lookup, depth)).collect();
        }
        cases
    }

    /// The cases that `case` falls into when a lookup is applied at `position`.
    fn call(&mut self, case: Case, position: usize, id: LookupId, depth: usize) -> Vec<Case> {
        let lookup = &self.table[id];
        let in_input = case.locate(position).is_some_and(|(slot, _)| slot < case.consumed || depth > 0);
        let Some(first) = lookup.subtables.first().filter(|_| in_input) else {
            // Shapers keep the position of a deleted glyph open for its successor.
            self.result.doubtful |= case.acts();
            return vec![case];
        };
        if depth > MAX_DEPTH || self.budget == 0 {
            return self.give_up(case);
        }
        let mut cases = match &first.rules {
            Rules::Single(_) | Rules::Multiple(_) => self.substitute(case, position, lookup),
            Rules::Alternate(_) => self.choose(case, position, lookup),
            Rules::Ligature(_) => self.ligate(case, position, id),
            Rules::Context(_) => self.nest(case, position, lookup, depth),
            Rules::SinglePos(_) => self.adjust(case, position, lookup),
            Rules::GlyphPairs(_) | Rules::ClassPairs(_) => self.adjust_pair(case, position, lookup),
            Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_) => {
                self.attach(case, position, lookup)
            }
            Rules::Cursive(_) => self.give_up(case),
            // Shapers do not apply a reverse chain from a context.
            Rules::ReverseChain(_) => vec![case],
        };
        self.budget = self.budget.saturating_sub(cases.len().saturating_sub(1) + depth.min(1));
        // With several calls, no one lookup's name would fit every part.
        if self.lone_call {
            cases.iter_mut().filter(|case| case.acts()).for_each(|case| case.name = lookup.name.clone());
        }
        cases
    }

    pub fn give_up(&mut self, case: Case) -> Vec<Case> {
        self.result.doubtful = true;
        vec![case]
    }

    /// The flags of a nested lookup, if it skips other glyphs than its caller.
    pub fn foreign_flags(&self, lookup: &Lookup) -> Option<LookupFlags> {
        let skipping = |flags| LookupFlags { right_to_left: false, ..flags };
        (skipping(lookup.flags) != skipping(self.flags)).then_some(lookup.flags)
    }

    /// A context within a context: each inner rule narrows the outer one.
    fn nest(&mut self, case: Case, position: usize, lookup: &Lookup, depth: usize) -> Vec<Case> {
        self.lone_call = false;
        self.result.doubtful = true;
        let mut cases = Vec::new();
        for rule in lookup.context_rules() {
            self.budget = self.budget.saturating_sub(1);
            if self.budget == 0 {
                break;
            }
            let ahead = [&rule.input[..], &rule.lookahead].concat();
            let mut inner = case.clone();
            if inner.require(position, &ahead) && inner.require_before(position, &rule.backtrack) {
                let always = inner == case;
                inner.foreign_flags = inner.foreign_flags.or(self.foreign_flags(lookup));
                cases.extend(self.calls(inner, position, &rule.calls, depth + 1));
                if always {
                    return cases;
                }
            }
        }
        cases.push(case);
        cases
    }

    /// Replaces one slot of a case.
    pub fn with_slot(case: &Case, index: usize, slot: Slot) -> Case {
        let mut case = case.clone();
        case.slots[index] = slot;
        case
    }
}
