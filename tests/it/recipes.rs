//! Every recipe runs with no arguments, and is listed.

use std::path::Path;
use std::process::Command;

#[test]
fn every_recipe_runs_and_is_listed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let built = Path::new(env!("CARGO_BIN_EXE_sfdkit")).with_file_name("examples");
    let (index, scratch) =
        (std::fs::read_to_string(root.join("examples/README.md")).unwrap(), tempfile::tempdir().unwrap());
    let sources = std::fs::read_dir(root.join("examples")).unwrap().map(|entry| entry.unwrap().path());
    for source in sources.filter(|path| path.extension().is_some_and(|extension| extension == "rs")) {
        let name = source.file_stem().unwrap().to_str().unwrap();
        assert!(index.contains(&format!("]({name}.rs)")), "examples/README.md does not list {name}");
        let recipe = built.join(name).with_extension(std::env::consts::EXE_EXTENSION);
        assert!(recipe.exists(), "{name} is not built: run `cargo test`, or `cargo build --examples` first");
        let output = Command::new(recipe).current_dir(&scratch).env("TMPDIR", scratch.path()).output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{name}: {output:?}");
    }
}
