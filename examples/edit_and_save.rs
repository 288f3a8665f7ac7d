//! Widen the space and set the version. The saved file differs from the source in those two lines.
//!
//! `sfdkit edit Font.sfd --set-width space=300 --set Version=2.000 -o Edited.sfd`

use std::path::PathBuf;

fn main() -> sfdkit::Result<()> {
    let sampler = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd");
    let source = PathBuf::from(std::env::args_os().nth(1).unwrap_or(sampler.into()));
    let target = std::env::temp_dir().join(source.file_name().unwrap_or_default()).with_extension("edited.sfd");

    let (mut document, mut warnings) = sfdkit::open(&source)?;
    let font = document.font_mut();
    warnings.extend(font.set_width("space", 300)?);
    font.set_field("Version", "2.000")?;
    warnings.extend(document.save(&target)?);

    for warning in &warnings {
        eprintln!("{}: {warning}", warning.code());
    }
    println!("wrote {}", target.display());
    Ok(())
}
