//! Editing through the library and `sfdkit edit`.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sfdkit::font::*;
use sfdkit::{Document, OpenOptions, Renames, SaveOptions, verify};

use crate::support::{fixture, sfdkit};

fn sampler() -> Document {
    sfdkit::open(fixture("Sampler.sfd")).unwrap().0
}

fn saved(document: &Document) -> Vec<u8> {
    document.export("out.sfd", &SaveOptions::default()).unwrap().bytes().unwrap().to_vec()
}

/// The lines that `sfdkit edit` would remove and add.
fn changes(edits: &[&str]) -> Vec<String> {
    let run = sfdkit().arg("edit").arg(fixture("Sampler.sfd")).arg("--dry-run").args(edits).assert().success();
    let diff = String::from_utf8_lossy(&run.get_output().stdout).into_owned();
    diff.lines().skip(2).filter(|line| line.starts_with(['+', '-'])).map(|line| line.trim_end().to_owned()).collect()
}

fn shaped(document: &Document, text: &str) -> String {
    let shaper = verify::Shaper::new(document).unwrap();
    shaper.shape(text, &verify::ShapeOptions::default()).unwrap().to_string()
}

#[test]
fn each_option_changes_only_its_lines() {
    let cases: &[(&[&str], &[&str])] = &[
        (&["--set-width", "A=700"], &["-Width: 660", "+Width: 700"]),
        (&["--set", "version=2.5"], &["-Version: 1.000", "+Version: 2.5"]),
        (&["--set-class", "s=ligature"], &["+GlyphClass: 3"]),
        (&["--set-code-point", "s=U+017F"], &["-Encoding: 115 115 19", "+Encoding: 383 383 19"]),
        (&["--set-anchor", "s:top=215,500"], &["+AnchorPoint: \"top\" 215 500 basechar 0"]),
        (
            &["--set-anchor", "f_i:ligature top:1=400,700"],
            &["-AnchorPoint: \"ligature top\" 420 740 baselig 1", "+AnchorPoint: \"ligature top\" 400 700 baselig 1"],
        ),
        (&["--set-kern", "A,V=-5"], &["-Kerns2: 8 -90 \"Kerning subtable\"", "+Kerns2: 8 -5 \"Kerning subtable\""]),
        (&["--set-kern", "s,a=3"], &["+Kerns2: 9 3 \"Kerning subtable\""]),
    ];
    for (edit, lines) in cases {
        assert_eq!(changes(edit), *lines, "{edit:?}");
    }
}

#[test]
fn a_width_is_flagged_only_if_nothing_else_keeps_the_glyph() {
    let mut document = sampler();
    let font = document.font_mut();
    for (name, flagged) in [("eacute", false), ("space", true)] {
        font.glyph_mut(name).unwrap().flags.width_set = false;
        font.set_width(name, 300).unwrap();
        assert_eq!(font.glyph(name).unwrap().flags.width_set, flagged, "{name}");
    }
}

#[test]
fn a_rename_fixes_length_prefixes() {
    let lines = changes(&["--rename", "acutecomb=acute"]);
    for line in ["+\"above\" 15 gravecomb acute", "+  Coverage: 5 acute", "+StartChar: acute"] {
        assert!(lines.iter().any(|changed| changed == line), "{line} in {lines:#?}");
    }
}

#[test]
fn renaming_every_glyph_and_back_gives_the_same_bytes() {
    let mut document = sampler();
    let names: Vec<_> = document.font().glyphs.iter().skip(1).map(|glyph| glyph.name.clone()).collect();
    document
        .font_mut()
        .rename_glyphs(&names.iter().map(|name| (name.clone(), format!("new-{name}"))).collect())
        .unwrap();
    let (mut renamed, _) = OpenOptions::default().open_bytes("in.sfd", saved(&document)).unwrap();
    assert_eq!(shaped(&renamed, "ffi Ta st").replace("new-", ""), shaped(&sampler(), "ffi Ta st"));
    assert_eq!(verify::check(&renamed).len(), verify::check(&sampler()).len());
    renamed
        .font_mut()
        .rename_glyphs(&names.iter().map(|name| (format!("new-{name}"), name.clone())).collect())
        .unwrap();
    assert!(saved(&renamed) == fs::read(fixture("Sampler.sfd")).unwrap());
}

#[test]
fn a_rename_reaches_a_single_substitution_of_several_names() {
    let mut font = sampler().font().clone();
    font.glyph_mut("t").unwrap().rules[0].action = Action::Single("t.tall s.long".into());
    font.rename_glyph("s.long", "longs").unwrap();
    assert_eq!(font.glyph("t").unwrap().rules[0].action, Action::Single("t.tall longs".into()));
}

#[test]
fn glyphs_can_swap_names_but_not_share_one() {
    let mut font = sampler().font().clone();
    font.rename_glyphs(&Renames::from_iter([("A", "T"), ("T", "A")])).unwrap();
    assert_eq!(font.glyph("T").unwrap().code_point, Some(0x41));
    let before = font.clone();
    let error =
        font.rename_glyphs(&Renames::from_iter([("a", "x"), ("c", "x"), ("d", "e"), ("f", "f f")])).unwrap_err();
    let codes: Vec<_> = error.diagnostics().map(|fault| fault.code()).collect();
    assert_eq!(codes, ["edit::name_taken", "edit::name_taken", "edit::bad_name"]);
    assert!(font == before);
}

#[test]
fn a_removal_takes_its_rules_along_and_widens_none() {
    let mut document = sampler();
    document.font_mut().remove_glyphs(["s", "V", "f_f_i", "a.tail", "slash"]).unwrap();
    assert!(verify::check(&document).iter().all(|finding| finding.severity() == sfdkit::Severity::Notice));
    assert!(document.font().glyph("A").unwrap().kerns.is_empty());
    assert!(!shaped(&document, "t").contains("tall"));
    assert_eq!(document.font().glyph("a").unwrap().rules[0].action, Action::Alternate(GlyphNames::parse("a.square")));
}

#[test]
fn a_glyph_that_others_refer_to_goes_only_with_them() {
    let mut font = sampler().font().clone();
    let error = font.remove_glyph("e").unwrap_err();
    assert_eq!(error.first().message(), "`e` cannot be removed: it is used by eacute");
    font.remove_glyphs(["e", "eacute"]).unwrap();
    assert!(font.glyph_for('é').is_none());
}

#[test]
fn a_new_pair_is_an_exception_to_the_classes() {
    let mut document = sampler();
    document.font_mut().set_kern("T", "a", 0).unwrap();
    assert!(shaped(&document, "Ta").starts_with("[T=0+580|"));
    document.font_mut().remove_lookup("Kerning").unwrap();
    document.font_mut().set_kern("T", "a", -30).unwrap();
    assert!(shaped(&document, "Ta").starts_with("[T=0+550|"));
}

#[test]
fn a_composite_that_is_transformed_with_its_parts_moves_once() {
    let mut font = sampler().font().clone();
    font.transform_glyphs(["e", "acutecomb", "eacute"], Transform::scale(2.0, 2.0)).unwrap();
    assert_eq!(font.glyph("eacute").unwrap().foreground.references[0].transform, Transform::translate(1040.0, 0.0));
    assert_eq!(font.glyph("acutecomb").unwrap().anchors[0].point, Point::new(-500.0, 1420.0));
}

#[test]
fn the_file_changes_in_place_and_only_if_every_edit_works() {
    let folder = tempfile::tempdir().unwrap();
    let (path, source) = (folder.path().join("my font"), fs::read_to_string(fixture("Sampler.sfd")).unwrap());
    fs::write(&path, &source).unwrap();
    let edit = |more: &[&str]| sfdkit().arg("edit").arg(&path).args(["--set-width", "A=661"]).args(more).assert();
    let failed = edit(&["--set-width", "acutecmob=1"]).code(1);
    assert!(String::from_utf8_lossy(&failed.get_output().stderr).contains("did you mean `acutecomb`?"));
    edit(&["--set-width", "A=wide"]).code(2);
    assert!(fs::read_to_string(&path).unwrap() == source);
    edit(&[]).success();
    assert!(fs::read_to_string(&path).unwrap() == source.replacen("Width: 660", "Width: 661", 1));
}

/// Makes one edit, chosen by numbers. Many fail, which must change nothing.
fn edit(font: &mut Font, (kind, a, b, value): (u8, usize, usize, i16)) -> sfdkit::Result<()> {
    const KEYS: &[&str] = &["Version", "Copyright", "UComments", "ItalicAngle", "OS2WinAscent", "FSType", "OS2XHeight"];
    let [glyph, other] = [a, b].map(|at| font.glyphs[at % font.glyphs.len()].name.clone());
    let lookup = font.lookups[b % font.lookups.len()].clone();
    let subtable = lookup.subtables.first().map(|subtable| subtable.name.clone()).unwrap_or_default();
    let class = font.anchor_classes.get(b % 5).map(|class| class.name.clone()).unwrap_or_default();
    let (real, character) = (f64::from(value) / 7.0, char::from_u32(b as u32 * 300));
    match kind {
        0 => font.set_width(&glyph, value.into()).map(drop),
        1 => font.rename_glyph(&glyph, &format!("{other}.{value}")),
        2 => font.remove_glyph(&glyph),
        3 => font.add_glyph(Glyph::new(format!("new{b}"))).map(drop),
        4 => font.set_code_point(&glyph, character.filter(|_| value > 0)),
        5 => font.set_class(&glyph, [GlyphClass::Mark, GlyphClass::None, GlyphClass::Automatic][b % 3]),
        6 => font.place_anchor(&glyph, &class, Point::new(real, 1.0)),
        7 => font.remove_anchor(&glyph, &class),
        8 => font.set_kern(&glyph, &other, value),
        9 => font.remove_kern(&glyph, &other),
        10 => font.transform_glyphs([glyph, other], Transform([1.0, 0.0, real / 99.0, 1.1, real, 0.0])),
        11 => font.remove_lookup(&lookup.name),
        12 => {
            let mut added = Lookup::new(format!("lookup \"{a}\" é"), lookup.kind);
            added.subtables.push(Subtable::new(format!("subtable {a}")));
            font.add_lookup(added)
        }
        13 => font.add_rule(&glyph, GlyphRule::new(subtable, Action::Single(other))),
        14 => font.remove_rules(&glyph, &subtable),
        15 => {
            let input = Sequence { input: [glyph, other].into_iter().collect(), ..Sequence::default() };
            font.add_context_rule(&subtable, ContextRule::new(Pattern::Glyphs(input), Vec::new()))
        }
        16 => {
            font.set_field(KEYS[a % KEYS.len()], &if b % 2 == 0 { value.to_string() } else { format!("é\\\n{real}") })
        }
        _ => {
            font.set_name([1033, 1025][a % 2], b as u16 % 20, ["", "Café \"x\""][usize::from(value > 0)]);
            Ok(())
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_saved_text_parses_to_the_edited_font(
        edits in prop::collection::vec((0..18u8, 0..300usize, 0..300usize, -999..999i16), 1..8),
        line_end in prop::sample::select(&["\n", "\r\n"][..]),
    ) {
        let text = fs::read_to_string(fixture("Sampler.sfd")).unwrap().replace('\n', line_end);
        let (mut document, _) = OpenOptions::default().open_bytes("in.sfd", text.into_bytes()).unwrap();
        for step in edits {
            let before = document.font().clone();
            prop_assert!(edit(document.font_mut(), step).is_ok() || *document.font() == before);
        }
        let (again, warnings) = OpenOptions::default().open_bytes("out.sfd", saved(&document)).unwrap();
        prop_assert!(warnings.is_empty(), "{warnings:?}");
        let [wanted, found] = [&document, &again].map(|document| format!("{:#?}", document.font()));
        let differs = |(a, b): &(&str, &str)| a != b && !a.contains("Place(");
        prop_assert!(again.font() == document.font(), "{:?}", wanted.lines().zip(found.lines()).find(differs));
    }
}
