//! Big-endian numbers, and the rounding that fits coordinates into them.

/// Appends the numbers of a table.
pub(super) trait Put {
    fn u16(&mut self, value: u16) -> &mut Self;
    fn i16(&mut self, value: i16) -> &mut Self;
    fn u24(&mut self, value: u32) -> &mut Self;
    fn u32(&mut self, value: u32) -> &mut Self;
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self;
}

impl Put for Vec<u8> {
    fn u16(&mut self, value: u16) -> &mut Self {
        self.bytes(&value.to_be_bytes())
    }

    fn i16(&mut self, value: i16) -> &mut Self {
        self.bytes(&value.to_be_bytes())
    }

    fn u24(&mut self, value: u32) -> &mut Self {
        self.bytes(&value.to_be_bytes()[1..])
    }

    fn u32(&mut self, value: u32) -> &mut Self {
        self.bytes(&value.to_be_bytes())
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.extend_from_slice(bytes);
        self
    }
}

/// The nearest number that a signed field can hold.
pub(super) fn clamp(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// The 16-bit field at `offset`, if the table is long enough to have it.
pub(super) fn field(table: &mut [u8], offset: usize) -> Option<&mut [u8; 2]> {
    table.get_mut(offset..)?.first_chunk_mut()
}
