//! Contextual lookups.
//!
//! An OpenType rule consumes its whole input and calls any lookups at any positions. A VOLT part applies its own rows
//! at the start of its input. So each rule is expanded into [cases](case), these are cut into [steps], and steps
//! are gathered into [parts]. There are several ways to cut; [`forms`] offers them from the plainest on.

pub(super) mod case;
mod expand;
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
use super::draft::{Draft, Form};
use crate::layout::{GlyphId, LookupFlags, TableKind};

/// Whether the plainest form is exact by construction: each case is one step that spans its input.
pub(super) fn is_direct(expansion: &Expansion, kind: TableKind) -> bool {
    let one_step = |case: &Case| match kind {
        TableKind::Gsub => case.consumed == 1 || !case.acts(),
        TableKind::Gpos => case.consumed == 1,
    };
    !expansion.doubtful && expansion.cases.iter().all(one_step)
}

/// The ways to write a contextual lookup with the given VOLT flags, plainest first.
pub(super) fn forms<'a>(source: &'a Source, cases: &'a [Case], flags: LookupFlags) -> impl Iterator<Item = Form> + 'a {
    let Source { scene, kind, .. } = *source;
    let mut foreign: Vec<_> = Vec::new();
    for nested in cases.iter().filter_map(|case| scene.exact_flags(case.foreign_flags?)) {
        let nested = LookupFlags { right_to_left: flags.right_to_left, ..nested };
        if !foreign.contains(&nested) {
            foreign.push(nested);
        }
    }
    let has_foreign = !foreign.is_empty();
    let holds = [Hold::None, Hold::Guards];
    let whole = std::iter::once(flags).chain(foreign).flat_map(move |flags| holds.map(|hold| (flags, hold)));
    let whole = whole.map(move |(flags, hold)| drafts(cases, kind, flags, hold));
    let by_flags =
        holds.into_iter().filter(move |_| has_foreign).map(move |hold| split_by_flags(source, cases, flags, hold));
    let spare = scene.spare.filter(|&spare| kind == TableKind::Gsub && !scene.types.skips(flags, spare));
    let marked = spare.into_iter().flat_map(move |spare| {
        let deferring = holds.map(|hold| (true, hold, false)).into_iter().chain([(true, Hold::Guards, true)]);
        let plans = std::iter::once((false, Hold::Guards, true)).chain(deferring);
        plans.filter_map(move |(defer, hold, mark)| with_markers(source, flags, spare, defer, hold, mark))
    });
    whole.chain(by_flags).chain(marked)
}

/// The cases as one lookup, or one for each layer of positioning.
pub(super) fn plain(cases: &[Case], kind: TableKind, flags: LookupFlags) -> Form {
    drafts(cases, kind, flags, Hold::None)
}

fn drafts(cases: &[Case], kind: TableKind, flags: LookupFlags, hold: Hold) -> Form {
    let depth = |slot: &Slot| if let Slot::Position(_, layers) = slot { layers.len() } else { 1 };
    let layers = cases.iter().flat_map(|case| &case.slots).map(depth).max().unwrap_or(0);
    (0..layers).map(|layer| Draft::new(flags, parts::parts(Stepper { kind, hold, layer }.steps(cases)))).collect()
}

/// One lookup for each run of cases that want the same flags. Cases that only ignore go into every later one.
fn split_by_flags(source: &Source, cases: &[Case], flags: LookupFlags, hold: Hold) -> Form {
    let wanted = |case: &Case| case.foreign_flags.and_then(|nested| source.scene.exact_flags(nested)).unwrap_or(flags);
    let (mut form, mut ignored) = (Form::new(), Vec::new());
    let (mut run, mut run_flags) = (Vec::new(), None);
    for case in cases {
        if !case.acts() {
            ignored.push(case.clone());
        } else if let Some(ended) = run_flags.replace(wanted(case)).filter(|&ended| ended != wanted(case)) {
            form.extend(drafts(&std::mem::replace(&mut run, ignored.clone()), source.kind, ended, hold));
        }
        run.push(case.clone());
    }
    form.extend(drafts(&run, source.kind, run_flags.unwrap_or(flags), hold));
    form
}

/// A form that leaves ligatures with other flags to later lookups, or marks the inside of each match, or both.
fn with_markers(
    source: &Source,
    flags: LookupFlags,
    spare: GlyphId,
    defer: bool,
    hold: Hold,
    mark: bool,
) -> Option<Form> {
    let (scene, table) = (source.scene, source.table());
    let Expansion { mut cases, deferred, .. } = expand(scene, table, source.lookup(), defer.then_some(spare));
    if mark {
        cases = marker::mark_inputs(&cases, spare);
    }
    let hosts = Hosts::of(&cases, spare);
    if hosts.is_empty() || (defer && deferred.is_empty()) {
        return None;
    }
    let steps = Stepper { kind: TableKind::Gsub, hold, layer: 0 }.steps(&cases);
    let mut form = vec![Draft::new(flags, parts::parts(hosts.allow_in_backtrack(steps, spare)))];
    for (index, &id) in deferred.iter().enumerate() {
        let cases = marker::announced(&table[id], spare, index + 1, deferred.len());
        let later = plain(&cases, TableKind::Gsub, scene.exact_flags(table[id].flags)?);
        form.extend(later.into_iter().map(|draft| draft.with_role("ligate")));
    }
    form.push(hosts.removal(scene, spare, scene.features(source.kind, source.id).iter()));
    Some(form)
}
