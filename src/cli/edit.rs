//! `sfdkit edit`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use sfdkit::font::{Anchor, AnchorKind, GlyphClass, Point};
use sfdkit::{Document, Error, Export, Font, Format, Renames, SaveOptions, Warnings};

use crate::terminal::{self, Outcome};

/// Edit a font, changing only the lines concerned
///
/// Every option can be repeated. Glyphs are removed first, then renamed all at once, and the other options use the
/// new names. If any edit fails, nothing is written.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sfdkit edit Font.sfd --set-width space=250 --set Version=2.000
  sfdkit edit Font.sfd --rename-from names.txt --dry-run
  sfdkit edit Font.sfd --set-anchor a:top=250,520 --set-kern T,a=-80 -o New.sfd")]
pub struct Args {
    /// The font: an SFD, sfdir or JSON file, or with -o any other
    font: PathBuf,
    /// Write here, and leave FONT as it is; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print the changes as a unified diff, and write nothing
    #[arg(short = 'n', long)]
    dry_run: bool,
    /// Treat any warning as an error, and write nothing
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    edits: Edits,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
#[command(next_help_heading = "Edits")]
struct Edits {
    /// Remove a glyph, and the rules that need it
    #[arg(long, value_name = "GLYPH")]
    remove: Vec<String>,
    /// Remove a lookup with its rules and anchors
    #[arg(long, value_name = "NAME")]
    remove_lookup: Vec<String>,
    /// Rename a glyph wherever it is named
    #[arg(long, value_name = "OLD=NEW", value_parser = assignment::<String>)]
    rename: Vec<(String, String)>,
    /// Rename the glyphs of a file with an old and a new name on each line
    #[arg(long, value_name = "FILE")]
    rename_from: Vec<PathBuf>,
    /// Set a glyph's advance
    #[arg(long, value_name = "GLYPH=N", value_parser = assignment::<i32>)]
    set_width: Vec<(String, i32)>,
    /// Set a glyph's character, as in `alef=U+0627`, or clear it with `none`
    #[arg(long, value_name = "GLYPH=CODE", value_parser = code_point)]
    set_code_point: Vec<(String, Option<char>)>,
    /// Set a glyph's class: auto, none, base, ligature, mark or component
    #[arg(long, value_name = "GLYPH=CLASS", value_parser = class)]
    set_class: Vec<(String, GlyphClass)>,
    /// Move or add an anchor. KIND is base, mark, basemark, entry, exit, or a ligature's component from 0
    #[arg(long, value_name = "GLYPH:CLASS[:KIND]=X,Y", value_parser = anchor)]
    set_anchor: Vec<AnchorEdit>,
    /// Set the kerning of two glyphs, in logical order
    #[arg(long, value_name = "FIRST,SECOND=N", value_parser = kern)]
    set_kern: Vec<(String, String, i16)>,
    /// Set a header field by its SFD keyword, such as Version or OS2WinAscent
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment::<String>)]
    set: Vec<(String, String)>,
}

#[derive(Clone)]
struct AnchorEdit {
    glyph: String,
    class: String,
    /// The kind and the component.
    kind: Option<(AnchorKind, u16)>,
    point: Point,
}

fn split(text: &str, separator: char) -> Result<(&str, &str), String> {
    text.split_once(separator).ok_or_else(|| format!("`{separator}` is missing"))
}

fn value<T: FromStr>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|_| format!("`{text}` is not a number of the kind and size needed"))
}

fn assignment<T: FromStr>(text: &str) -> Result<(String, T), String> {
    let (name, text) = split(text, '=')?;
    Ok((name.trim().to_owned(), value(text)?))
}

fn code_point(text: &str) -> Result<(String, Option<char>), String> {
    let (glyph, code) = assignment::<String>(text)?;
    let digits = ["U+", "u+", "0x"].iter().find_map(|prefix| code.strip_prefix(prefix));
    match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
        None if code != "none" => Err(format!("`{code}` is neither a character such as U+0627 nor `none`")),
        character => Ok((glyph, character)),
    }
}

fn class(text: &str) -> Result<(String, GlyphClass), String> {
    let (glyph, word) = assignment::<String>(text)?;
    let class = match word.as_str() {
        "auto" => GlyphClass::Automatic,
        "none" => GlyphClass::None,
        "base" => GlyphClass::Base,
        "ligature" => GlyphClass::Ligature,
        "mark" => GlyphClass::Mark,
        "component" => GlyphClass::Component,
        _ => return Err("the class is auto, none, base, ligature, mark or component".to_owned()),
    };
    Ok((glyph, class))
}

fn anchor(text: &str) -> Result<AnchorEdit, String> {
    let (target, position) = text.rsplit_once('=').ok_or("`=` is missing")?;
    let ((glyph, class), (x, y)) = (split(target, ':')?, split(position, ',')?);
    let kind_of = |word: &str| match word {
        "base" => Some((AnchorKind::Base, 0)),
        "mark" => Some((AnchorKind::Mark, 0)),
        "basemark" => Some((AnchorKind::BaseMark, 0)),
        "entry" => Some((AnchorKind::Entry, 0)),
        "exit" => Some((AnchorKind::Exit, 0)),
        component => Some((AnchorKind::Ligature, component.parse().ok()?)),
    };
    let with_kind = class.rsplit_once(':').and_then(|(class, word)| Some((class, Some(kind_of(word)?))));
    let (class, kind) = with_kind.unwrap_or((class, None));
    Ok(AnchorEdit { glyph: glyph.to_owned(), class: class.to_owned(), kind, point: Point::new(value(x)?, value(y)?) })
}

fn kern(text: &str) -> Result<(String, String, i16), String> {
    let (pair, value) = assignment(text)?;
    let (first, second) = split(&pair, ',')?;
    Ok((first.trim().to_owned(), second.trim().to_owned(), value))
}

pub fn run(args: &Args) -> Outcome {
    let mut warnings = Warnings::new();
    let outcome = args.edit(&mut warnings);
    terminal::show(&warnings);
    outcome
}

impl Args {
    fn edit(&self, warnings: &mut Warnings) -> Outcome {
        let (mut document, read) = sfdkit::open(&self.font)?;
        warnings.extend(read);
        let (target, mut options) = (self.output.as_ref().unwrap_or(&self.font), SaveOptions::default());
        options.format = Some(self.format(&document));
        let before = self.dry_run.then(|| document.export(target, &options)).transpose()?;
        self.edits.apply(document.font_mut(), warnings)?;
        let after = document.export(target, &options)?;
        warnings.extend_from_slice(after.warnings());
        if self.strict {
            Error::from_warnings(warnings).inspect_err(|_| warnings.clear())?;
        }
        match before {
            Some(before) => Ok(print_diff([(&self.font, &before), (target, &after)])),
            None => Export::write_all([after]).map(|()| ExitCode::SUCCESS),
        }
    }

    fn format(&self, document: &Document) -> Format {
        let own = document.format();
        let is_gzipped = self.font.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        match &self.output {
            _ if self.dry_run && own == Format::Json => own,
            _ if self.dry_run => Format::Sfd,
            Some(output) => Format::from_path(output).unwrap_or(if own == Format::Sfdir { Format::Sfd } else { own }),
            None if matches!(own, Format::Sfd | Format::Sfdir | Format::Json) && !is_gzipped => own,
            None => terminal::usage_error("edit", "only a plain SFD, sfdir or JSON font is edited in place: add -o"),
        }
    }
}

impl Edits {
    fn apply(&self, font: &mut Font, warnings: &mut Warnings) -> sfdkit::Result<()> {
        self.remove_lookup.iter().try_for_each(|name| font.remove_lookup(name))?;
        if !self.remove.is_empty() {
            font.remove_glyphs(&self.remove)?;
        }
        let mut renames: Renames = self.rename.iter().cloned().collect();
        for path in &self.rename_from {
            renames.append(Renames::read(path)?);
        }
        font.rename_glyphs(&renames)?;
        for (glyph, width) in &self.set_width {
            warnings.extend(font.set_width(glyph, *width)?);
        }
        self.set_code_point.iter().try_for_each(|(glyph, character)| font.set_code_point(glyph, *character))?;
        self.set_class.iter().try_for_each(|(glyph, class)| font.set_class(glyph, *class))?;
        self.set_anchor.iter().try_for_each(|edit| edit.apply(font))?;
        self.set_kern.iter().try_for_each(|(first, second, value)| font.set_kern(first, second, *value))?;
        self.set.iter().try_for_each(|(key, value)| font.set_field(key, value))
    }
}

impl AnchorEdit {
    fn apply(&self, font: &mut Font) -> sfdkit::Result<()> {
        let Some((kind, component)) = self.kind else { return font.place_anchor(&self.glyph, &self.class, self.point) };
        let mut anchor = Anchor::new(self.class.as_str(), kind, self.point);
        anchor.component = component;
        font.set_anchor(&self.glyph, anchor)
    }
}

fn print_diff(sides: [(&Path, &Export); 2]) -> ExitCode {
    let [old_name, new_name] = sides.map(|(path, _)| path.to_string_lossy());
    let [old, new] = sides.map(|(_, export)| String::from_utf8_lossy(export.bytes().unwrap_or_default()));
    let diff = similar::TextDiff::from_lines(&*old, &*new);
    terminal::print(|out| diff.unified_diff().header(&old_name, &new_name).to_writer(out))
}
