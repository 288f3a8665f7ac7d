//! A charstring's contours and hints.

use kurbo::Affine;
use read_fonts::ps::charstring::CommandSink;
use read_fonts::types::Fixed;

use crate::font::{Bytes, Contour, Glyph, Hints, Node, Point, Segment, Stem};
use crate::limits;

/// Collects what a charstring draws.
#[derive(Default)]
pub(super) struct Drawing {
    /// From the charstring's space to font units.
    transform: Affine,
    contours: Vec<Contour>,
    hints: Hints,
    /// A hint mask goes with the point that ends the next segment.
    pending_mask: Option<Bytes>,
    /// An accented glyph is made of two charstrings, whose masks count different stems.
    is_accented: bool,
    /// Points, stems and masks so far. Past the limit they are counted but not kept.
    pub items: usize,
}

impl Drawing {
    pub fn new(transform: Affine) -> Self {
        Self { transform, ..Self::default() }
    }

    pub fn move_into(mut self, glyph: &mut Glyph) {
        self.close();
        self.contours.retain(|contour| contour.nodes.len() > 1);
        for contour in &mut self.contours {
            contour.nodes.shrink_to_fit();
            // FontForge draws outer contours clockwise, as TrueType does.
            contour.reverse();
            contour.classify_points();
        }
        glyph.foreground.contours = self.contours;
        if self.hints != Hints::default() {
            glyph.flags.manual_hints = true;
            glyph.hints = self.hints.into();
        }
    }

    fn has_room(&mut self) -> bool {
        self.items += 1;
        self.items <= limits::GLYPH_POINTS
    }

    fn takes_hint(&mut self) -> bool {
        !self.is_accented && self.has_room()
    }

    fn point(&self, x: Fixed, y: Fixed) -> Point {
        Point::from_kurbo(self.transform * kurbo::Point::new(x.to_f64(), y.to_f64()))
    }

    fn push(&mut self, point: Point, segment: Segment) {
        let mut node = Node::new(point, segment);
        if let Some(mask) = self.pending_mask.take() {
            node.details.hint_mask = Some(mask);
        }
        if self.has_room()
            && let Some(contour) = self.contours.last_mut()
        {
            contour.nodes.push(node);
        }
    }
}

/// The stem between two edges. A width of -20 or -21 marks a ghost.
fn stem(from: f64, to: f64) -> Stem {
    Stem { ghost: to - from == -20.0 || to - from == -21.0, ..Stem::new(from.min(to), (to - from).abs()) }
}

impl CommandSink for Drawing {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.close();
        if self.has_room() {
            self.contours.push(Contour::default());
        }
        self.push(self.point(x, y), Segment::Line);
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        self.push(self.point(x, y), Segment::Line);
    }

    fn curve_to(&mut self, cx0: Fixed, cy0: Fixed, cx1: Fixed, cy1: Fixed, x: Fixed, y: Fixed) {
        self.push(self.point(x, y), Segment::Cubic(self.point(cx0, cy0), self.point(cx1, cy1)));
    }

    fn close(&mut self) {
        let open = self.contours.last_mut().filter(|contour| contour.nodes.len() > 1 && !contour.is_closed());
        if let Some(contour) = open {
            contour.nodes.push(Node::new(contour.nodes[0].point, Segment::Line));
        }
    }

    fn hstem(&mut self, from: Fixed, to: Fixed) {
        if self.takes_hint() {
            self.hints.horizontal.push(stem(self.point(Fixed::ZERO, from).y, self.point(Fixed::ZERO, to).y));
        }
    }

    fn vstem(&mut self, from: Fixed, to: Fixed) {
        if self.takes_hint() {
            self.hints.vertical.push(stem(self.point(from, Fixed::ZERO).x, self.point(to, Fixed::ZERO).x));
        }
    }

    fn hint_mask(&mut self, mask: &[u8]) {
        if self.takes_hint() {
            self.items += mask.len() / 64;
            self.pending_mask = Some(mask.into());
        }
    }

    fn counter_mask(&mut self, mask: &[u8]) {
        if self.takes_hint() {
            self.items += mask.len() / 64;
            self.hints.counter_masks.push(mask.into());
        }
    }

    fn clear_hints(&mut self) {
        self.is_accented = true;
        self.hints = Hints::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contour_is_closed_and_turned_and_keeps_its_masks() {
        let (at, mut drawing, mut glyph) = (Fixed::from_i32, Drawing::default(), Glyph::new("a"));
        drawing.hstem(at(21), at(0));
        drawing.move_to(at(0), at(0));
        drawing.hint_mask(&[0x80]);
        drawing.line_to(at(10), at(0));
        drawing.line_to(at(10), at(10));
        drawing.move_into(&mut glyph);
        let nodes = &glyph.foreground.contours[0].nodes;
        let points: Vec<(f64, f64)> = nodes.iter().map(|node| node.point.into()).collect();
        assert_eq!(points, [(0.0, 0.0), (10.0, 10.0), (10.0, 0.0), (0.0, 0.0)]);
        assert_eq!(nodes[2].details.hint_mask, Some(vec![0x80].into()));
        assert_eq!(glyph.hints.horizontal, [Stem { ghost: true, ..Stem::new(0.0, 21.0) }]);
    }
}
