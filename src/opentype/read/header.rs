//! Names and font-wide metrics.

use read_fonts::tables::head::Head;
use read_fonts::tables::os2::Os2 as Os2Table;
use read_fonts::types::LongDateTime;
use read_fonts::{FontRef, TableProvider};

use super::cff::Cff;
use super::{names, optional, required};
use crate::font::{Font, LayerInfo, Metric, Os2, ScriptMetrics, Tag};
use crate::opentype::sfnt::damaged;
use crate::report::{Result, Warnings};

pub(super) fn read(sfnt: &FontRef, cff: Option<&Cff>, warnings: &mut Warnings) -> Result<Font> {
    let mut font = Font { layers: LayerInfo::standard(cff.is_none()), ..Font::default() };
    let head = match cff {
        Some(_) => optional(b"head", sfnt.head(), warnings),
        None => Some(required(b"head", sfnt.head())?),
    };
    let em = head.as_ref().map(Head::units_per_em).or(cff.map(Cff::units_per_em)).unwrap_or_default();
    if em == 0 {
        return Err(damaged(Tag::new(b"head"), "it gives an em of 0 units").into());
    }
    let os2 = optional(b"OS/2", sfnt.os2(), warnings);
    (font.ascent, font.descent) = split_em(em.into(), os2.as_ref());
    font.os2 = os2.as_ref().map(read_os2).unwrap_or_default();
    font.weight = font.os2.weight_class.map(|class| weight_name(class).to_owned());
    if let Some(head) = head {
        read_head(&head, &mut font);
    }
    read_line_metrics(sfnt, &mut font, warnings);
    optional(b"name", sfnt.name(), warnings);
    font.names = names(sfnt);
    names::take_own_names(&mut font);
    if let Some(cff) = cff {
        cff.read_header(&mut font);
    }
    read_post(sfnt, &mut font);
    names::settle(&mut font);
    Ok(font)
}

/// The typographic ascender and descender if they fill the em, and otherwise four fifths above the baseline.
pub(super) fn split_em(em: i32, os2: Option<&Os2Table>) -> (i32, i32) {
    let typographic = os2.map(|os2| (i32::from(os2.s_typo_ascender()), -i32::from(os2.s_typo_descender())));
    typographic.filter(|(ascent, descent)| ascent + descent == em).unwrap_or((em * 4 / 5, em - em * 4 / 5))
}

fn read_head(head: &Head, font: &mut Font) {
    const SECONDS_FROM_1904_TO_1970: i64 = 2_082_844_800;
    let time = |time: LongDateTime| time.as_secs().checked_sub(SECONDS_FROM_1904_TO_1970);
    (font.creation_time, font.modification_time) = (time(head.created()), time(head.modified()));
    font.sfnt_revision = Some(head.font_revision().to_bits() as u32);
    font.mac_style = Some(head.mac_style().bits());
    font.version = Some(format!("{:?}", (head.font_revision().to_f64() * 1e3).round() / 1e3));
}

fn read_line_metrics(sfnt: &FontRef, font: &mut Font, warnings: &mut Warnings) {
    if let Ok(hhea) = sfnt.hhea() {
        font.hhea.ascent = Metric::absolute(hhea.ascender().to_i16().into());
        font.hhea.descent = Metric::absolute(hhea.descender().to_i16().into());
        font.hhea.line_gap = Some(hhea.line_gap().to_i16());
    }
    let vhea = optional(b"vhea", sfnt.vhea(), warnings);
    font.has_vertical_metrics = vhea.is_some();
    font.hhea.vertical_line_gap = font.hhea.line_gap.map(|_| vhea.map_or(0, |vhea| vhea.line_gap().to_i16()));
}

fn read_post(sfnt: &FontRef, font: &mut Font) {
    // Damage here is reported with the glyph names.
    let Ok(post) = sfnt.post() else { return };
    let thickness = post.underline_thickness().to_i16();
    font.italic_angle = (post.italic_angle().to_f64() * 1e4).round() / 1e4;
    font.underline_width = thickness.into();
    // `post` gives the top of the line, and FontForge its middle.
    font.underline_position = f64::from(post.underline_position().to_i16()) - f64::from(thickness / 2);
}

fn weight_name(class: u16) -> &'static str {
    const NAMES: [&str; 8] = ["Thin", "Extra-Light", "Light", "Book", "Medium", "Demi", "Bold", "Heavy"];
    NAMES.get(usize::from(class.saturating_sub(1) / 100)).unwrap_or(&"Black")
}

fn read_os2(table: &Os2Table) -> Os2 {
    const STYLE_BITS: u16 = 0x61;
    const USE_TYPO_METRICS: u16 = 0x80;
    const WWS: u16 = 0x100;
    let selection = table.fs_selection().bits();
    let panose = table.panose_10().first_chunk().copied();
    Os2 {
        version: Some(table.version()),
        fs_type: Some(table.fs_type()),
        style_map: Some(selection & STYLE_BITS),
        weight_width_slope_only: Some(selection & WWS != 0),
        use_typo_metrics: Some(selection & USE_TYPO_METRICS != 0),
        pfm_family: Some(pfm_family(panose.unwrap_or_default())),
        weight_class: Some(table.us_weight_class()),
        width_class: Some(table.us_width_class()),
        panose,
        typo_ascent: Metric::absolute(table.s_typo_ascender().into()),
        typo_descent: Metric::absolute(table.s_typo_descender().into()),
        typo_line_gap: Some(table.s_typo_line_gap()),
        win_ascent: Metric::absolute(table.us_win_ascent().into()),
        win_descent: Metric::absolute(table.us_win_descent().into()),
        subscript: ScriptMetrics {
            x_size: Some(table.y_subscript_x_size()),
            y_size: Some(table.y_subscript_y_size()),
            x_offset: Some(table.y_subscript_x_offset()),
            y_offset: Some(table.y_subscript_y_offset()),
        },
        superscript: ScriptMetrics {
            x_size: Some(table.y_superscript_x_size()),
            y_size: Some(table.y_superscript_y_size()),
            x_offset: Some(table.y_superscript_x_offset()),
            y_offset: Some(table.y_superscript_y_offset()),
        },
        strikeout_size: Some(table.y_strikeout_size()),
        strikeout_position: Some(table.y_strikeout_position()),
        cap_height: table.s_cap_height().filter(|&height| height != 0),
        x_height: table.sx_height().filter(|&height| height != 0),
        family_class: Some(table.s_family_class()).filter(|&class| class != 0),
        vendor: Some(Tag::new(&table.ach_vend_id().to_be_bytes())),
        code_pages: table.ul_code_page_range_1().zip(table.ul_code_page_range_2()).map(Into::into),
        unicode_ranges: Some([
            table.ul_unicode_range_1(),
            table.ul_unicode_range_2(),
            table.ul_unicode_range_3(),
            table.ul_unicode_range_4(),
        ]),
    }
}

/// The Windows family that FontForge derives from the PANOSE kind: roman, script or decorative.
fn pfm_family([kind, ..]: [u8; 10]) -> u8 {
    match kind {
        2 => 0x11,
        3 => 0x41,
        _ => 0x51,
    }
}
