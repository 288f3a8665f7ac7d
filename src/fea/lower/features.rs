//! Language systems, and the lookups of each feature in them.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::budget::Budget;
use super::lookups::DraftId;
use super::{Lowered, Lowering};
use crate::fea::syntax::Statement;
use crate::fea::words::{AALT, SIZE, tag_text};
use crate::font::Tag;
use crate::layout::{Layout, LookupFlags, LookupId, TableKind};
use crate::report::Diagnostic;

/// A script and a language.
type System = (Tag, Tag);

/// The lookups of one feature in each language system, in the order linked, which `aalt` follows.
type Links = IndexMap<System, IndexSet<DraftId, FxBuildHasher>, FxBuildHasher>;

const DEFAULT: System = (Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE);
const VERTICAL: [Tag; 4] = [Tag::new(b"valt"), Tag::new(b"vhal"), Tag::new(b"vkrn"), Tag::new(b"vpal")];

/// What a link counts for in the budget.
const LINK_COST: usize = 2;

#[derive(Default)]
pub(super) struct Features {
    declared: BTreeSet<System>,
    links: BTreeMap<Tag, Links>,
    required: BTreeMap<System, Tag>,
    block: Option<Block>,
}

/// The open feature block. A language inherits only the default lookups of its own block.
struct Block {
    tag: Tag,
    /// Where the next lookup goes. After a `script` or `language` statement, they are all of one script.
    systems: Vec<System>,
    links: Links,
}

impl Features {
    pub fn current(&self) -> Option<Tag> {
        self.block.as_ref().map(|block| block.tag)
    }

    pub fn open(&mut self, tag: Tag, budget: &mut Budget) -> Lowered {
        budget.spend(self.declared.len())?;
        let systems = if self.declared.is_empty() { vec![DEFAULT] } else { self.declared.iter().copied().collect() };
        self.block = Some(Block { tag, systems, links: Links::default() });
        Ok(())
    }

    pub fn close(&mut self) {
        let Some(block) = self.block.take() else { return };
        let links = self.links.entry(block.tag).or_default();
        for (system, lookups) in block.links {
            links.entry(system).or_default().extend(lookups);
        }
    }

    /// Adds a lookup to the open feature, if there is one.
    pub fn link(&mut self, lookup: DraftId, budget: &mut Budget) -> Lowered {
        self.link_all(Some(lookup), budget)
    }

    /// Puts the open feature, with any lookups, into each current language system.
    pub fn link_all(&mut self, lookup: Option<DraftId>, budget: &mut Budget) -> Lowered {
        let Some(block) = &mut self.block else { return Ok(()) };
        let known = block.links.len();
        for &system in &block.systems {
            block.links.entry(system).or_default().extend(lookup);
        }
        budget.spend(LINK_COST * (block.systems.len() + 4 * (block.links.len() - known)))
    }

    /// The lookups of a feature, with repeats; `None` if the file has no such feature.
    pub fn lookups_of(&self, tag: Tag) -> Option<impl Iterator<Item = DraftId>> {
        Some(self.links.get(&tag)?.values().flatten().copied())
    }

    pub fn remove(&mut self, tag: Tag) {
        self.links.remove(&tag);
    }

    /// A table lists a language system only if it has a lookup there, or the `size` feature.
    pub fn build(&self, ids: &[(TableKind, LookupId)], layout: &mut Layout) {
        for (&tag, links) in &self.links {
            for (&(script, language), drafts) in links {
                for table in TableKind::BOTH {
                    let own = drafts.iter().map(|&draft| ids[draft]).filter(|&(kind, _)| kind == table);
                    let mut lookups: Vec<_> = own.map(|(_, id)| id).collect();
                    if lookups.is_empty() && (tag, table) != (SIZE, TableKind::Gpos) {
                        continue;
                    }
                    lookups.sort_unstable();
                    let lang_sys = layout.table_mut(table).lang_sys_mut(script, language);
                    if self.required.get(&(script, language)) == Some(&tag) {
                        lang_sys.required = Some((tag, lookups));
                    } else {
                        lang_sys.features.insert(tag, lookups);
                    }
                }
            }
        }
    }
}

impl Lowering<'_> {
    pub(super) fn language_system(&mut self, script: Tag, language: Tag) -> Lowered {
        if !self.features.declared.insert((script, language)) {
            let message = format!("`languagesystem {} {}` is given twice", tag_text(script), tag_text(language));
            self.warn(Diagnostic::notice("fea::duplicate", message).help("remove one"));
        }
        Ok(())
    }

    pub(super) fn feature_block(&mut self, tag: Tag, extension: bool, body: &[Statement]) -> Lowered {
        self.features.open(tag, &mut self.symbols.budget)?;
        self.symbols.vertical = VERTICAL.contains(&tag);
        self.lookups.extension = extension;
        if tag == AALT {
            (self.aalt.extension, self.aalt.place) = (extension, self.symbols.place.clone());
        }
        self.statements(body);
        self.features.close();
        self.symbols.vertical = false;
        (self.lookups.current, self.lookups.flags, self.lookups.extension) = (None, LookupFlags::default(), false);
        Ok(())
    }

    pub(super) fn script(&mut self, script: Tag) -> Lowered {
        let Some(block) = &mut self.features.block else { return Ok(()) };
        // Naming the script that is already in force keeps the flags.
        if block.systems.first() != Some(&(script, Tag::DEFAULT_LANGUAGE)) {
            self.lookups.flags = LookupFlags::default();
        }
        block.systems = vec![(script, Tag::DEFAULT_LANGUAGE)];
        self.lookups.current = None;
        Ok(())
    }

    pub(super) fn language(&mut self, languages: &[Tag], exclude_default: bool, required: bool) -> Lowered {
        let Some(block) = &mut self.features.block else { return Ok(()) };
        let (script, _) = block.systems.first().copied().unwrap_or(DEFAULT);
        let defaults = block.links.get(&(script, Tag::DEFAULT_LANGUAGE)).cloned().unwrap_or_default();
        block.systems = languages.iter().map(|&language| (script, language)).collect();
        self.lookups.current = None;
        for &system in block.systems.iter().filter(|(_, language)| *language != Tag::DEFAULT_LANGUAGE) {
            let lookups = block.links.entry(system).or_default();
            self.symbols.budget.spend(LINK_COST * (defaults.len() + lookups.len() + 4))?;
            if exclude_default {
                lookups.retain(|lookup| !defaults.contains(lookup));
            } else {
                lookups.extend(&defaults);
            }
        }
        self.symbols.budget.spend(defaults.len())?;
        for &system in block.systems.iter().filter(|_| required) {
            if let Some(other) = self.features.required.insert(system, block.tag).filter(|&other| other != block.tag) {
                let message = format!("`{}` already requires the feature `{other}`", tag_text(system.1));
                let fault = Diagnostic::error("fea::duplicate", message);
                return Err(fault.help("put all that the language requires into one feature").into());
            }
        }
        Ok(())
    }
}
