//! Lookups far beyond 16-bit offsets shape as their rules say.

use super::*;

/// A number that differs from one pair to the next, so that little can be shared.
fn amount(a: u16, b: u16) -> i16 {
    ((u32::from(a) * 7919 + u32::from(b) * 31) % 30_011) as i16 + 1
}

fn subtable_count(layout: &Layout, kind: TableKind) -> usize {
    round_trip(layout).table(kind).lookups[0].subtables.len()
}

#[test]
fn two_hundred_thousand_kern_pairs() {
    let all = || (1..=400).flat_map(|a| (1..=500).map(move |b| (a, b)));
    let pairs = all().map(|(a, b)| ((GlyphId(a), GlyphId(b)), kerning(amount(a, b)))).collect();
    let layout = layout_of(501, TableKind::Gpos, [Rules::GlyphPairs(GlyphPairs { pairs, consumes_second: true })]);
    let shape = shaper(&layout);
    for (a, b) in all().step_by(97).chain([(400, 500)]) {
        assert_eq!(Vec::from_iter(shape(&[a, b, 1]).iter().map(|glyph| glyph[3])), [amount(a, b).into(), 0, 0]);
    }
}

#[test]
fn a_large_class_matrix() {
    let classes = || (0..300).map(|class| set([class + 1, class + 301]));
    let cells = (0..300).flat_map(|row| (0..=300).map(move |column| ((row, column), kerning(amount(row, column)))));
    let second = std::iter::once(set([])).chain(classes()).collect();
    let rules = ClassPairs { first: classes().collect(), second, cells: cells.collect(), consumes_second: false };
    let layout = layout_of(700, TableKind::Gpos, [Rules::ClassPairs(rules)]);
    let shape = shaper(&layout);
    for row in 0..300 {
        assert_eq!(shape(&[row + 301, 300 - row])[0][3], i32::from(amount(row, 300 - row)));
    }
    assert!(subtable_count(&layout, TableKind::Gpos) > 1);
}

#[test]
fn a_large_mark_to_ligature_lookup() {
    const LIGATURES: std::ops::Range<u16> = 100..3100;
    let anchor =
        |ligature, component: i16, class: u16| Anchor::new(amount(ligature, class), component * 10 + class as i16);
    let rows = |ligature| {
        (0..4).map(|component| (0..3).map(|class| Some(anchor(ligature, component, class))).collect()).collect()
    };
    let mut layout = layout_of(
        3100,
        TableKind::Gpos,
        [Rules::MarkToLigature(MarkAttachment {
            classes: vec![Name::default(); 3],
            marks: (1..=6).map(|mark| (GlyphId(mark), (mark % 3, Anchor::new(0, 0)))).collect(),
            bases: LIGATURES.map(|ligature| (GlyphId(ligature), rows(ligature))).collect(),
        })],
    );
    layout.gdef.classes.extend((1..=6).map(|mark| (GlyphId(mark), GlyphClass::Mark)));
    let shape = shaper(&layout);
    for (ligature, mark) in LIGATURES.zip((1..=6).cycle()) {
        let want = anchor(ligature, 3, mark % 3);
        assert_eq!(shape(&[ligature, mark])[1], [mark.into(), want.x.into(), want.y.into(), 0]);
    }
    assert!(subtable_count(&layout, TableKind::Gpos) > 3);
}

#[test]
fn glyphs_join_across_the_parts_of_a_large_cursive_lookup() {
    let ends = |id: u16| EntryExit { entry: Some(Anchor::new(0, id as i16)), exit: Some(Anchor::new(1, -(id as i16))) };
    let glyphs = (1..9000).map(|id| (GlyphId(id), ends(id))).collect();
    let layout = layout_of(9000, TableKind::Gpos, [Rules::Cursive(Cursive { class: Name::default(), glyphs })]);
    let shape = shaper(&layout);
    for (a, b) in [(1, 8999), (8999, 1), (2, 3), (8000, 8500)] {
        assert_eq!(shape(&[a, b])[1][2], -i32::from(a + b));
    }
    assert!(subtable_count(&layout, TableKind::Gpos) > 1);
}

#[test]
fn large_substitutions() {
    let other = |id: u16| GlyphId((u32::from(id) * 7 % 60_001) as u16);
    let all = || (1..60_000).map(GlyphId);
    let ligatures = all().map(|last| Ligature { components: vec![GlyphId(1), last], glyph: other(last.0) });
    let scattered = |from: u16| set((from..60_000).step_by(2).filter(|&id| id > from));
    let reverse = ReverseChain {
        backtrack: vec![scattered(0), scattered(2)],
        lookahead: vec![scattered(4)],
        substitutions: all().step_by(2).map(|old| (old, other(old.0))).collect(),
    };
    let cases = [
        (Rules::Single(all().map(|old| (old, other(old.0))).collect()), vec![59_999], 0),
        (Rules::Multiple(all().map(|old| (old, vec![old, other(old.0)])).collect()), vec![59_999], 1),
        (Rules::Ligature(ligatures.collect()), vec![1, 59_999], 0),
        (Rules::ReverseChain(reverse), vec![6, 59_998, 59_999, 8], 2),
    ];
    for (rules, run, at) in cases {
        assert_eq!(shaper(&layout_of(60_001, TableKind::Gsub, [rules]))(&run)[at][0], i32::from(other(59_999).0));
    }
}

#[test]
fn large_contexts() {
    let scattered = |from: u16| set((from..60_000).step_by(2));
    let wide = rule(&[scattered(2)], &[set([1])], &[scattered(3), scattered(4)], 1);
    let many = (100..20_100).map(|id| rule(&[set([id])], &[set([2])], &[set([id + 1])], 1));
    let mut layout = layout_of(60_000, TableKind::Gsub, [Rules::Context(many.chain([wide]).collect())]);
    let nested = Rules::Single([(GlyphId(1), GlyphId(9)), (GlyphId(2), GlyphId(9))].into());
    layout.gsub.push(Lookup::new("", LookupFlags::default(), [nested]));
    let shape = shaper(&layout);
    let runs = [&[2, 1, 59_999, 4][..], &[59_998, 1, 3, 59_998], &[20_099, 2, 20_100], &[3, 1, 3, 4], &[100, 2, 102]];
    assert_eq!(runs.map(|run| shape(run)[1][0]), [9, 9, 9, 1, 2]);
}

#[test]
fn many_small_lookups_become_extensions_as_needed() {
    let lookup = |number: u16| {
        Rules::SinglePos(
            (0..30).map(|step| (GlyphId(number + step), ValueRecord::advance(amount(number, step)))).collect(),
        )
    };
    let layout = layout_of(2100, TableKind::Gpos, (0..2000).map(lookup));
    let mut read_back = round_trip(&layout);
    let promoted =
        read_back.gpos.lookups.iter_mut().filter_map(|lookup| std::mem::take(&mut lookup.extension).then_some(()));
    assert!((1..2000).contains(&promoted.count()));
    assert!(read_back == layout);
}

#[test]
fn a_rule_that_nothing_can_hold_is_an_error() {
    let layout = layout_of(2, TableKind::Gsub, [Rules::Multiple([(GlyphId(1), vec![GlyphId(1); 70_000])].into())]);
    let error = write(&layout, 0, KernTable::Allowed, &mut Warnings::new()).unwrap_err();
    assert_eq!(error.first().message(), "lookup `ccmp_1` has a rule that no OpenType subtable can hold");
}
