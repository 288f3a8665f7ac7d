//! What a raster font knows and a strike has no field for. It travels as BDF properties, which FontForge keeps.

use super::face::Face;
use crate::font::{BdfProperty, BdfValue, Strike};

const PREFIX: &str = "_DOVER_";

/// The exact measures of a strike that came from GF, OC or AC.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Pedigree {
    pub pixels_per_em: f64,
    /// Dots per inch, across and up.
    pub resolution: [f64; 2],
    /// In minutes of arc.
    pub rotation: u16,
    pub face: Option<Face>,
    /// In points.
    pub design_size: Option<f64>,
}

impl Pedigree {
    pub fn properties(&self) -> Vec<BdfProperty> {
        let property = |name: &str, numbers: &[f64]| BdfProperty {
            name: format!("{PREFIX}{name}").into(),
            value: BdfValue::String(numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")),
            is_property: true,
        };
        let mut properties = vec![property("EM", &[self.pixels_per_em]), property("RESOLUTION", &self.resolution)];
        properties.extend((self.rotation != 0).then(|| property("ROTATION", &[self.rotation.into()])));
        properties.extend(self.face.map(|face| property("FACE", &[face.0.into()])));
        properties.extend(self.design_size.map(|points| property("DESIGN_SIZE", &[points])));
        properties
    }

    /// `None` for any other strike, and for one that has been scaled since.
    pub fn of(strike: &Strike) -> Option<Self> {
        let mut pedigree = Self::default();
        for property in &strike.properties {
            let (Some(name), BdfValue::String(text)) = (property.name.strip_prefix(PREFIX), &property.value) else {
                continue;
            };
            let numbers: Vec<f64> = text.split_whitespace().map_while(|word| word.parse().ok()).collect();
            match (name, &numbers[..]) {
                ("EM", &[pixels]) => pedigree.pixels_per_em = pixels,
                ("RESOLUTION", &[across, up]) => pedigree.resolution = [across, up],
                ("ROTATION", &[minutes]) => pedigree.rotation = minutes as u16,
                ("FACE", &[face]) => pedigree.face = Some(Face(face as u8)),
                ("DESIGN_SIZE", &[points]) => pedigree.design_size = Some(points),
                _ => {}
            }
        }
        (pedigree.pixels_per_em > 0.0 && pixel_size(pedigree.pixels_per_em) == strike.pixel_size).then_some(pedigree)
    }
}

/// The size of a strike whose em has this many pixels.
pub(super) fn pixel_size(pixels_per_em: f64) -> u16 {
    (pixels_per_em.round() as u16).max(1)
}
