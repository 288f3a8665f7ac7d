//! Contours and their geometry.

use kurbo::{BezPath, PathEl};
use serde::{Deserialize, Serialize};

use super::record::{choice, record};
use super::{Bytes, Rare};

/// A position in font units; `[x, y]` in JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, f64)", into = "(f64, f64)")]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Up.
    pub y: f64,
}

impl Point {
    /// Makes a point.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(crate) fn to_kurbo(self) -> kurbo::Point {
        kurbo::Point::new(self.x, self.y)
    }

    pub(crate) fn from_kurbo(point: kurbo::Point) -> Self {
        Self::new(point.x, point.y)
    }
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

impl From<Point> for (f64, f64) {
    fn from(point: Point) -> Self {
        (point.x, point.y)
    }
}

/// A PostScript matrix: `[xx, xy, yx, yy, dx, dy]`. The default changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Transform(pub [f64; 6]);

impl Default for Transform {
    fn default() -> Self {
        Self::translate(0.0, 0.0)
    }
}

impl Transform {
    /// A move.
    pub const fn translate(dx: f64, dy: f64) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, dx, dy])
    }

    /// A change of size about the origin.
    pub const fn scale(x: f64, y: f64) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    /// Where a point goes.
    pub fn apply(self, point: Point) -> Point {
        Point::from_kurbo(self.to_kurbo() * point.to_kurbo())
    }

    pub(crate) fn to_kurbo(self) -> kurbo::Affine {
        kurbo::Affine::new(self.0)
    }
}

/// How a node is reached from the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Segment {
    /// By a straight line.
    #[default]
    Line,
    /// By a curve with one control point.
    Quadratic(Point),
    /// By a curve with two control points.
    Cubic(Point, Point),
}

bitflags::bitflags! {
    /// What FontForge knows of a point. One that is neither `CORNER` nor `TANGENT` is smooth.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(transparent)]
    pub struct PointFlags: u16 {
        /// The contour may turn here. With `TANGENT`: the contour is smooth, and horizontal or vertical.
        const CORNER = 0x1;
        /// A curve continues a line here.
        const TANGENT = 0x2;
        /// It is selected.
        const SELECTED = 0x4;
        /// FontForge places the next control point.
        const DEFAULT_NEXT = 0x8;
        /// FontForge places the previous control point.
        const DEFAULT_PREVIOUS = 0x10;
        /// It is rounded to the pixel grid in x.
        const ROUND_X = 0x20;
        /// It is rounded to the pixel grid in y.
        const ROUND_Y = 0x40;
        /// It lies midway between two quadratic control points, and TrueType does not store it.
        const IMPLIED = 0x80;
        /// TrueType stores it even if it could be implied.
        const NEVER_IMPLIED = 0x100;
        /// The curve that ends here may lack points at its extrema.
        const EXTREMA_ACCEPTED = 0x200;
        /// On the last node: the contour is open although its ends meet.
        const FORCE_OPEN = 0x400;
    }
}

record! {
    /// A path. It is closed when its last node lies on its first, and the two are then one point.
    pub struct Contour {
        /// The start, whose segment is not used, then the end of each segment.
        pub nodes: Vec<Node>,
    optional:
        /// Its name.
        pub name: Option<String>,
        /// The spiro points that it was made from, without the end marker.
        pub spiro: Vec<SpiroPoint>,
        /// Where FontForge left the end marker. It draws nothing.
        pub spiro_end: Point,
        /// It clips a Type 3 layer.
        pub is_clip_path: bool,
        /// The index of the point that a UFO starts it at.
        pub start_offset: Option<i32>,
    }

    /// A point on a contour, with the segment that ends there.
    pub struct Node {
        /// The position.
        pub point: Point,
    optional:
        /// The way here.
        pub segment: Segment,
        /// Its kind and state.
        pub flags: PointFlags,
        /// Its TrueType numbers, in a quadratic layer. Where they are absent, FontForge counts.
        pub numbers: Option<PointNumbers>,
        /// What few points have.
        pub details: Rare<NodeDetails>,
    }

    /// The numbers by which TrueType instructions know a point.
    #[derive(Copy)]
    pub struct PointNumbers {
    optional:
        /// The point's own; `None` if it is implied.
        pub point: Option<u16>,
        /// That of the control point after it; `None` before a line.
        pub next_control: Option<u16>,
    }

    /// What few points have.
    pub struct NodeDetails {
    optional:
        /// Its name.
        pub name: Option<String>,
        /// The stems that apply from here on: a bit for each, horizontal ones first, from the highest bit.
        pub hint_mask: Option<Bytes>,
    }

    /// A control point of a spiro curve.
    #[derive(Copy)]
    pub struct SpiroPoint {
        /// The position.
        pub point: Point,
        /// How the curve passes it.
        pub kind: SpiroKind,
    }
}

choice! {
    /// How a spiro curve passes a point.
    pub enum SpiroKind {
        /// With a corner.
        #[default]
        Corner,
        /// With G4 continuity.
        G4,
        /// With G2 continuity.
        G2,
        /// From a curve into a line.
        Left,
        /// From a line into a curve.
        Right,
        /// It starts an open contour.
        Start,
        /// It ends an open contour.
        End,
        /// In the direction of the handle that follows.
        Anchor,
        /// It is the handle of an anchor.
        Handle,
    }
}

impl PointNumbers {
    /// In place of a number: the point was added after the last counting.
    pub const UNCOUNTED: u16 = 0xfffe;
}

impl Node {
    /// A corner point.
    pub fn new(point: Point, segment: Segment) -> Self {
        Self { point, segment, flags: PointFlags::CORNER, ..Self::default() }
    }
}

impl Contour {
    /// Makes a contour. To close it, end with a node on the first.
    pub fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, ..Self::default() }
    }

    /// Whether it returns to its start.
    pub fn is_closed(&self) -> bool {
        matches!(&self.nodes[..], [first, .., last]
            if first.point == last.point && !last.flags.contains(PointFlags::FORCE_OPEN))
    }

    /// The contour as path elements.
    pub(crate) fn elements(&self) -> impl Iterator<Item = PathEl> {
        let elements = self.nodes.iter().enumerate().map(|(index, node)| match (node.segment, node.point.to_kurbo()) {
            (_, to) if index == 0 => PathEl::MoveTo(to),
            (Segment::Line, to) => PathEl::LineTo(to),
            (Segment::Quadratic(control), to) => PathEl::QuadTo(control.to_kurbo(), to),
            (Segment::Cubic(first, second), to) => PathEl::CurveTo(first.to_kurbo(), second.to_kurbo(), to),
        });
        elements.chain(self.is_closed().then_some(PathEl::ClosePath))
    }

    /// The contours of a path, with corner points.
    pub(crate) fn from_path(path: &BezPath) -> Vec<Self> {
        let point = Point::from_kurbo;
        let mut contours: Vec<Self> = Vec::new();
        for element in path.iter() {
            if let PathEl::MoveTo(to) = element {
                contours.push(Self::new(vec![Node::new(point(to), Segment::Line)]));
            }
            let Some(contour) = contours.last_mut() else { continue };
            let (to, segment) = match element {
                PathEl::LineTo(to) => (point(to), Segment::Line),
                PathEl::QuadTo(control, to) => (point(to), Segment::Quadratic(point(control))),
                PathEl::CurveTo(first, second, to) => (point(to), Segment::Cubic(point(first), point(second))),
                PathEl::ClosePath if !contour.is_closed() => (contour.nodes[0].point, Segment::Line),
                PathEl::ClosePath | PathEl::MoveTo(_) => continue,
            };
            contour.nodes.push(Node::new(to, segment));
        }
        contours
    }
}
