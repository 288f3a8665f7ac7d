//! Comparing files, of which one may hold only rules, and reading an output back.

use std::path::Path;

use super::subject::Subject;
use super::{Diff, DiffOptions, compare, diff, resolve_options};
use crate::document::{Document, Format, OpenOptions, SaveOptions, open};
use crate::files;
use crate::layout::{Layout, ResolveOptions};
use crate::report::{Diagnostic, Result, Warnings, plural};

/// Compares two files. If one is a feature file or a VOLT project and the other a font, the rules are applied to that
/// font's glyphs in place of its own. The warnings are those of reading.
pub fn diff_files(a: impl AsRef<Path>, b: impl AsRef<Path>, options: &DiffOptions) -> Result<(Diff, Warnings)> {
    let (a, b, mut warnings) = (File::read(a.as_ref())?, File::read(b.as_ref())?, Warnings::new());
    let rules_first = a.wholeness() < b.wholeness();
    let diff = if a.wholeness() == b.wholeness() {
        diff(&a.open(&mut warnings)?, &b.open(&mut warnings)?, options)?
    } else {
        let (font, rules) = if rules_first { (b, a) } else { (a, b) };
        let font = font.open(&mut warnings)?;
        diff_rules(&font, rules, resolve_options(&font), rules_first, options, &mut warnings)?
    };
    Ok((diff, warnings))
}

/// Reads back the file that `document` was saved to with `options`, and fails with examples if the two differ.
///
/// A feature file or VOLT project is applied to the document's glyphs in place of its own rules. A format that holds no
/// lookups, such as AFM, is not compared, and a warning says so.
pub fn output(document: &Document, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Warnings> {
    const SHOWN: usize = 40;
    let path = path.as_ref();
    let Some(diff) = read_back(document, File::read(path)?, options)? else {
        let warning = Diagnostic::warning("verify::no_lookups", "the output has no lookups, and is not verified");
        return Ok(vec![warning.in_file(path).help("`sfdkit proof` draws what it holds")]);
    };
    if diff.is_empty() {
        return Ok(Warnings::new());
    }
    let lines = diff.runs.iter().map(ToString::to_string).chain(diff.changes.iter().map(ToString::to_string));
    let count = plural(diff.runs.len() + diff.changes.len(), "difference");
    let fault = Diagnostic::error("verify::differs", format!("{count} between the input (A) and the output (B)"));
    let help = "the output was written all the same; `sfdkit diff` lists every difference";
    Err(lines.take(SHOWN).fold(fault, Diagnostic::note).in_file(path).help(help).into())
}

fn read_back(document: &Document, file: File, options: &SaveOptions) -> Result<Option<Diff>> {
    let format = options.format.or_else(|| Format::from_path(file.path)).or(file.format).unwrap_or(Format::Sfd);
    let is_binary = matches!(format, Format::Ttf | Format::Otf);
    let cff = if is_binary { format == Format::Otf } else { document.has_cff_outlines() };
    let resolve = ResolveOptions { cff, separate_scripts: options.separate_scripts };
    let pairing = DiffOptions { by_id: is_binary, ..DiffOptions::default() };
    // What reading the output has to say, writing it has said.
    let unsaid = &mut Warnings::new();
    if matches!(format, Format::Volt | Format::Fea) {
        return diff_rules(document, file, resolve, false, &pairing, unsaid).map(Some);
    }
    if !is_binary && !matches!(format, Format::Sfd | Format::Sfdir | Format::Json) {
        return Ok(None);
    }
    let project = (is_binary && options.volt).then(|| File { format: Some(Format::Volt), ..file.clone() });
    let output = file.open(unsaid)?;
    let (a, b) = rayon::join(|| Subject::new(document, resolve), || Subject::new(&output, resolve));
    let mut diff = compare([a?, b?], &pairing)?;
    if let Some(project) = project {
        diff.runs.extend(diff_rules(document, project, resolve, false, &pairing, unsaid)?.runs);
    }
    Ok(Some(diff))
}

fn diff_rules(
    font: &Document,
    rules: File,
    resolve: ResolveOptions,
    rules_first: bool,
    options: &DiffOptions,
    warnings: &mut Warnings,
) -> Result<Diff> {
    let own = Subject::new(font, resolve)?;
    let mut bare = Layout::new(own.glyphs().clone());
    if own.layout.kern_table_len() > 0 {
        bare.add_kern_table(Layout::clone(&own.layout).take_kern_table());
    }
    let mut document = font.with_rules(bare);
    warnings.extend(document.apply_bytes(rules.path, rules.bytes.unwrap_or_default())?);
    let mut applied = Subject::new(&document, resolve)?;
    (applied.format, applied.borrows_glyphs) = (rules.format.unwrap_or(Format::Fea), true);
    let subjects = if rules_first { [applied, own] } else { [own, applied] };
    compare(subjects, &DiffOptions { by_id: true, ..options.clone() })
}

/// A file that is read once, since it may be a stream.
#[derive(Clone)]
struct File<'a> {
    path: &'a Path,
    /// `None` for a folder.
    bytes: Option<Vec<u8>>,
    format: Option<Format>,
}

impl<'a> File<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let bytes = if path.is_dir() { None } else { Some(files::read(path)?) };
        Ok(Self { path, format: bytes.as_ref().and_then(|bytes| Format::detect(path, bytes)), bytes })
    }

    /// A feature file holds rules, a VOLT project also a list of glyphs, and a font everything.
    fn wholeness(&self) -> u8 {
        match self.format {
            Some(Format::Fea) => 0,
            Some(Format::Volt) => 1,
            _ => 2,
        }
    }

    fn open(self, warnings: &mut Warnings) -> Result<Document> {
        let (document, read) = match self.bytes {
            Some(bytes) => OpenOptions { compiled: true, ..OpenOptions::default() }.open_bytes(self.path, bytes)?,
            None => open(self.path)?,
        };
        warnings.extend(read);
        Ok(document)
    }
}
