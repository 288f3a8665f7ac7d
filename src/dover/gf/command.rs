//! The commands of both GF dialects, decoded to one vocabulary.

use std::ops::RangeInclusive;

use crate::dover::cursor::Cursor;
use crate::dover::{FIX_WORD, SCALED};
use crate::report::Result;

pub(super) const PRE: u8 = 247;
pub(super) const POST: u8 = 248;
const POST_POST: u8 = 249;

/// A version of the format, told by its identification byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dover) enum Dialect {
    /// The format of 1984. Each row begins black, in a column that moves from row to row.
    Draft = 129,
    /// What METAFONT writes. Each row begins at the left edge of the box.
    Current = 131,
}

impl Dialect {
    pub(super) fn from_id(id: u8) -> Option<Self> {
        [Self::Draft, Self::Current].into_iter().find(|&dialect| dialect as u8 == id)
    }
}

#[derive(Debug)]
pub(super) enum Command<'a> {
    /// Paints this many pixels, then changes colour.
    Paint(u32),
    Boc(Boc),
    Eoc,
    /// Passes over this many white rows.
    Skip(u32),
    /// Begins the next row in black, this far from the column where rows start.
    NewRow(i32),
    Special(&'a [u8]),
    NumericSpecial(i32),
    NoOp,
    CharLoc(Locator),
    Pre,
    Post,
    PostPost,
    Undefined(u8),
}

/// The beginning of a character.
#[derive(Debug)]
pub(super) struct Boc {
    pub code: i32,
    /// Where the previous character with this code begins, or -1.
    pub back_pointer: i32,
    pub columns: RangeInclusive<i64>,
    pub rows: RangeInclusive<i64>,
    /// The column where the top row starts.
    pub start: i64,
}

/// A character's entry in the postamble.
#[derive(Debug)]
pub(super) struct Locator {
    pub code: u8,
    /// The escapement, in pixels.
    pub dx: f64,
    pub dy: f64,
    /// The TFM width, in design sizes.
    pub width: f64,
    /// Where the character begins, or -1.
    pub pointer: i32,
}

/// The value of a number with 16 binary places.
pub(super) fn scaled(number: i32) -> f64 {
    f64::from(number) / SCALED
}

/// The value of a number with 20 binary places.
pub(super) fn fix_word(number: i32) -> f64 {
    f64::from(number) / FIX_WORD
}

impl<'a> Command<'a> {
    /// Reads a command. The parameters of `Pre`, `Post` and `PostPost` are left to the caller.
    pub fn read(input: &mut Cursor<'a>, dialect: Dialect) -> Result<Self> {
        use Dialect::{Current, Draft};
        let opcode = input.u8()?;
        Ok(match (dialect, opcode) {
            (_, 0..=63) => Self::Paint(opcode.into()),
            (_, 64..=66) => Self::Paint(input.unsigned(opcode - 63)?),
            (_, 67) => Self::Boc(Boc::read(input, dialect)?),
            (Current, 68) => Self::Boc(Boc::read_short(input)?),
            (Current, 69) | (Draft, 68) => Self::Eoc,
            (Current, 70..=73) => Self::Skip(input.unsigned(opcode - 70)?),
            (Draft, 69..=71) => Self::Skip(input.unsigned(opcode - 68)?),
            (Current, 74..=238) => Self::NewRow(i32::from(opcode) - 74),
            (Draft, 72) => Self::NewRow(input.i32()?),
            (Draft, 73..=239) => Self::NewRow(i32::from(opcode) - 156),
            (Current, 239..=242) => Self::special(input, opcode - 238)?,
            (Draft, 241..=244) => Self::special(input, opcode - 240)?,
            (Current, 243) | (Draft, 245) => Self::NumericSpecial(input.i32()?),
            (Current, 244) | (Draft, 240) => Self::NoOp,
            (Current, 245) => Self::locator(input, |input| Ok((scaled(input.i32()?), scaled(input.i32()?))))?,
            (Current, 246) => Self::locator(input, |input| Ok((input.u8()?.into(), 0.0)))?,
            (Draft, 246) => Self::locator(input, |input| Ok((input.i32()?.into(), 0.0)))?,
            (_, PRE) => Self::Pre,
            (_, POST) => Self::Post,
            (_, POST_POST) => Self::PostPost,
            _ => Self::Undefined(opcode),
        })
    }

    fn special(input: &mut Cursor<'a>, length_size: u8) -> Result<Self> {
        let length = input.unsigned(length_size)?;
        input.take(length as usize).map(Self::Special)
    }

    fn locator(input: &mut Cursor, escapement: impl FnOnce(&mut Cursor) -> Result<(f64, f64)>) -> Result<Self> {
        let (code, (dx, dy)) = (input.u8()?, escapement(input)?);
        Ok(Self::CharLoc(Locator { code, dx, dy, width: fix_word(input.i32()?), pointer: input.i32()? }))
    }

    /// The command as a message names it.
    pub fn describe(&self) -> String {
        match self {
            Self::Paint(_) => "a paint command",
            Self::Boc(_) => "the beginning of a character",
            Self::Eoc => "the end of a character",
            Self::Skip(_) | Self::NewRow(_) => "a command for a new row",
            Self::Special(_) | Self::NumericSpecial(_) | Self::NoOp => "a special",
            Self::CharLoc(_) => "a character locator",
            Self::Pre => "a preamble command",
            Self::Post | Self::PostPost => "a postamble command",
            Self::Undefined(opcode) => return format!("the undefined opcode {opcode}"),
        }
        .to_owned()
    }
}

impl Boc {
    fn read(input: &mut Cursor, dialect: Dialect) -> Result<Self> {
        let (code, back_pointer) = (input.i32()?, input.i32()?);
        let mut span = || Result::<_>::Ok(i64::from(input.i32()?)..=i64::from(input.i32()?));
        let (columns, rows) = (span()?, span()?);
        let start = match dialect {
            Dialect::Draft => input.i32()?.into(),
            Dialect::Current => *columns.start(),
        };
        Ok(Self { code, back_pointer, columns, rows, start })
    }

    fn read_short(input: &mut Cursor) -> Result<Self> {
        let code = input.u8()?.into();
        let mut span = || {
            let (extent, max) = (i64::from(input.u8()?), i64::from(input.u8()?));
            Result::<_>::Ok(max - extent..=max)
        };
        let (columns, rows) = (span()?, span()?);
        Ok(Self { code, back_pointer: -1, start: *columns.start(), columns, rows })
    }
}
