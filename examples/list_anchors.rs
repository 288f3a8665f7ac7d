//! List every anchor of a font's mark lookups, one to a line, separated by tabs. The font may be a source or a binary.
//!
//! `sfdkit convert Font.ttf -o - --to fea` shows the same anchors as feature code.

use std::collections::HashMap;

use sfdkit::font::{AnchorKind, LookupKind};

fn main() -> sfdkit::Result<()> {
    let sampler = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/Sampler.sfd");
    let (document, _) = sfdkit::open(std::env::args_os().nth(1).unwrap_or(sampler.into()))?;
    let font = document.font();

    let mut by_class = HashMap::<_, Vec<_>>::new();
    for glyph in font.all_glyphs() {
        for anchor in &glyph.anchors {
            by_class.entry(&anchor.class).or_default().push((&glyph.name, anchor));
        }
    }

    println!("lookup\tclass\tglyph\trole\tx\ty");
    let attaches_marks = [LookupKind::MarkToBase, LookupKind::MarkToLigature, LookupKind::MarkToMark];
    for lookup in font.lookups.iter().filter(|lookup| attaches_marks.contains(&lookup.kind)) {
        let is_own = |name| lookup.subtables.iter().any(|subtable| &subtable.name == name);
        for class in font.anchor_classes.iter().filter(|class| class.subtable.as_ref().is_some_and(is_own)) {
            for (glyph, anchor) in by_class.get(&class.name).into_iter().flatten() {
                let role = match anchor.kind {
                    AnchorKind::Mark => "mark".to_owned(),
                    AnchorKind::Ligature => format!("component {}", u32::from(anchor.component) + 1),
                    _ => "base".to_owned(),
                };
                println!("{}\t{}\t{glyph}\t{role}\t{}\t{}", lookup.name, class.name, anchor.point.x, anchor.point.y);
            }
        }
    }
    Ok(())
}
