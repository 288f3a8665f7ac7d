//! The contours of a spline set.

use crate::font::{Contour, Node, Point, PointFlags, PointNumbers, Segment, SpiroPoint};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::SPIRO_KINDS;

pub(super) fn contours(fields: &mut Fields, quadratic: bool) -> Parsed<Vec<Contour>> {
    let mut contours: Vec<Contour> = Vec::new();
    // The nodes of the last contour. They move there when their number is known.
    let mut nodes: Vec<Node> = Vec::with_capacity(64);
    let close = |contours: &mut Vec<Contour>, nodes: &mut Vec<Node>| {
        if let Some(contour) = contours.last_mut() {
            contour.nodes.reserve_exact(nodes.len());
            contour.nodes.append(nodes);
        }
    };
    while fields.more() {
        if !fields.at_number() {
            let (contour, node) =
                contours.last_mut().zip(nodes.last_mut()).ok_or_else(|| fields.expected("a point"))?;
            attribute(contour, node, fields)?;
            continue;
        }
        let (point, segment) = segment(fields, quadratic, contours.is_empty())?;
        if segment.is_none() {
            close(&mut contours, &mut nodes);
            contours.push(Contour::default());
        }
        nodes.push(node(point, segment.unwrap_or_default(), fields)?);
    }
    close(&mut contours, &mut nodes);
    contours.shrink_to_fit();
    Ok(contours)
}

/// Reads up to the operator. There is no segment at the start of a contour.
fn segment(fields: &mut Fields, quadratic: bool, is_first: bool) -> Parsed<(Point, Option<Segment>)> {
    let first = fields.point()?;
    let read = match fields.peek() {
        Some(b'm') => (first, None),
        _ if is_first => return Err(fields.expected("`m`")),
        Some(b'l') => (first, Some(Segment::Line)),
        _ => {
            let (second, end) = (fields.point()?, fields.point()?);
            if fields.peek() != Some(b'c') {
                return Err(fields.expected("`c`"));
            }
            let is_quadratic = quadratic && first == second;
            (end, Some(if is_quadratic { Segment::Quadratic(first) } else { Segment::Cubic(first, second) }))
        }
    };
    fields.advance(1);
    Ok(read)
}

fn node(point: Point, segment: Segment, fields: &mut Fields) -> Parsed<Node> {
    let flags = PointFlags::from_bits_retain(fields.int()?);
    let mut node = Node { point, segment, flags, ..Node::default() };
    loop {
        match fields.adjacent() {
            Some(b',') => {
                let (point, next_control) = (point_number(fields)?, point_number(fields)?);
                node.numbers = Some(PointNumbers { point, next_control });
            }
            Some(b'x') => {
                fields.advance(1);
                node.details.hint_mask = Some(fields.mask());
            }
            _ => return Ok(node),
        }
    }
}

/// FontForge leaves a number out while it has not counted the point.
fn point_number(fields: &mut Fields) -> Parsed<Option<u16>> {
    fields.advance(usize::from(fields.adjacent() == Some(b',')));
    match fields.adjacent() {
        Some(b'-' | b'0'..=b'9') => fields.unless_negative(),
        _ => Ok(Some(PointNumbers::UNCOUNTED)),
    }
}

fn attribute(contour: &mut Contour, node: &mut Node, fields: &mut Fields) -> Parsed<()> {
    if fields.eat("NamedP:") {
        node.details.name = Some(fields.string()?);
    } else if fields.eat("Named:") {
        contour.name = Some(fields.string()?);
    } else if fields.eat("PathFlags:") {
        contour.is_clip_path = fields.int::<i64>()? & 1 != 0;
    } else if fields.eat("PathStart:") {
        contour.start_offset = Some(fields.int()?);
    } else if fields.eat("Spiro") {
        while !fields.eat("EndSpiro") {
            let point = fields.point()?;
            if fields.eat("z") {
                contour.spiro_end = point;
            } else {
                contour.spiro.push(SpiroPoint { point, kind: fields.choice(&SPIRO_KINDS)? });
            }
        }
    } else {
        return Err(fields.expected("a point"));
    }
    Ok(())
}
