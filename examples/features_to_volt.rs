//! Turn a feature file into a VOLT project for a font, with the names of its classes and lookups.
//!
//! `sfdkit convert Font.ttf --replace --apply rules.fea -o Font.vtp`
//!
//! The second argument is the feature file. Without it, the one that has the font's name is taken.

use std::path::PathBuf;

fn main() -> sfdkit::Result<()> {
    let fixtures = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let font = arguments.next();
    let features = match &font {
        Some(font) => arguments.next().or(Some(font.with_extension("fea")).filter(|beside| beside.exists())),
        None => Some(fixtures.join("features/syntax.fea")),
    };
    let font = font.unwrap_or(fixtures.join("Sampler.sfd"));
    let project = std::env::temp_dir().join(font.file_name().unwrap_or_default()).with_extension("vtp");

    let (mut document, mut warnings) = sfdkit::open(&font)?;
    // A font with no feature file beside it is converted with its own rules.
    if let Some(features) = features {
        document.remove_lookups();
        warnings.extend(document.apply(features)?);
    }
    warnings.extend(document.save(&project)?);

    for warning in &warnings {
        eprintln!("{}: {warning}", warning.code());
    }
    println!("wrote {}", project.display());
    Ok(())
}
