//! `sfdkit diff`.

use std::path::PathBuf;
use std::process::ExitCode;

use sfdkit::verify::{self, DiffOptions};

use crate::shape::Shaping;
use crate::terminal::{self, Outcome};

/// Show what differs between two fonts in glyphs, metrics and shaping
///
/// The fonts may be in any two formats. A feature file or VOLT project is applied to the other font's glyphs. Shaping
/// is tried on runs drawn from the rules of both. The exit status is 1 if anything differs.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit diff Old.sfd New.sfd
  sfdkit diff Font.sfd Font.vtp --json
  sfdkit diff Font.sfd Shipped.ttf --text words.txt --language ur")]
pub struct Args {
    /// The first font
    a: PathBuf,
    /// The second font
    b: PathBuf,
    /// Pair glyphs by id, not by name
    #[arg(long)]
    by_id: bool,
    /// Print the differences as JSON
    #[arg(long)]
    json: bool,
    /// Shape the lines of this file instead, with each script's own shaper
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
    #[command(flatten, next_help_heading = "With --text")]
    shaping: Shaping,
}

pub fn run(args: &Args) -> Outcome {
    if args.text.is_none() && args.shaping.is_given() {
        terminal::usage_error("diff", "--features, --script, --language and --direction need --text");
    }
    let mut options = DiffOptions::default();
    options.by_id = args.by_id;
    options.shape = args.shaping.options();
    if let Some(path) = &args.text {
        options.read_text(path)?;
    }
    let (diff, warnings) = verify::diff_files(&args.a, &args.b, &options)?;
    terminal::show(&warnings);
    let status = terminal::print(|out| match args.json {
        true => writeln!(out, "{}", serde_json::to_string_pretty(&diff)?),
        false => writeln!(out, "{diff}"),
    });
    Ok(if diff.is_empty() { status } else { ExitCode::FAILURE })
}
