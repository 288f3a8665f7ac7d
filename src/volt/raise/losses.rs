//! Warnings for what a project cannot hold.

use std::collections::BTreeSet;

use super::draft::{Body, Draft};
use super::witness::Difference;
use super::{Plan, Source, attach};
use crate::font::ValueRecord;
use crate::layout::{Anchor, Layout, Lookup, Placed, Rules, TableKind, with_nested};
use crate::report::{Diagnostic, Warnings, listing, plural};

pub(super) fn without_vertical_advance(mut value: ValueRecord) -> ValueRecord {
    value.y_advance = 0;
    if let Some(devices) = &mut value.devices {
        devices.y_advance = None;
    }
    value
}

/// A font that has both a GPOS and a `kern` table keeps them apart, since VOLT leaves that table in the font.
pub(super) fn without_kern_table(layout: &Layout, warnings: &mut Warnings) -> Option<Layout> {
    (1..layout.gpos.lookups.len()).contains(&layout.kern_table_len()).then(|| {
        let notice =
            Diagnostic::notice("volt::kern_table", "the pairs of the font's kern table are not in the project");
        warnings.push(notice.help("they stay in the font, and apply as long as the project has no kern feature"));
        let mut rest = layout.clone();
        rest.take_kern_table();
        rest
    })
}

/// The warning for a lookup that no form says exactly.
pub(super) fn inexact(source: &Source, difference: &Difference) -> Diagnostic {
    let (lookup, glyphs, witness) = (source.lookup(), &source.scene.layout.glyphs, difference);
    let shown = |run: &[Placed]| run.iter().map(|placed| placed.describe(run, glyphs)).collect::<Vec<_>>().join(" ");
    let input: Vec<_> = witness.run.iter().map(|&glyph| glyphs.name(glyph).as_str()).collect();
    let (cause, help) = cause(source);
    Diagnostic::warning("volt::inexact", format!("VOLT cannot say {} exactly: {cause}", title(source)))
        .at(&lookup.place)
        .note(format!("the run    {}", input.join(" ")))
        .note(format!("should be  {}", shown(&witness.want)))
        .note(format!("will be    {}", shown(&witness.got)))
        .help(help)
}

fn title(source: &Source) -> String {
    match source.lookup().name.as_str() {
        "" => format!("{} lookup {}", source.kind.name(), source.id.0),
        name => format!("lookup \"{name}\""),
    }
}

fn cause(source: &Source) -> (&'static str, &'static str) {
    let (scene, lookup) = (source.scene, source.lookup());
    let involved: Vec<&Lookup> =
        with_nested(source.table(), [source.id]).iter().map(|&id| &source.table()[id]).collect();
    let mut rules = involved.iter().flat_map(|lookup| &lookup.subtables).map(|subtable| &subtable.rules);
    let contextual = lookup.context_rules().next().is_some();
    if rules.clone().any(has_vertical_advance) {
        ("it has no vertical advance", "keep this lookup in the source; horizontal text is not affected")
    } else if scene.exact_flags(lookup.flags).is_none() {
        ("it skips bases and ligatures only together", "let the lookup ignore both or neither, or use a mark set")
    } else if rules.any(|rules| matches!(rules, Rules::Cursive(_))) {
        (
            "a glyph has one entry and one exit anchor, outside any context",
            "give the glyphs the same cursive anchors in every lookup, or substitute variants first",
        )
    } else if contextual
        && involved.iter().copied().filter(|nested| nested.reads_on()).any(|nested| nested.flags != lookup.flags)
    {
        (
            "a nested lookup gets the flags of its context",
            "give the nested lookups the flags of the one that calls them",
        )
    } else if contextual && scene.spares.is_empty() && source.kind == TableKind::Gsub {
        (
            "matches can overlap, and no glyph is spare to mark them",
            "add a .null glyph, or build with --volt --spare-glyph",
        )
    } else if contextual {
        (
            "matches can overlap, and VOLT consumes only the glyphs that it acts on",
            "move idle input glyphs to the context",
        )
    } else if involved[0].subtables.iter().any(|subtable| attach::table_of(&subtable.rules).is_some()) {
        ("the types of the bases decide how marks attach", "give the glyphs their classes: base, ligature or mark")
    } else {
        (
            "it drops pairs of value zero, which here consume their second glyph",
            "keep pairs that move the second glyph apart",
        )
    }
}

fn has_vertical_advance(rules: &Rules) -> bool {
    let vertical = |value: &ValueRecord| value.y_advance != 0;
    match rules {
        Rules::SinglePos(values) => values.values().any(vertical),
        Rules::GlyphPairs(table) => table.pairs.values().flatten().any(vertical),
        Rules::ClassPairs(table) => table.cells.values().flatten().any(vertical),
        _ => false,
    }
}

/// One warning for all that is left out and changes no shaping.
pub(super) fn report_left_out(layout: &Layout, warnings: &mut Warnings) {
    let mut lost = Vec::new();
    if !layout.feature_params.is_empty() {
        lost.push(format!("the names and parameters of {}", listing(layout.feature_params.keys())));
    }
    if !layout.gdef.carets.is_empty() {
        lost.push(format!("the carets of {}", plural(layout.gdef.carets.len(), "ligature")));
    }
    if !layout.gdef.attach_points.is_empty() {
        lost.push(format!("the attachment points of {}", plural(layout.gdef.attach_points.len(), "glyph")));
    }
    let subtables = layout.gpos.lookups.iter().flat_map(|lookup| &lookup.subtables);
    let hinted = subtables.flat_map(|subtable| anchors(&subtable.rules)).filter(|a| a.contour_point.is_some()).count();
    if hinted > 0 {
        lost.push(format!("the contour points of {}", plural(hinted, "anchor")));
    }
    if !lost.is_empty() {
        let message = format!("a VOLT project has no place for {}", lost.join("; "));
        warnings
            .push(Diagnostic::warning("volt::left_out", message).help("shaping is the same; keep these in the source"));
    }
}

fn anchors(rules: &Rules) -> Vec<&Anchor> {
    match (rules, attach::table_of(rules)) {
        (Rules::Cursive(cursive), _) => {
            cursive.glyphs.values().flat_map(|own| own.entry.iter().chain(&own.exit)).collect()
        }
        (_, Some(table)) => table
            .marks
            .values()
            .map(|(_, anchor)| anchor)
            .chain(table.bases.values().flatten().flatten().flatten())
            .collect(),
        _ => Vec::new(),
    }
}

pub(super) fn report_overflow(plan: &Plan, warnings: &mut Warnings) {
    for kind in TableKind::BOTH.into_iter().filter(|&kind| super::size::overflows_list(plan.drafts(kind))) {
        let parts: usize = plan.drafts(kind).map(|draft| draft.parts.len()).sum();
        let message = format!("the {parts} VOLT lookups for {} are likely more than that table can list", kind.name());
        let help = "merge lookups, or put the glyphs of similar rules into classes";
        warnings.push(Diagnostic::warning("volt::overflow", message).help(help));
    }
}

/// Tells of choices that a person who opens the project would wonder at.
pub(super) fn report_choices(plan: &Plan, warnings: &mut Warnings) {
    let layout = plan.scene.layout;
    let named = |test: &dyn Fn(&[Draft]) -> bool| -> BTreeSet<String> {
        let chosen = plan.lookups.iter().filter(|planned| test(&planned.choice.form));
        let names = chosen.map(|planned| &layout.table(planned.kind)[planned.id].name).filter(|name| !name.is_empty());
        names.map(|name| format!("\"{name}\"")).collect()
    };
    let empty = named(&|form| form.is_empty());
    if !empty.is_empty() {
        let message = format!("lookups that can change nothing are not written: {}", listing(&empty));
        warnings.push(Diagnostic::notice("volt::empty_lookup", message));
    }
    let marked = named(&|form| form.iter().any(|draft| draft.role == super::context::UNMARK));
    if let Some(spare) = plan.scene.spares.first().copied().filter(|_| !marked.is_empty()) {
        let message = format!("{} marks matches for a moment in {}", layout.glyphs.name(spare), listing(&marked));
        warnings
            .push(Diagnostic::notice("volt::marker", message).help("keep each lookup together with its \"unmark\""));
    }
    let deletes = |body: &Body| matches!(body, Body::Rules(Rules::Multiple(map)) if map.values().any(Vec::is_empty));
    let deleting = named(&|form| form.iter().flat_map(|draft| &draft.parts).any(|part| deletes(&part.body)));
    if !deleting.is_empty() {
        let message = format!("no known project deletes a glyph with an empty WITH, as {} must", listing(&deleting));
        warnings.push(Diagnostic::notice("volt::deletion", message).help("check that your VOLT compiles it"));
    }
    let untyped = layout.gdef.classes.keys().filter(|glyph| !plan.scene.types.classes.contains_key(glyph)).count();
    if untyped > 0 {
        let message =
            format!("{} have no TYPE, so that SKIP_BASE skips what the source skips", plural(untyped, "glyph"));
        warnings.push(Diagnostic::notice("volt::untyped", message));
    }
}
