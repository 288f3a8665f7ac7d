//! Rules that belong to no lookup, because the font does not declare their subtable or anchor class.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Resolver;
use crate::font::Name;
use crate::report::{Diagnostic, Place, listing};

pub(super) fn warning(resolver: &Resolver) -> Option<Diagnostic> {
    let font = resolver.font;
    let subtables: FxHashSet<_> = font.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|s| &s.name).collect();
    let classes: FxHashSet<_> = font.anchor_classes.iter().map(|class| &class.name).collect();
    let in_header = (font.kern_classes.iter().map(|table| (&table.subtable, &table.place)))
        .chain(font.contexts.iter().map(|context| (&context.subtable, &context.place)))
        .chain(font.anchor_classes.iter().filter_map(|class| Some((class.subtable.as_ref()?, &class.place))));
    let mut unknown: IndexMap<&Name, &Place> = in_header.filter(|(name, _)| !subtables.contains(name)).collect();
    for (_, glyph) in resolver.output() {
        let kerns = glyph.kerns.iter().chain(&glyph.vertical_kerns).map(|kern| &kern.subtable);
        let rules = glyph.rules.iter().map(|rule| &rule.subtable).chain(kerns);
        let anchors = glyph.anchors.iter().map(|anchor| &anchor.class).filter(|name| !classes.contains(name));
        for name in rules.filter(|name| !subtables.contains(name)).chain(anchors) {
            unknown.entry(name).or_insert(&glyph.place);
        }
    }
    let names = listing(unknown.keys().map(|name| format!("\"{name}\"")));
    let message = format!("rules use subtables or anchor classes that the font does not declare: {names}");
    let help = "they are left out, as FontForge leaves them out; `sfdkit check` shows the place of each name";
    Some(Diagnostic::warning("layout::undeclared", message).at(unknown.first()?.1).help(help))
}
