//! `sfdkit convert`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sfdkit::{Document, Error, Export, Format, OpenOptions, SaveOptions, Warnings};

use crate::terminal::{self, Outcome};

/// Convert a font to other formats
///
/// Reads SFD, sfdir, JSON, VOLT projects, TTF, OTF, collections, WOFF, WOFF2, dfont, Type 1, CFF, AFM, GF, OC, AC
/// and WD, told by their content. Writes sfd, sfdir, json, vtp, fea, ttf, otf, afm, oc, ac and wd.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit convert Font.sfd -o Font.vtp
  sfdkit convert Font.sfd -o Font.ttf --volt
  sfdkit convert Font.ttf --apply rules.fea -o Out.ttf
  sfdkit convert *.sfd --to vtp --out-dir projects")]
pub struct Args {
    /// The font to read; `-` is standard input. With --out-dir, any number of fonts
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// A file to write, in the format of its extension; `-` is standard output. Repeatable
    #[arg(short, long, value_name = "OUT", required_unless_present = "out_dir")]
    output: Vec<PathBuf>,
    /// Convert every input into this folder, in parallel
    #[arg(long, value_name = "DIR", requires = "to", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
    /// The format to write, whatever the extension
    #[arg(long, value_name = "FORMAT", value_parser = writable_format)]
    to: Option<Format>,
    /// Merge a feature file, VOLT project, AFM or autosave file into the font first. Repeatable
    #[arg(long, value_name = "FILE")]
    apply: Vec<PathBuf>,
    /// Drop the font's own lookups first
    #[arg(long)]
    replace: bool,
    /// Take exactly this font's glyphs, in its order
    #[arg(long, value_name = "FONT")]
    glyph_order: Option<PathBuf>,
    /// Pick one font of a collection
    #[arg(long, value_name = "NAME")]
    font: Option<String>,
    /// Read a font's compiled tables, even if it holds a VOLT project
    #[arg(long)]
    compiled: bool,
    /// Store the VOLT project inside the TTF or OTF, so that VOLT opens it directly
    #[arg(long)]
    volt: bool,
    /// With --volt, add an empty glyph that the project may use to mark matches, for a font with no .null
    #[arg(long, requires = "volt", conflicts_with = "glyph_order")]
    spare_glyph: bool,
    /// Write the SFD without editor state, for version control
    #[arg(long)]
    normalize: bool,
    /// Let GSUB and GPOS each list only their own scripts
    #[arg(long)]
    separate_scripts: bool,
    /// Read each output back and compare it with the input; fail if they differ
    #[arg(long)]
    verify: bool,
    /// Treat any warning as an error, and write nothing
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    raster: crate::raster::Args,
}

fn writable_format(name: &str) -> Result<Format, String> {
    Format::from_extension(name.trim_start_matches('.')).filter(|format| Format::WRITABLE.contains(format)).ok_or_else(
        || format!("use one of {}", Format::WRITABLE.iter().map(|f| f.extension()).collect::<Vec<_>>().join(", ")),
    )
}

pub fn run(args: &Args) -> Outcome {
    // With this thread among the workers, what one stage frees is at hand for the next.
    let _ = rayon::ThreadPoolBuilder::new().use_current_thread().build_global();
    if let Some((folder, format)) = args.out_dir.as_deref().zip(args.to) {
        return Ok(crate::batch::run(&args.inputs, folder, format, |input, output, warnings| {
            args.convert(input, &[output.to_owned()], warnings).map(drop)
        }));
    }
    let [input] = &args.inputs[..] else {
        terminal::usage_error("convert", "-o takes one input; for several, use --to FORMAT --out-dir DIR")
    };
    if args.volt && !args.output.iter().any(|output| matches!(args.format_of(output), Format::Ttf | Format::Otf)) {
        terminal::usage_error("convert", "--volt stores the project inside a font, so it needs a .ttf or .otf output");
    }
    if args.verify && args.output.iter().any(|output| output.as_os_str() == "-") {
        terminal::usage_error("convert", "--verify reads the output back, so it cannot go to standard output");
    }
    let mut warnings = Warnings::new();
    let result = args.convert(input, &args.output, &mut warnings);
    terminal::show(&warnings);
    // The process is about to end, which frees a large font much faster than dropping it.
    result.map(std::mem::forget).map(|()| ExitCode::SUCCESS)
}

impl Args {
    fn convert(&self, input: &Path, outputs: &[PathBuf], warnings: &mut Warnings) -> sfdkit::Result<Document> {
        let formats = outputs.iter().map(|output| self.format_of(output)).collect();
        let document = self.load(input, formats, warnings)?;
        let options = self.save_options();
        let mut exports = Vec::new();
        for output in outputs {
            let export = document.export(output, &options)?;
            // Outputs that share their layout have its warnings in common.
            let known: HashSet<_> = warnings.iter().map(ToString::to_string).collect();
            warnings.extend(export.warnings().iter().filter(|warning| !known.contains(&warning.to_string())).cloned());
            exports.push(export);
        }
        if self.strict {
            Error::from_warnings(warnings).inspect_err(|_| warnings.clear())?;
        }
        Export::write_all(exports)?;
        for output in outputs.iter().filter(|_| self.verify) {
            warnings.extend(sfdkit::verify::output(&document, output, &options)?);
        }
        Ok(document)
    }

    fn format_of(&self, output: &Path) -> Format {
        self.to.or_else(|| Format::from_path(output)).unwrap_or_else(|| {
            terminal::usage_error("convert", &format!("the name {} tells no format: add --to", output.display()))
        })
    }

    fn load(&self, input: &Path, formats: Vec<Format>, warnings: &mut Warnings) -> sfdkit::Result<Document> {
        let mut options = OpenOptions::default();
        options.font = self.font.clone();
        options.compiled = self.compiled;
        // A font that gains a glyph is built anew, from all that it holds.
        options.only_for = if self.spare_glyph || self.verify { Vec::new() } else { formats };
        let (mut document, read) = options.open(input)?;
        warnings.extend(read);
        if self.replace {
            document.remove_lookups();
        }
        for path in &self.apply {
            warnings.extend(document.apply(path)?);
        }
        if self.spare_glyph {
            document.add_spare_glyph();
        }
        if let Some(path) = &self.glyph_order {
            document.take_glyph_order(&sfdkit::open(path)?.0)?;
        }
        Ok(document)
    }

    fn save_options(&self) -> SaveOptions {
        let mut options = SaveOptions::default();
        options.format = self.to;
        options.normalize = self.normalize;
        options.volt = self.volt;
        options.separate_scripts = self.separate_scripts;
        options.raster = self.raster.options();
        options
    }
}
