//! Opening a file for the rules that it holds itself.

use std::path::Path;

use super::formats::fea;
use super::open::{Input, about_file};
use super::{Document, Format, OpenOptions};
use crate::files;
use crate::font::Font;
use crate::layout::{self, ResolveOptions};
use crate::report::{Result, Warnings};

impl Document {
    /// Opens a font as usual. A feature file or VOLT project gives its layout alone, over the glyphs of `font`.
    pub(crate) fn open_to_check(path: &Path, font: Option<&Document>) -> Result<(Document, Warnings)> {
        if path.is_dir() {
            return super::open(path);
        }
        let input = Input::new(path, files::read(path)?)?;
        match (input.format, font) {
            (Format::Fea | Format::Volt, Some(font)) => {
                let mut document = font.without_rules()?;
                let warnings = document.apply_bytes(path, input.bytes)?;
                Ok((Document { font: Font::default(), ..document }, warnings))
            }
            (Format::Fea, None) => about_file(path, |warnings| fea::read_alone(input, warnings)),
            _ => OpenOptions::default().open_bytes(path, input.bytes),
        }
    }

    /// A copy to which rules are applied as they are, and not as an SFD would hold them.
    fn without_rules(&self) -> Result<Document> {
        let mut copy = self.clone();
        copy.remove_lookups();
        if copy.layout.is_none() {
            let (glyphs, options) = (copy.glyphs_for_rules()?, ResolveOptions::default());
            copy.layout = Some(layout::resolve(&copy.font, glyphs, options, &mut Warnings::new()));
        }
        Ok(copy)
    }
}
