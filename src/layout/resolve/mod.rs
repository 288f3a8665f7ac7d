//! Making FontForge's implicit decisions: from a `Font` to the layout that FontForge would build from it.

use super::{GlyphList, Layout};
use crate::font::Font;
use crate::report::{Result, Warnings};

/// Which glyphs are output, and in what order.
#[derive(Clone, Debug, Default)]
pub(crate) enum GlyphOrder {
    /// Those that FontForge would generate, with its made-up first glyphs.
    #[default]
    FontForge,
    /// All, as `Font::all_glyphs` yields them: a binary font keeps its own order.
    Stored,
    /// Exactly these, matched by name and then by code point.
    Like(GlyphList),
}

/// What the output is, where that changes FontForge's decisions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ResolveOptions {
    /// CFF outlines: only `.notdef` is reserved, and anchors have no contour points.
    pub cff: bool,
    /// GSUB and GPOS each list only their own scripts.
    pub separate_scripts: bool,
}

/// The glyphs of the output and their characters.
pub(crate) fn list_glyphs(
    _font: &Font,
    _order: &GlyphOrder,
    _options: ResolveOptions,
    _warnings: &mut Warnings,
) -> Result<GlyphList> {
    Ok(GlyphList::default())
}

/// The layout of `font` over `glyphs`.
pub(crate) fn resolve(_font: &Font, glyphs: GlyphList, _options: ResolveOptions, _warnings: &mut Warnings) -> Layout {
    Layout::new(glyphs)
}
