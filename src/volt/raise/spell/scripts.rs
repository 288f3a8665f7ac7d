//! The tree of scripts, languages and features. One tree serves both tables.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::font::{Name, Tag};
use crate::layout::{LangSys, Layout, LookupId, Table, TableKind, registry};
use crate::report::{Diagnostic, Warnings, listing};
use crate::volt::syntax::{FeatureDef, LangSysDef, Reference, ScriptDef};

/// The names of the parts that each source lookup became.
pub(super) type PartNames = FxHashMap<(TableKind, LookupId), Vec<Name>>;

pub(super) fn scripts(layout: &Layout, parts: &PartNames, warnings: &mut Warnings) -> Vec<ScriptDef> {
    let mut tree = BTreeMap::<Tag, BTreeSet<Tag>>::new();
    for (&script, languages) in layout.gsub.scripts.iter().chain(&layout.gpos.scripts) {
        let listed = tree.entry(script).or_default();
        listed.extend(languages.keys().copied().chain(languages.is_empty().then_some(Tag::DEFAULT_LANGUAGE)));
    }
    let mut writer = Writer { layout, parts, required: BTreeSet::new(), unwritable: BTreeSet::new() };
    let mut scripts = Vec::new();
    for (script, languages) in tree {
        if writer.can_write(script) {
            let mut languages: Vec<_> = languages.into_iter().filter_map(|tag| writer.language(script, tag)).collect();
            languages.sort_by(|a, b| a.name.cmp(&b.name));
            scripts.push(ScriptDef {
                name: label(registry::script_name(script), script),
                tag: script,
                languages,
                ..Default::default()
            });
        }
    }
    writer.report(warnings);
    scripts.sort_by(|a, b| a.name.cmp(&b.name));
    scripts
}

fn label(registered: Option<String>, tag: Tag) -> Option<Name> {
    Some(registered.unwrap_or_else(|| tag.to_string().trim().to_owned()).into())
}

/// The language system that shapers pick from a table. Whatever the other table lists will be listed in this one
/// too, where it would hide the fallback; so the fallback is spelled out.
fn effective(table: &Table, script: Tag, language: Tag) -> Option<&LangSys> {
    let languages = table.scripts.get(&script).or_else(|| table.fallback(script))?;
    languages.get(&language).or_else(|| languages.get(&Tag::DEFAULT_LANGUAGE))
}

struct Writer<'a> {
    layout: &'a Layout,
    parts: &'a PartNames,
    /// The features that required ones were put under.
    required: BTreeSet<Tag>,
    unwritable: BTreeSet<Tag>,
}

impl Writer<'_> {
    /// A project has no escapes in tags.
    fn can_write(&mut self, tag: Tag) -> bool {
        let legal = tag.to_bytes().iter().all(|&byte| (b' '..=b'~').contains(&byte) && byte != b'"');
        self.unwritable.extend((!legal).then_some(tag));
        legal
    }

    fn language(&mut self, script: Tag, language: Tag) -> Option<LangSysDef> {
        self.can_write(language).then_some(())?;
        let mut features = BTreeMap::<Tag, BTreeSet<_>>::new();
        for (kind, always_on) in [(TableKind::Gsub, Tag::new(b"ccmp")), (TableKind::Gpos, Tag::new(b"mark"))] {
            let Some(lang_sys) = effective(self.layout.table(kind), script, language) else { continue };
            let required = lang_sys.required.iter().map(|(_, lookups)| (&always_on, lookups));
            self.required.extend(lang_sys.required.as_ref().map(|_| always_on));
            for (&tag, lookups) in lang_sys.features.iter().chain(required) {
                features.entry(tag).or_default().extend(lookups.iter().map(|&id| (kind, id)));
            }
        }
        let feature = |(tag, lookups): (Tag, BTreeSet<_>)| {
            let names = lookups.iter().filter_map(|lookup| self.parts.get(lookup)).flatten();
            let lookups: Vec<_> = names.cloned().map(Reference::new).collect();
            (!lookups.is_empty() && self.can_write(tag)).then(|| FeatureDef {
                name: label(registry::feature_name(tag), tag),
                tag,
                lookups,
            })
        };
        let mut features: Vec<_> = features.into_iter().filter_map(feature).collect();
        features.sort_by(|a, b| a.name.cmp(&b.name));
        Some(LangSysDef { name: label(registry::language_name(language), language), tag: language, features })
    }

    fn report(&self, warnings: &mut Warnings) {
        if !self.required.is_empty() {
            let message = format!("VOLT has no required feature, so its lookups go under {}", listing(&self.required));
            let help =
                "these are on by default too, but a shaper may apply them at another stage; check complex scripts";
            warnings.push(Diagnostic::warning("volt::required_feature", message).help(help));
        }
        if !self.unwritable.is_empty() {
            let tags = listing(self.unwritable.iter().map(|tag| format!("{:?}", tag.to_string())));
            let message = format!("a project cannot spell these tags, so they are left out: {tags}");
            warnings.push(
                Diagnostic::warning("volt::illegal_tag", message)
                    .help("no text selects them; correct them in the source"),
            );
        }
    }
}
