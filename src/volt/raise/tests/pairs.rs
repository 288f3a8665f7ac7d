//! R7.

use super::*;

pub(super) fn kern(amount: i16) -> PairValue {
    [ValueRecord::advance(amount), ValueRecord::default()]
}

pub(super) fn glyph_pairs(pairs: &[(&str, i16)], consumes_second: bool) -> Rules {
    let pairs = pairs.iter().map(|&(pair, amount)| ((ids(pair)[0], ids(pair)[1]), kern(amount))).collect();
    Rules::GlyphPairs(GlyphPairs { pairs, consumes_second })
}

/// Column 0 is class 0.
pub(super) fn class_pairs(first: &str, second: &str, cells: &[(u16, u16, i16)]) -> Rules {
    let cells = cells.iter().map(|&(row, column, amount)| ((row, column), kern(amount))).collect();
    let second = [vec![GlyphSet::default()], sets(second)].concat();
    Rules::ClassPairs(ClassPairs { first: sets(first), second, cells, consumes_second: false })
}

#[test]
fn glyph_pairs_and_classes_get_their_formats_by_name() {
    let written =
        exact(&gpos([lookup([glyph_pairs(&[("ab", 5)], false), class_pairs("ab", "bc", &[(0, 1, 9)])])]), "abc");
    assert!(written.text.contains(r#"LOOKUP "test\1_PPF1" LOOKUP "test\2_PPF2""#));
}

#[test]
fn an_exception_of_zero_rests_on_no_cell() {
    let subtables =
        [glyph_pairs(&[("ab", 0)], false), glyph_pairs(&[("ab", 3)], false), class_pairs("ab", "bc", &[(0, 1, 9)])];
    assert_eq!(exact(&gpos([lookup(subtables)]), "abc").count("BY POS END_POS POS END_POS"), 0);
}

#[test]
fn a_row_of_zeros_hides_later_subtables() {
    exact(&gpos([lookup([class_pairs("a", "b", &[]), glyph_pairs(&[("ac", 3), ("bc", 4)], false)])]), "abc");
}

#[test]
fn class_zero_is_spelled_out() {
    exact(&gpos([lookup([class_pairs("a b", "b", &[(0, 0, 7), (1, 1, 2)])])]), "abc");
}

#[test]
fn a_subtable_that_consumes_second_glyphs_still_does() {
    let layout = gpos([lookup([glyph_pairs(&[("aa", 5)], true)])]);
    exact(&layout, "ab");
    assert_eq!(told(&without_spares(layout)), "aaa");
}

#[test]
fn a_vertical_advance_is_told() {
    let value = ValueRecord { y_advance: 9, ..ValueRecord::default() };
    assert_eq!(told(&gpos([lookup([Rules::SinglePos([(id('a'), value)].into())])])), "a");
}

#[test]
fn a_large_subtable_is_split_and_asks_for_extension_lookups() {
    let glyphs = || (0..200).map(GlyphId);
    let pairs: BTreeMap<_, _> =
        glyphs().flat_map(|a| glyphs().map(move |b| ((a, b), kern((a.0 + b.0 + 1) as i16)))).collect();
    let mut layout = gpos([lookup([Rules::GlyphPairs(GlyphPairs { pairs: pairs.clone(), consumes_second: false })])]);
    layout.glyphs = GlyphList::from_names(glyphs().map(|glyph| format!("g{}", glyph.0)));
    let written = write(&layout);
    let pieces = written.compiled.gpos.lookups[0].subtables.iter().map(|subtable| match &subtable.rules {
        Rules::GlyphPairs(table) => &table.pairs,
        other => panic!("{other:?}"),
    });
    assert!(pieces.clone().all(|piece| piece.len() * 4 < 0xFFFF) && pieces.flatten().eq(&pairs));
    assert!(written.text.contains("COMPILER_USEEXTENSIONLOOKUPS"));
}
