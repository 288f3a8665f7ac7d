use super::*;
use crate::layout::GlyphId;
use crate::report::Diagnostic;
use crate::volt::samples::project;

struct Outcome {
    text: String,
    report: FixupReport,
    codes: Vec<&'static str>,
}

impl Outcome {
    /// What follows the glyph lines, with single spaces and without quotes.
    fn rules(&self) -> String {
        let rules = self.text.rsplit("END_GLYPH").next().unwrap().replace('"', "");
        rules.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// In the new font, a name of one letter has that character, and so has one that follows `=`.
fn moved(old: &[&str], rest: &str, new: &[&str]) -> Outcome {
    let mut glyphs = GlyphList::from_names(new.iter().map(|glyph| glyph.split('=').next().unwrap()));
    let characters = new.iter().map(|glyph| glyph.rsplit('=').next().unwrap().parse::<char>());
    glyphs.cmap = characters.zip(0..).filter_map(|(letter, id)| Some((letter.ok()?.into(), GlyphId(id)))).collect();
    let job = Move { source: &project(old, rest), old_font: None, renames: &[("old", "new")].into_iter().collect() };
    let mut warnings = Warnings::new();
    let Moved { text, project, report } = job.onto(&Layout::new(glyphs), &mut warnings).unwrap();
    let text = String::from_utf8(text).unwrap();
    let written = crate::volt::read(&Source::new("New.vtp", &text)).unwrap();
    let compiled = [&written, &project].map(|project| crate::volt::lower(project, &mut Warnings::new()).unwrap());
    assert_eq!(compiled[0], compiled[1], "{text}");
    Outcome { text, report, codes: warnings.iter().map(Diagnostic::code).collect() }
}

fn lookup(name: &str, contexts: &str, rows: &str) -> String {
    format!("DEF_LOOKUP {name} {contexts} AS_SUBSTITUTION {rows} END_SUBSTITUTION\r")
}

#[test]
fn a_rename_changes_the_name_and_nothing_else() {
    let rest = "DEF_GROUP g   GLYPH bar GLYPH  \"old\" END_GROUP\n\
        DEF_ANCHOR top ON 0 COMPONENT 1 AT POS DX 0 END_POS END_ANCHOR\r\nEND";
    let outcome = moved(&["bar: UNICODE 45 TYPE MARK", "old"], rest, &["new", "macron=-", "old"]);
    let expected = "DEF_GLYPH \"new\" ID 0 END_GLYPH\rDEF_GLYPH \"macron\" ID 1 UNICODE 45 TYPE MARK END_GLYPH\r\
        DEF_GLYPH \"old\" ID 2 TYPE BASE END_GLYPH\rDEF_GROUP g   GLYPH \"macron\" GLYPH  \"new\" END_GROUP\r\
        DEF_ANCHOR \"top\" ON 1 GLYPH macron COMPONENT 1 AT  POS DX 0 END_POS END_ANCHOR\rEND\r\r";
    assert_eq!(outcome.text, expected);
    assert_eq!((outcome.report.new, outcome.report.renamed.len(), outcome.codes.len()), (vec!["old".into()], 2, 0));
}

#[test]
fn names_that_volt_cannot_use_become_generic() {
    let outcome = moved(&["x_y"], "", &[".notdef", "a-b", "a._1", "a._1", "glyph1", "x-y", ".notdef"]);
    let names: Vec<_> = outcome.text.split('"').skip(1).step_by(2).collect();
    assert_eq!(names, [".notdef", "glyph1_", "a._1", "glyph3", "glyph1", "x_y", "glyph6"]);
    assert_eq!(outcome.codes, ["fixup::illegal_name", "fixup::repeated_name"]);
}

#[test]
fn the_font_decides_a_character_and_the_project_keeps_the_rest() {
    let outcome = moved(&["a: UNICODEVALUES \"U+0062,U+0100\"", "b"], "", &["a", "b"]);
    assert!(outcome.text.starts_with("DEF_GLYPH \"a\" ID 0 UNICODEVALUES \"U+0061,U+0100\""), "{}", outcome.text);
    assert_eq!(outcome.report.lost_data, ["line 1: U+0062 of \"a\", which now belongs to another glyph"]);
}

#[test]
fn a_pairing_is_rewritten_only_if_the_order_would_change_it() {
    let groups = "DEF_GROUP from GLYPH a GLYPH b END_GROUP DEF_GROUP to GLYPH c GLYPH d END_GROUP\r";
    let rules = |row, new| moved(&["a", "b", "c", "d"], &(groups.to_owned() + &lookup("x", "", row)), new).rules();
    let (pairs, alternates) = ("SUB GROUP from WITH GROUP to END_SUB", "SUB GLYPH a WITH GROUP to END_SUB");
    assert!(rules(pairs, &["d", "c", "b", "a"]).contains(pairs));
    assert!(rules(pairs, &["b", "d"]).contains(pairs));
    assert!(rules(pairs, &["a", "b", "d", "c"]).contains("a WITH GLYPH c END_SUB SUB GLYPH b WITH GLYPH d"));
    assert!(rules(pairs, &["a", "b", "d"]).contains("AS_SUBSTITUTION SUB GLYPH b WITH GLYPH d END_SUB END_"));
    assert!(rules(alternates, &["a", "d", "c"]).contains("a WITH GLYPH c END_SUB SUB GLYPH a WITH GLYPH d"));
}

#[test]
fn a_range_keeps_the_glyphs_of_the_old_order() {
    let rules = |new| moved(&["a", "b", "c"], "DEF_GROUP g RANGE a TO c END_GROUP", new).rules();
    assert_eq!(rules(&["z", "a", "b", "c"]), "DEF_GROUP g RANGE a TO c END_GROUP");
    assert_eq!(rules(&["a", "z", "c", "b"]), "DEF_GROUP g ENUM GLYPH a GLYPH b GLYPH c END_ENUM END_GROUP");
}

#[test]
fn what_needs_a_lost_glyph_goes_and_is_reported() {
    let rest = [
        "DEF_SCRIPT TAG latn DEF_LANGSYS TAG dflt DEF_FEATURE TAG calt LOOKUP X LOOKUP k END_FEATURE END_LANGSYS END_SCRIPT\r",
        "DEF_GROUP empty GLYPH gone END_GROUP\r",
        &lookup("x", "IN_CONTEXT LEFT GROUP empty END_CONTEXT", "SUB GLYPH a WITH GLYPH b END_SUB"),
        "DEF_LOOKUP k PROCESS_MARKS empty AS_POSITION ADJUST_PAIR FIRST GLYPH gone FIRST GLYPH a SECOND GLYPH b \
         1 1 BY POS ADV 1 END_POS POS END_POS 2 1 BY POS ADV 2 END_POS POS END_POS END_ADJUST END_POSITION\r",
        "DEF_ANCHOR top ON 3 COMPONENT 1 AT POS END_POS END_ANCHOR",
    ];
    let outcome = moved(&["a", "b", "glyph2", "gone"], &rest.concat(), &["a", "b"]);
    let expected = "DEF_SCRIPT TAG latn DEF_LANGSYS TAG dflt DEF_FEATURE TAG calt LOOKUP k END_FEATURE END_LANGSYS \
        END_SCRIPT DEF_LOOKUP k PROCESS_BASE SKIP_MARKS DIRECTION LTR IN_CONTEXT END_CONTEXT AS_POSITION ADJUST_PAIR \
        FIRST GLYPH a SECOND GLYPH b 1 1 BY POS ADV 2 END_POS POS END_POS END_ADJUST END_POSITION";
    assert_eq!(outcome.rules(), expected);
    assert_eq!((outcome.report.lost, outcome.report.lost_data.len()), (vec!["gone".into()], 5));
    assert_eq!(outcome.codes, ["fixup::lost_data"]);
}

#[test]
fn exceptions_that_outlive_their_contexts_do_not_come_to_mean_everywhere_else() {
    let contexts = "EXCEPT_CONTEXT LEFT GLYPH b END_CONTEXT IN_CONTEXT LEFT GLYPH gone END_CONTEXT";
    let rules =
        |name| moved(&["a", "b", "gone"], &lookup(name, contexts, "SUB GLYPH a WITH GLYPH b END_SUB"), &["a", "b"]);
    assert!(
        rules("x\\1").rules().contains("EXCEPT_CONTEXT LEFT GLYPH b END_CONTEXT IN_CONTEXT LEFT GLYPH b END_CONTEXT")
    );
    assert_eq!(rules("x").rules(), "");
}

#[test]
fn of_two_lines_with_one_id_the_first_stays() {
    let outcome = moved(&["a: TYPE MARK"], "DEF_GLYPH b ID 0 TYPE BASE END_GLYPH", &["a"]);
    assert_eq!(outcome.text, "DEF_GLYPH \"a\" ID 0 UNICODE 97 TYPE MARK END_GLYPH\r\r");
    assert_eq!(outcome.codes, ["volt::repeated_id"]);
}
