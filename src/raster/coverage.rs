//! Grey pixels.

use super::PixelBox;

/// How much of each pixel of a box is ink, from 0 to 255.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Coverage {
    pub bounds: PixelBox,
    /// Row by row, from the top.
    pub(super) levels: Vec<u8>,
}

impl Coverage {
    pub(super) fn blank(bounds: PixelBox) -> Self {
        Self { bounds, levels: vec![0; bounds.area() as usize] }
    }

    /// 0 outside the box.
    pub fn level(&self, x: i32, y: i32) -> u8 {
        self.position(x, y).and_then(|position| self.levels.get(position)).copied().unwrap_or(0)
    }

    /// Raises a pixel to at least this level.
    pub(super) fn darken(&mut self, x: i32, y: i32, level: u8) {
        if let Some(pixel) = self.position(x, y).and_then(|position| self.levels.get_mut(position)) {
            *pixel = level.max(*pixel);
        }
    }

    fn position(&self, x: i32, y: i32) -> Option<usize> {
        let (column, row) = self.bounds.locate(x, y)?;
        Some((usize::from(self.bounds.height) - 1 - row) * usize::from(self.bounds.width) + column)
    }
}
