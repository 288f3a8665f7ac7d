//! `shape`, `diff` and `convert --verify`.

use std::fs;

use sfdkit::verify::{self, ChangeKind, Diff, DiffOptions, ShapeOptions, Shaper, Side};
use sfdkit::{Document, OpenOptions, SaveOptions};

use crate::support::{fixture, sfdkit};

fn sampler_text() -> String {
    fs::read_to_string(fixture("Sampler.sfd")).unwrap()
}

fn open(text: String) -> Document {
    OpenOptions::default().open_bytes("Sampler.sfd", text.into_bytes()).unwrap().0
}

/// The sampler with the first occurrence of each text replaced.
fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(sampler_text(), |text, (old, new)| {
        assert!(text.contains(old), "no {old}");
        text.replacen(old, new, 1)
    })
}

fn diff_after(edits: &[(&str, &str)]) -> Diff {
    verify::diff(&open(sampler_text()), &open(edited(edits)), &DiffOptions::default()).unwrap()
}

fn lookup_line(name: &str) -> String {
    let text = sampler_text();
    text.split_inclusive('\n')
        .find(|line| line.starts_with("Lookup:") && line.contains(&format!("\"{name}\"")))
        .unwrap()
        .into()
}

/// Each example as its first lookup and its run.
fn examples(diff: &Diff) -> Vec<String> {
    diff.runs.iter().map(|example| format!("{}: {}", example.lookups[0].name, example.run.join(" "))).collect()
}

fn stdout(command: &mut assert_cmd::Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).get_output().stdout.clone()).unwrap()
}

#[test]
fn shape_prints_as_hb_shape_does() {
    let shape = |arguments: &[&str]| stdout(sfdkit().arg("shape").arg(fixture("Sampler.sfd")).args(arguments), 0);
    assert_eq!(shape(&["AV\nTe"]), "[A=0+570|V=1+660]\n[T=0+510|e=1+540]\n");
    assert_eq!(shape(&["AVa", "--features", "-kern,salt=2"]), "[A=0+660|V=1+660|a.square=2+570]\n");
    assert_eq!(shape(&["AVAV", "--features=kern[2:]=0"]), "[A=0+570|V=1+660|A=2+660|V=3+660]\n");
    assert_eq!(shape(&["a", "--direction", "ttb"]).matches(',').count(), 2);
    sfdkit().arg("shape").arg(fixture("Sampler.sfd")).args(["a", "--features", "salt=x"]).assert().code(2);
}

#[test]
fn shaping_follows_script_and_language() {
    let shaper = Shaper::new(&open(sampler_text())).unwrap();
    let names = |text, options: &ShapeOptions| {
        Vec::from_iter(
            shaper.shape(text, options).unwrap().glyphs.iter().map(|glyph| format!("{}={}", glyph.name, glyph.cluster)),
        )
    };
    let mut options = ShapeOptions::default();
    assert_eq!(names("ببب", &options), ["uni0628.fina=2", "uni0628.medi=1", "uni0628.init=0"]);
    assert_eq!(names("fi", &options), ["f_i=0"]);
    options.language = Some("tr".into());
    assert_eq!(names("fi", &options), ["f=0", "i=1"]);
}

#[test]
fn a_dropped_rule_is_found_with_its_lookup_and_line() {
    let diff = diff_after(&[("Ligature2: \"Ligatures subtable\" f i\n", "")]);
    assert_eq!(examples(&diff), ["Ligatures: f i"]);
    let (example, line) = (&diff.runs[0], sampler_text().lines().position(|line| line.contains("\"Ligatures\"")));
    assert_eq!((example.lookups[0].side, example.lookups[0].line), (Side::A, line.map(|index| index + 1)));
    assert_eq!((example.a.glyphs.len(), example.b.glyphs.len()), (1, 2));
}

#[test]
fn an_anchor_moved_by_one_unit_is_found() {
    let diff = diff_after(&[("\"bottom\" 272 0", "\"bottom\" 273 0")]);
    assert_eq!(examples(&diff), ["Marks on letters: e dotbelowcomb"]);
    assert_eq!(diff.changes[0].to_string(), "anchors of e: \"bottom\" base (272 0) -> \"bottom\" base (273 0)");
}

#[test]
fn an_anchor_of_a_first_component_is_tried_inside_its_ligature() {
    let text = sampler_text();
    let line = text.lines().find(|line| line.ends_with("baselig 0")).unwrap();
    let diff = diff_after(&[(line, "AnchorPoint: \"ligature top\" 1 2 baselig 0")]);
    assert_eq!(Vec::from_iter(diff.runs.iter().map(|example| example.run.len())), [3]);
}

#[test]
fn a_changed_flag_is_found() {
    let diff = diff_after(&[("Lookup: 4 8 1", "Lookup: 4 0 1")]);
    assert_eq!((diff.runs.len(), diff.runs[0].lookups[0].name.as_str()), (1, "Ligatures"));
    assert!(diff.runs[0].run[1].ends_with("comb"), "{diff}");
    assert_eq!(diff_after(&[("Lookup: 262 256 0", "Lookup: 262 0 0")]).runs[0].lookups[0].name, "Marks on marks");
}

#[test]
fn a_lost_language_is_found() {
    let line = lookup_line("Alternates");
    let diff = diff_after(&[(&line, &line.replace("'TRK ' ", ""))]);
    assert_eq!(examples(&diff), ["Alternates: a"]);
    assert_eq!(diff.runs[0].setting.to_string(), "latn/TRK +salt");

    // Without its own language system, Turkish gains the ligatures of the default one.
    let without = open(sampler_text().replace("'TRK ' ", ""));
    let diff = verify::diff(&open(sampler_text()), &without, &DiffOptions::default()).unwrap();
    assert_eq!(Vec::from_iter(diff.runs.iter().map(|example| example.setting.to_string())), ["latn/TRK +liga"]);
}

#[test]
fn swapped_lookups_are_found() {
    let (tall, long) = (lookup_line("Tall t after s"), lookup_line("Long s"));
    let diff = diff_after(&[(&format!("{tall}{long}"), &format!("{long}{tall}"))]);
    assert_eq!(examples(&diff), ["Tall t after s: s t"]);
    assert_eq!(diff.runs[0].setting.features.len(), 2);
}

#[test]
fn changed_glyphs_are_listed_and_do_not_count_as_shaping() {
    let diff = diff_after(&[
        ("StartChar: l\n", "StartChar: ell\n"),
        ("Encoding: 65 65 6\nWidth: 660", "Encoding: 65 65 6\nWidth: 661"),
        ("Encoding: 110 110", "Encoding: 109 109"),
        ("Lookup: 2 0 0", "Lookup: 2 1 0"),
        ("UnderlineWidth: 50", "UnderlineWidth: 51"),
    ]);
    let lines = Vec::from_iter(diff.changes.iter().map(ToString::to_string));
    for want in [
        "renamed l -> ell",
        "advance of A: 660 -> 661",
        "code points of n: U+006E -> U+006D",
        "post.underlineThickness: 50 -> 51",
    ] {
        assert!(lines.contains(&want.to_owned()), "{diff}");
    }
    assert!(diff.runs.is_empty() && diff.tried > 0, "{diff}");
}

#[test]
fn glyphs_that_are_added_removed_or_redrawn_are_listed() {
    let (before, mut after) = (open(sampler_text()), open(sampler_text()));
    for glyph in after.font_mut().all_glyphs_mut() {
        match glyph.name.as_str() {
            "period" => glyph.foreground.contours[0].nodes[1].point.x += 1.0,
            "space" => (glyph.name, glyph.slot, glyph.code_point, glyph.width) = ("gap".into(), None, None, 9),
            _ => {}
        }
    }
    let diff = verify::diff(&before, &after, &DiffOptions::default()).unwrap();
    let found = Vec::from_iter(diff.changes.iter().map(|change| (change.kind, change.name.as_str())));
    assert_eq!(found, [(ChangeKind::Removed, "space"), (ChangeKind::Added, "gap"), (ChangeKind::Outline, "period")]);
}

#[test]
fn every_conversion_of_the_sampler_verifies() {
    let (folder, source) = (tempfile::tempdir().unwrap(), fixture("Sampler.sfd"));
    for (input, output) in [
        (None, "a.ttf"),
        (None, "a.otf"),
        (None, "a.fea"),
        (None, "a.vtp"),
        (None, "a.json"),
        (None, "a.sfdir"),
        (Some("a.ttf"), "b.sfd"),
        (Some("a.otf"), "b.ttf"),
    ] {
        let (input, output) =
            (input.map_or(source.clone(), |name| folder.path().join(name)), folder.path().join(output));
        sfdkit().arg("convert").arg(&input).arg("-o").arg(&output).arg("--verify").assert().success();
        assert!(stdout(sfdkit().arg("diff").arg(&output).arg(&input), 0).starts_with("no difference"));
    }
    sfdkit().arg("convert").arg(&source).args(["--to", "fea", "-o", "-", "--verify"]).assert().code(2);
}

#[test]
fn an_output_that_shapes_differently_fails_with_an_example() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.vtp", "a.fea", "a.ttf"] {
        let path = folder.path().join(name);
        open(edited(&[("Kerns2: 8 -90", "Kerns2: 8 -89")])).save(&path).unwrap();
        let error = verify::output(&open(sampler_text()), &path, &SaveOptions::default()).unwrap_err();
        assert_eq!(error.first().code(), "verify::differs");
        assert!(
            error.first().notes()[0].ends_with("+kern: A V\n  A [A=0+570|V=1+660]\n  B [A=0+571|V=1+660]"),
            "{error}"
        );
    }
}

#[test]
fn diff_shapes_a_text_file_and_prints_json() {
    let folder = tempfile::tempdir().unwrap();
    let (other, words) = (folder.path().join("b.sfd"), folder.path().join("words.txt"));
    fs::write(&other, edited(&[("Kerns2: 8 -90", "Kerns2: 8 -89")])).unwrap();
    fs::write(&words, "\u{feff}office\r\n\r\nleft AVA\r\n").unwrap();
    let diff = || {
        let mut command = sfdkit();
        command.arg("diff").arg(fixture("Sampler.sfd")).arg(&other);
        command
    };
    let want =
        "line 3: AVA\n  A [A=0+570|V=1+570|A=2+660]\n  B [A=0+571|V=1+570|A=2+660]\n1 difference; 2 runs shaped\n";
    assert_eq!(stdout(diff().arg("--text").arg(&words), 1), want);
    let json: serde_json::Value = serde_json::from_str(&stdout(diff().arg("--json"), 1)).unwrap();
    assert_eq!(json["runs"][0]["run"], serde_json::json!(["A", "V"]));
    assert_eq!(json["runs"][0]["b"][0]["x_advance"], 571);
    diff().args(["--language", "tr"]).assert().code(2);
}

#[test]
fn lookups_that_multiply_glyphs_without_end_are_cut_short() {
    let lookups: String =
        (0..12).map(|number| format!("lookup g{number} {{ sub a by a a a a; }} g{number};")).collect();
    let mut grown = open(sampler_text());
    grown.apply_bytes("grow.fea", format!("feature clig {{ script latn; {lookups} }} clig;").into_bytes()).unwrap();
    let error = Shaper::new(&grown).unwrap().shape("a", &ShapeOptions::default()).unwrap_err();
    assert_eq!(error.first().code(), "shape::runaway");
    let diff = verify::diff(&open(sampler_text()), &grown, &DiffOptions::default()).unwrap();
    assert_eq!((diff.runs[0].run.join(" "), diff.runs[0].b.glyphs.len()), ("a".into(), 256));
}
