//! A picture in greys and a few colours, and its PNG.

use std::ops::Range;

use crate::raster::PixelBudget;
use crate::report::{Diagnostic, Result};

/// The palette runs from white to black, which has this index. The colours follow.
const BLACK: u8 = 240;

#[derive(Clone, Copy)]
pub(super) enum Colour {
    Red = 241,
    Blue,
    Green,
    /// For baselines and advances.
    Pale,
}

const COLOURS: [[u8; 3]; 4] = [[0xe5, 0x30, 0x28], [0x20, 0x80, 0xf0], [0x18, 0xa8, 0x48], [0xc8, 0xdc, 0xec]];

/// Positions count right and down from the upper left corner. Drawing outside does nothing.
pub(super) struct Canvas {
    width: u32,
    height: u32,
    /// Indices into the palette.
    pixels: Vec<u8>,
}

impl Canvas {
    pub fn new(width: i64, height: i64) -> Result<Self> {
        let [width, height] = [width, height].map(|side| u32::try_from(side.max(1)).unwrap_or(u32::MAX));
        let area = u64::from(width) * u64::from(height);
        PixelBudget::default().spend(area)?;
        Ok(Self { width, height, pixels: vec![0; area as usize] })
    }

    fn pixel(&mut self, x: i64, y: i64) -> Option<&mut u8> {
        let (x, y) =
            (u32::try_from(x).ok().filter(|&x| x < self.width)?, u32::try_from(y).ok().filter(|&y| y < self.height)?);
        self.pixels.get_mut(y as usize * self.width as usize + x as usize)
    }

    /// Adds ink, from 0 to 255, so that two glyphs that share a pixel show no seam.
    pub fn ink(&mut self, x: i64, y: i64, level: u8) {
        if let Some(pixel) = self.pixel(x, y).filter(|_| level > 0) {
            let before = if *pixel > BLACK { 0 } else { *pixel };
            *pixel = before.saturating_add((u16::from(level) * u16::from(BLACK) / 255) as u8).min(BLACK);
        }
    }

    pub fn paint(&mut self, columns: Range<i64>, rows: Range<i64>, colour: Colour) {
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            if let Some(pixel) = self.pixel(x, y) {
                *pixel = colour as u8;
            }
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let greys = (0..=BLACK).map(|index| [255 - (u16::from(index) * 255 / u16::from(BLACK)) as u8; 3]);
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(greys.chain(COLOURS).flatten().collect::<Vec<_>>());
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&self.pixels)?;
            writer.finish()
        });
        written.map_err(|error| {
            Diagnostic::error("proof::png", format!("the picture cannot be encoded: {error}"))
                .help("use a smaller size")
        })?;
        Ok(bytes)
    }
}
