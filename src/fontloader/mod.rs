//! LuaTeX's view of a font: quick [`Info`], and the whole font as one table.
//!
//! Start from [`info`](crate::info) or [`FontTable`](crate::FontTable). `docs/fontloader.md` lists the keys.

mod contexts;
mod fields;
mod glyph;
mod import;
mod info;
mod kerning;
mod languages;
mod lookups;
mod lua;
mod map;
mod measures;
mod naming;
mod pfminfo;
mod value;
mod view;

pub(crate) use fields::font_fields;
pub(crate) use glyph::glyph_fields;
pub(crate) use import::import_sfnt;
pub use info::Info;
pub(crate) use kerning::name_afm_lookups;
pub use value::Value;
pub(crate) use view::{Extras, View};
