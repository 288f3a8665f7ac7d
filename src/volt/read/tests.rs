use super::*;
use crate::volt::print;
use crate::volt::samples::faults;
use crate::volt::syntax::{Body, Item, Marks};

const DRAFT: &str = include_str!("../../../fixtures/SamplerDraft.vtp");

fn parse(text: &str) -> Result<Project> {
    read(&Source::new("Test.vtp", text))
}

#[test]
fn the_printer_gives_back_what_volt_would_save() {
    let rare = "\rDEF_GLYPH \"a\" ID 0 UNICODEVALUES \"U+0020,U+1F600\" TYPE COMPONENT END_GLYPH\r\
        DEF_LOOKUP \"r\" SKIP_BASE PROCESS_MARKS MARK_GLYPH_SET \"g\" DIRECTION RTL REVERSAL\r\
        COMMENTS \"a\\nb\\t\\\\\\0\"\rEXCEPT_CONTEXT\r LEFT ENUM ENUM RANGE \"a\" TO \"a\" END_ENUM END_ENUM\rEND_CONTEXT\r\
        AS_SUBSTITUTION\rSUB\rWITH\rEND_SUB\rEND_SUBSTITUTION\r\
        DEF_LOOKUP \"s\" PROCESS_BASE PROCESS_MARKS \"g\" DIRECTION LTR\rIN_CONTEXT\rEND_CONTEXT\rAS_POSITION\r\
        ADJUST_SINGLE GLYPH \"a\" BY POS ADV 10 DX 0 END_POS GROUP \"g\" BY POS DY -32768 END_POS\rEND_ADJUST\r\
        ATTACH_CURSIVE\rEXIT  GROUP \"g\"\rENTER  GLYPH \"a\"\rEND_ATTACH\rEND_POSITION\r\
        COMPILER_USEEXTENSIONLOOKUPS\rCOMPILER_USEPAIRPOSFORMAT2\rDO_NOT_TOUCH_CMAP END\r\r";
    for text in [DRAFT, rare] {
        assert_eq!(print(&parse(text).unwrap()), text);
    }
}

#[test]
fn line_ends_and_blanks_do_not_matter() {
    let project = parse(DRAFT).unwrap();
    for end in ["\n", "\r\n", " \t\n  ", " "] {
        assert_eq!(parse(DRAFT.replace('\r', end).trim_end()).unwrap(), project, "{end:?}");
    }
}

#[test]
fn old_spellings_are_read() {
    let project = parse(
        "DEF_GLYPH 1st ID 0 END_GLYPH\nDEF_SCRIPT TAG lao END_SCRIPT\n\
         DEF_LOOKUP old PROCESS_MARKS NONE AS_SUBSTITUTION SUB GLYPH 1st WITH END_SUB END_SUBSTITUTION\n\
         DEF_ANCHOR top ON 0 COMPONENT 1 AT POS END_POS END_ANCHOR\nEND\n\0\0",
    )
    .unwrap();
    let Body::Substitution(rows) = &project.lookups[0].body else { panic!("{project:?}") };
    assert_eq!((&rows[0].input[..], &project.lookups[0].marks), (&[Item::glyph("1st")][..], &Marks::Skip));
    assert_eq!((project.scripts[0].tag.to_bytes(), &project.anchors[0].glyph_name), (*b"lao ", &None));
}

#[test]
fn each_faulty_statement_is_reported_at_its_line() {
    let error = parse(
        "DEF_GLYPH \"a\" IDENT 0 END_GLYPH\rDEF_GLYPH \"b\" ID 70000 END_GLYPH\rDEF_GLYPH \"c\" ID 2 END_GLYPH\r\
         DEF_GROUP \"g\"\r ENUM GLYPH \"a END_ENUM\rEND_GROUP\rDEF_GLYPH \"d\" ID 3 END_GLYPH\rnonsense\r\
         DEF_LOOKUP \"x\" AS_SUBSTITUTION\rSUB GLYPH \"a\"\r",
    )
    .unwrap_err();
    let syntax = "volt::syntax";
    assert_eq!(faults(&error), [(syntax, 1), ("volt::invalid_value", 2), (syntax, 5), (syntax, 8), (syntax, 10)]);
    let messages: Vec<_> = error.diagnostics().map(Diagnostic::message).collect();
    assert_eq!(messages[3], "expected a definition or a setting, found `nonsense`");
    assert_eq!(messages[4], "the statement ends where GLYPH, GROUP, RANGE, ENUM or WITH should follow");
}

#[test]
fn deep_nesting_is_a_syntax_error() {
    let nested = |depth| parse(&format!("DEF_GROUP g {}{}END_GROUP", "ENUM ".repeat(depth), "END_ENUM ".repeat(depth)));
    assert!(nested(limits::NESTING).is_ok());
    for depth in [limits::NESTING + 1, 100_000] {
        assert_eq!(faults(&nested(depth).unwrap_err()), [("volt::syntax", 1)]);
    }
}
