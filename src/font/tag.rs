//! OpenType tags.

use std::fmt::{self, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// Four bytes that name a table, script, language or feature.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag([u8; 4]);

impl Tag {
    /// `DFLT`, the script that applies where no other does.
    pub const DEFAULT_SCRIPT: Self = Self(*b"DFLT");
    /// `dflt`, which stands for a script's default language system.
    pub const DEFAULT_LANGUAGE: Self = Self(*b"dflt");

    /// Makes a tag from its bytes.
    pub const fn new(bytes: &[u8; 4]) -> Self {
        Self(*bytes)
    }

    /// Reads up to four Latin-1 characters, and pads them with spaces.
    pub fn parse(text: &str) -> Option<Self> {
        let mut bytes = *b"    ";
        for (index, character) in text.chars().enumerate() {
            *bytes.get_mut(index)? = u8::try_from(character).ok()?;
        }
        Some(Self(bytes))
    }

    /// The four bytes.
    pub const fn to_bytes(self) -> [u8; 4] {
        self.0
    }
}

/// Four spaces.
impl Default for Tag {
    fn default() -> Self {
        Self(*b"    ")
    }
}

/// All four characters, padding included.
impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&byte| f.write_char(byte.into()))
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{self}'")
    }
}

impl Serialize for Tag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Tag {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| de::Error::invalid_value(de::Unexpected::Str(&text), &"up to four characters"))
    }
}
