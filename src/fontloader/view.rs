//! A font with the indexes that its table needs.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::contexts::DeferredContext;
use super::measures::Measures;
use super::pfminfo::Os2Extras;
use super::value::{Node, Value};
use super::{fields, glyph};
use crate::font::{Action, Font, Glyph, GlyphIndex, GlyphRule, GlyphTable, KernClasses, Lookup, Name};
use crate::limits;

/// What the table shows of a file, and a `Font` does not hold.
#[derive(Debug, Default)]
pub(crate) struct Extras {
    /// The file, as its user named it.
    pub path: String,
    /// The file is in one of FontForge's own formats.
    pub is_source: bool,
    /// The name by which the font was picked from a collection.
    pub chosen_name: Option<String>,
    /// The faults that reading it showed, by their keys in `validation_state`.
    pub faults: Vec<&'static str>,
    pub(super) sfnt: Option<SfntExtras>,
}

#[derive(Debug, Default)]
pub(super) struct SfntExtras {
    pub os2: Os2Extras,
    /// By glyph id.
    pub measures: Vec<Measures>,
    /// By glyph id.
    pub glyph_names: Vec<Name>,
    /// By index: those of GSUB, then those of GPOS.
    pub lookup_names: [Vec<Name>; 2],
    pub contexts: Vec<DeferredContext>,
}

/// The table of a font. It is cheap to clone, so that lazy members can hold it.
#[derive(Clone)]
pub(crate) struct View<'a> {
    pub(super) font: &'a Font,
    pub(super) extras: &'a Extras,
    indexes: Rc<Indexes<'a>>,
}

struct Indexes<'a> {
    glyphs: GlyphTable<'a>,
    /// Each subtable's lookup, and its position there.
    subtables: FxHashMap<&'a str, (&'a Lookup, usize)>,
    kern_classes: FxHashMap<&'a str, &'a KernClasses>,
    dependents: OnceCell<FxHashMap<GlyphIndex, Vec<&'a Name>>>,
    ligatures: OnceCell<FxHashMap<&'a str, Vec<(&'a Glyph, &'a GlyphRule)>>>,
}

impl<'a> View<'a> {
    pub fn new(font: &'a Font, extras: &'a Extras) -> Self {
        let subtables = font.lookups.iter().flat_map(|lookup| {
            lookup.subtables.iter().enumerate().map(move |(position, sub)| (sub.name.as_str(), (lookup, position)))
        });
        let indexes = Indexes {
            glyphs: GlyphTable::new(font),
            subtables: subtables.collect(),
            kern_classes: font.kern_classes.iter().map(|classes| (classes.subtable.as_str(), classes)).collect(),
            dependents: OnceCell::new(),
            ligatures: OnceCell::new(),
        };
        Self { font, extras, indexes: Rc::new(indexes) }
    }

    /// The whole table.
    pub fn table(&self) -> Value<'a> {
        Value(fields::table(self, self.font))
    }

    pub fn field(&self, key: &str) -> Option<Value<'a>> {
        Value::unless_nil(fields::field(self, key)?)
    }

    /// Every glyph with its table, which is made when the iterator reaches it.
    pub fn glyphs(self) -> impl Iterator<Item = (&'a Glyph, Value<'a>)> {
        (0..self.table_of_glyphs().glyphs.len()).map(move |position| {
            let glyph = self.table_of_glyphs().glyphs[position];
            (glyph, Value(glyph::table(&self, glyph)))
        })
    }

    pub fn glyph(&self, name: &str) -> Option<Value<'a>> {
        let glyph = self.table_of_glyphs().glyphs.iter().find(|glyph| glyph.name == name)?;
        Some(Value(glyph::table(self, glyph)))
    }

    pub(super) fn table_of_glyphs(&self) -> &GlyphTable<'a> {
        &self.indexes.glyphs
    }

    /// A member that is made only while it is written.
    pub(super) fn lazy(&self, make: impl Fn(&Self) -> Node<'a> + 'a) -> Node<'a> {
        let view = self.clone();
        Node::lazy(move || make(&view))
    }

    /// `value` for the font itself, and nil for a subfont of it.
    pub(super) fn only_for_root(&self, font: &Font, value: impl FnOnce() -> Node<'a>) -> Node<'a> {
        if self.is_root(font) { value() } else { Node::Nil }
    }

    pub(super) fn is_root(&self, font: &Font) -> bool {
        std::ptr::eq(self.font, font)
    }

    /// What is known of the sfnt that `font` was read from, unless that is a subfont.
    pub(super) fn sfnt_of(&self, font: &Font) -> Option<&'a SfntExtras> {
        self.extras.sfnt.as_ref().filter(|_| self.is_root(font))
    }

    pub(super) fn lookup_of(&self, subtable: &str) -> Option<&'a Lookup> {
        self.indexes.subtables.get(subtable).map(|&(lookup, _)| lookup)
    }

    pub(super) fn kern_classes_of(&self, subtable: &str) -> Option<&'a KernClasses> {
        self.indexes.kern_classes.get(subtable).copied()
    }

    /// The value of a `lookup` key: the subtable's name, or, if others follow it in its lookup, an array with theirs.
    pub(super) fn subtable_reference(&self, subtable: &'a Name) -> Node<'a> {
        match self.indexes.subtables.get(subtable.as_str()).map(|&(lookup, position)| &lookup.subtables[position..]) {
            Some(rest @ [_, _, ..]) => Node::list(rest.iter().take(limits::NESTING).map(|subtable| &subtable.name)),
            _ => subtable.into(),
        }
    }

    /// The glyphs that refer to this one.
    pub(super) fn dependents(&self, glyph: &Glyph) -> &[&'a Name] {
        let dependents = self.indexes.dependents.get_or_init(|| {
            let mut dependents = FxHashMap::<_, Vec<_>>::default();
            for user in &self.table_of_glyphs().glyphs {
                for reference in &user.foreground.references {
                    dependents.entry(reference.glyph).or_default().push(&user.name);
                }
            }
            dependents.values_mut().for_each(Vec::dedup);
            dependents
        });
        dependents.get(&glyph.index).map_or(&[], Vec::as_slice)
    }

    /// The ligatures that start with this glyph, with their rules.
    pub(super) fn ligatures(&self, glyph: &Glyph) -> &[(&'a Glyph, &'a GlyphRule)] {
        let ligatures = self.indexes.ligatures.get_or_init(|| {
            let mut ligatures = FxHashMap::<_, Vec<_>>::default();
            for &ligature in &self.table_of_glyphs().glyphs {
                for rule in &ligature.rules {
                    if let Action::Ligature(components) = &rule.action
                        && let Some(first) = components.first()
                    {
                        ligatures.entry(first.as_str()).or_default().push((ligature, rule));
                    }
                }
            }
            ligatures
        });
        ligatures.get(glyph.name.as_str()).map_or(&[], Vec::as_slice)
    }
}
