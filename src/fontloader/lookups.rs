//! Lookups, anchor classes and kerning classes.

use super::value::{Node, if_any, record};
use super::view::View;
use crate::font::{Feature, FeatureTag, Font, KernClass, KernClasses, Lookup, LookupKind, Subtable};

/// The `gsub` or the `gpos` array.
pub(super) fn table<'a>(view: &View<'a>, font: &'a Font, positioning: bool) -> Node<'a> {
    let lookups = font.lookups.iter().filter(|lookup| lookup.kind.is_positioning() == positioning);
    Node::list(lookups.map(|own| view.lazy(move |view| lookup(view, own)))).if_any()
}

fn lookup<'a>(view: &View<'a>, lookup: &'a Lookup) -> Node<'a> {
    let flags = lookup.flags;
    let mark_class = usize::from(flags.mark_class).checked_sub(1).and_then(|index| view.font.mark_classes.get(index));
    let mark_set = flags.mark_set.and_then(|index| view.font.mark_sets.get(usize::from(index)));
    record! {
        name: &lookup.name,
        "type": type_name(lookup.kind),
        flags: record! {
            r2l: Node::flag(flags.right_to_left),
            ignorebaseglyphs: Node::flag(flags.ignore_bases),
            ignoreligatures: Node::flag(flags.ignore_ligatures),
            ignorecombiningmarks: Node::flag(flags.ignore_marks),
            mark_class: mark_class.map(|class| &class.name),
            mark_set: mark_set.map(|set| Node::names(&set.glyphs)),
        },
        features: Node::list(lookup.features.iter().map(feature)).if_any(),
        subtables: Node::list(lookup.subtables.iter().map(|own| subtable(view, lookup.kind, own))).if_any(),
    }
}

fn type_name(kind: LookupKind) -> &'static str {
    match kind {
        LookupKind::SingleSubstitution => "gsub_single",
        LookupKind::MultipleSubstitution => "gsub_multiple",
        LookupKind::AlternateSubstitution => "gsub_alternate",
        LookupKind::LigatureSubstitution => "gsub_ligature",
        LookupKind::ContextSubstitution => "gsub_context",
        LookupKind::ChainSubstitution => "gsub_contextchain",
        LookupKind::ReverseSubstitution => "gsub_reversecontextchain",
        LookupKind::SinglePosition => "gpos_single",
        LookupKind::PairPosition => "gpos_pair",
        LookupKind::Cursive => "gpos_cursive",
        LookupKind::MarkToBase => "gpos_mark2base",
        LookupKind::MarkToLigature => "gpos_mark2ligature",
        LookupKind::MarkToMark => "gpos_mark2mark",
        LookupKind::ContextPosition => "gpos_context",
        LookupKind::ChainPosition => "gpos_contextchain",
        LookupKind::AppleRearrangement => "morx_indic",
        LookupKind::AppleContext => "morx_context",
        LookupKind::AppleInsertion => "morx_insert",
        LookupKind::AppleKerning => "kern_statemachine",
    }
}

fn feature(feature: &Feature) -> Node<'_> {
    let tag = match feature.tag {
        FeatureTag::OpenType(tag) => tag.to_string(),
        FeatureTag::Apple(kind, setting) => format!("<{kind},{setting}>"),
    };
    let scripts = feature.scripts.iter();
    let scripts =
        scripts.map(|script| record! { script: script.tag, langs: Node::list(script.languages.iter().copied()) });
    record! { tag: tag, scripts: Node::list(scripts) }
}

fn subtable<'a>(view: &View<'a>, kind: LookupKind, subtable: &'a Subtable) -> Node<'a> {
    use LookupKind::{Cursive, MarkToBase, MarkToLigature, MarkToMark};
    let classes = view.kern_classes_of(&subtable.name);
    record! {
        name: &subtable.name,
        suffix: subtable.suffix.as_ref(),
        anchor_classes: if_any(matches!(kind, Cursive | MarkToBase | MarkToLigature | MarkToMark)),
        vertical_kerning: if_any(subtable.vertical),
        kernclass: classes.map(|classes| Node::list([Node::lazy(|| kern_class(classes, Node::Nil))])),
    }
}

pub(super) fn anchor_classes<'a>(view: &View<'a>, font: &'a Font) -> Node<'a> {
    let classes = font.anchor_classes.iter().map(|class| {
        let kind = match class.subtable.as_ref().and_then(|subtable| view.lookup_of(subtable)).map(|lookup| lookup.kind)
        {
            Some(LookupKind::MarkToMark) => "mkmk",
            Some(LookupKind::Cursive) => "curs",
            // From a binary font, LuaTeX does not tell ligatures from bases.
            Some(LookupKind::MarkToLigature) if view.extras.sfnt.is_none() => "mklg",
            _ => "mark",
        };
        let lookup = class.subtable.as_ref().map(|subtable| view.subtable_reference(subtable));
        record! { name: &class.name, "type": kind, lookup: lookup }
    });
    Node::list(classes).if_any()
}

/// The `kerns` or the `vkerns` array.
pub(super) fn kern_classes<'a>(view: &View<'a>, font: &'a Font, vertical: bool) -> Node<'a> {
    let all = font.kern_classes.iter().filter(|classes| classes.vertical == vertical);
    Node::list(all.map(|own| view.lazy(move |view| kern_class(own, view.subtable_reference(&own.subtable))))).if_any()
}

/// Class 0 has the index 1, and is there only if it lists glyphs. Values of 0 are left out.
fn kern_class<'a>(classes: &'a KernClasses, lookup: Node<'a>) -> Node<'a> {
    let side = |classes: &[KernClass]| {
        let members = classes.iter().enumerate().map(|(number, class)| match Node::names(&class.glyphs) {
            members if number == 0 => members.if_any(),
            members => members,
        });
        Node::counted_from(1, members)
    };
    record! {
        lookup: lookup,
        firsts: side(&classes.first),
        seconds: side(&classes.second),
        offsets: Node::counted_from(1, classes.values.iter().map(|&value| if_any(value))),
    }
}
