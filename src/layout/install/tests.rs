//! Each test installs a layout that one of FontForge's oddities would change, and resolves it again.

use std::collections::BTreeMap;

use super::{Scope, install};
use crate::font::{self, Font, Glyph, Tag, ValueRecord};
use crate::layout::*;

const LATIN: Tag = Tag::new(b"latn");

/// The glyphs `a` to `h` with the ids 0 to 7. They draw nothing, and FontForge would order them backwards.
fn font() -> Font {
    let mut font = Font::new("Test");
    for (name, slot) in ["a", "b", "c", "d", "e", "f", "g", "h"].into_iter().zip((0x61..0x69).rev()) {
        font.push_glyph(Glyph { name: name.into(), slot: Some(slot), code_point: Some(slot), ..Glyph::default() });
    }
    font
}

fn resolved(font: &Font, order: &GlyphOrder) -> Layout {
    let (options, warnings) = (ResolveOptions::default(), &mut Vec::new());
    resolve(font, list_glyphs(font, order, options, warnings).unwrap(), options, warnings)
}

fn layout_with(kind: TableKind, rules: impl IntoIterator<Item = Rules>) -> Layout {
    let mut layout = resolved(&font(), &GlyphOrder::Stored);
    add(&mut layout, kind, Tag::DEFAULT_SCRIPT, rules);
    layout
}

fn add(layout: &mut Layout, kind: TableKind, script: Tag, rules: impl IntoIterator<Item = Rules>) {
    let table = layout.table_mut(kind);
    let id = table.push(Lookup::new("rules", LookupFlags::default(), rules));
    table.lang_sys_mut(script, Tag::DEFAULT_LANGUAGE).link(Tag::new(b"test"), id);
}

fn installed(layout: &Layout, mut font: Font) -> (Font, Layout) {
    let mut warnings = Vec::new();
    install(layout, &mut font, Scope::Added, &mut warnings);
    assert!(warnings.is_empty(), "{warnings:?}");
    let again = resolved(&font, &GlyphOrder::Stored);
    (font, again)
}

fn set(ids: &[u16]) -> GlyphSet {
    ids.iter().map(|&id| GlyphId(id)).collect()
}

fn single(from: u16, to: u16) -> Rules {
    Rules::Single([(GlyphId(from), GlyphId(to))].into())
}

fn kern(first: u16, second: u16, consumes_second: bool) -> Rules {
    let pairs = [((GlyphId(first), GlyphId(second)), [ValueRecord::advance(-5), ValueRecord::default()])].into();
    Rules::GlyphPairs(GlyphPairs { pairs, consumes_second })
}

fn rules(lookup: &Lookup) -> Vec<&Rules> {
    lookup.subtables.iter().map(|subtable| &subtable.rules).collect()
}

#[test]
fn glyphs_that_rules_need_stay_in_the_output() {
    let (font, _) = installed(&layout_with(TableKind::Gsub, [single(0, 2)]), font());
    let kept: Vec<_> = font.glyphs.iter().filter(|glyph| glyph.flags.width_set).map(|glyph| &glyph.name).collect();
    assert_eq!(kept, [&"a", &"c"]);
}

#[test]
fn names_are_made_unique_and_substitutions_precede_positionings() {
    let (font, _) = installed(&layout_with(TableKind::Gpos, [kern(0, 1, false)]), font());
    let (font, _) = installed(&layout_with(TableKind::Gsub, [single(0, 1), single(1, 2)]), font);
    let names = font.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|subtable| subtable.name.as_str());
    assert_eq!(names.collect::<Vec<_>>(), ["rules_2 subtable", "rules_2 subtable_2", "rules subtable"]);
    assert_eq!(font.glyphs[0].kerns.len(), 1);
}

#[test]
fn a_reverse_chain_pairs_its_glyphs_in_either_order() {
    let substitutions = [(0, 4), (1, 5)].map(|(from, to)| (GlyphId(from), GlyphId(to))).into();
    let chain = Rules::ReverseChain(ReverseChain { substitutions, ..ReverseChain::default() });
    let (font, _) = installed(&layout_with(TableKind::Gsub, [chain]), font());
    for order in [GlyphOrder::Stored, GlyphOrder::FontForge] {
        let layout = resolved(&font, &order);
        let mut pairs = Vec::new();
        for rules in rules(&layout.gsub.lookups[0]) {
            let Rules::ReverseChain(chain) = rules else { panic!("{rules:?}") };
            let name = |&id| layout.glyphs.name(id).as_str();
            pairs.extend(chain.substitutions.iter().map(|(from, to)| (name(from), name(to))));
        }
        assert_eq!(pairs, [("a", "e"), ("b", "f")]);
    }
}

#[test]
fn contexts_take_the_plainest_form_and_keep_their_sets() {
    let rule = |input: &[&[u16]], lookahead: &[u16]| ContextRule {
        input: input.iter().map(|ids| set(ids)).collect(),
        lookahead: vec![set(lookahead)],
        ..ContextRule::default()
    };
    let most = &[0, 1, 2, 3, 4];
    let wanted = [
        rule(&[&[0]], &[1]),
        rule(&[&[1], &[0]], &[2]),
        rule(&[most, &[5]], most),
        rule(&[&[5], most], &[6]),
        rule(&[&[0, 1], &[1]], &[7]),
    ];
    let subtables = wanted.iter().map(|rule| Rules::Context(vec![rule.clone()]));
    let (font, again) = installed(&layout_with(TableKind::Gsub, subtables), font());
    let formats: Vec<_> = font.contexts.iter().map(|context| context.format).collect();
    assert_eq!(formats, [font::ContextFormat::Glyphs, font::ContextFormat::Classes, font::ContextFormat::Coverages]);
    assert!(again.gsub.lookups[0].context_rules().eq(&wanted));
}

#[test]
fn a_pair_that_consumes_its_second_glyph_still_does() {
    let (_, again) = installed(&layout_with(TableKind::Gpos, [kern(0, 0, true)]), font());
    assert!(matches!(rules(&again.gpos.lookups[0])[..], [Rules::GlyphPairs(pairs)] if pairs.consumes_second));
}

#[test]
fn class_cells_that_move_a_glyph_become_pairs_before_the_classes() {
    let moved = [ValueRecord { x_placement: 3, ..ValueRecord::advance(3) }, ValueRecord::default()];
    let cells = [((0, 1), moved.clone()), ((0, 0), [ValueRecord::advance(7), ValueRecord::default()])].into();
    let classes =
        ClassPairs { first: vec![set(&[0, 1])], second: vec![set(&[]), set(&[2])], cells, consumes_second: false };
    let (font, again) = installed(&layout_with(TableKind::Gpos, [Rules::ClassPairs(classes)]), font());
    let pairs = [0, 1].map(|first| ((GlyphId(first), GlyphId(2)), moved.clone())).into();
    assert_eq!(rules(&again.gpos.lookups[0])[0], &Rules::GlyphPairs(GlyphPairs { pairs, consumes_second: false }));
    assert_eq!(font.kern_classes[0].values, [0, 0, 7, 0]);
}

#[test]
fn a_ligature_keeps_a_last_component_without_anchors() {
    let attachment = MarkAttachment {
        classes: vec!["top".into()],
        marks: [(GlyphId(1), (0, Anchor::new(1, 2)))].into(),
        bases: [(GlyphId(0), vec![vec![Some(Anchor::new(3, 4))], vec![None]])].into(),
    };
    let (_, again) = installed(&layout_with(TableKind::Gpos, [Rules::MarkToLigature(attachment.clone())]), font());
    let [Rules::MarkToLigature(found)] = rules(&again.gpos.lookups[0])[..] else { panic!("{again:?}") };
    assert_eq!(found.marks, attachment.marks);
    let first_class: Vec<_> = found.bases[&GlyphId(0)].iter().map(|anchors| anchors[0].clone()).collect();
    assert_eq!(first_class, [Some(Anchor::new(3, 4)), None]);
}

#[test]
fn a_class_is_stated_only_where_fontforge_would_choose_another() {
    let ligatures = [0, 1].map(|id| Ligature { components: vec![GlyphId(2), GlyphId(id + 3)], glyph: GlyphId(id) });
    let mut layout = layout_with(TableKind::Gsub, [Rules::Ligature(ligatures.into())]);
    layout.gdef.classes = BTreeMap::from([(GlyphId(0), GlyphClass::Ligature), (GlyphId(1), GlyphClass::Base)]);
    let (font, _) = installed(&layout, font());
    let stated = font.glyphs.iter().filter(|glyph| glyph.class != font::GlyphClass::Automatic);
    assert_eq!(stated.map(|glyph| (&*glyph.name, glyph.class)).collect::<Vec<_>>(), [("b", font::GlyphClass::Base)]);
}

#[test]
fn a_mark_class_that_overlaps_one_of_the_font_becomes_a_set() {
    let mut own = font();
    own.mark_classes.push(font::Group::new("own", ["a", "b"].into_iter().collect()));
    let mut layout = layout_with(TableKind::Gsub, [single(0, 1)]);
    layout.gdef.mark_classes.push(Group { name: "added".into(), glyphs: set(&[1, 2]) });
    layout.gsub.lookups[0].flags.mark_class = 1;
    let (_, again) = installed(&layout, own);
    assert_eq!(again.gdef.mark_classes[0].glyphs, set(&[0, 1]));
    assert_eq!(again.gdef.mark_filter(again.gsub.lookups[0].flags), layout.gdef.mark_classes.first());
}

#[test]
fn a_script_of_the_other_table_does_not_hide_the_default_one() {
    let mut kerning = resolved(&font(), &GlyphOrder::Stored);
    add(&mut kerning, TableKind::Gpos, LATIN, [kern(0, 1, false)]);
    let mut both = kerning.clone();
    add(&mut both, TableKind::Gsub, Tag::DEFAULT_SCRIPT, [single(0, 1)]);
    let (own, _) = installed(&layout_with(TableKind::Gsub, [single(0, 1)]), font());
    for (_, again) in [installed(&both, font()), installed(&kerning, own)] {
        assert_eq!(again.gsub.scripts[&LATIN], both.gsub.scripts[&Tag::DEFAULT_SCRIPT]);
    }
}

#[test]
fn a_language_without_lookups_still_hides_the_default_one() {
    let (mut layout, turkish) = (layout_with(TableKind::Gsub, [single(0, 1)]), Tag::new(b"TRK "));
    layout.gsub.lang_sys_mut(Tag::DEFAULT_SCRIPT, turkish);
    let (_, again) = installed(&layout, font());
    let lookups = again.gsub.scripts[&Tag::DEFAULT_SCRIPT][&turkish].all_features().flat_map(|(_, ids)| ids);
    let calls: Vec<_> = lookups.flat_map(|&id| again.gsub[id].context_rules()).map(|rule| rule.calls.len()).collect();
    assert_eq!(calls, [0]);
}

#[test]
fn a_name_that_leads_to_another_glyph_is_reported() {
    let (mut font, mut warnings) = (font(), Vec::new());
    font.glyphs[2].name = "b".into();
    install(&layout_with(TableKind::Gsub, [single(0, 2)]), &mut font, Scope::Added, &mut warnings);
    assert_eq!(warnings.iter().map(|warning| warning.code()).collect::<Vec<_>>(), ["sfd::inexact"]);
}
