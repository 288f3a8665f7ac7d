//! Bitmap strikes.

use rustc_hash::FxHashMap;

use crate::font::{BdfProperty, BdfValue, Bitmap, BitmapReference, ExactAdvance, Font, GlyphIndex, Strike};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::EXACT_ADVANCE;

/// A strike while it is read.
#[derive(Default)]
pub(in crate::sfd) struct StrikeDraft {
    strike: Strike,
    /// The bitmaps that name only the slot of their glyph.
    by_slot: Vec<usize>,
    references: Vec<(GlyphIndex, BitmapReference)>,
    /// The bitmaps come from files, whose order means nothing.
    pub is_unordered: bool,
}

impl StrikeDraft {
    pub(super) fn statement(&mut self, key: &str, fields: &mut Fields) -> Parsed<()> {
        let strike = &mut self.strike;
        match key {
            "bitmapfont" => {
                (strike.pixel_size, strike.capacity) = (fields.int()?, fields.int()?);
                (strike.ascent, strike.descent) = (fields.int()?, fields.int()?);
                strike.depth = if fields.at_number() { fields.int()? } else { 1 };
                strike.foundry = Some(fields.line().trim_ascii_end().to_owned()).filter(|name| !name.is_empty());
            }
            "resolution" => strike.resolution = Some(fields.int()?),
            "bdfstartproperties" => {
                fields.line();
                strike.properties = fields.list(Fields::more, property)?;
            }
            "bdfchar" => self.bitmap(fields)?,
            "bdfrefchar" => {
                let [composite, glyph] = fields.array(Fields::int)?.map(GlyphIndex);
                let reference =
                    BitmapReference { glyph, x: fields.int()?, y: fields.int()?, selected: fields.eat("S") };
                self.references.push((composite, reference));
            }
            _ => {}
        }
        Ok(())
    }

    fn bitmap(&mut self, fields: &mut Fields) -> Parsed<()> {
        let words = fields.remainder().split(['\n', '\r']).next().unwrap_or_default().split_ascii_whitespace().count();
        let mut bitmap = Bitmap::default();
        if words > 6 {
            bitmap.glyph = GlyphIndex(fields.int()?);
        } else {
            self.by_slot.push(self.strike.bitmaps.len());
        }
        bitmap.slot = fields.unless_negative()?;
        [bitmap.width, bitmap.x_min, bitmap.x_max, bitmap.y_min, bitmap.y_max] = fields.array(Fields::int)?;
        if words > 7 {
            bitmap.vertical_width = Some(fields.short()?);
        }
        bitmap.data = fields.binary(bitmap.rows().saturating_mul(bitmap.row_bytes(self.strike.depth)))?.into();
        self.strike.bitmaps.push(bitmap);
        Ok(())
    }

    pub(super) fn finish(self, font: &Font) -> Strike {
        let mut strike = self.strike;
        if !self.by_slot.is_empty() {
            let slots: FxHashMap<_, _> = font.glyphs.iter().map(|glyph| (glyph.slot, glyph.index)).collect();
            for position in self.by_slot {
                let bitmap = &mut strike.bitmaps[position];
                bitmap.glyph = slots.get(&bitmap.slot).copied().unwrap_or(GlyphIndex(u32::MAX));
            }
            strike.bitmaps.retain(|bitmap| bitmap.glyph != GlyphIndex(u32::MAX));
        }
        if self.is_unordered {
            strike.bitmaps.sort_by_key(|bitmap| bitmap.glyph);
        }
        let mut bitmaps: FxHashMap<_, _> = strike.bitmaps.iter_mut().map(|bitmap| (bitmap.glyph, bitmap)).collect();
        for (composite, reference) in self.references {
            bitmaps.entry(composite).and_modify(|bitmap| bitmap.references.push(reference));
        }
        strike.properties.retain(|property| {
            let Some((glyph, exact)) = exact_advance(property) else { return true };
            bitmaps.entry(glyph).and_modify(|bitmap| bitmap.exact = Some(exact));
            false
        });
        strike
    }
}

fn property(fields: &mut Fields) -> Parsed<BdfProperty> {
    let (name, kind) = (fields.word().into(), fields.int::<u8>()?);
    let text = |fields: &mut Fields| {
        let line = fields.line().trim_ascii_end();
        line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line).to_owned()
    };
    let value = match kind & 3 {
        0 => BdfValue::String(text(fields)),
        1 => BdfValue::Atom(text(fields)),
        2 => BdfValue::Integer(fields.int()?),
        _ => BdfValue::Unsigned(fields.int::<i64>()? as u32),
    };
    Ok(BdfProperty { name, value, is_property: kind & 16 != 0 })
}

fn exact_advance(property: &BdfProperty) -> Option<(GlyphIndex, ExactAdvance)> {
    let BdfValue::String(text) = &property.value else { return None };
    let mut words = text.strip_prefix(EXACT_ADVANCE)?.split_ascii_whitespace();
    let glyph = GlyphIndex(words.next()?.parse().ok()?);
    let mut number = || words.next()?.parse().ok();
    Some((glyph, ExactAdvance { dx: number()?, dy: number()?, tfm_width: number()? }))
}
