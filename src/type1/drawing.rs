//! Collects the contours and hints of one charstring.

use kurbo::{Affine, Point as Position};

use crate::font::{Bytes, Contour, Glyph, Hints, Node, Point, Segment, Stem};

/// The most stems that a hint mask can name.
const MOST_STEMS: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    Horizontal,
    Vertical,
}

/// The edges of a stem, the lower one first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Edges {
    axis: Axis,
    low: f64,
    high: f64,
}

/// A bit for each stem, by its index.
type StemSet = u128;

#[derive(Default)]
pub(super) struct Drawing {
    /// From the charstring's space to font units.
    transform: Affine,
    contours: Vec<Contour>,
    /// Where the next contour starts, while none is being drawn.
    start: Option<Position>,
    /// In the order declared.
    stems: Vec<Edges>,
    /// The stems declared since hints were last replaced, until a point takes them.
    fresh: Option<StemSet>,
    /// The contour and node where each set of stems comes into force.
    replacements: Vec<(usize, usize, StemSet)>,
    /// Stems whose gaps are to be kept even.
    counters: StemSet,
}

impl Drawing {
    pub fn new(transform: Affine) -> Self {
        Self { transform, start: Some(Position::ZERO), fresh: Some(0), ..Self::default() }
    }

    /// Ends the contour. Type 1 fills a contour whether or not it is closed.
    pub fn move_to(&mut self, to: Position) {
        self.start = Some(to);
    }

    pub fn line_to(&mut self, to: Position) {
        self.draw(to, Segment::Line);
    }

    pub fn curve_to(&mut self, [first, second, to]: [Position; 3]) {
        self.draw(to, Segment::Cubic(self.point(first), self.point(second)));
    }

    fn point(&self, position: Position) -> Point {
        Point::from_kurbo(self.transform * position)
    }

    fn draw(&mut self, to: Position, segment: Segment) {
        if let Some(start) = self.start.take() {
            self.contours.push(Contour::default());
            self.push(start, Segment::Line);
        }
        self.push(to, segment);
    }

    fn push(&mut self, to: Position, segment: Segment) {
        let (node, contour) = (Node::new(self.point(to), segment), self.contours.len() - 1);
        let nodes = &mut self.contours[contour].nodes;
        self.replacements.extend(self.fresh.take().map(|stems| (contour, nodes.len(), stems)));
        nodes.push(node);
    }

    /// Declares a stem. One that the font's matrix slants is no longer a stem.
    pub fn stem(&mut self, axis: Axis, from: f64, width: f64, is_counter: bool) {
        let [xx, xy, yx, yy, dx, dy] = self.transform.as_coeffs();
        let (scale, slant, shift) = if axis == Axis::Horizontal { (yy, xy, dy) } else { (xx, yx, dx) };
        let (from, to) = (from * scale + shift, (from + width) * scale + shift);
        let edges = Edges { axis, low: from.min(to), high: from.max(to) };
        let index = self.stems.iter().position(|known| *known == edges).unwrap_or(self.stems.len());
        if slant != 0.0 || index == MOST_STEMS {
            return;
        }
        if index == self.stems.len() {
            self.stems.push(edges);
        }
        let in_force = self.replacements.last().map_or(0, |&(.., stems)| stems);
        *self.fresh.get_or_insert(in_force) |= 1 << index;
        self.counters |= StemSet::from(is_counter) << index;
    }

    /// Drops the stems in force, for those that follow.
    pub fn replace_hints(&mut self) {
        self.fresh = Some(0);
    }

    pub fn move_into(mut self, glyph: &mut Glyph) {
        let mut order: Vec<_> = (0..self.stems.len()).collect();
        order.sort_by(|&a, &b| self.stems[a].partial_cmp(&self.stems[b]).unwrap_or(std::cmp::Ordering::Equal));
        if !order.is_empty() {
            glyph.hints = self.hints(&order).into();
            glyph.flags.manual_hints = true;
        }
        if self.replacements.len() > 1 && !order.is_empty() {
            for &(contour, node, stems) in &self.replacements {
                self.contours[contour].nodes[node].details.hint_mask = Some(mask(stems, &order));
            }
        }
        for contour in &mut self.contours {
            if !contour.is_closed() {
                contour.nodes.push(Node::new(contour.nodes[0].point, Segment::Line));
            }
            // FontForge draws outer contours clockwise, as TrueType does.
            contour.reverse();
            contour.classify_points();
        }
        glyph.foreground.contours = self.contours;
    }

    fn hints(&self, order: &[usize]) -> Hints {
        let stems = |axis| {
            let edges = order.iter().map(|&index| self.stems[index]).filter(|edges| edges.axis == axis);
            edges.map(|edges| self.ghost(edges).unwrap_or(Stem::new(edges.low, edges.high - edges.low))).collect()
        };
        let counter_masks = Vec::from_iter((self.counters != 0).then(|| mask(self.counters, order)));
        Hints {
            horizontal: stems(Axis::Horizontal),
            vertical: stems(Axis::Vertical),
            counter_masks,
            ..Hints::default()
        }
    }

    /// A stem with one real edge. Type 1 gives it a width of 20 or 21, as a real stem may have too. CFF tells the edge
    /// by the width, so a lower edge gets 21 and an upper one 20.
    fn ghost(&self, Edges { axis, low, high }: Edges) -> Option<Stem> {
        let is_real = |y| self.contours.iter().flat_map(|contour| &contour.nodes).any(|node| node.point.y == y);
        let is_marked = axis == Axis::Horizontal && [20.0, 21.0].contains(&(high - low));
        let (start, width) = match is_marked.then(|| (is_real(low), is_real(high)))? {
            (true, true) => return None,
            (true, false) => (low, 21.0),
            (false, true) => (high - 20.0, 20.0),
            (false, false) => (low, high - low),
        };
        Some(Stem { ghost: true, ..Stem::new(start, width) })
    }
}

/// A bit for each stem of `order`, from the highest.
fn mask(stems: StemSet, order: &[usize]) -> Bytes {
    let byte = |eight: &[usize]| {
        eight.iter().zip(0..).map(|(index, bit)| u8::from(stems >> index & 1 == 1) << (7 - bit)).sum()
    };
    order.chunks(8).map(byte).collect::<Vec<u8>>().into()
}
