//! Glyphs as pixels, for the Dover formats and for proofs.

mod coverage;
mod outline;
mod pixel_box;
mod strike;

pub(crate) use coverage::Coverage;
pub(crate) use outline::{OutlineRasterizer, fill};
pub(crate) use pixel_box::{PixelBox, PixelBudget};
pub(crate) use strike::StrikeRasterizer;
