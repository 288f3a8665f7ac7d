//! Subtables whose rules are with the glyphs, and kerning by class. Of two entries for the same glyphs the first wins.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ligatures::Ligatures;
use super::{Missing, Resolver};
use crate::font::{Action, Device, Kern, KernClasses, LookupKind, Name, ValueRecord};
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, Rules};

/// The entries of each subtable, by ascending index of the glyph that carries them.
pub(super) struct Entries<'a> {
    actions: FxHashMap<&'a Name, Vec<(GlyphId, &'a Action)>>,
    kerns: FxHashMap<&'a Name, Vec<(GlyphId, &'a Kern, Axis)>>,
    classes: FxHashMap<&'a Name, &'a KernClasses>,
    ligatures: Ligatures<'a>,
}

#[derive(Clone, Copy)]
enum Axis {
    Horizontal,
    Vertical,
}

impl<'a> Entries<'a> {
    pub fn new(resolver: &Resolver<'a>) -> Self {
        let classes = resolver.font.kern_classes.iter().map(|table| (&table.subtable, table)).collect();
        let mut entries = Self {
            actions: FxHashMap::default(),
            kerns: FxHashMap::default(),
            classes,
            ligatures: Ligatures::new(resolver),
        };
        for (id, glyph) in resolver.output() {
            for rule in &glyph.rules {
                entries.actions.entry(&rule.subtable).or_default().push((id, &rule.action));
            }
            for (kerns, axis) in [(&glyph.kerns, Axis::Horizontal), (&glyph.vertical_kerns, Axis::Vertical)] {
                kerns.iter().for_each(|kern| entries.kerns.entry(&kern.subtable).or_default().push((id, kern, axis)));
            }
        }
        entries
    }

    /// `None` if the subtable has no valid entry. An entry with one name that leads nowhere is dropped whole.
    pub fn rules(
        &self,
        resolver: &Resolver<'a>,
        kind: LookupKind,
        subtable: &Name,
        missing: &mut Missing<'a>,
    ) -> Option<Rules> {
        let actions = self.actions.get(subtable).map_or(&[][..], Vec::as_slice);
        let all = |names: &'a [Name], missing: &mut Missing<'a>| {
            Some(resolver.existing(names, missing)).filter(|ids| ids.len() == names.len())
        };
        match kind {
            LookupKind::SingleSubstitution => by_glyph(actions, Rules::Single, |action| match action {
                // Of several names, all must exist and the first counts.
                Action::Single(names) => {
                    let ids: Vec<_> =
                        names.split_whitespace().map(|name| resolver.id(name, missing)).collect::<Option<_>>()?;
                    ids.first().copied()
                }
                _ => None,
            }),
            LookupKind::MultipleSubstitution => by_glyph(actions, Rules::Multiple, |action| match action {
                Action::Multiple(names) => all(names, missing),
                _ => None,
            }),
            LookupKind::AlternateSubstitution => by_glyph(actions, Rules::Alternate, |action| match action {
                Action::Alternate(names) => all(names, missing),
                _ => None,
            }),
            LookupKind::SinglePosition => by_glyph(actions, Rules::SinglePos, |action| match action {
                Action::Position(value) => Some(value.clone()),
                _ => None,
            }),
            LookupKind::LigatureSubstitution => {
                for (_, action) in actions {
                    if let Action::Ligature(names) = action {
                        all(names, missing);
                    }
                }
                self.ligatures.rules(subtable)
            }
            LookupKind::PairPosition => match self.classes.get(subtable) {
                Some(table) => Some(class_pairs(resolver, table, missing)),
                None => glyph_pairs(resolver, actions, self.kerns.get(subtable).map_or(&[], Vec::as_slice), missing),
            },
            _ => None,
        }
    }
}

fn by_glyph<'a, T>(
    actions: &[(GlyphId, &'a Action)],
    rules: fn(BTreeMap<GlyphId, T>) -> Rules,
    mut value: impl FnMut(&'a Action) -> Option<T>,
) -> Option<Rules> {
    let entries: Vec<_> = actions.iter().filter_map(|&(id, action)| Some((id, value(action)?))).collect();
    (!entries.is_empty()).then(|| rules(entries.into_iter().rev().collect()))
}

fn glyph_pairs<'a>(
    resolver: &Resolver<'a>,
    actions: &[(GlyphId, &'a Action)],
    kerns: &[(GlyphId, &'a Kern, Axis)],
    missing: &mut Missing<'a>,
) -> Option<Rules> {
    let mut pairs = Vec::with_capacity(actions.len() + kerns.len());
    for &(first, action) in actions {
        if let Action::Pair { second, values } = action {
            pairs.extend(resolver.id(second, missing).map(|second| ((first, second), values.clone())));
        }
    }
    for &(first, kern, axis) in kerns {
        let Some(position) = resolver.table.position(kern.second) else { continue };
        match resolver.ids[position] {
            Some(second) => pairs.push(((first, second), kerning(kern.value, kern.device.as_deref(), axis))),
            None => drop(missing.insert(&resolver.table.glyphs[position].name)),
        }
    }
    let consumes_second = pairs.iter().any(|(_, [_, second])| !second.is_zero());
    (!pairs.is_empty())
        .then(|| Rules::GlyphPairs(GlyphPairs { pairs: pairs.into_iter().rev().collect(), consumes_second }))
}

/// Kerning changes the first glyph's advance alone, also right to left.
fn kerning(amount: i16, device: Option<&Device>, axis: Axis) -> [ValueRecord; 2] {
    let mut value = ValueRecord::default();
    let device = device.filter(|device| device.corrections().next().is_some()).cloned();
    match axis {
        Axis::Horizontal => value.x_advance = amount,
        Axis::Vertical => value.y_advance = amount,
    }
    match (device, axis) {
        (None, _) => {}
        (device, Axis::Horizontal) => value.devices.get_or_insert_default().x_advance = device,
        (device, Axis::Vertical) => value.devices.get_or_insert_default().y_advance = device,
    }
    [value, ValueRecord::default()]
}

fn class_pairs<'a>(resolver: &Resolver<'a>, table: &'a KernClasses, missing: &mut Missing<'a>) -> Rules {
    let most = usize::from(u16::MAX);
    let first = resolver.classes(table.first.iter().take(most).map(|class| &class.glyphs[..]), missing);
    let mut second = resolver.classes(table.second.iter().take(most).skip(1).map(|class| &class.glyphs[..]), missing);
    second.insert(0, GlyphSet::default());
    let axis = if table.vertical { Axis::Vertical } else { Axis::Horizontal };
    let (mut rows, mut cells) = (Vec::new(), Vec::new());
    let values = table.values.chunks(table.second.len().max(1)).chain(std::iter::repeat(&[][..]));
    for ((row, class), values) in first.into_iter().enumerate().zip(values).filter(|((_, class), _)| !class.is_empty())
    {
        for (column, (&amount, seconds)) in values.iter().zip(&second).enumerate() {
            let device = table.devices.get(&(row * table.second.len() + column));
            if (amount != 0 || device.is_some()) && (column == 0 || !seconds.is_empty()) {
                cells.push(((rows.len() as u16, column as u16), kerning(amount, device, axis)));
            }
        }
        rows.push(class);
    }
    let cells = cells.into_iter().filter(|(_, [value, _])| !value.is_zero()).collect();
    Rules::ClassPairs(ClassPairs { first: rows, second, cells, consumes_second: false })
}
