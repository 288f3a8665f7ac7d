//! TTF and OTF files, and their containers.

use std::path::Path;
use std::sync::Arc;

use crate::document::open::Input;
use crate::document::{Changed, Document, Format, OpenOptions, SaveOptions};
use crate::layout::ResolveOptions;
use crate::opentype::read::Detail;
use crate::opentype::sfnt::{Flavour, Sfnt, font_ref, tag};
use crate::opentype::{self, container};
use crate::report::{Diagnostic, Result, Warnings};

/// The font that was read, out of its container.
#[derive(Clone, Debug)]
pub(in crate::document) struct Original {
    bytes: Arc<Vec<u8>>,
    flavour: Flavour,
    /// How much of it is in the document's font.
    detail: Detail,
}

impl Original {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn document(self, path: &Path, format: Format, warnings: &mut Warnings) -> Result<Document> {
        let binary = font_ref(&self.bytes)?;
        let glyphs = opentype::glyph_list(&binary, warnings)?;
        let mut font = opentype::read::font(&binary, &glyphs, self.detail, warnings)?;
        let layout = opentype::layout::read(&binary, glyphs, warnings)?;
        font.justification = opentype::read::justification(&binary, &layout, warnings);
        let mut document = Document::with_layout(path, format, font, layout);
        document.original.binary = Some(self);
        Ok(document)
    }
}

fn flavour_of(format: Format) -> Option<Flavour> {
    match format {
        Format::Ttf => Some(Flavour::TrueType),
        Format::Otf => Some(Flavour::Cff),
        _ => None,
    }
}

pub(in crate::document) fn read(input: Input, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    let bytes = Arc::new(container::extract(input.bytes, options.font.as_deref())?);
    let sfnt = Sfnt::parse(&bytes)?;
    if sfnt.contains(tag::FVAR) {
        warnings.push(
            Diagnostic::warning("opentype::variable_font", "the font is variable; only its default instance is read")
                .help("for another instance, make a static font of it first"),
        );
    }
    let (flavour, project) = (sfnt.flavour(), sfnt.volt_project().filter(|_| !options.compiled).map(<[u8]>::to_vec));
    let needs_outlines =
        |&format: &Format| !matches!(format, Format::Volt | Format::Fea) && flavour_of(format) != Some(flavour);
    let has_outlines = options.only_for.is_empty() || options.only_for.iter().any(needs_outlines);
    let detail = if has_outlines { Detail::Full } else { Detail::WithoutOutlines };
    let mut document = Original { bytes, flavour, detail }.document(input.path, input.format, warnings)?;
    if let Some(text) = project {
        super::volt::adopt(&mut document, text, warnings);
    }
    Ok(document)
}

/// For an output that is made from the document's font alone.
pub(in crate::document) fn warn_of_lost_tables(document: &Document, warnings: &mut Warnings) {
    if let Some(binary) = document.original.binary.as_ref().and_then(|original| font_ref(&original.bytes).ok()) {
        opentype::read::warn_of_lost_tables(&binary, warnings);
    }
}

pub(in crate::document) fn write(
    document: &Document,
    format: Format,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    let flavour = flavour_of(format).unwrap_or(Flavour::TrueType);
    let original = document.original.binary.as_ref().filter(|original| original.flavour == flavour);
    if let Some(original) = original.filter(|_| document.changed == Changed::default() && !options.volt) {
        return Ok(original.bytes.to_vec());
    }
    let resolve = ResolveOptions { cff: flavour == Flavour::Cff, separate_scripts: options.separate_scripts };
    let layout = document.layout(resolve, warnings)?;
    let mut sfnt = match original {
        Some(original) if document.changed.layout => {
            let font = font_ref(&original.bytes)?;
            let mut sfnt = opentype::write::replace_layout(&font, &layout, warnings)?;
            if let Some(project) = document.original.volt.as_ref().filter(|project| !project.cmap_formats.is_empty()) {
                opentype::write::choose_cmap(&mut sfnt, &font, &layout.glyphs, &project.cmap_formats)?;
            }
            sfnt
        }
        Some(original) => Sfnt::parse(&original.bytes)?,
        None => return super::unsupported(),
    };
    if options.volt {
        sfnt.set_volt_project(super::volt::project_text(document, &layout, warnings)?);
    }
    Ok(sfnt.into_bytes())
}
