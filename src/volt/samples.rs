//! Small projects for tests.

use std::sync::Arc;

use crate::report::{Error, Source};

/// A line for each of `glyphs`, then `rest`. A glyph is its name, with more fields after a colon if it has any.
pub(super) fn project(glyphs: &[&str], rest: &str) -> Arc<Source> {
    let line = |(id, glyph): (usize, &&str)| {
        let (name, fields) = glyph.split_once(':').unwrap_or((glyph, ""));
        format!("DEF_GLYPH \"{name}\" ID {id}{fields} END_GLYPH\r")
    };
    Source::new("Test.vtp", glyphs.iter().enumerate().map(line).collect::<String>() + rest)
}

/// The code and line of each fault.
pub(super) fn faults(error: &Error) -> Vec<(&'static str, usize)> {
    error.diagnostics().map(|fault| (fault.code(), fault.place().line().unwrap())).collect()
}
