//! Nested positioning, applied to a case.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::case::{Case, Layer, Slot};
use super::expand::Expander;
use crate::font::{Device, ValueRecord};
use crate::layout::{GlyphId, GlyphSet, Lookup, Rules};
use crate::volt::raise::{attach, draft::starts};

type Values = BTreeMap<GlyphId, ValueRecord>;

impl Expander<'_> {
    pub(super) fn adjust(&mut self, mut case: Case, position: usize, lookup: &Lookup) -> Vec<Case> {
        let value = |glyph| {
            lookup.subtables.iter().find_map(|subtable| match &subtable.rules {
                Rules::SinglePos(values) => Some((glyph, values.get(&glyph)?.clone())),
                _ => None,
            })
        };
        let values = case.current(position).unwrap_or_default().iter().filter_map(value).collect();
        self.add_values(&mut case, position, values);
        vec![case]
    }

    /// One case for each set of second glyphs, in the order in which the lookup would try them.
    pub(super) fn adjust_pair(&mut self, case: Case, position: usize, lookup: &Lookup) -> Vec<Case> {
        let firsts = case.current(position).unwrap_or_default();
        let foreign_flags = self.foreign_flags(lookup);
        self.result.doubtful = true;
        let mut cases = Vec::new();
        for subtable in &lookup.subtables {
            for ((seconds, second_value), values) in self.columns(&subtable.rules, &firsts) {
                let mut pair = Case { foreign_flags: case.foreign_flags.or(foreign_flags), ..case.clone() };
                let pattern: Vec<_> = std::iter::once(values.keys().copied().collect()).chain(seconds).collect();
                if pair.require(position, &pattern) {
                    self.add_values(&mut pair, position, values);
                    let seconds = pair.current(position + 1).unwrap_or_default();
                    self.add_values(
                        &mut pair,
                        position + 1,
                        seconds.iter().map(|g| (g, second_value.clone())).collect(),
                    );
                    cases.push(pair);
                }
            }
        }
        cases.push(case);
        cases
    }

    /// The values of first glyphs, by second glyphs and their value. `None` stands for any second glyph.
    fn columns(&self, rules: &Rules, firsts: &GlyphSet) -> IndexMap<(Option<GlyphSet>, ValueRecord), Values> {
        let mut columns = IndexMap::<_, Values>::new();
        match rules {
            Rules::GlyphPairs(table) => {
                for (&(first, second), [a, b]) in table.pairs.iter().filter(|(pair, _)| firsts.contains(pair.0)) {
                    columns.entry((Some(GlyphSet::single(second)), b.clone())).or_default().insert(first, a.clone());
                }
            }
            Rules::ClassPairs(table) => {
                let unclassed = crate::volt::raise::pairs::class_zero(table, self.scene.layout);
                for (&(row, column), [a, b]) in &table.cells {
                    let seconds = if column == 0 { &unclassed } else { &table.second[usize::from(column)] };
                    for first in table.first[usize::from(row)].intersection(firsts).iter() {
                        columns.entry((Some(seconds.clone()), b.clone())).or_default().insert(first, a.clone());
                    }
                }
                for first in starts(rules).intersection(firsts).iter() {
                    columns.entry((None, ValueRecord::default())).or_default().insert(first, ValueRecord::default());
                }
            }
            _ => {}
        }
        columns
    }

    pub(super) fn attach(&mut self, mut case: Case, position: usize, lookup: &Lookup) -> Vec<Case> {
        let marks = case.current(position).unwrap_or_default();
        let mut layers: Vec<(GlyphSet, Layer)> = Vec::new();
        for subtable in &lookup.subtables {
            for piece in attach::pieces(self.scene, &subtable.rules, |mark| marks.contains(mark)) {
                let own = starts(&piece);
                let free = layers.iter().rposition(|(taken, _)| taken.intersects(&own)).map_or(0, |index| index + 1);
                layers.resize_with(layers.len().max(free + 1), Default::default);
                layers[free].0 = layers[free].0.union(&own);
                layers[free].1.push(piece);
            }
        }
        let filter = |flags| self.scene.layout.gdef.mark_filter(flags);
        if matches!(lookup.subtables[0].rules, Rules::MarkToMark(_)) && filter(lookup.flags) != filter(self.flags) {
            case.foreign_flags = case.foreign_flags.or(Some(lookup.flags));
            self.result.doubtful = true;
        }
        // A later attachment replaces an earlier one, so the subtable that should win goes last.
        for (_, layer) in layers.into_iter().rev() {
            if let Some(layers) = layers_at(&mut case, position) {
                layers.push(layer);
            }
        }
        vec![case]
    }

    fn add_values(&mut self, case: &mut Case, position: usize, mut values: Values) {
        self.result.doubtful |= values.values().any(|value| value.y_advance != 0);
        values.values_mut().for_each(|value| value.y_advance = 0);
        values.retain(|_, value| !value.is_zero());
        if values.is_empty() {
            return;
        }
        let Some(layers) = layers_at(case, position) else { return };
        match layers.last_mut().map(Vec::as_mut_slice) {
            Some([Rules::SinglePos(earlier)]) => {
                values.into_iter().for_each(|(glyph, value)| add(earlier.entry(glyph).or_default(), &value));
            }
            _ => layers.push(vec![Rules::SinglePos(values)]),
        }
    }
}

fn layers_at(case: &mut Case, position: usize) -> Option<&mut Vec<Layer>> {
    let slot = case.slots.get_mut(position)?;
    if let Slot::Keep(glyphs) = slot {
        *slot = Slot::Position(glyphs.clone(), Vec::new());
    }
    if let Slot::Position(_, layers) = slot { Some(layers) } else { None }
}

fn add(sum: &mut ValueRecord, value: &ValueRecord) {
    sum.x_placement = sum.x_placement.saturating_add(value.x_placement);
    sum.y_placement = sum.y_placement.saturating_add(value.y_placement);
    sum.x_advance = sum.x_advance.saturating_add(value.x_advance);
    let Some(added) = &value.devices else { return };
    let devices = sum.devices.get_or_insert_default();
    let fields = [&mut devices.x_placement, &mut devices.y_placement, &mut devices.x_advance];
    for (device, added) in fields.into_iter().zip([&added.x_placement, &added.y_placement, &added.x_advance]) {
        let mut corrections = BTreeMap::<u16, i8>::new();
        for (size, delta) in device.iter().chain(added).flat_map(Device::corrections) {
            let total = corrections.entry(size).or_default();
            *total = total.saturating_add(delta);
        }
        *device = Device::from_corrections(corrections);
    }
}
