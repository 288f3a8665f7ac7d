//! A `cmap` with exactly the subtables that a source asks for.

use std::collections::BTreeMap;

use read_fonts::tables::name::MacRomanMapping;
use read_fonts::{FontData, FontRef, TableProvider};

use super::{Put, assemble, format_4, format_6, format_12, runs};
use crate::layout::{GlyphId, GlyphList};

/// (platform, encoding).
type Encoding = (u16, u16);

const MAC_ROMAN: Encoding = (1, 0);

fn is_unicode(encoding: Encoding) -> bool {
    matches!(encoding, (0, 0..=4) | (3, 0 | 1 | 10))
}

/// The table with one subtable for each (platform, encoding, format) of `wanted`, or for each that the font has if
/// that is empty. More are added where characters would otherwise be lost.
///
/// `None` if the font's own table will do. `changed` tells whether the characters differ from the font's.
pub fn write(font: &FontRef, glyphs: &GlyphList, changed: bool, wanted: &[[u16; 3]]) -> Option<Vec<u8>> {
    let own = subtables(font);
    let own_formats: BTreeMap<_, _> = own.iter().map(|(&encoding, &(format, _))| (encoding, format)).collect();
    let mut formats: BTreeMap<_, _> = wanted.iter().map(|&[platform, id, format]| ((platform, id), format)).collect();
    formats.retain(|&encoding, _| is_unicode(encoding) || encoding == MAC_ROMAN || own.contains_key(&encoding));
    formats.extend(own_formats.iter().filter(|&(_, &format)| wanted.is_empty() || format == 14));

    let all = runs(glyphs.cmap.range(..=u32::from(char::MAX)));
    let (bmp, is_whole) = format_4(&runs(glyphs.cmap.range(..0xFFFF)));
    if !formats.keys().copied().any(is_unicode) && !all.is_empty() {
        formats.insert((3, 1), 4);
    }
    if (!is_whole || all.last().is_some_and(|run| run.last > 0xFFFF)) && !formats.values().any(|&format| format == 12) {
        formats.insert((3, 10), 12);
    }
    if !changed && formats == own_formats {
        return None;
    }
    let subtable = |encoding: Encoding, format: u16| match (own.get(&encoding), format) {
        (Some(&(own_format, data)), _) if own_format == format && !changed => data.to_vec(),
        (_, 0) if encoding == MAC_ROMAN => format_0(&glyphs.cmap),
        _ if encoding == MAC_ROMAN => format_6(&glyphs.cmap),
        (Some(&(_, data)), _) if !is_unicode(encoding) => data.to_vec(),
        (_, 8..) => format_12(&all),
        _ => bmp.clone(),
    };
    let mut shared = BTreeMap::<_, Vec<_>>::new();
    formats
        .into_iter()
        .for_each(|(encoding, format)| shared.entry(subtable(encoding, format)).or_default().push(encoding));
    let subtables: Vec<_> = shared.iter().map(|(data, encodings)| (&encodings[..], data.clone())).collect();
    Some(assemble(&subtables))
}

/// The format and the bytes of each subtable that lies inside the font's table.
fn subtables<'a>(font: &FontRef<'a>) -> BTreeMap<Encoding, (u16, &'a [u8])> {
    /// Far more than there are encodings.
    const MOST: usize = 64;
    let Ok(cmap) = font.cmap() else { return BTreeMap::new() };
    let read = |data: FontData<'a>| {
        let format: u16 = data.read_at(0).ok()?;
        let length: u32 = match format {
            0..8 => data.read_at::<u16>(2).ok()?.into(),
            14 => data.read_at(2).ok()?,
            _ => data.read_at(4).ok()?,
        };
        Some((format, data.as_bytes().get(..length as usize)?))
    };
    let records = cmap.encoding_records().iter().take(MOST).filter_map(|record| {
        let data = cmap.offset_data().split_off(record.subtable_offset().to_u32() as usize)?;
        Some(((record.platform_id() as u16, record.encoding_id()), read(data)?))
    });
    records.collect()
}

/// The characters of Mac Roman whose glyph ids fit into a byte.
fn format_0(cmap: &BTreeMap<u32, GlyphId>) -> Vec<u8> {
    let glyph = |code| u8::try_from(cmap.get(&MacRomanMapping.decode(code).into())?.0).ok();
    let mut table = Vec::new();
    table.u16(0).u16(6 + 256).u16(0).extend((0..=u8::MAX).map(|code| glyph(code).unwrap_or(0)));
    table
}
