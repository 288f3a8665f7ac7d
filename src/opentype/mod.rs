//! TrueType and OpenType binaries.

pub(crate) mod layout;
