//! Writing a font.

use std::path::{Path, PathBuf};

use super::formats::{binary, dover, fea, postscript, sfd, volt};
use super::open::about_file;
use super::{Changed, Document, Format};
use crate::dover::RasterOptions;
use crate::files::{FolderChanges, Staged, StagedFolder, Worth};
use crate::report::{Diagnostic, Error, Result, Severity, Warnings};

/// How to write a font.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// The format, in place of the one that the extension names.
    pub format: Option<Format>,
    /// Fails on any warning, with nothing written.
    pub strict: bool,
    /// Leaves editor state out of an SFD or its JSON form.
    pub normalize: bool,
    /// Stores the VOLT project inside a TTF or OTF, so that VOLT opens the font directly.
    pub volt: bool,
    /// Lets GSUB and GPOS each list only their own scripts. FontForge gives both the same list.
    pub separate_scripts: bool,
    /// The size, encoding and labels of an OC, AC or WD font.
    pub raster: RasterOptions,
}

/// A font in its output format, ready to be written.
#[derive(Debug)]
pub struct Export {
    path: PathBuf,
    format: Format,
    contents: Contents,
    warnings: Warnings,
}

#[derive(Debug)]
enum Contents {
    File(Vec<u8>, Worth),
    Folder(FolderChanges),
}

impl Document {
    /// Writes the font in the format of the extension, and returns what that format cannot hold.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Warnings> {
        self.save_with(path, &SaveOptions::default())
    }

    /// Like [`save`](Self::save), with options.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Warnings> {
        let mut export = self.export(path, options)?;
        let warnings = std::mem::take(&mut export.warnings);
        Export::write_all([export])?;
        Ok(warnings)
    }

    /// Builds in memory what [`save_with`](Self::save_with) would write to `path`.
    pub fn export(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Export> {
        let path = path.as_ref();
        let format = options.format.or_else(|| Format::from_path(path)).ok_or_else(|| {
            Diagnostic::error("file::unknown_format", format!("the name {} tells no format", path.display()))
                .help(format!("use one of these extensions, or give it to --to: {}", writable_extensions()))
        })?;
        if !self.only_for.is_empty() && !self.only_for.contains(&format) {
            return Err(Diagnostic::error(
                "file::partly_read",
                format!("the font was not read in full, as {format} needs"),
            )
            .help("add the format to `OpenOptions::only_for`, or leave that empty")
            .into());
        }
        let (contents, warnings) = about_file(&self.path, |warnings| self.contents(path, format, options, warnings))?;
        if options.strict {
            Error::from_warnings(&warnings)?;
        }
        Ok(Export { path: path.to_owned(), format, contents, warnings })
    }

    fn contents(
        &self,
        path: &Path,
        format: Format,
        options: &SaveOptions,
        warnings: &mut Warnings,
    ) -> Result<Contents> {
        if matches!(format, Format::Sfd | Format::Sfdir | Format::Json) {
            binary::warn_of_lost_tables(self, warnings);
            fea::warn_of_binary_settings(self, warnings);
        }
        let bytes = match format {
            Format::Sfdir => return sfd::write_folder(self, path, options, warnings).map(Contents::Folder),
            Format::Sfd | Format::Json => sfd::write(self, format, options, warnings),
            Format::Volt => volt::write(self, options, warnings),
            Format::Fea => fea::write(self, options, warnings),
            Format::Ttf | Format::Otf => binary::write(self, format, options, warnings),
            Format::Afm => postscript::write(self, warnings),
            Format::Oc | Format::Ac | Format::Wd => dover::write(self, format, options, warnings),
            other => {
                Err(Diagnostic::error("file::read_only_format", format!("sfdkit reads {other} but cannot write one"))
                    .help(format!("write one of these: {}", writable_extensions()))
                    .into())
            }
        };
        Ok(Contents::File(bytes?, self.worth_at(path)))
    }

    /// A plain conversion can be repeated, unless it replaces its own source.
    fn worth_at(&self, target: &Path) -> Worth {
        let is_elsewhere = |source| target.canonicalize().is_ok_and(|target| !target.starts_with(source));
        let is_derived = self.changed == Changed::default() && self.path.canonicalize().is_ok_and(is_elsewhere);
        if is_derived { Worth::Derived } else { Worth::Unique }
    }
}

fn writable_extensions() -> String {
    Format::WRITABLE.iter().map(|format| format.extension()).collect::<Vec<_>>().join(", ")
}

impl Export {
    pub(super) fn file(path: &Path, format: Format, bytes: Vec<u8>, warnings: Warnings) -> Self {
        Self { path: path.to_owned(), format, contents: Contents::File(bytes, Worth::Unique), warnings }
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The contents of the file; `None` for an sfdir.
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.contents {
            Contents::File(bytes, _) => Some(bytes),
            Contents::Folder(_) => None,
        }
    }

    /// What the format cannot hold.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes the exports. No file is replaced until all are safely on disk; `-` is standard output.
    pub fn write_all(exports: impl IntoIterator<Item = Export>) -> Result<()> {
        let (mut files, mut folders) = (Vec::new(), Vec::new());
        for export in exports {
            match export.contents {
                Contents::File(bytes, worth) => files.push(Staged::new(&export.path, bytes, worth)?),
                Contents::Folder(folder) => folders.push(folder.stage(&export.path)?),
            }
        }
        folders.into_iter().try_for_each(StagedFolder::commit)?;
        files.into_iter().try_for_each(Staged::commit)
    }
}

impl Error {
    /// Fails if there are warnings, with each of them as an error. Notices pass.
    pub fn from_warnings(warnings: &[Diagnostic]) -> Result<()> {
        let serious = warnings.iter().filter(|warning| warning.severity() > Severity::Notice);
        Self::unless_empty(serious.map(|warning| warning.clone().with_severity(Severity::Error)).collect())
    }
}
