//! Substitution rules.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lookups::Content;
use super::pattern::{Marked, call};
use super::symbols::Sequence;
use super::{Lowered, Lowering, bad_rule};
use crate::fea::syntax::{Element, Glyphs, Replacement};
use crate::fea::words::AALT;
use crate::layout::{GlyphId, Ligature, ReverseChain, Rules, TableKind};
use crate::report::{Diagnostic, Place, Severity, plural};

/// The type of a substitution.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Single,
    Multiple,
    Alternate,
    Ligature,
}

impl Shape {
    /// The type that holds both. Single substitutions may share a lookup with multiple ones, or with ligatures.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Single, wider @ (Self::Multiple | Self::Ligature))
            | (wider @ (Self::Multiple | Self::Ligature), Self::Single) => Some(wider),
            _ => (self == other).then_some(self),
        }
    }
}

type Run = Box<[GlyphId]>;

/// An input, which is never empty, with its output or its alternates.
type Mapping = (Run, Run);

/// What a mapping counts for in the budget, beyond its glyphs.
const MAPPING_COST: usize = 3;

struct Output {
    glyphs: Run,
    subtable: usize,
    place: Place,
}

/// The substitutions of one lookup, in the order written.
pub(super) struct Mappings {
    pub shape: Shape,
    /// The number of the subtable that is being filled.
    pub subtable: usize,
    outputs: IndexMap<Run, Output, FxBuildHasher>,
}

impl Mappings {
    pub fn new(shape: Shape) -> Self {
        Self { shape, subtable: 0, outputs: IndexMap::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty()
    }

    /// The place of an earlier rule that gives the input another output.
    fn clash(&self, (input, output): &Mapping) -> Option<&Place> {
        self.outputs.get(input).filter(|earlier| earlier.glyphs != *output).map(|earlier| &earlier.place)
    }

    pub fn insert(&mut self, (input, glyphs): Mapping, place: &Place) {
        self.outputs.entry(input).or_insert_with(|| Output { glyphs, subtable: self.subtable, place: place.clone() });
    }

    /// The glyphs that one glyph may be replaced with.
    pub fn alternates(&self) -> impl Iterator<Item = (GlyphId, &[GlyphId])> {
        let outputs = self.outputs.iter().map(|(input, output)| (input, &output.glyphs[..]));
        let offered =
            outputs.filter(|(input, output)| input.len() == 1 && (output.len() == 1 || self.shape == Shape::Alternate));
        offered.map(|(input, output)| (input[0], output))
    }

    pub fn into_rules(self) -> Vec<Rules> {
        let mut outputs = self.outputs.into_iter().peekable();
        let mut subtables = Vec::new();
        while let Some(number) = outputs.peek().map(|(_, output)| output.subtable) {
            let own = std::iter::from_fn(|| outputs.next_if(|(_, output)| output.subtable == number));
            let own = own.map(|(input, output)| (input, output.glyphs));
            subtables.push(match self.shape {
                Shape::Single => Rules::Single(own.map(|(input, output)| (input[0], output[0])).collect()),
                Shape::Multiple => Rules::Multiple(own.map(|(input, output)| (input[0], output.into())).collect()),
                Shape::Alternate => Rules::Alternate(own.map(|(input, output)| (input[0], output.into())).collect()),
                Shape::Ligature => {
                    let ligature = |(input, output): Mapping| Ligature { components: input.into(), glyph: output[0] };
                    let mut ligatures: Vec<_> = own.map(ligature).collect();
                    ligatures.sort_by_key(|ligature| std::cmp::Reverse(ligature.components.len()));
                    Rules::Ligature(ligatures)
                }
            });
        }
        subtables
    }
}

impl Lowering<'_> {
    pub(super) fn substitute(&mut self, pattern: &[Element], replacement: &Replacement) -> Lowered {
        let pattern = Marked::new(pattern)?;
        if pattern.has_values() {
            return bad_rule("a substitution has no values", "write `pos` to move glyphs");
        }
        let (shape, mappings) = match (pattern.input, replacement) {
            (_, Replacement::Absent) if pattern.calls_lookups() => return self.chain(TableKind::Gsub, pattern),
            _ if pattern.calls_lookups() => return bad_rule("the rule has both lookups and a replacement", "keep one"),
            ([input], Replacement::Absent) if !pattern.has_marks => self.one_to_many(&input.glyphs, &[])?,
            (_, Replacement::Absent) => {
                return bad_rule("the rule does nothing", "add `by`, `from` or a lookup, or put `ignore` before it");
            }
            (input, Replacement::From(alternates)) => self.alternates(input, alternates)?,
            ([input], Replacement::By(outputs)) => self.one_to_many(&input.glyphs, outputs)?,
            (input, Replacement::By(outputs)) => self.ligatures(input, outputs)?,
        };
        if self.features.current() == Some(AALT) && matches!(shape, Shape::Single | Shape::Alternate) {
            mappings.iter().for_each(|(input, output)| self.aalt.add(input[0], output));
            Ok(())
        } else if pattern.has_marks {
            self.inline_mappings(pattern, shape, mappings)
        } else {
            self.add_mappings(shape, mappings)
        }
    }

    fn add_mappings(&mut self, shape: Shape, added: Vec<Mapping>) -> Lowered {
        let id = self.lookup_for(Content::Mappings(Mappings::new(shape)))?;
        let Content::Mappings(mappings) = self.lookups.content(id) else { return Ok(()) };
        mappings.shape = mappings.shape.join(shape).unwrap_or(shape);
        let mut hidden = None;
        for mapping in added {
            if let Some(earlier) = mappings.clash(&mapping) {
                let input: Vec<_> = mapping.0.iter().map(|&glyph| self.symbols.glyphs.name(glyph)).collect();
                let message = format!("this lookup already replaces `{}` with something else", input.join(" "));
                let fault = Diagnostic::error("fea::conflict", message).also_at(earlier, "the earlier rule");
                let fault = fault.help("remove one of the rules, or move it to another lookup");
                // FontForge writes such ligatures, in the order in which its font tries them.
                if mapping.0.len() == 1 {
                    return Err(fault.into());
                }
                hidden.get_or_insert(fault);
            } else {
                mappings.insert(mapping, &self.symbols.place);
            }
        }
        if let Some(fault) = hidden {
            self.warn(fault.with_severity(Severity::Warning).note("the earlier rule wins"));
        }
        Ok(())
    }

    fn inline_mappings(&mut self, pattern: Marked, shape: Shape, added: Vec<Mapping>) -> Lowered {
        let mut rule = self.context(pattern)?;
        let fits = |content: &Content| matches!(content, Content::Mappings(own) if own.shape == shape && added.iter().all(|new| own.clash(new).is_none()));
        let id = self.inline_lookup(added.len(), fits, Content::Mappings(Mappings::new(shape)))?;
        if let Content::Mappings(mappings) = self.lookups.content(id) {
            added.into_iter().for_each(|mapping| mappings.insert(mapping, &rule.place));
        }
        rule.calls.push(call(0, id));
        self.add_context(TableKind::Gsub, rule)
    }

    /// Single and multiple substitutions, and deletions. A class in the output goes in step with the input.
    fn one_to_many(&mut self, input: &Glyphs, outputs: &[Glyphs]) -> Lowered<(Shape, Vec<Mapping>)> {
        let input = self.symbols.sequence(input)?;
        let outputs = self.sequences(outputs.iter())?;
        if let Some(wrong) = outputs.iter().find(|output| output.len() != 1 && output.len() != input.len()) {
            let message =
                format!("{} cannot be replaced with a class of {}", plural(input.len(), "glyph"), wrong.len());
            return bad_rule(message, "give both classes the same number of glyphs; for alternates, write `from`");
        }
        self.symbols.budget.spend(input.len().saturating_mul(MAPPING_COST + outputs.len()))?;
        let shape = if outputs.len() == 1 { Shape::Single } else { Shape::Multiple };
        // Of a glyph that the class repeats, a single substitution takes the last place and a multiple one the first.
        let mut places = BTreeMap::new();
        for (index, &glyph) in input.iter().enumerate() {
            if shape == Shape::Single || !places.contains_key(&glyph) {
                places.insert(glyph, index);
            }
        }
        let output = |index: usize| outputs.iter().map(|output| output[index.min(output.len() - 1)]).collect();
        Ok((shape, places.into_iter().map(|(glyph, index)| ([glyph].into(), output(index))).collect()))
    }

    fn alternates(&mut self, input: &[Element], alternates: &Glyphs) -> Lowered<(Shape, Vec<Mapping>)> {
        let input = self.sequences(input.iter().map(|element| &element.glyphs))?;
        let alternates = self.symbols.sequence(alternates)?;
        self.symbols.budget.spend(alternates.len())?;
        match &input[..] {
            [glyph] if glyph.len() == 1 => Ok((Shape::Alternate, vec![(glyph[..].into(), alternates[..].into())])),
            _ => bad_rule("`from` gives the alternates of only one glyph", "write one rule for each glyph"),
        }
    }

    fn ligatures(&mut self, input: &[Element], outputs: &[Glyphs]) -> Lowered<(Shape, Vec<Mapping>)> {
        let components = self.sequences(input.iter().map(|element| &element.glyphs))?;
        let ligature = match &self.sequences(outputs.iter())?[..] {
            [output] if output.len() == 1 => output[0],
            _ => {
                let help = "mark the glyphs with `'`, and call a lookup for each";
                return bad_rule("several glyphs can be replaced only with one glyph", help);
            }
        };
        let count = components.iter().fold(1_usize, |count, glyphs| count.saturating_mul(glyphs.len()));
        if count == 0 {
            return bad_rule("the rule has an empty class", "fill the class, or remove the rule");
        }
        self.symbols.budget.spend(count.saturating_mul(MAPPING_COST + components.len().div_ceil(4)))?;
        let combination = |mut number: usize| {
            let mut run = vec![ligature; components.len()];
            for (slot, glyphs) in run.iter_mut().zip(&components).rev() {
                (*slot, number) = (glyphs[number % glyphs.len()], number / glyphs.len());
            }
            (run.into(), [ligature].into())
        };
        Ok((Shape::Ligature, (0..count).map(combination).collect()))
    }

    fn sequences<'g>(&mut self, all: impl Iterator<Item = &'g Glyphs>) -> Lowered<Vec<Sequence>> {
        all.map(|glyphs| self.symbols.sequence(glyphs)).collect()
    }

    pub(super) fn reverse_substitute(&mut self, pattern: &[Element], replacement: &Replacement) -> Lowered {
        let pattern = Marked::new(pattern)?;
        let (input, outputs) = match (pattern.input, replacement) {
            ([input], Replacement::By(outputs))
                if outputs.len() == 1 && !pattern.calls_lookups() && !pattern.has_values() =>
            {
                (input, outputs)
            }
            _ => return bad_rule("`rsub` replaces one glyph with one glyph", "write it as `rsub a b' c by d;`"),
        };
        let rule = self.context(pattern)?;
        let (_, mappings) = self.one_to_many(&input.glyphs, outputs)?;
        let substitutions = mappings.into_iter().map(|(input, output)| (input[0], output[0])).collect();
        let id = self.lookup_for(Content::Reverse(Vec::new()))?;
        if let Content::Reverse(rules) = self.lookups.content(id) {
            rules.push(ReverseChain { backtrack: rule.backtrack, lookahead: rule.lookahead, substitutions });
        }
        Ok(())
    }
}
