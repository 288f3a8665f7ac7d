//! Gives a font the kerning and ligatures of an AFM.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{EM, KERN, KernPair, LIGA, Metrics};
use crate::font::{Action, Feature, Font, Glyph, GlyphRule, Kern, Lookup, LookupKind, Name, Script, Subtable, Tag};
use crate::report::{Diagnostic, Place, Warnings, listing, plural};
use crate::type1::glyphs::positions;

impl Metrics {
    /// A pair that a glyph already has takes the new value; the rest go into new lookups.
    pub fn apply(&self, font: &mut Font, warnings: &mut Warnings) {
        let mut merge = Merge::new(font);
        let (scale, mut glyphs) = (f64::from(font.units_per_em()) / EM, font.all_glyphs_mut());
        merge.ligatures(self, &mut glyphs);
        merge.kerning(self, scale, &mut glyphs);
        merge.report(self, font, warnings);
        font.lookups.extend(merge.lookups());
        font.lookups.sort_by_key(|lookup| lookup.kind.is_positioning());
    }
}

struct Merge<'a> {
    positions: FxHashMap<Name, usize>,
    /// By position.
    scripts: Vec<Option<Tag>>,
    /// The languages that the font's own lookups list, by script. Each hides the default one.
    languages: BTreeMap<Tag, BTreeSet<Tag>>,
    /// The names of lookups and subtables.
    taken: FxHashSet<Name>,
    /// By feature and script. As in FontForge, each script has its own.
    lookups: BTreeMap<(Tag, Option<Tag>), Lookup>,
    /// Names that the font lacks, and where each first stands.
    unknown: IndexMap<&'a Name, &'a Place>,
}

impl<'a> Merge<'a> {
    fn new(font: &Font) -> Self {
        let glyphs = font.all_glyphs();
        let mut languages = BTreeMap::<_, BTreeSet<_>>::new();
        for script in font.lookups.iter().flat_map(|lookup| &lookup.features).flat_map(|feature| &feature.scripts) {
            languages.entry(script.tag).or_default().extend(&script.languages);
        }
        let subtables = font.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|subtable| &subtable.name);
        Self {
            positions: positions(glyphs.iter().copied()),
            scripts: glyphs.into_iter().map(Glyph::script).collect(),
            languages,
            taken: font.lookups.iter().map(|lookup| &lookup.name).chain(subtables).cloned().collect(),
            lookups: BTreeMap::new(),
            unknown: IndexMap::new(),
        }
    }

    fn position(&mut self, name: &'a Name, place: &'a Place) -> Option<usize> {
        let position = self.positions.get(name).copied();
        if position.is_none() {
            self.unknown.entry(name).or_insert(place);
        }
        position
    }

    /// The subtable for a rule on these two glyphs.
    fn subtable(&mut self, feature: Tag, [first, second]: [usize; 2]) -> Name {
        let script = self.scripts[first].or(self.scripts[second]);
        let lookup = self.lookups.entry((feature, script)).or_insert_with(|| {
            let place = script.map_or(String::new(), |script| format!(" in {}", script.to_string().trim_end()));
            let names = |number| {
                [format!("'{feature}'{place} lookup {number}"), format!("'{feature}'{place} lookup {number} subtable")]
            };
            let free = (0..).map(names).find(|names| names.iter().all(|name| !self.taken.contains(name.as_str())));
            let [name, subtable] = free.unwrap_or_default();
            let kind = if feature == KERN { LookupKind::PairPosition } else { LookupKind::LigatureSubstitution };
            Lookup {
                subtables: vec![Subtable::new(subtable)],
                store_in_afm: feature == LIGA,
                ..Lookup::new(name, kind)
            }
        });
        lookup.subtables[0].name.clone()
    }

    fn ligatures(&mut self, metrics: &'a Metrics, glyphs: &mut [&mut Glyph]) {
        let entries: Vec<_> = (metrics.characters.iter())
            .flat_map(|entry| {
                entry.ligatures.iter().map(|[next, ligature]| ([&entry.name, next, ligature], &entry.place))
            })
            .collect();
        let parts: FxHashMap<_, _> =
            entries.iter().rev().map(|&([first, next, whole], _)| (whole, [first, next])).collect();
        let mut known: FxHashSet<(usize, Vec<Name>)> = (glyphs.iter().enumerate())
            .flat_map(|(position, glyph)| glyph.rules.iter().map(move |rule| (position, &rule.action)))
            .filter_map(
                |(position, action)| {
                    if let Action::Ligature(names) = action { Some((position, names.to_vec())) } else { None }
                },
            )
            .collect();
        for (names, place) in entries {
            let [Some(first), Some(next), Some(whole)] = names.map(|name| self.position(name, place)) else { continue };
            let spelled = Some(spell_out(names[0], &parts)).filter(|glyphs| glyphs.len() > 1);
            for mut components in std::iter::once(vec![names[0].clone()]).chain(spelled) {
                components.push(names[1].clone());
                if known.insert((whole, components.clone())) {
                    let subtable = self.subtable(LIGA, [first, next]);
                    glyphs[whole].rules.push(GlyphRule::new(subtable, Action::Ligature(components.into())));
                }
            }
        }
    }

    fn kerning(&mut self, metrics: &'a Metrics, scale: f64, glyphs: &mut [&mut Glyph]) {
        let mut own = FxHashMap::default();
        for (first, glyph) in glyphs.iter().enumerate() {
            own.extend(glyph.kerns.iter().enumerate().rev().map(|(at, kern)| ((first, kern.second), at)));
        }
        let mut seen = FxHashSet::default();
        // FontForge lists a glyph's pairs from the last to the first, and the last of two equal pairs counts.
        for pair in metrics.pairs.iter().rev().filter(|pair| is_kerning(pair)) {
            let found = pair.glyphs.each_ref().map(|name| self.position(name, &pair.place));
            let [Some(first), Some(second)] = found else { continue };
            let (index, value) = (glyphs[second].index, (pair.x * scale).round() as i16);
            match own.get(&(first, index)) {
                _ if !seen.insert((first, second)) => {}
                Some(&at) => glyphs[first].kerns[at].value = value,
                None => glyphs[first].kerns.push(Kern::new(index, value, self.subtable(KERN, [first, second]))),
            }
        }
    }

    fn report(&self, metrics: &Metrics, font: &Font, warnings: &mut Warnings) {
        if let Some((_, place)) = self.unknown.first() {
            let (count, names) = (plural(self.unknown.len(), "glyph"), listing(self.unknown.keys()));
            let message = format!("the font lacks {count} with kerning or ligatures in the AFM: {names}");
            let help = format!("check that the AFM was made for {}", font.font_name);
            warnings.push(Diagnostic::warning("afm::unknown_glyph", message).at(place).help(help));
        }
        let mut vertical = metrics.pairs.iter().filter(|pair| pair.vertical || pair.y != 0.0);
        if let Some(first) = vertical.next() {
            let message = format!("the vertical kerning of {} is not applied", plural(1 + vertical.count(), "pair"));
            warnings
                .push(Diagnostic::warning("afm::vertical", message).at(&first.place).help("use a feature file for it"));
        }
        let is_kern = |lookup: &Lookup| lookup.features.iter().any(|feature| feature.tag == KERN.into());
        if font.lookups.iter().any(is_kern) && self.lookups.keys().any(|&(feature, _)| feature == KERN) {
            warnings.push(added_kerning());
        }
        if metrics.entries.contains_key("TrackKern") {
            let message = "track kerning is not applied";
            warnings.push(Diagnostic::notice("afm::track_kerning", message).help("set tracking in the layout program"));
        }
    }

    /// The new lookups. Those for glyphs of no script serve every script, so that punctuation is kerned in any text.
    fn lookups(self) -> impl Iterator<Item = Lookup> {
        let mut languages = self.languages;
        let new_scripts = self.lookups.keys().map(|&(_, script)| script.unwrap_or(Tag::DEFAULT_SCRIPT));
        new_scripts.for_each(|script| languages.entry(script).or_default().extend([Tag::DEFAULT_LANGUAGE]));
        self.lookups.into_iter().map(move |((feature, script), lookup)| {
            let served = languages.iter().filter(|&(&tag, _)| script.is_none_or(|own| own == tag));
            let scripts =
                served.map(|(&tag, languages)| Script::new(tag, languages.iter().copied().collect())).collect();
            Lookup { features: vec![Feature::new(feature, scripts)], ..lookup }
        })
    }
}

/// The warning for pairs that are added to a font with kerning of its own.
pub(crate) fn added_kerning() -> Diagnostic {
    Diagnostic::warning("afm::added_kerning", "the font has kerning already, and the AFM's may add to it")
        .help("to keep only the AFM's rules, add --replace")
}

fn is_kerning(pair: &KernPair) -> bool {
    !pair.vertical && (pair.x != 0.0 || pair.y == 0.0)
}

/// The glyphs that form a ligature. An AFM builds `ffi` from `ff` and `i`, but one lookup does not act on its own result.
fn spell_out(ligature: &Name, parts: &FxHashMap<&Name, [&Name; 2]>) -> Vec<Name> {
    const LONGEST: usize = 8;
    let mut glyphs = vec![ligature.clone()];
    while let Some(&[first, next]) = parts.get(&glyphs[0]).filter(|_| glyphs.len() < LONGEST) {
        glyphs.splice(..1, [first.clone(), next.clone()]);
    }
    glyphs
}
