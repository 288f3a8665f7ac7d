//! Builds a font as a TTF, proves that the TTF shapes as its source does, and shapes a word with both.
//!
//! ```sh
//! sfdkit convert Font.sfd -o Font.ttf
//! sfdkit diff Font.sfd Font.ttf
//! sfdkit shape Font.ttf office
//! ```

use std::process::ExitCode;

use sfdkit::verify::{self, DiffOptions, ShapeOptions, Shaper};

fn main() -> sfdkit::Result<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().unwrap_or_else(|| concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd").into());
    let word = arguments.next().unwrap_or_else(|| "office".into());

    let (source, _) = sfdkit::open(path)?;
    let built_path = std::env::temp_dir().join("compare_fonts.ttf");
    source.save(&built_path)?;
    let (built, _) = sfdkit::open(&built_path)?;

    for font in [&source, &built] {
        let shaped = Shaper::new(font)?.shape(&word.to_string_lossy(), &ShapeOptions::default())?;
        println!("{}: {shaped}", font.path().display());
    }
    let diff = verify::diff(&source, &built, &DiffOptions::default())?;
    println!("{diff}");
    Ok(if diff.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
