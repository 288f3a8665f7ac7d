//! Type 1, bare CFF, dfont and AFM files.

use crate::document::open::Input;
use crate::document::{Document, Format, OpenOptions};
use crate::report::{Result, Warnings};

pub(in crate::document) fn detect(_bytes: &[u8]) -> Option<Format> {
    None
}

pub(in crate::document) fn read(_input: Input, _options: &OpenOptions, _warnings: &mut Warnings) -> Result<Document> {
    super::unsupported()
}

pub(in crate::document) fn apply(_document: &mut Document, _input: Input, _warnings: &mut Warnings) -> Result<()> {
    super::unsupported()
}

pub(in crate::document) fn write(_document: &Document, _warnings: &mut Warnings) -> Result<Vec<u8>> {
    super::unsupported()
}
