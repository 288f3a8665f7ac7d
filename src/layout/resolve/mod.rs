//! Making FontForge's implicit decisions: from a `Font` to the layout that FontForge would build from it.
//!
//! An SFD means what FontForge makes of it, oddities included, since that is the font its author has tested.

mod anchors;
mod cmap;
mod contexts;
mod gdef;
mod ligatures;
mod order;
mod rules;
mod scripts;
#[cfg(test)]
mod tests;
mod undeclared;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use order::{GlyphOrder, list_glyphs};

use super::{GlyphId, GlyphList, GlyphSet, Layout, Lookup, LookupId, Rules, Subtable, TableKind};
use crate::font::{self, FeatureTag, Font, GlyphTable, LookupKind, Name};
use crate::report::{Diagnostic, Place, Warnings, listing};

/// What the output is, where that changes FontForge's decisions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ResolveOptions {
    /// CFF outlines: only `.notdef` is reserved, and anchors have no contour points.
    pub cff: bool,
    /// GSUB and GPOS each list only their own scripts.
    pub separate_scripts: bool,
}

/// The layout of `font` over `glyphs`.
pub(crate) fn resolve(font: &Font, glyphs: GlyphList, options: ResolveOptions, warnings: &mut Warnings) -> Layout {
    let mut layout = Layout::new(glyphs);
    let resolver = Resolver::new(font, &layout.glyphs, options);
    layout.gdef = gdef::gdef(&resolver);
    layout.groups = gdef::groups(&resolver);
    layout.feature_params = scripts::feature_params(font);
    let outcomes = resolver.lookups(&mut layout, warnings);
    scripts::link(font, &outcomes, options, &mut layout);
    warnings.extend(undeclared::warning(&resolver));
    layout
}

/// What became of one of the font's lookups.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Built(TableKind, LookupId),
    /// It is for Apple's tables. Its scripts and languages are listed all the same.
    AppleOnly,
    Empty,
}

fn table_of(kind: LookupKind) -> TableKind {
    if kind.is_positioning() { TableKind::Gpos } else { TableKind::Gsub }
}

/// A font with its glyphs numbered.
struct Resolver<'a> {
    font: &'a Font,
    table: GlyphTable<'a>,
    options: ResolveOptions,
    /// The id of each of the table's glyphs, if it is output.
    ids: Vec<Option<GlyphId>>,
    by_name: FxHashMap<&'a str, Option<GlyphId>>,
    count: usize,
}

/// The names in one lookup that lead to no glyph of the output.
type Missing<'a> = indexmap::IndexSet<&'a str>;

impl<'a> Resolver<'a> {
    fn new(font: &'a Font, glyphs: &GlyphList, options: ResolveOptions) -> Self {
        let table = GlyphTable::new(font);
        let mut ids = vec![None; table.glyphs.len()];
        for id in glyphs.ids().rev() {
            if let Some(slot) = glyphs[id].source.and_then(|source| ids.get_mut(source)) {
                *slot = Some(id);
            }
        }
        let by_name = table.glyphs.iter().zip(&ids).rev().map(|(glyph, &id)| (glyph.name.as_str(), id)).collect();
        Self { font, table, options, ids, by_name, count: glyphs.len() }
    }

    /// The glyphs that are output, by index in the font.
    fn output(&self) -> impl DoubleEndedIterator<Item = (GlyphId, &'a font::Glyph)> {
        self.ids.iter().zip(&self.table.glyphs).filter_map(|(&id, &glyph)| Some((id?, glyph)))
    }

    fn id(&self, name: &'a str, missing: &mut Missing<'a>) -> Option<GlyphId> {
        let id = self.by_name.get(name).copied().flatten();
        if id.is_none() {
            missing.insert(name);
        }
        id
    }

    /// The glyphs that exist, in the order named.
    fn existing(&self, names: &'a [Name], missing: &mut Missing<'a>) -> Vec<GlyphId> {
        names.iter().filter_map(|name| self.id(name, missing)).collect()
    }

    fn set(&self, names: &'a [Name], missing: &mut Missing<'a>) -> GlyphSet {
        self.existing(names, missing).into_iter().collect()
    }

    /// Disjoint classes: a glyph that is listed twice belongs to the later one.
    fn classes(&self, lists: impl DoubleEndedIterator<Item = &'a [Name]>, missing: &mut Missing<'a>) -> Vec<GlyphSet> {
        let mut taken = FxHashSet::default();
        let mut classes: Vec<_> = lists.rev().map(|list| self.set(list, missing).filter(|g| taken.insert(g))).collect();
        classes.reverse();
        classes
    }

    fn lookups(&self, layout: &mut Layout, warnings: &mut Warnings) -> Vec<Outcome> {
        let (entries, anchors) = (rules::Entries::new(self), anchors::Anchors::new(self));
        let contexts: FxHashMap<_, _> = self.font.contexts.iter().map(|context| (&context.subtable, context)).collect();
        let calls = self.font.contexts.iter().flat_map(|context| &context.rules).flat_map(|rule| &rule.calls);
        let called: FxHashSet<_> = calls.map(|call| &call.lookup).collect();
        let positions = self.font.lookups.iter().enumerate().rev().map(|(at, lookup)| (&lookup.name, at)).collect();
        let mut outcomes = Vec::new();
        for lookup in &self.font.lookups {
            if is_for_apple(lookup, called.contains(&lookup.name)) {
                outcomes.push(Outcome::AppleOnly);
                continue;
            }
            let (mut missing, mut subtables) = (Missing::default(), Vec::new());
            for font::Subtable { name, place, .. } in &lookup.subtables {
                let found = match contexts.get(name).filter(|_| contexts::is_contextual(lookup.kind)) {
                    Some(context) => {
                        let rules = contexts::rules(self, lookup.kind, context, &positions, &mut missing, warnings);
                        Some((rules, &context.place))
                    }
                    None => (entries.rules(self, lookup.kind, name, &mut missing))
                        .or_else(|| anchors.rules(lookup.kind, name))
                        .map(|rules| (rules, place)),
                };
                subtables.extend(found.map(|(rules, own)| Subtable {
                    name: name.clone(),
                    rules,
                    place: own.or(place).or(&lookup.place).clone(),
                }));
            }
            warnings.extend(missing_glyphs(&lookup.name, &lookup.place, &missing));
            if subtables.is_empty() {
                outcomes.push(Outcome::Empty);
                continue;
            }
            let (kind, flags) = (table_of(lookup.kind), gdef::flags(lookup.flags, &layout.gdef));
            let built =
                Lookup { name: lookup.name.clone(), flags, subtables, extension: false, place: lookup.place.clone() };
            outcomes.push(Outcome::Built(kind, layout.table_mut(kind).push(built)));
        }
        TableKind::BOTH.into_iter().for_each(|kind| renumber_calls(layout, kind, &outcomes));
        outcomes
    }
}

/// Apple's state machines are never built; the lookups that Apple's tables can hold are not if only those use them.
fn is_for_apple(lookup: &font::Lookup, called: bool) -> bool {
    use LookupKind::*;
    let only_apple =
        !lookup.features.is_empty() && lookup.features.iter().all(|f| matches!(f.tag, FeatureTag::Apple(..)));
    match lookup.kind {
        AppleRearrangement | AppleContext | AppleInsertion | AppleKerning => true,
        SingleSubstitution | LigatureSubstitution | PairPosition => only_apple && !called,
        _ => false,
    }
}

/// Calls first hold positions in the font's list. A rule whose lookup was dropped still matches.
fn renumber_calls(layout: &mut Layout, kind: TableKind, outcomes: &[Outcome]) {
    for subtable in layout.table_mut(kind).lookups.iter_mut().flat_map(|lookup| &mut lookup.subtables) {
        let Rules::Context(rules) = &mut subtable.rules else { continue };
        for rule in rules {
            rule.calls.retain_mut(|call| match outcomes[call.lookup.0] {
                Outcome::Built(table, id) if table == kind => {
                    call.lookup = id;
                    true
                }
                _ => false,
            });
        }
    }
}

fn missing_glyphs(lookup: &Name, place: &Place, missing: &Missing) -> Option<Diagnostic> {
    let message = format!("lookup \"{lookup}\" names glyphs that are absent or empty: {}", listing(missing));
    let help = "what names them is left out, as FontForge leaves it out; add the glyphs or correct the names";
    (!missing.is_empty()).then(|| Diagnostic::warning("layout::missing_glyph", message).at(place).help(help))
}
