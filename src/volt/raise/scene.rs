//! What every rewrite needs to know of the font: glyph types, flags, and the glyphs that text can hold.

use std::collections::{BTreeMap, BTreeSet};

use crate::font::Tag;
use crate::layout::{Gdef, GlyphClass, GlyphId, GlyphSet, Layout, LookupFlags, LookupId, Rules, TableKind};

/// A glyph that no text holds, by the names that such glyphs go by.
const SPARE_NAMES: [&str; 5] = [super::SPARE_GLYPH, ".null", "nonmarkingreturn", "uni0000", "NULL"];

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
    /// A glyph that may carry state from one rule to the next.
    pub spare: Option<GlyphId>,
    /// One glyph for each pair of class and type that occurs, marks aside.
    kinds: Vec<GlyphId>,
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
            spare: spare_glyph(layout),
            kinds: Vec::new(),
            features: TableKind::BOTH.map(|kind| features_of_lookups(layout, kind)),
        };
        scene.assign_types(typing);
        let mut seen = BTreeSet::new();
        scene.kinds = (layout.glyphs.ids().filter(|&glyph| Some(glyph) != scene.spare))
            .filter(|&glyph| seen.insert((layout.gdef.class(glyph), scene.types.class(glyph))))
            .collect();
        scene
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

/// It must stand for no printing character, come out of no substitution, and be seen by lookups that skip marks.
fn spare_glyph(layout: &Layout) -> Option<GlyphId> {
    let printing = |glyph| layout.glyphs.cmap.range(0x20..).any(|(_, &mapped)| mapped == glyph);
    let made = |glyph| {
        let mut made = false;
        let subtables = layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables);
        subtables.for_each(|subtable| super::reach::for_each_output(&subtable.rules, |output| made |= output == glyph));
        made
    };
    SPARE_NAMES
        .iter()
        .filter_map(|name| layout.glyphs.ids().find(|&glyph| layout.glyphs.name(glyph) == name))
        .find(|&glyph| layout.gdef.class(glyph) != Some(GlyphClass::Mark) && !printing(glyph) && !made(glyph))
}
