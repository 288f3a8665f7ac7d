//! Outlines to coverage, through fontdue.
//!
//! fontdue reads only binary fonts, loads only the glyphs that a character map leads to, and flattens curves coarsely.
//! So each shape is flattened here and handed over as glyph 0 of a font of its own, which fontdue always loads.

use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Rect, Stroke, StrokeOpts};
use read_fonts::tables::glyf::CurvePoint;
use write_fonts::FontBuilder;
use write_fonts::tables::glyf::{GlyfLocaBuilder, SimpleGlyph};
use write_fonts::tables::{head::Head, hhea::Hhea, maxp::Maxp};

use super::{Coverage, PixelBox, PixelBudget};
use crate::font::{Font, Glyph, GlyphTable};
use crate::report::{Diagnostic, Result};

/// How far a flattened curve may stray, in pixels.
const TOLERANCE: f64 = 0.02;

/// In pixels. fontdue walks an edge by adding up `f32` steps, unchecked: on a long one, it strays outside its buffer.
const LONGEST_EDGE: f64 = 64.0;

/// The most points that a TrueType glyph can number.
const POINTS: usize = u16::MAX as usize;

const UNITS_PER_EM: u16 = 1024;

/// Draws the glyphs of a font at one size, without hinting.
pub(crate) struct OutlineRasterizer<'a> {
    table: &'a GlyphTable<'a>,
    /// Pixels for each font unit.
    pub scale: f64,
    /// The width of a stroked font's pen, in pixels.
    pen: Option<f64>,
}

impl<'a> OutlineRasterizer<'a> {
    pub fn new(font: &Font, table: &'a GlyphTable<'a>, pixels_per_em: f64) -> Self {
        let scale = pixels_per_em / f64::from(font.units_per_em().max(1));
        let pen = font.stroked.then(|| (font.stroke_width * scale).abs().min(pixels_per_em));
        Self { table, scale, pen }
    }

    /// The glyph with its origin at `origin`, in pixels.
    pub fn coverage(&self, glyph: &Glyph, origin: (f64, f64), budget: &mut PixelBudget) -> Result<Coverage> {
        let owner = format!("`{}`", glyph.name);
        let mut path = Affine::translate(origin) * Affine::scale(self.scale) * self.table.path(glyph)?;
        if let Some(width) = self.pen {
            frame(&path, &owner).map_err(|fault| fault.at(&glyph.place))?;
            let pen = Stroke::new(width).with_caps(Cap::Round).with_join(Join::Round);
            path = kurbo::stroke(path, &pen, &StrokeOpts::default(), TOLERANCE);
        }
        Ok(fill(&path, &owner, budget).map_err(|fault| fault.at(&glyph.place))?)
    }
}

/// Fills a path that is measured in pixels. `owner` names it in a refusal.
pub(crate) fn fill(path: &BezPath, owner: &str, budget: &mut PixelBudget) -> Result<Coverage, Diagnostic> {
    let frame = frame(path, owner)?;
    if frame.area() == 0 {
        return Ok(Coverage::default());
    }
    // With a power of two, fontdue's arithmetic on the coordinates is exact.
    let units_per_pixel = 1_u16 << (i16::MAX.unsigned_abs() / frame.width.max(frame.height)).ilog2();
    let contours = flatten(path, frame, units_per_pixel).ok_or_else(|| too_intricate(owner))?;
    let edges = contours.iter().flat_map(|contour| contour.windows(2));
    let length: u64 =
        edges.map(|ends| u64::from(ends[0].x.abs_diff(ends[1].x).max(ends[0].y.abs_diff(ends[1].y)))).sum();
    budget.spend(frame.area() + length / u64::from(units_per_pixel))?;
    let font = one_glyph_font(contours).ok_or_else(|| too_intricate(owner))?;
    let (metrics, levels) = font.rasterize_indexed(0, f32::from(UNITS_PER_EM) / f32::from(units_per_pixel));
    let span = |start: i16, offset: i32, length: usize| {
        let start = i64::from(start) + i64::from(offset);
        start..start + length as i64
    };
    let (columns, rows) =
        (span(frame.left, metrics.xmin, metrics.width), span(frame.bottom, metrics.ymin, metrics.height));
    Ok(Coverage { bounds: PixelBox::spanning(columns, rows, owner)?, levels })
}

/// The pixels around a path's points, if the path is within the limits.
fn frame(path: &BezPath, owner: &str) -> Result<PixelBox, Diagnostic> {
    if path.elements().len() > POINTS || !path.is_finite() {
        return Err(too_intricate(owner));
    }
    let Rect { x0, y0, x1, y1 } = path.control_box();
    let span = |start: f64, end: f64| i64::from(start.floor() as i32)..i64::from(end.floor() as i32) + 1;
    PixelBox::spanning(span(x0, x1), span(y0, y1), owner)
}

fn too_intricate(owner: &str) -> Diagnostic {
    Diagnostic::error("limit::raster_points", format!("the outline of {owner} cannot be drawn in {POINTS} points"))
        .help("simplify the glyph, or use a smaller size")
}

/// Polygons on a grid whose origin is the corner of `frame`; `None` if they take too many points.
fn flatten(path: &BezPath, frame: PixelBox, units_per_pixel: u16) -> Option<Vec<Vec<CurvePoint>>> {
    let on_grid = |point: Point| {
        let unit = |pixels: f64, start: i16| ((pixels - f64::from(start)) * f64::from(units_per_pixel)).round() as i16;
        CurvePoint::on_curve(unit(point.x, frame.left), unit(point.y, frame.bottom))
    };
    let (mut polygons, mut points) = (Vec::<Vec<_>>::new(), 0);
    kurbo::flatten(path, TOLERANCE, |element| {
        points += 1;
        match (element, polygons.last_mut()) {
            _ if points > POINTS => {}
            (PathEl::MoveTo(to), _) => polygons.push(vec![to]),
            (PathEl::LineTo(to), Some(polygon)) => polygon.push(to),
            _ => {}
        }
    });
    let mut contours = Vec::new();
    let mut room = (points <= POINTS).then_some(POINTS)?;
    for polygon in polygons.iter().filter(|polygon| polygon.len() > 2) {
        let contour: Vec<_> = with_short_edges(polygon).take(room + 1).map(on_grid).collect();
        room = room.checked_sub(contour.len())?;
        contours.push(contour);
    }
    Some(contours)
}

fn with_short_edges(polygon: &[Point]) -> impl Iterator<Item = Point> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).flat_map(|(&from, &to)| {
        let pieces = (from.distance(to) / LONGEST_EDGE).floor() + 1.0;
        (0..pieces as u32).map(move |piece| from.lerp(to, f64::from(piece) / pieces))
    })
}

fn one_glyph_font(contours: Vec<Vec<CurvePoint>>) -> Option<fontdue::Font> {
    let mut glyph = SimpleGlyph { contours: contours.into_iter().map(Into::into).collect(), ..SimpleGlyph::default() };
    glyph.recompute_bounding_box();
    let mut glyphs = GlyfLocaBuilder::new();
    glyphs.add_glyph(&glyph).ok()?;
    let (glyf, loca, format) = glyphs.build();
    let head = Head { units_per_em: UNITS_PER_EM, index_to_loc_format: format as i16, ..Head::default() };
    let mut font = FontBuilder::new();
    font.add_table(&head).ok()?.add_table(&Hhea::default()).ok()?.add_table(&Maxp::new(1)).ok()?;
    font.add_table(&glyf).ok()?.add_table(&loca).ok()?;
    fontdue::Font::from_bytes(font.build(), fontdue::FontSettings::default()).ok()
}

#[cfg(test)]
mod tests {
    use kurbo::{Circle, Shape};

    use super::*;

    fn filled(shape: impl Shape) -> Result<Coverage, Diagnostic> {
        fill(&shape.to_path(1e-4), "it", &mut PixelBudget::default())
    }

    #[test]
    fn a_level_is_the_area_covered() {
        let coverage = filled(Rect::new(-1.5, -2.0, 1.0, -0.75)).unwrap();
        assert_eq!(coverage.bounds, PixelBox { left: -2, bottom: -2, width: 3, height: 2 });
        assert_eq!(coverage.levels, [31, 63, 63, 127, 255, 255]);
    }

    #[test]
    fn curves_keep_their_area() {
        let circle = Circle::new((0.3, 0.6), 20.0);
        let ink = filled(circle).unwrap().levels.iter().map(|&level| f64::from(level) / 255.0).sum::<f64>();
        assert!((ink / circle.area() - 1.0).abs() < 0.002, "{ink}");
    }

    #[test]
    fn long_edges_stay_within_the_raster() {
        for (length, height) in (1..40).map(|step| (f64::from(step) * 811.0, f64::from(2 + step % 5))) {
            for flip in [Affine::IDENTITY, Affine::FLIP_Y, Affine::FLIP_X] {
                let wedge = flip * kurbo::Triangle::new((0.0, 0.0), (length, height), (0.0, height)).to_path(1.0);
                let ink: f64 = filled(wedge).unwrap().levels.iter().map(|&level| f64::from(level) / 255.0).sum();
                assert!((ink / (length * height / 2.0) - 1.0).abs() < 0.03, "{length} by {height}: {ink}");
            }
        }
    }

    #[test]
    fn a_shape_past_the_limits_is_refused() {
        assert_eq!(filled(Rect::new(0.0, 0.0, 5000.0, 5000.0)).unwrap_err().code(), "limit::raster_size");
        assert_eq!(filled(Rect::new(1e30, 0.0, 1e30, 1.0)).unwrap_err().code(), "limit::raster_size");
    }
}
