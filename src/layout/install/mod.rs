//! Putting a layout into a font, in a form that FontForge's oddities do not change.

mod anchors;
mod contexts;
mod gdef;
mod loss;
mod names;
mod pairs;
mod params;
mod runs;
mod scripts;
mod split;
mod substitutions;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::loss::{Loss, Losses};
use self::names::Names;
use super::{GlyphId, GlyphOrder, GlyphSet, Layout, Lookup, ResolveOptions, Rules, TableKind};
use crate::font::{self, Action, Font, Glyph, GlyphNames, GlyphRule, LookupKind, Name};
use crate::limits;
use crate::report::Warnings;

/// How much of a font's layout is being installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// All of it: a glyph that it gives no class has none.
    Whole,
    /// Rules to add to a source, whose glyphs change only as far as shaping needs.
    Added,
}

/// Adds the lookups, classes and groups of `layout` to those of `font`, so that resolving the font shapes the same.
pub(crate) fn install(layout: &Layout, font: &mut Font, scope: Scope, warnings: &mut Warnings) {
    let mut losses = Losses::default();
    let ranks = fontforge_ranks(layout, font);
    let classes_before = gdef::classes_before(font);
    let mut header = std::mem::take(font);
    (font.glyphs, font.subfonts) = (std::mem::take(&mut header.glyphs), std::mem::take(&mut header.subfonts));

    let mut installer = Installer::new(layout, &mut header, font.all_glyphs_mut(), ranks, &mut losses);
    installer.lookups();
    installer.groups();
    installer.carets();
    installer.glyph_classes(&classes_before, scope);
    let used = installer.finish();

    *font = Font { glyphs: std::mem::take(&mut font.glyphs), subfonts: std::mem::take(&mut font.subfonts), ..header };
    keep_in_output(font, used);
    params::install(layout, font, &mut losses);
    losses.report(warnings);
}

struct Installer<'a> {
    layout: &'a Layout,
    /// The font without its glyphs.
    header: &'a mut Font,
    /// [`Font::all_glyphs`].
    glyphs: Vec<&'a mut Glyph>,
    /// Whether a rule needs each of `glyphs`, and whether one names it.
    needed: Vec<bool>,
    named: Vec<bool>,
    /// The place of each of `glyphs` in FontForge's order; empty unless a reverse chain needs it.
    ranks: Vec<usize>,
    group_names: FxHashMap<&'a GlyphSet, &'a Name>,
    subtable_names: Names,
    anchor_names: Names,
    /// The lookup being installed.
    lookup: font::Lookup,
    /// How many more glyphs classes and coverages may be spelled out to.
    budget: usize,
    losses: &'a mut Losses,
}

impl<'a> Installer<'a> {
    fn new(
        layout: &'a Layout,
        header: &'a mut Font,
        glyphs: Vec<&'a mut Glyph>,
        ranks: Vec<usize>,
        losses: &'a mut Losses,
    ) -> Self {
        let subtables = header.lookups.iter().flat_map(|lookup| &lookup.subtables);
        Self {
            layout,
            needed: vec![false; glyphs.len()],
            named: vec![false; glyphs.len()],
            glyphs,
            ranks,
            group_names: layout.groups.iter().rev().map(|group| (&group.glyphs, &group.name)).collect(),
            subtable_names: subtables.map(|subtable| &subtable.name).collect(),
            anchor_names: header.anchor_classes.iter().map(|class| &class.name).collect(),
            header,
            lookup: font::Lookup::default(),
            budget: limits::EXPANSION,
            losses,
        }
    }

    fn lookups(&mut self) {
        let filters = self.mark_filters();
        let mut names: Names = self.header.lookups.iter().map(|lookup| &lookup.name).collect();
        let mut added = TableKind::BOTH.map(|kind| {
            let table = self.layout.table(kind);
            let prefix = if kind == TableKind::Gsub { "substitution" } else { "positioning" };
            let name = |(index, lookup): (usize, &Lookup)| names.claim(&lookup.name, || format!("{prefix} {index}"));
            let names: Vec<_> = table.lookups.iter().enumerate().map(name).collect();
            let lookups = table.lookups.iter().zip(&names);
            lookups.map(|(lookup, name)| self.install_lookup(kind, lookup, name, &names, &filters)).collect::<Vec<_>>()
        });
        self.link_features(&mut added, &mut names);
        let [substitutions, positionings] = added;
        let lookups = &mut self.header.lookups;
        let end = lookups.iter().rposition(|lookup| !lookup.kind.is_positioning()).map_or(0, |last| last + 1);
        lookups.splice(end..end, substitutions);
        lookups.extend(positionings);
    }

    fn install_lookup(
        &mut self,
        table: TableKind,
        lookup: &Lookup,
        name: &Name,
        names: &[Name],
        filters: &gdef::MarkFilters,
    ) -> font::Lookup {
        self.lookup = font::Lookup::new(name.clone(), kind_of(table, lookup));
        self.lookup.flags = filters.flags(lookup.flags);
        self.lookup.place = lookup.place.clone();
        self.contexts(lookup, names);
        let starts = pairs::Starts::of(lookup);
        for (index, subtable) in lookup.subtables.iter().enumerate() {
            match &subtable.rules {
                Rules::Single(rules) => self.singles(subtable, rules),
                Rules::Multiple(rules) => self.sequences(subtable, rules, Action::Multiple),
                Rules::Alternate(rules) => self.sequences(subtable, rules, Action::Alternate),
                Rules::Ligature(rules) => self.ligatures(subtable, rules),
                Rules::ReverseChain(chain) => self.reverse_chain(subtable, chain),
                Rules::Context(_) => {}
                Rules::SinglePos(values) => self.single_positions(subtable, values),
                Rules::GlyphPairs(pairs) => self.glyph_pairs(subtable, pairs, &starts),
                Rules::ClassPairs(pairs) => self.class_pairs(subtable, pairs, &starts, index),
                Rules::Cursive(cursive) => self.cursive(subtable, cursive),
                Rules::MarkToBase(marks) | Rules::MarkToLigature(marks) | Rules::MarkToMark(marks) => {
                    self.attachment(subtable, marks);
                }
            }
        }
        std::mem::take(&mut self.lookup)
    }

    /// Adds a subtable to the current lookup, named after `source`.
    fn open_subtable(&mut self, source: &super::Subtable) -> Name {
        let lookup = &mut self.lookup;
        let name = self.subtable_names.claim(&source.name, || format!("{} subtable", lookup.name));
        let place = source.place.or(&lookup.place).clone();
        lookup.subtables.push(font::Subtable { place, ..font::Subtable::new(name.clone()) });
        name
    }

    fn position(&self, glyph: GlyphId) -> Option<usize> {
        self.layout.glyphs[glyph].source.filter(|&position| position < self.glyphs.len())
    }

    /// The glyph, to give it a rule or an anchor.
    fn glyph(&mut self, glyph: GlyphId) -> Option<&mut Glyph> {
        let Some(position) = self.position(glyph) else {
            self.losses.add(Loss::Unnameable, self.layout.glyphs.name(glyph));
            return None;
        };
        self.needed[position] = true;
        Some(self.glyphs[position])
    }

    fn add_rule(&mut self, glyph: GlyphId, subtable: &Name, action: Action) {
        if let Some(glyph) = self.glyph(glyph) {
            glyph.rules.push(GlyphRule::new(subtable.clone(), action));
        }
    }

    /// The glyph's name, for a rule.
    fn name(&mut self, glyph: GlyphId) -> Name {
        if let Some(position) = self.position(glyph) {
            self.named[position] = true;
        }
        self.glyph(glyph).map(|glyph| glyph.name.clone()).unwrap_or_else(|| self.layout.glyphs.name(glyph).clone())
    }

    fn names(&mut self, glyphs: &[GlyphId]) -> GlyphNames {
        glyphs.iter().map(|&glyph| self.name(glyph)).collect()
    }

    /// The glyphs' names, for a list that does not need them in the output.
    fn member_names(&self, glyphs: &GlyphSet) -> GlyphNames {
        glyphs.iter().filter_map(|glyph| Some(self.glyphs[self.position(glyph)?].name.clone())).collect()
    }

    /// Takes `glyphs` from the budget; if it has not that many, the current lookup is reported as cut short.
    fn afford(&mut self, glyphs: usize) -> bool {
        let rest = self.budget.checked_sub(glyphs);
        match rest {
            Some(rest) => self.budget = rest,
            None => self.lose(Loss::TooLarge),
        }
        rest.is_some()
    }

    fn lose(&mut self, loss: Loss) {
        self.losses.add_at(loss, &self.lookup.name, &self.lookup.place);
    }

    /// Reports the names that do not lead to their glyph, and returns which glyphs the rules need.
    fn finish(self) -> Vec<bool> {
        let mut first_of = FxHashMap::default();
        for (position, glyph) in self.glyphs.iter().enumerate() {
            let is_first = *first_of.entry(&glyph.name).or_insert(position) == position;
            if self.named[position] && !(is_first && GlyphNames::can_hold(&glyph.name)) {
                self.losses.add(Loss::Unnameable, &glyph.name);
            }
        }
        self.needed
    }
}

fn kind_of(table: TableKind, lookup: &Lookup) -> LookupKind {
    match (lookup.subtables.first().map(|subtable| &subtable.rules), table) {
        (Some(Rules::Single(_)), _) | (None, TableKind::Gsub) => LookupKind::SingleSubstitution,
        (Some(Rules::Multiple(_)), _) => LookupKind::MultipleSubstitution,
        (Some(Rules::Alternate(_)), _) => LookupKind::AlternateSubstitution,
        (Some(Rules::Ligature(_)), _) => LookupKind::LigatureSubstitution,
        (Some(Rules::ReverseChain(_)), _) => LookupKind::ReverseSubstitution,
        (Some(Rules::Context(_)), TableKind::Gsub) => LookupKind::ChainSubstitution,
        (Some(Rules::Context(_)), TableKind::Gpos) => LookupKind::ChainPosition,
        (Some(Rules::SinglePos(_)), _) | (None, TableKind::Gpos) => LookupKind::SinglePosition,
        (Some(Rules::GlyphPairs(_) | Rules::ClassPairs(_)), _) => LookupKind::PairPosition,
        (Some(Rules::Cursive(_)), _) => LookupKind::Cursive,
        (Some(Rules::MarkToBase(_)), _) => LookupKind::MarkToBase,
        (Some(Rules::MarkToLigature(_)), _) => LookupKind::MarkToLigature,
        (Some(Rules::MarkToMark(_)), _) => LookupKind::MarkToMark,
    }
}

/// The glyphs that FontForge outputs, in its order, as positions in [`Font::all_glyphs`].
fn fontforge_order(font: &Font) -> impl Iterator<Item = usize> + use<> {
    let list = super::list_glyphs(font, &GlyphOrder::FontForge, ResolveOptions::default(), &mut Warnings::new());
    list.unwrap_or_default().entries.into_iter().filter_map(|entry| entry.source)
}

/// Where FontForge would put each glyph if it output them all.
fn fontforge_ranks(layout: &Layout, font: &mut Font) -> Vec<usize> {
    let mut subtables = layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables);
    if !subtables.any(|subtable| matches!(subtable.rules, Rules::ReverseChain(_))) {
        return Vec::new();
    }
    let keep = |glyph: &mut Glyph| std::mem::replace(&mut glyph.flags.width_set, true);
    let flags: Vec<_> = font.all_glyphs_mut().into_iter().map(keep).collect();
    let mut ranks = vec![0; flags.len()];
    fontforge_order(font).enumerate().for_each(|(rank, position)| ranks[position] = rank);
    font.all_glyphs_mut().into_iter().zip(flags).for_each(|(glyph, flag)| glyph.flags.width_set = flag);
    ranks
}

/// FontForge leaves out a glyph that draws nothing, and every rule that names it, unless its width counts as set.
fn keep_in_output(font: &mut Font, mut needed: Vec<bool>) {
    fontforge_order(font).for_each(|position| needed[position] = false);
    font.all_glyphs_mut().into_iter().zip(needed).for_each(|(glyph, needed)| glyph.flags.width_set |= needed);
}
