//! Renaming glyphs, wherever they are named.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{UNKNOWN_NAMES, check_glyph_name, taken};
use crate::font::renames::{Rename, Renames, renamed_twice};
use crate::font::{Action, Font, Glyph, GlyphNames, Name, Pattern};
use crate::report::{Diagnostic, Error, Result};

impl Font {
    /// Renames a glyph, and every mention of it in rules, classes, contexts, groups and math tables.
    pub fn rename_glyph(&mut self, old: &str, new: &str) -> Result<()> {
        self.rename_glyphs(&[(old, new)].into_iter().collect())
    }

    /// Renames many glyphs in one pass. All change at once, so two can swap names.
    pub fn rename_glyphs(&mut self, renames: &Renames) -> Result<()> {
        let (mut by_old, mut faults) = (FxHashMap::default(), Vec::new());
        for rename in &renames.entries {
            let first: &Rename = by_old.entry(&rename.old).or_insert(rename);
            if first.new != rename.new {
                faults.push(renamed_twice(&rename.old, &first.place, &rename.place));
            }
        }
        faults.extend(self.rename_faults(renames, &by_old));
        Error::unless_empty(faults)?;
        let new_names = by_old.into_iter().map(|(old, rename)| (old, &rename.new)).collect();
        self.masters_mut().for_each(|master| master.rename_all(&new_names));
        self.rename_all(&new_names);
        Ok(())
    }

    fn rename_faults(&self, renames: &Renames, by_old: &FxHashMap<&Name, &Rename>) -> Vec<Diagnostic> {
        // Of two glyphs with one name, rules mean the first, so only that one is renamed.
        let (mut known, mut kept) = (FxHashSet::default(), FxHashSet::default());
        for glyph in self.each_glyph() {
            if !known.insert(&glyph.name) || !by_old.contains_key(&glyph.name) {
                kept.insert(&glyph.name);
            }
        }
        let fault = |rename: &Rename, is_free: bool| {
            if !known.contains(&rename.old) {
                Some(self.unknown_glyph(&rename.old))
            } else if rename.old == rename.new {
                None
            } else if is_free {
                check_glyph_name(&rename.new).err()
            } else {
                Some(taken("glyph", &rename.new))
            }
        };
        let distinct = renames.entries.iter().filter(|&rename| std::ptr::eq(by_old[&rename.old], rename));
        let faults = distinct.filter_map(|rename| {
            let is_free = kept.insert(&rename.new);
            Some(fault(rename, is_free)?.at(&rename.place))
        });
        faults.take(UNKNOWN_NAMES).collect()
    }

    fn rename_all(&mut self, new_names: &FxHashMap<&Name, &Name>) {
        let rename = &mut |name: &mut Name| {
            if let Some(&new) = new_names.get(name) {
                *name = new.clone();
            }
        };
        let mut seen = FxHashSet::default();
        for glyph in self.each_glyph_mut() {
            if new_names.contains_key(&glyph.name) && seen.insert(glyph.name.clone()) {
                rename(&mut glyph.name);
            }
            glyph.each_mention(rename);
        }
        self.each_mention(rename);
    }

    /// The lists of glyphs outside contextual rules whose members mean nothing to each other.
    pub(super) fn glyph_sets_mut(&mut self) -> impl Iterator<Item = &mut GlyphNames> {
        let groups = self.groups.iter_mut().chain(&mut self.mark_classes).chain(&mut self.mark_sets);
        let context_classes = self.contexts.iter_mut().flat_map(|context| context.classes.parts_mut()).flatten();
        let kern_classes =
            self.kern_classes.iter_mut().flat_map(|table| table.first.iter_mut().chain(&mut table.second));
        (groups.chain(context_classes).map(|group| &mut group.glyphs))
            .chain(kern_classes.map(|class| &mut class.glyphs))
            .chain(self.state_machines.iter_mut().flat_map(|machine| &mut machine.classes))
            .chain(self.justification.iter_mut().map(|script| &mut script.extenders))
    }

    /// Visits each glyph name of the header.
    fn each_mention(&mut self, visit: &mut impl FnMut(&mut Name)) {
        let groups: FxHashSet<_> = self.groups.iter().map(|group| &group.name).collect();
        let kerns = self.ufo.kerns.iter_mut().chain(&mut self.ufo.vertical_kerns);
        let sides = kerns.flat_map(|kern| [&mut kern.first, &mut kern.second]);
        sides.filter(|name| !groups.contains(&**name)).for_each(&mut *visit);

        let mut list = |names: &mut GlyphNames| names.iter_mut().for_each(&mut *visit);
        self.glyph_sets_mut().for_each(&mut list);
        for rule in self.contexts.iter_mut().flat_map(|context| &mut context.rules) {
            list(&mut rule.replacements);
            match &mut rule.pattern {
                Pattern::Glyphs(glyphs) => glyphs.parts_mut().into_iter().for_each(&mut list),
                Pattern::Coverages(coverages) => coverages.parts_mut().into_iter().flatten().for_each(&mut list),
                Pattern::Classes(_) => {}
            }
        }
        for transition in self.state_machines.iter_mut().flat_map(|machine| &mut machine.states).flatten() {
            list(&mut transition.mark_insertion);
            list(&mut transition.current_insertion);
        }
    }
}

impl Glyph {
    /// Visits each name by which the glyph leads to another.
    fn each_mention(&mut self, visit: &mut impl FnMut(&mut Name)) {
        for rule in &mut self.rules {
            match &mut rule.action {
                // FontForge accepts several names here, and uses the first.
                Action::Single(text) if text.contains(char::is_whitespace) => {
                    let old = GlyphNames::parse(text);
                    let mut new = old.clone();
                    new.iter_mut().for_each(&mut *visit);
                    if new != old {
                        *text = new.to_string().into();
                    }
                }
                Action::Single(name) | Action::Pair { second: name, .. } => visit(name),
                Action::Multiple(names) | Action::Alternate(names) | Action::Ligature(names) => {
                    names.iter_mut().for_each(&mut *visit);
                }
                Action::Position(_) => {}
            }
        }
        if let Some(details) = self.details.existing_mut() {
            for growth in [&mut details.math.vertical, &mut details.math.horizontal] {
                let parts = growth.parts.iter_mut().map(|part| &mut part.glyph);
                growth.variants.iter_mut().chain(parts).for_each(&mut *visit);
            }
        }
        let paints = self.layers_mut().filter_map(|(_, layer)| layer.details.existing_mut()?.paint.as_mut());
        let tiles = paints.flat_map(|paint| [&mut paint.fill.pattern, &mut paint.stroke.pattern]).flatten();
        tiles.for_each(|tile| visit(&mut tile.glyph));
    }
}
