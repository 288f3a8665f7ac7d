use super::*;
use crate::font::{Device, Tag};
use crate::layout::{Anchor, ContextRule, Lookup};
use crate::volt::read;
use crate::volt::samples::{faults, project};

const GLYPHS: &[&str] = &["n", "a", "b", "c", "d", "m: TYPE MARK", "k: TYPE MARK", "l: TYPE LIGATURE COMPONENTS 2"];

fn try_compile(text: &str) -> Result<(Layout, Warnings)> {
    let mut warnings = Warnings::new();
    Ok((lower(&read(&project(GLYPHS, text))?, &mut warnings)?, warnings))
}

fn compile(text: &str) -> Layout {
    let (layout, warnings) = try_compile(text).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    layout
}

/// `rows` are `input WITH output`, separated by semicolons.
fn substitution(header: &str, rows: &str) -> String {
    let rows: String = rows.split(';').map(|row| format!("SUB {row} END_SUB ")).collect();
    format!("DEF_LOOKUP {header} AS_SUBSTITUTION {rows}END_SUBSTITUTION\r")
}

fn positioning(header: &str, block: &str) -> String {
    format!("DEF_LOOKUP {header} AS_POSITION {block} END_POSITION\r")
}

fn set(ids: &[u16]) -> GlyphSet {
    ids.iter().copied().map(GlyphId).collect()
}

fn singles(pairs: &[(u16, u16)]) -> Rules {
    Rules::Single(pairs.iter().map(|&(old, new)| (GlyphId(old), GlyphId(new))).collect())
}

fn rules(lookup: &Lookup) -> Vec<&Rules> {
    lookup.subtables.iter().map(|subtable| &subtable.rules).collect()
}

#[test]
fn groups_are_sorted_sets_found_in_any_order_and_case() {
    let groups = "DEF_GROUP from GROUP INNER GLYPH a GLYPH b END_GROUP DEF_GROUP inner GLYPH b END_GROUP\r\
        DEF_GROUP to RANGE c TO d END_GROUP\r";
    let layout = compile(&(substitution("x", "GROUP From WITH GROUP to") + groups));
    assert_eq!(rules(&layout.gsub.lookups[0]), [&singles(&[(1, 3), (2, 4)])]);
    assert_eq!(layout.groups[0], Group { name: "from".into(), glyphs: set(&[1, 2]) });
}

#[test]
fn the_rows_decide_the_type_and_keep_their_order() {
    let layout = compile(
        &[
            substitution("alternate", "GLYPH a WITH GLYPH d; GLYPH a WITH GLYPH b"),
            substitution("multiple", "GLYPH a WITH GLYPH d GLYPH b; GLYPH b WITH"),
            substitution("ligature", "GLYPH a GLYPH b WITH GLYPH l; GLYPH a GLYPH b GLYPH c WITH GLYPH d; WITH"),
        ]
        .concat(),
    );
    let [alternate, multiple, ligature] = [0, 1, 2].map(|index| rules(&layout.gsub.lookups[index])[0]);
    let from_a = (GlyphId(1), vec![GlyphId(4), GlyphId(2)]);
    assert_eq!(alternate, &Rules::Alternate([from_a.clone()].into()));
    assert_eq!(multiple, &Rules::Multiple([from_a, (GlyphId(2), vec![])].into()));
    let Rules::Ligature(ligatures) = ligature else { panic!("{ligature:?}") };
    assert_eq!(ligatures.iter().map(|ligature| ligature.components.len()).collect::<Vec<_>>(), [2, 3]);
}

#[test]
fn parts_join_and_exceptions_alone_get_a_fallback() {
    let except = "EXCEPT_CONTEXT LEFT GLYPH c LEFT GLYPH d END_CONTEXT";
    let layout = compile(
        &[
            substitution(&format!("x\\1 SKIP_BASE {except} {except}"), "GLYPH a GLYPH b WITH GLYPH l"),
            substitution(&format!("X\\2 SKIP_BASE {except} IN_CONTEXT RIGHT GLYPH c END_CONTEXT"), "GLYPH a WITH GLYPH b"),
            "DEF_SCRIPT TAG latn DEF_LANGSYS TAG dflt DEF_FEATURE TAG liga LOOKUP x\\2 END_FEATURE END_LANGSYS END_SCRIPT".into(),
        ]
        .concat(),
    );
    let lookups = &layout.gsub.lookups;
    let outline = |rule: &ContextRule| (rule.backtrack.len(), rule.input.len(), rule.calls.first().map(|c| c.lookup.0));
    let outlines: Vec<_> = lookups[0].context_rules().map(outline).collect();
    assert_eq!(outlines, [(2, 2, None), (2, 2, None), (0, 2, Some(1)), (2, 1, None), (0, 1, Some(2))]);
    assert_eq!(lookups[0].context_rules().next().unwrap().backtrack, [set(&[4]), set(&[3])]);
    assert_eq!(lookups.iter().map(|lookup| lookup.flags.bits()).collect::<Vec<_>>(), [6; 3]);
    let features = |kind| layout.table(kind).lang_systems().next().unwrap().2.features.clone();
    assert_eq!(features(TableKind::Gsub), [(Tag::new(b"liga"), vec![LookupId(0)])].into());
    assert!(features(TableKind::Gpos).is_empty());
}

#[test]
fn a_reversed_exception_replaces_each_glyph_by_itself() {
    let layout = compile(&substitution("x REVERSAL EXCEPT_CONTEXT RIGHT GLYPH c END_CONTEXT", "GLYPH a WITH GLYPH b"));
    let [Rules::ReverseChain(except), Rules::ReverseChain(rest)] = rules(&layout.gsub.lookups[0])[..] else { panic!() };
    assert_eq!((&except.lookahead[..], except.substitutions[&GlyphId(1)]), (&[set(&[3])][..], GlyphId(1)));
    assert_eq!((rest.lookahead.len(), rest.substitutions[&GlyphId(1)]), (0, GlyphId(2)));
}

#[test]
fn the_name_and_the_option_pick_the_format_of_pairs() {
    let pairs = "ADJUST_PAIR FIRST RANGE a TO b FIRST GLYPH c SECOND GLYPH d \
        1 1 BY POS ADV 5 ADJUST_BY -1 AT 12 END_POS POS DX 1 END_POS 2 1 BY POS END_POS POS END_POS END_ADJUST";
    let lookups = ["k\\1_PPF1", "k\\2", "k\\3_PPF2"].map(|name| positioning(name, pairs)).concat();
    for (option, formats) in [("", [1, 1, 2]), ("COMPILER_USEPAIRPOSFORMAT2", [1, 2, 2])] {
        let layout = compile(&format!("{lookups}{option}"));
        let subtables = rules(&layout.gpos.lookups[0]);
        let format = |rules: &&Rules| if matches!(rules, Rules::GlyphPairs(_)) { 1 } else { 2 };
        assert_eq!(subtables.iter().map(format).collect::<Vec<_>>(), formats);
        let [Rules::GlyphPairs(glyphs), _, Rules::ClassPairs(classes)] = subtables[..] else { panic!() };
        assert_eq!((glyphs.pairs.len(), glyphs.consumes_second), (2, true));
        assert_eq!((&classes.first[..], classes.cells.len()), (&[set(&[1, 2]), set(&[3])][..], 1));
        let devices = classes.cells[&(0, 1)][0].devices.as_ref().unwrap();
        assert_eq!(devices.x_advance, Device::from_corrections([(12, -1)]));
    }
}

#[test]
fn the_type_of_the_bases_picks_the_attachment() {
    let anchors = [("mark_TOP", 5, 1), ("top", 1, 1), ("top", 6, 1), ("top", 7, 1), ("top", 7, 2), ("exit", 1, 1)]
        .map(|(name, id, n)| format!("DEF_ANCHOR {name} ON {id} COMPONENT {n} AT POS DX {id}{n} END_POS END_ANCHOR\r"));
    let attach = |name, bases| positioning(name, &format!("ATTACH {bases} TO GLYPH m AT ANCHOR Top END_ATTACH"));
    let cursive = positioning("w", "ATTACH_CURSIVE EXIT GLYPH a ENTER GLYPH b END_ATTACH");
    let lookups = [attach("x", "GLYPH a GLYPH l"), attach("y", "GLYPH l"), attach("z", "GLYPH k"), cursive];
    let layout = compile(&(lookups.concat() + &anchors.concat()));
    let subtables: Vec<_> = layout.gpos.lookups.iter().flat_map(rules).collect();
    let [Rules::MarkToBase(base), Rules::MarkToLigature(ligature), Rules::MarkToMark(_), Rules::Cursive(cursive)] =
        subtables[..]
    else {
        panic!("{subtables:?}")
    };
    let at = |x| Some(Anchor::new(x, 0));
    assert_eq!((base.classes[0].as_str(), &base.marks[&GlyphId(5)]), ("Top", &(0, Anchor::new(51, 0))));
    assert_eq!(base.bases[&GlyphId(7)], [[at(71)]]);
    assert_eq!(ligature.bases[&GlyphId(7)], [[at(71)], [at(72)]]);
    assert_eq!(cursive.glyphs[&GlyphId(1)].exit, at(11));
}

#[test]
fn mark_classes_that_overlap_become_sets() {
    let lookup = |name, marks| substitution(&format!("{name} PROCESS_MARKS {marks}"), "GLYPH a WITH GLYPH b");
    let groups = "DEF_GROUP one GLYPH m END_GROUP DEF_GROUP both GLYPH m GLYPH k END_GROUP";
    let text = [lookup("x", "MARK_GLYPH_SET one"), lookup("y", "one"), lookup("z", "both"), groups.into()].concat();
    let (layout, warnings) = try_compile(&text).unwrap();
    let filters: Vec<_> = layout.gsub.lookups.iter().map(|l| (l.flags.mark_class, l.flags.mark_set)).collect();
    assert_eq!(filters, [(0, Some(0)), (1, None), (0, Some(1))]);
    assert_eq!(warnings.iter().map(Diagnostic::code).collect::<Vec<_>>(), ["volt::doubtful"]);
}

#[test]
fn groups_are_paired_before_they_are_renumbered() {
    let project = read(&project(&["a", "b", "c", "d"], &substitution("x", "RANGE a TO b WITH RANGE c TO d"))).unwrap();
    let (font, mut warnings) = (GlyphList::from_names(["b", "a", "d"]), Warnings::new());
    let targets = crate::volt::join(&project, &font);
    let layout = lower_onto(&project, font, &targets, &mut warnings).unwrap();
    assert_eq!(rules(&layout.gsub.lookups[0]), [&singles(&[(0, 2)])]);
    assert_eq!(warnings[0].notes(), ["left out, with their rules: c"]);
}

#[test]
fn one_run_reports_every_fault() {
    let text = [
        "DEF_GLYPH again ID 1 END_GLYPH\r",
        "DEF_GROUP ring GROUP Ring END_GROUP\r",
        "DEF_GROUP RING RANGE d TO a END_GROUP\r",
        &substitution("x", "GLYPH agian WITH GLYPH agian"),
        &substitution("y", "RANGE a TO b WITH RANGE a TO c"),
        &substitution("z", "GLYPH a GLYPH b WITH GLYPH c GLYPH d"),
        &positioning("p", "ADJUST_PAIR 1 1 BY POS END_POS POS END_POS END_ADJUST"),
    ];
    let codes = ["repeated_id", "group_cycle", "repeated_name", "backward_range", "undefined_name", "unequal_groups"];
    let codes = codes.into_iter().chain(["mixed_rows", "undefined_pair"]);
    let found = faults(&try_compile(&text.concat()).unwrap_err());
    let found: Vec<_> = found.iter().map(|&(code, line)| (&code["volt::".len()..], line)).collect();
    assert_eq!(found, codes.zip([9, 10, 11, 11, 12, 13, 14, 15]).collect::<Vec<_>>());
}

#[test]
fn nesting_and_expansion_are_bounded() {
    let chain: String = (0..200).map(|n| format!("DEF_GROUP g{n} GROUP g{} END_GROUP\r", n + 1)).collect();
    let error = try_compile(&(chain + "DEF_GROUP g200 END_GROUP")).unwrap_err();
    assert_eq!(error.first().code(), "volt::too_deep");
    let square = "ADJUST_PAIR FIRST RANGE a TO z SECOND RANGE a TO z 1 1 BY POS ADV 1 END_POS POS END_POS END_ADJUST";
    let error = try_compile(&("DEF_GLYPH z ID 9000 END_GLYPH\r".to_owned() + &positioning("k", square))).unwrap_err();
    assert_eq!(faults(&error), [("volt::too_large", 10)]);
}
