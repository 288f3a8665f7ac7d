use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::font::Tag;
use crate::layout::{FeatureParams, GlyphClass, Rules};

const SYNTAX: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/features/syntax.fea");

fn codes(text: &str) -> Vec<&'static str> {
    try_compile(text).unwrap_err().diagnostics().map(|fault| fault.code()).collect()
}

fn check(source: &Arc<Source>) -> Result<Layout> {
    Ok(compile(source, Repertoire::Any, &mut Vec::new())?.layout)
}

/// The numbers of the lookups that a language system has for `test`.
fn linked(layout: &Layout, script: &[u8; 4], language: &[u8; 4]) -> Option<Vec<usize>> {
    let lang_sys = layout.gsub.scripts.get(&Tag::new(script))?.get(&Tag::new(language))?;
    Some(lang_sys.all_features().flat_map(|(_, lookups)| lookups).map(|id| id.0).collect())
}

#[test]
fn the_whole_syntax_is_printed_as_it_is_read() {
    let source = Source::new(SYNTAX, std::fs::read_to_string(SYNTAX).unwrap());
    let printed = print::print(&read::read(&source));
    let [first, second] = [source, Source::new("printed", &printed)]
        .map(|text| compile(&text, Repertoire::Any, &mut Vec::new()).unwrap());
    assert_eq!((first.layout, first.settings), (second.layout, second.settings));
    assert_eq!(print::print(&read::read(&Source::new("printed", &printed))), printed);
}

#[test]
fn ranges_cids_and_escapes_name_glyphs() {
    let layout = layout(r"@all = [c-e x - z a-b \sub \7 - \9 .null];");
    assert_eq!(layout.groups[0].glyphs[..], ids("c d e x y z a-b sub cid00007 cid00008 cid00009"));
    assert_eq!(layout.groups[0].name, "all");
}

#[test]
fn fontforges_spellings_are_read() {
    let layout =
        feature("script latn; language TRK  excludeDFLT ; lookupflag RightToLeft, IgnoreMarks; sub \\a by \\b;");
    assert_eq!(layout.gsub.lookups[0].flags.bits(), 9);
    assert_eq!(linked(&layout, b"latn", b"TRK "), Some(vec![0]));
    let marks = feature("mark acute <anchor 0 0> @top; lookup 1st { pos base [] <anchor 0 0> mark @top; } 1st;");
    assert!(marks.gpos.is_empty());
    let aalt = super::layout("lookup one { sub a by b; } one; feature aalt { script latn; lookup one; } aalt;");
    assert_eq!(linked(&aalt, b"latn", b"dflt"), Some(vec![0]));
}

#[test]
fn a_change_of_type_or_flags_starts_a_lookup() {
    let layout = feature("sub a by b; sub c d by e; sub e by f g; lookupflag IgnoreMarks; sub f by x;");
    let types = layout.gsub.lookups.iter().map(|lookup| &lookup.subtables[0].rules).collect::<Vec<_>>();
    assert!(matches!(types[..], [Rules::Ligature(_), Rules::Multiple(_), Rules::Single(_)]));
    assert_eq!(shape(&layout, "a c d"), "b x g");
}

#[test]
fn longer_ligatures_come_first_within_a_subtable() {
    assert_eq!(shape(&feature("sub a b by x; sub a b c by y;"), "a b c"), "y");
    assert_eq!(shape(&feature("sub a b by x; subtable; sub a b c by y;"), "a b c"), "x c");
}

#[test]
fn inline_rules_share_a_lookup_unless_they_clash() {
    let layout = feature("sub a b' by x; sub a c' by y; sub d b' by z; ignore sub e' f; sub e' by NULL;");
    assert_eq!(layout.gsub.lookups.len(), 4);
    assert_eq!(shape(&layout, "a b a c d b e f e g"), "a x a y d z e f g");
}

#[test]
fn a_language_inherits_the_defaults_of_its_own_block() {
    let layout = layout(
        "languagesystem DFLT dflt; languagesystem latn dflt;
         feature test { sub a by b; } test;
         feature test {
             script latn; sub b by c; language DEU; sub c by d; language TRK exclude_dflt required; sub d by e;
             language NLD exclude_dflt;
         } test;",
    );
    let languages = [b"dflt", b"DEU ", b"TRK ", b"NLD "].map(|language| linked(&layout, b"latn", language));
    assert_eq!(languages, [Some(vec![0, 1]), Some(vec![1, 2]), Some(vec![3]), None]);
    assert!(layout.gsub.scripts[&Tag::new(b"latn")][&Tag::new(b"TRK ")].required.is_some());
}

#[test]
fn aalt_gathers_alternates_and_goes_first() {
    let layout = layout(
        "feature ss01 { sub a by x; sub b' c by z; } ss01; feature salt { sub a from [y x]; } salt;
         feature aalt { feature salt; feature ss01; } aalt;",
    );
    let [a, b, z] = ids("a b z")[..] else { panic!() };
    assert_eq!(layout.gsub.lookups[0].subtables[0].rules, Rules::Single([(b, z)].into()));
    assert_eq!(layout.gsub.lookups[1].subtables[0].rules, Rules::Alternate([(a, ids("y x"))].into()));
}

#[test]
fn glyph_pairs_beat_classes_and_overlapping_classes_are_merged() {
    let layout = feature("pos [a b] [x y] -10; pos a x 0; pos [a c] [y z] -20; pos a x -5; subtable; pos [a] [g] -30;");
    let shaped = ["a x", "b x", "a y", "a z", "c y", "a g"].map(|run| shape(&layout, run));
    assert_eq!(shaped, ["a x", "b-10 x", "a-10 y", "a-20 z", "c-20 y", "a g"]);
}

#[test]
fn a_second_value_consumes_its_glyph_even_if_zero() {
    assert_eq!(shape(&feature("pos a a 10;"), "a a a"), "a+10 a+10 a");
    assert_eq!(shape(&feature("pos a 10 a 0;"), "a a a"), "a+10 a a");
}

#[test]
fn a_lone_number_is_vertical_in_a_vertical_feature() {
    assert_eq!(shape(&layout("feature vkrn { pos a b 10; } vkrn;"), "a b"), "a+0,10 b");
}

#[test]
fn a_rule_sees_marks_that_are_added_after_it() {
    let compiled = try_compile(
        "markClass acute <anchor 1 2> @top;
         feature mark { pos base a <anchor 11 22> mark @top; } mark;
         markClass grave <anchor 5 5> @top;",
    );
    let Compiled { layout, classes_are_inferred, .. } = compiled.unwrap();
    assert_eq!(shape(&layout, "a grave"), "a grave@6,17^a");
    let classes = ids("a grave b").into_iter().map(|glyph| layout.gdef.class(glyph)).collect::<Vec<_>>();
    assert_eq!((classes_are_inferred, classes), (true, vec![Some(GlyphClass::Base), Some(GlyphClass::Mark), None]));
}

#[test]
fn size_is_a_feature_with_no_lookups() {
    let layout = layout("feature size { parameters 10.5 2 80 12.0; } size;");
    let size = FeatureParams::Size { design_size: 105, subfamily: 2, range: (80, 120), names: Vec::new() };
    assert_eq!(layout.feature_params[&words::SIZE], size);
    assert_eq!(layout.gpos.lang_systems().flat_map(|(.., lang_sys)| lang_sys.all_features()).count(), 1);
}

#[test]
fn a_fault_causes_no_others() {
    assert_eq!(codes("@a = [a b; feature test { sub @a by c; } test;"), ["fea::syntax"]);
    assert_eq!(codes("@a = [@b]; @c = [@a @b];"), ["fea::unknown_class"]);
    assert_eq!(codes("include(absent.fea); feature test { lookup there; } test;"), ["fea::missing_include"]);
    assert_eq!(codes("lookup one { sub a by b; lookup two { sub b by c; } two;"), ["fea::syntax"]);
    assert_eq!(codes("lookup one { sub a' lookup one; } one;"), ["fea::recursion"]);
    assert_eq!(codes("conditionset bold { wght 600 900; } bold; @a = [a];"), ["fea::unsupported"]);
}

#[test]
fn every_missing_glyph_is_named() {
    let error = try_compile("@all = [g.000 - g.299];").unwrap_err();
    let text = format!("{error:?}");
    assert!((0..300).all(|number| text.contains(&format!("g.{number:03}"))));
    assert!(error.diagnostics().count() < MOST_FAULTS);
}

#[test]
fn what_would_take_all_memory_is_refused() {
    let doubling: String = (0..40).map(|step| format!("@c{} = [@c{step} @c{step}];", step + 1)).collect();
    assert_eq!(codes(&format!("@c0 = [a b c d e f g]; {doubling}")), ["limit::expansion"]);
    assert_eq!(
        codes(&format!("@a = [a - g]; feature test {{ sub {} by x; }} test;", "@a ".repeat(40))),
        ["limit::expansion"]
    );
    for opening in ["feature test {", "lookup a {", "[", "<", "featureNames {"] {
        assert!(codes(&opening.repeat(20_000)).len() <= 3 * MOST_FAULTS, "{opening}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_shuffled_file_is_refused_or_written_back(swaps in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..3)) {
        let text = std::fs::read_to_string(SYNTAX).unwrap();
        let mut words: Vec<_> = text.split(' ').filter(|word| !word.is_empty()).collect();
        for [from, to] in swaps {
            let (from, to) = (from.index(words.len()), to.index(words.len()));
            words[to] = words[from];
        }
        match check(&Source::new(SYNTAX, words.join(" "))) {
            Ok(layout) => {
                let written = Source::new("written", write(&layout, &mut Vec::new()));
                prop_assert!(check(&written).is_ok());
            }
            Err(error) => prop_assert!(error.diagnostics().all(|fault| fault.advice().and(fault.path()).is_some())),
        }
    }
}
