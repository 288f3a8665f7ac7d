//! Rules that are stored with one glyph: substitutions and single positionings.

use std::collections::BTreeMap;

use super::Installer;
use super::split::{self, SUBTABLE_BYTES};
use crate::font::{Action, GlyphNames, ValueRecord};
use crate::layout::{GlyphId, Ligature, Subtable};

impl Installer<'_> {
    pub(super) fn singles(&mut self, source: &Subtable, rules: &BTreeMap<GlyphId, GlyphId>) {
        self.by_glyph(source, rules, |_| 2, |installer, &to| Action::Single(installer.name(to)));
    }

    pub(super) fn sequences(
        &mut self,
        source: &Subtable,
        rules: &BTreeMap<GlyphId, Vec<GlyphId>>,
        action: fn(GlyphNames) -> Action,
    ) {
        self.by_glyph(source, rules, |glyphs| 4 + 2 * glyphs.len(), |installer, to| action(installer.names(to)));
    }

    pub(super) fn single_positions(&mut self, source: &Subtable, values: &BTreeMap<GlyphId, ValueRecord>) {
        self.by_glyph(source, values, |_| 8, |_, value| Action::Position(value.clone()));
    }

    pub(super) fn ligatures(&mut self, source: &Subtable, ligatures: &[Ligature]) {
        for part in split::ligatures(ligatures) {
            let subtable = self.open_subtable(source);
            for ligature in part {
                let components = self.names(&ligature.components);
                self.add_rule(ligature.glyph, &subtable, Action::Ligature(components));
            }
        }
    }

    fn by_glyph<T>(
        &mut self,
        source: &Subtable,
        rules: &BTreeMap<GlyphId, T>,
        size: impl Fn(&T) -> usize,
        action: impl Fn(&mut Self, &T) -> Action,
    ) {
        for part in split::chunks(rules, SUBTABLE_BYTES, |(_, rule)| size(rule)) {
            let subtable = self.open_subtable(source);
            for (&glyph, rule) in part {
                let action = action(self, rule);
                self.add_rule(glyph, &subtable, action);
            }
        }
    }
}
