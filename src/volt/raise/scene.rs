//! What every rewrite needs to know of the font: glyph types, flags, and the glyphs that text can hold.

use std::collections::{BTreeMap, BTreeSet};

use super::reach;
use crate::font::Tag;
use crate::layout::{Gdef, GlyphClass, GlyphId, GlyphSet, Layout, LookupFlags, LookupId, Rules, TableKind};

/// A glyph that no text holds, by the names that such glyphs go by.
const SPARE_NAMES: [&str; 6] = [super::SPARE_GLYPH, ".null", "nonmarkingreturn", "uni0000", "uni000D", "NULL"];
const RESERVED_NAMES: [&str; 2] = [".null", "nonmarkingreturn"];

/// How glyph classes become `TYPE`s.
///
/// `SKIP_BASE` skips bases and ligatures alike. Leaving one of the two untyped makes it skip only the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Typing {
    AsClassed,
    BasesUntyped,
    LigaturesUntyped,
}

pub(super) struct Scene<'a> {
    pub layout: &'a Layout,
    /// The GDEF that VOLT will build.
    pub types: Gdef,
    /// The components of the glyphs that marks attach to as ligatures.
    attached_components: BTreeMap<GlyphId, usize>,
    /// The components of the glyphs that ligature rules make.
    joined_components: BTreeMap<GlyphId, usize>,
    /// The glyphs that may carry state from one rule to the next.
    pub spares: Vec<GlyphId>,
    /// One glyph for each kind that flags can tell apart, before or after typing.
    pub kinds: Vec<GlyphId>,
    /// See [`reach::encoded`].
    pub encoded: Vec<bool>,
    /// What each substitution lookup can make.
    pub outputs: Vec<Vec<GlyphId>>,
    /// The features of each lookup, by table.
    features: [Vec<BTreeSet<Tag>>; 2],
}

impl<'a> Scene<'a> {
    pub fn new(layout: &'a Layout, typing: Typing) -> Self {
        let mut scene = Self {
            layout,
            types: layout.gdef.clone(),
            attached_components: ligature_components(layout),
            joined_components: joined_components(layout),
            spares: Vec::new(),
            encoded: reach::encoded(&layout.glyphs),
            outputs: layout.gsub.lookups.iter().map(reach::outputs).collect(),
            kinds: Vec::new(),
            features: TableKind::BOTH.map(|kind| features_of_lookups(layout, kind)),
        };
        scene.assign_types(typing);
        scene.spares = scene.spare_glyphs();
        scene.kinds = scene.kinds();
        scene
    }

    /// They must stand for no printing character, come out of no substitution, and be seen where marks are skipped.
    fn spare_glyphs(&self) -> Vec<GlyphId> {
        let glyphs = &self.layout.glyphs;
        // Under any name but the two that TrueType reserves, a glyph may be meant for its control character.
        let first_code = |glyph| if RESERVED_NAMES.contains(&glyphs.name(glyph).as_str()) { 0x20 } else { 0 };
        let in_text = |glyph| glyphs.cmap.range(first_code(glyph)..).any(|(_, &mapped)| mapped == glyph);
        let named = SPARE_NAMES.iter().filter_map(|name| glyphs.ids().find(|&glyph| glyphs.name(glyph) == name));
        let made = |glyph| self.outputs.iter().any(|made| made.contains(&glyph));
        named.filter(|&glyph| !self.is_mark(glyph) && !in_text(glyph) && !made(glyph)).take(2).collect()
    }

    /// Encoded glyphs stand for their kind where there are any, as they make the better examples.
    fn kinds(&self) -> Vec<GlyphId> {
        let gdef = &self.layout.gdef;
        let mut kinds = vec![(None, None, Vec::new()); self.encoded.len()];
        gdef.classes.iter().for_each(|(glyph, &class)| kinds[glyph.index()].0 = Some(class));
        self.types.classes.iter().for_each(|(glyph, &class)| kinds[glyph.index()].1 = Some(class));
        for (index, filter) in gdef.mark_classes.iter().chain(&gdef.mark_sets).enumerate() {
            filter.glyphs.iter().for_each(|glyph| kinds[glyph.index()].2.push(index));
        }
        let (glyphs, mut seen) = (self.layout.glyphs.ids(), rustc_hash::FxHashSet::default());
        let all = glyphs.clone().filter(|glyph| self.encoded[glyph.index()]).chain(glyphs);
        all.filter(|glyph| !self.spares.contains(glyph) && seen.insert(&kinds[glyph.index()])).collect()
    }

    fn assign_types(&mut self, typing: Typing) {
        let classes = &mut self.types.classes;
        match typing {
            Typing::AsClassed => {}
            Typing::BasesUntyped => classes.retain(|_, class| *class != GlyphClass::Base),
            Typing::LigaturesUntyped => classes.retain(|_, class| *class != GlyphClass::Ligature),
        }
        // Only a glyph of this type can hold anchors by component. With no classes at all, shapers find the marks
        // by Unicode, and a single type would stop that.
        if !self.layout.gdef.classes.is_empty() {
            for (&glyph, &count) in &self.attached_components {
                if count > 1 && classes.get(&glyph) != Some(&GlyphClass::Mark) {
                    classes.insert(glyph, GlyphClass::Ligature);
                }
            }
        }
    }

    /// `COMPONENTS` of a ligature. Only attachment gives the number a meaning; for the rest it is a fair guess.
    pub fn component_count(&self, glyph: GlyphId) -> usize {
        let by_carets = || Some(self.layout.gdef.carets.get(&glyph)?.len() + 1);
        let known = self.attached_components.get(&glyph).or(self.joined_components.get(&glyph));
        known.copied().or_else(by_carets).unwrap_or(1)
    }

    pub fn is_mark(&self, glyph: GlyphId) -> bool {
        self.types.class(glyph) == Some(GlyphClass::Mark)
    }

    /// The flags that skip the same glyphs in VOLT, if there are any.
    pub fn exact_flags(&self, flags: LookupFlags) -> Option<LookupFlags> {
        self.nearest_flags(flags).into_iter().find(|&written| {
            self.kinds.iter().all(|&glyph| self.layout.gdef.skips(flags, glyph) == self.types.skips(written, glyph))
        })
    }

    /// Without `SKIP_BASE` and with it, whichever is nearer first.
    pub fn nearest_flags(&self, mut flags: LookupFlags) -> [LookupFlags; 2] {
        let sees_no_mark = |filter: &crate::layout::Group| !filter.glyphs.iter().any(|glyph| self.is_mark(glyph));
        flags.ignore_marks |= self.types.mark_filter(flags).is_some_and(sees_no_mark);
        if flags.ignore_marks {
            flags.mark_set = None;
        }
        if flags.ignore_marks || flags.mark_set.is_some() {
            flags.mark_class = 0;
        }
        let both = flags.ignore_bases && flags.ignore_ligatures;
        [both, !both].map(|skip| LookupFlags { ignore_bases: skip, ignore_ligatures: skip, ..flags })
    }

    /// The glyphs of `set` that a source lookup with these flags does not skip.
    pub fn seen(&self, flags: LookupFlags, set: &GlyphSet) -> GlyphSet {
        if flags.bits() <= 1 { set.clone() } else { set.filter(|glyph| !self.layout.gdef.skips(flags, glyph)) }
    }

    pub fn features(&self, kind: TableKind, lookup: LookupId) -> &BTreeSet<Tag> {
        &self.features[kind as usize][lookup.0]
    }
}

fn features_of_lookups(layout: &Layout, kind: TableKind) -> Vec<BTreeSet<Tag>> {
    let table = layout.table(kind);
    let mut features = vec![BTreeSet::new(); table.lookups.len()];
    for (tag, lookups) in table.lang_systems().flat_map(|(_, _, lang_sys)| lang_sys.all_features()) {
        for lookup in lookups {
            features[lookup.0].insert(tag);
        }
    }
    features
}

fn ligature_components(layout: &Layout) -> BTreeMap<GlyphId, usize> {
    let mut counts = BTreeMap::new();
    for subtable in layout.gpos.lookups.iter().flat_map(|lookup| &lookup.subtables) {
        let Rules::MarkToLigature(table) = &subtable.rules else { continue };
        for (&glyph, components) in &table.bases {
            let count = counts.entry(glyph).or_insert(1);
            *count = components.len().max(*count);
        }
    }
    counts
}

fn joined_components(layout: &Layout) -> BTreeMap<GlyphId, usize> {
    let ligatures = layout.gsub.lookups.iter().flat_map(super::context::ligatures_of);
    ligatures.map(|ligature| (ligature.glyph, ligature.components.len())).collect()
}
