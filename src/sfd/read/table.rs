//! OS/2, BASE, JSTF, and the TrueType tables that are stored whole.

use crate::font::{
    BaselineScript, Baselines, Bytes, Extent, GlyphNames, JustificationLanguage, JustificationPriority,
    JustificationScript, Os2, TableData, TrueTypeTable,
};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::instructions;

/// Reads a value of the OS/2 table, if `key` names one.
pub(super) fn os2(os2: &mut Os2, key: &str, fields: &mut Fields) -> Parsed<bool> {
    match key {
        "os2version" => os2.version = Some(fields.unsigned_short()?),
        "fstype" => os2.fs_type = Some(fields.unsigned_short()?).filter(|&bits| bits != u16::MAX),
        "stylemap" => os2.style_map = Some(fields.hex()? as u16),
        "os2_weightwidthslopeonly" => os2.weight_width_slope_only = Some(fields.flag()?),
        "os2_usetypometrics" => os2.use_typo_metrics = Some(fields.flag()?),
        "pfmfamily" => os2.pfm_family = Some(fields.short()? as u8),
        "ttfweight" | "pfmweight" => os2.weight_class = Some(fields.unsigned_short()?),
        "ttfwidth" => os2.width_class = Some(fields.unsigned_short()?),
        "panose" => os2.panose = Some(fields.array(|fields| Ok(fields.short()? as u8))?),
        "os2typoascent" => os2.typo_ascent.value = Some(fields.int()?),
        "os2typoaoffset" => os2.typo_ascent.is_offset = Some(fields.flag()?),
        "os2typodescent" => os2.typo_descent.value = Some(fields.int()?),
        "os2typodoffset" => os2.typo_descent.is_offset = Some(fields.flag()?),
        "os2typolinegap" | "os2linegap" => os2.typo_line_gap = Some(fields.short()?),
        "os2winascent" => os2.win_ascent.value = Some(fields.int()?),
        "os2winaoffset" => os2.win_ascent.is_offset = Some(fields.flag()?),
        "os2windescent" => os2.win_descent.value = Some(fields.int()?),
        "os2windoffset" => os2.win_descent.is_offset = Some(fields.flag()?),
        "os2subxsize" => os2.subscript.x_size = Some(fields.short()?),
        "os2subysize" => os2.subscript.y_size = Some(fields.short()?),
        "os2subxoff" => os2.subscript.x_offset = Some(fields.short()?),
        "os2subyoff" => os2.subscript.y_offset = Some(fields.short()?),
        "os2supxsize" => os2.superscript.x_size = Some(fields.short()?),
        "os2supysize" => os2.superscript.y_size = Some(fields.short()?),
        "os2supxoff" => os2.superscript.x_offset = Some(fields.short()?),
        "os2supyoff" => os2.superscript.y_offset = Some(fields.short()?),
        "os2strikeysize" => os2.strikeout_size = Some(fields.short()?),
        "os2strikeypos" => os2.strikeout_position = Some(fields.short()?),
        "os2capheight" => os2.cap_height = Some(fields.short()?),
        "os2xheight" => os2.x_height = Some(fields.short()?),
        "os2familyclass" => os2.family_class = Some(fields.short()?),
        "os2vendor" => os2.vendor = Some(fields.tag()?),
        "os2codepages" => os2.code_pages = Some(fields.array(dotted_hex)?),
        "os2unicoderanges" => os2.unicode_ranges = Some(fields.array(dotted_hex)?),
        _ => return Ok(false),
    }
    Ok(true)
}

pub(super) fn dotted_hex(fields: &mut Fields) -> Parsed<u32> {
    fields.eat(".");
    fields.hex()
}

pub(super) fn truetype(key: &str, fields: &mut Fields) -> Parsed<TrueTypeTable> {
    let mut table = TrueTypeTable { tag: fields.bare_tag(), ..TrueTypeTable::default() };
    table.data = match key {
        "tttable" => TableData::Instructions(program(fields)?),
        "ttftable" => {
            let length = fields.int()?;
            return Ok(TrueTypeTable::new(table.tag, &fields.binary(length)?));
        }
        _ => {
            let mut numbers = Vec::new();
            fields.int::<usize>()?;
            while fields.more() {
                numbers.push(fields.short()?);
                if fields.at_string() {
                    table.comments.insert(numbers.len() - 1, fields.string()?);
                }
            }
            TableData::Numbers(numbers)
        }
    };
    Ok(table)
}

pub(super) fn program(fields: &mut Fields) -> Parsed<Bytes> {
    instructions::assemble(fields.remainder()).map(Bytes::from).map_err(|(offset, expected)| {
        fields.advance(offset);
        fields.expected(expected)
    })
}

pub(super) fn baselines(fields: &mut Fields) -> Parsed<Baselines> {
    let count = fields.int()?;
    let tags = fields.repeat(count, Fields::tag)?;
    let script = |fields: &mut Fields| {
        Ok(BaselineScript {
            script: fields.tag()?,
            default_baseline: fields.unsigned_short()?,
            positions: fields.list(Fields::at_number, Fields::short)?,
            extents: extents(fields, true)?,
        })
    };
    Ok(Baselines { tags, scripts: fields.list(|fields| fields.eat("BaseScript:"), script)? })
}

fn extents(fields: &mut Fields, of_languages: bool) -> Parsed<Vec<Extent>> {
    let extent = |fields: &mut Fields| {
        let (tag, min, max) = (fields.tag()?, fields.short()?, fields.short()?);
        let features = if of_languages { extents(fields, false)? } else { Vec::new() };
        fields.expect("}").map(|()| Extent { tag, min, max, features })
    };
    fields.list(|fields| fields.eat("{"), extent)
}

pub(super) fn justification(fields: &mut Fields) -> Parsed<Vec<JustificationScript>> {
    let mut scripts = Vec::new();
    loop {
        let mut script = JustificationScript { script: fields.tag()?, ..JustificationScript::default() };
        while fields.more() && !fields.eat("Justify:") {
            if fields.eat("JstfExtender:") {
                script.extenders = GlyphNames::parse(fields.line());
                continue;
            }
            fields.expect("JstfLang:")?;
            let language = fields.tag()?;
            fields.line();
            let priorities = fields.list(|fields| fields.eat("JstfPrio:"), priority)?;
            script.languages.push(JustificationLanguage { language, priorities });
        }
        scripts.push(script);
        if !fields.more() {
            return Ok(scripts);
        }
    }
}

fn priority(fields: &mut Fields) -> Parsed<JustificationPriority> {
    let mut priority = JustificationPriority::default();
    loop {
        let JustificationPriority { shrink, extend } = &mut priority;
        let lists = [
            ("JstfEnableShrink:", &mut shrink.enable),
            ("JstfDisableShrink:", &mut shrink.disable),
            ("JstfMaxShrink:", &mut shrink.max),
            ("JstfEnableExtend:", &mut extend.enable),
            ("JstfDisableExtend:", &mut extend.disable),
            ("JstfMaxExtend:", &mut extend.max),
        ];
        let Some((_, list)) = lists.into_iter().find(|(keyword, _)| fields.eat(keyword)) else { break };
        *list = fields.list(Fields::at_string, Fields::name)?;
    }
    Ok(priority)
}
