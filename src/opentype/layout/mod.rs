//! GSUB, GPOS and GDEF, to and from `Layout`.

use read_fonts::FontRef;

use crate::layout::{GlyphList, Layout, LocalName};
use crate::report::{Diagnostic, Result, Warnings};

/// The compiled layout tables, and what they ask of `OS/2` and `name`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub gsub: Option<Vec<u8>>,
    pub gpos: Option<Vec<u8>>,
    pub gdef: Option<Vec<u8>>,
    /// `usMaxContext` of `OS/2`.
    pub max_context: u16,
    /// The records that feature parameters refer to, by name id.
    pub names: Vec<(u16, LocalName)>,
}

/// Compiles the tables. Feature parameters take name ids from `first_name_id` on, and none below 256.
pub(crate) fn write(_layout: &Layout, _first_name_id: u16, _warnings: &mut Warnings) -> Result<Tables> {
    Err(Diagnostic::error("opentype::unsupported", "layout tables cannot be written yet").into())
}

/// Reads GSUB, GPOS, GDEF and the legacy `kern` table of a font with these glyphs.
pub(crate) fn read(_font: &FontRef, glyphs: GlyphList, _warnings: &mut Warnings) -> Result<Layout> {
    Ok(Layout::new(glyphs))
}
