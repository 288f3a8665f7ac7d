//! Microsoft VOLT projects.

mod raise;

pub(crate) use raise::raise_to_text;
