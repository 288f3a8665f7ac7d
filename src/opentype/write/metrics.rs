//! Advances and side bearings: `hhea` and `hmtx`, `vhea` and `vmtx`.

use super::bytes::{Put, clamp};
use super::outline::Bounds;
use super::source::{Source, fit_advances};
use crate::font::{Font, Metric};
use crate::opentype::sfnt::{Sfnt, tag};
use crate::report::Warnings;

/// Where `numberOfHMetrics` and `numOfLongVerMetrics` lie.
pub(super) const LONG_METRICS: usize = 34;

/// A glyph along one axis.
pub(super) struct Extent {
    pub advance: u16,
    pub bearing: i16,
    /// `None` if it is blank.
    pub length: Option<i32>,
}

/// What a header says of lines or columns.
pub(super) struct Line {
    version: u32,
    ascent: i16,
    descent: i16,
    gap: i16,
    /// Rise and run.
    caret_slope: (i16, i16),
}

impl Line {
    pub fn column(font: &Font) -> Self {
        let (em, gap) = (font.units_per_em(), line_gap(font, font.hhea.vertical_line_gap));
        Self { version: 0x1_1000, ascent: clamp(em / 2), descent: clamp(-em / 2), gap, caret_slope: (0, 1) }
    }
}

pub(super) fn write(source: &Source, bounds: &[Option<Bounds>], sfnt: &mut Sfnt, warnings: &mut Warnings) {
    let (font, all) = (source.font, Bounds::of_font(bounds));
    let extents = |advances: &[u16], ink: &dyn Fn([i32; 4]) -> (i32, i32)| -> Vec<Extent> {
        let extent = |(&advance, bounds): (&u16, &Option<Bounds>)| {
            let (bearing, length) = ink(bounds.unwrap_or_default().sides().map(i32::from));
            Extent { advance, bearing: clamp(bearing), length: bounds.map(|_| length) }
        };
        advances.iter().zip(bounds).map(extent).collect()
    };
    let line = Line {
        version: 0x1_0000,
        ascent: clamp(resolve(font.hhea.ascent, all.y_max.into())),
        descent: clamp(resolve(font.hhea.descent, all.y_min.into())),
        gap: line_gap(font, font.hhea.line_gap),
        caret_slope: match font.italic_angle {
            0.0 => (1, 0),
            angle => (100, (100.0 * (-angle).to_radians().tan()).round() as i16),
        },
    };
    let (hhea, hmtx) = tables(&line, &extents(&source.advances, &|[left, _, right, _]| (left, right - left)));
    sfnt.insert(tag::HHEA, hhea);
    sfnt.insert(tag::HMTX, hmtx);
    if font.has_vertical_metrics {
        let (em, origin) = (font.units_per_em(), font.vertical_origin.unwrap_or(font.ascent));
        let advances = fit_advances(&source.glyphs, |glyph| glyph.vertical_width.unwrap_or(em), warnings);
        let ink = |[_, bottom, _, top]: [i32; 4]| (origin.saturating_sub(top), top - bottom);
        let (vhea, vmtx) = tables(&Line::column(font), &extents(&advances, &ink));
        sfnt.insert(tag::VHEA, vhea);
        sfnt.insert(tag::VMTX, vmtx);
    }
}

/// A metric's value, where `computed` is what an offset counts from.
pub(super) fn resolve(metric: Metric, computed: i32) -> i32 {
    let base = if metric.is_offset.unwrap_or(true) { computed } else { 0 };
    base.saturating_add(metric.value.unwrap_or(0))
}

/// Whether the font states its Windows metrics. FontForge's defaults are different if it does.
pub(super) fn states_metrics(font: &Font) -> bool {
    let os2 = &font.os2;
    os2.pfm_family.is_some() || os2.weight_class.or(os2.width_class).is_some() || font.hhea.line_gap.is_some()
}

pub(super) fn line_gap(font: &Font, stated: Option<i16>) -> i16 {
    let usual = (0.09 * f64::from(font.units_per_em())).round_ties_even() as i16;
    stated.unwrap_or(if states_metrics(font) { 0 } else { usual })
}

/// The header and the metrics. Advances that repeat the last one are not stored.
pub(super) fn tables(line: &Line, extents: &[Extent]) -> (Vec<u8>, Vec<u8>) {
    let long = extents.windows(2).rposition(|pair| pair[0].advance != pair[1].advance).map_or(1, |last| last + 2);
    let mut metrics = Vec::with_capacity(2 * (long + extents.len()));
    for (id, extent) in extents.iter().enumerate() {
        if id < long {
            metrics.u16(extent.advance);
        }
        metrics.i16(extent.bearing);
    }
    let inked = extents.iter().filter_map(|extent| {
        let (bearing, length) = (i32::from(extent.bearing), extent.length?);
        Some((bearing, i32::from(extent.advance) - bearing - length, bearing + length))
    });
    let (before, after, reach) = inked.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1), a.2.max(b.2))).unwrap_or_default();
    let mut header = Vec::new();
    header.u32(line.version).i16(line.ascent).i16(line.descent).i16(line.gap);
    header.u16(extents.iter().map(|extent| extent.advance).max().unwrap_or(0));
    header.i16(clamp(before)).i16(clamp(after)).i16(clamp(reach)).i16(line.caret_slope.0).i16(line.caret_slope.1);
    header.resize(LONG_METRICS, 0);
    header.u16(long as u16);
    (header, metrics)
}
