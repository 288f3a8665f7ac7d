//! The building blocks of CFF: INDEX, DICT and strings.

use std::sync::LazyLock;

use indexmap::IndexSet;
use read_fonts::ps::Sid;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::opentype::write::bytes::Put;

/// An INDEX of at most 65,535 items.
pub(super) fn index<T: AsRef<[u8]>>(items: &[T]) -> Vec<u8> {
    let mut index = Vec::new();
    index.u16(items.len() as u16);
    if items.is_empty() {
        return index;
    }
    let total: usize = items.iter().map(|item| item.as_ref().len()).sum();
    let width = (total + 1).ilog2() as usize / 8 + 1;
    index.reserve(1 + (items.len() + 1) * width + total);
    index.push(width as u8);
    let mut offset = 1;
    for length in [0].into_iter().chain(items.iter().map(|item| item.as_ref().len())) {
        offset += length as u32;
        index.bytes(&offset.to_be_bytes()[4 - width..]);
    }
    for item in items {
        index.bytes(item.as_ref());
    }
    index
}

/// An operator of a DICT or a charstring. Two-byte operators have 12 as their high byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operator(pub u16);

impl Operator {
    pub const fn escaped(code: u8) -> Self {
        Self(0x0C00 | code as u16)
    }

    pub fn write(self, out: &mut Vec<u8>) {
        out.bytes(&self.0.to_be_bytes()[usize::from(self.0 < 0x100)..]);
    }
}

/// The encoding of whole numbers that DICTs and charstrings share.
pub(super) fn write_integer(value: i16, out: &mut Vec<u8>) {
    match value {
        -107..=107 => out.push((value + 139) as u8),
        108..=1131 => drop(out.u16(0xF700 + (value - 108) as u16)),
        -1131..=-108 => drop(out.u16(0xFB00 + (-value - 108) as u16)),
        _ => drop(out.bytes(&[28]).i16(value)),
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Dict(pub Vec<u8>);

impl Dict {
    pub fn set(&mut self, key: Operator, operands: impl IntoIterator<Item = f64>) {
        for operand in operands {
            match operand {
                _ if !operand.is_finite() => write_integer(0, &mut self.0),
                _ if f64::from(operand as i16) == operand => write_integer(operand as i16, &mut self.0),
                _ if f64::from(operand as i32) == operand => self.long(operand as i32),
                _ => self.real(operand),
            }
        }
        key.write(&mut self.0);
    }

    /// Leaves out a value that readers assume.
    pub fn set_unless(&mut self, key: Operator, value: f64, default: f64) {
        if value != default {
            self.set(key, [value]);
        }
    }

    /// Takes the same room whatever the values, so that a DICT can be measured before they are known.
    pub fn set_offsets(&mut self, key: Operator, offsets: &[usize]) {
        offsets.iter().for_each(|&offset| self.long(offset as i32));
        key.write(&mut self.0);
    }

    fn long(&mut self, value: i32) {
        self.0.bytes(&[29]).u32(value as u32);
    }

    fn real(&mut self, value: f64) {
        const END: u8 = 0xF;
        let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
        let text = if (1e-5..1e9).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") };
        let text = text.replace("e-", "E");
        let nibbles = text.bytes().map(|byte| match byte {
            b'.' => 0xA,
            b'e' => 0xB,
            b'E' => 0xC,
            b'-' => 0xE,
            digit => digit - b'0',
        });
        let nibbles: Vec<_> = nibbles.chain([END, END]).collect();
        self.0.push(30);
        self.0.extend(nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]));
    }
}

const STANDARD_STRINGS: u16 = 391;

static STANDARD: LazyLock<FxHashMap<&[u8], u16>> = LazyLock::new(|| {
    (0..STANDARD_STRINGS).filter_map(|sid| Some((Sid::new(sid).resolve_standard().ok()?, sid))).collect()
});

/// The font's own strings.
#[derive(Debug, Default)]
pub(super) struct Strings(IndexSet<Vec<u8>, FxBuildHasher>);

impl Strings {
    /// The string's id, which is meaningless once [`index`](Self::index) would fail.
    pub fn id(&mut self, text: &str) -> u16 {
        STANDARD
            .get(text.as_bytes())
            .copied()
            .unwrap_or_else(|| (self.0.insert_full(text.into()).0 as u16).wrapping_add(STANDARD_STRINGS))
    }

    /// `None` if there are more strings than ids.
    pub fn index(&self) -> Option<Vec<u8>> {
        const IDS: usize = 65_000;
        (self.0.len() <= IDS - usize::from(STANDARD_STRINGS)).then(|| index(&self.0.iter().collect::<Vec<_>>()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn operand(value: f64) -> Vec<u8> {
        let mut dict = Dict::default();
        dict.set(Operator(0), [value]);
        dict.0.pop();
        dict.0
    }

    #[test]
    fn numbers_are_those_of_the_specification() {
        assert_eq!(operand(-100.0), [0x27]);
        assert_eq!(operand(1000.0), [0xFA, 0x7C]);
        assert_eq!(operand(-1000.0), [0xFE, 0x7C]);
        assert_eq!(operand(-10_000.0), [0x1C, 0xD8, 0xF0]);
        assert_eq!(operand(100_000.0), [0x1D, 0x00, 0x01, 0x86, 0xA0]);
        assert_eq!(operand(-2.25), [0x1E, 0xE2, 0xA2, 0x5F]);
        assert_eq!(operand(1.5e-7), [0x1E, 0x1A, 0x5C, 0x7F]);
    }

    #[test]
    fn offsets_widen_with_the_data() {
        assert_eq!(index(&["ab", "c"]), [0, 2, 1, 1, 3, 4, b'a', b'b', b'c']);
        assert_eq!(index(&[[0; 255]])[..7], [0, 1, 2, 0, 1, 1, 0]);
    }
}
