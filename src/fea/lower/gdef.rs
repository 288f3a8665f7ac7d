//! Glyph classes, mark filters, carets and attachment points.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::lookups::Content;
use super::{Lowered, Lowering};
use crate::fea::syntax::Glyphs;
use crate::font::Name;
use crate::layout::{Caret, Gdef, GlyphClass, GlyphId, GlyphSet, Group};
use crate::report::Diagnostic;

/// Sets of marks in the order first used, with their names.
type Filters = IndexMap<GlyphSet, Name, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Definitions {
    classes: BTreeMap<GlyphId, GlyphClass>,
    mark_classes: Filters,
    classed_marks: FxHashSet<GlyphId>,
    mark_sets: Filters,
    caret_positions: BTreeMap<GlyphId, Vec<Caret>>,
    caret_points: BTreeMap<GlyphId, Vec<Caret>>,
    attach_points: BTreeMap<GlyphId, BTreeSet<u16>>,
}

impl Definitions {
    pub fn has_no_classes(&self) -> bool {
        self.classes.is_empty()
    }
}

fn name_of(glyphs: &Glyphs) -> Name {
    match glyphs {
        Glyphs::Named(word) => word.text.clone(),
        _ => Name::default(),
    }
}

fn too_many<T>(what: &str, most: usize) -> Lowered<T> {
    let fault = Diagnostic::error("fea::too_many_filters", format!("a font has at most {most} {what}"));
    Err(fault.help("let lookups share their sets of marks").into())
}

impl Lowering<'_> {
    /// The glyphs of a statement that gives each of them `each` values.
    fn counted_set(&mut self, glyphs: &Glyphs, each: usize) -> Lowered<GlyphSet> {
        let set = self.symbols.set(glyphs)?;
        self.symbols.budget.spend(set.len().saturating_mul(each))?;
        Ok(set)
    }

    pub(super) fn glyph_classes(&mut self, classes: &[Option<Glyphs>; 4]) -> Lowered {
        use GlyphClass::*;
        let mut clash = None;
        for (glyphs, class) in classes.iter().zip([Base, Ligature, Mark, Component]) {
            let Some(glyphs) = glyphs else { continue };
            for glyph in self.counted_set(glyphs, 1)?.iter() {
                if self.gdef.classes.insert(glyph, class).is_some_and(|earlier| earlier != class) {
                    clash.get_or_insert(glyph);
                }
            }
        }
        clash.map_or(Ok(()), |glyph| {
            let message = format!("`{}` is in two glyph classes", self.symbols.glyphs.name(glyph));
            Err(Diagnostic::error("fea::conflict", message).help("take it out of one").into())
        })
    }

    pub(super) fn mark_attachment_class(&mut self, marks: &Glyphs) -> Lowered<u8> {
        let set = self.counted_set(marks, 1)?;
        let classes = &mut self.gdef.mark_classes;
        let index = classes.get_index_of(&set).unwrap_or(classes.len());
        let Ok(number) = u8::try_from(index + 1) else { return too_many("mark attachment classes", u8::MAX.into()) };
        if index == classes.len() {
            if let Some(glyph) = set.iter().find(|glyph| self.gdef.classed_marks.contains(glyph)) {
                let message = format!("`{}` is in two mark attachment classes", self.symbols.glyphs.name(glyph));
                let fault = Diagnostic::error("fea::conflict", message);
                return Err(fault.help("write `UseMarkFilteringSet`, whose sets may overlap").into());
            }
            self.gdef.classed_marks.extend(set.iter());
            classes.insert(set, name_of(marks));
        }
        Ok(number)
    }

    pub(super) fn mark_filtering_set(&mut self, marks: &Glyphs) -> Lowered<u16> {
        let set = self.counted_set(marks, 1)?;
        let entry = self.gdef.mark_sets.entry(set);
        let index = u16::try_from(entry.index()).ok().filter(|&index| index < u16::MAX);
        let Some(index) = index else { return too_many("mark filtering sets", u16::MAX.into()) };
        entry.or_insert_with(|| name_of(marks));
        Ok(index)
    }

    pub(super) fn attach_points(&mut self, glyphs: &Glyphs, points: &[u16]) -> Lowered {
        for glyph in self.counted_set(glyphs, points.len())?.iter() {
            self.gdef.attach_points.entry(glyph).or_default().extend(points);
        }
        Ok(())
    }

    /// A glyph's first statement of each kind counts.
    pub(super) fn caret_positions(&mut self, glyphs: &Glyphs, positions: &[i16]) -> Lowered {
        let carets: Vec<_> = BTreeSet::from_iter(positions).into_iter().map(|&x| Caret::Coordinate(x, None)).collect();
        for glyph in self.counted_set(glyphs, carets.len())?.iter() {
            self.gdef.caret_positions.entry(glyph).or_insert_with(|| carets.clone());
        }
        Ok(())
    }

    pub(super) fn caret_points(&mut self, glyphs: &Glyphs, points: &[u16]) -> Lowered {
        let points: IndexSet<_, FxBuildHasher> = points.iter().copied().collect();
        let carets: Vec<_> = points.into_iter().map(Caret::ContourPoint).collect();
        for glyph in self.counted_set(glyphs, carets.len())?.iter() {
            self.gdef.caret_points.entry(glyph).or_insert_with(|| carets.clone());
        }
        Ok(())
    }

    pub(super) fn build_gdef(&mut self) -> Gdef {
        let own = std::mem::take(&mut self.gdef);
        let groups = |filters: Filters| filters.into_iter().map(|(glyphs, name)| Group { name, glyphs }).collect();
        let mut carets = own.caret_positions;
        own.caret_points.into_iter().for_each(|(glyph, points)| carets.entry(glyph).or_default().extend(points));
        Gdef {
            classes: if own.classes.is_empty() { self.inferred_classes() } else { own.classes },
            mark_classes: groups(own.mark_classes),
            mark_sets: groups(own.mark_sets),
            carets,
            attach_points: own.attach_points.into_iter().map(|(glyph, all)| (glyph, Vec::from_iter(all))).collect(),
        }
    }

    /// A glyph of any mark class is a mark. For the others, the last rule that attaches marks to them decides.
    fn inferred_classes(&self) -> BTreeMap<GlyphId, GlyphClass> {
        let mut classes = BTreeMap::new();
        for draft in &self.lookups.drafts {
            if let Content::Attachments(attachments) = &draft.content {
                classes.extend(attachments.implied_classes());
            }
        }
        let marks = self.symbols.mark_classes.values().flat_map(|marks| marks.keys());
        classes.extend(marks.map(|&mark| (mark, GlyphClass::Mark)));
        classes
    }
}
