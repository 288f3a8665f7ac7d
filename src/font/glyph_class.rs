//! The classes that glyphs get when none is chosen.

use rustc_hash::FxHashSet;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::{Action, AnchorKind, Font, Glyph, GlyphClass, GlyphRule, Name};

/// FontForge's choice of class. Anchors of an undeclared class and rules of an undeclared subtable do not count:
/// it drops them on loading.
pub(crate) struct AutomaticClasses<'a> {
    anchor_classes: FxHashSet<&'a Name>,
    subtables: FxHashSet<&'a Name>,
}

impl<'a> AutomaticClasses<'a> {
    pub fn new(font: &'a Font) -> Self {
        let subtables = font.lookups.iter().flat_map(|lookup| &lookup.subtables);
        Self {
            anchor_classes: font.anchor_classes.iter().map(|class| &class.name).collect(),
            subtables: subtables.map(|subtable| &subtable.name).collect(),
        }
    }

    /// The class that the glyph has if its own is [`GlyphClass::Automatic`].
    pub fn of(&self, glyph: &Glyph) -> GlyphClass {
        let anchors = glyph.anchors.iter().filter(|anchor| self.anchor_classes.contains(&anchor.class));
        let is_ligature =
            |rule: &GlyphRule| matches!(rule.action, Action::Ligature(_)) && self.subtables.contains(&rule.subtable);
        match anchors.map(|anchor| anchor.kind).find(|kind| !matches!(kind, AnchorKind::Entry | AnchorKind::Exit)) {
            _ if glyph.name == ".notdef" => GlyphClass::None,
            Some(AnchorKind::Mark | AnchorKind::BaseMark) => GlyphClass::Mark,
            _ if glyph.rules.iter().any(is_ligature) => GlyphClass::Ligature,
            _ => GlyphClass::Base,
        }
    }
}

/// Whether shapers take the character for a mark in a font without glyph classes: it is a non-spacing mark, and not
/// one of the invisible ones.
pub(crate) fn is_non_spacing_mark(code_point: u32) -> bool {
    let invisible =
        matches!(code_point, 0x34f | 0x17b4..=0x17b5 | 0x180b..=0x180f | 0xfe00..=0xfe0f | 0xe0100..=0xe01ef);
    !invisible && char::from_u32(code_point).is_some_and(|c| c.general_category() == GeneralCategory::NonspacingMark)
}
