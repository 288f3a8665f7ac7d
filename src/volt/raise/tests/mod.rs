//! Each test writes a project, compiles its text as VOLT would, and shapes every short run on both sides.

mod attachment;
mod contexts;
mod pairs;
mod project;
mod random;

use std::collections::BTreeMap;

use crate::font::{Tag, ValueRecord};
use crate::layout::*;
use crate::report::{Source, Warnings};

/// One letter for each glyph. Text holds the small ones; `m` and `n` are marks and `l` is a ligature.
const LETTERS: &str = "abcmnlABCML";

fn id(letter: char) -> GlyphId {
    GlyphId(LETTERS.find(letter).unwrap() as u16 + 1)
}

fn ids(letters: &str) -> Vec<GlyphId> {
    letters.chars().map(id).collect()
}

fn set(letters: &str) -> GlyphSet {
    letters.chars().map(id).collect()
}

/// Sets of letters, separated by spaces.
fn sets(text: &str) -> Vec<GlyphSet> {
    text.split_whitespace().map(set).collect()
}

/// Rules such as `a>A b>B`, as (from, to).
fn rows(text: &str) -> impl Iterator<Item = (Vec<GlyphId>, Vec<GlyphId>)> {
    text.split_whitespace().map(|row| row.split_once('>').unwrap()).map(|(from, to)| (ids(from), ids(to)))
}

fn single(text: &str) -> Rules {
    Rules::Single(rows(text).map(|(from, to)| (from[0], to[0])).collect())
}

fn multiple(text: &str) -> Rules {
    Rules::Multiple(rows(text).map(|(from, to)| (from[0], to)).collect())
}

fn ligature(text: &str) -> Rules {
    Rules::Ligature(rows(text).map(|(components, to)| Ligature { components, glyph: to[0] }).collect())
}

fn widen(letters: &str, amount: i16) -> Rules {
    Rules::SinglePos(letters.chars().map(|letter| (id(letter), ValueRecord::advance(amount))).collect())
}

/// `backtrack | input | lookahead` in text order, and calls as (position, lookup).
fn rule(pattern: &str, calls: &[(u16, usize)]) -> ContextRule {
    let [mut backtrack, input, lookahead] = pattern.split('|').map(sets).collect::<Vec<_>>().try_into().unwrap();
    backtrack.reverse();
    let calls = calls.iter().map(|&(position, lookup)| LookupCall { position, lookup: LookupId(lookup) }).collect();
    ContextRule { backtrack, input, lookahead, calls, ..ContextRule::default() }
}

fn lookup(rules: impl IntoIterator<Item = Rules>) -> Lookup {
    Lookup::new("test", LookupFlags::default(), rules)
}

fn context(rules: impl IntoIterator<Item = ContextRule>) -> Lookup {
    lookup([Rules::Context(rules.into_iter().collect())])
}

fn flagged(bits: u16, lookup: Lookup) -> Lookup {
    Lookup { flags: LookupFlags::from_bits(bits, 0), ..lookup }
}

const TEST: Tag = Tag::new(b"test");

/// The first lookup is in a feature; the others are there to be called.
fn layout(kind: TableKind, lookups: impl IntoIterator<Item = Lookup>) -> Layout {
    let names = std::iter::once(".notdef".to_owned()).chain(LETTERS.chars().map(String::from));
    let mut layout = Layout::new(GlyphList::from_names(names.chain([".null".into(), "nonmarkingreturn".into()])));
    layout.glyphs.cmap = LETTERS.chars().filter(char::is_ascii_lowercase).map(|c| (c.into(), id(c))).collect();
    let class = |letter| match letter {
        'm' | 'n' | 'M' => GlyphClass::Mark,
        'l' | 'L' => GlyphClass::Ligature,
        _ => GlyphClass::Base,
    };
    layout.gdef.classes = LETTERS.chars().map(|letter| (id(letter), class(letter))).collect();
    layout.gdef.mark_sets.push(Group { name: "only m".into(), glyphs: set("m") });
    let table = layout.table_mut(kind);
    table.lookups.extend(lookups);
    table.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE).link(TEST, LookupId(0));
    layout
}

fn gsub(lookups: impl IntoIterator<Item = Lookup>) -> Layout {
    layout(TableKind::Gsub, lookups)
}

fn gpos(lookups: impl IntoIterator<Item = Lookup>) -> Layout {
    layout(TableKind::Gpos, lookups)
}

fn without_spares(mut layout: Layout) -> Layout {
    layout.glyphs.entries.truncate(LETTERS.len() + 1);
    layout
}

/// A project, and what VOLT makes of it.
struct Written {
    /// With spaces for line ends.
    text: String,
    compiled: Layout,
    warnings: Warnings,
}

fn write(layout: &Layout) -> Written {
    let mut warnings = Warnings::new();
    let text = super::raise_to_text(layout, &mut warnings);
    let project = crate::volt::read(&Source::new("test.vtp", text.clone())).unwrap();
    let compiled =
        crate::volt::lower(&project, &mut Warnings::new()).unwrap_or_else(|error| panic!("{error:?}{text:?}"));
    Written { text: text.split_whitespace().collect::<Vec<_>>().join(" "), compiled, warnings }
}

impl Written {
    fn is_warned(&self) -> bool {
        self.warnings.iter().any(|warning| warning.code() == "volt::inexact")
    }

    fn count(&self, text: &str) -> usize {
        self.text.matches(text).count()
    }

    /// The first run of these letters, up to this length, that shapes differently.
    fn difference(&self, source: &Layout, letters: &str, length: usize) -> Option<String> {
        let kind = if source.gsub.lookups.is_empty() { TableKind::Gpos } else { TableKind::Gsub };
        let [want, got] = [source, &self.compiled].map(|layout| {
            let features =
                layout.table(kind).lang_systems().filter_map(|(_, _, lang_sys)| lang_sys.features.get(&TEST));
            let (lookups, shaper) =
                (features.flatten().copied().collect::<Vec<_>>(), Shaper::new(layout.table(kind), &layout.gdef));
            move |run: &[GlyphId]| shaper.shape(lookups.iter().copied(), run)
        });
        let mut runs = vec![String::new()];
        (0..length).find_map(|_| {
            runs = runs.iter().flat_map(|run| letters.chars().map(move |letter| format!("{run}{letter}"))).collect();
            runs.iter().find(|run| want(&ids(run)) != got(&ids(run))).cloned()
        })
    }
}

/// Writes a project that must shape the same on all runs of `letters`, with no warning that it does not.
fn exact(layout: &Layout, letters: &str) -> Written {
    let written = write(layout);
    let length = if letters.len() > 3 { 5 } else { 6 };
    assert_eq!(written.difference(layout, letters, length), None, "{}", written.text);
    assert!(!written.is_warned(), "{:?}", written.warnings);
    written
}

/// Writes a project that must be warned of, and returns the warning's run, which really must differ.
fn told(layout: &Layout) -> String {
    let written = write(layout);
    let warning = written.warnings.iter().find(|warning| warning.code() == "volt::inexact").expect("a warning");
    let run: String = warning.notes()[0].split_whitespace().skip(2).collect();
    let letters: BTreeMap<_, _> = run.chars().map(|letter| (letter, ())).collect();
    assert!(written.difference(layout, &letters.into_keys().collect::<String>(), run.len()).is_some());
    run
}
