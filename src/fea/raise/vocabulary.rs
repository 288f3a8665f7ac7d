//! How glyphs, sets of glyphs and mark classes are written, and the definitions that this takes.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::names::Namespace;
use crate::fea::syntax::{self, Glyphs, Kind, Member, Statement, Word};
use crate::fea::words;
use crate::font::Name;
use crate::layout::{Anchor, GlyphId, GlyphSet, Layout};

/// A set with no name in the source is spelled out in its rule up to this size.
const LONGEST_INLINE: usize = 4;

enum Spelling {
    Named(Name),
    Illegal,
    /// A glyph that is only made up when a TrueType font is generated. No text holds it.
    Filler,
}

pub(super) struct Vocabulary {
    glyphs: Vec<Spelling>,
    /// The glyphs that were asked for and cannot be written.
    pub unwritten: BTreeSet<GlyphId>,
    names: Namespace,
    /// `None` for a set with no glyph that can be written.
    classes: FxHashMap<GlyphSet, Option<Name>>,
    /// The same by address, since many rules share one large set. Holding the set keeps the address its own.
    used: FxHashMap<*const GlyphId, (GlyphSet, Option<Name>)>,
    mark_classes: FxHashMap<(Name, Vec<(GlyphId, Anchor)>), Name>,
    pub class_definitions: Vec<Statement>,
    pub mark_definitions: Vec<Statement>,
}

impl Vocabulary {
    pub fn new(layout: &Layout) -> Self {
        let list = &layout.glyphs;
        let has_sources = list.entries.iter().any(|entry| entry.source.is_some());
        let mut names: Vec<_> = list.entries.iter().map(|entry| entry.name.clone()).collect();
        words::repeated_names(list, &list.by_name()).into_iter().for_each(|(name, id)| names[id.index()] = name);
        let spelling = |(id, name): (GlyphId, Name)| match &*name {
            ".null" | "nonmarkingreturn" if has_sources && list[id].source.is_none() => Spelling::Filler,
            text if words::is_glyph_name(text) => Spelling::Named(name),
            _ => Spelling::Illegal,
        };
        let mut vocabulary = Self {
            glyphs: list.ids().zip(names).map(spelling).collect(),
            unwritten: BTreeSet::new(),
            names: Namespace::default(),
            classes: FxHashMap::default(),
            used: FxHashMap::default(),
            mark_classes: FxHashMap::default(),
            class_definitions: Vec::new(),
            mark_definitions: Vec::new(),
        };
        let mut seen = BTreeSet::new();
        for group in layout.groups.iter().filter(|group| !group.name.is_empty()) {
            if seen.insert((&group.name, &group.glyphs)) {
                vocabulary.define(&group.glyphs, &group.name, "class");
            }
        }
        // No rule depends on a group as such.
        vocabulary.unwritten.clear();
        vocabulary
    }

    pub fn all_glyphs(&self) -> impl Iterator<Item = GlyphId> + use<> {
        (0..=u16::MAX).take(self.glyphs.len()).map(GlyphId)
    }

    pub fn can_write(&self, glyph: GlyphId) -> bool {
        matches!(self.glyphs[glyph.index()], Spelling::Named(_))
    }

    pub fn word(&mut self, glyph: GlyphId) -> Option<Word> {
        match &self.glyphs[glyph.index()] {
            Spelling::Named(name) => return Some(name.clone().into()),
            Spelling::Illegal => _ = self.unwritten.insert(glyph),
            Spelling::Filler => {}
        }
        None
    }

    pub fn glyph(&mut self, glyph: GlyphId) -> Option<Glyphs> {
        self.word(glyph).map(Glyphs::Glyph)
    }

    /// Each glyph on its own; `None` unless all can be written.
    pub fn sequence(&mut self, glyphs: &[GlyphId]) -> Option<Vec<Glyphs>> {
        glyphs.iter().map(|&glyph| self.glyph(glyph)).collect()
    }

    /// Those that can be written, in order and between brackets; `None` if there are none.
    pub fn list(&mut self, glyphs: &[GlyphId]) -> Option<Glyphs> {
        let members: Vec<_> = glyphs.iter().filter_map(|&glyph| self.word(glyph)).map(Member::Glyph).collect();
        (!members.is_empty()).then_some(Glyphs::Listed(members))
    }

    /// A position of a rule. If it needs a name, that starts with `stem`.
    pub fn set(&mut self, set: &GlyphSet, stem: &str) -> Option<Glyphs> {
        match set[..] {
            [glyph] => self.glyph(glyph),
            _ => self.class(set, stem),
        }
    }

    /// Like [`set`](Self::set), but never a bare glyph.
    pub fn class(&mut self, set: &GlyphSet, stem: &str) -> Option<Glyphs> {
        if set.len() <= LONGEST_INLINE && !self.classes.contains_key(set) {
            return self.list(set);
        }
        self.named_class(set, stem, "class")
    }

    /// A class that has a name however small it is.
    pub fn named_class(&mut self, set: &GlyphSet, wanted: &str, fallback: &str) -> Option<Glyphs> {
        let name = match self.used.get(&set.as_ptr()) {
            Some((_, name)) => name.clone(),
            None => {
                let is_illegal = |glyph: &GlyphId| matches!(self.glyphs[glyph.index()], Spelling::Illegal);
                self.unwritten.extend(set.iter().filter(is_illegal));
                let name = self.classes.get(set).cloned().unwrap_or_else(|| self.define(set, wanted, fallback));
                self.used.insert(set.as_ptr(), (set.clone(), name.clone()));
                name
            }
        };
        name.map(|name| Glyphs::Named(name.into()))
    }

    fn define(&mut self, set: &GlyphSet, wanted: &str, fallback: &str) -> Option<Name> {
        let name = self.list(set).map(|glyphs| {
            let name = self.names.claim(wanted, fallback);
            self.class_definitions.push(Kind::Class(name.clone().into(), glyphs).into());
            name
        });
        self.classes.entry(set.clone()).or_insert_with(|| name.clone());
        name
    }

    /// The name of a mark class. Subtables share one only if they agree on all its marks and anchors.
    pub fn mark_class(&mut self, wanted: &Name, fallback: &str, marks: Vec<(GlyphId, Anchor)>) -> Option<Name> {
        let key = (wanted.clone(), marks);
        if let Some(name) = self.mark_classes.get(&key) {
            return Some(name.clone());
        }
        let written: Vec<_> = (key.1.iter())
            .filter_map(|(glyph, anchor)| Some((self.glyph(*glyph)?, syntax::Anchor::At(anchor.clone()))))
            .collect();
        let name = (!written.is_empty()).then(|| self.names.claim(wanted, fallback))?;
        let definition = |mark| Kind::MarkClass(name.clone().into(), Box::new(mark)).into();
        self.mark_definitions.extend(written.into_iter().map(definition));
        self.mark_classes.insert(key, name.clone());
        Some(name)
    }
}
