//! Scripts, languages and features. An SFD has them only where a lookup names them, and FontForge gives each table
//! the scripts of the other.

use std::collections::{BTreeMap, BTreeSet};

use super::{Installer, Loss, Names};
use crate::font::{self, Feature, FeatureTag, LookupKind, Name, Script, Tag};
use crate::layout::table::OLDER_TAGS;
use crate::layout::{LangSys, Table, TableKind};

type Languages = BTreeMap<Tag, LangSys>;

/// Where a lookup is on: languages by script.
type Systems = BTreeMap<Tag, Vec<Tag>>;

/// Features that shapers turn on unasked. A required feature with such a tag keeps its place among the others.
const ALWAYS_ON: [&[u8; 4]; 7] = [b"calt", b"ccmp", b"clig", b"liga", b"locl", b"rclt", b"rlig"];

/// One table, with the lookups that it became.
struct Installed<'a> {
    table: &'a Table,
    lookups: &'a [font::Lookup],
}

impl Installed<'_> {
    fn acts(&self, lang_sys: &LangSys) -> bool {
        lang_sys.all_features().flat_map(|(_, ids)| ids).any(|id| !self.lookups[id.0].subtables.is_empty())
    }

    fn any_acts(&self, languages: Option<&Languages>) -> bool {
        languages.into_iter().flat_map(Languages::values).any(|lang_sys| self.acts(lang_sys))
    }

    /// The language systems that have no lookups, and would fall back to some if they were left out.
    fn hiding(&self, other: &Self) -> Systems {
        let mut systems = Systems::new();
        for (&script, languages) in &self.table.scripts {
            if languages.get(&Tag::DEFAULT_LANGUAGE).is_some_and(|default| self.acts(default)) {
                for (&language, _) in languages.iter().filter(|(_, lang_sys)| !self.acts(lang_sys)) {
                    systems.entry(script).or_default().push(language);
                }
            } else if !self.any_acts(Some(languages))
                && !other.any_acts(other.table.scripts.get(&script))
                && self.any_acts(self.table.fallback(script))
            {
                systems.insert(script, vec![Tag::DEFAULT_LANGUAGE]);
            }
        }
        systems
    }

    /// The scripts that FontForge will find in the table's lookups.
    fn scripts(&self, hiding: &Systems) -> BTreeSet<Tag> {
        let acting = self.table.scripts.iter().filter(|(_, languages)| self.any_acts(Some(languages)));
        acting.map(|(script, _)| script).chain(hiding.keys()).copied().collect()
    }

    /// The features of each lookup. A script of `shared` that the table lacks gets what it would fall back to.
    fn features(&self, shared: &BTreeSet<Tag>) -> Vec<Vec<Feature>> {
        let mut scripts: BTreeMap<_, _> =
            shared.iter().filter_map(|&tag| Some((tag, self.table.fallback(tag)?))).collect();
        scripts.extend(self.table.scripts.iter().map(|(&tag, languages)| (tag, languages)));
        let mut features = vec![BTreeMap::<Option<Tag>, Systems>::new(); self.lookups.len()];
        for (script, languages) in scripts {
            for (&language, lang_sys) in languages {
                let required = lang_sys.required.iter().map(|(_, ids)| (None, ids));
                for (tag, ids) in required.chain(lang_sys.features.iter().map(|(&tag, ids)| (Some(tag), ids))) {
                    for id in ids {
                        features[id.0].entry(tag).or_default().entry(script).or_default().push(language);
                    }
                }
            }
        }
        let named = |(tag, systems): (Option<Tag>, _)| feature(tag.map_or(FeatureTag::REQUIRED, Into::into), systems);
        features.into_iter().map(|features| features.into_iter().map(named).collect()).collect()
    }
}

fn feature(tag: FeatureTag, systems: Systems) -> Feature {
    Feature::new(tag, systems.into_iter().map(|(script, languages)| Script::new(script, languages)).collect())
}

impl Installer<'_> {
    /// Gives the added lookups of GSUB and GPOS their features.
    pub(super) fn link_features(&mut self, added: &mut [Vec<font::Lookup>; 2], names: &mut Names) {
        let gsub = Installed { table: &self.layout.gsub, lookups: &added[0] };
        let gpos = Installed { table: &self.layout.gpos, lookups: &added[1] };
        let hiding = [gsub.hiding(&gpos), gpos.hiding(&gsub)];
        let shared = &gsub.scripts(&hiding[0]) | &gpos.scripts(&hiding[1]);
        let features = [gsub.features(&shared), gpos.features(&shared)];
        self.report_other_shapers(&shared);
        self.keep_own_defaults(&shared);
        for (((kind, lookups), features), hiding) in TableKind::BOTH.into_iter().zip(added).zip(features).zip(hiding) {
            lookups.iter_mut().zip(features).for_each(|(lookup, features)| lookup.features = features);
            if !hiding.is_empty() {
                let name = names.claim(&Name::default(), || "languages without rules".to_owned());
                lookups.push(self.placeholder(kind, name, hiding));
            }
            self.report_required(kind);
        }
    }

    /// A lookup that does nothing but keep language systems in a table.
    fn placeholder(&mut self, table: TableKind, name: Name, systems: Systems) -> font::Lookup {
        let (kind, tag) = match table {
            TableKind::Gsub => (LookupKind::ChainSubstitution, b"ccmp"),
            TableKind::Gpos => (LookupKind::ChainPosition, b"dist"),
        };
        self.lookup = font::Lookup::new(name, kind);
        self.lookup.features.push(feature(Tag::new(tag).into(), systems));
        self.idle_context();
        std::mem::take(&mut self.lookup)
    }

    /// A script that is new to the font hides the font's own lookups under `DFLT`. Where that is only because
    /// FontForge copies it from the other table, those lookups get the script too.
    fn keep_own_defaults(&mut self, shared: &BTreeSet<Tag>) {
        let own = self.header.lookups.iter().flat_map(|lookup| &lookup.features).flat_map(|feature| &feature.scripts);
        let new = shared - &own.map(|script| script.tag).collect();
        for lookup in &mut self.header.lookups {
            let table = if lookup.kind.is_positioning() { &self.layout.gpos } else { &self.layout.gsub };
            for Feature { scripts, .. } in &mut lookup.features {
                let Some(default) = scripts.iter().find(|script| script.tag == Tag::DEFAULT_SCRIPT).cloned() else {
                    continue;
                };
                for &tag in &new {
                    if table.scripts.contains_key(&tag) {
                        self.losses.add(Loss::HiddenDefault, tag);
                    } else {
                        scripts.push(Script { tag, ..default.clone() });
                    }
                }
            }
        }
    }

    /// Shapers choose between the two Indic models, or neither, by the script that they find in GSUB.
    fn report_other_shapers(&mut self, shared: &BTreeSet<Tag>) {
        let gsub = &self.layout.gsub.scripts;
        for (new, old) in OLDER_TAGS.map(|(new, old)| (Tag::new(new), Tag::new(old))) {
            let chosen = [new, old].into_iter().find(|tag| shared.contains(tag));
            if let Some(tag) =
                chosen.filter(|tag| !gsub.is_empty() && !gsub.contains_key(tag) && !gsub.contains_key(&new))
            {
                self.losses.add(Loss::OtherShaper, tag);
            }
        }
    }

    fn report_required(&mut self, kind: TableKind) {
        for (.., lang_sys) in self.layout.table(kind).lang_systems() {
            let Some((tag, required)) = &lang_sys.required else { continue };
            let is_overtaken = kind == TableKind::Gsub
                && ALWAYS_ON.contains(&&tag.to_bytes())
                && lang_sys.features.values().flatten().any(|id| Some(id) < required.iter().max());
            if is_overtaken {
                self.losses.add(Loss::RequiredOrder, tag);
            } else if FeatureTag::from(*tag) != FeatureTag::REQUIRED {
                self.losses.add(Loss::RequiredTag, tag);
            }
        }
    }
}
