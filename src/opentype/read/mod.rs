//! One binary font as FontForge would read it, without its lookups.

use read_fonts::FontRef;

use crate::font::Font;
use crate::layout::GlyphList;
use crate::report::{Diagnostic, Result, Warnings};

/// How much of a font to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// No outlines, references, hints or glyph instructions.
    WithoutOutlines,
}

/// Reads a font whose glyphs are named and encoded as `glyphs` says. `Font::all_glyphs` yields them in that order.
///
/// Nothing is said here of a font being variable, nor of the tables that [`warn_of_lost_tables`] names.
pub(crate) fn font(sfnt: &FontRef, _glyphs: &GlyphList, _detail: Detail, _warnings: &mut Warnings) -> Result<Font> {
    header(sfnt)
}

/// Reads names and font-wide metrics, and no glyph.
pub(crate) fn header(_sfnt: &FontRef) -> Result<Font> {
    Err(Diagnostic::error("file::unsupported", "this format is not built yet").into())
}

/// Names the tables that a `Font` cannot hold. For outputs that are made from the `Font` alone.
pub(crate) fn warn_of_lost_tables(_sfnt: &FontRef, _warnings: &mut Warnings) {}

/// Reads a CFF font that has no sfnt around it. `Font::all_glyphs` yields its glyphs in their own order.
pub(crate) fn bare_cff(data: &[u8], _warnings: &mut Warnings) -> Result<Font> {
    bare_cff_header(data)
}

/// Like [`header`], for a bare CFF font.
pub(crate) fn bare_cff_header(_data: &[u8]) -> Result<Font> {
    Err(Diagnostic::error("file::unsupported", "this format is not built yet").into())
}
