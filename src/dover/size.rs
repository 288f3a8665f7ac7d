//! Settling the size of the output, and whether a strike or the outlines supply it.

use super::pedigree::{Pedigree, pixel_size};
use super::{DOVER_DPI, MICAS_PER_INCH, POINTS_PER_INCH, RasterOptions};
use crate::font::{Font, Strike};
use crate::report::{Diagnostic, Result};

const DEFAULT_POINTS: f64 = 10.0;

pub(super) struct Size<'a> {
    pub pixels_per_em: f64,
    /// Dots per inch, across and up.
    pub resolution: [f64; 2],
    /// The strike of this size, with the fewest greys.
    pub strike: Option<&'a Strike>,
    pub pedigree: Option<Pedigree>,
}

impl<'a> Size<'a> {
    /// A font without outlines has the size of its first strike by default.
    pub fn choose(font: &'a Font, has_outlines: bool, options: &RasterOptions) -> Self {
        let own = font.strikes.first().filter(|_| !has_outlines);
        let pedigree = own.and_then(Pedigree::of);
        let resolution = options.dpi.map(|dpi| [dpi; 2]).or(pedigree.as_ref().map(|known| known.resolution));
        let resolution = resolution.unwrap_or([DOVER_DPI; 2]);
        let pixels_per_em = match (options.size, own) {
            (None, Some(strike)) => pedigree.map_or(strike.pixel_size.into(), |known| known.pixels_per_em),
            (points, _) => points.unwrap_or(DEFAULT_POINTS) * resolution[0] / POINTS_PER_INCH,
        };
        let matching = font.strikes.iter().filter(|strike| strike.pixel_size == pixel_size(pixels_per_em));
        let strike = matching.min_by_key(|strike| strike.depth);
        Self { pixels_per_em, resolution, strike, pedigree: strike.and_then(Pedigree::of) }
    }

    /// The size in points that makes an em of this many pixels.
    pub fn points(&self, pixels_per_em: f64) -> f64 {
        pixels_per_em / self.resolution[0] * POINTS_PER_INCH
    }

    /// The size in micas and the resolution in dots per ten inches, as the index holds them.
    pub fn index_fields(&self) -> Result<(u16, [u16; 2])> {
        let word = |value: f64| Some(value.round()).filter(|value| (1.0..=65535.0).contains(value)).map(|v| v as u16);
        let [Some(across), Some(up)] = self.resolution.map(|dpi| word(10.0 * dpi)) else {
            let message = format!("the format cannot hold a resolution of {} dpi", self.resolution[0]);
            return Err(Diagnostic::error("dover::resolution", message).help("give --dpi from 0.1 to 6553.5").into());
        };
        let micas = word(self.pixels_per_em * MICAS_PER_INCH / self.resolution[0]).ok_or_else(|| {
            let message =
                format!("a size of {:.2} points is outside 1 to 65535 micas", self.points(self.pixels_per_em));
            Diagnostic::error("dover::size", message).help("give --size from 0.03 to 1864")
        })?;
        Ok((micas, [across, up]))
    }
}
