//! The names that LuaTeX makes up for lookups and subtables, such as `ss_latn_l_4` and `ss_latn_l_4_s`.

use crate::font::{Feature, FeatureTag, LookupKind, Name, Script, Tag};

/// Names a lookup by its type, its index, and the scripts of the feature that was linked to it last.
pub(super) fn lookup_name(kind: LookupKind, index: usize, scripts: &[Script]) -> Name {
    let code = match kind {
        LookupKind::SingleSubstitution => "ss",
        LookupKind::MultipleSubstitution => "ms",
        LookupKind::AlternateSubstitution => "as",
        LookupKind::LigatureSubstitution => "ls",
        LookupKind::ContextSubstitution => "cs",
        LookupKind::ChainSubstitution => "ks",
        LookupKind::ReverseSubstitution => "rk",
        LookupKind::SinglePosition => "sp",
        LookupKind::PairPosition => "pp",
        LookupKind::Cursive => "ca",
        LookupKind::MarkToBase => "mb",
        LookupKind::MarkToLigature => "ml",
        LookupKind::MarkToMark => "mm",
        LookupKind::ContextPosition => "cp",
        LookupKind::ChainPosition => "kp",
        _ => "un",
    };
    match scripts.first().filter(|_| has_one_main_script(scripts)) {
        // The name shows the first script, even where that is `DFLT` and not the main one.
        Some(first) => format!("{code}_{}_l_{index}", first.tag).into(),
        None => format!("{code}_l_{index}").into(),
    }
}

/// Whether, `DFLT` aside, there is just one script with a default language, or else just one script.
fn has_one_main_script(scripts: &[Script]) -> bool {
    let real = || scripts.iter().filter(|script| script.tag != Tag::DEFAULT_SCRIPT);
    real().filter(|script| script.languages.contains(&Tag::DEFAULT_LANGUAGE)).count() == 1 || real().count() == 1
}

/// What a subtable holds, as the letter in its name.
#[derive(Clone, Copy)]
pub(super) enum Content {
    PerGlyph,
    KernClasses,
    Context,
    Anchors,
}

pub(super) fn subtable_name(lookup: &str, index: usize, count: usize, content: Content) -> Name {
    let letter = match content {
        _ if count == 1 => return format!("{lookup}_s").into(),
        Content::PerGlyph => 'g',
        Content::KernClasses => 'k',
        Content::Context => 'c',
        Content::Anchors => 'a',
    };
    format!("{lookup}_{letter}_{index}").into()
}

/// The suffix that the results of a single substitution usually have under these features.
pub(super) fn suffix(features: &[Feature]) -> Option<&'static str> {
    features.iter().rev().find_map(|feature| {
        let FeatureTag::OpenType(tag) = feature.tag else { return None };
        match &tag.to_bytes() {
            b"fwid" => Some("full"),
            b"hwid" => Some("hw"),
            b"onum" => Some("oldstyle"),
            b"subs" => Some("inferior"),
            b"sups" => Some("superior"),
            b"swsh" => Some("swash"),
            b"vrt2" => Some("vert"),
            _ => None,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lookup_is_named_after_a_script_only_if_it_has_one_main_script() {
        let name = |tags: &[&[u8; 4]]| {
            let scripts: Vec<_> =
                tags.iter().map(|tag| Script::new(Tag::new(tag), vec![Tag::DEFAULT_LANGUAGE])).collect();
            lookup_name(LookupKind::PairPosition, 3, &scripts)
        };
        assert_eq!([name(&[]), name(&[b"DFLT"]), name(&[b"arab", b"latn"])], ["pp_l_3"; 3]);
        assert_eq!([name(&[b"latn"]), name(&[b"DFLT", b"latn"])], ["pp_latn_l_3", "pp_DFLT_l_3"]);
    }
}
