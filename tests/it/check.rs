//! `sfdkit check`.

use std::collections::BTreeSet;
use std::fs;

use sfdkit::{Severity, verify};

use crate::support::{fixture, sfdkit};

/// The code and line of each finding for a file with this text.
fn findings(name: &str, text: &str) -> Vec<(&'static str, Option<usize>)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let found = verify::check_file(folder.path().join(name), None);
    found.iter().map(|finding| (finding.code(), finding.place().line())).collect()
}

fn sampler_with(old: &str, new: &str) -> String {
    let text = fs::read_to_string(fixture("Sampler.sfd")).unwrap();
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

#[test]
fn a_healthy_font_passes() {
    let found = verify::check_file(fixture("Sampler.sfd"), None);
    assert!(found.iter().all(|finding| finding.severity() == Severity::Notice), "{found:#?}");
    sfdkit().arg("check").arg(fixture("Sampler.sfd")).assert().success();
}

#[test]
fn each_fault_of_an_sfd_is_found() {
    const POSITION: &str = "Position2: \"Shift accent subtable\" dx=40";
    let cases = [
        ("check::reference_cycle", "Refer: 12 101", "Refer: 26 233"),
        ("check::dangling_index", "Kerns2: 8 -90", "Kerns2: 99 -90"),
        ("check::bad_outline", " 60 700 l 1", " 60 7e9 l 1"),
        ("sfd::syntax", " 60 700 l 1", " 60 seven l 1"),
        ("sfd::wrong_length", "Class: 7 one two", "Class: 5 one two"),
        ("sfd::line_end_in_name", "Class: 7 one two", "Class: 8 one two\n"),
        ("check::open_contour", " 60 0 l 1", " 61 0 l 1"),
        ("check::borrowed_width", "520 0 2", "520 0 1"),
        ("check::repeated_name", "StartChar: n\n", "StartChar: l\n"),
        ("check::repeated_code_point", "Encoding: 84 84", "Encoding: 65 65"),
        ("check::wrong_slot", "Encoding: 84 84", "Encoding: 85 84"),
        ("check::dangling_name", "a.tail a.square", "a.tail a.round"),
        ("check::widened_rule", "BString: 1 s", "BString: 1 z"),
        ("check::stale_member", " 3 r v", " 3 r z"),
        ("check::undeclared", "SeqLookup: 0 \"Tall t\"", "SeqLookup: 0 \"Small t\""),
        ("check::recursive_lookup", "SeqLookup: 0 \"Tall t\"", "SeqLookup: 0 \"Tall t after s\""),
        ("check::unused_lookup", "SeqLookup: 0 \"Tall t\"", "SeqLookup: 0 \"Dotless\""),
        ("check::idle_call", "SeqLookup: 0 \"Tall t\"", "SeqLookup: 1 \"Tall t\""),
        ("check::reverse_order", "Coverage: 1 s\n", "Coverage: 3 s f\n"),
        ("check::ignored_rule", "ClsList: 1 2 1", "ClsList: 0 2 1"),
        ("check::class_overlap", " 3 r v", " 3 r V"),
        ("check::dead_rule", "\"Kerning subtable\"  \"Kerning classes\"", "\"Kerning classes\"  \"Kerning subtable\""),
        ("check::dead_rule", "subtable\" f i\n", "subtable\" f acutecomb\n"),
        ("check::empty_script", "['init' ('arab'", "['init' ('syrc'"),
        ("check::hidden_default", "['curs' ('arab'", "['curs' ('DFLT'"),
        ("check::no_default_language", "['init' ('arab' <'dflt'", "['init' ('syrc' <'SYR '"),
        ("check::attached_base", "Encoding: 803 803 25\n", "Encoding: 803 803 25\nGlyphClass: 2\n"),
        ("check::combining_base", "AnchorPoint: \"bottom\" -250 0 mark 0\n", ""),
        ("check::unpaired_anchor", "AnchorPoint: \"bottom\" -250 0 mark 0\n", ""),
        ("check::mark_without_anchor", "Encoding: 84 84 7\n", "Encoding: 84 84 7\nGlyphClass: 4\n"),
        ("check::ignored_anchor", POSITION, &format!("AnchorPoint: \"bottom\" 0 0 mark 0\n{POSITION}")),
        ("check::empty_lookup", "Lookup: 2 0 0", "Lookup: 1 0 0 \"None\" { \"None\" } []\nLookup: 2 0 0"),
    ];
    let healthy: BTreeSet<_> = verify::check_file(fixture("Sampler.sfd"), None).iter().map(|f| f.code()).collect();
    for (code, old, new) in cases {
        let found = findings("font.sfd", &sampler_with(old, new));
        assert!(!healthy.contains(code) && found.iter().any(|f| f.0 == code && f.1.is_some()), "{code}: {found:?}");
    }
}

#[test]
fn a_feature_file_is_checked_alone_or_against_its_font() {
    let text = "lookup idle { sub a by c; } idle;\nfeature calt {\n sub [a c]' d by e;\n sub a' d z by f;\n} calt;\n";
    let found = findings("rules.fea", text);
    assert!(
        found.contains(&("check::unused_lookup", Some(1))) && found.contains(&("check::dead_rule", Some(4))),
        "{found:?}"
    );
    let mut against_font = sfdkit();
    against_font.args(["check", "-", "--json", "--font"]).arg(fixture("Sampler.sfd")).write_stdin(text);
    let report: serde_json::Value = serde_json::from_slice(&against_font.assert().code(1).get_output().stdout).unwrap();
    assert_eq!((&report[0]["code"], &report[0]["line"]), (&"fea::unknown_glyph".into(), &4.into()));
}

#[test]
fn a_volt_project_is_checked() {
    let text = "DEF_GLYPH \"a\" ID 0 TYPE BASE END_GLYPH\rDEF_GLYPH \"b\" ID 1 TYPE BASE END_GLYPH\r\
        DEF_LOOKUP \"idle\" PROCESS_BASE PROCESS_MARKS ALL DIRECTION LTR\rIN_CONTEXT\rEND_CONTEXT\r\
        AS_SUBSTITUTION\rSUB GLYPH \"a\"\rWITH GLYPH \"b\"\rEND_SUB\rEND_SUBSTITUTION\rEND\r";
    assert_eq!(findings("font.vtp", text), [("check::unused_lookup", Some(3))]);
}

#[test]
fn an_allowed_code_passes_but_an_unreadable_file_never_does() {
    let check = |text: String, code| sfdkit().args(["check", "-", "--allow", code]).write_stdin(text).assert();
    let dangling = || sampler_with("a.tail a.square", "a.tail a.round");
    check(dangling(), "dead_rule").code(1);
    check(dangling(), "dangling_name").success();
    check(dangling(), "check::dangling_name").success();
    check(sampler_with(" 60 700 l 1", " 60 seven l 1"), "sfd::syntax").code(1);
}
