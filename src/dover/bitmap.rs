//! The black pixels of one character.

use std::ops::Range;

use crate::raster::PixelBox;

/// One bit for each pixel of a box, in the Dover's scan order: columns from the left, each from the bottom up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Bitmap {
    bounds: PixelBox,
    bits: Vec<u8>,
}

impl Bitmap {
    pub fn white(bounds: PixelBox) -> Self {
        Self { bounds, bits: vec![0; bounds.area().div_ceil(8) as usize] }
    }

    /// The pixels of `bounds` that `is_black` picks, in the tightest box that holds them.
    pub fn from_fn(bounds: PixelBox, is_black: impl Fn(i32, i32) -> bool) -> Self {
        let columns = trim(bounds.columns(), |x| bounds.rows().any(|y| is_black(x, y)));
        let rows = trim(bounds.rows(), |y| columns.clone().any(|x| is_black(x, y)));
        if columns.is_empty() {
            return Self::default();
        }
        let mut bitmap = Self::white(PixelBox {
            left: columns.start as i16,
            bottom: rows.start as i16,
            width: columns.len() as u16,
            height: rows.len() as u16,
        });
        for x in columns {
            rows.clone().filter(|&y| is_black(x, y)).for_each(|y| bitmap.blacken(x, y));
        }
        bitmap
    }

    pub fn bounds(&self) -> PixelBox {
        self.bounds
    }

    /// The bits, most significant first, padded with zeros to a whole byte.
    pub fn bits(&self) -> &[u8] {
        &self.bits
    }

    pub fn is_black(&self, x: i32, y: i32) -> bool {
        self.bit_number(x, y).is_some_and(|number| bit(&self.bits, number))
    }

    pub fn blacken(&mut self, x: i32, y: i32) {
        if let Some(number) = self.bit_number(x, y) {
            self.bits[number / 8] |= 0x80 >> (number % 8);
        }
    }

    fn bit_number(&self, x: i32, y: i32) -> Option<usize> {
        self.bounds.locate(x, y).map(|(column, row)| column * usize::from(self.bounds.height) + row)
    }
}

/// A bit of a stream that begins with the most significant bit of its first byte.
pub(super) fn bit(bytes: &[u8], number: usize) -> bool {
    bytes.get(number / 8).is_some_and(|byte| byte & 0x80 >> (number % 8) != 0)
}

fn trim(mut span: Range<i32>, has_ink: impl Fn(i32) -> bool) -> Range<i32> {
    let Some(first) = span.find(|&line| has_ink(line)) else { return 0..0 };
    first..span.rfind(|&line| has_ink(line)).unwrap_or(first) + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOOSE: PixelBox = PixelBox { left: -4, bottom: -4, width: 9, height: 9 };

    #[test]
    fn columns_run_upwards_and_follow_each_other_without_padding() {
        let bitmap = Bitmap::from_fn(LOOSE, |x, y| x == -1 && (-1..2).contains(&y) || (0..2).contains(&x) && y == -1);
        assert_eq!(bitmap.bounds(), PixelBox { left: -1, bottom: -1, width: 3, height: 3 });
        assert_eq!(bitmap.bits(), [0b1111_0010, 0]);
    }

    #[test]
    fn a_blank_character_has_an_empty_box() {
        assert_eq!(Bitmap::from_fn(LOOSE, |_, _| false), Bitmap::default());
    }
}
