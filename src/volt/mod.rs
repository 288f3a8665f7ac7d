//! Microsoft VOLT projects.

mod fixup;
mod fragment;
mod join;
mod lower;
mod print;
mod project;
mod raise;
mod read;
#[cfg(test)]
mod samples;
mod scope;
mod syntax;

pub use fixup::FixupReport;
pub(crate) use fixup::{Move, Moved, as_volt_saves};
pub(crate) use join::join;
pub(crate) use lower::{lower, lower_onto};
pub(crate) use print::print;
pub(crate) use raise::{SPARE_GLYPH, raise_to_text};
pub(crate) use read::read;
pub(crate) use syntax::Project;
