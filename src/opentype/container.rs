//! WOFF, WOFF2 and collections: the files that hold binary fonts.

use read_fonts::types::NameId;
use read_fonts::{FileRef, FontRef, TableProvider};

use super::sfnt::{Sfnt, damaged_directory};
use crate::limits;
use crate::report::{Diagnostic, Result, closest, plural};

/// The one font of a file, as a TTF or OTF. `name` picks it from a collection.
pub(crate) fn extract(bytes: Vec<u8>, name: Option<&str>) -> Result<Vec<u8>> {
    let bytes = decompress(bytes)?;
    if !bytes.starts_with(b"ttcf") {
        return Ok(bytes);
    }
    let fonts = members(&bytes)?;
    Ok(Sfnt::of(pick(&fonts, name)?)?.into_bytes())
}

/// The TTF, OTF or collection inside a WOFF or WOFF2. Any other file comes back as it is.
pub(crate) fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let unpacked = match bytes.first_chunk() {
        Some(b"wOFF") if woff_size(&bytes) > limits::FILE_BYTES => {
            return Err(Diagnostic::error("opentype::too_large", "the WOFF declares more data than any font holds")
                .help(format!("a font may unpack to {} MB at most", limits::FILE_BYTES >> 20))
                .into());
        }
        Some(b"wOFF") => wuff::decompress_woff1(&bytes),
        Some(b"wOF2") => wuff::decompress_woff2(&bytes),
        _ => return Ok(bytes),
    };
    unpacked.map_err(|_| {
        Diagnostic::error("opentype::damaged_woff", "the compressed font is damaged or cut short")
            .help("get a fresh copy of the file, transferred as binary data")
            .into()
    })
}

/// The most that a WOFF's tables can unpack to.
fn woff_size(bytes: &[u8]) -> u64 {
    const HEADER: usize = 44;
    const ENTRY: usize = 20;
    let count = bytes.get(12..).and_then(<[u8]>::first_chunk).map_or(0, |count| u16::from_be_bytes(*count));
    let entries = bytes.get(HEADER..).unwrap_or_default().chunks_exact(ENTRY).take(count.into());
    let lengths = |entry: &[u8]| entry[8..16].as_chunks().0.iter().map(|&length| u32::from_be_bytes(length)).max();
    entries.filter_map(lengths).map(u64::from).sum()
}

/// Every font of a collection, or the font of a TTF or OTF.
pub(crate) fn members(bytes: &[u8]) -> Result<Vec<FontRef<'_>>> {
    let file = FileRef::new(bytes).map_err(|_| damaged_directory())?;
    let fonts: Result<Vec<_>, _> = file.fonts().take(limits::COLLECTION_FONTS + 1).collect();
    let fonts = fonts.ok().filter(|fonts| (1..=limits::COLLECTION_FONTS).contains(&fonts.len()));
    fonts.ok_or_else(|| damaged_directory().into())
}

/// Finds a font by its PostScript name, its full name or its place from 1 on.
pub(crate) fn pick<'a, 'b>(fonts: &'a [FontRef<'b>], wanted: Option<&str>) -> Result<&'a FontRef<'b>> {
    let names: Vec<_> = fonts.iter().map(|font| name(font, NameId::POSTSCRIPT_NAME).unwrap_or_default()).collect();
    let by_full_name =
        || fonts.iter().find(|font| wanted.is_some() && name(font, NameId::FULL_NAME).as_deref() == wanted);
    pick_by_name(&names, wanted).map(|index| &fonts[index]).or_else(|error| by_full_name().ok_or(error))
}

/// The index of a font of any collection, found by its name or its place from 1 on.
pub(crate) fn pick_by_name(names: &[String], wanted: Option<&str>) -> Result<usize> {
    let found = match wanted {
        None => (names.len() == 1).then_some(0),
        Some(wanted) => {
            names.iter().position(|name| name == wanted).or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1))
        }
    };
    if let Some(index) = found.filter(|&index| index < names.len()) {
        return Ok(index);
    }
    let fault = match wanted {
        None => Diagnostic::error("opentype::collection", format!("the file holds {}", plural(names.len(), "font"))),
        Some(wanted) => Diagnostic::error("opentype::no_such_font", format!("the collection has no font '{wanted}'")),
    };
    let fault = (1..).zip(names).fold(fault, |fault, (place, name)| fault.note(format!("{place}: {name}")));
    let help = match wanted.and_then(|wanted| closest(wanted, names.iter().map(String::as_str))) {
        Some(name) => format!("did you mean --font {name}?"),
        None => "pick one with --font, by name or number".to_owned(),
    };
    Err(fault.help(help).into())
}

fn name(font: &FontRef, id: NameId) -> Option<String> {
    const LONGEST: usize = 255;
    let table = font.name().ok()?;
    let records = table.name_record().iter().filter(|record| record.name_id() == id);
    let texts = records.filter_map(|record| record.string(table.string_data()).ok());
    texts.map(|text| text.chars().take(LONGEST).collect::<String>()).find(|text| !text.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_woff_is_refused_before_its_declared_size_is_allocated() {
        let mut woff = [&b"wOFF"[..], &[0; 60]].concat();
        woff[13] = 1;
        woff[56] = 0xF0;
        assert_eq!(decompress(woff).unwrap_err().first().code(), "opentype::too_large");
        assert_eq!(decompress(b"wOF2 and no more".to_vec()).unwrap_err().first().code(), "opentype::damaged_woff");
    }
}
