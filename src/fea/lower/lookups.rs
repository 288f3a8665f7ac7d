//! Gathering rules into lookups.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::marks::{Attachments, Cursives};
use super::pairs::Pairs;
use super::substitute::Mappings;
use super::unknown::Unknown;
use super::{Lowered, Lowering};
use crate::fea::syntax::{Flags, Statement, Word};
use crate::font::{Name, ValueRecord};
use crate::layout::{
    ContextRule, GlyphId, Layout, Lookup, LookupFlags, LookupId, ReverseChain, Rules, Subtable, TableKind,
};
use crate::report::{Diagnostic, Place};

/// A draft's place among those of both tables.
pub(super) type DraftId = usize;

/// A lookup that is still taking rules.
pub(super) struct Draft {
    /// It has no subtables yet.
    pub lookup: Lookup,
    pub content: Content,
}

pub(super) enum Content {
    Mappings(Mappings),
    Reverse(Vec<ReverseChain>),
    Contexts(TableKind, Contexts),
    Singles(BTreeMap<GlyphId, ValueRecord>),
    Pairs(Pairs),
    Cursives(Cursives),
    Attachments(Attachments),
}

#[derive(Default)]
pub(super) struct Contexts {
    /// Their calls hold draft ids.
    pub rules: Vec<ContextRule>,
    /// Where in `rules` each further subtable starts.
    breaks: Vec<usize>,
    /// The lookups made for inline rules in this subtable, which later ones share if they can.
    pub inline: Vec<DraftId>,
}

impl Content {
    pub fn table(&self) -> TableKind {
        match self {
            Self::Mappings(_) | Self::Reverse(_) => TableKind::Gsub,
            Self::Contexts(table, _) => *table,
            _ => TableKind::Gpos,
        }
    }

    /// Whether rules of the type of `other` can join these.
    fn admits(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Mappings(own), Self::Mappings(other)) => own.shape.join(other.shape).is_some(),
            (Self::Attachments(own), Self::Attachments(other)) => own.host == other.host,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other) && self.table() == other.table(),
        }
    }

    fn into_rules(self, ids: &[(TableKind, LookupId)], budget: &mut Budget) -> Lowered<Vec<Rules>> {
        Ok(match self {
            Self::Mappings(mappings) => mappings.into_rules(),
            Self::Reverse(rules) => rules.into_iter().map(Rules::ReverseChain).collect(),
            Self::Contexts(_, Contexts { mut rules, breaks, .. }) => {
                rules.iter_mut().flat_map(|rule| &mut rule.calls).for_each(|call| call.lookup = ids[call.lookup.0].1);
                let mut subtables: Vec<_> = breaks.into_iter().rev().map(|start| rules.split_off(start)).collect();
                subtables.push(rules);
                subtables.into_iter().rev().filter(|rules| !rules.is_empty()).map(Rules::Context).collect()
            }
            Self::Singles(values) => vec![Rules::SinglePos(values)],
            Self::Pairs(pairs) => pairs.into_rules(budget)?,
            Self::Cursives(cursives) => cursives.into_rules(),
            Self::Attachments(attachments) => attachments.into_rules(budget)?,
        })
    }
}

#[derive(Default)]
pub(super) struct Lookups {
    /// In the order of application.
    pub drafts: Vec<Draft>,
    /// The one that the next rule joins, if it fits.
    pub current: Option<DraftId>,
    pub flags: LookupFlags,
    pub extension: bool,
    /// The name of the open lookup block, and its lookup once it has a rule.
    block: Option<(Name, Option<DraftId>)>,
    named: FxHashMap<Name, (Option<DraftId>, Place)>,
}

impl Lookups {
    /// Adds a lookup with the flags that are in force.
    pub fn push(&mut self, content: Content, place: &Place) -> DraftId {
        let lookup = Lookup { flags: self.flags, extension: self.extension, place: place.clone(), ..Lookup::default() };
        self.drafts.push(Draft { lookup, content });
        self.drafts.len() - 1
    }

    pub fn content(&mut self, id: DraftId) -> &mut Content {
        &mut self.drafts[id].content
    }

    pub fn break_subtable(&mut self) {
        match self.current.map(|id| self.content(id)) {
            Some(Content::Mappings(mappings)) => mappings.subtable += 1,
            Some(Content::Cursives(cursives)) => cursives.subtable += 1,
            Some(Content::Pairs(pairs)) => pairs.break_subtable(),
            Some(Content::Attachments(attachments)) => attachments.break_subtable(),
            Some(Content::Contexts(_, contexts)) => {
                contexts.breaks.push(contexts.rules.len());
                contexts.inline.clear();
            }
            Some(Content::Reverse(_) | Content::Singles(_)) | None => {}
        }
    }

    /// Puts the lookups into their tables, the drafts from `first` on before the others, and gives each one's id.
    pub fn build(
        mut self,
        first: DraftId,
        layout: &mut Layout,
        budget: &mut Budget,
    ) -> Lowered<Vec<(TableKind, LookupId)>> {
        self.drafts.rotate_left(first);
        let mut counts = [0; 2];
        let number = |draft: &Draft| {
            let table = draft.content.table();
            counts[table as usize] += 1;
            (table, LookupId(counts[table as usize] - 1))
        };
        let mut ids: Vec<_> = self.drafts.iter().map(number).collect();
        ids.rotate_right(first);
        for Draft { mut lookup, content } in self.drafts {
            let (table, place) = (content.table(), &lookup.place);
            let rules = content.into_rules(&ids, budget).map_err(|fault| fault.or_at(place))?;
            lookup.subtables =
                rules.into_iter().map(|rules| Subtable { place: place.clone(), ..rules.into() }).collect();
            layout.table_mut(table).push(lookup);
        }
        Ok(ids)
    }
}

impl Lowering<'_> {
    /// The lookup for a rule of the type of `blank`: the current one if the rule fits, or else a new one.
    pub(super) fn lookup_for(&mut self, blank: Content) -> Lowered<DraftId> {
        let lookups = &mut self.lookups;
        if let Some(id) = lookups.current {
            let draft = &lookups.drafts[id];
            let same_type = draft.content.admits(&blank);
            if same_type && draft.lookup.flags == lookups.flags {
                return Ok(id);
            }
            if let Some((name, _)) = &lookups.block {
                let what = if same_type { "has other flags" } else { "is of another type" };
                return Err(Diagnostic::error("fea::mixed_lookup", format!("the rule {what} than lookup `{name}`"))
                    .also_at(&draft.lookup.place, "its first rule")
                    .help("move the rule to a lookup of its own")
                    .into());
            }
        }
        let id = lookups.push(blank, &self.symbols.place);
        lookups.current = Some(id);
        if let Some((name, draft)) = &mut lookups.block {
            lookups.drafts[id].lookup.name = name.clone();
            *draft = Some(id);
        }
        self.features.link(id, &mut self.symbols.budget)?;
        Ok(id)
    }

    pub(super) fn lookup_block(&mut self, name: &Word, extension: bool, body: &[Statement]) -> Lowered {
        let (place, in_feature) = (self.symbols.place_of(name), self.features.current().is_some());
        let outer_extension = self.lookups.extension;
        self.lookups.extension |= extension;
        (self.lookups.block, self.lookups.current) = (Some((name.text.clone(), None)), None);
        self.statements(body);
        (self.lookups.extension, self.lookups.current) = (outer_extension, None);
        // Inside a feature, flags carry into a lookup block and on past its end.
        if !in_feature {
            self.lookups.flags = LookupFlags::default();
        }
        let draft = self.lookups.block.take().and_then(|(_, draft)| draft);
        match self.lookups.named.insert(name.text.clone(), (draft, place.clone())) {
            None => Ok(()),
            Some((_, earlier)) => {
                Err(Diagnostic::error("fea::duplicate", format!("lookup `{}` is defined twice", name.text))
                    .at(&place)
                    .also_at(&earlier, "first defined here")
                    .help(format!("rename one, or use the first with `lookup {};`", name.text))
                    .into())
            }
        }
    }

    /// The lookup of this name; `None` if it has no rules.
    pub(super) fn named_lookup(&mut self, name: &Word) -> Lowered<Option<DraftId>> {
        if let Some(&(draft, _)) = self.lookups.named.get(&name.text) {
            return Ok(draft);
        }
        let place = self.symbols.place_of(name);
        if self.lookups.block.as_ref().is_some_and(|(open, _)| *open == name.text) {
            let fault = Diagnostic::error("fea::recursion", format!("lookup `{}` calls itself", name.text));
            return Err(fault.at(&place).help("call a lookup that is defined before this one").into());
        }
        Err(self.symbols.unknown.fault(Unknown::Lookup, name, &place, self.lookups.named.keys()))
    }

    pub(super) fn lookup_reference(&mut self, name: &Word) -> Lowered {
        self.lookups.current = None;
        self.named_lookup(name)?.map_or(Ok(()), |id| self.features.link(id, &mut self.symbols.budget))
    }

    pub(super) fn lookup_flag(&mut self, flags: &Flags) -> Lowered {
        if flags.bits & !Flags::SWITCH_BITS != 0 {
            let message = format!("only the lowest four bits of `lookupflag {}` count", flags.bits);
            let help = "choose marks with `MarkAttachmentType` or `UseMarkFilteringSet`";
            self.warn(Diagnostic::warning("fea::ignored", message).help(help));
        }
        self.lookups.flags = LookupFlags {
            mark_class: flags.mark_class.as_ref().map_or(Ok(0), |marks| self.mark_attachment_class(marks))?,
            mark_set: flags.mark_set.as_ref().map(|marks| self.mark_filtering_set(marks)).transpose()?,
            ..flags.switches()
        };
        Ok(())
    }
}
