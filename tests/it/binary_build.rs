//! Building TTF and OTF: the tables that shaping does not show.

use read_fonts::tables::gdef::CaretValue;
use read_fonts::tables::glyf::Glyph;
use read_fonts::tables::layout::{DeviceOrVariationIndex, FeatureParams};
use read_fonts::types::{GlyphId, GlyphId16, Tag};
use read_fonts::{FontRef, TableProvider};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::SvgPen;
use skrifa::outline::{Engine, HintingInstance, HintingOptions, Target};

use crate::support::{built, corpus, fixture};

fn tables(extension: &str) -> Vec<u8> {
    built(&sfdkit::open(fixture("Tables.sfd")).unwrap().0, extension)
}

fn id(font: &FontRef, name: &str) -> GlyphId16 {
    font.glyph_names().iter().find(|(_, found)| found.as_str() == name).unwrap().0.try_into().unwrap()
}

fn name(font: &FontRef, language: u16, id: u16) -> String {
    let table = font.name().unwrap();
    let mut records = table.name_record().iter();
    let record = records.find(|r| (r.platform_id(), r.language_id(), r.name_id().to_u16()) == (3, language, id));
    record.unwrap().string(table.string_data()).unwrap().to_string()
}

#[test]
fn names_are_those_stated_or_else_the_fonts_own() {
    for bytes in ["ttf", "otf"].map(tables) {
        let font = FontRef::new(&bytes).unwrap();
        let expected = ["Tables", "Bold Italic", "Tables Bold Italic", "Version 2.500", "Tables-BoldItalic"];
        assert_eq!([1, 2, 4, 5, 6].map(|id| name(&font, 1033, id)), expected);
        assert_eq!([name(&font, 1033, 9), name(&font, 1049, 1)], ["The sfdkit authors", "Таблицы"]);
        let (head, post) = (font.head().unwrap(), font.post().unwrap());
        assert_eq!((head.font_revision().to_f64(), head.mac_style().bits()), (2.5, 3));
        assert_eq!((post.italic_angle().to_f64(), post.underline_position().to_i16()), (-12.0, -100));
    }
}

#[test]
fn os2_has_the_values_that_fontforge_works_out() {
    let bytes = tables("ttf");
    let font = FontRef::new(&bytes).unwrap();
    let (os2, hhea) = (font.os2().unwrap(), font.hhea().unwrap());
    assert_eq!([os2.version(), os2.us_weight_class(), os2.fs_type(), os2.fs_selection().bits()], [4, 700, 4, 0xA1]);
    assert_eq!([os2.s_typo_ascender(), os2.s_typo_descender(), os2.s_typo_line_gap()], [750, -210, 50]);
    assert_eq!([os2.us_win_ascent(), os2.us_win_descent()], [1070, 300]);
    assert_eq!([os2.x_avg_char_width(), os2.y_subscript_x_offset(), os2.y_superscript_x_offset()], [430, 29, -99]);
    assert_eq!([os2.ul_unicode_range_1(), os2.ul_unicode_range_2(), os2.ul_unicode_range_3()], [1, 1 << 25, 1 << 25]);
    assert_eq!([os2.us_first_char_index(), os2.us_last_char_index()], [0x20, 0xFFFF]);
    assert_eq!((os2.sx_height(), os2.s_cap_height(), os2.us_max_context()), (Some(490), Some(700), Some(2)));
    assert_eq!((os2.ach_vend_id(), &os2.panose_10()[..4]), (Tag::new(b"TEST"), &[2, 0, 8, 3][..]));
    assert_eq!([hhea.ascender(), hhea.descender(), hhea.line_gap()].map(|value| value.to_i16()), [1050, -260, 30]);
    assert_eq!((hhea.caret_slope_rise(), hhea.caret_slope_run()), (100, 21));
}

#[test]
fn vertical_metrics_hang_from_the_ascent() {
    for bytes in ["ttf", "otf"].map(tables) {
        let font = FontRef::new(&bytes).unwrap();
        let vmtx = font.vmtx().unwrap();
        let metrics = ["space", "H", "bar.tall"].map(|name| id(&font, name).into());
        let metrics = metrics.map(|id| (vmtx.advance(id).unwrap(), vmtx.side_bearing(id).unwrap()));
        assert_eq!(metrics, [(1000, 800), (900, 100), (1000, -250)]);
        assert_eq!(font.vhea().unwrap().line_gap().to_i16(), 40);
    }
}

#[test]
fn carets_and_feature_parameters_arrive_with_their_names() {
    let bytes = tables("ttf");
    let font = FontRef::new(&bytes).unwrap();
    let carets = font.gdef().unwrap().lig_caret_list().unwrap().unwrap();
    assert_eq!(carets.coverage().unwrap().iter().collect::<Vec<_>>(), [id(&font, "x_x")]);
    let caret = carets.lig_glyphs().get(0).unwrap().caret_values().get(0).unwrap();
    assert!(matches!(caret, CaretValue::Format1(caret) if caret.coordinate() == 500));

    let lists = [font.gsub().unwrap().feature_list().unwrap(), font.gpos().unwrap().feature_list().unwrap()];
    let parameters = lists.iter().flat_map(|list| {
        list.feature_records().iter().filter_map(|record| record.feature(list.offset_data()).unwrap().feature_params())
    });
    let [FeatureParams::StylisticSet(set), FeatureParams::Size(size)] = &parameters.flatten().collect::<Vec<_>>()[..]
    else {
        panic!("expected the parameters of ss01 and size");
    };
    assert_eq!(name(&font, 1033, set.ui_name_id().to_u16()), "Round letters");
    assert_eq!([size.design_size(), size.range_start(), size.range_end()], [100, 80, 120]);
    assert_eq!(name(&font, 1033, size.name_entry()), "Text");
}

#[test]
fn math_has_its_constants_and_glyph_data() {
    let bytes = tables("otf");
    let font = FontRef::new(&bytes).unwrap();
    let math = font.math().unwrap();
    let constants = math.math_constants().unwrap();
    assert_eq!([constants.script_percent_scale_down(), constants.radical_degree_bottom_raise_percent()], [75, 60]);
    assert_eq!(constants.radical_kern_after_degree().value().to_i16(), -550);
    let device = constants.axis_height().device(constants.offset_data()).unwrap().unwrap();
    assert!(matches!(device, DeviceOrVariationIndex::Device(device) if device.iter().eq([1, -1])));

    let info = math.math_glyph_info().unwrap();
    let italics = info.math_italics_correction_info().unwrap().unwrap();
    assert_eq!(italics.coverage().unwrap().get(id(&font, "H")), Some(0));
    assert_eq!(italics.italics_correction()[0].value().to_i16(), 35);
    assert_eq!(info.extended_shape_coverage().unwrap().unwrap().get(id(&font, "bar.tall")), Some(0));
    let kerns = info.math_kern_info().unwrap().unwrap();
    let kern = kerns.math_kern_info_records()[0].top_right_math_kern(kerns.offset_data()).unwrap().unwrap();
    let values = kern.correction_height().iter().chain(kern.kern_values()).map(|record| record.value().to_i16());
    assert_eq!(values.collect::<Vec<_>>(), [300, -20, -45]);

    let bar = math.math_variants().unwrap().vert_glyph_constructions().get(0).unwrap();
    let sizes = bar.math_glyph_variant_records().iter().map(|v| (v.variant_glyph(), v.advance_measurement().to_u16()));
    assert_eq!(sizes.collect::<Vec<_>>(), [(id(&font, "bar"), 901), (id(&font, "bar.tall"), 1351)]);
    let parts = bar.glyph_assembly().unwrap().unwrap().part_records();
    assert_eq!(parts.iter().map(|part| part.part_flags().bits()).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn baselines_and_justification_are_read_back() {
    let (document, _) = sfdkit::OpenOptions::default().open_bytes("Tables.ttf", tables("ttf")).unwrap();
    let font = document.font();
    let baselines = font.horizontal_baselines.as_ref().unwrap();
    assert_eq!(baselines.tags.iter().map(ToString::to_string).collect::<Vec<_>>(), ["hang", "romn"]);
    let latin = &baselines.scripts[0];
    assert_eq!((latin.default_baseline, &latin.positions[..]), (1, &[700, 0][..]));
    assert_eq!(latin.extents.iter().map(|e| (e.min, e.max)).collect::<Vec<_>>(), [(-200, 800), (-250, 950)]);

    let latin = &font.justification[0];
    let shrink = &latin.languages[0].priorities[0].shrink;
    assert_eq!(latin.extenders[..], ["bar"]);
    assert!(shrink.enable[0].contains("liga") && shrink.disable[0].contains("cpsp"), "{shrink:?}");
}

#[test]
fn saved_tables_go_where_they_serve() {
    let tags = [b"NOTE", b"cvt ", b"fpgm", b"prep", b"gasp"].map(Tag::new);
    let present = |bytes: Vec<u8>| tags.map(|tag| FontRef::new(&bytes).unwrap().table_data(tag).is_some());
    assert_eq!(["ttf", "otf"].map(tables).map(present), [[true; 5], [true, false, false, false, false]]);
}

/// Every glyph, as its instructions fit it to the pixels.
fn hinted(bytes: &[u8], pixels: f32) -> Vec<String> {
    let font = FontRef::new(bytes).unwrap();
    let outlines = font.outline_glyphs();
    let options = HintingOptions { engine: Engine::Interpreter, target: Target::Mono };
    let hinter = HintingInstance::new(&outlines, Size::new(pixels), LocationRef::default(), options).unwrap();
    let draw = |id: u16| {
        let mut pen = SvgPen::new();
        let metrics = outlines.get(GlyphId::from(id)).unwrap().draw(&hinter, &mut pen).unwrap();
        format!("{id}: {pen} {:?}", metrics.advance_width)
    };
    (0..font.maxp().unwrap().num_glyphs()).map(draw).collect()
}

#[test]
fn instructions_move_the_points_that_they_name() {
    let bytes = tables("ttf");
    let glyph = id(&FontRef::new(&bytes).unwrap(), "H").to_u16();
    // At 12 pixels the top, 8.4, is rounded by a control value at one corner and by a function at the other.
    let outline = &hinted(&bytes, 12.0)[usize::from(glyph)];
    assert!(outline.contains("L0.59375,8 L6.59375,8 "), "{outline}");
}

/// The glyphs that have instructions. In some others, FontForge's side bearing is a unit off the outline.
fn instructed(bytes: &[u8]) -> Vec<usize> {
    let font = FontRef::new(bytes).unwrap();
    let (loca, glyf) = (font.loca(None).unwrap(), font.glyf().unwrap());
    let has_instructions = |&id: &u16| match loca.get_glyf(id.into(), &glyf).unwrap() {
        Some(Glyph::Simple(glyph)) => !glyph.instructions().is_empty(),
        Some(Glyph::Composite(glyph)) => glyph.instructions().is_some(),
        None => false,
    };
    (0..font.maxp().unwrap().num_glyphs()).filter(has_instructions).map(usize::from).collect()
}

#[test]
fn dejavu_is_hinted_as_fontforges_build_is() {
    let folder = tempfile::tempdir().unwrap();
    let theirs = folder.path().join("theirs.ttf");
    for source in ["Sans-Bold.sfd", "Serif.sfd"].into_iter().flat_map(|name| corpus("sfd/dejavu", name)) {
        let mut fontforge = std::process::Command::new("fontforge");
        fontforge.args(["-quiet", "-lang=ff", "-c", "Open($1); Generate($2)"]).args([&source, &theirs]);
        let Ok(run) = fontforge.output() else { return eprintln!("skipped: fontforge is not installed") };
        assert!(run.status.success());
        let (ours, theirs) = (built(&sfdkit::open(&source).unwrap().0, "ttf"), std::fs::read(&theirs).unwrap());
        let compared = instructed(&theirs);
        assert!(compared.len() > 200);
        for pixels in [9.0, 12.0, 17.0] {
            let (ours, theirs) = (hinted(&ours, pixels), hinted(&theirs, pixels));
            assert_eq!(ours.len(), theirs.len());
            for &id in &compared {
                assert_eq!(ours[id], theirs[id], "{} at {pixels}", source.display());
            }
        }
    }
}
