//! Parts that few glyphs have.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{GlyphDetails, Hints, LayerDetails, NodeDetails};

/// Fields that take no memory until one of them is set. Read and set them as if they were in place.
#[derive(Clone, Default)]
pub struct Rare<T>(Option<Box<T>>);

macro_rules! rare {
    ($($type:ty),*) => {$(
        impl Deref for Rare<$type> {
            type Target = $type;

            fn deref(&self) -> &$type {
                static EMPTY: LazyLock<$type> = LazyLock::new(<$type>::default);
                self.0.as_deref().unwrap_or_else(|| &EMPTY)
            }
        }

        impl DerefMut for Rare<$type> {
            fn deref_mut(&mut self) -> &mut $type {
                self.0.get_or_insert_default()
            }
        }

        impl PartialEq for Rare<$type> {
            fn eq(&self, other: &Self) -> bool {
                self.0.is_none() && other.0.is_none() || **self == **other
            }
        }

        impl Serialize for Rare<$type> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                (**self).serialize(serializer)
            }
        }
    )*};
}

rare!(GlyphDetails, Hints, LayerDetails, NodeDetails);

impl<T> Rare<T> {
    /// The fields, if any was ever set. Unlike access through `*`, this never allocates.
    pub fn existing_mut(&mut self) -> Option<&mut T> {
        self.0.as_deref_mut()
    }
}

impl<T> From<T> for Rare<T> {
    fn from(fields: T) -> Self {
        Self(Some(Box::new(fields)))
    }
}

impl<T: fmt::Debug> fmt::Debug for Rare<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(fields) => fields.fmt(f),
            None => f.write_str("{}"),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Rare<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::from)
    }
}
