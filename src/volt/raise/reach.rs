//! Which glyphs can be present when a lookup starts.

use super::scene::Scene;
use crate::layout::{GlyphSet, LookupId, TableKind};
pub(super) use crate::layout::{for_each_output, with_nested};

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
