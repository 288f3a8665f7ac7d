//! What a layer holds.

use std::sync::atomic::Ordering;

use super::glyph::GlyphDraft;
use super::{Setting, outline, too_many};
use crate::font::{
    Brush, GlyphIndex, Gradient, GradientStop, Guideline, Image, Paint, Pickle, PixelKind, Point, PointMatch, Raster,
    Reference, Tile, Transform,
};
use crate::limits;
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::grammar::unix_lines;
use crate::sfd::words::{INHERITED_COLOR, INHERITED_DASHES, LINE_CAPS, LINE_JOINS, PIXEL_KINDS, SPREADS};

pub(super) fn statement(
    draft: &mut GlyphDraft,
    number: u16,
    key: &str,
    fields: &mut Fields,
    setting: &Setting,
) -> Parsed<()> {
    if matches!(key, "fore" | "back") {
        return Ok(());
    }
    let font = &setting.draft.font;
    let layer = draft.glyph.layer_mut(number);
    match key {
        "layer" => {
            fields.int::<u16>()?;
            if fields.more() {
                layer.details.paint = Some(paint(fields)?);
            }
        }
        "splineset" => layer.contours = outline::contours(fields, font.layer_is_quadratic(number))?,
        "refer" | "ref" => {
            if key == "ref" {
                draft.old.get_or_insert_default().slot_references.push((number, layer.references.len()));
            }
            layer.references.push(reference(fields)?);
        }
        "validated" => layer.validation = Some(fields.int::<i64>()? as u32),
        "image" => layer.details.images.push(raster_image(fields, setting)?),
        "image2" => layer.details.images.push(file_image(fields)?),
        "guideline" => layer.details.guidelines.push(guideline(fields)?),
        "pickleddata" | "pickleddatawithlists" => layer.details.pickle = Some(pickle(key, fields)?),
        _ => {
            let paint = layer.details.paint.get_or_insert_default();
            let brush = if key.starts_with("fill") { &mut paint.fill } else { &mut paint.stroke };
            if key.ends_with("gradient") {
                brush.gradient = Some(gradient(fields)?);
            } else {
                brush.pattern = Some(tile(fields)?);
            }
        }
    }
    Ok(())
}

fn reference(fields: &mut Fields) -> Parsed<Reference> {
    let glyph = GlyphIndex(fields.unless_negative()?.unwrap_or(u32::MAX));
    // The target's code point only helps people read the file.
    if fields.at_number() {
        fields.int::<i64>()?;
    }
    let selected = fields.eat("S");
    fields.eat("N");
    let transform = Transform(fields.array(Fields::real)?);
    let flags: u16 = if fields.at_number() { fields.int()? } else { 0 };
    let point_match = match flags & 4 {
        0 => None,
        _ => Some(PointMatch { base: fields.int()?, reference: fields.int()?, out_of_date: fields.eat("O") }),
    };
    let (use_my_metrics, round_to_grid) = (flags & 1 != 0, flags & 2 != 0);
    Ok(Reference { glyph, transform, use_my_metrics, round_to_grid, point_match, selected })
}

fn guideline(fields: &mut Fields) -> Parsed<Guideline> {
    let (name, identifier, point, angle) = (fields.string()?, fields.string()?, fields.point()?, fields.real()?);
    Ok(Guideline { name, identifier, point, angle, color: fields.int::<i64>()? as u32, flags: fields.int()? })
}

pub(super) fn pickle(key: &str, fields: &mut Fields) -> Parsed<Pickle> {
    fields.expect("\"")?;
    let (text, mut data) = (unix_lines(fields.remainder()), String::new());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => return Ok(Pickle { data, has_lists: key.ends_with("lists") }),
            '\\' => data.extend(characters.next()),
            _ => data.push(character),
        }
    }
    Err(crate::sfd::fields::unfinished(&fields.place(), "\""))
}

fn paint(fields: &mut Fields) -> Parsed<Paint> {
    let inheritable = |fields: &mut Fields| Ok(Some(fields.real()?).filter(|&number| number != -1.0));
    let brush = |fields: &mut Fields, enabled| {
        let color = Some(fields.hex()?).filter(|&color| color != INHERITED_COLOR);
        Ok(Brush { enabled, color, opacity: inheritable(fields)?, ..Brush::default() })
    };
    let [fills, strokes, fill_first] = fields.array(Fields::flag)?;
    let (fill, stroke, stroke_width) = (brush(fields, fills)?, brush(fields, strokes)?, inheritable(fields)?);
    let line_join = LINE_JOINS.value(fields.word()).unwrap_or_default();
    let line_cap = LINE_CAPS.value(fields.word()).unwrap_or_default();
    let [xx, xy, yx, yy] = bracketed(fields)?;
    let dashes = if fields.eat("[") { fields.list(|fields| !fields.eat("]"), Fields::int)? } else { Vec::new() };
    let (pen, dashes) = (Transform([xx, xy, yx, yy, 0.0, 0.0]), Some(dashes).filter(|set| *set != INHERITED_DASHES));
    Ok(Paint { fill, stroke, fill_first, stroke_width, line_join, line_cap, pen, dashes })
}

fn bracketed<const N: usize>(fields: &mut Fields) -> Parsed<[f64; N]> {
    fields.expect("[")?;
    let numbers = fields.array(Fields::real)?;
    fields.expect("]").map(|()| numbers)
}

/// Two numbers around a semicolon.
fn pair(fields: &mut Fields) -> Parsed<Point> {
    let x = fields.real()?;
    fields.expect(";")?;
    Ok(Point::new(x, fields.real()?))
}

fn gradient(fields: &mut Fields) -> Parsed<Gradient> {
    let (start, end, radius, spread) = (pair(fields)?, pair(fields)?, fields.real()?, fields.choice(&SPREADS)?);
    let count = fields.int()?;
    let stops = fields.repeat(count, |fields| {
        fields.expect("{")?;
        let stop = GradientStop { offset: fields.real()?, color: fields.hex()?, opacity: fields.real()? };
        fields.expect("}").map(|()| stop)
    })?;
    Ok(Gradient { start, end, radius, spread, stops })
}

fn tile(fields: &mut Fields) -> Parsed<Tile> {
    Ok(Tile { glyph: fields.word().into(), size: pair(fields)?, transform: Transform(bracketed(fields)?) })
}

fn file_image(fields: &mut Fields) -> Parsed<Image> {
    let (mime_type, length) = (Some(fields.word().to_owned()), fields.int()?);
    Ok(Image {
        origin: fields.point()?,
        scale: fields.point()?,
        data: fields.binary(length)?.into(),
        mime_type,
        raster: None,
    })
}

fn raster_image(fields: &mut Fields, setting: &Setting) -> Parsed<Image> {
    let (width, height) = (u32::from(fields.int::<u16>()?), u32::from(fields.int::<u16>()?));
    let (kind, bytes_per_line) = (fields.choice(&PIXEL_KINDS)?, fields.int::<u32>()?);
    let palette_bytes = 3 * usize::from(fields.int::<u16>()?);
    let transparent = Some(fields.hex()?).filter(|&color| color != u32::MAX);
    let (origin, scale) = (fields.point()?, fields.point()?);
    let compressed = if fields.more_on_line() { fields.int::<u32>()? as usize } else { 0 };
    let mut raster = Raster { width, height, kind, bytes_per_line, palette: Vec::new(), transparent };
    let pixel_bytes = raster.data_length();
    let stored = if compressed == 0 { pixel_bytes } else { compressed };
    let mut palette = fields.binary(palette_bytes.saturating_add(stored))?;
    let mut data = palette.split_off(palette_bytes);
    raster.palette = palette.as_chunks().0.iter().map(|&[r, g, b]| u32::from_be_bytes([0, r, g, b])).collect();
    if compressed != 0 {
        let limit = limits::FILE_BYTES as usize;
        if pixel_bytes > limit || setting.expanded.fetch_add(pixel_bytes, Ordering::Relaxed) > limit - pixel_bytes {
            return Err(too_many("bytes of images", limit, &fields.place()));
        }
        data = expand_runs(&data, &raster).ok_or_else(|| fields.expected("runs that fit the image"))?;
    }
    Ok(Image { origin, scale, data: data.into(), mime_type: None, raster: Some(raster) })
}

/// Expands a one-bit image. Each row is a series of run lengths, set and clear in turn. 255 announces a length of
/// two bytes; if that is below 255, it is the number of times that the last row repeats.
fn expand_runs(runs: &[u8], raster: &Raster) -> Option<Vec<u8>> {
    let (stride, total) = (raster.bytes_per_line as usize, raster.data_length());
    (raster.kind == PixelKind::Mono && (raster.width as usize).div_ceil(8) <= stride && stride > 0).then_some(())?;
    let (mut pixels, mut bytes) = (Vec::new(), runs.iter().map(|&byte| usize::from(byte)));
    let (mut column, mut is_set, mut in_row) = (0, true, false);
    while let Some(first) = bytes.next() {
        let length = if first == 255 { bytes.next()? << 8 | bytes.next()? } else { first };
        if first == 255 && length < 255 {
            for _ in 0..length.min((total - pixels.len()) / stride) {
                pixels.extend_from_within(pixels.len().checked_sub(stride)?..);
            }
            continue;
        }
        if !in_row {
            (pixels.len() < total).then(|| pixels.resize(pixels.len() + stride, 0xff))?;
        }
        let (row, end) = (pixels.len() - stride, (column + length).min(raster.width as usize));
        if !is_set {
            (column..end).for_each(|x| pixels[row + x / 8] &= !(0x80 >> (x % 8)));
        }
        in_row = end < raster.width as usize;
        (column, is_set) = if in_row { (end, !is_set) } else { (0, true) };
    }
    pixels.resize(total, 0xff);
    Some(pixels)
}
