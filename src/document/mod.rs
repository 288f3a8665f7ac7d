//! An open font: where the formats meet. Work that needs two formats is joined here, so that none imports another.

mod export;
mod fixup;
mod format;
mod formats;
mod info;
mod open;
mod rules;
mod table;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use export::{Export, SaveOptions};
pub use fixup::FixupOptions;
pub use format::Format;
pub use info::{info, info_below};
pub use open::{OpenOptions, open};
pub use table::FontTable;

use crate::font::{Font, Glyph, GlyphIndex};
use crate::layout::{self, GlyphList, GlyphOrder, Layout, ResolveOptions};
use crate::report::{Result, Warnings};

/// A font with the file that it came from, so that saving changes only what was edited.
#[derive(Clone, Debug)]
pub struct Document {
    path: PathBuf,
    format: Format,
    /// Holds no lookups while `layout` is set.
    font: Font,
    /// The rules of a source that is shaped like OpenType. They pass to other such formats as they are, and are
    /// installed in the font only for a caller that needs them there.
    layout: Option<Layout>,
    /// `font` with `layout` installed, and what that lost.
    installed: OnceLock<(Font, Warnings)>,
    order: GlyphOrder,
    original: formats::Original,
    changed: Changed,
    /// See [`OpenOptions::only_for`].
    only_for: Vec<Format>,
}

/// What may differ from the file that was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Changed {
    font: bool,
    layout: bool,
    order: bool,
}

/// A document with no file: it is saved as FontForge would save it.
impl From<Font> for Document {
    fn from(font: Font) -> Self {
        Self::new(Path::new(""), Format::Sfd, font)
    }
}

impl Document {
    fn new(path: &Path, format: Format, font: Font) -> Self {
        Self {
            path: path.to_owned(),
            format,
            font,
            layout: None,
            installed: OnceLock::new(),
            order: GlyphOrder::FontForge,
            original: formats::Original::default(),
            changed: Changed::default(),
            only_for: Vec::new(),
        }
    }

    /// A document whose glyphs are numbered as stored, and whose rules are in `layout` alone.
    fn with_layout(path: &Path, format: Format, font: Font, layout: Layout) -> Self {
        Self { layout: Some(layout), order: GlyphOrder::Stored, ..Self::new(path, format, font) }
    }

    /// The file that was read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The format that was read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The font, lookups included.
    pub fn font(&self) -> &Font {
        self.installed().map_or(&self.font, |(font, _)| font)
    }

    /// The font, for editing.
    pub fn font_mut(&mut self) -> &mut Font {
        if self.layout.is_some() {
            let mut lost = Warnings::new();
            self.font = self.full_font(&mut lost).clone();
            self.layout = None;
            self.installed = OnceLock::from((Font::default(), lost));
        }
        self.changed = Changed { font: true, layout: true, ..self.changed };
        &mut self.font
    }

    /// Drops the font's own lookups, as before applying rules that replace them.
    pub fn remove_lookups(&mut self) {
        match &mut self.layout {
            Some(layout) => layout.remove_lookups(),
            None => self.font.clear_lookups(),
        }
        self.layout_changed();
    }

    /// Adds an empty glyph that a VOLT project may use to mark matches, as it uses `.null` in a font that has one.
    pub fn add_spare_glyph(&mut self) {
        if self.font.all_glyphs().iter().all(|glyph| glyph.name != crate::volt::SPARE_GLYPH) {
            let font = self.font_mut();
            let index = GlyphIndex(font.all_glyphs().last().map_or(0, |last| last.index.0.saturating_add(1)));
            let home = font.subfonts.last_mut().map_or(&mut font.glyphs, |subfont| &mut subfont.glyphs);
            home.push(Glyph { index, ..Glyph::new(crate::volt::SPARE_GLYPH) });
        }
    }

    /// Makes every output hold exactly the glyphs of `other`, in its order. They are matched by name, then by code
    /// point; saving reports the rest.
    pub fn take_glyph_order(&mut self, other: &Document) -> Result<()> {
        let glyphs = other.glyph_list(ResolveOptions::default(), &mut Warnings::new())?;
        if self.layout.is_some() {
            let changed = self.changed;
            self.font_mut();
            self.changed = changed;
        }
        self.order = GlyphOrder::Like(glyphs);
        self.changed.order = true;
        Ok(())
    }

    fn installed(&self) -> Option<&(Font, Warnings)> {
        let layout = self.layout.as_ref()?;
        Some(self.installed.get_or_init(|| {
            let (mut font, mut lost) = (self.font.clone(), Warnings::new());
            layout::install(layout, &mut font, layout::Scope::Whole, &mut lost);
            (font, lost)
        }))
    }

    /// The font with its lookups, for a writer that must report what installing them lost.
    pub(crate) fn full_font(&self, warnings: &mut Warnings) -> &Font {
        let font = self.font();
        warnings.extend(self.installed.get().into_iter().flat_map(|(_, lost)| lost.iter().cloned()));
        font
    }

    /// The font for a reader of its glyphs and metrics, who does not need the lookups.
    pub(crate) fn bare_font(&self) -> &Font {
        &self.font
    }

    /// The glyphs of the output.
    pub(crate) fn glyph_list(&self, options: ResolveOptions, warnings: &mut Warnings) -> Result<GlyphList> {
        match &self.layout {
            Some(layout) => Ok(layout.glyphs.clone()),
            None => layout::list_glyphs(&self.font, &self.order, options, warnings),
        }
    }

    /// The layout of the output.
    pub(crate) fn layout(&self, options: ResolveOptions, warnings: &mut Warnings) -> Result<Cow<'_, Layout>> {
        if let Some(layout) = &self.layout {
            return Ok(Cow::Borrowed(layout));
        }
        let font = self.full_font(warnings);
        Ok(Cow::Owned(layout::resolve(font, self.glyph_list(options, warnings)?, options, warnings)))
    }

    /// A copy with `layout` in place of its own rules. Both must number their glyphs alike.
    pub(crate) fn with_rules(&self, layout: Layout) -> Self {
        let mut font = self.font.clone();
        font.clear_lookups();
        Self {
            original: formats::Original { binary: self.original.binary.clone(), ..Default::default() },
            changed: Changed { layout: true, ..self.changed },
            ..Self::with_layout(&self.path, self.format, font, layout)
        }
    }

    /// The glyphs that applied rules may name: all that the font has, output or not.
    fn glyphs_for_rules(&self) -> Result<GlyphList> {
        match &self.layout {
            Some(layout) => Ok(layout.glyphs.clone()),
            None => layout::list_glyphs(&self.font, &GlyphOrder::Stored, ResolveOptions::default(), &mut Vec::new()),
        }
    }

    /// Merges rules that are numbered as [`glyphs_for_rules`](Self::glyphs_for_rules) is.
    fn add_rules(&mut self, added: Layout, warnings: &mut Warnings) {
        match &mut self.layout {
            Some(layout) => layout.merge(added),
            None => layout::install(&added, &mut self.font, layout::Scope::Added, warnings),
        }
        self.layout_changed();
    }

    fn layout_changed(&mut self) {
        self.changed.layout = true;
        self.original.volt.iter_mut().for_each(formats::volt::Original::forget_text);
        if self.layout.is_some() {
            self.installed.take();
        }
    }
}
