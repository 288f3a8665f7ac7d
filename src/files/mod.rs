//! Reading files within the limits, and replacing them atomically.

mod folder;

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub(crate) use folder::{FolderChanges, StagedFolder};

use crate::limits;
use crate::report::{Diagnostic, Result};

/// Reads a file, or standard input for `-`, and unpacks it if it is gzipped.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    unpack(path, read_plain(path)?)
}

/// Reads a file as it is, or standard input for `-`.
pub(crate) fn read_plain(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| io_error("read", path, &error);
    Ok(if is_standard_stream(path) {
        read_bounded(io::stdin().lock(), 0).map_err(failed)?
    } else {
        let file = fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        if size > limits::FILE_BYTES {
            return Err(too_large(path).into());
        }
        read_in_parallel(&file, size).map_or_else(|| read_bounded(file, size), Ok).map_err(failed)?
    })
}

fn unpack(path: &Path, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = read_bounded(flate2::read::MultiGzDecoder::new(&bytes[..]), 0).map_err(|error| {
            Diagnostic::error("file::gzip", format!("the gzip data is damaged: {error}"))
                .in_file(path)
                .help("get the file again from its source")
        })?;
    }
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(too_large(path).into());
    }
    if bytes.starts_with(b"version https://git-lfs.github.com/spec/") {
        return Err(Diagnostic::error(
            "file::lfs_pointer",
            "this is a Git LFS pointer, not the file that it stands for",
        )
        .in_file(path)
        .help("run `git lfs pull` to fetch the real file")
        .into());
    }
    Ok(bytes)
}

fn read_bounded(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected as usize);
    reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Most of the time goes into touching fresh memory, which threads can share. `None` for a small or changing file.
#[cfg(unix)]
fn read_in_parallel(file: &fs::File, size: u64) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const CHUNK: usize = 1 << 18;
    let mut bytes = (size as usize > 4 * CHUNK).then(|| vec![0; size as usize])?;
    let read = |(index, chunk): (usize, &mut [u8])| file.read_exact_at(chunk, (index * CHUNK) as u64).ok();
    bytes.par_chunks_mut(CHUNK).enumerate().try_for_each(read)?;
    (file.read_at(&mut [0], size).ok()? == 0).then_some(bytes)
}

#[cfg(not(unix))]
fn read_in_parallel(_: &fs::File, _: u64) -> Option<Vec<u8>> {
    None
}

fn too_large(path: &Path) -> Diagnostic {
    Diagnostic::error("limit::file_size", format!("the file holds more than {} MiB", limits::FILE_BYTES >> 20))
        .in_file(path)
        .help("check that this is a font")
}

fn read_only() -> io::Error {
    io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only")
}

/// Whether the path is `-`.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Describes a failed file operation; `verb` completes "cannot ...".
pub(crate) fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let help = match error.kind() {
        io::ErrorKind::NotFound => "check the spelling of the path, and that its folder exists",
        io::ErrorKind::StorageFull => "free some disk space and try again",
        io::ErrorKind::IsADirectory => "name a file, not a folder",
        io::ErrorKind::NotADirectory => "name a folder, not a file",
        _ => "check the permissions of the file and its folder",
    };
    Diagnostic::error("file::io", format!("cannot {verb} {}: {error}", path.display())).help(help)
}

/// Whether a power cut, just after a file is replaced, could lose work. Only then is it worth waiting for the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Worth {
    Unique,
    /// The same run would make it again.
    Derived,
}

/// New contents, written in full beside their target and waiting to replace it.
pub(crate) struct Staged {
    target: PathBuf,
    contents: Contents,
}

enum Contents {
    Beside(TempPath),
    /// Standard output, devices and pipes cannot be replaced, only written to.
    Stream(Vec<u8>),
}

impl Staged {
    /// Writes `bytes` beside `path`. A symbolic link is followed, and an existing file's permissions are kept.
    pub(crate) fn new(path: &Path, bytes: Vec<u8>, worth: Worth) -> Result<Self> {
        let failed = |error| io_error("write", path, &error);
        let existing = fs::metadata(path).ok();
        if is_standard_stream(path) || existing.as_ref().is_some_and(|found| !found.is_file() && !found.is_dir()) {
            return Ok(Self { target: path.to_owned(), contents: Contents::Stream(bytes) });
        }
        match &existing {
            Some(found) if found.is_dir() => return Err(failed(io::ErrorKind::IsADirectory.into()).into()),
            Some(found) if found.permissions().readonly() => return Err(failed(read_only()).into()),
            _ => {}
        }
        let target = follow_links(path);
        let mut builder = tempfile::Builder::new();
        builder.prefix(".sfdkit-").suffix(".tmp");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(folder_of(&target)).map_err(|error| failed(error.kind().into()))?;
        file.as_file_mut().write_all(&bytes).map_err(failed)?;
        if let Some(found) = existing {
            file.as_file().set_permissions(found.permissions()).map_err(failed)?;
            if worth == Worth::Unique {
                file.as_file().sync_data().map_err(failed)?;
            }
        }
        Ok(Self { target, contents: Contents::Beside(file.into_temp_path()) })
    }

    /// Puts the contents in place. A closed pipe is no error: its reader has all that it wants.
    pub(crate) fn commit(self) -> Result<()> {
        let written = match self.contents {
            Contents::Beside(file) => file.persist(&self.target).map_err(|failure| failure.error),
            Contents::Stream(bytes) if is_standard_stream(&self.target) => {
                let mut out = io::stdout().lock();
                out.write_all(&bytes).and_then(|()| out.flush())
            }
            Contents::Stream(bytes) => fs::write(&self.target, bytes),
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(io_error("write", &self.target, &error).into())
            }
            _ => Ok(()),
        }
    }
}

/// The folder that holds `path`; `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that `path` leads to, whether or not it exists yet.
pub(crate) fn follow_links(path: &Path) -> PathBuf {
    let mut target = path.to_owned();
    for _ in 0..limits::NESTING {
        let Ok(next) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(next);
    }
    target
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_file_is_read_in_order() {
        let bytes: Vec<u8> = (0..400_001u32).flat_map(u32::to_be_bytes).collect();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        assert!(read(file.path()).unwrap() == bytes);
    }
}
