//! The strings of the `name` table, by Windows language.

use std::collections::BTreeMap;

use encoding_rs::Encoding;
use read_fonts::tables::name::NameRecord;
use read_fonts::{FontRef, TableProvider};

use super::Budget;
use crate::font::{Font, LanguageNames};

const US_ENGLISH: u16 = 0x409;

const COPYRIGHT: u16 = 0;
const FAMILY: u16 = 1;
const FULL_NAME: u16 = 4;
const VERSION: u16 = 5;
const POSTSCRIPT_NAME: u16 = 6;
/// Later ids belong to features, palettes and variations.
const LAST_ID: u16 = 22;

const UNICODE: u16 = 0;
const MACINTOSH: u16 = 1;
const WINDOWS: u16 = 3;

/// The Windows id of each Macintosh language, from 0 on.
const MAC_LANGUAGES: [u16; 35] = [
    0x409, 0x40c, 0x407, 0x410, 0x413, 0x41d, 0x40a, 0x406, 0x416, 0x414, 0x40d, 0x411, 0x401, 0x40b, 0x408, 0x40f,
    0x43a, 0x41f, 0x41a, 0x404, 0x420, 0x439, 0x41e, 0x412, 0x427, 0x415, 0x40e, 0x425, 0x426, 0x43b, 0x438, 0x429,
    0x419, 0x804, 0x813,
];

/// Every string that can be decoded. Where platforms disagree, Windows wins.
pub(crate) fn names(sfnt: &FontRef) -> Vec<LanguageNames> {
    let Ok(table) = sfnt.name() else { return Vec::new() };
    let storage = table.string_data().as_bytes();
    let budget = Budget::for_table(storage.len());
    let mut languages: Vec<LanguageNames> = Vec::new();
    let mut positions = BTreeMap::new();
    for record in table.name_record().iter().filter(|record| record.name_id().to_u16() <= LAST_ID) {
        if budget.spend(record.length().into()).is_err() {
            break;
        }
        let Some((language, text)) = language(record).zip(text(record, storage)) else { continue };
        let position = *positions.entry(language).or_insert_with(|| {
            languages.push(LanguageNames { language, strings: BTreeMap::new() });
            languages.len() - 1
        });
        let known = languages[position].strings.entry(record.name_id().to_u16()).or_default();
        if known.is_empty() || record.platform_id() == WINDOWS {
            *known = text;
        }
    }
    languages
}

fn language(record: &NameRecord) -> Option<u16> {
    match record.platform_id() {
        UNICODE => Some(US_ENGLISH),
        MACINTOSH => MAC_LANGUAGES.get(usize::from(record.language_id())).copied(),
        WINDOWS => Some(record.language_id()).filter(|&language| language < 0x8000),
        _ => None,
    }
}

fn text(record: &NameRecord, storage: &[u8]) -> Option<String> {
    let bytes = storage.get(record.string_offset().to_u32() as usize..)?.get(..record.length().into())?;
    let encoding: &Encoding = match (record.platform_id(), record.encoding_id()) {
        (UNICODE, _) | (WINDOWS, 0 | 1 | 2 | 6 | 10) => encoding_rs::UTF_16BE,
        (MACINTOSH, 0) => encoding_rs::MACINTOSH,
        (MACINTOSH, 1) => encoding_rs::SHIFT_JIS,
        (MACINTOSH, 7) => encoding_rs::X_MAC_CYRILLIC,
        (MACINTOSH, 25) | (WINDOWS, 3) => encoding_rs::GBK,
        (MACINTOSH, 2) | (WINDOWS, 4) => encoding_rs::BIG5,
        (MACINTOSH, 3) | (WINDOWS, 5) => encoding_rs::EUC_KR,
        _ if bytes.is_ascii() => encoding_rs::UTF_8,
        _ => return None,
    };
    // Windows pads the single bytes of its code pages with a zero.
    Some(encoding.decode_without_bom_handling(bytes).0.replace('\0', "")).filter(|text| !text.is_empty())
}

/// Sets the font's own names from its strings: in US English, or else in any English, or else in any language.
pub(super) fn take_own_names(font: &mut Font) {
    let string = |id| {
        let having = font.names.iter().filter_map(|names| Some((names.language, names.strings.get(&id)?)));
        let is_english = |language| language & 0x3ff == US_ENGLISH & 0x3ff;
        having.min_by_key(|&(language, _)| (language != US_ENGLISH, !is_english(language))).map(|(_, text)| text)
    };
    font.font_name = string(POSTSCRIPT_NAME).cloned().unwrap_or_default();
    font.full_name = string(FULL_NAME).cloned();
    font.family_name = string(FAMILY).cloned();
    font.copyright = string(COPYRIGHT).cloned();
    if let Some(version) = string(VERSION) {
        let number = version.split_at_checked(8).filter(|(word, _)| word.eq_ignore_ascii_case("version "));
        font.version = Some(number.map_or(version.as_str(), |(_, number)| number).trim().to_owned());
    }
}

/// Makes up the names that are missing, and drops the strings that repeat them, so that renaming the font takes effect.
pub(super) fn settle(font: &mut Font) {
    if font.font_name.is_empty() {
        let name = font.full_name.as_ref().or(font.family_name.as_ref()).map_or("Untitled", String::as_str);
        font.font_name = name.split_whitespace().collect();
    }
    font.full_name.get_or_insert_with(|| font.font_name.clone());
    font.family_name.get_or_insert_with(|| font.font_name.clone());
    let Some(english) = font.names.iter_mut().find(|names| names.language == US_ENGLISH) else { return };
    let own = [
        (COPYRIGHT, font.copyright.as_ref()),
        (FAMILY, font.family_name.as_ref()),
        (FULL_NAME, font.full_name.as_ref()),
        (POSTSCRIPT_NAME, Some(&font.font_name)),
    ];
    english.strings.retain(|&id, text| !own.contains(&(id, Some(text))));
}
