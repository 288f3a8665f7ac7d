//! Names that VOLT takes, as close to the source's as they can be.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, StrExt};

use crate::font::Name;
use crate::layout::GlyphList;

/// Longer names are cut. VOLT is not known to have a limit, but its lists are narrow.
const MAX_LENGTH: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Glyph,
    Group,
    Lookup,
    /// What follows the backslash in a lookup's name.
    Part,
    Anchor,
}

impl Kind {
    /// What real projects have in such names, besides letters and digits.
    fn punctuation(self) -> &'static str {
        match self {
            Self::Glyph => "._",
            Self::Group => "._-+ ",
            Self::Lookup | Self::Part => "._-+,()/ ",
            Self::Anchor => "._-",
        }
    }

    /// Characters outside ASCII become their code points, so that different names stay different.
    pub fn legal(self, name: &str) -> Cow<'_, str> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_';
        if name.len() <= MAX_LENGTH && name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.bytes().all(is_plain)
        {
            return name.into();
        }
        let mut legal = String::with_capacity(name.len());
        for character in name.trim().chars().filter(|character| !"'\"".contains(*character)) {
            if legal.len() >= MAX_LENGTH {
                break;
            } else if character.is_ascii_alphanumeric() || self.punctuation().contains(character) {
                legal.push(character);
            } else if character.is_ascii() {
                legal.push('_');
            } else {
                let _ = write!(legal, "u{:04X}", u32::from(character));
            }
        }
        Cow::Owned(match (self, legal.trim()) {
            (Self::Lookup, legal) if !legal.starts_with(|c: char| c.is_ascii_alphabetic()) => format!("lookup_{legal}"),
            // Anchors name their glyph without quotes, where other tools would read a number.
            (Self::Glyph, legal) if legal.starts_with(|c: char| c.is_ascii_digit()) => format!("_{legal}"),
            (_, legal) => legal.to_owned(),
        })
    }
}

/// Hands out the names of one kind, each once. Only glyph names may differ by letter case alone.
pub(super) struct Namer {
    kind: Kind,
    /// Each name that is taken, with the last number tried after it.
    taken: FxHashMap<SmolStr, usize>,
}

impl Namer {
    pub fn new(kind: Kind) -> Self {
        Self { kind, taken: FxHashMap::default() }
    }

    fn key(&self, name: &str) -> SmolStr {
        if self.kind == Kind::Glyph { name.into() } else { name.to_ascii_lowercase_smolstr() }
    }

    /// Takes a name as it is; false if it is illegal or taken.
    pub fn claim(&mut self, name: &str) -> bool {
        !name.is_empty() && self.kind.legal(name) == name && self.take(name)
    }

    fn take(&mut self, name: &str) -> bool {
        let mut is_new = false;
        self.taken.entry(self.key(name)).or_insert_with(|| {
            is_new = true;
            1
        });
        is_new
    }

    /// A legal, unused name like `wanted`, which must not be empty.
    pub fn unique(&mut self, wanted: &str) -> Name {
        let legal = Some(self.kind.legal(wanted)).filter(|legal| !legal.is_empty()).unwrap_or("_".into());
        let (key, mut name) = (self.key(&legal), legal.to_string());
        while !self.take(&name) {
            let number = self.taken.entry(key.clone()).or_default();
            *number += 1;
            name = format!("{legal}_{number}");
        }
        name.into()
    }

    /// Names for all of `wanted`. Those that are fine as they are come first, so that no made-up name takes theirs.
    pub fn unique_all<'a>(&mut self, wanted: impl Iterator<Item = &'a str> + Clone) -> Vec<Name> {
        let claimed: Vec<_> = wanted.clone().map(|name| self.claim(name)).collect();
        wanted.zip(claimed).map(|(name, claimed)| if claimed { name.into() } else { self.unique(name) }).collect()
    }
}

/// The name of each glyph in the project.
pub(in crate::volt) fn glyph_names(glyphs: &GlyphList) -> Vec<Name> {
    let named = |id| Some(glyphs.name(id).clone()).filter(|name| !name.is_empty());
    let wanted: Vec<_> = glyphs.ids().map(|id| named(id).unwrap_or_else(|| format!("glyph{}", id.0).into())).collect();
    Namer::new(Kind::Glyph).unique_all(wanted.iter().map(Name::as_str))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lookup_names_stay_apart() {
        let wanted = ["My Lookup", "My-Lookup", "1st", "สระ", "my lookup", "'liga' \"a\\b\"\r"];
        let names = Namer::new(Kind::Lookup).unique_all(wanted.into_iter());
        assert_eq!(names, ["My Lookup", "My-Lookup", "lookup_1st", "u0E2Au0E23u0E30", "my lookup_2", "liga a_b"]);
    }

    #[test]
    fn a_legal_glyph_name_is_never_displaced() {
        let glyphs = GlyphList::from_names(["a-b", "a_b", "A_b", "a_b", "", "2"]);
        assert_eq!(glyph_names(&glyphs), ["a_b_2", "a_b", "A_b", "a_b_3", "glyph4", "_2"]);
    }
}
