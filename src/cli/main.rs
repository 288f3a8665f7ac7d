//! The `sfdkit` command. Each subcommand has a file of its own, and none holds font logic.

mod batch;
mod check;
mod convert;
mod diff;
mod edit;
mod fixup;
mod info;
mod manual;
mod proof;
mod raster;
mod shape;
mod table;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Converts, edits and checks FontForge SFD fonts, VOLT projects, feature files and OpenType fonts.
#[derive(Parser)]
#[command(name = "sfdkit", version, after_help = "Example:\n  sfdkit convert Font.sfd -o Font.vtp")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(Box<convert::Args>),
    Edit(Box<edit::Args>),
    Check(check::Args),
    Fixup(fixup::Args),
    Diff(diff::Args),
    Shape(shape::Args),
    Info(info::Args),
    Table(table::Args),
    Proof(proof::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Convert(args) => convert::run(&args),
        Command::Edit(args) => edit::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Fixup(args) => fixup::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Shape(args) => shape::run(&args),
        Command::Info(args) => Ok(info::run(&args)),
        Command::Table(args) => table::run(&args),
        Command::Proof(args) => proof::run(&args),
        Command::Completions(args) => Ok(manual::completions(&args)),
        Command::Man(args) => Ok(manual::man(&args)),
    };
    outcome.unwrap_or_else(|error| {
        terminal::show(error.diagnostics());
        ExitCode::FAILURE
    })
}
