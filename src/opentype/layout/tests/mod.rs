//! Tables are checked by reading them back, by read-fonts, and by shaping with harfrust.

mod large;
mod reading;
mod round_trip;

use harfrust::{Buffer, FontFuncs, ShapeOptions, ShapePlan, ShaperFont};

use super::{KernTable, Tables, read, write};
use crate::font::{Name, Tag, ValueRecord};
use crate::layout::*;
use crate::opentype::sfnt::{Sfnt, font_ref, tag};
use crate::report::{Result, Warnings};

fn set(ids: impl IntoIterator<Item = u16>) -> GlyphSet {
    ids.into_iter().map(GlyphId).collect()
}

fn ids(ids: &[u16]) -> Vec<GlyphId> {
    ids.iter().copied().map(GlyphId).collect()
}

fn kerning(amount: i16) -> PairValue {
    [ValueRecord::advance(amount), ValueRecord::default()]
}

fn rule(backtrack: &[GlyphSet], input: &[GlyphSet], lookahead: &[GlyphSet], lookup: usize) -> ContextRule {
    let calls = vec![LookupCall { position: 0, lookup: LookupId(lookup) }];
    ContextRule {
        backtrack: backtrack.into(),
        input: input.into(),
        lookahead: lookahead.into(),
        calls,
        ..Default::default()
    }
}

fn glyphs(count: u16) -> GlyphList {
    GlyphList::from_names((0..count).map(|id| format!("g{id}")))
}

/// A layout with a lookup for each of the rules, all under `DFLT` in a feature that is on by default.
fn layout_of(glyph_count: u16, kind: TableKind, rules: impl IntoIterator<Item = Rules>) -> Layout {
    let mut layout = Layout::new(glyphs(glyph_count));
    let (table, feature) = (layout.table_mut(kind), if kind == TableKind::Gsub { b"ccmp" } else { b"dist" });
    for (number, rules) in (1..).zip(rules) {
        let id = table.push(Lookup::new(format!("{}_{number}", Tag::new(feature)), LookupFlags::default(), [rules]));
        table.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE).link(Tag::new(feature), id);
    }
    layout
}

fn compile(layout: &Layout) -> Tables {
    let mut warnings = Warnings::new();
    let tables = write(layout, 0, KernTable::Allowed, &mut warnings).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    tables
}

/// A font with these tables and the names that they need.
fn font_of(tables: &Tables) -> Vec<u8> {
    use write_fonts::tables::name::{Name, NameRecord};
    let record = |(id, name): &(u16, LocalName)| {
        NameRecord::new(name.platform, name.encoding, name.language, (*id).into(), name.text.clone().into())
    };
    let mut sfnt = Sfnt::default();
    sfnt.insert(tag::NAME, write_fonts::dump_table(&Name::new(tables.names.iter().map(record).collect())).unwrap());
    sfnt.insert(tag::MAXP, vec![0, 0, 0x50, 0, 0xFF, 0xFF]);
    for (tag, table) in [tag::GSUB, tag::GPOS, tag::GDEF, tag::KERN].into_iter().zip([
        &tables.gsub,
        &tables.gpos,
        &tables.gdef,
        &tables.kern,
    ]) {
        sfnt.set(tag, table.clone());
    }
    sfnt.into_bytes()
}

fn decompile(tables: &Tables, glyph_count: u16) -> Result<(Layout, Warnings)> {
    let mut warnings = Warnings::new();
    Ok((read(&font_ref(&font_of(tables))?, glyphs(glyph_count), &mut warnings)?, warnings))
}

fn round_trip(layout: &Layout) -> Layout {
    let (layout, warnings) = decompile(&compile(layout), layout.glyphs.len() as u16).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    layout
}

/// Glyphs with no advance, each at a private-use character.
struct ById;

impl FontFuncs for ById {
    fn nominal_glyph(&self, _: &ShaperFont, code: u32) -> Option<harfrust::GlyphId> {
        code.checked_sub(0xF_0000).map(Into::into)
    }

    fn glyph_h_advance(&self, _: &ShaperFont, _: harfrust::GlyphId) -> i32 {
        0
    }
}

/// A function from a run to each glyph's id, x offset, y offset and advance.
fn shaper(layout: &Layout) -> impl Fn(&[u16]) -> Vec<[i32; 4]> + use<> {
    let font = harfrust::Font::new(font_of(&compile(layout)), 0).unwrap();
    let plan = ShapePlan::new(&font, harfrust::Direction::LeftToRight, None, None, &[]);
    move |run| {
        let mut buffer = Buffer::new();
        buffer.push_codepoints(&Vec::from_iter(run.iter().map(|&id| 0xF_0000 + u32::from(id))));
        buffer.set_direction(plan.direction());
        let font = ShaperFont::new(&font).with_font_funcs(Some(&ById));
        harfrust::shape(&font, &mut buffer, ShapeOptions::new().plan(Some(&plan))).unwrap();
        let placed = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
        placed.map(|(info, at)| [info.glyph_id as i32, at.x_offset, at.y_offset, at.x_advance]).collect()
    }
}
