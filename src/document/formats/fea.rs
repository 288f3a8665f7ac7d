//! Feature files.

use crate::document::open::Input;
use crate::document::{Document, SaveOptions};
use crate::report::{Result, Warnings};

pub(in crate::document) fn apply(_document: &mut Document, _input: Input, _warnings: &mut Warnings) -> Result<()> {
    super::unsupported()
}

pub(in crate::document) fn write(
    _document: &Document,
    _options: &SaveOptions,
    _warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    super::unsupported()
}
