//! Giving a contour from another format the form that FontForge gives it.

use kurbo::Vec2;

use super::{Contour, Node, Point, PointFlags, Segment};

impl Contour {
    /// Turns a cubic contour around. A closed one keeps its start, and every point keeps its name and hint mask.
    pub(crate) fn reverse(&mut self) {
        let mut carried = Segment::Line;
        for node in self.nodes.iter_mut().rev() {
            carried = match std::mem::replace(&mut node.segment, carried) {
                Segment::Cubic(first, second) => Segment::Cubic(second, first),
                other => other,
            };
        }
        let is_closed = self.is_closed();
        self.nodes.reverse();
        if is_closed && let [first, .., last] = &mut self.nodes[..] {
            std::mem::swap(&mut first.details, &mut last.details);
        }
    }

    /// Marks each point of a closed contour as a corner, smooth or tangent, by its shape.
    pub(crate) fn classify_points(&mut self) {
        if !self.is_closed() {
            return;
        }
        let last = self.nodes.len() - 1;
        for index in 0..=last {
            let (arriving, leaving) =
                (if index == 0 { last } else { index }, if index == last { 1 } else { index + 1 });
            let kind = kind(self.nodes[arriving - 1].point, &self.nodes[arriving], &self.nodes[leaving]);
            let flags = &mut self.nodes[index].flags;
            *flags = flags.difference(PointFlags::CORNER | PointFlags::TANGENT) | kind;
        }
    }
}

fn kind(previous: Point, node: &Node, next: &Node) -> PointFlags {
    /// Rounding to whole units bends a smooth join by about this many units at the nearer control point.
    const SLACK: f64 = 1.0;
    let before = match node.segment {
        Segment::Line => previous,
        Segment::Quadratic(control) | Segment::Cubic(_, control) => control,
    };
    let after = match next.segment {
        Segment::Line => next.point,
        Segment::Quadratic(control) | Segment::Cubic(control, _) => control,
    };
    let (arrival, departure): (Vec2, Vec2) =
        (node.point.to_kurbo() - before.to_kurbo(), after.to_kurbo() - node.point.to_kurbo());
    let longer = arrival.hypot2().max(departure.hypot2()).sqrt();
    let is_smooth = arrival.dot(departure) > 0.0 && arrival.cross(departure).abs() <= SLACK * longer;
    match (is_smooth, node.segment == Segment::Line, next.segment == Segment::Line) {
        (false, ..) | (true, true, true) => PointFlags::CORNER,
        (true, false, false) => PointFlags::empty(),
        _ => PointFlags::TANGENT,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Contour {
        Contour::from_path(&kurbo::BezPath::from_svg("M0 0 L50 0 C80 0 100 20 100 50 C100 80 60 100 0 100 Z").unwrap())
            .remove(0)
    }

    #[test]
    fn points_are_classified_by_their_shape() {
        let mut contour = sample();
        contour.classify_points();
        let (corner, smooth) = (PointFlags::CORNER, PointFlags::empty());
        let kinds: Vec<_> = contour.nodes.iter().map(|node| node.flags).collect();
        assert_eq!(kinds, [corner, PointFlags::TANGENT, smooth, corner, corner]);
    }

    #[test]
    fn reversing_turns_the_area_and_can_be_undone() {
        let area = |contour: &Contour| kurbo::Shape::area(&contour.elements().collect::<kurbo::BezPath>());
        let mut contour = sample();
        contour.reverse();
        assert!((area(&contour) + area(&sample())).abs() < 1e-9);
        contour.reverse();
        assert_eq!(contour, sample());
    }
}
