//! `sfdkit check`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

use rayon::prelude::*;
use sfdkit::{Diagnostic, Severity, verify};

use crate::terminal::{self, Outcome};

/// Find faults in fonts, VOLT projects and feature files
///
/// Errors and warnings make the exit status 1. Notices do not, and only the first of each code is shown.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit check Font.sfd
  sfdkit check *.sfd --allow hidden_default --json
  sfdkit check rules.fea --font Font.sfd")]
pub struct Args {
    /// The files to check
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The font whose glyphs the feature files and VOLT projects are for
    #[arg(long, value_name = "FONT")]
    font: Option<PathBuf>,
    /// Leave out the findings with this code, such as `check::dead_rule` or `dead_rule`. Repeatable
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Show every notice
    #[arg(long)]
    all: bool,
    /// Show every notice, and fail on those too
    #[arg(long)]
    strict: bool,
    /// Print every finding to standard output, as a JSON array
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let font = args.font.as_ref().map(sfdkit::open).transpose()?.map(|(font, _)| font);
    let mut findings: Vec<_> =
        args.files.par_iter().flat_map_iter(|file| verify::check_file(file, font.as_ref())).collect();
    findings.retain(|finding| !args.allows(finding));
    let printed = if args.json {
        terminal::print(|out| serde_json::to_writer_pretty(&mut *out, &findings).map(|()| writeln!(out))?)
    } else {
        args.show(&findings)
    };
    let fails = findings.iter().any(|finding| args.strict || finding.severity() > Severity::Notice);
    Ok(if fails { ExitCode::FAILURE } else { printed })
}

impl Args {
    /// A file that could not be read was not checked, so that cannot be allowed.
    fn allows(&self, finding: &Diagnostic) -> bool {
        let (area, name) = finding.code().split_once("::").unwrap_or_default();
        (area == "check" || finding.severity() < Severity::Error)
            && self.allow.iter().any(|code| code == finding.code() || code == name)
    }

    fn show(&self, findings: &[Diagnostic]) -> ExitCode {
        let mut seen = HashSet::new();
        let (shown, folded): (Vec<_>, Vec<_>) = findings.iter().partition(|finding| {
            self.all
                || self.strict
                || finding.severity() > Severity::Notice
                || seen.insert((finding.path(), finding.code()))
        });
        terminal::show(shown);
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let counts = [(Severity::Error, "error"), (Severity::Warning, "warning"), (Severity::Notice, "notice")]
            .map(|(severity, noun)| counted(findings.iter().filter(|f| f.severity() == severity).count(), noun));
        let more = if folded.is_empty() { String::new() } else { format!(" ({} more with --all)", folded.len()) };
        terminal::print(|out| writeln!(out, "{}: {}{more}", counted(self.files.len(), "file"), counts.join(", ")))
    }
}
