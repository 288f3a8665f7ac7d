//! From a Type 1 font program to a [`Font`].

use kurbo::Affine;
use read_fonts::ps::PredefinedEncoding;

use super::charstring::{Accented, Fault, Interpreter};
use super::program::{Encoding, Program};
use super::{DAMAGED, container, glyphs};
use crate::font::{Font, Glyph, GlyphIndex, Name, PrivateEntry, Reference, Transform};
use crate::limits;
use crate::report::{Diagnostic, Result, Warnings, listing, plural};

/// Reads a PFB, a PFA or a bare binary font. The glyphs are in the order of its `CharStrings`.
pub(crate) fn read(bytes: &[u8], warnings: &mut Warnings) -> Result<Font> {
    let text = container::unwrap(bytes)?;
    let program = Program::parse(&text)?;
    let mut font = header(&program);
    add_glyphs(&program, &mut font, warnings)?;
    glyphs::assign_characters(&mut font);
    match program.encoding.unwrap_or(Encoding::Predefined(PredefinedEncoding::Standard)) {
        Encoding::Custom(codes) => glyphs::assign_slots(&mut font, "Custom", codes),
        Encoding::Predefined(known) => {
            let name = if known == PredefinedEncoding::Standard { "AdobeStandard" } else { "Custom" };
            glyphs::assign_slots(&mut font, name, (0..=u8::MAX).map(|code| (code, known.name(code).into())));
        }
    }
    Ok(font)
}

/// Reads names and font-wide metrics, and draws no glyph.
pub(crate) fn read_header(bytes: &[u8]) -> Result<Font> {
    Ok(header(&Program::parse(&container::unwrap(bytes)?)?))
}

fn header(program: &Program) -> Font {
    let mut font = Font::new(&program.text("FontName").unwrap_or_else(|| "Untitled".to_owned()));
    let (em, _) = em_and_transform(program);
    // As in FontForge, the bounding box splits the em only if it is exactly one em high.
    font.descent = match program.numbers("FontBBox").as_deref() {
        Some(&[_, bottom, _, top]) if top - bottom == f64::from(em) && bottom <= 0.0 && top > 0.0 => -bottom as i32,
        _ => em - em * 4 / 5,
    };
    font.ascent = em - font.descent;
    font.full_name = program.text("FullName").or(font.full_name);
    font.family_name = program.text("FamilyName").or(font.family_name);
    font.weight = program.text("Weight").or(font.weight);
    font.version = program.text("version");
    font.copyright = program.text("Copyright").or_else(|| program.text("Notice"));
    font.comment = program.text("Notice").filter(|notice| font.copyright.as_ref().is_some_and(|c| !c.contains(notice)));
    font.italic_angle = program.number("ItalicAngle").unwrap_or(0.0);
    font.underline_position = program.number("UnderlinePosition").unwrap_or(font.underline_position);
    font.underline_width = program.number("UnderlineThickness").unwrap_or(font.underline_width);
    font.stroked = program.number("PaintType") == Some(2.0);
    font.stroke_width = program.number("StrokeWidth").filter(|_| font.stroked).unwrap_or(0.0);
    font.os2.fs_type = program.number("FSType").map(|bits| bits as u16);
    font.postscript.unique_id = program.number("UniqueID").map(|id| id as i32);
    font.postscript.xuid = program.numbers("XUID").map(|numbers| format!("{numbers:.0?}").replace(',', ""));
    font.postscript.private =
        program.private.iter().map(|(&key, value)| PrivateEntry { key: key.into(), value: value.clone() }).collect();
    font
}

/// The em that the font matrix implies, and what else the matrix does, such as slant an oblique font.
fn em_and_transform(program: &Program) -> (i32, Affine) {
    /// A matrix such as 1/2048 is written with few digits.
    const ROUNDING: f64 = 1e-3;
    let matrix = program.numbers("FontMatrix").and_then(|numbers| <[f64; 6]>::try_from(numbers).ok());
    let usable = |matrix: &[f64; 6]| (16.0..=16384.0).contains(&(1.0 / matrix[3].abs()).round());
    let Some(matrix) = matrix.filter(usable).filter(|matrix| matrix.iter().all(|value| value.abs() < 1e3)) else {
        return (1000, Affine::IDENTITY);
    };
    let em = (1.0 / matrix[3].abs()).round();
    let snap = |value: f64| if (value - value.round()).abs() < ROUNDING { value.round() } else { value };
    (em as i32, Affine::new(matrix.map(|value| snap(value * em))))
}

fn add_glyphs(program: &Program, font: &mut Font, warnings: &mut Warnings) -> Result<()> {
    let (weights, (_, transform)) = (program.numbers("WeightVector").unwrap_or_default(), em_and_transform(program));
    if !weights.is_empty() {
        let message = "the font has multiple masters; only the instance that its weights describe is read";
        warnings.push(Diagnostic::warning("type1::multiple_master", message).help("for the masters, use FontForge"));
    }
    let mut interpreter = Interpreter { subrs: &program.subrs, weights, transform, steps: limits::EXPANSION };
    let mut faulty: Vec<&Name> = Vec::new();
    for (name, code) in &program.charstrings {
        let (output, result) = interpreter.run(code);
        if result == Err(Fault::Exhausted) {
            let message = format!("the charstrings take more than {} steps, at `{name}`", limits::EXPANSION);
            return Err(Diagnostic::error("limit::charstrings", message).help(DAMAGED).into());
        }
        let mut glyph = Glyph::new(name.clone());
        glyph.width = (output.advance.x * transform.as_coeffs()[0]).round() as i32;
        output.drawing.move_into(&mut glyph);
        let parts = output.accented.map_or(Some(Vec::new()), |accented| references(program, name, accented, transform));
        faulty.extend((result.is_err() || parts.is_none()).then_some(name));
        glyph.foreground.references = parts.unwrap_or_default();
        font.push_glyph(glyph);
    }
    if !faulty.is_empty() {
        let message = format!("{} cannot be drawn to the end: {}", plural(faulty.len(), "glyph"), listing(faulty));
        warnings.push(Diagnostic::warning("type1::charstring", message).help("check these glyphs with `sfdkit proof`"));
    }
    Ok(())
}

/// The two parts of an accented glyph; `None` if the font lacks one.
fn references(program: &Program, name: &str, accented: Accented, transform: Affine) -> Option<Vec<Reference>> {
    let offset = transform.with_translation(kurbo::Vec2::ZERO) * accented.offset.to_point();
    let reference = |code, x, y| {
        let part = Some(PredefinedEncoding::Standard.name(code)).filter(|&part| part != name)?;
        Some(Reference::new(GlyphIndex(program.charstrings.get_index_of(part)? as u32), Transform::translate(x, y)))
    };
    Some(vec![reference(accented.base, 0.0, 0.0)?, reference(accented.accent, offset.x, offset.y)?])
}
