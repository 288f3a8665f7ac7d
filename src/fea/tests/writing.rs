use super::*;
use crate::font::{Tag, ValueRecord};
use crate::layout::{
    Anchor, ClassPairs, ContextRule, Cursive, EntryExit, GlyphPairs, GlyphSet, Ligature, Lookup, LookupCall,
    LookupFlags, LookupId, Rules,
};

const TEST: Tag = Tag::new(b"test");

fn set(names: &str) -> GlyphSet {
    ids(names).into_iter().collect()
}

fn id(name: &str) -> GlyphId {
    ids(name)[0]
}

/// A layout of one table. The lookups at the indexes of `linked` are in a feature.
fn with_lookups(kind: TableKind, lookups: Vec<Vec<Rules>>, linked: &[usize]) -> Layout {
    let mut layout = Layout::new(glyphs());
    let table = layout.table_mut(kind);
    table.lookups = lookups.into_iter().map(|rules| Lookup::new("", LookupFlags::default(), rules)).collect();
    let lang_sys = table.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE);
    linked.iter().for_each(|&index| lang_sys.link(TEST, LookupId(index)));
    layout
}

fn single(from: &str, to: &str) -> Rules {
    Rules::Single(ids(from).into_iter().zip(ids(to)).collect())
}

fn context(input: &str, calls: &[(u16, usize)]) -> Rules {
    let calls = calls.iter().map(|&(position, lookup)| LookupCall { position, lookup: LookupId(lookup) }).collect();
    Rules::Context(vec![ContextRule { input: input.split(' ').map(set).collect(), calls, ..ContextRule::default() }])
}

fn written(layout: &Layout) -> (String, Vec<&'static str>) {
    let mut warnings = Vec::new();
    (write(layout, &mut warnings), warnings.iter().map(|warning| warning.code()).collect())
}

/// Writes the layout, reads it back, and tries both on every run of up to four glyphs.
fn assert_survives(original: &Layout) {
    let (text, warnings) = written(original);
    assert_eq!(warnings, [""; 0]);
    let (read, alphabet) = (layout(&text), ids("a b c d"));
    let mut changed = false;
    for length in 1..=4 {
        for number in 0..4_usize.pow(length) {
            let run: Vec<_> = (0..length).map(|at| alphabet[number >> (2 * at) & 3]).collect();
            for kind in TableKind::BOTH {
                let want = shape_ids(original, kind, &run);
                changed |= want != shape_ids(&Layout::new(glyphs()), kind, &run);
                assert_eq!(shape_ids(&read, kind, &run), want, "{run:?}\n{text}");
            }
        }
    }
    assert!(changed);
}

#[test]
fn a_lookup_that_is_called_before_its_turn_keeps_its_turn() {
    let lookups = vec![vec![context("a b", &[(0, 2)])], vec![single("d", "a")], vec![single("a", "c")]];
    assert_survives(&with_lookups(TableKind::Gsub, lookups, &[0, 1, 2]));
}

#[test]
fn calls_keep_their_order_and_may_reach_past_the_input() {
    let split = Rules::Multiple([(id("a"), ids("c a")), (id("b"), ids("d d"))].into());
    let rules = vec![context("a b", &[(1, 1), (0, 1)]), context("b", &[(0, 1), (1, 2)])];
    assert_survives(&with_lookups(TableKind::Gsub, vec![rules, vec![split], vec![single("d", "x")]], &[0]));
}

#[test]
fn hidden_substitutions_stay_hidden() {
    let ligature = |components, glyph| Ligature { components: ids(components), glyph: id(glyph) };
    let first = Rules::Ligature(vec![ligature("a b", "x"), ligature("a b c", "y"), ligature("a c d", "z")]);
    let ligatures = vec![first, Rules::Ligature(vec![ligature("a b", "e"), ligature("a c", "f")])];
    assert_survives(&with_lookups(
        TableKind::Gsub,
        vec![ligatures, vec![single("d", "x"), single("c d", "y z")]],
        &[0, 1],
    ));
}

#[test]
fn kerning_keeps_class_zero_and_the_order_of_its_subtables() {
    let value = |advance| [ValueRecord::advance(advance), ValueRecord::default()];
    let classes = |first: &[&str], cells: &[((u16, u16), i16)], consumes_second| {
        Rules::ClassPairs(ClassPairs {
            first: first.iter().copied().map(set).collect(),
            second: vec![GlyphSet::default(), set("b")],
            cells: cells.iter().map(|&(cell, advance)| (cell, value(advance))).collect(),
            consumes_second,
        })
    };
    let pairs = [("a", "b"), ("b", "a"), ("c", "a")].map(|(first, second)| ((id(first), id(second)), value(7))).into();
    let subtables = vec![
        classes(&["a", "b"], &[((0, 0), -10)], false),
        Rules::GlyphPairs(GlyphPairs { pairs, consumes_second: true }),
        classes(&["b c", "d"], &[((0, 1), -20)], true),
    ];
    assert_survives(&with_lookups(TableKind::Gpos, vec![subtables], &[0]));
}

#[test]
fn a_glyph_keeps_its_anchors_in_each_cursive_subtable() {
    let cursive = |names, height| {
        let anchors = EntryExit { entry: Some(Anchor::new(0, height)), exit: Some(Anchor::new(100, 0)) };
        Rules::Cursive(Cursive {
            glyphs: set(names).iter().map(|glyph| (glyph, anchors.clone())).collect(),
            ..Cursive::default()
        })
    };
    assert_survives(&with_lookups(TableKind::Gpos, vec![vec![cursive("a b", 10), cursive("b c", 20)]], &[0]));
}

#[test]
fn language_systems_keep_their_own_lookups_even_if_none() {
    let mut original = with_lookups(TableKind::Gsub, vec![vec![single("a", "b")], vec![single("c", "d")]], &[0]);
    let (latin, turkish) = (Tag::new(b"latn"), Tag::new(b"TRK "));
    original.gsub.lang_sys_mut(latin, Tag::DEFAULT_LANGUAGE);
    original.gsub.lang_sys_mut(latin, turkish).required = Some((Tag::new(b" RQD"), vec![LookupId(1)]));
    let read = layout(&written(&original).0);
    let languages = &read.gsub.scripts[&latin];
    assert!(!languages[&Tag::DEFAULT_LANGUAGE].features.contains_key(&TEST));
    assert_eq!(languages[&turkish].required, Some((Tag::new(b"RQD "), vec![LookupId(1)])));
}

#[test]
fn mark_classes_of_one_name_do_not_clash() {
    let rules =
        |x| format!("markClass acute <anchor {x} 0> @top; feature mark {{ pos base a <anchor 0 0> mark @top; }} mark;");
    let mut merged = layout(&rules(1));
    merged.merge(layout(&rules(2)));
    let text = written(&merged).0;
    assert!(text.contains("markClass acute <anchor 1 0> @top;\nmarkClass acute <anchor 2 0> @top_2;"), "{text}");
    assert_eq!(shape(&layout(&text), "a acute"), shape(&merged, "a acute"));
}

#[test]
fn glyph_names_are_escaped_numbered_or_reported() {
    let mut original = with_lookups(TableKind::Gsub, vec![vec![single("a b sub", "x y z")]], &[0]);
    original.glyphs.entries[id("x").index()].name = "a".into();
    original.glyphs.entries[id("y").index()].name = "y; sub".into();
    let (text, warnings) = written(&original);
    assert!(text.contains("{\n    sub a by a.1;\n    sub \\sub by z;\n}"), "{text}");
    assert_eq!(warnings, ["fea::inexact"]);
}

#[test]
fn recursion_is_reported() {
    let (text, warnings) = written(&with_lookups(TableKind::Gsub, vec![vec![context("a b", &[(1, 0)])]], &[0]));
    assert!(text.contains("ignore sub a' b';"), "{text}");
    assert_eq!(warnings, ["fea::inexact"]);
}
