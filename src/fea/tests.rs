//! Feature files in and out, judged by what their lookups do to runs of glyphs.

mod reading;
mod writing;

use super::*;
use crate::layout::{GlyphId, GlyphList, Shaper, TableKind};

const GLYPHS: &str = ".notdef a b c d e f g x y z acute grave a-b sub cid00007 cid00008 cid00009";

fn glyphs() -> GlyphList {
    GlyphList::from_names(GLYPHS.split(' '))
}

fn ids(names: &str) -> Vec<GlyphId> {
    let glyphs = glyphs();
    names.split(' ').map(|name| glyphs.by_name()[name]).collect()
}

fn try_compile(text: &str) -> Result<Compiled> {
    compile(&Source::new("test.fea", text), glyphs().into(), &mut Vec::new())
}

fn layout(text: &str) -> Layout {
    try_compile(text).unwrap_or_else(|error| panic!("{error:?}\n{text}")).layout
}

/// The layout of one feature with these statements.
fn feature(body: &str) -> Layout {
    layout(&format!("feature test {{ {body} }} test;"))
}

/// The run after every lookup of a table that some feature has.
fn shape_ids(layout: &Layout, kind: TableKind, run: &[GlyphId]) -> String {
    let table = layout.table(kind);
    let features = table.lang_systems().flat_map(|(.., lang_sys)| lang_sys.all_features());
    let lookups: std::collections::BTreeSet<_> = features.flat_map(|(_, lookups)| lookups).copied().collect();
    let run = Shaper::new(table, &layout.gdef).shape(lookups, run);
    run.iter().map(|glyph| glyph.describe(&run, &layout.glyphs)).collect::<Vec<_>>().join(" ")
}

fn shape(layout: &Layout, run: &str) -> String {
    shape_ids(layout, if layout.gsub.is_empty() { TableKind::Gpos } else { TableKind::Gsub }, &ids(run))
}
