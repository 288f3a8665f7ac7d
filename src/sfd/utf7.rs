//! The UTF-7 of quoted strings. It differs from RFC 2152 in that runs are padded with zero bits to four digits.

use std::borrow::Cow;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn digit(character: char) -> Option<u32> {
    DIGITS.iter().position(|&digit| char::from(digit) == character).map(|value| value as u32)
}

pub(super) fn decode(text: &str) -> Cow<'_, str> {
    if !text.contains('+') {
        return text.into();
    }
    let (mut decoded, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((plain, after)) = rest.split_once('+') {
        decoded.push_str(plain);
        let (run, after) = after.split_at(after.find(|character| digit(character).is_none()).unwrap_or(after.len()));
        if run.is_empty() {
            decoded.push('+');
        }
        decoded.extend(char::decode_utf16(units(run)).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)));
        rest = after.strip_prefix('-').unwrap_or(after);
    }
    decoded.push_str(rest);
    decoded.into()
}

/// The UTF-16 units of a run, without the zero that padding can add.
fn units(run: &str) -> impl Iterator<Item = u16> {
    let (mut bits, mut count) = (0u32, 0);
    let units = run.chars().filter_map(digit).filter_map(move |value| {
        bits = bits << 6 | value;
        count += 6;
        (count >= 16).then(|| {
            count -= 16;
            (bits >> count) as u16
        })
    });
    units.filter(|&unit| unit != 0)
}

pub(super) fn encode(text: &str) -> Cow<'_, str> {
    let special = |character| matches!(character, '\u{7f}'..|'\n'| '\r' | '\\' | '~' | '=' | '"' | '\0');
    if !text.contains(|character| special(character) || character == '+') {
        return text.into();
    }
    let (mut encoded, mut rest) = (String::with_capacity(text.len() * 2), text);
    loop {
        let (plain, after) = rest.split_at(rest.find(special).unwrap_or(rest.len()));
        encoded.push_str(&plain.replace('+', "+-"));
        if after.is_empty() {
            return encoded.into();
        }
        let (run, after) = after.split_at(after.find(|next| !special(next) && next != '+').unwrap_or(after.len()));
        encoded.push('+');
        for group in run.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>().chunks(3) {
            let bits = (0..3).fold(0, |bits, at| bits << 8 | group.get(at).map_or(0, |&byte| usize::from(byte)));
            encoded.extend([18, 12, 6, 0].map(|shift| char::from(DIGITS[bits >> shift & 63])));
        }
        if after.starts_with(|next| next == '-' || digit(next).is_some()) {
            encoded.push('-');
        }
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpadded_runs_are_read() {
        assert_eq!(decode("a+AAoA-b+AOk-z"), "a\nbéz");
    }

    #[test]
    fn runs_are_padded_and_closed_as_in_fontforge() {
        for (text, spelled) in [
            ("é", "+AOkA"),
            ("éé", "+AOkA6QAA"),
            ("ééé", "+AOkA6QDp"),
            ("éa é a é-", "+AOkA-a +AOkA a +AOkA--"),
            ("1+1 é+", "1+-1 +AOkAKwAA"),
            ("\u{1f600}", "+2D3eAAAA"),
        ] {
            assert_eq!(encode(text), spelled);
            assert_eq!(decode(spelled), text);
        }
    }
}
