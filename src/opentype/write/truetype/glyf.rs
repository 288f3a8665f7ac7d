//! The bytes of one glyph in `glyf`.

use kurbo::{Affine, Point};

use super::points::Points;
use crate::font::Reference;
use crate::layout::GlyphId;
use crate::opentype::write::bytes::Put;
use crate::opentype::write::outline::Bounds;

fn header(contours: i16, bounds: Bounds, capacity: usize) -> Vec<u8> {
    let mut data = Vec::with_capacity(capacity);
    for field in [contours].into_iter().chain(bounds.sides()) {
        data.i16(field);
    }
    data
}

/// A glyph of contours, whose points lie within `bounds`; `None` if it has too many of anything.
pub(super) fn simple(outline: &Points, bounds: Bounds, instructions: &[u8]) -> Option<Vec<u8>> {
    const REPEAT: u8 = 0x08;
    let count = outline.points.len();
    let (mut flags, [mut xs, mut ys]) = (Vec::with_capacity(count), [(); 2].map(|()| Vec::with_capacity(2 * count)));
    let mut last = Point::ZERO;
    for point in &outline.points {
        let step = point.at - std::mem::replace(&mut last, point.at);
        flags.push(u8::from(point.on_curve) | delta(step.x as i16, &mut xs) << 1 | delta(step.y as i16, &mut ys) << 2);
    }
    let size = 12 + 2 * outline.ends.len() + instructions.len() + count + xs.len() + ys.len();
    let mut data = header(outline.ends.len().try_into().ok()?, bounds, size);
    for &end in &outline.ends {
        data.u16(u16::try_from(end).ok()? - 1);
    }
    data.u16(instructions.len().try_into().ok()?).bytes(instructions);
    for run in flags.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(256)) {
        match run.len() {
            1 | 2 => data.bytes(run),
            length => data.bytes(&[run[0] | REPEAT, (length - 1) as u8]),
        };
    }
    data.bytes(&xs).bytes(&ys);
    Some(data)
}

/// Writes one coordinate, and returns its flags before they are shifted to those of x or y.
fn delta(step: i16, out: &mut Vec<u8>) -> u8 {
    const SHORT: u8 = 0x01;
    const SAME_OR_POSITIVE: u8 = 0x08;
    match u8::try_from(step.unsigned_abs()) {
        Ok(0) => SAME_OR_POSITIVE,
        Ok(size) => {
            out.push(size);
            if step > 0 { SHORT | SAME_OR_POSITIVE } else { SHORT }
        }
        Err(_) => {
            out.i16(step);
            0
        }
    }
}

/// A reference in the numbers that `glyf` has room for.
pub(super) struct Component<'a> {
    pub glyph: GlyphId,
    reference: &'a Reference,
    /// In 2.14 fixed point.
    matrix: [i16; 4],
    offset: [i16; 2],
}

const ONE: i16 = 1 << 14;

impl<'a> Component<'a> {
    /// `None` if the transform is out of range.
    pub fn new(glyph: GlyphId, reference: &'a Reference) -> Option<Self> {
        let whole = |value: f64| Some(value.round_ties_even()).filter(|&v| f64::from(v as i16) == v).map(|v| v as i16);
        let fixed = |value: f64| whole(value * f64::from(ONE));
        let [xx, xy, yx, yy, dx, dy] = reference.transform.0;
        let matrix = [fixed(xx)?, fixed(xy)?, fixed(yx)?, fixed(yy)?];
        Some(Self { glyph, reference, matrix, offset: [whole(dx)?, whole(dy)?] })
    }

    pub fn transform(&self) -> Affine {
        let [xx, xy, yx, yy] = self.matrix.map(|value| f64::from(value) / f64::from(ONE));
        Affine::new([xx, xy, yx, yy, self.offset[0].into(), self.offset[1].into()])
    }

    fn write(&self, mut flags: u16, data: &mut Vec<u8>) {
        let (arguments, is_short) = match self.reference.point_match.filter(|points| !points.out_of_date) {
            Some(points) => ([points.base, points.reference], points.base.max(points.reference) <= u8::MAX.into()),
            None => {
                flags |= flag::ARGS_ARE_XY_VALUES;
                (self.offset.map(i16::cast_unsigned), self.offset.iter().all(|&value| i8::try_from(value).is_ok()))
            }
        };
        let (scale_flag, scale) = match &self.matrix {
            [ONE, 0, 0, ONE] => (0, &[][..]),
            [xx, 0, 0, yy] if xx == yy => (flag::WE_HAVE_A_SCALE, &[*xx][..]),
            [xx, 0, 0, yy] => (flag::WE_HAVE_AN_X_AND_Y_SCALE, &[*xx, *yy][..]),
            matrix => (flag::WE_HAVE_A_TWO_BY_TWO, &matrix[..]),
        };
        flags |= scale_flag | flag::UNSCALED_COMPONENT_OFFSET;
        flags |= if is_short { 0 } else { flag::ARG_1_AND_2_ARE_WORDS };
        flags |= if self.reference.round_to_grid { flag::ROUND_XY_TO_GRID } else { 0 };
        flags |= if self.reference.use_my_metrics { flag::USE_MY_METRICS } else { 0 };
        data.u16(flags).u16(self.glyph.0);
        for argument in arguments {
            data.bytes(&argument.to_be_bytes()[usize::from(is_short)..]);
        }
        for &value in scale {
            data.i16(value);
        }
    }
}

mod flag {
    pub const ARG_1_AND_2_ARE_WORDS: u16 = 0x0001;
    pub const ARGS_ARE_XY_VALUES: u16 = 0x0002;
    pub const ROUND_XY_TO_GRID: u16 = 0x0004;
    pub const WE_HAVE_A_SCALE: u16 = 0x0008;
    pub const MORE_COMPONENTS: u16 = 0x0020;
    pub const WE_HAVE_AN_X_AND_Y_SCALE: u16 = 0x0040;
    pub const WE_HAVE_A_TWO_BY_TWO: u16 = 0x0080;
    pub const WE_HAVE_INSTRUCTIONS: u16 = 0x0100;
    pub const USE_MY_METRICS: u16 = 0x0200;
    pub const UNSCALED_COMPONENT_OFFSET: u16 = 0x1000;
}

/// A glyph of components; `None` if it has too many instructions.
pub(super) fn composite(components: &[Component], bounds: Bounds, instructions: &[u8]) -> Option<Vec<u8>> {
    let mut data = header(-1, bounds, 12 + 8 * components.len() + instructions.len());
    let (last, others) = components.split_last()?;
    others.iter().for_each(|component| component.write(flag::MORE_COMPONENTS, &mut data));
    if instructions.is_empty() {
        last.write(0, &mut data);
    } else {
        last.write(flag::WE_HAVE_INSTRUCTIONS, &mut data);
        data.u16(instructions.len().try_into().ok()?).bytes(instructions);
    }
    Some(data)
}
