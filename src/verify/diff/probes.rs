//! What to try for each lookup: its matches, near misses and overlaps, under the settings that reach it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Setting;
use super::matches::{self, Match};
use super::random::Random;
use super::subject::Subject;
use crate::font::Tag;
use crate::layout::{GlyphClass, GlyphId, Layout, Lookup, LookupId, Rules, TableKind, for_each_output, with_nested};
use crate::verify::Direction;

/// Near misses for one lookup: as many as it has matches, within these bounds.
const MISSES: (usize, usize) = (300, 4_000);
/// Matches that are tried under each script, language and feature.
const PER_ROUTE: usize = 6;
const ROUTES: usize = 500;
/// Matches that are also tried with all features on, and marks that are tried inside matches.
const EXTRAS: usize = 1_000;

/// A lookup of either table.
pub(super) type Origin = (TableKind, LookupId);
/// A script and a language.
type System = (Tag, Tag);

/// The features of every language system of either font.
pub(super) struct Systems {
    features: BTreeMap<System, BTreeSet<Tag>>,
    /// A feature that is never turned on.
    ignored: Option<Tag>,
}

impl Systems {
    pub fn new(layouts: [&Layout; 2], ignored: Option<Tag>) -> Self {
        let mut features = BTreeMap::<_, BTreeSet<_>>::new();
        for table in layouts.iter().flat_map(|layout| [&layout.gsub, &layout.gpos]) {
            table.scripts.keys().for_each(|&script| _ = features.entry((script, Tag::DEFAULT_LANGUAGE)).or_default());
            for (script, language, system) in table.lang_systems() {
                // `aalt` repeats the other features, and would take their glyphs first.
                let tags = system.all_features().map(|(tag, _)| tag).filter(|&tag| tag != Tag::new(b"aalt"));
                features.entry((script, language)).or_default().extend(tags);
            }
        }
        Self { features, ignored }
    }
}

/// A match of some lookup, with a feature that turns that lookup on.
type Borrowed<'a> = (&'a [GlyphId], Tag);

/// The rules of one font, indexed for making probes.
pub(super) struct Rulebook<'a> {
    subject: &'a Subject<'a>,
    systems: &'a Systems,
    routes: BTreeMap<Origin, Vec<(System, Tag)>>,
    matches: [Vec<Vec<Match>>; 2],
    bases: Vec<GlyphId>,
    ligatures: Vec<GlyphId>,
    marks: Vec<GlyphId>,
    /// Matches of two or more glyphs by their first, as (lookup, index).
    starting_with: FxHashMap<GlyphId, Vec<(Origin, usize)>>,
    /// What single and ligature substitutions make each glyph from.
    sources: FxHashMap<GlyphId, Vec<Borrowed<'a>>>,
}

impl<'a> Rulebook<'a> {
    pub fn new(subject: &'a Subject<'a>, systems: &'a Systems) -> Self {
        let layout = &*subject.layout;
        let of_class = |wanted: &[Option<GlyphClass>]| {
            let glyphs = layout.glyphs.ids().skip(1).filter(|&glyph| !subject.is_filler(glyph));
            Vec::from_iter(glyphs.filter(|&glyph| wanted.contains(&layout.gdef.class(glyph))))
        };
        let bases = of_class(&[Some(GlyphClass::Base), None]);
        let mut book = Self {
            subject,
            systems,
            routes: routes(layout, systems.ignored),
            matches: TableKind::BOTH.map(|kind| matches::of_table(layout.table(kind), &bases)),
            bases,
            ligatures: of_class(&[Some(GlyphClass::Ligature)]),
            marks: of_class(&[Some(GlyphClass::Mark)]),
            starting_with: FxHashMap::default(),
            sources: FxHashMap::default(),
        };
        for (&(kind, id), routes) in &book.routes {
            let long = book.matches[kind as usize][id.0].iter().enumerate().filter(|(_, run)| run.glyphs.len() > 1);
            long.for_each(|(index, run)| {
                book.starting_with.entry(run.glyphs[0]).or_default().push(((kind, id), index))
            });
            let mut made = |glyph, source| book.sources.entry(glyph).or_default().push((source, routes[0].1));
            for subtable in &layout.table(kind)[id].subtables {
                match &subtable.rules {
                    Rules::Single(rules) => rules.iter().for_each(|(old, &new)| made(new, std::slice::from_ref(old))),
                    Rules::Ligature(rules) => rules.iter().for_each(|rule| made(rule.glyph, &rule.components[..])),
                    _ => {}
                }
            }
        }
        book
    }

    /// The lookups that a feature reaches.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        self.routes.keys().copied()
    }

    pub fn lookup(&self, (kind, id): Origin) -> &'a Lookup {
        &self.subject.layout.table(kind)[id]
    }

    /// Whether one of the features turns the lookup on, in some language.
    pub fn is_in(&self, origin: Origin, features: &[Tag]) -> bool {
        self.routes[&origin].iter().any(|(_, tag)| features.contains(tag))
    }

    pub fn matches(&self, (kind, id): Origin) -> &[Match] {
        &self.matches[kind as usize][id.0]
    }

    /// Whether text can hold each glyph when the lookup starts: it is encoded, or a lookup that may run earlier makes
    /// it. Shapers apply some features in stages, so a later lookup is sure to run later only within the same features.
    pub fn present_before(&self, origin: Origin) -> Vec<bool> {
        let layout = &*self.subject.layout;
        let own: BTreeSet<_> = self.routes[&origin].iter().map(|&(_, tag)| tag).collect();
        let earlier = self.routes.iter().filter(|&(&other, routes)| {
            other.0 == TableKind::Gsub && (other < origin || routes.iter().any(|(_, tag)| !own.contains(tag)))
        });
        let mut present = vec![layout.glyphs.cmap.is_empty(); layout.glyphs.len()];
        let mut add = |glyph: GlyphId| present[glyph.index()] = true;
        layout.glyphs.cmap.values().copied().for_each(&mut add);
        for id in with_nested(&layout.gsub, earlier.map(|(&(_, id), _)| id)) {
            layout.gsub[id].subtables.iter().for_each(|subtable| for_each_output(&subtable.rules, &mut add));
        }
        present
    }

    /// Calls `attempt` with each run and setting to try for a lookup. It is given only runs that `allowed` accepts.
    pub fn probe(
        &self,
        origin: Origin,
        allowed: impl Fn(&[GlyphId]) -> bool,
        mut attempt: impl FnMut(&[GlyphId], &Setting),
    ) {
        let runs: Vec<_> = self.matches(origin).iter().map(|run| &run.glyphs[..]).filter(|run| allowed(run)).collect();
        let attempt = |run: &[GlyphId], setting: &Setting| {
            if allowed(run) {
                attempt(run, setting);
            }
        };
        let (random, routes) = (Random(origin.1.0 as u64), &self.routes[&origin]);
        let mut prober = Prober { book: self, routes, runs: &runs, traits: self.traits(origin), random, attempt };
        if !runs.is_empty() {
            prober.every_route();
            prober.every_match();
            prober.near_misses();
            prober.ligature_components();
        }
    }

    fn traits(&self, (kind, id): Origin) -> Traits {
        let table = self.subject.layout.table(kind);
        let mut traits = Traits { directions: vec![Direction::LeftToRight], values: 1, components: false };
        for subtable in with_nested(table, [id]).into_iter().flat_map(|id| &table[id].subtables) {
            let values: &mut dyn Iterator<Item = _> = match &subtable.rules {
                Rules::SinglePos(rules) => &mut rules.values(),
                Rules::GlyphPairs(rules) => &mut rules.pairs.values().flatten(),
                Rules::ClassPairs(rules) => &mut rules.cells.values().flatten(),
                _ => &mut std::iter::empty(),
            };
            let is_vertical = values.map(|value| value.y_advance).any(|advance| advance != 0);
            traits.directions.extend(is_vertical.then_some(Direction::TopToBottom));
            match &subtable.rules {
                Rules::Cursive(_) => traits.directions.push(Direction::RightToLeft),
                Rules::MarkToLigature(_) => traits.components = true,
                Rules::Alternate(rules) => {
                    let most = rules.values().map(Vec::len).max().unwrap_or(0);
                    traits.values = traits.values.max(most.min(31) as u32 + 1);
                }
                _ => {}
            }
        }
        traits.directions.sort_unstable();
        traits.directions.dedup();
        traits
    }
}

fn routes(layout: &Layout, ignored: Option<Tag>) -> BTreeMap<Origin, Vec<(System, Tag)>> {
    let mut routes = BTreeMap::<_, Vec<_>>::new();
    for kind in TableKind::BOTH {
        for (script, language, system) in layout.table(kind).lang_systems() {
            for (tag, lookups) in system.all_features().filter(|&(tag, _)| Some(tag) != ignored) {
                lookups.iter().for_each(|&id| routes.entry((kind, id)).or_default().push(((script, language), tag)));
            }
        }
    }
    routes
}

/// What a lookup's effect depends on, apart from the glyphs.
struct Traits {
    directions: Vec<Direction>,
    /// The feature values to try, from 1 on.
    values: u32,
    /// It attaches marks to the components of ligatures.
    components: bool,
}

/// Makes the probes of one lookup, which has at least one route and one run.
struct Prober<'a, F> {
    book: &'a Rulebook<'a>,
    routes: &'a [(System, Tag)],
    runs: &'a [&'a [GlyphId]],
    traits: Traits,
    random: Random,
    attempt: F,
}

impl<'a, F: FnMut(&[GlyphId], &Setting)> Prober<'a, F> {
    fn any_run(&mut self) -> &'a [GlyphId] {
        self.runs[self.random.below(self.runs.len())]
    }

    fn any_route(&mut self) -> (System, Tag) {
        self.routes[self.random.below(self.routes.len())]
    }

    fn try_under(&mut self, run: &[GlyphId], ((script, language), tag): (System, Tag), also: &[Tag], values: u32) {
        let mut features = [&[tag], also].concat();
        features.sort_unstable();
        features.dedup();
        let mut setting = Setting { script, language, features, value: 1, direction: Direction::LeftToRight };
        for &direction in &self.traits.directions {
            for value in 1..=values {
                (setting.direction, setting.value) = (direction, value);
                (self.attempt)(run, &setting);
            }
        }
    }

    fn try_with(&mut self, run: &[GlyphId], also: Option<Tag>) {
        let route = self.any_route();
        self.try_under(run, route, also.as_slice(), 1);
    }

    fn try_with_all_features(&mut self, run: &[GlyphId]) {
        let route = self.any_route();
        self.try_under(run, route, &Vec::from_iter(self.book.systems.features[&route.0].iter().copied()), 1);
    }

    /// Also where only the other font has the language, or has the feature in it.
    fn every_route(&mut self) {
        let tags: BTreeSet<_> = self.routes.iter().map(|&(_, tag)| tag).collect();
        let systems = self.book.systems.features.keys();
        let elsewhere = systems.flat_map(|&system| tags.iter().map(move |&tag| (system, tag))).take(ROUTES);
        let routes: BTreeSet<_> = self.routes.iter().copied().take(ROUTES).chain(elsewhere).collect();
        for route in routes {
            for run in self.random.sample(self.runs, PER_ROUTE) {
                self.try_under(run, route, &[], 1);
            }
        }
    }

    fn every_match(&mut self) {
        for run in self.runs {
            let route = self.any_route();
            self.try_under(run, route, &[], self.traits.values);
        }
        self.random.sample(self.runs, EXTRAS).into_iter().for_each(|run| self.try_with_all_features(run));
    }

    fn near_misses(&mut self) {
        for &mark in self.random.sample(&self.book.marks, EXTRAS) {
            let mut run = self.any_run().to_vec();
            run.insert(1 + self.random.below(run.len() - 1), mark);
            self.try_with(&run, None);
        }
        for _ in 0..self.runs.len().clamp(MISSES.0, MISSES.1) {
            let mut run = self.any_run().to_vec();
            let mut also = self.mutate(&mut run);
            if self.random.below(4) == 0 {
                also = also.or(self.mutate(&mut run));
            }
            self.try_with(&run, also);
            if self.random.below(4) == 0 {
                self.try_with_all_features(&run);
            }
        }
    }

    /// Changes a run a little, never emptying it. Returns the feature of another lookup that the change involves.
    fn mutate(&mut self, run: &mut Vec<GlyphId>) -> Option<Tag> {
        let (book, other, at) = (self.book, self.any_run(), self.random.below(run.len()));
        match self.random.below(9) {
            0 => run.insert(at + 1, *self.random.pick(&book.marks)?),
            1 => run.insert(at, *self.random.pick(&book.ligatures)?),
            2 => run.insert(at, *self.random.pick(&book.bases)?),
            3 => run[at] = *self.random.pick(other)?,
            4 => run.extend(other),
            5 => run.extend(&other[self.random.below(other.len())..]),
            6 => _ = run.splice(..self.random.below(2), other[..(other.len() - 1).max(1)].iter().copied()),
            // Another rule starts inside this one.
            7 => {
                let &(origin, index) = self.random.pick(book.starting_with.get(&run[at])?)?;
                run.splice(at.., book.matches(origin)[index].glyphs.iter().copied());
                return Some(book.routes[&origin][0].1);
            }
            // One glyph has yet to be made, which tells the order of two lookups.
            _ => {
                let &(source, tag) = self.random.pick(book.sources.get(&run[at])?)?;
                run.splice(at..=at, source.iter().copied());
                return Some(tag);
            }
        }
        None
    }

    /// A mark reaches a ligature's earlier components only if it stood among them when the ligature was formed.
    fn ligature_components(&mut self) {
        for run in if self.traits.components { self.runs } else { &[] } {
            let &&[ligature, mark] = run else { continue };
            for &(components, tag) in self.book.sources.get(&ligature).into_iter().flatten().take(2) {
                for after in 1..components.len().min(16) {
                    self.try_with(&[&components[..after], &[mark], &components[after..]].concat(), Some(tag));
                }
            }
        }
    }
}
