//! The parameters of `size`, stylistic sets and character variants.

use super::{Loss, Losses};
use crate::font::{DesignSize, FeatureNames, Font, LocalText, Tag};
use crate::layout::{FeatureParams, Layout, LocalName};

const WINDOWS: u16 = 3;
const US_ENGLISH: u16 = 0x409;

pub(super) fn install(layout: &Layout, font: &mut Font, losses: &mut Losses) {
    for (&tag, params) in &layout.feature_params {
        let mut texts = |names: &[LocalName]| windows_texts(tag, names, losses);
        let names = match params {
            FeatureParams::Size { design_size, subfamily, range, names } => {
                let (size, range, style_id) = (*design_size, *range, *subfamily);
                font.design_size = Some(DesignSize { size, range, style_id, names: texts(names) });
                continue;
            }
            FeatureParams::StylisticSet { names } => {
                FeatureNames { tag, labels: texts(names), ..FeatureNames::default() }
            }
            FeatureParams::CharacterVariant { label, tooltip, sample, parameters, characters } => {
                let (labels, tooltips, samples) = (texts(label), texts(tooltip), texts(sample));
                let parameters = parameters.iter().map(|names| texts(names)).collect();
                if !characters.is_empty() {
                    losses.add(Loss::VariantCharacters, tag);
                }
                FeatureNames { tag, labels, tooltips, samples, parameters }
            }
        };
        match font.feature_names.iter_mut().find(|own| own.tag == tag) {
            Some(own) => *own = names,
            None if names == (FeatureNames { tag, ..FeatureNames::default() }) => {}
            None => font.feature_names.push(names),
        }
    }
}

/// The Windows names. With none, the first of the others stands in as English.
fn windows_texts(feature: Tag, names: &[LocalName], losses: &mut Losses) -> Vec<LocalText> {
    let windows = names.iter().filter(|name| name.platform == WINDOWS);
    let mut texts: Vec<_> = windows.map(|name| LocalText::new(name.language, &name.text)).collect();
    if texts.is_empty() {
        texts.extend(names.first().map(|name| LocalText::new(US_ENGLISH, &name.text)));
    }
    if names.iter().any(|name| texts.iter().all(|kept| kept.text != name.text)) {
        losses.add(Loss::MacNames, feature);
    }
    texts
}
