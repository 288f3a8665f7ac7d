//! Names that are unique in a font.

use rustc_hash::FxHashMap;

use crate::font::Name;

/// The names of one kind that are taken, each with the last number that was tried after it.
pub(super) struct Names(FxHashMap<Name, usize>);

impl Names {
    /// Takes `wanted`, or `fallback` if that is empty, with a number after it where needed.
    pub fn claim(&mut self, wanted: &Name, fallback: impl FnOnce() -> String) -> Name {
        let stem = if wanted.is_empty() { fallback().into() } else { wanted.clone() };
        let mut name = stem.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}").into();
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

impl<'a> FromIterator<&'a Name> for Names {
    fn from_iter<I: IntoIterator<Item = &'a Name>>(taken: I) -> Self {
        Self(taken.into_iter().map(|name| (name.clone(), 1)).collect())
    }
}
