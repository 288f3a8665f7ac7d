//! The private dictionary, and the widths that it saves charstrings from stating.

use rustc_hash::FxHashMap;

use super::data::{Dict, Operator};
use crate::font::PostScript;
use crate::report::{Diagnostic, Warnings, listing};

const BLUE_SCALE: Operator = Operator::escaped(9);
const DEFAULT_WIDTH_X: Operator = Operator(20);
const NOMINAL_WIDTH_X: Operator = Operator(21);

/// The form of a value.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    /// At most so many pairs of edges, written as differences.
    Zones(usize),
    /// Stem widths, written as differences.
    Widths,
}

const KEYS: [(&str, Operator, Kind); 14] = [
    ("BlueValues", Operator(6), Kind::Zones(7)),
    ("OtherBlues", Operator(7), Kind::Zones(5)),
    ("FamilyBlues", Operator(8), Kind::Zones(7)),
    ("FamilyOtherBlues", Operator(9), Kind::Zones(5)),
    ("BlueScale", BLUE_SCALE, Kind::Number),
    ("BlueShift", Operator::escaped(10), Kind::Number),
    ("BlueFuzz", Operator::escaped(11), Kind::Number),
    ("StdHW", Operator(10), Kind::Number),
    ("StdVW", Operator(11), Kind::Number),
    ("StemSnapH", Operator::escaped(12), Kind::Widths),
    ("StemSnapV", Operator::escaped(13), Kind::Widths),
    ("ForceBold", Operator::escaped(14), Kind::Number),
    ("LanguageGroup", Operator::escaped(17), Kind::Number),
    ("ExpansionFactor", Operator::escaped(18), Kind::Number),
];

/// The advance that a charstring need not state, and the one that it counts from otherwise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Widths {
    default: u16,
    nominal: u16,
}

impl Widths {
    pub fn new(advances: impl Iterator<Item = u16>) -> Self {
        let mut advances: Vec<_> = advances.collect();
        let mut counts = FxHashMap::<u16, usize>::default();
        advances.iter().for_each(|&advance| *counts.entry(advance).or_default() += 1);
        let default = counts.into_iter().max_by_key(|&(advance, count)| (count, advance)).map_or(0, |most| most.0);
        advances.retain(|&advance| advance != default);
        advances.sort_unstable();
        // Every advance must be within a 16-bit step of the nominal one.
        let lowest = advances.last().map_or(0, |widest| widest.saturating_sub(0x7FFF));
        Self { default, nominal: advances.get(advances.len() / 2).map_or(0, |&median| median.clamp(lowest, 0x8000)) }
    }

    pub fn operand(self, advance: u16) -> Option<i16> {
        (advance != self.default).then(|| advance.wrapping_sub(self.nominal).cast_signed())
    }
}

pub(super) fn private_dict(postscript: &PostScript, widths: Widths, warnings: &mut Warnings) -> Dict {
    let (mut dict, mut unfit, mut tallest_zone) = (Dict::default(), Vec::new(), 0.0_f64);
    for (key, operator, kind) in KEYS {
        let Some(text) = postscript.get(key) else { continue };
        let Some(values) = numbers(text).filter(|values| fits(values, kind)) else {
            unfit.push(key);
            continue;
        };
        if let Kind::Zones(_) = kind {
            tallest_zone = values.chunks_exact(2).map(|zone| zone[1] - zone[0]).fold(tallest_zone, f64::max);
        }
        if !values.is_empty() {
            dict.set(operator, values.iter().scan(0.0, |last, &value| Some(value - std::mem::replace(last, value))));
        }
    }
    // Overshoots must be suppressed only while every zone is under a pixel tall.
    const USUAL_BLUE_SCALE: f64 = 0.039625;
    if postscript.get("BlueScale").is_none() && tallest_zone * USUAL_BLUE_SCALE >= 1.0 {
        dict.set(BLUE_SCALE, [0.99 / tallest_zone]);
    }
    dict.set(DEFAULT_WIDTH_X, [widths.default.into()]);
    dict.set(NOMINAL_WIDTH_X, [widths.nominal.into()]);
    if !unfit.is_empty() {
        let message = format!("CFF cannot hold the private dictionary's value of {}", listing(unfit));
        let help = "give plain numbers: up to 7 pairs for zones, 5 pairs for other zones and 12 stem widths";
        warnings.push(Diagnostic::warning("opentype::private_value", message).help(help));
    }
    dict
}

fn fits(values: &[f64], kind: Kind) -> bool {
    match kind {
        Kind::Number => values.len() <= 1,
        Kind::Zones(most) => values.len().is_multiple_of(2) && values.len() <= 2 * most,
        Kind::Widths => values.len() <= 12,
    }
}

/// The numbers of a PostScript array, number or boolean.
pub(super) fn numbers(text: &str) -> Option<Vec<f64>> {
    // Type 1 fonts follow an array with code for old interpreters.
    let text = text.split(']').next()?;
    let words = text.split(|c: char| c.is_whitespace() || "[]{}".contains(c)).filter(|word| !word.is_empty());
    let number = |word: &str| match word {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ => word.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite()),
    };
    words.map(number).collect()
}
