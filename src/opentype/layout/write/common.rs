//! Coverages, class definitions, devices, anchors and value records, each in its smallest format.

use super::graph::{Block, BlockId, Graph};
use crate::font::{Device, ValueRecord};
use crate::layout::{Anchor, GlyphId};

impl Graph {
    /// The coverage of glyphs that are in ascending order.
    pub fn coverage(&mut self, glyphs: impl IntoIterator<Item = GlyphId>) -> BlockId {
        let glyphs: Vec<_> = glyphs.into_iter().collect();
        let ranges = || glyphs.chunk_by(|a, b| a.index() + 1 == b.index());
        let range_count = ranges().count();
        let mut block = Block::default();
        if glyphs.len() <= 3 * range_count {
            block.u16(1).glyphs(&glyphs);
        } else {
            block.u16(2).count(range_count);
            let mut index = 0;
            for range in ranges() {
                block.u16(range[0].0).u16(range[range.len() - 1].0).count(index);
                index += range.len();
            }
        }
        self.add(block)
    }

    /// The class definition of (glyph, class) pairs in any order.
    pub fn class_def(&mut self, classes: impl IntoIterator<Item = (GlyphId, u16)>) -> BlockId {
        let mut classes: Vec<_> = classes.into_iter().filter(|&(_, class)| class != 0).collect();
        classes.sort_unstable();
        classes.dedup_by_key(|(glyph, _)| *glyph);
        let ranges = || classes.chunk_by(|a, b| a.0.index() + 1 == b.0.index() && a.1 == b.1);
        let range_count = ranges().count();
        let mut block = Block::default();
        match (classes.first(), classes.last()) {
            (Some(&(first, _)), Some(&(last, _))) if last.index() - first.index() + 2 <= 3 * range_count => {
                let mut values = vec![0; last.index() - first.index() + 1];
                classes.iter().for_each(|&(glyph, class)| values[glyph.index() - first.index()] = class);
                block.u16(1).u16(first.0).count(values.len()).values(values);
            }
            _ => {
                block.u16(2).count(range_count);
                for range in ranges() {
                    block.u16(range[0].0.0).u16(range[range.len() - 1].0.0).u16(range[0].1);
                }
            }
        }
        self.add(block)
    }

    /// A device table, unless it corrects nothing.
    pub fn device(&mut self, device: Option<&Device>) -> Option<BlockId> {
        let device = device?;
        let ((start, _), (end, _)) = (device.corrections().next()?, device.corrections().last()?);
        let deltas = &device.deltas[usize::from(start - device.start_size)..=usize::from(end - device.start_size)];
        let within = |limit: i8| deltas.iter().all(|delta| (-limit..limit).contains(delta));
        let format = [(1, 2), (2, 8)].into_iter().find(|&(_, limit)| within(limit)).map_or(3, |(format, _)| format);
        let bits = 1_usize << format;
        let mut block = Block::new(start);
        block.u16(end).u16(format).values(deltas.chunks(16 / bits).map(|word| {
            let field = |(index, &delta): (usize, &i8)| (delta as u16) << (16 - bits) >> (index * bits);
            word.iter().enumerate().map(field).sum()
        }));
        Some(self.add(block))
    }

    pub fn anchor(&mut self, anchor: &Anchor) -> BlockId {
        let devices = [&anchor.x_device, &anchor.y_device].map(|device| self.device(device.as_deref()));
        let mut block = Block::default();
        match (devices, anchor.contour_point) {
            ([None, None], None) => block.u16(1).i16(anchor.x).i16(anchor.y),
            ([None, None], Some(point)) => block.u16(2).i16(anchor.x).i16(anchor.y).u16(point),
            ([x, y], _) => block.u16(3).i16(anchor.x).i16(anchor.y).offset(x).offset(y),
        };
        self.add(block)
    }

    /// Appends the fields that `format` names.
    pub fn value(&mut self, block: &mut Block, value: &ValueRecord, format: ValueFormat) {
        let named = |bit: &usize| format.0 >> bit & 1 != 0;
        for bit in (0..4).filter(named) {
            block.i16(amounts(value)[bit]);
        }
        for bit in (4..8).filter(named) {
            block.offset(self.device(devices(value)[bit - 4]));
        }
    }
}

/// Which fields the value records of a subtable have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ValueFormat(pub u16);

impl ValueFormat {
    /// The fields that any of the values needs.
    pub fn of<'a>(values: impl IntoIterator<Item = &'a ValueRecord>) -> Self {
        let mut bits = 0;
        for value in values {
            for (bit, (amount, device)) in amounts(value).into_iter().zip(devices(value)).enumerate() {
                let corrects = device.is_some_and(|device| device.corrections().next().is_some());
                bits |= u16::from(amount != 0) << bit | u16::from(corrects) << (bit + 4);
            }
        }
        Self(bits)
    }

    /// The horizontal advance in place of no field at all.
    pub fn not_empty(self) -> Self {
        if self.0 == 0 { Self(0x04) } else { self }
    }
}

fn amounts(value: &ValueRecord) -> [i16; 4] {
    [value.x_placement, value.y_placement, value.x_advance, value.y_advance]
}

fn devices(value: &ValueRecord) -> [Option<&Device>; 4] {
    value.devices.as_deref().map_or([None; 4], |devices| {
        [&devices.x_placement, &devices.y_placement, &devices.x_advance, &devices.y_advance].map(Option::as_ref)
    })
}
