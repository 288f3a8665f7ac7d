//! Lists of glyph renames.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::files;
use crate::font::Name;
use crate::report::{Diagnostic, Error, Place, Result, Source};

/// Old glyph names, each with its new one.
///
/// A rename file has one pair to a line, separated by blanks, `=`, `,` or `;`. Names may stand in double quotes, and
/// `#` starts a comment.
///
/// ```
/// let renames = sfdkit::Renames::parse("names.txt", b"uni0627 alef  # Arabic\nuni0628,beh\n".to_vec())?;
/// assert_eq!(renames.iter().collect::<Vec<_>>(), [("uni0627", "alef"), ("uni0628", "beh")]);
/// # Ok::<(), sfdkit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renames {
    pub(crate) entries: Vec<Rename>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rename {
    pub old: Name,
    pub new: Name,
    pub place: Place,
}

impl Renames {
    /// Reads a rename file; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&path, files::read(path.as_ref())?)
    }

    /// Reads a rename file that is in memory. `path` names it in messages.
    pub fn parse(path: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self> {
        const FAULTS_SHOWN: usize = 100;
        let source = Source::decode(path.as_ref(), bytes)?;
        let (mut entries, mut faults) = (Vec::<Rename>::new(), Vec::new());
        let mut first_of = FxHashMap::default();
        for (line, place) in lines(&source) {
            let mut names = line.split(is_separator).filter(|name| !name.is_empty());
            match [names.next(), names.next(), names.next()] {
                [None, ..] => {}
                [Some(old), Some(new), None] => match entries.get(*first_of.entry(old).or_insert(entries.len())) {
                    None => entries.push(Rename { old: old.into(), new: new.into(), place }),
                    Some(first) if first.new == new => {}
                    Some(first) => faults.push(renamed_twice(old, &first.place, &place)),
                },
                _ => faults.push(
                    Diagnostic::error("rename::syntax", "this line does not hold two glyph names")
                        .at(&place)
                        .help("write the old name, then the new one; start a comment with `#`"),
                ),
            }
            if faults.len() == FAULTS_SHOWN {
                break;
            }
        }
        Error::unless_empty(faults).map(|()| Self { entries })
    }

    /// The (old, new) pairs, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.entries.iter().map(|rename| (rename.old.as_str(), rename.new.as_str()))
    }

    /// Adds the pairs of `other` after these.
    pub fn append(&mut self, other: Self) {
        self.entries.extend(other.entries);
    }
}

impl<Old: Into<Name>, New: Into<Name>> FromIterator<(Old, New)> for Renames {
    fn from_iter<I: IntoIterator<Item = (Old, New)>>(pairs: I) -> Self {
        let rename = |(old, new): (Old, New)| Rename { old: old.into(), new: new.into(), place: Place::default() };
        Self { entries: pairs.into_iter().map(rename).collect() }
    }
}

pub(crate) fn renamed_twice(old: &str, first: &Place, second: &Place) -> Diagnostic {
    Diagnostic::error("rename::repeated", format!("`{old}` is given two new names"))
        .at(second)
        .also_at(first, "first renamed here")
        .help("keep one of the two")
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, '=' | ',' | ';' | '"')
}

/// Each line without its comment.
fn lines(source: &Arc<Source>) -> impl Iterator<Item = (&str, Place)> {
    source.text.split(['\r', '\n']).scan(0, move |next, line| {
        let start = std::mem::replace(next, *next + line.len() + 1);
        let text = line.split_once('#').map_or(line, |(text, _)| text).trim_end();
        Some((text, source.place(start..start + text.len())))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_the_list_reads_alike() {
        let utf16 = "\u{feff}a\tb\r\nc\td".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let texts = ["a b\nc d\n", "\u{feff}a=b \rc = d", "# old new\n\n\"a\",\"b\"\r\n,,\r\nc;d # why\na b"];
        for bytes in texts.map(Vec::from).into_iter().chain([utf16]) {
            assert_eq!(Renames::parse("list", bytes).unwrap(), Renames::from_iter([("a", "b"), ("c", "d")]));
        }
    }

    #[test]
    fn each_bad_line_is_named() {
        let error = Renames::parse("list", b"a\nb c\rb d\r\ne f g".to_vec()).unwrap_err();
        let faults: Vec<_> = error.diagnostics().map(|fault| (fault.code(), fault.place().line().unwrap())).collect();
        assert_eq!(faults, [("rename::syntax", 1), ("rename::repeated", 3), ("rename::syntax", 4)]);
    }
}
