//! The subtables of a pair lookup.
//!
//! Glyph pairs come first, and the first of two equal ones wins. Class pairs fill one matrix for as long as their
//! classes are equal or disjoint. Matrices that share a first glyph are then merged, with their classes cut up, since
//! a shaper would never look past the first. Only a `subtable` statement keeps them apart.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Lowered;
use super::budget::{Budget, value_cost};
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, PairValue, Rules};

#[derive(Clone)]
pub(super) struct Pair {
    values: PairValue,
    /// A value is written for the second glyph, if only zero.
    consumes_second: bool,
}

impl Pair {
    pub fn new(first: Option<ValueRecord>, second: Option<ValueRecord>) -> Self {
        Self { consumes_second: second.is_some(), values: [first, second].map(Option::unwrap_or_default) }
    }

    pub fn cost(&self) -> usize {
        self.values.iter().map(value_cost).sum()
    }
}

/// Disjoint classes.
#[derive(Default)]
struct Partition {
    classes: Vec<GlyphSet>,
    indexes: FxHashMap<GlyphId, u16>,
}

impl Partition {
    /// The coarsest one in which each of `sets` is a union of classes.
    fn refining<'a>(sets: impl Iterator<Item = &'a GlyphSet>) -> Self {
        let (mut labels, mut count) = (BTreeMap::new(), 0_usize);
        for set in sets {
            let mut relabelled = FxHashMap::default();
            for glyph in set.iter() {
                let label = labels.entry(glyph).or_insert(0);
                count += 1;
                *label = *relabelled.entry(*label).or_insert(count);
            }
        }
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        labels.into_iter().for_each(|(glyph, label)| classes.entry(label).or_default().push(glyph));
        let mut partition = Self::default();
        classes.into_values().for_each(|glyphs| _ = partition.add(&glyphs.into_iter().collect()));
        partition
    }

    fn index_of(&self, set: &GlyphSet) -> Option<u16> {
        self.indexes.get(set.first()?).copied()
    }

    fn admits(&self, set: &GlyphSet) -> bool {
        match self.index_of(set) {
            Some(index) => self.classes[usize::from(index)] == *set,
            None => !set.iter().any(|glyph| self.indexes.contains_key(&glyph)),
        }
    }

    /// The index of a set that it admits.
    fn add(&mut self, set: &GlyphSet) -> u16 {
        self.index_of(set).unwrap_or_else(|| {
            let index = self.classes.len() as u16;
            self.indexes.extend(set.iter().map(|glyph| (glyph, index)));
            self.classes.push(set.clone());
            index
        })
    }

    /// For each class of `coarser`, the indexes of its parts here.
    fn parts_of(&self, coarser: &Self) -> Vec<BTreeSet<u16>> {
        let parts = |set: &GlyphSet| set.iter().filter_map(|glyph| self.indexes.get(&glyph).copied()).collect();
        coarser.classes.iter().map(parts).collect()
    }
}

#[derive(Default)]
struct Matrix {
    first: Partition,
    second: Partition,
    cells: BTreeMap<(u16, u16), Pair>,
}

impl Matrix {
    fn consumes_second(&self) -> bool {
        self.cells.values().any(|pair| pair.consumes_second)
    }

    fn glyph_count(&self) -> usize {
        self.first.indexes.len() + self.second.indexes.len()
    }

    fn into_rules(self, consumes_second: bool) -> Rules {
        let cells = self.cells.into_iter().filter(|(_, pair)| !pair.values.iter().all(ValueRecord::is_zero));
        Rules::ClassPairs(ClassPairs {
            first: self.first.classes,
            second: std::iter::once(GlyphSet::default()).chain(self.second.classes).collect(),
            cells: cells.map(|((row, column), pair)| ((row, column + 1), pair.values)).collect(),
            consumes_second,
        })
    }
}

#[derive(Default)]
pub(super) struct Pairs {
    /// Those that leave their second glyph, and those that consume it.
    glyphs: [BTreeMap<(GlyphId, GlyphId), PairValue>; 2],
    /// The matrices up to each `subtable` statement, and those since the last.
    closed: Vec<Vec<Matrix>>,
    open: Vec<Matrix>,
}

impl Pairs {
    pub fn add_glyphs(&mut self, first: GlyphId, second: GlyphId, pair: &Pair) {
        let own = usize::from(pair.consumes_second);
        if !self.glyphs[1 - own].contains_key(&(first, second)) {
            self.glyphs[own].entry((first, second)).or_insert_with(|| pair.values.clone());
        }
    }

    pub fn add_classes(&mut self, first: &GlyphSet, second: &GlyphSet, pair: Pair, budget: &mut Budget) -> Lowered {
        const MATRIX_COST: usize = 16;
        let mut matrix = match self.open.pop_if(|matrix| matrix.first.admits(first) && matrix.second.admits(second)) {
            Some(matrix) => matrix,
            None => budget.spend(MATRIX_COST).map(|()| Matrix::default())?,
        };
        let (known, cost) = (matrix.glyph_count(), pair.cost());
        matrix.cells.insert((matrix.first.add(first), matrix.second.add(second)), pair);
        let added = matrix.glyph_count() - known;
        self.open.push(matrix);
        budget.spend(added + cost)
    }

    pub fn break_subtable(&mut self) {
        self.closed.push(std::mem::take(&mut self.open));
    }

    pub fn into_rules(self, budget: &mut Budget) -> Lowered<Vec<Rules>> {
        let [leaving, consuming] = self.glyphs;
        let mut rules: Vec<_> = glyph_rules(leaving, false).chain(glyph_rules(consuming, true)).collect();
        for group in self.closed.into_iter().chain([self.open]).flat_map(group_by_first_glyph) {
            match <[Matrix; 1]>::try_from(group) {
                Ok([matrix]) => {
                    let consumes_second = matrix.consumes_second();
                    rules.push(matrix.into_rules(consumes_second));
                }
                Err(group) => rules.extend(merge(&group, budget)?),
            }
        }
        Ok(rules)
    }
}

fn glyph_rules(pairs: BTreeMap<(GlyphId, GlyphId), PairValue>, consumes_second: bool) -> impl Iterator<Item = Rules> {
    (!pairs.is_empty()).then_some(Rules::GlyphPairs(GlyphPairs { pairs, consumes_second })).into_iter()
}

/// Groups the matrices that share first glyphs, directly or through others. Each group keeps its order.
fn group_by_first_glyph(matrices: Vec<Matrix>) -> impl Iterator<Item = Vec<Matrix>> {
    fn leader(leaders: &mut [usize], mut index: usize) -> usize {
        while leaders[index] != index {
            leaders[index] = leaders[leaders[index]];
            index = leaders[index];
        }
        index
    }
    let (mut leaders, mut holders) = ((0..matrices.len()).collect::<Vec<_>>(), FxHashMap::default());
    for (index, matrix) in matrices.iter().enumerate() {
        for &glyph in matrix.first.indexes.keys() {
            let [own, other] = [index, *holders.entry(glyph).or_insert(index)].map(|at| leader(&mut leaders, at));
            leaders[own.max(other)] = own.min(other);
        }
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (index, matrix) in matrices.into_iter().enumerate() {
        groups.entry(leader(&mut leaders, index)).or_default().push(matrix);
    }
    groups.into_values()
}

/// The first value for a pair wins, and the first matrix of a glyph decides whether it consumes the next.
fn merge(group: &[Matrix], budget: &mut Budget) -> Lowered<Vec<Rules>> {
    let first = Partition::refining(group.iter().flat_map(|matrix| &matrix.first.classes));
    let second = Partition::refining(group.iter().flat_map(|matrix| &matrix.second.classes));
    let (mut cells, mut row_consumes) = (BTreeMap::new(), FxHashMap::default());
    for matrix in group {
        let (rows, columns) = (first.parts_of(&matrix.first), second.parts_of(&matrix.second));
        let consumes_second = matrix.consumes_second();
        rows.iter().flatten().for_each(|&row| _ = row_consumes.entry(row).or_insert(consumes_second));
        for (&(row, column), pair) in &matrix.cells {
            let (rows, columns) = (&rows[usize::from(row)], &columns[usize::from(column)]);
            budget.spend((rows.len() * columns.len()).saturating_mul(pair.cost()))?;
            for cell in rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column))) {
                cells.entry(cell).or_insert(pair);
            }
        }
    }
    let (mut leaving, mut consuming, mut exceptions) = (Matrix::default(), Matrix::default(), BTreeMap::new());
    for ((row, column), pair) in cells {
        let (firsts, seconds) = (&first.classes[usize::from(row)], &second.classes[usize::from(column)]);
        let mut pair = pair.clone();
        let matrix = if row_consumes.get(&row) == Some(&true) { &mut consuming } else { &mut leaving };
        if pair.consumes_second && row_consumes.get(&row) != Some(&true) {
            budget.spend((firsts.len() * seconds.len()).saturating_mul(pair.cost()))?;
            let glyphs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
            exceptions.extend(glyphs.map(|glyphs| (glyphs, pair.values.clone())));
            pair.values[1] = ValueRecord::default();
        }
        matrix.cells.insert((matrix.first.add(firsts), matrix.second.add(seconds)), pair);
    }
    let matrices = [(leaving, false), (consuming, true)].into_iter().filter(|(matrix, _)| !matrix.cells.is_empty());
    Ok(glyph_rules(exceptions, true).chain(matrices.map(|(matrix, consumes)| matrix.into_rules(consumes))).collect())
}
