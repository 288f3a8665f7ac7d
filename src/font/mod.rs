//! The font database: everything that an SFD can hold, as typed values.
//!
//! The types are plain data. Start from `new` or `default` and set fields. Rules name glyphs, lookups and subtables
//! by [`Name`], so a name that leads nowhere survives; references and kerning pairs use a [`GlyphIndex`], as SFD does.

mod apple;
mod bitmap;
mod bytes;
mod context;
mod database;
mod edit;
mod editor;
mod glyph;
mod glyph_class;
mod glyph_names;
mod glyph_table;
mod header;
mod hint;
mod import;
mod kerning;
mod layer;
mod lookup;
mod math;
mod metrics;
mod multiple_master;
mod name;
mod outline;
mod rare;
mod record;
mod renames;
mod rule;
mod script;
mod table;
mod tag;
mod validate;
mod value;

pub use apple::*;
pub use bitmap::*;
pub use bytes::Bytes;
pub use context::*;
pub use database::Font;
pub use editor::*;
pub use glyph::*;
pub(crate) use glyph_class::{AutomaticClasses, is_non_spacing_mark};
pub use glyph_names::{GlyphNames, Group};
pub(crate) use glyph_table::GlyphTable;
pub use header::*;
pub use hint::*;
pub use kerning::*;
pub use layer::*;
pub use lookup::*;
pub use math::*;
pub use metrics::*;
pub use multiple_master::*;
pub use name::Name;
pub use outline::*;
pub use rare::Rare;
pub use renames::Renames;
pub use rule::*;
pub use table::*;
pub use tag::Tag;
pub use value::{Device, ValueDevices, ValueRecord};
