//! Picking the plainest form of a lookup that shapes the same.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::context::case::Case;
use super::draft::{Candidate, Draft, Form, Part};
use super::witness::{Difference, Search};
use super::{Source, attach, context, cursive, losses, pairs, size, substitution};
use crate::layout::{EntryExit, GlyphId, Lookup, LookupFlags, Rules};

/// A lookup as it will be written.
pub(super) struct Choice {
    pub form: Form,
    /// Set if no form is exact.
    pub difference: Option<Difference>,
}

pub(super) fn choose(source: &Source, cursive_anchors: &BTreeMap<GlyphId, EntryExit>) -> Choice {
    let scene = source.scene;
    let exact_flags = scene.exact_flags(source.lookup().flags);
    let all_flags =
        exact_flags.map_or_else(|| scene.nearest_flags(source.lookup().flags).to_vec(), |flags| vec![flags]);
    let flags = all_flags.iter().copied();
    // Where the flags cannot skip what they should, the rules at least do not start there.
    let visible = exact_flags.is_none().then(|| without_skipped_starts(source));
    let lookup = visible.as_ref().unwrap_or(source.lookup());
    let picker = Picker { source, flags_are_exact: exact_flags.is_some() };
    let single = |(parts, doubtful): (Vec<Part>, bool)| {
        let candidate = |flags| Candidate { form: vec![Draft::new(flags, parts.clone())], certain: !doubtful };
        picker.pick(&[], true, flags.clone().map(candidate))
    };
    match lookup.subtables.first().map(|subtable| &subtable.rules) {
        None => Choice { form: Form::new(), difference: None },
        Some(Rules::Context(_)) => {
            let expansion = context::expand(scene, source.table(), lookup, None);
            let forms = flags.flat_map(|flags| context::forms(source, &expansion, flags));
            picker.pick(&expansion.cases, expansion.doubtful, forms)
        }
        Some(Rules::Multiple(_) | Rules::Ligature(_)) if substitution::is_mixed(lookup) => {
            let forms = flags.flat_map(|flags| substitution::mixed_forms(source, lookup, flags));
            picker.pick(&substitution::cases(lookup), true, forms.map(Candidate::from))
        }
        Some(Rules::SinglePos(_)) => single(single_adjustments(lookup)),
        Some(Rules::GlyphPairs(_) | Rules::ClassPairs(_)) => single(pairs::parts(scene, lookup)),
        Some(Rules::Cursive(_)) => single(cursive::parts(lookup, cursive_anchors)),
        Some(Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_)) => {
            let certain = !scene.types.classes.is_empty();
            picker.pick(&[], true, flags.map(|flags| Candidate { form: attach::form(scene, lookup, flags), certain }))
        }
        Some(_) => single((substitution::direct(lookup), false)),
    }
}

struct Picker<'a> {
    source: &'a Source<'a>,
    flags_are_exact: bool,
}

impl Picker<'_> {
    /// The first form that is certain or for which no differing run is found, or else the nearest.
    fn pick(&self, cases: &[Case], doubtful: bool, candidates: impl Iterator<Item = Candidate>) -> Choice {
        let search = LazyCell::new(|| Search::new(self.source, cases, doubtful));
        let mut tried: Vec<(Form, Difference)> = Vec::new();
        for Candidate { mut form, certain } in candidates {
            form.retain(|draft| !draft.parts.is_empty());
            if tried.iter().any(|(known, _)| *known == form) {
                continue;
            }
            match (!certain || !self.flags_are_exact).then(|| search.compare(&form)).flatten() {
                None => return Choice { form, difference: None },
                Some(difference) => tried.push((form, difference)),
            }
        }
        // The longer the shortest run that differs, the less text is affected. Of equals, the first is the plainest.
        let nearest = tried.into_iter().min_by_key(|(_, difference)| (difference.basic, Reverse(difference.run.len())));
        let (form, difference) = nearest.unzip();
        Choice { form: form.unwrap_or_default(), difference }
    }
}

/// The parts of a single adjustment, and whether a vertical advance was left out.
fn single_adjustments(lookup: &Lookup) -> (Vec<Part>, bool) {
    let (mut parts, mut vertical) = (Vec::new(), false);
    for subtable in &lookup.subtables {
        let Rules::SinglePos(values) = &subtable.rules else { continue };
        vertical |= values.values().any(|value| value.y_advance != 0);
        let values = values.iter().map(|(&glyph, value)| (glyph, losses::without_vertical_advance(value.clone())));
        let pieces = size::split(Rules::SinglePos(values.collect()));
        let pieces = pieces.into_iter().filter(|piece| *piece != Rules::SinglePos(BTreeMap::new()));
        parts.extend(pieces.map(|piece| Part::plain(&subtable.name, piece)));
    }
    (parts, vertical)
}

fn without_skipped_starts(source: &Source) -> Lookup {
    let mut lookup = source.lookup().clone();
    let flags: LookupFlags = lookup.flags;
    let seen = |glyph: &GlyphId| !source.scene.layout.gdef.skips(flags, *glyph);
    for subtable in &mut lookup.subtables {
        match &mut subtable.rules {
            Rules::Single(map) => map.retain(|glyph, _| seen(glyph)),
            Rules::Multiple(map) | Rules::Alternate(map) => map.retain(|glyph, _| seen(glyph)),
            Rules::Ligature(ligatures) => ligatures.retain(|ligature| ligature.components.iter().all(seen)),
            Rules::ReverseChain(chain) => chain.substitutions.retain(|glyph, _| seen(glyph)),
            Rules::SinglePos(map) => map.retain(|glyph, _| seen(glyph)),
            Rules::GlyphPairs(table) => table.pairs.retain(|(first, second), _| seen(first) && seen(second)),
            Rules::ClassPairs(table) => {
                (table.first.iter_mut().chain(&mut table.second))
                    .for_each(|class| *class = source.scene.seen(flags, class));
            }
            Rules::Cursive(cursive) => cursive.glyphs.retain(|glyph, _| seen(glyph)),
            Rules::MarkToBase(table) | Rules::MarkToLigature(table) | Rules::MarkToMark(table) => {
                table.marks.retain(|glyph, _| seen(glyph));
            }
            Rules::Context(_) => {}
        }
    }
    lookup
}
