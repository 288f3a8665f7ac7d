//! The glyphs that a binary font is built from, in its order.

use kurbo::{Rect, Shape};

use crate::font::{Contour, Font, Glyph, GlyphIndex, GlyphTable, Name};
use crate::layout::{GlyphId, GlyphList};
use crate::opentype::glyph_list::number_repeats;
use crate::opentype::sfnt::Flavour;
use crate::report::{Diagnostic, Warnings, listing, plural};

pub(super) struct Source<'a> {
    pub font: &'a Font,
    pub list: &'a GlyphList,
    pub table: &'a GlyphTable<'a>,
    /// By glyph id.
    pub glyphs: Vec<&'a Glyph>,
    /// By glyph id.
    pub advances: Vec<u16>,
    /// By position in `table`.
    ids: Vec<Option<GlyphId>>,
}

impl<'a> Source<'a> {
    /// `stand_ins` are those of [`stand_ins`] for the same list.
    pub fn new(
        font: &'a Font,
        table: &'a GlyphTable<'a>,
        list: &'a GlyphList,
        stand_ins: &'a [Glyph],
        warnings: &mut Warnings,
    ) -> Self {
        let (mut ids, mut stand_ins) = (vec![None; table.glyphs.len()], stand_ins.iter());
        let glyph = |id: GlyphId| match list[id].source.filter(|&position| position < ids.len()) {
            Some(position) => {
                ids[position].get_or_insert(id);
                Some(table.glyphs[position])
            }
            None => stand_ins.next(),
        };
        let glyphs: Vec<_> = list.ids().filter_map(glyph).collect();
        let advances = fit_advances(&glyphs, |glyph| table.advance(glyph), warnings);
        Self { font, list, table, glyphs, advances, ids }
    }

    /// The id of the glyph that a reference leads to, if that is output.
    pub fn id(&self, index: GlyphIndex) -> Option<GlyphId> {
        self.ids[self.table.position(index)?]
    }

    /// Every glyph with its id.
    pub fn numbered(&self) -> impl Iterator<Item = (GlyphId, &'a Glyph)> {
        self.list.ids().zip(self.glyphs.iter().copied())
    }

    /// The glyph names, without repeats.
    pub fn unique_names(&self) -> Vec<Name> {
        let mut names: Vec<_> = self.list.entries.iter().map(|entry| entry.name.clone()).collect();
        number_repeats(&mut names);
        names
    }

    pub fn is_monospaced(&self) -> bool {
        common_advance(self.table, self.list).is_some()
    }

    /// Ascent plus descent, which [`build`](super::build) has found to be in range.
    pub fn em(&self) -> u16 {
        self.font.units_per_em() as u16
    }
}

/// The advance of each glyph, as the unsigned number that OpenType stores.
pub(super) fn fit_advances(glyphs: &[&Glyph], advance: impl Fn(&Glyph) -> i32, warnings: &mut Warnings) -> Vec<u16> {
    let mut unfit = Vec::new();
    let advances = glyphs.iter().map(|&glyph| {
        let advance = advance(glyph);
        u16::try_from(advance).unwrap_or_else(|_| {
            unfit.push(glyph);
            advance.clamp(0, u16::MAX.into()) as u16
        })
    });
    let advances = advances.collect();
    let help = "an advance lies between 0 and 65535, and the nearer of these was taken; move the pen with a lookup";
    warnings.extend(about_glyphs("opentype::advance_range", "the advance is out of range", &unfit, help));
    advances
}

/// One warning for all the glyphs that have a fault, at the first of them.
pub(super) fn about_glyphs(code: &'static str, fault: &str, glyphs: &[&Glyph], help: &str) -> Option<Diagnostic> {
    let names = listing(glyphs.iter().map(|glyph| &glyph.name));
    let message = format!("{fault} in {}: {names}", plural(glyphs.len(), "glyph"));
    Some(Diagnostic::warning(code, message).at(&glyphs.first()?.place).help(help))
}

/// The advance of a monospaced font. The reserved glyphs have no say, unless `.notdef` is drawn.
fn common_advance(table: &GlyphTable, list: &GlyphList) -> Option<i32> {
    let counts = |glyph: &&&Glyph| match glyph.name.as_str() {
        ".null" | "nonmarkingreturn" => false,
        ".notdef" => !glyph.foreground.contours.is_empty(),
        _ => true,
    };
    let glyphs = list.entries.iter().filter_map(|entry| table.glyphs.get(entry.source?));
    let mut advances = glyphs.filter(counts).map(|glyph| table.advance(glyph));
    advances.next().filter(|&first| first > 0 && advances.all(|advance| advance == first))
}

/// The glyphs of `list` that the font lacks, with the shapes and advances that FontForge gives them.
pub(super) fn stand_ins(font: &Font, table: &GlyphTable, list: &GlyphList, flavour: Flavour) -> Vec<Glyph> {
    let common = common_advance(table, list);
    let absent = list.entries.iter().filter(|entry| entry.source.is_none_or(|at| at >= table.glyphs.len()));
    let stand_in = |name: &Name| match name.as_str() {
        ".notdef" => missing_glyph(font, common, flavour),
        "nonmarkingreturn" => Glyph { width: common.unwrap_or(font.units_per_em() / 3), ..Glyph::new(name.clone()) },
        _ => Glyph { vertical_width: Some(0), ..Glyph::new(name.clone()) },
    };
    absent.map(|entry| stand_in(&entry.name)).collect()
}

/// A hollow box.
fn missing_glyph(font: &Font, advance: Option<i32>, flavour: Flavour) -> Glyph {
    let (em, ascent) = (font.units_per_em(), font.ascent.clamp(0, font.units_per_em()));
    let (stem, right, top, width) = match flavour {
        Flavour::TrueType => {
            let (stem, right) = (em / 30, em / 30 * 6 + em / 10);
            (stem, right, ascent.min(2 * em / 3), advance.unwrap_or(right + 2 * stem))
        }
        Flavour::Cff => {
            let width = advance.unwrap_or(em / 2).min(i16::MAX.into());
            (em / 20, width - em / 20, 2 * ascent / 3, width)
        }
    };
    let outer = Rect::new(stem.into(), 0.0, right.into(), top.into());
    let mut path = outer.to_path(0.0).reverse_subpaths();
    path.extend(outer.inset(-f64::from(stem)).path_elements(0.0));
    let mut glyph = Glyph { width, ..Glyph::new(".notdef") };
    glyph.foreground.contours = Contour::from_path(&path);
    glyph
}
