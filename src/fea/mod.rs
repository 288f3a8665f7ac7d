//! OpenType feature files.
//!
//! Text is read into a syntax tree, which is lowered to a [`Layout`] with the meaning that fontTools gives it. The
//! other way, a layout is raised to a tree, which is printed.

mod lower;
mod print;
mod raise;
mod read;
mod strings;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

pub(crate) use lower::{Compiled, Repertoire};

use crate::layout::{Layout, TableField};
use crate::report::{Result, Source, Warnings};

/// Past this many faults, the rest of a file is not looked at.
const MOST_FAULTS: usize = 100;

/// Reads a feature file with its includes, for a font with these glyphs.
pub(crate) fn compile(source: &Arc<Source>, glyphs: Repertoire, warnings: &mut Warnings) -> Result<Compiled> {
    lower::lower(&read::read(source), glyphs, warnings)
}

/// A feature file that shapes as `layout` does.
pub(crate) fn write(layout: &Layout, warnings: &mut Warnings) -> String {
    print::print(&raise::raise(layout, warnings))
}

/// What a table block calls the field.
pub(crate) fn field_keyword(field: TableField) -> &'static str {
    syntax::Setting::field_keyword(field)
}
