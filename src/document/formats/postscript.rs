//! Type 1, bare CFF, dfont and AFM files.

use std::path::{Path, PathBuf};

use super::binary;
use crate::document::open::Input;
use crate::document::{Document, Format, OpenOptions};
use crate::font::{Font, Tag};
use crate::layout::{self, GlyphOrder, ResolveOptions};
use crate::opentype::sfnt::{Sfnt, font_ref};
use crate::opentype::{self, container};
use crate::report::{Result, Severity, Source, Warnings};
use crate::type1::afm::{self, Metrics};
use crate::type1::{self, dfont};
use crate::{files, limits};

pub(in crate::document) fn detect(bytes: &[u8]) -> Option<Format> {
    match bytes {
        // Version 1.0, a header of four bytes, and the size of an offset.
        [1, 0, 4, 1..=4, ..] => Some(Format::Cff),
        _ if type1::is_type1(bytes) => Some(Format::Type1),
        _ => dfont::is_dfont(bytes).then_some(Format::Dfont),
    }
}

pub(in crate::document) fn read(input: Input, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    let Input { path, format, bytes } = input;
    match format {
        Format::Dfont => {
            let bytes = Sfnt::of(container::pick(&dfont_members(&bytes)?, options.font.as_deref())?)?.into_bytes();
            binary::read(Input { path, format, bytes }, options, warnings)
        }
        Format::Cff => {
            let font = opentype::read::bare_cff(&bytes, warnings)?;
            Ok(Document { order: GlyphOrder::Stored, ..Document::new(path, format, font) })
        }
        Format::Afm => {
            let metrics = read_metrics(path, bytes, warnings)?;
            let mut font = metrics.to_font();
            metrics.apply(&mut font, warnings);
            Ok(Document::new(path, format, font))
        }
        _ => {
            let mut font = type1::read(&bytes, warnings)?;
            apply_afm_beside(path, &mut font, warnings);
            Ok(Document::new(path, format, font))
        }
    }
}

pub(in crate::document) fn dfont_members(bytes: &[u8]) -> Result<Vec<read_fonts::FontRef<'_>>> {
    dfont::sfnt_resources(bytes)?.into_iter().take(limits::COLLECTION_FONTS).map(font_ref).collect()
}

fn read_metrics(path: &Path, bytes: Vec<u8>, warnings: &mut Warnings) -> Result<Metrics> {
    Metrics::read(&Source::decode(path, bytes)?, warnings)
}

/// Nobody asked for this file, so a fault in it does not stop the font from opening.
fn apply_afm_beside(font_path: &Path, font: &mut Font, warnings: &mut Warnings) {
    let Some(path) = afm_beside(font_path) else { return };
    match files::read(&path).and_then(|bytes| read_metrics(&path, bytes, warnings)) {
        Ok(metrics) => metrics.apply(font, warnings),
        Err(error) => {
            let fault = error.first().clone().in_file(&path).with_severity(Severity::Warning);
            warnings.push(fault.note("the font is read without the kerning and ligatures of this AFM"));
        }
    }
}

fn afm_beside(font: &Path) -> Option<PathBuf> {
    let name = font.file_name().filter(|_| !files::is_standard_stream(font))?;
    let names = [name.to_owned(), name.to_ascii_lowercase(), name.to_ascii_uppercase()];
    let spellings =
        names.into_iter().flat_map(|name| ["afm", "AFM"].map(|end| font.with_file_name(&name).with_extension(end)));
    spellings.filter(|path| path != font).find(|path| path.is_file())
}

pub(in crate::document) fn apply(document: &mut Document, input: Input, warnings: &mut Warnings) -> Result<()> {
    let metrics = read_metrics(input.path, input.bytes, warnings)?;
    let Some(own) = &document.layout else {
        metrics.apply(&mut document.font, warnings);
        document.layout_changed();
        return Ok(());
    };
    // The rules go through a copy of the font, so that a binary font keeps its other tables as they are.
    let mut font = document.font.clone();
    metrics.apply(&mut font, warnings);
    let added = layout::resolve(&font, own.glyphs.clone(), ResolveOptions::default(), warnings);
    let kerns =
        |table: &layout::Table| table.lang_systems().any(|(.., found)| found.features.contains_key(&Tag::new(b"kern")));
    if kerns(&own.gpos) && kerns(&added.gpos) {
        warnings.push(afm::added_kerning());
    }
    document.add_rules(layout::Layout { gdef: Default::default(), ..added }, warnings);
    Ok(())
}

pub(in crate::document) fn write(document: &Document, warnings: &mut Warnings) -> Result<Vec<u8>> {
    let layout = document.layout(ResolveOptions { cff: true, ..ResolveOptions::default() }, warnings)?;
    afm::write(document.bare_font(), &layout, warnings).map(String::into_bytes)
}
