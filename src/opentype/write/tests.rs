//! Outlines and hints, built from small fonts and read back by skrifa.

use kurbo::{BezPath, Rect, Shape};
use read_fonts::ps::cff::CffFontRef;
use read_fonts::tables::glyf::Glyph as Glyf;
use read_fonts::types::{GlyphId, Tag as RawTag};
use read_fonts::{FontRef, TableProvider};
use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::outline::pen::SvgPen;

use super::*;
use crate::font::{CidInfo, Contour, Glyph, GlyphIndex, PrivateEntry, Reference, Stem, Transform};
use crate::layout::{GlyphOrder, ResolveOptions, list_glyphs};

const BOTH: [Flavour; 2] = [Flavour::TrueType, Flavour::Cff];
const SQUARE: &str = "M0 0V100H100V0Z";

fn drawn(name: &str, svg: &str) -> Glyph {
    let mut glyph = Glyph { width: 500, ..Glyph::new(name) };
    glyph.foreground.contours = Contour::from_path(&BezPath::from_svg(svg).unwrap());
    glyph
}

fn referring(name: &str, references: &[(u32, Transform)]) -> Glyph {
    let mut glyph = Glyph::new(name);
    glyph.foreground.references = references.iter().map(|&(to, at)| Reference::new(GlyphIndex(to), at)).collect();
    glyph
}

/// A font whose glyphs count from 1.
fn font_of(glyphs: impl IntoIterator<Item = Glyph>) -> Font {
    let mut font = Font::new("Test");
    for glyph in [Glyph::new(".notdef")].into_iter().chain(glyphs) {
        font.push_glyph(glyph);
    }
    font
}

fn try_build(font: &Font, flavour: Flavour) -> Result<(Vec<u8>, Vec<&'static str>)> {
    let mut warnings = Warnings::new();
    let glyphs = list_glyphs(font, &GlyphOrder::Stored, ResolveOptions::default(), &mut warnings)?;
    let bytes = build(font, &Layout::new(glyphs), flavour, &mut warnings)?.into_bytes();
    Ok((bytes, warnings.iter().map(Diagnostic::code).collect()))
}

fn outline(bytes: &[u8], id: u32) -> BezPath {
    let mut pen = SvgPen::new();
    let glyph = FontRef::new(bytes).unwrap().outline_glyphs().get(GlyphId::new(id)).unwrap();
    glyph.draw(Size::unscaled(), &mut pen).unwrap();
    BezPath::from_svg(pen.as_ref()).unwrap()
}

fn cff(bytes: &[u8]) -> CffFontRef<'_> {
    let table = FontRef::new(bytes).unwrap().table_data(RawTag::new(b"CFF ")).unwrap();
    CffFontRef::new_cff(table.as_bytes(), 0, None).unwrap()
}

#[test]
fn each_flavour_draws_the_shape_in_its_own_direction() {
    let svg = "M0 0V300C0 420 80 500 200 500C320 500 400 410.5 400 300L350 250C300 200 390 90 300 0H200V50H100Z";
    let (font, source) = (font_of([drawn("a", svg)]), BezPath::from_svg(svg).unwrap());
    for (flavour, sign) in BOTH.into_iter().zip([1.0, -1.0]) {
        let built = outline(&try_build(&font, flavour).unwrap().0, 1);
        assert!((sign * built.area() - source.area()).abs() < 200.0, "{flavour:?}");
        assert_eq!(built.bounding_box().round(), Rect::new(0.0, 0.0, 400.0, 500.0));
    }
}

#[test]
fn only_what_truetype_can_express_stays_a_composite() {
    let mut mixed = drawn("mixed", SQUARE);
    mixed.foreground.references.push(Reference::new(GlyphIndex(1), Transform::translate(200.0, 0.0)));
    let font = font_of([
        drawn("square", SQUARE),
        referring("turned", &[(1, Transform([0.0, 1.0, -1.0, 0.0, 300.0, 0.0]))]),
        referring("nested", &[(2, Transform::scale(0.5, 0.5))]),
        referring("tripled", &[(1, Transform::scale(3.0, 1.0))]),
        mixed,
    ]);
    let (bytes, _) = try_build(&font, Flavour::TrueType).unwrap();
    let binary = FontRef::new(&bytes).unwrap();
    let (loca, glyf) = (binary.loca(None).unwrap(), binary.glyf().unwrap());
    let found = [2, 3, 4, 5].map(|id| {
        let glyph = loca.get_glyf(GlyphId::new(id), &glyf).unwrap().unwrap();
        (matches!(glyph, Glyf::Composite(_)), glyph.x_min(), glyph.x_max())
    });
    assert_eq!(found, [(true, 200, 300), (true, 100, 150), (false, 0, 300), (false, 0, 300)]);
    assert_eq!(binary.maxp().unwrap().max_component_depth(), Some(2));
}

#[test]
fn a_glyph_that_asks_for_it_loses_its_overlap() {
    let mut pair = referring("pair", &[(1, Transform::default()), (1, Transform::translate(50.0, 50.0))]);
    pair.flags.remove_overlap = true;
    let font = font_of([drawn("square", SQUARE), pair]);
    for flavour in BOTH {
        assert_eq!(outline(&try_build(&font, flavour).unwrap().0, 2).area().abs(), 17_500.0);
    }
}

#[test]
fn strokes_are_expanded_and_their_instructions_dropped() {
    let dash = Glyph { instructions: vec![0x00].into(), ..drawn("dash", "M100 0H500") };
    let font = Font { stroked: true, stroke_width: 80.0, ..font_of([dash]) };
    for flavour in BOTH {
        let (bytes, warnings) = try_build(&font, flavour).unwrap();
        assert_eq!(outline(&bytes, 1).bounding_box().round(), Rect::new(60.0, -40.0, 540.0, 40.0));
        assert_eq!(warnings, ["opentype::stroked_font", "opentype::instructions_dropped"]);
    }
}

#[test]
fn overlapping_stems_come_with_their_masks() {
    let mut glyph = drawn("a", SQUARE);
    glyph.hints.horizontal = vec![Stem::new(0.0, 100.0), Stem { ghost: true, ..Stem::new(80.0, 20.0) }];
    glyph.hints.vertical = vec![Stem::new(0.0, 100.0)];
    glyph.foreground.contours[0].nodes[0].details.hint_mask = Some(vec![0b1010_0000].into());
    glyph.foreground.contours[0].nodes[2].details.hint_mask = Some(vec![0b0110_0000].into());
    let (bytes, _) = try_build(&font_of([glyph]), Flavour::Cff).unwrap();
    let [zero, up, down, ghost] = [0, 100, -100, -20].map(|number: i16| (number + 139) as u8);
    let stems = [zero, up, zero, ghost, 18, zero, up, 23];
    let path = [19, 0b1010_0000, zero, 22, up, 6, 19, 0b0110_0000, up, down, 7, 14];
    assert_eq!(cff(&bytes).charstrings().get(1).unwrap(), [&stems[..], &path].concat());
}

#[test]
fn a_cid_font_keeps_its_cids_and_each_private_dictionary() {
    let subfont = |cid: u32, width: i32, blues: &str| {
        let mut font = Font::new("Part");
        font.glyphs.push(Glyph { index: GlyphIndex(cid), width, ..drawn(&format!("c{cid}"), SQUARE) });
        font.postscript.private.push(PrivateEntry { key: "BlueValues".into(), value: blues.into() });
        font
    };
    let subfonts = vec![subfont(0, 1000, "[-10 0]"), subfont(700, 640, "[-10 0 500]")];
    let font = Font { subfonts, cid: Some(CidInfo::default()), ..Font::new("Whole") };
    let (bytes, warnings) = try_build(&font, Flavour::Cff).unwrap();
    let (cff, second) = (cff(&bytes), GlyphId::new(1));
    assert_eq!(cff.charset().unwrap().string_id(second).unwrap().to_u16(), 700);
    assert_eq!(cff.subfont_index(second), Some(1));
    assert_eq!(cff.subfont(1, &[]).unwrap().default_width().unwrap().to_i32(), 640);
    assert_eq!(outline(&bytes, 1).area(), 10_000.0);
    assert_eq!(warnings, ["opentype::private_value"]);
}

#[test]
fn what_no_binary_can_hold_is_an_error() {
    let doubling = (1..40).map(|to| referring("twice", &[(to, Transform::default()); 2]));
    let cases = [
        (font_of([referring("loop", &[(1, Transform::default())])]), "font::reference_cycle"),
        (font_of([drawn("square", SQUARE)].into_iter().chain(doubling)), "limit::references"),
        (font_of([drawn("far", "M0 0V40000H9Z")]), "opentype::coordinate_range"),
        (font_of([drawn("wide", "M-30000 0V9H30000Z")]), "opentype::coordinate_range"),
        (font_of([drawn("wild", "M0 0C1e300 9 9 1e300 9 9Z")]), "opentype::coordinate_range"),
        (Font { ascent: i32::MAX, ..font_of([]) }, "opentype::em_size"),
    ];
    for (font, code) in &cases {
        for flavour in BOTH {
            assert_eq!(try_build(font, flavour).unwrap_err().first().code(), *code, "{flavour:?}");
        }
    }
}
