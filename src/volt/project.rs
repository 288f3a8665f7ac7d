//! What a project says as a whole, and putting projects together.

use std::collections::BTreeMap;

use super::syntax::Project;
use crate::font::Name;
use crate::layout::{GlyphId, GlyphList};

/// What VOLT calls a glyph that has no name.
pub(super) fn generic_name(id: usize) -> Name {
    format!("glyph{id}").into()
}

/// Whether a name only tells an id: `glyph12`, or `GLYPH_12` in old projects.
pub(super) fn is_generic(name: &str) -> bool {
    let digits = name.strip_prefix("glyph").or_else(|| name.strip_prefix("GLYPH_"));
    digits.is_some_and(|digits| digits.parse::<u16>().is_ok())
}

impl Project {
    /// One more than the highest glyph id.
    pub fn glyph_count(&self) -> usize {
        self.glyphs.iter().map(|glyph| usize::from(glyph.id) + 1).max().unwrap_or(0)
    }

    /// The glyphs by id, with their characters. Of two that claim an id or a character, the first has it.
    pub fn glyph_list(&self) -> GlyphList {
        let mut names = vec![None; self.glyph_count()];
        self.glyphs.iter().rev().for_each(|glyph| names[usize::from(glyph.id)] = Some(&glyph.name));
        let names = names.into_iter().enumerate().map(|(id, name)| name.cloned().unwrap_or_else(|| generic_name(id)));
        let characters = self.glyphs.iter().rev().flat_map(|g| g.code_points.iter().map(|&c| (c, GlyphId(g.id))));
        GlyphList { cmap: characters.collect(), ..GlyphList::from_names(names) }
    }

    /// The characters of the glyph lines that a `cmap` can hold, with the font's glyph for each.
    pub fn characters(&self, targets: &[Option<GlyphId>]) -> BTreeMap<u32, GlyphId> {
        let target = |id: GlyphId| targets.get(id.index()).copied().flatten().filter(|target| target.0 != 0);
        let characters = self.glyph_list().cmap.into_iter().filter(|&(code_point, _)| code_point != 0xFFFF);
        characters.filter_map(|(code_point, id)| Some((code_point, target(id)?))).collect()
    }

    /// Adds the statements of a text that follows this one.
    pub fn append(&mut self, mut later: Self) {
        self.glyphs.append(&mut later.glyphs);
        self.scripts.append(&mut later.scripts);
        self.groups.append(&mut later.groups);
        self.lookups.append(&mut later.lookups);
        self.anchors.append(&mut later.anchors);
        let (settings, mut later) = (&mut self.settings, later.settings);
        settings.grid_ppem = later.grid_ppem.or(settings.grid_ppem);
        settings.presentation_ppem = later.presentation_ppem.or(settings.presentation_ppem);
        settings.positioning_ppem = later.positioning_ppem.or(settings.positioning_ppem);
        settings.extension_lookups |= later.extension_lookups;
        settings.pair_format_2 |= later.pair_format_2;
        settings.keep_cmap |= later.keep_cmap;
        settings.cmap_formats.append(&mut later.cmap_formats);
    }
}
