//! R1, R2, R3 and R6: from cases to steps, each of which acts at the start of its input as VOLT's rows do.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::case::{Case, Row, Slot};
use crate::font::{Name, ValueRecord};
use crate::layout::{ClassPairs, GlyphId, GlyphSet, Ligature, LookupFlags, Rules, TableKind};
use crate::volt::raise::Source;
use crate::volt::raise::draft::{Body, Context, starts};

/// Rows under one context. A [`Body::Span`] only ends the search, as an ignore rule does.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::volt::raise) struct Step {
    pub context: Context,
    pub body: Body,
    pub name: Name,
    /// How many positions of the left context belong to the match itself.
    pub behind: usize,
}

/// How a rule's hold on its whole input is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hold {
    /// It is not: only the positions that act get a step, and the rest of the input is context (R2, R3).
    None,
    /// Every position gets a step, and those further into a match come first, so that no rule starts inside one.
    Guards,
}

pub(super) struct Stepper<'a> {
    pub source: &'a Source<'a>,
    pub flags: LookupFlags,
    pub hold: Hold,
    /// Which layer of positioning to write.
    pub layer: usize,
}

impl Stepper<'_> {
    pub fn steps(&self, cases: &[Case]) -> Vec<Step> {
        let mut steps: Vec<_> = cases.iter().flat_map(|case| self.steps_of(case)).collect();
        if self.hold == Hold::Guards {
            steps.sort_by_key(|step| std::cmp::Reverse(step.behind));
        }
        steps
    }

    fn steps_of(&self, case: &Case) -> Vec<Step> {
        let before: Vec<_> = case.slots.iter().map(Slot::before).collect();
        let (mut steps, mut behind, mut index) = (Vec::new(), Vec::new(), 0);
        while index < case.slots.len() {
            let (width, bodies) = self.bodies(case, index);
            let context = |behind: &[GlyphSet]| Context {
                except: false,
                left: behind.iter().rev().chain(&case.backtrack).cloned().collect(),
                right: before[index + width..].concat(),
            };
            let step = |body| Step { context: context(&behind), body, name: case.name.clone(), behind: behind.len() };
            steps.extend(bodies.into_iter().map(step));
            // A result that the lookup skips is no part of the context.
            let seen = |set: &GlyphSet| !set.iter().all(|glyph| self.source.scene.types.skips(self.flags, glyph));
            behind.extend(case.slots[index..index + width].iter().flat_map(Slot::after).filter(seen));
            index += width;
        }
        steps
    }

    /// What to write for the slots from `index` on, and how many of them that covers.
    fn bodies(&self, case: &Case, index: usize) -> (usize, Vec<Body>) {
        let input = case.slots.get(index..case.consumed).unwrap_or(&[]);
        let holds = !input.is_empty() && (self.hold == Hold::Guards || (index == 0 && !case.acts()));
        if self.source.kind == TableKind::Gpos
            && let [first, second, ..] = input
            && (holds || case.consumed == 2)
            && let Some(pair) = self.pair(first, second)
        {
            return (2, vec![pair]);
        }
        let slot = &case.slots[index];
        if slot.acts() {
            let (acting, rest) = self.split(slot);
            let rest = (!rest.is_empty() && !input.is_empty()).then(|| Body::Span(vec![rest]));
            return (1, acting.into_iter().map(Body::Rules).chain(rest).collect());
        }
        if !holds {
            return (1, Vec::new());
        }
        // Ligature rows span any number of glyphs; positioning rows no more than a pair.
        let idle =
            if self.source.kind == TableKind::Gsub { input.iter().take_while(|slot| !slot.acts()).count() } else { 1 };
        (idle, vec![Body::Span(input[..idle].iter().flat_map(Slot::before).collect())])
    }

    /// The rules of a slot, and the glyphs that they leave alone.
    fn split(&self, slot: &Slot) -> (Vec<Rules>, GlyphSet) {
        let rules = match slot {
            Slot::Keep(_) => Vec::new(),
            Slot::Choose(map) => vec![Rules::Alternate(map.clone())],
            Slot::Rewrite(rows) => vec![substitution(rows)],
            Slot::Position(glyphs, layers) => {
                layers.get(self.layer).into_iter().flatten().filter_map(|rules| within(rules, glyphs)).collect()
            }
        };
        let rest = rules.iter().fold(slot.before().swap_remove(0), |rest, rules| rest.difference(&starts(rules)));
        (rules, rest)
    }

    /// Two adjustments as one pair, which consumes both glyphs (R6).
    fn pair(&self, first: &Slot, second: &Slot) -> Option<Body> {
        let [rows, columns] = [self.by_value(first)?, self.by_value(second)?];
        let mut table = ClassPairs { second: vec![GlyphSet::default()], ..ClassPairs::default() };
        for (row, a) in rows.keys().enumerate() {
            for (column, b) in columns.keys().enumerate().filter(|(_, b)| !a.is_zero() || !b.is_zero()) {
                table.cells.insert((row as u16, column as u16 + 1), [a.clone(), b.clone()]);
                table.consumes_second |= !b.is_zero();
            }
        }
        if table.cells.is_empty() {
            return Some(Body::Span([first.before(), second.before()].concat()));
        }
        table.first.extend(rows.into_values().map(GlyphSet::from_iter));
        table.second.extend(columns.into_values().map(GlyphSet::from_iter));
        crate::volt::raise::size::fits_class_pairs(&table).then_some(Body::Rules(Rules::ClassPairs(table)))
    }

    fn by_value(&self, slot: &Slot) -> Option<IndexMap<ValueRecord, Vec<GlyphId>>> {
        let (rules, rest) = self.split(slot);
        let mut classes = IndexMap::<_, Vec<_>>::new();
        for rules in rules {
            let Rules::SinglePos(values) = rules else { return None };
            values.into_iter().for_each(|(glyph, value)| classes.entry(value).or_default().push(glyph));
        }
        rest.iter().for_each(|glyph| classes.entry(ValueRecord::default()).or_default().push(glyph));
        Some(classes)
    }
}

/// Rows of one shape as rules, without those that change nothing.
fn substitution(rows: &[Row]) -> Rules {
    let changed = rows.iter().filter(|row| row.from != row.to);
    match (rows[0].from.len(), rows[0].to.len()) {
        (1, 1) => Rules::Single(changed.map(|row| (row.from[0], row.to[0])).collect()),
        (1, _) => Rules::Multiple(changed.map(|row| (row.from[0], row.to.clone())).collect()),
        _ => Rules::Ligature(changed.map(|row| Ligature { components: row.from.clone(), glyph: row.to[0] }).collect()),
    }
}

/// The positioning rules for these glyphs alone; `None` if none is left.
fn within(rules: &Rules, glyphs: &GlyphSet) -> Option<Rules> {
    fn keep<T>(map: &mut BTreeMap<GlyphId, T>, glyphs: &GlyphSet) -> bool {
        map.retain(|&glyph, _| glyphs.contains(glyph));
        !map.is_empty()
    }
    let mut rules = rules.clone();
    let any = match &mut rules {
        Rules::SinglePos(values) => keep(values, glyphs),
        Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => {
            keep(&mut table.marks, glyphs)
        }
        _ => false,
    };
    any.then_some(rules)
}
