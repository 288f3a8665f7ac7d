//! PostScript hints.

use super::record::record;
use super::{Bytes, Point};

record! {
    /// A glyph's PostScript hints.
    pub struct Hints {
    optional:
        /// Horizontal stems.
        pub horizontal: Vec<Stem>,
        /// Vertical stems.
        pub vertical: Vec<Stem>,
        /// Diagonal stems.
        pub diagonal: Vec<DiagonalStem>,
        /// Groups of stems whose gaps are kept even: a bit for each stem, as in a hint mask.
        pub counter_masks: Vec<Bytes>,
        /// Diagonal stems in their old form: the top left, top right, bottom left and bottom right corners.
        pub diagonal_corners: Vec<[Point; 4]>,
        /// Distances that must not vanish. Only old files have them.
        pub minimum_distances: Vec<MinimumDistance>,
    }

    /// A distance between two points that must stay at least one pixel.
    pub struct MinimumDistance {
        /// The number of one point; -1 for the advance.
        pub from: i32,
        /// The number of the other.
        pub to: i32,
    optional:
        /// It is measured along y, not x.
        pub vertical: bool,
    }

    /// A horizontal or vertical stem.
    pub struct Stem {
        /// One edge.
        pub start: f64,
        /// The distance to the other edge.
        pub width: f64,
    optional:
        /// Only one edge is real.
        pub ghost: bool,
        /// The stretches along the stem where it applies.
        pub ranges: Vec<(f64, f64)>,
    }

    /// A diagonal stem.
    pub struct DiagonalStem {
        /// A point on its left edge.
        pub left: Point,
        /// A point on its right edge.
        pub right: Point,
        /// Its direction, of length 1.
        pub direction: Point,
    optional:
        /// The stretches along the stem where it applies.
        pub ranges: Vec<(f64, f64)>,
    }
}

impl Stem {
    /// A stem that applies everywhere.
    pub fn new(start: f64, width: f64) -> Self {
        Self { start, width, ..Self::default() }
    }
}
