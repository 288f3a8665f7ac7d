//! Writes the metrics of any font as an AFM.

use std::collections::BTreeMap;

use kurbo::Rect;
use rayon::prelude::*;
use read_fonts::ps::PredefinedEncoding;
use rustc_hash::{FxHashMap, FxHashSet};

use super::EM;
use super::rules::SimpleRules;
use crate::font::{Font, Glyph, GlyphTable};
use crate::layout::{GlyphId, Layout};
use crate::report::{Diagnostic, Result, Warnings, listing, plural};

pub(crate) fn write(font: &Font, layout: &Layout, warnings: &mut Warnings) -> Result<String> {
    let (table, rules) = (GlyphTable::new(font), SimpleRules::of(layout, warnings)?);
    let scale = EM / f64::from(font.units_per_em().max(1));
    let mut characters = characters(font, &table, layout, scale, warnings);
    characters.sort_by_key(|character| character.code.map_or(u32::MAX, u32::from));
    let names: FxHashMap<_, _> = characters.iter().map(|character| (character.id, &character.name)).collect();

    let mut lines = header(font, &characters, scale);
    lines.push(format!("StartCharMetrics {}", characters.len()));
    for Character { id, code, name, width, bounds } in &characters {
        let (code, bounds) = (code.map_or(-1, i32::from), corners(bounds.unwrap_or_default()));
        let ligatures = rules.ligatures.range((*id, GlyphId(0))..=(*id, GlyphId(u16::MAX)));
        let ligatures =
            ligatures.filter_map(|((_, next), whole)| Some(format!(" L {} {} ;", names.get(next)?, names.get(whole)?)));
        lines.push(format!(
            "C {code} ; WX {} ; N {name} ; B {bounds} ;{}",
            number(*width),
            ligatures.collect::<String>()
        ));
    }
    lines.push("EndCharMetrics".to_owned());

    let pairs: Vec<_> = (rules.kerning.iter())
        .filter_map(|((first, second), &value)| Some((names.get(first)?, names.get(second)?, f64::from(value) * scale)))
        .map(|(first, second, value)| format!("KPX {first} {second} {}", number(value)))
        .collect();
    if !pairs.is_empty() {
        lines.push(format!("StartKernData\nStartKernPairs {}", pairs.len()));
        lines.extend(pairs);
        lines.push("EndKernPairs\nEndKernData".to_owned());
    }
    lines.push("EndFontMetrics\n".to_owned());
    Ok(lines.join("\n"))
}

/// A glyph as an AFM lists it, in thousandths of the em.
struct Character {
    id: GlyphId,
    code: Option<u8>,
    name: String,
    width: f64,
    bounds: Option<Rect>,
}

fn characters(font: &Font, table: &GlyphTable, layout: &Layout, scale: f64, warnings: &mut Warnings) -> Vec<Character> {
    let glyphs: Vec<(GlyphId, &Glyph)> =
        layout.glyphs.ids().filter_map(|id| Some((id, *table.glyphs.get(layout.glyphs[id].source?)?))).collect();
    let mut characters: Vec<_> = (glyphs.par_iter())
        .map(|&(id, glyph)| Character {
            id,
            code: glyph
                .slot
                .and_then(|slot| u8::try_from(slot).ok())
                .filter(|_| glyph.name != ".notdef" && font.cid.is_none()),
            name: layout.glyphs.name(id).to_string(),
            width: f64::from(table.advance(glyph)) * scale,
            bounds: table.bounds(glyph).map(|bounds| bounds.scale_from_origin(scale)),
        })
        .collect();
    make_names_legal(&mut characters, warnings);
    characters
}

/// A name is one word of printable ASCII without a semicolon, and names one glyph.
fn make_names_legal(characters: &mut [Character], warnings: &mut Warnings) {
    let is_legal = |c: char| c.is_ascii_graphic() && !";<".contains(c);
    let mut taken: FxHashSet<_> = characters.iter().map(|character| character.name.clone()).collect();
    let (mut seen, mut renamed) = (FxHashSet::default(), Vec::new());
    for Character { id, name, .. } in characters {
        if name.is_empty() || !name.chars().all(is_legal) || !seen.insert(name.clone()) {
            let mut legal = format!("{}.{}", name.replace(|c| !is_legal(c), "_"), id.0);
            while !taken.insert(legal.clone()) {
                legal.push('_');
            }
            renamed.push(format!("{name:?} as {legal}"));
            *name = legal;
        }
    }
    if !renamed.is_empty() {
        let message = format!("{} renamed for the AFM: {}", plural(renamed.len(), "glyph"), listing(renamed));
        warnings.push(Diagnostic::warning("afm::renamed", message).help("give each glyph a name of its own in ASCII"));
    }
}

fn header(font: &Font, characters: &[Character], scale: f64) -> Vec<String> {
    let bounds: BTreeMap<_, _> =
        characters.iter().filter_map(|entry| Some((entry.name.as_str(), entry.bounds?))).collect();
    let top = |name| bounds.get(name).map(|bounds| number(bounds.y1.round()));
    let stated =
        |height: Option<i16>| height.filter(|&height| height > 0).map(|height| number(f64::from(height) * scale));
    let stem =
        |key| font.postscript.get(key)?.trim_matches(['[', ']', ' ']).parse::<f64>().ok().map(|w| number(w * scale));
    let mut widths = characters.iter().map(|character| character.width).filter(|&width| width != 0.0);
    let is_fixed_pitch = widths.next().is_some_and(|first| widths.all(|width| width == first));
    let is_standard =
        |entry: &Character| entry.code.is_none_or(|code| PredefinedEncoding::Standard.name(code) == entry.name);
    let scheme = if characters.iter().all(is_standard) { "AdobeStandardEncoding" } else { "FontSpecific" };
    let entries = [
        ("StartFontMetrics", Some("4.1".to_owned())),
        ("FontName", Some(font.font_name.clone())),
        ("FullName", font.full_name.clone()),
        ("FamilyName", font.family_name.clone()),
        ("Weight", font.weight.clone()),
        ("Version", font.version.clone()),
        ("Notice", font.copyright.clone()),
        ("ItalicAngle", Some(number(font.italic_angle))),
        ("IsFixedPitch", Some(is_fixed_pitch.to_string())),
        ("UnderlinePosition", Some(number(font.underline_position * scale))),
        ("UnderlineThickness", Some(number(font.underline_width * scale))),
        ("EncodingScheme", Some(scheme.to_owned())),
        (
            "FontBBox",
            Some(corners(
                characters.iter().filter_map(|entry| entry.bounds).reduce(|a, b| a.union(b)).unwrap_or_default(),
            )),
        ),
        ("CapHeight", stated(font.os2.cap_height).or_else(|| top("H"))),
        ("XHeight", stated(font.os2.x_height).or_else(|| top("x"))),
        ("Ascender", top("d")),
        ("Descender", bounds.get("p").map(|bounds| number(bounds.y0.round()))),
        ("StdHW", stem("StdHW")),
        ("StdVW", stem("StdVW")),
    ];
    let line = |(key, text): (&str, Option<String>)| Some(format!("{key} {}", one_line(&text?)?));
    entries.into_iter().filter_map(line).collect()
}

/// The words of a text, within the format's 255 characters to a line; `None` if it has none.
fn one_line(text: &str) -> Option<String> {
    const ROOM: usize = 235;
    let words: Vec<_> =
        text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()).collect();
    let line = words.join(" ").replace('\u{a9}', "(c)");
    (!line.is_empty()).then(|| line[..line.floor_char_boundary(ROOM)].trim_end().to_owned())
}

/// With three decimals at most, which tell apart the units of any em.
fn number(value: f64) -> String {
    (f64::from((value * 1000.0).round() as i32) / 1000.0).to_string()
}

fn corners(bounds: Rect) -> String {
    [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|side| number(side.round())).join(" ")
}
