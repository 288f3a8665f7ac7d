//! TrueType and OpenType binaries.

pub(crate) mod layout;
pub(crate) mod read;
