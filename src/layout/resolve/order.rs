//! Which glyphs are output, and in what order.

use rustc_hash::FxHashMap;

use super::{ResolveOptions, cmap};
use crate::font::{Font, GlyphTable};
use crate::layout::{GlyphEntry, GlyphList};
use crate::report::{Diagnostic, Result, Warnings, listing, plural};

/// The glyphs that TrueType fonts start with: the name of a made-up one, and the names that take its place.
const RESERVED: [(&str, &[&str]); 3] = [
    (".notdef", &[".notdef"]),
    (".null", &[".null", "uni0000"]),
    ("nonmarkingreturn", &["nonmarkingreturn", "uni000D"]),
];

/// Which glyphs are output, and in what order.
#[derive(Clone, Debug, Default)]
pub(crate) enum GlyphOrder {
    /// Those that FontForge would generate, with its made-up first glyphs.
    #[default]
    FontForge,
    /// All, as `Font::all_glyphs` yields them: a binary font keeps its own order.
    Stored,
    /// Exactly these, matched by name and then by code point.
    Like(GlyphList),
}

/// The glyphs of the output and their characters.
pub(crate) fn list_glyphs(
    font: &Font,
    order: &GlyphOrder,
    options: ResolveOptions,
    warnings: &mut Warnings,
) -> Result<GlyphList> {
    let table = GlyphTable::new(font);
    let entry = |position: usize| GlyphEntry { name: table.glyphs[position].name.clone(), source: Some(position) };
    let entries: Vec<_> = match order {
        GlyphOrder::FontForge => {
            let mut reserved = reserved(&table, if options.cff { 1 } else { RESERVED.len() });
            let mut pending = worth_outputting(&table);
            let mut slots = if font.subfonts.is_empty() { cmap::slots(font, &table) } else { Default::default() };
            let mut by_index: Vec<_> = (0..table.glyphs.len()).collect();
            if let Some(master) = leading_master(font) {
                let indexes: FxHashMap<_, _> = master.glyphs.iter().map(|glyph| (&glyph.name, glyph.index)).collect();
                by_index.sort_by_key(|&at| indexes.get(&table.glyphs[at].name).map_or(u32::MAX, |index| index.0));
                slots.split_off(&font.encoding.own_slots());
                reserved[0].source = reserved[0].source.or_else(|| replacement_character(font, &table));
            }
            reserved.iter().filter_map(|entry| entry.source).for_each(|position| pending[position] = false);
            let positions = slots.into_values().chain(by_index);
            reserved.into_iter().chain(positions.filter(|&at| std::mem::take(&mut pending[at])).map(entry)).collect()
        }
        GlyphOrder::Stored => (0..table.glyphs.len()).map(entry).collect(),
        GlyphOrder::Like(model) => like(model, font, &table, warnings),
    };
    if entries.len() > usize::from(u16::MAX) {
        let message = format!("the font has {} glyphs, and OpenType numbers at most 65,535", entries.len());
        return Err(Diagnostic::error("limit::glyph_count", message).help("split the font, or remove glyphs").into());
    }
    let mut list = GlyphList { entries, ..GlyphList::default() };
    cmap::fill(&mut list, font, &table, matches!(order, GlyphOrder::Stored));
    Ok(list)
}

/// FontForge encodes a multiple-master font anew on opening it, with the unencoded glyphs in this master's order.
fn leading_master(font: &Font) -> Option<&Font> {
    let first = font.multiple_master.as_ref()?.masters.first()?;
    (font.encoding.own_slots() > 0).then_some(&first.font)
}

/// In these encodings, that step also makes U+FFFD the `.notdef`.
fn replacement_character(font: &Font, table: &GlyphTable) -> Option<usize> {
    let applies = font.encoding.is_unicode() || font.encoding.name.eq_ignore_ascii_case("AdobeStandard");
    table.glyphs.iter().position(|glyph| applies && glyph.code_point == Some(char::REPLACEMENT_CHARACTER.into()))
}

fn reserved(table: &GlyphTable, count: usize) -> Vec<GlyphEntry> {
    let entry = |(index, (made_up, names)): (usize, &(&str, &[&str]))| {
        let source = table.glyphs.iter().position(|glyph| {
            let numbered = index > 0 && glyph.index.0 as usize == index && *glyph.name == format!("glyph{index}");
            numbered || names.contains(&glyph.name.as_str())
        });
        GlyphEntry { name: source.map_or((*made_up).into(), |position| table.glyphs[position].name.clone()), source }
    };
    RESERVED[..count].iter().enumerate().map(entry).collect()
}

/// A glyph is output if it draws, has a width set on purpose or an anchor, or is the target of a reference.
fn worth_outputting(table: &GlyphTable) -> Vec<bool> {
    let own = table.glyphs.iter().map(|glyph| glyph.flags.width_set || !glyph.anchors.is_empty() || table.draws(glyph));
    let mut worth: Vec<_> = own.collect();
    let references = table.glyphs.iter().flat_map(|glyph| glyph.layers()).flat_map(|(_, layer)| &layer.references);
    references.filter_map(|reference| table.position(reference.glyph)).for_each(|position| worth[position] = true);
    worth
}

/// The model's glyphs under the model's names.
fn like(model: &GlyphList, font: &Font, table: &GlyphTable, warnings: &mut Warnings) -> Vec<GlyphEntry> {
    let mut by_name = FxHashMap::<&str, Vec<usize>>::default();
    table.glyphs.iter().enumerate().rev().for_each(|(at, glyph)| by_name.entry(&glyph.name).or_default().push(at));
    let mut named = |name: &str| by_name.get_mut(name)?.pop();
    let mut entries: Vec<_> =
        model.entries.iter().map(|entry| GlyphEntry { name: entry.name.clone(), source: named(&entry.name) }).collect();
    let mut free = vec![true; table.glyphs.len()];
    entries.iter().filter_map(|entry| entry.source).for_each(|position| free[position] = false);
    let characters = cmap::characters(font, table, &vec![true; free.len()], true);
    for (code_point, id) in &model.cmap {
        let source = &mut entries[id.index()].source;
        if source.is_none() {
            *source = characters.get(code_point).copied().filter(|&position| std::mem::take(&mut free[position]));
        }
    }
    let is_reserved = |name: &str| RESERVED.iter().any(|(made_up, _)| *made_up == name);
    let unmatched = entries.iter().filter(|entry| entry.source.is_none() && !is_reserved(&entry.name));
    let absent: Vec<_> = unmatched.map(|entry| &entry.name).collect();
    if !absent.is_empty() {
        let message =
            format!("the source lacks {} of the glyph order: {}", plural(absent.len(), "glyph"), listing(absent));
        warnings
            .push(Diagnostic::warning("layout::glyph_not_in_source", message).help("these stay empty, with no rules"));
    }
    let worth = worth_outputting(table);
    let extra: Vec<_> = (0..free.len()).filter(|&at| free[at] && worth[at]).map(|at| &table.glyphs[at].name).collect();
    if !extra.is_empty() {
        let message =
            format!("the glyph order lacks {} of the source: {}", plural(extra.len(), "glyph"), listing(extra));
        warnings.push(
            Diagnostic::warning("layout::glyph_not_in_order", message).help("these are left out, with their rules"),
        );
    }
    entries
}
