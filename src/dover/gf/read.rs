//! Reads a GF file from its first byte to its last, and checks every pointer on the way.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::brush::Brush;
use super::command::{self, Boc, Command, Dialect, Locator, fix_word, scaled};
use super::{Character, GenericFont, Postamble};
use crate::dover::DAMAGED;
use crate::dover::bitmap::Bitmap;
use crate::dover::cursor::Cursor;
use crate::dover::face::Face;
use crate::raster::PixelBudget;
use crate::report::{Diagnostic, Error, Result, Warnings};

/// The byte that pads the end of a file.
const SIGNATURE: u8 = 223;

pub(in crate::dover) fn read(bytes: &[u8], warnings: &mut Warnings) -> Result<GenericFont> {
    let mut input = Cursor::new(bytes, "gf::early_end", "the file ends before its postamble is complete");
    if bytes.first() == Some(&SIGNATURE) && bytes.iter().all(|&byte| byte == SIGNATURE) {
        return Err(fault("gf::signature", 0, "the file holds nothing but the closing bytes 223"));
    }
    if input.u8()? != command::PRE {
        return Err(fault("gf::no_preamble", 0, "the file does not begin with a preamble"));
    }
    let (id, trailer) = (input.u8()?, Trailer::find(bytes));
    let dialect = trailer.map(|trailer| trailer.dialect).or(Dialect::from_id(id)).ok_or_else(|| unknown_id(1, id))?;
    let mut reader = Reader::new(input, dialect);
    if id != dialect as u8 {
        reader.complain("gf::id", 1, || format!("the preamble has id {id}, but the file ends with {}", dialect as u8));
    }
    let font = reader.font(trailer)?;
    warnings.extend(reader.complaints.into_values().map(|(first, count)| match count {
        1 => first,
        _ => first.note(format!("and {} more of this kind", count - 1)),
    }));
    Ok(font)
}

fn fault(code: &'static str, at: usize, message: impl Into<String>) -> Error {
    Diagnostic::error(code, message).at_byte(at).help(DAMAGED).into()
}

fn unknown_id(at: usize, id: u8) -> Error {
    Diagnostic::error("gf::id", format!("the identification byte is {id}, not 131 or 129"))
        .at_byte(at)
        .help("if this is a PK font, unpack it with pktogf; otherwise make it again with METAFONT")
        .into()
}

/// The last bytes of a file, where they lead to a postamble.
#[derive(Clone, Copy)]
struct Trailer {
    /// The byte where the pointer stands.
    offset: usize,
    postamble: usize,
    dialect: Dialect,
}

impl Trailer {
    fn find(bytes: &[u8]) -> Option<Self> {
        let id_offset = bytes.iter().rposition(|&byte| byte != SIGNATURE)?;
        let postamble = u32::from_be_bytes(*bytes[..id_offset].last_chunk()?) as usize;
        let dialect = Dialect::from_id(bytes[id_offset])?;
        (bytes.get(postamble) == Some(&command::POST)).then_some(Self { offset: id_offset - 4, postamble, dialect })
    }
}

/// A character that waits for its locator.
struct Painted {
    bitmap: Bitmap,
    /// From the first special before the character to its `boc`. A pointer may name either end.
    beginning: RangeInclusive<usize>,
}

struct Reader<'a> {
    input: Cursor<'a>,
    dialect: Dialect,
    painted: BTreeMap<u8, Painted>,
    budget: PixelBudget,
    last_special: &'a [u8],
    font_id: Option<String>,
    face: Option<Face>,
    /// The first complaint of each code, and how many there were.
    complaints: IndexMap<&'static str, (Diagnostic, usize)>,
}

impl<'a> Reader<'a> {
    fn new(input: Cursor<'a>, dialect: Dialect) -> Self {
        Self {
            input,
            dialect,
            painted: BTreeMap::new(),
            budget: PixelBudget::default(),
            last_special: &[],
            font_id: None,
            face: None,
            complaints: IndexMap::new(),
        }
    }

    fn complain(&mut self, code: &'static str, at: usize, message: impl FnOnce() -> String) {
        let first = || Diagnostic::warning(code, message()).at_byte(at).help("check the result with `sfdkit proof`");
        self.complaints.entry(code).or_insert_with(|| (first(), 0)).1 += 1;
    }

    fn font(&mut self, trailer: Option<Trailer>) -> Result<GenericFont> {
        let length = self.input.u8()?;
        let comment = encoding_rs::mem::decode_latin1(self.input.take(length.into())?).into_owned();
        let postamble = loop {
            let after_character = self.input.at;
            match self.command()? {
                (at, Command::Boc(boc)) => self.character(boc, after_character..=at)?,
                (at, Command::Post) => break self.postamble(after_character..=at)?,
                (at, other) => {
                    return Err(fault("gf::misplaced", at, format!("{} stands between characters", other.describe())));
                }
            }
        };
        let mut locators = BTreeMap::new();
        let (at, closing) = loop {
            match self.command()? {
                (at, Command::CharLoc(locator)) => self.add_locator(locator, at, &mut locators),
                other => break other,
            }
        };
        self.check_ending(&closing, at, postamble.offset, trailer)?;
        let characters = self.characters(locators, postamble.offset)?;
        let (dialect, font_id, face) = (self.dialect, self.font_id.take(), self.face);
        Ok(GenericFont { dialect, comment, postamble, font_id, face, characters })
    }

    /// The next command that is not a special, with its offset.
    fn command(&mut self) -> Result<(usize, Command<'a>)> {
        loop {
            let at = self.input.at;
            match Command::read(&mut self.input, self.dialect)? {
                Command::Special(text) => self.special(text, at),
                Command::NumericSpecial(number) if self.last_special == b"fontfacebyte" => {
                    self.face = u8::try_from(scaled(number).round() as i32).ok().map(Face);
                    self.last_special = &[];
                }
                Command::NumericSpecial(_) | Command::NoOp => {}
                other => return Ok((at, other)),
            }
        }
    }

    fn special(&mut self, text: &'a [u8], at: usize) {
        self.last_special = text;
        if !text.iter().all(|byte| (b' '..=b'~').contains(byte)) {
            self.complain("gf::special", at, || "a special holds bytes that are not printable ASCII".to_owned());
        } else if let Some(id) = text.strip_prefix(b"fontid=").map(<[u8]>::trim_ascii).filter(|id| !id.is_empty()) {
            self.font_id = Some(String::from_utf8_lossy(id).into_owned());
        }
    }

    fn character(&mut self, boc: Boc, beginning: RangeInclusive<usize>) -> Result<()> {
        let at = *beginning.end();
        let code = u8::try_from(boc.code).map_err(|_| {
            Diagnostic::error("gf::character_code", format!("character code {} is outside 0 to 255", boc.code))
                .at_byte(at)
                .help("make the font again without `charext`")
        })?;
        self.check_pointer(code, boc.back_pointer, at, "back pointer");
        let bitmap = self.paint(code, Brush::new(boc, self.dialect), at)?;
        if self.painted.insert(code, Painted { bitmap, beginning }).is_some() {
            self.complain("gf::duplicate", at, || format!("character {code} comes twice; the last is kept"));
        }
        Ok(())
    }

    fn paint(&mut self, code: u8, mut brush: Brush, mut at: usize) -> Result<Bitmap> {
        let mut strayed = false;
        loop {
            if !strayed && brush.has_strayed() {
                strayed = true;
                self.complain("gf::row_start", at, || format!("a row of character {code} starts outside its box"));
            }
            let command;
            (at, command) = self.command()?;
            match command {
                Command::Paint(length) => brush.paint(length).map_err(|fault| fault.at_byte(at))?,
                Command::Skip(rows) => brush.skip(rows),
                Command::NewRow(shift) => brush.new_row(shift),
                Command::Eoc => return Ok(brush.finish(&mut self.budget).map_err(|fault| fault.at_byte(at))?),
                Command::Undefined(opcode) => {
                    self.complain("gf::opcode", at, || format!("character {code} has the undefined opcode {opcode}"));
                }
                other => {
                    let message = format!("{} stands inside character {code}", other.describe());
                    return Err(fault("gf::misplaced", at, message));
                }
            }
        }
    }

    /// Checks that a pointer names the latest character with this code, or is -1 where there is none.
    fn check_pointer(&mut self, code: u8, pointer: i32, at: usize, kind: &str) {
        let expected = self.painted.get(&code).map(|painted| painted.beginning.clone());
        if !expected.as_ref().map_or(pointer == -1, |place| points_to(pointer, place)) {
            let expected = expected.map_or(-1, |place| *place.start() as i64);
            self.complain("gf::pointer", at, || format!("the {kind} of character {code} is {pointer}, not {expected}"));
        }
    }

    fn postamble(&mut self, beginning: RangeInclusive<usize>) -> Result<Postamble> {
        let (offset, input) = (*beginning.end(), &mut self.input);
        let (pointer, design_size, checksum) = (input.i32()?, fix_word(input.i32()?), input.unsigned(4)?);
        let (hppp, vppp) = (scaled(input.i32()?), scaled(input.i32()?));
        let bounds = [input.i32()?, input.i32()?, input.i32()?, input.i32()?];
        for (value, field, name) in [(design_size, 5, "the design size"), (hppp, 13, "hppp"), (vppp, 17, "vppp")] {
            if value <= 0.0 {
                return Err(fault("gf::size", offset + field, format!("{name} is {value}, and must be positive")));
            }
        }
        if !points_to(pointer, &beginning) {
            let message = || format!("the pointer past the last character is {pointer}, not {}", beginning.start());
            self.complain("gf::pointer", offset + 1, message);
        }
        if hppp != vppp {
            let message = || format!("the pixels are not square (hppp {hppp:.4}, vppp {vppp:.4}), but are taken so");
            self.complain("gf::aspect_ratio", offset + 17, message);
        }
        Ok(Postamble { offset, design_size, checksum, hppp, vppp, bounds })
    }

    fn add_locator(&mut self, locator: Locator, at: usize, locators: &mut BTreeMap<u8, Locator>) {
        let code = locator.code;
        self.check_pointer(code, locator.pointer, at, "locator's pointer");
        if locators.insert(code, locator).is_some() {
            self.complain("gf::duplicate", at, || format!("character {code} has two locators; the last is kept"));
        }
    }

    /// Checks what follows the locators. A fault there is harmless if the trailer still leads to the postamble.
    fn check_ending(&mut self, closing: &Command, at: usize, postamble: usize, trailer: Option<Trailer>) -> Result<()> {
        let unclosed = || format!("{} stands where the postamble should close", closing.describe());
        let closed = matches!(closing, Command::PostPost);
        if let Some(trailer) = trailer.filter(|trailer| trailer.postamble == postamble) {
            if !closed {
                self.complain("gf::closing", at, unclosed);
            } else if trailer.offset != at + 1 {
                self.complain("gf::closing", at + 1, || "stray bytes follow the close of the postamble".to_owned());
            }
            self.input.at = trailer.offset;
        } else if !closed {
            return Err(fault("gf::closing", at, unclosed()));
        }
        let (at, pointer, id) = (self.input.at, self.input.i32()?, self.input.u8()?);
        if !points_to(pointer, &(postamble..=postamble)) {
            return Err(fault("gf::pointer", at, format!("the postamble pointer is {pointer}, not {postamble}")));
        }
        if id != self.dialect as u8 {
            return Err(unknown_id(at + 4, id));
        }
        let (at, signature) = (self.input.at, self.input.rest());
        if let Some(index) = signature.iter().position(|&byte| byte != SIGNATURE) {
            return Err(fault("gf::signature", at + index, format!("a closing byte is {}, not 223", signature[index])));
        }
        if signature.len() < 4 {
            self.complain("gf::signature", at, || "the file ends in fewer than four bytes 223".to_owned());
        }
        Ok(())
    }

    /// Joins pixels and widths. A locator alone makes a blank character.
    fn characters(&mut self, locators: BTreeMap<u8, Locator>, postamble: usize) -> Result<BTreeMap<u8, Character>> {
        if let Some((code, painted)) = self.painted.iter().find(|(code, _)| !locators.contains_key(code)) {
            let message = format!("character {code} has no locator, and so no width");
            return Err(fault("gf::no_locator", *painted.beginning.end(), message));
        }
        if locators.is_empty() {
            return Err(Diagnostic::error("gf::empty", "the font has no characters")
                .at_byte(postamble)
                .help("look in METAFONT's log for the reason")
                .into());
        }
        let character = |Locator { code, dx, dy, width, .. }| {
            let bitmap = self.painted.remove(&code).map(|painted| painted.bitmap).unwrap_or_default();
            (code, Character { bitmap, dx, dy, width })
        };
        Ok(locators.into_values().map(character).collect())
    }
}

fn points_to(pointer: i32, place: &RangeInclusive<usize>) -> bool {
    usize::try_from(pointer).is_ok_and(|pointer| pointer == *place.start() || pointer == *place.end())
}
