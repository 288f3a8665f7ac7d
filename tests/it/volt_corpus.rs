//! Real projects, against the fonts that VOLT compiled from them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use sfdkit::verify::{DiffOptions, diff};
use sfdkit::{Document, Export, OpenOptions, SaveOptions};

use crate::support::corpus;

/// Each project with the font that VOLT made of it.
fn compiled_projects() -> Vec<(PathBuf, Document)> {
    let mut options = OpenOptions::default();
    options.compiled = true;
    let pair = |font: PathBuf| (font.with_extension("").with_extension("vtp"), options.open(&font).unwrap().0);
    corpus("volt", ".compiled.ttf").into_iter().map(pair).collect()
}

fn export(document: &Document, name: &str) -> Vec<u8> {
    document.export(name, &SaveOptions::default()).unwrap().bytes().unwrap().to_vec()
}

fn with_project(font: &Document, project: Vec<u8>) -> Document {
    let mut font = font.clone();
    font.remove_lookups();
    font.apply_bytes("Project.vtp", project).unwrap();
    font
}

/// The names after a keyword, up to any backslash.
fn names(project: &[u8], keyword: &str) -> BTreeSet<String> {
    let text = String::from_utf8_lossy(project);
    let name = |rest: &str| rest.split(['"', '\\']).next().unwrap().to_owned();
    text.split(&format!("{keyword} \"")).skip(1).map(name).collect()
}

fn assert_shapes_alike(project: &Path, volts: &Document, ours: &Document) {
    let mut options = DiffOptions::default();
    options.by_id = true;
    let ours = OpenOptions::default().open_bytes("Ours.ttf", export(ours, "Ours.ttf")).unwrap().0;
    let diff = diff(volts, &ours, &options).unwrap();
    assert!(diff.tried > 0 && diff.runs.is_empty(), "{}: {:#?}", project.display(), diff.runs.first());
}

#[test]
fn a_project_taken_to_sfd_and_back_shapes_as_volts_font_and_keeps_its_names() {
    compiled_projects().par_iter().for_each(|(path, font)| {
        let project = std::fs::read(path).unwrap();
        let sfd = export(&with_project(font, project.clone()), "Source.sfd");
        let (mut source, _) = OpenOptions::default().open_bytes("Source.sfd", sfd).unwrap();
        source.take_glyph_order(font).unwrap();
        let back = export(&source, "Back.vtp");
        for keyword in ["DEF_LOOKUP", "DEF_GROUP"] {
            let lost = &names(&project, keyword) - &names(&back, keyword);
            assert!(lost.is_empty(), "{}: {keyword} {lost:?}", path.display());
        }
        assert_shapes_alike(path, font, &with_project(font, back));
    });
}

#[test]
fn a_project_moves_onto_a_later_version_of_its_font() {
    for path in corpus("volt", ".migrate-to.ttf") {
        let folder = tempfile::tempdir().unwrap();
        let (old, new) = (path.with_extension("").with_extension("vtp"), folder.path().join("New.vtp"));
        let (mut font, _) = sfdkit::open(&path).unwrap();
        let (export, report) = font.fixup(&old, &new, &Default::default()).unwrap();
        Export::write_all([export]).unwrap();
        assert!(!report.new.is_empty() && !report.renamed.is_empty(), "{report}");
        font.remove_lookups();
        let warnings = font.apply(&new).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
    }
}
