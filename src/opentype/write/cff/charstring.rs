//! A glyph as a Type 2 charstring.

use kurbo::{Affine, CubicBez, ParamCurveExtrema, Point, QuadBez, Rect};

use super::data::{Operator, write_integer};
use super::hints::{self, Edges, Mask, Stems};
use super::{FIXED_ONE, fixed};
use crate::font::{Contour, Glyph, Node, Segment};
use crate::opentype::write::bytes::Put;
use crate::opentype::write::outline::Drawing;

const HSTEM: Operator = Operator(1);
const VSTEM: Operator = Operator(3);
const VMOVETO: Operator = Operator(4);
const RLINETO: Operator = Operator(5);
const HLINETO: Operator = Operator(6);
const VLINETO: Operator = Operator(7);
const RRCURVETO: Operator = Operator(8);
const ENDCHAR: Operator = Operator(14);
const HSTEMHM: Operator = Operator(18);
const HINTMASK: Operator = Operator(19);
const CNTRMASK: Operator = Operator(20);
const RMOVETO: Operator = Operator(21);
const HMOVETO: Operator = Operator(22);
const VSTEMHM: Operator = Operator(23);
const VHCURVETO: Operator = Operator(30);
const HVCURVETO: Operator = Operator(31);

/// The depth of the argument stack.
const MOST_OPERANDS: usize = 48;

#[derive(Default)]
pub(super) struct Charstring {
    pub bytes: Vec<u8>,
    pub bounds: Option<Rect>,
    /// The operator whose operands are being written, and their number.
    open: Option<(Operator, usize)>,
    /// The operator that can continue the open one, which for some alternates between horizontal and vertical.
    continues: Option<Operator>,
    /// In 16.16 numbers.
    position: [i32; 2],
    mask: Option<Mask>,
}

impl Charstring {
    /// `width` is relative to the nominal one. `None` if a number is out of range.
    pub fn new(glyph: &Glyph, drawing: &Drawing, width: Option<i16>) -> Option<Self> {
        let mut charstring = Self::default();
        width.into_iter().for_each(|width| write_integer(width, &mut charstring.bytes));
        let stems = Stems::new(glyph, drawing);
        charstring.declare(&stems)?;
        for part in &drawing.parts {
            let own = if stems.needs_masks { hints::of_part(glyph, part) } else { Vec::new() };
            let mut opening = stems.needs_masks.then(|| stems.mask(&own, None));
            let mut mask_at = |node: &Node| {
                let picks =
                    node.details.hint_mask.as_deref().filter(|_| stems.needs_masks && hints::has_own_masks(part));
                picks.map(|picks| stems.mask(&own, Some(picks))).or(opening.take())
            };
            for contour in part.contours.iter().filter(|contour| !contour.nodes.is_empty()) {
                charstring.contour(contour, part.transform, &mut mask_at, stems.edges.len())?;
            }
        }
        charstring.operator(ENDCHAR, &[]);
        charstring.close();
        Some(charstring)
    }

    fn declare(&mut self, stems: &Stems) -> Option<()> {
        let is_masked = stems.needs_masks || !stems.counters.is_empty();
        let runs = stems.edges.chunk_by(|a, b| a.is_vertical == b.is_vertical);
        // One place on the stack is kept for the width.
        for run in runs.flat_map(|run| run.chunks(MOST_OPERANDS / 2 - 1)) {
            let mut last = 0;
            let edges = run.iter().copied().flat_map(Edges::written);
            let steps: Option<Vec<_>> =
                edges.map(|edge| edge.checked_sub(std::mem::replace(&mut last, edge))).collect();
            let operator = match (run[0].is_vertical, is_masked) {
                (false, false) => HSTEM,
                (false, true) => HSTEMHM,
                (true, false) => VSTEM,
                (true, true) => VSTEMHM,
            };
            self.operator(operator, &steps?);
        }
        stems.counters.iter().for_each(|&mask| self.masked(CNTRMASK, mask, stems.edges.len()));
        Some(())
    }

    /// Draws a contour backwards: PostScript has the ink on the left. A node's mask covers the segment to it.
    fn contour(
        &mut self,
        contour: &Contour,
        transform: Affine,
        mask_at: &mut impl FnMut(&Node) -> Option<Mask>,
        stems: usize,
    ) -> Option<()> {
        let place = |point: crate::font::Point| transform * point.to_kurbo();
        let (start, is_closed) = (contour.nodes.last()?, contour.is_closed());
        self.use_mask(mask_at(if is_closed { &contour.nodes[0] } else { start }), stems);
        self.move_to(place(start.point))?;
        for (index, pair) in contour.nodes.windows(2).enumerate().rev() {
            let (from, to) = (place(pair[1].point), place(pair[0].point));
            if index > 0 || !is_closed {
                self.use_mask(mask_at(&pair[0]), stems);
            } else if pair[1].segment == Segment::Line {
                break;
            }
            match pair[1].segment {
                Segment::Line => self.line_to(to)?,
                Segment::Cubic(first, second) => self.curve(CubicBez::new(from, place(second), place(first), to))?,
                Segment::Quadratic(control) => self.curve(raise(QuadBez::new(from, place(control), to)))?,
            }
        }
        Some(())
    }

    fn use_mask(&mut self, mask: Option<Mask>, stems: usize) {
        if let Some(mask) = mask.filter(|&mask| self.mask != Some(mask)) {
            self.mask = Some(mask);
            self.masked(HINTMASK, mask, stems);
        }
    }

    fn masked(&mut self, operator: Operator, mask: Mask, stems: usize) {
        self.operator(operator, &[]);
        self.close();
        mask.write(stems, &mut self.bytes);
    }

    fn move_to(&mut self, to: Point) -> Option<()> {
        self.cover(Rect::from_points(to, to));
        match self.step(to)? {
            [dx, 0] => self.operator(HMOVETO, &[dx]),
            [0, dy] => self.operator(VMOVETO, &[dy]),
            step => self.operator(RMOVETO, &step),
        }
        Some(())
    }

    fn line_to(&mut self, to: Point) -> Option<()> {
        self.cover(Rect::from_points(to, to));
        match self.step(to)? {
            [dx, 0] => self.chain(HLINETO, &[dx], Some(VLINETO)),
            [0, dy] => self.chain(VLINETO, &[dy], Some(HLINETO)),
            step => self.chain(RLINETO, &step, Some(RLINETO)),
        }
        Some(())
    }

    fn curve(&mut self, curve: CubicBez) -> Option<()> {
        let steps = [self.step(curve.p1)?, self.step(curve.p2)?, self.step(curve.p3)?];
        self.cover(curve.bounding_box());
        match steps {
            [[a, 0], [b, c], [0, d]] => self.chain(HVCURVETO, &[a, b, c, d], Some(VHCURVETO)),
            [[0, a], [b, c], [d, 0]] => self.chain(VHCURVETO, &[a, b, c, d], Some(HVCURVETO)),
            [[a, 0], [b, c], [e, d]] => self.chain(HVCURVETO, &[a, b, c, d, e], None),
            [[0, a], [b, c], [d, e]] => self.chain(VHCURVETO, &[a, b, c, d, e], None),
            _ => self.chain(RRCURVETO, steps.as_flattened(), Some(RRCURVETO)),
        }
        Some(())
    }

    fn cover(&mut self, rect: Rect) {
        self.bounds = Some(self.bounds.map_or(rect, |bounds| bounds.union(rect)));
    }

    /// Moves the current point. Steps are taken between rounded positions, so that errors do not add up.
    fn step(&mut self, to: Point) -> Option<[i32; 2]> {
        let [x, y] = std::mem::replace(&mut self.position, [fixed(to.x)?, fixed(to.y)?]);
        Some([self.position[0].checked_sub(x)?, self.position[1].checked_sub(y)?])
    }

    fn operator(&mut self, operator: Operator, operands: &[i32]) {
        self.chain(operator, operands, None);
    }

    /// Writes operands, as more of the open operator's where that means the same.
    fn chain(&mut self, operator: Operator, operands: &[i32], next: Option<Operator>) {
        match &mut self.open {
            Some((_, count)) if self.continues == Some(operator) && *count + operands.len() <= MOST_OPERANDS => {
                *count += operands.len();
            }
            _ => {
                self.close();
                self.open = Some((operator, operands.len()));
            }
        }
        self.continues = next;
        for &operand in operands {
            if operand % FIXED_ONE == 0 {
                write_integer((operand / FIXED_ONE) as i16, &mut self.bytes);
            } else {
                self.bytes.bytes(&[255]).u32(operand.cast_unsigned());
            }
        }
    }

    fn close(&mut self) {
        if let Some((operator, _)) = self.open.take() {
            operator.write(&mut self.bytes);
        }
    }
}

/// The same curve as a cubic one. Its control points are whole steps from its ends, which take a fifth of the room.
fn raise(quad: QuadBez) -> CubicBez {
    let CubicBez { p0, p1, p2, p3 } = quad.raise();
    CubicBez::new(p0, p0 + (p1 - p0).round(), p3 + (p2 - p3).round(), p3)
}
