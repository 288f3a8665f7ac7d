//! Lookups in the new font: without the rules of lost glyphs, and with every pairing as it was.

use std::fmt::Display;

use super::rewrite::Rewriter;
use crate::layout::{GlyphId, GlyphSet};
use crate::report::Place;
use crate::volt::syntax::*;

/// The n-th rule of a row: the n-th glyph of each column, where a lone glyph serves all. `None` if VOLT cannot pair
/// the columns.
fn rules_of(columns: &[GlyphSet]) -> Option<Vec<Vec<GlyphId>>> {
    let count = columns.iter().map(|column| column.len()).max().filter(|&count| count > 0)?;
    let rule = |index: usize| columns.iter().map(|column| column[index % column.len()]).collect();
    columns.iter().all(|column| [1, count].contains(&column.len())).then(|| (0..count).map(rule).collect())
}

/// `new`, unless it is empty and `old` was not.
fn unless_emptied<T, U>(old: &[T], new: Vec<U>) -> Option<Vec<U>> {
    (old.is_empty() || !new.is_empty()).then_some(new)
}

impl Rewriter<'_> {
    /// `None` if nothing is left that could apply.
    pub(super) fn lookup(&mut self, old: &LookupDef) -> Option<LookupDef> {
        let owner = &format_args!("the lookup \"{}\"", old.name);
        let contexts = self.contexts(old, owner);
        let body = match &old.body {
            Body::Substitution(rows) => {
                let new = rows.iter().flat_map(|row| self.substitution(row, owner)).collect();
                unless_emptied(rows, new).map(Body::Substitution)
            }
            Body::Positioning(blocks) => {
                let new = blocks.iter().filter_map(|block| self.positioning(block, owner)).collect();
                unless_emptied(blocks, new).map(Body::Positioning)
            }
        };
        let Some((contexts, body)) = contexts.zip(body) else {
            self.lose(&old.place, format_args!("{owner}, of which nothing is left to apply"), []);
            return None;
        };
        let marks = match &old.marks {
            Marks::Class(group) | Marks::Set(group) if self.is_group_gone(group) => {
                self.restructured = true;
                Marks::Skip
            }
            marks => marks.clone(),
        };
        let (name, comments, place) = (old.name.clone(), old.comments.clone(), old.place.clone());
        Some(LookupDef { name, marks, comments, contexts, body, place, ..*old })
    }

    /// `None` if the rows had contexts to apply in, and all are gone.
    fn contexts(&mut self, old: &LookupDef, owner: &dyn Display) -> Option<Vec<Context>> {
        let mut contexts: Vec<_> = old.contexts.iter().filter_map(|context| self.context(context, owner)).collect();
        let applies = |contexts: &[Context]| contexts.iter().any(|context| !context.except);
        if applies(&old.contexts) && !applies(&contexts) {
            // Exceptions still stop the later parts, but alone they would mean "everywhere else". A context that one of
            // them always forestalls keeps the rows from applying.
            let exception = contexts.first().filter(|_| old.name.contains('\\'))?;
            contexts.push(Context { except: false, ..exception.clone() });
        }
        Some(contexts)
    }

    fn context(&mut self, old: &Context, owner: &dyn Display) -> Option<Context> {
        if self.drops(old.left.iter().chain(&old.right), &old.place, format_args!("a context of {owner}")) {
            return None;
        }
        let (left, right) = (self.sequence(&old.left, owner), self.sequence(&old.right, owner));
        Some(Context { except: old.except, left, right, place: old.place.clone() })
    }

    /// Whether a sequence can no longer match, in which case `what` is reported as lost.
    fn drops<'i>(&mut self, items: impl Iterator<Item = &'i Item>, place: &Place, what: impl Display) -> bool {
        let gone: Vec<_> = items.filter(|item| self.is_gone(item)).collect();
        if !gone.is_empty() {
            let glyphs: Vec<_> = gone.iter().flat_map(|item| self.old_glyphs(item).to_vec()).collect();
            self.lose(place, what, glyphs);
        }
        !gone.is_empty()
    }

    fn sequence(&mut self, items: &[Item], owner: &dyn Display) -> Vec<Item> {
        items.iter().map(|item| self.item(item, owner)).collect()
    }

    /// The row itself if it still means the same, otherwise one row for each rule that remains.
    fn substitution(&mut self, row: &Substitution, owner: &dyn Display) -> Vec<Substitution> {
        let items = || row.input.iter().chain(&row.output);
        if self.drops(items(), &row.place, format_args!("a rule of {owner}")) {
            return Vec::new();
        }
        let columns: Vec<_> = items().map(|item| self.old_glyphs(item)).collect();
        // A rule that is written out takes several times the room of a compiled one.
        let size = columns.iter().map(|column| column.len()).max().unwrap_or(0).saturating_mul(4 * columns.len());
        let old_rules = self.scope.faults.afford(size, &row.place).then(|| rules_of(&columns)).flatten();
        let Some(old_rules) = old_rules else { return vec![self.same_row(row, owner)] };
        let moved = |rule: &Vec<GlyphId>| rule.iter().map(|&glyph| self.target(glyph)).collect::<Option<Vec<_>>>();
        let rules: Vec<_> = old_rules.iter().filter_map(moved).collect();
        if rules.len() < old_rules.len() {
            self.lose(&row.place, format_args!("part of a rule of {owner}"), old_rules.into_iter().flatten());
        }
        if self.keeps_meaning(row, &columns, &rules) {
            return vec![self.same_row(row, owner)];
        }
        self.note_rewrite(&row.place, format!("a rule of {owner} that pairs glyphs by their order"));
        let spell = |glyphs: &[GlyphId]| glyphs.iter().map(|&glyph| self.glyph_item(glyph)).collect();
        let sides = rules.iter().map(|rule| rule.split_at(row.input.len()));
        sides
            .map(|(old, new)| Substitution { input: spell(old), output: spell(new), place: row.place.clone() })
            .collect()
    }

    fn same_row(&mut self, row: &Substitution, owner: &dyn Display) -> Substitution {
        let (input, output) = (self.sequence(&row.input, owner), self.sequence(&row.output, owner));
        Substitution { input, output, place: row.place.clone() }
    }

    /// Whether VOLT would make exactly `wanted` of the row in the new order.
    fn keeps_meaning(&self, row: &Substitution, columns: &[GlyphSet], wanted: &[Vec<GlyphId>]) -> bool {
        let moved: Vec<_> = columns.iter().map(|column| self.moved(column)).collect();
        // Only the order of one glyph's alternates matters.
        let by_input = |mut rules: Vec<Vec<GlyphId>>| {
            rules.sort_by(|a, b| a[..row.input.len()].cmp(&b[..row.input.len()]));
            rules
        };
        // A range that is broken up becomes an ENUM, and it is not known in what order VOLT pairs those.
        let is_paired = columns[row.input.len()..].iter().any(|column| column.len() > 1);
        let in_order = |old: &GlyphSet| old.iter().map(|glyph| self.target(glyph)).is_sorted();
        let mut items = row.input.iter().chain(&row.output).zip(columns);
        let inline_keeps_order = !is_paired || items.all(|(item, old)| matches!(item, Item::Group(_)) || in_order(old));
        inline_keeps_order && rules_of(&moved).map(by_input) == Some(by_input(wanted.to_vec()))
    }

    fn positioning(&mut self, block: &Positioning, owner: &dyn Display) -> Option<Positioning> {
        Some(match block {
            Positioning::Single(rows) => {
                let row = |row: &SingleAdjustment| {
                    Some(SingleAdjustment { glyphs: self.remaining(&row.glyphs, owner)?, by: row.by.clone() })
                };
                Positioning::Single(unless_emptied(rows, rows.iter().filter_map(row).collect())?)
            }
            Positioning::Pair(pairs) => Positioning::Pair(self.pairs(pairs, owner)?),
            Positioning::Attach(old) => {
                let bases = unless_emptied(&old.bases, self.members(&old.bases, owner));
                let row = |row: &AttachedMarks| {
                    Some(AttachedMarks { glyphs: self.remaining(&row.glyphs, owner)?, anchor: row.anchor.clone() })
                };
                let marks = unless_emptied(&old.marks, old.marks.iter().filter_map(row).collect());
                Positioning::Attach(Attachment { bases: bases?, marks: marks? })
            }
            Positioning::Cursive(old) => {
                let [exit, enter] = [&old.exit, &old.enter].map(|side| unless_emptied(side, self.members(side, owner)));
                Positioning::Cursive(CursiveAttachment { exit: exit?, enter: enter? })
            }
        })
    }

    fn pairs(&mut self, old: &PairAdjustment, owner: &dyn Display) -> Option<PairAdjustment> {
        let [(first, rows), (second, columns)] = [&old.first, &old.second].map(|side| {
            let mut items = Vec::new();
            let mut renumber = |item| {
                items.push(self.remaining(item, owner)?);
                u16::try_from(items.len()).ok()
            };
            let numbers: Vec<_> = side.iter().map(&mut renumber).collect();
            (items, numbers)
        });
        // A number that was out of range stays, to be reported as the fault that it is.
        let number =
            |numbers: &[Option<u16>], old: u16| *numbers.get(usize::from(old).wrapping_sub(1)).unwrap_or(&Some(old));
        let cell = |cell: &PairCell| {
            Some(PairCell { first: number(&rows, cell.first)?, second: number(&columns, cell.second)?, ..cell.clone() })
        };
        let cells = unless_emptied(&old.cells, old.cells.iter().filter_map(cell).collect())?;
        Some(PairAdjustment { first, second, cells })
    }
}
