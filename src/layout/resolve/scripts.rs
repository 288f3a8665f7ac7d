//! Scripts, languages and features.

use std::collections::{BTreeMap, BTreeSet};

use super::{Outcome, ResolveOptions, table_of};
use crate::font::{FeatureTag, Font, LocalText, Tag};
use crate::layout::{FeatureParams, Layout, LocalName, TableKind};

const SIZE: Tag = Tag::new(b"size");

/// Languages inherit nothing and are not shared between the tables. Scripts are: one that a table does not use is
/// listed there with an empty default language, which hides `DFLT`.
pub(super) fn link(font: &Font, outcomes: &[Outcome], options: ResolveOptions, layout: &mut Layout) {
    let mut scripts = BTreeSet::new();
    for (lookup, &outcome) in font.lookups.iter().zip(outcomes).filter(|(_, outcome)| **outcome != Outcome::Empty) {
        let table = layout.table_mut(table_of(lookup.kind));
        for (feature, script) in
            lookup.features.iter().flat_map(|f| f.scripts.iter().map(move |script| (f.tag, script)))
        {
            scripts.insert(script.tag);
            for &language in &script.languages {
                let lang_sys = table.lang_sys_mut(script.tag, language);
                match (outcome, feature) {
                    (Outcome::Built(_, id), FeatureTag::OpenType(tag)) if feature == FeatureTag::REQUIRED => {
                        let lookups = &mut lang_sys.required.get_or_insert((tag, Vec::new())).1;
                        lookups.extend((lookups.last() != Some(&id)).then_some(id));
                    }
                    (Outcome::Built(_, id), FeatureTag::OpenType(tag)) => lang_sys.link(tag, id),
                    _ => {}
                }
            }
        }
    }
    let has_size = layout.feature_params.contains_key(&SIZE);
    for kind in TableKind::BOTH {
        let table = layout.table_mut(kind);
        if !options.separate_scripts || kind == TableKind::Gpos && has_size && table.scripts.is_empty() {
            for &script in &scripts {
                table.scripts.entry(script).or_insert_with(|| [(Tag::DEFAULT_LANGUAGE, Default::default())].into());
            }
        }
    }
    for lang_sys in layout.gpos.scripts.values_mut().flat_map(BTreeMap::values_mut).filter(|_| has_size) {
        lang_sys.features.entry(SIZE).or_default();
    }
}

pub(super) fn feature_params(font: &Font) -> BTreeMap<Tag, FeatureParams> {
    let names = |texts: &[LocalText]| -> Vec<LocalName> {
        let windows =
            |text: &LocalText| LocalName { platform: 3, encoding: 1, language: text.language, text: text.text.clone() };
        texts.iter().map(windows).collect()
    };
    let mut params = BTreeMap::new();
    for feature in &font.feature_names {
        let label = names(&feature.labels);
        let found = match feature.tag.to_bytes() {
            [b's', b's', ..] => FeatureParams::StylisticSet { names: label },
            [b'c', b'v', ..] => FeatureParams::CharacterVariant {
                label,
                tooltip: names(&feature.tooltips),
                sample: names(&feature.samples),
                parameters: feature.parameters.iter().map(|texts| names(texts)).collect(),
                characters: Vec::new(),
            },
            _ => continue,
        };
        params.insert(feature.tag, found);
    }
    if let Some(size) = font.design_size.as_ref().filter(|size| size.size != 0) {
        let (design_size, subfamily, range) = (size.size, size.style_id, size.range);
        params.insert(SIZE, FeatureParams::Size { design_size, subfamily, range, names: names(&size.names) });
    }
    params
}
