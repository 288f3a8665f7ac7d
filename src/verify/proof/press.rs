//! Puts glyphs into blocks, from outlines or from a strike.

use kurbo::{Rect, Shape, Vec2};

use super::ProofOptions;
use super::page::Block;
use crate::font::{Font, Glyph, GlyphTable, Strike};
use crate::raster::{self, OutlineRasterizer, PixelBudget, StrikeRasterizer};
use crate::report::{Diagnostic, Result, listing};

const DEFAULT_SIZE: u16 = 64;

/// A smaller strike is enlarged, by whole pixels, until its em has at least this many.
const LEGIBLE_SIZE: u16 = 32;

/// Distances are given in the pixels of the strike or of the outlines, before any enlargement.
pub(super) struct Press<'a> {
    font: &'a Font,
    table: &'a GlyphTable<'a>,
    outlines: OutlineRasterizer<'a>,
    strike: Option<StrikeRasterizer<'a>>,
    size: u16,
    zoom: i64,
    shows_anchors: bool,
    budget: PixelBudget,
}

impl<'a> Press<'a> {
    pub fn new(font: &'a Font, table: &'a GlyphTable<'a>, options: &ProofOptions) -> Result<Self> {
        let strike = choose_strike(font, table, options.size)?;
        let size = strike.map(|strike| strike.pixel_size).or(options.size).unwrap_or(DEFAULT_SIZE).max(1);
        Ok(Self {
            font,
            table,
            outlines: OutlineRasterizer::new(font, table, size.into()),
            strike: strike.map(StrikeRasterizer::new),
            size,
            zoom: strike.map_or(1, |_| LEGIBLE_SIZE.div_ceil(size).into()),
            shows_anchors: options.anchors,
            budget: PixelBudget::default(),
        })
    }

    /// The em in the picture's pixels.
    pub fn em(&self) -> i64 {
        i64::from(self.size) * self.zoom
    }

    /// From font units to pixels. A strike moves by whole pixels only.
    pub fn scaled(&self, x: i32, y: i32) -> Vec2 {
        let distance = Vec2::new(x.into(), y.into()) * self.outlines.scale;
        if self.strike.is_some() { distance.round() } else { distance }
    }

    /// How far a glyph moves the pen, if shaping gave it this advance: a strike has widths of its own.
    pub fn advance(&self, glyph: Option<&Glyph>, x: i32, y: i32) -> Vec2 {
        let in_strike =
            glyph.zip(self.strike.as_ref()).and_then(|(glyph, strike)| Some((glyph, strike.bitmap(glyph)?)));
        match in_strike.filter(|_| x != 0) {
            Some((glyph, bitmap)) => {
                self.scaled(x.saturating_sub(self.table.advance(glyph)), y) + Vec2::new(bitmap.width.into(), 0.0)
            }
            None => self.scaled(x, y),
        }
    }

    /// Gives a block the height of the em, and a baseline up to where the pen has stopped.
    pub fn finish(&self, block: &mut Block, pen: Vec2) {
        let end = self.enlarged(pen);
        block.advance = end[0];
        block.include(end);
        if end[1] == 0 {
            block.include(self.enlarged(self.scaled(0, self.font.ascent)));
            block.include(self.enlarged(-self.scaled(0, self.font.descent)));
        }
    }

    /// Draws a glyph with its origin at `at`. An empty box stands for a glyph that the source lacks.
    pub fn print(&mut self, block: &mut Block, glyph: Option<&Glyph>, at: Vec2) -> Result<()> {
        /// What a glyph costs besides its pixels.
        const OVERHEAD: u64 = 64;
        let (corner, fraction) = (self.enlarged(at.floor()), at - at.floor());
        let coverage = match (glyph, &self.strike) {
            (Some(glyph), Some(strike)) if strike.bitmap(glyph).is_some() => {
                strike.coverage(glyph, &mut self.budget)?
            }
            (Some(glyph), _) => self.outlines.coverage(glyph, fraction.into(), &mut self.budget)?,
            (None, _) => raster::fill(&empty_box(self.size.into()), "`.notdef`", &mut self.budget)?,
        };
        self.budget.spend(OVERHEAD + coverage.bounds.area() * (self.zoom * self.zoom - 1).unsigned_abs())?;
        block.add_ink(coverage, corner, self.zoom);
        for anchor in glyph.filter(|_| self.shows_anchors).into_iter().flat_map(|glyph| &glyph.anchors) {
            self.budget.spend(OVERHEAD)?;
            block.add_anchor(anchor.kind, self.enlarged(at + anchor.point.to_kurbo().to_vec2() * self.outlines.scale));
        }
        Ok(())
    }

    fn enlarged(&self, distance: Vec2) -> [i64; 2] {
        [distance.x, distance.y].map(|pixels| ((pixels * self.zoom as f64).round() as i32).into())
    }
}

/// The strike of the size asked for. Without a size, a font that has no outlines shows its largest.
fn choose_strike<'a>(font: &'a Font, table: &GlyphTable, size: Option<u16>) -> Result<Option<&'a Strike>> {
    let has_outlines = table.has_outlines();
    let wanted = |strike: &&Strike| size.map_or(!has_outlines, |size| strike.pixel_size == size);
    let strike = font.strikes.iter().filter(wanted).max_by_key(|strike| (strike.pixel_size, strike.depth));
    if let (None, false, Some(size), [_, ..]) = (strike, has_outlines, size, &font.strikes[..]) {
        let sizes = listing(font.strikes.iter().map(|strike| strike.pixel_size));
        let message = format!("the font has no outlines, and no strike of {size} pixels");
        return Err(Diagnostic::error("proof::no_strike", message)
            .help(format!("give one of its sizes: {sizes}"))
            .into());
    }
    Ok(strike)
}

fn empty_box(em: f64) -> kurbo::BezPath {
    let outer = Rect::new(0.05, 0.0, 0.32, 0.65).scale_from_origin(em).round();
    let mut path = outer.to_path(1.0);
    path.extend(outer.inset(-(em / 30.0).ceil()).to_path(1.0).reverse_subpaths());
    path
}
