//! R8: mark attachment. In VOLT every base needs every anchor of its part, and the `TYPE`s of the bases pick the
//! lookup type.

use std::collections::BTreeMap;
use std::mem::discriminant;

use indexmap::IndexMap;

use super::draft::{Body, Draft, Form, Part};
use super::scene::Scene;
use super::size;
use crate::layout::{Anchor, GlyphClass, GlyphId, Lookup, LookupFlags, MarkAttachment, Rules};

/// One lookup; or several, if some parts attach only to ligatures and so get another type.
pub(super) fn form(scene: &Scene, lookup: &Lookup, flags: LookupFlags) -> Form {
    let mut form = Form::new();
    for subtable in &lookup.subtables {
        for piece in pieces(scene, &subtable.rules, |_| true) {
            let rules_of = |part: &Part, test: &dyn Fn(&Rules) -> bool| matches!(&part.body, Body::Rules(r) if test(r));
            let same_type = |rules: &Rules| discriminant(rules) == discriminant(&piece);
            let contested = |draft: &Draft| draft.parts.iter().any(|part| rules_of(part, &|r| share_a_pair(r, &piece)));
            let earliest = form.iter().rposition(contested).unwrap_or(0);
            let home = form.iter().skip(earliest).position(|draft| rules_of(&draft.parts[0], &same_type));
            let part = Part::plain(&subtable.name, piece);
            match home {
                Some(index) => form[earliest + index].parts.push(part),
                None => form.push(Draft::new(flags, vec![part])),
            }
        }
    }
    // A later attachment replaces an earlier one, so the subtable that should win goes last.
    form.reverse();
    form
}

pub(super) fn table_of(rules: &Rules) -> Option<&MarkAttachment> {
    match rules {
        Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => Some(table),
        _ => None,
    }
}

fn share_a_pair(a: &Rules, b: &Rules) -> bool {
    table_of(a).zip(table_of(b)).is_some_and(|(a, b)| {
        a.marks.keys().any(|mark| b.marks.contains_key(mark)) && a.bases.keys().any(|base| b.bases.contains_key(base))
    })
}

/// A subtable, for the marks that are wanted, as parts that VOLT compiles to the type that they have here.
///
/// Classes that the same bases carry share a part.
pub(super) fn pieces(scene: &Scene, rules: &Rules, wanted: impl Fn(GlyphId) -> bool) -> Vec<Rules> {
    let Some(table) = table_of(rules) else { return Vec::new() };
    // Shapers look for a mark under mark-to-mark, and past all marks otherwise.
    let unclassed = scene.types.classes.is_empty();
    let is_host = |glyph| unclassed || scene.is_mark(glyph) == matches!(rules, Rules::MarkToMark(_));
    let mut marks = BTreeMap::<u16, Vec<_>>::new();
    for (&mark, (class, anchor)) in table.marks.iter().filter(|(mark, _)| wanted(**mark)) {
        marks.entry(*class).or_default().push((mark, anchor));
    }
    let mut by_bases = IndexMap::<Vec<GlyphId>, Vec<u16>>::new();
    for &class in marks.keys() {
        let carries = |components: &[Vec<_>]| components.iter().any(|anchors| anchor_of(anchors, class).is_some());
        let bases = table.bases.iter().filter(|(base, components)| is_host(**base) && carries(components));
        by_bases.entry(bases.map(|(&base, _)| base).collect()).or_default().push(class);
    }
    let mut pieces = Vec::new();
    for (bases, classes) in by_bases.into_iter().filter(|(bases, _)| !bases.is_empty()) {
        let mut piece = MarkAttachment::default();
        for (index, class) in classes.iter().enumerate() {
            piece.classes.push(table.classes.get(usize::from(*class)).cloned().unwrap_or_default());
            piece.marks.extend(marks[class].iter().map(|&(mark, anchor)| (mark, (index as u16, anchor.clone()))));
        }
        let select = |anchors: &Vec<_>| classes.iter().map(|&class| anchor_of(anchors, class).cloned()).collect();
        piece.bases.extend(bases.iter().map(|base| (*base, table.bases[base].iter().map(select).collect())));
        for piece in by_host_type(scene, piece, matches!(rules, Rules::MarkToLigature(_))) {
            pieces.extend(size::split_attachment(piece).into_iter().map(|piece| typed(scene, piece)));
        }
    }
    pieces
}

fn anchor_of(anchors: &[Option<Anchor>], class: u16) -> Option<&Anchor> {
    anchors.get(usize::from(class))?.as_ref()
}

fn is_ligature(scene: &Scene, glyph: GlyphId) -> bool {
    scene.types.class(glyph) == Some(GlyphClass::Ligature)
}

/// Mark-to-ligature needs ligatures only. Any other host goes to a part of its own, with its last component.
fn by_host_type(scene: &Scene, mut piece: MarkAttachment, to_ligatures: bool) -> Vec<MarkAttachment> {
    if !to_ligatures || piece.bases.keys().all(|&base| is_ligature(scene, base)) {
        return vec![piece];
    }
    let (ligatures, mut others): (BTreeMap<_, _>, _) =
        std::mem::take(&mut piece.bases).into_iter().partition(|(base, _)| is_ligature(scene, *base));
    for components in others.values_mut() {
        components.drain(..components.len() - 1);
    }
    let mut split = vec![MarkAttachment { bases: ligatures, ..piece.clone() }];
    for (class, name) in piece.classes.iter().enumerate() {
        let marks = piece.marks.iter().filter(|(_, (own, _))| usize::from(*own) == class);
        split.push(MarkAttachment {
            classes: vec![name.clone()],
            marks: marks.map(|(&mark, (_, anchor))| (mark, (0, anchor.clone()))).collect(),
            bases: (others.iter())
                .filter_map(|(&base, last)| Some((base, vec![vec![Some(last[0][class].clone()?)]])))
                .collect(),
        });
    }
    split.retain(|piece| !piece.bases.is_empty());
    split
}

fn typed(scene: &Scene, mut piece: MarkAttachment) -> Rules {
    if piece.bases.keys().all(|&base| scene.is_mark(base)) {
        return Rules::MarkToMark(piece);
    }
    if !piece.bases.keys().all(|&base| is_ligature(scene, base)) {
        return Rules::MarkToBase(piece);
    }
    // A mark past the last component attaches to the last, so repeating that one changes nothing.
    for (base, components) in &mut piece.bases {
        let last = components[components.len() - 1].clone();
        components.resize(scene.component_count(*base), last);
    }
    Rules::MarkToLigature(piece)
}
