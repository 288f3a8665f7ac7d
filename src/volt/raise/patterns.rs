//! What the rules of any lookup match, as cases to draw runs from.

use super::Source;
use super::context::case::Case;
use super::draft::starts;
use crate::layout::{GlyphId, GlyphSet, Layout, Lookup, Rules};

pub(super) fn of_lookup(lookup: &Lookup, layout: &Layout) -> Vec<Case> {
    lookup.subtables.iter().flat_map(|subtable| of_rules(&subtable.rules, layout)).filter(Case::can_match).collect()
}

fn of_rules(rules: &Rules, layout: &Layout) -> Vec<Case> {
    let input = |sets: &[GlyphSet]| Case::new(&[], sets, &[]);
    let glyphs = |glyphs: &[GlyphId]| input(&glyphs.iter().copied().map(GlyphSet::single).collect::<Vec<_>>());
    match rules {
        Rules::Single(_) | Rules::Multiple(_) | Rules::Alternate(_) | Rules::SinglePos(_) => {
            starts(rules).iter().map(|glyph| glyphs(&[glyph])).collect()
        }
        Rules::Ligature(ligatures) => ligatures.iter().map(|ligature| glyphs(&ligature.components)).collect(),
        Rules::ReverseChain(chain) => vec![Case::new(&chain.backtrack, &[starts(rules)], &chain.lookahead)],
        Rules::Context(rules) => rules.iter().map(|r| Case::new(&r.backtrack, &r.input, &r.lookahead)).collect(),
        Rules::GlyphPairs(table) => table.pairs.keys().map(|&(first, second)| glyphs(&[first, second])).collect(),
        Rules::ClassPairs(table) => {
            let unclassed = super::pairs::class_zero(table, layout);
            let second = |column: u16| if column == 0 { &unclassed } else { &table.second[usize::from(column)] };
            let cell =
                |&(row, column): &(u16, u16)| input(&[table.first[usize::from(row)].clone(), second(column).clone()]);
            let covered = starts(rules);
            table.cells.keys().map(cell).chain([input(&[covered.clone(), covered])]).collect()
        }
        Rules::Cursive(cursive) => {
            let exits: GlyphSet =
                cursive.glyphs.iter().filter(|(_, own)| own.exit.is_some()).map(|(&g, _)| g).collect();
            let entries: GlyphSet =
                cursive.glyphs.iter().filter(|(_, own)| own.entry.is_some()).map(|(&g, _)| g).collect();
            let entering =
                entries.iter().map(|glyph| Case::new(std::slice::from_ref(&exits), &[GlyphSet::single(glyph)], &[]));
            let leaving =
                exits.iter().map(|glyph| Case::new(&[GlyphSet::single(glyph)], std::slice::from_ref(&entries), &[]));
            entering.chain(leaving).collect()
        }
        Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => {
            let hosts = [table.bases.keys().copied().collect()];
            table.marks.keys().map(|&mark| Case::new(&hosts, &[GlyphSet::single(mark)], &[])).collect()
        }
    }
}

/// The lookup's rules, each narrowed to a rule of a lookup that it calls.
pub(super) fn with_nested_rules(source: &Source) -> Vec<Case> {
    const PER_CALL: usize = 6;
    const MAX_RULES: usize = 4_000;
    let (table, mut cases) = (source.table(), Vec::new());
    let mut nested = rustc_hash::FxHashMap::default();
    for rule in source.lookup().context_rules().take(MAX_RULES) {
        let outer = Case::new(&rule.backtrack, &rule.input, &rule.lookahead);
        for call in rule
            .calls
            .iter()
            .filter(|call| usize::from(call.position) < rule.input.len() && table[call.lookup].reads_on())
        {
            let position = usize::from(call.position);
            let inner =
                nested.entry(call.lookup).or_insert_with(|| of_lookup(&table[call.lookup], source.scene.layout));
            let flags = table[call.lookup].flags;
            let narrowed = inner.iter().filter_map(|inner| {
                let (left, ahead) = inner.pattern();
                ahead[0].intersects(&rule.input[position]).then_some(())?;
                let mut case = outer.clone();
                let mut at = position;
                for (index, set) in ahead.iter().enumerate() {
                    // The nested lookup passes over positions that the rule names and its own flags skip.
                    while index > 0 && case.current(at).is_some_and(|named| !named.intersects(set)) {
                        let skipped = case.current(at)?.filter(|glyph| source.scene.layout.gdef.skips(flags, glyph));
                        case.require(at, &[skipped]).then_some(())?;
                        at += 1;
                    }
                    case.require(at, std::slice::from_ref(set)).then_some(())?;
                    at += 1;
                }
                (case.require_before(position, left) && case.can_match()).then_some(case)
            });
            cases.extend(narrowed.take(PER_CALL));
        }
    }
    cases
}
