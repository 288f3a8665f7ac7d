//! Quick information on a font.

use std::fmt;

use read_fonts::FontRef;
use serde::{Serialize, Serializer};

use super::pfminfo::{self, Os2Extras};
use super::value::{Node, Value, record};
use crate::font::Font;

/// A font's names and key metrics, read without its glyphs.
///
/// It serializes with the keys of LuaTeX's `fontloader.info`, and displays as lines for a person.
#[derive(Clone, Debug)]
pub struct Info {
    header: Font,
    os2: Os2Extras,
    raster: Option<Raster>,
}

/// What a raster format records of a font.
#[derive(Clone, Debug)]
struct Raster {
    rows: Vec<(&'static str, String)>,
    record: serde_json::Value,
}

impl Info {
    pub(crate) fn new(header: Font) -> Self {
        Self { header, os2: Os2Extras::default(), raster: None }
    }

    pub(crate) fn of_sfnt(header: Font, sfnt: &FontRef) -> Self {
        Self { os2: Os2Extras::of(sfnt), ..Self::new(header) }
    }

    /// `rows` are the facts of `record`, as labels and values for a person.
    pub(crate) fn of_raster(header: Font, rows: Vec<(&'static str, String)>, record: serde_json::Value) -> Self {
        Self { raster: Some(Raster { rows, record }), ..Self::new(header) }
    }

    /// The PostScript name, which also picks the font from a collection.
    pub fn font_name(&self) -> &str {
        &self.header.font_name
    }

    /// The name for people to read.
    pub fn full_name(&self) -> Option<&str> {
        self.header.full_name.as_deref()
    }

    /// The family.
    pub fn family_name(&self) -> Option<&str> {
        self.header.family_name.as_deref()
    }

    /// The weight as a word, such as `Bold`.
    pub fn weight(&self) -> Option<&str> {
        self.header.weight.as_deref()
    }

    /// The version as text.
    pub fn version(&self) -> Option<&str> {
        self.header.version.as_deref()
    }

    /// The slant in degrees; negative leans to the right.
    pub fn italic_angle(&self) -> f64 {
        self.header.italic_angle
    }

    /// The size of the em; 0 for a raster font.
    pub fn units_per_em(&self) -> i32 {
        self.header.units_per_em()
    }

    /// The values of OS/2, `hhea` and `vhea`.
    pub fn pfminfo(&self) -> Value<'_> {
        Value(pfminfo::in_info(&self.header, &self.os2))
    }

    fn node(&self) -> Node<'_> {
        record! {
            fontname: self.font_name(),
            fullname: self.full_name(),
            familyname: self.family_name(),
            weight: self.weight(),
            version: self.version(),
            italicangle: self.italic_angle(),
            units_per_em: self.units_per_em(),
            pfminfo: self.pfminfo().0,
            names: super::fields::names(&self.header),
        }
    }

    fn rows(&self) -> Vec<(&'static str, Option<String>)> {
        let text = |text: Option<&str>| text.map(str::to_owned);
        let mut rows = vec![("name", text(Some(self.font_name()))), ("family", text(self.family_name()))];
        if let Some(raster) = &self.raster {
            rows.extend(raster.rows.iter().map(|(label, value)| (*label, Some(value.clone()))));
            return rows;
        }
        let (font, os2) = (&self.header, &self.header.os2);
        rows.extend([
            ("full name", text(self.full_name())),
            ("weight", text(self.weight())),
            ("weight class", os2.weight_class.map(|class| class.to_string())),
            ("width class", os2.width_class.map(|class| class.to_string())),
            ("version", text(self.version())),
            ("italic angle", Some(self.italic_angle().to_string())),
            ("em", Some(format!("{} (ascent {}, descent {})", self.units_per_em(), font.ascent, font.descent))),
            ("vendor", os2.vendor.map(|vendor| vendor.to_string())),
        ]);
        rows
    }
}

impl Serialize for Info {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Record<'a> {
            #[serde(flatten)]
            keys: Node<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            raster: Option<&'a serde_json::Value>,
        }
        Record { keys: self.node(), raster: self.raster.as_ref().map(|raster| &raster.record) }.serialize(serializer)
    }
}

/// One indented line for each fact. Control characters are escaped, so that a name cannot steer a terminal.
impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (label, value) in self.rows() {
            let Some(value) = value else { continue };
            write!(f, "  {label:14}")?;
            value.trim_end().chars().try_for_each(|character| match character.is_control() {
                true => write!(f, "{}", character.escape_default()),
                false => write!(f, "{character}"),
            })?;
            writeln!(f)?;
        }
        Ok(())
    }
}
