//! Writes a PrePress file of one font, or refuses what the format cannot hold.

use std::ops::RangeInclusive;

use super::{Character, END_ENTRY, FAMILY_LENGTH, FIXED_X, FIXED_Y, Kind, NAME_ENTRY, NO_WIDTH, Segment};
use crate::dover::SCALED;
use crate::dover::bitmap::Bitmap;
use crate::dover::face::Face;
use crate::report::{Diagnostic, Error, Result};

/// The largest box that the header of an AC raster can describe.
const AC_WIDTH: u16 = 1023;
const AC_HEIGHT: u16 = 63 * 16;

pub(crate) fn write(segment: &Segment) -> Result<Vec<u8>> {
    let (Some(&first), Some(&last)) = (segment.characters.keys().next(), segment.characters.keys().next_back()) else {
        return Err(Diagnostic::error("dover::no_characters", "no glyph has a code from 0 to 255")
            .help("give the glyphs codes with --encoding")
            .into());
    };
    let body = match segment.kind {
        Kind::Wd => widths(segment, first..=last)?,
        Kind::Oc | Kind::Ac => rasters(segment, first..=last)?,
    };
    let mut file = index(segment, [first, last], body.words())?;
    file.0.extend(body.0);
    Ok(file.0)
}

#[derive(Default)]
struct Words(Vec<u8>);

impl Words {
    fn words(&self) -> u32 {
        (self.0.len() / 2) as u32
    }

    fn word(&mut self, word: u16) {
        self.0.extend(word.to_be_bytes());
    }

    fn signed(&mut self, words: impl IntoIterator<Item = i16>) {
        self.0.extend(words.into_iter().flat_map(i16::to_be_bytes));
    }

    fn double(&mut self, double: u32) {
        self.0.extend(double.to_be_bytes());
    }

    /// Appends bytes, and zeros to fill a field of `length` bytes.
    fn padded(&mut self, bytes: &[u8], length: usize) {
        self.0.extend(bytes.iter().copied().chain(std::iter::repeat(0)).take(length));
    }
}

fn index(segment: &Segment, [first, last]: [u8; 2], length: u32) -> Result<Words> {
    const NAME_CODE: u8 = 1;
    let family = &segment.family;
    if !(1..=FAMILY_LENGTH).contains(&family.len()) || !family.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        let message = format!("the family name {family:?} is not 1 to {FAMILY_LENGTH} printable ASCII characters");
        return Err(Diagnostic::error("dover::family", message).help("give another with --family").into());
    }
    if segment.face == Face::RESERVED {
        return Err(Diagnostic::error("dover::face", "face 255 is reserved").help("give --face from 0 to 254").into());
    }
    let mut index = Words::default();
    index.word(NAME_ENTRY);
    index.word(NAME_CODE.into());
    index.0.push(family.len() as u8);
    index.padded(family.as_bytes(), FAMILY_LENGTH);
    let address = index.words() + u32::from(segment.kind.entry() & 0xfff) + 1;
    index.word(segment.kind.entry());
    index.0.extend([NAME_CODE, segment.face.0, first, last]);
    index.word(segment.micas);
    index.word(segment.rotation);
    index.double(address);
    index.double(length);
    if segment.kind != Kind::Wd {
        segment.resolution.into_iter().for_each(|resolution| index.word(resolution));
    }
    index.word(END_ENTRY);
    Ok(index)
}

fn widths(segment: &Segment, codes: RangeInclusive<u8>) -> Result<Words> {
    let mut body = Words::default();
    for side in segment.bounds {
        body.signed([width_word(side).ok_or_else(|| too_wide("the font's bounding box"))?]);
    }
    let column = |width: fn(&Character) -> f64| {
        let word = |code| match segment.characters.get(&code) {
            Some(found) => width_word(width(found)).ok_or_else(|| too_wide(&format!("the width of character {code}"))),
            None => Ok(NO_WIDTH),
        };
        codes.clone().map(word).collect::<Result<Vec<_>>>()
    };
    let (mut across, mut up) = (column(|character| character.wx)?, column(|character| character.wy)?);
    let mut flags = 0;
    // Only the x widths need to say which characters are missing.
    if across.iter().all(|&width| width == across[0]) {
        across.truncate(1);
        flags |= FIXED_X;
    }
    if up.iter().all(|&width| width == up[0] || width == NO_WIDTH) {
        up.truncate(1);
        flags |= FIXED_Y;
    }
    body.word(flags);
    body.signed(across.into_iter().chain(up));
    Ok(body)
}

fn width_word(value: f64) -> Option<i16> {
    Some(value.round()).filter(|value| value.abs() <= i16::MAX.into()).map(|value| value as i16)
}

fn too_wide(what: &str) -> Error {
    Diagnostic::error("dover::width", format!("{what} is past the 32.767 em that a WD file can hold"))
        .help("correct the glyph, or leave it out with --encoding FILE")
        .into()
}

fn rasters(segment: &Segment, codes: RangeInclusive<u8>) -> Result<Words> {
    let (mut table, mut directory, mut blocks) = (Words::default(), Words::default(), Words::default());
    let directory_words = 2 * codes.len() as u32;
    for code in codes {
        let Some(Character { wx, wy, bitmap }) = segment.characters.get(&code) else {
            table.signed([0, 0, 0, 0, 0, 0, 0, -1]);
            directory.signed([-1, -1]);
            continue;
        };
        let bounds = bitmap.bounds();
        table.double(advance(*wx, code)?);
        table.double(advance(*wy, code)?);
        table.signed([bounds.left, bounds.bottom, bounds.width.cast_signed(), bounds.height.cast_signed()]);
        directory.double(directory_words + blocks.words());
        match segment.kind {
            Kind::Ac => padded_columns(bitmap, code, &mut blocks)?,
            _ => orbitized(bitmap, &mut blocks),
        }
    }
    Ok(Words([table.0, directory.0, blocks.0].concat()))
}

fn advance(pixels: f64, code: u8) -> Result<u32> {
    let fixed = (pixels * SCALED).round();
    if (i32::MIN.into()..=i32::MAX.into()).contains(&fixed) {
        return Ok((fixed as i32).cast_unsigned());
    }
    let message = format!("character {code} advances {pixels:.0} pixels, and the format holds under 32768");
    Err(Diagnostic::error("dover::width", message).help("use a smaller --size or --dpi").into())
}

fn orbitized(bitmap: &Bitmap, blocks: &mut Words) {
    let bounds = bitmap.bounds();
    blocks.signed([-bounds.height.cast_signed(), bounds.width.cast_signed() - 1]);
    // Xerox's description asks only for a whole word, but a Dover's own fonts all pad to an even number of them.
    blocks.padded(bitmap.bits(), bitmap.bits().len().next_multiple_of(4));
}

fn padded_columns(bitmap: &Bitmap, code: u8, blocks: &mut Words) -> Result<()> {
    let bounds = bitmap.bounds();
    if bounds.width > AC_WIDTH || bounds.height > AC_HEIGHT {
        let (width, height) = (bounds.width, bounds.height);
        let message = format!("character {code} is {width} by {height} pixels, and AC holds {AC_WIDTH} by {AC_HEIGHT}");
        return Err(Diagnostic::error("dover::box", message).help("use a smaller --size, or write OC").into());
    }
    blocks.word(bounds.height.div_ceil(16) << 10 | bounds.width);
    for x in bounds.columns() {
        for start in bounds.rows().step_by(16) {
            blocks.word((start..start + 16).fold(0, |word, y| word << 1 | u16::from(bitmap.is_black(x, y))));
        }
    }
    Ok(())
}
