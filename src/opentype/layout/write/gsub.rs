//! Substitution subtables.

use std::collections::BTreeMap;

use super::Subtables;
use super::context::halve_largest;
use super::graph::{Block, BlockId, Graph, halves};
use crate::layout::{GlyphId, GlyphSet, Ligature, ReverseChain};

pub(super) fn single(graph: &mut Graph, substitutions: &BTreeMap<GlyphId, GlyphId>) -> Subtables {
    graph.split(&Vec::from_iter(substitutions), &|graph, entries| {
        let coverage = graph.coverage(entries.iter().map(|(old, _)| **old));
        let delta = |(old, new): &(&GlyphId, &GlyphId)| i32::from(new.0) - i32::from(old.0);
        let first = delta(&entries[0]);
        let mut block = Block::default();
        // Deltas may wrap around, but sanitizers refuse those that do.
        match i16::try_from(first) {
            Ok(shift) if entries.iter().all(|entry| delta(entry) == first) => block.u16(1).offset(coverage).i16(shift),
            _ => block.u16(2).offset(coverage).count(entries.len()).values(entries.iter().map(|(_, new)| new.0)),
        };
        graph.add(block)
    })
}

/// Multiple and alternate substitutions, which are stored alike.
pub(super) fn sequences(graph: &mut Graph, sequences: &BTreeMap<GlyphId, Vec<GlyphId>>) -> Subtables {
    graph.split(&Vec::from_iter(sequences), &|graph, entries| {
        let sequence = |&(&old, new): &(&GlyphId, &Vec<GlyphId>)| {
            let mut block = Block::default();
            block.glyphs(new);
            (old, graph.add(block))
        };
        let sequences: Vec<_> = entries.iter().map(sequence).collect();
        by_first_glyph(graph, &sequences)
    })
}

pub(super) fn ligatures(graph: &mut Graph, ligatures: &[Ligature]) -> Subtables {
    let mut entries = Vec::with_capacity(ligatures.len());
    for ligature in ligatures {
        let Some((&first, rest)) = ligature.components.split_first() else { continue };
        let mut block = Block::new(ligature.glyph.0);
        block.count(ligature.components.len()).values(rest.iter().map(|glyph| glyph.0));
        entries.push((first, graph.add(block)));
    }
    entries.sort_by_key(|&(first, _)| first);
    graph.split(&entries, &sets_by_first_glyph)
}

/// A format 1 subtable with a list of rules for each glyph. The rules are sorted by their glyph.
pub(super) fn sets_by_first_glyph(graph: &mut Graph, rules: &[(GlyphId, BlockId)]) -> BlockId {
    let set = |rules: &[(GlyphId, BlockId)]| (rules[0].0, graph.list(&Vec::from_iter(rules.iter().map(|rule| rule.1))));
    let sets: Vec<_> = rules.chunk_by(|a, b| a.0 == b.0).map(set).collect();
    by_first_glyph(graph, &sets)
}

fn by_first_glyph(graph: &mut Graph, entries: &[(GlyphId, BlockId)]) -> BlockId {
    let (glyphs, targets): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
    let mut block = Block::new(1);
    block.offset(graph.coverage(glyphs)).offsets(&targets);
    graph.add(block)
}

pub(super) fn reverse_chain(graph: &mut Graph, rule: &ReverseChain) -> Subtables {
    let context: Vec<_> = rule.backtrack.iter().chain(&rule.lookahead).cloned().collect();
    if rule.substitutions.is_empty() || context.iter().any(|set| set.is_empty()) {
        return Ok(Vec::new());
    }
    type Part<'a> = (&'a [(&'a GlyphId, &'a GlyphId)], Vec<GlyphSet>);
    let entries = Vec::from_iter(&rule.substitutions);
    let encode = |graph: &mut Graph, (entries, context): &Part| {
        let coverages: Vec<_> = context.iter().map(|set| graph.set_coverage(set)).collect();
        let (backtrack, lookahead) = coverages.split_at(rule.backtrack.len());
        let mut block = Block::new(1);
        block.offset(graph.coverage(entries.iter().map(|(old, _)| **old))).offsets(backtrack).offsets(lookahead);
        block.count(entries.len()).values(entries.iter().map(|(_, new)| new.0));
        graph.add(block)
    };
    graph.bisect((&entries[..], context), encode, |(entries, context)| {
        if context.iter().all(|set| set.len() < 2 * entries.len()) {
            Some(halves(entries)?.map(|half| (half, context.clone())))
        } else {
            Some(halve_largest(context)?.map(|half| (*entries, half)))
        }
    })
}
