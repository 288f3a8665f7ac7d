//! Reading, compiling and moving VOLT projects.

use std::fs;
use std::path::{Path, PathBuf};

use read_fonts::types::Tag;
use read_fonts::{FontRef, TableProvider};
use tempfile::{TempDir, tempdir};

use crate::support::{fixture, sfdkit};

/// A folder with the sample font as `new.sfd`, and the project for its draft as `old.vtp`.
struct Work(TempDir);

impl Work {
    fn new() -> Self {
        let work = Self(tempdir().unwrap());
        fs::copy(fixture("Sampler.sfd"), work.path("new.sfd")).unwrap();
        fs::copy(fixture("SamplerDraft.vtp"), work.path("old.vtp")).unwrap();
        work
    }

    /// With the project moved onto the font as `new.vtp`, and the font without lookups as `bare.ttf`.
    fn moved() -> Self {
        let work = Self::new();
        work.write("names.txt", "a.alt a.tail\na.swash a.square\n");
        work.run("convert new.sfd --replace -o bare.ttf");
        work.run("fixup old.vtp bare.ttf -o new.vtp --rename-from names.txt --strict");
        work
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Standard output, then standard error.
    fn exit(&self, status: i32, command: &str) -> String {
        let assert = sfdkit().current_dir(self.0.path()).args(command.split(' ')).assert().code(status);
        let output = assert.get_output();
        String::from_utf8([&output.stdout[..], &output.stderr].concat()).unwrap()
    }

    fn run(&self, command: &str) -> String {
        self.exit(0, command)
    }

    fn lookup_names(&self, name: &str) -> Vec<String> {
        let (document, _) = sfdkit::open(self.path(name)).unwrap();
        document.font().lookups.iter().map(|lookup| lookup.name.to_string()).collect()
    }
}

fn table(font: &[u8], tag: &[u8; 4]) -> Option<Vec<u8>> {
    Some(FontRef::new(font).unwrap().table_data(Tag::new(tag))?.as_bytes().to_vec())
}

#[test]
fn a_project_is_copied_exactly_and_moved_alike_however_it_is_saved() {
    let work = Work::new();
    let text = work.text("old.vtp");
    work.run("fixup old.vtp new.sfd -o clean.vtp");
    let utf16: Vec<_> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.replace('\r', "\n").into(), text.replace('\r', " \r\n").trim_end().into(), utf16] {
        work.write("saved", &bytes);
        work.run("convert saved -o copy.vtp");
        assert_eq!(work.bytes("copy.vtp"), bytes);
        work.run("fixup saved new.sfd -o moved.vtp");
        assert_eq!(work.text("moved.vtp"), work.text("clean.vtp"));
    }
}

#[test]
fn a_project_alone_becomes_a_source_with_its_names() {
    let work = Work::new();
    work.run("convert old.vtp -o old.sfd");
    let (document, _) = sfdkit::open(work.path("old.sfd")).unwrap();
    let font = document.font();
    assert_eq!((font.glyphs[2].name.as_str(), font.glyphs[2].code_point), ("virgule", Some(0x2F)));
    assert_eq!(font.groups.iter().map(|group| &group.name).collect::<Vec<_>>(), ["figures", "numerators", "vowels"]);
    assert_eq!(font.anchor_classes[0].name, "top");
    assert!(["bar", "kern", "accents"].iter().all(|name| font.lookups.iter().any(|lookup| lookup.name == *name)));
}

#[test]
fn fixup_reports_what_changed() {
    let work = Work::new();
    let output = work.run("fixup old.vtp new.sfd -o new.vtp --log log.txt");
    assert!(output.contains("fixup::lost_data") && output.contains("the new font lacks a.alt, a.swash"), "{output}");
    let log = work.text("log.txt");
    for line in ["  gravecomb\n", "  virgule -> slash\n", "Lost glyphs: 2\n", "the anchor \"top\": a.swash\n"] {
        assert!(log.contains(line), "{line} is not in {log}");
    }
    work.run("convert new.vtp --strict -o copy.vtp");
    work.exit(1, "fixup old.vtp new.sfd -o strict.vtp --strict");
    assert!(!work.path("strict.vtp").exists());
    work.exit(2, "fixup old.vtp new.sfd -o new.fea");
    assert!(work.exit(1, "fixup new.sfd new.sfd -o new.vtp").contains("volt::no_project"));
}

#[test]
fn a_project_that_fits_its_font_is_not_changed() {
    let work = Work::moved();
    for font in ["bare.ttf", "new.sfd"] {
        assert!(work.run(&format!("fixup new.vtp {font} -o same.vtp --strict")).starts_with("New glyphs: 0\n"));
        assert_eq!(work.text("same.vtp"), work.text("new.vtp"));
    }
}

#[test]
fn the_project_inside_a_font_is_its_source() {
    let work = Work::moved();
    work.run("fixup new.vtp bare.ttf -o stored.ttf");
    assert_eq!(table(&work.bytes("stored.ttf"), b"GSUB"), None);
    work.run("convert stored.ttf -o out.vtp -o out.sfd");
    assert_eq!(work.text("out.vtp"), work.text("new.vtp"));
    assert!(work.lookup_names("out.sfd").contains(&"ligatures".to_owned()));
    work.run("convert stored.ttf --compiled -o out.sfd");
    assert_eq!(work.lookup_names("out.sfd"), [""; 0]);

    work.run("convert stored.ttf --apply stored.ttf --volt --strict -o once.ttf");
    work.run("convert bare.ttf --apply new.vtp --volt --strict -o direct.ttf");
    for tag in [b"GSUB", b"GPOS", b"TSIV"] {
        assert_eq!(table(&work.bytes("once.ttf"), tag).unwrap(), table(&work.bytes("direct.ttf"), tag).unwrap());
    }
    assert!(table(&work.bytes("direct.ttf"), b"TSIV").unwrap().starts_with(&work.bytes("new.vtp")));
}

#[test]
fn a_binary_is_joined_by_id_and_a_source_by_name() {
    let work = Work::moved();
    assert!(work.run("convert bare.ttf --apply old.vtp -o wrong.ttf").contains("volt::glyph_order"));
    let output = work.run("convert new.sfd --replace --apply old.vtp --volt -o out.ttf");
    assert!(output.contains("left out, with their rules: a.alt, a.swash"), "{output}");
    let stored = String::from_utf8(table(&work.bytes("out.ttf"), b"TSIV").unwrap()).unwrap();
    assert!(stored.contains("COMMENTS \"A figure") && stored.contains("RIGHT GLYPH \"slash\""), "{stored}");
}

#[test]
fn the_options_decide_the_character_map() {
    let work = Work::moved();
    let project = work.text("new.vtp").replace("UNICODE 97 ", "UNICODEVALUES \"U+0061,U+0251\" ");
    let subtables = |name: &str| {
        let bytes = work.bytes(name);
        let cmap = FontRef::new(&bytes).unwrap().cmap().unwrap();
        let platforms: Vec<_> = cmap.encoding_records().iter().map(|record| record.platform_id() as u16).collect();
        (platforms, cmap.map_codepoint(0x251_u32) == cmap.map_codepoint('a'))
    };
    work.write("more.vtp", &project);
    work.run("convert bare.ttf --apply more.vtp -o out.ttf");
    assert_eq!(subtables("out.ttf"), (vec![0, 3], true));
    work.run("fixup more.vtp bare.ttf -o out.ttf");
    assert_eq!(subtables("out.ttf"), (vec![0, 1, 3], true));
    work.write("kept.vtp", project.replace("CMAP_FORMAT 0", "DO_NOT_TOUCH_CMAP\rCMAP_FORMAT 0"));
    work.run("convert bare.ttf --apply kept.vtp -o out.ttf");
    assert_eq!(table(&work.bytes("out.ttf"), b"cmap"), table(&work.bytes("bare.ttf"), b"cmap"));
}

#[test]
fn fragments_use_the_names_of_what_they_are_applied_to() {
    let work = Work::moved();
    work.write("groups.vtg", "DEF_GROUP \"tall\"\r ENUM GLYPH \"t\" END_ENUM\rEND_GROUP\r");
    work.write(
        "more.vtl",
        "DEF_LOOKUP \"more\" AS_SUBSTITUTION SUB GROUP \"tall\" WITH GLYPH \"l\" END_SUB END_SUBSTITUTION",
    );
    assert!(work.run("convert more.vtl -o copy.vtl").contains("undefined groups count as empty: tall"));
    assert_eq!(work.bytes("copy.vtl"), work.bytes("more.vtl"));
    for font in ["new.sfd", "bare.ttf", "bare.ttf --apply new.vtp", "new.vtp"] {
        work.run(&format!("convert {font} --apply groups.vtg --apply more.vtl -o out.sfd"));
        assert_eq!(work.lookup_names("out.sfd").iter().filter(|name| *name == "more").count(), 1, "{font}");
    }
    assert!(work.exit(1, "convert bare.ttf --apply more.vtl -o out.ttf").contains("the group \"tall\" is not defined"));
}
