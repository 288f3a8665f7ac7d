//! TTF and OTF files, and their containers.

use crate::document::open::Input;
use crate::document::{Document, Format, OpenOptions, SaveOptions};
use crate::report::{Result, Warnings};

#[derive(Clone, Debug)]
pub(in crate::document) struct Original;

pub(in crate::document) fn read(_input: Input, _options: &OpenOptions, _warnings: &mut Warnings) -> Result<Document> {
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
