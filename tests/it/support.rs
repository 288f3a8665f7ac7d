//! What the tests share.

use std::path::{Path, PathBuf};

/// A file of `fixtures/`.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

/// The `sfdkit` command.
pub fn sfdkit() -> assert_cmd::Command {
    assert_cmd::cargo::cargo_bin_cmd!("sfdkit")
}

/// The document in the format of `extension`.
pub fn built(document: &sfdkit::Document, extension: &str) -> Vec<u8> {
    document.export(format!("Font.{extension}"), &Default::default()).unwrap().bytes().unwrap().to_vec()
}

/// The files below `folder` of the corpus whose names end in `suffix`, sorted; none unless `SFDKIT_CORPUS` is set.
pub fn corpus(folder: &str, suffix: &str) -> Vec<PathBuf> {
    let Some(root) = std::env::var_os("SFDKIT_CORPUS") else { return Vec::new() };
    let (mut found, mut pending) = (Vec::new(), vec![Path::new(&root).join(folder)]);
    while let Some(folder) = pending.pop() {
        for entry in std::fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
            let path = entry.unwrap().path();
            if path.to_string_lossy().ends_with(suffix) {
                found.push(path);
            } else if path.is_dir() {
                pending.push(path);
            }
        }
    }
    assert!(!found.is_empty(), "the corpus has no *{suffix} in {folder}");
    found.sort();
    found
}
