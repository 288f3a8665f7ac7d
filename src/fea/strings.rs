//! The quoted texts of names, whose escapes depend on the platform.

use std::fmt::Write;

use encoding_rs::Encoding;

use crate::layout::LocalName;

pub(super) const MACINTOSH: u16 = 1;
pub(super) const WINDOWS: u16 = 3;

/// The encoding and language that go without saying on a platform.
pub(super) fn default_ids(platform: u16) -> (u16, u16) {
    if platform == MACINTOSH { (0, 0) } else { (1, 0x409) }
}

fn macintosh_codec(encoding: u16) -> Option<&'static Encoding> {
    Some(match encoding {
        0 => encoding_rs::MACINTOSH,
        1 => encoding_rs::SHIFT_JIS,
        2 => encoding_rs::BIG5,
        3 => encoding_rs::EUC_KR,
        7 => encoding_rs::X_MAC_CYRILLIC,
        25 => encoding_rs::GBK,
        _ => return None,
    })
}

fn macintosh_bytes(text: &str, encoding: u16) -> Option<Vec<u8>> {
    if text.is_ascii() {
        return Some(text.into());
    }
    let (bytes, _, unmappable) = macintosh_codec(encoding)?.encode(text);
    (!unmappable).then(|| bytes.into_owned())
}

/// Cuts text into plain runs, each with the escape of `digits` hexadecimal digits that ends it.
fn pieces(text: &str, digits: usize) -> impl Iterator<Item = (&str, Option<u16>)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let escape = text.match_indices('\\').find_map(|(at, _)| {
            let code = text.get(at + 1..at + 1 + digits).filter(|code| code.bytes().all(|b| b.is_ascii_hexdigit()))?;
            Some((at, u16::from_str_radix(code, 16).ok()?))
        });
        let Some((at, code)) = escape else { return Some((text, None)) };
        rest = Some(&text[at + 1 + digits..]);
        Some((&text[..at], Some(code)))
    })
}

/// The text between the quotes, decoded; `None` if it is not valid in its encoding. Line ends do not count.
pub(super) fn unescape(quoted: &str, platform: u16, encoding: u16) -> Option<String> {
    let text = quoted.replace(['\r', '\n'], "");
    if platform != MACINTOSH {
        let units: Vec<_> = pieces(&text, 4).flat_map(|(plain, code)| plain.encode_utf16().chain(code)).collect();
        return String::from_utf16(&units).ok();
    }
    let mut bytes = Vec::new();
    for (plain, code) in pieces(&text, 2) {
        bytes.extend(macintosh_bytes(plain, encoding)?);
        bytes.extend(code.map(|code| code as u8));
    }
    let codec = if bytes.is_ascii() { encoding_rs::UTF_8 } else { macintosh_codec(encoding)? };
    Some(codec.decode_without_bom_handling_and_without_replacement(&bytes)?.into_owned())
}

/// The text to put between the quotes; `None` if the syntax has no place for the platform or encoding.
pub(super) fn escape(name: &LocalName) -> Option<String> {
    let (units, digits): (Vec<u16>, _) = match name.platform {
        WINDOWS => (name.text.encode_utf16().collect(), 4),
        MACINTOSH => (macintosh_bytes(&name.text, name.encoding)?.into_iter().map(u16::from).collect(), 2),
        _ => return None,
    };
    let mut text = String::new();
    for unit in units {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') if !matches!(byte, b'"' | b'\\') => text.push(byte.into()),
            _ => write!(text, "\\{unit:0digits$x}").ok()?,
        }
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(platform: u16, text: &str) -> LocalName {
        let (encoding, language) = default_ids(platform);
        LocalName { platform, encoding, language, text: text.into() }
    }

    #[test]
    fn each_platform_has_its_own_escapes() {
        for (name, quoted) in
            [(name(WINDOWS, "\"é\\𝒜"), r"\0022\00e9\005c\d835\dc9c"), (name(MACINTOSH, "Café\""), r"Caf\8e\22")]
        {
            assert_eq!(escape(&name).unwrap(), quoted);
            assert_eq!(unescape(quoted, name.platform, name.encoding).unwrap(), name.text);
        }
    }

    #[test]
    fn text_outside_the_encoding_is_refused() {
        assert_eq!(unescape(r"\d835", WINDOWS, 1), None);
        assert_eq!(unescape("ж", MACINTOSH, 0), None);
        assert_eq!(escape(&name(0, "a")), None);
    }
}
