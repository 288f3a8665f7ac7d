//! Where FontForge builds something other than what an SFD seems to say.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::mentions::Glyphs;
use super::{Fault, Findings, repeats};
use crate::font::{Action, Context, ContextFormat, Font, Glyph, GlyphNames, GlyphRule, LookupKind, Name, Pattern};
use crate::report::{Place, listing, plural};

pub(super) fn check(font: &Font, glyphs: &Glyphs, findings: &mut Findings) {
    for context in &font.contexts {
        ignored_rules(context, findings);
        if context.kind == LookupKind::ReverseSubstitution {
            reverse_order(context, glyphs, findings);
        }
        for classes in context.classes.parts() {
            overlaps(classes.iter().map(|class| &class.glyphs), &context.subtable, &context.place, findings);
        }
    }
    for table in &font.kern_classes {
        for classes in [&table.first, &table.second] {
            overlaps(classes.iter().map(|class| &class.glyphs), &table.subtable, &table.place, findings);
        }
    }
    overlaps(font.mark_classes.iter().map(|class| &class.glyphs), "MarkAttachClasses", &Place::default(), findings);
    competing_rules(glyphs, findings);
    consumed_pairs(font, glyphs, findings);
    empty_lookups(font, glyphs, findings);
}

fn ignored_rules(context: &Context, findings: &mut Findings) {
    let has_class_0 = context.classes.input.first().is_some_and(|class| !class.glyphs.is_empty());
    for (index, rule) in context.rules.iter().enumerate() {
        let cause = match &rule.pattern {
            _ if index > 0 && context.format == ContextFormat::Coverages => "a subtable by coverage holds only one",
            Pattern::Classes(numbers) if numbers.input.first() == Some(&0) && !has_class_0 => {
                "it starts with class 0, which there matches nothing"
            }
            Pattern::Classes(numbers)
                if (numbers.parts().into_iter().zip(context.classes.parts()))
                    .any(|(used, classes)| used.iter().any(|&class| usize::from(class) >= classes.len().max(1))) =>
            {
                "it uses a class that does not exist"
            }
            _ => continue,
        };
        let message = format!("rule {} of subtable \"{}\" never applies: {cause}", index + 1, context.subtable);
        findings.add(Fault::IgnoredRule, rule.place.or(&context.place), message);
    }
}

/// FontForge sorts the input by glyph id, and leaves the replacements as they are.
fn reverse_order(context: &Context, glyphs: &Glyphs, findings: &mut Findings) {
    let Some(rule) = context.rules.first() else { return };
    let Pattern::Coverages(coverages) = &rule.pattern else { return };
    let Some(input) = coverages.input.first() else { return };
    let mut sorted: Vec<_> = input.iter().filter_map(|name| Some((glyphs.id(name)?, name))).collect();
    sorted.sort_unstable();
    let meant: FxHashSet<_> = input.iter().zip(&rule.replacements).collect();
    let replacements = rule.replacements.iter().filter(|name| glyphs.id(name).is_some());
    let mut built = sorted.iter().map(|&(_, name)| name).zip(replacements);
    let fault = match built.find(|pair| !meant.contains(pair)) {
        Some((from, to)) => format!("is out of glyph order, so it turns `{from}` into `{to}`"),
        None if input.len() == rule.replacements.len() => return,
        None => format!("has {} for {}", plural(rule.replacements.len(), "replacement"), plural(input.len(), "glyph")),
    };
    findings.add(
        Fault::ReverseOrder,
        rule.place.or(&context.place),
        format!("subtable \"{}\" {fault}", context.subtable),
    );
}

fn overlaps<'a>(classes: impl Iterator<Item = &'a GlyphNames>, owner: &str, place: &Place, findings: &mut Findings) {
    let members = classes.enumerate().flat_map(|(class, names)| names.iter().map(move |name| (name, (class, name))));
    let twice: IndexSet<_> = repeats(members).filter(|(a, b)| a.0 != b.0).map(|(_, (_, name))| name).collect();
    if !twice.is_empty() {
        findings.add(Fault::ClassOverlap, place, format!("\"{owner}\" has glyphs in two classes: {}", listing(twice)));
    }
}

/// Two entries of one subtable that match the same glyphs, with different results.
fn competing_rules(glyphs: &Glyphs, findings: &mut Findings) {
    let rules = glyphs.all().iter().flat_map(|&glyph| glyph.rules.iter().map(move |rule| (glyph, rule)));
    let keyed = rules.map(|(glyph, rule): (&Glyph, &GlyphRule)| {
        let matched = match &rule.action {
            Action::Ligature(components) => (None, &components[..]),
            Action::Pair { second, .. } => (Some(glyph.index), std::slice::from_ref(second)),
            _ => (Some(glyph.index), &[][..]),
        };
        ((&rule.subtable, matched), (glyph, rule))
    });
    for ((first, earlier), (second, rule)) in repeats(keyed) {
        if first.index != second.index {
            let message =
                format!("`{}` and `{}` are made of the same glyphs in \"{}\"", first.name, second.name, rule.subtable);
            findings.add_repeat(Fault::DeadRule, [&first.place, &second.place], message);
        } else if earlier != rule {
            let message =
                format!("`{}` has two rules in \"{}\", and only the first applies", second.name, rule.subtable);
            findings.add(Fault::IgnoredRule, &second.place, message);
        }
    }
    for glyph in glyphs.all() {
        let kerns = glyph.kerns.iter().map(|kern| ((&kern.subtable, kern.second), kern));
        if let Some((_, kern)) = repeats(kerns).find(|(first, second)| first != second) {
            let message =
                format!("`{}` is kerned twice with glyph {} in \"{}\"", glyph.name, kern.second.0, kern.subtable);
            findings.add(Fault::IgnoredRule, &glyph.place, message);
        }
    }
}

/// A value for one second glyph makes every pair of the subtable consume its second glyph.
fn consumed_pairs(font: &Font, glyphs: &Glyphs, findings: &mut Findings) {
    let (mut consuming, mut plain) = (FxHashSet::default(), FxHashSet::default());
    for glyph in glyphs.all() {
        plain.extend(glyph.kerns.iter().map(|kern| &kern.subtable));
        for rule in &glyph.rules {
            if let Action::Pair { values: [_, second], .. } = &rule.action {
                if second.is_zero() { &mut plain } else { &mut consuming }.insert(&rule.subtable);
            }
        }
    }
    for lookup in &font.lookups {
        for subtable in lookup.subtables.iter().filter(|own| consuming.contains(&own.name) && plain.contains(&own.name))
        {
            let message =
                format!("in \"{}\" no second glyph starts the next pair, since some are adjusted", subtable.name);
            findings.add(Fault::ConsumedPairs, &lookup.place, message);
        }
    }
}

fn empty_lookups(font: &Font, glyphs: &Glyphs, findings: &mut Findings) {
    let own = glyphs.all().iter().flat_map(|glyph| {
        let kerns = glyph.kerns.iter().chain(&glyph.vertical_kerns).map(|kern| &kern.subtable);
        kerns.chain(glyph.rules.iter().map(|rule| &rule.subtable))
    });
    let used: FxHashSet<&Name> = (own.chain(font.contexts.iter().map(|context| &context.subtable)))
        .chain(font.kern_classes.iter().map(|table| &table.subtable))
        .chain(font.state_machines.iter().map(|machine| &machine.subtable))
        .chain(font.anchor_classes.iter().filter_map(|class| class.subtable.as_ref()))
        .collect();
    for lookup in font.lookups.iter().filter(|lookup| !lookup.subtables.iter().any(|own| used.contains(&own.name))) {
        findings.add(Fault::EmptyLookup, &lookup.place, format!("lookup \"{}\" has no rules", lookup.name));
    }
}
