//! Pair positioning: kerning pairs and classes where they can say it, `PairPos2` lines where they cannot.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::split::{self, SUBTABLE_BYTES};
use super::{Installer, Loss};
use crate::font::{Action, Device, Kern, KernClass, KernClasses, Name, ValueRecord};
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, Lookup, PairValue, Rules, Subtable};

/// A spelled-out pair takes as much memory as this many names.
const PAIR_COST: usize = 8;

/// The glyphs that start a pair of a lookup, each with the last subtable in which it does.
pub(super) struct Starts(FxHashMap<GlyphId, usize>);

impl Starts {
    pub fn of(lookup: &Lookup) -> Self {
        let mut last = FxHashMap::default();
        for (index, subtable) in lookup.subtables.iter().enumerate() {
            match &subtable.rules {
                Rules::GlyphPairs(rules) => last.extend(rules.pairs.keys().map(|&(first, _)| (first, index))),
                Rules::ClassPairs(rules) => {
                    last.extend(rules.first.iter().flat_map(GlyphSet::iter).map(|g| (g, index)))
                }
                _ => {}
            }
        }
        Self(last)
    }

    fn contains(&self, glyph: GlyphId) -> bool {
        self.0.contains_key(&glyph)
    }

    fn is_in_later_subtable(&self, glyph: GlyphId, index: usize) -> bool {
        self.0.get(&glyph).is_some_and(|&last| last > index)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    Horizontal,
    Vertical,
}

impl Axis {
    /// Vertical only if all that `values` change is the vertical advance.
    fn of<'a>(values: impl Iterator<Item = &'a PairValue> + Clone) -> Self {
        let fits = |axis: Self| values.clone().all(|value| axis.kerning(value).is_some());
        if !fits(Self::Horizontal) && fits(Self::Vertical) { Self::Vertical } else { Self::Horizontal }
    }

    /// The change of the first glyph's advance, if the pair changes nothing else.
    fn kerning(self, [first, second]: &PairValue) -> Option<(i16, Option<Device>)> {
        let mut rest = first.clone();
        let devices = rest.devices.as_mut();
        let kerning = match self {
            Self::Horizontal => (std::mem::take(&mut rest.x_advance), devices.and_then(|all| all.x_advance.take())),
            Self::Vertical => (std::mem::take(&mut rest.y_advance), devices.and_then(|all| all.y_advance.take())),
        };
        (rest.is_zero() && second.is_zero()).then_some(kerning)
    }
}

impl Installer<'_> {
    pub(super) fn glyph_pairs(&mut self, source: &Subtable, rules: &GlyphPairs, starts: &Starts) {
        if rules.pairs.is_empty() {
            return;
        }
        let axis = Axis::of(rules.pairs.values());
        let subtable = self.open_pair_subtable(source, axis);
        let mut needs_marker = rules.consumes_second
            && rules.pairs.values().all(|[_, second]| !moves(second))
            && rules.pairs.keys().any(|&(_, second)| starts.contains(second));
        for (&(first, second), values) in &rules.pairs {
            if std::mem::take(&mut needs_marker) {
                self.add_pair(first, second, &subtable, with_marker(values, axis));
            } else if let Some((value, device)) = axis.kerning(values) {
                let Some(second) = self.glyph(second).map(|glyph| glyph.index) else { continue };
                let Some(first) = self.glyph(first) else { continue };
                let kerns = if axis == Axis::Vertical { &mut first.vertical_kerns } else { &mut first.kerns };
                kerns.push(Kern { device: device.map(Box::new), ..Kern::new(second, value, subtable.clone()) });
            } else {
                self.add_pair(first, second, &subtable, values.clone());
            }
        }
    }

    /// What kern classes cannot say is spelled out as pairs. The classes follow, to hold the rest and to hide their
    /// first glyphs from later subtables.
    pub(super) fn class_pairs(&mut self, source: &Subtable, rules: &ClassPairs, starts: &Starts, index: usize) {
        let axis = Axis::of(rules.cells.values());
        let spelled_out = self.spell_out(rules, axis, starts);
        self.glyph_pairs(source, &spelled_out, starts);
        let kerning = rules.cells.iter().filter_map(|(&cell, values)| Some((cell, axis.kerning(values)?)));
        let cells: BTreeMap<_, _> = kerning.collect();
        let hides = rules.first.iter().flat_map(GlyphSet::iter).any(|first| starts.is_in_later_subtable(first, index));
        if cells.is_empty() && !hides {
            return;
        }
        let second =
            (0..=u16::MAX).zip(&rules.second).skip(1).filter(|(_, glyphs)| !cells.is_empty() && !glyphs.is_empty());
        let columns: Vec<u16> = [0].into_iter().chain(second.map(|(column, _)| column)).collect();
        let listed: usize = rules.second.iter().map(|glyphs| glyphs.len()).sum();
        let rows = (0..=u16::MAX).zip(&rules.first).filter(|(_, glyphs)| !glyphs.is_empty());
        let room = SUBTABLE_BYTES.saturating_sub(4 * listed).max(SUBTABLE_BYTES / 4);
        for rows in split::chunks(rows, room, |(_, glyphs)| 2 * columns.len() + 4 * glyphs.len()) {
            if !self.afford(listed + rows.len() * columns.len() / PAIR_COST) {
                return;
            }
            let mut table = KernClasses {
                subtable: self.open_pair_subtable(source, axis),
                first: self.kern_classes(rows.iter().map(|(_, glyphs)| *glyphs)),
                second: self.kern_classes(columns[1..].iter().map(|&column| &rules.second[usize::from(column)])),
                values: vec![0; columns.len()],
                vertical: axis == Axis::Vertical,
                place: source.place.clone(),
                ..KernClasses::default()
            };
            for cell in rows.iter().flat_map(|&(row, _)| columns.iter().map(move |&column| (row, column))) {
                let (value, device) = cells.get(&cell).cloned().unwrap_or_default();
                table.devices.extend(device.map(|device| (table.values.len(), device)));
                table.values.push(value);
            }
            self.header.kern_classes.push(table);
        }
    }

    /// The pairs that change more than an advance, and those that keep their second glyph from starting a pair.
    fn spell_out(&mut self, rules: &ClassPairs, axis: Axis, starts: &Starts) -> GlyphPairs {
        let mut spelled_out = GlyphPairs { consumes_second: rules.consumes_second, ..GlyphPairs::default() };
        if !rules.consumes_second && rules.cells.values().all(|values| axis.kerning(values).is_some()) {
            return spelled_out;
        }
        let listed: GlyphSet = rules.second.iter().flat_map(GlyphSet::iter).collect();
        let others: GlyphSet = self.layout.glyphs.ids().filter(|&glyph| !listed.contains(glyph)).collect();
        let zero = PairValue::default();
        for (column, all) in (0..=u16::MAX).zip([&others].into_iter().chain(rules.second.iter().skip(1))) {
            let consumed = all.filter(|second| rules.consumes_second && starts.contains(second));
            for (row, firsts) in (0..=u16::MAX).zip(&rules.first) {
                let values = rules.cells.get(&(row, column)).unwrap_or(&zero);
                let seconds = if axis.kerning(values).is_some() { &consumed } else { all };
                if !self.afford((firsts.len() * seconds.len()).saturating_mul(PAIR_COST).max(1)) {
                    return spelled_out;
                }
                let pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
                spelled_out.pairs.extend(pairs.map(|pair| (pair, values.clone())));
            }
        }
        spelled_out
    }

    /// Class 0, which lists nothing, and then these.
    fn kern_classes<'a>(&mut self, classes: impl Iterator<Item = &'a GlyphSet>) -> Vec<KernClass> {
        [KernClass::default()].into_iter().chain(classes.map(|glyphs| self.names(glyphs).into())).collect()
    }

    fn open_pair_subtable(&mut self, source: &Subtable, axis: Axis) -> Name {
        let name = self.open_subtable(source);
        if let Some(subtable) = self.lookup.subtables.last_mut() {
            subtable.vertical = axis == Axis::Vertical;
        }
        name
    }

    fn add_pair(&mut self, first: GlyphId, second: GlyphId, subtable: &Name, values: PairValue) {
        if values.iter().any(|value| value.devices.is_some()) {
            self.lose(Loss::PairDevices);
        }
        let second = self.name(second);
        self.add_rule(first, subtable, Action::Pair { second, values });
    }
}

fn moves(value: &ValueRecord) -> bool {
    [value.x_placement, value.y_placement, value.x_advance, value.y_advance] != [0; 4]
}

/// In FontForge a subtable consumes its second glyphs only if one of them has a value. So one gets a unit of the
/// advance that text in this direction does not use.
fn with_marker(values: &PairValue, axis: Axis) -> PairValue {
    let mut values = values.clone();
    match axis {
        Axis::Horizontal => values[1].y_advance = 1,
        Axis::Vertical => values[1].x_advance = 1,
    }
    values
}
