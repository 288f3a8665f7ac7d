//! Bringing statements up to date. A name is changed where it stands; a statement that gains or loses anything is
//! spelled anew.

use std::fmt::Display;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::FixupReport;
use super::splice::Splices;
use crate::layout::{GlyphClass, GlyphId, GlyphSet};
use crate::report::{Diagnostic, Place, Result, Source, Warnings, listing, plural};
use crate::volt::print::Spell;
use crate::volt::project::is_generic;
use crate::volt::scope::{Caseless, Scope};
use crate::volt::syntax::*;

pub(super) struct Rewriter<'a> {
    /// The old project's names.
    pub scope: Scope<'a>,
    targets: &'a [Option<GlyphId>],
    glyphs: &'a [GlyphDef],
    splices: Splices,
    /// The statement at hand has changed in more than its names.
    pub restructured: bool,
    /// By old id: whether anything was dropped with the glyph.
    missed: Vec<bool>,
    /// By index, once known: whether a group has lost all its glyphs.
    emptied: Vec<Option<bool>>,
    lost_data: Vec<(Place, String)>,
    rewritten: Vec<(Place, String)>,
}

impl<'a> Rewriter<'a> {
    pub fn new(scope: Scope<'a>, targets: &'a [Option<GlyphId>], glyphs: &'a [GlyphDef]) -> Self {
        Self {
            missed: vec![false; targets.len()],
            emptied: vec![None; scope.groups.len()],
            scope,
            targets,
            glyphs,
            splices: Splices::default(),
            restructured: false,
            lost_data: Vec::new(),
            rewritten: Vec::new(),
        }
    }

    /// The new project, but for its glyphs.
    pub fn project(&mut self, old: &Project) -> Project {
        old.glyphs.iter().skip(1).for_each(|glyph| self.splices.remove(&glyph.place));
        let lines = self.glyph_lines();
        match old.glyphs.first() {
            Some(first) => self.splices.replace(&first.place, lines.as_str()),
            None => self.splices.replace(&Place::default(), format!("\r{lines}\r").as_str()),
        }
        let groups = (old.groups.iter().enumerate())
            .filter_map(|(index, group)| self.statement(&group.place, |this| this.group(index, group)))
            .collect();
        let (mut lookups, mut removed) = (Vec::new(), FxHashSet::default());
        for lookup in &old.lookups {
            match self.statement(&lookup.place, |this| this.lookup(lookup)) {
                Some(kept) => lookups.push(kept),
                None => removed.extend([Caseless(&lookup.name)]),
            }
        }
        let scripts = old.scripts.iter().map(|script| self.script(script, &removed)).collect();
        let anchors = old.anchors.iter().filter_map(|anchor| self.statement(&anchor.place, |this| this.anchor(anchor)));
        Project {
            glyphs: Vec::new(),
            scripts,
            groups,
            lookups,
            anchors: anchors.collect(),
            settings: old.settings.clone(),
        }
    }

    /// All in the new order; a line that says the same as before keeps its text.
    fn glyph_lines(&self) -> String {
        let mut lines = String::new();
        for glyph in self.glyphs {
            let same = self.scope.glyphs.get(usize::from(glyph.id)).copied().flatten().filter(|&old| old == glyph);
            match same.and_then(|old| old.place.source()?.text.get(old.place.range())) {
                Some(text) => lines.push_str(text),
                None => glyph.spell(&mut lines),
            }
            lines.push('\r');
        }
        lines.pop();
        lines
    }

    fn statement<T: Spell>(&mut self, place: &Place, rewrite: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.splices.len();
        self.restructured = false;
        let new = rewrite(self);
        if self.restructured || new.is_none() {
            self.splices.truncate(before);
            match &new {
                Some(new) => self.splices.replace(place, new),
                None => self.splices.remove(place),
            }
        }
        new
    }

    fn group(&mut self, index: usize, group: &GroupDef) -> Option<GroupDef> {
        let subject = format_args!("the group \"{}\"", group.name);
        if self.is_emptied(index) {
            let members = self.scope.members(index, &group.place);
            self.lose(&group.place, subject, members.iter());
            return None;
        }
        Some(GroupDef {
            items: self.members(&group.items, &subject),
            name: group.name.clone(),
            place: group.place.clone(),
        })
    }

    fn script(&mut self, old: &ScriptDef, removed: &FxHashSet<Caseless>) -> ScriptDef {
        let mut script = old.clone();
        for feature in script.languages.iter_mut().flat_map(|language| &mut language.features) {
            feature.lookups.retain(|lookup| !removed.contains(&Caseless(&lookup.name)));
        }
        if script != *old {
            self.splices.replace(&old.place, &script);
        }
        script
    }

    fn anchor(&mut self, old: &AnchorDef) -> Option<AnchorDef> {
        let Some(glyph) = self.target(GlyphId(old.glyph_id)) else {
            self.lose(&old.place, format_args!("the anchor \"{}\"", old.name), [GlyphId(old.glyph_id)]);
            return None;
        };
        let glyph_name = Some(Reference::new(self.glyphs[glyph.index()].name.clone()));
        let anchor = AnchorDef { glyph_id: glyph.0, glyph_name, ..old.clone() };
        self.restructured = anchor != *old;
        Some(anchor)
    }

    pub fn target(&self, old: GlyphId) -> Option<GlyphId> {
        self.targets.get(old.index()).copied().flatten()
    }

    /// The new glyphs of those that remain.
    pub fn moved(&self, old: &GlyphSet) -> GlyphSet {
        old.iter().filter_map(|glyph| self.target(glyph)).collect()
    }

    pub fn glyph_item(&self, new: GlyphId) -> Item {
        Item::glyph(self.glyphs[new.index()].name.clone())
    }

    /// The glyphs of an item, by old id, for a caller that will visit each.
    pub fn old_glyphs(&mut self, item: &Item) -> GlyphSet {
        let glyphs = self.scope.set(item);
        if self.scope.faults.afford(glyphs.len(), item.place()) { glyphs } else { GlyphSet::default() }
    }

    fn all_lost(&self, old: &GlyphSet) -> bool {
        !old.is_empty() && old.iter().all(|glyph| self.target(glyph).is_none())
    }

    fn is_emptied(&mut self, group: usize) -> bool {
        let emptied = self.emptied[group].unwrap_or_else(|| {
            let members = self.scope.members(group, &self.scope.groups[group].place);
            self.all_lost(&members)
        });
        *self.emptied[group].insert(emptied)
    }

    pub fn is_group_gone(&mut self, group: &Reference) -> bool {
        self.scope.group(group).is_some_and(|index| self.is_emptied(index))
    }

    /// Whether an item had glyphs, and has lost them all.
    pub fn is_gone(&mut self, item: &Item) -> bool {
        if let Item::Group(group) = item {
            return self.is_group_gone(group);
        }
        let glyphs = self.scope.set(item);
        self.all_lost(&glyphs)
    }

    /// An item that is not gone, in the new font's terms. `owner` names what it is part of.
    pub fn item(&mut self, item: &Item, owner: &dyn Display) -> Item {
        match item {
            Item::Glyph(used) => {
                let new = self.scope.glyph(used).and_then(|old| self.target(old));
                Item::Glyph(new.map_or_else(|| used.clone(), |new| self.rename(used, new)))
            }
            Item::Group(_) => item.clone(),
            Item::Enum(members, place) => Item::Enum(self.members(members, owner), place.clone()),
            Item::Range(ends, place) => {
                self.range(item, ends, owner).unwrap_or_else(|all| Item::Enum(all, place.clone()))
            }
        }
    }

    /// The same, or `None` and a line in the report if it is gone.
    pub fn remaining(&mut self, item: &Item, owner: &dyn Display) -> Option<Item> {
        if !self.is_gone(item) {
            return Some(self.item(item, owner));
        }
        let glyphs = self.old_glyphs(item);
        self.lose(item.place(), format_args!("an entry of {owner}"), glyphs.iter());
        None
    }

    /// A list whose order and nesting mean nothing.
    pub fn members(&mut self, items: &[Item], owner: &dyn Display) -> Vec<Item> {
        let mut members = Vec::with_capacity(items.len());
        for item in items {
            match (item, self.remaining(item, owner)) {
                (Item::Range(..), Some(Item::Enum(expanded, _))) => members.extend(expanded),
                (_, remaining) => members.extend(remaining),
            }
        }
        members
    }

    /// A range if it still has the same glyphs between its ends; otherwise those that it had, in the old order.
    fn range(&mut self, item: &Item, [first, last]: &[Reference; 2], owner: &dyn Display) -> Result<Item, Vec<Item>> {
        let old = self.old_glyphs(item);
        let new: Vec<_> = old.iter().filter_map(|glyph| self.target(glyph)).collect();
        let intact = new.len() == old.len() && new.windows(2).all(|pair| pair[0].index() + 1 == pair[1].index());
        if let Some((&start, &end)) = new.first().zip(new.last()).filter(|_| intact) {
            return Ok(Item::Range(
                Box::new([self.rename(first, start), self.rename(last, end)]),
                item.place().clone(),
            ));
        }
        self.note_rewrite(item.place(), format!("the range \"{}\" to \"{}\" in {owner}", first.name, last.name));
        if new.len() < old.len() {
            self.lose(item.place(), format_args!("part of a range in {owner}"), old.iter());
        }
        Err(new.into_iter().map(|glyph| self.glyph_item(glyph)).collect())
    }

    fn rename(&mut self, used: &Reference, new: GlyphId) -> Reference {
        let name = self.glyphs[new.index()].name.clone();
        if name != used.name {
            self.splices.replace(&used.place, &name);
        }
        Reference { name, place: used.place.clone() }
    }

    pub fn note_rewrite(&mut self, place: &Place, what: String) {
        self.restructured = true;
        self.rewritten.push((place.clone(), what));
    }

    /// Reports that something is dropped because of the lost ones among `glyphs`.
    pub fn lose(&mut self, place: &Place, what: impl Display, glyphs: impl IntoIterator<Item = GlyphId>) {
        let lost: GlyphSet = glyphs.into_iter().filter(|&glyph| self.target(glyph).is_none()).collect();
        let names = listing(lost.iter().map(|glyph| match self.scope.glyphs.get(glyph.index()).copied().flatten() {
            Some(definition) => definition.name.to_string(),
            None => format!("glyph {}", glyph.0),
        }));
        for glyph in lost.iter() {
            self.missed.get_mut(glyph.index()).into_iter().for_each(|missed| *missed = true);
        }
        self.restructured = true;
        self.scope.faults.afford(8, place);
        self.lost_data
            .push((place.clone(), if lost.is_empty() { what.to_string() } else { format!("{what}: {names}") }));
    }

    /// Compares an old glyph line with the new one.
    fn compare(&mut self, old: &GlyphDef, report: &mut FixupReport) {
        let Some(new) = self.target(GlyphId(old.id)).map(|id| &self.glyphs[id.index()]) else {
            if !old.code_points.is_empty() || old.class.is_some_and(|class| class != GlyphClass::Base) {
                self.lose(&old.place, "the type and characters of a glyph", [GlyphId(old.id)]);
            }
            if self.missed[usize::from(old.id)] || !is_generic(&old.name) {
                report.lost.push(old.name.clone());
            }
            return;
        };
        if new.name != old.name && !(is_generic(&old.name) && is_generic(&new.name)) {
            report.renamed.push((old.name.clone(), new.name.clone()));
        }
        let kept: FxHashSet<_> = new.code_points.iter().collect();
        for code_point in old.code_points.iter().filter(|code_point| !kept.contains(code_point)) {
            let what = format!("U+{code_point:04X} of \"{}\", which now belongs to another glyph", old.name);
            self.lose(&old.place, what, []);
        }
    }

    pub fn finish(mut self, source: &Arc<Source>, warnings: &mut Warnings) -> Result<(Splices, FixupReport)> {
        let mut report = FixupReport::default();
        self.scope.glyphs.clone().into_iter().flatten().for_each(|old| self.compare(old, &mut report));
        self.scope.faults.finish()?;
        let fresh = self.glyphs.iter().filter(|glyph| glyph.place.source().is_none());
        report.new = fresh.map(|glyph| glyph.name.clone()).collect();
        report.lost_data = by_line(self.lost_data);
        report.rewritten = by_line(self.rewritten);
        if !report.lost_data.is_empty() {
            let missed =
                self.scope.glyphs.iter().zip(self.missed).filter_map(|(glyph, missed)| glyph.filter(|_| missed));
            warnings.push(loss_warning(&missed.collect::<Vec<_>>(), &report).in_file(&source.path));
        }
        Ok((self.splices, report))
    }
}

fn by_line(mut notes: Vec<(Place, String)>) -> Vec<String> {
    notes.sort_by_key(|(place, _)| place.range().start);
    notes.into_iter().map(|(place, text)| format!("line {}: {text}", place.line().unwrap_or(0))).collect()
}

fn loss_warning(missed: &[&GlyphDef], report: &FixupReport) -> Diagnostic {
    let cause = format!("{} of the project cannot be carried over", plural(report.lost_data.len(), "entry"));
    let warning = Diagnostic::warning("fixup::lost_data", cause);
    match missed.first() {
        Some(first) => warning
            .at(&first.place)
            .note(format!("the new font lacks {}", listing(missed.iter().map(|glyph| &glyph.name))))
            .help("the report lists each entry; if a glyph was only renamed, say so with --rename-from"),
        None => warning.note(listing(&report.lost_data)).help("where project and font disagree, the font decides"),
    }
}
