//! A glyph's entries in the MATH table.

use crate::font::{Glyph, GlyphNames, MathKern, MathPart, MathValue, MathVariants};
use crate::sfd::fields::{Fields, Parsed};

/// Reads a statement, if `key` is about math.
pub(super) fn statement(glyph: &mut Glyph, key: &str, fields: &mut Fields) -> Parsed<bool> {
    let details = &mut glyph.details;
    match key {
        "italiccorrection" => details.math.italic_correction = Some(value(fields)?),
        "topaccenthorizontal" => details.math.top_accent = Some(value(fields)?),
        "isextendedshape" => details.math.is_extended_shape = fields.flag()?,
        "toprightvertex" => details.math.top_right = kerns(fields)?,
        "topleftvertex" => details.math.top_left = kerns(fields)?,
        "bottomrightvertex" => details.math.bottom_right = kerns(fields)?,
        "bottomleftvertex" => details.math.bottom_left = kerns(fields)?,
        "glyphvariantsvertical" | "glyphcompositionvertical" | "glyphcompositionverticalic" => {
            variants(&mut details.math.vertical, key, fields)?;
        }
        "glyphvariantshorizontal" | "glyphcompositionhorizontal" | "glyphcompositionhorizontalic" => {
            variants(&mut details.math.horizontal, key, fields)?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

pub(super) fn value(fields: &mut Fields) -> Parsed<MathValue> {
    Ok(MathValue { value: fields.int()?, device: fields.boxed_device()? })
}

fn variants(variants: &mut MathVariants, key: &str, fields: &mut Fields) -> Parsed<()> {
    if key.starts_with("glyphvariants") {
        variants.variants = GlyphNames::parse(fields.line());
    } else if key.ends_with("ic") {
        variants.italic_correction = Some(value(fields)?);
    } else {
        let count = fields.int()?;
        variants.parts = fields.repeat(count, part)?;
    }
    Ok(())
}

fn part(fields: &mut Fields) -> Parsed<MathPart> {
    let (glyph, note) = GlyphNames::split_note(fields.take_while(|byte| byte != b'%'));
    fields.expect("%")?;
    let [extender, start_connector, end_connector, full_advance] = fields.array(|fields| {
        fields.eat(",");
        fields.unsigned_short()
    })?;
    let (glyph, note) = (glyph.into(), note.into());
    Ok(MathPart { glyph, note, is_extender: extender != 0, start_connector, end_connector, full_advance })
}

fn kerns(fields: &mut Fields) -> Parsed<Vec<MathKern>> {
    let count = fields.int()?;
    fields.repeat(count, |fields| {
        let height = value(fields)?;
        fields.expect(",")?;
        Ok(MathKern { height, kern: value(fields)? })
    })
}
