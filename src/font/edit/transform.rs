//! Moving, scaling and slanting glyphs.

use kurbo::Affine;
use rustc_hash::FxHashSet;

use super::{OTHER_DIGITS, OUTLINE_DIGITS, UNKNOWN_NAMES, bad_value, rounded, rounded_point};
use crate::font::{Contour, Font, Glyph, GlyphIndex, Point, Segment, Transform};
use crate::report::{Error, Result};

impl Font {
    /// Transforms the foreground and anchors of glyphs. Advances and the direction of contours stay.
    ///
    /// A composite that is listed with its parts is transformed once; one that is not listed follows its parts.
    /// PostScript hints are dropped, and TrueType instructions are marked as out of date.
    pub fn transform_glyphs(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        transform: Transform,
    ) -> Result<()> {
        let affine = transform.to_kurbo();
        if !affine.is_finite() || !affine.inverse().is_finite() {
            return Err(
                bad_value("the transform flattens every outline", "give a finite matrix with an inverse").into()
            );
        }
        let names: Vec<_> = names.into_iter().collect();
        let mut missing: FxHashSet<_> = names.iter().map(AsRef::as_ref).collect();
        let listed: FxHashSet<_> =
            self.each_glyph().filter(|g| missing.remove(g.name.as_str())).map(|g| g.index).collect();
        let unknown = names.iter().map(AsRef::as_ref).filter(|name| missing.contains(name)).take(UNKNOWN_NAMES);
        Error::unless_empty(unknown.map(|name| self.unknown_glyph(name)).collect())?;
        for glyph in self.each_glyph_mut().filter(|glyph| listed.contains(&glyph.index)) {
            glyph.transform(affine, &listed);
        }
        Ok(())
    }
}

fn moved(affine: Affine, point: Point, digits: usize) -> Point {
    rounded_point(Point::from_kurbo(affine * point.to_kurbo()), digits)
}

impl Glyph {
    fn transform(&mut self, affine: Affine, also_transformed: &FxHashSet<GlyphIndex>) {
        self.foreground.contours.iter_mut().for_each(|contour| contour.transform(affine));
        for reference in &mut self.foreground.references {
            let undo = if also_transformed.contains(&reference.glyph) { affine.inverse() } else { Affine::IDENTITY };
            let matrix = (affine * reference.transform.to_kurbo() * undo).as_coeffs();
            // Undoing leaves noise where a 0 belongs.
            reference.transform =
                Transform(matrix.map(|n| if n.abs() < 1e-9 { 0.0 } else { rounded(n, OTHER_DIGITS) }));
        }
        self.anchors.iter_mut().for_each(|anchor| anchor.point = moved(affine, anchor.point, OTHER_DIGITS));
        self.foreground.validation = None;
        self.hints = Default::default();
        (self.flags.changed_since_hinted, self.flags.manual_hints) = (true, false);
        self.flags.instructions_out_of_date |= !self.instructions.is_empty();
    }
}

impl Contour {
    fn transform(&mut self, affine: Affine) {
        let at = |point| moved(affine, point, OUTLINE_DIGITS);
        for node in &mut self.nodes {
            node.point = at(node.point);
            node.segment = match node.segment {
                Segment::Line => Segment::Line,
                Segment::Quadratic(control) => Segment::Quadratic(at(control)),
                Segment::Cubic(first, second) => Segment::Cubic(at(first), at(second)),
            };
            node.details.existing_mut().into_iter().for_each(|details| details.hint_mask = None);
        }
        self.spiro.iter_mut().for_each(|spiro| spiro.point = moved(affine, spiro.point, OTHER_DIGITS));
    }
}
