//! Rules, and the glyphs, values and anchors in them.

use super::grammar::Rule;
use super::node::{Node, Parts, Read};
use crate::fea::syntax::{Anchor, Element, Glyphs, Host, Kind, MarkAnchor, Member, Pattern, Replacement, Value};
use crate::font::{Device, ValueDevices, ValueRecord};
use crate::layout::{self, TableKind};

pub(super) fn substitution(mut parts: Parts) -> Read<Kind> {
    let reverse = parts.expect()?.rule() == Rule::REVERSE;
    let pattern = pattern(parts.expect()?)?;
    let replacement = match parts.expect()?.rule() {
        Rule::BY => {
            let sequence = parts.filter(|node| !matches!(node.rule(), Rule::NULL | Rule::semicolon));
            Replacement::By(sequence.map(glyphs).collect::<Read<_>>()?)
        }
        Rule::FROM => Replacement::From(glyphs(parts.expect()?)?),
        _ => Replacement::Absent,
    };
    Ok(if reverse { Kind::ReverseSubstitute(pattern, replacement) } else { Kind::Substitute(pattern, replacement) })
}

pub(super) fn position(mut parts: Parts) -> Read<Kind> {
    let enumerate = parts.eat(Rule::ENUMERATE).is_some();
    Ok(Kind::Position { pattern: pattern(parts.seek(Rule::pattern)?)?, enumerate })
}

pub(super) fn ignore(mut parts: Parts) -> Read<Kind> {
    parts.next();
    let table = if parts.expect()?.rule() == Rule::SUBSTITUTE { TableKind::Gsub } else { TableKind::Gpos };
    Ok(Kind::Ignore(table, parts.each(Rule::pattern, pattern)?))
}

pub(super) fn cursive(mut parts: Parts) -> Read<Kind> {
    parts.seek(Rule::CURSIVE)?;
    Ok(Kind::Cursive(glyphs(parts.expect()?)?, Box::new([anchor(parts.expect()?)?, anchor(parts.expect()?)?])))
}

pub(super) fn attachment(mut parts: Parts) -> Read<Kind> {
    let keyword = parts.seek(Rule::HOST)?;
    let host = Host::ALL.into_iter().find(|host| host.keyword() == keyword.text()).unwrap_or(Host::Base);
    let hosts = glyphs(parts.expect()?)?;
    let components = parts.each(Rule::marks, mark_anchors)?;
    if host != Host::Ligature && components.len() > 1 {
        return Err(keyword.fault("fea::bad_rule", "only a ligature has components").help("write `pos ligature`"));
    }
    Ok(Kind::Attachment(host, hosts, components))
}

fn mark_anchors(node: Node) -> Read<Vec<MarkAnchor>> {
    let (mut parts, mut anchors) = (node.parts(), Vec::new());
    while let Some(node) = parts.next() {
        let anchor = anchor(node.clone())?;
        if parts.eat(Rule::MARK).is_some() {
            anchors.push(MarkAnchor { anchor, class: parts.expect()?.word() });
        } else if !matches!(anchor, Anchor::Null) {
            return Err(node.fault("fea::bad_rule", "the anchor has no mark class").help("add `mark @CLASS` after it"));
        }
    }
    Ok(anchors)
}

fn pattern(node: Node) -> Read<Pattern> {
    let mut elements: Vec<Element> = Vec::new();
    for node in node.parts() {
        match (node.rule(), elements.last_mut()) {
            (Rule::prime, Some(element)) => element.marked = true,
            (Rule::number | Rule::record, Some(element)) => element.value = Some(value(node)?),
            (Rule::label, Some(element)) => element.lookups.push(node.word()),
            (Rule::LOOKUP, _) => {}
            _ => {
                node.grow(1);
                elements.push(glyphs(node)?.into());
            }
        }
    }
    Ok(elements.into())
}

pub(super) fn glyphs(node: Node) -> Read<Glyphs> {
    Ok(match node.rule() {
        Rule::class_name => Glyphs::Named(node.word()),
        Rule::class => Glyphs::Listed(members(node.parts())?),
        _ => Glyphs::Glyph(node.glyph()?),
    })
}

fn members(mut parts: Parts) -> Read<Vec<Member>> {
    let mut members = Vec::new();
    while let Some(node) = parts.next() {
        members.push(match node.rule() {
            Rule::class_name => Member::Class(node.word()),
            Rule::member if parts.eat(Rule::hyphen).is_some() => {
                Member::Range(Box::new([node.glyph()?, parts.expect()?.glyph()?]))
            }
            Rule::member => Member::Glyph(node.glyph()?),
            _ => continue,
        });
    }
    members.shrink_to_fit();
    Ok(members)
}

pub(super) fn value(node: Node) -> Read<Value> {
    if node.rule() == Rule::number {
        return Ok(Value::Advance(node.integer()?));
    }
    let mut parts = node.parts();
    let first = parts.expect()?;
    match first.rule() {
        Rule::NULL => return Ok(Value::Null),
        Rule::label => return Ok(Value::Named(first.word())),
        _ => {}
    }
    let Some(second) = parts.eat(Rule::number) else { return Ok(Value::Advance(first.integer()?)) };
    let mut record = ValueRecord {
        x_placement: first.integer()?,
        y_placement: second.integer()?,
        x_advance: parts.integer()?,
        y_advance: parts.integer()?,
        devices: None,
    };
    if let Ok([x_placement, y_placement, x_advance, y_advance]) = <[_; 4]>::try_from(parts.each(Rule::device, device)?)
    {
        let devices = ValueDevices { x_placement, y_placement, x_advance, y_advance };
        record.devices = (devices != ValueDevices::default()).then(|| Box::new(devices));
    }
    Ok(Value::Record(record))
}

pub(super) fn anchor(node: Node) -> Read<Anchor> {
    node.grow(1);
    let mut parts = node.parts();
    parts.next();
    let content = parts.expect()?;
    Ok(match content.rule() {
        Rule::NULL => Anchor::Null,
        Rule::label => Anchor::Named(content.word()),
        _ => Anchor::At(coordinates(content)?),
    })
}

pub(super) fn coordinates(node: Node) -> Read<layout::Anchor> {
    let mut parts = node.parts();
    let mut anchor = layout::Anchor::new(parts.integer()?, parts.integer()?);
    if parts.eat(Rule::CONTOUR_POINT).is_some() {
        anchor.contour_point = Some(parts.integer()?);
    } else if let Some(x_device) = parts.eat(Rule::device) {
        anchor.x_device = device(x_device)?.map(Box::new);
        anchor.y_device = device(parts.expect()?)?.map(Box::new);
    }
    Ok(anchor)
}

fn device(node: Node) -> Read<Option<Device>> {
    let mut numbers = node.clone().parts().filter(|node| node.rule() == Rule::number);
    let mut corrections = Vec::new();
    while let (Some(size), Some(delta)) = (numbers.next(), numbers.next()) {
        corrections.push((size.integer()?, delta.integer()?));
    }
    let device = Device::from_corrections(corrections);
    // Two far sizes make a long table out of a short text.
    node.grow(device.as_ref().map_or(0, |device| 1 + device.deltas.len() / 32));
    node.check_size()?;
    Ok(device)
}
