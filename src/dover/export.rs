//! From a [`Font`] to a segment of rasters or widths.

use std::collections::BTreeMap;

use kurbo::Rect;
use rustc_hash::FxHashSet;

use super::bitmap::Bitmap;
use super::encoding::{Codes, assign_codes};
use super::face::{Expansion, Face, Style, Weight};
use super::pedigree::Pedigree;
use super::prepress::{Character, FAMILY_LENGTH, Kind, Segment};
use super::size::Size;
use super::threshold::threshold;
use super::{FIX_WORD, RasterOptions, SCALED};
use crate::font::{Font, Glyph, GlyphTable};
use crate::raster::{OutlineRasterizer, PixelBudget, StrikeRasterizer};
use crate::report::{Diagnostic, Result, Warnings, listing, plural};

impl Segment {
    pub(crate) fn from_font(font: &Font, kind: Kind, options: &RasterOptions, warnings: &mut Warnings) -> Result<Self> {
        let table = GlyphTable::new(font);
        let has_outlines = table.has_outlines();
        let size = Size::choose(font, has_outlines, options);
        let mut codes = assign_codes(font, &table, &options.encoding, warnings)?;
        let strike = size.strike.map(StrikeRasterizer::new);
        let exporter = Exporter { font, table: &table, size: &size, strike, has_outlines };
        let mut segment = Self {
            kind,
            family: options.family.as_deref().map_or_else(|| family(font, warnings), str::to_ascii_uppercase),
            face: options.face.map_or_else(|| face(font, size.pedigree.as_ref(), warnings), Face),
            micas: 0,
            rotation: size.pedigree.as_ref().map_or(0, |pedigree| pedigree.rotation),
            resolution: [0; 2],
            bounds: [0.0; 4],
            characters: BTreeMap::new(),
        };
        codes.retain(|_, glyph| exporter.is_output(glyph));
        if kind == Kind::Wd {
            exporter.widths(&codes, &mut segment)?;
        } else {
            (segment.micas, segment.resolution) = size.index_fields()?;
            exporter.check_source(warnings)?;
            segment.characters = exporter.rasters(&codes)?;
        }
        exporter.report_left_out(&codes, warnings);
        Ok(segment)
    }

    /// The same widths under the family and face that the options give.
    pub(crate) fn relabelled(&self, options: &RasterOptions) -> Self {
        let family = options.family.as_deref().map_or_else(|| self.family.clone(), str::to_ascii_uppercase);
        Self { family, face: options.face.map_or(self.face, Face), ..self.clone() }
    }
}

/// The family name in upper case, without the blanks that Xerox's names never have.
fn family(font: &Font, warnings: &mut Warnings) -> String {
    let plain = |name: &str| name.chars().filter(char::is_ascii_graphic).collect::<String>().to_ascii_uppercase();
    let family = font.family_name.as_deref().filter(|name| name.is_ascii()).map(plain).filter(|name| !name.is_empty());
    let mut family = family.unwrap_or_else(|| plain(&font.font_name));
    if family.len() > FAMILY_LENGTH {
        let message =
            format!("the family name {family} is cut to the {FAMILY_LENGTH} characters that the format holds");
        warnings.push(Diagnostic::warning("dover::family", message).help("choose a shorter one with --family"));
        family.truncate(FAMILY_LENGTH);
    }
    family
}

fn face(font: &Font, pedigree: Option<&Pedigree>, warnings: &mut Warnings) -> Face {
    match pedigree.map(|pedigree| (pedigree.face, pedigree.design_size)) {
        Some((Some(face), _)) => face,
        Some((None, Some(points))) => Face::of_design_size(points).unwrap_or_else(|| {
            let message = format!("a design size of {points:.1} points has no face, so that of 100 points is used");
            warnings.push(Diagnostic::warning("dover::face", message).help("choose the face with --face"));
            Face::LARGEST
        }),
        _ => style(font).into(),
    }
}

fn style(font: &Font) -> Style {
    let weight = font.weight.as_deref().unwrap_or_default();
    let names = format!("{weight} {}", font.font_name.split_once('-').map_or("", |(_, style)| style)).to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| names.contains(word));
    Style {
        italic: font.italic_angle != 0.0 || says(&["ital", "obli"]) || font.mac_style.is_some_and(|bits| bits & 2 != 0),
        weight: match font.os2.weight_class {
            _ if says(&["bold", "black", "heavy"]) => Weight::Bold,
            _ if says(&["light", "thin"]) => Weight::Light,
            Some(600..) => Weight::Bold,
            Some(100..=300) => Weight::Light,
            _ => Weight::Medium,
        },
        expansion: match font.os2.width_class {
            _ if says(&["cond", "narrow"]) => Expansion::Condensed,
            Some(1..=4) => Expansion::Condensed,
            Some(6..) => Expansion::Expanded,
            _ => Expansion::Regular,
        },
    }
}

struct Exporter<'a> {
    font: &'a Font,
    table: &'a GlyphTable<'a>,
    size: &'a Size<'a>,
    strike: Option<StrikeRasterizer<'a>>,
    has_outlines: bool,
}

impl Exporter<'_> {
    /// Whether a glyph is more than a slot that was once opened in an editor.
    fn is_output(&self, glyph: &Glyph) -> bool {
        glyph.flags.width_set || self.table.draws(glyph) || self.in_strike(glyph).is_some()
    }

    /// The strike and the glyph's advance there, if the strike has the glyph.
    fn in_strike(&self, glyph: &Glyph) -> Option<(&StrikeRasterizer<'_>, i16)> {
        self.strike.as_ref().and_then(|strike| Some((strike, strike.bitmap(glyph)?.width)))
    }

    /// The advance in ems.
    fn advance(&self, glyph: &Glyph) -> f64 {
        f64::from(self.table.advance(glyph)) / f64::from(self.font.units_per_em().max(1))
    }

    /// The advance in ems as a raster font gave it, unless the glyph's width has been changed since.
    fn exact_advance(&self, glyph: &Glyph) -> Option<[f64; 2]> {
        let (exact, em) = (self.strike.as_ref()?.bitmap(glyph)?.exact?, self.size.pedigree.as_ref()?.pixels_per_em);
        let [dx, dy] = [exact.dx, exact.dy].map(|pixels| f64::from(pixels) / SCALED / em);
        let tfm_width = f64::from(exact.tfm_width) / FIX_WORD;
        // METAFONT fits `dx` to the pixels, which the Dover does not want. From an OC font it is the same width, finer.
        let width = if (dx - tfm_width).abs() * FIX_WORD <= 0.5 { dx } else { tfm_width };
        ((width - self.advance(glyph)).abs() * f64::from(self.font.units_per_em()) < 1.0).then_some([width, dy])
    }

    fn check_source(&self, warnings: &mut Warnings) -> Result<()> {
        let Size { pixels_per_em, strike, .. } = *self.size;
        match (strike, self.has_outlines) {
            (Some(strike), true) => {
                let message = format!("the strike of {} pixels is used in place of the outlines", strike.pixel_size);
                warnings.push(Diagnostic::notice("dover::strike", message).help("for outlines, choose another --size"));
            }
            (None, true) if self.font.multilayer => warnings.push(
                Diagnostic::warning(
                    "dover::paint",
                    "every layer of the Type 3 font is filled in black, with no strokes",
                )
                .help("expand the strokes in FontForge first"),
            ),
            (None, true) if self.font.stroked => {
                let width = self.font.stroke_width;
                let message = format!("the font is stroked, and is drawn with a round pen {width} units wide");
                warnings.push(Diagnostic::warning("dover::paint", message).help("for another pen, expand the strokes"));
            }
            (None, false) => {
                let points = self.font.strikes.iter().map(|strike| self.size.points(strike.pixel_size.into()));
                let help = match listing(points.map(|points| format!("{points:.2}"))) {
                    sizes if sizes.is_empty() => "convert a font that has outlines or bitmaps, or write WD".to_owned(),
                    sizes => format!("leave out --size, or give that of a strike: {sizes}"),
                };
                let message = format!("the font has no outlines, and no strike of {pixels_per_em:.0} pixels");
                return Err(Diagnostic::error("dover::no_pixels", message).help(help).into());
            }
            _ => {}
        }
        Ok(())
    }

    /// The characters in pixels. A glyph that the strike lacks is drawn from its outline.
    fn rasters(&self, codes: &Codes) -> Result<BTreeMap<u8, Character>> {
        let em = self.size.pixels_per_em;
        let outlines = OutlineRasterizer::new(self.font, self.table, em);
        let mut budget = PixelBudget::default();
        let mut character = |glyph: &Glyph| -> Result<Character> {
            let Some((strike, escapement)) = self.in_strike(glyph) else {
                let bitmap = threshold(&outlines.coverage(glyph, (0.0, 0.0), &mut budget)?);
                return Ok(Character { wx: self.advance(glyph) * em, wy: 0.0, bitmap });
            };
            let [wx, wy] = match self.exact_advance(glyph) {
                Some(advance) => advance.map(|ems| ems * em),
                None if self.size.pedigree.is_some() => [self.advance(glyph) * em, 0.0],
                None => [escapement.into(), 0.0],
            };
            Ok(Character { wx, wy, bitmap: threshold(&strike.coverage(glyph, &mut budget)?) })
        };
        codes.iter().map(|(&code, glyph)| Ok((code, character(glyph)?))).collect()
    }

    /// Fills in widths and a bounding box in thousandths of the em, which serve every size.
    fn widths(&self, codes: &Codes, segment: &mut Segment) -> Result<()> {
        let em = segment.em();
        for (&code, glyph) in codes {
            let [wx, wy] = self.exact_advance(glyph).unwrap_or([self.advance(glyph), 0.0]).map(|ems| ems * em);
            segment.characters.insert(code, Character { wx, wy, bitmap: Bitmap::default() });
        }
        let bounds = self.bounds(codes)?.unwrap_or_default().scale_from_origin(em);
        segment.bounds = [bounds.x0, bounds.y0, bounds.width(), bounds.height()];
        Ok(())
    }

    /// The box around all characters, in ems.
    fn bounds(&self, codes: &Codes) -> Result<Option<Rect>> {
        let (boxes, em): (Vec<_>, _) = if self.has_outlines || self.size.strike.is_none() {
            let boxes = codes.values().filter_map(|glyph| self.table.bounds(glyph));
            (boxes.collect(), self.font.units_per_em().max(1).into())
        } else {
            let inked = self.rasters(codes)?.into_values().map(|character| character.bitmap.bounds());
            let boxes = inked.filter(|bounds| bounds.area() > 0).map(|bounds| {
                let corner = (f64::from(bounds.left), f64::from(bounds.bottom));
                Rect::from_origin_size(corner, (f64::from(bounds.width), f64::from(bounds.height)))
            });
            (boxes.collect(), self.size.pixels_per_em)
        };
        Ok(boxes.into_iter().reduce(|a, b| a.union(b)).map(|all| all.scale_from_origin(1.0 / em)))
    }

    fn report_left_out(&self, codes: &Codes, warnings: &mut Warnings) {
        const PLACEHOLDERS: [&str; 3] = [".notdef", ".null", "nonmarkingreturn"];
        let kept: FxHashSet<_> = codes.values().map(|glyph| glyph.index).collect();
        let left_out: Vec<_> = (self.table.glyphs.iter())
            .filter(|glyph| !kept.contains(&glyph.index) && !PLACEHOLDERS.contains(&glyph.name.as_str()))
            .filter(|glyph| self.is_output(glyph))
            .map(|glyph| &glyph.name)
            .collect();
        if !left_out.is_empty() {
            let count = plural(left_out.len(), "glyph");
            let message = format!("{count} left out, with no code from 0 to 255: {}", listing(left_out));
            warnings.push(Diagnostic::warning("dover::left_out", message).help("choose the glyphs with --encoding"));
        }
    }
}
