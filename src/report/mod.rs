//! Errors and warnings, and the source text that they point into.

mod diagnostic;
mod excerpt;
mod source;
mod wording;

pub use diagnostic::{Diagnostic, Error, Severity};
pub use source::Place;
pub(crate) use source::{Source, TextEncoding};
pub(crate) use wording::{closest, listing, lookalike, plural};

/// The result of a job that can fail with one or more diagnostics.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What a job that succeeded has to report.
pub type Warnings = Vec<Diagnostic>;
