//! The rules of a positioning lookup that is not contextual.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::join_subtables;
use super::vocabulary::Vocabulary;
use crate::fea::syntax::{self, Element, Glyphs, Host, Kind, MarkAnchor, Value};
use crate::font::{Name, ValueRecord};
use crate::layout::{
    Anchor, ClassPairs, Cursive, GlyphId, GlyphPairs, GlyphSet, Lookup, MarkAttachment, PairValue, Rules,
};

pub(super) fn rules(vocabulary: &mut Vocabulary, lookup: &Lookup, name: &str) -> Vec<Kind> {
    let mut writer = Writer { vocabulary, name, covered: FxHashSet::default(), pairs: FxHashSet::default() };
    // Compilers put these before all subtables of classes, wherever they stand.
    let (mut by_glyph, mut subtables) = (Vec::new(), Vec::new());
    for subtable in &lookup.subtables {
        match &subtable.rules {
            Rules::SinglePos(values) => by_glyph.extend(writer.singles(values)),
            Rules::GlyphPairs(pairs) => by_glyph.extend(writer.glyph_pairs(pairs)),
            Rules::ClassPairs(pairs) => subtables.push(writer.class_pairs(pairs)),
            Rules::Cursive(cursive) => subtables.push(writer.cursive(cursive)),
            Rules::MarkToBase(marks) => subtables.push(writer.attachment(Host::Base, marks)),
            Rules::MarkToLigature(marks) => subtables.push(writer.attachment(Host::Ligature, marks)),
            Rules::MarkToMark(marks) => subtables.push(writer.attachment(Host::Mark, marks)),
            _ => {}
        }
    }
    by_glyph.extend(join_subtables(subtables));
    by_glyph
}

/// Lookup blocks stand outside features, where a lone number is always horizontal.
fn value(record: &ValueRecord) -> Value {
    if *record == ValueRecord::advance(record.x_advance) {
        Value::Advance(record.x_advance)
    } else {
        Value::Record(record.clone())
    }
}

fn anchor(anchor: Option<&Anchor>) -> syntax::Anchor {
    anchor.cloned().map_or(syntax::Anchor::Null, syntax::Anchor::At)
}

fn position<const N: usize>(elements: [(Glyphs, Option<Value>); N]) -> Kind {
    let pattern = elements.map(|(glyphs, value)| Element { value, ..glyphs.into() });
    Kind::Position { pattern: pattern.into(), enumerate: false }
}

/// A value for the second glyph, even one of zero, is what makes a pair consume it.
fn pair(first: Glyphs, second: Glyphs, [own, other]: &PairValue, consumes_second: bool) -> Kind {
    if consumes_second {
        position([(first, Some(Value::Record(own.clone()))), (second, Some(Value::Record(other.clone())))])
    } else {
        position([(first, None), (second, Some(value(own)))])
    }
}

struct Writer<'a> {
    vocabulary: &'a mut Vocabulary,
    name: &'a str,
    /// The glyphs for which an earlier subtable ends the search.
    covered: FxHashSet<GlyphId>,
    pairs: FxHashSet<(GlyphId, GlyphId)>,
}

impl Writer<'_> {
    fn singles(&mut self, values: &BTreeMap<GlyphId, ValueRecord>) -> Vec<Kind> {
        let mut by_value = IndexMap::<_, Vec<_>>::new();
        for (&glyph, record) in values.iter().filter(|&(&glyph, _)| self.covered.insert(glyph)) {
            by_value.entry(record).or_default().push(glyph);
        }
        let rule = |(record, glyphs): (_, Vec<_>)| {
            Some(position([(self.vocabulary.set(&glyphs.into_iter().collect(), self.name)?, Some(value(record)))]))
        };
        by_value.into_iter().filter_map(rule).collect()
    }

    fn glyph_pairs(&mut self, subtable: &GlyphPairs) -> Vec<Kind> {
        let reached = subtable
            .pairs
            .iter()
            .filter(|&(&glyphs, _)| !self.covered.contains(&glyphs.0) && self.pairs.insert(glyphs));
        let rule = |(&(first, second), values)| {
            Some(pair(self.vocabulary.glyph(first)?, self.vocabulary.glyph(second)?, values, subtable.consumes_second))
        };
        reached.filter_map(rule).collect()
    }

    fn class_pairs(&mut self, subtable: &ClassPairs) -> Vec<Kind> {
        let (first_stem, second_stem) = (format!("{}_first", self.name), format!("{}_second", self.name));
        let (mut columns, mut rules) = (BTreeMap::new(), Vec::new());
        for (row, glyphs) in (0..=u16::MAX).zip(&subtable.first) {
            let glyphs = glyphs.filter(|glyph| self.covered.insert(glyph));
            let mut cells: Vec<_> = subtable.cells.range((row, 0)..=(row, u16::MAX)).collect();
            // Even a row of zeros consumes second glyphs.
            let zero = ((row, 0), PairValue::default());
            if cells.is_empty() && subtable.consumes_second {
                cells.push((&zero.0, &zero.1));
            }
            let first = (!cells.is_empty()).then(|| self.vocabulary.class(&glyphs, &first_stem)).flatten();
            let Some(first) = first else { continue };
            for (&(_, column), values) in cells {
                let second = columns.entry(column).or_insert_with(|| {
                    let glyphs = self.second_class(subtable, column);
                    self.vocabulary.class(&glyphs, &second_stem)
                });
                rules
                    .extend(second.clone().map(|second| pair(first.clone(), second, values, subtable.consumes_second)));
            }
        }
        rules
    }

    fn second_class(&self, subtable: &ClassPairs, column: u16) -> GlyphSet {
        if column > 0 {
            return subtable.second.get(usize::from(column)).cloned().unwrap_or_default();
        }
        let classed: GlyphSet = subtable.second.iter().flat_map(GlyphSet::iter).collect();
        self.vocabulary.all_glyphs().filter(|&glyph| !classed.contains(glyph)).collect()
    }

    fn cursive(&mut self, subtable: &Cursive) -> Vec<Kind> {
        let rules = subtable.glyphs.iter().filter_map(|(&glyph, anchors)| {
            let anchors = [&anchors.entry, &anchors.exit].map(|own| anchor(own.as_ref()));
            Some(Kind::Cursive(self.vocabulary.glyph(glyph)?, Box::new(anchors)))
        });
        rules.collect()
    }

    fn attachment(&mut self, host: Host, subtable: &MarkAttachment) -> Vec<Kind> {
        let classes = self.mark_classes(subtable);
        let component = |anchors: &Vec<Option<Anchor>>| -> Vec<_> {
            let present = anchors.iter().zip(&classes).filter_map(|(own, class)| own.as_ref().zip(class.clone()));
            present.map(|(own, class)| MarkAnchor { anchor: anchor(Some(own)), class: class.into() }).collect()
        };
        let rules = subtable.bases.iter().filter_map(|(&glyph, components)| {
            let components: Vec<_> = components.iter().map(component).collect();
            let has_anchor = components.iter().any(|anchors| !anchors.is_empty());
            has_anchor.then(|| Some(Kind::Attachment(host, self.vocabulary.glyph(glyph)?, components)))?
        });
        rules.collect()
    }

    /// The name of each anchor class that has marks.
    fn mark_classes(&mut self, subtable: &MarkAttachment) -> Vec<Option<Name>> {
        let mut members = vec![Vec::new(); subtable.classes.len()];
        for (&mark, (class, anchor)) in &subtable.marks {
            if let Some(members) = members.get_mut(usize::from(*class)) {
                members.push((mark, anchor.clone()));
            }
        }
        let fallback = format!("{}_marks", self.name);
        let classes = subtable.classes.iter().zip(members);
        classes.map(|(name, marks)| self.vocabulary.mark_class(name, &fallback, marks)).collect()
    }
}
