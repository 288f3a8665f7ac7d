//! Bounding boxes and side bearings.

use kurbo::Rect;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};

use crate::font::{Glyph, GlyphTable};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Measures {
    /// Left, bottom, right, top.
    pub bounds: [i32; 4],
    /// The side bearings that a binary font stores apart from its outlines.
    pub left_bearing: Option<i16>,
    pub top_bearing: Option<i16>,
}

impl Measures {
    /// From the curves.
    pub fn of(glyphs: &GlyphTable, glyph: &Glyph) -> Self {
        Self { bounds: whole_units(glyphs.bounds(glyph)), ..Self::default() }
    }

    /// Of every glyph of a binary font, without loading outlines. One that cannot be read has an empty box.
    pub fn of_sfnt(sfnt: &FontRef, glyph_count: usize) -> Vec<Self> {
        let (left, top) = (sfnt.h_glyph_metric_records().ok(), sfnt.v_glyph_metric_records().ok());
        let truetype = sfnt.glyf().ok().zip(sfnt.loca(None).ok());
        let cff = [b"CFF ", b"CFF2"].into_iter().find_map(|tag| sfnt.table_data(Tag::new(tag)));
        let em = sfnt.head().ok().map(|head| head.units_per_em().into());
        let cff = cff.and_then(|table| CffFontRef::new(table.as_bytes(), 0, em).ok());
        let measure = |id| match (&cff, &truetype) {
            (Some(cff), _) => Self { bounds: whole_units(point_bounds(cff, id)), ..Self::default() },
            (None, Some((glyf, loca))) => {
                let glyph = loca.get(id, glyf).and_then(|glyph| glyph.into_glyph());
                let bounds = glyph.map(|glyph| [glyph.x_min(), glyph.y_min(), glyph.x_max(), glyph.y_max()]);
                Self {
                    bounds: bounds.unwrap_or_default().map(i32::from),
                    left_bearing: left.as_ref().and_then(|metrics| metrics.side_bearing(id)),
                    top_bearing: top.as_ref().and_then(|metrics| metrics.side_bearing(id)),
                }
            }
            (None, None) => Self::default(),
        };
        (0..glyph_count as u32).map(GlyphId::new).map(measure).collect()
    }
}

fn whole_units(bounds: Option<Rect>) -> [i32; 4] {
    bounds.map_or([0; 4], |Rect { x0, y0, x1, y1 }| [x0, y0, x1, y1].map(|edge| edge.round() as i32))
}

/// The fontloader measures a CFF glyph by its points, control points included.
fn point_bounds(cff: &CffFontRef, id: GlyphId) -> Option<Rect> {
    let bounds = cff.evaluate_extents(&cff.subfont(cff.subfont_index(id)?, &[]).ok()?, id, &[]).ok()??;
    Some(Rect::new(bounds.x_min.to_f64(), bounds.y_min.to_f64(), bounds.x_max.to_f64(), bounds.y_max.to_f64()))
}
