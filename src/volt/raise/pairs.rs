//! R7: pair positioning. VOLT may drop a cell of zeros, so no exception and no end of search may rest on one.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::draft::Part;
use super::scene::Scene;
use super::size;
use crate::font::ValueRecord;
use crate::layout::{ClassPairs, GlyphId, GlyphPairs, GlyphSet, Layout, Lookup, PairValue, Rules};

/// The parts of a pair lookup, and whether they may consume other second glyphs than it does or lack its values.
pub(super) fn parts(scene: &Scene, lookup: &Lookup) -> (Vec<Part>, bool) {
    let mut settled = Settled::default();
    let (mut parts, mut doubtful) = (Vec::new(), false);
    for subtable in &lookup.subtables {
        let (rules, consumes) = match &subtable.rules {
            Rules::GlyphPairs(table) => {
                doubtful |=
                    table.pairs.values().any(|value| is_vertical(value) || table.consumes_second && is_zero(value));
                (Rules::GlyphPairs(settled.glyph_pairs(table)), table.consumes_second)
            }
            Rules::ClassPairs(table) => {
                doubtful |= table.cells.values().any(is_vertical) || table.consumes_second && !settled.zeros.is_empty();
                (Rules::ClassPairs(settled.class_pairs(table, scene.layout)), table.consumes_second)
            }
            _ => continue,
        };
        for mut piece in size::split(rules) {
            doubtful |= !set_consumption(&mut piece, consumes, scene.spares.first().copied());
            let has_cells = match &piece {
                Rules::GlyphPairs(table) => !table.pairs.is_empty(),
                Rules::ClassPairs(table) => !table.cells.is_empty(),
                _ => false,
            };
            parts.extend(has_cells.then(|| Part::plain(&subtable.name, piece)));
        }
    }
    (parts, doubtful)
}

/// The glyphs in no second class.
pub(super) fn class_zero(table: &ClassPairs, layout: &Layout) -> GlyphSet {
    if !table.cells.keys().any(|&(_, column)| column == 0) {
        return GlyphSet::default();
    }
    let classed: GlyphSet = table.second.iter().flat_map(GlyphSet::iter).collect();
    layout.glyphs.ids().filter(|&glyph| !classed.contains(glyph)).collect()
}

fn is_vertical(value: &PairValue) -> bool {
    value.iter().any(|value| value.y_advance != 0)
}

fn is_zero(value: &PairValue) -> bool {
    horizontal(value).iter().all(ValueRecord::is_zero)
}

fn horizontal(value: &PairValue) -> PairValue {
    value.clone().map(super::losses::without_vertical_advance)
}

/// The pairs at which earlier subtables end the search without a cell to show for it.
#[derive(Default)]
struct Settled {
    /// The first glyphs of class subtables, whatever follows.
    firsts: FxHashSet<GlyphId>,
    /// Glyph pairs of value zero.
    zeros: BTreeMap<GlyphId, BTreeSet<GlyphId>>,
}

impl Settled {
    fn glyph_pairs(&mut self, table: &GlyphPairs) -> GlyphPairs {
        let mut pairs = Vec::new();
        for (&(first, second), value) in table.pairs.iter().filter(|(pair, _)| !self.firsts.contains(&pair.0)) {
            if is_zero(value) {
                self.zeros.entry(first).or_default().insert(second);
            } else if !self.zeros.get(&first).is_some_and(|seconds| seconds.contains(&second)) {
                pairs.push(((first, second), horizontal(value)));
            }
        }
        GlyphPairs { pairs: pairs.into_iter().collect(), consumes_second: false }
    }

    /// Spells out class 0, and gives the glyphs of each zero pair a row and a column of their own.
    fn class_pairs(&mut self, table: &ClassPairs, layout: &Layout) -> ClassPairs {
        let unclassed = class_zero(table, layout);
        let mut rows = IndexMap::<_, Vec<GlyphId>>::new();
        for (row, class) in table.first.iter().enumerate() {
            for first in class.iter().filter(|&first| self.firsts.insert(first)) {
                rows.entry((row as u16, self.zeros.get(&first))).or_default().push(first);
            }
        }
        let excepted: FxHashSet<_> = rows.keys().filter_map(|(_, zeros)| *zeros).flatten().copied().collect();
        let mut result = ClassPairs { second: vec![GlyphSet::default()], ..ClassPairs::default() };
        let mut columns = vec![0..0; table.second.len().max(1)];
        for (column, class) in std::iter::once(&unclassed).chain(table.second.iter().skip(1)).enumerate() {
            let start = result.second.len();
            let own = class.iter().filter(|glyph| excepted.contains(glyph)).map(GlyphSet::single);
            let rest = class.filter(|glyph| !excepted.contains(&glyph));
            result.second.extend(std::iter::once(rest).filter(|rest| !rest.is_empty()).chain(own));
            columns[column] = start..result.second.len();
        }
        for ((row, zeros), firsts) in rows {
            let (index, count) = (result.first.len() as u16, result.cells.len());
            for (&(_, column), value) in table.cells.range((row, 0)..=(row, u16::MAX)).filter(|(_, v)| !is_zero(v)) {
                for column in columns[usize::from(column)].clone() {
                    if !zeros.is_some_and(|zeros| zeros.contains(&result.second[column][0])) {
                        result.cells.insert((index, column as u16), horizontal(value));
                    }
                }
            }
            if result.cells.len() > count || table.consumes_second {
                result.first.push(firsts.into_iter().collect());
            }
        }
        result
    }
}

/// A part consumes its second glyphs only if some cell moves one, so a part that must gets such a cell for the spare
/// glyph. False if it must and there is none.
fn set_consumption(rules: &mut Rules, consumes: bool, spare: Option<GlyphId>) -> bool {
    let nudge = [ValueRecord::default(), ValueRecord::advance(1)];
    let moves_second = |value: &PairValue| !value[1].is_zero();
    match rules {
        Rules::GlyphPairs(table) => {
            if let Some(spare) = spare.filter(|_| consumes && !table.pairs.values().any(moves_second)) {
                table.pairs.insert((spare, spare), nudge);
            }
            table.consumes_second = table.pairs.values().any(moves_second);
            table.consumes_second == consumes
        }
        Rules::ClassPairs(table) => {
            let wanted = consumes && !table.cells.values().any(moves_second);
            if let Some(spare) = spare.filter(|&spare| wanted && !table.first.iter().any(|class| class.contains(spare)))
            {
                if table.second.len() < 2 {
                    table.second.push(GlyphSet::single(spare));
                }
                table.cells.insert((table.first.len() as u16, 1), nudge);
                table.first.push(GlyphSet::single(spare));
            }
            table.consumes_second = table.cells.values().any(moves_second);
            table.consumes_second == consumes
        }
        _ => true,
    }
}
