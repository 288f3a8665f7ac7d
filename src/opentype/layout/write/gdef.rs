//! The GDEF table.

use std::collections::BTreeMap;

use super::graph::{Block, BlockId, Graph, TooLarge};
use super::pack::pack;
use crate::layout::{Caret, Gdef, GlyphId};

/// `None` if there is nothing to define.
pub(super) fn write(gdef: &Gdef) -> Result<Option<Vec<u8>>, TooLarge> {
    let graph = &mut Graph::default();
    let classes = gdef.classes.iter().map(|(&glyph, &class)| (glyph, class as u16));
    let mark_classes = gdef.mark_classes.iter().zip(1..=u16::from(u8::MAX));
    let mark_classes = mark_classes.flat_map(|(group, class)| group.glyphs.iter().map(move |glyph| (glyph, class)));
    let mut header = Block::new(1);
    header.u16(if gdef.mark_sets.is_empty() { 0 } else { 2 });
    header.offset((!gdef.classes.is_empty()).then(|| graph.class_def(classes)));
    header.offset(per_glyph(graph, &gdef.attach_points, attach_points));
    header.offset(per_glyph(graph, &gdef.carets, carets));
    header.offset((!gdef.mark_classes.is_empty()).then(|| graph.class_def(mark_classes)));
    let mut coverages = Vec::new();
    if !gdef.mark_sets.is_empty() {
        coverages.extend(gdef.mark_sets.iter().map(|set| graph.set_coverage(&set.glyphs)));
        let mut sets = Block::new(1);
        coverages.iter().fold(sets.count(coverages.len()), |block, &coverage| block.offset32(coverage));
        header.offset(graph.add(sets));
    }
    if header.links.is_empty() {
        return Ok(None);
    }
    let header = graph.add(header);
    pack(graph, header, &[], &coverages).or_else(|_| pack(graph, header, &[], &[])).map(Some)
}

/// The attachment point list or the ligature caret list.
fn per_glyph<T>(
    graph: &mut Graph,
    items: &BTreeMap<GlyphId, Vec<T>>,
    encode: impl Fn(&mut Graph, &[T]) -> BlockId,
) -> Option<BlockId> {
    let listed = items.iter().filter(|(_, items)| !items.is_empty());
    let (glyphs, targets): (Vec<_>, Vec<_>) = listed.map(|(&glyph, items)| (glyph, encode(graph, items))).unzip();
    (!glyphs.is_empty()).then(|| {
        let mut block = Block::default();
        block.offset(graph.coverage(glyphs)).offsets(&targets);
        graph.add(block)
    })
}

fn attach_points(graph: &mut Graph, points: &[u16]) -> BlockId {
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    let mut block = Block::default();
    block.count(points.len()).values(points);
    graph.add(block)
}

fn carets(graph: &mut Graph, carets: &[Caret]) -> BlockId {
    let caret = |caret: &Caret| {
        let mut block = Block::default();
        match caret {
            Caret::ContourPoint(point) => block.u16(2).u16(*point),
            Caret::Coordinate(coordinate, device) => match graph.device(device.as_ref()) {
                Some(device) => block.u16(3).i16(*coordinate).offset(device),
                None => block.u16(1).i16(*coordinate),
            },
        };
        graph.add(block)
    };
    let carets: Vec<_> = carets.iter().map(caret).collect();
    graph.list(&carets)
}
