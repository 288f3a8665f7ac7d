//! Building TTF and OTF files.

mod bytes;
mod cmap;
mod name_table;
mod rules;

pub(crate) use rules::{choose_cmap, replace_layout};
