//! Building TTF and OTF files.

mod base;
mod bytes;
mod cff;
mod cmap;
mod head;
mod jstf;
mod math;
mod merge;
mod metrics;
mod name_table;
mod names;
mod node;
mod os2;
mod outline;
mod ranges;
mod rules;
mod settings;
mod source;
mod style;
#[cfg(test)]
mod tests;
mod truetype;
mod unbuilt;

pub(crate) use merge::carry_over;
pub(crate) use rules::{choose_cmap, drop_removed_kerning, replace_layout};
pub(crate) use settings::with_settings;

use self::cmap::Repertoire;
use self::outline::Bounds;
use self::source::Source;
use super::layout::KernTable;
use super::sfnt::{Flavour, Sfnt, tag};
use crate::font::{Font, GlyphTable};
use crate::layout::Layout;
use crate::limits;
use crate::report::{Diagnostic, Result, Warnings};

/// A whole binary font, with the glyphs and rules of `layout`.
pub(crate) fn build(font: &Font, layout: &Layout, flavour: Flavour, warnings: &mut Warnings) -> Result<Sfnt<'static>> {
    let mut later = Warnings::new();
    let (sfnt, rules) = rayon::join(
        || build_without_rules(font, layout, flavour, warnings),
        || super::layout::write(layout, names::free_id(font), KernTable::beside(flavour), &mut later),
    );
    let mut sfnt = sfnt?;
    warnings.append(&mut later);
    rules::add_tables(&mut sfnt, rules?, &[], warnings)?;
    Ok(sfnt)
}

/// All tables but GSUB, GPOS and GDEF.
pub(crate) fn build_without_rules(
    font: &Font,
    layout: &Layout,
    flavour: Flavour,
    warnings: &mut Warnings,
) -> Result<Sfnt<'static>> {
    check_size(font, layout)?;
    let table = GlyphTable::new(font);
    let stand_ins = source::stand_ins(font, &table, &layout.glyphs, flavour);
    let source = Source::new(font, &table, &layout.glyphs, &stand_ins, warnings);
    outline::check_references(&source)?;
    unbuilt::warn(&source, flavour, warnings);

    let mut sfnt = Sfnt::default();
    let bounds = match flavour {
        Flavour::TrueType => truetype::write(&source, &mut sfnt, warnings)?,
        Flavour::Cff => cff::write(&source, &mut sfnt, warnings)?,
    };
    let repertoire = Repertoire::of(font, &layout.glyphs);
    sfnt.insert(tag::HEAD, head::write(&source, &sfnt, Bounds::of_font(&bounds)));
    metrics::write(&source, &bounds, &mut sfnt, warnings);
    sfnt.insert(tag::OS2, os2::write(&source, &bounds, flavour));
    sfnt.insert(tag::CMAP, cmap::write(&layout.glyphs, repertoire));
    sfnt.insert(tag::NAME, names::name(font, repertoire)?);
    sfnt.insert(tag::POST, names::post(&source, flavour, warnings));
    sfnt.set(tag::MATH, math::write(&source, &bounds, warnings)?);
    sfnt.set(tag::BASE, base::write(font)?);
    sfnt.set(tag::JSTF, jstf::write(font, layout, warnings)?);
    add_saved_tables(font, flavour, &mut sfnt);
    Ok(sfnt)
}

fn check_size(font: &Font, layout: &Layout) -> Result<()> {
    let em = font.units_per_em();
    let fault = if !(16..=16_384).contains(&em) {
        Diagnostic::error("opentype::em_size", format!("the em is {em} units"))
            .help("in a binary font, ascent and descent add up to between 16 and 16,384")
    } else if layout.glyphs.entries.is_empty() {
        Diagnostic::error("opentype::no_glyphs", "the font has no glyphs").help("a binary font needs at least .notdef")
    } else if font.tables.len() > limits::TABLES {
        Diagnostic::error("limit::tables", format!("the font saves more than {} tables", limits::TABLES))
            .help("remove those that are not needed")
    } else {
        return Ok(());
    };
    Err(fault.into())
}

/// The tables that the font stores whole, unless they are built or serve the other kind of outline.
fn add_saved_tables(font: &Font, flavour: Flavour, sfnt: &mut Sfnt) {
    for table in &font.tables {
        let suits = match &table.tag.to_bytes() {
            b"cvt " | b"fpgm" | b"prep" => flavour == Flavour::TrueType,
            b"glyf" | b"loca" | b"CFF " | b"CFF2" => false,
            _ => true,
        };
        let bytes = table.to_bytes();
        if suits && !bytes.is_empty() && !sfnt.contains(table.tag) {
            sfnt.insert(table.tag, bytes);
        }
    }
}
