//! One binary font as FontForge would read it, without its lookups.

mod base;
mod cff;
mod charstring;
mod dict;
mod glyf;
mod glyphs;
mod header;
mod jstf;
mod math;
mod names;

use std::sync::atomic::{AtomicUsize, Ordering};

use read_fonts::ps::agl;
use read_fonts::types::Tag as RawTag;
use read_fonts::{FontRef, ReadError, TableProvider};

pub(crate) use glyphs::encode;
pub(crate) use jstf::justification;
pub(crate) use names::names;

use super::sfnt::{Sfnt, damaged, font_ref, tag};
use crate::font::{Font, Gasp, Tag, TrueTypeTable};
use crate::layout::GlyphList;
use crate::limits;
use crate::report::{Diagnostic, Result, Severity, Warnings, listing, plural};

/// How much of a font to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// No outlines, references, hints or glyph instructions.
    WithoutOutlines,
}

/// Reads a font whose glyphs are named and encoded as `glyphs` says. `Font::all_glyphs` yields them in that order.
///
/// A damaged table is an error if the glyphs need it, and otherwise a warning.
pub(crate) fn font(sfnt: &FontRef, glyphs: &GlyphList, detail: Detail, warnings: &mut Warnings) -> Result<Font> {
    let cff = cff::Cff::of(sfnt)?;
    let mut font = header::read(sfnt, cff.as_ref(), warnings)?;
    glyphs::read(sfnt, glyphs, &mut font, warnings)?;
    math::read(sfnt, &mut font, warnings);
    base::read(sfnt, &mut font, warnings);
    font.gasp = optional(b"gasp", sfnt.gasp(), warnings).map(|gasp| Gasp {
        version: gasp.version(),
        ranges: gasp.gasp_ranges().iter().map(|r| (r.range_max_ppem(), r.range_gasp_behavior().bits())).collect(),
    });
    match cff {
        Some(cff) => cff.read_glyphs(&mut font, detail, warnings)?,
        None => {
            font.tables = hinting_tables(sfnt);
            if detail == Detail::Full && has_table(sfnt, b"glyf") {
                glyf::read(sfnt, &mut font.glyphs)?;
            }
        }
    }
    Ok(font)
}

/// Reads names and font-wide metrics, and no glyph.
pub(crate) fn header(sfnt: &FontRef) -> Result<Font> {
    header::read(sfnt, cff::Cff::of(sfnt)?.as_ref(), &mut Warnings::new())
}

/// Reads a CFF font that has no sfnt around it. `Font::all_glyphs` yields its glyphs in their own order.
pub(crate) fn bare_cff(data: &[u8], warnings: &mut Warnings) -> Result<Font> {
    let bytes = wrap_cff(data)?;
    let sfnt = font_ref(&bytes)?;
    let mut glyphs = super::glyph_list(&sfnt, warnings)?;
    // With a suffix or several parts, a name stands for no character of its own.
    let named = glyphs.ids().rev().filter(|&id| !glyphs.name(id).contains(['.', '_']));
    glyphs.cmap = named.filter_map(|id| Some((agl::name_to_char(glyphs.name(id))?.into(), id))).collect();
    font(&sfnt, &glyphs, Detail::Full, warnings)
}

/// Like [`header`], for a bare CFF font.
pub(crate) fn bare_cff_header(data: &[u8]) -> Result<Font> {
    header(&font_ref(&wrap_cff(data)?)?)
}

/// The least sfnt that holds a CFF font.
fn wrap_cff(data: &[u8]) -> Result<Vec<u8>> {
    let [high, low] = cff::Cff::new(data, None)?.glyph_count().to_be_bytes();
    let mut sfnt = Sfnt::default();
    sfnt.insert(tag::CFF, data);
    sfnt.insert(tag::MAXP, vec![0, 0, 0x50, 0, high, low]);
    Ok(sfnt.into_bytes())
}

/// Names the tables that a `Font` cannot hold. For outputs that are made from the `Font` alone.
pub(crate) fn warn_of_lost_tables(sfnt: &FontRef, warnings: &mut Warnings) {
    const READ: &[&[u8; 4]] = &[
        b"BASE", b"CFF ", b"CFF2", b"GDEF", b"GPOS", b"GSUB", b"JSTF", b"MATH", b"OS/2", b"cmap", b"cvt ", b"fpgm",
        b"gasp", b"glyf", b"head", b"hhea", b"hmtx", b"kern", b"loca", b"maxp", b"name", b"post", b"prep", b"vhea",
        b"vmtx",
    ];
    /// Signatures, stamps and caches, which hold nothing of the design.
    const DERIVED: &[&[u8; 4]] = &[b"DSIG", b"FFTM", b"LTSH", b"VDMX", b"hdmx"];
    let tags = sfnt.table_directory().table_records().iter().map(|record| record.tag().to_be_bytes());
    let lost: Vec<_> = tags.filter(|tag| !READ.contains(&tag) && !DERIVED.contains(&tag)).collect();
    if !lost.is_empty() {
        let tags = listing(lost.iter().map(|tag| format!("'{}'", Tag::new(tag))));
        warnings.push(
            Diagnostic::warning("opentype::table_lost", format!("{} left out: {tags}", plural(lost.len(), "table")))
                .help("keep the binary font; converting it to its own format passes every table through"),
        );
    }
}

/// The tables that TrueType instructions rely on, in FontForge's order.
fn hinting_tables(sfnt: &FontRef) -> Vec<TrueTypeTable> {
    let table = |tag| Some(TrueTypeTable::new(Tag::new(tag), sfnt.table_data(RawTag::new(tag))?.as_bytes()));
    [b"prep", b"fpgm", b"cvt ", b"maxp"].into_iter().filter_map(table).collect()
}

fn has_table(sfnt: &FontRef, tag: &[u8; 4]) -> bool {
    sfnt.table_data(RawTag::new(tag)).is_some()
}

/// A table that the font cannot do without.
fn required<T>(tag: &[u8; 4], table: Result<T, ReadError>) -> Result<T> {
    table.map_err(|error| damaged(Tag::new(tag), error).into())
}

/// A table that may be absent. A damaged one counts as absent, with a warning.
fn optional<T>(tag: &[u8; 4], table: Result<T, ReadError>, warnings: &mut Warnings) -> Option<T> {
    match table {
        Ok(table) => return Some(table),
        Err(ReadError::TableIsMissing(_)) => {}
        Err(error) => warnings
            .push(damaged(Tag::new(tag), error).note("the font is read without it").with_severity(Severity::Warning)),
    }
    None
}

/// How many items a table may still yield. Records can share data, so a small table can describe a huge font.
struct Budget(AtomicUsize);

impl Budget {
    fn for_table(bytes: usize) -> Self {
        Self(limits::EXPANSION.min(bytes.saturating_mul(16).saturating_add(1 << 18)).into())
    }

    fn spend(&self, items: usize) -> Result<(), ReadError> {
        let spent = self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(items));
        spent.map(drop).map_err(|_| ReadError::MalformedData("it expands to far more than a real font holds"))
    }
}
