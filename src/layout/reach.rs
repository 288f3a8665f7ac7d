//! What lookups can produce and call.

use rustc_hash::FxHashSet;

use super::{GlyphId, LookupId, Rules, Table};

/// Visits each glyph that the rules can put in place of another.
pub(crate) fn for_each_output(rules: &Rules, mut visit: impl FnMut(GlyphId)) {
    match rules {
        Rules::Single(map) => map.iter().filter(|(old, new)| old != new).for_each(|(_, &new)| visit(new)),
        Rules::ReverseChain(chain) => chain.substitutions.values().copied().for_each(visit),
        Rules::Multiple(map) | Rules::Alternate(map) => {
            map.iter().flat_map(|(old, new)| new.iter().filter(move |new| *new != old)).copied().for_each(visit);
        }
        Rules::Ligature(rules) => rules.iter().for_each(|rule| visit(rule.glyph)),
        _ => {}
    }
}

/// The lookups, and all that they call.
pub(crate) fn with_nested(table: &Table, roots: impl IntoIterator<Item = LookupId>) -> Vec<LookupId> {
    let mut found: Vec<_> = roots.into_iter().collect();
    let mut known: FxHashSet<_> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(&id) = found.get(next) {
        let called = table[id].context_rules().flat_map(|rule| &rule.calls).map(|call| call.lookup);
        found.extend(called.filter(|&lookup| known.insert(lookup)));
        next += 1;
    }
    found
}
