//! Reads a PrePress file. Loose boxes and dirty padding, which Xerox's own fonts have, are accepted.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Character, END_ENTRY, FAMILY_LENGTH, FIXED_X, FIXED_Y, Kind, NAME_ENTRY, NO_WIDTH, Segment};
use crate::dover::bitmap::{Bitmap, bit};
use crate::dover::cursor::Cursor;
use crate::dover::face::Face;
use crate::dover::{DAMAGED, SCALED};
use crate::limits;
use crate::raster::{PixelBox, PixelBudget};
use crate::report::{Diagnostic, Error, Result, Warnings, plural};

/// Every font of the file, in the order of its index. There is at least one.
pub(crate) fn read(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<Segment>> {
    let mut index = Cursor::new(bytes, "dover::early_end", "the file ends inside its index");
    let (mut names, mut segments, mut foreign) = (FxHashMap::default(), Vec::new(), Vec::new());
    let (mut budget, mut characters) = (PixelBudget::default(), 0);
    loop {
        let (at, word) = (index.at, index.u16()?);
        match (word, Kind::from_entry(word)) {
            (END_ENTRY, _) => break,
            (NAME_ENTRY, _) => drop(names.insert(index.u16()?, family(&mut index)?)),
            (_, Some(kind)) => {
                let entry = Entry::read(&mut index, kind, &names)?;
                characters += entry.codes.len();
                if characters > limits::GLYPHS {
                    return Err(fault("limit::glyphs", at, format!("the file lists over {} codes", limits::GLYPHS)));
                }
                segments.push(entry.load(bytes, &mut budget)?);
            }
            // Splines, and rasters with several dated sets of widths.
            (0x2001..=0x2fff | 0x6001..=0x6fff, _) => {
                index.take(2 * usize::from((word & 0xfff) - 1))?;
                foreign.push(at);
            }
            _ => {
                return Err(fault(
                    "dover::index",
                    at,
                    format!("an index entry opens with the unknown word {word:#06x}"),
                ));
            }
        }
    }
    if segments.is_empty() {
        return Err(fault("dover::index", 0, "the index lists no OC, AC or WD font"));
    }
    if let Some(&at) = foreign.first() {
        let message = format!("{} of splines or dated widths cannot be read", plural(foreign.len(), "segment"));
        warnings.push(Diagnostic::warning("dover::segment_type", message).at_byte(at).help("keep the original file"));
    }
    Ok(segments)
}

fn fault(code: &'static str, at: usize, message: impl Into<String>) -> Error {
    Diagnostic::error(code, message).at_byte(at).help(DAMAGED).into()
}

fn family(index: &mut Cursor) -> Result<String> {
    let (at, length, field) = (index.at, index.u8()?, index.take(FAMILY_LENGTH)?);
    let name = field.get(..length.into()).and_then(|name| name.split(|&byte| byte == 0).next());
    name.filter(|name| !name.is_empty() && name.iter().all(|byte| (b' '..=b'~').contains(byte)))
        .map(|name| String::from_utf8_lossy(name).into_owned())
        .ok_or_else(|| fault("dover::index", at, "a family name is not 1 to 19 printable characters"))
}

/// A font as the index announces it.
struct Entry {
    segment: Segment,
    codes: RangeInclusive<u8>,
    /// The segment's first byte, and the one after its last.
    start: usize,
    end: usize,
}

impl Entry {
    fn read(index: &mut Cursor, kind: Kind, names: &FxHashMap<u16, String>) -> Result<Self> {
        let at = index.at;
        let (name, face, first, last) = (index.u8()?, Face(index.u8()?), index.u8()?, index.u8()?);
        let (micas, rotation) = (index.u16()?, index.u16()?);
        let mut bytes = || index.unsigned(4).map(|words| (words as usize).saturating_mul(2));
        let (start, length) = (bytes()?, bytes()?);
        let resolution = if kind == Kind::Wd { [0; 2] } else { [index.u16()?, index.u16()?] };
        let Some(family) = names.get(&name.into()).cloned() else {
            return Err(fault("dover::index", at, format!("name code {name} has no name entry before it")));
        };
        if first > last {
            return Err(fault("dover::index", at + 2, format!("the first code, {first}, is above the last, {last}")));
        }
        if kind != Kind::Wd && (micas == 0 || resolution.contains(&0)) {
            return Err(fault("dover::index", at + 4, "the size or the resolution is zero"));
        }
        let characters = BTreeMap::new();
        let segment = Segment { kind, family, face, micas, rotation, resolution, bounds: [0.0; 4], characters };
        Ok(Self { segment, codes: first..=last, start, end: start.saturating_add(length) })
    }

    fn load(mut self, bytes: &[u8], budget: &mut PixelBudget) -> Result<Segment> {
        let bytes = bytes.get(..self.end).ok_or_else(|| {
            let message = format!("the file ends before the segment of {}, at byte {}", self.segment.family, self.end);
            fault("dover::early_end", bytes.len(), message)
        })?;
        let mut input = Cursor::new(bytes, "dover::early_end", "the segment is too short for what it lists");
        input.at = self.start;
        match self.segment.kind {
            Kind::Wd => self.widths(&mut input)?,
            Kind::Oc | Kind::Ac => self.rasters(&mut input, budget)?,
        }
        Ok(self.segment)
    }

    fn widths(&mut self, input: &mut Cursor) -> Result<()> {
        for side in &mut self.segment.bounds {
            *side = input.i16()?.into();
        }
        let flags = input.u16()?;
        let mut widths = |fixed: u16| match flags & fixed {
            0 => self.codes.clone().map(|_| input.i16()).collect(),
            _ => input.i16().map(|width| vec![width; self.codes.len()]),
        };
        let (across, up) = (widths(FIXED_X)?, widths(FIXED_Y)?);
        self.segment.characters = (self.codes.clone().zip(across.into_iter().zip(up)))
            .filter(|&(_, (wx, wy))| wx != NO_WIDTH && wy != NO_WIDTH)
            .map(|(code, (wx, wy))| (code, Character { wx: wx.into(), wy: wy.into(), bitmap: Bitmap::default() }))
            .collect();
        Ok(())
    }

    fn rasters(&mut self, input: &mut Cursor, budget: &mut PixelBudget) -> Result<()> {
        let rows = self.codes.clone().map(|code| Row::read(input, code)).collect::<Result<Vec<_>>>()?;
        let directory = input.at;
        let pointers = self.codes.clone().map(|_| Ok((input.at, input.i32()?))).collect::<Result<Vec<_>>>()?;
        for (row, (at, pointer)) in rows.into_iter().zip(pointers) {
            let Some(row) = row else { continue };
            let words = usize::try_from(pointer)
                .map_err(|_| fault("dover::raster", at, format!("character {} has a box but no raster", row.code)))?;
            budget.spend(row.bounds.area()).map_err(|fault| fault.at_byte(at))?;
            input.at = directory.saturating_add(words.saturating_mul(2));
            let bitmap = row.bitmap(input, self.segment.kind)?;
            self.segment.characters.insert(row.code, Character { wx: row.wx, wy: row.wy, bitmap });
        }
        Ok(())
    }
}

/// A row of a raster segment's table.
struct Row {
    code: u8,
    wx: f64,
    wy: f64,
    bounds: PixelBox,
    /// The width and height as stored. Either may be 0 while the other is not.
    extent: (i16, i16),
}

impl Row {
    /// `None` for a character that the font lacks.
    fn read(input: &mut Cursor, code: u8) -> Result<Option<Self>> {
        let at = input.at;
        let (wx, wy) = (f64::from(input.i32()?) / SCALED, f64::from(input.i32()?) / SCALED);
        let (left, bottom, width, height) = (input.i16()?, input.i16()?, input.i16()?, input.i16()?);
        if height == -1 {
            return Ok(None);
        }
        if width < 0 || height < 0 {
            return Err(fault("dover::raster", at + 12, format!("character {code} has a box of {width} by {height}")));
        }
        let span = |start: i16, length: i16| start.into()..i64::from(start) + i64::from(length);
        let bounds = PixelBox::spanning(span(left, width), span(bottom, height), format_args!("character {code}"));
        let bounds = bounds.map_err(|fault| fault.at_byte(at + 8))?;
        Ok(Some(Self { code, wx, wy, bounds, extent: (width, height) }))
    }

    fn bitmap(&self, input: &mut Cursor, kind: Kind) -> Result<Bitmap> {
        let (at, (width, height)) = (input.at, self.extent);
        let (agrees, stride) = if kind == Kind::Oc {
            ((input.i16()?, input.i16()?) == (-height, width - 1), height as usize)
        } else {
            let (header, words) = (usize::from(input.u16()?), (height as usize).div_ceil(16));
            ((header >> 10, header & 0x3ff) == (words, width as usize), 16 * words)
        };
        if !agrees {
            let message = format!("the raster of character {} does not have the size of its box", self.code);
            return Err(fault("dover::raster", at, message));
        }
        let bits = input.take((stride * width as usize).div_ceil(8))?;
        Ok(Bitmap::from_fn(self.bounds, |x, y| {
            self.bounds.locate(x, y).is_some_and(|(column, row)| bit(bits, column * stride + row))
        }))
    }
}
