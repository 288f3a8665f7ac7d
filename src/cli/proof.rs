//! `sfdkit proof`.

use std::path::PathBuf;
use std::process::ExitCode;

use sfdkit::OpenOptions;
use sfdkit::verify::{Proof, ProofOptions};

use crate::shape::Shaping;
use crate::terminal::{self, Outcome};

/// Draw shaped text, or a sheet of glyphs, straight from a source
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit proof Font.sfd office --anchors -o text.png
  sfdkit proof Font.sfd --glyphs 'uni0628*' -o sheet.png")]
pub struct Args {
    /// The font, in any format
    font: PathBuf,
    /// The text; each line is shaped by itself. Without it, a sheet of glyphs is drawn
    text: Option<String>,
    /// The PNG file to write; `-` is standard output
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The em in pixels. A strike of this size is shown in place of the outlines [default: 64]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u16).range(1..))]
    size: Option<u16>,
    /// Mark the anchors: a red cross on bases, a blue ring on marks, a green square and x on entries and exits
    #[arg(long)]
    anchors: bool,
    /// The glyphs of the sheet, separated by commas; a name may end in `*` [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with = "text")]
    glyphs: Vec<String>,
    /// Merge a feature file, VOLT project or AFM into the font first. Repeatable
    #[arg(long, value_name = "FILE")]
    apply: Vec<PathBuf>,
    /// Pick one font of a collection
    #[arg(long = "font", id = "name", value_name = "NAME")]
    name: Option<String>,
    #[command(flatten)]
    shaping: Shaping,
}

pub fn run(args: &Args) -> Outcome {
    if args.output.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        terminal::usage_error("proof", "a proof is a PNG file: end the name of the output in .png");
    }
    let mut open = OpenOptions::default();
    open.font = args.name.clone();
    let (mut document, warnings) = open.open(&args.font)?;
    terminal::show(&warnings);
    for path in &args.apply {
        terminal::show(&document.apply(path)?);
    }
    let mut options = ProofOptions::default();
    options.text = args.text.clone();
    options.shape = args.shaping.options();
    options.glyphs = args.glyphs.clone();
    options.size = args.size;
    options.anchors = args.anchors;
    let proof = Proof::new(&document, &options)?;
    terminal::show(proof.warnings());
    proof.save(&args.output).map(|()| ExitCode::SUCCESS)
}
