//! A binary font read into the model.

use sfdkit::font::{Font, Glyph, Tag};
use sfdkit::{OpenOptions, SaveOptions, Warnings};

use crate::support::fixture;

fn source() -> Font {
    sfdkit::open(fixture("Formula.sfd")).unwrap().0.font().clone()
}

fn built(name: &str) -> Vec<u8> {
    let document = sfdkit::Document::from(source());
    document.export(name, &SaveOptions::default()).unwrap().bytes().unwrap().to_vec()
}

fn read(bytes: Vec<u8>) -> sfdkit::Result<(Font, Warnings)> {
    OpenOptions::default().open_bytes("font", bytes).map(|(document, warnings)| (document.font().clone(), warnings))
}

fn glyph<'a>(font: &'a Font, name: &str) -> &'a Glyph {
    font.all_glyphs().into_iter().find(|glyph| glyph.name == name).unwrap()
}

/// The place of a table's record in the directory, and the range of its data.
fn table(bytes: &[u8], tag: &[u8; 4]) -> (usize, std::ops::Range<usize>) {
    let record = (12..).step_by(16).find(|&at| bytes[at..].starts_with(tag)).unwrap();
    let number = |at: usize| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    (record, number(record + 8)..number(record + 8) + number(record + 12))
}

#[test]
fn names_metrics_and_small_tables_come_back() {
    let source = source();
    for name in ["a.ttf", "a.otf"] {
        let (font, warnings) = read(built(name)).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        assert_eq!((&font.font_name, &font.full_name), (&source.font_name, &source.full_name));
        assert_eq!((font.ascent, font.descent, font.italic_angle, font.underline_position), (750, 250, -9.5, -120.0));
        assert_eq!((font.os2.panose, font.os2.vendor), (source.os2.panose, source.os2.vendor));
        assert_eq!(font.names.iter().find(|names| names.language == 1031).unwrap().strings[&1], "Formel");
        assert_eq!(font.horizontal_baselines, source.horizontal_baselines);
        assert!(source.math.iter().all(|constant| font.math.contains(constant)));
        for name in ["parenleft", "o", "parenleft.part"] {
            let (ours, theirs) = (glyph(&font, name), glyph(&source, name));
            assert_eq!(ours.details.math, theirs.details.math, "{name}");
            assert_eq!((ours.width, ours.vertical_width), (theirs.width, theirs.vertical_width));
            assert_eq!(ours.alternate_code_points, theirs.alternate_code_points);
        }
    }
}

#[test]
fn truetype_keeps_point_numbers_instructions_and_references() {
    let (source, font) = (source(), read(built("a.ttf")).unwrap().0);
    let points = |font| {
        let nodes = glyph(font, "o").foreground.contours[0].nodes.iter();
        nodes.map(|node| (node.point, node.segment, node.numbers)).collect::<Vec<_>>()
    };
    assert_eq!(points(&font), points(&source));
    assert_eq!(glyph(&font, "o").instructions, glyph(&source, "o").instructions);
    assert_eq!((font.table(Tag::new(b"cvt ")), &font.gasp), (source.table(Tag::new(b"cvt ")), &source.gasp));
    let reference = &glyph(&font, "ordmasculine").foreground.references[0];
    assert_eq!((reference.glyph, reference.transform.0), (glyph(&font, "o").index, [0.5, 0.0, 0.0, 0.5, 40.0, 400.0]));
}

#[test]
fn an_outline_moves_to_its_side_bearing_and_its_composites_stay() {
    let mut bytes = built("a.ttf");
    let id = glyph(&read(bytes.clone()).unwrap().0, "o").index.0 as usize;
    let bearing = table(&bytes, b"hmtx").1.start + 4 * id + 2;
    bytes[bearing..bearing + 2].copy_from_slice(&60_i16.to_be_bytes());
    let font = read(bytes).unwrap().0;
    assert_eq!(glyph(&font, "o").foreground.contours[0].nodes[0].point.x, 310.0);
    assert_eq!(glyph(&font, "ordmasculine").foreground.references[0].transform.0[4], 35.0);
}

#[test]
fn cff_keeps_hints_and_the_private_dictionary_with_or_without_an_sfnt() {
    let bytes = built("a.otf");
    for bytes in [bytes[table(&bytes, b"CFF ").1].to_vec(), bytes] {
        let font = read(bytes).unwrap().0;
        assert_eq!(font.postscript.get("BlueValues"), Some("[-12 0 500 512]"));
        assert_eq!(font.postscript.get("BlueScale"), Some("0.039625"));
        let o = glyph(&font, "o");
        assert_eq!((o.width, o.code_point, &o.hints), (600, Some(0x6F), &glyph(&source(), "o").hints));
    }
}

#[test]
fn damage_names_its_table_and_stops_the_reading_only_if_glyphs_are_lost() {
    let cut = |tag| {
        let mut bytes = built("a.ttf");
        let length = table(&bytes, tag).0 + 12;
        bytes[length..length + 4].copy_from_slice(&2_u32.to_be_bytes());
        read(bytes)
    };
    for tag in [b"head", b"hhea", b"loca", b"glyf"] {
        assert!(cut(tag).unwrap_err().first().message().contains(&format!("'{}'", Tag::new(tag))));
    }
    for tag in [b"MATH", b"BASE", b"OS/2", b"gasp"] {
        assert!(cut(tag).unwrap().1.iter().any(|warning| warning.message().contains(&format!("'{}'", Tag::new(tag)))));
    }
}

#[test]
fn no_damaged_byte_makes_the_reader_or_the_table_panic() {
    const MUTATIONS: usize = 150;
    let sampler = sfdkit::open(fixture("Sampler.sfd")).unwrap().0.export("a.ttf", &SaveOptions::default()).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let (mut refused, mut state) = (0, 1_u64);
    for sound in [built("a.ttf"), built("a.otf"), sampler.bytes().unwrap().to_vec()] {
        for _ in 0..MUTATIONS {
            let mut bytes = sound.clone();
            for _ in 0..4 {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                bytes[(state >> 33) as usize % sound.len()] = (state >> 24) as u8;
            }
            std::fs::write(&file, &bytes).unwrap();
            if let Ok((table, _)) = sfdkit::FontTable::open(&file, None) {
                table.whole().write_lua(std::io::sink()).unwrap();
            }
            refused += usize::from(read(bytes).is_err());
        }
    }
    assert!((1..3 * MUTATIONS).contains(&refused), "{refused} refused");
}
