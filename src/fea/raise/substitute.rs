//! The rules of a substitution lookup that is not contextual.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::join_subtables;
use super::vocabulary::Vocabulary;
use crate::fea::syntax::{Element, Kind, Replacement};
use crate::layout::{GlyphId, Ligature, Lookup, ReverseChain, Rules};

/// A lookup may give an input only one output, so what an earlier subtable hides is left out.
pub(super) fn rules(vocabulary: &mut Vocabulary, lookup: &Lookup, name: &str) -> Vec<Kind> {
    let mut writer = Writer { vocabulary, inputs: FxHashSet::default() };
    let mut subtables = Vec::new();
    for subtable in &lookup.subtables {
        match &subtable.rules {
            Rules::Single(map) => {
                subtables.push(map.iter().filter_map(|(input, &output)| writer.by(one(input), &[output])).collect());
            }
            Rules::Multiple(map) => {
                subtables.push(map.iter().filter_map(|(input, output)| writer.by(one(input), output)).collect());
            }
            Rules::Alternate(map) => {
                subtables.push(map.iter().filter_map(|(input, output)| writer.from(input, output)).collect());
            }
            Rules::Ligature(ligatures) => subtables.extend(longest_first_runs(ligatures).map(|run| {
                run.into_iter().filter_map(|ligature| writer.by(&ligature.components, &[ligature.glyph])).collect()
            })),
            // Each such rule is a subtable anyway.
            Rules::ReverseChain(rule) => match subtables.last_mut() {
                Some(rules) => Vec::extend(rules, writer.reverse(rule, name)),
                None => subtables.push(writer.reverse(rule, name).into_iter().collect()),
            },
            _ => {}
        }
    }
    join_subtables(subtables)
}

fn one(glyph: &GlyphId) -> &[GlyphId] {
    std::slice::from_ref(glyph)
}

/// Compilers sort each subtable longest first, so a ligature that follows a shorter one starts a new subtable.
fn longest_first_runs(ligatures: &[Ligature]) -> impl Iterator<Item = Vec<&Ligature>> {
    let (mut runs, mut latest) = (BTreeMap::<usize, Vec<_>>::new(), FxHashMap::default());
    for ligature in ligatures {
        let length = ligature.components.len();
        let (run, shortest) = latest.entry(ligature.components.first()).or_insert((0, length));
        *run += usize::from(length > *shortest);
        *shortest = length;
        runs.entry(*run).or_default().push(ligature);
    }
    runs.into_values()
}

struct Writer<'a> {
    vocabulary: &'a mut Vocabulary,
    inputs: FxHashSet<&'a [GlyphId]>,
}

impl<'a> Writer<'a> {
    fn rule(&mut self, input: &'a [GlyphId], replacement: Replacement) -> Option<Kind> {
        let pattern = self.vocabulary.sequence(input)?.into_iter().map(Element::from).collect();
        (!input.is_empty() && self.inputs.insert(input)).then_some(Kind::Substitute(pattern, replacement))
    }

    fn by(&mut self, input: &'a [GlyphId], output: &[GlyphId]) -> Option<Kind> {
        let output = self.vocabulary.sequence(output)?;
        self.rule(input, Replacement::By(output))
    }

    fn from(&mut self, input: &'a GlyphId, alternates: &[GlyphId]) -> Option<Kind> {
        let alternates = self.vocabulary.list(alternates)?;
        self.rule(one(input), Replacement::From(alternates))
    }

    fn reverse(&mut self, rule: &ReverseChain, name: &str) -> Option<Kind> {
        let vocabulary = &mut *self.vocabulary;
        let pairs = rule.substitutions.iter().filter(|&(&old, &new)| vocabulary.sequence(&[old, new]).is_some());
        let (old, new): (Vec<_>, Vec<_>) = pairs.map(|(&old, &new)| (old, new)).unzip();
        let mut spell = |glyphs: &[GlyphId]| match *glyphs {
            [glyph] => vocabulary.glyph(glyph),
            _ => vocabulary.list(glyphs),
        };
        let (input, output) = (Element { marked: true, ..spell(&old)?.into() }, spell(&new)?);
        let context = rule.backtrack.iter().rev().chain(&rule.lookahead);
        let mut pattern: Vec<_> =
            context.map(|set| vocabulary.set(set, name).map(Element::from)).collect::<Option<_>>()?;
        pattern.insert(rule.backtrack.len(), input);
        Some(Kind::ReverseSubstitute(pattern.into(), Replacement::By(vec![output])))
    }
}
