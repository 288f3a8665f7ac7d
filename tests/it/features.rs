//! Applying and writing feature files.

use std::path::Path;

use read_fonts::types::Tag;
use read_fonts::{FontRef, TableProvider};
use sfdkit::font::GlyphClass;
use sfdkit::verify::{ShapeOptions, Shaper};
use sfdkit::{Document, Export, OpenOptions, SaveOptions, Warnings};

use crate::support::{corpus, fixture, sfdkit};

/// Sampler with no lookups.
fn bare() -> Document {
    let mut document = sfdkit::open(fixture("Sampler.sfd")).unwrap().0;
    document.remove_lookups();
    document
}

fn export(document: &Document, name: &str) -> Export {
    document.export(name, &SaveOptions::default()).unwrap()
}

fn bytes(document: &Document, name: &str) -> Vec<u8> {
    export(document, name).bytes().unwrap().to_vec()
}

fn text(document: &Document, name: &str) -> String {
    String::from_utf8(bytes(document, name)).unwrap()
}

/// The document after a trip through the format of `name`.
fn through(document: &Document, name: &str) -> Document {
    OpenOptions::default().open_bytes(name, bytes(document, name)).unwrap().0
}

fn applied(mut document: Document, name: &str) -> Document {
    document.apply(fixture("features").join(name)).unwrap();
    document
}

/// Applies text as if it lay among the fixtures.
fn apply(document: &mut Document, text: &str) -> Warnings {
    document.apply_bytes(fixture("features/inline.fea"), text.into()).unwrap()
}

fn codes(warnings: &[sfdkit::Diagnostic]) -> Vec<&'static str> {
    warnings.iter().map(|warning| warning.code()).collect()
}

#[test]
fn one_run_reports_every_fault_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.sfd");
    let mut command = sfdkit();
    command.current_dir(fixture("features")).args(["convert", "../Sampler.sfd", "--apply", "faults.fea", "-o"]);
    let run = command.arg(&out).assert().code(1);
    insta::assert_snapshot!(String::from_utf8_lossy(&run.get_output().stderr));
    assert!(!out.exists());
}

#[test]
fn a_fault_leaves_the_font_unchanged() {
    let mut document = bare();
    let before = document.font().clone();
    let text = "table hhea { Ascender 1; } hhea; feature liga { sub f i by f_i; sub f l by f_l; } liga;";
    assert!(document.apply_bytes("rules.fea", text.into()).is_err());
    assert_eq!(document.font(), &before);
}

#[test]
fn the_written_file_is_stable() {
    let written = text(&applied(through(&bare(), "bare.ttf"), "syntax.fea"), "out.fea");
    insta::assert_snapshot!(written);
}

#[test]
fn a_written_file_applies_back_and_shapes_the_same() {
    let original = sfdkit::open(fixture("Sampler.sfd")).unwrap().0;
    let mut again = bare();
    apply(&mut again, &text(&original, "out.fea"));
    let shapers = [&original, &again].map(|document| Shaper::new(document).unwrap());
    for text in ["office affair 12/21", "AVATar Toe.", "fi\u{301}a\u{323}\u{300}\u{301} stét", "ببب"] {
        let [want, got] = shapers.each_ref().map(|shaper| shaper.shape(text, &ShapeOptions::default()).unwrap());
        assert_eq!(got.glyphs, want.glyphs, "{text}");
    }
}

#[test]
fn a_font_with_marks_and_no_positioning_still_gets_a_gpos() {
    let mut document = bare();
    apply(&mut document, "feature ss09 { sub o by e; } ss09;");
    let mut again = bare();
    apply(&mut again, &text(&document, "out.fea"));
    assert!(again.font().lookups.iter().any(|lookup| lookup.name == "no_positioning"));
}

#[test]
fn a_required_feature_that_loses_its_place_is_reported() {
    let required = "feature RQD { script latn; language FRA required; sub e by a; } RQD;";
    let optional = "feature ss09 { script latn; language FRA; sub o by e; } ss09;";
    for (rules, warned) in [([required, optional], &[][..]), ([optional, required], &["fea::inexact"])] {
        let mut document = bare();
        apply(&mut document, &rules.concat());
        assert_eq!(codes(export(&through(&document, "in.sfd"), "out.fea").warnings()), warned);
    }
}

#[test]
fn text_is_read_however_it_was_saved() {
    let clean = std::fs::read_to_string(fixture("features/syntax.fea")).unwrap();
    let project = |saved: Vec<u8>| {
        let mut document = bare();
        document.apply_bytes(fixture("features/SAVED"), saved).unwrap();
        bytes(&document, "out.fea")
    };
    let forms = [
        clean.replace('\n', "\r").into(),
        format!("\u{feff}{}", clean.replace('\n', " \t\r\n").trim_end()).into(),
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
    ];
    let want = project(clean.into());
    assert!(forms.into_iter().all(|form| project(form) == want));
}

#[test]
fn includes_are_found_beside_either_file_and_cannot_multiply() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    std::fs::create_dir(folder.path().join("more rules")).unwrap();
    write("main.fea", "feature liga { include (more rules/first.fea) } liga;");
    write("more rules/first.fea", "include(top.fea); include(near.fea);");
    write("more rules/near.fea", "sub f f by f_f;");
    write("top.fea", "sub f i by f_i;");
    let mut document = bare();
    document.apply(folder.path().join("main.fea")).unwrap();
    assert!(["sub f f by f_f;", "sub f i by f_i;"].iter().all(|rule| text(&document, "out.fea").contains(rule)));

    for (copies, depth, code) in [(1, 120, "limit::nesting"), (9, 9, "limit::feature_file")] {
        for level in 0..=depth {
            let includes = format!("include({}.fea);", level + 1).repeat(if level < depth { copies } else { 0 });
            write(&format!("{level}.fea"), &format!("{includes}#{}", " ".repeat(100_000)));
        }
        assert_eq!(bare().apply(folder.path().join("0.fea")).unwrap_err().first().code(), code);
    }
}

#[test]
fn kerning_exceptions_keep_their_values_in_volt() {
    let rules = "@caps = [T V]; @bowls = [c d e o];
        feature kern { lookup kerning {
            pos T o -100; pos V d 0; enum pos T [c e] -70; enum pos @caps c -90; pos @caps @bowls -50;
        } kerning; } kern;";
    let mut source = through(&bare(), "bare.ttf");
    apply(&mut source, rules);
    let project = export(&source, "out.vtp");
    assert_eq!(codes(project.warnings()), [""; 0]);
    let project = project.bytes().unwrap();
    assert!(
        ["\"caps\"", "\"bowls\"", "DEF_LOOKUP \"kerning"]
            .iter()
            .all(|name| String::from_utf8_lossy(project).contains(name))
    );

    let mut compiled = through(&bare(), "bare.ttf");
    compiled.apply_bytes("out.vtp", project.to_vec()).unwrap();
    let shaper = Shaper::new(&compiled).unwrap();
    let advance = |text: &str| shaper.shape(text, &ShapeOptions::default()).unwrap().glyphs[0].x_advance;
    let kerning = ["To", "Vd", "Tc", "Te", "Vc", "Td", "Vo", "Ta"].map(|pair| advance(pair) - advance(&pair[..1]));
    assert_eq!(kerning, [-100, 0, -70, -70, -90, -50, -50, 0]);
}

#[test]
fn inferred_classes_give_way_to_the_fonts_own() {
    let rules =
        "markClass period <anchor 0 0> @dot; feature mark { pos base [f_i acutecomb a] <anchor 0 0> mark @dot; } mark;";
    let sampler = sfdkit::open(fixture("Sampler.sfd")).unwrap().0;
    for mut document in [through(&sampler, "in.ttf"), sampler] {
        assert_eq!(codes(&apply(&mut document, rules)), ["fea::new_marks"]);
        let binary = bytes(&document, "out.ttf");
        let classes = FontRef::new(&binary).unwrap().gdef().unwrap().glyph_class_def().unwrap().unwrap();
        let glyphs = through(&document, "out.ttf").font().glyphs.clone();
        let class = |name| {
            classes.get(read_fonts::types::GlyphId16::new(
                glyphs.iter().position(|glyph| glyph.name == name).unwrap() as u16
            ))
        };
        assert_eq!(["a", "f_i", "acutecomb", "gravecomb", "period"].map(class), [1, 2, 3, 3, 3]);
    }
    let mut stated = bare();
    apply(&mut stated, "table GDEF { GlyphClassDef , , , [f_i]; } GDEF;");
    assert!(stated.font().glyphs.iter().any(|glyph| glyph.name == "f_i" && glyph.class == GlyphClass::Component));
}

/// Checks the values of `tables.fea`.
fn assert_has_settings(binary: &[u8]) {
    let font = FontRef::new(binary).unwrap();
    let (hhea, vhea, os2) = (font.hhea().unwrap(), font.vhea().unwrap(), font.os2().unwrap());
    assert_eq!(font.head().unwrap().font_revision().to_f64(), 2.5);
    assert_eq!([hhea.ascender(), hhea.descender(), hhea.line_gap()].map(i16::from), [900, -300, 10]);
    assert_eq!([vhea.ascender(), vhea.descender(), vhea.line_gap()].map(i16::from), [510, -490, 20]);
    assert_eq!((hhea.caret_offset(), os2.fs_type(), os2.s_family_class()), (-7, 4, 0x805));
    assert_eq!([os2.s_typo_ascender(), os2.s_typo_descender(), os2.s_typo_line_gap()], [780, -220, 30]);
    assert_eq!(
        [os2.us_win_ascent(), os2.us_win_descent(), os2.us_weight_class(), os2.us_width_class()],
        [950, 350, 500, 4]
    );
    assert_eq!((os2.sx_height(), os2.s_cap_height(), os2.ach_vend_id()), (Some(490), Some(690), Tag::new(b"TST ")));
    assert_eq!((os2.panose_10()[1], os2.ul_unicode_range_1(), os2.ul_unicode_range_2()), (11, 0x2001, 1 << 25));
    assert_eq!((os2.ul_code_page_range_1(), os2.ul_code_page_range_2()), (Some(0x41), Some(1 << 31)));
    assert_eq!((os2.us_lower_optical_point_size(), os2.us_upper_optical_point_size()), (Some(160), Some(280)));

    let capital = font.cmap().unwrap().map_codepoint('A').unwrap();
    assert_eq!(font.vmtx().unwrap().advance(capital), Some(1100));
    let origin = font.vorg().map(|vorg| vorg.vertical_origin_y(capital)).unwrap_or_else(|_| {
        let outline = font.loca(None).unwrap().get_glyf(capital, &font.glyf().unwrap()).unwrap().unwrap();
        outline.y_max() + font.vmtx().unwrap().side_bearing(capital).unwrap()
    });
    assert_eq!(origin, 850);
    assert_eq!(font.name().unwrap().name_record().iter().filter(|record| record.name_id().to_u16() == 9).count(), 3);
    assert!(font.base().unwrap().horiz_axis().is_some() && font.base().unwrap().vert_axis().is_some());
}

#[test]
fn table_blocks_reach_binary_fonts_from_any_source() {
    for source in [bare(), through(&bare(), "in.ttf"), through(&bare(), "in.otf")] {
        let document = applied(source, "tables.fea");
        assert_has_settings(&bytes(&document, "out.ttf"));
        assert_has_settings(&bytes(&document, "out.otf"));
    }
}

#[test]
fn table_blocks_leave_other_tables_alone() {
    let before = bytes(&bare(), "in.ttf");
    let after = bytes(&applied(through(&bare(), "in.ttf"), "tables.fea"), "out.ttf");
    for tag in [b"glyf", b"loca", b"hmtx", b"cmap", b"post", b"maxp"] {
        let [old, new] =
            [&before, &after].map(|font| FontRef::new(font).unwrap().table_data(Tag::new(tag)).unwrap().as_bytes());
        assert_eq!(old, new);
    }
}

#[test]
fn table_blocks_reach_an_sfd_or_are_reported() {
    let saved = export(&applied(bare(), "tables.fea"), "out.sfd");
    assert_eq!(codes(saved.warnings()), ["fea::dropped"]);
    let text = String::from_utf8_lossy(saved.bytes().unwrap());
    for line in [
        "sfntRevision: 0x00028000",
        "HheadAscent: 900",
        "OS2Vendor: 'TST '",
        "VWidth: 1100",
        "BaseHoriz: 2 'ideo' 'romn'",
    ] {
        assert!(text.lines().any(|own| own == line), "{line}");
    }
}

#[test]
fn applying_to_an_sfd_only_adds_lines() {
    let before = std::fs::read_to_string(fixture("Sampler.sfd")).unwrap();
    let mut document = sfdkit::open(fixture("Sampler.sfd")).unwrap().0;
    apply(&mut document, "feature ss09 { lookup extra { sub o by e; } extra; } ss09;");
    let after = text(&document, "out.sfd");
    let (added, kept): (Vec<_>, Vec<_>) = after.split_inclusive('\n').partition(|line| line.contains("\"extra"));
    assert_eq!((added.len(), kept.concat()), (2, before));
}

#[test]
fn of_two_ligatures_of_the_same_glyphs_the_first_wins() {
    let mut document = sfdkit::open(fixture("Sampler.sfd")).unwrap().0;
    let rules = "feature ss09 { sub o e by a; sub o e by d; } ss09;";
    let warnings = document.apply_bytes("a.fea", rules.into()).unwrap();
    assert_eq!(warnings.iter().map(|warning| warning.code()).collect::<Vec<_>>(), ["fea::conflict"]);
    let written = text(&document, "out.fea");
    assert!(written.contains("sub o e by a;") && !written.contains("sub o e by d;"));
}

#[test]
fn real_feature_files_apply_or_name_their_missing_glyphs() {
    for features in corpus("fea", ".fea").iter().filter(|features| Path::exists(&features.with_extension("sfd"))) {
        let mut document = sfdkit::open(features.with_extension("sfd")).unwrap().0;
        let before = document.font().lookups.len();
        match document.apply(features) {
            Ok(_) => assert!(document.font().lookups.len() > before),
            Err(error) => assert!(error.diagnostics().all(|fault| fault.code() == "fea::unknown_glyph"), "{error:?}"),
        }
    }
}
