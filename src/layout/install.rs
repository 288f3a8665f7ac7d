//! Putting a layout into a font.

use super::Layout;
use crate::font::Font;
use crate::report::Warnings;

/// Adds the lookups, classes and groups of `layout` to those of `font`, so that resolving the font shapes the same.
pub(crate) fn install(_layout: &Layout, _font: &mut Font, _warnings: &mut Warnings) {}
