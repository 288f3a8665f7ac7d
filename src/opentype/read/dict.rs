//! CFF dictionaries. read-fonts rounds their reals to 16.16, which would turn a `BlueScale` of 0.039625 into 0.039627.

use std::collections::BTreeMap;

/// An operator. One of two bytes is `ESCAPED` plus its second byte.
pub(super) type Operator = u16;

pub(super) const ESCAPED: Operator = 0x0c00;
const VSINDEX: Operator = 22;
const BLEND: Operator = 23;

#[derive(Debug, Default)]
pub(super) struct Dict(BTreeMap<Operator, Vec<f64>>);

impl Dict {
    /// Reads entries up to the first that is malformed. Of blended values it keeps the default, for which `regions`
    /// gives the number of regions of a `vsindex`.
    pub fn parse(mut data: &[u8], regions: impl Fn(usize) -> Option<usize>) -> Self {
        let (mut dict, mut operands) = (Self::default(), Vec::new());
        while let Some(token) = token(&mut data) {
            match token {
                Token::Operand(number) => operands.push(number),
                Token::Operator(BLEND) => {
                    let count = operands.pop().unwrap_or(0.0) as usize;
                    let regions = regions(dict.number(VSINDEX).unwrap_or(0.0) as usize).unwrap_or(0);
                    operands.truncate(operands.len().saturating_sub(count.saturating_mul(regions)));
                }
                Token::Operator(operator) => drop(dict.0.insert(operator, std::mem::take(&mut operands))),
            }
        }
        dict
    }

    pub fn numbers(&self, operator: Operator) -> Option<&[f64]> {
        self.0.get(&operator).map(Vec::as_slice).filter(|numbers| !numbers.is_empty())
    }

    pub fn number(&self, operator: Operator) -> Option<f64> {
        self.numbers(operator)?.first().copied()
    }
}

enum Token {
    Operand(f64),
    Operator(Operator),
}

fn token(data: &mut &[u8]) -> Option<Token> {
    let mut byte = || data.split_off_first().copied();
    let integer = match i32::from(byte()?) {
        12 => return Some(Token::Operator(ESCAPED | Operator::from(byte()?))),
        28 => i16::from_be_bytes([byte()?, byte()?]).into(),
        29 => i32::from_be_bytes([byte()?, byte()?, byte()?, byte()?]),
        30 => return real(byte).map(Token::Operand),
        first @ 32..=246 => first - 139,
        first @ 247..=250 => (first - 247) * 256 + i32::from(byte()?) + 108,
        first @ 251..=254 => (251 - first) * 256 - i32::from(byte()?) - 108,
        operator => return Some(Token::Operator(operator as Operator)),
    };
    Some(Token::Operand(integer.into()))
}

fn real(next_byte: impl FnMut() -> Option<u8>) -> Option<f64> {
    const NIBBLES: [&str; 15] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", ".", "e", "e-", "?", "-"];
    let nibbles = std::iter::from_fn(next_byte).flat_map(|byte| [byte >> 4, byte & 0xf]);
    let text: String = nibbles.map_while(|nibble| NIBBLES.get(usize::from(nibble)).copied()).collect();
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_keep_all_their_digits() {
        let dict = Dict::parse(&[30, 0xa0, 0x39, 0x62, 0x5f, 12, 9, 0xfe, 0x7c, 28, 0x27, 0x10, 6], |_| None);
        assert_eq!(dict.number(ESCAPED | 9), Some(0.039625));
        assert_eq!(dict.numbers(6), Some(&[-1000.0, 10000.0][..]));
    }

    #[test]
    fn a_blend_leaves_its_defaults() {
        let dict = Dict::parse(&[140, 141, 142, 150, 151, 152, 153, 141, 23, 6], |_| Some(2));
        assert_eq!(dict.numbers(6), Some(&[1.0, 2.0, 3.0][..]));
    }
}
