//! `sfdkit convert --out-dir`: many fonts, in parallel.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use sfdkit::{Format, Severity, Warnings};

use crate::terminal;

/// Converts each input to a file of its name in `folder`. A font that fails does not stop the others.
pub fn run(
    inputs: &[PathBuf],
    folder: &Path,
    format: Format,
    convert: impl Fn(&Path, &Path, &mut Warnings) -> sfdkit::Result<()> + Sync,
) -> ExitCode {
    let outputs: Vec<_> = inputs.iter().map(|input| output_of(input, folder, format)).collect();
    refuse_collisions(inputs, &outputs);
    if let Err(error) = std::fs::create_dir_all(folder) {
        terminal::tell(&format!("cannot make the folder {}: {error}\n", folder.display()));
        return ExitCode::FAILURE;
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}").unwrap_or_else(|_| ProgressStyle::default_bar());
    let progress = ProgressBar::new(inputs.len() as u64).with_style(style);
    let convert_one = |(input, output): (&PathBuf, &PathBuf)| {
        let mut warnings = Warnings::new();
        let result = convert(input, output, &mut warnings);
        progress.inc(1);
        (warnings, result.err())
    };
    let results: Vec<_> = inputs.par_iter().zip(&outputs).with_max_len(1).map(convert_one).collect();
    progress.finish_and_clear();
    let (mut warned, mut failed) = (0, Vec::new());
    for (input, (warnings, error)) in inputs.iter().zip(&results) {
        terminal::show(warnings.iter().chain(error.iter().flat_map(|error| error.diagnostics())));
        match error {
            Some(_) => failed.push(input),
            None => warned += usize::from(warnings.iter().any(|warning| warning.severity() >= Severity::Warning)),
        }
    }
    let (done, all) = (inputs.len() - failed.len(), inputs.len());
    terminal::tell(&format!("converted {done} of {all} into {}, {warned} with warnings\n", folder.display()));
    failed.iter().for_each(|input| terminal::tell(&format!("failed: {}\n", input.display())));
    if failed.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn output_of(input: &Path, folder: &Path, format: Format) -> PathBuf {
    let Some(name) = input.file_name().filter(|name| *name != "-").map(Path::new) else {
        terminal::usage_error("convert", &format!("{} gives no name for its output; use -o", input.display()))
    };
    let gzipped = name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let name = if gzipped { name.with_extension("") } else { name.to_owned() };
    // What follows the last dot of `Font-1.2` is no extension.
    let stem = if Format::from_path(&name).is_some() { name.with_extension("") } else { name };
    folder.join(stem.with_added_extension(format.extension()))
}

/// Names that differ only in letter case are one file on Windows and macOS.
fn refuse_collisions(inputs: &[PathBuf], outputs: &[PathBuf]) {
    let mut writers = HashMap::new();
    for (input, output) in inputs.iter().zip(outputs) {
        if let Some(earlier) = writers.insert(output.as_os_str().to_ascii_lowercase(), input) {
            let [earlier, input, output] = [earlier, input, output].map(|path| path.display());
            terminal::usage_error("convert", &format!("{earlier} and {input} would both be written to {output}"));
        }
    }
}
