//! The sfdir: a font as a folder, with a file for each header, glyph and bitmap.

mod names;
mod read;
mod write;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use write::{print, splice};

use crate::files::{self, FolderChanges};
use crate::limits;
use crate::report::{Diagnostic, Result, Source};

pub(crate) const FONT_PROPS: &str = "font.props";
const STRIKE_PROPS: &str = "strike.props";

/// The files of an sfdir that belong to the font, by their paths within it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Folder {
    root: PathBuf,
    files: BTreeMap<PathBuf, Arc<Source>>,
    /// Their names in the order of the file system, which is the one that FontForge reads them in.
    listed: Vec<PathBuf>,
}

impl Folder {
    /// Loads the files; there are none if the folder does not exist.
    pub fn load(root: &Path) -> Result<Self> {
        let mut listing = Listing { root, names: Vec::new(), bytes: 0 };
        if root.is_dir() {
            listing.add(Path::new(""))?;
        }
        let listed = listing.names.clone();
        listing.names.sort();
        let load = |name: PathBuf| {
            let path = root.join(&name);
            Ok((name, Source::decode(&path, files::read_plain(&path)?)?))
        };
        let loaded: Vec<Result<_>> = listing.names.into_par_iter().map(load).collect();
        Ok(Self { root: root.to_owned(), files: loaded.into_iter().collect::<Result<_>>()?, listed })
    }

    /// What makes `existing` hold these files. A file that only has the name of one of ours is never removed.
    pub fn changes_to(&self, existing: &Self) -> FolderChanges {
        let is_there = |name: &PathBuf, new: &Source| {
            existing.files.get(name).is_some_and(|old| old.text == new.text && old.encoding == new.encoding)
        };
        let written = self.files.iter().filter(|(name, new)| !is_there(name, new));
        let removed = existing.files.iter().filter(|(name, old)| !self.files.contains_key(*name) && is_ours(name, old));
        FolderChanges {
            written: written.map(|(name, new)| (name.clone(), new.encoding.encode(new.text.clone()))).collect(),
            removed: removed.map(|(name, _)| name.clone()).collect(),
        }
    }

    /// The files directly in `folder` with this extension.
    fn files_in<'a>(
        &'a self,
        folder: &'a Path,
        extension: &'a str,
    ) -> impl Iterator<Item = (&'a Path, &'a Arc<Source>)> {
        let found = self.below(folder).filter(move |(name, _)| name.parent() == Some(folder));
        found.filter(move |(name, _)| has_extension(name, extension))
    }

    /// The folders directly in `folder` that have this extension and a header.
    fn folders_in<'a>(&'a self, folder: &'a Path, extension: &'a str) -> impl Iterator<Item = &'a Path> {
        let parents =
            self.below(folder).filter(|(name, _)| has_extension(name, "props")).filter_map(|(name, _)| name.parent());
        parents.filter(move |parent| parent.parent() == Some(folder) && has_extension(parent, extension))
    }

    fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = (&'a Path, &'a Arc<Source>)> {
        let files = self.files.range(folder.to_owned()..).map(|(name, source)| (name.as_path(), source));
        files.take_while(move |(name, _)| name.starts_with(folder))
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found == extension)
}

fn is_ours(name: &Path, file: &Source) -> bool {
    has_extension(name, "props")
        || ["StartChar:", "BDFChar:"].iter().any(|word| file.text.trim_start().starts_with(word))
}

struct Listing<'a> {
    root: &'a Path,
    names: Vec<PathBuf>,
    bytes: u64,
}

impl Listing<'_> {
    fn add(&mut self, folder: &Path) -> Result<()> {
        /// A strike of a master is as deep as it goes.
        const DEPTH: usize = 2;
        let path = self.root.join(folder);
        let failed = |error| files::io_error("read", &path, &error);
        for entry in fs::read_dir(&path).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let name = folder.join(entry.file_name());
            let is_part = ["strike", "subfont", "instance"].iter().any(|extension| has_extension(&name, extension));
            let is_item = has_extension(&name, "glyph") || has_extension(&name, "bitmap");
            // macOS leaves `._` files on foreign disks.
            let is_litter = entry.file_name().as_encoded_bytes().starts_with(b"._");
            if is_litter || !(is_part || is_item || name.ends_with(FONT_PROPS) || name.ends_with(STRIKE_PROPS)) {
                continue;
            }
            let found = fs::metadata(entry.path()).map_err(|error| files::io_error("read", &entry.path(), &error))?;
            if is_part && found.is_dir() && folder.components().count() < DEPTH {
                self.add(&name)?;
            } else if !is_part && found.is_file() {
                self.bytes += found.len();
                self.names.push(name);
            }
            if self.bytes > limits::FILE_BYTES || self.names.len() > limits::GLYPHS {
                let message =
                    format!("the folder has more than {} MiB or {} files", limits::FILE_BYTES >> 20, limits::GLYPHS);
                return Err(Diagnostic::error("limit::file_size", message).help("check that this is a font").into());
            }
        }
        Ok(())
    }
}
