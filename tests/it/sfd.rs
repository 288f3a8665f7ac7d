//! Reading and writing SFD files and their JSON form.

use std::fs;

use sfdkit::font::{Master, MultipleMaster, Point};
use sfdkit::{Document, Font, OpenOptions, SaveOptions};

use crate::support::{built, corpus, fixture};

pub fn text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

pub fn parse(text: impl Into<Vec<u8>>) -> Document {
    OpenOptions::default().open_bytes("Font", text.into()).unwrap().0
}

pub fn saved(document: &Document) -> String {
    String::from_utf8(built(document, "sfd")).unwrap()
}

pub fn printed(font: &Font) -> String {
    saved(&font.clone().into())
}

/// The lines that differ, as `-old` and `+new`.
pub fn changes(old: &str, new: &str) -> Vec<String> {
    let diff = similar::TextDiff::from_lines(old, new);
    let changed = diff.iter_all_changes().filter(|change| change.tag() != similar::ChangeTag::Equal);
    changed.map(|change| format!("{}{}", change.tag(), change.value().trim_end_matches('\n'))).collect()
}

fn edited(source: &str, edit: impl FnOnce(&mut Font) -> sfdkit::Result<()>) -> Vec<String> {
    let mut document = parse(source);
    edit(document.font_mut()).unwrap();
    changes(source, &saved(&document))
}

fn normalized(document: &Document) -> String {
    let mut options = SaveOptions::default();
    options.normalize = true;
    String::from_utf8(document.export("a.sfd", &options).unwrap().bytes().unwrap().to_vec()).unwrap()
}

/// The Rarities as the blended font of two masters, and as two subfonts.
pub fn composites() -> [Font; 2] {
    let plain = parse(text("Rarities.sfd")).font().clone();
    let (mut blended, mut design, mut master) = (plain.clone(), MultipleMaster::default(), Master::default());
    (master.font, master.position, master.weight) = (plain.clone(), vec![1.0], 0.5);
    (design.axes, design.masters) = (vec![Default::default()], vec![master; 2]);
    design.axes[0].name = "Weight".into();
    blended.multiple_master = Some(Box::new(design));
    let mut keyed = plain.clone();
    keyed.encoding = Default::default();
    keyed.cid = Some(Default::default());
    for (name, glyphs) in ["One", "Two"].into_iter().zip(std::mem::take(&mut keyed.glyphs).chunks(2)) {
        let mut subfont = Font::new(name);
        (subfont.glyphs, subfont.layers, subfont.encoding) =
            (glyphs.to_vec(), plain.layers.clone(), Default::default());
        keyed.subfonts.push(subfont);
    }
    [blended, keyed].map(|font| parse(printed(&font)).font().clone())
}

#[test]
fn the_printer_alone_gives_back_what_fontforge_would_save() {
    for name in ["Rarities.sfd", "Painted.sfd"] {
        let source = text(name);
        assert_eq!(changes(&source, &saved(&parse(built(&parse(&*source), "json")))), [""; 0], "{name}");
    }
}

#[test]
fn masters_and_subfonts_are_printed_and_edited() {
    for (font, copies) in composites().into_iter().zip([3, 1]) {
        let source = printed(&font);
        assert_eq!(*parse(&*source).font(), font);
        let lines = edited(&source, |font| font.rename_glyph("acutecomb", "accent"));
        assert_eq!(lines.iter().filter(|line| *line == "+StartChar: accent").count(), copies);
        assert_eq!(lines.len(), 4 * copies, "{lines:?}");
    }
}

#[test]
fn strings_are_read_as_fontforge_reads_them() {
    let source = text("Rarities.sfd").replace("\"Regular\"", "\"a+AAoA-b+AOk-z\" \"+AOkA6QAA\"");
    let document = parse(source);
    let (font, a) = (document.font(), document.font().glyph("a").unwrap());
    assert_eq!(Vec::from_iter(font.names[0].strings.values()), ["a\nbéz", "éé"]);
    assert_eq!(font.copyright.as_deref(), Some("The sfdkit authors.\nMIT OR Apache-2.0 \\ as you choose."));
    assert_eq!(a.details.comment.as_deref(), Some("Smile \u{1f600}"));
    let names: Vec<_> = a.foreground.contours[0].nodes.iter().map(|node| node.details.name.as_deref()).collect();
    assert_eq!(names, [None, Some("shoulder"), None, None]);
}

#[test]
fn a_nameless_glyph_is_reported_and_the_next_is_kept() {
    let source = text("Rarities.sfd").replace("StartChar: b\n", "StartChar:\nStartChar: b\n");
    let (document, warnings) = OpenOptions::default().open_bytes("a.sfd", source.clone().into()).unwrap();
    assert_eq!(Vec::from_iter(warnings.iter().map(|warning| warning.code())), ["sfd::nameless_glyph"]);
    assert_eq!((document.font().glyph("b").unwrap().width, saved(&document)), (550, source));
}

#[test]
fn there_are_never_fewer_slots_than_the_encoding_has() {
    let mut font = Font::new("Few");
    font.encoding.slots = 3;
    assert!(printed(&font).contains("\nBeginChars: 1114112 0\n"));
}

#[test]
fn an_edit_keeps_line_ends_spelling_and_encoding() {
    let source = text("Rarities.sfd").replace("50 700 l", "50.00 7e2 l").replace("Weight: Regular", "weight: Régulier");
    for line_end in ["\n", "\r\n", "\r"] {
        let encode = |text: &str| encoding_rs::WINDOWS_1252.encode(&text.replace('\n', line_end)).0.into_owned();
        let mut document = parse(encode(&source));
        document.font_mut().glyph_mut("b").unwrap().foreground.contours[0].nodes[2].point = Point::new(510.5, 0.0);
        assert_eq!(built(&document, "sfd"), encode(&source.replace(" 500 0 l", " 510.5 0 l")));
    }
}

#[test]
fn a_rename_corrects_lengths_and_touches_no_other_line() {
    let lines = edited(&text("Rarities.sfd"), |font| font.rename_glyph("a.alt", "alpha.x"));
    let added: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix('+')).collect();
    let rule = "Substitution2: \"Swap subtable\" alpha.x";
    assert_eq!(added, [" 0 \"public.kern1.a\" \"a alpha.x\"", "  Replace: 7 alpha.x", rule, "StartChar: alpha.x"]);
    assert_eq!(lines.len(), 8);
}

#[test]
fn version_1_is_kept_while_it_can_hold_the_edit() {
    let source = text("Version1.sfd");
    let lines = edited(&source, |font| font.rename_glyph("f", "eff"));
    assert_eq!(
        lines,
        ["- 1 f", "+ 3 eff", "-StartChar: f", "+StartChar: eff", "-Ligature: f i", "+Ligature: 0 0 'liga' eff i"]
    );
    let mut document = parse(source);
    document.font_mut().lookups[0].flags.ignore_marks = true;
    let export = document.export("a.sfd", &SaveOptions::default()).unwrap();
    assert_eq!(export.warnings()[0].code(), "sfd::upgraded");
    assert_eq!(parse(export.bytes().unwrap()).font(), document.font());
}

#[test]
fn table_order_decides_the_order_of_version_1_lookups() {
    let tags = |source: String| {
        let document = parse(source);
        Vec::from_iter(document.font().lookups.iter().take(2).map(|lookup| lookup.name[..6].to_owned()))
    };
    assert_eq!(tags(text("Version1.sfd")), ["'liga'", "'calt'"]);
    assert_eq!(tags(text("Version1.sfd").replace("GSUB", "GPOS")), ["'calt'", "'liga'"]);
}

#[test]
fn normalizing_drops_editor_state_and_nothing_else() {
    let source = text("Rarities.sfd");
    let (document, clean) = (parse(&*source), normalized(&parse(&*source)));
    insta::assert_snapshot!(changes(&source, &clean).join("\n"));
    assert_eq!(normalized(&parse(&*clean)), clean);
    let mut font = document.font().clone();
    assert_eq!(normalized(&font.clone().into()), clean);
    font.clear_editor_state();
    assert_eq!(*parse(clean).font(), font);
}

#[test]
fn normalizing_drops_validation_marks_and_selected_references_with_any_line_ends() {
    let clean = normalized(&parse(text("Sampler.sfd")));
    let validated = clean.replace("EndSplineSet\nEndChar", "EndSplineSet\nValidated: 1\nEndChar");
    let marked = validated.replace(" N 1 0 0 1 ", " S 1 0 0 1 ");
    assert!(clean != validated && validated != marked);
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(normalized(&parse(marked.replace('\n', end))), clean.replace('\n', end));
    }
}

#[test]
fn endless_lines_are_refused_before_they_are_parsed() {
    for (before, count, what) in [
        ("Ascent:", 2_000_000, "its header"),
        ("EndChar\n", 2_000_000, "one glyph"),
        ("EndChars", 10_000_000, "its glyphs"),
    ] {
        let source = text("Sampler.sfd").replacen(before, &("x\n".repeat(count) + before), 1);
        let error = OpenOptions::default().open_bytes("a.sfd", source.into()).unwrap_err();
        assert_eq!(error.first().message(), format!("the font has more than {count} lines in {what}"));
    }
}

#[test]
fn endless_json_and_afm_files_are_refused() {
    let cases = [
        ("a.json", "{\"font_name\": \"\"},".repeat(300), "257 fonts"),
        ("a.json", "{\"index\":0},".repeat(1_100_000), "1048576 glyphs"),
        ("a.afm", format!("StartFontMetrics 2.0\n{}", "x\n".repeat(3_000_000)), "3000000 lines"),
    ];
    for (name, contents, what) in cases {
        let error = OpenOptions::default().open_bytes(name, contents.into()).unwrap_err();
        assert_eq!(error.first().message(), format!("the file has more than {what}"));
    }
}

#[test]
fn an_autosave_file_changes_and_adds_glyphs() {
    let (source, mut document) = (text("Rarities.sfd"), parse(text("Rarities.sfd")));
    let foreign = text("Rarities.asfd").replace("StartChar: c", "StartChar: b");
    assert_eq!(document.apply_bytes("a.asfd", foreign.into()).unwrap_err().first().code(), "sfd::foreign_autosave");
    assert_eq!(saved(&document), source);
    document.apply(fixture("Rarities.asfd")).unwrap();
    let lines = changes(&source, &saved(&document));
    assert_eq!(lines[..4], ["-BeginChars: 65537 4", "+BeginChars: 65537 5", "-Width: 500", "+Width: 520"]);
    assert!(lines[4..].iter().all(|line| line.starts_with('+')) && document.font().glyph("c").is_ok());
}

#[test]
fn what_an_sfd_cannot_spell_is_warned_of() {
    let mut font = Font::new("Two\nAscent: 1");
    font.copyright = Some("ends in \\".into());
    let export = Document::from(font).export("a.sfd", &SaveOptions::default()).unwrap();
    assert_eq!(export.warnings()[0].code(), "sfd::not_held");
    let document = parse(export.bytes().unwrap());
    assert_eq!((&*document.font().font_name, document.font().version.as_deref()), ("Two Ascent: 1", Some("001.000")));
}

#[test]
fn version_1_of_the_json_form_opens_whole() {
    assert_eq!(changes(&text("Rarities.sfd"), &saved(&parse(text("Rarities.v1.json")))), [""; 0]);
}

#[test]
fn a_value_changed_in_the_json_shows_in_the_sfd() {
    let json = text("Rarities.v1.json").replace("\"width\": 550", "\"width\": 551");
    assert_eq!(changes(&text("Rarities.sfd"), &saved(&parse(json))), ["-Width: 550", "+Width: 551"]);
}

#[test]
fn faulty_json_is_refused_with_its_cause() {
    for (old, new, code, has_line) in [
        ("\"version\": 1,", "\"version\": 99,", "json::version", false),
        ("sfdkit-font", "other", "json::not_a_font", false),
        ("\"width\": 550", "\"widht\": 550", "json::syntax", true),
        ("\"index\": 1,", "\"index\": 0,", "font::inconsistent", false),
        ("[0,0,0,-40]", "[0]", "font::inconsistent", false),
    ] {
        let json = text("Rarities.v1.json").replace(old, new);
        let error = OpenOptions::default().open_bytes("a.json", json.into()).unwrap_err();
        assert_eq!((error.first().code(), error.first().place().line().is_some()), (code, has_line));
    }
}

#[test]
fn real_fonts_are_printed_and_read_back_unchanged() {
    for path in corpus("sfd", ".sfd") {
        let (document, _) = sfdkit::open(&path).unwrap();
        assert!(built(&document, "sfd") == fs::read(&path).unwrap(), "{}", path.display());
        let text = printed(document.font());
        assert!(printed(parse(&*text).font()) == text, "{}", path.display());
    }
}
