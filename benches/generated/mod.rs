//! A font of any size, with the outlines and the mix of rules that a large text face has.

use std::f64::consts::TAU;
use std::fmt::Write;

use sfdkit::{Document, OpenOptions};

/// Glyphs in each kerning or context class.
const CLASS: usize = 25;

/// The last 50 glyphs are marks.
pub fn document(glyphs: usize) -> Document {
    let (mut document, _) = OpenOptions::default().open_bytes("Generated.sfd", outlines(glyphs).into()).unwrap();
    document.apply_bytes("Generated.fea", rules(glyphs - 50).into()).unwrap();
    document
}

fn outlines(glyphs: usize) -> String {
    let mut text = String::from("SplineFontDB: 3.2\nFontName: Generated\nAscent: 800\nDescent: 200\n");
    writeln!(text, "Encoding: UnicodeFull\nBeginChars: 1114112 {glyphs}").unwrap();
    for index in 0..glyphs {
        let code = 0x20000 + index;
        writeln!(text, "\nStartChar: g{index}\nEncoding: {code} {code} {index}\nWidth: 600\nFlags: W\nFore\nSplineSet")
            .unwrap();
        for (radius, turn) in [(250.0, TAU), (120.0, -TAU)] {
            let point = |step: usize| {
                let (angle, wobble) = (turn * (step % 24) as f64 / 24.0, ((index + step % 24 * 7) % 40) as f64);
                format!("{:.0} {:.0}", 300.0 + (radius + wobble) * angle.cos(), 350.0 + (radius + wobble) * angle.sin())
            };
            writeln!(text, "{} m 1", point(0)).unwrap();
            for end in (3..=24).step_by(3) {
                writeln!(text, " {} {} {} c 1", point(end - 2), point(end - 1), point(end)).unwrap();
            }
        }
        text += "EndSplineSet\nEndChar\n";
    }
    text + "EndChars\nEndSplineFont\n"
}

fn rules(bases: usize) -> String {
    let names = |from: usize, count: usize| (from..from + count).map(|index| format!("g{index} ")).collect::<String>();
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(|index| line(index) + "\n").collect::<String>();
    let classes = (bases / CLASS).min(60);
    let mut text = lines(classes, &|class| format!("@c{class} = [{}];", names(class * CLASS, CLASS)));
    writeln!(text, "markClass [{}] <anchor 300 0> @top;", names(bases, 50)).unwrap();
    let features = [
        ("liga", lines(bases / 10, &|at| format!("sub g{at} g{} by g{};", at + 1, bases - 1 - at))),
        ("calt", lines(classes - 2, &|at| format!("sub @c{at} @c{}' by @c{};", at + 1, at + 2))),
        ("kern", lines(bases, &|at| format!("pos g{at} g{} -{};", at * 7 % bases, 1 + at % 90))),
        ("dist", lines(classes * classes, &|at| format!("pos @c{} @c{} {};", at / classes, at % classes, 1 + at % 50))),
        ("mark", lines(bases / 2, &|at| format!("pos base g{at} <anchor {} 700> mark @top;", 200 + at % 200))),
    ];
    features.iter().for_each(|(tag, body)| writeln!(text, "feature {tag} {{\n{body}}} {tag};").unwrap());
    text
}
