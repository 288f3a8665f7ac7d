//! How lookups are reached: from scripts, and from each other.

use std::collections::BTreeSet;

use harfrust::unicode;
use rustc_hash::FxHashSet;

use super::dead_rules::starts;
use super::{Fault, Findings, cycles};
use crate::font::{Font, Name, Tag};
use crate::layout::{LangSys, Layout, Lookup, LookupId, Rules, Table, TableKind, with_nested};
use crate::report::listing;

pub(super) fn check(font: &Font, layout: &Layout, findings: &mut Findings) {
    let used_elsewhere = used_elsewhere(font);
    for kind in TableKind::BOTH {
        let table = layout.table(kind);
        for (from, to) in cycles(table.lookups.len(), |index| callees(&table.lookups[index])) {
            let (caller, callee) = (&table.lookups[from], &table.lookups[to]);
            let through = if from == to { String::new() } else { format!(" through \"{}\"", callee.name) };
            findings.add(
                Fault::RecursiveLookup,
                &caller.place,
                format!("lookup \"{}\" calls itself{through}", caller.name),
            );
        }
        for (lookup, _) in table
            .lookups
            .iter()
            .zip(reached(table))
            .filter(|(own, reached)| !reached && !used_elsewhere.contains(&own.name))
        {
            let message = format!("lookup \"{}\" is in no feature, and no lookup in use calls it", lookup.name);
            findings.add(Fault::UnusedLookup, &lookup.place, message);
        }
        default_languages(table, kind.name(), findings);
        empty_scripts(layout, table, kind.name(), findings);
    }
}

fn callees(lookup: &Lookup) -> impl Iterator<Item = usize> {
    lookup.context_rules().flat_map(|rule| &rule.calls).map(|call| call.lookup.0)
}

fn lookups_of(lang_sys: &LangSys) -> impl Iterator<Item = usize> {
    lang_sys.all_features().flat_map(|(_, ids)| ids).map(|id| id.0)
}

fn reached(table: &Table) -> Vec<bool> {
    let linked = table.lang_systems().flat_map(|(.., lang_sys)| lookups_of(lang_sys));
    let mut reached = vec![false; table.lookups.len()];
    with_nested(table, linked.map(LookupId).collect::<BTreeSet<_>>()).into_iter().for_each(|id| reached[id.0] = true);
    reached
}

/// The lookups that Apple's state machines and the JSTF table name.
fn used_elsewhere(font: &Font) -> FxHashSet<&Name> {
    let transitions = font.state_machines.iter().flat_map(|machine| &machine.states).flatten();
    let priorities = font.justification.iter().flat_map(|script| &script.languages).flat_map(|own| &own.priorities);
    let steps = priorities.flat_map(|priority| [&priority.shrink, &priority.extend]);
    (transitions.flat_map(|transition| [&transition.mark_lookup, &transition.current_lookup]).flatten())
        .chain(steps.flat_map(|step| [&step.enable, &step.max]).flatten())
        .collect()
}

fn quoted(script: Tag) -> String {
    format!("`{}`", script.to_string().escape_debug())
}

fn default_languages(table: &Table, table_name: &str, findings: &mut Findings) {
    for (&script, languages) in table.scripts.iter().filter(|(_, own)| !own.contains_key(&Tag::DEFAULT_LANGUAGE)) {
        if let Some(first) = languages.values().flat_map(lookups_of).next() {
            let message =
                format!("{} has no default language in {table_name}, so most text gets no lookups", quoted(script));
            findings.add(Fault::NoDefaultLanguage, &table.lookups[first].place, message);
        }
    }
}

/// The characters of each glyph. A variant has those of the glyph that it replaces.
fn characters(layout: &Layout) -> Vec<Vec<u32>> {
    let mut code_points = layout.glyphs.code_points();
    for subtable in layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables) {
        let Rules::Single(rules) = &subtable.rules else { continue };
        for (from, to) in rules {
            if code_points[to.index()].is_empty() {
                code_points[to.index()] = code_points[from.index()].iter().take(1).copied().collect();
            }
        }
    }
    code_points
}

/// A script without lookups hides `DFLT`. That is sure to matter if those have rules for the script's own letters.
fn empty_scripts(layout: &Layout, table: &Table, table_name: &str, findings: &mut Findings) {
    let default = table.scripts.get(&Tag::DEFAULT_SCRIPT).and_then(|languages| languages.get(&Tag::DEFAULT_LANGUAGE));
    let hidden: BTreeSet<_> = default.into_iter().flat_map(lookups_of).collect();
    let empty = table.scripts.iter().filter(|(_, languages)| languages.values().flat_map(lookups_of).next().is_none());
    let mut empty: BTreeSet<_> = empty.map(|(&script, _)| script).collect();
    let Some(&first) = hidden.first().filter(|_| !empty.is_empty()) else { return };
    let code_points = characters(layout);
    for lookup in hidden.iter().map(|&index| &table.lookups[index]) {
        for glyph in starts(lookup).iter() {
            let scripts = code_points[glyph.index()].iter().map(|&code_point| unicode::script(code_point).tags());
            let tags = scripts.flat_map(|tags| tags.as_slice().to_vec()).map(|tag| Tag::new(&tag.to_be_bytes()));
            for script in tags.filter(|script| empty.remove(script)) {
                let message = format!(
                    "{table_name} lists {} without lookups, which hides `DFLT`: lookup \"{}\" never acts on `{}`",
                    quoted(script),
                    lookup.name,
                    layout.glyphs.name(glyph)
                );
                findings.add(Fault::HiddenDefault, &lookup.place, message);
            }
        }
    }
    if !empty.is_empty() {
        let message = format!(
            "{table_name} lists {} without lookups, which hides `DFLT`",
            listing(empty.into_iter().map(quoted))
        );
        findings.add(Fault::EmptyScript, &table.lookups[first].place, message);
    }
}
