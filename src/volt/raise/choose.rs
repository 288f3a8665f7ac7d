//! Picking the plainest form of a lookup that shapes the same.

use std::collections::BTreeMap;

use super::context::case::Case;
use super::draft::{Draft, Form, Part};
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
    let best = |cases: &[Case], certain: bool, forms: &mut dyn Iterator<Item = Form>| {
        best_form(source, cases, certain && exact_flags.is_some(), forms)
    };
    let single = |parts: Vec<Part>, doubtful: bool| {
        best(&[], !doubtful, &mut flags.clone().map(|flags| vec![Draft::new(flags, parts.clone())]))
    };
    match lookup.subtables.first().map(|subtable| &subtable.rules) {
        None => Choice { form: Form::new(), difference: None },
        Some(Rules::Context(_)) => {
            let expansion = context::expand(scene, source.table(), lookup, None);
            let mut forms = flags.clone().flat_map(|flags| context::forms(source, &expansion.cases, flags));
            best(&expansion.cases, context::is_direct(&expansion, source.kind), &mut forms)
        }
        Some(Rules::Multiple(_) | Rules::Ligature(_)) if substitution::is_mixed(lookup) => {
            let mut forms = flags.clone().flat_map(|flags| substitution::mixed_forms(lookup, flags));
            best(&substitution::cases(lookup), false, &mut forms)
        }
        Some(
            Rules::Single(_) | Rules::Multiple(_) | Rules::Alternate(_) | Rules::Ligature(_) | Rules::ReverseChain(_),
        ) => best(&[], true, &mut flags.clone().map(|flags| substitution::direct(lookup, flags))),
        Some(Rules::SinglePos(_)) => {
            let (parts, doubtful) = single_adjustments(lookup);
            single(parts, doubtful)
        }
        Some(Rules::GlyphPairs(_) | Rules::ClassPairs(_)) => {
            let (parts, doubtful) = pairs::parts(scene, lookup);
            single(parts, doubtful)
        }
        Some(Rules::Cursive(_)) => {
            let (parts, doubtful) = cursive::parts(lookup, cursive_anchors);
            single(parts, doubtful)
        }
        Some(Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_)) => {
            let typed = !scene.types.classes.is_empty();
            best(&[], typed, &mut flags.clone().map(|flags| attach::form(scene, lookup, flags)))
        }
    }
}

/// The first form for which no differing run is found, or else the one with the fewest. A `certain` first form is
/// exact by construction, and is not tried.
fn best_form(source: &Source, cases: &[Case], certain: bool, forms: &mut dyn Iterator<Item = Form>) -> Choice {
    let mut forms = forms.map(|mut form| {
        form.retain(|draft| !draft.parts.is_empty());
        form
    });
    if certain {
        return Choice { form: forms.next().unwrap_or_default(), difference: None };
    }
    let search = Search::new(source, cases);
    let mut tried: Vec<(Form, Difference)> = Vec::new();
    for form in forms {
        if tried.iter().any(|(known, _)| *known == form) {
            continue;
        }
        match search.compare(&form) {
            None => return Choice { form, difference: None },
            Some(difference) => tried.push((form, difference)),
        }
    }
    // A less plain form must be clearly nearer to be worth its weight.
    let nearest = tried.into_iter().reduce(|best, next| if next.1.share < best.1.share / 2.0 { next } else { best });
    let (form, difference) = nearest.unzip();
    Choice { form: form.unwrap_or_default(), difference }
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
