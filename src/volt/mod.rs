//! Microsoft VOLT projects.

mod print;
mod raise;
mod syntax;

pub(crate) use print::print;
pub(crate) use raise::raise_to_text;
pub(crate) use syntax::Project;
