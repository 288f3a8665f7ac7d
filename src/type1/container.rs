//! Takes a font program out of its wrapping: PFB segments, hexadecimal or binary `eexec` data.

use std::borrow::Cow;

use memchr::memmem;

use super::DAMAGED;
use crate::report::{Diagnostic, Result};

const SEGMENT_MARK: u8 = 0x80;
const EEXEC_KEY: u16 = 55665;
pub(super) const CHARSTRING_KEY: u16 = 4330;

/// Whether a file opens as a Type 1 font does.
pub(crate) fn is_type1(bytes: &[u8]) -> bool {
    const OPENINGS: [&[u8]; 3] = [b"%!PS-AdobeFont", b"%!FontType1", b"%!PS-Adobe-3.0 Resource-Font"];
    const SAMPLE: usize = 1 << 14;
    let text = match bytes {
        [SEGMENT_MARK, 1, _, _, _, _, text @ ..] | [0xef, 0xbb, 0xbf, text @ ..] | text => text,
    };
    OPENINGS.iter().any(|opening| text.starts_with(opening))
        || text.starts_with(b"%!") && memmem::find(&text[..text.len().min(SAMPLE)], b"/FontType").is_some()
}

/// The whole program as plain text, with its charstrings still encrypted.
pub(super) fn unwrap(bytes: &[u8]) -> Result<Vec<u8>> {
    let program = join_segments(bytes)?;
    let Some(start) = eexec_start(&program) else { return Ok(program.into_owned()) };
    let (clear, cipher) = program.split_at(start);
    // The format forbids a blank as the first byte, and binary data that begins with four hexadecimal digits.
    let cipher = &cipher[cipher.iter().take_while(|byte| b" \t\r\n".contains(byte)).count()..];
    let private = if cipher.iter().take(4).all(u8::is_ascii_hexdigit) {
        decrypt(&from_hex(cipher), EEXEC_KEY, 4)
    } else {
        decrypt(cipher, EEXEC_KEY, 4)
    };
    Ok([clear, b"\n", &private].concat())
}

fn join_segments(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if bytes.first() != Some(&SEGMENT_MARK) {
        return Ok(bytes.into());
    }
    let (mut program, mut rest) = (Vec::with_capacity(bytes.len()), bytes);
    loop {
        let fault = |message| Diagnostic::error("type1::segment", message).at_byte(bytes.len() - rest.len());
        match *rest {
            [] | [SEGMENT_MARK, 3, ..] => return Ok(program.into()),
            [SEGMENT_MARK, 1 | 2, a, b, c, d, ref after @ ..] => {
                let split = after.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize);
                let (data, after) = split.ok_or_else(|| fault("the file ends inside a PFB segment").help(DAMAGED))?;
                program.extend_from_slice(data);
                rest = after;
            }
            _ => return Err(fault("a PFB segment does not begin where the last one ends").help(DAMAGED).into()),
        }
    }
}

/// The offset just after the operator `eexec`, which a comment or a notice may also mention.
fn eexec_start(program: &[u8]) -> Option<usize> {
    let mut tokens = super::token::Tokens::new(program);
    tokens.find(|token| token.is("eexec")).map(|_| tokens.offset())
}

/// Decodes pairs of hexadecimal digits, up to the first byte that is neither a digit nor a blank.
pub(super) fn from_hex(text: &[u8]) -> Vec<u8> {
    let digits = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    let digits: Vec<_> = digits.map_while(|&byte| char::from(byte).to_digit(16)).map(|digit| digit as u8).collect();
    digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect()
}

/// Undoes the cipher of chapter 7 of *Adobe Type 1 Font Format*, and drops the random bytes that open the text.
pub(super) fn decrypt(cipher: &[u8], mut key: u16, random_bytes: usize) -> Vec<u8> {
    let plain = cipher.iter().map(|&byte| {
        let plain = byte ^ (key >> 8) as u8;
        key = key.wrapping_add(byte.into()).wrapping_mul(52845).wrapping_add(22719);
        plain
    });
    let mut plain: Vec<_> = plain.collect();
    plain.drain(..random_bytes.min(plain.len()));
    plain
}
