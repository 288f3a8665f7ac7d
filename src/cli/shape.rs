//! `sfdkit shape`.

use std::path::PathBuf;

use sfdkit::OpenOptions;
use sfdkit::font::Tag;
use sfdkit::verify::{Direction, FeatureSetting, ShapeOptions, Shaper};

use crate::terminal::{self, Outcome};

/// Shape text straight from a source, and print glyphs and positions as hb-shape does
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit shape Font.sfd office
  sfdkit shape Font.sfd 'fi 1/2' --features=-liga,frac --language tr")]
pub struct Args {
    /// The font, in any format
    font: PathBuf,
    /// The text; each line is shaped by itself
    text: String,
    /// Merge a feature file or VOLT project into the font first. Repeatable
    #[arg(long, value_name = "FILE")]
    apply: Vec<PathBuf>,
    /// Pick one font of a collection
    #[arg(long = "font", id = "name", value_name = "NAME")]
    name: Option<String>,
    #[command(flatten)]
    shaping: Shaping,
    /// Print each line as a JSON array of glyphs
    #[arg(long)]
    json: bool,
}

// The options of every command that shapes text.
#[derive(clap::Args)]
pub struct Shaping {
    /// Features to turn on or off, separated by commas: smcp, -kern, salt=2, liga[3:5]=0
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    features: Vec<FeatureSetting>,
    /// An ISO 15924 code, such as Arab [default: guessed from the text]
    #[arg(long, value_parser = script)]
    script: Option<Tag>,
    /// A BCP 47 tag, such as ur
    #[arg(long)]
    language: Option<String>,
    /// ltr, rtl, ttb or btt [default: that of the script]
    #[arg(long)]
    direction: Option<Direction>,
}

fn script(text: &str) -> Result<Tag, &'static str> {
    Tag::parse(text).filter(|_| !text.is_empty()).ok_or("use a code of four letters, such as Arab or Deva")
}

impl Shaping {
    pub fn is_given(&self) -> bool {
        !self.features.is_empty() || self.script.is_some() || self.language.is_some() || self.direction.is_some()
    }

    pub fn options(&self) -> ShapeOptions {
        let mut options = ShapeOptions::default();
        options.features = self.features.clone();
        options.script = self.script;
        options.language = self.language.clone();
        options.direction = self.direction;
        options
    }
}

pub fn run(args: &Args) -> Outcome {
    let mut open = OpenOptions::default();
    open.font = args.name.clone();
    let (mut document, warnings) = open.open(&args.font)?;
    terminal::show(&warnings);
    for path in &args.apply {
        terminal::show(&document.apply(path)?);
    }
    let (shaper, options) = (Shaper::new(&document)?, args.shaping.options());
    let lines: Vec<_> = args.text.lines().map(|line| shaper.shape(line, &options)).collect::<sfdkit::Result<_>>()?;
    Ok(terminal::print(|out| {
        lines.iter().try_for_each(|line| match args.json {
            true => writeln!(out, "{}", serde_json::to_string(line)?),
            false => writeln!(out, "{line}"),
        })
    }))
}
