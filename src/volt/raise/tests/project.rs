//! Scripts, groups and options.

use super::*;

#[test]
fn a_language_of_one_table_does_not_hide_the_default_of_the_other() {
    let (mut layout, turkish) = (gsub([lookup([single("a>A")])]), Tag::new(b"TRK "));
    let kerning = layout.gpos.push(lookup([widen("a", 5)]));
    layout.gpos.lang_sys_mut(Tag::new(b"latn"), turkish).link(Tag::new(b"kern"), kerning);
    let written = write(&layout);
    assert!(written.compiled.gsub.scripts[&Tag::new(b"latn")][&turkish].features.contains_key(&TEST));
    assert!(
        written
            .text
            .contains(r#"NAME "Latin" TAG "latn" DEF_LANGSYS NAME "Turkish" TAG "TRK " DEF_FEATURE NAME "Kerning""#)
    );
}

#[test]
fn a_required_feature_goes_to_ccmp_with_a_warning() {
    let mut layout = gsub([lookup([single("a>A")])]);
    let required = Some((Tag::new(b" RQD"), vec![LookupId(0)]));
    *layout.gsub.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE) = LangSys { required, ..LangSys::default() };
    let written = write(&layout);
    assert!(written.text.contains(r#"TAG "ccmp" LOOKUP "test""#));
    assert_eq!(written.warnings.iter().map(|warning| warning.code()).collect::<Vec<_>>(), ["volt::required_feature"]);
}

#[test]
fn named_groups_pair_only_where_they_ascend_together() {
    let mut layout = gsub([lookup([single("a>A b>B")]), lookup([single("a>B b>A")])]);
    layout.groups = [("small", "ab"), ("capital", "AB")]
        .map(|(name, glyphs)| Group { name: name.into(), glyphs: set(glyphs) })
        .into();
    let written = write(&layout);
    assert_eq!([written.count(r#"SUB GROUP "small" WITH GROUP "capital""#), written.count("SUB GLYPH")], [1, 2]);
}

#[test]
fn a_character_map_with_variation_sequences_is_left_alone() {
    let mut layout = gsub([lookup([single("a>A")])]);
    assert!(!write(&layout).text.contains("DO_NOT_TOUCH_CMAP"));
    layout.glyphs.variants.insert((0xFE00, 'a'.into()), id('A'));
    assert!(write(&layout).text.contains("DO_NOT_TOUCH_CMAP"));
}

#[test]
fn more_lookups_than_a_table_can_list_are_warned_of() {
    let codes = |count| {
        let written = write(&gsub(vec![lookup([single("a>A")]); count]));
        written.warnings.iter().map(|warning| warning.code()).collect::<Vec<_>>()
    };
    assert_eq!((codes(3_600), codes(3_700)), (vec![], vec!["volt::overflow"]));
}
