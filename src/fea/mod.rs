//! OpenType feature files.
