//! Text files as people save them, and places in them.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Diagnostic, Result};

/// How a text file is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TextEncoding {
    #[default]
    Utf8,
    Utf8WithBom,
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    /// Not UTF-8, so read as Windows-1252, which gives every byte back on writing.
    Legacy,
}

impl TextEncoding {
    /// Tells the encoding from the first bytes of a file. A legacy code page shows only in the whole text.
    fn from_start(bytes: &[u8]) -> Self {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Self::Utf8WithBom,
            [0xff, 0xfe, ..] => Self::Utf16 { big_endian: false, bom: true },
            [0xfe, 0xff, ..] => Self::Utf16 { big_endian: true, bom: true },
            [1..=0x7f, 0, 1..=0x7f, 0, ..] => Self::Utf16 { big_endian: false, bom: false },
            [0, 1..=0x7f, 0, 1..=0x7f, ..] => Self::Utf16 { big_endian: true, bom: false },
            _ => Self::Utf8,
        }
    }

    /// Decodes a file, without its byte order mark.
    pub(crate) fn decode(mut bytes: Vec<u8>) -> (String, Self) {
        let encoding = Self::from_start(&bytes);
        if let Self::Utf16 { big_endian, bom } = encoding {
            let codec = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
            return (codec.decode_without_bom_handling(&bytes[if bom { 2 } else { 0 }..]).0.into_owned(), encoding);
        }
        if encoding == Self::Utf8WithBom {
            bytes.drain(..3);
        }
        match String::from_utf8(bytes) {
            Ok(text) => (text, encoding),
            Err(error) => {
                (encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), Self::Legacy)
            }
        }
    }

    /// The inverse of [`decode`](Self::decode). Text that a legacy code page cannot hold is written as UTF-8.
    pub(crate) fn encode(self, text: String) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into_bytes(),
            Self::Utf8WithBom => ["\u{feff}", &text].concat().into_bytes(),
            Self::Utf16 { big_endian, bom } => (bom.then_some(0xfeff).into_iter())
                .chain(text.encode_utf16())
                .flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect(),
            Self::Legacy => match encoding_rs::WINDOWS_1252.encode(&text) {
                (bytes, _, false) => bytes.into_owned(),
                _ => text.into_bytes(),
            },
        }
    }
}

/// A decoded text file. Line ends are as in the file: LF, CRLF or CR.
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) encoding: TextEncoding,
    /// Where the statement that included this file stands.
    pub(crate) included_from: Place,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Wraps text that is already decoded.
    pub(crate) fn new(path: impl AsRef<Path>, text: impl Into<String>) -> Arc<Self> {
        Self::with(path.as_ref(), text.into(), TextEncoding::Utf8, Place::default())
    }

    /// The same file with other text.
    pub(crate) fn with_text(&self, text: String) -> Arc<Self> {
        Self::with(&self.path, text, self.encoding, Place::default())
    }

    fn with(path: &Path, text: String, encoding: TextEncoding, included_from: Place) -> Arc<Self> {
        Arc::new(Self { path: path.to_owned(), text, encoding, included_from, line_starts: OnceLock::new() })
    }

    /// Decodes the bytes of a text file, and refuses one that holds an unresolved merge.
    pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Arc<Self>> {
        Self::decode_included(path, bytes, Place::default())
    }

    /// Like [`decode`](Self::decode), for a file whose messages show the chain of includes.
    pub(crate) fn decode_included(path: &Path, bytes: Vec<u8>, from: Place) -> Result<Arc<Self>> {
        let (text, encoding) = TextEncoding::decode(bytes);
        let source = Self::with(path, text, encoding, from);
        match source.conflict_marker() {
            Some(start) => Err(Diagnostic::error("file::merge_conflict", "the file holds Git conflict markers")
                .at(&source.place(start..start + 7))
                .help("resolve the merge, then try again")
                .into()),
            None => Ok(source),
        }
    }

    fn conflict_marker(&self) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let first_line = |marker: &str| {
            memchr::memmem::find_iter(bytes, marker).find(|&at| at == 0 || matches!(bytes[at - 1], b'\n' | b'\r'))
        };
        first_line("<<<<<<< ").filter(|_| first_line(">>>>>>> ").is_some())
    }

    /// The place of a byte range of the text.
    pub(crate) fn place(self: &Arc<Self>, range: Range<usize>) -> Place {
        let clamp = |offset: usize| offset.min(self.text.len()) as u32;
        Place { source: Some(Arc::clone(self)), start: clamp(range.start), end: clamp(range.end.max(range.start)) }
    }

    /// The index of the line that holds `offset`, and that line's range without its line end.
    pub(super) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let bytes = self.text.as_bytes();
        let starts = self.line_starts.get_or_init(|| {
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset) - 1;
        let start = starts[line] as usize;
        let end = memchr::memchr2(b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |length| start + length);
        (line, start..end)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({})", self.path.display())
    }
}

/// Where in a source file something was read, if it came from one.
///
/// All places compare equal, so that two models are equal when their values are.
#[derive(Clone, Default)]
pub struct Place {
    source: Option<Arc<Source>>,
    start: u32,
    end: u32,
}

impl Place {
    /// The file.
    pub fn path(&self) -> Option<&Path> {
        Some(&self.source.as_ref()?.path)
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.source.as_ref()?.line_at(self.start as usize).0 + 1)
    }

    pub(crate) fn source(&self) -> Option<&Arc<Source>> {
        self.source.as_ref()
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// This place if it is known, otherwise `fallback`.
    pub(crate) fn or<'a>(&'a self, fallback: &'a Self) -> &'a Self {
        if self.source.is_some() { self } else { fallback }
    }
}

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Place {}

impl std::hash::Hash for Place {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

/// `path:line`, or nothing for an unknown place.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path().zip(self.line()) {
            Some((path, line)) => write!(f, "{}:{line}", path.display()),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Place({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = Source::new("a", "a\rb\r\nc\nd");
        assert_eq!([0, 2, 5, 7].map(|at| source.place(at..at).line().unwrap()), [1, 2, 3, 4]);
    }

    #[test]
    fn decoding_then_encoding_gives_the_bytes_back() {
        for bytes in [&b"ab\xe9\x81"[..], b"\xef\xbb\xbfab", b"\xff\xfea\0b\0", b"\0a\0b", "ab\u{e9}".as_bytes()] {
            let (text, encoding) = TextEncoding::decode(bytes.to_vec());
            assert!(text.starts_with("ab"), "{text}");
            assert_eq!(encoding.encode(text), bytes);
        }
    }

    #[test]
    fn conflict_markers_are_named_at_their_line() {
        let error = Source::decode(Path::new("a"), b"x\n<<<<<<< HEAD\n=======\n>>>>>>> b\n".to_vec()).unwrap_err();
        assert_eq!((error.first().code(), error.first().place().line()), ("file::merge_conflict", Some(2)));
    }
}
