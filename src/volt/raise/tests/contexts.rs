//! R1 to R6, markers, flags, and lookups of mixed kinds.

use super::*;

#[test]
fn r1_backtrack_is_in_text_order_and_rules_with_the_same_rows_share_a_part() {
    let rules = [rule("a b | c |", &[(0, 1)]), rule("| c | ab", &[(0, 1)])];
    let written = exact(&gsub([context(rules), lookup([single("c>C b>B")])]), "abc");
    assert!(written.text.contains(r#"LEFT GLYPH "a" LEFT GLYPH "b" END_CONTEXT IN_CONTEXT RIGHT GROUP "a+1""#));
    assert_eq!([written.count("DEF_LOOKUP"), written.count("SUB GLYPH")], [1, 1]);
}

#[test]
fn r1_an_input_glyph_that_is_left_alone_still_ends_the_search() {
    let rules = [rule("| ab | c", &[(0, 1)]), rule("| b |", &[(0, 2)])];
    exact(&gsub([context(rules), lookup([single("a>A")]), lookup([single("b>B")])]), "abc");
}

#[test]
fn r2_idle_input_becomes_context_where_matches_cannot_overlap() {
    let written = exact(&gsub([context([rule("| a b c |", &[(1, 1)])]), lookup([single("b>B")])]), "abc");
    assert!(written.text.contains(r#"IN_CONTEXT LEFT GLYPH "a" RIGHT GLYPH "c" END_CONTEXT"#));
    assert_eq!(written.count("DEF_LOOKUP"), 1);
}

#[test]
fn r2_a_rule_that_overlaps_itself_is_guarded() {
    let written = exact(&gsub([context([rule("| a a |", &[(0, 1)])]), lookup([single("a>A")])]), "ab");
    assert!(written.text.contains(r#"EXCEPT_CONTEXT LEFT GLYPH "A""#) && !written.text.contains("unmark"));
}

#[test]
fn r2_ligatures_get_a_part_each_where_the_unions_would_match_more() {
    let rules = [rule("| ab | ab", &[(0, 1)]), rule("| ab | ab", &[])];
    exact(&gsub([context(rules), lookup([ligature("aa>A bb>B")])]), "abc");
}

#[test]
fn r3_later_positions_see_the_results_of_earlier_ones() {
    let written = exact(&gsub([context([rule("| a b | c", &[(0, 1), (1, 1)])]), lookup([single("a>A b>B")])]), "abc");
    assert!(written.text.contains(r#"LEFT GLYPH "A" RIGHT GLYPH "c""#) && !written.text.contains("unmark"));
}

#[test]
fn r3_results_that_text_can_hold_need_a_marker() {
    let swap = gsub([context([rule("| a b |", &[(0, 1), (1, 1)])]), lookup([single("a>b b>a")])]);
    assert!(exact(&swap, "abc").text.contains(r#"SUB GLYPH "b" GLYPH ".null" WITH GLYPH "b""#));
    assert_eq!(told(&without_spares(swap)), "bb");
}

#[test]
fn r3_a_glyph_for_a_control_character_is_no_marker() {
    let mut swap = gsub([context([rule("| a b |", &[(0, 1), (1, 1)])]), lookup([single("a>b b>a")])]);
    swap.glyphs.entries.pop();
    swap.glyphs.entries[LETTERS.len() + 1].name = "NULL".into();
    assert!(exact(&swap, "abc").text.contains(r#"SUB GLYPH "b" GLYPH "NULL" WITH GLYPH "b""#));
    swap.glyphs.cmap.insert(0, GlyphId(LETTERS.len() as u16 + 1));
    assert_eq!(told(&swap), "bb");
}

#[test]
fn r3_markers_tell_apart_rules_whose_first_results_agree() {
    let rules = [rule("| a c |", &[(0, 1), (1, 1)]), rule("| b c |", &[(0, 2), (1, 2)]), rule("c a | a |", &[(0, 3)])];
    exact(
        &gsub([context(rules), lookup([single("a>c c>a")]), lookup([single("b>c c>b")]), lookup([single("a>A")])]),
        "abc",
    );
}

#[test]
fn r3_a_result_that_the_lookup_skips_closes_the_match() {
    exact(&gsub([flagged(0x10, context([rule("| a m |", &[(0, 1), (1, 1)])])), lookup([single("a>A m>n")])]), "amn");
}

#[test]
fn r3_calls_compose_and_count_positions_as_earlier_calls_left_them() {
    let nested = [lookup([multiple("a>AB")]), lookup([ligature("Bb>L")]), lookup([single("c>C")])];
    exact(&gsub(std::iter::once(context([rule("| a b c |", &[(0, 1), (1, 2), (2, 3)])])).chain(nested)), "abc");
}

#[test]
fn a_context_may_call_a_context() {
    let (outer, inner) = (context([rule("| ab | c", &[(0, 1)])]), context([rule("a | ab |", &[(0, 2)])]));
    exact(&gsub([outer, inner, lookup([single("a>A b>B")])]), "abc");
}

#[test]
fn a_lookup_that_calls_itself_ends() {
    exact(&gsub([context([rule("| a |", &[(0, 0), (0, 0)])])]), "a");
}

#[test]
fn r4_an_ignore_rule_becomes_an_exception() {
    let written =
        exact(&gsub([context([rule("b | a |", &[]), rule("| a | c", &[(0, 1)])]), lookup([single("a>A")])]), "abc");
    assert!(written.text.contains(r#"EXCEPT_CONTEXT LEFT GLYPH "b" END_CONTEXT IN_CONTEXT RIGHT GLYPH "c""#));
}

#[test]
fn r4_an_ignore_rule_consumes_its_whole_input() {
    exact(&gsub([context([rule("| ab ac | b", &[]), rule("| a |", &[(0, 1)])]), lookup([single("a>A")])]), "abc");
}

#[test]
fn r5_a_rule_without_context_is_written_twice_among_rules_with_one() {
    let rules = [rule("b | a |", &[(0, 1)]), rule("| c |", &[(0, 1)])];
    assert_eq!(exact(&gsub([context(rules), lookup([single("a>A c>C")])]), "abc").count(r#"SUB GLYPH "c""#), 2);
}

#[test]
fn r6_an_input_of_two_glyphs_becomes_a_pair() {
    assert_eq!(
        exact(&gpos([context([rule("| a a | ab", &[(1, 1)])]), lookup([widen("a", 5)])]), "ab").count("ADJUST_PAIR"),
        1
    );
}

#[test]
fn r6_longer_inputs_replay_the_matches_before_them() {
    let rules = [rule("b | a |", &[(0, 1)]), rule("| a a a | c", &[(0, 2), (1, 1), (2, 2)])];
    exact(&gpos([context(rules), lookup([widen("a", 5)]), lookup([widen("a", 70)])]), "abc");
}

#[test]
fn r6_endless_overlaps_are_told() {
    assert!(told(&gpos([context([rule("| a a a |", &[(2, 1)])]), lookup([widen("a", 5)])])).starts_with("aaaa"));
}

#[test]
fn a_nested_ligature_that_sees_marks_is_blocked_by_them() {
    let outer = flagged(8, context([rule("c | a b |", &[(0, 1)])]));
    assert!(exact(&gsub([outer, lookup([ligature("ab>M")])]), "abcm").text.contains(r#""test block""#));
}

#[test]
fn a_nested_ligature_that_skips_marks_gets_a_lookup_of_its_own() {
    let nested = flagged(8, lookup([ligature("ab>L")]));
    assert!(exact(&gsub([context([rule("c | a |", &[(0, 1)])]), nested]), "abcm").text.contains(r#""test ligate""#));
}

#[test]
fn of_forms_that_all_differ_the_one_with_the_longest_example_is_written() {
    let outer = context([rule("| a | bc", &[(0, 1), (0, 2)])]);
    assert_eq!(told(&gsub([outer, lookup([ligature("ab>b ac>c")]), lookup([multiple("b>ba c>ca")])])).len(), 3);
}

#[test]
fn ligatures_alone_are_skipped_by_leaving_bases_untyped() {
    let written = exact(&gsub([flagged(4, lookup([ligature("ab>A")]))]), "abl");
    assert!(written.text.contains("SKIP_BASE") && !written.text.contains("TYPE BASE"));
}

#[test]
fn a_lookup_of_one_glyph_needs_no_flag_to_skip_ligatures() {
    let written = exact(&gsub([flagged(4, lookup([single("a>A l>L")]))]), "al");
    assert!(!written.text.contains("SKIP_BASE") && written.text.contains("TYPE BASE"));
}

#[test]
fn rows_of_different_kinds_go_to_lookups_that_do_not_feed_each_other() {
    assert_eq!(exact(&gsub([lookup([multiple("a>bc b>B")])]), "abc").count("DEF_LOOKUP"), 2);
    exact(&gsub([lookup([multiple("a>bc b>a c>")])]), "abc");
    exact(&gsub([lookup([ligature("ab>c c>a"), ligature("ca>B b>B")])]), "abc");
}

#[test]
fn a_reverse_chain_is_a_reversal() {
    let substitutions = [(id('a'), id('A'))].into();
    let chain = ReverseChain { backtrack: sets("ab"), lookahead: sets("Ac"), substitutions };
    assert!(exact(&gsub([lookup([Rules::ReverseChain(chain)])]), "abc").text.contains("REVERSAL"));
}
