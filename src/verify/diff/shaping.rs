//! Finding the shortest run that each lookup shapes differently.

use std::collections::BTreeSet;

use rayon::prelude::*;
use read_fonts::FontRef;
use read_fonts::types::Tag as RawTag;

use super::bench::{Bench, Tester};
use super::pairing::Pairing;
use super::probes::{Origin, Rulebook, Systems};
use super::subject::Subject;
use super::witness::{Link, Suspect, Witness, group};
use super::{LookupSite, RunExample, Side};
use crate::document::Format;
use crate::font::Tag;
use crate::layout::GlyphId;

/// How many of a lookup's differing probes are shortened.
const SHORTENED: usize = 8;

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
    let groups = group(found.collect(), |a, b| search.are_counterparts(a, b));
    (tried, groups.into_iter().map(|(witness, origins)| search.example(witness, &origins)).collect())
}

fn same_tables(subjects: [&Subject; 2]) -> bool {
    let [a, b] = subjects.map(|subject| {
        let font = FontRef::new(&subject.shaper.bytes).ok();
        [b"GDEF", b"GSUB", b"GPOS", b"kern", b"kerx", b"morx"]
            .map(|tag| Some(font.as_ref()?.table_data(RawTag::new(tag))?.as_bytes()))
    });
    a == b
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

    /// Whether two lookups, one of each font, are the same one by name or by place.
    fn are_counterparts(&self, (side_a, a): Suspect, (side_b, b): Suspect) -> bool {
        let [count_a, count_b] = self.subjects.map(|subject| subject.layout.table(a.0).lookups.len());
        let names = [(side_a, a), (side_b, b)].map(|(side, origin)| &self.books[side as usize].lookup(origin).name);
        side_a != side_b && a.0 == b.0 && (names[0] == names[1] || a == b && count_a == count_b)
    }

    /// The font that a VOLT project is held against.
    fn original(&self) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.subjects[1 - side as usize].is_volt())
    }

    /// The glyphs to try a lookup with, by id. A VOLT project's helper rules use the fillers, and glyphs that text cannot
    /// hold yet, to mark their matches. So against one, a run holds only what text can, or what the original names.
    fn usable_glyphs(&self, side: Side, origin: Origin) -> Option<Vec<bool>> {
        self.original()?;
        let (book, subject) = (&self.books[side as usize], self.subjects[side as usize]);
        let mut usable = book.present_before(origin);
        if !subject.is_volt() {
            book.matches(origin).iter().flat_map(|run| &run.glyphs).for_each(|glyph| usable[glyph.index()] = true);
        }
        subject
            .glyphs()
            .ids()
            .filter(|&glyph| subject.is_filler(glyph))
            .for_each(|glyph| usable[glyph.index()] = false);
        Some(usable)
    }

    /// The number of runs tried for a lookup, and the best witness.
    fn lookup(&self, side: Side, origin: Origin) -> (usize, Option<Witness>) {
        let (book, usable) = (&self.books[side as usize], self.usable_glyphs(side, origin));
        let is_usable =
            |run: &[GlyphId]| usable.as_ref().is_none_or(|usable| run.iter().all(|glyph| usable[glyph.index()]));
        let (mut tester, mut tried, mut best) = (self.bench.tester(), 0, BTreeSet::new());
        book.probe(origin, is_usable, |run, setting| {
            let Some(run) = self.shared(side, run).filter(|_| !tester.is_exhausted()) else { return };
            tried += 1;
            // VOLT makes a single substitution of a lone alternate, which then answers to any value.
            let no_such_alternate = |tester: &Tester| {
                setting.value > 1 && self.original().is_some_and(|side| tester.left_alone(side, &run))
            };
            if tester.differs(&run, setting) && !no_such_alternate(&tester) {
                best.insert(Witness::new(&run, setting));
                if best.len() > SHORTENED {
                    best.pop_last();
                }
            }
        });
        let shortened = best.into_iter().map(|witness| witness.shorten(&mut tester));
        (
            tried,
            shortened.filter_map(|witness| Some(Witness { link: self.link(side, origin, &witness)?, ..witness })).min(),
        )
    }

    /// `None` if the run was usable for this lookup, but is not for those that shape it differently.
    fn link(&self, side: Side, origin: Origin, Witness { run, setting, .. }: &Witness) -> Option<Link> {
        let book = &self.books[side as usize];
        if book.is_in(origin, &setting.features) {
            let mut matches = book.matches(origin).iter().filter(|candidate| candidate.glyphs.len() == run.len());
            let is_match = matches.any(|candidate| self.shared(side, &candidate.glyphs).as_ref() == Some(run));
            return Some(if is_match { Link::Match } else { Link::NearMiss });
        }
        let book = &self.books[Side::A as usize];
        let first =
            book.origins().find(|&other| book.is_in(other, &setting.features)).filter(|_| self.original().is_some());
        let present = first.map(|first| book.present_before(first));
        present.is_none_or(|present| run.iter().all(|glyph| present[glyph.index()])).then_some(Link::Chance)
    }

    fn example(&self, witness: Witness, origins: &[Suspect]) -> RunExample {
        let site = |&(side, origin): &Suspect| {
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
