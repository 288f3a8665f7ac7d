//! Rows of substitutions. Their shapes decide the type of the subtable.

use std::collections::BTreeMap;

use super::{Block, Compiler, Doubt};
use crate::layout::{GlyphId, GlyphSet, Ligature, Rules};
use crate::report::Diagnostic;
use crate::volt::syntax::{LookupDef, Substitution};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Single,
    Multiple,
    Ligature,
}

impl Shape {
    fn of(row: &Substitution) -> Option<Self> {
        match (row.input.len(), row.output.len()) {
            (1, 1) => Some(Self::Single),
            (1, _) => Some(Self::Multiple),
            (_, 1) => Some(Self::Ligature),
            _ => None,
        }
    }
}

/// The glyphs before and after one substitution.
type Rule = (Vec<GlyphId>, Vec<GlyphId>);

impl Compiler<'_> {
    pub(super) fn substitution(&mut self, part: &LookupDef, rows: &[Substitution], contextual: bool) -> Option<Block> {
        let mut rules = Vec::with_capacity(rows.len());
        let mut leader: Option<(Shape, &Substitution)> = None;
        for row in rows {
            let Some(columns) = self.columns(part, row) else { continue };
            let Some(shape) = self.shape(part, row, leader) else { continue };
            if leader.is_none_or(|(known, _)| known == Shape::Single) {
                leader = Some((shape, row));
            }
            self.add_rules(row, &columns, &mut rules);
        }
        let lengths = rules.iter().map(|(old, _)| old.len());
        let shortest = lengths.clone().min()?;
        if contextual && lengths.max() != Some(shortest) {
            self.doubts.add(Doubt::MixedLengths, &part.name, &part.place);
        }
        let positions = if contextual { 0..shortest } else { 0..0 };
        let input = positions.map(|position| rules.iter().map(|(old, _)| old[position]).collect()).collect();
        Some(Block { rules: subtable(leader?.0, rules), input })
    }

    /// The glyphs at each position of both sides, in the project's ids; `None` if the row yields no rule.
    fn columns(&mut self, part: &LookupDef, row: &Substitution) -> Option<Vec<GlyphSet>> {
        let items = || row.input.iter().chain(&row.output);
        let columns: Vec<_> = items().map(|item| self.scope.set(item)).collect();
        if row.input.is_empty() && !row.output.is_empty() {
            self.doubts.add(Doubt::NoInput, &part.name, &row.place);
        }
        if row.input.is_empty() || columns.iter().any(|column| column.is_empty()) {
            return None;
        }
        let mut groups = items().zip(&columns).filter(|(_, column)| column.len() > 1);
        if let Some((first, size)) = groups.next().map(|(item, column)| (item, column.len()))
            && let Some((other, column)) = groups.find(|(_, column)| column.len() != size)
        {
            let cause = format!("a group of {size} glyphs cannot be paired with one of {}", column.len());
            let fault = Diagnostic::error("volt::unequal_groups", cause)
                .at(other.place())
                .label(format!("{} glyphs", column.len()))
                .also_at(first.place(), format!("{size} glyphs"))
                .help("make them equal in size; a glyph that a group lists twice counts once");
            self.scope.faults.add(fault);
            return None;
        }
        if columns[..row.input.len()].iter().filter(|column| column.len() > 1).count() > 1 {
            self.doubts.add(Doubt::SeveralGroups, &part.name, &row.place);
        }
        Some(columns)
    }

    /// The shape of a row, if it can share a subtable with `leader`.
    fn shape(&mut self, part: &LookupDef, row: &Substitution, leader: Option<(Shape, &Substitution)>) -> Option<Shape> {
        let fault = match (Shape::of(row), leader) {
            (None, _) => Diagnostic::error("volt::mixed_rows", "several glyphs can only be replaced by exactly one")
                .help("form a ligature first, and replace that in another lookup"),
            (Some(shape), None) => return Some(shape),
            (Some(shape), Some((known, _))) if shape == known => return Some(shape),
            (Some(shape), Some((known, _))) if shape == Shape::Single || known == Shape::Single => {
                self.doubts.add(Doubt::MixedRows, &part.name, &row.place);
                return Some(shape);
            }
            (_, Some((_, other))) => {
                Diagnostic::error("volt::mixed_rows", "a lookup cannot both join and split glyphs")
                    .also_at(&other.place, "a row of the other kind")
                    .help("move this row to another lookup")
            }
        };
        self.scope.faults.add(fault.at(&row.place));
        None
    }

    /// The n-th rule of a row takes the n-th glyph of each group; a lone glyph serves them all.
    fn add_rules(&mut self, row: &Substitution, columns: &[GlyphSet], rules: &mut Vec<Rule>) {
        let count = columns.iter().map(|column| column.len()).max().unwrap_or(0);
        if !self.scope.faults.afford(count.saturating_mul(columns.len()), &row.place) {
            return;
        }
        let (input, output) = columns.split_at(row.input.len());
        for index in 0..count {
            let mut side = |columns: &[GlyphSet]| -> Option<Vec<_>> {
                columns.iter().map(|column| self.target(column[index % column.len()])).collect()
            };
            rules.extend(side(input).zip(side(output)));
        }
    }
}

fn subtable(shape: Shape, rules: Vec<Rule>) -> Rules {
    match shape {
        Shape::Ligature => {
            Rules::Ligature(rules.into_iter().map(|(components, new)| Ligature { components, glyph: new[0] }).collect())
        }
        // Backwards, so that the first row for a glyph is the one that stays.
        Shape::Multiple => Rules::Multiple(rules.into_iter().rev().map(|(old, new)| (old[0], new)).collect()),
        Shape::Single => {
            let singles: BTreeMap<_, _> = rules.iter().map(|(old, new)| (old[0], new[0])).collect();
            if singles.len() == rules.len() {
                return Rules::Single(singles);
            }
            let mut alternates = BTreeMap::<_, Vec<_>>::new();
            rules.into_iter().for_each(|(old, new)| alternates.entry(old[0]).or_default().extend(new));
            Rules::Alternate(alternates)
        }
    }
}
