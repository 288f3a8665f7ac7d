//! Setting anchors and kerning.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::{OTHER_DIGITS, bad_value, rounded_point, unknown};
use crate::font::{Action, Anchor, AnchorKind, AutomaticClasses, Feature, Font, Glyph, GlyphClass, Kern};
use crate::font::{Lookup, LookupKind, Name, Point, Script, Subtable, Tag};
use crate::report::{Diagnostic, Result};

const KERN: Tag = Tag::new(b"kern");

impl Font {
    /// Gives a glyph an anchor, in place of any with the same class, kind and component.
    pub fn set_anchor(&mut self, glyph: &str, anchor: Anchor) -> Result<()> {
        let kinds = self.anchor_kinds(&anchor.class)?;
        if !kinds.contains(&anchor.kind) || anchor.component > 0 && anchor.kind != AnchorKind::Ligature {
            let message = format!("the lookup of `{}` has no use for such an anchor", anchor.class);
            return Err(bad_value(message, kinds_advice(kinds)).into());
        }
        if ![anchor.point.x, anchor.point.y].iter().all(|coordinate| coordinate.abs() <= i16::MAX.into()) {
            return Err(bad_value("the anchor is out of range", "give coordinates from -32767 to 32767").into());
        }
        let anchor = Anchor { point: rounded_point(anchor.point, OTHER_DIGITS), ..anchor };
        let anchors = &mut self.glyph_mut(glyph)?.anchors;
        let key = (&anchor.class, anchor.kind, anchor.component);
        match anchors.iter_mut().find(|other| (&other.class, other.kind, other.component) == key) {
            Some(old) => *old = anchor,
            None => anchors.push(anchor),
        }
        Ok(())
    }

    /// Moves a glyph's one anchor of a class, or adds it as a mark's or a base's, by the glyph's class. Where the
    /// kind cannot be told, as in cursive attachment, use [`set_anchor`](Self::set_anchor).
    pub fn place_anchor(&mut self, glyph: &str, class: &str, point: Point) -> Result<()> {
        let (owner, kinds) = (self.glyph(glyph)?, self.anchor_kinds(class)?);
        let is_mark = owner.class == GlyphClass::Mark
            || owner.class == GlyphClass::Automatic && AutomaticClasses::new(self).of(owner) == GlyphClass::Mark;
        let mut own = owner.anchors.iter().filter(|anchor| anchor.class == class);
        let anchor = match (own.next(), own.next()) {
            // A contour point would win over the new position.
            (Some(only), None) => Anchor { point, contour_point: None, ..only.clone() },
            (None, _) if kinds.contains(&AnchorKind::Base) || is_mark && kinds.contains(&AnchorKind::Ligature) => {
                Anchor::new(class, if is_mark { AnchorKind::Mark } else { AnchorKind::Base }, point)
            }
            _ => {
                let message = format!("`{class}` can mean several anchors of `{glyph}`");
                return Err(Diagnostic::error("edit::ambiguous_anchor", message).help(kinds_advice(kinds)).into());
            }
        };
        self.set_anchor(glyph, anchor)
    }

    /// Removes a glyph's anchors of a class.
    pub fn remove_anchor(&mut self, glyph: &str, class: &str) -> Result<()> {
        self.anchor_kinds(class)?;
        self.glyph_mut(glyph)?.anchors.retain(|anchor| anchor.class != class);
        Ok(())
    }

    /// The kinds of anchor that a class attaches.
    pub(crate) fn anchor_kinds(&self, class: &str) -> Result<&'static [AnchorKind]> {
        let Some(class) = self.anchor_classes.iter().find(|known| known.name == class) else {
            let known = self.anchor_classes.iter().map(|known| known.name.as_str());
            return Err(unknown("edit::unknown_anchor", "anchor class", class, known).into());
        };
        use AnchorKind::*;
        Ok(match class.subtable.as_ref().and_then(|subtable| self.kind_of_subtable(subtable).ok()) {
            Some(LookupKind::Cursive) => &[Entry, Exit],
            Some(LookupKind::MarkToBase) => &[Base, Mark],
            Some(LookupKind::MarkToLigature) => &[Ligature, Mark],
            Some(LookupKind::MarkToMark) => &[BaseMark, Mark],
            _ => &[Base, Mark, Ligature, BaseMark, Entry, Exit],
        })
    }

    /// Sets the horizontal kerning of two glyphs, in logical order.
    ///
    /// A pair that the `kern` feature lists is changed where it is. A new one goes to the lookup that kerns these
    /// glyphs already, ahead of its classes, so 0 is an exception to them. A font without kerning gets a lookup.
    pub fn set_kern(&mut self, first: &str, second: &str, value: i16) -> Result<()> {
        let (owner, partner) = (self.glyph(first)?, self.glyph(second)?);
        let index = partner.index;
        let lookup = match self.kern_lookup_for(owner, partner) {
            Some(lookup) => lookup,
            None => self.add_kern_lookup(),
        };
        let subtable = self.pair_subtable(lookup, first, second)?;
        let owner = self.glyph_mut(first)?;
        for rule in owner.rules.iter_mut().filter(|rule| rule.subtable == subtable) {
            if let Action::Pair { second: name, values: [record, _] } = &mut rule.action
                && *name == second
            {
                // Right to left, the glyph moves as far as its advance changes.
                if record.x_placement == record.x_advance && record.x_advance != 0 {
                    record.x_placement = value;
                }
                record.x_advance = value;
                return Ok(());
            }
        }
        match owner.kerns.iter_mut().find(|kern| kern.second == index && kern.subtable == subtable) {
            Some(kern) => kern.value = value,
            None => owner.kerns.push(Kern::new(index, value, subtable)),
        }
        Ok(())
    }

    /// Removes a horizontal pair from the `kern` feature. Classes that cover the glyphs then apply again.
    pub fn remove_kern(&mut self, first: &str, second: &str) -> Result<()> {
        let index = self.glyph(second)?.index;
        let subtables = self.lookups.iter().filter(|lookup| is_kerning(lookup)).flat_map(|lookup| &lookup.subtables);
        let subtables: FxHashSet<_> = subtables.map(|subtable| subtable.name.clone()).collect();
        let owner = self.glyph_mut(first)?;
        owner.kerns.retain(|kern| kern.second != index || !subtables.contains(&kern.subtable));
        owner.retain_rules(|rule| !is_pair_with(&rule.action, second) || !subtables.contains(&rule.subtable));
        Ok(())
    }

    /// The kerning lookup that knows the pair best: as a pair, by its first glyph, or by its second.
    fn kern_lookup_for(&self, first: &Glyph, second: &Glyph) -> Option<usize> {
        let by_class = |glyph: &Glyph, is_first: bool| {
            let tables = self.kern_classes.iter().filter(|table| {
                let classes = if is_first { &table.first } else { &table.second };
                classes.iter().any(|class| class.glyphs.contains(&glyph.name))
            });
            tables.map(|table| &table.subtable).collect::<Vec<_>>()
        };
        let starts = |glyph: &'_ Glyph| {
            let rules = glyph.rules.iter().map(|rule| &rule.subtable);
            let all = glyph.kerns.iter().map(|kern| &kern.subtable).chain(rules).chain(by_class(glyph, true));
            all.cloned().collect::<FxHashSet<_>>()
        };
        let listing = subtables_with(first, second).cloned().collect();
        let clues = [listing, starts(first), by_class(second, false).into_iter().cloned().collect(), starts(second)];
        let knowledge =
            |lookup: &Lookup| clues.each_ref().map(|clue| lookup.subtables.iter().any(|s| clue.contains(&s.name)));
        let lookups = self.lookups.iter().enumerate().filter(|(_, lookup)| is_kerning(lookup));
        lookups.rev().max_by_key(|(_, lookup)| knowledge(lookup)).map(|(position, _)| position)
    }

    /// A subtable of pairs that no kern class hides from `first`: the one that lists the pair, if any does.
    fn pair_subtable(&mut self, lookup: usize, first: &str, second: &str) -> Result<Name> {
        let (owner, partner) = (self.glyph(first)?, self.glyph(second)?);
        let classes = |subtable: &Subtable| self.kern_classes.iter().find(|table| table.subtable == subtable.name);
        let hides = |subtable: &Subtable| {
            classes(subtable).is_some_and(|table| table.first.iter().any(|class| class.glyphs.contains(&owner.name)))
        };
        let reached = self.lookups[lookup].subtables.iter().take_while(|subtable| !hides(subtable));
        let usable: Vec<_> = reached.filter(|subtable| !subtable.vertical && classes(subtable).is_none()).collect();
        let listing: FxHashSet<_> = subtables_with(owner, partner).collect();
        if let Some(subtable) = usable.iter().find(|subtable| listing.contains(&subtable.name)).or(usable.first()) {
            return Ok(subtable.name.clone());
        }
        let name = fresh(&format!("{} pairs", self.lookups[lookup].name), self.subtable_names());
        self.lookups[lookup].subtables.insert(0, Subtable::new(name.clone()));
        Ok(name)
    }

    /// The lookup is on in every script of the font. It names no language that GPOS lacks, since that would hide the
    /// other lookups of the default one.
    fn add_kern_lookup(&mut self) -> usize {
        let mut scripts = BTreeMap::<Tag, BTreeSet<Tag>>::new();
        for lookup in &self.lookups {
            for script in lookup.features.iter().flat_map(|feature| &feature.scripts) {
                let languages = scripts.entry(script.tag).or_insert_with(|| [Tag::DEFAULT_LANGUAGE].into());
                languages.extend(script.languages.iter().filter(|_| lookup.kind.is_positioning()));
            }
        }
        if scripts.is_empty() {
            scripts.insert(Tag::DEFAULT_SCRIPT, [Tag::DEFAULT_LANGUAGE].into());
        }
        let scripts = scripts.into_iter().map(|(tag, languages)| Script::new(tag, languages.into_iter().collect()));
        let name = fresh("Kerning", self.lookups.iter().map(|lookup| lookup.name.as_str()));
        let features = vec![Feature::new(KERN, scripts.collect())];
        self.lookups.push(Lookup { features, ..Lookup::new(name, LookupKind::PairPosition) });
        self.lookups.len() - 1
    }
}

fn kinds_advice(kinds: &[AnchorKind]) -> String {
    let word = |kind: &AnchorKind| match kind {
        AnchorKind::Base => "base",
        AnchorKind::Mark => "mark",
        AnchorKind::Ligature => "ligature, with its component",
        AnchorKind::BaseMark => "basemark",
        AnchorKind::Entry => "entry",
        AnchorKind::Exit => "exit",
    };
    format!("give the kind of anchor: {}", kinds.iter().map(word).collect::<Vec<_>>().join(" or "))
}

fn is_kerning(lookup: &Lookup) -> bool {
    lookup.kind == LookupKind::PairPosition && lookup.features.iter().any(|feature| feature.tag == KERN.into())
}

fn is_pair_with(action: &Action, name: &str) -> bool {
    matches!(action, Action::Pair { second, .. } if *second == name)
}

/// The subtables that list the pair.
fn subtables_with<'a>(first: &'a Glyph, second: &'a Glyph) -> impl Iterator<Item = &'a Name> {
    let kerns = first.kerns.iter().filter(|kern| kern.second == second.index).map(|kern| &kern.subtable);
    kerns.chain(first.rules.iter().filter(|rule| is_pair_with(&rule.action, &second.name)).map(|rule| &rule.subtable))
}

/// `stem`, with a number after it if it is taken.
fn fresh<'a>(stem: &str, taken: impl Iterator<Item = &'a str>) -> Name {
    let taken: FxHashSet<_> = taken.collect();
    let numbered = (2..taken.len() + 2).map(|number| format!("{stem} {number}"));
    std::iter::once(stem.to_owned())
        .chain(numbered)
        .find(|name| !taken.contains(name.as_str()))
        .unwrap_or_default()
        .into()
}
