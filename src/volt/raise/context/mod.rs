//! Contextual lookups.
//!
//! An OpenType rule consumes its whole input and calls any lookups at any positions. A VOLT part applies its own rows
//! at the start of its input. So each rule is expanded into [cases](case), these are cut into [steps], and steps
//! are gathered into [parts]. There are several ways to cut; [`forms`] offers them from the plainest on.

pub(super) mod case;
mod expand;
mod history;
mod marker;
mod parts;
mod position;
mod steps;
mod substitute;

use case::{Case, Slot};
pub(super) use expand::{Expansion, expand};
use marker::Hosts;
use steps::{Hold, Stepper};
pub(super) use substitute::{ligatures_of, reachable};

use super::Source;
use super::draft::{Candidate, Draft, Form};
use crate::layout::{GlyphId, LookupFlags, TableKind};

/// The role of the lookup that removes markers.
pub(super) const UNMARK: &str = "unmark";

/// One way to cut cases into lookups.
#[derive(Clone, Copy)]
enum Cut {
    /// One lookup with these flags.
    Whole(LookupFlags, Hold),
    /// A lookup for each run of cases whose nested lookups want the same flags.
    ByFlags(Hold),
    /// Each step replays the search over this many glyphs before it.
    Replayed(usize),
    /// A first lookup puts a marker where this lookup would skip a glyph that a nested ligature with these flags sees.
    Blocked(LookupFlags, GlyphId),
    /// Markers show the inside of each match, or announce a ligature to a later lookup, or both.
    Marked { inside: Option<GlyphId>, announce: Option<GlyphId>, hold: Hold },
}

/// The ways to write a contextual lookup with the given VOLT flags, plainest first.
pub(super) fn forms<'a>(
    source: &'a Source,
    expansion: &'a Expansion,
    flags: LookupFlags,
) -> impl Iterator<Item = Candidate> + 'a {
    let cases = &expansion.cases[..];
    cuts(source, cases, flags).into_iter().filter_map(move |cut| match cut {
        Cut::Whole(own, hold) => {
            let one_step = |case: &Case| case.consumed == 1 || source.kind == TableKind::Gsub && !case.acts();
            let certain = own == flags && !expansion.doubtful && cases.iter().all(one_step);
            Some(Candidate { form: drafts(source, cases, own, hold), certain })
        }
        Cut::ByFlags(hold) => Some(split_by_flags(source, cases, flags, hold).into()),
        Cut::Replayed(reach) => Some(plain(source, &history::replayed(cases, reach)?, flags).into()),
        Cut::Blocked(nested, marker) => with_blockers(source, cases, flags, nested, marker).map(Candidate::from),
        Cut::Marked { inside, announce: None, hold } => with_markers(source, expansion, flags, inside, None, hold),
        Cut::Marked { inside, announce, hold } => {
            let deferring = expand(source.scene, source.table(), source.lookup(), announce);
            with_markers(source, &deferring, flags, inside, announce, hold).filter(|_| !deferring.deferred.is_empty())
        }
    })
}

fn cuts(source: &Source, cases: &[Case], flags: LookupFlags) -> Vec<Cut> {
    const HOLDS: [Hold; 2] = [Hold::None, Hold::Guards];
    let scene = source.scene;
    let nested = cases.iter().filter_map(|case| scene.exact_flags(case.foreign_flags?));
    let nested = nested.map(|nested| LookupFlags { right_to_left: flags.right_to_left, ..nested });
    let all_flags: indexmap::IndexSet<_> = std::iter::once(flags).chain(nested).collect();
    let mut cuts: Vec<_> = all_flags.iter().flat_map(|&flags| HOLDS.map(|hold| Cut::Whole(flags, hold))).collect();
    cuts.extend(HOLDS.map(Cut::ByFlags).into_iter().filter(|_| all_flags.len() > 1));
    let longest = cases.iter().map(|case| case.consumed).max().unwrap_or(1);
    let mut spares = scene.spares.iter().copied().filter(|&spare| !scene.types.skips(flags, spare));
    match (source.kind, spares.next(), spares.next()) {
        (TableKind::Gpos, ..) => cuts.extend((1..=3).filter(|_| longest > 1).map(|n| Cut::Replayed(n * (longest - 1)))),
        (TableKind::Gsub, None, _) => {}
        (TableKind::Gsub, first, second) => {
            cuts.push(Cut::Marked { inside: first, announce: None, hold: Hold::Guards });
            cuts.extend(first.filter(|_| all_flags.len() == 2).map(|marker| Cut::Blocked(all_flags[1], marker)));
            cuts.extend(HOLDS.map(|hold| Cut::Marked { inside: None, announce: first, hold }));
            cuts.extend(second.map(|_| Cut::Marked { inside: first, announce: second, hold: Hold::Guards }));
        }
    }
    cuts
}

/// The cases as one lookup, or one for each layer of positioning.
pub(super) fn plain(source: &Source, cases: &[Case], flags: LookupFlags) -> Form {
    drafts(source, cases, flags, Hold::None)
}

fn drafts(source: &Source, cases: &[Case], flags: LookupFlags, hold: Hold) -> Form {
    let depth = |slot: &Slot| if let Slot::Position(_, layers) = slot { layers.len() } else { 1 };
    let layers = cases.iter().flat_map(|case| &case.slots).map(depth).max().unwrap_or(0);
    let steps = |layer| Stepper { source, flags, hold, layer }.steps(cases);
    (0..layers).map(|layer| Draft::new(flags, parts::parts(steps(layer)))).collect()
}

/// Cases that only ignore go into every later lookup.
fn split_by_flags(source: &Source, cases: &[Case], flags: LookupFlags, hold: Hold) -> Form {
    let wanted = |case: &Case| case.foreign_flags.and_then(|nested| source.scene.exact_flags(nested)).unwrap_or(flags);
    let (mut form, mut ignored) = (Form::new(), Vec::new());
    let (mut run, mut run_flags) = (Vec::new(), None);
    for case in cases {
        if !case.acts() {
            ignored.push(case.clone());
        } else if let Some(ended) = run_flags.replace(wanted(case)).filter(|&ended| ended != wanted(case)) {
            form.extend(drafts(source, &std::mem::replace(&mut run, ignored.clone()), ended, hold));
        }
        run.push(case.clone());
    }
    form.extend(drafts(source, &run, run_flags.unwrap_or(flags), hold));
    form
}

fn with_blockers(
    source: &Source,
    cases: &[Case],
    flags: LookupFlags,
    nested: LookupFlags,
    marker: GlyphId,
) -> Option<Form> {
    let scene = source.scene;
    let blocking = [marker::blocking(scene, cases, flags, nested, marker)?];
    let hosts = Hosts::of(&blocking, marker, |glyph| scene.types.skips(flags, glyph))?;
    let (steps, _) = hosts.allow_in_backtrack(Stepper { source, flags, hold: Hold::None, layer: 0 }.steps(cases));
    let mut form: Form = plain(source, &blocking, nested).into_iter().map(|draft| draft.with_role("block")).collect();
    form.push(Draft::new(flags, parts::parts(steps)));
    form.push(hosts.removal(scene, scene.features(source.kind, source.id).iter()));
    Some(form)
}

fn with_markers(
    source: &Source,
    expansion: &Expansion,
    flags: LookupFlags,
    inside: Option<GlyphId>,
    announce: Option<GlyphId>,
    hold: Hold,
) -> Option<Candidate> {
    let (scene, table) = (source.scene, source.table());
    let skips = |glyph| scene.types.skips(flags, glyph);
    let hidden = |slot: &Slot| slot.after().iter().all(|set| set.iter().any(skips));
    let cases =
        inside.map_or_else(|| expansion.cases.clone(), |marker| marker::mark_inputs(&expansion.cases, marker, hidden));
    let hosts: Vec<_> =
        inside.into_iter().chain(announce).map(|marker| Hosts::of(&cases, marker, skips)).collect::<Option<_>>()?;
    let mut steps = Stepper { source, flags, hold, layer: 0 }.steps(&cases);
    // Where each glyph stays one glyph, in sight and followed by its marker, no step can mistake its place.
    let marks = |slot: &Slot| !matches!(slot, Slot::Choose(_)) && slot.before().len() == 1 && slot.width_after() == 1;
    let is_marked = |case: &Case| marks(&case.slots[0]) && case.slots[..case.consumed - 1].iter().all(marks);
    let is_seen = |case: &Case| !case.slots[..case.consumed].iter().any(hidden);
    let mut certain = !expansion.doubtful
        && expansion.cases.iter().all(|case| case.consumed == 1 || is_marked(case) && is_seen(case));
    for hosts in &hosts {
        let complete;
        (steps, complete) = hosts.allow_in_backtrack(steps);
        certain &= complete;
    }
    let removal = |hosts: &Hosts| hosts.removal(scene, scene.features(source.kind, source.id).iter());
    let mut form = vec![Draft::new(flags, parts::parts(steps))];
    form.extend(inside.map(|_| removal(&hosts[0])));
    for (index, &id) in expansion.deferred.iter().enumerate() {
        let cases = marker::announced(&table[id], announce?, index + 1, expansion.deferred.len());
        let later = plain(source, &cases, scene.exact_flags(table[id].flags)?);
        form.extend(later.into_iter().map(|draft| draft.with_role("ligate")));
    }
    form.extend(announce.and(hosts.last()).map(removal));
    Some(Candidate { form, certain })
}
