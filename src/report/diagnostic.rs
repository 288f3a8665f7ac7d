//! One message, and an error made of several.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use miette::LabeledSpan;
use serde::Serialize;

use super::Place;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing; nothing is lost. Strict mode lets it pass.
    Notice,
    /// The job is done, but something is lost or doubtful.
    Warning,
    /// The job cannot be done.
    Error,
}

/// A message with a stable code, its place in the source, and advice. It implements [`miette::Diagnostic`].
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    severity: Severity,
    code: &'static str,
    message: String,
    place: Place,
    label: Option<String>,
    others: Vec<(Place, String)>,
    file: Option<PathBuf>,
    byte: Option<usize>,
    notes: Vec<String>,
    help: Option<String>,
}

impl Diagnostic {
    fn new(severity: Severity, code: &'static str, message: String) -> Self {
        Self(Box::new(Parts {
            severity,
            code,
            message,
            place: Place::default(),
            label: None,
            others: Vec::new(),
            file: None,
            byte: None,
            notes: Vec::new(),
            help: None,
        }))
    }

    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    pub(crate) fn notice(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Notice, code, message.into())
    }

    /// Points at a place in a text file.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.0.place = place.clone();
        self
    }

    /// Puts a few words under the excerpt.
    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.0.label = Some(text.into());
        self
    }

    /// Points at a second place, such as an earlier definition.
    pub(crate) fn also_at(mut self, place: &Place, text: impl Into<String>) -> Self {
        self.0.others.push((place.clone(), text.into()));
        self
    }

    /// Names the file of a message that has none yet.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Points at an offset in a binary file.
    pub(crate) fn at_byte(mut self, offset: usize) -> Self {
        self.0.byte = Some(offset);
        self
    }

    /// Adds a line of detail.
    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    /// Says what to do.
    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(text.into());
        self
    }

    /// Where a syntax error is at a character that only looks right, says so in place of any other advice.
    pub(crate) fn minding_lookalikes(self) -> Self {
        let (place, range) = (&self.0.place, self.0.place.range());
        let text = place.source().map_or("", |source| &source.text);
        // One just before the place may have passed for a word.
        let text = &text[text.floor_char_boundary(range.start.saturating_sub(1))..text.floor_char_boundary(range.end)];
        match text.chars().find_map(|character| Some((character, super::wording::lookalike(character)?))) {
            Some((found, what)) => self.help(format!("U+{:04X} here is {what}", u32::from(found))),
            None => self,
        }
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The stable code, such as `volt::inexact`.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// The cause, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Lines of detail, such as an example.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The place in a text file.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The file concerned.
    pub fn path(&self) -> Option<&Path> {
        self.0.place.path().or(self.0.file.as_deref())
    }

    /// The offset in a binary file.
    pub fn byte_offset(&self) -> Option<usize> {
        self.0.byte
    }

    fn shares_source(&self, other: &Place) -> bool {
        self.0.place.source().zip(other.source()).is_some_and(|(a, b)| std::sync::Arc::ptr_eq(a, b))
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = &self.0;
        match (parts.place.source(), &parts.file, parts.byte) {
            (Some(_), ..) => write!(f, "{}: ", parts.place)?,
            (_, Some(file), Some(byte)) => write!(f, "{}, byte {byte}: ", file.display())?,
            (_, Some(file), None) => write!(f, "{}: ", file.display())?,
            (_, None, Some(byte)) => write!(f, "byte {byte}: ")?,
            (_, None, None) => {}
        }
        f.write_str(&parts.message)?;
        for note in &parts.notes {
            write!(f, "\n{note}")?;
        }
        for (place, text) in parts.others.iter().filter(|(p, _)| p.source().is_some() && !self.shares_source(p)) {
            write!(f, "\n{place}: {text}")?;
        }
        let includer = |place: &Place| Some(place.source()?.included_from.clone()).filter(|p| p.source().is_some());
        std::iter::successors(includer(&parts.place), includer).try_for_each(|p| write!(f, "\nincluded from {p}"))
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.0.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.0.severity {
            Severity::Notice => miette::Severity::Advice,
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(&**self.0.place.source()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let source = self.0.place.source()?;
        let first = LabeledSpan::new_primary_with_span(self.0.label.clone(), source.shown_span(self.0.place.range()));
        let others = (self.0.others.iter().filter(|(place, _)| self.shares_source(place)))
            .map(|(place, text)| LabeledSpan::new_with_span(Some(text.clone()), source.shown_span(place.range())));
        Some(Box::new(std::iter::once(first).chain(others)))
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut record = serializer.serialize_struct("Diagnostic", 8)?;
        record.serialize_field("severity", &self.0.severity)?;
        record.serialize_field("code", self.0.code)?;
        record.serialize_field("message", &self.0.message)?;
        record.serialize_field("file", &self.path().map(Path::to_string_lossy))?;
        record.serialize_field("line", &self.0.place.line())?;
        record.serialize_field("byte", &self.0.byte)?;
        record.serialize_field("notes", &self.0.notes)?;
        record.serialize_field("help", &self.0.help)?;
        record.end()
    }
}

/// Why a job failed: one or more diagnostics.
#[derive(Clone)]
pub struct Error {
    first: Diagnostic,
    rest: Vec<Diagnostic>,
}

impl Error {
    /// Fails with all of `faults`, if there are any.
    pub(crate) fn unless_empty(faults: Vec<Diagnostic>) -> Result<(), Self> {
        let mut faults = faults.into_iter();
        faults.next().map_or(Ok(()), |first| Err(Self { first, rest: faults.collect() }))
    }

    /// Names the file of every message that has none yet.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { first: self.first.in_file(path), rest: self.rest.into_iter().map(|d| d.in_file(path)).collect() }
    }

    /// The first fault.
    pub fn first(&self) -> &Diagnostic {
        &self.first
    }

    /// Every fault, in the order found.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        std::iter::once(&self.first).chain(&self.rest)
    }
}

impl From<Diagnostic> for Error {
    fn from(first: Diagnostic) -> Self {
        Self { first, rest: Vec::new() }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first.fmt(f)
    }
}

/// Reads as the messages do, since this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics().try_for_each(|fault| {
            writeln!(f, "{fault} [{}]", fault.code())?;
            fault.advice().map_or(Ok(()), |advice| writeln!(f, "help: {advice}"))
        })
    }
}

impl std::error::Error for Error {}

impl miette::Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        miette::Diagnostic::code(&self.first)
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        miette::Diagnostic::help(&self.first)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.first.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.first.labels()
    }

    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        Some(Box::new(self.rest.iter().map(|fault| fault as &dyn miette::Diagnostic)))
    }
}
