//! What the rules of any lookup match, as cases to draw runs from.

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
