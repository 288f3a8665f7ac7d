//! What a layer holds.

use super::Printer;
use super::text::{Coordinate, Out, Pair, Quoted, Real, line, or_negative, put};
use crate::font::{
    Brush, Contour, Glyph, Guideline, Image, Layer, Node, Paint, Pickle, Point, PointNumbers, Reference, Segment,
};
use crate::sfd::base85;
use crate::sfd::words::{INHERITED_COLOR, INHERITED_DASHES, LINE_CAPS, LINE_JOINS, PIXEL_KINDS, SPIRO_KINDS, SPREADS};

/// The line that makes a layer the current one.
pub(in crate::sfd) fn marker(number: u16) -> String {
    match number {
        Layer::BACKGROUND => "Back\n".to_owned(),
        Layer::FOREGROUND => "Fore\n".to_owned(),
        _ => format!("Layer: {number}\n"),
    }
}

impl Printer<'_> {
    pub(super) fn layers(&self, out: &mut Out, glyph: &Glyph) {
        let count = glyph.details.layer_count.map_or_else(|| glyph.natural_layer_count(self.font), usize::from);
        line!(out, "LayerCount: {count}");
        out.each(&glyph.details.undo_history, |out, steps| {
            _ = line!(out, "UndoRedoHistory\n{steps}\nEndUndoRedoHistory")
        });
        for (number, layer) in glyph.layers().filter(|(_, layer)| !layer.is_empty()) {
            match &layer.details.paint {
                Some(painted) => paint(out, number, painted),
                None => _ = out.push(&marker(number)),
            }
            out.each(&layer.details.images, image);
            if !layer.contours.is_empty() {
                contours(out.push("SplineSet\n"), &layer.contours, self.font.layer_is_quadratic(number));
            }
            layer.references.iter().for_each(|reference| self.reference(out, reference));
            out.each(&layer.details.guidelines, guideline).field("Validated", layer.validation);
            out.each(&layer.details.pickle, pickle);
        }
    }

    fn reference(&self, out: &mut Out, reference: &Reference) {
        let code_point = or_negative(self.code_points().get(&reference.glyph).copied());
        put!(
            out,
            "Refer: {} {code_point} {}",
            reference.glyph.0.cast_signed(),
            if reference.selected { 'S' } else { 'N' }
        );
        let set = [reference.use_my_metrics, reference.round_to_grid, reference.point_match.is_some()].map(u8::from);
        out.spaced(reference.transform.0.map(Real)).spaced([set[0] | set[1] << 1 | set[2] << 2]);
        if let Some(points) = reference.point_match {
            out.spaced([points.base, points.reference]).spaced(points.out_of_date.then_some('O'));
        }
        out.push("\n");
    }
}

/// The contours, and the word that ends them.
pub(super) fn contours(out: &mut Out, contours: &[Contour], quadratic: bool) {
    for contour in contours.iter().filter(|contour| !contour.nodes.is_empty()) {
        let mut previous = None;
        for each in &contour.nodes {
            segment(out, previous, each, quadratic);
            node(out, each);
            previous = Some(each.point);
        }
        if !contour.spiro.is_empty() {
            out.push("  Spiro\n");
            for spiro in &contour.spiro {
                line!(out, "    {} {}", Pair(spiro.point), SPIRO_KINDS.word(spiro.kind));
            }
            line!(out, "    {} z\n  EndSpiro", Pair(contour.spiro_end));
        }
        out.field("  Named", contour.name.as_deref().map(Quoted));
        out.switch("  PathFlags", contour.is_clip_path);
        out.field("  PathStart", contour.start_offset);
    }
    out.push("EndSplineSet\n");
}

fn segment(out: &mut Out, from: Option<Point>, node: &Node, quadratic: bool) {
    let Some(from) = from else {
        put!(out, "{} {} m", Coordinate(node.point.x), Coordinate(node.point.y));
        return;
    };
    let controls = match node.segment {
        Segment::Line => None,
        Segment::Cubic(first, second) => Some([first, second]),
        Segment::Quadratic(control) if quadratic => Some([control; 2]),
        Segment::Quadratic(control) => {
            Some([from, node.point].map(|end| Point::from_kurbo(end.to_kurbo().lerp(control.to_kurbo(), 2.0 / 3.0))))
        }
    };
    for point in controls.iter().flatten().chain([&node.point]) {
        put!(out, " {} {}", Coordinate(point.x), Coordinate(point.y));
    }
    out.push(if controls.is_some() { " c" } else { " l" });
}

fn node(out: &mut Out, node: &Node) {
    put!(out, " {}", node.flags.bits());
    if let Some(numbers) = node.numbers {
        let counted = |number| (number != Some(PointNumbers::UNCOUNTED)).then(|| or_negative(number));
        out.push(",").each(counted(numbers.point), |out, number| _ = put!(out, "{number}"));
        out.each(counted(numbers.next_control), |out, number| _ = put!(out, ",{number}"));
    }
    out.each(&node.details.hint_mask, |out, mask| _ = put!(out, "x{mask}")).push("\n");
    out.field("NamedP", node.details.name.as_deref().map(Quoted));
}

fn guideline(out: &mut Out, guide: &Guideline) {
    put!(out, "Guideline: {} {}", Quoted(&guide.name), Quoted(&guide.identifier));
    line!(out, " {} {} {} {}", Pair(guide.point), Real(guide.angle), guide.color, guide.flags);
}

pub(super) fn pickle(out: &mut Out, pickle: &Pickle) {
    let data = pickle.data.replace('\\', "\\\\").replace('"', "\\\"");
    line!(out, "PickledData{}: \"{data}\"", if pickle.has_lists { "WithLists" } else { "" });
}

fn paint(out: &mut Out, number: u16, paint: &Paint) {
    let inheritable = |number: Option<f64>| Real(number.unwrap_or(-1.0));
    put!(out, "Layer: {number} ").spaced([paint.fill.enabled, paint.stroke.enabled, paint.fill_first].map(u8::from));
    for brush in [&paint.fill, &paint.stroke] {
        put!(out, "  #{:06x} {}", brush.color.unwrap_or(INHERITED_COLOR), inheritable(brush.opacity));
    }
    let (join, cap) = (LINE_JOINS.word(paint.line_join), LINE_CAPS.word(paint.line_cap));
    put!(out, " {} {join} {cap}", inheritable(paint.stroke_width));
    bracketed(out, paint.pen.0[..4].iter().copied().map(Real));
    match &paint.dashes {
        Some(dashes) => put!(out, " [{}]", dashes.iter().map(|dash| format!("{dash} ")).collect::<String>()),
        None => bracketed(out, INHERITED_DASHES),
    }
    .push("\n");
    brush(out, "Fill", &paint.fill);
    brush(out, "Stroke", &paint.stroke);
}

fn bracketed(out: &mut Out, items: impl IntoIterator<Item = impl ToString>) -> &mut Out {
    put!(out, " [{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" "))
}

fn brush(out: &mut Out, prefix: &str, brush: &Brush) {
    let joined = |point: Point| format!("{};{}", Real(point.x), Real(point.y));
    if let Some(gradient) = &brush.gradient {
        put!(out, "{prefix}Gradient: {} {} {}", joined(gradient.start), joined(gradient.end), Real(gradient.radius));
        put!(out, " {} {} ", SPREADS.word(gradient.spread), gradient.stops.len());
        for stop in &gradient.stops {
            put!(out, "{{{} #{:06x} {}}} ", Real(stop.offset), stop.color, Real(stop.opacity));
        }
        out.push("\n");
    }
    if let Some(tile) = &brush.pattern {
        put!(out, "{prefix}Pattern: ").word(&tile.glyph).spaced([joined(tile.size)]);
        bracketed(out, tile.transform.0.map(Real)).push("\n");
    }
}

fn image(out: &mut Out, image: &Image) {
    let place = format!("{} {}", Pair(image.origin), Pair(image.scale));
    let Some(raster) = &image.raster else {
        out.push("Image2: ").word(image.mime_type.as_deref().unwrap_or("image/png"));
        line!(out, " {} {place}", image.data.len());
        base85::encode(&image.data, &mut out.text);
        out.push("EndImage2\n");
        return;
    };
    put!(out, "Image: {} {} {} {}", raster.width, raster.height, PIXEL_KINDS.word(raster.kind), raster.bytes_per_line);
    line!(out, " {} {:x} {place} 0", raster.palette.len(), raster.transparent.unwrap_or(u32::MAX));
    let palette = raster.palette.iter().flat_map(|color| color.to_be_bytes().into_iter().skip(1));
    base85::encode(&palette.chain(image.data.iter().copied()).collect::<Vec<_>>(), &mut out.text);
    out.push("EndImage\n");
}
