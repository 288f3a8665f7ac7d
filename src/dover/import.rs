//! From a raster font to a [`Font`] with one strike and no outlines.

use read_fonts::ps::PredefinedEncoding;

use super::bitmap::Bitmap;
use super::face::{Expansion, Style, Weight};
use super::gf::GenericFont;
use super::pedigree::{Pedigree, pixel_size};
use super::prepress::{Kind, Segment};
use super::{DOVER_DPI, FIX_WORD, SCALED};
use crate::font::{self, Encoding, ExactAdvance, Font, Glyph, Strike};

pub(super) fn from_gf(source: &GenericFont, name: &str, family: String) -> Font {
    let pedigree = Pedigree {
        pixels_per_em: source.postamble.pixels_per_em(),
        resolution: [DOVER_DPI; 2],
        face: source.face.filter(|face| face.design_size().is_some()),
        design_size: Some(source.postamble.design_size),
        ..Pedigree::default()
    };
    let mut builder = Builder::new(name, family, pedigree);
    builder.font.comment = Some(source.comment.trim().to_owned()).filter(|comment| !comment.is_empty());
    for (&code, character) in &source.characters {
        builder.add(code, character.width, [character.dx, character.dy], &character.bitmap);
    }
    builder.with_strike()
}

impl Segment {
    /// The font. One of widths alone has empty glyphs and no strike.
    pub(crate) fn to_font(&self) -> Font {
        let pedigree = Pedigree {
            pixels_per_em: self.em(),
            resolution: self.resolution.map(|dots| f64::from(dots) / 10.0),
            rotation: self.rotation,
            face: Some(self.face),
            ..Pedigree::default()
        };
        let mut builder = Builder::new(&self.name(), self.family.clone(), pedigree);
        set_style(&mut builder.font, self.face.style());
        for (&code, character) in &self.characters {
            builder.add(code, character.wx / self.em(), [character.wx, character.wy], &character.bitmap);
        }
        if self.kind == Kind::Wd { builder.font } else { builder.with_strike() }
    }
}

fn set_style(font: &mut Font, style: Style) {
    let (weight, weight_class) = match style.weight {
        Weight::Medium => ("Regular", 400),
        Weight::Bold => ("Bold", 700),
        Weight::Light => ("Light", 300),
    };
    font.weight = Some(weight.to_owned());
    font.os2.weight_class = Some(weight_class);
    font.os2.width_class = Some(match style.expansion {
        Expansion::Condensed => 3,
        Expansion::Regular => 5,
        Expansion::Expanded => 7,
    });
    font.mac_style = style.italic.then_some(0b10 | u16::from(style.weight == Weight::Bold));
}

struct Builder {
    font: Font,
    pedigree: Pedigree,
    bitmaps: Vec<font::Bitmap>,
}

impl Builder {
    fn new(name: &str, family: String, pedigree: Pedigree) -> Self {
        let font = Font { family_name: Some(family), encoding: Encoding::new("ISO8859-1"), ..Font::new(name) };
        Self { font, pedigree, bitmaps: Vec::new() }
    }

    /// Adds a character, with its width in ems and its escapement in pixels. The formats do not say what a code
    /// means, so it is taken as Latin-1, as in writing.
    fn add(&mut self, code: u8, ems: f64, [dx, dy]: [f64; 2], bitmap: &Bitmap) {
        let (slot, width) = (Some(code.into()), (ems * f64::from(self.font.units_per_em())).round() as i32);
        let glyph = self.font.push_glyph(Glyph { slot, code_point: slot, width, ..Glyph::new(glyph_name(code)) });
        let [exact_dx, exact_dy, tfm_width] =
            [dx * SCALED, dy * SCALED, ems * FIX_WORD].map(|value| value.round() as i32);
        let exact = Some(ExactAdvance { dx: exact_dx, dy: exact_dy, tfm_width });
        self.bitmaps.push(font::Bitmap { glyph, slot, width: dx.round() as i16, exact, ..by_rows(bitmap) });
    }

    fn with_strike(self) -> Font {
        let Self { font, pedigree, bitmaps } = self;
        let pixel_size = pixel_size(pedigree.pixels_per_em);
        let descent = (i32::from(pixel_size) * font.descent + font.units_per_em() / 2) / font.units_per_em();
        let strike = Strike {
            pixel_size,
            ascent: i16::try_from(i32::from(pixel_size) - descent).unwrap_or(i16::MAX),
            descent: descent as i16,
            depth: 1,
            resolution: Some(pedigree.resolution[0].round() as i32),
            properties: pedigree.properties(),
            bitmaps,
            ..Strike::default()
        };
        Font { only_bitmaps: true, strikes: vec![strike], ..font }
    }
}

fn glyph_name(code: u8) -> String {
    // PostScript's ISOLatin1Encoding departs from Latin-1 at a few codes.
    match code {
        b'\'' => "quotesingle".to_owned(),
        b'-' => "hyphen".to_owned(),
        b'`' => "grave".to_owned(),
        ..0x20 | 0x7f..=0xa0 | 0xad => format!("uni{code:04X}"),
        _ => PredefinedEncoding::IsoLatin1.name(code).to_owned(),
    }
}

/// The pixels as a strike stores them, where a blank glyph is one white pixel.
fn by_rows(bitmap: &Bitmap) -> font::Bitmap {
    let bounds = bitmap.bounds();
    if bounds.area() == 0 {
        return font::Bitmap { data: vec![0].into(), ..font::Bitmap::default() };
    }
    let byte = |start: i32, y| (start..start + 8).fold(0, |byte, x| byte << 1 | u8::from(bitmap.is_black(x, y)));
    let data: Vec<_> = bounds.rows().rev().flat_map(|y| bounds.columns().step_by(8).map(move |x| byte(x, y))).collect();
    font::Bitmap {
        x_min: bounds.left,
        x_max: (bounds.columns().end - 1) as i16,
        y_min: bounds.bottom,
        y_max: (bounds.rows().end - 1) as i16,
        data: data.into(),
        ..font::Bitmap::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_has_the_name_of_its_latin_1_character() {
        assert!((0..=u8::MAX).all(|code| read_fonts::ps::agl::name_to_char(&glyph_name(code)) == Some(code.into())));
    }
}
