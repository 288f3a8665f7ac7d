//! The statements of a glyph.

use super::text::{Out, Pair, Quoted, Real, line, or_negative, put};
use super::{Printer, math, restore_unknown, rule, table};
use crate::font::{Glyph, GlyphClass, GlyphDetails, Hints};
use crate::sfd::grammar::Section;
use crate::sfd::words::{GLYPH_CLASSES, NAME_ENDS, TEX_UNDEFINED};

impl Printer<'_> {
    /// From `StartChar:` to `EndChar`.
    pub fn glyph(&self, out: &mut Out, glyph: &Glyph) {
        let (details, start) = (&*glyph.details, out.text.len());
        identity(out, glyph);
        flags(out, glyph);
        if details.tex_height.or(details.tex_depth).is_some() {
            let [height, depth] = [details.tex_height, details.tex_depth].map(|value| value.unwrap_or(TEX_UNDEFINED));
            line!(out, "TeX: {height} {depth}");
        }
        math::glyph(out, &details.math);
        hints(out, &glyph.hints);
        if !glyph.instructions.is_empty() {
            table::program(out, "TtInstrs:", "TtfInstrs:", &glyph.instructions);
        }
        out.each(&glyph.anchors, rule::anchor);
        self.layers(out, glyph);
        self.rules(out, glyph);
        remarks(out, details);
        restore_unknown(out, start, Section::Glyph, &details.unknown);
        out.push("EndChar\n");
    }
}

fn identity(out: &mut Out, glyph: &Glyph) {
    let is_bare = |character: char| character.is_ascii_graphic() && !NAME_ENDS.contains(&character);
    if glyph.name.chars().all(is_bare) && !glyph.name.starts_with('"') && !glyph.name.ends_with('\\') {
        line!(out, "StartChar: {}", glyph.name);
    } else {
        line!(out, "StartChar: {}", Quoted(&glyph.name));
    }
    line!(out, "Encoding: {} {} {}", or_negative(glyph.slot), or_negative(glyph.code_point), glyph.index.0);
    if !glyph.alternate_code_points.is_empty() {
        out.push("AltUni2:");
        for alternate in &glyph.alternate_code_points {
            put!(out, " {:06x}.{:06x}.0", alternate.code_point, alternate.selector.unwrap_or(u32::MAX));
        }
        out.push("\n");
    }
    match glyph.details.glif_name.as_deref() {
        Some(name) if name.is_empty() || !name.chars().all(is_bare) || name.contains(['"', '\\']) => {
            out.field("GlifName", Some(Quoted(name)));
        }
        name => out.field("GlifName", name),
    }
    line!(out, "Width: {}", glyph.width).field("VWidth", glyph.vertical_width);
    out.field("GlyphClass", (glyph.class != GlyphClass::Automatic).then(|| GLYPH_CLASSES.word(glyph.class)));
}

fn flags(out: &mut Out, glyph: &Glyph) {
    let flags = glyph.flags;
    out.switch("UnlinkRmOvrlpSave", flags.remove_overlap);
    out.switch("InSpiro", flags.in_spiro_mode);
    out.switch("LigCaretCntFixed", flags.fixed_caret_count);
    let set =
        [flags.changed_since_hinted, flags.manual_hints, flags.width_set, flags.open, flags.instructions_out_of_date];
    if set.contains(&true) {
        let letters = ["H", "M", "W", "O", "I"].into_iter().zip(set).filter(|&(_, is_set)| is_set);
        out.push("Flags: ").each(letters, |out, (letter, _)| _ = out.push(letter)).push("\n");
    }
}

fn hints(out: &mut Out, hints: &Hints) {
    for (keyword, stems) in [("HStem:", &hints.horizontal), ("VStem:", &hints.vertical)] {
        list(out, keyword, stems, |out, stem| {
            put!(out, " {} {}{}", Real(stem.start), Real(stem.width), if stem.ghost { "G" } else { "" });
            ranges(out, &stem.ranges);
        });
    }
    list(out, "DStem2:", &hints.diagonal, |out, stem| {
        ranges(out.spaced([stem.left, stem.right, stem.direction].map(Pair)), &stem.ranges);
    });
    list(out, "DStem:", &hints.diagonal_corners, |out, corners| _ = out.spaced(corners.map(Pair)));
    if !hints.counter_masks.is_empty() {
        put!(out, "CounterMasks: {}", hints.counter_masks.len()).spaced(&hints.counter_masks).push("\n");
    }
    list(out, "MinimumDistance:", &hints.minimum_distances, |out, distance| {
        put!(out, " {}{},{}", if distance.vertical { 'y' } else { 'x' }, distance.from, distance.to);
    });
}

/// A statement that lists its items, if there are any.
pub(super) fn list<T>(out: &mut Out, keyword: &str, items: &[T], print: impl FnMut(&mut Out, &T)) {
    if !items.is_empty() {
        out.push(keyword).each(items, print).push("\n");
    }
}

fn ranges(out: &mut Out, ranges: &[(f64, f64)]) {
    for (index, &(from, to)) in ranges.iter().enumerate() {
        put!(out, "{}{} {}", if index == 0 { '<' } else { ' ' }, Real(from), Real(to));
    }
    out.push(if ranges.is_empty() { "" } else { ">" });
}

fn remarks(out: &mut Out, details: &GlyphDetails) {
    out.field("Decomposition", details.decomposition.as_deref().map(Quoted));
    out.field("Comment", details.comment.as_deref().map(Quoted));
    out.field("Colour", details.color.map(|color| format!("{color:x}")));
    out.field("TileMargin", details.tile_margin.map(Real));
    out.each(details.tile_bounds, |out, bounds| _ = out.push("TileBounds:").spaced(bounds.map(Real)).push("\n"));
}
