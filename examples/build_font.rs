//! Build a TTF that VOLT opens directly, and an OTF, from one source.
//!
//! `sfdkit convert Font.sfd -o Font.ttf --volt` and `sfdkit convert Font.sfd -o Font.otf`

use std::path::PathBuf;

use sfdkit::SaveOptions;

fn main() -> sfdkit::Result<()> {
    let sampler = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd");
    let source = PathBuf::from(std::env::args_os().nth(1).unwrap_or(sampler.into()));
    let target = std::env::temp_dir().join(source.file_name().unwrap_or_default());
    let (ttf, otf) = (target.with_extension("built.ttf"), target.with_extension("built.otf"));

    let mut with_project = SaveOptions::default();
    with_project.volt = true;

    let (document, mut warnings) = sfdkit::open(&source)?;
    warnings.extend(document.save_with(&ttf, &with_project)?);
    warnings.extend(document.save(&otf)?);

    for warning in &warnings {
        eprintln!("{}: {warning}", warning.code());
    }
    println!("wrote {} and {}", ttf.display(), otf.display());
    Ok(())
}
