//! The layout, word by word, and the limits of each kind of segment.

use super::*;
use crate::raster::PixelBox;

fn segment(kind: Kind, characters: impl IntoIterator<Item = (u8, f64, Bitmap)>) -> Segment {
    Segment {
        kind,
        family: "AB".to_owned(),
        face: Face(234),
        micas: if kind == Kind::Wd { 0 } else { 351 },
        rotation: 0,
        resolution: if kind == Kind::Wd { [0; 2] } else { [3840; 2] },
        bounds: [0.0; 4],
        characters: characters
            .into_iter()
            .map(|(code, wx, bitmap)| (code, Character { wx, wy: 0.0, bitmap }))
            .collect(),
    }
}

fn block(width: u16, height: u16) -> Bitmap {
    Bitmap::from_fn(PixelBox { left: -1, bottom: -2, width, height }, |_, _| true)
}

/// A space, a missing character and a block of 2 by 3.
fn sample(kind: Kind) -> Segment {
    segment(kind, [(32, 1.5, Bitmap::default()), (34, -2.0, block(2, 3))])
}

fn words(segment: &Segment) -> Vec<u16> {
    write(segment).unwrap().chunks(2).map(|word| u16::from_be_bytes([word[0], word[1]])).collect()
}

#[test]
fn an_oc_file_has_its_index_table_directory_and_even_blocks() {
    let expected = [
        &[0x100c, 1, 0x0241, 0x4200, 0, 0, 0, 0, 0, 0, 0, 0][..],
        &[0x500b, 0x01ea, 0x2022, 351, 0, 0, 24, 0, 36, 3840, 3840, 1],
        &[1, 0x8000, 0, 0, 0, 0, 0, 0],
        &[0, 0, 0, 0, 0, 0, 0, 0xffff],
        &[0xfffe, 0, 0, 0, 0xffff, 0xfffe, 2, 3],
        &[0, 6, 0xffff, 0xffff, 0, 8],
        &[0, 0xffff],
        &[0xfffd, 1, 0xfc00, 0],
    ];
    assert_eq!(words(&sample(Kind::Oc)), expected.concat());
}

#[test]
fn an_ac_raster_pads_each_column() {
    assert_eq!(words(&sample(Kind::Ac))[54..], [0, 0x0402, 0xe000, 0xe000]);
}

#[test]
fn one_width_serves_all_only_where_no_code_is_missing() {
    let widths = |codes: [u8; 2]| words(&segment(Kind::Wd, codes.map(|code| (code, 600.0, Bitmap::default()))));
    assert_eq!(widths([1, 2])[26..], [0xc000, 600, 0]);
    assert_eq!(widths([1, 3])[26..], [0x4000, 600, 0x8000, 600, 0]);
}

#[test]
fn what_is_written_reads_back() {
    let widths = segment(Kind::Wd, [(0, -5.0, Bitmap::default()), (255, 556.0, Bitmap::default())]);
    for segment in [sample(Kind::Oc), sample(Kind::Ac), segment(Kind::Ac, [(0, 0.0, block(3, 33))]), widths] {
        let file = write(&segment).unwrap();
        assert_eq!(Kind::detect(&file), Some(segment.kind));
        assert_eq!(read(&file, &mut Vec::new()).unwrap(), [segment]);
    }
}

#[test]
fn each_limit_is_refused_by_name() {
    let cases = [
        (segment(Kind::Oc, []), "dover::no_characters"),
        (Segment { family: "A".repeat(20), ..sample(Kind::Oc) }, "dover::family"),
        (Segment { family: "\u{c5}".to_owned(), ..sample(Kind::Oc) }, "dover::family"),
        (Segment { face: Face::RESERVED, ..sample(Kind::Oc) }, "dover::face"),
        (segment(Kind::Oc, [(0, 32768.0, Bitmap::default())]), "dover::width"),
        (segment(Kind::Wd, [(0, -32768.0, Bitmap::default())]), "dover::width"),
        (segment(Kind::Ac, [(0, 0.0, block(1024, 1))]), "dover::box"),
        (segment(Kind::Ac, [(0, 0.0, block(1, 1009))]), "dover::box"),
    ];
    for (segment, code) in cases {
        assert_eq!(write(&segment).unwrap_err().first().code(), code);
    }
}

#[test]
fn damage_is_reported_at_its_byte() {
    let cases = [
        (4, 20, "dover::index", 4),
        (24, 0x70, "dover::index", 24),
        (26, 2, "dover::index", 26),
        (28, 40, "dover::index", 28),
        (41, 99, "dover::early_end", 120),
        (92, 0x80, "dover::raster", 92),
        (104, 0xff, "dover::raster", 104),
        (115, 2, "dover::raster", 112),
    ];
    for (at, byte, code, offset) in cases {
        let mut file = write(&sample(Kind::Oc)).unwrap();
        file[at] = byte;
        let error = read(&file, &mut Vec::new()).unwrap_err();
        assert_eq!((error.first().code(), error.first().byte_offset()), (code, Some(offset)));
    }
}
