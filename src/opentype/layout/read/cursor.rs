//! Reading big-endian fields, with the place of each fault.
//!
//! read-fonts has a type for each format of each table, and its errors have no position. One cursor serves GSUB and GPOS
//! alike, and says at which byte a font is damaged.

use crate::font::Tag;

/// Why a table cannot be read, and where in it.
#[derive(Debug)]
pub(super) struct Damage {
    pub at: usize,
    pub cause: Cause,
    /// The part that was being read, such as "lookup 3".
    pub part: Option<String>,
}

#[derive(Debug)]
pub(super) enum Cause {
    Truncated,
    /// The field, and the value that it should not have.
    Unknown(&'static str, u16),
    NestedExtension,
    /// Shared or repeated parts come to more than `limits::EXPANSION`.
    Expansion,
}

pub(super) type Read<T> = Result<T, Damage>;

/// A position inside one table of the specification, from whose start its offsets count.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    data: &'a [u8],
    start: usize,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, start: 0, at: 0 }
    }

    /// Where the current table starts in the font table.
    pub fn start(&self) -> usize {
        self.start
    }

    pub fn damage(&self, cause: Cause) -> Damage {
        Damage { at: self.at.min(self.data.len()), cause, part: None }
    }

    /// The field that was just read has a value with no meaning.
    pub fn unknown(&self, field: &'static str, value: u16) -> Damage {
        Damage { at: self.at.saturating_sub(2), cause: Cause::Unknown(field, value), part: None }
    }

    pub fn bytes(&mut self, length: usize) -> Read<&'a [u8]> {
        let rest = self.data.get(self.at..).and_then(|rest| rest.get(..length));
        let bytes = rest.ok_or_else(|| self.damage(Cause::Truncated))?;
        self.at += length;
        Ok(bytes)
    }

    pub fn array<const N: usize>(&mut self) -> Read<[u8; N]> {
        Ok(self.bytes(N)?.try_into().unwrap_or([0; N]))
    }

    pub fn u16(&mut self) -> Read<u16> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn i16(&mut self) -> Read<i16> {
        self.array().map(i16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Read<u32> {
        self.array().map(u32::from_be_bytes)
    }

    pub fn count(&mut self) -> Read<usize> {
        self.u16().map(usize::from)
    }

    pub fn tag(&mut self) -> Read<Tag> {
        Ok(Tag::new(&self.array()?))
    }

    pub fn values(&mut self, count: usize) -> Read<impl ExactSizeIterator<Item = u16> + Clone + use<'a>> {
        Ok(self.bytes(2 * count)?.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)))
    }

    /// Reads a format field, which must be from 1 to `last`.
    pub fn format(&mut self, field: &'static str, last: u16) -> Read<u16> {
        let format = self.u16()?;
        if (1..=last).contains(&format) { Ok(format) } else { Err(self.unknown(field, format)) }
    }

    /// The table that starts `offset` bytes after this one does.
    pub fn table_at(&self, offset: usize) -> Self {
        let start = self.start.saturating_add(offset);
        Self { data: self.data, start, at: start }
    }

    /// Follows a 16-bit offset, unless it is null.
    pub fn offset(&mut self) -> Read<Option<Self>> {
        let offset = self.count()?;
        self.follow(offset, 2)
    }

    pub fn offset32(&mut self) -> Read<Option<Self>> {
        let offset = self.u32()?;
        self.follow(offset as usize, 4)
    }

    fn follow(&self, offset: usize, field_size: usize) -> Read<Option<Self>> {
        let target = self.table_at(offset);
        if target.start >= self.data.len() {
            return Err(Self { at: self.at - field_size, ..*self }.damage(Cause::Truncated));
        }
        Ok((offset != 0).then_some(target))
    }
}
