//! Bounds on input, far above any real font. `docs/limits.md` lists them for users.

/// Bytes in one input file, before or after decompression.
pub(crate) const FILE_BYTES: u64 = 256 << 20;

/// Glyphs in one font source. A binary font holds at most 65,535 of them.
pub(crate) const GLYPHS: usize = 1 << 20;

/// Depth of glyph references, groups, nested lookups and includes.
pub(crate) const NESTING: usize = 100;

/// Rules, pairs or glyphs that the classes of one file may expand to.
pub(crate) const EXPANSION: usize = 8_000_000;

/// Tables in one binary font.
pub(crate) const TABLES: usize = 1000;

/// Fonts in one collection.
pub(crate) const COLLECTION_FONTS: usize = 1000;

/// Variation sequences in one character map.
pub(crate) const VARIATION_SEQUENCES: usize = 1 << 20;

/// Points and references in one glyph, once its references are flattened.
pub(crate) const GLYPH_POINTS: usize = 200_000;

/// Bytes in one VOLT project.
pub(crate) const VOLT_BYTES: usize = 64 << 20;

/// Bytes in one statement of a VOLT project, such as a lookup.
pub(crate) const VOLT_STATEMENT_BYTES: usize = 16 << 20;

/// Errors reported for one VOLT project.
pub(crate) const VOLT_FAULTS: usize = 100;

/// Pixels in the box of one glyph's raster. fontdue addresses them with an `f32`, which is exact up to here.
pub(crate) const GLYPH_PIXELS: u64 = 1 << 24;

/// Pixels in all the rasters of one font, or in one proof.
pub(crate) const FONT_PIXELS: u64 = 1 << 27;

/// Kerning pairs in one AFM file.
pub(crate) const AFM_PAIRS: usize = 2_000_000;

/// Points in all glyphs with references, once these are unlinked to build a binary font.
pub(crate) const FONT_POINTS: usize = 10_000_000;

/// Bytes in one statement of a feature file.
pub(crate) const FEATURE_STATEMENT_BYTES: usize = 4 << 20;

/// Layers in a font, subfonts in a CID-keyed font, and masters in a multiple-master font.
pub(crate) const FONT_PARTS: usize = 256;

/// Glyph pairs that class pairs may expand to in the fontloader table.
pub(crate) const TABLE_PAIRS: usize = 4_000_000;

/// Lines in all glyphs of an SFD font.
pub(crate) const SFD_LINES: usize = 10_000_000;

/// Lines in one header, glyph or strike of an SFD. The parser holds all of its statements at once.
pub(crate) const SFD_SECTION_LINES: usize = 2_000_000;

/// Objects in a font's JSON form. Nearly all are points.
pub(crate) const JSON_OBJECTS: usize = 10_000_000;

/// Lines in one AFM file, blank ones aside.
pub(crate) const AFM_LINES: usize = 3_000_000;
