//! The bitmaps of a strike as coverage, with their references drawn in.

use rustc_hash::FxHashMap;

use super::{Coverage, PixelBox, PixelBudget};
use crate::font::{Bitmap, Glyph, GlyphIndex, Strike};
use crate::limits;
use crate::report::{Diagnostic, Result};

/// Draws the glyphs of one strike.
pub(crate) struct StrikeRasterizer<'a> {
    depth: u8,
    bitmaps: FxHashMap<GlyphIndex, &'a Bitmap>,
}

/// A bitmap, and how far it is moved.
type Part<'a> = (&'a Bitmap, i32, i32);

impl<'a> StrikeRasterizer<'a> {
    pub fn new(strike: &'a Strike) -> Self {
        Self { depth: strike.depth, bitmaps: strike.bitmaps.iter().map(|bitmap| (bitmap.glyph, bitmap)).collect() }
    }

    pub fn bitmap(&self, glyph: &Glyph) -> Option<&'a Bitmap> {
        self.bitmaps.get(&glyph.index).copied()
    }

    /// Blank for a glyph that the strike lacks.
    pub fn coverage(&self, glyph: &Glyph, budget: &mut PixelBudget) -> Result<Coverage> {
        let parts = self.parts(glyph)?;
        let span = |ends: fn(&Part) -> (i32, i32)| {
            let (start, end) = parts.iter().map(ends).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, -1));
            i64::from(start)..i64::from(end) + 1
        };
        let columns = span(|&(bitmap, x, _)| (x + i32::from(bitmap.x_min), x + i32::from(bitmap.x_max)));
        let rows = span(|&(bitmap, _, y)| (y + i32::from(bitmap.y_min), y + i32::from(bitmap.y_max)));
        let bounds = PixelBox::spanning(columns, rows, format_args!("`{}`", glyph.name))?;
        let drawn: u64 = parts.iter().map(|(bitmap, ..)| (bitmap.columns() * bitmap.rows()) as u64).sum();
        budget.spend(drawn.max(bounds.area()))?;
        let mut coverage = Coverage::blank(bounds);
        parts.into_iter().for_each(|part| self.draw(part, &mut coverage));
        Ok(coverage)
    }

    /// The glyph's own bitmap and all that its references lead to.
    fn parts(&self, glyph: &Glyph) -> Result<Vec<Part<'a>>> {
        let mut parts = Vec::from_iter(self.bitmap(glyph).map(|bitmap| (bitmap, 0, 0)));
        let mut next = 0;
        while let Some(&(bitmap, x, y)) = parts.get(next) {
            if parts.len() > limits::NESTING {
                let message = format!("the bitmap of `{}` refers to itself, or to too many others", glyph.name);
                return Err(Diagnostic::error("limit::references", message).help("unlink its references").into());
            }
            parts.extend(bitmap.references.iter().filter_map(|reference| {
                Some((*self.bitmaps.get(&reference.glyph)?, x + i32::from(reference.x), y + i32::from(reference.y)))
            }));
            next += 1;
        }
        Ok(parts)
    }

    fn draw(&self, (bitmap, x, y): Part, coverage: &mut Coverage) {
        let darkest = (1_u32 << self.depth.clamp(1, 8)) - 1;
        let rows = bitmap.data.chunks_exact(bitmap.row_bytes(self.depth).max(1));
        for (row, bytes) in (bitmap.y_min..=bitmap.y_max).rev().zip(rows) {
            for (index, column) in (bitmap.x_min..=bitmap.x_max).enumerate() {
                let value = if self.depth <= 1 { bytes[index / 8] >> (7 - index % 8) & 1 } else { bytes[index] };
                let level = u32::from(value).min(darkest) * 255 / darkest;
                coverage.darken(x + i32::from(column), y + i32::from(row), level as u8);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::BitmapReference;

    fn dot(index: u32, level: u8, target: u32) -> Bitmap {
        let references = vec![BitmapReference { glyph: GlyphIndex(target), x: 2, y: 0, selected: false }];
        Bitmap { glyph: GlyphIndex(index), data: vec![level].into(), references, ..Bitmap::default() }
    }

    fn first_glyph(bitmaps: Vec<Bitmap>) -> Result<Coverage> {
        let strike = Strike { depth: 2, bitmaps, ..Strike::default() };
        StrikeRasterizer::new(&strike).coverage(&Glyph::new("a"), &mut PixelBudget::default())
    }

    #[test]
    fn references_and_greys_are_drawn() {
        assert_eq!(first_glyph(vec![dot(0, 3, 1), dot(1, 1, 9)]).unwrap().levels, [255, 0, 85]);
    }

    #[test]
    fn a_cycle_is_refused() {
        assert_eq!(first_glyph(vec![dot(0, 3, 0)]).unwrap_err().first().code(), "limit::references");
    }
}
