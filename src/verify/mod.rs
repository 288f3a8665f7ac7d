//! Checking, shaping, comparing and drawing fonts.

mod diff;
mod shape;

pub use diff::{
    Change, ChangeKind, Diff, DiffOptions, LookupSite, RunExample, Setting, Side, TextExample, diff, diff_files, output,
};
pub use shape::{Direction, FeatureSetting, ShapeOptions, Shaped, ShapedGlyph, Shaper};
