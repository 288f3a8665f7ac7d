//! R8, and cursive attachment.

use super::*;

/// The marks of each class, and for each base the x of its anchor by class; 0 for none.
pub(super) fn attachment(marks: &str, bases: &[(char, &[i16])]) -> MarkAttachment {
    let classes = sets(marks);
    let anchors = |xs: &[i16]| xs.iter().map(|&x| (x != 0).then(|| Anchor::new(x, 500))).collect();
    MarkAttachment {
        classes: ["top", "TOP", "entry"][..classes.len()].iter().map(|&name| name.into()).collect(),
        marks: (0..)
            .zip(&classes)
            .flat_map(|(class, set)| set.iter().map(move |g| (g, (class, Anchor::new(1, 2)))))
            .collect(),
        bases: bases.iter().map(|&(base, xs)| (id(base), xs.chunks(classes.len()).map(anchors).collect())).collect(),
    }
}

#[test]
fn bases_that_lack_an_anchor_get_a_part_for_each_class() {
    let table = attachment("m n", &[('a', &[10, 20]), ('b', &[30, 0])]);
    let written = exact(&gpos([lookup([Rules::MarkToBase(table)])]), "abmn");
    assert_eq!(written.count("DEF_LOOKUP"), 2);
    assert!(written.text.contains(r#"AT ANCHOR "top""#) && written.text.contains(r#"AT ANCHOR "TOP_2""#));
}

#[test]
fn a_class_that_only_ligatures_carry_gets_a_lookup_of_its_own() {
    let table = attachment("m n", &[('a', &[10, 0]), ('l', &[30, 40]), ('n', &[50, 60])]);
    let layout =
        gpos([lookup([Rules::MarkToBase(table)]), lookup([Rules::MarkToLigature(attachment("m", &[('l', &[1, 2])]))])]);
    let written = exact(&layout, "almn");
    assert_eq!(written.count("GLYPH l COMPONENT 2 AT POS DX 40"), 1);
    assert!(!written.text.contains("DX 50"));
}

#[test]
fn the_first_subtable_that_has_the_base_wins_inside_a_context() {
    let subtables = [attachment("m", &[('a', &[10])]), attachment("m", &[('a', &[20]), ('b', &[30])])];
    exact(&gpos([context([rule("| m | c", &[(0, 1)])]), lookup(subtables.map(Rules::MarkToBase))]), "abcm");
}

#[test]
fn lookups_share_an_anchor_name_where_they_agree() {
    let to_base = |base, x| lookup([Rules::MarkToBase(attachment("m", &[(base, &[x])]))]);
    let written = write(&gpos([to_base('a', 10), to_base('b', 20), to_base('a', 30)]));
    assert_eq!([written.count(r#"AT ANCHOR "top""#), written.count(r#"AT ANCHOR "top_2""#)], [2, 1]);
}

#[test]
fn a_second_cursive_anchor_on_a_glyph_is_told() {
    let joined = |x| {
        let anchors = EntryExit { entry: Some(Anchor::new(x, 0)), exit: Some(Anchor::new(0, 9)) };
        lookup([Rules::Cursive(Cursive { class: "join".into(), glyphs: [(id('a'), anchors)].into() })])
    };
    assert!(exact(&gpos([flagged(1, joined(5))]), "ab").text.contains("DIRECTION RTL"));
    assert!(write(&gpos([joined(5), joined(6)])).is_warned());
}
