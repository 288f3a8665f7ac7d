//! The layout tables in their stored form.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use read_fonts::FontRef;

use super::Tables;
use super::common::{ClassDef, Reader};
use super::cursor::{Cursor, Read};
use super::features::Features;
use crate::font::{ContextFormat, Feature, FeatureTag, LookupKind, Script, Tag, ValueRecord};
use crate::layout::stored::{StoredContext, StoredLayout, StoredLookup, StoredPattern, StoredRules};
use crate::layout::{ClassPairs, GlyphSet, LookupCall, Rules, TableKind};
use crate::opentype::layout::lookup_type::LookupType;
use crate::report::{Result, Warnings};

/// Reads GSUB, GPOS, GDEF and `kern`, leaving nothing out.
pub(crate) fn read_stored(font: &FontRef, glyph_count: usize, warnings: &mut Warnings) -> Result<StoredLayout> {
    let mut tables = Tables { font, glyph_count, warnings };
    let gdef = tables.read("GDEF", |reader, table, _| reader.gdef(table))?;
    let mut layout = StoredLayout { gdef, ..StoredLayout::default() };
    for (kind, lookups) in [(TableKind::Gsub, &mut layout.gsub), (TableKind::Gpos, &mut layout.gpos)] {
        let mut features;
        (*lookups, features) = tables.read(kind.name(), |reader, table, _| reader.stored_table(table, kind, font))?;
        layout.feature_params.append(&mut features.params);
    }
    let kerning = tables.read("kern", |reader, table, _| reader.kern(table, 0))?;
    layout.kern = kerning.subtables.into_iter().map(|subtable| (subtable.vertical, subtable.rules)).collect();
    Ok(layout)
}

/// Where one lookup is on: languages, by script, by feature.
type Uses = IndexMap<FeatureTag, BTreeMap<Tag, Vec<Tag>>>;

impl Reader {
    fn stored_table(&mut self, mut at: Cursor, kind: TableKind, font: &FontRef) -> Read<(Vec<StoredLookup>, Features)> {
        let (_major, _minor) = (at.format("version", 1)?, at.u16()?);
        let (scripts, features, lookups) = (at.offset()?, at.offset()?, at.offset()?);
        let lookups = lookups.map(|list| self.lookups_with(list, kind, Self::stored_subtable));
        let lookups = lookups.transpose()?.unwrap_or_default();
        let features = features.map(|list| self.features(list, font)).transpose()?.unwrap_or_default();
        let mut uses = vec![Uses::default(); lookups.len()];
        if let Some(list) = scripts {
            self.stored_scripts(list, &features, &mut uses)?;
        }
        let stored = lookups.into_iter().zip(uses).map(|(lookup, uses)| StoredLookup {
            kind: lookup_kind(lookup.as_ref().map(|lookup| lookup.wrapped.unwrap_or(lookup.declared)), kind),
            flags: lookup.as_ref().map(|lookup| lookup.flags).unwrap_or_default(),
            features: uses.into_iter().map(|(tag, scripts)| feature(tag, scripts)).collect(),
            subtables: lookup.map(|lookup| lookup.subtables).unwrap_or_default(),
        });
        Ok((stored.collect(), features))
    }

    fn stored_scripts(&mut self, mut list: Cursor, features: &Features, uses: &mut [Uses]) -> Read<()> {
        for _ in 0..self.count(&mut list)? {
            let (script, Some(mut table)) = (list.tag()?, list.offset()?) else { continue };
            // Fonts misspell the default script, and shapers accept that.
            let script = if script == Tag::DEFAULT_LANGUAGE { Tag::DEFAULT_SCRIPT } else { script };
            let mut systems = vec![(Tag::DEFAULT_LANGUAGE, table.offset()?)];
            for _ in 0..self.count(&mut table)? {
                systems.push((table.tag()?, table.offset()?));
            }
            for (language, system) in systems {
                let Some(mut system) = system else { continue };
                let (_lookup_order, required, count) = (system.u16()?, system.u16()?, self.count(&mut system)?);
                let optional = system.values(count)?.map(|index| (index, None));
                for (index, renamed) in optional.chain([(required, Some(FeatureTag::REQUIRED))]) {
                    let Some((tag, lookups)) = features.records.get(usize::from(index)) else { continue };
                    self.spend(&system, 16 * lookups.len())?;
                    for lookup in lookups {
                        let scripts = uses[lookup.0].entry(renamed.unwrap_or((*tag).into())).or_default();
                        scripts.entry(script).or_default().push(language);
                    }
                }
            }
        }
        Ok(())
    }

    fn stored_subtable(&mut self, mut table: Cursor, lookup_type: LookupType) -> Read<StoredRules> {
        match lookup_type {
            LookupType::Context => self.stored_context(table, false).map(StoredRules::Context),
            LookupType::ChainedContext => self.stored_context(table, true).map(StoredRules::Context),
            LookupType::Pair => {
                let format = table.format("subtable format", 2)?;
                let (coverage, formats) = (self.coverage(&mut table)?, [table.u16()?, table.u16()?]);
                Ok(match format {
                    1 => StoredRules::GlyphPairs(formats, self.glyph_pairs(table, &coverage, formats)?),
                    _ => StoredRules::ClassPairs(formats, self.stored_class_pairs(table, &coverage.set, formats)?),
                })
            }
            other => {
                let rules = self.subtable(table, other)?;
                if let Rules::ReverseChain(chain) = &rules {
                    self.spend_on_members(&table, chain.backtrack.iter().chain(&chain.lookahead))?;
                }
                Ok(StoredRules::Plain(rules))
            }
        }
    }

    /// Sets are shared here, but whoever shows them spells each one out.
    fn spend_on_members<'s>(&mut self, at: &Cursor, sets: impl IntoIterator<Item = &'s GlyphSet>) -> Read<()> {
        self.spend(at, sets.into_iter().map(|set| set.len() + 1).sum())
    }

    fn stored_class_pairs(&mut self, mut table: Cursor, covered: &GlyphSet, formats: [u16; 2]) -> Read<ClassPairs> {
        let (first_classes, second_classes) = (self.class_def(&mut table)?, self.class_def(&mut table)?);
        let (rows, columns) = (table.u16()?, table.u16()?);
        self.spend(&table, covered.len() + usize::from(rows) * usize::from(columns) / 8)?;
        let (mut first, second) = (numbered(&first_classes, 0..rows), numbered(&second_classes, 0..columns));
        if let Some(unlisted) = first.first_mut() {
            *unlisted = covered.filter(|glyph| first_classes.class(glyph) == 0);
        }
        self.spend_on_members(&table, first.iter().chain(&second))?;
        let mut cells = Vec::new();
        for cell in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let value = self.pair_value(&mut table, formats)?;
            if !value.iter().all(ValueRecord::is_zero) {
                self.spend(&table, 2)?;
                cells.push((cell, value));
            }
        }
        Ok(ClassPairs { first, second, cells: cells.into_iter().collect(), consumes_second: formats[1] != 0 })
    }

    fn stored_context(&mut self, mut table: Cursor, chained: bool) -> Read<StoredContext> {
        let (format, mut context) = (table.format("subtable format", 3)?, StoredContext::default());
        if format == 3 {
            let rule = self.coverage_rule(table, chained)?;
            let parts = [rule.backtrack, rule.input, rule.lookahead];
            self.spend_on_members(&table, parts.iter().flatten())?;
            let rules = vec![(StoredPattern::Coverages(parts), rule.calls)];
            return Ok(StoredContext { format: ContextFormat::Coverages, rules, ..context });
        }
        let coverage = self.coverage(&mut table)?;
        let mut sets = Vec::new();
        if format == 1 {
            context.format = ContextFormat::Glyphs;
            let by_glyph = self.targets(&mut table, &coverage, |_, set| Ok(Some(set)))?;
            sets.extend(by_glyph.into_iter().map(|(glyph, set)| (glyph.0, set)));
        } else {
            context.format = ContextFormat::Classes;
            for part in if chained { 0..3 } else { 1..2 } {
                let classes = self.class_def(&mut table)?;
                context.classes[part] = numbered(&classes, 1..=classes.classes.keys().last().copied().unwrap_or(0));
                self.spend_on_members(&table, &context.classes[part])?;
            }
            for class in (0..=u16::MAX).take(self.count(&mut table)?) {
                sets.extend(table.offset()?.map(|set| (class, set)));
            }
        }
        for (first, mut set) in sets {
            context
                .rules
                .extend(self.list(&mut set, |reader, rule| reader.stored_rule(rule, first, chained).map(Some))?);
        }
        Ok(context)
    }

    fn stored_rule(&mut self, mut at: Cursor, first: u16, chained: bool) -> Read<(StoredPattern, Vec<LookupCall>)> {
        let backtrack = self.chained_part(&mut at, chained)?;
        let length = self.count(&mut at)?;
        let early_call_count = if chained { None } else { Some(at.count()?) };
        let input = std::iter::once(first).chain(at.values(length.saturating_sub(1))?).collect();
        let lookahead = self.chained_part(&mut at, chained)?;
        Ok((StoredPattern::Numbers([backtrack, input, lookahead]), self.calls(&mut at, early_call_count)?))
    }

    fn chained_part(&mut self, at: &mut Cursor, chained: bool) -> Read<Vec<u16>> {
        let count = if chained { self.count(at)? } else { 0 };
        Ok(at.values(count)?.collect())
    }
}

fn numbered(definition: &ClassDef, numbers: impl Iterator<Item = u16>) -> Vec<GlyphSet> {
    numbers.map(|number| definition.classes.get(&number).cloned().unwrap_or_default()).collect()
}

fn feature(tag: FeatureTag, scripts: BTreeMap<Tag, Vec<Tag>>) -> Feature {
    let script = |(tag, mut languages): (Tag, Vec<Tag>)| {
        languages.sort_unstable();
        languages.dedup();
        Script::new(tag, languages)
    };
    Feature::new(tag, scripts.into_iter().map(script).collect())
}

/// A lookup that has no subtable to tell its type counts as the table's first type.
fn lookup_kind(lookup_type: Option<LookupType>, table: TableKind) -> LookupKind {
    match (lookup_type.unwrap_or(LookupType::Extension), table) {
        (LookupType::Single, _) | (LookupType::Extension, TableKind::Gsub) => LookupKind::SingleSubstitution,
        (LookupType::Multiple, _) => LookupKind::MultipleSubstitution,
        (LookupType::Alternate, _) => LookupKind::AlternateSubstitution,
        (LookupType::Ligature, _) => LookupKind::LigatureSubstitution,
        (LookupType::ReverseChain, _) => LookupKind::ReverseSubstitution,
        (LookupType::Context, TableKind::Gsub) => LookupKind::ContextSubstitution,
        (LookupType::ChainedContext, TableKind::Gsub) => LookupKind::ChainSubstitution,
        (LookupType::SinglePos, _) | (LookupType::Extension, TableKind::Gpos) => LookupKind::SinglePosition,
        (LookupType::Pair, _) => LookupKind::PairPosition,
        (LookupType::Cursive, _) => LookupKind::Cursive,
        (LookupType::MarkToBase, _) => LookupKind::MarkToBase,
        (LookupType::MarkToLigature, _) => LookupKind::MarkToLigature,
        (LookupType::MarkToMark, _) => LookupKind::MarkToMark,
        (LookupType::Context, TableKind::Gpos) => LookupKind::ContextPosition,
        (LookupType::ChainedContext, TableKind::Gpos) => LookupKind::ChainPosition,
    }
}
