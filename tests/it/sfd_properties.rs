//! Whatever is done to a font, its SFD reads back as that font. The cases are seeded.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sfdkit::Font;
use sfdkit::font::{
    Action, Contour, Feature, Glyph, GlyphClass, GlyphRule, Lookup, LookupKind, Node, Point, Segment, Subtable, Tag,
};

use crate::sfd::{parse, printed, saved, text};

#[derive(Clone, Debug)]
enum Edit {
    Width(i16),
    Rename(String),
    Remove,
    Add(String, Option<char>),
    CodePoint(Option<char>),
    Class,
    Kern(Index, i16),
    Anchor(i16),
    Draw(u16, Vec<(f64, f64)>),
    Erase(u16),
    Comment(String),
    Notice(String),
    AddLookup(String, Index),
    RemoveLookup(Index),
    DropStrikes,
}

fn edit() -> impl Strategy<Value = Edit> {
    let (name, prose) = ("[a-zA-Zé][a-z0-9._]{0,6}", "[ -~\né\u{e01}\u{1f600}]{0,12}[a-z]");
    let character = || proptest::option::of(select(vec!['a', 'Z', 'é', '\u{627}', '\u{1f600}']));
    let coordinate = || prop_oneof![(-999..999).prop_map(f64::from), -1e13..1e13, -1e-3..1e-3];
    prop_oneof![
        any::<i16>().prop_map(Edit::Width),
        name.prop_map(Edit::Rename),
        Just(Edit::Remove),
        (name, character()).prop_map(|(name, character)| Edit::Add(name, character)),
        character().prop_map(Edit::CodePoint),
        Just(Edit::Class),
        any::<(Index, i16)>().prop_map(|(second, value)| Edit::Kern(second, value)),
        any::<i16>().prop_map(Edit::Anchor),
        (0..2u16, proptest::collection::vec((coordinate(), coordinate()), 1..4))
            .prop_map(|(at, all)| Edit::Draw(at, all)),
        (0..3u16).prop_map(Edit::Erase),
        prose.prop_map(Edit::Comment),
        prose.prop_map(Edit::Notice),
        (prose, any::<Index>()).prop_map(|(name, target)| Edit::AddLookup(name, target)),
        any::<Index>().prop_map(Edit::RemoveLookup),
        Just(Edit::DropStrikes),
    ]
}

fn apply(font: &mut Font, at: Index, edit: Edit) -> sfdkit::Result<()> {
    let names: Vec<String> = font.glyphs.iter().map(|glyph| glyph.name.to_string()).collect();
    let name = at.get(&names);
    match edit {
        Edit::Width(width) => drop(font.set_width(name, width.into())?),
        Edit::Rename(new) => font.rename_glyph(name, &new)?,
        Edit::Remove if names.len() > 1 => font.remove_glyph(name)?,
        Edit::Add(new, character) => {
            font.add_glyph(Glyph::new(&*new))?;
            font.set_code_point(&new, character)?;
        }
        Edit::CodePoint(character) => font.set_code_point(name, character)?,
        Edit::Class => font.set_class(name, GlyphClass::Mark)?,
        Edit::Kern(second, value) => font.set_kern(name, &names[second.index(names.len())], value)?,
        Edit::Anchor(x) => font.place_anchor(name, "top", Point::new(x.into(), 0.5))?,
        Edit::Draw(layer, points) => {
            let nodes = points.into_iter().map(|point| Node::new(point.into(), Segment::Line)).collect();
            font.glyph_mut(name)?.layer_mut(layer).contours.push(Contour::new(nodes));
        }
        Edit::Erase(1) => font.glyph_mut(name)?.foreground.contours.clear(),
        Edit::Erase(layer) => drop(font.glyph_mut(name)?.other_layers.remove(&layer)),
        Edit::Comment(text) => font.glyph_mut(name)?.details.comment = Some(text),
        Edit::Notice(text) => font.copyright = Some(text.trim_start().to_owned()),
        Edit::AddLookup(new, target) => {
            let mut lookup = Lookup::new(&*new, LookupKind::SingleSubstitution);
            lookup.subtables.push(Subtable::new(&*new));
            lookup.features.push(Feature::new(Tag::new(b"ss01"), Vec::new()));
            font.add_lookup(lookup)?;
            font.add_rule(name, GlyphRule::new(new, Action::Single(target.get(&names).as_str().into())))?;
        }
        Edit::RemoveLookup(which) if !font.lookups.is_empty() => {
            font.remove_lookup(&which.get(&font.lookups).name.clone())?
        }
        Edit::DropStrikes => font.strikes.clear(),
        Edit::Remove | Edit::RemoveLookup(_) => {}
    }
    Ok(())
}

/// The font without what the reader works out from the glyphs around it.
fn essence(font: &Font) -> Font {
    let mut font = font.clone();
    font.encoding.slots = 0;
    font.glyphs.iter_mut().flat_map(|glyph| &mut glyph.details.unknown).for_each(|kept| kept.after = "".into());
    font
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn an_edited_font_is_read_back_from_its_print_and_from_its_spliced_source(
        name in select(vec!["Rarities.sfd", "Sampler.sfd", "Tables.sfd", "Painted.sfd", "Version1.sfd"]),
        line_end in select(vec!["\n", "\r\n", "\r"]),
        edits in proptest::collection::vec((any::<Index>(), edit()), 1..5),
    ) {
        let source = text(name).replace('\n', line_end);
        let mut document = parse(&*source);
        // A refused edit changes nothing, which is a case like any other.
        edits.into_iter().for_each(|(at, edit)| drop(apply(document.font_mut(), at, edit)));
        let (want, spliced) = (essence(document.font()), saved(&document));
        prop_assert_eq!(&essence(parse(printed(document.font())).font()), &want);
        prop_assert_eq!(&essence(parse(&*spliced).font()), &want);
        let warnings = document.export("a.sfd", &Default::default()).unwrap().warnings().to_vec();
        prop_assert!(warnings.iter().all(|warning| warning.code() == "sfd::upgraded"), "{warnings:?}");
        prop_assert!(!warnings.is_empty() || !spliced.replace(line_end, "").contains(['\n', '\r']));
    }
}
