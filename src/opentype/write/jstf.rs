//! The `JSTF` table.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::node::Node;
use crate::font::{Font, JustificationLanguage, JustificationLookups, JustificationScript, Name, Tag};
use crate::layout::{GlyphId, Layout, Lookup, LookupId, TableKind};
use crate::opentype::layout;
use crate::opentype::sfnt::tag;
use crate::report::{Diagnostic, Result, Warnings, listing};

pub(super) fn write(font: &Font, layout: &Layout, warnings: &mut Warnings) -> Result<Option<Vec<u8>>> {
    if font.justification.is_empty() {
        return Ok(None);
    }
    let lookups = TableKind::BOTH.into_iter().flat_map(|kind| {
        let table = layout.table(kind);
        table.ids().map(move |id| (table[id].name.as_str(), (kind, id)))
    });
    let mut builder =
        Builder { layout, glyphs: layout.glyphs.by_name(), lookups: lookups.collect(), lost: BTreeSet::new() };
    let scripts: BTreeMap<_, _> = font.justification.iter().map(|script| (script.script, script)).collect();
    let table = Node::table().list(scripts, |node, (tag, script)| node.tag(tag).offset(builder.script(script)));
    if !builder.lost.is_empty() {
        let message = format!("justification is written without {}", listing(&builder.lost));
        let help = "name glyphs and lookups that are output; a maximum must be a positioning lookup without context";
        warnings.push(Diagnostic::warning("opentype::justification", message).help(help));
    }
    table.compile(tag::JSTF).map(Some)
}

struct Builder<'a> {
    layout: &'a Layout,
    glyphs: FxHashMap<&'a str, GlyphId>,
    lookups: FxHashMap<&'a str, (TableKind, LookupId)>,
    lost: BTreeSet<Name>,
}

impl Builder<'_> {
    fn script(&mut self, script: &JustificationScript) -> Node {
        let extenders = self.find(&script.extenders, |builder, name| builder.glyphs.get(name).map(|id| id.0));
        let mut languages: BTreeMap<_, _> =
            script.languages.iter().map(|language| (language.language, self.language(language))).collect();
        let node = Node::default().offset(ascending(extenders)).offset(languages.remove(&Tag::DEFAULT_LANGUAGE));
        node.list(languages, |node, (tag, language)| node.tag(tag).offset(language))
    }

    fn language(&mut self, language: &JustificationLanguage) -> Node {
        Node::default().list(&language.priorities, |node, priority| {
            let fields = [&priority.shrink, &priority.extend].map(|lookups| self.adjustment(lookups));
            node.offset(Node::default().records(fields.into_iter().flatten(), Node::offset))
        })
    }

    /// The GSUB lookups to turn on and off, those of GPOS, and the maximum.
    fn adjustment(&mut self, lookups: &JustificationLookups) -> [Option<Node>; 5] {
        let [enable, disable] =
            [&lookups.enable, &lookups.disable].map(|names| self.find(names, |b, name| b.lookups.get(name).copied()));
        let of = |kind, found: &[(TableKind, LookupId)]| {
            ascending(found.iter().filter(|(table, _)| *table == kind).map(|(_, id)| id.0 as u16))
        };
        let maxima = self.find(&lookups.max, |builder, name| match builder.lookups.get(name)? {
            (TableKind::Gpos, id) => standalone(builder.layout, &builder.layout.gpos[*id]),
            (TableKind::Gsub, _) => None,
        });
        [
            of(TableKind::Gsub, &enable),
            of(TableKind::Gsub, &disable),
            of(TableKind::Gpos, &enable),
            of(TableKind::Gpos, &disable),
            (!maxima.is_empty()).then(|| Node::default().list(maxima, Node::offset)),
        ]
    }

    /// What the names lead to. Those that lead nowhere are noted.
    fn find<T>(&mut self, names: &[Name], get: impl Fn(&Self, &str) -> Option<T>) -> Vec<T> {
        let found = names.iter().filter_map(|name| {
            let found = get(self, name);
            self.lost.extend(found.is_none().then(|| name.clone()));
            found
        });
        found.collect()
    }
}

fn ascending(numbers: impl IntoIterator<Item = u16>) -> Option<Node> {
    let numbers = BTreeSet::from_iter(numbers);
    (!numbers.is_empty()).then(|| Node::default().list(numbers, Node::word))
}

/// A lookup with all that it points to. Offsets lead forward, so that is the tail of a GPOS which has only this one.
fn standalone(whole: &Layout, lookup: &Lookup) -> Option<Node> {
    const LOOKUP_LIST_OFFSET: usize = 8;
    if lookup.context_rules().next().is_some() {
        return None;
    }
    let mut alone = Layout { gdef: whole.gdef.clone(), ..Layout::new(whole.glyphs.clone()) };
    alone.gpos.push(lookup.clone());
    let bytes = layout::write(&alone, 0, layout::KernTable::Forbidden, &mut Warnings::new()).ok()?.gpos?;
    let offset_at = |at: usize| Some(usize::from(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?)));
    let list = offset_at(LOOKUP_LIST_OFFSET)?;
    Some(Node::default().raw(bytes.get(list + offset_at(list + 2)?..)?))
}
