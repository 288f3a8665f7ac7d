//! R4 and R5: from steps to the parts of a lookup, as few as will do.

use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::Step;
use crate::layout::{GlyphId, GlyphSet, Rules};
use crate::volt::raise::draft::{Body, Context, Part};

/// An ignore rule is compared with at most this many later steps; with more, it is kept.
const MAX_COMPARED: usize = 256;

pub(in crate::volt::raise) fn parts(steps: Vec<Step>) -> Vec<Part> {
    let parts = share_rows(share_context(without_idle(steps)));
    let parts: Vec<_> = parts.into_iter().map(ignore_by_exception).collect();
    let same_type = |pair: &[Part]| match (&pair[0].body, &pair[1].body) {
        (Body::Rules(a), Body::Rules(b)) => discriminant(a) == discriminant(b),
        _ => false,
    };
    // Pairs with no context would stop consuming their second glyph.
    let is_pair = |part: &Part| matches!(part.body, Body::Rules(Rules::ClassPairs(_)));
    if parts.iter().any(|part| part.has_context() || is_pair(part)) || !parts.windows(2).all(same_type) {
        parts.into_iter().flat_map(context_for_all).collect()
    } else {
        parts
    }
}

/// Drops repeated steps, and ignore rules that keep nothing from firing.
fn without_idle(mut steps: Vec<Step>) -> Vec<Step> {
    let inputs: Vec<_> = steps.iter().map(|step| step.body.input()).collect();
    let mut seen = FxHashSet::default();
    let mut keep: Vec<_> = steps.iter().zip(&inputs).map(|(step, input)| seen.insert((&step.context, input))).collect();
    let acts = |index: &usize| matches!(steps[*index].body, Body::Rules(_));
    // Projects have lookups that replace glyphs by themselves to complete a series; these keep their name and place.
    let is_placeholder = !(0..steps.len()).any(|index| acts(&index));
    let matters = |index: &usize| acts(index) || inputs[*index].len() > 1;
    let starts: GlyphSet = (0..steps.len()).filter(matters).flat_map(|index| inputs[index][0].iter()).collect();
    let mut later = FxHashMap::<GlyphId, Vec<usize>>::default();
    for index in (0..steps.len()).rev() {
        let input = &inputs[index];
        if keep[index] && !acts(&index) {
            let holds_a_start = input[1..].iter().any(|set| set.intersects(&starts));
            let mut rivals = input[0].iter().filter_map(|glyph| later.get(&glyph)).flatten().enumerate();
            let blocks = rivals.any(|(count, &other)| {
                count > MAX_COMPARED || overlap((&steps[index].context, input), (&steps[other].context, &inputs[other]))
            });
            keep[index] = holds_a_start || blocks || is_placeholder;
        }
        if keep[index] && matters(&index) {
            input[0].iter().for_each(|glyph| later.entry(glyph).or_default().push(index));
        }
    }
    let mut keep = keep.into_iter();
    steps.retain(|_| keep.next() == Some(true));
    steps
}

/// Whether some text matches both.
fn overlap(a: (&Context, &[GlyphSet]), b: (&Context, &[GlyphSet])) -> bool {
    let ahead = (a.1.iter().chain(&a.0.right)).zip(b.1.iter().chain(&b.0.right));
    ahead.chain(a.0.left.iter().zip(&b.0.left)).all(|(a, b)| a.intersects(b))
}

/// Neighbours with one context pool their rows.
fn share_context(steps: Vec<Step>) -> Vec<Step> {
    let mut pooled: Vec<Step> = Vec::new();
    for step in steps {
        if !pooled.last_mut().is_some_and(|last| last.context == step.context && pool(&mut last.body, &step.body)) {
            pooled.push(step);
        }
    }
    pooled
}

fn pool(body: &mut Body, added: &Body) -> bool {
    fn fill<T: Clone>(
        map: &mut std::collections::BTreeMap<GlyphId, T>,
        added: &std::collections::BTreeMap<GlyphId, T>,
    ) {
        for (&glyph, value) in added {
            map.entry(glyph).or_insert_with(|| value.clone());
        }
    }
    match (body, added) {
        (Body::Span(a), Body::Span(b)) if a[1..] == b[1..] => a[0] = a[0].union(&b[0]),
        (Body::Rules(Rules::Single(a)), Body::Rules(Rules::Single(b))) => fill(a, b),
        (Body::Rules(Rules::Multiple(a)), Body::Rules(Rules::Multiple(b))) => fill(a, b),
        (Body::Rules(Rules::SinglePos(a)), Body::Rules(Rules::SinglePos(b))) => fill(a, b),
        _ => return false,
    }
    true
}

/// Neighbours with the same rows become one part with several contexts. Ignore rules for the input of the part that
/// follows them become its exceptions.
fn share_rows(steps: Vec<Step>) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for Step { context, body, name, .. } in steps {
        match parts.last_mut() {
            Some(last) if last.body == body => last.contexts.push(context),
            Some(last)
                if matches!(&last.body, Body::Span(input) if *input == body.input())
                    && !last.contexts.iter().any(Context::is_empty) =>
            {
                last.contexts.iter_mut().for_each(|context| context.except = true);
                last.contexts.push(context);
                (last.body, last.name) = (body, name);
            }
            _ => parts.push(Part { name, contexts: vec![context], body }),
        }
    }
    for part in parts.iter_mut().filter(|part| part.contexts.iter().any(Context::is_empty)) {
        // Rows with only exceptions, or with no context, apply everywhere else.
        part.contexts.retain(|context| context.except);
    }
    parts
}

/// Some context for a part that needs one and has none.
fn any_context(body: &Body) -> Context {
    Context { right: vec![GlyphSet::single(body.input()[0][0])], ..Context::default() }
}

/// R4: the exceptions end the search, and a repeat of one as `IN_CONTEXT` keeps the rows from applying elsewhere.
///
/// Rows that change nothing would do for one glyph, but shapers treat a substituted joiner as visible.
fn ignore_by_exception(mut part: Part) -> Part {
    if matches!(part.body, Body::Span(_)) {
        let repeat = part.contexts.first().cloned().unwrap_or_else(|| any_context(&part.body));
        if part.contexts.is_empty() {
            part.contexts.push(Context::default());
        }
        part.contexts.iter_mut().for_each(|context| context.except = true);
        part.contexts.push(repeat);
    }
    part
}

/// R5: among parts with a context, one without is written twice: in some context, and everywhere else.
fn context_for_all(part: Part) -> Vec<Part> {
    if part.has_context() {
        return vec![part];
    }
    let context = any_context(&part.body);
    [false, true].map(|except| Part { contexts: vec![Context { except, ..context.clone() }], ..part.clone() }).into()
}
