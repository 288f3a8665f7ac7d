//! Joining parts into lookups: flags, contexts and nested lookups.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::{Block, Compiler, Doubt};
use crate::font::Name;
use crate::layout::{
    ContextRule, GlyphId, GlyphSet, Ligature, Lookup, LookupCall, LookupFlags, LookupId, ReverseChain, Rules, Subtable,
};
use crate::report::{Diagnostic, Place};
use crate::volt::syntax::{Body, Context, LookupDef, Marks, Reference};

/// Whether two neighbours are parts of one lookup.
pub(super) fn same_lookup(a: &LookupDef, b: &LookupDef) -> bool {
    a.name.split_once('\\').zip(b.name.split_once('\\')).is_some_and(|((a, _), (b, _))| a.eq_ignore_ascii_case(b))
}

#[derive(Clone, Copy)]
pub(super) enum MarkFilter {
    Class(u8),
    Set(u16),
}

/// A context as OpenType has it.
#[derive(Clone, Default)]
struct Surroundings {
    backtrack: Vec<GlyphSet>,
    lookahead: Vec<GlyphSet>,
    except: bool,
    place: Place,
}

impl Compiler<'_> {
    /// The lookups of one table, each given as its parts, then the nested lookups that their contexts call.
    pub(super) fn lookups(&mut self, lookups: &[&[&LookupDef]]) -> Vec<Lookup> {
        let mut all = vec![Lookup::default(); lookups.len()];
        for (index, parts) in lookups.iter().enumerate() {
            all[index] = self.lookup(parts, &mut all);
        }
        all.iter_mut().for_each(|lookup| lookup.extension = self.project.settings.extension_lookups);
        all
    }

    fn lookup(&mut self, parts: &[&LookupDef], all: &mut Vec<Lookup>) -> Lookup {
        let first = parts[0];
        let name = first.name.split('\\').next().unwrap_or_default().into();
        let mut lookup = Lookup { name, flags: self.flags(first), place: first.place.clone(), ..Lookup::default() };
        let contextual = parts.iter().any(|part| part.has_context());
        for part in parts {
            let flags = self.flags(part);
            if flags != lookup.flags {
                self.doubts.add(Doubt::MixedFlags, &part.name, &part.place);
            }
            let name = if part.name.contains('\\') { part.name.clone() } else { Name::default() };
            let mut add =
                |rules| lookup.subtables.push(Subtable { name: name.clone(), rules, place: part.place.clone() });
            let contexts = self.contexts(part);
            for block in self.blocks(part, contextual) {
                match &block.rules {
                    Rules::Single(map) if part.reversal => self.reversed(map, &contexts).into_iter().for_each(&mut add),
                    _ if contextual => {
                        let rules = self.chained(&block.input, &contexts, LookupId(all.len()));
                        if !rules.is_empty() {
                            let nested = Lookup::new(format!("{} rows", part.name), flags, [block.rules]);
                            all.push(Lookup { place: part.place.clone(), ..nested });
                            add(Rules::Context(rules));
                        }
                    }
                    _ => add(block.rules),
                }
            }
        }
        self.unify(&mut lookup);
        lookup
    }

    fn blocks(&mut self, part: &LookupDef, contextual: bool) -> Vec<Block> {
        match &part.body {
            Body::Substitution(rows) => self.substitution(part, rows, contextual).into_iter().collect(),
            Body::Positioning(blocks) => blocks.iter().filter_map(|block| self.positioning(part, block)).collect(),
        }
    }

    fn flags(&mut self, part: &LookupDef) -> LookupFlags {
        let mut flags = LookupFlags {
            right_to_left: part.right_to_left,
            ignore_bases: part.skip_base,
            ignore_ligatures: part.skip_base,
            ignore_marks: part.marks == Marks::Skip,
            ..LookupFlags::default()
        };
        let filter = match &part.marks {
            Marks::All | Marks::Skip => None,
            Marks::Class(group) => self.mark_filter(part, group, false),
            Marks::Set(group) => self.mark_filter(part, group, true),
        };
        match filter {
            Some(MarkFilter::Class(class)) => flags.mark_class = class,
            Some(MarkFilter::Set(set)) => flags.mark_set = Some(set),
            None => {}
        }
        flags
    }

    /// Classes and sets are numbered by first use.
    fn mark_filter(&mut self, part: &LookupDef, used: &Reference, as_set: bool) -> Option<MarkFilter> {
        let index = self.scope.group(used)?;
        if let Some(&filter) = self.filters.get(&(index, as_set)) {
            return Some(filter);
        }
        let (group, gdef) = (self.group(index), &mut self.gdef);
        self.scope.faults.afford(group.glyphs.len(), &used.place).then_some(())?;
        let overlaps = || gdef.mark_classes.iter().any(|class| class.glyphs.intersects(&group.glyphs));
        let filter = match u8::try_from(gdef.mark_classes.len() + 1) {
            Ok(class) if !as_set && !overlaps() => {
                gdef.mark_classes.push(group);
                MarkFilter::Class(class)
            }
            _ => {
                if !as_set {
                    self.doubts.add(Doubt::OverlappingMarks, &part.name, &used.place);
                }
                let Some(set) = u16::try_from(gdef.mark_sets.len()).ok().filter(|&set| set < u16::MAX) else {
                    let fault = Diagnostic::error("volt::too_large", "a font holds at most 65,535 mark glyph sets");
                    self.scope.faults.add(fault.at(&used.place).help("let lookups share their groups of marks"));
                    return None;
                };
                gdef.mark_sets.push(group);
                MarkFilter::Set(set)
            }
        };
        self.filters.insert((index, as_set), filter);
        Some(filter)
    }

    /// The contexts of a part that can match. Exceptions alone mean "everywhere else", so they get a last, empty one.
    fn contexts(&mut self, part: &LookupDef) -> Vec<Surroundings> {
        let mut contexts: Vec<_> = part.contexts.iter().filter_map(|context| self.surroundings(context)).collect();
        if part.contexts.iter().all(|context| context.except) {
            contexts.push(Surroundings { place: part.place.clone(), ..Surroundings::default() });
        }
        contexts
    }

    fn surroundings(&mut self, context: &Context) -> Option<Surroundings> {
        let backtrack: Vec<_> = context.left.iter().rev().map(|item| self.set(item)).collect();
        let lookahead: Vec<_> = context.right.iter().map(|item| self.set(item)).collect();
        let can_match = backtrack.iter().chain(&lookahead).all(|glyphs| !glyphs.is_empty());
        can_match.then(|| Surroundings { backtrack, lookahead, except: context.except, place: context.place.clone() })
    }

    /// An exception is a rule that calls nothing, and so also stops the later parts.
    fn chained(&mut self, input: &[GlyphSet], contexts: &[Surroundings], lookup: LookupId) -> Vec<ContextRule> {
        let rule = |context: Surroundings| ContextRule {
            backtrack: context.backtrack,
            input: input.to_vec(),
            lookahead: context.lookahead,
            calls: if context.except { Vec::new() } else { vec![LookupCall { position: 0, lookup }] },
            place: context.place,
        };
        if input.iter().any(|glyphs| glyphs.is_empty()) {
            return Vec::new();
        }
        self.affordable(contexts, input.len()).map(rule).collect()
    }

    /// A reverse chain calls no lookup, so an exception replaces each glyph by itself.
    fn reversed(&mut self, map: &BTreeMap<GlyphId, GlyphId>, contexts: &[Surroundings]) -> Vec<Rules> {
        let rule = |Surroundings { backtrack, lookahead, except, .. }| {
            let substitutions = map.iter().map(|(&old, &new)| (old, if except { old } else { new })).collect();
            Rules::ReverseChain(ReverseChain { backtrack, lookahead, substitutions })
        };
        self.affordable(contexts, map.len()).map(rule).collect()
    }

    /// The contexts, for as long as a rule of this size can be made for each.
    fn affordable(&mut self, contexts: &[Surroundings], size: usize) -> impl Iterator<Item = Surroundings> {
        let cost = move |context: &Surroundings| 4 + size + context.backtrack.len() + context.lookahead.len();
        contexts.iter().take_while(move |context| self.scope.faults.afford(cost(context), &context.place)).cloned()
    }

    /// Gives all subtables one type, or reports that they cannot have one.
    fn unify(&mut self, lookup: &mut Lookup) {
        let is_pair = |rules: &Rules| matches!(rules, Rules::GlyphPairs(_) | Rules::ClassPairs(_));
        let Some(leader) = lookup.subtables.iter().position(|subtable| !matches!(subtable.rules, Rules::Single(_)))
        else {
            return;
        };
        for index in 0..lookup.subtables.len() {
            let (subtable, leader) = (&lookup.subtables[index], &lookup.subtables[leader]);
            let (rules, wanted) = (&subtable.rules, &leader.rules);
            if discriminant(rules) == discriminant(wanted) || is_pair(rules) && is_pair(wanted) {
                continue;
            }
            let Some(rules) = widened(rules, wanted) else {
                let cause = format!("the parts of the lookup \"{}\" are of different types", lookup.name);
                let fault = Diagnostic::error("volt::mixed_parts", cause)
                    .at(&subtable.place)
                    .also_at(&leader.place, "a part of another type")
                    .help("change the name before the backslash, so that this part is a lookup of its own");
                return self.scope.faults.add(fault);
            };
            self.doubts.add(Doubt::MixedParts, &subtable.name, &subtable.place);
            lookup.subtables[index].rules = rules;
        }
    }
}

/// Single substitutions as a subtable of the type of `like`.
fn widened(rules: &Rules, like: &Rules) -> Option<Rules> {
    let Rules::Single(map) = rules else { return None };
    let sequences = || map.iter().map(|(&old, &new)| (old, vec![new])).collect();
    match like {
        Rules::Multiple(_) => Some(Rules::Multiple(sequences())),
        Rules::Alternate(_) => Some(Rules::Alternate(sequences())),
        Rules::Ligature(_) => {
            Some(Rules::Ligature(map.iter().map(|(&old, &glyph)| Ligature { components: vec![old], glyph }).collect()))
        }
        _ => None,
    }
}
