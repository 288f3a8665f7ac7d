//! Converts, edits and checks FontForge SFD fonts, VOLT projects, feature files and OpenType fonts.
//!
//! [`open`] reads any supported file into a [`Document`], and [`Document::save`] writes it in the format of the
//! extension. Both return warnings: whatever the target cannot hold is reported, never dropped in silence.

mod document;
mod dover;
mod fea;
mod files;
pub mod font;
pub mod fontloader;
mod json;
mod layout;
mod limits;
mod opentype;
mod raster;
mod report;
mod sfd;
mod type1;
pub mod verify;
mod volt;

pub use document::{Document, Export, FixupOptions, Format, OpenOptions, SaveOptions, open};
pub use document::{FontTable, info, info_below};
pub use dover::{RasterEncoding, RasterOptions};
pub use font::{Font, Renames};
pub use report::{Diagnostic, Error, Place, Result, Severity, Warnings};
pub use volt::FixupReport;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
