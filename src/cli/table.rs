//! `sfdkit table`.

use std::io::BufWriter;
use std::io::Write as _;
use std::path::PathBuf;

use sfdkit::FontTable;

use crate::terminal::{self, Outcome};

/// Print a font as the table of LuaTeX's fontloader
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit table Font.sfd --format lua > Font.lua
  sfdkit table Font.otf --field pfminfo
  sfdkit table Font.ttf --glyph Aacute --field anchors")]
pub struct Args {
    /// The font to read; `-` is standard input
    #[arg(value_name = "FONT")]
    input: PathBuf,
    /// How to spell the table
    #[arg(long, value_enum, default_value_t)]
    format: Syntax,
    /// List the keys of the main table, or with --glyph those of a glyph
    #[arg(long, conflicts_with = "field")]
    fields: bool,
    /// Print only this member of the main table, or with --glyph of that glyph
    #[arg(long, value_name = "KEY")]
    field: Option<String>,
    /// Print only this glyph
    #[arg(long, value_name = "NAME")]
    glyph: Option<String>,
    /// Merge a feature file, VOLT project or AFM into the font first. Repeatable
    #[arg(long, value_name = "FILE")]
    apply: Vec<PathBuf>,
    /// Pick one font of a collection
    #[arg(long, value_name = "NAME")]
    font: Option<String>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Syntax {
    #[default]
    Json,
    /// A chunk of the form `return {...}`
    Lua,
}

pub fn run(args: &Args) -> Outcome {
    let (mut table, warnings) = FontTable::open(&args.input, args.font.as_deref())?;
    terminal::show(&warnings);
    for path in &args.apply {
        terminal::show(&table.apply(path)?);
    }
    if args.fields {
        let keys: Vec<_> =
            if args.glyph.is_some() { FontTable::glyph_fields().collect() } else { FontTable::fields().collect() };
        return Ok(terminal::print(|out| writeln!(out, "{}", keys.join("\n"))));
    }
    let value = match (&args.glyph, &args.field) {
        (None, None) => Some(table.whole()),
        (None, Some(key)) => table.field(key)?,
        (Some(name), None) => Some(table.glyph(name)?),
        (Some(name), Some(key)) => table.glyph_field(name, key)?,
    };
    let status = terminal::print(|out| {
        // The table comes in millions of tiny writes, which a buffer of a known type takes without a call each.
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match (value, args.format) {
            (Some(value), Syntax::Json) => value.write_json(&mut out),
            (Some(value), Syntax::Lua) => value.write_lua(&mut out),
            (None, Syntax::Json) => writeln!(out, "null"),
            (None, Syntax::Lua) => writeln!(out, "return nil"),
        }?;
        out.flush()
    });
    // The process is about to end, which frees a large font much faster than dropping it.
    std::mem::forget(table);
    Ok(status)
}
