//! Contextual rules and reverse chains.

use super::runs::{self, Classes, Run};
use super::{Installer, split};
use crate::font::{self, Context, GlyphNames, Group, LookupCall, Name, Pattern, Sequence};
use crate::layout::{ContextRule, GlyphId, GlyphSet, Lookup, ReverseChain, Rules, Subtable};

fn sequence<T: Default + PartialEq>([backtrack, input, lookahead]: [T; 3]) -> Sequence<T> {
    Sequence { backtrack, input, lookahead }
}

/// One part's classes as FontForge numbers them.
struct Numbering<'a> {
    classes: &'a Classes<'a>,
    /// The set that class 0 stands for.
    rest: Option<usize>,
}

impl<'a> Numbering<'a> {
    /// A set of most of the font becomes class 0, unless it starts a rule, where class 0 matches nothing.
    fn new(classes: &'a Classes<'a>, glyphs: usize, starts_rule: impl Fn(&GlyphSet) -> bool) -> Self {
        let is_most = |set: &GlyphSet| set.len() > 1 && 2 * set.len() > glyphs;
        Self { classes, rest: classes.sets.iter().position(|set| is_most(set) && !starts_rule(set)) }
    }

    fn number(&self, set: &GlyphSet) -> u16 {
        match (self.classes.index(set).unwrap_or_default(), self.rest) {
            (index, Some(rest)) if index == rest => 0,
            (index, Some(rest)) if index > rest => index as u16,
            (index, _) => index as u16 + 1,
        }
    }
}

impl Installer<'_> {
    /// Installs the contextual subtables of a lookup. Those without a name join the one before.
    pub(super) fn contexts(&mut self, lookup: &Lookup, lookup_names: &[Name]) {
        for subtables in lookup.subtables.chunk_by(|_, next| next.name.is_empty()) {
            let rules = subtables.iter().flat_map(|subtable| match &subtable.rules {
                Rules::Context(rules) => &rules[..],
                _ => &[],
            });
            let can_match = |rule: &&ContextRule| runs::parts(rule).into_iter().flatten().all(|set| !set.is_empty());
            let rules: Vec<_> = rules.filter(can_match).collect();
            for run in runs::runs(&rules) {
                if !self.context(&subtables[0], &run, &rules[run.rules.clone()], lookup_names) {
                    return;
                }
            }
        }
    }

    fn context(&mut self, source: &Subtable, run: &Run, rules: &[&ContextRule], lookup_names: &[Name]) -> bool {
        let by_coverage = rules.len() == 1 && !run.is_by_glyph();
        let size = if by_coverage {
            runs::parts(rules[0]).into_iter().flatten().map(|set| set.len()).sum()
        } else {
            run.classes.iter().flat_map(|classes| &classes.sets).map(|set| set.len()).sum()
        };
        if !self.afford(size) {
            return false;
        }
        let (patterns, classes) = if by_coverage {
            (vec![self.coverages(runs::parts(rules[0]))], Sequence::default())
        } else if run.is_by_glyph() {
            (rules.iter().map(|rule| self.glyph_pattern(rule)).collect(), Sequence::default())
        } else {
            self.class_patterns(run, rules)
        };
        let rules = rules.iter().zip(patterns).map(|(rule, pattern)| {
            let calls =
                rule.calls.iter().map(|call| LookupCall::new(call.position, lookup_names[call.lookup.0].clone()));
            font::ContextRule { place: rule.place.clone(), ..font::ContextRule::new(pattern, calls.collect()) }
        });
        self.add_context(source, rules.collect(), classes);
        true
    }

    fn glyph_pattern(&mut self, rule: &ContextRule) -> Pattern {
        Pattern::Glyphs(sequence(runs::parts(rule).map(|sets| sets.iter().map(|set| self.name(set[0])).collect())))
    }

    fn coverages(&mut self, parts: [&[GlyphSet]; 3]) -> Pattern {
        Pattern::Coverages(sequence(parts.map(|sets| sets.iter().map(|set| self.names(set)).collect())))
    }

    fn class_patterns(&mut self, run: &Run, rules: &[&ContextRule]) -> (Vec<Pattern>, Sequence<Vec<Group>>) {
        let ([backtrack, input, lookahead], glyphs) = (&run.classes, self.layout.glyphs.len());
        let numberings = [
            Numbering::new(backtrack, glyphs, |_| false),
            Numbering::new(input, glyphs, |set| rules.iter().any(|rule| rule.input.first() == Some(set))),
            Numbering::new(lookahead, glyphs, |_| false),
        ];
        let pattern = |rule: &&ContextRule| {
            let numbers =
                |part: usize| runs::parts(rule)[part].iter().map(|set| numberings[part].number(set)).collect();
            Pattern::Classes(sequence(std::array::from_fn(numbers)))
        };
        (rules.iter().map(pattern).collect(), sequence(numberings.each_ref().map(|part| self.class_list(part))))
    }

    fn class_list(&mut self, numbering: &Numbering) -> Vec<Group> {
        let mut list = vec![Group::default()];
        for (index, set) in numbering.classes.sets.iter().enumerate() {
            let name = self.group_names.get(set).map(|&name| name.clone()).unwrap_or_default();
            if numbering.rest == Some(index) {
                list[0].name = name;
            } else {
                list.push(Group::new(name, self.names(set)));
            }
        }
        if numbering.rest.is_some() {
            // Glyphs that no rule names need a class too, or class 0 would take them in.
            let unnamed = self.layout.glyphs.ids().filter(|&glyph| !numbering.classes.contains(glyph)).collect();
            let unnamed = self.member_names(&unnamed);
            list.extend((!unnamed.is_empty()).then(|| Group::new("", unnamed)));
        }
        list
    }

    pub(super) fn reverse_chain(&mut self, source: &Subtable, chain: &ReverseChain) {
        let around = || chain.backtrack.iter().chain(&chain.lookahead);
        let rank = |glyph| self.position(glyph).and_then(|position| self.ranks.get(position).copied()).unwrap_or(0);
        for substitutions in split::reverse_chain(&chain.substitutions, rank) {
            if around().any(|set| set.is_empty()) || !self.afford(around().map(|set| set.len()).sum()) {
                return;
            }
            let (from, to): (Vec<GlyphId>, Vec<GlyphId>) = substitutions.into_iter().unzip();
            let pattern = self.coverages([&chain.backtrack, &[from.into_iter().collect()], &chain.lookahead]);
            let rule =
                font::ContextRule { replacements: self.names(&to), ..font::ContextRule::new(pattern, Vec::new()) };
            self.add_context(source, vec![rule], Sequence::default());
        }
    }

    /// Gives the current lookup a rule that changes nothing, so that FontForge keeps the lookup.
    pub(super) fn idle_context(&mut self) {
        let input: GlyphNames = self.layout.glyphs.ids().take(1).map(|glyph| self.name(glyph)).collect();
        let rule = font::ContextRule::new(Pattern::Glyphs(Sequence { input, ..Sequence::default() }), Vec::new());
        self.add_context(&Rules::Context(Vec::new()).into(), vec![rule], Sequence::default());
    }

    fn add_context(&mut self, source: &Subtable, rules: Vec<font::ContextRule>, classes: Sequence<Vec<Group>>) {
        let context = Context {
            subtable: self.open_subtable(source),
            kind: self.lookup.kind,
            format: rules.first().map(|rule| rule.pattern.format()).unwrap_or_default(),
            rules,
            classes,
            place: source.place.clone(),
        };
        self.header.contexts.push(context);
    }
}
