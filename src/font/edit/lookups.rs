//! Adding and removing lookups and rules.

use rustc_hash::FxHashSet;

use super::{bad_value, taken, unknown};
use crate::font::{Action, AnchorClass, Context, ContextFormat, ContextRule, Font, GlyphRule};
use crate::font::{Lookup, LookupKind, Name, Pattern};
use crate::report::{Diagnostic, Result};

fn wrong_kind(subtable: &str, what: &str) -> Diagnostic {
    Diagnostic::error("edit::wrong_kind", format!("subtable `{subtable}` cannot hold {what}"))
        .help("name a subtable of a lookup of the matching kind")
}

impl Font {
    /// The lookup of this name. The error suggests a near one.
    pub fn lookup(&self, name: &str) -> Result<&Lookup> {
        let names = || self.lookups.iter().map(|lookup| lookup.name.as_str());
        let found = self.lookups.iter().find(|lookup| lookup.name == name);
        found.ok_or_else(|| unknown("edit::unknown_lookup", "lookup", name, names()).into())
    }

    pub(super) fn subtable_names(&self) -> impl Iterator<Item = &str> {
        self.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|subtable| subtable.name.as_str())
    }

    /// The kind of the lookup that has this subtable.
    pub(super) fn kind_of_subtable(&self, name: &str) -> Result<LookupKind> {
        let found = self.lookups.iter().find(|lookup| lookup.subtables.iter().any(|subtable| subtable.name == name));
        let fault = || unknown("edit::unknown_subtable", "subtable", name, self.subtable_names()).into();
        found.map(|lookup| lookup.kind).ok_or_else(fault)
    }

    /// Adds a lookup after the others of its table. Its name, and those of its subtables, must be new.
    pub fn add_lookup(&mut self, lookup: Lookup) -> Result<()> {
        if lookup.name.is_empty() || lookup.subtables.iter().any(|subtable| subtable.name.is_empty()) {
            return Err(bad_value("a lookup or subtable has no name", "name each one").into());
        }
        if self.lookups.iter().any(|other| other.name == lookup.name) {
            return Err(taken("lookup", &lookup.name).into());
        }
        let mut names: FxHashSet<_> = self.subtable_names().collect();
        if let Some(subtable) = lookup.subtables.iter().find(|subtable| !names.insert(&subtable.name)) {
            return Err(taken("subtable", &subtable.name).into());
        }
        let precedes = |other: &Lookup| lookup.kind.is_positioning() || !other.kind.is_positioning();
        let end = self.lookups.iter().rposition(precedes).map_or(0, |last| last + 1);
        self.lookups.insert(end, lookup);
        Ok(())
    }

    /// Removes a lookup with its rules, kerning and anchors, and every call of it. A contextual rule that called it
    /// stays, since its match still stops the rules after it.
    pub fn remove_lookup(&mut self, name: &str) -> Result<()> {
        let subtables: FxHashSet<_> =
            self.lookup(name)?.subtables.iter().map(|subtable| subtable.name.clone()).collect();
        self.lookups.retain(|lookup| lookup.name != name);
        self.kern_classes.retain(|table| !subtables.contains(&table.subtable));
        self.contexts.retain(|context| !subtables.contains(&context.subtable));
        self.state_machines.retain(|machine| !subtables.contains(&machine.subtable));
        let is_own = |class: &mut AnchorClass| class.subtable.as_ref().is_some_and(|owner| subtables.contains(owner));
        let classes: FxHashSet<_> = self.anchor_classes.extract_if(.., is_own).map(|class| class.name).collect();
        for glyph in self.each_glyph_mut() {
            glyph.anchors.retain(|anchor| !classes.contains(&anchor.class));
            glyph.kerns.retain(|kern| !subtables.contains(&kern.subtable));
            glyph.vertical_kerns.retain(|kern| !subtables.contains(&kern.subtable));
            glyph.retain_rules(|rule| !subtables.contains(&rule.subtable));
        }
        self.forget_calls(name);
        Ok(())
    }

    fn forget_calls(&mut self, name: &str) {
        for rule in self.contexts.iter_mut().flat_map(|context| &mut context.rules) {
            rule.calls.retain(|call| call.lookup != name);
        }
        for transition in self.state_machines.iter_mut().flat_map(|machine| &mut machine.states).flatten() {
            transition.mark_lookup.take_if(|lookup| *lookup == name);
            transition.current_lookup.take_if(|lookup| *lookup == name);
        }
        let languages = self.justification.iter_mut().flat_map(|script| &mut script.languages);
        for step in languages.flat_map(|language| &mut language.priorities).flat_map(|p| [&mut p.shrink, &mut p.extend])
        {
            for lookups in [&mut step.enable, &mut step.disable, &mut step.max] {
                lookups.retain(|lookup| *lookup != name);
            }
        }
    }

    /// Gives a glyph a substitution or positioning. It takes the place of a rule of the same subtable that it would
    /// compete with; a ligature's rule goes to the ligature.
    pub fn add_rule(&mut self, glyph: &str, rule: GlyphRule) -> Result<()> {
        let (kind, names) = match &rule.action {
            Action::Single(name) => (LookupKind::SingleSubstitution, std::slice::from_ref(name)),
            Action::Multiple(names) => (LookupKind::MultipleSubstitution, &names[..]),
            Action::Alternate(names) => (LookupKind::AlternateSubstitution, &names[..]),
            Action::Ligature(names) => (LookupKind::LigatureSubstitution, &names[..]),
            Action::Position(_) => (LookupKind::SinglePosition, &[][..]),
            Action::Pair { second, .. } => (LookupKind::PairPosition, std::slice::from_ref(second)),
        };
        let is_by_class = self.kern_classes.iter().any(|table| table.subtable == rule.subtable);
        if self.kind_of_subtable(&rule.subtable)? != kind || is_by_class {
            return Err(wrong_kind(&rule.subtable, "this kind of rule").into());
        }
        self.require_glyphs(names)?;
        let competes = |other: &&mut GlyphRule| match (&other.action, &rule.action) {
            _ if other.subtable != rule.subtable => false,
            (Action::Ligature(old), Action::Ligature(new)) => old == new,
            (Action::Pair { second: old, .. }, Action::Pair { second: new, .. }) => old == new,
            _ => true,
        };
        let rules = &mut self.glyph_mut(glyph)?.rules;
        match rules.iter_mut().find(competes) {
            Some(old) => *old = rule,
            None => rules.push(rule),
        }
        Ok(())
    }

    /// Removes the rules and kerning pairs that a glyph has in a subtable.
    pub fn remove_rules(&mut self, glyph: &str, subtable: &str) -> Result<()> {
        self.kind_of_subtable(subtable)?;
        let glyph = self.glyph_mut(glyph)?;
        glyph.retain_rules(|rule| rule.subtable != subtable);
        glyph.kerns.retain(|kern| kern.subtable != subtable);
        glyph.vertical_kerns.retain(|kern| kern.subtable != subtable);
        Ok(())
    }

    /// Adds a rule after the others of a contextual subtable. It must have their form, and a subtable by coverage
    /// holds only one. A rule by class needs a subtable that has its classes.
    pub fn add_context_rule(&mut self, subtable: &str, rule: ContextRule) -> Result<()> {
        use LookupKind::*;
        let (kind, format) = (self.kind_of_subtable(subtable)?, rule.pattern.format());
        let position = self.contexts.iter().position(|context| context.subtable == subtable);
        let fits = match (position.map(|position| &self.contexts[position]), format) {
            (Some(context), ContextFormat::Coverages) => context.format == format && context.rules.is_empty(),
            (Some(context), _) => context.format == format,
            (None, ContextFormat::Classes) => false,
            (None, _) if kind == ReverseSubstitution => format == ContextFormat::Coverages,
            (None, _) => matches!(kind, ContextSubstitution | ChainSubstitution | ContextPosition | ChainPosition),
        };
        if !fits {
            return Err(wrong_kind(subtable, "another rule of this form").into());
        }
        self.check_context_rule(kind, &rule)?;
        match position {
            Some(position) => self.contexts[position].rules.push(rule),
            None => self.contexts.push(Context {
                subtable: subtable.into(),
                kind,
                format,
                rules: vec![rule],
                ..Context::default()
            }),
        }
        Ok(())
    }

    fn check_context_rule(&self, kind: LookupKind, rule: &ContextRule) -> Result<()> {
        self.require_glyphs(&rule.replacements)?;
        let length = match &rule.pattern {
            Pattern::Glyphs(glyphs) => {
                glyphs.parts().into_iter().try_for_each(|names| self.require_glyphs(names))?;
                glyphs.input.len()
            }
            Pattern::Coverages(coverages) => {
                coverages.parts().into_iter().flatten().try_for_each(|names| self.require_glyphs(names))?;
                coverages.input.len()
            }
            Pattern::Classes(classes) => classes.input.len(),
        };
        if length == 0 {
            return Err(bad_value("the rule has no input", "give it at least one position").into());
        }
        for call in &rule.calls {
            if self.lookup(&call.lookup)?.kind.is_positioning() != kind.is_positioning() {
                let message = format!("lookup `{}` is in the other table", call.lookup);
                return Err(bad_value(message, "call substitutions from GSUB and positionings from GPOS").into());
            }
        }
        Ok(())
    }

    /// Adds an anchor class, for a cursive or mark subtable or for none.
    pub fn add_anchor_class(&mut self, class: AnchorClass) -> Result<()> {
        use LookupKind::*;
        if self.anchor_classes.iter().any(|other| other.name == class.name) {
            return Err(taken("anchor class", &class.name).into());
        }
        if let Some(subtable) = &class.subtable
            && !matches!(self.kind_of_subtable(subtable)?, Cursive | MarkToBase | MarkToLigature | MarkToMark)
        {
            return Err(wrong_kind(subtable, "anchors").into());
        }
        self.anchor_classes.push(class);
        Ok(())
    }

    fn require_glyphs(&self, names: &[Name]) -> Result<()> {
        let mut missing: FxHashSet<_> = names.iter().collect();
        let _ = self.each_glyph().any(|glyph| missing.remove(&glyph.name) && missing.is_empty());
        names.iter().find(|name| missing.contains(name)).map_or(Ok(()), |name| Err(self.unknown_glyph(name).into()))
    }
}
