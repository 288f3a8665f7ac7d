//! FontForge's SFD format, its folder form, and the JSON form of a font.
