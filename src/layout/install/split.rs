//! Cutting a subtable into several that FontForge builds as they are meant.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::layout::{GlyphId, Ligature, MarkAttachment};

/// FontForge splits only lists of pairs, and writes any other subtable past 64 KiB with broken offsets.
pub(super) const SUBTABLE_BYTES: usize = 60_000;

/// Groups neighbours so that no group of several takes more than `room` bytes.
pub(super) fn chunks<T>(items: impl IntoIterator<Item = T>, room: usize, size: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let (mut chunks, mut used) = (Vec::<Vec<T>>::new(), 0);
    for item in items {
        let bytes = size(&item);
        match chunks.last_mut() {
            Some(chunk) if used + bytes <= room => {
                chunk.push(item);
                used += bytes;
            }
            _ => {
                chunks.push(vec![item]);
                used = bytes;
            }
        }
    }
    chunks
}

/// FontForge tries the longest ligature of a subtable first. So one that an earlier ligature hides, by being its
/// start, has to follow in another subtable.
pub(super) fn ligatures(ligatures: &[Ligature]) -> Vec<Vec<&Ligature>> {
    let mut earlier = FxHashSet::default();
    let (hidden, mut live): (Vec<_>, Vec<_>) = ligatures.iter().partition(|ligature| {
        let components = &ligature.components[..];
        (1..components.len()).any(|length| earlier.contains(&components[..length])) || !earlier.insert(components)
    });
    live.sort_by_key(|ligature| std::cmp::Reverse(ligature.components.len()));
    let size = |ligature: &&Ligature| 10 + 2 * ligature.components.len();
    [live, hidden].into_iter().flat_map(|ligatures| chunks(ligatures, SUBTABLE_BYTES, size)).collect()
}

/// FontForge sorts the input of a reverse chain by glyph id and leaves the replacements as they are. Each list
/// returned ascends both in our ids and in FontForge's `rank`, so either order pairs it rightly.
pub(super) fn reverse_chain(
    substitutions: &BTreeMap<GlyphId, GlyphId>,
    rank: impl Fn(GlyphId) -> usize,
) -> Vec<Vec<(GlyphId, GlyphId)>> {
    let (mut lists, mut last_ranks) = (Vec::<Vec<_>>::new(), Vec::new());
    for (&from, &to) in substitutions {
        // Always taking the first list that fits keeps `last_ranks` descending.
        let index = last_ranks.partition_point(|&last| last > rank(from));
        if index == lists.len() {
            lists.push(Vec::new());
            last_ranks.push(0);
        }
        lists[index].push((from, to));
        last_ranks[index] = rank(from);
    }
    lists
}

/// The marks and bases of one attachment subtable.
pub(super) struct AttachmentPart {
    pub marks: Vec<GlyphId>,
    pub bases: Vec<GlyphId>,
}

/// The glyphs that are a mark of some class and a base for that same class.
pub(super) fn marks_that_are_bases(attachment: &MarkAttachment) -> FxHashSet<GlyphId> {
    let is_base = |glyph: &GlyphId, class: u16| {
        let mut components = attachment.bases.get(glyph).into_iter().flatten();
        components.any(|anchors| matches!(anchors.get(usize::from(class)), Some(Some(_))))
    };
    attachment.marks.iter().filter(|(glyph, (class, _))| is_base(glyph, *class)).map(|(&glyph, _)| glyph).collect()
}

/// Cuts an attachment by its bases, so that each part fits, and none has a glyph of `both` as mark and as base:
/// FontForge would see only its first anchor.
pub(super) fn attachment(attachment: &MarkAttachment, both: &FxHashSet<GlyphId>) -> Vec<AttachmentPart> {
    let size = |glyph: &GlyphId| {
        let anchors = attachment.bases[glyph].iter().flatten();
        6 + anchors.map(|anchor| if anchor.is_some() { 10 } else { 2 }).sum::<usize>()
    };
    let room = SUBTABLE_BYTES.saturating_sub(2 * attachment.marks.len()).max(SUBTABLE_BYTES / 2);
    let mut parts = Vec::new();
    for bases_are_marks in [false, true] {
        let marks = attachment.marks.keys().copied().filter(|glyph| !(bases_are_marks && both.contains(glyph)));
        let bases = attachment.bases.keys().copied().filter(|glyph| both.contains(glyph) == bases_are_marks);
        let part = |bases| AttachmentPart { marks: marks.clone().collect(), bases };
        parts.extend(chunks(bases, room, size).into_iter().map(part).filter(|part| !part.marks.is_empty()));
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ligature_behind_its_own_start_moves_to_a_later_subtable() {
        let ligature = |components: &[u16], glyph| Ligature {
            components: components.iter().map(|&id| GlyphId(id)).collect(),
            glyph: GlyphId(glyph),
        };
        let rules = [ligature(&[1, 2, 4], 7), ligature(&[1, 2], 8), ligature(&[1, 2, 3], 9), ligature(&[1, 2], 6)];
        let results = |part: &Vec<&Ligature>| part.iter().map(|ligature| ligature.glyph.0).collect::<Vec<_>>();
        assert_eq!(ligatures(&rules).iter().map(results).collect::<Vec<_>>(), [[7, 8], [9, 6]]);
    }

    #[test]
    fn a_reverse_chain_is_cut_where_the_two_orders_disagree() {
        let substitutions = (0..4).map(|id| (GlyphId(id), GlyphId(id + 10))).collect();
        let lists = reverse_chain(&substitutions, |glyph| [2, 0, 3, 1][glyph.index()]);
        let inputs = |list: &Vec<(GlyphId, GlyphId)>| list.iter().map(|(from, _)| from.0).collect::<Vec<_>>();
        assert_eq!(lists.iter().map(inputs).collect::<Vec<_>>(), [[0, 2], [1, 3]]);
    }
}
