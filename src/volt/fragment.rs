//! Exported groups and lookups (`.vtg`, `.vtl`), which use names that they do not define.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Caseless;
use super::syntax::{Body, GlyphDef, GroupDef, Item, LookupDef, Marks, Positioning, Project, Settings};
use crate::font::Name;
use crate::layout::{GlyphList, Group, Layout};

impl Project {
    pub fn is_fragment(&self) -> bool {
        self.glyphs.is_empty()
    }

    /// Adds a fragment, as VOLT's import does: its groups and lookups take the place of those of the same name.
    pub fn import(&mut self, mut fragment: Self) {
        let ids: FxHashMap<_, _> = self.glyphs.iter().rev().map(|glyph| (glyph.name.as_str(), glyph.id)).collect();
        // The ids are those of the font that the fragment was exported from.
        for anchor in &mut fragment.anchors {
            let id = anchor.glyph_name.as_ref().and_then(|glyph| ids.get(glyph.name.as_str()));
            anchor.glyph_id = id.copied().unwrap_or(anchor.glyph_id);
        }
        replace_namesakes(&mut self.groups, &mut fragment.groups, |group| &group.name);
        replace_namesakes(&mut self.lookups, &mut fragment.lookups, |lookup| &lookup.name);
        self.append(fragment);
        self.lookups.sort_by_key(|lookup| matches!(lookup.body, Body::Positioning(_)));
    }

    /// A project for a font that has none: its glyphs and named groups, under names that VOLT takes.
    pub fn for_font(mut font: Layout) -> Self {
        let names = super::raise::glyph_names(&font.glyphs);
        font.glyphs.entries.iter_mut().zip(names).for_each(|(glyph, name)| glyph.name = name);
        font.groups.retain(|group| group.name.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"'));
        Self { settings: Settings::standard(), ..Self::declaring(&font) }
    }

    /// A project that defines the glyphs and the named groups of a font, and nothing else.
    pub fn declaring(font: &Layout) -> Self {
        let glyph = |(id, code_points)| GlyphDef {
            name: font.glyphs.name(id).clone(),
            id: id.0,
            code_points,
            class: font.gdef.class(id),
            components: font.gdef.carets.get(&id).and_then(|carets| u16::try_from(carets.len() + 1).ok()),
            ..GlyphDef::default()
        };
        let group = |group: &Group| GroupDef {
            name: group.name.clone(),
            items: group.glyphs.iter().map(|id| Item::glyph(font.glyphs.name(id).clone())).collect(),
            ..GroupDef::default()
        };
        let mut seen = FxHashSet::default();
        let groups = font.groups.iter().filter(|group| !group.name.is_empty() && seen.insert(Caseless(&group.name)));
        Self {
            glyphs: font.glyphs.ids().zip(font.glyphs.code_points()).map(glyph).collect(),
            groups: groups.map(group).collect(),
            ..Self::default()
        }
    }

    /// A font for a fragment that has none: the glyphs in order of mention, and each undefined group, empty.
    pub fn implied_font(&self) -> Layout {
        let mut mentions = Mentions::default();
        self.groups.iter().for_each(|group| mentions.items(&group.items));
        self.lookups.iter().for_each(|lookup| mentions.lookup(lookup));
        mentions
            .glyphs
            .extend(self.anchors.iter().filter_map(|anchor| Some(anchor.glyph_name.as_ref()?.name.as_str())));
        let defined: FxHashSet<_> = self.groups.iter().map(|group| Caseless(&group.name)).collect();
        let undefined = mentions.groups.iter().filter(|name| !defined.contains(name));
        let names = [".notdef"].into_iter().chain(mentions.glyphs.into_iter().filter(|&name| name != ".notdef"));
        Layout {
            groups: undefined.map(|name| Group { name: name.0.into(), ..Group::default() }).collect(),
            ..Layout::new(GlyphList::from_names(names.take(u16::MAX.into())))
        }
    }
}

/// Moves each of `new` over the one of `old` that has its name, and leaves the others in `new`.
fn replace_namesakes<T>(old: &mut [T], new: &mut Vec<T>, name: impl Fn(&T) -> &Name) {
    let key = |definition: &T| name(definition).to_ascii_lowercase();
    let mut indices: FxHashMap<_, _> = old.iter().map(key).zip(0..).collect();
    for definition in std::mem::take(new) {
        match indices.remove(&key(&definition)) {
            Some(index) => old[index] = definition,
            None => new.push(definition),
        }
    }
}

#[derive(Default)]
struct Mentions<'a> {
    glyphs: IndexSet<&'a str>,
    groups: IndexSet<Caseless<'a>>,
}

impl<'a> Mentions<'a> {
    fn items(&mut self, items: impl IntoIterator<Item = &'a Item>) {
        for item in items {
            match item {
                Item::Glyph(glyph) => self.glyphs.extend([glyph.name.as_str()]),
                Item::Group(group) => self.groups.extend([Caseless(&group.name)]),
                Item::Range(ends, _) => self.glyphs.extend(ends.iter().map(|end| end.name.as_str())),
                Item::Enum(members, _) => self.items(members),
            }
        }
    }

    fn lookup(&mut self, lookup: &'a LookupDef) {
        if let Marks::Class(group) | Marks::Set(group) = &lookup.marks {
            self.groups.insert(Caseless(&group.name));
        }
        self.items(lookup.contexts.iter().flat_map(|context| context.left.iter().chain(&context.right)));
        match &lookup.body {
            Body::Substitution(rows) => self.items(rows.iter().flat_map(|row| row.input.iter().chain(&row.output))),
            Body::Positioning(blocks) => blocks.iter().for_each(|block| self.positioning(block)),
        }
    }

    fn positioning(&mut self, block: &'a Positioning) {
        match block {
            Positioning::Single(rows) => self.items(rows.iter().map(|row| &row.glyphs)),
            Positioning::Pair(pairs) => self.items(pairs.first.iter().chain(&pairs.second)),
            Positioning::Attach(to) => self.items(to.bases.iter().chain(to.marks.iter().map(|row| &row.glyphs))),
            Positioning::Cursive(cursive) => self.items(cursive.exit.iter().chain(&cursive.enter)),
        }
    }
}
