//! Choosing the glyph for each code.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::RasterEncoding;
use crate::files;
use crate::font::{Font, Glyph, GlyphTable};
use crate::report::{Diagnostic, Result, Source, Warnings, closest, listing, plural};

/// The characters of cmr10 by code. Code 32 is the stroke for Ł, which Unicode has as a combining character.
const TEX_TEXT: &str = concat!(
    "ΓΔΘΛΞΠΣΥΦΨΩﬀﬁﬂﬃﬄıȷ`´ˇ˘¯˚¸ßæœøÆŒØ",
    "\u{337}!”#$%&’()*+,-./0123456789:;¡=¿?",
    "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[“]ˆ˙",
    "‘abcdefghijklmnopqrstuvwxyz–—˝˜¨",
);

/// The names under which fonts keep TeX's characters when they give them another code point, or none.
const TEX_NAMES: &[(u8, &[&str])] = &[
    (1, &["Delta"]),
    (10, &["Omega"]),
    (11, &["ff", "f_f"]),
    (12, &["fi", "f_i"]),
    (13, &["fl", "f_l"]),
    (14, &["ffi", "f_f_i"]),
    (15, &["ffl", "f_f_l"]),
    (17, &["dotlessj"]),
    (32, &["suppress"]),
];

pub(super) type Codes<'a> = BTreeMap<u8, &'a Glyph>;

pub(super) fn assign_codes<'a>(
    font: &Font,
    table: &GlyphTable<'a>,
    encoding: &RasterEncoding,
    warnings: &mut Warnings,
) -> Result<Codes<'a>> {
    let glyphs = table.glyphs.iter().copied();
    Ok(match encoding {
        RasterEncoding::Latin1 => low_codes(characters(table)),
        RasterEncoding::Font => {
            let duplicates =
                font.encoding.duplicates.iter().filter_map(|&(slot, index)| Some((slot, table.get(index)?)));
            low_codes(glyphs.filter_map(|glyph| Some((glyph.slot?, glyph))).chain(duplicates))
        }
        RasterEncoding::TexText => tex_text(table),
        RasterEncoding::File(path) => from_file(path, table, warnings)?,
    })
}

/// Every character with its glyph; main code points come before alternate ones.
fn characters<'a>(table: &GlyphTable<'a>) -> impl DoubleEndedIterator<Item = (u32, &'a Glyph)> {
    let alternates = table.glyphs.iter().flat_map(|&glyph| {
        let plain = glyph.alternate_code_points.iter().filter(|alternate| alternate.selector.is_none());
        plain.map(move |alternate| (alternate.code_point, glyph))
    });
    table.glyphs.iter().filter_map(|&glyph| Some((glyph.code_point?, glyph))).chain(alternates)
}

/// The first glyph of each number below 256.
fn low_codes<'a>(numbered: impl DoubleEndedIterator<Item = (u32, &'a Glyph)>) -> Codes<'a> {
    numbered.rev().filter_map(|(number, glyph)| Some((u8::try_from(number).ok()?, glyph))).collect()
}

fn by_name<'a>(table: &GlyphTable<'a>) -> FxHashMap<&'a str, &'a Glyph> {
    table.glyphs.iter().rev().map(|&glyph| (glyph.name.as_str(), glyph)).collect()
}

fn tex_text<'a>(table: &GlyphTable<'a>) -> Codes<'a> {
    let (by_character, by_name): (FxHashMap<_, _>, _) = (characters(table).rev().collect(), by_name(table));
    let named =
        TEX_NAMES.iter().filter_map(|&(code, names)| Some((code, *names.iter().find_map(|name| by_name.get(name))?)));
    let encoded =
        (0..=u8::MAX).zip(TEX_TEXT.chars()).filter_map(|(code, c)| Some((code, *by_character.get(&c.into())?)));
    named.chain(encoded).collect()
}

fn from_file<'a>(path: &Path, table: &GlyphTable<'a>, warnings: &mut Warnings) -> Result<Codes<'a>> {
    let (source, by_name) = (Source::decode(path, files::read(path)?)?, by_name(table));
    let (mut lines, mut end) = (BTreeMap::new(), 0);
    for line in source.text.split_inclusive(['\r', '\n']) {
        let place = source.place(end..end + line.trim_end().len());
        end += line.len();
        let words: Vec<_> = line.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        let fault = |message: String, help| Diagnostic::error("dover::encoding", message).at(&place).help(help);
        let entry = match words[..] {
            [] => continue,
            [code, name] => parse_code(code).map(|code| (code, name)),
            _ => None,
        };
        let (code, name) = entry.ok_or_else(|| {
            fault("expected a code from 0 to 255 and a glyph name".to_owned(), "write `65 A`, `0x41 A` or `0o101 A`")
        })?;
        if let Some((_, first)) = lines.insert(code, (name, place.clone())) {
            let fault = fault(format!("code {code} is given twice"), "remove one of the lines");
            return Err(fault.also_at(&first, "first given here").into());
        }
    }
    let absent: Vec<_> = lines.values().filter(|(name, _)| !by_name.contains_key(name)).collect();
    if let Some((first, place)) = absent.first() {
        let names = listing(absent.iter().map(|(name, _)| name));
        let message = format!("the font lacks {} of the encoding: {names}", plural(absent.len(), "glyph"));
        let near = closest(first, table.glyphs.iter().map(|glyph| glyph.name.as_str()));
        let help = near.map_or("correct or remove these lines".to_owned(), |near| format!("did you mean `{near}`?"));
        warnings.push(Diagnostic::warning("dover::unknown_glyph", message).at(place).help(help));
    }
    Ok(lines.iter().filter_map(|(&code, (name, _))| Some((code, *by_name.get(name)?))).collect())
}

fn parse_code(word: &str) -> Option<u8> {
    let (digits, radix) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        _ => (word, 10),
    };
    u8::from_str_radix(digits, radix).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tex_text_finds_glyphs_by_character_or_by_name() {
        let mut font = Font::new("Test");
        for (name, code_point) in [("f_i", None), ("x", Some(0x2014)), ("A", Some(65)), ("dieresis", Some(0xa8))] {
            font.push_glyph(Glyph { code_point, ..Glyph::new(name) });
        }
        let codes = tex_text(&GlyphTable::new(&font));
        let found: Vec<_> = codes.iter().map(|(&code, glyph)| (code, glyph.name.as_str())).collect();
        assert_eq!(found, [(12, "f_i"), (65, "A"), (124, "x"), (127, "dieresis")]);
    }
}
