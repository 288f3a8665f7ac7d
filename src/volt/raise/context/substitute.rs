//! Nested substitutions, applied to a case.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::case::{Case, Row, Slot, products};
use super::expand::Expander;
use crate::layout::{GlyphId, GlyphSet, Ligature, Lookup, LookupId, Rules};

/// The ways in which earlier calls may have made the components of one ligature.
const MAX_SOURCES: usize = 256;

impl Expander<'_> {
    pub(super) fn substitute(&mut self, case: Case, position: usize, lookup: &Lookup) -> Vec<Case> {
        self.replace(case, position, |glyph| {
            lookup.subtables.iter().find_map(|subtable| match &subtable.rules {
                Rules::Single(map) => map.get(&glyph).map(|&new| vec![new]),
                Rules::Multiple(map) => map.get(&glyph).cloned(),
                _ => None,
            })
        })
    }

    fn replace(&mut self, case: Case, position: usize, new: impl Fn(GlyphId) -> Option<Vec<GlyphId>>) -> Vec<Case> {
        let Some((index, offset)) = case.locate(position) else { return vec![case] };
        let mut rest = None;
        let rows: Vec<Row> = match &case.slots[index] {
            // The input may be a class of thousands, of which the lookup touches a few.
            Slot::Keep(glyphs) if self.lone_call => {
                rest = Some(glyphs.filter(|glyph| new(glyph).is_none())).filter(|rest| !rest.is_empty());
                glyphs.iter().filter_map(|glyph| Some(Row { from: vec![glyph], to: new(glyph)? })).collect()
            }
            slot => {
                let Some(mut rows) = slot.rows() else { return self.give_up(case) };
                for row in &mut rows {
                    if let Some(glyphs) = new(row.to[offset]) {
                        row.to.splice(offset..=offset, glyphs);
                    }
                }
                rows
            }
        };
        // Later steps see other contexts where results differ in length, or in being skipped.
        let shape = |row: &Row| row.to.iter().map(|&glyph| self.scene.layout.gdef.skips(self.flags, glyph)).collect();
        let mut by_shape = BTreeMap::<Vec<bool>, Vec<Row>>::new();
        rows.into_iter().for_each(|row| by_shape.entry(shape(&row)).or_default().push(row));
        let split = by_shape.len() > 1;
        let groups = by_shape.into_values().flat_map(|rows| if split { products(rows) } else { vec![rows] });
        groups.map(Slot::Rewrite).chain(rest.map(Slot::Keep)).map(|slot| Self::with_slot(&case, index, slot)).collect()
    }

    pub(super) fn choose(&mut self, case: Case, position: usize, lookup: &Lookup) -> Vec<Case> {
        let Some((index, _)) = case.locate(position) else { return vec![case] };
        let choices = |glyph| {
            lookup.subtables.iter().find_map(|subtable| match &subtable.rules {
                Rules::Alternate(map) => map.get(&glyph).filter(|choices| !choices.is_empty()).cloned(),
                _ => None,
            })
        };
        let Slot::Keep(glyphs) = &case.slots[index] else {
            return self.replace(case, position, |glyph| Some(vec![choices(glyph)?[0]]));
        };
        let map: BTreeMap<_, _> = glyphs.iter().filter_map(|glyph| Some((glyph, choices(glyph)?))).collect();
        let rest = glyphs.filter(|glyph| !map.contains_key(&glyph));
        let slots = [(!map.is_empty()).then_some(Slot::Choose(map)), (!rest.is_empty()).then_some(Slot::Keep(rest))];
        slots.into_iter().flatten().map(|slot| Self::with_slot(&case, index, slot)).collect()
    }

    pub(super) fn ligate(&mut self, case: Case, position: usize, id: LookupId) -> Vec<Case> {
        let lookup = &self.table[id];
        let foreign_flags = self.foreign_flags(lookup);
        self.result.doubtful |= foreign_flags.is_some();
        if let Some(spare) = self.defer_with.filter(|_| foreign_flags.is_some()) {
            return self.defer(case, position, id, spare);
        }
        let ahead: Vec<GlyphSet> = (position..).map_while(|position| case.current(position)).collect();
        let fits = |ligature: &&Ligature| ligature.components.iter().zip(&ahead).all(|(&g, set)| set.contains(g));
        let mut by_length = BTreeMap::<usize, Vec<&Ligature>>::new();
        for ligature in reachable(ligatures_of(lookup).filter(fits)) {
            by_length.entry(ligature.components.len()).or_default().push(ligature);
        }
        // A ligature of the whole input needs no exact match: what the union lets in, the rule consumes as well.
        let whole = self.lone_call && position == 0 && by_length.keys().next() == Some(&case.consumed);
        let mut cases = Vec::new();
        for (&length, ligatures) in by_length.iter().rev() {
            let Some((slots, rows)) = joined_rows(&case, position, ligatures) else {
                self.result.doubtful = true;
                continue;
            };
            self.result.doubtful |= slots.end > case.consumed;
            for rows in if whole && length == case.consumed { vec![rows] } else { products(rows) } {
                let mut joined = Case { foreign_flags: case.foreign_flags.or(foreign_flags), ..case.clone() };
                joined.consumed = (case.consumed + 1).saturating_sub(slots.len()).max(slots.start + 1);
                joined.slots.splice(slots.start..slots.end.min(case.slots.len()), [Slot::Rewrite(rows)]);
                cases.push(joined);
            }
        }
        if !cases.iter().any(|joined| joined.pattern() == case.pattern()) {
            cases.push(case);
        }
        cases
    }

    fn defer(&mut self, case: Case, position: usize, id: LookupId, spare: GlyphId) -> Vec<Case> {
        let deferred = &mut self.result.deferred;
        let count = 1 + deferred.iter().position(|&known| known == id).unwrap_or_else(|| {
            deferred.push(id);
            deferred.len() - 1
        });
        let firsts: GlyphSet = ligatures_of(&self.table[id]).map(|ligature| ligature.components[0]).collect();
        self.replace(case, position, |glyph| firsts.contains(glyph).then(|| [vec![spare; count], vec![glyph]].concat()))
    }
}

pub(in crate::volt::raise) fn ligatures_of(lookup: &Lookup) -> impl Iterator<Item = &Ligature> {
    lookup.subtables.iter().flat_map(|subtable| match &subtable.rules {
        Rules::Ligature(ligatures) => &ligatures[..],
        _ => &[],
    })
}

/// Leaves out each ligature that an earlier one is a prefix of. The rest may be tried longest first.
pub(in crate::volt::raise) fn reachable<'a>(ligatures: impl Iterator<Item = &'a Ligature>) -> Vec<&'a Ligature> {
    let mut earlier = FxHashSet::default();
    let mut is_new = |components: &'a [GlyphId]| {
        !(1..components.len()).any(|length| earlier.contains(&components[..length])) && earlier.insert(components)
    };
    ligatures.filter(|ligature| is_new(&ligature.components)).collect()
}

/// The slots that ligatures of one length join, and rows from the glyphs that first stood there.
fn joined_rows(case: &Case, position: usize, ligatures: &[&Ligature]) -> Option<(std::ops::Range<usize>, Vec<Row>)> {
    let (start, lead) = case.locate(position)?;
    let length = ligatures[0].components.len();
    let (mut end, mut covered) = (start, 0);
    while covered < lead + length {
        covered += case.slots.get(end).map_or(1, Slot::width_after);
        end += 1;
    }
    let mut rows = Vec::new();
    for ligature in ligatures {
        let mut sources = vec![Row { from: Vec::new(), to: Vec::new() }];
        for index in start..end {
            let done = sources.first().map_or(0, |row| row.to.len());
            let wanted = |offset: usize| ligature.components.get((done + offset).checked_sub(lead)?).copied();
            let options: Vec<Row> = match case.slots.get(index) {
                Some(Slot::Rewrite(rows)) => (rows.iter())
                    .filter(|row| row.to.iter().enumerate().all(|(i, &g)| wanted(i).is_none_or(|w| w == g)))
                    .cloned()
                    .collect(),
                Some(Slot::Keep(_)) | None => {
                    wanted(0).map(|g| Row { from: vec![g], to: vec![g] }).into_iter().collect()
                }
                Some(_) => return None,
            };
            if sources.len() * options.len() > MAX_SOURCES {
                return None;
            }
            let join =
                |a: &Row, b: &Row| Row { from: [&a.from[..], &b.from].concat(), to: [&a.to[..], &b.to].concat() };
            sources = sources.iter().flat_map(|a| options.iter().map(move |b| join(a, b))).collect();
        }
        for mut row in sources {
            row.to.splice(lead..lead + length, [ligature.glyph]);
            rows.push(row);
        }
    }
    (!rows.is_empty()).then_some((start..end, rows))
}

/// VOLT has no row from several glyphs to several, so each such row becomes a case with a slot for each glyph.
pub(super) fn one_to_many_or_many_to_one(case: Case) -> Vec<Case> {
    let tangled = |slot: &Slot| matches!(slot, Slot::Rewrite(rows) if rows[0].from.len() > 1 && rows[0].to.len() != 1);
    let Some(index) = case.slots.iter().position(tangled) else { return vec![case] };
    let untangle = |Row { from, to }: Row| {
        let last = if to.is_empty() { from.len() } else { from.len().min(to.len()) } - 1;
        let single = |i: usize| Row { from: vec![from[i]], to: to.get(i).into_iter().copied().collect() };
        let rest = Row { from: from[last..].to_vec(), to: to.get(last..).unwrap_or(&[]).to_vec() };
        let mut case = Case { consumed: case.consumed + last, ..case.clone() };
        case.slots.splice(index..=index, (0..last).map(single).chain([rest]).map(|row| Slot::Rewrite(vec![row])));
        one_to_many_or_many_to_one(case)
    };
    case.slots[index].rows().into_iter().flatten().flat_map(untangle).collect()
}
