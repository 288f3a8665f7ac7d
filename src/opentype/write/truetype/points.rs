//! A glyph's contours as TrueType points, numbered as its instructions expect.

use std::borrow::Cow;

use kurbo::{Affine, CubicBez, Point, Rect};

use super::quadratic;
use crate::font::{Contour, Node, PointFlags, Segment};
use crate::opentype::write::outline::Drawing;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TrueTypePoint {
    /// On whole units.
    pub at: Point,
    pub on_curve: bool,
}

#[derive(Debug, Default)]
pub(super) struct Points {
    pub points: Vec<TrueTypePoint>,
    /// The number of points up to the end of each contour.
    pub ends: Vec<usize>,
    /// The points are not those of the source.
    pub is_renumbered: bool,
}

impl Points {
    /// `None` if a curve is too large to convert.
    pub fn new(drawing: &Drawing) -> Option<Self> {
        let mut points = Self::default();
        for part in &drawing.parts {
            points.is_renumbered |= matches!(part.contours, Cow::Owned(_));
            part.contours.iter().try_for_each(|contour| points.add_contour(contour, part.transform))?;
        }
        Some(points)
    }

    /// The box around the points, once they are transformed.
    pub fn control_box(&self, transform: Affine) -> Option<Rect> {
        let points = self.points.iter().map(|point| transform * point.at);
        points.map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))
    }

    fn add_contour(&mut self, contour: &Contour, transform: Affine) -> Option<()> {
        let (start, nodes, is_closed) = (self.points.len(), &contour.nodes, contour.is_closed());
        let distinct = &nodes[..nodes.len() - usize::from(is_closed)];
        for (index, node) in distinct.iter().enumerate() {
            let arriving = if index > 0 { Some(node) } else { nodes.last().filter(|_| is_closed) };
            let next = nodes.get(index + 1);
            if !arriving.zip(next).is_some_and(|(arriving, next)| is_implied(node, arriving.segment, next.segment)) {
                self.push(transform * node.point.to_kurbo(), true)?;
            }
            if let Some(next) = next {
                self.add_controls(node, next, transform)?;
            }
        }
        if self.points.len() > start {
            if is_closed && starts_with_last_control(distinct) && self.points.last().is_some_and(|p| !p.on_curve) {
                self.points[start..].rotate_right(1);
            }
            self.ends.push(self.points.len());
        }
        Some(())
    }

    fn add_controls(&mut self, from: &Node, to: &Node, transform: Affine) -> Option<()> {
        let is_numbered = from.numbers.map(|numbers| numbers.next_control.is_some());
        match to.segment {
            // A numbered control point counts even where it lies on its node.
            Segment::Line if is_numbered == Some(true) => self.push(transform * from.point.to_kurbo(), false),
            Segment::Line => Some(()),
            Segment::Quadratic(control) if control == from.point && is_numbered != Some(true) => Some(()),
            Segment::Quadratic(control) => self.push(transform * control.to_kurbo(), false),
            Segment::Cubic(first, second) => {
                let [p0, p1, p2, p3] = [from.point, first, second, to.point].map(|point| transform * point.to_kurbo());
                self.is_renumbered = true;
                if p0 == p1 && p2 == p3 {
                    return Some(());
                }
                let spline = quadratic::spline(CubicBez::new(p0, p1, p2, p3))?;
                let [_, controls @ .., _] = spline.points() else { return None };
                controls.iter().try_for_each(|&control| self.push(control, false))
            }
        }
    }

    fn push(&mut self, at: Point, on_curve: bool) -> Option<()> {
        self.points.push(TrueTypePoint { at: quadratic::round(at), on_curve });
        at.is_finite().then_some(())
    }
}

/// Whether a node has no number, and lies midway between the control points on either side.
fn is_implied(node: &Node, arriving: Segment, leaving: Segment) -> bool {
    const KEPT: PointFlags = PointFlags::NEVER_IMPLIED.union(PointFlags::ROUND_X).union(PointFlags::ROUND_Y);
    let (Segment::Quadratic(before), Segment::Quadratic(after)) = (arriving, leaving) else { return false };
    let gap = before.to_kurbo().midpoint(after.to_kurbo()) - node.point.to_kurbo();
    node.numbers.is_none_or(|numbers| numbers.point.is_none())
        && !node.flags.intersects(KEPT)
        && gap.x.abs().max(gap.y.abs()) < 0.1
}

/// A TrueType contour may start off the curve, which an SFD shows only by the numbers.
fn starts_with_last_control(nodes: &[Node]) -> bool {
    let first = nodes.first().and_then(|node| node.numbers).and_then(|numbers| numbers.point.or(numbers.next_control));
    let last = nodes.last().and_then(|node| node.numbers?.next_control);
    first.zip(last).is_some_and(|(first, last)| last < first)
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;
    use crate::font::PointNumbers;

    fn points(contour: &Contour) -> Vec<TrueTypePoint> {
        let mut points = Points::default();
        points.add_contour(contour, Affine::IDENTITY).unwrap();
        points.points
    }

    fn contour(svg: &str) -> Contour {
        Contour::from_path(&BezPath::from_svg(svg).unwrap()).remove(0)
    }

    #[test]
    fn numbers_decide_the_first_point_and_which_are_implied() {
        let mut drop = contour("M0 0Q0 100 50 100Q100 100 100 50Q100 0 0 0Z");
        let numbers = [(Some(1), 2), (Some(3), 4), (None, 0), (Some(1), 2)];
        for (node, (point, next)) in drop.nodes.iter_mut().zip(numbers) {
            node.numbers = Some(PointNumbers { point, next_control: Some(next) });
        }
        let found: Vec<_> = points(&drop).iter().map(|p| (p.at.x as i32, p.at.y as i32, p.on_curve)).collect();
        assert_eq!(found, [(100, 0, false), (0, 0, true), (0, 100, false), (50, 100, true), (100, 100, false)]);
    }
}
