//! What the types of the model cannot promise, and a program or a JSON file may get wrong.

use super::{Context, Font, Glyph, Layer, LayerInfo, LookupKind, StateMachine};
use crate::limits;
use crate::report::{Diagnostic, Result};

impl Font {
    /// Sorts the glyphs by index, and adds the layers that every font has.
    pub(crate) fn put_in_order(&mut self) {
        self.glyphs.sort_by_key(|glyph| glyph.index);
        self.layers.extend(LayerInfo::standard(false).into_iter().skip(self.layers.len()));
        self.subfonts.iter_mut().for_each(Self::put_in_order);
        let masters = self.multiple_master.iter_mut().flat_map(|design| &mut design.masters);
        masters.for_each(|master| master.font.put_in_order());
    }

    /// Refuses a font whose parts do not fit each other.
    pub(crate) fn validate(&self) -> Result<()> {
        let fault = |message| Diagnostic::error("font::inconsistent", message).help("correct these values").into();
        self.fault().map(fault).map_or(Ok(()), Err)
    }

    fn fault(&self) -> Option<String> {
        let masters = self.multiple_master.iter().flat_map(|design| &design.masters);
        let parts: Vec<&Font> = self.subfonts.iter().chain(masters.map(|master| &master.font)).collect();
        let is_plain = |font: &Font| font.subfonts.is_empty() && font.multiple_master.is_none();
        let has_own_glyphs = !self.glyphs.is_empty() || self.multiple_master.is_some();
        if !parts.iter().all(|part| is_plain(part)) || !self.subfonts.is_empty() && has_own_glyphs {
            return Some(
                "a font has glyphs, masters or subfonts, and its masters and subfonts have only glyphs".into(),
            );
        }
        let glyphs = self.all_glyphs();
        if parts.len().max(self.layers.len()) > limits::FONT_PARTS || glyphs.len() > limits::GLYPHS {
            return Some(format!(
                "the font has more than {} layers or parts, or {} glyphs",
                limits::FONT_PARTS,
                limits::GLYPHS
            ));
        }
        if let Some([first, second]) = glyphs.array_windows().find(|[first, second]| first.index == second.index) {
            return Some(format!(
                "glyphs `{}` and `{}` have the same index, {}",
                first.name, second.name, first.index.0
            ));
        }
        let glyph_fault =
            |glyph: &Glyph| Some(format!("glyph {} (`{}`) {}", glyph.index.0, glyph.name, glyph.fault()?));
        (self.glyphs.iter().find_map(glyph_fault))
            .or_else(|| self.table_fault())
            .or_else(|| parts.into_iter().find_map(Self::fault))
    }

    fn table_fault(&self) -> Option<String> {
        let kerning =
            self.kern_classes.iter().find(|table| table.values.len() != table.first.len() * table.second.len());
        let kerning =
            kerning.map(|table| format!("subtable `{}` needs one value for each pair of classes", table.subtable));
        let context =
            || self.contexts.iter().find_map(|table| Some(format!("subtable `{}` {}", table.subtable, table.fault()?)));
        let machine = || {
            let fits = |table: &&StateMachine| {
                table.states.iter().all(|state| state.len() == table.classes.len() + StateMachine::FIXED_CLASSES)
            };
            let table = self.state_machines.iter().find(|table| !fits(table))?;
            Some(format!("each state of subtable `{}` needs one transition for each class", table.subtable))
        };
        let strike = || {
            self.strikes.iter().find_map(|strike| {
                let bitmap =
                    strike.bitmaps.iter().find(|each| each.data.len() != each.rows() * each.row_bytes(strike.depth))?;
                Some(format!(
                    "the data of glyph {} at {} pixels does not fill its box",
                    bitmap.glyph.0, strike.pixel_size
                ))
            })
        };
        kerning.or_else(context).or_else(machine).or_else(strike)
    }
}

impl Glyph {
    fn fault(&self) -> Option<&'static str> {
        let mut images = self.layers().flat_map(|(_, layer)| &layer.details.images);
        if self.name.is_empty() {
            Some("has no name")
        } else if self.index.0 > i32::MAX.cast_unsigned() {
            Some("has an index past 2,147,483,647")
        } else if self.other_layers.contains_key(&Layer::FOREGROUND) {
            Some("has its foreground among its other layers")
        } else if images.any(|image| image.raster.as_ref().is_some_and(|form| form.data_length() != image.data.len())) {
            Some("has an image whose data does not fill its rows")
        } else {
            None
        }
    }
}

impl Context {
    fn fault(&self) -> Option<&'static str> {
        use LookupKind::*;
        if !matches!(
            self.kind,
            ContextSubstitution | ChainSubstitution | ContextPosition | ChainPosition | ReverseSubstitution
        ) {
            return Some("is a context, but its kind is not");
        }
        self.rules.iter().any(|rule| rule.pattern.format() != self.format).then_some("has a rule of another format")
    }
}
