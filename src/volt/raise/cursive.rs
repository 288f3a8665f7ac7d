//! Cursive attachment. A glyph has one `entry` and one `exit` anchor in the whole project.

use std::collections::BTreeMap;

use super::draft::Part;
use crate::layout::{Anchor, Cursive, EntryExit, GlyphId, Layout, Lookup, Rules};

/// The anchors that each glyph gets: the first that any lookup gives it.
pub(super) fn shared_anchors(layout: &Layout) -> BTreeMap<GlyphId, EntryExit> {
    let mut shared = BTreeMap::<_, EntryExit>::new();
    for subtable in layout.gpos.lookups.iter().flat_map(|lookup| &lookup.subtables) {
        let Rules::Cursive(cursive) = &subtable.rules else { continue };
        for (&glyph, own) in &cursive.glyphs {
            let kept = shared.entry(glyph).or_default();
            kept.entry = kept.entry.take().or_else(|| own.entry.clone());
            kept.exit = kept.exit.take().or_else(|| own.exit.clone());
        }
    }
    shared
}

/// The parts of a cursive lookup, and whether any anchor had to give way to a shared one.
pub(super) fn parts(lookup: &Lookup, shared: &BTreeMap<GlyphId, EntryExit>) -> (Vec<Part>, bool) {
    let (mut parts, mut moved) = (Vec::new(), false);
    for subtable in &lookup.subtables {
        let Rules::Cursive(cursive) = &subtable.rules else { continue };
        let pick = |own: &Option<Anchor>, shared: &Option<Anchor>| own.as_ref().and(shared.clone());
        let glyphs = cursive.glyphs.iter().map(|(glyph, own)| {
            (
                *glyph,
                EntryExit { entry: pick(&own.entry, &shared[glyph].entry), exit: pick(&own.exit, &shared[glyph].exit) },
            )
        });
        let written = Cursive { class: cursive.class.clone(), glyphs: glyphs.collect() };
        moved |= written != *cursive;
        let any = |side: fn(&EntryExit) -> bool| written.glyphs.values().any(side);
        if any(|anchors| anchors.entry.is_some()) && any(|anchors| anchors.exit.is_some()) {
            parts.push(Part::plain(&subtable.name, Rules::Cursive(written)));
        }
    }
    (parts, moved)
}
