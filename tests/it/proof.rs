//! `sfdkit proof`.

use sfdkit::verify::{Proof, ProofOptions};

use crate::support::{fixture, sfdkit};

fn proof(name: &str, change: impl FnOnce(&mut ProofOptions)) -> sfdkit::Result<Proof> {
    let mut options = ProofOptions::default();
    change(&mut options);
    Proof::new(&sfdkit::open(fixture(name)).unwrap().0, &options)
}

/// The rows of a picture: `#` for black, `*` for a strong colour, and blanks for the rest.
fn rows(png: &[u8]) -> Vec<String> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(png));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let sign = |rgb: &[u8]| match (rgb.iter().min().unwrap(), rgb.iter().max().unwrap()) {
        (_, 0) => '#',
        (least, most) if most - least > 100 => '*',
        _ => ' ',
    };
    pixels.chunks(frame.line_size).map(|row| row.chunks(3).map(sign).collect()).collect()
}

fn text(name: &str, text: &str) -> Vec<String> {
    rows(proof(name, |options| options.text = Some(text.into())).unwrap().png())
}

fn count(rows: &[String], sign: char) -> usize {
    rows.concat().matches(sign).count()
}

#[test]
fn text_is_shaped_before_it_is_drawn() {
    assert_eq!(text("Postal.pfb", "fi"), text("Postal.pfb", "\u{fb01}"));
    let width = |words| text("Postal.pfb", words)[0].len();
    assert_eq!(width("IE") - width("EI"), 1, "15 units of kerning are a pixel");
}

#[test]
fn a_right_to_left_line_is_flush_right() {
    let picture = text("Sampler.sfd", "AAAAAAAA\n\u{628}\u{628}");
    let lower_ink = picture[picture.len() / 2..].iter().filter_map(|row| row.find('#')).min().unwrap();
    assert!(lower_ink > picture[0].len() / 2);
}

#[test]
fn a_dover_font_shows_its_own_pixels_enlarged() {
    let picture = text("tiny2.oc", "A-");
    let mut inked: Vec<_> = picture.iter().filter(|row| row.contains('#')).map(|row| &row[12..]).collect();
    inked.dedup();
    let shrunk: Vec<String> = inked.iter().map(|row| row.trim_end().chars().step_by(3).collect()).collect();
    assert_eq!(shrunk, ["   #", "  # #", " #   #", " #####   ###", "#     #"]);
    assert_eq!(proof("tiny2.oc", |options| options.size = Some(64)).unwrap_err().first().code(), "proof::no_strike");
}

#[test]
fn anchors_are_marked_on_request() {
    let marks = |anchors| count(&rows(proof("Sampler.sfd", |options| options.anchors = anchors).unwrap().png()), '*');
    assert!(marks(false) == 0 && marks(true) > 100);
}

#[test]
fn a_sheet_shows_the_glyphs_asked_for() {
    let sheet =
        |names: &[&str]| proof("Postal.pfb", |options| options.glyphs = names.iter().map(|&n| n.into()).collect());
    assert_eq!(sheet(&["ff*"]).unwrap().png(), sheet(&["ff", "ffi"]).unwrap().png());
    assert_eq!(sheet(&["Eacutr"]).unwrap_err().first().advice(), Some("did you mean `Eacute`?"));
}

#[test]
fn a_picture_past_the_limit_is_refused() {
    assert_eq!(
        proof("Postal.pfb", |options| options.size = Some(60_000)).unwrap_err().first().code(),
        "limit::raster_size"
    );
}

#[test]
fn the_command_names_missing_characters_and_writes_only_png() {
    let run = |output: &str| sfdkit().arg("proof").arg(fixture("Postal.pfb")).args(["EQ", "-o", output]).assert();
    let done = run("-").success();
    assert!(String::from_utf8_lossy(&done.get_output().stderr).contains("lacks 1 character of the text: U+0051"));
    assert!(count(&rows(&done.get_output().stdout), '#') > 100);
    run("a.sfd").code(2);
}
