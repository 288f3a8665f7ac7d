//! Glyph names, characters, references and outlines.

use super::{Fault, Findings, cycles, repeats};
use crate::font::{Contour, Font, Glyph, GlyphTable, Point, Segment};

pub(super) fn check(font: &Font, findings: &mut Findings) {
    let table = GlyphTable::new(font);
    for (first, second) in repeats(table.glyphs.iter().map(|&glyph| (&glyph.name, glyph))) {
        let message = format!("two glyphs are named `{}`", second.name);
        findings.add_repeat(Fault::RepeatedName, [&first.place, &second.place], message);
    }
    characters(font, &table, findings);
    references(&table, findings);
    table.glyphs.iter().for_each(|glyph| outline(font, glyph, findings));
}

fn characters(font: &Font, table: &GlyphTable, findings: &mut Findings) {
    let claims = table.glyphs.iter().flat_map(|&glyph| {
        let alternates = glyph.alternate_code_points.iter().map(|other| (other.code_point, other.selector));
        let sequences = glyph.code_point.map(|code_point| (code_point, None)).into_iter().chain(alternates);
        sequences.map(move |sequence| (sequence, (sequence, glyph)))
    });
    for ((_, first), ((code_point, selector), second)) in repeats(claims).filter(|(a, b)| a.1.index != b.1.index) {
        let selector = selector.map(|selector| format!(" U+{selector:04X}")).unwrap_or_default();
        let message = format!("`{}` and `{}` both have U+{code_point:04X}{selector}", first.name, second.name);
        findings.add_repeat(Fault::RepeatedCodePoint, [&first.place, &second.place], message);
    }
    for glyph in font.glyphs.iter().filter(|glyph| font.encoding.is_unicode() && glyph.name != ".notdef") {
        let Some(slot) = glyph.slot.filter(|&slot| slot < font.encoding.own_slots()) else { continue };
        if glyph.code_point != Some(slot) && glyph.alternate_code_points.iter().all(|other| other.code_point != slot) {
            let own = glyph.code_point.map_or("no code point".to_owned(), |code_point| format!("U+{code_point:04X}"));
            findings.add(
                Fault::WrongSlot,
                &glyph.place,
                format!("`{}` has {own}, but the slot of U+{slot:04X}", glyph.name),
            );
        }
    }
}

fn targets(glyph: &Glyph) -> impl Iterator<Item = crate::font::GlyphIndex> {
    glyph.layers().flat_map(|(_, layer)| &layer.references).map(|reference| reference.glyph)
}

fn references(table: &GlyphTable, findings: &mut Findings) {
    // A reference draws the same layer of its target, so only those of the foreground can loop in the output.
    let drawn = |at: usize| table.glyphs[at].foreground.references.iter().filter_map(|r| table.position(r.glyph));
    for (glyph, target) in
        cycles(table.glyphs.len(), drawn).into_iter().map(|(a, b)| (table.glyphs[a], table.glyphs[b]))
    {
        let message = if glyph.index == target.index {
            format!("`{}` refers to itself", glyph.name)
        } else {
            format!("`{}` refers to `{}`, which leads back to it", glyph.name, target.name)
        };
        findings.add(Fault::ReferenceCycle, &glyph.place, message);
    }
    for glyph in &table.glyphs {
        let kerned = glyph.kerns.iter().chain(&glyph.vertical_kerns).map(|kern| ("is kerned with", kern.second));
        for (verb, index) in targets(glyph).map(|index| ("refers to", index)).chain(kerned) {
            if table.position(index).is_none() {
                let message = format!("`{}` {verb} glyph {}, which does not exist", glyph.name, index.0);
                findings.add(Fault::DanglingIndex, &glyph.place, message);
            }
        }
        let advance = table.advance(glyph);
        if advance != glyph.width {
            let message = format!("`{}` is {} wide, but takes {advance} from a reference", glyph.name, glyph.width);
            findings.add(Fault::BorrowedWidth, &glyph.place, message);
        }
    }
}

fn points(contour: &Contour) -> impl Iterator<Item = Point> {
    contour.nodes.iter().flat_map(|node| match node.segment {
        Segment::Line => [node.point; 3],
        Segment::Quadratic(control) => [control, control, node.point],
        Segment::Cubic(first, second) => [first, second, node.point],
    })
}

fn outline(font: &Font, glyph: &Glyph, findings: &mut Findings) {
    let fits = |coordinate: f64| (f64::from(i16::MIN)..=f64::from(i16::MAX)).contains(&coordinate);
    let contours = &glyph.foreground.contours;
    if let Some(point) = contours.iter().flat_map(points).find(|point| !fits(point.x) || !fits(point.y)) {
        let message =
            format!("`{}` has a point at {:.6e}, {:.6e}, which no font can hold", glyph.name, point.x, point.y);
        findings.add(Fault::BadOutline, &glyph.place, message);
    }
    // A lone point is an anchor for instructions, and a pen draws open paths.
    if !font.stroked
        && !font.multilayer
        && contours.iter().any(|contour| contour.nodes.len() > 1 && !contour.is_closed())
    {
        findings.add(Fault::OpenContour, &glyph.place, format!("`{}` has an open contour", glyph.name));
    }
}
