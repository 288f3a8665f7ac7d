//! The parameters of `size`, stylistic sets and character variants.

use std::collections::BTreeMap;

use super::{Lowered, Lowering};
use crate::fea::syntax::{Kind, NameBlock, Statement};
use crate::font::Tag;
use crate::layout::{FeatureParams, LocalName};

#[derive(Default)]
pub(super) struct Params {
    pub features: BTreeMap<Tag, FeatureParams>,
    /// The innermost open block.
    block: Option<NameBlock>,
}

impl Params {
    fn of(&mut self, tag: Tag) -> &mut FeatureParams {
        self.features.entry(tag).or_insert_with(|| match NameBlock::of_feature(tag) {
            None => FeatureParams::Size { design_size: 0, subfamily: 0, range: (0, 0), names: Vec::new() },
            Some(NameBlock::StylisticSet) => FeatureParams::StylisticSet { names: Vec::new() },
            Some(_) => FeatureParams::CharacterVariant {
                label: Vec::new(),
                tooltip: Vec::new(),
                sample: Vec::new(),
                parameters: Vec::new(),
                characters: Vec::new(),
            },
        })
    }

    /// The list that a name goes into here.
    fn names(&mut self, tag: Tag) -> Option<&mut Vec<LocalName>> {
        let block = self.block;
        match self.of(tag) {
            FeatureParams::Size { names, .. } | FeatureParams::StylisticSet { names } => Some(names),
            FeatureParams::CharacterVariant { label, tooltip, sample, parameters, .. } => match block? {
                NameBlock::Tooltip => Some(tooltip),
                NameBlock::Sample => Some(sample),
                NameBlock::Parameter => parameters.last_mut(),
                _ => Some(label),
            },
        }
    }
}

impl Lowering<'_> {
    pub(super) fn name_block(&mut self, block: NameBlock, body: &[Statement]) -> Lowered {
        if let (NameBlock::Parameter, Some(tag)) = (block, self.features.current())
            && let FeatureParams::CharacterVariant { parameters, .. } = self.params.of(tag)
        {
            parameters.push(Vec::new());
        }
        let outer = self.params.block.replace(block);
        self.statements(body);
        self.params.block = outer;
        Ok(())
    }

    pub(super) fn parameter(&mut self, kind: &Kind) -> Lowered {
        let Some(tag) = self.features.current() else { return Ok(()) };
        match (kind, self.params.of(tag)) {
            (Kind::Name(name) | Kind::SizeName(name), _) => {
                let Some(names) = self.params.names(tag) else { return Ok(()) };
                self.symbols.budget.spend(names.len())?;
                let ids = |name: &LocalName| (name.platform, name.encoding, name.language);
                names.retain(|earlier| ids(earlier) != ids(name));
                names.push(name.clone());
            }
            (&Kind::Character(character), FeatureParams::CharacterVariant { characters, .. }) => {
                characters.push(character);
            }
            (&Kind::SizeParameters { design_size, subfamily, range }, params) => {
                let names = if let FeatureParams::Size { names, .. } = params { std::mem::take(names) } else { vec![] };
                *params = FeatureParams::Size { design_size, subfamily, range, names };
                self.features.link_all(None, &mut self.symbols.budget)?;
            }
            _ => {}
        }
        Ok(())
    }
}
