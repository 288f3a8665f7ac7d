//! ASCII85 as FontForge spells it. The `ascii85` crate does the arithmetic; `z`, line breaks and limits are here.

/// The largest group, 2³² − 1. The crate overflows on anything above it.
const LARGEST: &[u8] = b"s8W-!";
const ZEROS: &str = "!!!!!";

/// The first `length` bytes that `text` spells; `None` if it is damaged or too short.
pub(super) fn decode(text: &str, length: usize) -> Option<Vec<u8>> {
    let needed = length.div_ceil(4).checked_mul(5)?;
    let mut digits = String::new();
    for byte in text.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        match byte {
            _ if digits.len() >= needed => break,
            b'z' if digits.len().is_multiple_of(5) => digits.push_str(ZEROS),
            b'!'..=b'u' => digits.push(byte.into()),
            _ => return None,
        }
    }
    // The standard lets the last group be short.
    if digits.len() < length + length.div_ceil(4) {
        return None;
    }
    digits.extend(std::iter::repeat_n('u', needed - digits.len()));
    if digits.as_bytes().chunks(5).any(|group| group > LARGEST) {
        return None;
    }
    let mut bytes = ascii85::decode(&digits).ok()?;
    bytes.truncate(length);
    Some(bytes)
}

/// Appends the lines that spell `bytes`. The last group is written in full.
pub(super) fn encode(bytes: &[u8], out: &mut String) {
    const LINE: usize = 70;
    let mut padded = bytes.to_vec();
    padded.resize(bytes.len().next_multiple_of(4), 0);
    let framed = ascii85::encode(&padded);
    let digits = &framed[2..framed.len() - 2];
    let mut line_start = out.len();
    for index in 0..digits.len() / 5 {
        let group = &digits[index * 5..][..5];
        out.push_str(if group == ZEROS { "z" } else { group });
        if group != ZEROS && index < bytes.len() / 4 && out.len() - line_start > LINE {
            out.push('\n');
            line_start = out.len();
        }
    }
    out.push('\n');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_and_short_groups_go_both_ways() {
        let mut text = String::new();
        encode(b"\0\0\0\0A", &mut text);
        assert_eq!(text, "z5l^lb\n");
        assert_eq!([decode(&text, 5), decode("z5l", 5)], [Some(b"\0\0\0\0A".to_vec()), Some(b"\0\0\0\0A".to_vec())]);
    }

    #[test]
    fn damaged_data_is_refused() {
        assert_eq!([decode("uuuuu", 4), decode("!z!!!", 4), decode("z", 5), decode("z", 1 << 30)], [const { None }; 4]);
    }
}
