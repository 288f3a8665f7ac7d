//! The names of the files of an sfdir.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

/// Gives out paths that differ even where letter case does not count.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    /// How often each path was asked for.
    asked: FxHashMap<String, usize>,
}

impl Names {
    /// Reserves a path, and says whether it was free.
    pub fn take(&mut self, path: &Path) -> bool {
        self.taken.insert(path.to_string_lossy().to_lowercase())
    }

    /// A free path in `folder`.
    pub fn fresh(&mut self, folder: &Path, stem: &str, extension: &str) -> PathBuf {
        let wanted = folder.join(format!("{stem}.{extension}"));
        loop {
            let count = self.asked.entry(wanted.to_string_lossy().to_lowercase()).or_default();
            *count += 1;
            let path = if *count == 1 { wanted.clone() } else { folder.join(format!("{stem}~{count}.{extension}")) };
            if self.take(&path) {
                return path;
            }
        }
    }
}

/// As in FontForge, `_` precedes each capital, but for those of the code points that start the name.
pub(super) fn glyph_stem(name: &str) -> String {
    let is_code = |part: &&str| {
        let digits = part.strip_prefix("uni").or_else(|| part.strip_prefix('u')).unwrap_or_default();
        digits.len() >= 4 && digits.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'A'..=b'F'))
    };
    let base = name.split('.').next().unwrap_or_default();
    let codes = base.split('_').take_while(is_code).map(|part| part.len() + 1).sum::<usize>().min(base.len());
    let mut marked = name[..codes].to_owned();
    for character in name[codes..].chars() {
        marked.extend(character.is_ascii_uppercase().then_some('_').into_iter().chain([character]));
    }
    safe(&marked)
}

/// A name that every file system takes, and that leads nowhere else.
pub(super) fn safe(name: &str) -> String {
    const LONGEST: usize = 200;
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let base = name.split('.').next().unwrap_or_default();
    let base = base.strip_suffix(|last: char| last.is_ascii_digit()).unwrap_or(base).to_ascii_lowercase();
    let is_reserved = name.is_empty() || name.starts_with("._") || DEVICES.contains(&&*base);
    let mut stem = String::from(if is_reserved { "_" } else { "" });
    for byte in name.bytes() {
        _ = match byte {
            b'.' | b'_' | b'-' | b'+' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => stem.write_char(byte.into()),
            _ => write!(stem, "%{byte:02x}"),
        };
    }
    stem.truncate(LONGEST);
    stem
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capitals_are_marked_as_in_fontforge() {
        let stems = ["A.sc", "f_F", "uni0041_uni004A.Alt", "u1F4FA", ".notdef"].map(glyph_stem);
        assert_eq!(stems, ["_A.sc", "f__F", "uni0041_uni004A._Alt", "u1F4FA", ".notdef"]);
    }

    #[test]
    fn no_name_leaves_the_folder_or_meets_another() {
        assert_eq!(["../x", "a\\b", "aux"].map(glyph_stem), ["..%2fx", "a%5cb", "_aux"]);
        let mut names = Names::default();
        let paths = ["_A", "_a", "_a"].map(|stem| names.fresh(Path::new(""), stem, "glyph"));
        assert_eq!(paths, ["_A.glyph", "_a~2.glyph", "_a~3.glyph"].map(PathBuf::from));
    }
}
