//! Names for lookups, which a binary font only numbers.

use rustc_hash::FxHashMap;

use crate::font::{Name, Tag};
use crate::layout::{Layout, LookupId, Table, TableKind};

/// Calls the lookups of a feature `liga_1`, `liga_2`, those that only a context reaches `calt_1_nested_1`, and the rest
/// `unused_1`. No two names in the font are equal.
pub(super) fn name_lookups(layout: &mut Layout) {
    let mut counts = FxHashMap::<String, usize>::default();
    let mut numbered = |stem: &str| {
        let count = counts.entry(stem.to_owned()).or_default();
        *count += 1;
        Name::from(format!("{stem}_{count}"))
    };
    for kind in TableKind::BOTH {
        let table = layout.table_mut(kind);
        let mut names: Vec<_> = features(table).into_iter().map(|tag| tag.map(|tag| numbered(&stem(tag)))).collect();
        let roots: Vec<_> =
            table.ids().filter_map(|id| Some((id, format!("{}_nested", names[id.0].as_ref()?)))).collect();
        for (root, stem) in roots {
            let mut pending = vec![root];
            while let Some(caller) = pending.pop() {
                for call in table[caller].context_rules().flat_map(|rule| &rule.calls) {
                    names[call.lookup.0].get_or_insert_with(|| {
                        pending.push(call.lookup);
                        numbered(&stem)
                    });
                }
            }
        }
        for (lookup, name) in table.lookups.iter_mut().zip(names) {
            lookup.name = name.unwrap_or_else(|| numbered("unused"));
        }
    }
}

/// The feature that says most about each lookup: any other before `aalt`, which only collects.
fn features(table: &Table) -> Vec<Option<Tag>> {
    let mut features = vec![None; table.lookups.len()];
    for (tag, lookups) in table.lang_systems().flat_map(|(.., system)| system.all_features()) {
        for &LookupId(index) in lookups {
            if features[index].is_none_or(|known| known == Tag::new(b"aalt")) {
                features[index] = Some(tag);
            }
        }
    }
    features
}

/// A tag as the start of a name that every format accepts.
fn stem(tag: Tag) -> String {
    let letters: String = tag.to_string().chars().filter(char::is_ascii_alphanumeric).collect();
    if letters.starts_with(|first: char| first.is_ascii_alphabetic()) { letters } else { format!("feature{letters}") }
}
