//! Reading a font, and applying other files to it.

use std::path::Path;

use super::formats::{binary, dover, fea, postscript, sfd, volt};
use super::{Document, Format};
use crate::files;
use crate::report::{Diagnostic, Result, Warnings};

/// Reads a font in any supported format, told by its content; `-` is standard input.
pub fn open(path: impl AsRef<Path>) -> Result<(Document, Warnings)> {
    OpenOptions::default().open(path)
}

/// How to read a font.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The name of the font to take from a collection.
    pub font: Option<String>,
    /// Takes the lookups of a binary font from its compiled tables, even if it holds a VOLT project.
    pub compiled: bool,
    /// If not empty, the only formats that will be written. Readers skip what these do not need, such as outlines
    /// for a VOLT project, and saving in any other format fails.
    pub only_for: Vec<Format>,
}

impl OpenOptions {
    /// Reads a font from a file or an sfdir.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<(Document, Warnings)> {
        let path = path.as_ref();
        if path.is_dir() {
            return self.finish(path, |warnings| sfd::read_folder(path, self, warnings));
        }
        self.open_bytes(path, files::read(path)?)
    }

    /// Reads a font that is in memory. `path` names it in messages.
    pub fn open_bytes(&self, path: impl AsRef<Path>, bytes: Vec<u8>) -> Result<(Document, Warnings)> {
        let input = Input::new(path.as_ref(), bytes)?;
        self.finish(input.path, |warnings| match input.format {
            Format::Sfd | Format::Sfdir | Format::Json => sfd::read(input, self, warnings),
            Format::Ttf | Format::Otf | Format::Collection | Format::Woff => binary::read(input, self, warnings),
            Format::Dfont | Format::Type1 | Format::Cff | Format::Afm => postscript::read(input, self, warnings),
            Format::Volt => volt::read(input, warnings),
            Format::Gf | Format::Oc | Format::Ac | Format::Wd => dover::read(input, self, warnings),
            Format::Fea | Format::Asfd => {
                Err(Diagnostic::error("file::not_a_font", format!("{} is not a whole font", input.format))
                    .help(format!("apply it to one: sfdkit convert FONT --apply {} -o OUT", input.path.display()))
                    .into())
            }
        })
    }

    /// Whether no output needs more of a glyph than its name, characters, class and anchors.
    pub(super) fn layout_only(&self) -> bool {
        !self.only_for.is_empty() && self.only_for.iter().all(|format| matches!(format, Format::Volt | Format::Fea))
    }

    fn finish(
        &self,
        path: &Path,
        read: impl FnOnce(&mut Warnings) -> Result<Document>,
    ) -> Result<(Document, Warnings)> {
        let (document, warnings) = about_file(path, read)?;
        Ok((Document { only_for: self.only_for.clone(), ..document }, warnings))
    }
}

impl Document {
    /// Merges a feature file, VOLT project, AFM or autosave file into the font. On an error the font is unchanged.
    pub fn apply(&mut self, path: impl AsRef<Path>) -> Result<Warnings> {
        let path = path.as_ref();
        self.apply_bytes(path, files::read(path)?)
    }

    /// Like [`apply`](Self::apply), for a file in memory. `path` names it in messages and anchors its includes.
    pub fn apply_bytes(&mut self, path: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Warnings> {
        let input = Input::new(path.as_ref(), bytes)?;
        let empty = input.warning_if_empty();
        let ((), mut warnings) = about_file(input.path, |warnings| match input.format {
            Format::Fea => fea::apply(self, input, warnings),
            Format::Volt | Format::Ttf | Format::Otf => volt::apply(self, input, warnings),
            Format::Afm => postscript::apply(self, input, warnings),
            Format::Asfd => sfd::apply(self, input, warnings),
            other => Err(Diagnostic::error("file::not_applicable", format!("{other} cannot be applied to a font"))
                .help("apply a feature file, a VOLT project, an AFM or an autosave file")
                .into()),
        })?;
        warnings.extend(empty);
        Ok(warnings)
    }
}

/// The bytes of a file whose format is known.
pub(crate) struct Input<'a> {
    pub path: &'a Path,
    pub format: Format,
    pub bytes: Vec<u8>,
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path, bytes: Vec<u8>) -> Result<Self> {
        let Some(format) = Format::detect(path, &bytes) else {
            let cause =
                if bytes.is_empty() { "the file is empty" } else { "the file is in no format that sfdkit reads" };
            return Err(Diagnostic::error("file::unknown_format", cause)
                .in_file(path)
                .help("`sfdkit convert --help` lists the formats")
                .into());
        };
        Ok(Self { path, format, bytes })
    }

    /// A feature file or VOLT project may hold nothing, but more often an export has failed.
    fn warning_if_empty(&self) -> Option<Diagnostic> {
        let warning = || Diagnostic::warning("file::empty", "the file is empty").in_file(self.path);
        self.bytes.trim_ascii().is_empty().then(|| warning().help("check the program that wrote it"))
    }
}

/// Runs a job, and names `path` in each of its messages that names no file.
pub(super) fn about_file<T>(path: &Path, job: impl FnOnce(&mut Warnings) -> Result<T>) -> Result<(T, Warnings)> {
    let mut warnings = Warnings::new();
    let result = job(&mut warnings);
    if path.as_os_str().is_empty() {
        return Ok((result?, warnings));
    }
    let value = result.map_err(|error| error.in_file(path))?;
    Ok((value, warnings.into_iter().map(|warning| warning.in_file(path)).collect()))
}
