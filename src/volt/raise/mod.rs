//! From `Layout` to a VOLT project.
//!
//! Each lookup is rewritten into [drafts](draft) that VOLT can say. Where a rewrite is not exact by construction,
//! a [search](witness) for a differing run [chooses](choose) among several. [`spell`] then gives everything its name.
//! `docs/volt.md` describes the rewrites R1 to R8.

mod attach;
mod choose;
mod context;
mod cursive;
mod draft;
mod losses;
mod pairs;
mod patterns;
mod reach;
mod runs;
mod scene;
mod size;
mod spell;
mod substitution;
#[cfg(test)]
mod tests;
mod witness;

use std::cmp::Reverse;

use rayon::prelude::*;

use super::syntax::Project;
use crate::layout::{Layout, Lookup, LookupId, Shaper, Table, TableKind};
use crate::report::Warnings;
use choose::Choice;
use draft::Draft;
use scene::{Scene, Typing};
pub(super) use spell::names::glyph_names;

/// The name of the glyph that a build adds, on request, for marking matches.
pub(crate) const SPARE_GLYPH: &str = "volt.marker";

/// The text of a project that shapes as `layout` does.
pub(crate) fn raise_to_text(layout: &Layout, warnings: &mut Warnings) -> String {
    super::print(&raise(layout, warnings))
}

/// The plan is freed on return, so it is never in memory beside the text.
fn raise(layout: &Layout, warnings: &mut Warnings) -> Project {
    let trimmed = losses::without_kern_table(layout, warnings);
    let layout = trimmed.as_ref().unwrap_or(layout);
    let mut plan = Plan::new(layout, Typing::AsClassed);
    for typing in [Typing::BasesUntyped, Typing::LigaturesUntyped] {
        if plan.fails_on_flags() {
            plan = std::cmp::min_by_key(plan, Plan::new(layout, typing), |plan| plan.warnings.len());
        }
    }
    warnings.append(&mut plan.warnings);
    losses::report_left_out(layout, warnings);
    losses::report_overflow(&plan, warnings);
    losses::report_choices(&plan, warnings);
    spell::project(&plan, warnings)
}

/// A lookup to be rewritten.
#[derive(Clone, Copy)]
struct Source<'a> {
    scene: &'a Scene<'a>,
    shaper: &'a Shaper<'a>,
    kind: TableKind,
    id: LookupId,
}

impl<'a> Source<'a> {
    fn table(&self) -> &'a Table {
        self.scene.layout.table(self.kind)
    }

    fn lookup(&self) -> &'a Lookup {
        &self.table()[self.id]
    }
}

/// The form of every lookup that is written, substitutions first.
struct Plan<'a> {
    scene: Scene<'a>,
    lookups: Vec<Planned>,
    /// One for each lookup that is not exact.
    warnings: Warnings,
}

struct Planned {
    kind: TableKind,
    id: LookupId,
    choice: Choice,
}

impl<'a> Plan<'a> {
    fn new(layout: &'a Layout, typing: Typing) -> Self {
        let scene = Scene::new(layout, typing);
        let cursive_anchors = cursive::shared_anchors(layout);
        let shapers = TableKind::BOTH.map(|kind| Shaper::new(layout.table(kind), &layout.gdef));
        let source = |kind: TableKind, id| Source { scene: &scene, shaper: &shapers[kind as usize], kind, id };
        let mut written: Vec<_> = TableKind::BOTH.into_iter().flat_map(|kind| standalone(&scene, kind)).collect();
        // A few large contexts take most of the time, so they start first.
        written.sort_by_cached_key(|&(kind, id)| Reverse(layout.table(kind)[id].context_rules().count()));
        let mut lookups: Vec<_> = (written.into_iter().par_bridge())
            .map(|(kind, id)| Planned { kind, id, choice: choose::choose(&source(kind, id), &cursive_anchors) })
            .collect();
        lookups.sort_by_key(|planned| (planned.kind as usize, planned.id));
        let warning = |planned: &Planned| {
            Some(losses::inexact(&source(planned.kind, planned.id), planned.choice.difference.as_ref()?))
        };
        let warnings = lookups.iter().filter_map(warning).collect();
        Self { scene, lookups, warnings }
    }

    fn drafts(&self, kind: TableKind) -> impl Iterator<Item = &Draft> {
        self.lookups.iter().filter(move |planned| planned.kind == kind).flat_map(|planned| &planned.choice.form)
    }

    fn fails_on_flags(&self) -> bool {
        self.lookups
            .iter()
            .filter(|planned| planned.choice.difference.is_some())
            .any(|planned| self.scene.exact_flags(self.scene.layout.table(planned.kind)[planned.id].flags).is_none())
    }
}

/// The lookups to write: all but those that only contexts call, whose rows go into the parts of these.
fn standalone(scene: &Scene, kind: TableKind) -> Vec<(TableKind, LookupId)> {
    let table = scene.layout.table(kind);
    let mut called = vec![false; table.lookups.len()];
    for call in table.lookups.iter().flat_map(Lookup::context_rules).flat_map(|rule| &rule.calls) {
        called[call.lookup.0] = true;
    }
    table.ids().filter(|&id| !called[id.0] || !scene.features(kind, id).is_empty()).map(|id| (kind, id)).collect()
}
