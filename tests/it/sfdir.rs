//! Reading and writing sfdirs.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sfdkit::font::Glyph;
use sfdkit::{Document, Font};
use tempfile::TempDir;

use crate::sfd::{composites, parse, text};

/// The Rarities as an sfdir whose files are all from 1970.
fn rarities() -> (TempDir, PathBuf) {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("Font.sfdir");
    parse(text("Rarities.sfd")).save(&path).unwrap();
    fs::write(path.join("notes.glyph"), "").unwrap();
    fs::create_dir(path.join("proofs")).unwrap();
    fs::write(path.join("proofs/a.glyph"), "StartChar: mine").unwrap();
    for name in files(&path).keys() {
        File::options().write(true).open(path.join(name)).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    (scratch, path)
}

/// The files below `root`, and whether each was written since 1970.
fn files(root: &Path) -> BTreeMap<String, bool> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(root).unwrap().map(Result::unwrap) {
        let (name, metadata) = (entry.file_name().into_string().unwrap(), entry.metadata().unwrap());
        if metadata.is_dir() {
            found.extend(files(&entry.path()).into_iter().map(|(inner, is_new)| (format!("{name}/{inner}"), is_new)));
        } else {
            found.insert(name, metadata.modified().unwrap() > SystemTime::UNIX_EPOCH);
        }
    }
    found
}

/// Edits the sfdir in place, and lists the files that were written, then those that went.
fn edit(path: &Path, edit: impl FnOnce(&mut Font)) -> [Vec<String>; 2] {
    let (before, (mut document, _)) = (files(path), sfdkit::open(path).unwrap());
    edit(document.font_mut());
    assert_eq!(document.save(path).unwrap().len(), 0);
    assert_eq!(sfdkit::open(path).unwrap().0.font().glyphs, document.font().glyphs);
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    let after = files(path);
    let written = after.iter().filter(|(_, is_new)| **is_new).map(|(name, _)| name.clone());
    [written.collect(), before.into_keys().filter(|name| !after.contains_key(name)).collect()]
}

#[test]
fn a_font_comes_back_from_its_folder() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("Font.sfdir");
    // Each replaces the one before it, whose files must go.
    for font in composites().into_iter().chain([parse(text("Rarities.sfd")).font().clone()]) {
        Document::from(font.clone()).save(&path).unwrap();
        let (document, _) = sfdkit::open(&path).unwrap();
        assert_eq!(crate::sfd::changes(&crate::sfd::printed(&font), &crate::sfd::printed(document.font())), [""; 0]);
        assert_eq!(sfdkit::info(&path).unwrap()[0].units_per_em(), 1000);
    }
    assert_eq!(fs::read_dir(&path).unwrap().count(), 6);
}

#[test]
fn one_edit_writes_one_file_under_the_name_that_it_has() {
    let (_scratch, path) = rarities();
    fs::rename(path.join("b.glyph"), path.join("u1F4F_A.glyph")).unwrap();
    assert_eq!(edit(&path, |font| drop(font.set_width("b", 1))), [vec!["u1F4F_A.glyph"], vec![]]);
    parse(text("Rarities.sfd")).save(&path).unwrap();
    assert!(
        fs::read_to_string(path.join("u1F4F_A.glyph")).unwrap().contains("Width: 550")
            && !path.join("b.glyph").exists()
    );
}

#[test]
fn only_the_files_of_removed_glyphs_go() {
    let (_scratch, path) = rarities();
    let [written, gone] = edit(&path, |font| {
        font.add_glyph(Glyph::new("notes")).unwrap();
        font.remove_glyph("acutecomb").unwrap();
    });
    assert_eq!([written, gone], [vec!["font.props", "notes~2.glyph"], vec!["acutecomb.glyph"]]);
}

#[test]
fn the_file_listed_first_keeps_a_shared_index() {
    let (_scratch, path) = rarities();
    for name in ["x1", "x2", "x3"] {
        let text = format!("StartChar: {name}\nEncoding: -1 -1 500\nWidth: 1\nEndChar\n");
        fs::write(path.join(name).with_extension("glyph"), text).unwrap();
    }
    let mut listed = fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let first = listed.find(|name| name.starts_with('x') && name.len() == "x1.glyph".len()).unwrap();
    let (document, warnings) = sfdkit::open(&path).unwrap();
    assert_eq!(document.font().glyph(&first[..2]).unwrap().index.0, 500);
    assert!(warnings.iter().any(|warning| warning.code() == "sfd::shared_index"));
}

#[test]
fn no_glyph_name_leads_outside() {
    let (_scratch, path) = rarities();
    let [written, _] = edit(&path, |font| _ = font.add_glyph(Glyph::new("../../x")).unwrap());
    assert_eq!(written, ["..%2f..%2fx.glyph"]);
}

#[test]
fn a_read_only_file_leaves_the_whole_folder_as_it_was() {
    let (_scratch, path) = rarities();
    let mut permissions = fs::metadata(path.join("b.glyph")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path.join("b.glyph"), permissions).unwrap();
    let (before, (mut document, _)) = (files(&path), sfdkit::open(&path).unwrap());
    document.font_mut().glyphs.iter_mut().for_each(|glyph| glyph.width += 1);
    assert_eq!(document.save(&path).unwrap_err().first().code(), "file::io");
    assert_eq!(files(&path), before);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::PermissionsExt;
    let (_scratch, path) = rarities();
    let mode = |name: &str| fs::metadata(path.join(name)).unwrap().permissions().mode() & 0o777;
    for (name, mode) in [("", 0o750), ("a.glyph", 0o640)] {
        fs::set_permissions(path.join(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    let widen = |font: &mut Font| font.glyphs.iter_mut().for_each(|glyph| glyph.width += 1);
    edit(&path, widen);
    fs::rename(path.join("b.glyph"), path.join("proofs/b")).unwrap();
    std::os::unix::fs::symlink("proofs/b", path.join("b.glyph")).unwrap();
    edit(&path, widen);
    assert_eq!([mode(""), mode("a.glyph")], [0o750, 0o640]);
    assert!(fs::read_to_string(path.join("proofs/b")).unwrap().contains("Width: 552"));
}
