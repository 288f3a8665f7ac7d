//! One of the two fonts, built and ready to be compared.

use std::borrow::Cow;

use harfrust::ShaperFont;

use crate::document::{Document, Format};
use crate::font::Tag;
use crate::layout::{GlyphId, GlyphList, Layout, ResolveOptions, TableKind};
use crate::report::{Result, Warnings};
use crate::verify::Shaper;

pub(super) struct Subject<'a> {
    pub document: &'a Document,
    /// The format that the rules were read from.
    pub format: Format,
    /// The rules come from a file of their own, and were applied to the other font's glyphs.
    pub borrows_glyphs: bool,
    pub layout: Cow<'a, Layout>,
    pub shaper: Shaper,
    pub advances: Vec<i32>,
    resolve: ResolveOptions,
}

impl<'a> Subject<'a> {
    pub fn new(document: &'a Document, resolve: ResolveOptions) -> Result<Self> {
        let (layout, shaper) =
            rayon::join(|| document.layout(resolve, &mut Warnings::new()), || Shaper::build(document, resolve));
        let (layout, shaper) = (layout?, shaper?);
        let font = ShaperFont::new(&shaper.font);
        let advances = layout.glyphs.ids().map(|glyph| font.glyph_h_advance(glyph.0.into())).collect();
        Ok(Self { document, format: document.format(), borrows_glyphs: false, layout, shaper, advances, resolve })
    }

    pub fn glyphs(&self) -> &GlyphList {
        &self.layout.glyphs
    }

    pub fn is_volt(&self) -> bool {
        self.format == Format::Volt
    }

    pub fn has_outlines(&self) -> bool {
        !matches!(self.format, Format::Volt | Format::Afm | Format::Gf | Format::Oc | Format::Ac | Format::Wd)
    }

    pub fn is_sfd(&self) -> bool {
        matches!(self.format, Format::Sfd | Format::Sfdir | Format::Json)
    }

    /// Whether builds add the glyph of their own accord. No text holds it.
    pub fn is_filler(&self, glyph: GlyphId) -> bool {
        [".null", "nonmarkingreturn", crate::volt::SPARE_GLYPH].contains(&self.glyphs().name(glyph).as_str())
    }

    /// VOLT has no required feature. It stands for one with `ccmp` or `mark`, which are on unless turned off.
    pub fn make_required_features_default(&mut self) -> Result<()> {
        if self
            .layout
            .gsub
            .lang_systems()
            .chain(self.layout.gpos.lang_systems())
            .all(|(.., system)| system.required.is_none())
        {
            return Ok(());
        }
        let mut layout = Layout::clone(&self.layout);
        for (kind, tag) in TableKind::BOTH.into_iter().zip([b"ccmp", b"mark"]) {
            for system in layout.table_mut(kind).scripts.values_mut().flat_map(|languages| languages.values_mut()) {
                let lookups = system.required.take().into_iter().flat_map(|(_, lookups)| lookups);
                lookups.for_each(|lookup| system.link(Tag::new(tag), lookup));
            }
        }
        self.shaper = Shaper::build(&self.document.with_rules(layout.clone()), self.resolve)?;
        self.layout = Cow::Owned(layout);
        Ok(())
    }
}
