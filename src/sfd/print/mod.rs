//! Printing a font as FontForge saves it: the order of its sections is here, and their statements are below.

mod apple;
mod context;
mod glyph;
mod header;
mod layer;
mod lookup;
mod masters;
mod math;
mod rule;
mod strike;
mod table;
mod text;

use std::borrow::Cow;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(super) use layer::marker as layer_marker;
pub(super) use masters::{begin_masters, design_space};
pub(super) use strike::{bitmap, strike_end, strike_header};
pub(super) use text::Out;

use super::grammar::{Section, statements};
use super::read::Bindings;
use crate::font::{Font, Glyph, GlyphIndex, Opaque, Strike};
use text::line;

pub(super) const FIRST_LINE: &str = "SplineFontDB: 3.2\n";

/// What to print besides the font's values.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect<'a> {
    /// Leaves editor state out.
    pub normalize: bool,
    /// Spells rules as version 1 does, with no lookups.
    pub version1: Option<&'a Bindings>,
}

/// Prints the sections of one font, master or subfont.
pub(super) struct Printer<'a> {
    pub font: &'a Font,
    pub dialect: Dialect<'a>,
    is_subfont: bool,
    code_points: OnceLock<FxHashMap<GlyphIndex, u32>>,
}

/// A whole file.
pub(super) fn print(font: &Font, dialect: Dialect) -> Out {
    let mut out = Out::default();
    out.push(FIRST_LINE);
    if let Some(design) = &font.multiple_master {
        design_space(&mut out, design);
        begin_masters(&mut out, font, design);
        design.masters.iter().for_each(|master| Printer::new(&master.font, dialect).whole(&mut out));
    }
    Printer::new(font, dialect).whole(&mut out);
    if font.multiple_master.is_some() {
        out.push("EndMMFonts\n");
    }
    out
}

impl<'a> Printer<'a> {
    pub fn new(font: &'a Font, dialect: Dialect<'a>) -> Self {
        Self { font, dialect, is_subfont: false, code_points: OnceLock::new() }
    }

    fn code_points(&self) -> &FxHashMap<GlyphIndex, u32> {
        let encoded = |glyph: &Glyph| Some((glyph.index, glyph.code_point?));
        self.code_points.get_or_init(|| self.font.glyphs.iter().filter_map(encoded).collect())
    }

    pub fn subfonts(&self) -> impl Iterator<Item = Self> {
        self.font.subfonts.iter().map(|subfont| Self { is_subfont: true, ..Self::new(subfont, self.dialect) })
    }

    fn whole(&self, out: &mut Out) {
        const CHUNK: usize = 64;
        self.header(out);
        self.begin(out);
        if self.font.subfonts.is_empty() {
            let chunks = self.font.glyphs.par_chunks(CHUNK).map(|glyphs| {
                let mut out = Out::default();
                glyphs.iter().for_each(|glyph| self.glyph(out.push("\n"), &self.shown(glyph)));
                out
            });
            chunks.collect::<Vec<_>>().into_iter().for_each(|chunk| out.append(chunk));
            self.duplicates(out.push("EndChars\n"));
        } else {
            self.subfonts().for_each(|subfont| subfont.whole(out));
            out.push("EndSubFonts\n");
        }
        self.font.strikes.iter().for_each(|strike| self.strike(out, strike));
        self.end(out);
    }

    /// The line that ends the font.
    pub fn end(&self, out: &mut Out) {
        out.push(if self.is_subfont { "EndSubSplineFont\n" } else { "EndSplineFont\n" });
    }

    /// The glyph as it is printed.
    pub fn shown<'g>(&self, glyph: &'g Glyph) -> Cow<'g, Glyph> {
        let mut glyph = Cow::Borrowed(glyph);
        if self.dialect.normalize && glyph.has_editor_state() {
            glyph.to_mut().clear_editor_state();
        }
        glyph
    }

    /// The line that ends the header.
    pub fn begin(&self, out: &mut Out) {
        let font = self.font;
        if !font.subfonts.is_empty() {
            let most = font.subfonts.iter().map(|subfont| glyph_room(subfont).max(subfont.encoding.slots.into())).max();
            line!(out, "BeginSubFonts: {} {}", font.subfonts.len(), most.unwrap_or(0));
        } else if self.is_subfont {
            line!(out, "BeginChars: {} -1", glyph_room(font).max(font.encoding.slots.into()));
        } else {
            let duplicates = font.encoding.duplicates.iter().map(|&(slot, _)| slot);
            let used = font.glyphs.iter().filter_map(|glyph| glyph.slot).chain(duplicates).max();
            let slots = used.map_or(0, |last| last.saturating_add(1)).max(font.encoding.own_slots());
            line!(out, "BeginChars: {} {}", slots.max(font.encoding.slots), glyph_room(font));
        }
    }

    pub fn duplicates(&self, out: &mut Out) {
        out.each(&self.font.encoding.duplicates, |out, (slot, glyph)| _ = line!(out, "DupEnc: {slot} {}", glyph.0));
    }

    pub fn strike(&self, out: &mut Out, strike: &Strike) {
        strike_header(out, strike);
        strike.bitmaps.iter().for_each(|each| bitmap(out, each));
        strike_end(out, strike, self.dialect);
    }
}

/// One more than the highest glyph index.
fn glyph_room(font: &Font) -> u64 {
    font.glyphs.iter().map(|glyph| u64::from(glyph.index.0) + 1).max().unwrap_or(0)
}

/// Puts each unknown statement into the section that starts at `start`, after the keyword that it followed.
fn restore_unknown(out: &mut Out, start: usize, section: Section, unknown: &[Opaque]) {
    if unknown.is_empty() {
        return;
    }
    let printed = out.text.split_off(start);
    let known: Vec<_> = statements(section, &printed, 0..printed.len()).collect();
    let ends = known.iter().skip(1).map(|next| next.start).chain([printed.len()]);
    let mut places: FxHashMap<String, usize> = known.iter().map(|statement| statement.key().into()).zip(ends).collect();
    places.insert("splinefontdb".to_owned(), 0);
    let place = |opaque: &Opaque| places.get(&opaque.after.to_ascii_lowercase()).copied().unwrap_or(printed.len());
    let mut unknown: Vec<_> = unknown.iter().map(|opaque| (place(opaque), &opaque.text)).collect();
    unknown.sort_by_key(|&(place, _)| place);
    let mut copied = 0;
    for (place, text) in unknown {
        out.push(&printed[copied..place]).push(text).push("\n");
        copied = place;
    }
    out.push(&printed[copied..]);
}
