//! Passes that turn what the syntax cannot say into lookups that it can, and that shape the same.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::layout::{ContextRule, Cursive, EntryExit, GlyphList, GlyphSet, Lookup, LookupCall, LookupId, Rules, Table};

pub(super) fn rewrite<'a>(table: &'a Table, glyphs: &GlyphList) -> Cow<'a, Table> {
    let mut table = Cow::Borrowed(table);
    for id in table.ids() {
        if cursive_subtables_overlap(&table[id]) {
            separate_cursive_subtables(table.to_mut(), id);
        }
    }
    let any_glyph = std::cell::LazyCell::new(|| glyphs.ids().collect());
    for id in table.ids() {
        if table[id].context_rules().any(|rule| !is_in_order(rule, &table)) {
            put_calls_in_order(table.to_mut(), id, &any_glyph);
        }
    }
    table
}

fn cursive_subtables(lookup: &Lookup) -> impl Iterator<Item = &Cursive> {
    lookup.subtables.iter().filter_map(|subtable| match &subtable.rules {
        Rules::Cursive(cursive) => Some(cursive),
        _ => None,
    })
}

fn cursive_subtables_overlap(lookup: &Lookup) -> bool {
    let mut seen = FxHashSet::default();
    cursive_subtables(lookup).flat_map(|cursive| cursive.glyphs.keys()).any(|glyph| !seen.insert(glyph))
}

/// A lookup can give a glyph only one entry and one exit. So each subtable becomes a lookup, which a contextual rule
/// calls wherever one of its exits meets one of its entries.
fn separate_cursive_subtables(table: &mut Table, id: LookupId) {
    let lookup = table[id].clone();
    let mut rules = Vec::new();
    for cursive in cursive_subtables(&lookup) {
        let with = |has: fn(&EntryExit) -> bool| -> GlyphSet {
            cursive.glyphs.iter().filter(|(_, anchors)| has(anchors)).map(|(&glyph, _)| glyph).collect()
        };
        let part = table.push(helper(&lookup, "part", Rules::Cursive(cursive.clone())));
        rules.push(ContextRule {
            backtrack: vec![with(|anchors| anchors.exit.is_some())],
            input: vec![with(|anchors| anchors.entry.is_some())],
            calls: vec![LookupCall { position: 0, lookup: part }],
            ..ContextRule::default()
        });
    }
    table.lookups[id.0].subtables = vec![Rules::Context(rules).into()];
}

fn helper(owner: &Lookup, suffix: &str, rules: Rules) -> Lookup {
    let name = if owner.name.is_empty() { suffix.to_owned() } else { format!("{}_{suffix}", owner.name) };
    Lookup { place: owner.place.clone(), ..Lookup::new(name, owner.flags, [rules]) }
}

/// Whether the calls can be written after their glyphs, which applies them from first to last.
fn is_in_order(rule: &ContextRule, table: &Table) -> bool {
    let touches_one_glyph = |call: &LookupCall| {
        let rules = table[call.lookup].subtables.first().map(|subtable| &subtable.rules);
        matches!(rules, None | Some(Rules::Single(_) | Rules::Alternate(_) | Rules::SinglePos(_)))
    };
    rule.calls.iter().all(touches_one_glyph)
        || rule.calls.is_sorted_by_key(|call| call.position)
            && rule.calls.iter().all(|call| usize::from(call.position) < rule.input.len())
}

/// Makes every call at the first glyph, where the order is free. A call meant for a later glyph goes through a
/// contextual lookup that steps there.
fn put_calls_in_order(table: &mut Table, id: LookupId, any_glyph: &GlyphSet) {
    /// No shaper matches a longer input.
    const LONGEST_INPUT: usize = 64;
    let mut owner = table[id].clone();
    let mut subtables = std::mem::take(&mut owner.subtables);
    for subtable in &mut subtables {
        let Rules::Context(rules) = &mut subtable.rules else { continue };
        for rule in rules {
            if is_in_order(rule, table) {
                continue;
            }
            rule.calls.retain(|call| usize::from(call.position) < LONGEST_INPUT);
            let mut untouched = rule.input.len();
            for call in &mut rule.calls {
                let position = usize::from(call.position);
                if position > 0 {
                    let glyphs = |at| if at < untouched { &rule.input[at] } else { any_glyph };
                    let input = (0..=position).map(glyphs).cloned().collect();
                    let step = ContextRule { input, calls: vec![*call], ..ContextRule::default() };
                    let lookup = table.push(helper(&owner, "step", Rules::Context(vec![step])));
                    *call = LookupCall { position: 0, lookup };
                }
                untouched = untouched.min(position);
            }
        }
    }
    table.lookups[id.0].subtables = subtables;
}
