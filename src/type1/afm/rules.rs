//! The part of a layout that an AFM can state: kerning by pairs, and ligatures of two glyphs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{KERN, LIGA};
use crate::font::{Tag, ValueRecord};
use crate::layout::{ClassPairs, GlyphId, Layout, Ligature, Lookup, LookupId, PairValue, Rules, Table};
use crate::limits;
use crate::report::{Diagnostic, Result, Warnings, listing};

type Pair = (GlyphId, GlyphId);

#[derive(Default)]
pub(super) struct SimpleRules {
    pub kerning: BTreeMap<Pair, i32>,
    pub ligatures: BTreeMap<Pair, GlyphId>,
    /// The features that have rules of any other kind.
    lost: BTreeSet<Tag>,
    /// Pairs looked at so far.
    work: usize,
}

impl SimpleRules {
    pub fn of(layout: &Layout, warnings: &mut Warnings) -> Result<Self> {
        let mut rules = Self::default();
        let lookups = rules.lookups_by_script(&layout.gsub, LIGA).into_iter().flatten().collect::<BTreeSet<_>>();
        rules.add_ligatures(lookups.into_iter().map(|&id| &layout.gsub[id]));
        // Lookups add up within a script. An AFM has no scripts, so between them the first value of a pair counts.
        for lookups in rules.lookups_by_script(&layout.gpos, KERN) {
            let mut sums = FxHashMap::<_, i32>::default();
            for &id in lookups {
                for (pair, value) in rules.pairs(&layout.gpos[id], layout)? {
                    let sum = sums.entry(pair).or_default();
                    *sum = sum.saturating_add(value.into());
                }
            }
            for (pair, sum) in sums.into_iter().filter(|&(_, sum)| sum != 0) {
                rules.kerning.entry(pair).or_insert(sum);
            }
        }
        if !rules.lost.is_empty() {
            let message = format!(
                "an AFM holds only kerning pairs and ligatures of two glyphs; left out: rules of {}",
                listing(&rules.lost)
            );
            warnings.push(Diagnostic::warning("afm::rules_lost", message).help("write a feature file as well"));
        }
        Ok(rules)
    }

    /// Each different list of a feature's lookups, those of Latin first. Other features are noted as lost.
    fn lookups_by_script<'a>(&mut self, table: &'a Table, feature: Tag) -> Vec<&'a [LookupId]> {
        let mut lists = Vec::new();
        for (script, language, lang_sys) in table.lang_systems() {
            for (tag, lookups) in lang_sys.all_features().filter(|(_, lookups)| !lookups.is_empty()) {
                if tag == feature {
                    lists.push(((language != Tag::DEFAULT_LANGUAGE, script != Tag::new(b"latn")), lookups));
                } else {
                    self.lost.insert(tag);
                }
            }
        }
        lists.sort_by_key(|&(rank, _)| rank);
        let mut seen = FxHashSet::default();
        lists.into_iter().map(|(_, lookups)| lookups).filter(|&lookups| seen.insert(lookups)).collect()
    }

    /// A longer ligature is stated as a shorter one and a glyph, where there is a shorter one.
    fn add_ligatures<'a>(&mut self, lookups: impl Iterator<Item = &'a Lookup>) {
        let mut ligatures: Vec<&Ligature> = Vec::new();
        for subtable in lookups.flat_map(|lookup| &lookup.subtables) {
            match &subtable.rules {
                Rules::Ligature(found) => ligatures.extend(found),
                _ => self.lost.extend([LIGA]),
            }
        }
        ligatures.sort_by_key(|ligature| ligature.components.len());
        for ligature in ligatures {
            let pair = ligature.components.split_last().and_then(|(&last, before)| {
                let (&first, between) = before.split_first()?;
                Some((
                    between.iter().try_fold(first, |whole, &next| self.ligatures.get(&(whole, next)).copied())?,
                    last,
                ))
            });
            match pair {
                Some(pair) => {
                    self.ligatures.entry(pair).or_insert(ligature.glyph);
                }
                None => self.lost.extend([LIGA]),
            }
        }
    }

    /// What one lookup does to each pair: the first subtable that matches decides.
    fn pairs(&mut self, lookup: &Lookup, layout: &Layout) -> Result<FxHashMap<Pair, i16>> {
        let (mut pairs, mut settled) = (FxHashMap::default(), FxHashSet::default());
        for subtable in &lookup.subtables {
            match &subtable.rules {
                Rules::GlyphPairs(found) => {
                    self.spend(found.pairs.len(), pairs.len())?;
                    for (&pair, value) in found.pairs.iter().filter(|((first, _), _)| !settled.contains(first)) {
                        pairs.entry(pair).or_insert(self.advance(value));
                    }
                }
                Rules::ClassPairs(classes) => {
                    self.expand(classes, layout, &settled, &mut pairs)?;
                    settled.extend(classes.first.iter().flat_map(|class| class.iter()));
                }
                _ => self.lost.extend([KERN]),
            }
        }
        Ok(pairs)
    }

    fn expand(
        &mut self,
        classes: &ClassPairs,
        layout: &Layout,
        settled: &FxHashSet<GlyphId>,
        pairs: &mut FxHashMap<Pair, i16>,
    ) -> Result<()> {
        let classed: FxHashSet<_> = classes.second.iter().flat_map(|class| class.iter()).collect();
        let others: Vec<_> = layout.glyphs.ids().filter(|id| !classed.contains(id)).collect();
        for (&(row, column), value) in &classes.cells {
            let (Some(firsts), Some(seconds)) =
                (classes.first.get(usize::from(row)), classes.second.get(usize::from(column)))
            else {
                continue;
            };
            let (seconds, value) = (if column == 0 { &others[..] } else { seconds }, self.advance(value));
            for first in firsts.iter().filter(|first| !settled.contains(first)) {
                self.spend(seconds.len(), pairs.len())?;
                for &second in seconds {
                    pairs.entry((first, second)).or_insert(value);
                }
            }
        }
        Ok(())
    }

    /// The change of distance. Right-to-left kerning moves the first glyph by as much again, which is the same thing.
    fn advance(&mut self, [first, second]: &PairValue) -> i16 {
        let ValueRecord { x_placement, y_placement, x_advance, .. } = *first;
        if !second.is_zero() || y_placement != 0 || x_placement != 0 && x_placement != x_advance {
            self.lost.insert(KERN);
        }
        x_advance
    }

    fn spend(&mut self, work: usize, pairs: usize) -> Result<()> {
        self.work += work;
        if self.work <= limits::EXPANSION && pairs.max(self.kerning.len()) <= limits::AFM_PAIRS {
            return Ok(());
        }
        let message = format!("the kerning expands to more pairs than the {} that an AFM may list", limits::AFM_PAIRS);
        Err(Diagnostic::error("limit::kerning", message).help("add --replace to write the widths alone").into())
    }
}
