//! Rules that can never apply: an earlier one always takes their place, or their lookup passes over their glyphs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fault, Findings};
use crate::layout::{ContextRule, GlyphId, GlyphSet, Layout, Lookup, Rules, Subtable, Table};
use crate::report::listing;

/// Glyphs that one font's contextual rules may be compared in. Past it, hidden rules go unreported.
const COMPARISONS: usize = 50_000_000;

pub(super) fn check(layout: &Layout, findings: &mut Findings) {
    let mut budget = COMPARISONS;
    for table in [&layout.gsub, &layout.gpos] {
        let starts: Vec<_> = table.lookups.iter().map(starts).collect();
        for lookup in &table.lookups {
            let mut earlier = Earlier::default();
            for subtable in &lookup.subtables {
                let hidden = earlier.hidden_in(&subtable.rules);
                report(layout, lookup, subtable, &hidden, "an earlier rule always applies in place of", findings);
                let skipped = skipped_in(layout, lookup, &subtable.rules);
                report(layout, lookup, subtable, &skipped, "its flags pass over a glyph of", findings);
            }
            contexts(layout, lookup, &mut budget, findings);
            idle_calls(table, lookup, &starts, findings);
        }
    }
}

fn report(
    layout: &Layout,
    lookup: &Lookup,
    subtable: &Subtable,
    runs: &[Vec<GlyphId>],
    cause: &str,
    findings: &mut Findings,
) {
    let text = |run: &Vec<GlyphId>| run.iter().map(|&id| layout.glyphs.name(id).as_str()).collect::<Vec<_>>().join(" ");
    if !runs.is_empty() {
        let runs = listing(runs.iter().map(|run| format!("`{}`", text(run))));
        findings.add(
            Fault::DeadRule,
            subtable.place.or(&lookup.place),
            format!("in lookup \"{}\", {cause} {runs}", lookup.name),
        );
    }
}

/// The glyph sequences at which the rules so far end a lookup's search.
#[derive(Default)]
struct Earlier(FxHashSet<Vec<GlyphId>>);

impl Earlier {
    /// The sequences of `rules` that never get their turn. The others join those so far.
    fn hidden_in(&mut self, rules: &Rules) -> Vec<Vec<GlyphId>> {
        let mut hidden = Vec::new();
        let mut add = |run: Vec<GlyphId>| {
            if (1..=run.len()).any(|length| self.0.contains(&run[..length])) {
                hidden.push(run);
            } else {
                self.0.insert(run);
            }
        };
        match rules {
            Rules::Ligature(ligatures) => ligatures.iter().for_each(|ligature| add(ligature.components.clone())),
            Rules::GlyphPairs(rules) => rules.pairs.keys().for_each(|&(first, second)| add(vec![first, second])),
            Rules::Single(_)
            | Rules::Multiple(_)
            | Rules::Alternate(_)
            | Rules::SinglePos(_)
            | Rules::ClassPairs(_) => {
                rules.for_each_start(|glyph, _| add(vec![glyph]));
            }
            _ => {}
        }
        hidden
    }
}

/// The ligatures and pairs whose later glyphs the lookup never sees. A context can call it on any first glyph.
fn skipped_in(layout: &Layout, lookup: &Lookup, rules: &Rules) -> Vec<Vec<GlyphId>> {
    let skips = |&glyph: &GlyphId| layout.gdef.skips(lookup.flags, glyph);
    match rules {
        Rules::Ligature(ligatures) => {
            let runs = ligatures.iter().map(|ligature| &ligature.components);
            runs.filter(|run| run.iter().skip(1).any(skips)).cloned().collect()
        }
        Rules::GlyphPairs(rules) => {
            rules.pairs.keys().filter(|pair| skips(&pair.1)).map(|&(a, b)| vec![a, b]).collect()
        }
        _ => Vec::new(),
    }
}

fn contexts(layout: &Layout, lookup: &Lookup, budget: &mut usize, findings: &mut Findings) {
    let mut by_start = FxHashMap::<GlyphId, Vec<(usize, &ContextRule)>>::default();
    for (rule, number) in lookup.context_rules().zip(1..) {
        let Some(start) = rule.input.first().filter(|start| !start.is_empty() && start.len() <= *budget) else {
            continue;
        };
        *budget -= start.len();
        let is_skipped = |set: &GlyphSet| set.iter().all(|glyph| layout.gdef.skips(lookup.flags, glyph));
        let place = rule.place.or(&lookup.place);
        if rule.backtrack.iter().chain(&rule.input[1..]).chain(&rule.lookahead).any(is_skipped) {
            let message = format!("rule {number} of lookup \"{}\" needs a glyph that its flags pass over", lookup.name);
            findings.add(Fault::DeadRule, place, message);
            continue;
        }
        let candidates = by_start.get(&start[0]).map_or(&[][..], Vec::as_slice);
        let hider = candidates.iter().find_map(|&(earlier, other)| match hides(other, rule, budget) {
            Some(false) => None,
            Some(true) => Some(Some((earlier, other))),
            None => Some(None),
        });
        if let Some((earlier, other)) = hider.flatten() {
            let message =
                format!("in lookup \"{}\", rule {earlier} always applies in place of rule {number}", lookup.name);
            findings.add_repeat(Fault::DeadRule, [&other.place, place], message);
        } else {
            start.iter().for_each(|glyph| by_start.entry(glyph).or_default().push((number, rule)));
        }
    }
}

/// Whether `earlier` matches wherever `rule` does; `None` once the budget is spent.
fn hides(earlier: &ContextRule, rule: &ContextRule, budget: &mut usize) -> Option<bool> {
    let ahead = |rule: &ContextRule| rule.input.len() + rule.lookahead.len();
    *budget = budget.checked_sub(1)?;
    if earlier.backtrack.len() > rule.backtrack.len() || ahead(earlier) > ahead(rule) {
        return Some(false);
    }
    let forward = earlier.input.iter().chain(&earlier.lookahead).zip(rule.input.iter().chain(&rule.lookahead));
    for (wide, narrow) in forward.chain(earlier.backtrack.iter().zip(&rule.backtrack)) {
        let shared = narrow.iter().take_while(|&glyph| wide.contains(glyph)).count();
        *budget = budget.checked_sub(shared)?;
        if shared < narrow.len() {
            return Some(false);
        }
    }
    Some(true)
}

/// The first call of a rule sees the input as it was matched, so it can be told whether it ever acts.
fn idle_calls(table: &Table, lookup: &Lookup, starts: &[GlyphSet], findings: &mut Findings) {
    for (rule, number) in lookup.context_rules().zip(1..) {
        let Some(call) = rule.calls.first() else { continue };
        let cause = match (rule.input.get(usize::from(call.position)), &starts[call.lookup.0]) {
            (None, _) => "past the end of its input",
            (Some(glyphs), starts) if !glyphs.intersects(starts) => "on glyphs for which that has no rule",
            _ => continue,
        };
        let message =
            format!("rule {number} of lookup \"{}\" calls \"{}\" {cause}", lookup.name, table[call.lookup].name);
        findings.add(Fault::IdleCall, rule.place.or(&lookup.place), message);
    }
}

/// The glyphs at which a lookup can act.
pub(super) fn starts(lookup: &Lookup) -> GlyphSet {
    let mut glyphs = Vec::new();
    lookup.subtables.iter().for_each(|subtable| subtable.rules.for_each_start(|glyph, _| glyphs.push(glyph)));
    glyphs.into_iter().collect()
}
