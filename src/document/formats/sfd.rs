//! SFD, sfdir, autosave and JSON files.

use crate::document::open::Input;
use crate::document::{Document, Format, OpenOptions, SaveOptions};
use crate::report::{Result, Warnings};
use std::path::Path;

#[derive(Clone, Debug)]
pub(in crate::document) struct Original;

pub(in crate::document) fn read(input: Input, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    let depth = if options.layout_only() { crate::sfd::Depth::Layout } else { crate::sfd::Depth::Whole };
    let (font, _) = crate::sfd::read(&crate::report::Source::decode(input.path, input.bytes)?, depth, warnings)?;
    Ok(Document::new(input.path, Format::Sfd, font))
}

pub(in crate::document) fn read_folder(
    _path: &Path,
    _options: &OpenOptions,
    _warnings: &mut Warnings,
) -> Result<Document> {
    super::unsupported()
}

pub(in crate::document) fn apply(_document: &mut Document, _input: Input, _warnings: &mut Warnings) -> Result<()> {
    super::unsupported()
}

pub(in crate::document) fn write(
    _document: &Document,
    _format: Format,
    _options: &SaveOptions,
    _warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    super::unsupported()
}

pub(in crate::document) fn write_folder(
    _document: &Document,
    _path: &Path,
    _options: &SaveOptions,
    _warnings: &mut Warnings,
) -> Result<Folder> {
    super::unsupported()
}

/// The files of an sfdir, in memory.
#[derive(Debug)]
pub(in crate::document) struct Folder;

/// An sfdir on disk, waiting to replace its target.
pub(in crate::document) struct StagedFolder;

impl Folder {
    pub fn stage(self, _path: &Path) -> Result<StagedFolder> {
        super::unsupported()
    }
}

impl StagedFolder {
    pub fn commit(self) -> Result<()> {
        super::unsupported()
    }
}
