//! Moving a VOLT project onto a changed font.

use std::path::Path;

use super::formats::volt::project_of;
use super::open::{Input, about_file};
use super::{Document, Export, Format, SaveOptions};
use crate::font::Renames;
use crate::layout::{GlyphId, GlyphList, Layout, ResolveOptions};
use crate::opentype::sfnt::{Sfnt, font_ref};
use crate::report::{Diagnostic, Result, Warnings};
use crate::volt::{FixupReport, Move, Moved};
use crate::{files, opentype};

/// How to move a VOLT project.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FixupOptions {
    /// Glyphs that are known to have been renamed. They are matched before all others.
    pub renames: Renames,
    /// The format of the output, in place of the one that its extension names.
    pub format: Option<Format>,
}

impl Document {
    /// Moves the VOLT project `old`, a `.vtp` or a font that holds one, onto the glyphs of this font.
    ///
    /// `output` names a project, or a TTF or OTF to be made of this font with the project inside; nothing is
    /// compiled. Glyphs are matched by name, then by code point. Every rule keeps its meaning or, if it needs a glyph
    /// that is gone, is removed and reported. All else keeps its text.
    ///
    /// ```no_run
    /// let (font, _) = sfdkit::open("New.ttf")?;
    /// let (export, report) = font.fixup("Old.vtp", "New.vtp", &Default::default())?;
    /// sfdkit::Export::write_all([export])?;
    /// print!("{report}");
    /// # Ok::<(), sfdkit::Error>(())
    /// ```
    pub fn fixup(
        &self,
        old: impl AsRef<Path>,
        output: impl AsRef<Path>,
        options: &FixupOptions,
    ) -> Result<(Export, FixupReport)> {
        let (old, output) = (old.as_ref(), output.as_ref());
        let format = output_format(output, options)?;
        let input = Input::new(old, files::read(old)?)?;
        let ((source, old_font), _) = about_file(old, |warnings| {
            let (source, font) = project_of(input)?;
            Ok((source, font.map(|bytes| stored_glyphs(&bytes, warnings)).transpose()?))
        })?;
        let job = Move { source: &source, old_font: old_font.as_ref(), renames: &options.renames };
        let ((bytes, report), warnings) = about_file(&self.path, |warnings| {
            let Moved { text, project, report } = job.onto(&self.new_glyphs(format, warnings)?, warnings)?;
            if format == Format::Volt {
                return Ok((text, report));
            }
            let font = self.export(output, &SaveOptions { format: Some(format), ..SaveOptions::default() })?;
            warnings.extend_from_slice(font.warnings());
            let ids: Vec<_> = project.glyphs.iter().map(|glyph| Some(GlyphId(glyph.id))).collect();
            let characters = if project.settings.keep_cmap { Default::default() } else { project.characters(&ids) };
            Ok((with_project(font.bytes().unwrap_or_default(), text, characters)?, report))
        })?;
        Ok((Export::file(output, format, bytes, warnings), report))
    }

    /// The glyphs and classes that the output will have.
    fn new_glyphs(&self, format: Format, warnings: &mut Warnings) -> Result<Layout> {
        let options = ResolveOptions { cff: format == Format::Otf, ..ResolveOptions::default() };
        let mut layout = self.layout(options, &mut Warnings::new())?.into_owned();
        if let Some(binary) = self.original.binary.as_ref().filter(|_| self.layout.is_some()) {
            layout.glyphs = stored_glyphs(binary.bytes(), warnings)?;
        }
        Ok(layout)
    }
}

fn output_format(output: &Path, options: &FixupOptions) -> Result<Format> {
    let format = options.format.or_else(|| Format::from_path(output));
    format.filter(|format| matches!(format, Format::Volt | Format::Ttf | Format::Otf)).ok_or_else(|| {
        Diagnostic::error("fixup::output_format", "the output must be a VOLT project, a TTF or an OTF")
            .in_file(output)
            .help("use the extension vtp, ttf or otf; `sfdkit convert --apply` takes the project on to other formats")
            .into()
    })
}

/// The glyphs of a binary font under the names that it really has: empty, repeated or not.
fn stored_glyphs(bytes: &[u8], warnings: &mut Warnings) -> Result<GlyphList> {
    let font = font_ref(bytes)?;
    let mut glyphs = opentype::glyph_list(&font, &mut Warnings::new())?;
    let mut names = opentype::stored_names(&font, warnings).into_iter();
    glyphs.entries.iter_mut().for_each(|glyph| glyph.name = names.next().unwrap_or_default());
    Ok(glyphs)
}

/// The font with the project inside, and with the characters that only the project had.
fn with_project(bytes: &[u8], text: Vec<u8>, characters: impl IntoIterator<Item = (u32, GlyphId)>) -> Result<Vec<u8>> {
    let font = font_ref(bytes)?;
    let mut glyphs = opentype::glyph_list(&font, &mut Warnings::new())?;
    glyphs.cmap.extend(characters);
    let mut sfnt = Sfnt::of(&font)?;
    opentype::write::choose_cmap(&mut sfnt, &font, &glyphs, &[])?;
    sfnt.set_volt_project(text);
    Ok(sfnt.into_bytes())
}
