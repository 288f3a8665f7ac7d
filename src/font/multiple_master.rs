//! Multiple-master fonts, and Apple's distortable fonts.

use super::record::record;
use super::{Font, MacName, Name};

record! {
    /// The design space of a font, and its masters.
    pub struct MultipleMaster {
        /// The axes.
        pub axes: Vec<Axis>,
        /// The masters.
        pub masters: Vec<Master>,
    optional:
        /// It is in Apple's form, with coordinates from -1 to 1.
        pub apple: bool,
        /// The number of glyphs that each master has room for. Writers raise it as they need to.
        pub capacity: u32,
        /// Named points of the design space.
        pub named_instances: Vec<NamedInstance>,
        /// The PostScript procedure `ConvertDesignVector`.
        pub convert_design_vector: Option<String>,
        /// The PostScript procedure `NormalizeDesignVector`.
        pub normalize_design_vector: Option<String>,
    }

    /// An axis of the design space.
    pub struct Axis {
        /// The name, such as `Weight`.
        pub name: Name,
        /// Pairs of a normalised coordinate and its design coordinate.
        pub map: Vec<(f64, f64)>,
    optional:
        /// Its names for people to read.
        pub names: Vec<MacName>,
    }

    /// One design of a multiple-master font.
    pub struct Master {
        /// Its normalised coordinate on each axis.
        pub position: Vec<f64>,
        /// Its share in the blended font.
        pub weight: f64,
        /// The design.
        pub font: Font,
    }

    /// A named point of the design space.
    pub struct NamedInstance {
        /// Its design coordinate on each axis.
        pub coordinates: Vec<f64>,
        /// Its names.
        pub names: Vec<MacName>,
    }
}
