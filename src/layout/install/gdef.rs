//! Glyph classes, mark filters, carets and groups.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Installer, Loss, Names, Scope};
use crate::font::{self, AutomaticClasses, Carets, Font, GlyphNames, Group, Name};
use crate::layout::{Caret, GlyphClass, GlyphId, Layout, LookupFlags, Rules};

/// How the font selects each mark class and mark set of the layout.
pub(super) struct MarkFilters {
    classes: Vec<font::LookupFlags>,
    sets: Vec<u16>,
}

impl MarkFilters {
    pub fn flags(&self, flags: LookupFlags) -> font::LookupFlags {
        let class = usize::from(flags.mark_class).checked_sub(1).map(|index| self.classes[index]).unwrap_or_default();
        font::LookupFlags {
            mark_class: class.mark_class,
            mark_set: flags.mark_set.map(|set| self.sets[usize::from(set)]).or(class.mark_set),
            ..font::LookupFlags::from_bits(flags.bits().into())
        }
    }
}

/// Adds groups to a list under unique names, unless it has their equals.
struct Adopter<'a> {
    groups: &'a mut Vec<Group>,
    names: Names,
    by_members: FxHashMap<Vec<Name>, usize>,
}

fn sorted(glyphs: &GlyphNames) -> Vec<Name> {
    let mut names = glyphs.to_vec();
    names.sort_unstable();
    names
}

impl<'a> Adopter<'a> {
    fn new(groups: &'a mut Vec<Group>) -> Self {
        let by_members = groups.iter().enumerate().rev().map(|(index, group)| (sorted(&group.glyphs), index)).collect();
        Self { names: groups.iter().map(|group| &group.name).collect(), by_members, groups }
    }

    fn adopt(&mut self, group: Group) -> usize {
        *self.by_members.entry(sorted(&group.glyphs)).or_insert_with(|| {
            self.groups.push(Group::new(self.names.claim(&group.name, || "marks".to_owned()), group.glyphs));
            self.groups.len() - 1
        })
    }
}

/// The class of each glyph that has one by choice, or by its anchors and ligatures.
pub(super) fn classes_before(font: &Font) -> Vec<Option<font::GlyphClass>> {
    let automatic = AutomaticClasses::new(font);
    let class = |glyph: &font::Glyph| match (glyph.class, automatic.of(glyph)) {
        (font::GlyphClass::Automatic, font::GlyphClass::Base | font::GlyphClass::None) => None,
        (font::GlyphClass::Automatic, class) | (class, _) => Some(class),
    };
    font.all_glyphs().into_iter().map(class).collect()
}

impl Installer<'_> {
    /// Mark classes must be disjoint, so one that overlaps another of the font becomes a set.
    pub(super) fn mark_filters(&mut self) -> MarkFilters {
        let [classes, sets] = [&self.layout.gdef.mark_classes, &self.layout.gdef.mark_sets].map(|groups| {
            groups
                .iter()
                .map(|group| Group::new(group.name.clone(), self.member_names(&group.glyphs)))
                .collect::<Vec<_>>()
        });
        let mut classed: FxHashSet<_> =
            self.header.mark_classes.iter().flat_map(|class| &class.glyphs).cloned().collect();
        let (mut own_classes, mut own_sets) =
            (Adopter::new(&mut self.header.mark_classes), Adopter::new(&mut self.header.mark_sets));
        let sets = sets.into_iter().map(|set| own_sets.adopt(set) as u16).collect();
        let adopt_class = |class: Group| {
            let is_known = own_classes.by_members.get(&sorted(&class.glyphs)).is_some_and(|&index| index < 255);
            if is_known || own_classes.groups.len() < 255 && !class.glyphs.iter().any(|name| classed.contains(name)) {
                classed.extend(class.glyphs.iter().cloned());
                font::LookupFlags { mark_class: own_classes.adopt(class) as u8 + 1, ..font::LookupFlags::default() }
            } else {
                font::LookupFlags { mark_set: Some(own_sets.adopt(class) as u16), ..font::LookupFlags::default() }
            }
        };
        let classes = classes.into_iter().map(adopt_class).collect();
        self.header.declares_mark_classes |= !self.header.mark_classes.is_empty();
        MarkFilters { classes, sets }
    }

    pub(super) fn groups(&mut self) {
        let own = &self.header.groups;
        let known: FxHashSet<_> = own.iter().map(|group| (group.name.clone(), sorted(&group.glyphs))).collect();
        let mut names: Names = own.iter().map(|group| &group.name).collect();
        for group in self.layout.groups.iter().filter(|group| !group.name.is_empty() && !group.glyphs.is_empty()) {
            let glyphs = self.member_names(&group.glyphs);
            if !known.contains(&(group.name.clone(), sorted(&glyphs))) {
                self.header.groups.push(Group::new(names.claim(&group.name, String::new), glyphs));
            }
        }
    }

    pub(super) fn carets(&mut self) {
        let Layout { gdef, glyphs, .. } = self.layout;
        for (&id, carets) in &gdef.carets {
            if carets.iter().any(|caret| !matches!(caret, Caret::Coordinate(_, None))) {
                self.losses.add(Loss::Carets, glyphs.name(id));
            }
            let coordinate = |caret: &Caret| if let Caret::Coordinate(at, _) = caret { Some(*at) } else { None };
            let positions: Vec<_> = carets.iter().filter_map(coordinate).collect();
            let Some(glyph) = self.glyph(id).filter(|_| !positions.is_empty()) else { continue };
            glyph.flags.fixed_caret_count |= positions.contains(&0);
            glyph.carets.get_or_insert_with(Carets::default).positions = positions;
        }
        gdef.attach_points.keys().for_each(|&id| self.losses.add(Loss::AttachPoints, glyphs.name(id)));
    }

    /// States the class of each glyph for which FontForge would choose another.
    pub(super) fn glyph_classes(&mut self, before: &[Option<font::GlyphClass>], scope: Scope) {
        let layout = self.layout;
        let derived = self.marks_by_unicode(before, scope);
        let automatic = AutomaticClasses::new(self.header);
        let sensitive = told_from_bases(layout);
        for id in layout.glyphs.ids() {
            let Some(position) = self.position(id) else { continue };
            let glyph = &mut *self.glyphs[position];
            let automatic = automatic.of(glyph);
            let wanted = match (layout.gdef.class(id), before[position]) {
                (Some(GlyphClass::Base), _) => font::GlyphClass::Base,
                (Some(GlyphClass::Ligature), _) => font::GlyphClass::Ligature,
                (Some(GlyphClass::Mark), _) => font::GlyphClass::Mark,
                (Some(GlyphClass::Component), _) => font::GlyphClass::Component,
                (None, Some(class)) => class,
                (None, None) if derived.contains(&id) => font::GlyphClass::Mark,
                (None, None) if layout.gdef.classes.is_empty() && automatic == font::GlyphClass::Mark => {
                    font::GlyphClass::Base
                }
                (None, None) if layout.gdef.classes.is_empty() => automatic,
                (None, None) if automatic == font::GlyphClass::Base && scope == Scope::Added && !sensitive(id) => {
                    automatic
                }
                (None, None) => font::GlyphClass::None,
            };
            if wanted != automatic || glyph.class != font::GlyphClass::Automatic {
                glyph.class = wanted;
            }
        }
    }

    /// Where a font has no glyph classes, shapers take non-spacing characters and their substitutes for marks.
    /// FontForge all but always writes classes, so these have to be stated.
    fn marks_by_unicode(&self, before: &[Option<font::GlyphClass>], scope: Scope) -> FxHashSet<GlyphId> {
        let layout = self.layout;
        let minds_marks = || {
            layout.gsub.lookups.iter().chain(&layout.gpos.lookups).any(|lookup| {
                let attaches = |rules: &Rules| {
                    matches!(rules, Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_))
                };
                LookupFlags { right_to_left: false, ..lookup.flags } != LookupFlags::default()
                    || lookup.subtables.iter().any(|subtable| attaches(&subtable.rules))
            })
        };
        if !layout.gdef.classes.is_empty()
            || before.iter().any(Option::is_some)
            || scope == Scope::Added && !minds_marks()
        {
            return FxHashSet::default();
        }
        let encoded = layout.glyphs.cmap.iter().filter(|(code_point, _)| font::is_non_spacing_mark(**code_point));
        let mut marks: FxHashSet<_> = encoded.map(|(_, &glyph)| glyph).collect();
        let characters: FxHashSet<_> = layout.glyphs.cmap.values().copied().collect();
        for subtable in layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables) {
            let made = made_from(&subtable.rules, &marks);
            marks.extend(made.into_iter().filter(|glyph| !characters.contains(glyph)));
        }
        marks
    }
}

/// The glyphs that `rules` make out of `marks` alone.
fn made_from(rules: &Rules, marks: &FxHashSet<GlyphId>) -> Vec<GlyphId> {
    match rules {
        Rules::Single(rules) => rules.iter().filter(|(from, _)| marks.contains(from)).map(|(_, &to)| to).collect(),
        Rules::Multiple(rules) | Rules::Alternate(rules) => {
            rules.iter().filter(|(from, _)| marks.contains(from)).flat_map(|(_, to)| to).copied().collect()
        }
        Rules::Ligature(rules) => {
            let of_marks = rules.iter().filter(|rule| rule.components.iter().all(|glyph| marks.contains(glyph)));
            of_marks.map(|rule| rule.glyph).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether shaping tells a glyph without a class from a base: where bases are passed over, and at the start of a
/// ligature whose other components are marks.
fn told_from_bases(layout: &Layout) -> impl Fn(GlyphId) -> bool {
    let ignores_bases = layout.gsub.lookups.iter().chain(&layout.gpos.lookups).any(|lookup| lookup.flags.ignore_bases);
    let subtables = layout.gsub.lookups.iter().flat_map(|lookup| &lookup.subtables);
    let ligatures =
        subtables.flat_map(|subtable| if let Rules::Ligature(all) = &subtable.rules { &all[..] } else { &[] });
    let is_mark = |&glyph: &GlyphId| layout.gdef.class(glyph) == Some(GlyphClass::Mark);
    let starts: FxHashSet<_> = (ligatures.filter_map(|ligature| ligature.components.split_first()))
        .filter(|(_, rest)| !rest.is_empty() && rest.iter().all(is_mark))
        .map(|(&first, _)| first)
        .collect();
    move |glyph| ignores_bases || starts.contains(&glyph)
}
