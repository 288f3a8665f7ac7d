//! GSUB, GPOS and GDEF, to and from `Layout`.

mod lookup_type;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::read;
pub(crate) use read::read_stored;
pub(crate) use write::{KernTable, Tables, write};
