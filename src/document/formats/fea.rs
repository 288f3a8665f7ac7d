//! Feature files.

use std::borrow::Cow;

use super::binary;
use crate::document::open::Input;
use crate::document::{Document, Format, SaveOptions};
use crate::fea::{self, Compiled, Repertoire};
use crate::font::Font;
use crate::layout::{self, GlyphClass, GlyphId, GlyphList, Layout, LookupFlags, ResolveOptions, TableKind};
use crate::report::{Diagnostic, Result, Source, Warnings, listing, plural};

pub(in crate::document) fn apply(document: &mut Document, input: Input, warnings: &mut Warnings) -> Result<()> {
    let source = Source::decode(input.path, input.bytes)?;
    let glyphs = document.glyphs_for_rules()?;
    let repertoire = Repertoire::Font { cids: cids(document, &glyphs), glyphs };
    let Compiled { mut layout, classes_are_inferred, settings } = fea::compile(&source, repertoire, warnings)?;
    if classes_are_inferred && !layout.gdef.classes.is_empty() {
        defer_to_own_classes(document, &mut layout, warnings);
    }
    if !settings.is_empty() {
        binary::change_tables(document, &settings)?;
        settings.put_in(&mut document.font, &mut document.original.binary_settings);
    }
    document.add_rules(layout, warnings);
    Ok(())
}

/// The rules of a feature file over the glyphs that it names, with no font behind them.
pub(in crate::document) fn read_alone(input: Input, warnings: &mut Warnings) -> Result<Document> {
    let compiled = fea::compile(&Source::decode(input.path, input.bytes)?, Repertoire::Any, warnings)?;
    Ok(Document::with_layout(input.path, Format::Fea, Font::default(), compiled.layout))
}

/// In a CID-keyed source, a glyph's index is its CID.
fn cids(document: &Document, glyphs: &GlyphList) -> Vec<(u16, GlyphId)> {
    if document.font.subfonts.is_empty() {
        return Vec::new();
    }
    let all = document.font.all_glyphs();
    glyphs.ids().filter_map(|id| Some((all.get(glyphs[id].source?)?.index.0.try_into().ok()?, id))).collect()
}

/// Classes that are only inferred give way to the font's own. But marks must be marks for the new rules to work, and
/// a base with anchors for each component is a ligature.
fn defer_to_own_classes(document: &Document, added: &mut Layout, warnings: &mut Warnings) {
    let own = document.layout.as_ref().map(Cow::Borrowed).unwrap_or_else(|| {
        Cow::Owned(layout::resolve(&document.font, added.glyphs.clone(), ResolveOptions::default(), &mut Vec::new()))
    });
    let mut new_marks = Vec::new();
    for (&glyph, inferred) in &mut added.gdef.classes {
        match (own.gdef.class(glyph), *inferred) {
            (None, _) | (Some(GlyphClass::Mark), GlyphClass::Mark) | (Some(GlyphClass::Base), GlyphClass::Ligature) => {
            }
            (Some(_), GlyphClass::Mark) => new_marks.push(own.glyphs.name(glyph)),
            (Some(class), _) => *inferred = class,
        }
    }
    let mut lookups = TableKind::BOTH.into_iter().flat_map(|kind| &own.table(kind).lookups);
    let minds_classes = |flags| LookupFlags { right_to_left: false, ..flags } != LookupFlags::default();
    if !new_marks.is_empty() && lookups.any(|lookup| minds_classes(lookup.flags)) {
        let message = format!("the mark classes make marks of {}", plural(new_marks.len(), "glyph"));
        let warning = Diagnostic::warning("fea::new_marks", format!("{message}, for the font's own lookups too"));
        warnings.push(warning.note(listing(new_marks)).help("to decide the classes yourself, add a `GlyphClassDef`"));
    }
}

/// For an output that is made from the document's font alone.
pub(in crate::document) fn warn_of_binary_settings(document: &Document, warnings: &mut Warnings) {
    let settings = &document.original.binary_settings;
    let mut lost: Vec<_> = settings.fields.keys().map(|&field| format!("`{}`", fea::field_keyword(field))).collect();
    lost.extend((!settings.vertical_origins.is_empty()).then(|| "`VertOriginY`".into()));
    lost.extend((!settings.names.is_empty()).then(|| "names for Macintosh".into()));
    if !lost.is_empty() {
        let message = format!("an SFD has no place for these values of the feature file: {}", listing(lost));
        let help = "apply the feature file when you build the TTF or OTF";
        warnings.push(Diagnostic::warning("fea::dropped", message).help(help));
    }
}

pub(in crate::document) fn write(
    document: &Document,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    let resolve = ResolveOptions { separate_scripts: options.separate_scripts, ..ResolveOptions::default() };
    let layout = document.layout(resolve, warnings)?;
    Ok(fea::write(&layout, warnings).into_bytes())
}
