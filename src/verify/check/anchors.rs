//! Anchors and the classes of marks.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::Glyphs;
use super::{Fault, Findings, repeats};
use crate::font::{AnchorKind, Font, LookupKind, is_non_spacing_mark};
use crate::layout::{GlyphClass, GlyphId, Layout, MarkAttachment, Rules};

/// Anchors of an SFD that FontForge leaves out.
pub(super) fn check_source(font: &Font, findings: &mut Findings) {
    let kinds: FxHashMap<_, _> =
        font.lookups.iter().flat_map(|lookup| lookup.subtables.iter().map(|own| (&own.name, lookup.kind))).collect();
    let classes = font.anchor_classes.iter().filter_map(|class| {
        let subtable = class.subtable.as_ref()?;
        Some((class, subtable, *kinds.get(subtable)?))
    });
    let subtables: FxHashMap<_, _> = classes.clone().map(|(class, subtable, _)| (&class.name, subtable)).collect();
    let mut present = FxHashSet::default();
    for glyph in font.all_glyphs() {
        present.extend(glyph.anchors.iter().map(|anchor| (&anchor.class, anchor.kind)));
        let anchors = glyph.anchors.iter().filter_map(|anchor| {
            let class = (anchor.kind != AnchorKind::Mark).then_some((&anchor.class, anchor.kind, anchor.component));
            Some(((subtables.get(&anchor.class)?, class), anchor))
        });
        if let Some((first, second)) = repeats(anchors).next() {
            let message = format!(
                "`{}` has \"{}\" and \"{}\" in one subtable, and only one counts",
                glyph.name, first.class, second.class
            );
            findings.add(Fault::IgnoredAnchor, &glyph.place, message);
        }
    }
    let mut joined = FxHashSet::default();
    for (class, subtable, kind) in classes {
        let parts = match kind {
            LookupKind::Cursive => [(AnchorKind::Entry, "entry"), (AnchorKind::Exit, "exit")],
            LookupKind::MarkToLigature => [(AnchorKind::Mark, "mark"), (AnchorKind::Ligature, "ligature")],
            LookupKind::MarkToMark => [(AnchorKind::Mark, "mark"), (AnchorKind::BaseMark, "base mark")],
            _ => [(AnchorKind::Mark, "mark"), (AnchorKind::Base, "base")],
        };
        if kind == LookupKind::Cursive && !joined.insert(subtable) {
            let message = format!("\"{}\" is a second anchor class of the cursive subtable \"{subtable}\"", class.name);
            findings.add(Fault::IgnoredAnchor, &class.place, message);
        } else if let Some((_, word)) = parts.iter().find(|(part, _)| !present.contains(&(&class.name, *part))) {
            findings.add(
                Fault::UnpairedAnchor,
                &class.place,
                format!("no glyph has a {word} anchor of \"{}\"", class.name),
            );
        }
    }
}

fn attachment(rules: &Rules) -> Option<&MarkAttachment> {
    match rules {
        Rules::MarkToBase(marks) | Rules::MarkToLigature(marks) | Rules::MarkToMark(marks) => Some(marks),
        _ => None,
    }
}

pub(super) fn check_layout(layout: &Layout, glyphs: &Glyphs, findings: &mut Findings) {
    let subtables = layout.gpos.lookups.iter().flat_map(|lookup| &lookup.subtables);
    let attachments = subtables.filter_map(|subtable| attachment(&subtable.rules));
    let marks: BTreeSet<_> = attachments.clone().flat_map(|own| own.marks.keys().copied()).collect();
    let bases: FxHashSet<_> = attachments.flat_map(|own| own.bases.keys().copied()).collect();
    let mut add = |fault, glyph: GlyphId, text: &str| {
        findings.add(fault, &glyphs.place(glyph), format!("`{}` {text}", layout.glyphs.name(glyph)));
    };
    if layout.gdef.classes.is_empty() {
        return;
    }
    let is_mark = |glyph: GlyphId| layout.gdef.class(glyph) == Some(GlyphClass::Mark);
    for &glyph in marks.iter().filter(|&&glyph| !is_mark(glyph)) {
        add(Fault::AttachedBase, glyph, "attaches as a mark but is not classed as one, so it keeps its advance");
    }
    let has_lookups = !layout.gsub.lookups.is_empty() || !layout.gpos.lookups.is_empty();
    for (&code_point, &glyph) in layout.glyphs.cmap.iter().filter(|_| has_lookups) {
        if is_non_spacing_mark(code_point) && !is_mark(glyph) && !marks.contains(&glyph) {
            add(
                Fault::CombiningBase,
                glyph,
                &format!("is the combining U+{code_point:04X}, but is not classed as a mark"),
            );
        }
    }
    for glyph in layout.glyphs.ids().filter(|glyph| !marks.is_empty() && is_mark(*glyph) && !marks.contains(glyph)) {
        add(Fault::MarkWithoutAnchor, glyph, "is a mark that no lookup attaches");
    }
    let mut reported = FxHashSet::default();
    for subtable in layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables) {
        let Rules::Single(rules) = &subtable.rules else { continue };
        for (&from, &to) in rules.iter().filter(|&(from, to)| bases.contains(from) && !bases.contains(to)) {
            if !is_mark(from) && !is_mark(to) && reported.insert(to) {
                add(
                    Fault::BaseWithoutAnchor,
                    to,
                    &format!("takes no marks, but replaces `{}`, which does", layout.glyphs.name(from)),
                );
            }
        }
    }
}
