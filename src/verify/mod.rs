//! Checking, shaping, comparing and drawing fonts.

mod check;
mod diff;
mod proof;
mod shape;

pub use check::{check, check_file};
pub use diff::{
    Change, ChangeKind, Diff, DiffOptions, LookupSite, RunExample, Setting, Side, TextExample, diff, diff_files, output,
};
pub use proof::{Proof, ProofOptions};
pub use shape::{Direction, FeatureSetting, ShapeOptions, Shaped, ShapedGlyph, Shaper};
