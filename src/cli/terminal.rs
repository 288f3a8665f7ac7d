//! Results to standard output, diagnostics to standard error.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use miette::{GraphicalReportHandler, GraphicalTheme};
use sfdkit::Diagnostic;

/// How a command ends: with an exit status, or with an error that is still to be shown.
pub type Outcome = sfdkit::Result<ExitCode>;

/// Past this many diagnostics with one code, the rest are only counted.
const SHOWN_PER_CODE: usize = 100;

/// Whether to colour text for a stream.
pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// Shows diagnostics with their excerpts.
pub fn show<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let theme = if wants_colour(&io::stderr()) { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    // Unwrapped lines can be searched, and keep paths whole.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
    let mut counts = HashMap::new();
    let (mut text, mut cut) = (String::new(), Vec::new());
    for diagnostic in diagnostics {
        let count = counts.entry(diagnostic.code()).or_insert(0);
        *count += 1;
        if *count == SHOWN_PER_CODE + 1 {
            cut.push(diagnostic.code());
        } else if *count <= SHOWN_PER_CODE {
            if handler.render_report(&mut text, diagnostic).is_err() {
                let _ = writeln!(text, "{diagnostic}");
            }
            text.push('\n');
        }
    }
    for code in cut {
        let _ = writeln!(text, "{} more of {code} not shown", counts[code] - SHOWN_PER_CODE);
    }
    tell(&text);
}

/// Writes to standard error. If that is closed, nobody is left to tell.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes a result to standard output, buffered. A closed pipe ends quietly.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tell(&format!("cannot write to standard output: {error}\n"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Ends with status 2, as for any other misuse of a command.
pub fn usage_error(command: &str, message: &str) -> ! {
    let mut cli = crate::Cli::command();
    cli.build();
    let mut command = cli.find_subcommand(command).cloned().unwrap_or(cli);
    command.error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}
