//! Turning the paths of a pen into outlines, for stroked and Type 3 fonts.

use std::borrow::Cow;

use kurbo::{BezPath, Cap, Join, PathEl, Shape, Stroke, StrokeOpts};

use super::Bounds;
use crate::font::{Contour, Font, Layer, LineCap, LineJoin, Paint};

/// In font units.
const TOLERANCE: f64 = 0.25;

/// The contours that enclose a layer's ink; `None` if they are out of range.
pub(super) fn painted<'a>(font: &Font, layer: &'a Layer) -> Option<Cow<'a, [Contour]>> {
    let (is_filled, pen) = match layer.details.paint.as_ref().filter(|_| font.multilayer) {
        Some(paint) => (paint.fill.enabled, paint.stroke.enabled.then(|| pen(paint))),
        None if font.stroked && font.stroke_width > 0.0 => (false, Some(Stroke::new(font.stroke_width))),
        None => return Some(layer.contours[..].into()),
    };
    let drawn = layer.contours.iter().filter(|contour| !contour.is_clip_path);
    let mut contours: Vec<_> = drawn.clone().filter(|_| is_filled).cloned().collect();
    if let Some(pen) = pen.filter(|pen| pen.width > 0.0) {
        for contour in drawn {
            contours.extend(Contour::from_path(&expand(&contour.elements().collect(), &pen)?));
        }
    }
    Some(contours.into())
}

/// What a layer inherits is PostScript's initial state.
fn pen(paint: &Paint) -> Stroke {
    let join = match paint.line_join {
        LineJoin::Inherited | LineJoin::Miter => Join::Miter,
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    let cap = match paint.line_cap {
        LineCap::Inherited | LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    Stroke::new(paint.stroke_width.unwrap_or(1.0)).with_join(join).with_caps(cap).with_miter_limit(10.0)
}

/// The edge of a stroke, clockwise and on whole units.
fn expand(path: &BezPath, pen: &Stroke) -> Option<BezPath> {
    Bounds::of(path.control_box().inflate(pen.width, pen.width)).filter(|_| path.is_finite())?;
    let edge: BezPath = kurbo::stroke(path.iter(), pen, &StrokeOpts::default(), TOLERANCE).iter().map(round).collect();
    Some(if edge.area() > 0.0 { edge.reverse_subpaths() } else { edge })
}

fn round(element: PathEl) -> PathEl {
    match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(to.round()),
        PathEl::LineTo(to) => PathEl::LineTo(to.round()),
        PathEl::QuadTo(control, to) => PathEl::QuadTo(control.round(), to.round()),
        PathEl::CurveTo(first, second, to) => PathEl::CurveTo(first.round(), second.round(), to.round()),
        PathEl::ClosePath => PathEl::ClosePath,
    }
}
