//! The face byte: a style, or a TeX font's design size.

use std::fmt;

/// From 0 to 53 a style; from 54 to 254 a design size, counting down in half points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Face(pub u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Style {
    pub italic: bool,
    pub weight: Weight,
    pub expansion: Expansion,
}

/// Each value is what it adds to the face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Weight {
    #[default]
    Medium = 0,
    Bold = 2,
    Light = 4,
}

/// Each value is what it adds to the face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Expansion {
    #[default]
    Regular = 0,
    Condensed = 6,
    Expanded = 12,
}

impl Face {
    /// The face of 100 points, the largest design size.
    pub const LARGEST: Self = Self(54);
    pub const RESERVED: Self = Self(255);

    /// `None` above 100 points.
    pub fn of_design_size(points: f64) -> Option<Self> {
        let face = 254.0 - (2.0 * points).round();
        (54.0..=254.0).contains(&face).then_some(Self(face as u8))
    }

    /// In points.
    pub fn design_size(self) -> Option<f64> {
        (54..=254).contains(&self.0).then(|| f64::from(254 - self.0) / 2.0)
    }

    /// The style; plain for a design size. Multiples of 18, which tell the character coding, do not change it.
    pub fn style(self) -> Style {
        let code = if self.0 < Self::LARGEST.0 { usize::from(self.0 % 18) } else { 0 };
        Style {
            italic: code % 2 == 1,
            weight: [Weight::Medium, Weight::Bold, Weight::Light][code % 6 / 2],
            expansion: [Expansion::Regular, Expansion::Condensed, Expansion::Expanded][code / 6],
        }
    }

    /// What follows the family in a font's name: `10`, `-BoldItalic`, or nothing.
    pub fn suffix(self) -> String {
        match (self.design_size(), self.style().words()) {
            (Some(points), _) => points.to_string(),
            (None, words) if words.is_empty() => String::new(),
            (None, words) => format!("-{}", words.concat()),
        }
    }
}

impl From<Style> for Face {
    fn from(style: Style) -> Self {
        Self(u8::from(style.italic) + style.weight as u8 + style.expansion as u8)
    }
}

impl Style {
    fn words(self) -> Vec<&'static str> {
        let words = [
            (self.weight == Weight::Bold, "Bold"),
            (self.weight == Weight::Light, "Light"),
            (self.expansion == Expansion::Condensed, "Condensed"),
            (self.expansion == Expansion::Expanded, "Expanded"),
            (self.italic, "Italic"),
        ];
        words.into_iter().filter_map(|(applies, word)| applies.then_some(word)).collect()
    }
}

/// The number, and what it means.
impl fmt::Display for Face {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.design_size(), self.style().words()) {
            _ if *self == Self::RESERVED => write!(f, "{} (reserved)", self.0),
            (Some(points), _) => write!(f, "{} (design size {points} pt)", self.0),
            (None, words) if words.is_empty() => write!(f, "{} (Regular)", self.0),
            (None, words) => write!(f, "{} ({})", self.0, words.join(" ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn design_sizes_count_down_in_half_points() {
        let faces = [5.0, 10.0, 10.95, 100.0, 104.0].map(Face::of_design_size);
        assert_eq!(faces, [Some(Face(244)), Some(Face(234)), Some(Face(232)), Some(Face(54)), None]);
    }

    #[test]
    fn every_style_has_one_face() {
        assert!((0..18).all(|code| Face::from(Face(code).style()) == Face(code)));
        assert_eq!([Face(3).suffix(), Face(18).suffix(), Face(239).suffix()], ["-BoldItalic", "", "7.5"]);
    }
}
