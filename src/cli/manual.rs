//! `sfdkit completions` and `sfdkit man`.

use std::process::ExitCode;

use clap::CommandFactory;

use crate::{Cli, terminal};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sfdkit completions bash > ~/.local/share/bash-completion/completions/sfdkit")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the manual page, in roff
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  sfdkit man > ~/.local/share/man/man1/sfdkit.1\n  sfdkit man convert | man -l -")]
pub struct Man {
    /// Print the page of this command
    command: Option<String>,
}

pub fn completions(args: &Completions) -> ExitCode {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "sfdkit", &mut script);
    terminal::print(|out| out.write_all(&script))
}

pub fn man(args: &Man) -> ExitCode {
    let mut page = Cli::command().disable_help_subcommand(true);
    page.build();
    if let Some(name) = &args.command {
        let found = page.find_subcommand(name).cloned();
        page = found.unwrap_or_else(|| terminal::usage_error("man", &format!("there is no command `{name}`")));
    }
    terminal::print(|out| clap_mangen::Man::new(page).render(out))
}
