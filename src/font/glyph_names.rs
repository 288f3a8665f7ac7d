//! Lists of glyphs, by name.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Name;
use super::record::record;

/// Glyph names in order, as in a class or a ligature. It reads and changes as a `Vec<Name>`.
///
/// FontForge keeps such a list as its author typed it, with stray blanks and notes such as `uni23B7(⎷)`. That
/// spelling is remembered, but plays no part in comparisons.
#[derive(Clone, Default)]
pub struct GlyphNames {
    names: Vec<Name>,
    spelling: Option<Box<str>>,
}

impl GlyphNames {
    /// Reads names that are separated by white space.
    pub fn parse(text: &str) -> Self {
        let names: Vec<Name> = text.split_ascii_whitespace().map(|word| Self::split_note(word).0.into()).collect();
        let plain_length = names.iter().map(|name| name.len() + 1).sum::<usize>().saturating_sub(1);
        let plain = plain_length == text.len() && !text.bytes().any(|byte| byte < b' ');
        Self { names, spelling: (!plain).then(|| text.into()) }
    }

    /// Whether a name is read back whole from a list.
    pub(crate) fn can_hold(name: &str) -> bool {
        !name.is_empty() && !name.contains(|c: char| c.is_ascii_whitespace() || c == '(')
    }

    /// Cuts a word into the name and the note in brackets that may follow it.
    pub(crate) fn split_note(word: &str) -> (&str, &str) {
        word.split_at(word.bytes().position(|byte| byte == b'(').filter(|&at| at > 0).unwrap_or(word.len()))
    }
}

/// The names, separated as they were typed if their number is unchanged, otherwise by one space.
impl fmt::Display for GlyphNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelling = self.spelling.as_deref().filter(|text| text.split_ascii_whitespace().count() == self.len());
        let Some(spelling) = spelling else {
            return self.iter().enumerate().try_for_each(|(index, name)| {
                f.write_str(if index == 0 { "" } else { " " })?;
                f.write_str(name)
            });
        };
        let mut rest = spelling;
        for (name, word) in self.iter().zip(spelling.split_ascii_whitespace()) {
            let (blanks, from_word) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
            f.write_str(blanks)?;
            f.write_str(if *name == Self::split_note(word).0 { word } else { name })?;
            rest = &from_word[word.len()..];
        }
        f.write_str(rest)
    }
}

impl fmt::Debug for GlyphNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.names.fmt(f)
    }
}

impl PartialEq for GlyphNames {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}

impl Eq for GlyphNames {}

impl Deref for GlyphNames {
    type Target = Vec<Name>;

    fn deref(&self) -> &Vec<Name> {
        &self.names
    }
}

impl DerefMut for GlyphNames {
    fn deref_mut(&mut self) -> &mut Vec<Name> {
        &mut self.names
    }
}

impl From<Vec<Name>> for GlyphNames {
    fn from(names: Vec<Name>) -> Self {
        Self { names, spelling: None }
    }
}

impl<N: Into<Name>> FromIterator<N> for GlyphNames {
    fn from_iter<I: IntoIterator<Item = N>>(names: I) -> Self {
        names.into_iter().map(Into::into).collect::<Vec<Name>>().into()
    }
}

impl<'a> IntoIterator for &'a GlyphNames {
    type Item = &'a Name;
    type IntoIter = std::slice::Iter<'a, Name>;

    fn into_iter(self) -> Self::IntoIter {
        self.names.iter()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a list of glyph names")]
enum Stored<Names, Text> {
    Plain(Names),
    Spelled { names: Names, spelling: Text },
}

impl Serialize for GlyphNames {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.spelling {
            Some(spelling) => Stored::Spelled { names: &self.names, spelling },
            None => Stored::Plain(&self.names),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for GlyphNames {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Stored::deserialize(deserializer)? {
            Stored::Plain(names) => Self { names, spelling: None },
            Stored::Spelled { names, spelling } => Self { names, spelling: Some(spelling) },
        })
    }
}

record! {
    /// A named set of glyphs: a feature file's `@class`, a VOLT or UFO group, a mark class or a mark set.
    pub struct Group {
        /// The name, without `@`.
        pub name: Name,
        /// The members.
        pub glyphs: GlyphNames,
    }
}

impl Group {
    /// Makes a group.
    pub fn new(name: impl Into<Name>, glyphs: GlyphNames) -> Self {
        Self { name: name.into(), glyphs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelling_survives_a_rename_but_not_a_removal() {
        let mut names = GlyphNames::parse("a(α)  b(β) c\r\n");
        assert_eq!(names, GlyphNames::parse("a b c"));
        names[1] = "x".into();
        assert_eq!(names.to_string(), "a(α)  x c\r\n");
        names.pop();
        assert_eq!(names.to_string(), "a x");
    }
}
