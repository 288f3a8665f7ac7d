//! TrueType and OpenType binaries.

pub(crate) mod container;
mod glyph_list;
pub(crate) mod layout;
pub(crate) mod read;
pub(crate) mod sfnt;
pub(crate) mod write;

pub(crate) use glyph_list::{glyph_list, stored_names};
