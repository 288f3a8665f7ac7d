//! Putting a layout into a binary font: GSUB, GPOS and GDEF, and what they ask of other tables.

use read_fonts::tables::layout::{FeatureList, FeatureParams};
use read_fonts::{FontRef, TableProvider};

use super::bytes::field;
use super::cmap::{self, Repertoire};
use super::name_table::{NameTable, id_above};
use crate::font::Tag;
use crate::layout::{GlyphList, Layout};
use crate::opentype::glyph_list::{glyph_list, is_symbol};
use crate::opentype::layout::{self, KernTable, Tables};
use crate::opentype::sfnt::{Sfnt, tag};
use crate::report::{Diagnostic, Result, Warnings, listing};

/// The tables of `font` with `layout` in place of its own. The two must number their glyphs alike.
pub(crate) fn replace_layout<'a>(font: &FontRef<'a>, layout: &Layout, warnings: &mut Warnings) -> Result<Sfnt<'a>> {
    let mut sfnt = Sfnt::of(font)?;
    sfnt.remove_volt_sources();
    let stale_ids = parameter_name_ids(font);
    let ids = NameTable::parse(sfnt.get(tag::NAME))?.records.into_keys().map(|key| key.id);
    let first_id = id_above(ids.filter(|id| stale_ids.binary_search(id).is_err()));
    let kern = sfnt.get(tag::KERN).map_or(KernTable::beside(sfnt.flavour()), KernTable::Present);
    let tables = layout::write(layout, first_id, kern, warnings)?;
    add_tables(&mut sfnt, tables, &stale_ids, warnings)?;
    if !same_characters(&glyph_list(font, &mut Warnings::new())?, &layout.glyphs) {
        let repertoire = if is_symbol(font) { Repertoire::Symbol } else { Repertoire::Unicode };
        sfnt.insert(tag::CMAP, cmap::write(&layout.glyphs, repertoire));
        set_character_span(&mut sfnt, &layout.glyphs);
    }
    Ok(sfnt)
}

/// Gives `sfnt`, which stems from `font`, the characters of `glyphs` in a subtable for each (platform, encoding,
/// format) of `formats`; if there is none, in those that the font has.
pub(crate) fn choose_cmap<'a>(
    sfnt: &mut Sfnt<'a>,
    font: &FontRef<'a>,
    glyphs: &GlyphList,
    formats: &[[u16; 3]],
) -> Result<()> {
    let changed = !same_characters(&glyph_list(font, &mut Warnings::new())?, glyphs);
    if let Some(table) = cmap::chosen::write(font, glyphs, changed, formats) {
        sfnt.insert(tag::CMAP, table);
    }
    if changed {
        set_character_span(sfnt, glyphs);
    }
    Ok(())
}

/// Removes the legacy `kern` table if `layout` has lost the kerning that `font` had, as shapers would fall back on it.
pub(crate) fn drop_removed_kerning(sfnt: &mut Sfnt, font: &FontRef, layout: &Layout) -> Result<()> {
    if sfnt.contains(tag::KERN)
        && !layout.has_kern_feature()
        && layout::read(font, layout.glyphs.clone(), &mut Warnings::new())?.has_kern_feature()
    {
        sfnt.remove(tag::KERN);
    }
    Ok(())
}

/// Adds the compiled tables. The names of their features replace the records with `stale_ids`.
pub(super) fn add_tables(sfnt: &mut Sfnt, tables: Tables, stale_ids: &[u16], warnings: &mut Warnings) -> Result<()> {
    const MAX_CONTEXT: usize = 94;
    if !tables.names.is_empty() || !stale_ids.is_empty() {
        let mut names = NameTable::parse(sfnt.get(tag::NAME))?;
        names.records.retain(|key, _| stale_ids.binary_search(&key.id).is_err());
        let lost: Vec<_> = tables.names.iter().filter(|(id, name)| !names.insert(*id, name)).collect();
        if !lost.is_empty() {
            let texts = listing(lost.iter().map(|(_, name)| format!("{:?}", name.text)));
            let fault = Diagnostic::warning("opentype::name_encoding", format!("no Macintosh encoding holds {texts}"));
            warnings.push(fault.help("give the feature this name for Windows instead"));
        }
        sfnt.insert(tag::NAME, names.write()?);
    }
    if let Some(kern) = tables.kern {
        sfnt.insert(tag::KERN, kern);
    }
    sfnt.set(tag::GSUB, tables.gsub);
    sfnt.set(tag::GPOS, tables.gpos);
    sfnt.set(tag::GDEF, tables.gdef);
    set_os2_field(sfnt, MAX_CONTEXT, tables.max_context);
    Ok(())
}

fn set_character_span(sfnt: &mut Sfnt, glyphs: &GlyphList) {
    const FIRST_AND_LAST_CHAR_INDEX: [usize; 2] = [64, 66];
    for (offset, code) in FIRST_AND_LAST_CHAR_INDEX.into_iter().zip(cmap::span(glyphs)) {
        set_os2_field(sfnt, offset, code);
    }
}

/// Does nothing if the table's version lacks the field.
fn set_os2_field(sfnt: &mut Sfnt, offset: usize, value: u16) {
    if let Some(field) = sfnt.get_mut(tag::OS2).and_then(|os2| field(os2, offset)) {
        *field = value.to_be_bytes();
    }
}

fn same_characters(a: &GlyphList, b: &GlyphList) -> bool {
    a.cmap == b.cmap && a.variants == b.variants
}

/// The name ids that only the font's feature parameters use, sorted.
fn parameter_name_ids(font: &FontRef) -> Vec<u16> {
    const OTHER_USERS: [Tag; 4] = [tag::FVAR, Tag::new(b"STAT"), Tag::new(b"CPAL"), Tag::new(b"feat")];
    let is_user = |raw: read_fonts::types::Tag| OTHER_USERS.contains(&Tag::new(&raw.to_be_bytes()));
    if font.table_directory().table_records().iter().any(|record| is_user(record.tag())) {
        return Vec::new();
    }
    let lists = [font.gsub().and_then(|gsub| gsub.feature_list()), font.gpos().and_then(|gpos| gpos.feature_list())];
    let mut ids = read_fonts::collections::IntSet::<u16>::new();
    for parameters in lists.iter().flatten().flat_map(parameters) {
        match parameters {
            FeatureParams::Size(size) => ids.extend([size.name_entry()]),
            FeatureParams::StylisticSet(set) => ids.extend([set.ui_name_id().to_u16()]),
            FeatureParams::CharacterVariant(variant) => {
                let texts = [
                    variant.feat_ui_label_name_id(),
                    variant.feat_ui_tooltip_text_name_id(),
                    variant.sample_text_name_id(),
                ];
                ids.extend(texts.map(|id| id.to_u16()));
                if let Some(more) = variant.num_named_parameters().checked_sub(1) {
                    let first = variant.first_param_ui_label_name_id().to_u16();
                    ids.insert_range(first..=first.saturating_add(more));
                }
            }
        }
    }
    ids.iter().filter(|&id| id >= 256).collect()
}

fn parameters<'a>(list: &FeatureList<'a>) -> impl Iterator<Item = FeatureParams<'a>> {
    list.feature_records().iter().filter_map(|record| record.feature(list.offset_data()).ok()?.feature_params()?.ok())
}
