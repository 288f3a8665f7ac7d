//! Differences in metrics and glyphs.

use std::collections::BTreeSet;

use harfrust::ShaperFont;
use rayon::prelude::*;
use read_fonts::{FontRef, TableProvider};

use super::outline::Outlines;
use super::pairing::Pairing;
use super::subject::Subject;
use super::{Change, ChangeKind, Side};
use crate::font::{AnchorKind, Name};
use crate::layout::{Anchor, Caret, GlyphId, Layout, Rules};
use crate::report::Result;

/// Everything but shaping, sorted by kind and then in glyph order.
pub(super) fn changes(
    subjects: [&Subject; 2],
    pairing: &Pairing,
    outlines: &Outlines,
    by_id: bool,
) -> Result<Vec<Change>> {
    let mut changes = metric_changes(subjects, outlines.tolerance);
    for (side, kind) in Side::BOTH.into_iter().zip([ChangeKind::Removed, ChangeKind::Added]) {
        let subject = subjects[side as usize];
        let lone =
            pairing.unpaired(side).filter(|&glyph| !subject.is_filler(glyph) && outlines.glyph(side, glyph).is_some());
        changes.extend(lone.map(|glyph| change(kind, subject.glyphs().name(glyph), Default::default())));
    }
    let comparison = Comparison::new(subjects, outlines, by_id);
    let pairs: Vec<_> = pairing.pairs().filter(|&[a, _]| !subjects[0].is_filler(a)).collect();
    let by_glyph: Vec<_> = pairs.into_par_iter().map(|pair| comparison.glyph_changes(pair)).collect();
    for glyph_changes in by_glyph {
        changes.extend(glyph_changes?);
    }
    changes.sort_by_key(|change| change.kind);
    Ok(changes)
}

fn change(kind: ChangeKind, name: &Name, [a, b]: [String; 2]) -> Change {
    Change { kind, name: name.clone(), a, b }
}

/// The line metrics are read from the built fonts, since an SFD may leave them to be computed.
fn metric_changes(subjects: [&Subject; 2], tolerance: f64) -> Vec<Change> {
    if !subjects.iter().all(|subject| subject.has_outlines()) {
        return Vec::new();
    }
    let [a, b] =
        subjects.map(|subject| FontRef::new(&subject.shaper.bytes).map(|font| metrics(&font)).unwrap_or_default());
    let values = a.into_iter().filter_map(|(name, a)| Some((name, [a, b.iter().find(|(other, _)| *other == name)?.1])));
    // These follow the bounds of the outlines, and are as far apart as those.
    let slack = |name: &str| if name.contains("scen") { tolerance } else { 0.01 };
    let differing = values.filter(|(name, [a, b])| (a - b).abs() > slack(name));
    differing.map(|(name, values)| change(ChangeKind::Metric, &name.into(), values.map(|v| v.to_string()))).collect()
}

fn metrics(font: &FontRef) -> Vec<(&'static str, f64)> {
    let mut metrics = Vec::from_iter(font.head().map(|head| ("head.unitsPerEm", head.units_per_em().into())));
    if let Ok(hhea) = font.hhea() {
        let values = [hhea.ascender(), hhea.descender(), hhea.line_gap()].map(|value| f64::from(value.to_i16()));
        metrics.extend(["hhea.ascender", "hhea.descender", "hhea.lineGap"].into_iter().zip(values));
    }
    if let Ok(os2) = font.os2() {
        metrics.extend([
            ("OS/2.sTypoAscender", os2.s_typo_ascender().into()),
            ("OS/2.sTypoDescender", os2.s_typo_descender().into()),
            ("OS/2.sTypoLineGap", os2.s_typo_line_gap().into()),
            ("OS/2.usWinAscent", os2.us_win_ascent().into()),
            ("OS/2.usWinDescent", os2.us_win_descent().into()),
        ]);
    }
    if let Ok(post) = font.post() {
        metrics.extend([
            ("post.italicAngle", post.italic_angle().to_f64()),
            ("post.underlinePosition", post.underline_position().to_i16().into()),
            ("post.underlineThickness", post.underline_thickness().to_i16().into()),
        ]);
    }
    metrics
}

/// What both fonts say of each glyph, by side and glyph id.
struct Comparison<'a> {
    subjects: [&'a Subject<'a>; 2],
    outlines: &'a Outlines<'a>,
    by_id: bool,
    code_points: [Vec<BTreeSet<String>>; 2],
    anchors: [Vec<BTreeSet<String>>; 2],
    /// Empty unless both fonts have vertical metrics.
    vertical_advances: [Vec<i32>; 2],
}

impl<'a> Comparison<'a> {
    fn new(subjects: [&'a Subject<'a>; 2], outlines: &'a Outlines<'a>, by_id: bool) -> Self {
        let anchors = if subjects.iter().all(|subject| subject.is_sfd()) {
            Side::BOTH.map(|side| named_anchors(subjects[side as usize], side, outlines))
        } else {
            subjects.map(|subject| built_anchors(&subject.layout))
        };
        let vertical = subjects.iter().all(|subject| subject.document.bare_font().has_vertical_metrics);
        let vertical_advances = subjects.map(|subject| {
            let font = ShaperFont::new(&subject.shaper.font);
            subject.glyphs().ids().filter(|_| vertical).map(|glyph| -font.glyph_v_advance(glyph.0.into())).collect()
        });
        Self { subjects, outlines, by_id, code_points: subjects.map(code_points), anchors, vertical_advances }
    }

    fn glyph_changes(&self, pair: [GlyphId; 2]) -> Result<Vec<Change>> {
        let names = [0, 1].map(|side| self.subjects[side].glyphs().name(pair[side]));
        let mut changes = Vec::new();
        if Side::BOTH.iter().any(|&side| self.outlines.glyph(side, pair[side as usize]).is_none()) {
            return Ok(changes);
        }
        let mut compare = |kind, describe: &dyn Fn(usize, GlyphId) -> String| {
            let [a, b] = [0, 1].map(|side| describe(side, pair[side]));
            changes.extend((a != b).then(|| change(kind, names[0], [a, b])));
        };
        let only_here = |sets: &[Vec<BTreeSet<String>>; 2], side: usize| {
            list(sets[side][pair[side].index()].difference(&sets[1 - side][pair[1 - side].index()]))
        };
        if !self.by_id {
            compare(ChangeKind::Renamed, &|side, _| names[side].to_string());
        }
        compare(ChangeKind::CodePoints, &|side, glyph| list(&self.code_points[side][glyph.index()]));
        if !self.subjects.iter().any(|subject| subject.is_volt()) {
            compare(ChangeKind::Advance, &|side, glyph| self.subjects[side].advances[glyph.index()].to_string());
        }
        compare(ChangeKind::VerticalAdvance, &|side, glyph| list(self.vertical_advances[side].get(glyph.index())));
        compare(ChangeKind::Anchors, &|side, _| only_here(&self.anchors, side));
        compare(ChangeKind::Carets, &|side, glyph| carets(&self.subjects[side].layout, glyph));
        if !self.outlines.alike(pair[0], pair[1])? {
            let describe = |bounds: [i64; 4]| format!("box {}", bounds.map(|edge| edge.to_string()).join(" "));
            let boxes = Side::BOTH.map(|side| list(self.outlines.bounds(side, pair[side as usize]).map(describe)));
            changes.push(change(ChangeKind::Outline, names[0], boxes));
        }
        Ok(changes)
    }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { "none".into() } else { items.join(", ") }
}

fn code_points(subject: &Subject) -> Vec<BTreeSet<String>> {
    let glyphs = subject.glyphs();
    let mut sets = vec![BTreeSet::new(); glyphs.len()];
    for (code, glyph) in &glyphs.cmap {
        sets[glyph.index()].insert(format!("U+{code:04X}"));
    }
    for ((selector, code), glyph) in &glyphs.variants {
        sets[glyph.index()].insert(format!("U+{code:04X} U+{selector:04X}"));
    }
    sets
}

fn carets(layout: &Layout, glyph: GlyphId) -> String {
    list(layout.gdef.carets.get(&glyph).into_iter().flatten().map(|caret| match caret {
        Caret::Coordinate(position, _) => position.to_string(),
        Caret::ContourPoint(point) => format!("point {point}"),
    }))
}

fn role(kind: AnchorKind, component: usize) -> String {
    match kind {
        AnchorKind::Ligature => format!("component {}", component + 1),
        AnchorKind::BaseMark => "base mark".into(),
        other => format!("{other:?}").to_lowercase(),
    }
}

/// An SFD's anchors with their classes, whether or not a lookup uses them.
fn named_anchors(subject: &Subject, side: Side, outlines: &Outlines) -> Vec<BTreeSet<String>> {
    let of_glyph = |glyph| {
        let anchors = outlines.glyph(side, glyph).into_iter().flat_map(|glyph| &glyph.anchors);
        let describe = |anchor: &crate::font::Anchor| {
            let role = role(anchor.kind, anchor.component.into());
            format!("{:?} {role} ({} {})", anchor.class, anchor.point.x, anchor.point.y)
        };
        anchors.map(describe).collect()
    };
    subject.glyphs().ids().map(of_glyph).collect()
}

/// The anchors that can attach something. A binary font has no names for them.
fn built_anchors(layout: &Layout) -> Vec<BTreeSet<String>> {
    let mut sets = vec![BTreeSet::new(); layout.glyphs.len()];
    let mut add = |glyph: &GlyphId, kind, component, anchor: &Anchor| {
        sets[glyph.index()].insert(format!("{} ({} {})", role(kind, component), anchor.x, anchor.y));
    };
    for subtable in layout.gpos.lookups.iter().flat_map(|lookup| &lookup.subtables) {
        let (rules, kind) = match &subtable.rules {
            Rules::MarkToBase(rules) => (rules, AnchorKind::Base),
            Rules::MarkToLigature(rules) => (rules, AnchorKind::Ligature),
            Rules::MarkToMark(rules) => (rules, AnchorKind::BaseMark),
            Rules::Cursive(rules) => {
                for (glyph, anchors) in &rules.glyphs {
                    anchors.entry.iter().for_each(|anchor| add(glyph, AnchorKind::Entry, 0, anchor));
                    anchors.exit.iter().for_each(|anchor| add(glyph, AnchorKind::Exit, 0, anchor));
                }
                continue;
            }
            _ => continue,
        };
        let with_marks: BTreeSet<_> = rules.marks.values().map(|&(class, _)| class).collect();
        let mut with_bases = BTreeSet::new();
        for (glyph, rows) in &rules.bases {
            for (component, row) in rows.iter().enumerate() {
                let anchors = (0..=u16::MAX).zip(row).filter_map(|(class, anchor)| Some((class, anchor.as_ref()?)));
                for (class, anchor) in anchors.filter(|(class, _)| with_marks.contains(class)) {
                    with_bases.insert(class);
                    add(glyph, kind, component, anchor);
                }
            }
        }
        let marks = rules.marks.iter().filter(|(_, (class, _))| with_bases.contains(class));
        marks.for_each(|(glyph, (_, anchor))| add(glyph, AnchorKind::Mark, 0, anchor));
    }
    sets
}
