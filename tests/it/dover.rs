//! GF, OC, AC and WD.

use std::path::Path;

use sfdkit::font::{Bitmap, Contour, Glyph, GlyphIndex, Node, Point, Reference, Segment, Transform};
use sfdkit::{Document, Font, OpenOptions, RasterEncoding, SaveOptions};

use crate::support::{corpus, fixture, sfdkit};

fn open(path: impl AsRef<Path>) -> Document {
    sfdkit::open(path).unwrap().0
}

fn reopen(name: &str, bytes: Vec<u8>) -> Document {
    OpenOptions::default().open_bytes(name, bytes).unwrap().0
}

fn export(document: &Document, name: &str, options: &SaveOptions) -> Vec<u8> {
    document.export(name, options).unwrap().bytes().unwrap().to_vec()
}

fn plain(document: &Document, name: &str) -> Vec<u8> {
    export(document, name, &SaveOptions::default())
}

fn at_size(points: f64) -> SaveOptions {
    let mut options = SaveOptions::default();
    options.raster.size = Some(points);
    options
}

fn word(bytes: &[u8], number: usize) -> i16 {
    i16::from_be_bytes([bytes[2 * number], bytes[2 * number + 1]])
}

/// The characters of an OC file, with their codes as slots.
fn bitmaps(oc: Vec<u8>) -> Vec<Bitmap> {
    reopen("a.oc", oc).font().strikes[0].bitmaps.clone()
}

/// `I` is a stem, `J` a reference to it, `_` a hairline, and `alt` has no character.
fn outline_font() -> Document {
    let bar = |name: &str, index, code_point, [left, bottom, right, top]: [f64; 4]| {
        let corners = [(left, bottom), (left, top), (right, top), (right, bottom), (left, bottom)];
        let mut glyph = Glyph::new(name);
        (glyph.index, glyph.slot, glyph.code_point, glyph.width) = (GlyphIndex(index), Some(index), code_point, 505);
        glyph
            .foreground
            .contours
            .push(Contour::new(corners.map(|at| Node::new(Point::from(at), Segment::Line)).into()));
        glyph
    };
    let mut font = Font::new("Bars-BoldItalic");
    font.family_name = Some("Bars Two".into());
    font.glyphs = vec![
        bar("I", 0, Some(73), [100.0, -100.0, 200.0, 700.0]),
        bar("J", 1, Some(74), [0.0; 4]),
        bar("underscore", 2, Some(95), [0.0, -104.0, 500.0, -98.0]),
        bar("alt", 3, None, [0.0, 0.0, 300.0, 300.0]),
    ];
    font.glyphs[1].foreground.contours.clear();
    font.glyphs[1].foreground.references.push(Reference::new(GlyphIndex(0), Transform::translate(200.0, 0.0)));
    font.into()
}

#[test]
fn both_gf_dialects_give_the_same_oc() {
    for name in ["tiny2.384gf", "tiny2.id129.384gf"] {
        assert_eq!(plain(&open(fixture(name)), "a.oc"), std::fs::read(fixture("tiny2.oc")).unwrap(), "{name}");
    }
}

#[test]
fn a_gf_font_has_its_design_size_as_face_and_its_tfm_widths() {
    let document = open(fixture("tiny2.384gf"));
    let (oc, wd) = (plain(&document, "a.oc"), plain(&document, "a.wd"));
    assert_eq!((&oc[4..9], oc[27], word(&oc, 15)), (&b"\x04TINY"[..], 250, 70));
    // The space is 384,000 / 2^20 of a design size that has 10.627 pixels.
    assert_eq!((word(&oc, 24), word(&oc, 25) as u16, word(&wd, 27)), (3, 58435, 366));
}

#[test]
fn a_raster_font_passes_through_sfd_json_and_ac_unchanged() {
    let oc = std::fs::read(fixture("tiny2.oc")).unwrap();
    for (source, between) in [("tiny2.384gf", "a.sfd"), ("tiny2.oc", "a.json"), ("tiny2.oc", "a.ac")] {
        assert_eq!(plain(&reopen(between, plain(&open(fixture(source)), between)), "a.oc"), oc, "{between}");
    }
}

#[test]
fn an_edited_width_replaces_the_exact_one() {
    let mut document = open(fixture("tiny2.384gf"));
    document.font_mut().glyphs[0].width = 1000;
    assert_eq!((word(&plain(&document, "a.oc"), 24), word(&plain(&document, "a.wd"), 27)), (10, 1000));
}

#[test]
fn outlines_and_references_are_rasterised_with_fractional_advances() {
    let mut options = at_size(10.0);
    options.raster.dpi = Some(722.7);
    let oc = export(&outline_font(), "a.oc", &options);
    assert_eq!((&oc[4..12], oc[27], word(&oc, 15), word(&oc, 21)), (&b"\x07BARSTWO"[..], 3, 351, 7227));
    assert_eq!((word(&oc, 24), word(&oc, 25) as u16), (50, 0x8000));
    let boxes: Vec<_> = bitmaps(oc).iter().map(|b| (b.slot.unwrap(), b.x_min, b.x_max, b.y_min, b.y_max)).collect();
    assert_eq!(boxes[..2], [(73, 10, 19, -10, 69), (74, 30, 39, -10, 69)]);
}

#[test]
fn a_hairline_survives_at_six_points() {
    let underscore = bitmaps(export(&outline_font(), "a.oc", &at_size(6.0))).pop().unwrap();
    let black: u32 = underscore.data.iter().map(|byte| byte.count_ones()).sum();
    assert!(underscore.rows() == 1 && black >= 15, "{underscore:?}");
}

#[test]
fn a_stroked_font_is_drawn_with_its_pen() {
    let mut document = outline_font();
    (document.font_mut().stroked, document.font_mut().stroke_width) = (true, 40.0);
    let export = document.export("a.oc", &SaveOptions::default()).unwrap();
    assert_eq!(export.warnings()[0].code(), "dover::paint");
    let stem = &bitmaps(export.bytes().unwrap().to_vec())[0];
    // The pen covers 4.25 to 6.38 pixels, and 9.56 to 11.69.
    assert_eq!(stem.data[20], 0b1100_0011, "both sides are drawn, and the inside is white");
}

#[test]
fn a_strike_of_the_size_replaces_the_outlines() {
    let mut document = outline_font();
    let mut strike = open(fixture("tiny2.oc")).font().strikes[0].clone();
    strike.properties.clear();
    strike.bitmaps = vec![strike.bitmaps[1].clone()];
    document.font_mut().strikes.push(strike);
    let columns = |points| bitmaps(export(&document, "a.oc", &at_size(points)))[1].columns();
    assert_eq!((columns(2.0), columns(2.2)), (3, 1));
}

#[test]
fn each_encoding_picks_its_glyphs_and_counts_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("codes");
    std::fs::write(&file, "\u{feff}# codes\r0o7 alt # bell\r\n0xff I  \n\n9 absent").unwrap();
    let cases = [
        (RasterEncoding::Latin1, &[73, 74, 95][..], &["1 glyph left out"][..]),
        (RasterEncoding::Font, &[0, 1, 2, 3], &[]),
        (RasterEncoding::TexText, &[73, 74], &["2 glyphs left out"]),
        (RasterEncoding::File(file), &[7, 255], &["the font lacks 1 glyph", "2 glyphs left out"]),
    ];
    for (encoding, codes, messages) in cases {
        let mut options = SaveOptions::default();
        options.raster.encoding = encoding;
        let export = outline_font().export("a.oc", &options).unwrap();
        assert_eq!(Vec::from_iter(bitmaps(export.bytes().unwrap().to_vec()).iter().filter_map(|b| b.slot)), codes);
        assert_eq!(export.warnings().len(), messages.len());
        assert!(export.warnings().iter().zip(messages).all(|(warning, start)| warning.message().starts_with(start)));
    }
}

#[test]
fn a_limit_is_refused_by_name_and_nothing_is_written() {
    let cases = [
        ("Postal.pfb", ["--size", "2000"], "dover::size"),
        ("Postal.pfb", ["--dpi", "7000"], "dover::resolution"),
        ("Postal.pfb", ["--family", "TwentyLettersExactly"], "dover::family"),
        ("Postal.pfb", ["--face", "255"], "dover::face"),
        ("tiny2.384gf", ["--size", "12"], "dover::no_pixels"),
        ("Postal.afm", ["--size", "12"], "dover::no_pixels"),
    ];
    for (source, option, code) in cases {
        let folder = tempfile::tempdir().unwrap();
        let mut command = sfdkit();
        command
            .current_dir(&folder)
            .arg("convert")
            .arg(fixture(source))
            .args(option)
            .args(["-o", "a.wd", "-o", "a.oc"]);
        let stderr = String::from_utf8(command.assert().code(1).get_output().stderr.clone()).unwrap();
        assert!(stderr.contains(code), "{stderr}");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn one_font_is_picked_from_a_dictionary() {
    let wd = plain(&open(fixture("tiny2.oc")), "a.wd");
    let mut entries = [wd[24..42].to_vec(), wd[24..42].to_vec()];
    entries[1][3] = 3;
    entries.iter_mut().for_each(|entry| entry[13] += 9);
    let dictionary = [&wd[..24], &entries.concat(), &wd[42..]].concat();
    let mut options = OpenOptions::default();
    assert_eq!(
        options.open_bytes("a", dictionary.clone()).unwrap_err().first().notes(),
        ["1: TINY2", "2: TINY-BoldItalic"]
    );
    options.font = Some("TINY2".into());
    assert_eq!(plain(&options.open_bytes("a", dictionary).unwrap().0, "a.wd"), wd);
}

#[test]
fn truncated_and_corrupted_files_never_panic() {
    let document = open(fixture("tiny2.oc"));
    let mut files = vec![("a.ac", plain(&document, "a.ac")), ("a.wd", plain(&document, "a.wd"))];
    files.extend(
        ["tiny2.384gf", "tiny2.id129.384gf", "tiny2.oc"].map(|name| (name, std::fs::read(fixture(name)).unwrap())),
    );
    let (mut read, mut refused) = (0, 0);
    for (name, bytes) in &files {
        // Past the first rows, the long table of a PrePress file only repeats them.
        for at in (0..bytes.len()).filter(|&at| at < 140 || at + 160 > bytes.len()) {
            let changed = [0x7f, 0x80, 0xff].map(|byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat());
            for damaged in changed.into_iter().chain([bytes[..at].to_vec()]) {
                match OpenOptions::default().open_bytes(name, damaged) {
                    Ok((document, _)) => read += usize::from(document.export("a.oc", &SaveOptions::default()).is_ok()),
                    Err(_) => refused += 1,
                }
            }
        }
    }
    assert!(read > 100 && refused > 100, "{read} read, {refused} refused");
}

#[test]
fn real_fonts_are_read_and_tidy_ones_come_back_byte_for_byte() {
    for (folder, suffix) in [("dover/oc", ".OC"), ("dover/ac", ".AC"), ("dover/wd", ".WD"), ("dover/wd", ".wd")] {
        for path in corpus(folder, suffix) {
            let (name, document) = (format!("a{suffix}"), open(&path));
            let written = plain(&document, &name);
            assert_eq!(reopen(&name, written.clone()).font(), document.font(), "{}", path.display());
            if path.file_name().unwrap().to_string_lossy().starts_with("ARK") {
                assert_eq!(written, std::fs::read(&path).unwrap());
                assert_eq!(plain(&reopen("a.sfd", plain(&document, "a.sfd")), &name), written);
            }
        }
    }
}
