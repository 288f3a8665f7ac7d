//! Contextual subtables.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::{Missing, Resolver};
use crate::font::{self, Context, ContextFormat, LookupKind, Name, Pattern};
use crate::layout::{ContextRule, GlyphId, GlyphSet, LookupCall, LookupId, ReverseChain, Rules};
use crate::report::{Diagnostic, Warnings};

pub(super) fn is_contextual(kind: LookupKind) -> bool {
    use LookupKind::*;
    matches!(kind, ContextSubstitution | ChainSubstitution | ReverseSubstitution | ContextPosition | ChainPosition)
}

/// The calls hold `positions`, which are those of lookups in the font's own list.
pub(super) fn rules<'a>(
    resolver: &Resolver<'a>,
    kind: LookupKind,
    context: &'a Context,
    positions: &FxHashMap<&Name, usize>,
    missing: &mut Missing<'a>,
    warnings: &mut Warnings,
) -> Rules {
    let mut rules = &context.rules[..];
    if context.format == ContextFormat::Coverages && rules.len() > 1 {
        let message = format!("only the first rule of subtable \"{}\" counts, as in FontForge", context.subtable);
        let warning = Diagnostic::warning("layout::extra_coverage_rule", message).at(rules[1].place.or(&context.place));
        warnings.push(warning.help("give each rule by coverage a subtable of its own"));
        rules = &rules[..1];
    }
    let classes = context.classes.parts().map(|groups| Classes::new(resolver, groups, missing));
    if kind == LookupKind::ReverseSubstitution {
        return Rules::ReverseChain(rules.first().map_or_else(ReverseChain::default, |rule| {
            let [input, backtrack, lookahead] = sets(resolver, rule, &classes, missing);
            // FontForge sorts the coverage by glyph id, and leaves the replacements as they are.
            let replacements = resolver.existing(&rule.replacements, missing);
            let substitutions = input.iter().take(1).flat_map(GlyphSet::iter).zip(replacements).collect();
            ReverseChain { backtrack, lookahead, substitutions }
        }));
    }
    let chained = matches!(kind, LookupKind::ChainSubstitution | LookupKind::ChainPosition);
    let call = |call: &font::LookupCall| {
        Some(LookupCall { position: call.position, lookup: LookupId(*positions.get(&call.lookup)?) })
    };
    let resolved = rules.iter().filter_map(|rule| {
        let [input, backtrack, lookahead] = sets(resolver, rule, &classes, missing);
        let (backtrack, lookahead) = if chained { (backtrack, lookahead) } else { Default::default() };
        let can_match =
            !input.is_empty() && !input.iter().chain(&backtrack).chain(&lookahead).any(|set| set.is_empty());
        let (calls, place) = (rule.calls.iter().filter_map(call).collect(), rule.place.or(&context.place).clone());
        can_match.then_some(ContextRule { backtrack, input, lookahead, calls, place })
    });
    Rules::Context(resolved.collect())
}

/// The input, backtrack and lookahead of a rule.
fn sets<'a>(
    resolver: &Resolver<'a>,
    rule: &'a font::ContextRule,
    classes: &[Classes; 3],
    missing: &mut Missing<'a>,
) -> [Vec<GlyphSet>; 3] {
    match &rule.pattern {
        // The position of an absent glyph vanishes, so the rule matches more widely.
        Pattern::Glyphs(names) => {
            names.parts().map(|names| resolver.existing(names, missing).into_iter().map(GlyphSet::single).collect())
        }
        Pattern::Coverages(lists) => {
            lists.parts().map(|lists| lists.iter().map(|l| resolver.set(l, missing)).collect())
        }
        Pattern::Classes(numbers) => {
            let mut sets = [0, 1, 2].map(|part| {
                numbers.parts()[part]
                    .iter()
                    .map(|&number| classes[part].get(number, resolver.count))
                    .collect::<Vec<_>>()
            });
            // The coverage holds only listed glyphs, so that is all that class 0 can match at the start.
            if numbers.input.first() == Some(&0) {
                sets[0][0] = classes[0].listed.first().cloned().unwrap_or_default();
            }
            sets
        }
    }
}

/// The classes of one part of a context.
struct Classes {
    listed: Vec<GlyphSet>,
    unlisted: OnceCell<GlyphSet>,
}

impl Classes {
    fn new<'a>(resolver: &Resolver<'a>, groups: &'a [font::Group], missing: &mut Missing<'a>) -> Self {
        Self {
            listed: resolver.classes(groups.iter().map(|group| &group.glyphs[..]), missing),
            unlisted: OnceCell::new(),
        }
    }

    fn get(&self, number: u16, glyph_count: usize) -> GlyphSet {
        let unlisted = || {
            let classed: GlyphSet = self.listed.iter().skip(1).flat_map(GlyphSet::iter).collect();
            (0..glyph_count).map(|id| GlyphId(id as u16)).filter(|&glyph| !classed.contains(glyph)).collect()
        };
        match number {
            0 => self.unlisted.get_or_init(unlisted).clone(),
            _ => self.listed.get(usize::from(number)).cloned().unwrap_or_default(),
        }
    }
}
