//! Cursive and mark attachment subtables.

use std::collections::BTreeMap;

use super::Subtables;
use super::graph::{Block, BlockId, Graph, halves};
use crate::layout::{Anchor, Cursive, GlyphId, MarkAttachment};

/// Two glyphs join only within one subtable, so a split one is cut into every pairing of some entries with some exits.
pub(super) fn cursive(graph: &mut Graph, rules: &Cursive) -> Subtables {
    let (mut entries, mut exits) = (Vec::new(), Vec::new());
    for (&glyph, anchors) in &rules.glyphs {
        entries.extend(anchors.entry.as_ref().map(|anchor| (glyph, graph.anchor(anchor))));
        exits.extend(anchors.exit.as_ref().map(|anchor| (glyph, graph.anchor(anchor))));
    }
    if entries.is_empty() && exits.is_empty() {
        return Ok(Vec::new());
    }
    let encode = |graph: &mut Graph, sides: &[&[(GlyphId, BlockId)]; 2]| {
        let mut records = BTreeMap::<_, [_; 2]>::new();
        for (side, anchors) in sides.iter().enumerate() {
            anchors.iter().for_each(|&(glyph, anchor)| records.entry(glyph).or_default()[side] = Some(anchor));
        }
        let mut block = Block::new(1);
        block.offset(graph.coverage(records.keys().copied())).count(records.len());
        records.values().flatten().fold(&mut block, |block, &anchor| block.offset(anchor));
        graph.add(block)
    };
    graph.bisect([&entries[..], &exits[..]], encode, |&[entries, exits]| {
        if entries.len() >= exits.len() {
            Some(halves(entries)?.map(|half| [half, exits]))
        } else {
            Some(halves(exits)?.map(|half| [entries, half]))
        }
    })
}

type Mark = (GlyphId, u16, BlockId);
type Base<'a> = (GlyphId, &'a [Vec<Option<Anchor>>]);

/// The marks and bases of one subtable. The marks are sorted by class.
#[derive(Clone, Copy)]
struct Part<'a> {
    marks: &'a [Mark],
    bases: &'a [Base<'a>],
}

/// Attachment to bases or marks, or, with `components`, to ligatures.
pub(super) fn marks(graph: &mut Graph, rules: &MarkAttachment, components: bool) -> Subtables {
    let mark = |(&glyph, (class, anchor)): (&GlyphId, &(u16, Anchor))| (glyph, *class, graph.anchor(anchor));
    let mut marks: Vec<_> = rules.marks.iter().map(mark).collect();
    marks.sort_by_key(|&(_, class, _)| class);
    let bases = rules.bases.iter().filter(|(_, rows)| !rows.is_empty()).map(|(&glyph, rows)| (glyph, &rows[..]));
    let bases: Vec<_> = bases.collect();
    if marks.is_empty() || bases.is_empty() {
        return Ok(Vec::new());
    }
    graph.bisect(Part { marks: &marks, bases: &bases }, |graph, part| part.encode(graph, components), Part::halve)
}

impl Part<'_> {
    fn classes(&self) -> Vec<u16> {
        self.marks.chunk_by(|a, b| a.1 == b.1).map(|marks| marks[0].1).collect()
    }

    /// By class while there are several, since that repeats no anchor record.
    fn halve(&self) -> Option<[Self; 2]> {
        if let Some([_, later]) = halves(&self.classes()) {
            let (first, second) = self.marks.split_at(self.marks.partition_point(|mark| mark.1 < later[0]));
            return Some([first, second].map(|marks| Self { marks, ..*self }));
        }
        let rows: usize = self.bases.iter().map(|(_, rows)| rows.len()).sum();
        match halves(self.bases) {
            Some(bases) if rows >= self.marks.len() => Some(bases.map(|bases| Self { bases, ..*self })),
            _ => Some(halves(self.marks)?.map(|marks| Self { marks, ..*self })),
        }
    }

    fn encode(&self, graph: &mut Graph, components: bool) -> BlockId {
        let classes = self.classes();
        let mut marks = self.marks.to_vec();
        marks.sort_unstable_by_key(|&(glyph, ..)| glyph);
        let mut mark_array = Block::default();
        mark_array.count(marks.len());
        for &(_, class, anchor) in &marks {
            mark_array.count(classes.partition_point(|&other| other < class)).offset(anchor);
        }
        let base_array = if components {
            let ligature = |(_, rows): &Base| anchor_matrix(graph, rows.iter(), &classes);
            let ligatures: Vec<_> = self.bases.iter().map(ligature).collect();
            graph.list(&ligatures)
        } else {
            anchor_matrix(graph, self.bases.iter().map(|(_, rows)| &rows[0]), &classes)
        };
        let mut block = Block::new(1);
        block.offset(graph.coverage(marks.iter().map(|&(glyph, ..)| glyph)));
        block.offset(graph.coverage(self.bases.iter().map(|&(glyph, _)| glyph)));
        block.count(classes.len()).offset(graph.add(mark_array)).offset(base_array);
        graph.add(block)
    }
}

fn anchor_matrix<'a>(
    graph: &mut Graph,
    rows: impl ExactSizeIterator<Item = &'a Vec<Option<Anchor>>>,
    classes: &[u16],
) -> BlockId {
    let mut block = Block::default();
    block.count(rows.len());
    for row in rows {
        for &class in classes {
            block.offset(row.get(usize::from(class)).and_then(Option::as_ref).map(|anchor| graph.anchor(anchor)));
        }
    }
    graph.add(block)
}
