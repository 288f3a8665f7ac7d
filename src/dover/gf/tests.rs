//! Files assembled from pictures, in both dialects, and what the reader makes of damage to them.

use super::*;
use crate::report::{Result, Warnings};

/// A code, a width in pixels, the left column and top row of a picture, and its rows.
type Picture = (u8, u8, [i32; 2], &'static [&'static str]);

/// The font of `fixtures/tiny2.384gf`, out of code order as METAFONT's are.
const TINY: &[Picture] = &[
    (b'A', 8, [0, 6], &["...#...", "..#.#..", "..#.#..", ".#...#.", ".#####.", "#.....#", "#.....#"]),
    (b'j', 3, [-2, 7], &["....", "...#", "....", "....", "..##", "...#", "...#", "...#", "...#", "#..#", ".##."]),
    (b'-', 5, [1, 2], &["###"]),
    (b' ', 4, [0, 0], &[""]),
];

fn quads(file: &mut Vec<u8>, numbers: &[i32]) {
    file.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
}

fn draw(file: &mut Vec<u8>, dialect: Dialect, &(code, _, [left, top], rows): &Picture) {
    let inked: Vec<_> = rows.iter().zip(0..).filter_map(|(row, depth)| Some((depth, row.find('#')?, *row))).collect();
    file.push(67);
    quads(file, &[code.into(), -1, left, left + rows[0].len() as i32, top + 1 - rows.len() as i32, top]);
    if dialect == Dialect::Draft {
        quads(file, &[left]);
    }
    let (mut last_depth, mut z) = (0, 0);
    for (depth, start, row) in inked {
        match (dialect, depth - last_depth) {
            (Dialect::Current, 0) => file.push(start as u8),
            (Dialect::Current, 1) => file.push(74 + start as u8),
            (Dialect::Current, drop) => file.extend([71, drop - 1, start as u8]),
            (Dialect::Draft, 0) => file.extend([0, start as u8]),
            (Dialect::Draft, drop) => {
                if drop > 1 {
                    file.extend([69, drop - 2]);
                }
                file.push((156 + start - std::mem::replace(&mut z, start)) as u8);
            }
        }
        file.extend(row.trim_matches('.').as_bytes().chunk_by(u8::eq).map(|run| run.len() as u8));
        last_depth = depth;
    }
    file.push(if dialect == Dialect::Draft { 68 } else { 69 });
}

/// A font of 2 points at 384 dpi. Its first `boc` is at byte 7.
fn assemble(dialect: Dialect, pictures: &[Picture]) -> Vec<u8> {
    const PIXELS_PER_POINT: i32 = 348_219;
    let mut file = [&[247, dialect as u8, 4][..], b"tiny"].concat();
    let mut locators = Vec::new();
    for picture @ &(code, width, ..) in pictures {
        match dialect {
            Dialect::Current => locators.extend([246, code, width]),
            Dialect::Draft => locators.extend([246, code, 0, 0, 0, width]),
        }
        quads(&mut locators, &[i32::from(width) * 96_000, file.len() as i32]);
        draw(&mut file, dialect, picture);
    }
    let postamble = file.len() as i32;
    file.push(248);
    quads(&mut file, &[postamble, 2 << 20, 1984, PIXELS_PER_POINT, PIXELS_PER_POINT, -2, 7, -3, 7]);
    file.extend(locators);
    file.push(249);
    quads(&mut file, &[postamble]);
    file.extend([dialect as u8, 223, 223, 223, 223]);
    file
}

/// The code and offset of each message, an error's alone.
fn messages(file: &[u8]) -> (bool, Vec<(&'static str, usize)>) {
    let mut warnings = Warnings::new();
    let result: Result<_> = read(file, &mut warnings);
    let found = result.as_ref().map_or_else(|error| vec![error.first().clone()], |_| warnings);
    (result.is_ok(), found.iter().map(|message| (message.code(), message.byte_offset().unwrap())).collect())
}

fn patched(file: &[u8], at: usize, byte: u8) -> Vec<u8> {
    [&file[..at], &[byte], &file[at + 1..]].concat()
}

#[test]
fn the_fixtures_are_these_pictures() {
    assert_eq!(assemble(Dialect::Current, TINY), include_bytes!("../../../fixtures/tiny2.384gf"));
    assert_eq!(assemble(Dialect::Draft, TINY), include_bytes!("../../../fixtures/tiny2.id129.384gf"));
}

#[test]
fn both_dialects_give_the_pixels_of_the_pictures() {
    for dialect in [Dialect::Current, Dialect::Draft] {
        let mut warnings = Warnings::new();
        let font = read(&assemble(dialect, TINY), &mut warnings).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        for &(code, width, [left, top], rows) in TINY {
            let character = &font.characters[&code];
            let pixel = |x, y| if character.bitmap.is_black(x, y) { '#' } else { '.' };
            let row = |y| (left..).take(rows[0].len()).map(|x| pixel(x, y)).collect::<String>();
            assert_eq!((0..rows.len() as i32).map(|depth| row(top - depth)).collect::<Vec<_>>(), rows);
            assert_eq!(character.dx, f64::from(width));
        }
        assert_eq!(font.characters[&b'j'].bitmap.bounds().rows(), -3..7, "the blank top row is trimmed");
    }
}

#[test]
fn fatal_damage_is_reported_at_its_byte() {
    let file = assemble(Dialect::Current, TINY);
    let (end, postamble) = (file.len(), read(&file, &mut Vec::new()).unwrap().postamble.offset);
    let cases = [
        (vec![223; 9], "gf::signature", 0),
        (patched(&file, 0, 0), "gf::no_preamble", 0),
        (patched(&patched(&file, 1, 130), end - 5, 130), "gf::id", 1),
        (patched(&file, end - 5, 130), "gf::id", end - 5),
        (patched(&file, end - 9, 1), "gf::pointer", end - 9),
        (patched(&file, end - 2, 0), "gf::signature", end - 2),
        (patched(&file, end - 1, 0), "gf::signature", end - 1),
        (file[..40].to_vec(), "gf::early_end", 40),
        (patched(&file, 7, 5), "gf::misplaced", 7),
        (patched(&file, 32, 247), "gf::misplaced", 32),
        (patched(&file, 32, 248), "gf::misplaced", 32),
        (patched(&file, 32, 67), "gf::misplaced", 32),
        (patched(&file, 9, 1), "gf::character_code", 7),
        (patched(&file, 33, 60), "gf::outside_box", 33),
        (patched(&file, postamble + 38, b'B'), "gf::no_locator", 7),
        (patched(&file, postamble + 6, 0), "gf::size", postamble + 5),
        (assemble(Dialect::Current, &[]), "gf::empty", 7),
    ];
    for (file, code, at) in cases {
        assert_eq!(messages(&file), (false, vec![(code, at)]));
    }
}

#[test]
fn lesser_damage_is_a_warning_at_its_byte() {
    let file = assemble(Dialect::Current, TINY);
    let (end, postamble) = (file.len(), read(&file, &mut Vec::new()).unwrap().postamble.offset);
    let cases = [
        (patched(&file, 1, 130), "gf::id", 1),
        (patched(&file, end - 10, 250), "gf::closing", end - 10),
        (file[..end - 1].to_vec(), "gf::signature", end - 4),
        (patched(&file, 32, 255), "gf::opcode", 32),
        (patched(&patched(&patched(&file, 32, 239), 33, 1), 34, 7), "gf::special", 32),
        (patched(&file, 15, 0), "gf::pointer", 7),
        (patched(&file, postamble + 4, 0), "gf::pointer", postamble + 1),
        (patched(&file, postamble + 47, 9), "gf::pointer", postamble + 37),
        (patched(&file, postamble + 20, 0), "gf::aspect_ratio", postamble + 17),
        (patched(&assemble(Dialect::Draft, &TINY[3..]), 35, 9), "gf::row_start", 7),
    ];
    for (file, code, at) in cases {
        assert_eq!(messages(&file), (true, vec![(code, at)]));
    }
}

#[test]
fn the_last_of_two_characters_with_one_code_is_kept() {
    let file = assemble(Dialect::Current, &[(1, 1, [0, 0], &["#"]), (1, 2, [0, 0], &["##"])]);
    assert!(messages(&file).1.contains(&("gf::duplicate", 35)));
    assert_eq!(read(&file, &mut Vec::new()).unwrap().characters[&1].bitmap.bounds().width, 2);
}

#[test]
fn ink_far_from_the_origin_is_refused() {
    let file = assemble(Dialect::Current, &[(1, 1, [40_000, 0], &["#"])]);
    assert_eq!(messages(&file), (false, vec![("limit::raster_size", 33)]));
}

#[test]
fn specials_name_the_family_and_the_face() {
    let file = assemble(Dialect::Current, &TINY[3..]);
    let specials = [&[239, 10][..], b"fontid=ark", &[239, 12], b"fontfacebyte", &[243, 0, 200, 0, 0]].concat();
    let mut file = [&file[..33], &specials, &file[33..]].concat();
    let pointer = file.len() - 6;
    file[pointer] += specials.len() as u8;
    let font = read(&file, &mut Vec::new()).unwrap();
    assert_eq!((font.family(Path::new("other10.gf")).as_str(), font.face), ("ARK", Some(Face(200))));
}
