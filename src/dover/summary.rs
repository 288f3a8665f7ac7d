//! What `sfdkit info` says of a GF, OC, AC or WD font.

use serde::Serialize;

use super::face::Face;
use super::gf::GenericFont;
use super::prepress::{Kind, Segment};
use super::{MICAS_PER_INCH, POINTS_PER_INCH};

/// The facts that a raster font's own format records.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    /// The name by which `--font` picks it.
    pub name: String,
    pub family: String,
    #[serde(flatten)]
    details: Details,
    /// The character codes, ascending.
    characters: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Details {
    Gf {
        id: u8,
        comment: String,
        postamble_offset: usize,
        design_size: f64,
        checksum: u32,
        hppp: f64,
        vppp: f64,
        /// In thousandths, on a Dover.
        magnification: u32,
        /// The least and the greatest x, then y.
        bounds: [i32; 4],
    },
    PrePress {
        segment: String,
        face: u8,
        micas: u16,
        rotation_minutes: u16,
        /// Dots per inch, across and up.
        #[serde(skip_serializing_if = "Option::is_none")]
        resolution: Option<[f64; 2]>,
    },
}

impl Summary {
    pub(super) fn of_gf(font: &GenericFont, name: String, family: String) -> Self {
        let postamble = font.postamble;
        let details = Details::Gf {
            id: font.dialect as u8,
            comment: font.comment.clone(),
            postamble_offset: postamble.offset,
            design_size: postamble.design_size,
            checksum: postamble.checksum,
            hppp: postamble.hppp,
            vppp: postamble.vppp,
            magnification: (1000.0 * postamble.magnification()).round() as u32,
            bounds: postamble.bounds,
        };
        Self { name, family, details, characters: font.characters.keys().copied().collect() }
    }

    pub(super) fn of_segment(segment: &Segment) -> Self {
        let details = Details::PrePress {
            segment: segment.kind.to_string(),
            face: segment.face.0,
            micas: segment.micas,
            rotation_minutes: segment.rotation,
            resolution: (segment.kind != Kind::Wd).then(|| segment.resolution.map(|dots| f64::from(dots) / 10.0)),
        };
        let characters = segment.characters.keys().copied().collect();
        Self { name: segment.name(), family: segment.family.clone(), details, characters }
    }

    /// Each fact as a label and a value, for a person.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let mut rows = self.details.rows();
        let runs = self.characters.chunk_by(|a, b| b - a == 1).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        rows.push(("characters", format!("{} [{}]", self.characters.len(), runs.collect::<Vec<_>>().join(", "))));
        rows
    }
}

impl Details {
    fn rows(&self) -> Vec<(&'static str, String)> {
        let resolution = |per_point: f64| format!("{per_point:.5} ({:.1} dpi)", per_point * POINTS_PER_INCH);
        match self {
            Self::Gf { id, comment, postamble_offset, design_size, checksum, hppp, vppp, magnification, bounds } => {
                let [min_x, max_x, min_y, max_y] = bounds;
                vec![
                    ("id", id.to_string()),
                    ("comment", format!("{comment:?}")),
                    ("postamble", format!("at byte {postamble_offset}")),
                    ("design size", format!("{} pt", *design_size as f32)),
                    ("checksum", checksum.to_string()),
                    ("hppp", resolution(*hppp)),
                    ("vppp", resolution(*vppp)),
                    ("magnification", magnification.to_string()),
                    ("bounds", format!("x {min_x} to {max_x}, y {min_y} to {max_y}")),
                ]
            }
            Self::PrePress { segment, face, micas, rotation_minutes, resolution } => {
                let size = match micas {
                    0 => "any".to_owned(),
                    _ => format!("{micas} micas ({:.1} pt)", f64::from(*micas) / MICAS_PER_INCH * POINTS_PER_INCH),
                };
                let mut rows = vec![
                    ("segment", segment.clone()),
                    ("face", Face(*face).to_string()),
                    ("size", size),
                    ("rotation", format!("{} degrees", f32::from(*rotation_minutes) / 60.0)),
                ];
                rows.extend(resolution.map(|[across, up]| ("resolution", format!("{across} by {up} dpi"))));
                rows
            }
        }
    }
}
