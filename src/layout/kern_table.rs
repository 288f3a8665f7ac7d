//! Lookups that stand for a legacy `kern` table.
//!
//! They are the last of GPOS and are named `kern_table_1` and so on, a mark that survives in any source format. Shapers
//! apply the table to every script, and only while GPOS has no `kern` feature.

use std::collections::BTreeMap;

use super::{LangSys, Layout, Lookup, LookupFlags, LookupId, Rules};
use crate::font::Tag;

const NAME_PREFIX: &str = "kern_table_";

/// One subtable of a `kern` table. The values of several add up, so each is a lookup of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KernSubtable {
    pub vertical: bool,
    pub rules: Rules,
}

fn feature(vertical: bool) -> Tag {
    Tag::new(if vertical { b"vkrn" } else { b"kern" })
}

fn links(system: &LangSys, vertical: bool, id: LookupId) -> bool {
    system.features.get(&feature(vertical)).is_some_and(|lookups| lookups.contains(&id))
}

impl Layout {
    pub fn has_kern_feature(&self) -> bool {
        self.gpos.lang_systems().any(|(.., system)| system.all_features().any(|(tag, _)| tag == feature(false)))
    }

    /// Adds the lookups, unless a `kern` feature supersedes them.
    pub fn add_kern_table(&mut self, subtables: Vec<KernSubtable>) {
        if subtables.is_empty() || self.has_kern_feature() {
            return;
        }
        if self.gpos.scripts.is_empty() {
            // An SFD lists each script in both tables, where a new one would hide the script that GSUB falls back on.
            let latin = Tag::new(b"latn");
            let mut scripts = Vec::from_iter(self.gsub.scripts.keys().copied());
            scripts.extend((!scripts.contains(&latin)).then_some(Tag::DEFAULT_SCRIPT));
            scripts.extend(self.gsub.scripts.is_empty().then_some(latin));
            scripts.into_iter().for_each(|script| _ = self.gpos.lang_sys_mut(script, Tag::DEFAULT_LANGUAGE));
        }
        let flags = LookupFlags { ignore_marks: true, ..LookupFlags::default() };
        for (number, KernSubtable { vertical, rules }) in (1..).zip(subtables) {
            let id = self.gpos.push(Lookup::new(format!("{NAME_PREFIX}{number}"), flags, [rules]));
            self.gpos_systems().for_each(|system| system.link(feature(vertical), id));
        }
    }

    /// How many lookups stand for a `kern` table. None does once an edit has made them more than the table can be.
    pub fn kern_table_len(&self) -> usize {
        let gpos = &self.gpos;
        let is_marked = |&id: &LookupId| gpos[id].name.starts_with(NAME_PREFIX) && gpos[id].subtables.len() == 1;
        let marked: Vec<_> = gpos.ids().rev().take_while(is_marked).collect();
        let Some(&first) = marked.last() else { return 0 };
        let systems = || gpos.lang_systems().map(|(.., system)| system).filter(|system| **system != LangSys::default());
        let everywhere = |id| [false, true].iter().any(|&vertical| systems().all(|system| links(system, vertical, id)));
        let stays_apart = |(tag, lookups): (Tag, &[LookupId])| match lookups.iter().any(|&id| id >= first) {
            true => tag == feature(true) || tag == feature(false) && lookups.iter().all(|&id| id >= first),
            false => tag != feature(false),
        };
        let mut calls = gpos.lookups.iter().flat_map(Lookup::context_rules).flat_map(|rule| &rule.calls);
        let is_table = systems().next().is_some()
            && marked.iter().all(|&id| everywhere(id))
            && systems().all(|system| system.all_features().all(stays_apart))
            && calls.all(|call| call.lookup < first);
        if is_table { marked.len() } else { 0 }
    }

    /// Undoes [`add_kern_table`](Self::add_kern_table).
    pub fn take_kern_table(&mut self) -> Vec<KernSubtable> {
        let first = self.gpos.lookups.len() - self.kern_table_len();
        let mut subtables = Vec::new();
        for (index, lookup) in (first..).zip(self.gpos.lookups.split_off(first)) {
            let vertical = self.gpos.lang_systems().any(|(.., system)| links(system, true, LookupId(index)));
            subtables.extend(lookup.subtables.into_iter().map(|only| KernSubtable { vertical, rules: only.rules }));
        }
        if subtables.is_empty() {
            return subtables;
        }
        for system in self.gpos_systems() {
            system
                .features
                .retain(|_, lookups| lookups.extract_if(.., |id| id.0 >= first).count() == 0 || !lookups.is_empty());
            system.required.iter_mut().for_each(|(_, lookups)| lookups.retain(|id| id.0 < first));
        }
        if first == 0 && self.gpos_systems().all(|system| *system == LangSys::default()) {
            self.gpos.scripts.clear();
        }
        subtables
    }

    fn gpos_systems(&mut self) -> impl Iterator<Item = &mut LangSys> {
        self.gpos.scripts.values_mut().flat_map(BTreeMap::values_mut)
    }
}
