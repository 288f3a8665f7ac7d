//! The bound on what a short file can expand to.

use super::Lowered;
use crate::font::{Device, ValueRecord};
use crate::layout::Anchor;
use crate::limits;
use crate::report::Diagnostic;

/// Counts glyphs, pairs and anchors. What takes more memory than these counts as several.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    pub fn spend(&mut self, amount: usize) -> Lowered {
        self.spent = self.spent.saturating_add(amount);
        if !self.is_exceeded() {
            return Ok(());
        }
        let message = format!("the classes expand to more than {} glyphs and rules", limits::EXPANSION);
        Err(Diagnostic::error("limit::expansion", message).help("use smaller classes, or a contextual rule").into())
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent > limits::EXPANSION
    }
}

pub(super) fn anchor_cost(anchor: &Anchor) -> usize {
    1 + [&anchor.x_device, &anchor.y_device].into_iter().flatten().map(|device| device_cost(device)).sum::<usize>()
}

pub(super) fn value_cost(value: &ValueRecord) -> usize {
    1 + value.devices.as_ref().map_or(0, |devices| {
        let all = [&devices.x_placement, &devices.y_placement, &devices.x_advance, &devices.y_advance];
        2 + all.into_iter().flatten().map(device_cost).sum::<usize>()
    })
}

fn device_cost(device: &Device) -> usize {
    2 + device.deltas.len() / 32
}
