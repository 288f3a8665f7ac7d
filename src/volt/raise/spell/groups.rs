//! Glyphs and sets as items. Equal sets share one group, under the source's name for it if there is one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Kind, Namer, glyph_names};
use crate::font::Name;
use crate::layout::{GlyphId, GlyphSet, Layout};
use crate::volt::syntax::{GroupDef, Item};

pub(super) struct Groups {
    pub glyph_names: Vec<Name>,
    namer: Namer,
    by_set: FxHashMap<GlyphSet, Name>,
    from_source: FxHashSet<GlyphSet>,
    defined: Vec<(Name, GlyphSet)>,
}

impl Groups {
    pub fn new(layout: &Layout) -> Self {
        let (glyph_names, namer) = (glyph_names(&layout.glyphs), Namer::new(Kind::Group));
        let mut groups = Self {
            glyph_names,
            namer,
            by_set: FxHashMap::default(),
            from_source: FxHashSet::default(),
            defined: Vec::new(),
        };
        let mut seen = FxHashSet::default();
        let named: Vec<_> = (layout.groups.iter().chain(&layout.gdef.mark_classes).chain(&layout.gdef.mark_sets))
            .filter(|group| {
                !group.name.is_empty() && !group.glyphs.is_empty() && seen.insert((&group.name, &group.glyphs))
            })
            .collect();
        let names = groups.namer.unique_all(named.iter().map(|group| group.name.as_str()));
        for (group, name) in named.into_iter().zip(names) {
            // After PROCESS_MARKS these two would be read as keywords.
            if !["ALL", "NONE"].iter().any(|keyword| name.eq_ignore_ascii_case(keyword)) {
                groups.by_set.entry(group.glyphs.clone()).or_insert_with(|| name.clone());
            }
            groups.from_source.insert(group.glyphs.clone());
            groups.defined.push((name, group.glyphs.clone()));
        }
        groups
    }

    pub fn glyph(&self, glyph: GlyphId) -> Item {
        Item::glyph(self.glyph_names[glyph.index()].clone())
    }

    pub fn item(&mut self, set: &GlyphSet) -> Item {
        if let [glyph] = set[..] { self.glyph(glyph) } else { Item::group(self.name(set)) }
    }

    pub fn item_of(&mut self, glyphs: impl IntoIterator<Item = GlyphId>) -> Item {
        self.item(&glyphs.into_iter().collect())
    }

    /// The group of a set that the source has a name for.
    pub fn named(&self, set: &GlyphSet) -> Option<Item> {
        self.by_set.get(set).filter(|_| self.from_source.contains(set)).cloned().map(Item::group)
    }

    /// A new group is called by its first glyph and the number of the others, as in `a+25`.
    pub fn name(&mut self, set: &GlyphSet) -> Name {
        if let Some(name) = self.by_set.get(set) {
            return name.clone();
        }
        let first = set.first().map_or("", |glyph| &self.glyph_names[glyph.index()]);
        let name = self.namer.unique(&format!("{first}+{}", set.len().saturating_sub(1)));
        self.by_set.insert(set.clone(), name.clone());
        self.defined.push((name.clone(), set.clone()));
        name
    }

    /// The definitions, sorted by name as VOLT sorts them.
    pub fn definitions(&self) -> Vec<GroupDef> {
        let definition = |(name, set): &(Name, GlyphSet)| GroupDef {
            name: name.clone(),
            items: set.iter().map(|glyph| self.glyph(glyph)).collect(),
            ..GroupDef::default()
        };
        let mut definitions: Vec<_> = self.defined.iter().map(definition).collect();
        definitions.sort_by(|a, b| a.name.cmp(&b.name));
        definitions
    }
}
