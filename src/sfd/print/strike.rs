//! Bitmap strikes.

use super::Dialect;
use super::text::{Out, line, or_negative, put};
use crate::font::{BdfProperty, BdfValue, Bitmap, Strike};
use crate::sfd::base85;
use crate::sfd::words::EXACT_ADVANCE;

pub(in crate::sfd) fn strike_header(out: &mut Out, strike: &Strike) {
    let capacity = strike.bitmaps.iter().map(|bitmap| bitmap.glyph.0.saturating_add(1)).fold(strike.capacity, u32::max);
    put!(out, "BitmapFont: {} {capacity} {} {} {}", strike.pixel_size, strike.ascent, strike.descent, strike.depth);
    out.each(&strike.foundry, |out, foundry| _ = out.push(" ").rest_of_line(foundry)).push("\n");
    let advances: Vec<_> = strike.bitmaps.iter().filter_map(exact_advance).collect();
    if !strike.properties.is_empty() || !advances.is_empty() {
        line!(out, "BDFStartProperties: {}", strike.properties.len() + advances.len());
        out.each(strike.properties.iter().chain(&advances), property).push("BDFEndProperties\n");
    }
    out.field("Resolution", strike.resolution);
}

fn exact_advance(bitmap: &Bitmap) -> Option<BdfProperty> {
    let exact = bitmap.exact?;
    let text = format!("{EXACT_ADVANCE} {} {} {} {}", bitmap.glyph.0, exact.dx, exact.dy, exact.tfm_width);
    Some(BdfProperty { name: "COMMENT".into(), value: BdfValue::String(text), is_property: false })
}

fn property(out: &mut Out, property: &BdfProperty) {
    let base = if property.is_property { 16 } else { 0 };
    out.word(&property.name);
    match &property.value {
        BdfValue::String(text) => put!(out, " {base} \"").rest_of_line(text).push("\"\n"),
        BdfValue::Atom(text) => put!(out, " {} \"", base + 1).rest_of_line(text).push("\"\n"),
        BdfValue::Integer(number) => line!(out, " {} {number}", base + 2),
        BdfValue::Unsigned(number) => line!(out, " {} {}", base + 3, number.cast_signed()),
    };
}

pub(in crate::sfd) fn bitmap(out: &mut Out, bitmap: &Bitmap) {
    put!(out, "BDFChar: {} {}", bitmap.glyph.0, or_negative(bitmap.slot));
    out.spaced([bitmap.width, bitmap.x_min, bitmap.x_max, bitmap.y_min, bitmap.y_max]).spaced(bitmap.vertical_width);
    base85::encode(&bitmap.data, &mut out.push("\n").text);
}

/// What follows the bitmaps.
pub(in crate::sfd) fn strike_end(out: &mut Out, strike: &Strike, dialect: Dialect) {
    for bitmap in &strike.bitmaps {
        for reference in &bitmap.references {
            let selected = if reference.selected && !dialect.normalize { 'S' } else { 'N' };
            line!(
                out,
                "BDFRefChar: {} {} {} {} {selected}",
                bitmap.glyph.0,
                reference.glyph.0,
                reference.x,
                reference.y
            );
        }
    }
    out.push("EndBitmapFont\n");
}
