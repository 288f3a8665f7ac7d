//! Type 1, bare CFF, dfont and AFM.

use std::fs;

use sfdkit::font::{Action, Glyph, Point, Segment, Stem};
use sfdkit::verify::{ShapeOptions, Shaper};
use sfdkit::{Document, Font, Format, OpenOptions, SaveOptions, Warnings};

use crate::support::{corpus, fixture};

/// The Type 1 fixture without any encryption, so that damage to it reaches single charstrings.
const PLAIN: &str = "Postal.plain.t1";

fn bytes_of(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

/// Opens a file that has no name, and so no AFM beside it.
fn open_bytes(bytes: Vec<u8>) -> sfdkit::Result<(Document, Warnings)> {
    OpenOptions::default().open_bytes("-", bytes)
}

fn bare_postal() -> Document {
    open_bytes(bytes_of("Postal.pfb")).unwrap().0
}

fn export(document: &Document, name: &str) -> Vec<u8> {
    document.export(name, &SaveOptions::default()).unwrap().bytes().unwrap().to_vec()
}

fn glyph<'a>(font: &'a Font, name: &str) -> &'a Glyph {
    font.glyphs.iter().find(|glyph| glyph.name == name).unwrap()
}

fn shape(document: &Document, text: &str) -> String {
    Shaper::new(document).unwrap().shape(text, &ShapeOptions::default()).unwrap().to_string()
}

fn codes(warnings: &Warnings) -> Vec<&'static str> {
    warnings.iter().map(|warning| warning.code()).collect()
}

/// The clear text, the encrypted part and the trailer of the fixture.
fn segments() -> Vec<Vec<u8>> {
    let (pfb, mut segments) = (bytes_of("Postal.pfb"), Vec::new());
    let mut rest = &pfb[..];
    while let [0x80, 1 | 2, a, b, c, d, after @ ..] = rest {
        let segment;
        (segment, rest) = after.split_at(u32::from_le_bytes([*a, *b, *c, *d]) as usize);
        segments.push(segment.to_vec());
    }
    segments
}

fn with_header(from: &str, to: &str) -> Vec<u8> {
    let mut segments = segments();
    segments[0] = String::from_utf8_lossy(&segments[0]).replace(from, to).into_bytes();
    segments.concat()
}

#[test]
fn names_encoding_and_private_dictionary_are_read() {
    let document = bare_postal();
    let font = document.font();
    assert_eq!((font.full_name.as_deref(), font.underline_position), (Some("Postal Regular"), -90.5));
    assert_eq!(font.copyright.as_deref(), Some("Made for the tests of sfdkit (no eexec here)."));
    let keys: Vec<_> = font.postscript.private.iter().map(|entry| entry.key.as_str()).collect();
    assert_eq!(keys, ["BlueValues", "StdHW", "StdVW", "StemSnapV"]);
    assert_eq!(font.postscript.get("BlueValues"), Some("[-10 0 700 710]"));
    let places =
        ["fi", "E", "acute"].map(|name| (glyph(font, name).slot.unwrap(), glyph(font, name).code_point.unwrap()));
    assert_eq!(places, [(12, 0xfb01), (69, 0x45), (256, 0xb4)]);
    assert!(font.encoding.duplicates.contains(&(160, glyph(font, "space").index)));
}

#[test]
fn hints_flex_and_accents_are_kept() {
    let document = bare_postal();
    let [e, i, f, accented] = ["E", "I", "f", "Eacute"].map(|name| glyph(document.font(), name));
    assert_eq!((&e.hints.vertical[..], &e.hints.counter_masks[0][..]), (&[Stem::new(60.0, 100.0)][..], &[0xe0][..]));
    let ghosts: Vec<_> = i.hints.horizontal.iter().map(|stem| (stem.start, stem.width, stem.ghost)).collect();
    assert_eq!(ghosts, [(0.0, 21.0, true), (680.0, 20.0, true)], "the lower one is 20 wide in the font");

    let flex = &i.foreground.contours[0].nodes[4];
    let controls = Segment::Cubic(Point::new(230.0, 0.0), Point::new(200.0, 6.0));
    assert_eq!((flex.point, flex.segment), (Point::new(160.0, 6.0), controls));

    let masks = f.foreground.contours[0]
        .nodes
        .iter()
        .filter_map(|node| Some((node.point, node.details.hint_mask.as_ref()?[0])));
    assert_eq!(Vec::from_iter(masks), [(Point::new(40.0, 0.0), 0b0110_0000), (Point::new(260.0, 420.0), 0b1001_0000)]);

    let parts: Vec<_> = accented.foreground.references.iter().map(|part| (part.glyph.0, part.transform.0[4])).collect();
    assert_eq!(parts, [(2, 0.0), (4, 130.0)]);
}

#[test]
fn pfb_pfa_and_bare_binary_are_one_font() {
    let segments = segments();
    let lines =
        segments[1].chunks(32).map(|line| line.iter().map(|byte| format!("{byte:02X}")).collect::<String>() + "\n");
    let pfa =
        String::from_utf8([&segments[0][..], lines.collect::<String>().as_bytes(), &segments[2]].concat()).unwrap();
    for bytes in [
        segments.concat(),
        bytes_of(PLAIN),
        pfa.replace('\n', "\r\n").into(),
        pfa.replace('\n', "\r").into(),
        pfa.into(),
    ] {
        let (document, warnings) = open_bytes(bytes).unwrap();
        assert_eq!((document.format(), document.font(), warnings.len()), (Format::Type1, bare_postal().font(), 0));
    }
}

#[test]
fn the_font_matrix_sets_the_em_and_slants_the_outlines() {
    let matrix = |to| open_bytes(with_header("0.001 0 0 0.001", to)).unwrap().0;
    let large = matrix("0.000488 0 0 0.00048828");
    assert_eq!((large.font().units_per_em(), &large.font().glyphs), (2048, &bare_postal().font().glyphs));
    let oblique = matrix("0.001 0 0.00025 0.001");
    let i = glyph(oblique.font(), "i");
    assert_eq!((i.foreground.contours[0].nodes[1].point, i.hints.vertical.len()), (Point::new(185.0, 500.0), 0));
}

#[test]
fn other_postscript_fonts_and_short_files_are_named() {
    let code = |bytes| open_bytes(bytes).unwrap_err().first().code();
    assert_eq!(code(with_header("/FontType 1", "/FontType 3")), "type1::font_type");
    assert_eq!(code(bytes_of("Postal.pfb")[..1500].to_vec()), "type1::segment");
    assert_eq!(code(segments().concat()[..1700].to_vec()), "type1::early_end");
}

#[test]
fn an_afm_beside_the_font_is_applied_in_either_case() {
    for (font, metrics) in [("a.pfb", "a.afm"), ("a.pfb", "a.AFM"), ("A.PFB", "a.afm")] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(font), bytes_of("Postal.pfb")).unwrap();
        fs::write(folder.path().join(metrics), bytes_of("Postal.afm")).unwrap();
        assert_eq!(glyph(sfdkit::open(folder.path().join(font)).unwrap().0.font(), "E").kerns[0].value, -15);

        fs::write(folder.path().join(metrics), "something else").unwrap();
        assert_eq!(codes(&sfdkit::open(folder.path().join(font)).unwrap().1), ["afm::header"]);
    }
}

#[test]
fn an_applied_afm_kerns_and_ligates_in_a_source_and_in_a_binary() {
    let binary = open_bytes(export(&bare_postal(), "a.ttf")).unwrap().0;
    for mut document in [bare_postal(), binary] {
        assert!(document.apply(fixture("Postal.afm")).unwrap().is_empty());
        assert_eq!(shape(&document, "ffiEI \u{b4}"), "[ffi=0+780|E=3+545|I=4+320|space=5+230|acute=6+300]");
    }
}

#[test]
fn applying_an_afm_again_changes_nothing() {
    let (mut document, _) = sfdkit::open(fixture("Postal.pfb")).unwrap();
    let before = document.font().clone();
    assert!(document.apply(fixture("Postal.afm")).unwrap().is_empty());
    assert_eq!(document.font(), &before);
    assert!(matches!(&glyph(&before, "fi").rules[0].action, Action::Ligature(parts) if parts.to_string() == "f i"));
}

#[test]
fn an_afm_is_scaled_to_the_em_and_its_strangers_are_named() {
    let mut document = bare_postal();
    document.font_mut().ascent = 1800;
    let warnings =
        document.apply_bytes("a.afm", b"StartFontMetrics 2.0\nKPX E I -15\nKPX E Q 1\nKPY E E 1".to_vec()).unwrap();
    assert_eq!(codes(&warnings), ["afm::early_end", "afm::unknown_glyph", "afm::vertical"]);
    assert_eq!((glyph(document.font(), "E").kerns[0].value, warnings[1].place().line()), (-30, Some(3)));
}

#[test]
fn an_afm_reads_alike_however_it_was_saved() {
    let text = String::from_utf8(bytes_of("Postal.afm")).unwrap();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let clean = open_bytes(text.clone().into()).unwrap().0;
    for bytes in [utf16, text.replace('\n', " \t\r").into(), text.trim_end().replace('\n', "\r\n").into()] {
        assert_eq!(open_bytes(bytes).unwrap().0.font(), clean.font());
    }
}

#[test]
fn the_written_afm_is_the_one_that_was_applied() {
    let written = export(&sfdkit::open(fixture("Postal.pfb")).unwrap().0, "a.afm");
    assert_eq!(String::from_utf8(written), String::from_utf8(bytes_of("Postal.afm")));
}

#[test]
fn a_written_afm_has_class_kerning_as_pairs_and_names_what_it_lacks() {
    let (sampler, _) = sfdkit::open(fixture("Sampler.sfd")).unwrap();
    let afm = sampler.export("a.afm", &SaveOptions::default()).unwrap();
    assert!(afm.warnings().iter().any(|warning| warning.code() == "afm::rules_lost"));
    let (metrics, _) = open_bytes(afm.bytes().unwrap().to_vec()).unwrap();
    for text in ["AV", "VA", "To", "Te", "Va", "fi", "ffi"] {
        assert_eq!(shape(&metrics, text), shape(&sampler, text));
    }
}

#[test]
fn every_container_converts_to_sfd_ttf_and_otf() {
    let mut options = OpenOptions::default();
    assert_eq!(options.open(fixture("Postal.dfont")).unwrap_err().first().notes(), ["1: Postal", "2: Postal-Twin"]);
    options.font = Some("Postal-Twin".into());
    for (name, format) in [("Postal.pfb", Format::Type1), ("Postal.cff", Format::Cff), ("Postal.dfont", Format::Dfont)]
    {
        let (document, _) = options.open_bytes("-", bytes_of(name)).unwrap();
        assert_eq!(document.format(), format);
        for output in ["a.sfd", "a.ttf", "a.otf"] {
            let export = document.export(output, &SaveOptions::default()).unwrap();
            assert!(export.warnings().is_empty(), "{name} to {output}: {:?}", export.warnings());
            let (back, _) = open_bytes(export.bytes().unwrap().to_vec()).unwrap();
            assert_eq!(shape(&back, "I\u{c9}"), "[I=0+320|Eacute=1+560]", "{name} to {output}");
            assert_eq!(glyph(back.font(), "E").foreground.contours[0].nodes.len(), 13);
        }
    }
}

#[test]
fn truncated_and_corrupted_files_never_panic() {
    let (mut read, mut refused) = (0, 0);
    for bytes in [bytes_of("Postal.pfb"), bytes_of(PLAIN), bytes_of("Postal.afm"), bytes_of("Postal.dfont")] {
        for at in (0..bytes.len()).step_by(bytes.len() / 150).chain(bytes.len() - 70..bytes.len()) {
            let changed = [b'(', 0xff].map(|byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat());
            for damaged in changed.into_iter().chain([bytes[..at].to_vec()]) {
                match open_bytes(damaged) {
                    Ok((document, _)) => read += usize::from(document.export("a.afm", &SaveOptions::default()).is_ok()),
                    Err(_) => refused += 1,
                }
            }
        }
    }
    assert!(read > 100 && refused > 100, "{read} read, {refused} refused");
}

#[test]
fn real_type_1_fonts_open_without_a_warning() {
    for path in [".pfb", ".pfa", ".t1"].into_iter().flat_map(|suffix| corpus("binary", suffix)) {
        let (document, warnings) = sfdkit::open(&path).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        assert!(!glyph(document.font(), "period").foreground.contours.is_empty(), "{}", path.display());
    }
}
