//! TrueType tables that the font stores whole.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::record::record;
use super::{Bytes, Tag};

record! {
    /// A table that goes into a TrueType font as it is.
    pub struct TrueTypeTable {
        /// The table's tag.
        pub tag: Tag,
        /// Its content.
        pub data: TableData,
    optional:
        /// What the entries of `cvt ` are for, by index.
        pub comments: BTreeMap<usize, String>,
    }

    /// The `gasp` table: how to rasterize at each size.
    pub struct Gasp {
        /// The table's version.
        pub version: u16,
        /// The largest size of each range, in pixels per em, and its flags.
        pub ranges: Vec<(u16, u16)>,
    }
}

/// The content of a [`TrueTypeTable`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TableData {
    /// TrueType instructions, as in `fpgm` and `prep`.
    Instructions(Bytes),
    /// Numbers, as in `cvt ` and `maxp`.
    Numbers(Vec<i16>),
    /// Anything else.
    Binary(Bytes),
}

impl Default for TableData {
    fn default() -> Self {
        Self::Binary(Bytes::default())
    }
}

impl TrueTypeTable {
    /// Takes a table's bytes, in the form that suits its tag.
    pub fn new(tag: Tag, bytes: &[u8]) -> Self {
        let data = match (&tag.to_bytes(), bytes.as_chunks()) {
            (b"fpgm" | b"prep", _) => TableData::Instructions(bytes.into()),
            (b"cvt " | b"maxp", (words, [])) => {
                TableData::Numbers(words.iter().copied().map(i16::from_be_bytes).collect())
            }
            _ => TableData::Binary(bytes.into()),
        };
        Self { tag, data, ..Self::default() }
    }

    /// The table's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        match &self.data {
            TableData::Instructions(bytes) | TableData::Binary(bytes) => bytes.to_vec(),
            TableData::Numbers(numbers) => numbers.iter().flat_map(|number| number.to_be_bytes()).collect(),
        }
    }
}
