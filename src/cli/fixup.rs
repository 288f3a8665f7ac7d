//! `sfdkit fixup`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sfdkit::{Error, Export, FixupOptions, FixupReport, Format, OpenOptions, Renames, Warnings};

use crate::terminal::{self, Outcome};

/// Move a VOLT project onto a changed font
///
/// Matches glyphs by name, then by code point, and renumbers and renames them throughout the project. Every rule keeps
/// its meaning; one that needs a lost glyph is removed. Prints a report of new, renamed and lost glyphs and lost data.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit fixup Old.vtp New.ttf -o New.vtp
  sfdkit fixup Old.volt.ttf New.sfd -o New.volt.ttf --rename-from names.txt --log fixup.log")]
pub struct Args {
    /// The project, or a font that holds one
    #[arg(value_name = "OLD")]
    old: PathBuf,
    /// The changed font: a binary or an SFD
    #[arg(value_name = "NEW_FONT")]
    font: PathBuf,
    /// The new project (.vtp), or the new font with the project inside (.ttf, .otf); `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format to write, whatever the extension
    #[arg(long, value_name = "FORMAT", value_parser = ["vtp", "ttf", "otf"])]
    to: Option<String>,
    /// Known renames, one `old new` pair to a line. Repeatable
    #[arg(long, value_name = "FILE")]
    rename_from: Vec<PathBuf>,
    /// Write the report to this file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Treat any warning as an error, and write nothing
    #[arg(long)]
    strict: bool,
}

pub fn run(args: &Args) -> Outcome {
    let mut warnings = Warnings::new();
    let result = args.fixup(&mut warnings);
    terminal::show(&warnings);
    let report = result?;
    match &args.log {
        Some(path) => report.save(path)?,
        None if args.writes_to_standard_output() => terminal::tell(&report.to_string()),
        None => return Ok(terminal::print(|out| write!(out, "{report}"))),
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn fixup(&self, warnings: &mut Warnings) -> sfdkit::Result<FixupReport> {
        let mut options = FixupOptions::default();
        options.format = Some(self.format());
        for path in &self.rename_from {
            options.renames.append(Renames::read(path)?);
        }
        let mut open = OpenOptions::default();
        open.only_for.extend(options.format);
        open.compiled = true;
        let (font, read) = open.open(&self.font)?;
        warnings.extend(read);
        let (export, report) = font.fixup(&self.old, &self.output, &options)?;
        warnings.extend_from_slice(export.warnings());
        if self.strict {
            Error::from_warnings(warnings).inspect_err(|_| warnings.clear())?;
        }
        Export::write_all([export])?;
        Ok(report)
    }

    fn writes_to_standard_output(&self) -> bool {
        self.output == Path::new("-")
    }

    fn format(&self) -> Format {
        match self.to.as_deref().and_then(Format::from_extension).or_else(|| Format::from_path(&self.output)) {
            Some(format @ (Format::Volt | Format::Ttf | Format::Otf)) => format,
            None if self.writes_to_standard_output() => Format::Volt,
            _ => terminal::usage_error("fixup", "OUT must end in .vtp, .ttf or .otf, unless --to gives the format"),
        }
    }
}
