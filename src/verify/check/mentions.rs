//! Names that lead nowhere, or to two things.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fault, Findings, repeats};
use crate::font::{Action, Context, Font, Glyph, GlyphNames, GlyphTable, Name, Pattern};
use crate::layout::{GlyphId, GlyphList};
use crate::report::{Place, listing};

/// The font's glyphs beside those of the output.
pub(super) struct Glyphs<'a> {
    table: GlyphTable<'a>,
    list: &'a GlyphList,
    /// The id of each of the table's glyphs, if it is output.
    ids: Vec<Option<GlyphId>>,
    positions: FxHashMap<&'a Name, usize>,
}

impl<'a> Glyphs<'a> {
    pub fn new(font: &'a Font, list: &'a GlyphList) -> Self {
        let table = GlyphTable::new(font);
        let mut ids = vec![None; table.glyphs.len()];
        for id in list.ids() {
            list[id].source.and_then(|source| ids.get_mut(source)).into_iter().for_each(|slot| *slot = Some(id));
        }
        let positions =
            table.glyphs.iter().enumerate().rev().map(|(position, &glyph)| (&glyph.name, position)).collect();
        Self { table, list, ids, positions }
    }

    pub fn all(&self) -> &[&'a Glyph] {
        &self.table.glyphs
    }

    pub fn id(&self, name: &Name) -> Option<GlyphId> {
        self.ids[*self.positions.get(name)?]
    }

    pub fn place(&self, glyph: GlyphId) -> Place {
        let source = self.list[glyph].source.and_then(|source| self.table.glyphs.get(source));
        source.map(|glyph| glyph.place.clone()).unwrap_or_default()
    }

    /// Reports the names of a rule that lead to no glyph of the output.
    fn require<'n>(
        &self,
        names: impl IntoIterator<Item = &'n Name>,
        user: &str,
        place: &Place,
        findings: &mut Findings,
    ) {
        let missing: IndexSet<_> = names.into_iter().filter(|name| self.id(name).is_none()).collect();
        let (empty, absent): (Vec<_>, Vec<_>) = missing.into_iter().partition(|name| self.positions.contains_key(name));
        if !absent.is_empty() {
            findings.add(
                Fault::DanglingName,
                place,
                format!("{user} names what is not in the font: {}", listing(absent)),
            );
        }
        if !empty.is_empty() {
            let message = format!("{user} names what FontForge leaves out as empty: {}", listing(empty));
            findings.add(Fault::GlyphNotOutput, place, message);
        }
    }

    /// Reports the members of classes that are not in the font. The others still work.
    fn expect<'n>(
        &self,
        names: impl IntoIterator<Item = &'n Name>,
        user: &str,
        place: &Place,
        findings: &mut Findings,
    ) {
        let absent: IndexSet<_> = names.into_iter().filter(|name| !self.positions.contains_key(name)).collect();
        if !absent.is_empty() {
            findings.add(
                Fault::StaleMember,
                place,
                format!("{user} lists what is not in the font: {}", listing(absent)),
            );
        }
    }
}

pub(super) fn check(font: &Font, glyphs: &Glyphs, findings: &mut Findings) {
    repeated_names(font, findings);
    undeclared(font, glyphs, findings);
    for (glyph, _) in glyphs.all().iter().zip(&glyphs.ids).filter(|(_, id)| id.is_some()) {
        glyph_mentions(glyph, glyphs, findings);
    }
    for (glyph, _) in glyphs.all().iter().zip(&glyphs.ids).filter(|(_, id)| id.is_none()) {
        if glyph.rules.iter().any(|rule| matches!(rule.action, Action::Ligature(_))) {
            let message = format!("FontForge leaves out the ligature `{}` as empty", glyph.name);
            findings.add(Fault::GlyphNotOutput, &glyph.place, message);
        }
    }
    font.contexts.iter().for_each(|context| context_mentions(context, glyphs, findings));
    for table in &font.kern_classes {
        let members = table.first.iter().chain(&table.second).flat_map(|class| &class.glyphs);
        glyphs.expect(members, &format!("subtable \"{}\"", table.subtable), &table.place, findings);
    }
    for (what, groups) in [("mark class", &font.mark_classes), ("mark set", &font.mark_sets), ("group", &font.groups)] {
        for group in groups {
            glyphs.expect(&group.glyphs, &format!("{what} \"{}\"", group.name), &Place::default(), findings);
        }
    }
    for machine in &font.state_machines {
        let user = format!("subtable \"{}\"", machine.subtable);
        glyphs.expect(machine.classes.iter().flatten(), &user, &Place::default(), findings);
    }
    let extenders = font.justification.iter().flat_map(|script| &script.extenders);
    glyphs.expect(extenders, "the JSTF table", &Place::default(), findings);
}

fn repeated_names(font: &Font, findings: &mut Findings) {
    let lookups = font.lookups.iter().map(|lookup| ("lookups", &lookup.name, &lookup.place));
    let subtables = (font.lookups.iter())
        .flat_map(|lookup| lookup.subtables.iter().map(|own| ("subtables", &own.name, own.place.or(&lookup.place))));
    let classes = font.anchor_classes.iter().map(|class| ("anchor classes", &class.name, &class.place));
    let all = lookups.chain(subtables).chain(classes).map(|named| ((named.0, named.1), named));
    for ((.., first), (what, name, second)) in repeats(all) {
        findings.add_repeat(Fault::RepeatedName, [first, second], format!("two {what} are named \"{name}\""));
    }
}

/// Subtables, anchor classes, lookups and mark filters that are used and not declared.
fn undeclared(font: &Font, glyphs: &Glyphs, findings: &mut Findings) {
    let lookups = font.lookups.iter().map(|lookup| ("lookup", &lookup.name));
    let subtables = font.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|own| ("subtable", &own.name));
    let classes = font.anchor_classes.iter().map(|class| ("anchor class", &class.name));
    let mut known: FxHashSet<_> = lookups.chain(subtables).chain(classes).collect();
    let mut uses = |what, name, place: &Place| {
        if known.insert((what, name)) {
            findings.add(Fault::Undeclared, place, format!("the font has no {what} \"{name}\""));
        }
    };
    for class in &font.anchor_classes {
        class.subtable.iter().for_each(|subtable| uses("subtable", subtable, &class.place));
    }
    font.kern_classes.iter().for_each(|table| uses("subtable", &table.subtable, &table.place));
    for context in &font.contexts {
        uses("subtable", &context.subtable, &context.place);
        for rule in &context.rules {
            rule.calls.iter().for_each(|call| uses("lookup", &call.lookup, rule.place.or(&context.place)));
        }
    }
    for glyph in glyphs.all() {
        let kerns = glyph.kerns.iter().chain(&glyph.vertical_kerns).map(|kern| &kern.subtable);
        kerns
            .chain(glyph.rules.iter().map(|rule| &rule.subtable))
            .for_each(|name| uses("subtable", name, &glyph.place));
        glyph.anchors.iter().for_each(|anchor| uses("anchor class", &anchor.class, &glyph.place));
    }
    for lookup in &font.lookups {
        let lacks_set = lookup.flags.mark_set.is_some_and(|set| usize::from(set) >= font.mark_sets.len());
        if lacks_set || usize::from(lookup.flags.mark_class) > font.mark_classes.len() {
            let message =
                format!("the font lacks the mark class or set of lookup \"{}\", so it sees no mark", lookup.name);
            findings.add(Fault::Undeclared, &lookup.place, message);
        }
    }
}

fn glyph_mentions(glyph: &Glyph, glyphs: &Glyphs, findings: &mut Findings) {
    let rules = glyph.rules.iter().flat_map(|rule| match &rule.action {
        Action::Single(text) => GlyphNames::parse(text).to_vec(),
        Action::Pair { second, .. } => vec![second.clone()],
        Action::Multiple(names) | Action::Alternate(names) | Action::Ligature(names) => names.to_vec(),
        Action::Position(_) => Vec::new(),
    });
    let rules: Vec<_> = rules.collect();
    let growth = [&glyph.details.math.vertical, &glyph.details.math.horizontal];
    let math = growth.into_iter().flat_map(|own| own.variants.iter().chain(own.parts.iter().map(|part| &part.glyph)));
    glyphs.require(rules.iter().chain(math), &format!("a rule of `{}`", glyph.name), &glyph.place, findings);
}

fn context_mentions(context: &Context, glyphs: &Glyphs, findings: &mut Findings) {
    let user = format!("subtable \"{}\"", context.subtable);
    let members = context.classes.parts().into_iter().flatten().flat_map(|class| &class.glyphs);
    glyphs.expect(members, &user, &context.place, findings);
    let is_lost = |set: &[Name]| !set.is_empty() && set.iter().all(|name| glyphs.id(name).is_none());
    for class in context.classes.parts().into_iter().flatten().filter(|class| is_lost(&class.glyphs)) {
        glyphs.require(&class.glyphs, &format!("a whole class of {user}"), &context.place, findings);
    }
    for rule in &context.rules {
        let place = rule.place.or(&context.place);
        glyphs.require(&rule.replacements, &user, place, findings);
        match &rule.pattern {
            Pattern::Glyphs(names) => {
                let missing: IndexSet<_> =
                    names.parts().into_iter().flatten().filter(|n| glyphs.id(n).is_none()).collect();
                if !missing.is_empty() {
                    let message = format!("a rule of {user} matches more widely, as it lacks {}", listing(missing));
                    findings.add(Fault::WidenedRule, place, message);
                }
            }
            Pattern::Coverages(coverages) => {
                let (lost, rest): (Vec<_>, Vec<_>) =
                    coverages.parts().into_iter().flatten().partition(|set| is_lost(set));
                glyphs.require(lost.into_iter().flatten(), &format!("a whole coverage of {user}"), place, findings);
                glyphs.expect(rest.into_iter().flatten(), &user, place, findings);
            }
            Pattern::Classes(_) => {}
        }
    }
}
