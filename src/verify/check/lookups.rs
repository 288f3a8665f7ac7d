//! How lookups are reached: from scripts, and from each other.

use std::collections::BTreeSet;

use super::{Fault, Findings, cycles};
use crate::font::Tag;
use crate::layout::{LangSys, Layout, Lookup, LookupId, Table, TableKind, with_nested};
use crate::report::{Place, listing};

pub(super) fn check(layout: &Layout, findings: &mut Findings) {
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
        for (lookup, _) in table.lookups.iter().zip(reached(table)).filter(|(_, reached)| !reached) {
            let message = format!("lookup \"{}\" is in no feature, and no lookup in use calls it", lookup.name);
            findings.add(Fault::UnusedLookup, &lookup.place, message);
        }
        scripts(table, if kind == TableKind::Gsub { "GSUB" } else { "GPOS" }, findings);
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

fn scripts(table: &Table, table_name: &str, findings: &mut Findings) {
    let default = table.scripts.get(&Tag::DEFAULT_SCRIPT).and_then(|languages| languages.get(&Tag::DEFAULT_LANGUAGE));
    let place_of = |index: Option<usize>| index.map_or_else(Place::default, |index| table.lookups[index].place.clone());
    let mut empty = Vec::new();
    for (script, languages) in &table.scripts {
        match languages.values().flat_map(lookups_of).next() {
            None => empty.push(format!("`{script}`")),
            first if !languages.contains_key(&Tag::DEFAULT_LANGUAGE) => {
                let message =
                    format!("script `{script}` has no default language in {table_name}, so most text gets no lookups");
                findings.add(Fault::NoDefaultLanguage, &place_of(first), message);
            }
            Some(_) => {}
        }
    }
    if let Some(default) = default.filter(|default| !empty.is_empty() && lookups_of(default).next().is_some()) {
        let features = listing(default.all_features().filter(|(_, ids)| !ids.is_empty()).map(|(tag, _)| tag));
        let message =
            format!("{table_name} lists {} without lookups, which hides those of `DFLT` ({features})", listing(empty));
        findings.add(Fault::HiddenDefault, &place_of(lookups_of(default).next()), message);
    }
}
