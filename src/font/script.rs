//! The script that a glyph belongs to, for rules that come without one.

use harfrust::Script as UnicodeScript;

use super::{Glyph, Tag};

impl Glyph {
    /// The OpenType script of a glyph's character; `None` for digits, punctuation and glyphs of unknown meaning.
    pub(crate) fn script(&self) -> Option<Tag> {
        let named = || read_fonts::ps::agl::name_to_chars(&self.name).next().map(u32::from);
        let script = harfrust::unicode::script(self.code_point.or_else(named)?);
        if [UnicodeScript::COMMON, UnicodeScript::INHERITED, UnicodeScript::UNKNOWN].contains(&script) {
            return None;
        }
        script.tags().as_slice().last().map(|tag| Tag::new(&tag.to_be_bytes()))
    }
}
