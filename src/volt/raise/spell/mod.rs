//! From drafts to the syntax tree: everything gets a name that VOLT takes and a person recognises.

mod anchors;
mod groups;
pub(super) mod names;
mod rows;
mod scripts;

use super::draft::{self, Draft, Part};
use super::scene::Scene;
use super::{Plan, Planned, size};
use crate::font::Name;
use crate::layout::{GlyphClass, GlyphSet, LookupFlags, Rules, TableKind};
use crate::report::Warnings;
use crate::volt::syntax::*;
use anchors::Anchors;
use groups::Groups;
use names::{Kind, Namer};

struct Speller<'a> {
    scene: &'a Scene<'a>,
    groups: Groups,
    anchors: Anchors,
}

pub(super) fn project(plan: &Plan, warnings: &mut Warnings) -> Project {
    let layout = plan.scene.layout;
    let mut speller = Speller { scene: &plan.scene, groups: Groups::new(layout), anchors: Anchors::new() };
    let (mut lookups, mut parts) = (Vec::new(), scripts::PartNames::default());
    let drafts =
        || plan.lookups.iter().flat_map(|planned| planned.choice.form.iter().map(move |draft| (planned, draft)));
    let wanted: Vec<_> = drafts().map(|(planned, draft)| wanted_name(plan, planned, draft)).collect();
    for ((planned, draft), stem) in drafts().zip(Namer::new(Kind::Lookup).unique_all(wanted.iter().map(String::as_str)))
    {
        let names = part_names(&stem, &layout.table(planned.kind)[planned.id].name, draft, planned.kind);
        for (part, name) in draft.parts.iter().zip(&names) {
            lookups.push(speller.lookup(name, draft.flags, part, planned.kind));
        }
        parts.entry((planned.kind, planned.id)).or_default().extend(names);
    }
    Project {
        glyphs: speller.glyphs(),
        scripts: scripts::scripts(layout, &parts, warnings),
        groups: speller.groups.definitions(),
        lookups,
        anchors: speller.anchors.definitions(&speller.groups.glyph_names),
        settings: settings(plan),
    }
}

/// The source's name, and for a helper what it does.
fn wanted_name(plan: &Plan, planned: &Planned, draft: &Draft) -> String {
    let name = match plan.scene.layout.table(planned.kind)[planned.id].name.as_str() {
        "" => format!("{}_{}", if planned.kind == TableKind::Gsub { "sub" } else { "pos" }, planned.id.0),
        name => name.to_owned(),
    };
    if draft.role.is_empty() || planned.choice.form.len() == 1 { name } else { format!("{name} {}", draft.role) }
}

/// A lone part has the lookup's name. The end of a name picks the format of pairs, whatever the project's options.
fn part_names(stem: &Name, source: &str, draft: &Draft, kind: TableKind) -> Vec<Name> {
    let by_class = |part: &Part| match &part.body {
        draft::Body::Rules(rules) => matches!(rules, Rules::ClassPairs(_)),
        draft::Body::Span(input) => kind == TableKind::Gpos && input.len() == 2,
    };
    if matches!(&draft.parts[..], [only] if by_class(only) == stem.ends_with("_PPF2") && !only.name.contains('\\')) {
        return vec![stem.clone()];
    }
    let mut namer = Namer::new(Kind::Part);
    let name = |(index, part): (usize, &Part)| {
        let label = part.name.strip_prefix(source).unwrap_or(&part.name);
        let label = label.rsplit('\\').next().unwrap_or(label).trim_start_matches([' ', '-', '_', '.']);
        let label = if label == "subtable" { "" } else { label };
        let label = label.trim_end_matches("_PPF1").trim_end_matches("_PPF2");
        let label = if label.is_empty() { namer.unique(&(index + 1).to_string()) } else { namer.unique(label) };
        let is_pairs = matches!(part.body, draft::Body::Rules(Rules::GlyphPairs(_)));
        let format = if by_class(part) {
            "_PPF2"
        } else if is_pairs {
            "_PPF1"
        } else {
            ""
        };
        format!("{stem}\\{label}{format}").into()
    };
    draft.parts.iter().enumerate().map(name).collect()
}

impl Speller<'_> {
    fn glyphs(&self) -> Vec<GlyphDef> {
        let glyphs = &self.scene.layout.glyphs;
        let definition = |(id, code_points)| {
            let class = self.scene.types.class(id);
            let components = (class == Some(GlyphClass::Ligature)).then(|| self.scene.component_count(id) as u16);
            let name = self.groups.glyph_names[id.index()].clone();
            GlyphDef { name, id: id.0, code_points, class, components, ..GlyphDef::default() }
        };
        glyphs.ids().zip(glyphs.code_points()).map(definition).collect()
    }

    fn lookup(&mut self, name: &Name, flags: LookupFlags, part: &Part, kind: TableKind) -> LookupDef {
        let mut contexts: Vec<_> = part.contexts.iter().map(|c| self.context(c.except, &c.left, &c.right)).collect();
        let mut reversal = false;
        if let draft::Body::Rules(Rules::ReverseChain(chain)) = &part.body {
            contexts.push(self.context(false, &chain.backtrack, &chain.lookahead));
            reversal = true;
        }
        LookupDef {
            name: name.clone(),
            skip_base: flags.ignore_bases,
            marks: self.marks(flags),
            right_to_left: flags.right_to_left,
            reversal,
            contexts,
            body: self.body(&part.body, kind),
            ..LookupDef::default()
        }
    }

    fn context(&mut self, except: bool, backtrack: &[GlyphSet], lookahead: &[GlyphSet]) -> Context {
        let left = backtrack.iter().rev().map(|set| self.groups.item(set)).collect();
        Context {
            except,
            left,
            right: lookahead.iter().map(|set| self.groups.item(set)).collect(),
            ..Context::default()
        }
    }

    /// The group of an attachment class may hold marks only.
    fn marks(&mut self, flags: LookupFlags) -> Marks {
        let scene = self.scene;
        match scene.types.mark_filter(flags) {
            _ if flags.ignore_marks => Marks::Skip,
            None => Marks::All,
            Some(set) if flags.mark_set.is_some() => Marks::Set(Reference::new(self.groups.name(&set.glyphs))),
            Some(class) => Marks::Class(Reference::new(self.groups.name(&class.glyphs.filter(|g| scene.is_mark(g))))),
        }
    }
}

fn settings(plan: &Plan) -> Settings {
    let layout = plan.scene.layout;
    let is_large = |kind| size::needs_extension(plan.drafts(kind));
    let mut subtables = vec![(0, 3, 4), (1, 0, 6), (3, 1, 4)];
    subtables.extend(layout.glyphs.cmap.range(0x1_0000..).next().map(|_| (3, 10, 12)));
    Settings {
        extension_lookups: TableKind::BOTH.into_iter().any(is_large),
        // VOLT rebuilds the character map from the glyph lines, which cannot hold variation sequences.
        keep_cmap: !layout.glyphs.variants.is_empty() || layout.glyphs.cmap.is_empty(),
        cmap_formats: subtables
            .into_iter()
            .map(|(platform, encoding, format)| CmapFormat { platform, encoding, format })
            .collect(),
        ..Settings::standard()
    }
}
