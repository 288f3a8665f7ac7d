//! Anchor names. An anchor belongs to a glyph and a name, not to a lookup, so classes share a name only if they agree.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::names::{Kind, Namer};
use crate::font::Name;
use crate::layout::{Anchor, Cursive, GlyphId, MarkAttachment};
use crate::volt::syntax::{AnchorDef, Pos, Reference};

/// A class is compared with at most this many earlier ones that want its name.
const MAX_NAMESAKES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Mark,
    /// With its component, counted from 1.
    Base(u16),
}

/// `None` for a component that must stay without the anchor.
type Points = BTreeMap<(GlyphId, Role), Option<Pos>>;

pub(super) struct Anchors {
    namer: Namer,
    classes: Vec<(Name, Points)>,
    by_wanted_name: FxHashMap<Name, Vec<usize>>,
}

impl Anchors {
    pub fn new() -> Self {
        let mut namer = Namer::new(Kind::Anchor);
        let classes = ["entry", "exit"].map(|name| (namer.unique(name), Points::new())).into();
        Self { namer, classes, by_wanted_name: FxHashMap::default() }
    }

    pub fn define_cursive(&mut self, cursive: &Cursive) {
        for (&glyph, own) in &cursive.glyphs {
            for ((_, points), anchor) in self.classes.iter_mut().zip([&own.entry, &own.exit]) {
                points.extend(anchor.as_ref().map(|anchor| ((glyph, Role::Base(1)), Some(Pos::from(anchor)))));
            }
        }
    }

    /// Defines the anchors of one class, and returns their name.
    pub fn define(&mut self, table: &MarkAttachment, class: u16) -> Name {
        let marks = table.marks.iter().filter(|(_, (own, _))| *own == class);
        let mut points: Points = marks.map(|(&mark, (_, anchor))| ((mark, Role::Mark), Some(anchor.into()))).collect();
        for (&base, components) in &table.bases {
            let point = |anchors: &Vec<Option<Anchor>>| anchors[usize::from(class)].as_ref().map(Pos::from);
            points.extend((1..).zip(components).map(|(number, anchors)| ((base, Role::Base(number)), point(anchors))));
        }
        let wanted = &table.classes[usize::from(class)];
        let namesakes = self.by_wanted_name.entry(wanted.clone()).or_default();
        let fits = |&index: &usize| {
            let known = &self.classes[index].1;
            // Classes without a name have nothing in common but their marks.
            let related = !wanted.is_empty() || points.keys().any(|key| key.1 == Role::Mark && known.contains_key(key));
            related && points.iter().all(|(key, point)| known.get(key).is_none_or(|known| known == point))
        };
        let index = namesakes.iter().rev().take(MAX_NAMESAKES).copied().find(fits).unwrap_or_else(|| {
            let name = match wanted.as_str() {
                "" => format!("anchor{}", namesakes.len() + 1),
                name if name.to_ascii_uppercase().starts_with("MARK")
                    && Kind::Anchor.legal(name).get(4..5) == Some("_") =>
                {
                    format!("_{name}")
                }
                name => name.to_owned(),
            };
            namesakes.push(self.classes.len());
            self.classes.push((self.namer.unique(&name), Points::new()));
            self.classes.len() - 1
        });
        self.classes[index].1.extend(points);
        self.classes[index].0.clone()
    }

    /// The definitions, glyph by glyph.
    pub fn definitions(self, glyph_names: &[Name]) -> Vec<AnchorDef> {
        let mut definitions = Vec::new();
        for (name, points) in self.classes {
            let mark_name = Name::from(format!("MARK_{name}"));
            for ((glyph, role), at) in points.into_iter().filter_map(|(key, point)| Some((key, point?))) {
                let (name, component) = match role {
                    Role::Mark => (mark_name.clone(), 1),
                    Role::Base(component) => (name.clone(), component),
                };
                let glyph_name = Some(Reference::new(glyph_names[glyph.index()].clone()));
                definitions.push(AnchorDef {
                    name,
                    glyph_id: glyph.0,
                    glyph_name,
                    component,
                    at,
                    ..AnchorDef::default()
                });
            }
        }
        definitions.sort_by_key(|definition| definition.glyph_id);
        definitions
    }
}
