//! Whether two outlines draw the same, whatever their kind of curve, first points and direction.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};

use super::Side;
use super::subject::Subject;
use crate::font::{Glyph, GlyphTable};
use crate::layout::GlyphId;
use crate::report::Result;

/// The outlines of both fonts.
pub(super) struct Outlines<'a> {
    subjects: [&'a Subject<'a>; 2],
    tables: [GlyphTable<'a>; 2],
    /// How far apart two outlines may be, in font units.
    pub tolerance: f64,
    /// Both fonts store what they draw: not a path to be stroked, nor masters to be blended, unless both do.
    comparable: bool,
}

impl<'a> Outlines<'a> {
    pub fn new(subjects: [&'a Subject<'a>; 2]) -> Self {
        let [a, b] = subjects;
        let fonts = subjects.map(|subject| subject.document.bare_font());
        let same_kind = a.format == b.format || a.is_sfd() && b.is_sfd();
        // Between formats, curves are converted within a unit, and points and references are rounded.
        let tolerance = if same_kind { 0.1 } else { (f64::from(fonts[0].units_per_em()) / 500.0).max(2.0) };
        let is_plain = fonts.iter().all(|font| !font.stroked && !font.multilayer);
        let comparable = a.has_outlines() && b.has_outlines() && (same_kind || is_plain);
        Self { subjects, tables: fonts.map(GlyphTable::new), tolerance, comparable }
    }

    /// `None` for a glyph that the build makes up.
    pub fn glyph(&self, side: Side, glyph: GlyphId) -> Option<&'a Glyph> {
        self.tables[side as usize].glyphs.get(self.subjects[side as usize].glyphs()[glyph].source?).copied()
    }

    /// Left, bottom, right and top, rounded.
    pub fn bounds(&self, side: Side, glyph: GlyphId) -> Option<[i64; 4]> {
        let bounds = self.tables[side as usize].bounds(self.glyph(side, glyph)?)?;
        Some([bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|edge| edge.round() as i64))
    }

    pub fn alike(&self, a: GlyphId, b: GlyphId) -> Result<bool> {
        let (Some(a), Some(b), true) = (self.glyph(Side::A, a), self.glyph(Side::B, b), self.comparable) else {
            return Ok(true);
        };
        let merged = a.flags.remove_overlap != b.flags.remove_overlap;
        let (a, b) = (self.tables[0].path(a)?, self.tables[1].path(b)?);
        Ok(a == b || paths_alike(&a, &b, self.tolerance, merged))
    }
}

/// With `merged`, the overlaps of one may have been removed in the other.
fn paths_alike(a: &BezPath, b: &BezPath, tolerance: f64, merged: bool) -> bool {
    // Outlines far outside any em would take too many lines.
    let accuracy = (tolerance / 8.0).max(a.control_box().union(b.control_box()).size().max_side() / 1e5);
    if !accuracy.is_finite() || !a.is_finite() || !b.is_finite() {
        return false;
    }
    let (a, b, reach) = (flatten(a, accuracy), flatten(b, accuracy), tolerance + 2.0 * accuracy);
    // The area tells a reversed contour, which lies on the same line.
    let area = |lines: &[Line]| lines.iter().map(|line| line.p0.to_vec2().cross(line.p1.to_vec2())).sum::<f64>() / 2.0;
    let length: f64 = a.iter().map(|line| line.length()).sum();
    let same_area = (area(&a).abs() - area(&b).abs()).abs() <= length * reach;
    same_area && stays_near(&a, &b, reach) && stays_near(&b, &a, reach)
        || merged && same_ink_beside(&a, &b, reach) && same_ink_beside(&b, &a, reach)
}

/// Whether both outlines have ink, or both have none, just beyond reach on either side of `lines`.
fn same_ink_beside(lines: &[Line], others: &[Line], reach: f64) -> bool {
    const SAMPLES: usize = 1000;
    let has_ink = |lines: &[Line], point: Point| {
        let crossing = |line: &Line| match (
            line.p0.y <= point.y,
            line.p1.y <= point.y,
            (line.p1 - line.p0).cross(point - line.p0),
        ) {
            (true, false, side) if side > 0.0 => 1,
            (false, true, side) if side < 0.0 => -1,
            _ => 0,
        };
        lines.iter().map(crossing).sum::<i64>() != 0
    };
    let is_clear = |point: &Point| lines.iter().all(|line| line.nearest(*point, 1e-6).distance_sq > reach * reach);
    let sampled = lines.iter().step_by(lines.len() / SAMPLES + 1).filter(|line| line.length() > 0.0);
    let beside = sampled.flat_map(|line| {
        [-1.2, 1.2].map(|side| line.midpoint() + (line.p1 - line.p0).turn_90().normalize() * side * reach)
    });
    beside.filter(is_clear).all(|point| has_ink(lines, point) == has_ink(others, point))
}

/// Closed polygons, less those too small to draw anything.
fn flatten(path: &BezPath, accuracy: f64) -> Vec<Line> {
    let mut polygons: Vec<Vec<Point>> = Vec::new();
    kurbo::flatten(path, accuracy, |element| match element {
        PathEl::MoveTo(point) => polygons.push(vec![point]),
        PathEl::LineTo(point) => polygons.last_mut().into_iter().for_each(|polygon| polygon.push(point)),
        _ => {}
    });
    let drawn = polygons.iter().filter(|points| points.iter().any(|point| point.distance(points[0]) > 1.5));
    let sides = drawn.flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)));
    sides.map(|(&from, &to)| Line::new(from, to)).collect()
}

/// Whether the ends and middles of `lines` are all within reach of `others`. Each search starts where the last ended.
fn stays_near(lines: &[Line], others: &[Line], reach: f64) -> bool {
    let (count, mut last) = (others.len(), 0);
    lines.iter().flat_map(|line| [line.p0, line.midpoint()]).all(|point| {
        let mut outwards = (0..count).map(|step| if step % 2 == 0 { step / 2 } else { count - 1 - step / 2 });
        let is_near = |index: usize| others[index].nearest(point, 1e-6).distance_sq <= reach * reach;
        let found = outwards.find(|step| is_near((last + step) % count));
        found.map(|step| last = (last + step) % count).is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alike(a: &str, b: &str, tolerance: f64) -> bool {
        paths_alike(&BezPath::from_svg(a).unwrap(), &BezPath::from_svg(b).unwrap(), tolerance, false)
    }

    #[test]
    fn only_what_is_drawn_counts() {
        let arch = "M0 0 Q150 300 300 0 Z";
        assert!(alike(arch, "M300 0 C200 200 100 200 0 0 L100 0 Z M50 50", 0.1));
        assert!(!alike(arch, "M0 0 Q150 301 300 0 Z", 0.1));
        assert!(alike(arch, "M0 0 Q150 301 300 0 Z", 2.0));
    }

    #[test]
    fn a_counter_that_is_filled_in_differs() {
        let ring = |inner: &str| format!("M0 0 H300 V300 H0 Z M100 100 {inner} Z");
        assert!(!alike(&ring("V200 H200 V100"), &ring("H200 V200 H100"), 2.0));
    }

    #[test]
    fn removed_overlaps_draw_the_same() {
        let path = |text| BezPath::from_svg(text).unwrap();
        let overlapping = path("M0 0 H200 V100 H0 Z M100 0 H300 V100 H100 Z");
        assert!(paths_alike(&overlapping, &path("M0 0 H300 V100 H0 Z"), 2.0, true));
        assert!(!paths_alike(&overlapping, &path("M0 0 H305 V100 H0 Z"), 2.0, true));
    }
}
