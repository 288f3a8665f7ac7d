//! The parameters of `size`, stylistic sets and character variants.

use super::Raiser;
use crate::fea::strings;
use crate::fea::syntax::{Header, Kind, NameBlock};
use crate::fea::words::SIZE;
use crate::font::Tag;
use crate::layout::{FeatureParams, LocalName};
use crate::report::Diagnostic;

/// The statements that open the block of a feature.
pub(super) fn statements(raiser: &mut Raiser, tag: Tag) -> Vec<Kind> {
    let Some(params) = raiser.layout.feature_params.get(&tag) else { return Vec::new() };
    let mut is_whole = true;
    let mut written = |names: &[LocalName], statement: fn(LocalName) -> Kind| -> Vec<_> {
        let kept: Vec<_> =
            names.iter().filter(|name| strings::escape(name).is_some()).cloned().map(statement).collect();
        // Other platforms usually repeat the name for Windows.
        is_whole &= names.is_empty() || !kept.is_empty();
        kept
    };
    let statements = match (params, NameBlock::of_feature(tag)) {
        (&FeatureParams::Size { design_size, subfamily, range, ref names }, _) if tag == SIZE => {
            let parameters = Kind::SizeParameters { design_size, subfamily, range };
            std::iter::once(parameters).chain(written(names, Kind::SizeName)).collect()
        }
        (FeatureParams::StylisticSet { names }, Some(kind @ NameBlock::StylisticSet)) => {
            block(kind, written(names, Kind::Name)).into_iter().collect()
        }
        (
            FeatureParams::CharacterVariant { label, tooltip, sample, parameters, characters },
            Some(kind @ NameBlock::CharacterVariant),
        ) => {
            let texts = [(NameBlock::Label, label), (NameBlock::Tooltip, tooltip), (NameBlock::Sample, sample)];
            let texts = texts.into_iter().chain(parameters.iter().map(|names| (NameBlock::Parameter, names)));
            let blocks = texts.filter_map(|(kind, names)| block(kind, written(names, Kind::Name)));
            block(kind, blocks.chain(characters.iter().copied().map(Kind::Character)).collect()).into_iter().collect()
        }
        _ => {
            is_whole = false;
            Vec::new()
        }
    };
    if !is_whole {
        let warning = Diagnostic::warning("fea::dropped", format!("a feature file cannot hold the names of `{tag}`"));
        raiser.warn_once(warning.help("only `size`, `ss01` to `ss20` and `cvNN` have names, for Windows or Macintosh"));
    }
    statements
}

fn block(kind: NameBlock, body: Vec<Kind>) -> Option<Kind> {
    (!body.is_empty()).then(|| Kind::Block(Header::Names(kind), body.into_iter().map(Into::into).collect()))
}
