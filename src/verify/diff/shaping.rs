//! Finding the shortest run that each lookup shapes differently.

use std::collections::BTreeSet;

use rayon::prelude::*;
use read_fonts::FontRef;
use read_fonts::types::Tag as RawTag;

use super::bench::{Bench, Tester};
use super::pairing::Pairing;
use super::probes::{Origin, Rulebook, Systems};
use super::subject::Subject;
use super::{LookupSite, RunExample, Setting, Side};
use crate::document::Format;
use crate::font::Tag;
use crate::layout::GlyphId;

/// How many of a lookup's differing probes are shortened.
const SHORTENED: usize = 8;

/// A run, by the glyph ids of A, that shapes differently. The better example sorts first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Witness {
    /// The lookup's own rules do not match it as it stands, so another lookup may be the cause.
    indirect: bool,
    feature_count: usize,
    length: usize,
    run: Vec<GlyphId>,
    setting: Setting,
}

impl Witness {
    fn new(run: &[GlyphId], setting: &Setting) -> Self {
        let (feature_count, length) = (setting.features.len(), run.len());
        Self { indirect: false, feature_count, length, run: run.to_vec(), setting: setting.clone() }
    }

    /// Whether `other` shows the same difference, at most with more around it.
    fn explains(&self, other: &Self) -> bool {
        let mut glyphs = other.run.iter();
        self.run.iter().all(|wanted| glyphs.any(|glyph| glyph == wanted))
            && self.setting.features.iter().all(|feature| other.setting.features.contains(feature))
    }
}

/// The number of runs shaped, and the examples.
pub(super) fn compare(subjects: [&Subject; 2], pairing: &Pairing) -> (usize, Vec<RunExample>) {
    if pairing.is_identity() && same_tables(subjects) {
        return (0, Vec::new());
    }
    // A feature file cannot tie `aalt` to some scripts only.
    let ignored = subjects.iter().any(|subject| subject.format == Format::Fea).then_some(Tag::new(b"aalt"));
    let systems = Systems::new(subjects.map(|subject| &*subject.layout), ignored);
    let books = rayon::join(|| Rulebook::new(subjects[0], &systems), || Rulebook::new(subjects[1], &systems));
    let search = Search { subjects, pairing, books: books.into(), bench: Bench::new(subjects, pairing) };
    let origins = Side::BOTH.into_iter().flat_map(|side| search.books[side as usize].origins().map(move |o| (side, o)));
    let origins: Vec<_> = origins.collect();
    let results: Vec<_> =
        origins.par_iter().with_max_len(1).map(|&(side, origin)| search.lookup(side, origin)).collect();
    let tried = results.iter().map(|(tried, _)| tried).sum();
    let found = results.into_iter().zip(origins).filter_map(|((_, witness), origin)| Some((witness?, origin)));
    (tried, group(found.collect()).into_iter().map(|(witness, origins)| search.example(witness, &origins)).collect())
}

fn same_tables(subjects: [&Subject; 2]) -> bool {
    let [a, b] = subjects.map(|subject| {
        let font = FontRef::new(&subject.shaper.bytes).ok();
        [b"GDEF", b"GSUB", b"GPOS", b"kern", b"kerx", b"morx"]
            .map(|tag| Some(font.as_ref()?.table_data(RawTag::new(tag))?.as_bytes()))
    });
    a == b
}

/// Lookups share their features, so one difference turns up in the probes of many. This keeps the plainest witness of
/// each, with the lookups that it speaks of, in the order of those lookups.
fn group(mut found: Vec<(Witness, (Side, Origin))>) -> Vec<(Witness, Vec<(Side, Origin)>)> {
    found.sort();
    let mut groups: Vec<(Witness, Vec<_>)> = Vec::new();
    for (witness, origin) in found {
        match groups.iter_mut().find(|(known, _)| known.explains(&witness)) {
            Some((known, origins)) if known.run == witness.run && known.indirect == witness.indirect => {
                origins.push(origin);
            }
            Some(_) if witness.indirect => {}
            _ => groups.push((witness, vec![origin])),
        }
    }
    groups.iter_mut().for_each(|(_, origins)| origins.sort());
    groups.sort_by(|a, b| a.1.cmp(&b.1));
    groups
}

struct Search<'a> {
    subjects: [&'a Subject<'a>; 2],
    pairing: &'a Pairing,
    books: [Rulebook<'a>; 2],
    bench: Bench<'a>,
}

impl Search<'_> {
    /// A run of one side by the ids of A; `None` unless both fonts have its glyphs.
    fn shared(&self, side: Side, run: &[GlyphId]) -> Option<Vec<GlyphId>> {
        let partner = |glyph: GlyphId| self.pairing.partner(side, glyph.0.into());
        run.iter().map(|&glyph| partner(glyph).map(|other| if side == Side::A { glyph } else { other })).collect()
    }

    /// The number of runs tried for a lookup, and the best witness.
    fn lookup(&self, side: Side, origin: Origin) -> (usize, Option<Witness>) {
        let (book, subject) = (&self.books[side as usize], self.subjects[side as usize]);
        // The font that a VOLT project was made from, or is held against.
        let original = Side::BOTH.into_iter().find(|&side| self.subjects[1 - side as usize].is_volt());
        // A project's helper rules expect only what text can give rise to, and may use the fillers as markers.
        let present = subject.is_volt().then(|| book.present_before(origin));
        let is_allowed = |&glyph: &GlyphId| {
            present.as_ref().is_none_or(|present| present[glyph.index()])
                && !(original.is_some() && subject.is_filler(glyph))
        };
        let (mut tester, mut tried, mut best) = (self.bench.tester(), 0, BTreeSet::new());
        let attempt = |run: &[GlyphId], setting: &Setting| {
            let Some(run) = self.shared(side, run) else { return };
            tried += 1;
            // VOLT makes a single substitution of a lone alternate, which then answers to any value.
            let no_such_alternate =
                |tester: &Tester| setting.value > 1 && original.is_some_and(|side| tester.left_alone(side, &run));
            if tester.differs(&run, setting) && !no_such_alternate(&tester) {
                best.insert(Witness::new(&run, setting));
                if best.len() > SHORTENED {
                    best.pop_last();
                }
            }
        };
        book.probe(origin, |run| run.iter().all(is_allowed), attempt);
        let is_match = |run: &[GlyphId]| {
            let mut candidates = book.matches(origin).iter().filter(|candidate| candidate.glyphs.len() == run.len());
            candidates.any(|candidate| self.shared(side, &candidate.glyphs).is_some_and(|glyphs| glyphs == run))
        };
        let shortened = best.into_iter().map(|witness| shorten(witness, &mut tester));
        (tried, shortened.map(|witness| Witness { indirect: !is_match(&witness.run), ..witness }).min())
    }

    fn example(&self, witness: Witness, origins: &[(Side, Origin)]) -> RunExample {
        let site = |&(side, origin): &(Side, Origin)| {
            let lookup = self.books[side as usize].lookup(origin);
            let file = lookup.place.path().unwrap_or(self.subjects[side as usize].document.path());
            LookupSite { side, name: lookup.name.clone(), file: file.display().to_string(), line: lookup.place.line() }
        };
        let mut tester = self.bench.tester();
        tester.differs(&witness.run, &witness.setting);
        let [a, b] = tester.results();
        let run = witness.run.iter().map(|&glyph| self.subjects[0].glyphs().name(glyph).clone()).collect();
        RunExample { lookups: origins.iter().map(site).collect(), setting: witness.setting, run, a, b }
    }
}

/// Leaves out features and glyphs for as long as the fonts still differ.
fn shorten(Witness { mut run, mut setting, .. }: Witness, tester: &mut Tester) -> Witness {
    for index in (0..setting.features.len()).rev() {
        let feature = setting.features.remove(index);
        if setting.features.is_empty() || !tester.differs(&run, &setting) {
            setting.features.insert(index, feature);
        }
    }
    let without = |run: &[GlyphId], index: usize| [&run[..index], &run[index + 1..]].concat();
    while setting.value == 1
        && let Some(shorter) =
            (0..run.len()).map(|index| without(&run, index)).find(|run| tester.differs(run, &setting))
    {
        run = shorter;
    }
    Witness::new(&run, &setting)
}
