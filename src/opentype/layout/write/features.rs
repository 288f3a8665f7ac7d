//! The script list, the feature list, and feature parameters with their names.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Block, BlockId, Graph};
use crate::font::Tag;
use crate::layout::{FeatureParams, LangSys, Layout, LocalName, LookupId, Table, TableKind};
use crate::report::{Diagnostic, Warnings, listing};

/// The ids that the `name` table leaves to fonts.
const FONT_NAME_IDS: std::ops::RangeInclusive<u16> = 256..=32767;

/// The encoded parameters of the features in use, and the `name` records that they refer to.
pub(super) struct Parameters {
    encoded: BTreeMap<Tag, Vec<u8>>,
    pub names: Vec<(u16, LocalName)>,
    next_id: usize,
}

impl Parameters {
    pub fn new(layout: &Layout, first_name_id: u16, warnings: &mut Warnings) -> Self {
        let next_id = first_name_id.max(*FONT_NAME_IDS.start()).into();
        let mut parameters = Self { encoded: BTreeMap::new(), names: Vec::new(), next_id };
        let systems = TableKind::BOTH.into_iter().flat_map(|kind| layout.table(kind).lang_systems());
        let used: BTreeSet<_> = systems.flat_map(|(.., system)| system.all_features()).map(|(tag, _)| tag).collect();
        let mut lost = Vec::new();
        for (&tag, params) in layout.feature_params.iter().filter(|(tag, _)| used.contains(tag)) {
            let before = (parameters.next_id, parameters.names.len());
            match parameters.encode(tag, params).filter(|block| !block.overflowed) {
                Some(block) => _ = parameters.encoded.insert(tag, block.bytes),
                None => {
                    parameters.next_id = before.0;
                    parameters.names.truncate(before.1);
                    lost.push(tag);
                }
            }
        }
        if !lost.is_empty() {
            let message = format!("the parameters of these features are left out: {}", listing(lost));
            let help = "only size, ssNN and cvNN take parameters, and their names need free ids below 32768";
            warnings.push(Diagnostic::warning("opentype::feature_parameters", message).help(help));
        }
        parameters
    }

    /// Readers tell the kind of parameters by the feature's tag, so the two must agree.
    fn encode(&mut self, tag: Tag, params: &FeatureParams) -> Option<Block> {
        let mut block = Block::default();
        match (&tag.to_bytes(), params) {
            (b"size", FeatureParams::Size { design_size, subfamily, range, names }) => {
                block.values([*design_size, *subfamily, self.optional_name(names)?, range.0, range.1]);
            }
            ([b's', b's', ..], FeatureParams::StylisticSet { names }) => _ = block.u16(0).u16(self.name(names)?),
            ([b'c', b'v', ..], FeatureParams::CharacterVariant { label, tooltip, sample, parameters, characters }) => {
                block.u16(0);
                for names in [label, tooltip, sample] {
                    block.u16(self.optional_name(names)?);
                }
                let ids: Vec<_> = parameters.iter().map(|names| self.name(names)).collect::<Option<_>>()?;
                block.count(ids.len()).u16(ids.first().copied().unwrap_or(0)).count(characters.len());
                characters.iter().fold(&mut block, |block, character| block.raw(&character.to_be_bytes()[1..]));
                block.bytes.resize(block.bytes.len().next_multiple_of(2), 0);
            }
            _ => return None,
        }
        Some(block)
    }

    fn name(&mut self, names: &[LocalName]) -> Option<u16> {
        let id = u16::try_from(self.next_id).ok().filter(|id| FONT_NAME_IDS.contains(id))?;
        self.next_id += 1;
        self.names.extend(names.iter().map(|name| (id, name.clone())));
        Some(id)
    }

    fn optional_name(&mut self, names: &[LocalName]) -> Option<u16> {
        if names.is_empty() { Some(0) } else { self.name(names) }
    }
}

type Feature<'a> = (Tag, &'a [LookupId]);

/// The script list and the feature list.
pub(super) fn lists(graph: &mut Graph, table: &Table, parameters: &Parameters) -> [BlockId; 2] {
    let features: BTreeSet<_> = table.lang_systems().flat_map(|(.., system)| system.all_features()).collect();
    let features = Vec::from_iter(features);
    let mut scripts = Block::default();
    scripts.count(table.scripts.len());
    for (&tag, languages) in &table.scripts {
        scripts.raw(&tag.to_bytes()).offset(script(graph, tag, languages, &features));
    }
    let mut list = Block::default();
    list.count(features.len());
    for (tag, lookups) in features {
        let params = parameters.encoded.get(&tag).map(|bytes| Block { bytes: bytes.clone(), ..Block::default() });
        let mut feature = Block::default();
        feature.offset(params.map(|block| graph.add(block))).count(lookups.len());
        lookups.iter().fold(&mut feature, |block, lookup| block.count(lookup.0));
        list.raw(&tag.to_bytes()).offset(graph.add(feature));
    }
    [graph.add(scripts), graph.add(list)]
}

fn script(graph: &mut Graph, tag: Tag, languages: &BTreeMap<Tag, LangSys>, features: &[Feature]) -> BlockId {
    // DFLT must have a default language system, and an empty one shapes as none does.
    let empty = LangSys::default();
    let default = languages.get(&Tag::DEFAULT_LANGUAGE).or((tag == Tag::DEFAULT_SCRIPT).then_some(&empty));
    let others: Vec<_> = languages.iter().filter(|(tag, _)| **tag != Tag::DEFAULT_LANGUAGE).collect();
    let mut block = Block::default();
    block.offset(default.map(|system| lang_sys(graph, system, features))).count(others.len());
    for (tag, system) in others {
        block.raw(&tag.to_bytes()).offset(lang_sys(graph, system, features));
    }
    graph.add(block)
}

fn lang_sys(graph: &mut Graph, system: &LangSys, features: &[Feature]) -> BlockId {
    const NO_REQUIRED_FEATURE: usize = 0xFFFF;
    let index = |tag: Tag, lookups: &[LookupId]| features.partition_point(|&other| other < (tag, lookups));
    let mut block = Block::new(0);
    block.count(system.required.as_ref().map_or(NO_REQUIRED_FEATURE, |(tag, lookups)| index(*tag, lookups)));
    block.count(system.features.len());
    system.features.iter().fold(&mut block, |block, (&tag, lookups)| block.count(index(tag, lookups)));
    graph.add(block)
}
