//! The `head` table.

use super::bytes::Put;
use super::outline::Bounds;
use super::source::Source;
use super::{names, style, truetype};
use crate::font::Font;
use crate::opentype::sfnt::{Sfnt, tag};

/// Where `indexToLocFormat` lies.
pub(super) const LOCA_FORMAT: usize = 50;

/// `sfnt` must have its outlines.
pub(super) fn write(source: &Source, sfnt: &Sfnt, bounds: Bounds) -> Vec<u8> {
    const MAGIC_NUMBER: u32 = 0x5F0F_3CF5;
    /// The baseline and left side bearing point are at 0, and sizes are whole pixels.
    const FLAGS: u16 = 0x0B;
    /// Instructions may depend on the size and change advances.
    const INSTRUCTED: u16 = 0x14;
    const LOWEST_READABLE_SIZE: u16 = 8;
    const DIRECTION_HINT: u16 = 2;
    let (font, loca) = (source.font, sfnt.get(tag::LOCA));
    let flags = if loca.is_some() && truetype::has_instructions(source) { FLAGS | INSTRUCTED } else { FLAGS };
    let mut table = Vec::new();
    table.u32(0x1_0000).u32(revision(font)).u32(0).u32(MAGIC_NUMBER).u16(flags).u16(source.em());
    for time in times(font, source_date()) {
        const FROM_1904_TO_1970: i64 = 2_082_844_800;
        table.bytes(&time.saturating_add(FROM_1904_TO_1970).to_be_bytes());
    }
    for side in bounds.sides() {
        table.i16(side);
    }
    let is_loca_long = loca.is_some_and(|loca| loca.len() == 4 * (source.glyphs.len() + 1));
    table.u16(style::mac_style(font)).u16(LOWEST_READABLE_SIZE).u16(DIRECTION_HINT).u16(is_loca_long.into()).u16(0);
    table
}

fn source_date() -> Option<i64> {
    std::env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok()
}

/// When the font was made and changed. The clock is not asked, so that two builds are equal.
fn times(font: &Font, source_date: Option<i64>) -> [i64; 2] {
    let modified = source_date.or(font.modification_time).or(font.creation_time).unwrap_or(0);
    [font.creation_time.unwrap_or(modified), modified]
}

/// As stated, or the number that the version text starts with.
fn revision(font: &Font) -> u32 {
    font.sfnt_revision.unwrap_or_else(|| {
        let version = names::english(font).remove(&5).unwrap_or_default();
        let digits = version.trim_start_matches(|c: char| !c.is_ascii_digit());
        let digits = digits.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or_default();
        let number = digits.split('.').take(2).collect::<Vec<_>>().join(".").parse().unwrap_or(1.0_f64);
        (number * 65536.0) as u32
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_revision_is_the_first_number_of_the_version() {
        for (version, expected) in [("001.500", 0x1_8000), ("2.25.7 beta", 0x2_4000), ("new", 0x1_0000)] {
            assert_eq!(revision(&Font { version: Some(version.into()), ..Font::new("Test") }), expected);
        }
    }

    #[test]
    fn the_source_date_is_the_time_of_the_last_change() {
        let font = Font { creation_time: Some(10), modification_time: Some(20), ..Font::default() };
        assert_eq!([times(&font, None), times(&font, Some(30))], [[10, 20], [10, 30]]);
        assert_eq!(times(&Font::default(), Some(30)), [30, 30]);
    }
}
