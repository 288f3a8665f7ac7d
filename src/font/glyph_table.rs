//! Following references and kerning pairs to their glyphs.

use kurbo::{Affine, BezPath, Rect, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Font, Glyph, GlyphIndex, Layer};
use crate::limits;
use crate::report::{Diagnostic, Result};

/// All glyphs of a font, found by index in constant time. Make one for each job, and share it between threads.
pub(crate) struct GlyphTable<'a> {
    font: &'a Font,
    /// [`Font::all_glyphs`]. A glyph's position is its place in this list.
    pub glyphs: Vec<&'a Glyph>,
    positions: FxHashMap<GlyphIndex, usize>,
}

impl<'a> GlyphTable<'a> {
    pub fn new(font: &'a Font) -> Self {
        let glyphs = font.all_glyphs();
        let positions = glyphs.iter().enumerate().rev().map(|(position, glyph)| (glyph.index, position)).collect();
        Self { font, glyphs, positions }
    }

    pub fn position(&self, index: GlyphIndex) -> Option<usize> {
        self.positions.get(&index).copied()
    }

    pub fn get(&self, index: GlyphIndex) -> Option<&'a Glyph> {
        Some(self.glyphs[self.position(index)?])
    }

    /// Whether a layer that is not a background has a contour or an image, of its own or through references.
    pub fn draws(&self, glyph: &Glyph) -> bool {
        let has_ink = |layer: &Layer| !layer.contours.is_empty() || !layer.details.images.is_empty();
        let (mut seen, mut pending, mut next) = (FxHashSet::default(), Vec::new(), Some(glyph));
        while let Some(glyph) = next {
            for (_, layer) in glyph.layers().filter(|(number, _)| !self.font.layer_is_background(*number)) {
                if has_ink(layer) {
                    return true;
                }
                let fresh = layer.references.iter().filter(|reference| seen.insert(reference.glyph));
                pending.extend(fresh.filter_map(|reference| self.get(reference.glyph)));
            }
            next = pending.pop();
        }
        false
    }

    /// Whether the font has more than strikes and empty glyphs.
    pub fn has_outlines(&self) -> bool {
        !self.font.only_bitmaps && self.glyphs.iter().any(|glyph| self.draws(glyph))
    }

    /// The advance as FontForge has it after loading: that of the reference whose metrics the glyph uses, if any.
    pub fn advance(&self, glyph: &Glyph) -> i32 {
        let lender = |glyph: &&Glyph| {
            let references = glyph.foreground.references.iter().rev();
            references.filter(|reference| reference.use_my_metrics).find_map(|reference| self.get(reference.glyph))
        };
        std::iter::successors(Some(glyph), lender).take(limits::NESTING).last().unwrap_or(glyph).width
    }

    /// The foreground with its references flattened; in a Type 3 font, all painted layers. A reference to an absent
    /// glyph draws nothing. A cycle, or an outline past the limits, is an error.
    pub fn path(&self, glyph: &Glyph) -> Result<BezPath> {
        let mut flattener = Flattener { table: self, path: BezPath::new(), open: Vec::new(), steps: 0 };
        flattener.draw(glyph, Affine::IDENTITY).map_err(|fault| {
            fault.at(&glyph.place).note(format!("while drawing `{}`", glyph.name)).help("unlink one of the references")
        })?;
        Ok(flattener.path)
    }

    /// The tight bounds of [`path`](Self::path); `None` if that is empty or fails.
    pub fn bounds(&self, glyph: &Glyph) -> Option<Rect> {
        self.path(glyph).ok().filter(|path| !path.is_empty()).map(|path| path.bounding_box())
    }
}

struct Flattener<'a> {
    table: &'a GlyphTable<'a>,
    path: BezPath,
    /// The glyphs whose references are being followed.
    open: Vec<GlyphIndex>,
    steps: usize,
}

impl Flattener<'_> {
    fn draw(&mut self, glyph: &Glyph, transform: Affine) -> Result<(), Diagnostic> {
        let multilayer = self.table.font.multilayer;
        let drawn = |number| number == Layer::FOREGROUND || multilayer && number != Layer::BACKGROUND;
        for (_, layer) in glyph.layers().filter(|(number, _)| drawn(*number)) {
            for contour in layer.contours.iter().filter(|contour| !contour.is_clip_path) {
                self.spend(contour.nodes.len() + 1)?;
                contour.elements().for_each(|element| self.path.push(transform * element));
            }
            for reference in &layer.references {
                self.spend(1)?;
                let Some(target) = self.table.get(reference.glyph) else { continue };
                if self.open.contains(&target.index) {
                    let message = format!("glyph `{}` refers to itself, directly or through others", target.name);
                    return Err(Diagnostic::error("font::reference_cycle", message));
                }
                self.open.push(target.index);
                self.draw(target, transform * reference.transform.to_kurbo())?;
                self.open.pop();
            }
        }
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.steps += steps;
        let message = if self.open.len() > limits::NESTING {
            format!("references are nested more than {} deep", limits::NESTING)
        } else if self.steps > limits::GLYPH_POINTS {
            format!("a glyph has more than {} points with its references flattened", limits::GLYPH_POINTS)
        } else {
            return Ok(());
        };
        Err(Diagnostic::error("limit::references", message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::{Contour, Reference, Transform};

    fn composite(target: u32) -> Glyph {
        let mut glyph = Glyph::new("composite");
        glyph.foreground.references.push(Reference::new(GlyphIndex(target), Transform::translate(10.0, 0.0)));
        glyph
    }

    #[test]
    fn references_are_flattened_and_cycles_refused() {
        let (mut font, mut square) = (Font::new("Test"), Glyph::new("square"));
        square.foreground.contours = Contour::from_path(&Rect::new(0.0, 0.0, 5.0, 5.0).to_path(0.1));
        for glyph in [square, composite(0), composite(1), composite(3)] {
            font.push_glyph(glyph);
        }
        let table = GlyphTable::new(&font);
        assert_eq!(table.bounds(&font.glyphs[2]), Some(Rect::new(20.0, 0.0, 25.0, 5.0)));
        assert_eq!(table.path(&font.glyphs[3]).unwrap_err().first().code(), "font::reference_cycle");
        assert_eq!([2, 3].map(|at| table.draws(&font.glyphs[at])), [true, false]);
    }
}
