//! Big-endian reading that never passes the end of its data.

use crate::report::{Diagnostic, Result};

/// A position in a file. Offsets count from the start of the file.
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    pub at: usize,
    /// The code and the message for data that ends too soon.
    early_end: (&'static str, &'static str),
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], code: &'static str, message: &'static str) -> Self {
        Self { bytes, at: 0, early_end: (code, message) }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let (code, message) = self.early_end;
        let taken = self.rest().get(..count).ok_or_else(|| {
            Diagnostic::error(code, message).at_byte(self.at.min(self.bytes.len())).help(super::DAMAGED)
        })?;
        self.at += count;
        Ok(taken)
    }

    /// A number of up to four bytes.
    pub fn unsigned(&mut self, size: u8) -> Result<u32> {
        Ok(self.take(size.into())?.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.unsigned(1)? as u8)
    }

    pub fn u16(&mut self) -> Result<u16> {
        Ok(self.unsigned(2)? as u16)
    }

    pub fn i16(&mut self) -> Result<i16> {
        Ok(self.u16()?.cast_signed())
    }

    pub fn i32(&mut self) -> Result<i32> {
        Ok(self.unsigned(4)?.cast_signed())
    }
}
