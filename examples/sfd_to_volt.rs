//! Convert an SFD to a VOLT project, and show what VOLT cannot hold.
//!
//! `sfdkit convert Font.sfd -o Font.vtp`

use std::path::PathBuf;

fn main() -> sfdkit::Result<()> {
    let sampler = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd");
    let source = PathBuf::from(std::env::args_os().nth(1).unwrap_or(sampler.into()));
    let project = std::env::temp_dir().join(source.file_name().unwrap_or_default()).with_extension("vtp");

    let (document, mut warnings) = sfdkit::open(&source)?;
    warnings.extend(document.save(&project)?);

    for warning in &warnings {
        eprintln!("{}: {warning}", warning.code());
    }
    println!("wrote {}", project.display());
    Ok(())
}
