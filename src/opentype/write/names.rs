//! The `name` and `post` tables.

use std::collections::BTreeMap;

use read_fonts::tables::post::DEFAULT_GLYPH_NAMES;
use rustc_hash::FxHashMap;

use super::bytes::Put;
use super::cmap::Repertoire;
use super::name_table::{self, MACINTOSH, NameTable};
use super::source::Source;
use super::style::{postscript_name, subfamily};
use crate::font::Font;
use crate::layout::LocalName;
use crate::opentype::sfnt::Flavour;
use crate::report::{Diagnostic, Result, Warnings};

const WINDOWS: u16 = 3;
const US_ENGLISH: u16 = 0x409;

/// Every language for Windows, and English for the Macintosh too where Mac Roman can hold it.
pub(super) fn name(font: &Font, repertoire: Repertoire) -> Result<Vec<u8>> {
    let encoding = u16::from(repertoire == Repertoire::Unicode);
    let windows = |language, text: &str| LocalName { platform: WINDOWS, encoding, language, text: text.to_owned() };
    let mut table = NameTable::default();
    for names in font.names.iter().filter(|names| names.language != US_ENGLISH) {
        for (&id, text) in names.strings.iter().filter(|(_, text)| !text.is_empty()) {
            table.insert(id, &windows(names.language, text));
        }
    }
    let english = english(font);
    for (&id, text) in &english {
        table.insert(id, &windows(US_ENGLISH, text));
    }
    let windows_only = table.clone();
    for (id, text) in english {
        table.insert(id, &LocalName { platform: MACINTOSH, encoding: 0, language: 0, text });
    }
    table.write().or_else(|_| windows_only.write())
}

/// The first name id that is left for feature parameters.
pub(super) fn free_id(font: &Font) -> u16 {
    name_table::id_above(font.names.iter().flat_map(|names| names.strings.keys().copied()))
}

/// The English strings by name id; the font's own names stand in for those that are absent.
pub(super) fn english(font: &Font) -> BTreeMap<u16, String> {
    let name = postscript_name(font);
    let version = match (&font.cid, &font.version) {
        (Some(cid), _) if !font.subfonts.is_empty() => format!("{:.3}", cid.version),
        (_, Some(version)) if !version.is_empty() => version.clone(),
        _ => "1.0".to_owned(),
    };
    let defaults = [
        font.copyright.clone().unwrap_or_default(),
        font.family_name.clone().unwrap_or_else(|| name.clone()),
        subfamily(font).to_owned(),
        format!("{version};{name}"),
        font.full_name.clone().unwrap_or_else(|| name.clone()),
        format!("Version {version}"),
        name,
    ];
    let stated = font.names.iter().filter(|names| names.language == US_ENGLISH).flat_map(|names| names.strings.clone());
    (0..).zip(defaults).chain(stated).filter(|(_, text)| !text.is_empty()).collect()
}

/// The length of `post` without glyph names.
pub(super) const POST_HEADER: usize = 32;

/// Glyph names go into `post` only for TrueType outlines, as CFF has its own.
pub(super) fn post(source: &Source, flavour: Flavour, warnings: &mut Warnings) -> Vec<u8> {
    let font = source.font;
    let names = (flavour == Flavour::TrueType).then(|| glyph_names(source));
    if let Some(None) = names {
        let message = "the 'post' table cannot hold the glyph names, so they are left out";
        let help = "it holds up to 65,278 names of up to 255 bytes";
        warnings.push(Diagnostic::warning("opentype::glyph_names_dropped", message).help(help));
    }
    let names = names.flatten();
    let mut table = Vec::new();
    table.u32(if names.is_some() { 0x2_0000 } else { 0x3_0000 });
    table.u32(((font.italic_angle * 65536.0).round() as i32).cast_unsigned());
    // PostScript gives the middle of the underline, and `post` its top.
    table.i16((font.underline_position + font.underline_width / 2.0) as i16).i16(font.underline_width as i16);
    table.u32(source.is_monospaced().into()).resize(POST_HEADER, 0);
    table.bytes(&names.unwrap_or_default());
    table
}

fn glyph_names(source: &Source) -> Option<Vec<u8>> {
    let standard: FxHashMap<_, u16> = DEFAULT_GLYPH_NAMES.into_iter().zip(0..).collect();
    let mut own = DEFAULT_GLYPH_NAMES.len() as u16..=u16::MAX;
    let (mut indices, mut strings) = (Vec::new(), Vec::new());
    indices.u16(source.list.len() as u16);
    for name in source.unique_names() {
        if let Some(&index) = standard.get(name.as_str()) {
            indices.u16(index);
        } else {
            indices.u16(own.next()?);
            strings.bytes(&[name.len().try_into().ok()?]).bytes(name.as_bytes());
        }
    }
    indices.bytes(&strings);
    Some(indices)
}
