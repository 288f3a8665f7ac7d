//! From a syntax tree to a `Layout`: what VOLT's compiler does.

mod doubt;
mod lookup;
mod positioning;
mod substitution;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::scope::{Caseless, Scope};
use super::syntax::{Body, FeatureDef, GlyphDef, Item, LookupDef, Project};
use crate::layout::{Gdef, GlyphId, GlyphList, GlyphSet, Group, LangSys, Layout, LookupId, Rules, TableKind};
use crate::report::{Diagnostic, Result, Severity, Warnings, listing, plural};
use doubt::{Doubt, Doubts};
use positioning::Anchors;

/// Compiles a project over its own glyph list.
///
/// What VOLT forbids, or is not known to accept, gets its plain OpenType meaning and a `volt::doubtful` warning.
pub(crate) fn lower(project: &Project, warnings: &mut Warnings) -> Result<Layout> {
    let glyphs = project.glyph_list();
    let targets: Vec<_> = glyphs.ids().map(Some).collect();
    lower_onto(project, glyphs, &targets, warnings)
}

/// Compiles a project over the glyphs of a font. `targets` gives the font's glyph for each id of the project, and
/// none twice. Groups are still paired in the project's order.
pub(crate) fn lower_onto(
    project: &Project,
    glyphs: GlyphList,
    targets: &[Option<GlyphId>],
    warnings: &mut Warnings,
) -> Result<Layout> {
    let mut compiler = Compiler::new(project, targets, glyphs.len(), warnings);
    let mut layout = Layout::new(glyphs);
    let mut parts = FxHashMap::default();
    for kind in TableKind::BOTH {
        let own: Vec<_> = project.lookups.iter().filter(|part| table_of(part) == kind).collect();
        let lookups: Vec<_> = own.chunk_by(|a, b| lookup::same_lookup(a, b)).collect();
        for (index, lookup) in lookups.iter().enumerate() {
            lookup.iter().for_each(|part| compiler.define_part(&mut parts, part, LookupId(index)));
        }
        layout.table_mut(kind).lookups = compiler.lookups(&lookups);
    }
    compiler.link_features(&parts, &mut layout);
    layout.groups = (0..project.groups.len()).map(|index| compiler.group(index)).collect();
    layout.gdef = compiler.finish(warnings)?;
    Ok(layout)
}

fn table_of(part: &LookupDef) -> TableKind {
    match part.body {
        Body::Substitution(_) => TableKind::Gsub,
        Body::Positioning(_) => TableKind::Gpos,
    }
}

/// Each part by name, with the lookup that it belongs to.
type Parts<'a> = FxHashMap<Caseless<'a>, (&'a LookupDef, LookupId)>;

/// The rows of a part as one subtable.
struct Block {
    rules: Rules,
    /// The glyphs that the rows can match at each position; only needed under a context.
    input: Vec<GlyphSet>,
}

/// The state of one compilation. Its methods speak in the font's ids; those of `scope` in the project's.
struct Compiler<'a> {
    project: &'a Project,
    scope: Scope<'a>,
    targets: &'a [Option<GlyphId>],
    /// Whether `targets` changes any id.
    renumbers: bool,
    /// The members of each group, once needed.
    groups: Vec<Option<GlyphSet>>,
    /// By the font's ids.
    definitions: Vec<Option<&'a GlyphDef>>,
    /// By the project's ids: whether the glyph is used although the font lacks it.
    missed: Vec<bool>,
    anchors: Anchors<'a>,
    gdef: Gdef,
    /// The mark class or set of each group that serves as one, by whether a set was asked for.
    filters: FxHashMap<(usize, bool), lookup::MarkFilter>,
    doubts: Doubts,
}

impl<'a> Compiler<'a> {
    fn new(project: &'a Project, targets: &'a [Option<GlyphId>], count: usize, warnings: &mut Warnings) -> Self {
        let (mut scope, repeated_ids) = Scope::new(project, warnings);
        repeated_ids.into_iter().for_each(|warning| scope.faults.add(warning.with_severity(Severity::Error)));
        let mut definitions = vec![None; count];
        for (definition, target) in scope.glyphs.iter().zip(targets) {
            target.iter().for_each(|target| definitions[target.index()] = *definition);
        }
        Self {
            project,
            targets,
            renumbers: (0..scope.glyphs.len()).any(|id| targets.get(id) != Some(&Some(GlyphId(id as u16)))),
            groups: vec![None; project.groups.len()],
            definitions,
            missed: vec![false; scope.glyphs.len()],
            anchors: Anchors::new(&project.anchors, targets),
            gdef: Gdef::default(),
            filters: FxHashMap::default(),
            doubts: Doubts::default(),
            scope,
        }
    }

    /// The font's glyph for one of the project's.
    fn target(&mut self, glyph: GlyphId) -> Option<GlyphId> {
        let target = self.targets.get(glyph.index()).copied().flatten();
        self.missed[glyph.index()] |= target.is_none();
        target
    }

    fn renumbered(&mut self, glyphs: GlyphSet) -> GlyphSet {
        if self.renumbers { glyphs.iter().filter_map(|glyph| self.target(glyph)).collect() } else { glyphs }
    }

    fn group(&mut self, index: usize) -> Group {
        let definition = &self.project.groups[index];
        let glyphs = self.groups[index].take().unwrap_or_else(|| {
            let members = self.scope.members(index, &definition.place);
            self.renumbered(members)
        });
        self.groups[index] = Some(glyphs.clone());
        Group { name: definition.name.clone(), glyphs }
    }

    fn set(&mut self, item: &Item) -> GlyphSet {
        if let Item::Group(used) = item {
            return self.scope.group(used).map(|index| self.group(index).glyphs).unwrap_or_default();
        }
        let glyphs = self.scope.set(item);
        self.renumbered(glyphs)
    }

    /// Like [`set`](Self::set), for a caller that will visit each glyph.
    fn expand(&mut self, item: &Item) -> GlyphSet {
        let glyphs = self.set(item);
        if self.scope.faults.afford(glyphs.len(), item.place()) { glyphs } else { GlyphSet::default() }
    }

    fn union(&mut self, items: &[Item]) -> GlyphSet {
        let glyphs = self.scope.union(items);
        self.renumbered(glyphs)
    }

    fn define_part(&mut self, parts: &mut Parts<'a>, part: &'a LookupDef, lookup: LookupId) {
        if let Some((first, _)) = parts.insert(Caseless(&part.name), (part, lookup)) {
            self.scope.faults.repeated("lookup", &part.name, &part.place, &first.place);
        }
    }

    /// Every language system enters both tables; a feature enters those in which it has lookups.
    fn link_features(&mut self, parts: &Parts, layout: &mut Layout) {
        for script in &self.project.scripts {
            for (language, kind) in script.languages.iter().flat_map(|l| TableKind::BOTH.map(|kind| (l, kind))) {
                let lang_sys = layout.table_mut(kind).lang_sys_mut(script.tag, language.tag);
                language.features.iter().for_each(|feature| self.link_feature(feature, kind, parts, lang_sys));
            }
        }
    }

    fn link_feature(&mut self, feature: &FeatureDef, kind: TableKind, parts: &Parts, lang_sys: &mut LangSys) {
        let mut lookups = Vec::new();
        for used in &feature.lookups {
            match parts.get(&Caseless(&used.name)) {
                Some((part, id)) => lookups.extend((table_of(part) == kind).then_some(*id)),
                None => {
                    let known = self.project.lookups.iter().map(|part| part.name.as_str());
                    self.scope.faults.undefined("lookup", used, known);
                }
            }
        }
        lookups.sort_unstable();
        lookups.dedup();
        if !lookups.is_empty() && *lang_sys.features.entry(feature.tag).or_insert_with(|| lookups.clone()) != lookups {
            self.doubts.add(Doubt::RepeatedFeature, &feature.tag.to_string(), &feature.lookups[0].place);
        }
    }

    fn finish(mut self, warnings: &mut Warnings) -> Result<Gdef> {
        std::mem::take(&mut self.scope.faults).finish()?;
        let missed = self.scope.glyphs.iter().zip(&self.missed).filter_map(|(glyph, &missed)| glyph.filter(|_| missed));
        if let Some(first) = missed.clone().next() {
            let cause = format!("the font lacks {} that the project uses", plural(missed.clone().count(), "glyph"));
            warnings.push(
                Diagnostic::warning("volt::missing_glyph", cause)
                    .at(&first.place)
                    .note(format!("left out, with their rules: {}", listing(missed.map(|glyph| &glyph.name))))
                    .help("if the font has changed, move the project onto it with `sfdkit fixup`"),
            );
        }
        self.doubts.report(warnings);
        let classes = (0..=u16::MAX).map(GlyphId).zip(self.definitions).filter_map(|(id, g)| Some((id, g?.class?)));
        Ok(Gdef { classes: classes.collect(), ..self.gdef })
    }
}
