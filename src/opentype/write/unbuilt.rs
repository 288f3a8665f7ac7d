//! Warnings for what a font has and its binary does not.

use super::source::{Source, about_glyphs};
use crate::font::Glyph;
use crate::opentype::sfnt::Flavour;
use crate::report::{Diagnostic, Warnings, listing, plural};

pub(super) fn warn(source: &Source, flavour: Flavour, warnings: &mut Warnings) {
    let font = source.font;
    let mut warn = |code, message: String, help: &str| warnings.push(Diagnostic::warning(code, message).help(help));
    if !font.strikes.is_empty() {
        let sizes = listing(font.strikes.iter().map(|strike| strike.pixel_size));
        let message = format!("bitmap strikes are not built: {sizes} pixels");
        warn("opentype::strikes", message, "the font has its outlines only; FontForge can embed the strikes");
    }
    if !font.state_machines.is_empty() {
        let message = format!("Apple's tables are not built: {}", plural(font.state_machines.len(), "state machine"));
        warn("opentype::apple_tables", message, "give the rules as OpenType lookups, which Apple's systems apply too");
    }
    if let Some(multiple) = &font.multiple_master {
        let message =
            format!("only the blended font is built, without its {}", plural(multiple.masters.len(), "master"));
        warn("opentype::multiple_master", message, "to build another instance, change the blend in FontForge");
    }
    if flavour == Flavour::TrueType && !font.subfonts.is_empty() {
        let message = format!("TrueType has no CIDs: the font's {} become one", plural(font.subfonts.len(), "subfont"));
        warn("opentype::cids_dropped", message, "write an OTF to keep the CIDs and each subfont's hints");
    }
    if font.stroked {
        let message = format!("the font's strokes are expanded with a round pen {} units wide", font.stroke_width);
        let help = "the outlines overlap where strokes cross; FontForge would write the bare paths instead";
        warn("opentype::stroked_font", message, help);
    }
    if font.multilayer {
        let message = "the Type 3 layers are merged into plain outlines".to_owned();
        warn("opentype::type3_font", message, "colours, images, clipping, dashes and pen shapes are left out");
    }
    let is_instructed = |glyph: &&Glyph| flavour == Flavour::Cff && !glyph.instructions.is_empty();
    warnings.extend(about_glyphs(
        "opentype::instructions_dropped",
        "TrueType instructions, which CFF cannot hold, are left out",
        &source.glyphs.iter().copied().filter(is_instructed).collect::<Vec<_>>(),
        "write a TTF to keep them",
    ));
}
