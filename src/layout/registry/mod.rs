//! The registered names of script, language and feature tags. Each line of a list is a tag, a space and a name.

use crate::font::Tag;

fn find(list: &'static str, tag: Tag) -> Option<&'static str> {
    let tag = tag.to_bytes();
    let start =
        memchr::memmem::find_iter(list.as_bytes(), &tag).find(|&at| at == 0 || list.as_bytes()[at - 1] == b'\n');
    list[start?..].lines().next()?.get(5..)
}

pub(crate) fn script_name(tag: Tag) -> Option<String> {
    find(include_str!("scripts.txt"), tag).map(str::to_owned)
}

pub(crate) fn language_name(tag: Tag) -> Option<String> {
    find(include_str!("languages.txt"), tag).map(str::to_owned)
}

pub(crate) fn feature_name(tag: Tag) -> Option<String> {
    let numbered = |title, tens: u8, ones: u8| Some(format!("{title} {}", (tens - b'0') * 10 + ones - b'0'));
    match tag.to_bytes() {
        [b's', b's', tens @ b'0'..=b'2', ones @ b'0'..=b'9'] => numbered("Stylistic Set", tens, ones),
        [b'c', b'v', tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => numbered("Character Variant", tens, ones),
        _ => find(include_str!("features.txt"), tag).map(str::to_owned),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_have_their_registered_names() {
        assert_eq!(script_name(Tag::new(b"dev2")).unwrap(), "Devanagari v.2");
        assert_eq!(language_name(Tag::new(b"URD ")).unwrap(), "Urdu");
        assert_eq!(feature_name(Tag::new(b"cv99")).unwrap(), "Character Variant 99");
        assert_eq!(feature_name(Tag::new(b"XYZW")), None);
    }
}
