//! FontForge's Spline Font Database: a file, a folder, or an autosave file.

mod autosave;
mod base85;
mod fields;
mod folder;
mod grammar;
mod instructions;
mod print;
mod read;
mod splice;
mod utf7;
mod words;
mod write;

pub(crate) use autosave::recover;
pub(crate) use folder::{FONT_PROPS, Folder};
pub(crate) use read::{Depth, Survey, read_header};
pub(crate) use write::{Job, Text};
