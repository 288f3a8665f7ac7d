//! Runs charstrings, as chapters 6 and 8 of *Adobe Type 1 Font Format* describe them.

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;

use super::drawing::{Axis, Drawing};

/// The format allows 10.
const CALL_DEPTH: usize = 20;

/// The format allows 24, which multiple-master fonts exceed.
const STACK_SIZE: usize = 256;

/// A reference point, and the three points of each of two curves.
const FLEX_POINTS: usize = 7;

/// Why a charstring stops early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Malformed,
    /// The font has used up its steps.
    Exhausted,
}

/// A base and an accent, by their codes in the standard encoding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Accented {
    pub base: u8,
    pub accent: u8,
    pub offset: Vec2,
}

/// What a charstring says of its glyph.
#[derive(Default)]
pub(super) struct Output {
    pub advance: Vec2,
    pub drawing: Drawing,
    pub accented: Option<Accented>,
}

/// What the charstrings of one font share.
pub(super) struct Interpreter<'a> {
    pub subrs: &'a FxHashMap<usize, Vec<u8>>,
    /// How much each master of a multiple-master font counts.
    pub weights: Vec<f64>,
    pub transform: Affine,
    /// How many more numbers and commands may be run.
    pub steps: usize,
}

impl Interpreter<'_> {
    /// Returns what was drawn even if the charstring fails.
    pub fn run(&mut self, code: &[u8]) -> (Output, Result<(), Fault>) {
        let output = Output { drawing: Drawing::new(self.transform), ..Output::default() };
        let mut machine = Machine { output, ..Machine::default() };
        let result = machine.run(self, code, 0);
        (machine.output, result.map(drop))
    }
}

#[derive(PartialEq)]
enum Flow {
    Next,
    Return,
    End,
}

#[derive(Default)]
struct Machine {
    output: Output,
    stack: Vec<f64>,
    /// What `pop` fetches from the PostScript interpreter, the next one last.
    results: Vec<f64>,
    side_bearing: Point,
    current: Point,
    /// The points of a flex in progress.
    flex: Option<Vec<Point>>,
}

impl Machine {
    fn run(&mut self, font: &mut Interpreter, mut code: &[u8], depth: usize) -> Result<Flow, Fault> {
        while let Some(byte) = take(&mut code).map(|[byte]| byte) {
            font.steps = font.steps.checked_sub(1).ok_or(Fault::Exhausted)?;
            let flow = match byte {
                10 => {
                    let subr = self.pop().and_then(count).and_then(|index| font.subrs.get(&index));
                    let subr = subr.filter(|_| depth < CALL_DEPTH).ok_or(Fault::Malformed)?;
                    Some(if self.run(font, subr, depth + 1)? == Flow::End { Flow::End } else { Flow::Next })
                }
                11 => Some(Flow::Return),
                12 => take(&mut code).and_then(|[escaped]| self.escaped_command(escaped, &font.weights)),
                14 => Some(Flow::End),
                32.. => number(byte, &mut code).and_then(|number| self.push(number)),
                _ => self.command(byte),
            };
            match flow.ok_or(Fault::Malformed)? {
                Flow::Next => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::Return)
    }

    fn push(&mut self, number: f64) -> Option<Flow> {
        self.stack.push(number);
        (self.stack.len() <= STACK_SIZE && number.abs() <= f64::from(u32::MAX)).then_some(Flow::Next)
    }

    fn pop(&mut self) -> Option<f64> {
        self.stack.pop()
    }

    fn command(&mut self, command: u8) -> Option<Flow> {
        let mut stack = std::mem::take(&mut self.stack);
        match (command, &stack[..]) {
            (1, &[.., y, dy]) => self.stems(Axis::Horizontal, &[y, dy]),
            (3, &[.., x, dx]) => self.stems(Axis::Vertical, &[x, dx]),
            (4, &[.., dy]) => self.move_by(0.0, dy),
            (5, &[.., dx, dy]) => self.line_by(dx, dy),
            (6, &[.., dx]) => self.line_by(dx, 0.0),
            (7, &[.., dy]) => self.line_by(0.0, dy),
            (8, &[.., dx1, dy1, dx2, dy2, dx3, dy3]) => self.curve_by([(dx1, dy1), (dx2, dy2), (dx3, dy3)]),
            // Unlike PostScript's, this `closepath` leaves the current point where it is.
            (9, _) => self.output.drawing.move_to(self.current),
            (13, &[.., sbx, wx]) => self.set_metrics(Point::new(sbx, 0.0), Vec2::new(wx, 0.0)),
            (21, &[.., dx, dy]) => self.move_by(dx, dy),
            (22, &[.., dx]) => self.move_by(dx, 0.0),
            (30, &[.., dy1, dx2, dy2, dx3]) => self.curve_by([(0.0, dy1), (dx2, dy2), (dx3, 0.0)]),
            (31, &[.., dx1, dx2, dy2, dy3]) => self.curve_by([(dx1, 0.0), (dx2, dy2), (0.0, dy3)]),
            // An obsolete command that early Adobe fonts still hold.
            (15, _) => {}
            _ => return None,
        }
        stack.clear();
        self.stack = stack;
        Some(Flow::Next)
    }

    fn escaped_command(&mut self, command: u8, weights: &[f64]) -> Option<Flow> {
        match command {
            12 => return self.pop().zip(self.pop()).and_then(|(divisor, dividend)| self.push(dividend / divisor)),
            16 => return self.call_other_subr(weights),
            17 => return self.results.pop().and_then(|result| self.push(result)),
            _ => {}
        }
        match (command, &std::mem::take(&mut self.stack)[..]) {
            // `dotsection` is obsolete, and `setcurrentpoint` only restates where a flex has ended.
            (0 | 33, _) => {}
            (1, three @ [_, _, _, _, _, _]) => self.stems(Axis::Vertical, three),
            (2, three @ [_, _, _, _, _, _]) => self.stems(Axis::Horizontal, three),
            (6, &[.., asb, adx, ady, base, accent]) => {
                let code = |number| u8::try_from(count(number)?).ok();
                let offset = Vec2::new(self.side_bearing.x + adx - asb, ady);
                self.output.accented = Some(Accented { base: code(base)?, accent: code(accent)?, offset });
                return Some(Flow::End);
            }
            (7, &[.., sbx, sby, wx, wy]) => self.set_metrics(Point::new(sbx, sby), Vec2::new(wx, wy)),
            _ => return None,
        }
        Some(Flow::Next)
    }

    /// Does what Adobe's standard `OtherSubrs` do. Any other returns its arguments, as the format prescribes.
    fn call_other_subr(&mut self, weights: &[f64]) -> Option<Flow> {
        let (subr, arguments) = (count(self.pop()?)?, count(self.pop()?)?);
        self.results = self.stack.split_off(self.stack.len().checked_sub(arguments)?);
        match subr {
            0 => {
                let [_, a, b, c, d, e, f] = <[Point; FLEX_POINTS]>::try_from(self.flex.take()?).ok()?;
                self.output.drawing.curve_to([a, b, c]);
                self.output.drawing.curve_to([d, e, f]);
                self.results = vec![f.x, f.y];
            }
            1 => self.flex = Some(Vec::new()),
            2 => self.flex.as_mut().filter(|points| points.len() < FLEX_POINTS)?.push(self.current),
            3 => self.output.drawing.replace_hints(),
            14..=18 => self.results = blend(&self.results, [1, 2, 3, 4, 6][subr - 14], weights)?,
            _ => {}
        }
        self.results.reverse();
        Some(Flow::Next)
    }

    fn set_metrics(&mut self, side_bearing: Point, advance: Vec2) {
        (self.side_bearing, self.current, self.output.advance) = (side_bearing, side_bearing, advance);
        self.output.drawing.move_to(side_bearing);
    }

    /// Declares one stem, or three whose gaps are to be kept even.
    fn stems(&mut self, axis: Axis, edges: &[f64]) {
        let origin = if axis == Axis::Horizontal { self.side_bearing.y } else { self.side_bearing.x };
        for &[start, width] in edges.as_chunks().0 {
            self.output.drawing.stem(axis, origin + start, width, edges.len() > 2);
        }
    }

    fn step(&mut self, by: (f64, f64)) -> Point {
        self.current += Vec2::from(by);
        self.current
    }

    fn move_by(&mut self, dx: f64, dy: f64) {
        let to = self.step((dx, dy));
        if self.flex.is_none() {
            self.output.drawing.move_to(to);
        }
    }

    fn line_by(&mut self, dx: f64, dy: f64) {
        let to = self.step((dx, dy));
        self.output.drawing.line_to(to);
    }

    fn curve_by(&mut self, steps: [(f64, f64); 3]) {
        let points = steps.map(|by| self.step(by));
        self.output.drawing.curve_to(points);
    }
}

fn take<const N: usize>(code: &mut &[u8]) -> Option<[u8; N]> {
    let (bytes, rest) = code.split_first_chunk()?;
    *code = rest;
    Some(*bytes)
}

fn number(first: u8, code: &mut &[u8]) -> Option<f64> {
    let mut second = || take(code).map(|[second]| i32::from(second));
    let number = match i32::from(first) {
        first @ ..=246 => first - 139,
        first @ 247..=250 => (first - 247) * 256 + second()? + 108,
        first @ 251..=254 => -(first - 251) * 256 - second()? - 108,
        _ => i32::from_be_bytes(take(code)?),
    };
    Some(number.into())
}

fn count(number: f64) -> Option<usize> {
    (number >= 0.0).then_some(number as usize)
}

/// Mixes values that are given for the first master, and then as each one's differences in the other masters.
fn blend(arguments: &[f64], values: usize, weights: &[f64]) -> Option<Vec<f64>> {
    let others = weights.get(1..).filter(|others| !others.is_empty() && arguments.len() == values * weights.len())?;
    let (first, differences) = arguments.split_at(values);
    let mixed = |differences: &[f64]| differences.iter().zip(others).map(|(by, weight)| by * weight).sum::<f64>();
    Some(first.iter().zip(differences.chunks(others.len())).map(|(value, by)| value + mixed(by)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A number from -107 to 107.
    const fn n(number: i16) -> u8 {
        (number + 139) as u8
    }

    fn run(code: &[u8], subrs: &[&[u8]]) -> (Output, Result<(), Fault>) {
        let subrs = subrs.iter().map(|subr| subr.to_vec()).enumerate().collect();
        Interpreter { subrs: &subrs, weights: vec![0.75, 0.25], transform: Affine::IDENTITY, steps: 1000 }.run(code)
    }

    #[test]
    fn numbers_have_four_encodings_and_can_be_divided() {
        let (output, result) = run(&[n(0), n(0), 247, 0, 255, 0, 0, 1, 0, 251, 20, 12, 12, 12, 7, 14], &[]);
        assert_eq!((output.advance, result), (Vec2::new(108.0, -2.0), Ok(())));
    }

    #[test]
    fn a_multiple_master_font_is_blended_by_its_weights() {
        let (output, _) = run(&[n(0), n(100), n(4), n(40), n(4), n(15), 12, 16, 12, 17, 12, 17, 13, 14], &[]);
        assert_eq!(output.advance.x, 110.0);
    }

    #[test]
    fn endless_and_explosive_subroutines_are_stopped() {
        assert_eq!(run(&[n(0), 10], &[&[n(0), 10]]).1, Err(Fault::Malformed));
        let twice: Vec<_> = (1..15).map(|next| vec![n(next), 10, n(next), 10]).chain([vec![]]).collect();
        assert_eq!(run(&[n(0), 10], &twice.iter().map(Vec::as_slice).collect::<Vec<_>>()).1, Err(Fault::Exhausted));
    }

    #[test]
    fn missing_operands_and_division_by_zero_are_faults() {
        for code in [&[5][..], &[n(1), n(0), 12, 12], &[n(9), n(0), 12, 16], &[12, 17], &[255, 0]] {
            assert_eq!(run(code, &[]).1, Err(Fault::Malformed));
        }
    }
}
