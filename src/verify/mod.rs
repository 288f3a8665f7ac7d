//! Checking, shaping, comparing and drawing fonts.

mod shape;

pub use shape::{Direction, FeatureSetting, ShapeOptions, Shaped, ShapedGlyph, Shaper};
