//! Imports point one way, as `docs/architecture.md` says.

use std::path::Path;

/// The modules of `src`, lowest first. None imports a higher one, and of those in one row none imports another.
const LAYERS: &[&[&str]] = &[
    &["limits"],
    &["report"],
    &["files"],
    &["font"],
    &["layout", "raster"],
    &["sfd", "json", "volt", "fea", "opentype", "type1", "dover", "fontloader"],
    &["document"],
    &["verify"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|modules| modules.contains(&module))
}

fn check(module: &str, path: &Path, wrong: &mut Vec<String>) {
    if path.is_dir() {
        return std::fs::read_dir(path).unwrap().for_each(|entry| check(module, &entry.unwrap().path(), wrong));
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return;
    }
    for line in std::fs::read_to_string(path).unwrap().lines().filter(|line| !line.trim_start().starts_with("//")) {
        for rest in line.split("crate::").skip(1) {
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap().split(", ").collect(),
                None => vec![rest],
            };
            let mut imported = names.iter().map(|name| name.split(|c: char| !c.is_alphanumeric()).next().unwrap());
            if imported.any(|other| other != module && layer(other).is_none_or(|its| Some(its) >= layer(module))) {
                wrong.push(format!("{}: {}", path.display(), line.trim()));
            }
        }
    }
}

#[test]
fn no_module_imports_a_higher_one_or_its_neighbour() {
    let mut wrong = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if !["lib", "cli"].contains(&module) {
            assert!(layer(module).is_some(), "{module} has no layer");
            check(module, &path, &mut wrong);
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
