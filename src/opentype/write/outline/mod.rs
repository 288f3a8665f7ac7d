//! What a glyph draws, with references unlinked, strokes expanded and overlaps removed where it asks for that.

mod overlap;
mod references;
mod stroke;

use std::borrow::Cow;

use kurbo::{Affine, BezPath, Rect};

pub(super) use references::check_references;

use super::source::{Source, about_glyphs};
use crate::font::{Contour, Font, Glyph, Layer};
use crate::report::{Diagnostic, Result, Warnings};

/// A glyph's box in whole font units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Bounds {
    pub x_min: i16,
    pub y_min: i16,
    pub x_max: i16,
    pub y_max: i16,
}

impl Bounds {
    /// `rect` without its fractions, which FontForge cuts off too; `None` unless sides and size fit into 16 bits.
    pub fn of(rect: Rect) -> Option<Self> {
        // A curve's extremum is found with a little error.
        let Rect { x0, y0, x1, y1 } = rect;
        let sides = [x0, y0, x1, y1].map(|side| (side + 1e-6_f64.copysign(side)).trunc());
        let [x_min, y_min, x_max, y_max] = sides.map(|side| side as i16);
        let fits = sides.into_iter().chain([rect.width(), rect.height()]).all(|side| side.abs() <= i16::MAX.into());
        fits.then_some(Self { x_min, y_min, x_max, y_max })
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            x_min: self.x_min.min(other.x_min),
            y_min: self.y_min.min(other.y_min),
            x_max: self.x_max.max(other.x_max),
            y_max: self.y_max.max(other.y_max),
        }
    }

    /// The box around all glyphs.
    pub fn of_font(glyphs: &[Option<Self>]) -> Self {
        glyphs.iter().flatten().copied().reduce(Self::union).unwrap_or_default()
    }

    pub fn sides(self) -> [i16; 4] {
        [self.x_min, self.y_min, self.x_max, self.y_max]
    }

    pub fn to_rect(self) -> Rect {
        Rect::new(self.x_min.into(), self.y_min.into(), self.x_max.into(), self.y_max.into())
    }
}

/// Contours in their place in a glyph.
pub(super) struct Part<'a> {
    /// The glyph that they come from: the one being drawn, or one that it refers to.
    pub owner: &'a Glyph,
    /// Owned if they were worked out, so that the source's point numbers and hint masks do not apply.
    pub contours: Cow<'a, [Contour]>,
    pub transform: Affine,
}

/// A glyph without references.
#[derive(Default)]
pub(super) struct Drawing<'a> {
    pub parts: Vec<Part<'a>>,
    /// The glyph asks for its overlaps to be removed, and that failed.
    pub keeps_overlap: bool,
}

impl<'a> Drawing<'a> {
    /// The font must have passed [`check_references`].
    pub fn new(source: &Source<'a>, glyph: &'a Glyph) -> Result<Self> {
        let mut drawing = Self::default();
        drawing.add(source, glyph, Affine::IDENTITY).ok_or_else(|| out_of_range(glyph))?;
        Ok(drawing)
    }

    fn add(&mut self, source: &Source<'a>, glyph: &'a Glyph, transform: Affine) -> Option<()> {
        let first = self.parts.len();
        for layer in drawn_layers(source.font, glyph) {
            if !layer.contours.is_empty() {
                let contours = stroke::painted(source.font, layer)?;
                self.parts.push(Part { owner: glyph, contours, transform });
            }
            for reference in &layer.references {
                if let Some(target) = source.table.get(reference.glyph) {
                    self.add(source, target, transform * reference.transform.to_kurbo())?;
                }
            }
        }
        if glyph.flags.remove_overlap {
            self.unite(glyph, first)?;
        }
        Some(())
    }

    /// Replaces the parts from `first` on with their union.
    fn unite(&mut self, owner: &'a Glyph, first: usize) -> Option<()> {
        let closed = self.parts[first..].iter().flat_map(|part| {
            let contours = part.contours.iter().filter(|contour| contour.is_closed());
            contours.flat_map(Contour::elements).map(|element| part.transform * element)
        });
        let path: BezPath = closed.collect();
        Bounds::of(path.control_box()).filter(|_| path.is_finite())?;
        match overlap::remove(&path) {
            Some(union) => {
                self.parts.truncate(first);
                self.parts.push(Part {
                    owner,
                    contours: Contour::from_path(&union).into(),
                    transform: Affine::IDENTITY,
                });
            }
            None => self.keeps_overlap = true,
        }
        Some(())
    }
}

/// The foreground; in a Type 3 font, all painted layers.
fn drawn_layers<'a>(font: &Font, glyph: &'a Glyph) -> impl Iterator<Item = &'a Layer> + use<'a> {
    let further = font.multilayer.then(|| glyph.other_layers.range(Layer::FOREGROUND + 1..).map(|(_, layer)| layer));
    std::iter::once(&glyph.foreground).chain(further.into_iter().flatten())
}

pub(super) fn out_of_range(glyph: &Glyph) -> Diagnostic {
    Diagnostic::error("opentype::coordinate_range", format!("glyph `{}` is too large for a binary font", glyph.name))
        .at(&glyph.place)
        .help("keep its points within 32,767 units of the origin and of each other")
}

pub(super) fn warn_of_overlaps(glyphs: &[&Glyph], warnings: &mut Warnings) {
    let help = "the contours are written as drawn; remove the overlap in a font editor";
    warnings.extend(about_glyphs("opentype::overlap_kept", "overlaps could not be removed", glyphs, help));
}
