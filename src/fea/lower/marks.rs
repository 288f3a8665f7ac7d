//! Positioning by anchors: cursive and mark attachment.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::budget::{Budget, anchor_cost};
use super::lookups::Content;
use super::symbols::Symbols;
use super::{Fault, Lowered, Lowering, bad_rule};
use crate::fea::syntax::{self, Glyphs, Host, MarkAnchor, Word};
use crate::font::Name;
use crate::layout::{Anchor, Cursive, EntryExit, GlyphClass, GlyphId, MarkAttachment, Rules};
use crate::report::Diagnostic;

#[derive(Default)]
pub(super) struct Cursives {
    /// The number of the subtable that is being filled.
    pub subtable: usize,
    /// A glyph stays in the subtable of its first rule, and has the anchors of its last.
    glyphs: BTreeMap<GlyphId, (usize, EntryExit)>,
}

impl Cursives {
    pub fn into_rules(self) -> Vec<Rules> {
        let mut subtables = BTreeMap::<_, Cursive>::new();
        for (glyph, (subtable, anchors)) in self.glyphs {
            subtables.entry(subtable).or_default().glyphs.insert(glyph, anchors);
        }
        subtables.into_values().map(Rules::Cursive).collect()
    }
}

/// The anchors of one component, with the index of each one's class.
type Component = Vec<(u16, Option<Anchor>)>;

#[derive(Default)]
struct Subtable {
    classes: IndexSet<Name, FxBuildHasher>,
    marks: BTreeMap<GlyphId, (u16, Anchor)>,
    hosts: BTreeMap<GlyphId, Vec<Component>>,
}

pub(super) struct Attachments {
    pub host: Host,
    closed: Vec<Subtable>,
    open: Subtable,
}

impl Attachments {
    pub fn break_subtable(&mut self) {
        self.closed.push(std::mem::take(&mut self.open));
    }

    /// The classes that the rules imply for the glyphs that marks attach to.
    pub fn implied_classes(&self) -> impl Iterator<Item = (GlyphId, GlyphClass)> {
        let class = match self.host {
            Host::Base => GlyphClass::Base,
            Host::Ligature => GlyphClass::Ligature,
            Host::Mark => GlyphClass::Mark,
        };
        let hosts = self.closed.iter().chain([&self.open]).flat_map(|subtable| subtable.hosts.keys());
        hosts.map(move |&glyph| (glyph, class))
    }

    pub fn into_rules(self, budget: &mut Budget) -> Lowered<Vec<Rules>> {
        let mut rules = Vec::new();
        for Subtable { classes, marks, hosts } in self.closed.into_iter().chain([self.open]) {
            if marks.is_empty() {
                continue;
            }
            budget.spend(hosts.values().map(Vec::len).sum::<usize>().saturating_mul(classes.len()))?;
            let row = |component: Component| {
                let mut row = vec![None; classes.len()];
                component.into_iter().for_each(|(class, anchor)| row[usize::from(class)] = anchor);
                row
            };
            let bases = hosts.into_iter().map(|(glyph, all)| (glyph, all.into_iter().map(row).collect())).collect();
            let attachment = MarkAttachment { bases, marks, classes: classes.into_iter().collect() };
            rules.push(match self.host {
                Host::Base => Rules::MarkToBase(attachment),
                Host::Ligature => Rules::MarkToLigature(attachment),
                Host::Mark => Rules::MarkToMark(attachment),
            });
        }
        Ok(rules)
    }
}

impl Lowering<'_> {
    pub(super) fn cursive(&mut self, glyphs: &Glyphs, [entry, exit]: &[syntax::Anchor; 2]) -> Lowered {
        let glyphs = self.symbols.matched_set(glyphs)?;
        let anchors = EntryExit { entry: self.symbols.anchor(entry)?, exit: self.symbols.anchor(exit)? };
        let cost: usize = anchors.entry.iter().chain(&anchors.exit).map(anchor_cost).sum();
        self.symbols.budget.spend(glyphs.len() * (2 + cost))?;
        let id = self.lookup_for(Content::Cursives(Cursives::default()))?;
        if let Content::Cursives(Cursives { subtable, glyphs: known }) = self.lookups.content(id) {
            for glyph in glyphs.iter() {
                known.entry(glyph).or_insert((*subtable, EntryExit::default())).1 = anchors.clone();
            }
        }
        Ok(())
    }

    pub(super) fn attachment(&mut self, host: Host, glyphs: &Glyphs, components: &[Vec<MarkAnchor>]) -> Lowered {
        let glyphs = self.symbols.set(glyphs)?;
        // FontForge writes such rules.
        if glyphs.is_empty() {
            self.warn(
                Diagnostic::warning("fea::ignored", "the marks have nothing to attach to").help("remove the rule"),
            );
            return Ok(());
        }
        let blank = Attachments { host, closed: Vec::new(), open: Subtable::default() };
        let id = self.lookup_for(Content::Attachments(blank))?;
        let Content::Attachments(Attachments { open, .. }) = self.lookups.content(id) else { return Ok(()) };
        let components: Vec<_> =
            components.iter().map(|anchors| open.component(anchors, &mut self.symbols)).collect::<Lowered<_>>()?;
        let anchors = components.iter().flatten().map(|(_, anchor)| anchor.as_ref().map_or(1, anchor_cost));
        self.symbols.budget.spend(glyphs.len().saturating_mul(3 * components.len() + anchors.sum::<usize>()))?;
        for glyph in glyphs.iter() {
            // The rules for a base add up. A ligature's last rule replaces the others.
            match (open.hosts.get_mut(&glyph), host) {
                (Some(known), Host::Base | Host::Mark) => known[0].extend_from_slice(&components[0]),
                _ => _ = open.hosts.insert(glyph, components.clone()),
            }
        }
        Ok(())
    }
}

impl Subtable {
    fn component(&mut self, anchors: &[MarkAnchor], symbols: &mut Symbols) -> Lowered<Component> {
        let (mut component, mut seen) = (Component::with_capacity(anchors.len()), FxHashSet::default());
        for MarkAnchor { anchor, class } in anchors {
            if !seen.insert(&class.text) {
                return bad_rule(format!("the rule has two anchors for `@{}`", class.text), "remove one");
            }
            component.push((self.class_index(class, symbols)?, symbols.anchor(anchor)?));
        }
        Ok(component)
    }

    /// Takes in the marks of a class when it is first used.
    fn class_index(&mut self, class: &Word, symbols: &mut Symbols) -> Lowered<u16> {
        if let Some(index) = self.classes.get_index_of(&class.text) {
            return Ok(index as u16);
        }
        let marks = symbols.marks(class)?;
        let Ok(index) = u16::try_from(self.classes.len()) else { return Err(Fault::Reported) };
        self.classes.insert(class.text.clone());
        symbols.budget.spend(marks.values().map(anchor_cost).sum())?;
        for (&mark, anchor) in marks.iter() {
            if let Some((other, _)) = self.marks.insert(mark, (index, anchor.clone())) {
                let (mark, other) = (symbols.glyphs.name(mark), &self.classes[usize::from(other)]);
                let message = format!("`{mark}` is in both `@{other}` and `@{}`, which share a subtable", class.text);
                let fault = Diagnostic::error("fea::conflict", message).at(&symbols.place_of(class));
                return Err(fault.help("use the two mark classes in different lookups").into());
            }
        }
        Ok(index)
    }
}
