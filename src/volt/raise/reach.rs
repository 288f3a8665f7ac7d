//! Which glyphs can be present when a lookup starts.

use rustc_hash::FxHashSet;

use super::scene::Scene;
use crate::layout::{GlyphId, GlyphSet, LookupId, Rules, Table, TableKind};

/// Visits each glyph that the rules can put in place of another.
pub(super) fn for_each_output(rules: &Rules, mut visit: impl FnMut(GlyphId)) {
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
pub(super) fn with_nested(table: &Table, roots: impl IntoIterator<Item = LookupId>) -> Vec<LookupId> {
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

/// The glyphs that are encoded, or that a lookup may have made earlier.
///
/// Shapers apply some features in stages, so a later lookup runs later only if it is in no other feature.
pub(super) fn present_before(scene: &Scene, kind: TableKind, lookup: LookupId) -> GlyphSet {
    let layout = scene.layout;
    if layout.glyphs.cmap.is_empty() {
        return layout.glyphs.ids().collect();
    }
    let own = scene.features(kind, lookup);
    let earlier = layout.gsub.ids().filter(|&other| {
        let features = scene.features(TableKind::Gsub, other);
        !features.is_empty() && (kind == TableKind::Gpos || other < lookup || !features.is_subset(own))
    });
    let mut glyphs: Vec<_> = layout.glyphs.cmap.values().chain(layout.glyphs.variants.values()).copied().collect();
    for id in with_nested(&layout.gsub, earlier) {
        layout.gsub[id].subtables.iter().for_each(|subtable| for_each_output(&subtable.rules, |g| glyphs.push(g)));
    }
    glyphs.into_iter().collect()
}
