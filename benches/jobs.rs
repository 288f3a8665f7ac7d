//! The main jobs, in process, on a generated font. `SFDKIT_BENCH_FONT` names an SFD to use in its place.
//!
//! `cargo bench`, or `cargo bench -- volt` for some of them.

use std::path::PathBuf;
use std::sync::LazyLock;

use divan::Bencher;
use sfdkit::{Document, Format, OpenOptions, SaveOptions, verify};

mod generated;

const GLYPHS: usize = 6_000;

static FONT: LazyLock<PathBuf> = LazyLock::new(|| match std::env::var_os("SFDKIT_BENCH_FONT") {
    Some(path) => path.into(),
    None => {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("Generated.sfd");
        generated::document(GLYPHS).save(&path).unwrap();
        path
    }
});

fn main() {
    LazyLock::force(&FONT);
    divan::Divan::default().sample_count(10).config_with_args().main();
}

fn load_for(formats: &[Format]) -> Document {
    let mut options = OpenOptions::default();
    options.only_for = formats.to_vec();
    options.open(&*FONT).unwrap().0
}

fn export(document: &Document, extension: &str) -> Vec<u8> {
    document.export(format!("out.{extension}"), &SaveOptions::default()).unwrap().bytes().unwrap().to_vec()
}

#[divan::bench]
fn info() {
    divan::black_box(sfdkit::info(&*FONT).unwrap());
}

#[divan::bench]
fn load() -> Document {
    load_for(&[])
}

/// Reading included, as in `sfdkit convert`.
#[divan::bench(args = ["vtp", "fea", "ttf", "otf", "sfd", "json"])]
fn convert_to(extension: &str) -> Vec<u8> {
    export(&load_for(&[Format::from_extension(extension).unwrap()]), extension)
}

#[divan::bench(args = ["vtp", "fea"])]
fn compile(bencher: Bencher, extension: &str) {
    let source = load_for(&[]);
    let (binary, rules) = (export(&source, "ttf"), export(&source, extension));
    let mut options = OpenOptions::default();
    options.only_for = vec![Format::Ttf];
    bencher.bench(|| {
        let (mut document, _) = options.open_bytes("in.ttf", binary.clone()).unwrap();
        document.remove_lookups();
        document.apply_bytes(format!("rules.{extension}"), rules.clone()).unwrap();
        export(&document, "ttf")
    });
}

#[divan::bench(sample_count = 3)]
fn verify_volt(bencher: Bencher) {
    let document = load_for(&[]);
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("Verified.vtp");
    bencher.bench(|| document.save(&path).and_then(|_| verify::output(&document, &path, &SaveOptions::default())));
}
