//! PostScript hints.

use crate::font::{DiagonalStem, Glyph, MinimumDistance, Stem};
use crate::sfd::fields::{Fields, Parsed};

/// Reads a statement, if `key` is about hints.
pub(super) fn statement(glyph: &mut Glyph, key: &str, fields: &mut Fields) -> Parsed<bool> {
    let hints = &mut glyph.hints;
    match key {
        "hstem" => hints.horizontal = fields.list(Fields::more, stem)?,
        "vstem" => hints.vertical = fields.list(Fields::more, stem)?,
        "dstem2" => hints.diagonal = fields.list(Fields::more, diagonal_stem)?,
        "dstem" => hints.diagonal_corners = fields.list(Fields::more, |fields| fields.array(Fields::point))?,
        "minimumdistance" => hints.minimum_distances = fields.list(Fields::more, minimum_distance)?,
        "countermasks" => {
            let count = fields.int::<u8>()?.into();
            hints.counter_masks = fields.repeat(count, |fields| Ok(fields.mask()))?;
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn stem(fields: &mut Fields) -> Parsed<Stem> {
    Ok(Stem { start: fields.real()?, width: fields.real()?, ghost: fields.eat("G"), ranges: ranges(fields)? })
}

fn diagonal_stem(fields: &mut Fields) -> Parsed<DiagonalStem> {
    let [left, right, direction] = fields.array(Fields::point)?;
    Ok(DiagonalStem { left, right, direction, ranges: ranges(fields)? })
}

fn ranges(fields: &mut Fields) -> Parsed<Vec<(f64, f64)>> {
    if !fields.eat("<") {
        return Ok(Vec::new());
    }
    let mut ranges = fields.list(|fields| !fields.eat(">"), |fields| Ok((fields.real()?, fields.real()?)))?;
    ranges.shrink_to_fit();
    Ok(ranges)
}

fn minimum_distance(fields: &mut Fields) -> Parsed<MinimumDistance> {
    let vertical = fields.eat("y");
    fields.eat("x");
    let from = fields.int()?;
    fields.expect(",")?;
    Ok(MinimumDistance { from, to: fields.int()?, vertical })
}
