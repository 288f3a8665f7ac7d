//! PostScript Type 1 fonts, their AFM metrics, and Macintosh suitcases.

pub(crate) mod afm;
mod charstring;
mod container;
pub(crate) mod dfont;
mod drawing;
mod glyphs;
mod program;
mod read;
mod token;

pub(crate) use container::is_type1;
pub(crate) use read::{read, read_header};

/// The advice for a file that breaks its format's rules.
const DAMAGED: &str = "the file is damaged: fetch it again, as binary data";
