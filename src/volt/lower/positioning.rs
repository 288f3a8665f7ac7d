//! Adjustments and attachments.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Block, Compiler, Doubt};
use crate::font::{Device, ValueDevices, ValueRecord};
use crate::layout::{
    Anchor, ClassPairs, Cursive, EntryExit, GlyphClass, GlyphId, GlyphPairs, GlyphSet, MarkAttachment, PairValue, Rules,
};
use crate::report::{Diagnostic, Place};
use crate::volt::scope::Caseless;
use crate::volt::syntax::*;

/// The name of an anchor, with the prefix `MARK_` told apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum AnchorName<'a> {
    Base(Caseless<'a>),
    Mark(Caseless<'a>),
}

impl<'a> AnchorName<'a> {
    fn new(name: &'a str) -> Self {
        match name.split_at_checked("MARK_".len()) {
            Some((prefix, rest)) if prefix.eq_ignore_ascii_case("MARK_") => Self::Mark(Caseless(rest)),
            _ => Self::Base(Caseless(name)),
        }
    }
}

/// Every anchor, by name, glyph of the font and component.
pub(super) struct Anchors<'a>(FxHashMap<(AnchorName<'a>, GlyphId, u16), &'a Pos>);

impl<'a> Anchors<'a> {
    pub fn new(anchors: &'a [AnchorDef], targets: &[Option<GlyphId>]) -> Self {
        let mut map = FxHashMap::with_capacity_and_hasher(anchors.len(), FxBuildHasher);
        map.extend(anchors.iter().filter_map(|anchor| {
            let glyph = (*targets.get(usize::from(anchor.glyph_id))?)?;
            Some(((AnchorName::new(&anchor.name), glyph, anchor.component), &anchor.at))
        }));
        Self(map)
    }
}

/// The device tables of `ADV`, `DX` and `DY`.
fn devices(pos: &Pos) -> Option<[Option<Device>; 3]> {
    let device = |list: &Vec<Correction>| Device::from_corrections(list.iter().map(|c| (c.ppem, c.pixels)));
    Some(pos.corrections.as_deref()?.each_ref().map(device))
}

/// What one copy of a value counts for in the allowance: its device tables can dwarf the rest.
fn weight(pos: &Pos) -> usize {
    let corrections = pos.corrections.iter().flat_map(|lists| lists.iter().flatten());
    1 + corrections.map(|correction| 4 + usize::from(correction.ppem) / 32).sum::<usize>()
}

fn value(pos: &Pos) -> ValueRecord {
    ValueRecord {
        x_advance: pos.adv.unwrap_or(0),
        x_placement: pos.dx.unwrap_or(0),
        y_placement: pos.dy.unwrap_or(0),
        y_advance: 0,
        devices: devices(pos).map(|[x_advance, x_placement, y_placement]| {
            Box::new(ValueDevices { x_advance, x_placement, y_placement, y_advance: None })
        }),
    }
}

/// A cell that changes something, by its indices from 0.
struct Cell<'a> {
    first: usize,
    second: usize,
    values: PairValue,
    definition: &'a PairCell,
}

impl Compiler<'_> {
    pub(super) fn positioning(&mut self, part: &LookupDef, block: &Positioning) -> Option<Block> {
        match block {
            Positioning::Single(rows) => self.adjust_single(part, rows),
            Positioning::Pair(pairs) => self.adjust_pair(part, pairs),
            Positioning::Attach(attachment) => self.attach(part, attachment),
            Positioning::Cursive(cursive) => self.attach_cursive(part, cursive),
        }
    }

    fn adjust_single(&mut self, part: &LookupDef, rows: &[SingleAdjustment]) -> Option<Block> {
        let mut values = BTreeMap::new();
        for row in rows {
            let glyphs = self.set(&row.glyphs);
            self.scope.faults.afford(glyphs.len().saturating_mul(weight(&row.by)), row.glyphs.place()).then_some(())?;
            for glyph in glyphs.iter() {
                match values.entry(glyph) {
                    Entry::Vacant(entry) => drop(entry.insert(value(&row.by))),
                    Entry::Occupied(_) => self.doubts.add(Doubt::RepeatedGlyph, &part.name, row.glyphs.place()),
                }
            }
        }
        (!values.is_empty())
            .then(|| Block { input: vec![values.keys().copied().collect()], rules: Rules::SinglePos(values) })
    }

    fn adjust_pair(&mut self, part: &LookupDef, pairs: &PairAdjustment) -> Option<Block> {
        let by_default = self.project.settings.pair_format_2 && !part.name.ends_with("_PPF1");
        let as_classes = by_default || part.name.ends_with("_PPF2");
        let (first, all_first) = self.pair_side(part, &pairs.first, as_classes);
        let (second, all_second) = self.pair_side(part, &pairs.second, as_classes);
        let cells: Vec<_> = pairs.cells.iter().filter_map(|cell| self.cell(cell, &first, &second)).collect();
        if cells.is_empty() {
            return None;
        }
        let consumes_second = cells.iter().any(|cell| !cell.values[1].is_zero());
        let rules = match as_classes {
            true => Rules::ClassPairs(ClassPairs { consumes_second, ..class_pairs(first, second, cells) }),
            false => {
                Rules::GlyphPairs(GlyphPairs { consumes_second, pairs: self.glyph_pairs(&first, &second, &cells)? })
            }
        };
        Some(Block { rules, input: vec![all_first, all_second] })
    }

    /// The rows or the columns, and all their glyphs. As classes they are made disjoint.
    fn pair_side(&mut self, part: &LookupDef, items: &[Item], as_classes: bool) -> (Vec<GlyphSet>, GlyphSet) {
        let (mut sets, mut seen) = (Vec::with_capacity(items.len()), FxHashSet::default());
        for item in items {
            let glyphs = self.expand(item);
            let repeats = glyphs.iter().any(|glyph| seen.contains(&glyph));
            if repeats {
                self.doubts.add(Doubt::RepeatedGlyph, &part.name, item.place());
            }
            sets.push(if repeats && as_classes {
                glyphs.filter(|glyph| !seen.contains(&glyph))
            } else {
                glyphs.clone()
            });
            seen.extend(glyphs.iter());
        }
        (sets, seen.into_iter().collect())
    }

    fn cell<'c>(&mut self, cell: &'c PairCell, firsts: &[GlyphSet], seconds: &[GlyphSet]) -> Option<Cell<'c>> {
        let index = |number: u16, sets: &[GlyphSet]| usize::from(number).checked_sub(1).filter(|&i| i < sets.len());
        let Some((first, second)) = index(cell.first, firsts).zip(index(cell.second, seconds)) else {
            let cause = format!("the lookup has no pair {} {}", cell.first, cell.second);
            let help = format!("count from 1; there are {} FIRST and {} SECOND", firsts.len(), seconds.len());
            self.scope.faults.add(Diagnostic::error("volt::undefined_pair", cause).at(&cell.place).help(help));
            return None;
        };
        self.scope.faults.afford(weight(&cell.by[0]) + weight(&cell.by[1]) - 2, &cell.place).then_some(())?;
        let values = cell.by.each_ref().map(value);
        let counts =
            !values.iter().all(ValueRecord::is_zero) && !firsts[first].is_empty() && !seconds[second].is_empty();
        counts.then_some(Cell { first, second, values, definition: cell })
    }

    fn glyph_pairs(
        &mut self,
        firsts: &[GlyphSet],
        seconds: &[GlyphSet],
        cells: &[Cell],
    ) -> Option<BTreeMap<(GlyphId, GlyphId), PairValue>> {
        let mut pairs = Vec::with_capacity(cells.len());
        // Backwards, so that the first cell for a pair is the one that stays.
        for cell in cells.iter().rev() {
            let (firsts, seconds, PairCell { by, place, .. }) =
                (&firsts[cell.first], &seconds[cell.second], cell.definition);
            let cost = (firsts.len() * seconds.len()).saturating_mul(weight(&by[0]) + weight(&by[1]));
            self.scope.faults.afford(cost, place).then_some(())?;
            for first in firsts.iter() {
                pairs.extend(seconds.iter().map(|second| ((first, second), cell.values.clone())));
            }
        }
        Some(pairs.into_iter().collect())
    }

    fn anchor(&mut self, name: AnchorName, glyph: GlyphId, component: u16, place: &Place) -> Option<Anchor> {
        let pos = *self.anchors.0.get(&(name, glyph, component))?;
        self.scope.faults.afford(weight(pos) - 1, place).then_some(())?;
        let [_, x_device, y_device] = devices(pos).unwrap_or_default().map(|device| device.map(Box::new));
        Some(Anchor { x_device, y_device, ..Anchor::new(pos.dx.unwrap_or(0), pos.dy.unwrap_or(0)) })
    }

    /// The `TYPE` of the bases decides what the marks attach to.
    fn attach(&mut self, part: &LookupDef, attachment: &Attachment) -> Option<Block> {
        let bases = self.union(&attachment.bases);
        let mut table = self.attached_marks(part, &attachment.marks);
        if bases.is_empty() || table.marks.is_empty() {
            return None;
        }
        let all = |class| bases.iter().all(|base| self.definitions[base.index()].and_then(|g| g.class) == Some(class));
        let (to_marks, to_ligatures) = (all(GlyphClass::Mark), all(GlyphClass::Ligature));
        for base in bases.iter() {
            let declared = self.definitions[base.index()].and_then(|glyph| glyph.components);
            let components = declared.filter(|_| to_ligatures).unwrap_or(1).max(1);
            self.scope.faults.afford(usize::from(components) * (table.classes.len() + 1), &part.place).then_some(())?;
            let anchors: Vec<Vec<_>> = (1..=components)
                .map(|n| {
                    table.classes.iter().map(|name| self.anchor(AnchorName::new(name), base, n, &part.place)).collect()
                })
                .collect();
            if !to_ligatures && anchors[0].contains(&None) {
                self.anchor_doubt(Doubt::BaseWithoutAnchor, part, base);
            }
            table.bases.insert(base, anchors);
        }
        let input = vec![table.marks.keys().copied().collect()];
        let rules = match (to_marks, to_ligatures) {
            (true, _) => Rules::MarkToMark(table),
            (_, true) => Rules::MarkToLigature(table),
            _ => Rules::MarkToBase(table),
        };
        Some(Block { rules, input })
    }

    /// The marks with their classes. A mark that is listed twice keeps its first anchor.
    fn attached_marks(&mut self, part: &LookupDef, rows: &[AttachedMarks]) -> MarkAttachment {
        let (mut classes, mut marks) = (IndexSet::with_hasher(FxBuildHasher), BTreeMap::new());
        for row in rows {
            let name = Caseless(&row.anchor.name);
            for mark in self.expand(&row.glyphs).iter() {
                let Entry::Vacant(entry) = marks.entry(mark) else { continue };
                let anchor = self.anchor(AnchorName::Mark(name), mark, 1, &part.place);
                if anchor.is_none() {
                    self.anchor_doubt(Doubt::MarkWithoutAnchor, part, mark);
                }
                // Each class has a mark of its own, so there are no more classes than glyphs.
                entry.insert((classes.insert_full(name).0 as u16, anchor.unwrap_or_default()));
            }
        }
        MarkAttachment { classes: classes.iter().map(|name| name.0.into()).collect(), marks, bases: BTreeMap::new() }
    }

    fn anchor_doubt(&mut self, doubt: Doubt, part: &LookupDef, glyph: GlyphId) {
        let name = self.definitions[glyph.index()].map_or("unnamed", |glyph| &glyph.name);
        self.doubts.add(doubt, &format!("{} ({name})", part.name), &part.place);
    }

    fn attach_cursive(&mut self, part: &LookupDef, cursive: &CursiveAttachment) -> Option<Block> {
        let (exits, entries) = (self.union(&cursive.exit), self.union(&cursive.enter));
        let mut glyphs = BTreeMap::<_, EntryExit>::new();
        for glyph in exits.iter() {
            glyphs.entry(glyph).or_default().exit = self.anchor(AnchorName::new("exit"), glyph, 1, &part.place);
        }
        for glyph in entries.iter() {
            glyphs.entry(glyph).or_default().entry = self.anchor(AnchorName::new("entry"), glyph, 1, &part.place);
        }
        (!glyphs.is_empty()).then(|| Block {
            rules: Rules::Cursive(Cursive { glyphs, ..Cursive::default() }),
            input: vec![exits, entries],
        })
    }
}

/// Leaves out the empty classes, and puts class 0 before the second ones.
fn class_pairs(mut first: Vec<GlyphSet>, mut second: Vec<GlyphSet>, cells: Vec<Cell>) -> ClassPairs {
    let numbers = |sets: &[GlyphSet], start: usize| -> Vec<u16> {
        let advance =
            |next: &mut usize, set: &GlyphSet| Some(std::mem::replace(next, *next + usize::from(!set.is_empty())));
        sets.iter().scan(start, advance).map(|number| number as u16).collect()
    };
    let (rows, columns) = (numbers(&first, 0), numbers(&second, 1));
    let cells = cells.into_iter().rev().map(|cell| ((rows[cell.first], columns[cell.second]), cell.values)).collect();
    first.retain(|set| !set.is_empty());
    second.retain(|set| !set.is_empty());
    second.insert(0, GlyphSet::default());
    ClassPairs { first, second, cells, consumes_second: false }
}
