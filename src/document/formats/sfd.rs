//! SFD, sfdir, autosave and JSON files.

use std::path::Path;

use crate::document::open::Input;
use crate::document::{Changed, Document, Format, OpenOptions, SaveOptions};
use crate::files::FolderChanges;
use crate::json;
use crate::report::{Diagnostic, Result, Source, Warnings};
use crate::sfd::{self, Depth, Folder, Job, Survey, Text};

#[derive(Clone, Debug)]
pub(in crate::document) struct Original {
    text: Text,
    survey: Survey,
}

pub(in crate::document) fn read(input: Input, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    let source = Source::decode(input.path, input.bytes)?;
    if input.format == Format::Json {
        return Ok(Document::new(input.path, Format::Json, json::read(&source)?));
    }
    open(input.path, Format::Sfd, Text::File(source), options, warnings)
}

pub(in crate::document) fn read_folder(
    path: &Path,
    options: &OpenOptions,
    warnings: &mut Warnings,
) -> Result<Document> {
    open(path, Format::Sfdir, Text::Folder(Folder::load(path)?), options, warnings)
}

fn open(path: &Path, format: Format, text: Text, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    let (font, survey) = text.read(if options.layout_only() { Depth::Layout } else { Depth::Whole }, warnings)?;
    let mut document = Document::new(path, format, font);
    document.original.sfd = Some(Original { text, survey });
    Ok(document)
}

pub(in crate::document) fn apply(document: &mut Document, input: Input, warnings: &mut Warnings) -> Result<()> {
    sfd::recover(document.font_mut(), &Source::decode(input.path, input.bytes)?, warnings)
}

pub(in crate::document) fn write(
    document: &Document,
    format: Format,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    let job = job(document, options, warnings);
    match format {
        Format::Json if job.normalize => {
            let mut font = job.font.clone();
            font.clear_editor_state();
            json::write(&font)
        }
        Format::Json => json::write(job.font),
        _ => job.file(warnings),
    }
}

pub(in crate::document) fn write_folder(
    document: &Document,
    path: &Path,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<FolderChanges> {
    if crate::files::is_standard_stream(path) {
        let fault = Diagnostic::error("file::io", "an sfdir is a folder, so it cannot go to standard output");
        return Err(fault.help("name a folder, or write an SFD").into());
    }
    job(document, options, warnings).folder(path, warnings)
}

fn job<'a>(document: &'a Document, options: &SaveOptions, warnings: &mut Warnings) -> Job<'a> {
    if document.changed.order {
        let warning = Diagnostic::warning("sfd::not_held", "an SFD keeps its own glyphs and their order");
        warnings.push(warning.help("give the glyph order when you convert it to VOLT or to a binary font"));
    }
    Job {
        font: document.full_font(warnings),
        original: document.original.sfd.as_ref().map(|original| (&original.text, &original.survey)),
        is_edited: document.changed != Changed::default(),
        normalize: options.normalize,
    }
}
