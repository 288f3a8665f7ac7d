//! The `BASE` table.

use std::collections::BTreeMap;

use super::node::Node;
use crate::font::{BaselineScript, Baselines, Extent, Font, Tag};
use crate::opentype::sfnt::tag;
use crate::report::Result;

pub(super) fn write(font: &Font) -> Result<Option<Vec<u8>>> {
    let axes = [&font.horizontal_baselines, &font.vertical_baselines].map(|axis| axis.as_ref().map(self::axis));
    let has_axis = axes.iter().any(Option::is_some);
    has_axis.then(|| Node::table().records(axes, Node::offset).compile(tag::BASE)).transpose()
}

fn axis(baselines: &Baselines) -> Node {
    // The table lists its baselines by tag; the source may not.
    let order: BTreeMap<Tag, usize> = baselines.tags.iter().copied().zip(0..).collect();
    let tags = (!order.is_empty()).then(|| Node::default().list(order.keys().copied(), Node::tag));
    let scripts: BTreeMap<_, _> = baselines.scripts.iter().map(|script| (script.script, script)).collect();
    let scripts = Node::default().list(scripts, |node, (tag, own)| node.tag(tag).offset(script(own, &order)));
    Node::default().offset(tags).offset(scripts)
}

fn script(script: &BaselineScript, order: &BTreeMap<Tag, usize>) -> Node {
    let default = order.values().position(|&index| index == usize::from(script.default_baseline)).unwrap_or(0);
    let positions = order.values().map(|&index| coordinate(script.positions.get(index).copied().unwrap_or(0)));
    let values = (!order.is_empty()).then(|| Node::default().count(default).list(positions, Node::offset));
    let mut languages = by_tag(&script.extents);
    let node = Node::default().offset(values).offset(languages.remove(&Tag::DEFAULT_LANGUAGE).map(min_max));
    node.list(languages, |node, (tag, extent)| node.tag(tag).offset(min_max(extent)))
}

fn min_max(extent: &Extent) -> Node {
    let ends = |node: Node, extent: &Extent| node.offset(coordinate(extent.min)).offset(coordinate(extent.max));
    ends(Node::default(), extent).list(by_tag(&extent.features), |node, (tag, extent)| ends(node.tag(tag), extent))
}

fn by_tag(extents: &[Extent]) -> BTreeMap<Tag, &Extent> {
    extents.iter().map(|extent| (extent.tag, extent)).collect()
}

fn coordinate(value: i16) -> Node {
    Node::default().word(1).signed(value)
}
