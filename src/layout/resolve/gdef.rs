//! Glyph classes, carets, mark filters and named groups.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Missing, Resolver};
use crate::font::{self, AutomaticClasses};
use crate::layout::{Caret, Gdef, GlyphClass, GlyphId, Group, LookupFlags};

pub(super) fn gdef(resolver: &Resolver) -> Gdef {
    let (font, missing) = (resolver.font, &mut Missing::default());
    let classes = resolver.classes(font.mark_classes.iter().take(255).map(|group| &group.glyphs[..]), missing);
    let named = |group: &font::Group, glyphs| Group { name: group.name.clone(), glyphs };
    let mut gdef = Gdef {
        classes: glyph_classes(resolver),
        mark_classes: font.mark_classes.iter().zip(classes).map(|(group, glyphs)| named(group, glyphs)).collect(),
        mark_sets: font.mark_sets.iter().map(|group| named(group, resolver.set(&group.glyphs, missing))).collect(),
        carets: resolver.output().filter_map(|(id, glyph)| Some((id, carets(glyph)?))).collect(),
        ..Gdef::default()
    };
    if resolver.output().any(|(_, glyph)| glyph.class == font::GlyphClass::None) {
        gdef.declare_classes();
    }
    gdef
}

/// None at all if every glyph is a base by default, so that shapers derive the classes from Unicode.
fn glyph_classes(resolver: &Resolver) -> BTreeMap<GlyphId, GlyphClass> {
    let automatic = AutomaticClasses::new(resolver.font);
    let (mut classes, mut needed) = (Vec::new(), false);
    for (id, glyph) in resolver.output() {
        let class = match if glyph.class == font::GlyphClass::Automatic { automatic.of(glyph) } else { glyph.class } {
            font::GlyphClass::Automatic | font::GlyphClass::None => None,
            font::GlyphClass::Base => Some(GlyphClass::Base),
            font::GlyphClass::Ligature => Some(GlyphClass::Ligature),
            font::GlyphClass::Mark => Some(GlyphClass::Mark),
            font::GlyphClass::Component => Some(GlyphClass::Component),
        };
        needed |= glyph.class != font::GlyphClass::Automatic || class != Some(GlyphClass::Base);
        classes.extend(class.map(|class| (id, class)));
    }
    classes.into_iter().filter(|_| needed).collect()
}

fn carets(glyph: &font::Glyph) -> Option<Vec<Caret>> {
    let mut positions = glyph.carets.as_ref()?.positions.clone();
    positions.retain(|&position| position != 0 || glyph.flags.fixed_caret_count);
    positions.sort_unstable();
    (!positions.is_empty()).then(|| positions.into_iter().map(|position| Caret::Coordinate(position, None)).collect())
}

/// A mark class or set that does not exist holds no mark, so the lookup skips them all.
pub(super) fn flags(flags: font::LookupFlags, gdef: &Gdef) -> LookupFlags {
    let mut flags = LookupFlags::from_bits(flags.bits() as u16, flags.mark_set.unwrap_or(0));
    if usize::from(flags.mark_class) > gdef.mark_classes.len() {
        flags.ignore_marks |= flags.mark_set.is_none();
        flags.mark_class = 0;
    }
    if flags.mark_set.take_if(|set| usize::from(*set) >= gdef.mark_sets.len()).is_some() {
        flags.ignore_marks = true;
    }
    flags
}

/// The font's groups, then the classes of its kerning and contexts that have more than a number for a name.
pub(super) fn groups(resolver: &Resolver) -> Vec<Group> {
    let font = resolver.font;
    let kerning = font.kern_classes.iter().flat_map(|table| table.first.iter().chain(&table.second));
    let contexts = font.contexts.iter().flat_map(|context| context.classes.parts()).flatten();
    let classes =
        kerning.map(|class| (&class.name, &class.glyphs)).chain(contexts.map(|class| (&class.name, &class.glyphs)));
    let classes =
        classes.filter(|(name, glyphs)| !glyphs.is_empty() && !name.bytes().all(|byte| byte.is_ascii_digit()));
    let mut seen = FxHashSet::default();
    (font.groups.iter().map(|group| (&group.name, &group.glyphs)).chain(classes))
        .map(|(name, glyphs)| Group { name: name.clone(), glyphs: resolver.set(glyphs, &mut Missing::default()) })
        .filter(|group| seen.insert((group.name.clone(), group.glyphs.clone())))
        .collect()
}
