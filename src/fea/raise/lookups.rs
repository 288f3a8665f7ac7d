//! Lookup blocks, in an order that a compiler can read and that keeps the order of application.
//!
//! Lookups apply in the order defined, and must be defined before they are called. So a lookup that an earlier one
//! calls is moved up, or, if a feature has it too, written a second time.

use super::Raiser;
use super::{position, substitute};
use crate::fea::syntax::{Element, Flags, Glyphs, Header, Kind, Replacement, Statement};
use crate::font::Name;
use crate::layout::{ContextRule, Group, Lookup, LookupFlags, LookupId, Rules, Table, TableKind};
use crate::limits;
use crate::report::Diagnostic;

#[derive(Clone)]
enum State {
    Unwritten,
    /// The lookups that it calls are being written.
    Open,
    /// With its name, unless no rule of it could be written.
    Written(Option<Name>),
}

struct Order<'a, 'r> {
    raiser: &'a mut Raiser<'r>,
    table: &'a Table,
    kind: TableKind,
    names: Vec<Name>,
    in_feature: Vec<bool>,
    states: Vec<State>,
    blocks: Vec<Statement>,
}

/// The blocks of a table, and the name by which features reach each lookup that has one.
pub(super) fn lookups(raiser: &mut Raiser, table: &Table, kind: TableKind) -> (Vec<Statement>, Vec<Option<Name>>) {
    let mut tags = vec![None; table.lookups.len()];
    for (tag, lookups) in table.lang_systems().flat_map(|(.., lang_sys)| lang_sys.all_features()) {
        lookups.iter().for_each(|id| _ = tags[id.0].get_or_insert(tag));
    }
    let name = |(index, lookup): (usize, &Lookup)| {
        let stem =
            tags[index].map_or(if kind == TableKind::Gsub { "sub" } else { "pos" }.into(), |tag| tag.to_string());
        raiser.lookup_names.claim(&lookup.name, &format!("{stem} {index}"))
    };
    let names = table.lookups.iter().enumerate().map(name).collect();
    let (in_feature, states) = (tags.iter().map(Option::is_some).collect(), vec![State::Unwritten; tags.len()]);
    let mut order = Order { raiser, table, kind, names, in_feature, states, blocks: Vec::new() };
    let linked = table.ids().map(|id| order.in_its_turn(id)).collect();
    (order.blocks, linked)
}

impl Order<'_, '_> {
    fn in_its_turn(&mut self, id: LookupId) -> Option<Name> {
        match &self.states[id.0] {
            State::Written(name) if !self.in_feature[id.0] => name.clone(),
            _ => self.write(id, self.names[id.0].clone(), 0),
        }
    }

    fn callee(&mut self, caller: &Lookup, id: LookupId, depth: usize) -> Option<Name> {
        let name = self.names[id.0].clone();
        match &self.states[id.0] {
            State::Written(name) => name.clone(),
            State::Unwritten if depth < limits::NESTING && self.in_feature[id.0] => {
                let copy = self.raiser.lookup_names.claim(&format!("{name}_called"), "");
                self.write(id, copy, depth + 1)
            }
            State::Unwritten if depth < limits::NESTING => self.write(id, name, depth + 1),
            State::Unwritten | State::Open => {
                let message =
                    format!("a call of lookup `{name}` is left out: it leads back to itself, or nests too deep");
                let warning = Diagnostic::warning("fea::inexact", message).at(&caller.place);
                self.raiser.warn_once(warning.help("write out as many rounds as the text needs, each as a lookup"));
                None
            }
        }
    }

    fn write(&mut self, id: LookupId, name: Name, depth: usize) -> Option<Name> {
        let lookup = &self.table[id];
        self.states[id.0] = State::Open;
        let vocabulary = &mut self.raiser.vocabulary;
        let rules = match (lookup.subtables.first().map(|subtable| &subtable.rules), self.kind) {
            (Some(Rules::Context(_)), _) => {
                lookup.context_rules().filter_map(|rule| self.context_rule(lookup, rule, &name, depth)).collect()
            }
            (_, TableKind::Gsub) => substitute::rules(vocabulary, lookup, &name),
            (_, TableKind::Gpos) => position::rules(vocabulary, lookup, &name),
        };
        let written = (!rules.is_empty()).then(|| {
            let flags = (lookup.flags != LookupFlags::default()).then(|| self.flags(lookup.flags));
            let header = Header::Lookup { name: name.clone().into(), extension: lookup.extension };
            self.blocks.push(Kind::Block(header, flags.into_iter().chain(rules).map(Into::into).collect()).into());
            name
        });
        self.states[id.0] = State::Written(written.clone());
        written
    }

    fn flags(&mut self, flags: LookupFlags) -> Kind {
        let Raiser { layout, vocabulary, .. } = &mut *self.raiser;
        let mut filter = |group: &Group, fallback| {
            vocabulary.named_class(&group.glyphs, &group.name, fallback).unwrap_or(Glyphs::Listed(Vec::new()))
        };
        let class = usize::from(flags.mark_class).checked_sub(1).and_then(|index| layout.gdef.mark_classes.get(index));
        let set = flags.mark_set.and_then(|index| layout.gdef.mark_sets.get(usize::from(index)));
        Kind::LookupFlag(Box::new(Flags {
            bits: flags.bits() & Flags::SWITCH_BITS,
            mark_class: class.map(|class| filter(class, "mark_class")),
            mark_set: set.map(|set| filter(set, "mark_set")),
        }))
    }

    fn context_rule(&mut self, lookup: &Lookup, rule: &ContextRule, name: &Name, depth: usize) -> Option<Kind> {
        let sets = rule.backtrack.iter().rev().chain(&rule.input).chain(&rule.lookahead);
        let mut pattern: Vec<Element> =
            sets.map(|set| self.raiser.vocabulary.set(set, name).map(Element::from)).collect::<Option<_>>()?;
        let input = &mut pattern[rule.backtrack.len()..][..rule.input.len()];
        input.iter_mut().for_each(|element| element.marked = true);
        for call in &rule.calls {
            let Some(element) = input.get_mut(usize::from(call.position)) else { continue };
            element.lookups.extend(self.callee(lookup, call.lookup, depth).map(Into::into));
        }
        Some(match self.kind {
            _ if input.iter().all(|element| element.lookups.is_empty()) => {
                Kind::Ignore(self.kind, vec![pattern.into()])
            }
            TableKind::Gsub => Kind::Substitute(pattern.into(), Replacement::Absent),
            TableKind::Gpos => Kind::Position { pattern: pattern.into(), enumerate: false },
        })
    }
}
