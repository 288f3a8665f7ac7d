//! Make a font for a Xerox Dover: an OC file for each of three sizes, and the one WD file that serves them all.
//!
//! `sfdkit convert Font.sfd --size 12 -o Font12.oc -o Font.wd`

use std::path::PathBuf;

use sfdkit::{Export, SaveOptions};

fn main() -> sfdkit::Result<()> {
    let sampler = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd");
    let source = PathBuf::from(std::env::args_os().nth(1).unwrap_or(sampler.into()));
    let (document, mut warnings) = sfdkit::open(&source)?;
    let stem = source.file_stem().unwrap_or_default().to_string_lossy();
    let folder = std::env::temp_dir();

    let mut options = SaveOptions::default();
    let mut exports = vec![document.export(folder.join(format!("{stem}.wd")), &options)?];
    // A METAFONT or Dover font has only the size that it was made for.
    let sizes = if document.font().only_bitmaps { vec![None] } else { vec![Some(8.0), Some(10.0), Some(12.0)] };
    for size in sizes {
        options.raster.size = size;
        let points = size.map(|points| points.to_string()).unwrap_or_default();
        exports.push(document.export(folder.join(format!("{stem}{points}.oc")), &options)?);
    }

    warnings.extend_from_slice(exports[1].warnings());
    for warning in &warnings {
        eprintln!("{}: {warning}", warning.code());
    }
    // Nothing is written unless every size fits the format.
    Export::write_all(exports)?;
    println!("wrote {stem}.wd and {stem}*.oc in {}", folder.display());
    Ok(())
}
