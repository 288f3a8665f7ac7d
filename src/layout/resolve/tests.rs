//! FontForge's implicit decisions, each as FontForge 20230101 makes it.

use super::{Diagnostic, GlyphList, GlyphOrder, Layout, ResolveOptions, Warnings, list_glyphs, resolve};
use crate::font::{self, *};
use crate::layout::{GlyphClass as Class, GlyphId, Rules};

/// A Unicode font. A glyph with a one-letter name is encoded as that letter.
fn font(names: &str) -> Font {
    let mut font = Font::new("Test");
    for name in names.split(' ') {
        let code_point = name.parse::<char>().ok().map(u32::from);
        font.push_glyph(Glyph { slot: code_point, code_point, ..Glyph::new(name) });
    }
    font
}

fn glyph<'a>(font: &'a mut Font, name: &str) -> &'a mut Glyph {
    font.glyphs.iter_mut().find(|glyph| glyph.name == name).unwrap()
}

/// Adds a lookup whose one subtable has its name, under `test` in the script.
fn add_lookup(font: &mut Font, name: &str, kind: LookupKind, script: &[u8; 4]) {
    let features =
        vec![Feature::new(Tag::new(b"test"), vec![Script::new(Tag::new(script), vec![Tag::DEFAULT_LANGUAGE])])];
    font.lookups.push(font::Lookup {
        features,
        subtables: vec![font::Subtable::new(name)],
        ..font::Lookup::new(name, kind)
    });
}

fn resolved(font: &Font, order: &GlyphOrder) -> (Layout, Vec<&'static str>) {
    let (options, mut warnings) = (ResolveOptions::default(), Warnings::new());
    let layout = resolve(font, list_glyphs(font, order, options, &mut warnings).unwrap(), options, &mut warnings);
    (layout, warnings.iter().map(Diagnostic::code).collect())
}

fn stored(font: &Font) -> Layout {
    resolved(font, &GlyphOrder::Stored).0
}

fn names(layout: &Layout) -> String {
    layout.glyphs.entries.iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn glyphs_follow_their_lowest_slot_after_the_reserved_ones() {
    let mut font = font("b unencoded z a uni000D empty");
    glyph(&mut font, "z").alternate_code_points.push(AlternateCodePoint { code_point: 0x41, selector: None });
    glyph(&mut font, "empty").flags.width_set = false;
    let (layout, _) = resolved(&font, &GlyphOrder::FontForge);
    assert_eq!(names(&layout), ".notdef .null uni000D z a b unencoded");
    assert_eq!([layout.glyphs.cmap[&0x41], layout.glyphs.cmap[&0x7a]], [GlyphId(3); 2]);
}

#[test]
fn a_multiple_master_s_unencoded_glyphs_follow_its_first_master() {
    let (mut blended, master) = (font("\u{fffd} one two a"), font("a two one \u{fffd}"));
    glyph(&mut blended, "one").slot = Some(0x1_0000);
    let masters = vec![Master { font: master, ..Master::default() }];
    blended.multiple_master = Some(Box::new(MultipleMaster { masters, ..MultipleMaster::default() }));
    blended.encoding = Encoding::new("UnicodeBmp");
    let (layout, _) = resolved(&blended, &GlyphOrder::FontForge);
    assert_eq!(names(&layout), ".notdef .null nonmarkingreturn a two one");
    assert_eq!(layout.glyphs.entries[0].source, Some(0));
}

#[test]
fn a_unicode_font_is_mapped_by_slots_and_any_other_by_code_points() {
    let mut font = font("a");
    font.glyphs[0].slot = Some(0x71);
    let characters = |font: &Font| resolved(font, &GlyphOrder::FontForge).0.glyphs.cmap.into_keys().collect::<Vec<_>>();
    assert_eq!(characters(&font), [0x71]);
    font.encoding = Encoding::new("Custom");
    assert_eq!(characters(&font), [0x61]);
}

#[test]
fn another_font_s_order_is_matched_by_name_then_by_code_point() {
    let mut model = GlyphList::from_names([".notdef", "uni0062", "a", "new"]);
    model.cmap.insert(0x62, GlyphId(1));
    let (layout, warnings) = resolved(&font("a b c"), &GlyphOrder::Like(model));
    assert_eq!(
        layout.glyphs.entries.iter().map(|entry| entry.source).collect::<Vec<_>>(),
        [None, Some(1), Some(0), None]
    );
    assert_eq!(warnings, ["layout::glyph_not_in_source", "layout::glyph_not_in_order"]);
}

#[test]
fn the_first_anchor_decides_the_class_and_all_bases_means_no_classes() {
    let mut font = font("a b");
    assert!(stored(&font).gdef.classes.is_empty());
    font.anchor_classes.push(AnchorClass::new("top", None));
    let anchor = |kind| font::Anchor::new("top", kind, Point::new(0.0, 0.0));
    font.glyphs[0].anchors = vec![anchor(AnchorKind::Base), anchor(AnchorKind::Mark)];
    font.glyphs[1].anchors = vec![anchor(AnchorKind::Entry), anchor(AnchorKind::Mark)];
    assert_eq!(stored(&font).gdef.classes.into_values().collect::<Vec<_>>(), [Class::Base, Class::Mark]);
}

#[test]
fn glyphs_with_no_class_on_purpose_do_not_get_one_from_unicode() {
    let mut font = font("a b");
    font.glyphs.iter_mut().for_each(|glyph| glyph.class = GlyphClass::None);
    assert_eq!(stored(&font).gdef.classes, [(GlyphId(0), Class::Component)].into());
}

#[test]
fn an_entry_with_an_absent_glyph_is_dropped_alone_and_reported() {
    let mut font = font("a b c");
    add_lookup(&mut font, "one", LookupKind::SingleSubstitution, b"latn");
    for (from, to) in [("a", "gone"), ("b", "c a"), ("b", "a")] {
        glyph(&mut font, from).rules.push(GlyphRule::new("one", Action::Single(to.into())));
    }
    let (layout, warnings) = resolved(&font, &GlyphOrder::Stored);
    assert_eq!(layout.gsub.lookups[0].subtables[0].rules, Rules::Single([(GlyphId(1), GlyphId(2))].into()));
    assert_eq!(warnings, ["layout::missing_glyph"]);
}

#[test]
fn a_script_of_one_table_is_listed_empty_in_the_other() {
    let mut font = font("a");
    add_lookup(&mut font, "move", LookupKind::SinglePosition, b"latn");
    add_lookup(&mut font, "unused", LookupKind::SinglePosition, b"grek");
    font.glyphs[0].rules.push(GlyphRule::new("move", Action::Position(ValueRecord::advance(1))));
    let layout = stored(&font);
    let listed: Vec<_> =
        layout.gsub.lang_systems().map(|(script, _, lang_sys)| (script, lang_sys.features.len())).collect();
    assert_eq!(listed, [(Tag::new(b"latn"), 0)]);
}

#[test]
fn ligatures_are_longest_first_and_a_longer_one_can_turn_two_equal_ones_round() {
    let winners = |order: [(&str, &str); 3]| {
        let mut font = font("a b x y z");
        add_lookup(&mut font, "join", LookupKind::LigatureSubstitution, b"latn");
        for (name, components) in order {
            glyph(&mut font, name).rules.push(GlyphRule::new("join", Action::Ligature(GlyphNames::parse(components))));
        }
        let layout = stored(&font);
        let Rules::Ligature(ligatures) = &layout.gsub.lookups[0].subtables[0].rules else { panic!() };
        ligatures.iter().map(|ligature| layout.glyphs.name(ligature.glyph).to_string()).collect::<String>()
    };
    assert_eq!(winners([("x", "a b"), ("y", "a b"), ("z", "a b b")]), "zy");
    assert_eq!(winners([("x", "a b b"), ("y", "a b"), ("z", "a b")]), "xy");
}

#[test]
fn class_zero_starts_a_match_only_with_the_glyphs_listed_for_it() {
    let mut font = font("a b c");
    add_lookup(&mut font, "rule", LookupKind::ChainSubstitution, b"latn");
    let pattern = Pattern::Classes(Sequence { input: vec![0, 0], ..Sequence::default() });
    let classes = ["a", "b"].map(|glyphs| font::Group::new("", GlyphNames::parse(glyphs))).into();
    font.contexts.push(Context {
        subtable: "rule".into(),
        format: ContextFormat::Classes,
        rules: vec![font::ContextRule::new(pattern, vec![font::LookupCall::new(0, "dropped")])],
        classes: Sequence { input: classes, ..Sequence::default() },
        ..Context::default()
    });
    let layout = stored(&font);
    let rule = layout.gsub.lookups[0].context_rules().next().unwrap();
    assert_eq!([&rule.input[0][..], &rule.input[1][..]], [&[GlyphId(0)][..], &[GlyphId(0), GlyphId(2)]]);
    assert!(rule.calls.is_empty());
}

#[test]
fn anchors_are_cut_toward_zero_and_a_mark_keeps_its_first_class() {
    let mut font = font("a m");
    add_lookup(&mut font, "marks", LookupKind::MarkToBase, b"latn");
    font.anchor_classes = ["first", "second"].map(|name| AnchorClass::new(name, Some("marks".into()))).into();
    for (glyph, kind) in font.glyphs.iter_mut().zip([AnchorKind::Base, AnchorKind::Mark]) {
        glyph.anchors =
            ["second", "first"].map(|class| font::Anchor::new(class, kind, Point::new(100.7, -20.7))).into();
    }
    let layout = stored(&font);
    let Rules::MarkToBase(table) = &layout.gpos.lookups[0].subtables[0].rules else { panic!() };
    assert_eq!(table.marks[&GlyphId(1)], (0, crate::layout::Anchor::new(100, -20)));
}
