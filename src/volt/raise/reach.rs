//! Which glyphs can be present when a lookup starts.

use super::scene::Scene;
use crate::layout::{GlyphId, GlyphList, Lookup, LookupId, TableKind, for_each_output, with_nested};

/// The glyphs that a lookup's own rules can put in place of others.
pub(super) fn outputs(lookup: &Lookup) -> Vec<GlyphId> {
    let mut made = Vec::new();
    lookup.subtables.iter().for_each(|subtable| for_each_output(&subtable.rules, |glyph| made.push(glyph)));
    made
}

/// For each glyph, whether a character leads to it. With no character map, any may come first.
pub(super) fn encoded(glyphs: &GlyphList) -> Vec<bool> {
    let mut encoded = vec![glyphs.cmap.is_empty(); glyphs.len()];
    glyphs.cmap.values().chain(glyphs.variants.values()).for_each(|glyph| encoded[glyph.index()] = true);
    encoded
}

/// For each glyph, whether it is encoded or a lookup may have made it earlier.
///
/// Shapers apply some features in stages, so a later lookup runs later only if it is in no other feature.
pub(super) fn present_before(scene: &Scene, kind: TableKind, lookup: LookupId) -> Vec<bool> {
    let (layout, mut present) = (scene.layout, scene.encoded.clone());
    let own = scene.features(kind, lookup);
    let earlier = layout.gsub.ids().filter(|&other| {
        let features = scene.features(TableKind::Gsub, other);
        !features.is_empty() && (kind == TableKind::Gpos || other < lookup || !features.is_subset(own))
    });
    for id in with_nested(&layout.gsub, earlier) {
        scene.outputs[id.0].iter().for_each(|glyph| present[glyph.index()] = true);
    }
    present
}
