//! GSUB or GPOS as a whole: its lookups, and which of them become extensions.

use super::context::ContextWriter;
use super::features::{self, Parameters};
use super::graph::{Block, BlockId, Graph, REACH, TooLarge};
use super::pack::pack;
use super::{Subtables, attachment, gpos, gsub};
use crate::layout::{Layout, Lookup, Rules, TableKind};
use crate::opentype::layout::lookup_type::LookupType;
use crate::report::{Diagnostic, Result, plural};

/// A lookup whose subtables each fit 16-bit offsets.
struct Encoded<'a> {
    lookup: &'a Lookup,
    type_number: u16,
    subtables: Vec<BlockId>,
    extension: bool,
}

/// `None` if the font has no such table.
pub(super) fn write(layout: &Layout, kind: TableKind, parameters: &Parameters) -> Result<Option<Vec<u8>>> {
    let table = layout.table(kind);
    if table.is_empty() {
        return Ok(None);
    }
    let (graph, contexts) = (&mut Graph::default(), &mut ContextWriter::new(layout.glyphs.len()));
    let lookups = table.lookups.iter().map(|lookup| encode(graph, contexts, kind, lookup));
    let mut lookups: Vec<_> = lookups.collect::<Result<_>>()?;
    let lists = features::lists(graph, table, parameters);
    let all: Vec<_> = lookups.iter().flat_map(|lookup| lookup.subtables.iter().copied()).collect();
    // The bytes of subtables to leave behind 16-bit offsets. The lookups themselves need some of that reach.
    let budgets = [usize::MAX, REACH * 7 / 8, REACH / 2, 0];
    for budget in budgets.into_iter().skip(usize::from(graph.size(&all) > REACH)) {
        promote(graph, &mut lookups, budget);
        if let Ok(bytes) = assemble(graph, kind, lists, &lookups) {
            return Ok(Some(bytes));
        }
    }
    let (lookups, subtables) = (plural(lookups.len(), "lookup"), plural(all.len(), "subtable"));
    let message = format!("{} cannot list {lookups} with {subtables} and their features", kind.name());
    Err(Diagnostic::error("opentype::too_large", message)
        .help("OpenType has room for about 6,000 subtables in a table: merge lookups, or put glyphs into classes")
        .into())
}

fn encode<'a>(
    graph: &mut Graph,
    contexts: &mut ContextWriter,
    kind: TableKind,
    lookup: &'a Lookup,
) -> Result<Encoded<'a>> {
    let fault = |code, cause: &str, help: &str| {
        Diagnostic::error(code, format!("lookup `{}` {cause}", lookup.name)).at(&lookup.place).help(help)
    };
    // Older versions of Core Text pass over GPOS type 7, so positioning is always chained.
    let chained = kind == TableKind::Gpos
        || lookup.context_rules().any(|rule| !rule.backtrack.is_empty() || !rule.lookahead.is_empty());
    let mut types = lookup.subtables.iter().map(|subtable| lookup_type(&subtable.rules, chained));
    let type_number = match types.next() {
        Some(first) => first.number(kind).filter(|_| types.all(|other| other == first)),
        None => Some(1),
    };
    let type_number = type_number.ok_or_else(|| {
        fault("opentype::mixed_lookup", "holds rules of another type", "give each type of rule a lookup of its own")
    })?;
    let subtables = subtables(graph, contexts, lookup, chained).map_err(|TooLarge| {
        fault("opentype::too_large", "has a rule that no OpenType subtable can hold", "shorten or divide the rule")
    })?;
    Ok(Encoded { lookup, type_number, subtables, extension: lookup.extension })
}

fn lookup_type(rules: &Rules, chained: bool) -> LookupType {
    match rules {
        Rules::Single(_) => LookupType::Single,
        Rules::Multiple(_) => LookupType::Multiple,
        Rules::Alternate(_) => LookupType::Alternate,
        Rules::Ligature(_) => LookupType::Ligature,
        Rules::ReverseChain(_) => LookupType::ReverseChain,
        Rules::Context(_) if chained => LookupType::ChainedContext,
        Rules::Context(_) => LookupType::Context,
        Rules::SinglePos(_) => LookupType::SinglePos,
        Rules::GlyphPairs(_) | Rules::ClassPairs(_) => LookupType::Pair,
        Rules::Cursive(_) => LookupType::Cursive,
        Rules::MarkToBase(_) => LookupType::MarkToBase,
        Rules::MarkToLigature(_) => LookupType::MarkToLigature,
        Rules::MarkToMark(_) => LookupType::MarkToMark,
    }
}

fn subtables(graph: &mut Graph, contexts: &mut ContextWriter, lookup: &Lookup, chained: bool) -> Subtables {
    let mut subtables = Vec::new();
    for subtable in &lookup.subtables {
        subtables.extend(match &subtable.rules {
            Rules::Context(_) => return contexts.write(graph, lookup.context_rules(), chained),
            Rules::Single(rules) => gsub::single(graph, rules),
            Rules::Multiple(rules) | Rules::Alternate(rules) => gsub::sequences(graph, rules),
            Rules::Ligature(rules) => gsub::ligatures(graph, rules),
            Rules::ReverseChain(rule) => gsub::reverse_chain(graph, rule),
            Rules::SinglePos(rules) => gpos::single(graph, rules),
            Rules::GlyphPairs(rules) => gpos::glyph_pairs(graph, rules),
            Rules::ClassPairs(rules) => gpos::class_pairs(graph, rules),
            Rules::Cursive(rules) => attachment::cursive(graph, rules),
            Rules::MarkToBase(rules) | Rules::MarkToMark(rules) => attachment::marks(graph, rules, false),
            Rules::MarkToLigature(rules) => attachment::marks(graph, rules, true),
        }?);
    }
    Ok(subtables)
}

/// Makes extensions of lookups until the rest take at most `budget` bytes. Each subtable of an extension costs eight
/// bytes, so the lookups with the largest subtables go first.
fn promote(graph: &mut Graph, lookups: &mut [Encoded], budget: usize) {
    if budget == usize::MAX {
        return;
    }
    let plain = lookups.iter_mut().filter(|lookup| !lookup.extension && !lookup.subtables.is_empty());
    let mut sized: Vec<_> = plain.map(|lookup| (graph.size(&lookup.subtables), lookup)).collect();
    sized.sort_by_key(|(size, lookup)| size / lookup.subtables.len());
    let mut total = 0;
    for (size, lookup) in sized {
        lookup.extension = total + size > budget;
        total += if lookup.extension { 0 } else { size };
    }
}

fn assemble(graph: &mut Graph, kind: TableKind, lists: [BlockId; 2], lookups: &[Encoded]) -> Result<Vec<u8>, TooLarge> {
    let blocks: Vec<_> = lookups.iter().map(|lookup| lookup.block(graph, kind)).collect();
    let mut header = Block::new(1);
    header.u16(0).offset(lists[0]).offset(lists[1]).offset(graph.list(&blocks));
    let header = graph.add(header);
    let [near, far] = [false, true].map(|extension| {
        let lookups = lookups.iter().filter(|lookup| lookup.extension == extension);
        lookups.flat_map(|lookup| lookup.subtables.iter().copied()).collect::<Vec<_>>()
    });
    pack(graph, header, &near, &far)
}

impl Encoded<'_> {
    fn block(&self, graph: &mut Graph, kind: TableKind) -> BlockId {
        let extension_type =
            LookupType::Extension.number(kind).filter(|_| self.extension && !self.subtables.is_empty());
        let mut subtables = self.subtables.clone();
        for subtable in subtables.iter_mut().filter(|_| self.extension) {
            let mut extension = Block::new(1);
            extension.u16(self.type_number).offset32(*subtable);
            *subtable = graph.add(extension);
        }
        let mut block = Block::new(extension_type.unwrap_or(self.type_number));
        block.u16(self.lookup.flags.bits()).offsets(&subtables).values(self.lookup.flags.mark_set);
        graph.add(block)
    }
}
