//! The `OS/2` table. Where the font states no value, it gets the one that FontForge works out.

use super::bytes::{Put, clamp};
use super::metrics::{line_gap, resolve, states_metrics};
use super::outline::Bounds;
use super::source::Source;
use super::style::{self, selection};
use super::{cmap, ranges};
use crate::font::{Font, ScriptMetrics};
use crate::opentype::sfnt::Flavour;

pub(super) fn write(source: &Source, bounds: &[Option<Bounds>], flavour: Flavour) -> Vec<u8> {
    const EDITABLE_EMBEDDING: u16 = 0x8;
    const SPACE: u16 = 0x20;
    let (font, os2, characters) = (source.font, &source.font.os2, &source.list.cmap);
    let (version, all) = (version(font, flavour), Bounds::of_font(bounds));
    let unsigned = |value: i32| value.clamp(0, u16::MAX.into()) as u16;
    let mut table = Vec::new();
    table.u16(version).i16(average_width(source, version));
    table.u16(os2.weight_class.unwrap_or(style::weight(font).0)).u16(os2.width_class.unwrap_or(style::width(font).0));
    table.u16(os2.fs_type.unwrap_or(if states_metrics(font) { EDITABLE_EMBEDDING } else { 0 }));
    for value in scripts_and_strikeout(font) {
        table.i16(value);
    }
    table.i16(os2.family_class.unwrap_or(0)).bytes(&os2.panose.unwrap_or_else(|| panose(source)));
    for bits in os2.unicode_ranges.unwrap_or_else(|| ranges::unicode_ranges(characters)) {
        table.u32(bits);
    }
    let [first, last] = cmap::span(source.list);
    table.bytes(&os2.vendor.map_or(*b"PfEd", |vendor| vendor.to_bytes()));
    table.u16(selection(font, version)).u16(first).u16(last);
    table.i16(clamp(resolve(os2.typo_ascent, font.ascent)));
    table.i16(clamp(resolve(os2.typo_descent, font.descent.saturating_neg()))).i16(line_gap(font, os2.typo_line_gap));
    table.u16(unsigned(resolve(os2.win_ascent, all.y_max.into())));
    table.u16(unsigned(resolve(os2.win_descent, -i32::from(all.y_min))));
    for bits in os2.code_pages.unwrap_or_else(|| ranges::code_pages(characters)) {
        table.u32(bits);
    }
    if version >= 2 {
        let height = |stated: Option<i16>, letters| {
            stated.filter(|&height| height != 0).unwrap_or_else(|| flat_top(source, bounds, letters))
        };
        table.i16(height(os2.x_height, "xzvwy")).i16(height(os2.cap_height, "HEFILTZ"));
        // The default and break characters, and a place for the longest context.
        table.u16(if flavour == Flavour::Cff { SPACE } else { 0 }).u16(SPACE).u16(0);
    }
    if version >= 5 {
        table.u16(0).u16(u16::MAX);
    }
    table
}

/// As stated, but high enough for the font's switches and outlines.
fn version(font: &Font, flavour: Flavour) -> u16 {
    let has_switches = [font.os2.use_typo_metrics, font.os2.weight_width_slope_only].contains(&Some(true));
    let lowest = match flavour {
        _ if has_switches => 4,
        Flavour::Cff => 3,
        Flavour::TrueType => 1,
    };
    font.os2.version.unwrap_or(0).clamp(lowest, 5)
}

fn selection(font: &Font, version: u16) -> u16 {
    let mut bits = style::style_map(font);
    if version >= 4 {
        let switches = [
            (selection::USE_TYPO_METRICS, font.os2.use_typo_metrics == Some(true)),
            (selection::WWS, font.os2.weight_width_slope_only == Some(true)),
            (selection::OBLIQUE, style::is_oblique(font)),
        ];
        switches.into_iter().filter(|&(_, is_on)| is_on).for_each(|(bit, _)| bits |= bit);
    }
    bits
}

/// Before version 3, the small letters count by their frequency in English; since then, all characters alike.
fn average_width(source: &Source, version: u16) -> i16 {
    const PER_THOUSAND: [u64; 27] =
        [64, 14, 27, 35, 100, 20, 14, 42, 63, 3, 6, 35, 20, 56, 56, 17, 4, 49, 56, 71, 31, 10, 18, 3, 18, 2, 166];
    let advance = |character: char| Some(u64::from(source.advances[source.list.cmap.get(&character.into())?.index()]));
    let letters = ('a'..='z').chain([' ']).zip(PER_THOUSAND);
    let weighted = letters.map(|(letter, weight)| Some(advance(letter)? * weight)).sum::<Option<u64>>();
    let average = weighted.filter(|_| version < 3).map(|sum| sum / 1000).or_else(|| {
        let encoded = source.numbered().filter(|(_, glyph)| glyph.code_point.is_some());
        let advances = encoded.map(|(id, _)| u64::from(source.advances[id.index()])).filter(|&advance| advance > 0);
        let (sum, count) = advances.fold((0, 0), |(sum, count), advance| (sum + advance, count + 1));
        sum.checked_div(count)
    });
    average.map_or(0, |average| clamp(average as i32))
}

/// The sizes and offsets of subscripts and superscripts, then the size and height of the strikeout line.
fn scripts_and_strikeout(font: &Font) -> impl Iterator<Item = i16> {
    let (os2, em, slant) = (&font.os2, f64::from(font.units_per_em()), font.italic_angle.to_radians().sin());
    let script = |stated: ScriptMetrics, offset: f64, direction: f64| {
        let offset = (offset * em).trunc();
        [
            (stated.x_size, 0.65 * em),
            (stated.y_size, 0.7 * em),
            (stated.x_offset, direction * slant * offset),
            (stated.y_offset, offset),
        ]
    };
    let strikeout = [(os2.strikeout_size, 102.0 * em / 2048.0), (os2.strikeout_position, 530.0 * em / 2048.0)];
    let all = script(os2.subscript, 0.14, -1.0).into_iter().chain(script(os2.superscript, 0.48, 1.0)).chain(strikeout);
    all.map(|(stated, usual)| stated.unwrap_or(usual as i16))
}

fn panose(source: &Source) -> [u8; 10] {
    const MONOSPACED: u8 = 9;
    let font = source.font;
    let proportion = if source.is_monospaced() { MONOSPACED } else { style::width(font).1 };
    [if style::is_script(font) { 3 } else { 2 }, 0, style::weight(font).1, proportion, 0, 0, 0, 0, 0, 0]
}

/// The height that most of these letters reach; 0 if the font has none of them.
fn flat_top(source: &Source, bounds: &[Option<Bounds>], letters: &str) -> i16 {
    let top = |letter: char| Some(bounds[source.list.cmap.get(&letter.into())?.index()]?.y_max);
    let tops: Vec<_> = letters.chars().filter_map(top).collect();
    tops.iter().rev().copied().max_by_key(|&top| tops.iter().filter(|&&other| other == top).count()).unwrap_or(0)
}
