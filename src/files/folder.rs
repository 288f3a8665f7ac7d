//! Changing several files of a folder at once.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use rayon::prelude::*;
use tempfile::TempDir;

use super::{Staged, Worth, folder_of, follow_links, io_error, read_only};
use crate::report::Result;

/// What to change in a folder. Paths are relative to it.
#[derive(Debug, Default)]
pub(crate) struct FolderChanges {
    pub written: Vec<(PathBuf, Vec<u8>)>,
    pub removed: Vec<PathBuf>,
}

/// Changes that are safely on disk, and wait to take effect.
pub(crate) enum StagedFolder {
    /// The whole new folder, beside its target. Untouched files are hard links, so they keep their times.
    Twin { twin: TempDir, target: PathBuf },
    /// For one change, and for a folder that cannot be swapped.
    Files { written: Vec<Staged>, removed: Vec<PathBuf> },
}

impl FolderChanges {
    pub fn stage(self, path: &Path) -> Result<StagedFolder> {
        let failed = |error| io_error("write", path, &error);
        let Ok(target) = fs::canonicalize(path) else {
            let target = follow_links(&path.components().collect::<PathBuf>());
            let twin = empty_twin(&target).map_err(failed)?;
            self.write_into(twin.path(), None).map_err(failed)?;
            return Ok(StagedFolder::Twin { twin, target });
        };
        if !target.is_dir() {
            return Err(failed(io::ErrorKind::NotADirectory.into()).into());
        }
        let is_locked = |part: &PathBuf| fs::metadata(part).is_ok_and(|found| found.permissions().readonly());
        if let Some(locked) = self.paths().flat_map(Path::ancestors).map(|part| target.join(part)).find(is_locked) {
            return Err(io_error("write", &locked, &read_only()).into());
        }
        if let Some(twin) = self.paths().nth(1).and_then(|_| self.linked_twin(&target)) {
            self.write_into(twin.path(), Some(&target)).map_err(failed)?;
            return Ok(StagedFolder::Twin { twin, target });
        }
        let stage = |(name, bytes): (PathBuf, Vec<u8>)| {
            let file = target.join(name);
            fs::create_dir_all(folder_of(&file)).map_err(failed)?;
            Staged::new(&file, bytes, Worth::Unique)
        };
        let removed = self.removed.iter().map(|name| target.join(name)).collect();
        Ok(StagedFolder::Files { written: self.written.into_iter().map(stage).collect::<Result<_>>()?, removed })
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.written.iter().map(|(name, _)| name).chain(&self.removed).map(PathBuf::as_path)
    }

    /// A twin with all that stays; `None` if a swap would strand the user's shell or cut a symbolic link.
    fn linked_twin(&self, target: &Path) -> Option<TempDir> {
        let is_occupied = env::current_dir().is_ok_and(|current| current.starts_with(target));
        let mut parts = self.paths().flat_map(Path::ancestors).filter(|part| !part.as_os_str().is_empty());
        if is_occupied || parts.any(|part| target.join(part).is_symlink()) {
            return None;
        }
        let twin = empty_twin(target).ok()?;
        link_all(target, twin.path(), &self.paths().map(|name| target.join(name)).collect()).ok().map(|_| twin)
    }

    fn write_into(&self, twin: &Path, old: Option<&Path>) -> io::Result<()> {
        let folders: BTreeSet<_> = self.written.iter().map(|(name, _)| twin.join(folder_of(name))).collect();
        folders.iter().try_for_each(|folder| fs::create_dir_all(folder.components().collect::<PathBuf>()))?;
        self.written.par_iter().try_for_each(|(name, bytes)| {
            let mut file = fs::File::create_new(twin.join(name))?;
            file.write_all(bytes)?;
            let Some(replaced) = old.and_then(|old| fs::metadata(old.join(name)).ok()) else { return Ok(()) };
            file.set_permissions(replaced.permissions()).and_then(|()| file.sync_data())
        })
    }
}

fn empty_twin(target: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new()
        .prefix(".sfdkit-")
        .suffix(".tmp")
        .tempdir_in(folder_of(target))
        .map_err(|error| error.kind().into())
}

/// Links all of a folder but `except`, and says whether it is still needed: a folder goes with its last file.
fn link_all(from: &Path, to: &Path, except: &BTreeSet<PathBuf>) -> io::Result<bool> {
    let (mut was_empty, mut is_empty) = (true, true);
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (old, new) = (entry.path(), to.join(entry.file_name()));
        was_empty = false;
        if entry.file_type()?.is_dir() {
            fs::create_dir(&new)?;
            if link_all(&old, &new, except)? { is_empty = false } else { fs::remove_dir(&new)? }
        } else if !except.contains(&old) {
            fs::hard_link(old, new)?;
            is_empty = false;
        }
    }
    fs::set_permissions(to, fs::metadata(from)?.permissions())?;
    Ok(was_empty || !is_empty)
}

impl StagedFolder {
    pub fn commit(self) -> Result<()> {
        match self {
            Self::Twin { twin, target } => {
                let moved = if target.exists() { swap(twin.path(), &target) } else { fs::rename(twin.path(), &target) };
                Ok(moved.map_err(|error| io_error("write", &target, &error))?)
            }
            Self::Files { written, removed } => {
                written.into_iter().try_for_each(Staged::commit)?;
                removed.iter().try_for_each(|file| {
                    fs::remove_file(file).map_err(|error| io_error("remove", file, &error))?;
                    // This fails, as it should, while the folder holds anything.
                    _ = fs::remove_dir(folder_of(file));
                    Ok(())
                })
            }
        }
    }
}

/// Exchanges two folders, in one step where the system can.
fn swap(new: &Path, target: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, new, CWD, target, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    let aside = new.with_extension("old");
    fs::rename(target, &aside)?;
    fs::rename(new, target).inspect_err(|_| _ = fs::rename(&aside, target))?;
    fs::rename(aside, new)
}
