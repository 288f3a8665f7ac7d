//! Language systems and feature blocks.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{Raiser, params};
use crate::fea::syntax::{Element, Header, Kind, Statement};
use crate::fea::words::{self, AALT, SIZE};
use crate::font::{Name, Tag};
use crate::layout::{GlyphClass, LangSys, Layout, Table, TableKind};
use crate::report::{Diagnostic, listing};

/// A script and a language.
type System = (Tag, Tag);

/// Stands in for the tag of a required feature that cannot keep its own.
const REQUIRED: Tag = Tag::new(b"RQD ");

/// A private feature that does nothing. A compiler leaves out a language system with no lookups, and then a shaper
/// falls back on the rules of another.
const PLACEHOLDER: Tag = Tag::new(b"VOID");

/// The scripts that shapers fall back on.
const FALLBACKS: [Tag; 3] = [Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE, Tag::new(b"latn")];

/// The lookups of every feature in every language system, by name.
#[derive(Default)]
pub(super) struct Wiring {
    features: IndexMap<Tag, BTreeMap<System, Vec<Name>>>,
    required: BTreeMap<System, Tag>,
    /// Those of GSUB and of GPOS.
    systems: [BTreeSet<System>; 2],
    unwritten: BTreeSet<String>,
}

/// A script with no language at all is as good as one with an empty default.
fn lang_systems(table: &Table) -> impl Iterator<Item = (System, Option<&LangSys>)> {
    let bare = table.scripts.iter().filter(|(_, languages)| languages.is_empty());
    let systems = table.lang_systems().map(|(script, language, lang_sys)| ((script, language), Some(lang_sys)));
    systems.chain(bare.map(|(&script, _)| ((script, Tag::DEFAULT_LANGUAGE), None)))
}

/// How the language system is written, if it can be. Shapers take a script `dflt` for `DFLT` if there is no other.
fn spelling((script, language): System, table: &Table) -> Option<System> {
    let script = match script {
        Tag::DEFAULT_LANGUAGE if table.scripts.contains_key(&Tag::DEFAULT_SCRIPT) => return None,
        Tag::DEFAULT_LANGUAGE => Tag::DEFAULT_SCRIPT,
        script => script,
    };
    (words::is_tag(script) && words::is_tag(language) && language != Tag::DEFAULT_SCRIPT).then_some((script, language))
}

/// The syntax has one required tag for both tables, and it makes every feature of that tag required.
fn required_tag(layout: &Layout, (script, language): System) -> Tag {
    let both = TableKind::BOTH.map(|kind| layout.table(kind).scripts.get(&script)?.get(&language));
    let is_optional = |tag| both.iter().flatten().any(|lang_sys| lang_sys.features.contains_key(&tag));
    let own = both.iter().flatten().find_map(|lang_sys| lang_sys.required.as_ref()).map(|(tag, _)| *tag);
    own.filter(|&tag| words::is_tag(tag) && tag != AALT && tag != SIZE && !is_optional(tag)).unwrap_or(REQUIRED)
}

/// Shapers apply a required feature first, unless its tag is turned on. So a new tag can change the order.
fn is_reordered(lang_sys: &LangSys, written: Tag) -> bool {
    lang_sys.required.as_ref().is_some_and(|(tag, required)| {
        *tag != written && lang_sys.features.values().flatten().any(|optional| required.iter().any(|id| optional < id))
    })
}

fn has_marks(layout: &Layout) -> bool {
    let mut characters = layout.glyphs.cmap.keys().filter_map(|&code_point| char::from_u32(code_point));
    layout.gdef.classes.values().any(|&class| class == GlyphClass::Mark)
        || characters.any(|character| character.general_category_group() == GeneralCategoryGroup::Mark)
}

impl Wiring {
    /// Adds the features of a table, given the names of its lookups. Returns any lookup that this takes.
    pub fn add(&mut self, raiser: &mut Raiser, kind: TableKind, names: &[Option<Name>]) -> Option<Statement> {
        let (layout, mut empty) = (raiser.layout, BTreeSet::new());
        let table = layout.table(kind);
        for (system, lang_sys) in lang_systems(table) {
            let Some(written) = spelling(system, table) else {
                self.unwritten.insert(format!("language system '{}' '{}'", system.0, system.1));
                continue;
            };
            self.systems[kind as usize].insert(written);
            if kind == TableKind::Gsub && lang_sys.is_some_and(|own| is_reordered(own, required_tag(layout, system))) {
                let message = format!("the required feature of '{}' '{}' cannot keep its tag", system.0, system.1);
                let warning = Diagnostic::warning("fea::inexact", message)
                    .note("it runs before all other lookups, even where an application turns the old tag on");
                raiser.warn_once(warning.help("move its lookups to the top of the list"));
            }
            if !lang_sys.is_some_and(|lang_sys| self.add_system(layout, system, written, lang_sys, names)) {
                empty.insert(written);
            }
        }
        let is_filled = |system: System| self.systems[kind as usize].contains(&system) && !empty.contains(&system);
        let has_fallback = FALLBACKS.iter().any(|&script| is_filled((script, Tag::DEFAULT_LANGUAGE)));
        // In GSUB, the script also picks the shaper. Without any GPOS, a shaper places marks by its own lights.
        let scripts_matter = has_fallback
            || match kind {
                TableKind::Gsub => names.iter().any(Option::is_some),
                TableKind::Gpos => empty.len() == self.systems[kind as usize].len() && has_marks(layout),
            };
        let hides_rules = |&&(script, language): &&System| {
            scripts_matter || language != Tag::DEFAULT_LANGUAGE && is_filled((script, Tag::DEFAULT_LANGUAGE))
        };
        let hiding: Vec<_> = empty.iter().filter(hides_rules).copied().collect();
        let (name, block) = (!hiding.is_empty()).then(|| idle_lookup(raiser, kind))??;
        hiding.into_iter().for_each(|system| self.link(PLACEHOLDER, system, [name.clone()]));
        Some(block)
    }

    /// Whether the language system gets a lookup that puts it into the table.
    fn add_system(
        &mut self,
        layout: &Layout,
        system: System,
        written: System,
        own: &LangSys,
        names: &[Option<Name>],
    ) -> bool {
        let required = own.required.iter().map(|(_, ids)| (required_tag(layout, system), ids, true));
        let mut is_filled = false;
        for (tag, ids, is_required) in required.chain(own.features.iter().map(|(&tag, ids)| (tag, ids, false))) {
            let lookups: Vec<_> = ids.iter().filter_map(|id| names[id.0].clone()).collect();
            if lookups.is_empty() {
                continue;
            }
            if !words::is_tag(tag) || tag == SIZE {
                self.unwritten.insert(format!("feature '{tag}'"));
                continue;
            }
            if is_required {
                self.required.insert(written, tag);
            }
            self.link(tag, written, lookups);
            is_filled = true;
        }
        is_filled
    }

    fn link(&mut self, tag: Tag, system: System, lookups: impl IntoIterator<Item = Name>) {
        self.features.entry(tag).or_default().entry(system).or_default().extend(lookups);
    }

    /// The `languagesystem` statements, and the feature blocks.
    pub fn finish(mut self, raiser: &mut Raiser) -> (Vec<Statement>, Vec<Statement>) {
        let declared = self.declared(raiser);
        let mut blocks = Vec::new();
        if raiser.layout.feature_params.contains_key(&SIZE) {
            self.features.entry(SIZE).or_default();
        }
        self.features.sort_by_cached_key(|&tag, _| (tag != AALT, tag == PLACEHOLDER, tag));
        for (&tag, systems) in &self.features {
            if tag == PLACEHOLDER {
                blocks.push(Kind::Comment("Keeps the language systems that have no rules of their own.".into()).into());
            }
            let mut body = params::statements(raiser, tag);
            body.extend(self.links(tag, systems, &declared));
            let body = body.into_iter().map(Into::into).collect();
            blocks.push(Kind::Block(Header::Feature { tag, extension: false }, body).into());
        }
        if !self.unwritten.is_empty() {
            let message =
                format!("a feature file cannot name these, so they are left out: {}", listing(&self.unwritten));
            raiser.warn_once(Diagnostic::warning("fea::inexact", message).help("give them registered tags"));
        }
        let mut declared = Vec::from_iter(declared);
        declared.sort_by_key(|&system| order(system));
        (
            declared.into_iter().map(|(script, language)| Kind::LanguageSystem { script, language }.into()).collect(),
            blocks,
        )
    }

    /// `aalt` and `size` go into exactly the declared language systems. Other features name those that they need.
    fn declared(&self, raiser: &mut Raiser) -> BTreeSet<System> {
        let Some(aalt) = self.features.get(&AALT) else {
            let [gsub, gpos] = &self.systems;
            let has_size = raiser.layout.feature_params.contains_key(&SIZE) && !gpos.is_empty();
            return gpos.iter().chain(gsub.iter().filter(|_| !has_size)).copied().collect();
        };
        if aalt.values().any(|lookups| Some(lookups) != aalt.values().next()) {
            let message = "`aalt` differs between language systems, which a feature file cannot say";
            let warning = Diagnostic::warning("fea::inexact", message).note("each of them gets all its lookups");
            raiser.warn_once(warning.help("give `aalt` the same lookups wherever it is"));
        }
        let gpos = &self.systems[TableKind::Gpos as usize];
        if raiser.layout.feature_params.contains_key(&SIZE) && aalt.keys().any(|system| !gpos.contains(system)) {
            let message = "`size` gives GPOS the language systems of `aalt`, where they hide its default rules";
            raiser.warn_once(Diagnostic::warning("fea::inexact", message).help("give both tables the same scripts"));
        }
        aalt.keys().copied().collect()
    }

    fn links(&self, tag: Tag, systems: &BTreeMap<System, Vec<Name>>, declared: &BTreeSet<System>) -> Vec<Kind> {
        let reference = |name: &Name| Kind::LookupReference(name.clone().into());
        let is_required = |system: &System| self.required.get(system) == Some(&tag);
        let is_alike = |(system, lookups)| !is_required(system) && Some(lookups) == systems.values().next();
        if tag == AALT || systems.keys().eq(declared) && systems.iter().all(is_alike) {
            return systems.values().flatten().collect::<IndexSet<_>>().into_iter().map(reference).collect();
        }
        let mut ordered = Vec::from_iter(systems);
        ordered.sort_by_key(|&(&system, _)| order(system));
        let (mut statements, mut current) = (Vec::new(), None);
        for (system @ &(script, language), lookups) in ordered {
            if current.replace(script) != Some(script) {
                statements.push(Kind::Script(script));
            }
            let (is_default, required) = (language == Tag::DEFAULT_LANGUAGE, is_required(system));
            let inherits = !is_default && systems.get(&(script, Tag::DEFAULT_LANGUAGE)) == Some(lookups);
            if !is_default || required {
                let exclude_default = !is_default && !inherits;
                statements.push(Kind::Language { languages: vec![language], exclude_default, required });
            }
            statements.extend(lookups.iter().filter(|_| !inherits).map(reference));
        }
        statements
    }
}

/// Defaults come first.
fn order((script, language): System) -> impl Ord {
    (script != Tag::DEFAULT_SCRIPT, script, language != Tag::DEFAULT_LANGUAGE, language)
}

/// A lookup that changes nothing, and its name.
fn idle_lookup(raiser: &mut Raiser, kind: TableKind) -> Option<(Name, Statement)> {
    let glyphs = &raiser.layout.glyphs;
    let usable = glyphs.ids().filter(|&glyph| raiser.vocabulary.can_write(glyph));
    let glyph = usable.min_by_key(|&glyph| glyphs[glyph].source.is_none())?;
    let element = Element { marked: true, ..raiser.vocabulary.glyph(glyph)?.into() };
    let name =
        raiser.lookup_names.claim(if kind == TableKind::Gsub { "no_substitution" } else { "no_positioning" }, "");
    let header = Header::Lookup { name: name.clone().into(), extension: false };
    Some((name, Kind::Block(header, vec![Kind::Ignore(kind, vec![[element].into()]).into()]).into()))
}
