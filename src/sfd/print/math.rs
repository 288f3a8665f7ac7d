//! The MATH table: its constants, and a glyph's entries.

use super::text::{Braced, Out, put};
use crate::font::{GlyphMath, MathConstant, MathValue, MathVariants};

pub(super) fn constant(out: &mut Out, constant: &MathConstant) {
    /// The constants that cannot have a device table. A blank follows the others.
    const PLAIN: [&str; 4] = ["PercentScaleDown", "MinHeight", "RaisePercent", "MinConnectorOverlap"];
    put!(out.push("MATH:").word(&constant.name.replace(':', "_")), ": {}", constant.value.value);
    match constant.value.device.as_deref() {
        None if PLAIN.iter().any(|end| constant.name.ends_with(end)) => out.push("\n"),
        None => out.push(" \n"),
        device => put!(out, " {}\n", Braced(device)),
    };
}

pub(super) fn glyph(out: &mut Out, math: &GlyphMath) {
    field(out, "ItalicCorrection", math.italic_correction.as_ref());
    field(out, "TopAccentHorizontal", math.top_accent.as_ref());
    out.switch("IsExtendedShape", math.is_extended_shape);
    variants(out, "Vertical", &math.vertical);
    variants(out, "Horizontal", &math.horizontal);
    let corners = [
        ("TopRight", &math.top_right),
        ("TopLeft", &math.top_left),
        ("BottomRight", &math.bottom_right),
        ("BottomLeft", &math.bottom_left),
    ];
    for (corner, kerns) in corners.into_iter().filter(|(_, kerns)| !kerns.is_empty()) {
        put!(out, "{corner}Vertex: {} ", kerns.len());
        out.each(kerns, |out, kern| _ = value(value(out.push(" "), &kern.height).push(","), &kern.kern)).push("\n");
    }
}

fn value<'a>(out: &'a mut Out, value: &MathValue) -> &'a mut Out {
    put!(out, "{}", value.value).each(&value.device, |out, device| _ = put!(out, "{}", Braced(Some(device))))
}

fn field(out: &mut Out, keyword: &str, value: Option<&MathValue>) {
    if let Some(MathValue { value, device }) = value {
        put!(out, "{keyword}: {value}").spaced(device.as_deref().map(|device| Braced(Some(device)))).push("\n");
    }
}

fn variants(out: &mut Out, direction: &str, variants: &MathVariants) {
    if !variants.variants.is_empty() {
        put!(out, "GlyphVariants{direction}: ").names(&variants.variants).push("\n");
    }
    if variants.italic_correction.is_some() {
        field(out, &format!("GlyphComposition{direction}IC"), variants.italic_correction.as_ref());
    }
    if !variants.parts.is_empty() {
        put!(out, "GlyphComposition{direction}: {} ", variants.parts.len());
        for part in &variants.parts {
            out.push(" ").word(&part.glyph).rest_of_line(&part.note);
            put!(out, "%{},{},{}", u8::from(part.is_extender), part.start_connector, part.end_connector);
            put!(out, ",{}", part.full_advance);
        }
        out.push("\n");
    }
}
