//! Removing overlaps: the boundary of what a path fills by the non-zero rule.
//!
//! Crossings and windings are found on a fine polygon; the curves are then cut at the same parameters.

use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Rect, Vec2};

/// How far the polygon may stray from the curves, in font units.
const FLATNESS: f64 = 0.05;
/// Edges that are closer than this count as one.
const COINCIDENT: f64 = 3.0 * FLATNESS;
/// The widest gap that is closed between two pieces, which is left where curves touch at a shallow angle.
const GAP: f64 = 1.0;
/// The work is quadratic, so a glyph with more segments or cuts than this is left as it is.
const MOST_PIECES: usize = 1500;
/// Likewise, for the pairs of edges that are tried for a crossing.
const MOST_PAIRS: usize = 20_000_000;

/// The outline with ink on its right; `None` if its pieces do not join up. The contours of `path` must be closed.
pub(super) fn remove(path: &BezPath) -> Option<BezPath> {
    let curves: Vec<_> = path.segments().take(MOST_PIECES + 1).map(Curve::new).collect();
    let mut pieces: Vec<PathSeg> = Vec::new();
    let (mut budget, mut pairs) = (MOST_PIECES, MOST_PAIRS);
    for (index, curve) in curves.iter().enumerate() {
        let cuts = cuts(index, &curves, &mut pairs)?;
        budget = budget.checked_sub(cuts.len().saturating_sub(1).max(1))?;
        for span in cuts.windows(2) {
            let piece = boundary(curve, span[0], span[1], &curves);
            pieces.extend(piece.filter(|piece| !pieces.iter().any(|known| coincide(known, piece))));
        }
    }
    join(pieces)
}

/// A segment with its polygon, whose corners lie at equal steps of the parameter.
struct Curve {
    segment: PathSeg,
    corners: Vec<Point>,
    bounds: Rect,
}

impl Curve {
    fn new(segment: PathSeg) -> Self {
        let c = segment.to_cubic();
        let bend = ((c.p2 - c.p1) - (c.p1 - c.p0)).hypot().max(((c.p3 - c.p2) - (c.p2 - c.p1)).hypot());
        let steps = match segment {
            PathSeg::Line(_) => 1,
            _ => ((0.75 * bend / FLATNESS).sqrt().ceil() as u32).clamp(1, 128),
        };
        let corners: Vec<_> = (0..=steps).map(|step| segment.eval(f64::from(step) / f64::from(steps))).collect();
        let bounds = corners.iter().fold(Rect::from_points(c.p0, c.p0), |bounds, &corner| bounds.union_pt(corner));
        Self { segment, corners, bounds: bounds.inflate(COINCIDENT, COINCIDENT) }
    }

    fn steps(&self) -> f64 {
        (self.corners.len() - 1) as f64
    }

    /// The polygon's edges that touch `area`, each with its number.
    fn edges_in(&self, area: Rect) -> impl Iterator<Item = (f64, Line)> {
        let edges = self.corners.windows(2).enumerate().map(|(step, ends)| (step as f64, Line::new(ends[0], ends[1])));
        edges.filter(move |(_, edge)| Rect::from_points(edge.p0, edge.p1).overlaps(area))
    }

    /// The polygon's point and direction at `t`.
    fn at(&self, t: f64) -> (Point, Vec2) {
        let step = ((t * self.steps()) as usize).min(self.corners.len() - 2);
        let (from, to) = (self.corners[step], self.corners[step + 1]);
        (from.lerp(to, t * self.steps() - step as f64), to - from)
    }
}

/// The parameters, from 0 to 1, where a curve ends, crosses another or meets the end of another.
fn cuts(index: usize, curves: &[Curve], pairs: &mut usize) -> Option<Vec<f64>> {
    let curve = &curves[index];
    let mut cuts = Vec::new();
    for (other_index, other) in curves.iter().enumerate().filter(|(_, other)| other.bounds.overlaps(curve.bounds)) {
        let near: Vec<_> = other.edges_in(curve.bounds).collect();
        for (step, edge) in curve.edges_in(other.bounds) {
            *pairs = pairs.checked_sub(near.len() + 1)?;
            let apart = near.iter().filter(|(other_step, _)| other_index != index || (other_step - step).abs() > 1.0);
            let crossings = apart.filter_map(|(_, other)| crossing(edge, *other));
            let ends = [other.segment.start(), other.segment.end()].map(|end| edge.nearest(end, 0.0));
            let meetings = ends.into_iter().filter(|end| end.distance_sq < COINCIDENT.powi(2)).map(|end| end.t);
            cuts.extend(crossings.chain(meetings).map(|t| (step + t) / curve.steps()));
        }
    }
    let is_near =
        |a: f64, b: f64| [b, a.midpoint(b)].into_iter().all(|t| curve.at(a).0.distance(curve.at(t).0) < COINCIDENT);
    cuts.retain(|&t| !is_near(t, 1.0));
    cuts.extend([0.0, 1.0]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|a, b| is_near(*a, *b));
    Some(cuts)
}

/// Where on `a` the two edges cross.
fn crossing(a: Line, b: Line) -> Option<f64> {
    let (along_a, along_b, between) = (a.p1 - a.p0, b.p1 - b.p0, b.p0 - a.p0);
    let turn = along_a.cross(along_b);
    let (t, u) = (between.cross(along_b) / turn, between.cross(along_a) / turn);
    (turn.abs() > 1e-9 && (0.0..=1.0).contains(&t) && (0.0..=1.0).contains(&u)).then_some(t)
}

/// The piece between two cuts, if it has ink on one side only.
fn boundary(curve: &Curve, from: f64, to: f64, curves: &[Curve]) -> Option<PathSeg> {
    let (middle, direction) = curve.at(from.midpoint(to));
    let left = direction.turn_90().normalize() * COINCIDENT;
    let piece = curve.segment.subsegment(from..to);
    match (is_inked(middle + left, curves), is_inked(middle - left, curves)) {
        (false, true) => Some(piece),
        (true, false) => Some(piece.reverse()),
        _ => None,
    }
}

fn is_inked(point: Point, curves: &[Curve]) -> bool {
    let level = curves.iter().filter(|curve| (curve.bounds.y0..=curve.bounds.y1).contains(&point.y));
    let turns = level.flat_map(|curve| curve.corners.windows(2)).map(|ends| {
        let side = (ends[1] - ends[0]).cross(point - ends[0]);
        match (ends[0].y <= point.y, ends[1].y <= point.y) {
            (true, false) if side > 0.0 => 1,
            (false, true) if side < 0.0 => -1,
            _ => 0,
        }
    });
    turns.sum::<i32>() != 0
}

fn coincide(a: &PathSeg, b: &PathSeg) -> bool {
    [0.0, 1.0].into_iter().all(|t| a.eval(t).distance(b.eval(t)) < 2.0 * COINCIDENT)
        && a.nearest(b.eval(0.5), FLATNESS).distance_sq < (2.0 * COINCIDENT).powi(2)
}

/// Chains the pieces into contours. Slivers that lead nowhere are dropped.
fn join(mut pieces: Vec<PathSeg>) -> Option<BezPath> {
    let is_sliver = |piece: &PathSeg| [0.5, 1.0].into_iter().all(|t| piece.start().distance(piece.eval(t)) < GAP);
    let mut path = BezPath::new();
    while let Some(first) = pieces.iter().position(|piece| !is_sliver(piece)) {
        let mut piece = pieces.remove(first);
        let start = piece.start();
        path.move_to(start);
        loop {
            path.push(piece.as_path_el());
            let gaps = pieces.iter().map(|next| next.start().distance(piece.end()));
            let closing = start.distance(piece.end());
            match gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((next, gap)) if gap < GAP && gap < closing => piece = pieces.remove(next),
                _ if closing < GAP => break,
                _ => return None,
            }
        }
        if let Some(kurbo::PathEl::LineTo(end) | kurbo::PathEl::QuadTo(_, end) | kurbo::PathEl::CurveTo(_, _, end)) =
            path.elements_mut().last_mut()
        {
            *end = start;
        }
        path.close_path();
    }
    Some(path)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use kurbo::{Circle, Shape};

    use super::*;

    fn area_of_union(shapes: [BezPath; 2]) -> f64 {
        -remove(&shapes.into_iter().flatten().collect()).unwrap().area()
    }

    fn rect(x0: f64, y0: f64, x1: f64, y1: f64) -> BezPath {
        Rect::new(x0, y0, x1, y1).to_path(0.0)
    }

    #[test]
    fn crossing_abutting_and_equal_boxes_are_united() {
        let square = || rect(0.0, 0.0, 100.0, 100.0);
        for (other, area) in [
            (rect(50.0, 50.0, 150.0, 150.0), 17_500.0),
            (rect(50.0, 0.0, 150.0, 100.0), 15_000.0),
            (rect(100.0, 20.0, 150.0, 80.0), 13_000.0),
            (square(), 10_000.0),
            (rect(20.0, 20.0, 80.0, 80.0).reverse_subpaths(), 6_400.0),
        ] {
            assert!((area_of_union([square(), other]) - area).abs() < 1e-6, "{area}");
        }
    }

    #[test]
    fn two_discs_lose_their_lens() {
        let discs = [0.0, 200.0].map(|x| Circle::new((x, 0.0), 200.0).to_path(0.01));
        let expected = 200.0 * 200.0 * (4.0 * PI / 3.0 + 3f64.sqrt() / 2.0);
        assert!((area_of_union(discs) - expected).abs() < 50.0);
    }
}
