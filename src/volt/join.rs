//! Finding the glyphs of a project in a font whose order is not the project's.

use rustc_hash::FxHashMap;

use super::project::is_generic;
use super::syntax::Project;
use crate::layout::{GlyphId, GlyphList};

/// For each glyph of a project, the font's. No glyph of the font is used twice, so earlier passes win.
pub(super) struct Join<'a> {
    /// By the project's ids.
    pub targets: Vec<Option<GlyphId>>,
    font: &'a GlyphList,
    by_name: FxHashMap<&'a str, GlyphId>,
    taken: Vec<bool>,
}

/// The font's glyph for each id of the project: by name, then by code point.
pub(crate) fn join(project: &Project, font: &GlyphList) -> Vec<Option<GlyphId>> {
    let own = project.glyph_list();
    let mut join = Join::new(own.len(), font);
    join.by_name(&own);
    join.by_code_point(&own);
    join.by_spelling(&own);
    join.notdef();
    join.targets
}

impl<'a> Join<'a> {
    /// A glyph of `font` that has no name must have an empty one.
    pub fn new(count: usize, font: &'a GlyphList) -> Self {
        let mut by_name = font.by_name();
        by_name.remove("");
        Self { targets: vec![None; count], font, by_name, taken: vec![false; font.len()] }
    }

    pub fn find(&self, name: &str) -> Option<GlyphId> {
        self.by_name.get(name).copied()
    }

    /// Pairs two glyphs if both are still free, and tells whether it did.
    pub fn pair(&mut self, old: GlyphId, new: GlyphId) -> bool {
        let free = self.targets.get(old.index()) == Some(&None) && self.taken.get(new.index()) == Some(&false);
        if free {
            (self.targets[old.index()], self.taken[new.index()]) = (Some(new), true);
        }
        free
    }

    pub fn by_name(&mut self, old: &GlyphList) {
        for id in old.ids().filter(|&id| !is_generic(old.name(id))) {
            self.find(old.name(id)).map(|new| self.pair(id, new));
        }
    }

    pub fn by_code_point(&mut self, old: &GlyphList) {
        for (code_point, &id) in &old.cmap {
            self.font.cmap.get(code_point).map(|&new| self.pair(id, new));
        }
    }

    /// Weaker evidence. A name like `glyph12` may be all that a font calls the glyph. A name that VOLT cannot spell,
    /// like `alef-ar`, is `alef_ar` or `alefar` in the project, unless two such names are alike.
    pub fn by_spelling(&mut self, old: &GlyphList) {
        let mut spellings = FxHashMap::default();
        for id in self.font.ids().filter(|&id| !self.taken[id.index()] && !is_legal(self.font.name(id))) {
            for spelling in spellings_of(self.font.name(id)) {
                spellings.entry(spelling).and_modify(|found| *found = None).or_insert(Some(id));
            }
        }
        let written = super::raise::glyph_names(self.font);
        let named = self.font.ids().zip(&written).filter(|&(id, _)| !self.font.name(id).is_empty());
        spellings.extend(named.map(|(id, name)| (name.to_string(), Some(id))));
        for id in old.ids() {
            spellings.get(old.name(id).as_str()).copied().flatten().map(|new| self.pair(id, new));
        }
    }

    /// Glyph 0 is the same glyph under any name.
    pub fn notdef(&mut self) {
        if self.font.entries.first().is_some_and(|glyph| glyph.name.is_empty() || glyph.name == ".notdef") {
            self.pair(GlyphId(0), GlyphId(0));
        }
    }
}

fn is_legal_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '_')
}

/// Whether VOLT accepts a glyph name.
pub(super) fn is_legal(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_legal_character)
}

/// What tools make of a name that is not legal.
pub(super) fn spellings_of(name: &str) -> impl Iterator<Item = String> {
    let spell = |stand_in| name.replace(|character| !is_legal_character(character), stand_in);
    ["_", ""].into_iter().map(spell).filter(|spelling| !spelling.is_empty())
}
