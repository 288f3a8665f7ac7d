//! What is written is read back as it was, in the smallest form.

use std::collections::BTreeMap;

use proptest::prelude::*;
use read_fonts::TableProvider;
use read_fonts::tables::gpos::PositionSubtables;
use read_fonts::tables::gsub::SubstitutionSubtables;

use super::*;
use crate::font::{Device, ValueDevices};

fn device(start_size: u16, deltas: &[i8]) -> Option<Device> {
    Some(Device { start_size, deltas: deltas.into() })
}

fn group(glyphs: GlyphSet) -> Group {
    Group { glyphs, ..Group::default() }
}

fn english(text: &str) -> Vec<LocalName> {
    vec![LocalName { platform: 3, encoding: 1, language: 0x409, text: text.into() }]
}

fn substitutions() -> Vec<Rules> {
    let map = |pairs: &[(u16, u16)]| pairs.iter().map(|&(old, new)| (GlyphId(old), GlyphId(new))).collect();
    let ligature = |components: &[u16], glyph| Ligature { components: ids(components), glyph: GlyphId(glyph) };
    vec![
        Rules::Single(map(&[(5, 3), (6, 4)])),
        Rules::Single(map(&[(1, 9), (2, 4)])),
        Rules::Multiple([(GlyphId(1), ids(&[2, 3])), (GlyphId(2), ids(&[]))].into()),
        Rules::Alternate([(GlyphId(1), ids(&[4, 2]))].into()),
        Rules::Ligature(vec![ligature(&[1, 2], 8), ligature(&[1, 2, 3, 4, 5], 9), ligature(&[2], 7)]),
        Rules::Context(vec![rule(&[], &[set(1..9), set([2, 3])], &[], 0)]),
        Rules::Context(vec![rule(&[set([1]), set([2, 4])], &[set([3])], &[set(4..20)], 1)]),
        Rules::ReverseChain(ReverseChain {
            backtrack: vec![set([1, 2])],
            lookahead: vec![set([3])],
            substitutions: map(&[(4, 6)]),
        }),
    ]
}

fn positionings() -> Vec<Rules> {
    let devices = ValueDevices {
        x_advance: device(9, &[1, -2, 0, 1]),
        y_placement: device(7, &[-8, 7, 0, 0, 3]),
        ..Default::default()
    };
    let value = ValueRecord { y_placement: 4, y_advance: -3, devices: Some(devices.into()), ..Default::default() };
    let on_point = Anchor { contour_point: Some(3), ..Anchor::new(5, -6) };
    let hinted = Anchor { y_device: device(11, &[-128, 127, 9]).map(Box::new), ..Anchor::new(7, 8) };
    let marks = |components: usize| MarkAttachment {
        classes: vec![Name::default(); 2],
        marks: [(GlyphId(10), (1, hinted.clone())), (GlyphId(11), (0, Anchor::new(1, 2)))].into(),
        bases: [(GlyphId(1), vec![vec![None, Some(on_point.clone())]; components])].into(),
    };
    let ends = EntryExit { entry: Some(hinted.clone()), exit: None };
    vec![
        Rules::SinglePos([(GlyphId(1), value.clone()), (GlyphId(2), value.clone())].into()),
        Rules::SinglePos([(GlyphId(1), value.clone()), (GlyphId(2), ValueRecord::advance(5))].into()),
        Rules::GlyphPairs(GlyphPairs {
            pairs: [((GlyphId(1), GlyphId(2)), [value.clone(), value.clone()])].into(),
            consumes_second: true,
        }),
        Rules::GlyphPairs(GlyphPairs { pairs: [((GlyphId(1), GlyphId(2)), kerning(0))].into(), consumes_second: true }),
        Rules::ClassPairs(ClassPairs {
            first: vec![set([1, 2, 3]), set([5])],
            second: vec![set([]), set([2, 9]), set([3])],
            cells: [((0, 0), kerning(-1)), ((1, 2), [value, ValueRecord::default()])].into(),
            consumes_second: false,
        }),
        Rules::Cursive(Cursive { class: Name::default(), glyphs: [(GlyphId(3), ends)].into() }),
        Rules::MarkToBase(marks(1)),
        Rules::MarkToLigature(marks(3)),
        Rules::MarkToMark(marks(1)),
        Rules::Context(vec![rule(&[], &[set([1, 2])], &[], 0)]),
    ]
}

/// Every type of lookup, anchor, caret and feature parameter.
pub(super) fn everything() -> Layout {
    let mut layout = layout_of(20, TableKind::Gsub, substitutions());
    layout.gpos = layout_of(20, TableKind::Gpos, positionings()).gpos;
    layout.gsub.lookups[2].extension = true;
    layout.gpos.lookups[5].flags = LookupFlags::from_bits(0x021F, 1);
    let carets = vec![Caret::Coordinate(-4, None), Caret::Coordinate(9, device(8, &[1])), Caret::ContourPoint(2)];
    layout.gdef = Gdef {
        classes: [(GlyphId(1), GlyphClass::Base), (GlyphId(8), GlyphClass::Ligature), (GlyphId(10), GlyphClass::Mark)]
            .into(),
        mark_classes: vec![group(set([10])), group(set([11]))],
        mark_sets: vec![group(set([10])), group(set([10, 11]))],
        carets: [(GlyphId(8), carets)].into(),
        attach_points: [(GlyphId(1), vec![2, 7])].into(),
    };
    let turkish = layout.gsub.lang_sys_mut(Tag::new(b"latn"), Tag::new(b"TRK "));
    turkish.required = Some((Tag::new(b"rqrd"), vec![LookupId(0)]));
    turkish.features = [b"cv01", b"size", b"ss01"].map(|tag| (Tag::new(tag), Vec::new())).into();
    layout.gpos.scripts.insert(Tag::new(b"arab"), BTreeMap::new());
    let variant = FeatureParams::CharacterVariant {
        label: english("Tails"),
        tooltip: Vec::new(),
        sample: english("y"),
        parameters: vec![english("Short"), english("Long")],
        characters: vec![0x1D4E8],
    };
    layout.feature_params = BTreeMap::from([
        (Tag::new(b"cv01"), variant),
        (
            Tag::new(b"size"),
            FeatureParams::Size { design_size: 100, subfamily: 2, range: (80, 120), names: english("Text") },
        ),
        (Tag::new(b"ss01"), FeatureParams::StylisticSet { names: english("Swashes") }),
    ]);
    layout
}

#[test]
fn everything_is_read_back() {
    assert_eq!(round_trip(&everything()), everything());
    assert_eq!(compile(&everything()).max_context, 5);
}

#[test]
fn another_reader_finds_the_same_devices_and_names() {
    let bytes = font_of(&compile(&everything()));
    let font = font_ref(&bytes).unwrap();
    let lookup = font.gpos().unwrap().lookup_list().unwrap().lookups().get(5).unwrap();
    let Ok(PositionSubtables::Cursive(subtables)) = lookup.subtables() else { panic!("not cursive") };
    let Ok(read_fonts::tables::gpos::CursivePos::Format1(cursive)) = subtables.get(0) else { panic!("not format 1") };
    let anchor = cursive.entry_exit_record()[0].entry_anchor(cursive.offset_data()).unwrap().unwrap();
    let Some(Ok(read_fonts::tables::layout::DeviceOrVariationIndex::Device(device))) = anchor.y_device() else {
        panic!("no device")
    };
    assert_eq!((device.start_size(), Vec::from_iter(device.iter())), (11, vec![-128, 127, 9]));
    assert_eq!(lookup.mark_filtering_set(), Some(1));
    let name_ids = font.name().unwrap().name_record().iter().map(|record| record.name_id().to_u16());
    assert_eq!(Vec::from_iter(name_ids), [256, 257, 258, 259, 260, 261]);
}

#[test]
fn parameters_that_do_not_suit_their_feature_are_reported() {
    let (mut layout, mut warnings) = (everything(), Warnings::new());
    layout.feature_params.insert(Tag::new(b"ccmp"), FeatureParams::StylisticSet { names: english("No") });
    assert_eq!(write(&layout, 300, KernTable::Allowed, &mut warnings).unwrap().names[0].0, 300);
    assert_eq!(warnings[0].code(), "opentype::feature_parameters");
}

#[test]
fn a_context_takes_the_smallest_format() {
    let formats = |rules: Vec<ContextRule>| {
        let bytes = font_of(&compile(&layout_of(900, TableKind::Gsub, [Rules::Context(rules)])));
        let lookup = font_ref(&bytes).unwrap().gsub().unwrap().lookup_list().unwrap().lookups().get(0).unwrap();
        let Ok(SubstitutionSubtables::ChainContextual(subtables)) = lookup.subtables() else { panic!("not chained") };
        Vec::from_iter(subtables.iter().map(|subtable| subtable.unwrap().format()))
    };
    let class = |number: u16| set(number * 10..number * 10 + 10);
    let by_glyph = (1..30).map(|id| rule(&[set([id * 7])], &[set([5])], &[set([id * 9])], 0));
    let by_class = (0..60).map(|n| rule(&[class(n % 4)], &[class(n % 3), class(n % 5)], &[class(n % 4)], 0));
    assert_eq!(formats(by_glyph.collect()), [1]);
    assert_eq!(formats(by_class.collect()), [2]);
    assert_eq!(
        formats(vec![rule(&[set(1..30)], &[set(9..50)], &[], 0), rule(&[set(2..9)], &[set(1..20)], &[], 0)]),
        [3, 3]
    );
}

#[test]
fn lookups_share_coverages_and_anchors() {
    let size = |count: i16| {
        let lookup = |x| {
            let bases =
                (0..500).map(|id| (GlyphId(2 * id), vec![vec![Some(Anchor::new(id as i16, x * i16::from(id == 0)))]]));
            let marks = [(GlyphId(1), (0, Anchor::new(0, 0)))].into();
            Rules::MarkToBase(MarkAttachment { classes: vec![Name::default()], marks, bases: bases.collect() })
        };
        compile(&layout_of(1000, TableKind::Gpos, (0..count).map(lookup))).gpos.unwrap().len()
    };
    assert!(size(1) > 5000 && size(2) - size(1) < 1100, "{} and {}", size(1), size(2));
}

#[test]
fn a_kern_table_stays_one_until_a_kern_feature_supersedes_it() {
    let pairs = (0..12_000).map(|n| ((GlyphId(n / 100), GlyphId(n % 100)), kerning(-7))).collect();
    let mut layout = Layout::new(glyphs(120));
    layout.add_kern_table(vec![KernSubtable {
        vertical: false,
        rules: Rules::GlyphPairs(GlyphPairs { pairs, consumes_second: false }),
    }]);
    let tables = compile(&layout);
    assert!(tables.kern.is_some() && tables.gpos.is_none());
    assert!(write(&layout, 0, KernTable::Forbidden, &mut Warnings::new()).unwrap().gpos.is_some());
    assert_eq!(shaper(&layout)(&[119, 99]).iter().map(|glyph| glyph[3]).sum::<i32>(), -7);

    let mut read_back = round_trip(&layout);
    assert_eq!(
        Vec::from_iter(read_back.gpos.lookups.iter().map(|lookup| &*lookup.name)),
        ["kern_table_1", "kern_table_2"]
    );
    let mut added = layout_of(120, TableKind::Gpos, [Rules::SinglePos([(GlyphId(1), ValueRecord::advance(1))].into())]);
    read_back.merge(added.clone());
    assert_eq!((read_back.gpos.lookups.len(), read_back.kern_table_len()), (3, 2));
    added.gpos.lang_sys_mut(Tag::DEFAULT_SCRIPT, Tag::DEFAULT_LANGUAGE).link(Tag::new(b"kern"), LookupId(0));
    layout.merge(added.clone());
    assert_eq!(layout.gpos, added.gpos);
}

/// Rules over sets that are single glyphs, classes that hold every glyph, or overlapping.
fn context_rules() -> impl Strategy<Value = Vec<ContextRule>> {
    let sets = [set([1]), set([2]), set([3]), set([4, 5]), set([0, 6, 7, 8, 9]), set([1, 2, 4])];
    (3..=sets.len()).prop_flat_map(move |variety| {
        let sequence = |length| prop::collection::vec(prop::sample::select(sets[..variety].to_vec()), length);
        let rules = (sequence(0..3), sequence(1..3), sequence(0..2), 1..4_usize);
        prop::collection::vec(rules.prop_map(|(before, input, after, call)| rule(&before, &input, &after, call)), 1..40)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn contexts_shape_alike_in_any_format(rules in context_rules(), run in prop::collection::vec(1..7_u16, 200)) {
        let shift = |by| Rules::Single((0..7).map(|id| (GlyphId(id), GlyphId((id + by) % 10))).collect());
        let mut layout = layout_of(10, TableKind::Gsub, [Rules::Context(rules)]);
        layout.gsub.lookups.extend((1..4).map(|by| Lookup::new("", LookupFlags::default(), [shift(by)])));
        let apply = |layout: &Layout| {
            let placed = Shaper::new(&layout.gsub, &layout.gdef).shape([LookupId(0)], &ids(&run));
            Vec::from_iter(placed.iter().map(|placed| i32::from(placed.glyph.0)))
        };
        prop_assert_eq!(Vec::from_iter(shaper(&layout)(&run).iter().map(|glyph| glyph[0])), apply(&layout));
        prop_assert_eq!(apply(&round_trip(&layout)), apply(&layout));
    }
}
