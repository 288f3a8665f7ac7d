//! TTF and OTF files, and their containers.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use crate::document::open::Input;
use crate::document::{Changed, Document, Format, OpenOptions, SaveOptions};
use crate::font::{Font, GlyphTable};
use crate::layout::{Layout, ResolveOptions, Settings};
use crate::opentype::read::Detail;
use crate::opentype::sfnt::{Flavour, Sfnt, font_ref, tag};
use crate::opentype::write::{
    build, build_without_rules, carry_over, choose_cmap, drop_removed_kerning, replace_layout, with_settings,
};
use crate::opentype::{self, container};
use crate::report::{Diagnostic, Result, Warnings};

/// The font that was read, out of its container.
#[derive(Clone, Debug)]
pub(in crate::document) struct Original {
    bytes: Arc<Vec<u8>>,
    flavour: Flavour,
    /// How much of it is in the document's font.
    detail: Detail,
    /// See [`OpenOptions::compiled`].
    compiled: bool,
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
        let project = Sfnt::of(&binary)?.volt_project().filter(|_| !self.compiled).map(<[u8]>::to_vec);
        document.original.binary = Some(self);
        if let Some(text) = project {
            super::volt::adopt(&mut document, text, warnings);
        }
        Ok(document)
    }
}

impl Document {
    /// Whether the font was read from a binary with CFF outlines.
    pub(crate) fn has_cff_outlines(&self) -> bool {
        self.original.binary.as_ref().is_some_and(|original| original.flavour == Flavour::Cff)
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
    let flavour = sfnt.flavour();
    let needs_outlines =
        |&format: &Format| !matches!(format, Format::Volt | Format::Fea) && flavour_of(format) != Some(flavour);
    let has_outlines = options.only_for.is_empty() || options.only_for.iter().any(needs_outlines);
    let detail = if has_outlines { Detail::Full } else { Detail::WithoutOutlines };
    Original { bytes, flavour, detail, compiled: options.compiled }.document(input.path, input.format, warnings)
}

/// For an output that is made from the document's font alone.
pub(in crate::document) fn warn_of_lost_tables(document: &Document, warnings: &mut Warnings) {
    if let Some(binary) = document.original.binary.as_ref().and_then(|original| font_ref(&original.bytes).ok()) {
        opentype::read::warn_of_lost_tables(&binary, warnings);
        super::volt::warn_of_legacy_kerning(document, warnings);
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
        Some(original) if document.changed.font || document.changed.order => {
            edited(document, original, &layout, resolve, warnings)?
        }
        Some(original) => with_rules(document, original, document.changed.layout.then_some(&layout), warnings)?,
        None => {
            warn_of_lost_tables(document, warnings);
            build(document.bare_font(), &layout, flavour, warnings)?
        }
    };
    if options.volt {
        sfnt.set_volt_project(super::volt::project_text(document, &layout, warnings)?);
    }
    match &document.original.binary_settings {
        settings if settings.is_empty() => Ok(sfnt.into_bytes()),
        settings => with_settings(&sfnt.into_bytes(), settings, document.bare_font(), &layout.glyphs),
    }
}

/// Puts `settings` into the binary font that was read, if one was, so that its other bytes still pass through.
pub(in crate::document) fn change_tables(document: &mut Document, settings: &Settings) -> Result<()> {
    if let Some(original) = &mut document.original.binary {
        let glyphs = opentype::glyph_list(&font_ref(&original.bytes)?, &mut Warnings::new())?;
        original.bytes = Arc::new(with_settings(&original.bytes, settings, &document.font, &glyphs)?);
    }
    Ok(())
}

/// The original's tables, with `layout` if there is a new one.
fn with_rules<'a>(
    document: &Document,
    original: &'a Original,
    layout: Option<&Layout>,
    warnings: &mut Warnings,
) -> Result<Sfnt<'a>> {
    let binary = font_ref(&original.bytes)?;
    let Some(layout) = layout else { return Sfnt::of(&binary) };
    let mut sfnt = replace_layout(&binary, layout, warnings)?;
    match &document.original.volt {
        // VOLT leaves a `kern` table alone.
        Some(project) if project.cmap_formats.is_empty() => {}
        Some(project) => choose_cmap(&mut sfnt, &binary, &layout.glyphs, &project.cmap_formats)?,
        None => drop_removed_kerning(&mut sfnt, &binary, layout)?,
    }
    Ok(sfnt)
}

/// The original's tables with the document's edits. A font whose glyphs have new numbers is built anew.
fn edited<'a>(
    document: &Document,
    original: &'a Original,
    layout: &Layout,
    resolve: ResolveOptions,
    warnings: &mut Warnings,
) -> Result<Sfnt<'a>> {
    // All that is said of the unedited font was said when it was read.
    let unsaid = &mut Warnings::new();
    let mut before =
        Original { detail: Detail::Full, ..original.clone() }.document(document.path(), document.format(), unsaid)?;
    if let Some(text) = Sfnt::parse(&original.bytes)?.volt_project().filter(|_| super::volt::was_adopted(document)) {
        super::volt::adopt(&mut before, text.to_vec(), unsaid);
    }
    let font = match original.detail {
        Detail::Full => Cow::Borrowed(document.bare_font()),
        Detail::WithoutOutlines => Cow::Owned(with_outlines(document.bare_font(), before.bare_font())),
    };
    // Rules that went through the font are compared with rules that went the same way.
    if document.layout.is_none() {
        before.font_mut();
    }
    let old_layout = before.layout(resolve, unsaid)?;
    let sources = |layout: &Layout| layout.glyphs.entries.iter().map(|entry| entry.source).collect::<Vec<_>>();
    if sources(layout) != sources(&old_layout) {
        warn_of_lost_tables(document, warnings);
        return build(&font, layout, original.flavour, warnings);
    }
    let has_new_rules = (&layout.gsub, &layout.gpos, &layout.gdef, &layout.feature_params)
        != (&old_layout.gsub, &old_layout.gpos, &old_layout.gdef, &old_layout.feature_params);
    let mut sfnt = with_rules(document, original, has_new_rules.then_some(layout), warnings)?;
    let old = build_without_rules(before.bare_font(), &old_layout, original.flavour, unsaid)?;
    carry_over(&mut sfnt, &old, &build_without_rules(&font, layout, original.flavour, warnings)?, warnings)?;
    Ok(sfnt)
}

/// `font` with the outlines that were skipped when it was read. A glyph that was drawn since keeps its own.
fn with_outlines(font: &Font, whole: &Font) -> Font {
    let (mut font, whole) = (font.clone(), GlyphTable::new(whole));
    for glyph in font.all_glyphs_mut().into_iter().filter(|glyph| glyph.foreground.is_empty()) {
        if let Some(drawn) = whole.get(glyph.index) {
            glyph.foreground = drawn.foreground.clone();
            glyph.hints = drawn.hints.clone();
            glyph.instructions = drawn.instructions.clone();
        }
    }
    font
}
