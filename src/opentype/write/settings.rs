//! Changing single values in the tables of a binary font.

use std::collections::BTreeMap;

use read_fonts::{FontRef, TableProvider};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

use super::base;
use super::bytes::{Put, clamp};
use super::metrics::{self, Extent, LONG_METRICS, Line};
use super::name_table::NameTable;
use crate::font::{Font, Tag};
use crate::layout::{Axis, GlyphId, GlyphList, Settings, TableField};
use crate::opentype::sfnt::{Flavour, Sfnt, damaged, font_ref, tag};
use crate::report::{Diagnostic, Result};

const VORG: Tag = Tag::new(b"VORG");

/// The binary font with `settings` in it and all else as it was. `font` is its model, which has its BASE table.
pub(crate) fn with_settings(bytes: &[u8], settings: &Settings, font: &Font, glyphs: &GlyphList) -> Result<Vec<u8>> {
    let binary = font_ref(bytes)?;
    let mut sfnt = Sfnt::of(&binary)?;
    let has_new_glyph_metrics = !settings.vertical_origins.is_empty() || !settings.vertical_advances.is_empty();
    if has_new_glyph_metrics || settings.is_vertical() && !sfnt.contains(tag::VHEA) {
        set_vertical_metrics(&mut sfnt, &binary, settings, font, glyphs);
    }
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let runs = [
        (tag::HEAD, 4, settings.revision.map(|revision| words(&[revision]))),
        (tag::OS2, 32, settings.panose.map(Vec::from)),
        (tag::OS2, 42, settings.unicode_ranges.map(|bits| words(&bits))),
        (tag::OS2, 58, settings.vendor.map(|vendor| vendor.to_bytes().into())),
        (tag::OS2, 78, settings.code_pages.map(|bits| words(&bits))),
    ];
    for (table, offset, run) in runs {
        run.map_or(Ok(()), |run| patch(&mut sfnt, table, offset, &run))?;
    }
    for (&field, &value) in &settings.fields {
        patch(&mut sfnt, field.table(), offset(field), &(value as u16).to_be_bytes())?;
    }
    set_names(&mut sfnt, settings)?;
    if !settings.baselines.is_empty() {
        let axis = |axis, own: &Option<_>| settings.baselines.get(&axis).or(own.as_ref()).cloned();
        let horizontal_baselines = axis(Axis::Horizontal, &font.horizontal_baselines);
        let vertical_baselines = axis(Axis::Vertical, &font.vertical_baselines);
        sfnt.set(tag::BASE, base::write(&Font { horizontal_baselines, vertical_baselines, ..Font::default() })?);
    }
    Ok(sfnt.into_bytes())
}

fn offset(field: TableField) -> usize {
    use TableField::*;
    match field {
        Ascender | VertTypoAscender | WeightClass => 4,
        Descender | VertTypoDescender | WidthClass => 6,
        LineGap | VertTypoLineGap | FsType => 8,
        CaretOffset => 22,
        FamilyClass => 30,
        TypoAscender => 68,
        TypoDescender => 70,
        TypoLineGap => 72,
        WinAscent => 74,
        WinDescent => 76,
        XHeight => 86,
        CapHeight => 88,
        LowerOpticalSize => 96,
        UpperOpticalSize => 98,
    }
}

fn patch(sfnt: &mut Sfnt, table: Tag, offset: usize, run: &[u8]) -> Result<()> {
    let end = offset + run.len();
    if table == tag::OS2 {
        let mut os2 = sfnt.get(table).unwrap_or_default().to_vec();
        widen_os2(&mut os2, end);
        sfnt.insert(table, os2);
    }
    let target = sfnt.get_mut(table).and_then(|bytes| bytes.get_mut(offset..end));
    target.ok_or_else(|| damaged(table, "it is missing or too short"))?.copy_from_slice(run);
    Ok(())
}

/// Raises OS/2 to the first version that is `length` bytes long.
fn widen_os2(os2: &mut Vec<u8>, length: usize) {
    /// Each version that adds fields, with its length.
    const VERSIONS: [(u16, usize); 4] = [(0, 78), (1, 86), (2, 96), (5, 100)];
    /// The new fields that do not start as zero: `usBreakChar` and `usUpperOpticalPointSize`.
    const DEFAULTS: [(usize, u16); 2] = [(92, 0x20), (98, 0xffff)];
    let Some((version, length)) = VERSIONS.into_iter().find(|&(_, own)| own >= length) else { return };
    while os2.len() < length {
        let default = DEFAULTS.iter().find(|&&(offset, _)| offset == os2.len());
        os2.u16(default.map_or(0, |&(_, value)| value));
    }
    if let Some(own) = os2.first_chunk_mut() {
        *own = u16::from_be_bytes(*own).max(version).to_be_bytes();
    }
}

fn set_names(sfnt: &mut Sfnt, settings: &Settings) -> Result<()> {
    if settings.names.is_empty() {
        return Ok(());
    }
    let mut names = NameTable::parse(sfnt.get(tag::NAME))?;
    if let Some((id, _)) = settings.names.iter().find(|(id, name)| !names.insert(*id, name)) {
        let fault = Diagnostic::error("opentype::name_encoding", format!("its encoding cannot hold name {id}"));
        return Err(fault.help("give the name for Windows instead").into());
    }
    let table = names.write()?;
    sfnt.insert(tag::NAME, table);
    Ok(())
}

/// Writes `vhea` and `vmtx` anew. In a font that has none, glyphs are one em tall and hang from the ascent.
fn set_vertical_metrics(sfnt: &mut Sfnt, binary: &FontRef, settings: &Settings, font: &Font, glyphs: &GlyphList) {
    let (own, em) = (binary.vmtx().ok(), font.units_per_em());
    let (vorg, shapes) = (binary.vorg().ok(), binary.glyph_metrics(Size::unscaled(), LocationRef::default()));
    let (mut extents, mut origins) = (Vec::new(), BTreeMap::new());
    for id in glyphs.ids() {
        let (raw, name) = (id.0.into(), glyphs.name(id));
        let ink = shapes.bounds(raw).filter(|bounds| bounds.y_max > bounds.y_min);
        let ink = ink.map(|bounds| [bounds.y_min, bounds.y_max].map(|y| i32::from(y.round() as i16)));
        let bearing = own.as_ref().and_then(|vmtx| vmtx.side_bearing(raw));
        let stated =
            settings.vertical_origins.get(name).copied().or(vorg.as_ref().map(|vorg| vorg.vertical_origin_y(raw)));
        let implied = bearing.zip(ink).map(|(bearing, [_, top])| i32::from(bearing) + top);
        let origin = stated.map(i32::from).or(implied).unwrap_or(font.ascent);
        let advance = settings.vertical_advances.get(name).copied().or_else(|| own.as_ref()?.advance(raw));
        let bearing = clamp(origin.saturating_sub(ink.map_or(0, |[_, top]| top)));
        let length = ink.map(|[bottom, top]| top - bottom);
        extents.push(Extent { advance: advance.unwrap_or(em as u16), bearing, length });
        origins.insert(id, clamp(origin));
    }
    let (mut vhea, vmtx) = metrics::tables(&Line::column(font), &extents);
    // The lengths and bearings are new. What the header says of columns and carets stays.
    for kept in [0..10, 18..LONG_METRICS] {
        if let Some(old) = sfnt.get(tag::VHEA).and_then(|old| old.get(kept.clone())) {
            vhea[kept].copy_from_slice(old);
        }
    }
    sfnt.insert(tag::VHEA, vhea);
    sfnt.insert(tag::VMTX, vmtx);
    if sfnt.flavour() == Flavour::Cff && !settings.vertical_origins.is_empty() {
        let default = vorg.map_or(clamp(font.ascent), |vorg| vorg.default_vert_origin_y());
        sfnt.insert(VORG, vertical_origins(default, origins));
    }
}

fn vertical_origins(default: i16, mut origins: BTreeMap<GlyphId, i16>) -> Vec<u8> {
    origins.retain(|_, origin| *origin != default);
    let mut table = Vec::new();
    table.u16(1).u16(0).i16(default).u16(origins.len() as u16);
    origins.into_iter().for_each(|(glyph, origin)| _ = table.u16(glyph.0).i16(origin));
    table
}
