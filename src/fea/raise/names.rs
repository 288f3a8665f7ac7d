//! Names for lookups and classes that every compiler takes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fea::words;
use crate::font::Name;

/// Leaves room for a number within the 63 characters that the specification allows.
const LONGEST: usize = 56;

/// The names that are taken.
pub(super) struct Namespace {
    taken: FxHashSet<Name>,
    /// The last number given to each name that was wanted more than once.
    numbers: FxHashMap<String, usize>,
}

impl Default for Namespace {
    fn default() -> Self {
        Self { taken: words::keywords().map(Name::from).collect(), numbers: FxHashMap::default() }
    }
}

impl Namespace {
    /// A free and legal name, as near to `wanted` as can be; `fallback` stands in for one with nothing legal in it.
    pub fn claim(&mut self, wanted: &str, fallback: &str) -> Name {
        let stem = legal(wanted).or_else(|| legal(fallback)).unwrap_or_else(|| "unnamed".into());
        let mut name = Name::from(stem.as_str());
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}").into();
        }
        name
    }
}

fn legal(text: &str) -> Option<String> {
    let is_legal = |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '.' | '-');
    let mut name =
        text.split(|character| !is_legal(character)).filter(|run| !run.is_empty()).collect::<Vec<_>>().join("_");
    if !name.chars().next().map(|first| first.is_ascii_alphabetic() || first == '_')? {
        name.insert(0, '_');
    }
    name.truncate(LONGEST);
    Some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_legal_and_unique() {
        let mut names = Namespace::default();
        let wanted = ["'liga' Standard; lookup 0", "mark", "2nd", "كاف", "a_2", "a", "a"];
        let expected = ["liga_Standard_lookup_0", "mark_2", "_2nd", "class", "a_2", "a", "a_3"];
        assert_eq!(wanted.map(|name| names.claim(name, "class")), expected);
        assert!(names.claim(&"x".repeat(200), "").len() < 63);
    }
}
