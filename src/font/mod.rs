//! The font database: everything that an SFD can hold, as typed values.

mod name;
mod tag;
mod value;

pub use name::Name;
pub use tag::Tag;
pub use value::{Device, ValueDevices, ValueRecord};

/// A font.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Font {}

impl Font {
    /// Removes every lookup, with its rules, classes and anchors.
    pub fn clear_lookups(&mut self) {}
}
