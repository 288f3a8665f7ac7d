//! The options of `sfdkit convert` for OC, AC and WD output.

use std::path::PathBuf;

use sfdkit::{RasterEncoding, RasterOptions};

#[derive(clap::Args)]
#[group(id = "raster")]
#[command(next_help_heading = "Dover rasters (oc, ac, wd)")]
pub struct Args {
    /// The size in points of 72.27 to the inch [default: 10, or a raster font's own]
    #[arg(long, value_name = "PT", value_parser = positive)]
    size: Option<f64>,
    /// The resolution in dots per inch [default: 384, or that of an OC or AC font]
    #[arg(long, value_name = "N", value_parser = positive)]
    dpi: Option<f64>,
    /// What codes 0 to 255 stand for: latin1, font (its own slots), tex (TeX text), or a file with a code and a glyph
    /// name on each line [default: latin1]
    #[arg(long, value_name = "NAME|FILE")]
    encoding: Option<PathBuf>,
    /// The family name, of at most 19 characters [default: the font's]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// The face: 0 regular, 1 italic, 2 bold, 3 bold italic, or 254 less twice the design size [default: the font's]
    #[arg(long, value_name = "N")]
    face: Option<u8>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0).ok_or("use a number above zero")
}

impl Args {
    pub fn options(&self) -> RasterOptions {
        let mut options = RasterOptions::default();
        options.size = self.size;
        options.dpi = self.dpi;
        options.family = self.family.clone();
        options.face = self.face;
        if let Some(path) = &self.encoding {
            options.encoding = match path.to_string_lossy().to_lowercase().replace(['-', '_'], "").as_str() {
                "latin1" => RasterEncoding::Latin1,
                "font" => RasterEncoding::Font,
                "tex" | "textext" | "ot1" => RasterEncoding::TexText,
                _ => RasterEncoding::File(path.clone()),
            };
        }
        options
    }
}
