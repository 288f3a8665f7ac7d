//! TrueType outlines, with their point numbers and instructions.

use rayon::prelude::*;
use read_fonts::tables::glyf::{self, Anchor, Component, CompositeGlyphFlags, Glyf, SimpleGlyph};
use read_fonts::tables::loca::Loca;
use read_fonts::types::GlyphId;
use read_fonts::{FontRef, ReadError, TableProvider};

use super::{Budget, required};
use crate::font::{
    Contour, Glyph, GlyphIndex, Node, Point, PointFlags, PointMatch, PointNumbers, Reference, Segment, Tag, Transform,
};
use crate::limits;
use crate::opentype::sfnt::damaged;
use crate::report::Result;

/// Draws the glyphs, whose indexes are their ids.
pub(super) fn read(sfnt: &FontRef, glyphs: &mut [Glyph]) -> Result<()> {
    let (glyf, loca) = (required(b"glyf", sfnt.glyf())?, required(b"loca", sfnt.loca(None))?);
    if loca.len() < glyphs.len() {
        return Err(damaged(Tag::new(b"loca"), format!("it locates {} of {} glyphs", loca.len(), glyphs.len())).into());
    }
    let budget = Budget::for_table(glyf.offset_data().len());
    let widths = glyphs.iter().map(|glyph| glyph.width).collect();
    let mut outlines = Outlines { glyf, loca, budget, widths, shifts: Vec::new() };
    let bearings = required(b"hmtx", sfnt.h_glyph_metric_records())?;
    let shift = |id| Some(f64::from(bearings.side_bearing(id)?) - f64::from(outlines.get(id).ok()??.x_min()));
    outlines.shifts = (0..glyphs.len() as u32).map(|id| shift(GlyphId::new(id)).unwrap_or(0.0)).collect();
    let fault = glyphs.par_iter_mut().find_map_first(|glyph| Some((outlines.draw(glyph).err()?, glyph.name.clone())));
    match fault.map(|(error, name)| (error.to_string(), name)).or_else(|| endless_composite(glyphs)) {
        Some((cause, name)) => Err(damaged(Tag::new(b"glyf"), cause).note(format!("in glyph `{name}`")).into()),
        None => Ok(()),
    }
}

struct Outlines<'a> {
    glyf: Glyf<'a>,
    loca: Loca<'a>,
    budget: Budget,
    widths: Vec<i32>,
    /// Rasterizers move an outline to the side bearing that `hmtx` gives it. An SFD has only the outline.
    shifts: Vec<f64>,
}

/// A point as `glyf` stores it.
#[derive(Clone, Copy)]
struct StoredPoint {
    at: Point,
    on_curve: bool,
}

impl<'a> Outlines<'a> {
    fn get(&self, id: GlyphId) -> Result<Option<glyf::Glyph<'a>>, ReadError> {
        Ok(self.loca.get(id, &self.glyf).ok_or(ReadError::OutOfBounds)?.into_glyph())
    }

    fn draw(&self, glyph: &mut Glyph) -> Result<(), ReadError> {
        let shift = self.shifts[glyph.index.0 as usize];
        let instructions = match self.get(GlyphId::new(glyph.index.0))? {
            None => return Ok(()),
            Some(glyf::Glyph::Simple(simple)) => {
                glyph.foreground.contours = self.contours(&simple, shift)?;
                simple.instructions()
            }
            Some(glyf::Glyph::Composite(composite)) => {
                for (component, transform) in self.placed(&composite, 0)? {
                    glyph.foreground.references.push(self.reference(&component, transform, shift, glyph.width)?);
                }
                composite.instructions().unwrap_or_default()
            }
        };
        self.budget.spend(instructions.len() / 64)?;
        glyph.instructions = instructions.into();
        Ok(())
    }

    fn points(&self, simple: &SimpleGlyph, shift: f64) -> Result<Vec<StoredPoint>, ReadError> {
        let count = simple.num_points();
        self.budget.spend(count + 1)?;
        let mut points = vec![read_fonts::types::Point::<i32>::default(); count];
        let mut flags = vec![glyf::PointFlags::default(); count];
        simple.read_points_fast(&mut points, &mut flags)?;
        let stored = points.iter().zip(flags).map(|(point, flags)| StoredPoint {
            at: Point::new(f64::from(point.x) + shift, point.y.into()),
            on_curve: flags.is_on_curve(),
        });
        Ok(stored.collect())
    }

    fn contours(&self, simple: &SimpleGlyph, shift: f64) -> Result<Vec<Contour>, ReadError> {
        let points = self.points(simple, shift)?;
        self.budget.spend(simple.end_pts_of_contours().len())?;
        let (mut contours, mut start) = (Vec::new(), 0);
        for end in simple.end_pts_of_contours().iter().map(|last| usize::from(last.get()) + 1) {
            let points = points.get(start..end).ok_or(ReadError::MalformedData("its contours are out of order"))?;
            contours.extend((!points.is_empty()).then(|| contour(points, start)));
            start = end;
        }
        Ok(contours)
    }

    /// The components, each with the transform that puts it in place.
    fn placed(&self, composite: &glyf::CompositeGlyph, depth: usize) -> Result<Vec<(Component, Transform)>, ReadError> {
        let mut placed = Vec::new();
        for component in composite.components() {
            self.budget.spend(1)?;
            let glyf::Transform { xx, yx, xy, yy } = component.transform;
            let [xx, yx, xy, yy] = [xx, yx, xy, yy].map(|factor| f64::from(factor.to_f32()));
            let linear = Transform([xx, yx, xy, yy, 0.0, 0.0]);
            let offset = match component.anchor {
                Anchor::Offset { x, y } if component.flags.contains(CompositeGlyphFlags::SCALED_COMPONENT_OFFSET) => {
                    linear.apply(Point::new(x.into(), y.into()))
                }
                Anchor::Offset { x, y } => Point::new(x.into(), y.into()),
                Anchor::Point { base, component: own } => {
                    let so_far = self.flatten(&placed, depth)?;
                    let added = self.flatten(&[(component.clone(), linear)], depth)?;
                    let meeting = so_far.get(usize::from(base)).zip(added.get(usize::from(own)));
                    meeting.map_or(Point::default(), |(to, from)| Point::new(to.x - from.x, to.y - from.y))
                }
            };
            placed.push((component, Transform([xx, yx, xy, yy, offset.x, offset.y])));
        }
        Ok(placed)
    }

    /// The points of these components, as point matching numbers them.
    fn flatten(&self, placed: &[(Component, Transform)], depth: usize) -> Result<Vec<Point>, ReadError> {
        if depth > limits::NESTING {
            return Err(ReadError::MalformedData(ENDLESS));
        }
        let mut all = Vec::new();
        for (component, transform) in placed {
            let points = match self.get(component.glyph)? {
                None => Vec::new(),
                Some(glyf::Glyph::Simple(simple)) => self.points(&simple, 0.0)?.iter().map(|point| point.at).collect(),
                Some(glyf::Glyph::Composite(inner)) => self.flatten(&self.placed(&inner, depth + 1)?, depth + 1)?,
            };
            self.budget.spend(points.len() + 1)?;
            all.extend(points.into_iter().map(|point| transform.apply(point)));
        }
        Ok(all)
    }

    fn reference(&self, part: &Component, place: Transform, shift: f64, width: i32) -> Result<Reference, ReadError> {
        let id = part.glyph.to_u32();
        let own_shift = self.shifts.get(id as usize).ok_or(ReadError::MalformedData("a component is no glyph"))?;
        let Transform([xx, yx, xy, yy, dx, dy]) = place;
        let transform = Transform([xx, yx, xy, yy, dx + shift - xx * own_shift, dy - yx * own_shift]);
        // FontForge would replace the advance, which shapers take from `hmtx` whatever the flag says.
        let has_same_width = self.widths[id as usize] == width;
        Ok(Reference {
            use_my_metrics: part.flags.contains(CompositeGlyphFlags::USE_MY_METRICS) && has_same_width,
            round_to_grid: part.flags.contains(CompositeGlyphFlags::ROUND_XY_TO_GRID),
            point_match: match part.anchor {
                Anchor::Point { base, component } => {
                    Some(PointMatch { base, reference: component, out_of_date: false })
                }
                Anchor::Offset { .. } => None,
            },
            ..Reference::new(GlyphIndex(id), transform)
        })
    }
}

const ENDLESS: &str = "a composite contains itself, or is nested too deeply";

/// The cause, and the first glyph whose components never come to an end.
fn endless_composite(glyphs: &[Glyph]) -> Option<(String, crate::font::Name)> {
    fn ends(glyphs: &[Glyph], known: &mut [bool], index: usize, depth: usize) -> bool {
        let references = &glyphs[index].foreground.references;
        known[index] = known[index]
            || depth <= limits::NESTING
                && references.iter().all(|reference| ends(glyphs, known, reference.glyph.0 as usize, depth + 1));
        known[index]
    }
    let mut known = vec![false; glyphs.len()];
    let index = (0..glyphs.len()).find(|&index| !ends(glyphs, &mut known, index, 0))?;
    Some((ENDLESS.to_owned(), glyphs[index].name.clone()))
}

/// The contour of at least one point, the first of which has the number `first`.
fn contour(points: &[StoredPoint], first: usize) -> Contour {
    let count = points.len();
    let number = |index: usize| u16::try_from(first + index % count).ok();
    let middle = |a: Point, b: Point| Point::new(a.x.midpoint(b.x), a.y.midpoint(b.y));
    let node = |index: usize| {
        let [before, here, after] = [index + count - 1, index, index + 1].map(|index| points[index % count]);
        let next_control = number(index + 1).filter(|_| !after.on_curve && count > 1);
        let (mut node, own_number) = if here.on_curve || count == 1 {
            let segment = if before.on_curve { Segment::Line } else { Segment::Quadratic(before.at) };
            (Node::new(here.at, segment), number(index))
        } else if after.on_curve {
            return None;
        } else {
            let node = Node::new(middle(here.at, after.at), Segment::Quadratic(here.at));
            (Node { flags: PointFlags::IMPLIED, ..node }, None)
        };
        if here.on_curve && !before.on_curve && !after.on_curve && here.at == middle(before.at, after.at) {
            node.flags |= PointFlags::NEVER_IMPLIED;
        }
        Some(Node { numbers: Some(PointNumbers { point: own_number, next_control }), ..node })
    };
    let mut nodes = Vec::with_capacity(count + 1);
    nodes.extend((0..count).filter_map(node));
    if count > 1 {
        nodes.push(nodes[0].clone());
    }
    nodes[0].segment = Segment::Line;
    let mut contour = Contour::new(nodes);
    contour.classify_points();
    contour
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A point, its number and that of its next control point.
    type Numbered = ((f64, f64), Option<u16>, Option<u16>);

    fn nodes(points: &[(f64, f64, bool)]) -> Vec<Numbered> {
        let points: Vec<_> =
            points.iter().map(|&(x, y, on_curve)| StoredPoint { at: Point::new(x, y), on_curve }).collect();
        let numbers = |node: &Node| node.numbers.unwrap();
        contour(&points, 10).nodes.iter().map(|n| (n.point.into(), numbers(n).point, numbers(n).next_control)).collect()
    }

    #[test]
    fn points_keep_their_numbers_when_a_contour_starts_off_the_curve() {
        let start = ((5.0, 0.0), None, Some(11));
        let contour = nodes(&[(0.0, 0.0, false), (10.0, 0.0, false), (10.0, 10.0, true)]);
        assert_eq!(contour, [start, ((10.0, 10.0), Some(12), Some(10)), start]);
    }

    #[test]
    fn a_lone_point_stays_one_point() {
        assert_eq!(nodes(&[(3.0, 4.0, false)]), [((3.0, 4.0), Some(10), None)]);
    }

    #[test]
    fn a_composite_that_contains_itself_is_found() {
        let mut glyphs = [Glyph::new("a"), Glyph::new("b"), Glyph::new("c")];
        glyphs[1].foreground.references = [0, 2].map(|to| Reference::new(GlyphIndex(to), Transform::default())).into();
        assert!(endless_composite(&glyphs).is_none());
        glyphs[2].foreground.references = glyphs[1].foreground.references.clone();
        assert_eq!(endless_composite(&glyphs).unwrap().1, "b");
    }
}
