//! Removing glyphs, with the rules that need them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::UNKNOWN_NAMES;
use crate::font::{Action, Context, ContextRule, Font, Glyph, GlyphIndex, GlyphNames, GlyphRule, Name, Pattern};
use crate::report::{Diagnostic, Error, Result, listing};

/// The glyphs that go.
struct Doomed {
    names: FxHashSet<Name>,
    by_index: FxHashMap<GlyphIndex, Name>,
}

impl Doomed {
    /// Of two glyphs with one name, the first goes.
    fn new(font: &Font, wanted: &FxHashSet<Name>) -> Self {
        let mut doomed = Self { names: FxHashSet::default(), by_index: FxHashMap::default() };
        for glyph in font.each_glyph().filter(|glyph| wanted.contains(&glyph.name)) {
            if doomed.names.insert(glyph.name.clone()) {
                doomed.by_index.insert(glyph.index, glyph.name.clone());
            }
        }
        doomed
    }

    fn spares(&self, index: GlyphIndex) -> bool {
        !self.by_index.contains_key(&index)
    }

    fn is_in(&self, names: &GlyphNames) -> bool {
        names.iter().any(|name| self.names.contains(name))
    }

    /// Takes the glyphs out of a set, and tells whether that emptied it.
    fn empties(&self, set: &mut GlyphNames) -> bool {
        let had_members = !set.is_empty();
        set.retain(|name| !self.names.contains(name));
        had_members && set.is_empty()
    }
}

impl Font {
    /// Removes a glyph, as [`remove_glyphs`](Self::remove_glyphs) does.
    pub fn remove_glyph(&mut self, name: &str) -> Result<()> {
        self.remove_glyphs([name])
    }

    /// Removes glyphs, takes them out of classes and groups, and drops the rules and kerning that need them.
    ///
    /// It refuses, with their names, if glyphs that stay refer to one of them. Other glyphs keep their indexes.
    pub fn remove_glyphs(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let names: Vec<Name> = names.into_iter().map(|name| name.as_ref().into()).collect();
        let wanted = names.iter().cloned().collect();
        let doomed = Doomed::new(self, &wanted);
        let unknown = names.iter().filter(|&name| !doomed.names.contains(name)).take(UNKNOWN_NAMES);
        Error::unless_empty(unknown.map(|name| self.unknown_glyph(name)).collect())?;
        self.refuse_if_used(&doomed)?;
        for master in self.multiple_master.iter().flat_map(|multiple| &multiple.masters) {
            master.font.refuse_if_used(&Doomed::new(&master.font, &wanted))?;
        }
        self.masters_mut().for_each(|master| master.drop_glyphs(&Doomed::new(master, &wanted)));
        self.drop_glyphs(&doomed);
        Ok(())
    }

    fn refuse_if_used(&self, doomed: &Doomed) -> Result<()> {
        let mut users = BTreeMap::<&Name, BTreeSet<&Name>>::new();
        let staying: FxHashMap<_, _> =
            self.each_glyph().filter(|g| doomed.spares(g.index)).map(|g| (g.index, g)).collect();
        let mut uses = |target: Option<_>, user| target.map(|target| users.entry(target).or_default().insert(user));
        for glyph in staying.values() {
            for (_, layer) in glyph.layers() {
                for reference in &layer.references {
                    uses(doomed.by_index.get(&reference.glyph), &glyph.name);
                }
                for tile in layer.details.paint.iter().flat_map(|p| [&p.fill.pattern, &p.stroke.pattern]).flatten() {
                    uses(doomed.names.get(&tile.glyph), &glyph.name);
                }
            }
        }
        for bitmap in self.strikes.iter().flat_map(|strike| &strike.bitmaps) {
            for (reference, glyph) in bitmap.references.iter().filter_map(|r| Some((r, staying.get(&bitmap.glyph)?))) {
                uses(doomed.by_index.get(&reference.glyph), &glyph.name);
            }
        }
        for machine in &self.state_machines {
            for name in
                machine.states.iter().flatten().flat_map(|t| [&t.mark_insertion, &t.current_insertion]).flatten()
            {
                uses(doomed.names.get(name), &machine.subtable);
            }
        }
        let refusal = |(name, users): (&Name, BTreeSet<&Name>)| {
            let message = format!("`{name}` cannot be removed: it is used by {}", listing(&users));
            let fault = Diagnostic::error("edit::glyph_in_use", message);
            let all = users.iter().map(|user| user.as_str()).collect::<Vec<_>>().join(" ");
            let fault =
                if listing(&users).ends_with(" more") { fault.note(format!("all of them: {all}")) } else { fault };
            fault.help("remove those too, or unlink their references")
        };
        Error::unless_empty(users.into_iter().map(refusal).collect())
    }

    fn drop_glyphs(&mut self, doomed: &Doomed) {
        self.subfonts.iter_mut().for_each(|subfont| subfont.drop_glyphs(doomed));
        self.glyphs.retain(|glyph| doomed.spares(glyph.index));
        self.glyphs.iter_mut().for_each(|glyph| glyph.forget(doomed));
        self.encoding.duplicates.retain(|&(_, index)| doomed.spares(index));
        self.strikes.iter_mut().for_each(|strike| strike.bitmaps.retain(|bitmap| doomed.spares(bitmap.glyph)));

        let mut emptied = FxHashSet::default();
        self.contexts.retain_mut(|context| !context.forget(doomed) || !emptied.insert(context.subtable.clone()));
        self.lookups
            .iter_mut()
            .for_each(|lookup| lookup.subtables.retain(|subtable| !emptied.contains(&subtable.name)));
        self.glyph_sets_mut().for_each(|set| set.retain(|name| !doomed.names.contains(name)));

        let groups: FxHashSet<_> = self.groups.iter().map(|group| &group.name).collect();
        let stays = |side: &Name| groups.contains(side) || !doomed.names.contains(side);
        for kerns in [&mut self.ufo.kerns, &mut self.ufo.vertical_kerns] {
            kerns.retain(|kern| stays(&kern.first) && stays(&kern.second));
        }
    }
}

impl Glyph {
    fn forget(&mut self, doomed: &Doomed) {
        self.kerns.retain(|kern| doomed.spares(kern.second));
        self.vertical_kerns.retain(|kern| doomed.spares(kern.second));
        self.retain_rules(|rule| match &mut rule.action {
            Action::Single(text) => !text.split_whitespace().any(|name| doomed.names.contains(name)),
            Action::Pair { second: name, .. } => !doomed.names.contains(name),
            Action::Multiple(names) | Action::Ligature(names) => !doomed.is_in(names),
            Action::Alternate(names) => !doomed.empties(names),
            Action::Position(_) => true,
        });
        if let Some(details) = self.details.existing_mut() {
            for growth in [&mut details.math.vertical, &mut details.math.horizontal] {
                doomed.empties(&mut growth.variants);
                if growth.parts.iter().any(|part| doomed.names.contains(&part.glyph)) {
                    (growth.parts, growth.italic_correction) = (Vec::new(), None);
                }
            }
        }
    }

    /// Drops rules, and keeps the carets in their place among the rest.
    pub(super) fn retain_rules(&mut self, mut keep: impl FnMut(&mut GlyphRule) -> bool) {
        let before = self.carets.as_ref().map_or(0, |carets| carets.rules_before);
        let (mut seen, mut kept_before) = (0, 0);
        self.rules.retain_mut(|rule| {
            let kept = keep(rule);
            kept_before += usize::from(kept && seen < before);
            seen += 1;
            kept
        });
        self.carets.iter_mut().for_each(|carets| carets.rules_before = kept_before);
    }
}

impl Context {
    /// Drops the rules that can no longer match, and tells whether that left none.
    fn forget(&mut self, doomed: &Doomed) -> bool {
        let emptied = (self.classes.parts_mut())
            .map(|classes| classes.iter_mut().map(|class| doomed.empties(&mut class.glyphs)).collect::<Vec<_>>());
        let had_rules = !self.rules.is_empty();
        self.rules.retain_mut(|rule| {
            rule.forget_replacements(doomed);
            match &mut rule.pattern {
                Pattern::Glyphs(glyphs) => !glyphs.parts().into_iter().any(|names| doomed.is_in(names)),
                Pattern::Coverages(coverages) => {
                    coverages.parts_mut().into_iter().flatten().all(|set| !doomed.empties(set) && !set.is_empty())
                }
                Pattern::Classes(numbers) => numbers.parts().into_iter().zip(&emptied).all(|(numbers, emptied)| {
                    numbers.iter().all(|&class| class == 0 || emptied.get(usize::from(class)) != Some(&true))
                }),
            }
        });
        had_rules && self.rules.is_empty()
    }
}

impl ContextRule {
    /// In a reverse chain, a glyph and its replacement go together.
    fn forget_replacements(&mut self, doomed: &Doomed) {
        let Pattern::Coverages(coverages) = &mut self.pattern else { return };
        let (Some(input), Some(last)) = (coverages.input.first_mut(), self.replacements.last()) else { return };
        if doomed.is_in(input) || doomed.is_in(&self.replacements) {
            let pairs = input.iter().zip(self.replacements.iter().chain(std::iter::repeat(last)));
            let pairs = pairs.filter(|&(from, to)| !doomed.names.contains(from) && !doomed.names.contains(to));
            let (from, to): (Vec<_>, Vec<_>) = pairs.map(|(from, to)| (from.clone(), to.clone())).unzip();
            (*input, self.replacements) = (from.into(), to.into());
        }
    }
}
