//! The rows of a part.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::Speller;
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, Cursive, GlyphId, GlyphPairs, GlyphSet, MarkAttachment, PairValue, Rules, TableKind};
use crate::volt::raise::draft;
use crate::volt::syntax::*;

fn row(input: Vec<Item>, output: Vec<Item>) -> Substitution {
    Substitution { input, output, ..Substitution::default() }
}

/// `first` and `second` count from 0.
fn cell(first: usize, second: usize, value: &PairValue) -> PairCell {
    PairCell {
        first: first as u16 + 1,
        second: second as u16 + 1,
        by: value.each_ref().map(Pos::from),
        ..PairCell::default()
    }
}

impl Speller<'_> {
    pub(super) fn body(&mut self, body: &draft::Body, kind: TableKind) -> Body {
        let rules = match body {
            draft::Body::Rules(rules) => rules,
            draft::Body::Span(input) => return self.span(input, kind),
        };
        let glyphs = |glyphs: &[GlyphId]| glyphs.iter().map(|&glyph| self.groups.glyph(glyph)).collect();
        match rules {
            Rules::Single(map) => self.singles(map),
            Rules::ReverseChain(chain) => self.singles(&chain.substitutions),
            Rules::Multiple(map) => {
                Body::Substitution(map.iter().map(|(&old, new)| row(glyphs(&[old]), glyphs(new))).collect())
            }
            Rules::Alternate(map) => {
                let choices = map.iter().flat_map(|(&old, choices)| choices.iter().map(move |&new| (old, new)));
                Body::Substitution(choices.map(|(old, new)| row(glyphs(&[old]), glyphs(&[new]))).collect())
            }
            Rules::Ligature(rules) => Body::Substitution(
                rules.iter().map(|rule| row(glyphs(&rule.components), glyphs(&[rule.glyph]))).collect(),
            ),
            Rules::SinglePos(values) => self.adjustments(values).into(),
            Rules::GlyphPairs(table) => self.glyph_pairs(table).into(),
            Rules::ClassPairs(table) => self.class_pairs(table).into(),
            Rules::Cursive(cursive) => self.cursive(cursive).into(),
            Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => {
                self.attachment(table).into()
            }
            Rules::Context(_) => Body::default(),
        }
    }

    /// VOLT pairs two groups in order of id, so one row does only for groups that ascend together.
    fn singles(&self, map: &BTreeMap<GlyphId, GlyphId>) -> Body {
        let ascending = map.len() > 1 && map.values().is_sorted_by(|a, b| a < b);
        let group = |glyphs: &mut dyn Iterator<Item = &GlyphId>| self.groups.named(&glyphs.copied().collect());
        Body::Substitution(match ascending.then(|| group(&mut map.keys()).zip(group(&mut map.values()))).flatten() {
            Some((old, new)) => vec![row(vec![old], vec![new])],
            None => {
                map.iter().map(|(&old, &new)| row(vec![self.groups.glyph(old)], vec![self.groups.glyph(new)])).collect()
            }
        })
    }

    /// Rows whose left sides together cover the input. A row may hold one group, so each position gets its own.
    fn span(&mut self, input: &[GlyphSet], kind: TableKind) -> Body {
        let items: Vec<_> = input.iter().map(|set| self.groups.item(set)).collect();
        let firsts: Vec<_> = input.iter().map(|set| self.groups.glyph(set[0])).collect();
        match (kind, &items[..]) {
            (TableKind::Gsub, [_]) => Body::Substitution(vec![row(items.clone(), items)]),
            (TableKind::Gsub, _) => {
                let with = |at: usize| [&firsts[..at], &items[at..=at], &firsts[at + 1..]].concat();
                let mut inputs: IndexSet<_> = (0..items.len()).filter(|&at| input[at].len() > 1).map(with).collect();
                inputs.extend(inputs.is_empty().then(|| firsts.clone()));
                Body::Substitution(inputs.into_iter().map(|input| row(input, vec![firsts[0].clone()])).collect())
            }
            (TableKind::Gpos, [first, second]) => {
                let cells = vec![cell(0, 0, &[ValueRecord::advance(1), ValueRecord::default()])];
                Positioning::Pair(PairAdjustment { first: vec![first.clone()], second: vec![second.clone()], cells })
                    .into()
            }
            (TableKind::Gpos, _) => {
                Positioning::Single(vec![SingleAdjustment { glyphs: items[0].clone(), by: Pos::default() }]).into()
            }
        }
    }

    fn adjustments(&mut self, values: &BTreeMap<GlyphId, ValueRecord>) -> Positioning {
        let mut by_value = IndexMap::<_, Vec<_>>::new();
        values.iter().for_each(|(&glyph, value)| by_value.entry(value).or_default().push(glyph));
        let row = |(value, glyphs): (&ValueRecord, Vec<_>)| SingleAdjustment {
            glyphs: self.groups.item_of(glyphs),
            by: Pos::from(value),
        };
        Positioning::Single(by_value.into_iter().map(row).collect())
    }

    fn glyph_pairs(&self, table: &GlyphPairs) -> Positioning {
        let firsts: GlyphSet = table.pairs.keys().map(|pair| pair.0).collect();
        let seconds: GlyphSet = table.pairs.keys().map(|pair| pair.1).collect();
        let index = |side: &GlyphSet, glyph| side.partition_point(|&other| other < glyph);
        let [first, second] =
            [&firsts, &seconds].map(|side| side.iter().map(|glyph| self.groups.glyph(glyph)).collect());
        let cells =
            table.pairs.iter().map(|(&(a, b), value)| cell(index(&firsts, a), index(&seconds, b), value)).collect();
        Positioning::Pair(PairAdjustment { first, second, cells })
    }

    /// Real projects have only groups in the rows and columns of a class table.
    fn class_pairs(&mut self, table: &ClassPairs) -> Positioning {
        let mut groups = |sets: &[GlyphSet]| sets.iter().map(|set| Item::group(self.groups.name(set))).collect();
        let (first, second) = (groups(&table.first), groups(&table.second[1..]));
        let cells = table.cells.iter().map(|(&(row, column), value)| cell(row.into(), usize::from(column) - 1, value));
        Positioning::Pair(PairAdjustment { first, second, cells: cells.collect() })
    }

    fn cursive(&mut self, cursive: &Cursive) -> Positioning {
        self.anchors.define_cursive(cursive);
        let exit = self.groups.item_of(cursive.glyphs.iter().filter(|(_, own)| own.exit.is_some()).map(|(&g, _)| g));
        let enter = self.groups.item_of(cursive.glyphs.iter().filter(|(_, own)| own.entry.is_some()).map(|(&g, _)| g));
        Positioning::Cursive(CursiveAttachment { exit: vec![exit], enter: vec![enter] })
    }

    fn attachment(&mut self, table: &MarkAttachment) -> Positioning {
        let mut by_class = BTreeMap::<u16, Vec<_>>::new();
        table.marks.iter().for_each(|(&mark, (class, _))| by_class.entry(*class).or_default().push(mark));
        let bases = vec![self.groups.item_of(table.bases.keys().copied())];
        let row = |(class, marks): (u16, Vec<_>)| AttachedMarks {
            glyphs: self.groups.item_of(marks),
            anchor: Reference::new(self.anchors.define(table, class)),
        };
        Positioning::Attach(Attachment { bases, marks: by_class.into_iter().map(row).collect() })
    }
}
