//! Substitutions without context. All rows of a VOLT lookup must be of one kind.

use std::collections::BTreeMap;

use super::context::case::{Case, Row, Slot, products};
use super::context::{self, ligatures_of, reachable};
use super::draft::{Draft, Form, Part};
use super::{Source, size};
use crate::font::Name;
use crate::layout::{GlyphId, Ligature, Lookup, LookupFlags, Rules};

/// Whether one-to-one rules stand among multiple substitutions or ligatures.
pub(super) fn is_mixed(lookup: &Lookup) -> bool {
    let (singles, others) = separate(lookup);
    !singles.is_empty() && !others.is_empty()
}

/// One part for each subtable, where all rules are of one kind.
pub(super) fn direct(lookup: &Lookup) -> Vec<Part> {
    let (singles, others) = separate(lookup);
    if singles.is_empty() { others } else { singles }
}

/// Two lookups in either order, which is exact if neither feeds the other; failing that, one with contexts, whose
/// parts may differ in kind.
pub(super) fn mixed_forms(source: &Source, lookup: &Lookup, flags: LookupFlags) -> [Form; 3] {
    let (singles, others) = separate(lookup);
    let [singles, others] = [Draft::new(flags, singles).with_role("single"), Draft::new(flags, others)];
    [vec![others.clone(), singles.clone()], vec![singles, others], context::plain(source, &cases(lookup), flags)]
}

/// The parts that are one to one, and the others. Rules that an earlier one hides are left out where the order of
/// the two kinds would bring them to life.
fn separate(lookup: &Lookup) -> (Vec<Part>, Vec<Part>) {
    let (mut singles, mut others) = (Vec::new(), Vec::new());
    let mut taken = rustc_hash::FxHashSet::default();
    let mut alternates = BTreeMap::new();
    for subtable in &lookup.subtables {
        let mut single = BTreeMap::new();
        let rest = match &subtable.rules {
            Rules::Single(map) => {
                single = map.clone();
                None
            }
            Rules::Multiple(map) => {
                let mut map = map.clone();
                map.retain(|&old, new| taken.insert(old) && !take_single(&mut single, old, new));
                (!map.is_empty()).then_some(Rules::Multiple(map))
            }
            Rules::Ligature(ligatures) => {
                let mut ligatures = ligatures.clone();
                ligatures.retain(|ligature| match ligature.components[..] {
                    [first, ..] if taken.contains(&first) => false,
                    [only] => !(taken.insert(only) && take_single(&mut single, only, &[ligature.glyph])),
                    _ => true,
                });
                (!ligatures.is_empty()).then_some(Rules::Ligature(ligatures))
            }
            // A part of lone alternates would compile to another lookup type, so all share one.
            Rules::Alternate(map) => {
                for (&glyph, choices) in map.iter().filter(|(_, choices)| !choices.is_empty()) {
                    alternates.entry(glyph).or_insert_with(|| choices.clone());
                }
                None
            }
            Rules::ReverseChain(chain) => {
                let can_match = !chain.backtrack.iter().chain(&chain.lookahead).any(|set| set.is_empty());
                (can_match && !chain.substitutions.is_empty()).then(|| subtable.rules.clone())
            }
            _ => None,
        };
        let parts = |rules| size::split(rules).into_iter().map(|rules| Part::plain(&subtable.name, rules));
        singles.extend((!single.is_empty()).then_some(Rules::Single(single)).into_iter().flat_map(parts));
        others.extend(rest.into_iter().flat_map(parts));
    }
    if !alternates.is_empty() {
        others
            .extend(size::split(Rules::Alternate(alternates)).into_iter().map(|rules| Part::plain(&"".into(), rules)));
    }
    (singles, others)
}

fn take_single(singles: &mut BTreeMap<GlyphId, GlyphId>, old: GlyphId, new: &[GlyphId]) -> bool {
    let [new] = *new else { return false };
    singles.insert(old, new);
    true
}

/// The rules of a multiple or ligature lookup as cases with no context.
pub(super) fn cases(lookup: &Lookup) -> Vec<Case> {
    let mut rows = BTreeMap::new();
    for subtable in &lookup.subtables {
        let Rules::Multiple(map) = &subtable.rules else { continue };
        for (&old, new) in map {
            rows.entry(old).or_insert_with(|| Row { from: vec![old], to: new.clone() });
        }
    }
    let mut cases = row_cases(rows.into_values(), &Name::default());
    cases.extend(ligature_cases(&reachable(ligatures_of(lookup)), &Name::default()));
    cases
}

pub(super) fn ligature_cases(ligatures: &[&Ligature], name: &Name) -> Vec<Case> {
    row_cases(ligatures.iter().map(|rule| Row { from: rule.components.clone(), to: vec![rule.glyph] }), name)
}

fn row_cases(rows: impl Iterator<Item = Row>, name: &Name) -> Vec<Case> {
    let mut by_shape = BTreeMap::<_, Vec<_>>::new();
    rows.for_each(|row| by_shape.entry((row.from.len(), row.to.len())).or_default().push(row));
    let case = |rows| Case { slots: vec![Slot::Rewrite(rows)], consumed: 1, name: name.clone(), ..Case::default() };
    by_shape.into_values().rev().flat_map(products).map(case).collect()
}
