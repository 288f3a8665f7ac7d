//! FontForge's Spline Font Database: a file, a folder, or an autosave file.

mod base85;
mod fields;
mod grammar;
mod instructions;
mod read;
mod utf7;
mod words;

pub(crate) use read::{Depth, Header, read, read_header};
