//! `pfminfo`: the values of OS/2, `hhea` and `vhea`.

use read_fonts::{FontRef, TableProvider};

use super::value::{Node, record};
use crate::font::{Font, Metric, Tag};

/// Stored values that a `Font` lacks, because they are worked out anew for each output.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Os2Extras {
    average_width: i16,
    first_char: u16,
    last_char: u16,
    default_char: u16,
    break_char: u16,
    /// The "optimised for ClearType" flag of `head`.
    pub cleartype: bool,
}

impl Os2Extras {
    pub fn of(sfnt: &FontRef) -> Self {
        const CLEARTYPE: u16 = 1 << 13;
        let cleartype = sfnt.head().is_ok_and(|head| head.flags().bits() & CLEARTYPE != 0);
        let Ok(os2) = sfnt.os2() else { return Self { cleartype, ..Self::default() } };
        Self {
            average_width: os2.x_avg_char_width(),
            first_char: os2.us_first_char_index(),
            last_char: os2.us_last_char_index(),
            default_char: os2.us_default_char().unwrap_or(0),
            break_char: os2.us_break_char().unwrap_or(0),
            cleartype,
        }
    }
}

/// The typographic, Windows and `hhea` ascent and descent: each value, and whether it is flagged as an offset.
type LineMetrics = [(i32, bool); 6];

fn line_metrics(font: &Font) -> LineMetrics {
    let (os2, hhea) = (&font.os2, &font.hhea);
    let metrics = [&os2.typo_ascent, &os2.typo_descent, &os2.win_ascent, &os2.win_descent, &hhea.ascent, &hhea.descent];
    metrics.map(|metric: &Metric| (metric.value.unwrap_or(0), metric.is_offset.unwrap_or(true)))
}

/// As `info` gives it.
pub(super) fn in_info<'a>(font: &'a Font, extras: &Os2Extras) -> Node<'a> {
    table(font, extras, line_metrics(font))
}

/// As the font table gives it. For an sfnt, LuaTeX sets every offset flag there, and makes the typographic values
/// offsets from the font's ascent and descent.
pub(super) fn in_table<'a>(font: &'a Font, sfnt: Option<&Os2Extras>) -> Node<'a> {
    let mut metrics = line_metrics(font);
    if sfnt.is_some() {
        if font.os2.typo_ascent.value.is_some() {
            metrics[0].0 -= font.ascent;
            metrics[1].0 += font.descent;
        }
        metrics = metrics.map(|(value, _)| (value, true));
    }
    table(font, &sfnt.copied().unwrap_or_default(), metrics)
}

fn table<'a>(font: &'a Font, extras: &Os2Extras, metrics: LineMetrics) -> Node<'a> {
    let [typo_ascent, typo_descent, win_ascent, win_descent, hhea_ascent, hhea_descent] = metrics;
    let (os2, hhea) = (&font.os2, &font.hhea);
    let or_zero = |value: Option<i16>| value.unwrap_or(0);
    record! {
        pfmset: os2.weight_class.is_some(),
        pfmfamily: os2.pfm_family.unwrap_or(0),
        weight: os2.weight_class.unwrap_or(0),
        width: os2.width_class.unwrap_or(0),
        fstype: os2.fs_type.map_or(-1, i32::from),
        avgwidth: extras.average_width,
        firstchar: extras.first_char,
        lastchar: extras.last_char,
        os2_defaultchar: extras.default_char,
        os2_breakchar: extras.break_char,
        hheadset: hhea.line_gap.is_some(),
        hhead_ascent: hhea_ascent.0,
        hheadascent_add: hhea_ascent.1,
        hhead_descent: hhea_descent.0,
        hheaddescent_add: hhea_descent.1,
        linegap: or_zero(hhea.line_gap),
        vheadset: font.has_vertical_metrics && hhea.vertical_line_gap.is_some(),
        vlinegap: or_zero(hhea.vertical_line_gap),
        os2_typoascent: typo_ascent.0,
        typoascent_add: typo_ascent.1,
        os2_typodescent: typo_descent.0,
        typodescent_add: typo_descent.1,
        os2_typolinegap: or_zero(os2.typo_line_gap),
        os2_winascent: win_ascent.0,
        winascent_add: win_ascent.1,
        os2_windescent: win_descent.0,
        windescent_add: win_descent.1,
        subsuper_set: os2.subscript.x_size.is_some(),
        os2_subxsize: or_zero(os2.subscript.x_size),
        os2_subysize: or_zero(os2.subscript.y_size),
        os2_subxoff: or_zero(os2.subscript.x_offset),
        os2_subyoff: or_zero(os2.subscript.y_offset),
        os2_supxsize: or_zero(os2.superscript.x_size),
        os2_supysize: or_zero(os2.superscript.y_size),
        os2_supxoff: or_zero(os2.superscript.x_offset),
        os2_supyoff: or_zero(os2.superscript.y_offset),
        os2_strikeysize: or_zero(os2.strikeout_size),
        os2_strikeypos: or_zero(os2.strikeout_position),
        os2_family_class: or_zero(os2.family_class),
        os2_xheight: or_zero(os2.x_height),
        os2_capheight: or_zero(os2.cap_height),
        os2_vendor: os2.vendor.unwrap_or(Tag::new(b"PfEd")),
        codepages: os2.code_pages.map(Node::list),
        unicoderanges: os2.unicode_ranges.map(Node::list),
        panose_set: os2.panose.is_some(),
        panose: panose(os2.panose.unwrap_or_default()),
    }
}

/// The name of each PANOSE digit, and of its values from 2 on, as they are for text faces.
#[rustfmt::skip]
const PANOSE: [(&str, &[&str]); 10] = [
    ("familytype", &["Text and Display", "Script", "Decorative", "Pictorial"]),
    ("serifstyle", &[
        "Cove", "Obtuse Cove", "Square Cove", "Obtuse Square Cove", "Square", "Thin", "Bone", "Exaggerated", "Triangle",
        "Normal Sans", "Obtuse Sans", "Perp Sans", "Flared", "Rounded",
    ]),
    ("weight", &["Very Light", "Light", "Thin", "Book", "Medium", "Demi", "Bold", "Heavy", "Black", "Nord"]),
    ("proportion", &[
        "Old Style", "Modern", "Even Width", "Expanded", "Condensed", "Very Expanded", "Very Condensed", "Monospaced",
    ]),
    ("contrast", &["None", "Very Low", "Low", "Medium Low", "Medium", "Medium High", "High", "Very High"]),
    ("strokevariation", &[
        "Gradual/Diagonal", "Gradual/Transitional", "Gradual/Vertical", "Gradual/Horizontal", "Rapid/Vertical",
        "Rapid/Horizontal", "Instant/Vertical",
    ]),
    ("armstyle", &[
        "Straight Arms/Horizontal", "Straight Arms/Wedge", "Straight Arms/Vertical", "Straight Arms/Single Serif",
        "Straight Arms/Double Serif", "Non-Straight Arms/Horizontal", "Non-Straight Arms/Wedge",
        "Non-Straight Arms/Vertical", "Non-Straight Arms/Single Serif", "Non-Straight Arms/Double Serif",
    ]),
    ("letterform", &[
        "Normal/Contact", "Normal/Weighted", "Normal/Boxed", "Normal/Flattened", "Normal/Rounded", "Normal/Off Center",
        "Normal/Square", "Oblique/Contact", "Oblique/Weighted", "Oblique/Boxed", "Oblique/Flattened", "Oblique/Rounded",
        "Oblique/Off Center", "Oblique/Square",
    ]),
    ("midline", &[
        "Standard/Trimmed", "Standard/Pointed", "Standard/Serifed", "High/Trimmed", "High/Pointed", "High/Serifed",
        "Constant/Trimmed", "Constant/Pointed", "Constant/Serifed", "Low/Trimmed", "Low/Pointed", "Low/Serifed",
    ]),
    ("xheight", &[
        "Constant/Small", "Constant/Standard", "Constant/Large", "Ducking/Small", "Ducking/Standard", "Ducking/Large",
    ]),
];

fn panose<'a>(digits: [u8; 10]) -> Node<'a> {
    Node::keyed(PANOSE.into_iter().zip(digits).map(|((key, values), digit)| {
        (key, *["Any", "No Fit"].iter().chain(values).nth(digit.into()).unwrap_or(&"Any"))
    }))
}
