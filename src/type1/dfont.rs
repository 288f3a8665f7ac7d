//! Macintosh suitcases: a resource fork stored as a plain file.

use read_fonts::FontData;

use super::DAMAGED;
use crate::report::{Diagnostic, Result};

/// Where resource data begins in the files that the Resource Manager writes.
const DATA_OFFSET: u32 = 256;

/// Whether a file opens with the header of a resource fork, whose map follows its data.
pub(crate) fn is_dfont(bytes: &[u8]) -> bool {
    let field = |index: usize| FontData::new(bytes).read_at::<u32>(4 * index).ok();
    field(0) == Some(DATA_OFFSET) && field(2).is_some_and(|length| length.checked_add(DATA_OFFSET) == field(1))
}

/// The binary fonts of a suitcase, in the order of its map. There is at least one.
pub(crate) fn sfnt_resources(bytes: &[u8]) -> Result<Vec<&[u8]>> {
    match resources(bytes, b"sfnt") {
        Some(fonts) if !fonts.is_empty() => Ok(fonts),
        Some(_) => Err(Diagnostic::error("dfont::no_outlines", "the suitcase holds no TrueType or OpenType font")
            .help("open its bitmap or PostScript resources in FontForge, and save them as an SFD")
            .into()),
        None => Err(Diagnostic::error("dfont::resource_map", "the resource map points outside the file")
            .at_byte(4)
            .help(DAMAGED)
            .into()),
    }
}

/// The resources of one type, as laid out in chapter 1 of *Inside Macintosh: More Macintosh Toolbox*.
fn resources<'a>(bytes: &'a [u8], kind: &[u8; 4]) -> Option<Vec<&'a [u8]>> {
    let short = |data: &[u8], at| FontData::new(data).read_at::<u16>(at).ok();
    let long = |data: &[u8], at| FontData::new(data).read_at::<u32>(at).ok().map(|number| number as usize);
    // Counts are stored less one.
    let count = |data, at| short(data, at).map(|last| usize::from(last.wrapping_add(1)));
    let (data, map) = (bytes.get(long(bytes, 0)?..)?, bytes.get(long(bytes, 4)?..)?);
    let types = map.get(short(map, 24)?.into()..)?;
    let Some(entry) = types.get(2..2 + 8 * count(types, 0)?)?.chunks(8).find(|entry| entry.starts_with(kind)) else {
        return Some(Vec::new());
    };
    let references = types.get(short(entry, 6)?.into()..)?.get(..12 * count(entry, 4)?)?;
    let resource = |reference| {
        let resource = data.get(long(reference, 4)? & 0xff_ffff..)?;
        resource.get(4..)?.get(..long(resource, 0)?)
    };
    references.chunks(12).map(resource).collect()
}
