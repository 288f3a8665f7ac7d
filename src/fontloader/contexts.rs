//! Contextual subtables: the top-level `lookups`.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{Node, record};
use super::view::{SfntExtras, View};
use crate::font::{Context, ContextFormat, Font, LookupKind, Name, Pattern, Sequence};
use crate::layout::stored::{StoredContext, StoredPattern};
use crate::layout::{GlyphId, GlyphSet};

/// A context of a binary font. Its coverages are shared and can be large, so it is spelled out only to be written.
#[derive(Debug)]
pub(super) struct DeferredContext {
    pub subtable: Name,
    pub kind: LookupKind,
    pub stored: StoredContext,
}

pub(super) fn table<'a>(view: &View<'a>, font: &'a Font) -> Node<'a> {
    let deferred = view.sfnt_of(font).into_iter().flat_map(|sfnt| {
        let speller = Rc::new(Speller { sfnt, known: RefCell::default() });
        sfnt.contexts.iter().map(move |own| {
            let speller = speller.clone();
            (own.subtable.as_str(), Node::lazy(move || speller.context(own)))
        })
    });
    let others = font.contexts.iter().map(|own| (own.subtable.as_str(), Node::lazy(|| context(own))));
    Node::keyed(deferred.chain(others)).if_any()
}

/// The backtrack, the input and the lookahead.
type Parts<'a> = [Node<'a>; 3];

fn parts<'a, T: Default + PartialEq>(sequence: &'a Sequence<T>, make: impl FnMut(&'a T) -> Node<'a>) -> Parts<'a> {
    [&sequence.backtrack, &sequence.input, &sequence.lookahead].map(make)
}

fn context(context: &Context) -> Node<'_> {
    let format = format_name(context.kind, context.format);
    let classes = parts(&context.classes, |classes| {
        let unlisted = classes.iter().take(1).map(|class| Node::names(&class.glyphs).if_any());
        Node::counted_from(0, unlisted.chain(classes.iter().skip(1).map(|class| Node::names(&class.glyphs))))
    });
    let rules = context.rules.iter().map(|own| {
        let pattern = match &own.pattern {
            Pattern::Glyphs(sequence) => parts(sequence, |glyphs| Node::names(glyphs)),
            Pattern::Classes(sequence) => parts(sequence, |numbers| Node::list(numbers.iter().copied())),
            Pattern::Coverages(sequence) => parts(sequence, |sets| Node::list(sets.iter().map(|set| Node::names(set)))),
        };
        rule(format, pattern, &own.replacements, own.calls.iter().map(|call| (call.position, &call.lookup)))
    });
    subtable(context.kind, format, classes, Node::list(rules))
}

fn format_name(kind: LookupKind, format: ContextFormat) -> &'static str {
    match format {
        _ if kind == LookupKind::ReverseSubstitution => "reversecoverage",
        ContextFormat::Glyphs => "glyphs",
        ContextFormat::Classes => "class",
        ContextFormat::Coverages => "coverage",
    }
}

fn subtable<'a>(kind: LookupKind, format: &'a str, classes: Parts<'a>, rules: Node<'a>) -> Node<'a> {
    let kind = match kind {
        LookupKind::ContextSubstitution => "contextsub",
        LookupKind::ContextPosition => "contextpos",
        LookupKind::ChainPosition => "chainpos",
        LookupKind::ReverseSubstitution => "reversesub",
        _ => "chainsub",
    };
    let [before, current, after] = classes.map(Node::if_any);
    record! {
        "type": kind,
        format: format,
        before_class: before,
        current_class: current,
        after_class: after,
        rules: rules.if_any(),
    }
}

/// Calls go by position, so that of two at one position only the later shows.
fn rule<'a>(
    format: &'a str,
    pattern: Parts<'a>,
    replacements: &[Name],
    calls: impl Iterator<Item = (u16, &'a Name)>,
) -> Node<'a> {
    let [before, current, after] = pattern.map(Node::if_any);
    let pattern = match format {
        "glyphs" => record! { back: before, names: current, fore: after },
        _ => {
            record! { before: before, current: current, after: after, replacements: Node::names(replacements).if_any() }
        }
    };
    let calls = Node::sparse(calls.map(|(position, lookup)| (i64::from(position) + 1, lookup)));
    Node::keyed([(format, pattern), ("lookups", calls.if_any())])
}

/// Spells out the contexts of a binary font.
struct Speller<'a> {
    sfnt: &'a SfntExtras,
    known: RefCell<KnownSets>,
}

/// The text of sets by their address: a large font uses a few hundred coverages thousands of times.
#[derive(Default)]
struct KnownSets {
    texts: FxHashMap<(*const GlyphId, usize), String>,
    bytes: usize,
}

impl<'a> Speller<'a> {
    fn context(&self, context: &'a DeferredContext) -> Node<'a> {
        let DeferredContext { kind, stored, .. } = context;
        let format = format_name(*kind, stored.format);
        let lookups = &self.sfnt.lookup_names[usize::from(kind.is_positioning())];
        let rules = stored.rules.iter().map(|(pattern, calls)| {
            let pattern = match pattern {
                StoredPattern::Coverages(parts) => parts.each_ref().map(|sets| Node::list(self.sets(sets))),
                StoredPattern::Numbers(parts) => parts.each_ref().map(|numbers| match stored.format {
                    ContextFormat::Classes => Node::list(numbers.iter().copied()),
                    _ => self.glyphs(numbers.iter().copied().map(GlyphId)).into(),
                }),
            };
            rule(format, pattern, &[], calls.iter().map(|call| (call.position, &lookups[call.lookup.0])))
        });
        let classes = stored.classes.each_ref().map(|sets| Node::counted_from(1, self.sets(sets)));
        subtable(*kind, format, classes, Node::list(rules))
    }

    fn glyphs(&self, ids: impl Iterator<Item = GlyphId>) -> String {
        ids.filter_map(|id| Some(self.sfnt.glyph_names.get(id.index())?.as_str())).collect::<Vec<_>>().join(" ")
    }

    fn sets(&self, sets: &'a [GlyphSet]) -> Vec<String> {
        const KEPT_BYTES: usize = 1 << 20;
        let mut known = self.known.borrow_mut();
        if known.bytes > KEPT_BYTES {
            *known = KnownSets::default();
        }
        let KnownSets { texts, bytes } = &mut *known;
        let text = |set: &GlyphSet| {
            let text = texts.entry((set.as_ptr(), set.len())).or_insert_with(|| {
                let text = self.glyphs(set.iter());
                *bytes += text.len();
                text
            });
            text.clone()
        };
        sets.iter().map(text).collect()
    }
}
