//! VOLT projects.

use crate::document::open::Input;
use crate::document::{Document, SaveOptions};
use crate::layout::ResolveOptions;
use crate::report::{Result, Warnings};

#[derive(Clone, Debug)]
pub(in crate::document) struct Original;

pub(in crate::document) fn read(_input: Input, _warnings: &mut Warnings) -> Result<Document> {
    super::unsupported()
}

pub(in crate::document) fn apply(_document: &mut Document, _input: Input, _warnings: &mut Warnings) -> Result<()> {
    super::unsupported()
}

pub(in crate::document) fn write(
    document: &Document,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    let resolve = ResolveOptions { separate_scripts: options.separate_scripts, ..ResolveOptions::default() };
    let layout = document.layout(resolve, warnings)?;
    Ok(crate::volt::raise_to_text(&layout, warnings).into_bytes())
}
