//! Comparing two fonts: their glyphs, their metrics and how they shape.

mod bench;
mod files;
mod glyphs;
mod matches;
mod outline;
mod pairing;
mod probes;
mod random;
mod report;
mod shaping;
mod subject;
mod text;
mod witness;

use std::path::Path;

pub use files::{diff_files, output};
use pairing::Pairing;
pub use report::{Change, ChangeKind, Diff, LookupSite, RunExample, Setting, Side, TextExample};
use subject::Subject;

use super::ShapeOptions;
use crate::document::Document;
use crate::layout::ResolveOptions;
use crate::report::{Result, Source};

/// How to compare.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// Pairs glyphs by their ids and ignores their names.
    pub by_id: bool,
    /// Lines of text to shape, in place of runs drawn from the rules.
    pub text: Option<String>,
    /// How to shape `text`.
    pub shape: ShapeOptions,
}

impl DiffOptions {
    /// Sets `text` from a file in any usual encoding; `-` is standard input.
    pub fn read_text(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let source = Source::decode(path.as_ref(), crate::files::read(path.as_ref())?)?;
        self.text = Some(source.text.replace("\r\n", "\n").replace('\r', "\n"));
        Ok(())
    }
}

/// Compares two fonts, each as it would be built. Neither may have been opened `only_for` some formats.
pub fn diff(a: &Document, b: &Document, options: &DiffOptions) -> Result<Diff> {
    let (a, b) = rayon::join(|| Subject::new(a, resolve_options(a)), || Subject::new(b, resolve_options(b)));
    compare([a?, b?], options)
}

fn resolve_options(document: &Document) -> ResolveOptions {
    ResolveOptions { cff: document.has_cff_outlines(), ..ResolveOptions::default() }
}

fn compare(mut subjects: [Subject; 2], options: &DiffOptions) -> Result<Diff> {
    if subjects.iter().any(Subject::is_volt) {
        subjects.iter_mut().try_for_each(Subject::make_required_features_default)?;
    }
    let subjects = subjects.each_ref();
    let outlines = outline::Outlines::new(subjects);
    let pairing = if options.by_id { Pairing::by_id(subjects) } else { Pairing::by_name(subjects, &outlines) };
    let mut diff = Diff::default();
    // Rules are applied to the other font's glyphs, so those cannot differ.
    if !subjects.iter().any(|subject| subject.borrows_glyphs) {
        diff.changes = glyphs::changes(subjects, &pairing, &outlines, options.by_id)?;
    }
    match &options.text {
        Some(text) => (diff.tried, diff.texts) = text::compare(subjects, &pairing, text, &options.shape)?,
        None => (diff.tried, diff.runs) = shaping::compare(subjects, &pairing),
    }
    Ok(diff)
}
