//! OS/2, BASE, JSTF, and the TrueType tables that are stored whole.

use super::text::{Out, Quoted, line, put};
use crate::font::{Baselines, Extent, Gasp, Hhea, JustificationScript, Metric, Os2, TableData, TrueTypeTable};
use crate::sfd::{base85, instructions};

pub(super) fn os2_bits(out: &mut Out, os2: &Os2) {
    out.field("StyleMap", os2.style_map.map(|bits| format!("0x{bits:04x}")));
    out.field("FSType", os2.fs_type);
    out.field("OS2Version", os2.version);
    out.field("OS2_WeightWidthSlopeOnly", os2.weight_width_slope_only.map(u8::from));
    out.field("OS2_UseTypoMetrics", os2.use_typo_metrics.map(u8::from));
}

pub(super) fn os2_metrics(out: &mut Out, os2: &Os2, hhea: &Hhea) {
    out.field("PfmFamily", os2.pfm_family);
    out.field("TTFWeight", os2.weight_class);
    out.field("TTFWidth", os2.width_class);
    out.field("LineGap", hhea.line_gap);
    out.field("VLineGap", hhea.vertical_line_gap);
    out.field("Panose", os2.panose.map(|digits| digits.map(|digit| digit.to_string()).join(" ")));
    extremes(out, "OS2Typo", os2.typo_ascent, os2.typo_descent);
    out.field("OS2TypoLinegap", os2.typo_line_gap);
    extremes(out, "OS2Win", os2.win_ascent, os2.win_descent);
    extremes(out, "Hhead", hhea.ascent, hhea.descent);
    for (prefix, script) in [("OS2Sub", os2.subscript), ("OS2Sup", os2.superscript)] {
        out.field(&format!("{prefix}XSize"), script.x_size);
        out.field(&format!("{prefix}YSize"), script.y_size);
        out.field(&format!("{prefix}XOff"), script.x_offset);
        out.field(&format!("{prefix}YOff"), script.y_offset);
    }
    out.field("OS2StrikeYSize", os2.strikeout_size);
    out.field("OS2StrikeYPos", os2.strikeout_position);
    out.field("OS2CapHeight", os2.cap_height);
    out.field("OS2XHeight", os2.x_height);
    out.field("OS2FamilyClass", os2.family_class);
    out.field("OS2Vendor", os2.vendor.map(|tag| format!("'{tag}'")));
    let dotted = |words: &[u32]| words.iter().map(|word| format!("{word:08x}")).collect::<Vec<_>>().join(".");
    out.field("OS2CodePages", os2.code_pages.map(|words| dotted(&words)));
    out.field("OS2UnicodeRanges", os2.unicode_ranges.map(|words| dotted(&words)));
}

fn extremes(out: &mut Out, prefix: &str, ascent: Metric, descent: Metric) {
    for (name, metric) in [("Ascent", ascent), ("Descent", descent)] {
        out.field(&format!("{prefix}{name}"), metric.value);
        out.field(&format!("{prefix}{}Offset", &name[..1]), metric.is_offset.map(u8::from));
    }
}

pub(super) fn gasp(out: &mut Out, gasp: &Gasp) {
    put!(out, "GaspTable: {}", gasp.ranges.len()).spaced(gasp.ranges.iter().flat_map(|&(size, flags)| [size, flags]));
    line!(out, " {}", gasp.version);
}

pub(super) fn truetype(out: &mut Out, table: &TrueTypeTable) {
    let mut bytes = table.tag.to_bytes();
    let length = bytes.trim_ascii_end().len().max(1);
    if !bytes[..length].iter().all(u8::is_ascii_graphic) {
        out.altered.push(table.tag.to_string());
        bytes[..length].iter_mut().filter(|byte| !byte.is_ascii_graphic()).for_each(|byte| *byte = b'_');
    }
    let tag = String::from_utf8_lossy(&bytes).replace(['\n', '\r'], " ");
    match &table.data {
        TableData::Numbers(numbers) => {
            line!(out, "ShortTable: {tag} {}", numbers.len());
            for (index, number) in numbers.iter().enumerate() {
                put!(out, "  {number}")
                    .each(table.comments.get(&index), |out, text| _ = put!(out, " {} ", Quoted(text)));
                out.push("\n");
            }
            out.push("EndShort\n");
        }
        TableData::Instructions(code) => program(out, &format!("TtTable: {tag}"), &format!("TtfTable: {tag}"), code),
        TableData::Binary(bytes) => binary(out, &format!("TtfTable: {tag}"), bytes),
    }
}

/// Instructions as text after the first opening if they have a spelling, otherwise as data after the second.
pub(super) fn program(out: &mut Out, spelled: &str, packed: &str, code: &[u8]) {
    match instructions::disassemble(code) {
        Some(text) => _ = out.push(spelled).push("\n").push(&text).push("EndTTInstrs\n"),
        None => binary(out, packed, code),
    }
}

fn binary(out: &mut Out, opening: &str, bytes: &[u8]) {
    line!(out, "{opening} {}", bytes.len());
    base85::encode(bytes, &mut out.text);
    out.push("EndTtf\n");
}

pub(super) fn baselines(out: &mut Out, keyword: &str, baselines: Option<&Baselines>) {
    let Some(Baselines { tags, scripts }) = baselines else { return };
    put!(out, "{keyword}: {}", tags.len()).spaced(tags.iter().map(|tag| format!("'{tag}'"))).push("\n");
    for script in scripts {
        put!(out, "BaseScript: '{}' {} ", script.script, script.default_baseline).spaced(&script.positions);
        for language in &script.extents {
            open_extent(out, language).each(&language.features, |out, feature| _ = open_extent(out, feature).push("}"));
            out.push("}");
        }
        out.push("\n");
    }
}

fn open_extent<'a>(out: &'a mut Out, extent: &Extent) -> &'a mut Out {
    put!(out, " {{ '{}' {} {}", extent.tag, extent.min, extent.max)
}

pub(super) fn justification(out: &mut Out, scripts: &[JustificationScript]) {
    for script in scripts {
        line!(out, "Justify: '{}'", script.script);
        if !script.extenders.is_empty() {
            out.push("JstfExtender: ").names(&script.extenders).push("\n");
        }
        for language in &script.languages {
            line!(out, "JstfLang: '{}' {}", language.language, language.priorities.len());
            for priority in &language.priorities {
                out.push("JstfPrio:\n");
                for (way, lookups) in [("Shrink", &priority.shrink), ("Extend", &priority.extend)] {
                    let lists = [("Enable", &lookups.enable), ("Disable", &lookups.disable), ("Max", &lookups.max)];
                    for (action, names) in lists.into_iter().filter(|(_, names)| !names.is_empty()) {
                        put!(out, "Jstf{action}{way}:").spaced(names.iter().map(|name| Quoted(name))).push("\n");
                    }
                }
            }
        }
    }
    if !scripts.is_empty() {
        out.push("EndJustify\n");
    }
}
