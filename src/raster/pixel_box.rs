//! Rectangles of whole pixels.

use std::ops::Range;

use crate::limits;
use crate::report::{Diagnostic, Result};

/// A rectangle of pixels. Pixel (0, 0) lies just right of the origin and just above the baseline; y runs up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PixelBox {
    pub left: i16,
    pub bottom: i16,
    pub width: u16,
    pub height: u16,
}

impl PixelBox {
    /// The box of these columns and rows, if it is within the limits. `owner` names the glyph in the refusal.
    pub fn spanning(columns: Range<i64>, rows: Range<i64>, owner: impl std::fmt::Display) -> Result<Self, Diagnostic> {
        if columns.is_empty() || rows.is_empty() {
            return Ok(Self::default());
        }
        let axis = |span: &Range<i64>| {
            let (start, end) = (i16::try_from(span.start).ok()?, i16::try_from(span.end).ok()?);
            Some((start, end.checked_sub(start)?.unsigned_abs()))
        };
        let found = axis(&columns).zip(axis(&rows));
        let found = found.map(|((left, width), (bottom, height))| Self { left, bottom, width, height });
        found.filter(|found| found.area() <= limits::GLYPH_PIXELS).ok_or_else(|| {
            Diagnostic::error("limit::raster_size", format!("the raster of {owner} is too large or too far out"))
                .note(format!("it spans columns {columns:?} and rows {rows:?}"))
                .help(format!(
                    "use a smaller size: a raster has at most {} pixels, all within {} of the origin",
                    limits::GLYPH_PIXELS,
                    i16::MAX
                ))
        })
    }

    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// From left to right.
    pub fn columns(self) -> Range<i32> {
        self.left.into()..i32::from(self.left) + i32::from(self.width)
    }

    /// From the bottom up.
    pub fn rows(self) -> Range<i32> {
        self.bottom.into()..i32::from(self.bottom) + i32::from(self.height)
    }

    /// The column and row of a pixel, counted from the lower left corner; `None` outside the box.
    pub fn locate(self, x: i32, y: i32) -> Option<(usize, usize)> {
        (self.columns().contains(&x) && self.rows().contains(&y))
            .then(|| ((x - i32::from(self.left)) as usize, (y - i32::from(self.bottom)) as usize))
    }
}

/// Counts the pixels of a job, so that a small file cannot ask for a great deal of memory.
#[derive(Debug, Default)]
pub(crate) struct PixelBudget(u64);

impl PixelBudget {
    pub fn spend(&mut self, pixels: u64) -> Result<(), Diagnostic> {
        self.0 = self.0.saturating_add(pixels);
        if self.0 <= limits::FONT_PIXELS {
            return Ok(());
        }
        Err(Diagnostic::error("limit::raster_size", format!("the rasters have over {} pixels", limits::FONT_PIXELS))
            .help("use a smaller size, or fewer glyphs"))
    }
}
