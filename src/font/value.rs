//! Adjustments of position, and their corrections at single pixel sizes.

use serde::{Deserialize, Serialize};

/// A device table: corrections in pixels for a run of sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Device {
    /// The size of the first correction, in pixels per em.
    pub start_size: u16,
    /// One correction for each size from `start_size` on.
    pub deltas: Vec<i8>,
}

impl Device {
    /// Makes a table from (size, correction) pairs in any order; `None` if there are none.
    pub fn from_corrections(corrections: impl IntoIterator<Item = (u16, i8)>) -> Option<Self> {
        let corrections: Vec<_> = corrections.into_iter().collect();
        let sizes = corrections.iter().map(|&(size, _)| size);
        let (start_size, end_size) = (sizes.clone().min()?, sizes.max()?);
        let mut deltas = vec![0; usize::from(end_size - start_size) + 1];
        for (size, delta) in corrections {
            deltas[usize::from(size - start_size)] = delta;
        }
        Some(Self { start_size, deltas })
    }

    /// The (size, correction) pairs that are not zero.
    pub fn corrections(&self) -> impl Iterator<Item = (u16, i8)> {
        (self.start_size..=u16::MAX).zip(self.deltas.iter().copied()).filter(|&(_, delta)| delta != 0)
    }
}

/// How a rule moves a glyph and changes its advance, in font units.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ValueRecord {
    /// Moves the glyph to the right.
    pub x_placement: i16,
    /// Moves the glyph up.
    pub y_placement: i16,
    /// Adds to the horizontal advance.
    pub x_advance: i16,
    /// Adds to the vertical advance.
    pub y_advance: i16,
    /// Corrections at single sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub devices: Option<Box<ValueDevices>>,
}

impl ValueRecord {
    /// A change of the horizontal advance alone, as in kerning.
    pub fn advance(x_advance: i16) -> Self {
        Self { x_advance, ..Self::default() }
    }

    /// Whether it changes nothing at any size.
    pub fn is_zero(&self) -> bool {
        [self.x_placement, self.y_placement, self.x_advance, self.y_advance] == [0; 4]
            && self.devices.as_ref().is_none_or(|devices| devices.is_zero())
    }
}

/// The device tables of a [`ValueRecord`].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ValueDevices {
    /// Corrects `x_placement`.
    pub x_placement: Option<Device>,
    /// Corrects `y_placement`.
    pub y_placement: Option<Device>,
    /// Corrects `x_advance`.
    pub x_advance: Option<Device>,
    /// Corrects `y_advance`.
    pub y_advance: Option<Device>,
}

impl ValueDevices {
    fn is_zero(&self) -> bool {
        [&self.x_placement, &self.y_placement, &self.x_advance, &self.y_advance]
            .into_iter()
            .flatten()
            .all(|device| device.corrections().next().is_none())
    }
}
