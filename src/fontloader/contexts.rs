//! Contextual subtables: the top-level `lookups`.

use super::value::{Node, record};
use super::view::{SfntExtras, View};
use crate::font::{
    Context, ContextFormat, ContextRule, Font, GlyphNames, Group, LookupCall, LookupKind, Name, Pattern, Sequence,
};
use crate::layout::GlyphSet;
use crate::layout::stored::{StoredContext, StoredPattern};

/// A context of a binary font. Its coverages are shared and can be large, so it is spelled out only to be written.
#[derive(Debug)]
pub(super) struct DeferredContext {
    pub subtable: Name,
    pub kind: LookupKind,
    pub stored: StoredContext,
}

pub(super) fn table<'a>(view: &View<'a>, font: &'a Font) -> Node<'a> {
    let deferred = view.sfnt_of(font).into_iter().flat_map(|sfnt| {
        sfnt.contexts
            .iter()
            .map(move |own| (own.subtable.as_str(), Node::lazy(move || context(&own.spelled_out(sfnt)))))
    });
    let others = font.contexts.iter().map(|own| (own.subtable.as_str(), Node::lazy(|| context(own))));
    Node::keyed(deferred.chain(others)).if_any()
}

fn context<'a>(context: &Context) -> Node<'a> {
    let kind = match context.kind {
        LookupKind::ContextSubstitution => "contextsub",
        LookupKind::ContextPosition => "contextpos",
        LookupKind::ChainPosition => "chainpos",
        LookupKind::ReverseSubstitution => "reversesub",
        _ => "chainsub",
    };
    let format = match context.format {
        _ if context.kind == LookupKind::ReverseSubstitution => "reversecoverage",
        ContextFormat::Glyphs => "glyphs",
        ContextFormat::Classes => "class",
        ContextFormat::Coverages => "coverage",
    };
    let classes = |classes: &[Group]| {
        let members = classes.iter().enumerate().map(|(number, class)| match Node::names(&class.glyphs) {
            members if number == 0 => members.if_any(),
            members => members,
        });
        Node::counted_from(0, members).if_any()
    };
    let rules =
        context.rules.iter().map(|rule| Node::keyed([(format, pattern(rule)), ("lookups", calls(&rule.calls))]));
    record! {
        "type": kind,
        format: format,
        before_class: classes(&context.classes.backtrack),
        current_class: classes(&context.classes.input),
        after_class: classes(&context.classes.lookahead),
        rules: Node::list(rules).if_any(),
    }
}

fn pattern<'a>(rule: &ContextRule) -> Node<'a> {
    let names = |names: &[Name]| Node::names(names).if_any();
    let [current, before, after] = match &rule.pattern {
        Pattern::Glyphs(parts) => {
            return record! { back: names(&parts.backtrack), names: names(&parts.input), fore: names(&parts.lookahead) };
        }
        Pattern::Classes(parts) => parts.parts().map(|part| Node::list(part.iter().copied()).if_any()),
        Pattern::Coverages(parts) => {
            parts.parts().map(|part| Node::list(part.iter().map(|set| Node::names(set))).if_any())
        }
    };
    record! { before: before, current: current, after: after, replacements: names(&rule.replacements) }
}

/// By position, so that of two calls at one position only the later shows.
fn calls<'a>(calls: &[LookupCall]) -> Node<'a> {
    Node::sparse(calls.iter().map(|call| (i64::from(call.position) + 1, call.lookup.to_string()))).if_any()
}

impl DeferredContext {
    fn spelled_out(&self, sfnt: &SfntExtras) -> Context {
        let name = |id: u16| sfnt.glyph_names.get(usize::from(id)).cloned();
        let members = |set: &GlyphSet| set.iter().filter_map(|glyph| name(glyph.0)).collect::<GlyphNames>();
        let lookups = &sfnt.lookup_names[usize::from(self.kind.is_positioning())];
        let rules = self.stored.rules.iter().map(|(pattern, calls)| {
            let pattern = match pattern {
                StoredPattern::Coverages(parts) => {
                    Pattern::Coverages(sequence(parts, |part| part.iter().map(members).collect()))
                }
                StoredPattern::Numbers(parts) if self.stored.format == ContextFormat::Classes => {
                    Pattern::Classes(sequence(parts, Vec::clone))
                }
                StoredPattern::Numbers(parts) => {
                    Pattern::Glyphs(sequence(parts, |part| part.iter().copied().filter_map(name).collect()))
                }
            };
            let calls = calls.iter().map(|call| LookupCall::new(call.position, lookups[call.lookup.0].clone()));
            ContextRule::new(pattern, calls.collect())
        });
        let classes = sequence(&self.stored.classes, |classes| {
            std::iter::once(Group::default()).chain(classes.iter().map(|set| Group::new("", members(set)))).collect()
        });
        Context { kind: self.kind, format: self.stored.format, rules: rules.collect(), classes, ..Context::default() }
    }
}

fn sequence<T, U: Default + PartialEq>(parts: &[T; 3], convert: impl FnMut(&T) -> U) -> Sequence<U> {
    let [backtrack, input, lookahead] = parts.each_ref().map(convert);
    Sequence { backtrack, input, lookahead }
}
