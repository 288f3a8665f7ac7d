//! A contextual rule with its nested lookups worked out: a pattern, and what happens at each of its positions.

use std::collections::BTreeMap;

use crate::font::Name;
use crate::layout::{GlyphId, GlyphSet, LookupFlags, Rules};

/// Glyphs and what they become.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::volt::raise) struct Row {
    pub from: Vec<GlyphId>,
    pub to: Vec<GlyphId>,
}

/// Positioning rules that start at different glyphs, and so fit in one lookup.
pub(in crate::volt::raise) type Layer = Vec<Rules>;

/// One position of a pattern, or the several that a ligature joins.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::volt::raise) enum Slot {
    Keep(GlyphSet),
    /// At least one row; all have the same lengths.
    Rewrite(Vec<Row>),
    /// Alternates.
    Choose(BTreeMap<GlyphId, Vec<GlyphId>>),
    /// The layers apply in turn.
    Position(GlyphSet, Vec<Layer>),
}

impl Slot {
    pub fn acts(&self) -> bool {
        match self {
            Self::Keep(_) => false,
            Self::Rewrite(rows) => rows.iter().any(|row| row.from != row.to),
            Self::Choose(_) | Self::Position(..) => true,
        }
    }

    /// The glyphs that it matches.
    pub fn before(&self) -> Vec<GlyphSet> {
        match self {
            Self::Keep(glyphs) | Self::Position(glyphs, _) => vec![glyphs.clone()],
            Self::Rewrite(rows) => (0..rows[0].from.len()).map(|i| rows.iter().map(|r| r.from[i]).collect()).collect(),
            Self::Choose(map) => vec![map.keys().copied().collect()],
        }
    }

    /// The glyphs that it leaves.
    pub fn after(&self) -> Vec<GlyphSet> {
        match self {
            Self::Keep(_) | Self::Position(..) => self.before(),
            Self::Rewrite(rows) => (0..rows[0].to.len()).map(|i| rows.iter().map(|r| r.to[i]).collect()).collect(),
            Self::Choose(map) => vec![map.values().flatten().copied().collect()],
        }
    }

    pub fn width_after(&self) -> usize {
        if let Self::Rewrite(rows) = self { rows[0].to.len() } else { 1 }
    }

    /// A substitution as rows, whether or not they change anything.
    pub fn rows(&self) -> Option<Vec<Row>> {
        match self {
            Self::Keep(glyphs) => Some(glyphs.iter().map(|g| Row { from: vec![g], to: vec![g] }).collect()),
            Self::Rewrite(rows) => Some(rows.clone()),
            Self::Choose(_) | Self::Position(..) => None,
        }
    }

    /// Keeps what leaves a glyph of `set` at `offset`; false if nothing does.
    fn restrict_after(&mut self, offset: usize, set: &GlyphSet) -> bool {
        match self {
            Self::Keep(glyphs) | Self::Position(glyphs, _) => narrow(glyphs, set),
            Self::Rewrite(rows) => {
                rows.retain(|row| set.contains(row.to[offset]));
                !rows.is_empty()
            }
            Self::Choose(map) => {
                map.retain(|_, choices| choices.first().is_some_and(|&glyph| set.contains(glyph)));
                !map.is_empty()
            }
        }
    }
}

pub(in crate::volt::raise) fn narrow(glyphs: &mut GlyphSet, to: &GlyphSet) -> bool {
    *glyphs = glyphs.intersection(to);
    !glyphs.is_empty()
}

/// The cases of a lookup are tried in order, as its rules are.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::volt::raise) struct Case {
    /// Nearest glyph first.
    pub backtrack: Vec<GlyphSet>,
    /// The input, then the lookahead.
    pub slots: Vec<Slot>,
    /// How many slots are input: the next search starts after them.
    pub consumed: usize,
    /// The nested lookup if there is only one, or else the subtable.
    pub name: Name,
    /// The flags of a nested lookup that reads several glyphs and skips other ones than its caller.
    pub foreign_flags: Option<LookupFlags>,
}

impl Case {
    pub fn new(backtrack: &[GlyphSet], input: &[GlyphSet], lookahead: &[GlyphSet]) -> Self {
        let slots = input.iter().chain(lookahead).cloned().map(Slot::Keep).collect();
        Self { backtrack: backtrack.to_vec(), slots, consumed: input.len(), ..Self::default() }
    }

    pub fn acts(&self) -> bool {
        self.slots.iter().any(Slot::acts)
    }

    pub fn can_match(&self) -> bool {
        !self.backtrack.iter().cloned().chain(self.slots.iter().flat_map(Slot::before)).any(|set| set.is_empty())
    }

    /// The slot and offset of a position in the text as it now stands, counted from the start of the input.
    pub fn locate(&self, mut position: usize) -> Option<(usize, usize)> {
        for (index, slot) in self.slots.iter().enumerate() {
            match position.checked_sub(slot.width_after()) {
                Some(rest) => position = rest,
                None => return Some((index, position)),
            }
        }
        None
    }

    /// The glyphs that may now stand at a position; `None` past the end of the pattern.
    pub fn current(&self, position: usize) -> Option<GlyphSet> {
        let (slot, offset) = self.locate(position)?;
        Some(self.slots[slot].after().swap_remove(offset))
    }

    /// Narrows the case to texts that now match `sets` from `position` on; false if none does.
    pub fn require(&mut self, position: usize, sets: &[GlyphSet]) -> bool {
        (position..).zip(sets).all(|(position, set)| match self.locate(position) {
            Some((slot, offset)) => self.slots[slot].restrict_after(offset, set),
            None => {
                self.slots.push(Slot::Keep(set.clone()));
                !set.is_empty()
            }
        })
    }

    /// Like [`require`](Self::require), for the text before `position`, nearest glyph first.
    pub fn require_before(&mut self, position: usize, sets: &[GlyphSet]) -> bool {
        sets.iter().enumerate().all(|(distance, set)| match distance.checked_sub(position) {
            None => self.require(position - 1 - distance, std::slice::from_ref(set)),
            Some(index) if index < self.backtrack.len() => narrow(&mut self.backtrack[index], set),
            Some(_) => {
                self.backtrack.push(set.clone());
                !set.is_empty()
            }
        })
    }

    /// The pattern alone: backtrack, and the glyphs from the input on.
    pub fn pattern(&self) -> (&[GlyphSet], Vec<GlyphSet>) {
        (&self.backtrack, self.slots.iter().flat_map(Slot::before).collect())
    }
}

/// Sorts rows of one length into groups that each hold every combination of their glyphs.
///
/// Under a context VOLT matches the union at each position, so only such a group matches exactly its rows.
pub(in crate::volt::raise) fn products(rows: Vec<Row>) -> Vec<Vec<Row>> {
    let length = rows.first().map_or(0, |row| row.from.len());
    let single = |row: Row| (row.from.iter().copied().map(GlyphSet::single).collect(), vec![row]);
    let mut groups: Vec<(Vec<GlyphSet>, Vec<Row>)> = rows.into_iter().map(single).collect();
    for position in 0..length {
        let mut merged = indexmap::IndexMap::<Vec<GlyphSet>, Vec<Row>>::new();
        for (mut sets, rows) in groups {
            sets[position] = GlyphSet::default();
            merged.entry(sets).or_default().extend(rows);
        }
        let filled = merged.into_iter().map(|(mut sets, rows)| {
            sets[position] = rows.iter().map(|row| row.from[position]).collect();
            (sets, rows)
        });
        groups = filled.collect();
    }
    groups.into_iter().map(|(_, rows)| rows).collect()
}
