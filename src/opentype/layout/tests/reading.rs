//! Tables that other programs write, and damaged ones.

use super::round_trip::everything;
use super::*;

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn codes(warnings: &Warnings) -> Vec<&str> {
    warnings.iter().map(|warning| warning.code()).collect()
}

#[test]
fn lookups_are_named_for_their_features_and_private_ones_are_dropped() {
    let single = || Rules::Single([(GlyphId(1), GlyphId(2))].into());
    let mut layout = layout_of(3, TableKind::Gsub, [Rules::Context(vec![rule(&[], &[set([1])], &[], 1)])]);
    layout.gsub.lookups.extend([0; 3].map(|_| Lookup::new("", LookupFlags::default(), [single()])));
    let system = layout.gsub.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE);
    for (tag, lookup) in [(b"zz01", 1), (b"aalt", 2), (b"smcp", 2), (b"zz02", 3)] {
        system.link(Tag::new(tag), LookupId(lookup));
    }
    let (layout, warnings) = decompile(&compile(&layout), 3).unwrap();
    let names = Vec::from_iter(layout.gsub.lookups.iter().map(|lookup| &*lookup.name));
    assert_eq!(names, ["ccmp_1", "ccmp_1_nested_1", "smcp_1", "unused_1"]);
    assert_eq!(warnings[0].message(), "VOLT's private tags are left out of GSUB: zz01, zz02");
    assert_eq!(warnings[0].severity(), crate::report::Severity::Notice);
}

#[test]
fn an_empty_list_of_classes_differs_from_none() {
    let classes = |offset| {
        let tables = Tables { gdef: Some(words(&[1, 0, offset, 0, 0, 0, 2, 0])), ..Tables::default() };
        decompile(&tables, 2).unwrap().0.gdef.classes.len()
    };
    assert_eq!((classes(0), classes(12)), (0, 1));
}

#[test]
fn feature_variations_are_warned_of() {
    let tables = Tables { gsub: Some(words(&[1, 1, 0, 0, 0, 0, 14, 1, 0, 0, 0])), ..Tables::default() };
    assert_eq!(codes(&decompile(&tables, 1).unwrap().1), ["opentype::feature_variations"]);
}

#[test]
fn glyphs_that_the_font_lacks_are_left_out() {
    let rules = Rules::Single([(GlyphId(1), GlyphId(2)), (GlyphId(2), GlyphId(9))].into());
    let (layout, warnings) = decompile(&compile(&layout_of(10, TableKind::Gsub, [rules])), 5).unwrap();
    assert_eq!(layout.gsub.lookups[0].subtables[0].rules, Rules::Single([(GlyphId(1), GlyphId(2))].into()));
    assert_eq!(warnings[0].message(), "the GSUB table refers to what the font does not have: glyph 9");
}

#[test]
fn apple_kerning_by_classes_is_read() {
    let header = [1, 0, 0, 2];
    let classes = [0, 38, 0x0002, 0, 4, 16, 24, 30, 1, 2, 30, 34, 2, 1, 2, 0, -5_i16 as u16, 0, 7];
    let cross_stream = [0, 16, 0x4000, 0, 0, 0, 0, 0];
    let tables = Tables { kern: Some(words(&[&header[..], &classes, &cross_stream].concat())), ..Tables::default() };
    let (layout, warnings) = decompile(&tables, 4).unwrap();
    let want = ClassPairs {
        first: vec![set([1]), set([2])],
        second: vec![set([]), set([2])],
        cells: [((0, 1), kerning(-5)), ((1, 1), kerning(7))].into(),
        consumes_second: false,
    };
    assert_eq!(layout.gpos.lookups[0].subtables[0].rules, Rules::ClassPairs(want));
    assert_eq!(codes(&warnings), ["opentype::kern_subtable"]);
}

#[test]
fn damage_is_reported_with_its_table_and_byte() {
    let tables = Tables { gpos: Some(words(&[1, 0, 0, 0, 10, 1, 4, 12, 0, 0])), ..Tables::default() };
    let error = decompile(&tables, 1).unwrap_err();
    assert_eq!(error.first().message(), "the 'GPOS' table is damaged: lookup 0 has an invalid lookup type, 12");
    assert_eq!(font_of(&tables)[error.first().byte_offset().unwrap()..][..2], [0, 12]);
}

#[test]
fn a_small_table_cannot_expand_without_bound() {
    // 2,000 lookups are one lookup, whose 2,000 subtables are one subtable that covers every glyph.
    let list =
        [&[1, 0, 0, 0, 10, 2000][..], &[4002; 2000], &[1, 0, 2000], &[4006; 2000], &[1, 6, 0, 2, 1, 0, 59_999, 0]];
    let error = decompile(&Tables { gsub: Some(words(&list.concat())), ..Tables::default() }, 60_000).unwrap_err();
    assert_eq!(error.first().message(), "the 'GSUB' table is damaged: lookup 0 expands to millions of rules");
}

#[test]
fn any_changed_byte_gives_a_diagnostic_or_a_layout_that_can_be_written() {
    let sound = compile(&everything());
    type Field = fn(&mut Tables) -> &mut Option<Vec<u8>>;
    let fields: [Field; 3] = [|t| &mut t.gsub, |t| &mut t.gpos, |t| &mut t.gdef];
    for field in fields {
        let length = field(&mut sound.clone()).as_ref().unwrap().len();
        for (at, change) in (0..length).flat_map(|at| [(at, 0x01), (at, 0xF4)]) {
            let mut tables = sound.clone();
            field(&mut tables).as_mut().unwrap()[at] ^= change;
            match decompile(&tables, 20) {
                Ok((layout, _)) => _ = write(&layout, 0, KernTable::Allowed, &mut Warnings::new()).unwrap(),
                Err(error) => assert_eq!(error.first().code(), "opentype::damaged_table"),
            }
        }
    }
}
