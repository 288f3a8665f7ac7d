//! `sfdkit info`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use sfdkit::fontloader::Info;

use crate::terminal;

/// Show the names and key metrics of fonts, without loading their glyphs
///
/// A collection gives one entry for each of its fonts. A file that cannot be read does not stop the others, and makes
/// the exit status 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit info Font.sfd
  sfdkit info ~/fonts --json")]
pub struct Args {
    /// A font, or a folder to search for fonts; `-` is standard input
    #[arg(value_name = "FONT", required = true)]
    paths: Vec<PathBuf>,
    /// Print one JSON array, with the keys of LuaTeX's fontloader.info
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry<'a> {
    file: Cow<'a, str>,
    #[serde(flatten)]
    info: &'a Info,
}

pub fn run(args: &Args) -> ExitCode {
    let files = sfdkit::info_below(&args.paths);
    let fonts = files.iter().flat_map(|(path, fonts)| fonts.iter().flatten().map(move |info| (path, info)));
    let entries: Vec<_> = fonts.map(|(path, info)| Entry { file: path.to_string_lossy(), info }).collect();
    let status = terminal::print(|out| if args.json { write_json(out, &entries) } else { write_plain(out, &entries) });
    let errors: Vec<_> = files.iter().filter_map(|(_, fonts)| fonts.as_ref().err()).collect();
    terminal::show(errors.iter().flat_map(|error| error.diagnostics()));
    if files.is_empty() {
        terminal::tell("no fonts found\n");
    }
    if errors.is_empty() { status } else { ExitCode::FAILURE }
}

fn write_json(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, entries)?;
    writeln!(out)
}

fn write_plain(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    for (position, Entry { file, info }) in entries.iter().enumerate() {
        write!(out, "{}{file}\n{info}", if position == 0 { "" } else { "\n" })?;
    }
    Ok(())
}
