//! Apple's state machines and names.

use super::context::called_lookup;
use super::version1;
use crate::font::{GlyphNames, LookupKind, MacFeature, MacName, MacSetting, Name, StateMachine, Transition};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::MACHINE_KINDS;

pub(super) fn state_machine(
    keyword: &str,
    fields: &mut Fields,
    old: Option<&mut version1::Header>,
) -> Parsed<StateMachine> {
    let kind = MACHINE_KINDS.value(keyword).unwrap_or(LookupKind::AppleRearrangement);
    let subtable = match old {
        Some(old) => old.read_machine_binding(fields).map(|()| Name::default())?,
        None => fields.name()?,
    };
    let (flags, class_count, state_count) = (fields.unsigned_short()?, fields.int::<usize>()?, fields.int()?);
    let listed =
        class_count.checked_sub(StateMachine::FIXED_CLASSES).ok_or_else(|| fields.expected("at least four classes"))?;
    let classes = fields.repeat(listed, |fields| fields.expect("Class:").and_then(|()| fields.counted_names()))?;
    let states = fields.repeat(state_count, |fields| fields.repeat(class_count, |fields| transition(fields, kind)))?;
    Ok(StateMachine { subtable, kind, classes, states, flags })
}

fn transition(fields: &mut Fields, kind: LookupKind) -> Parsed<Transition> {
    let mut entry = Transition { next_state: fields.int()?, flags: fields.unsigned_short()?, ..Transition::default() };
    let lookup = |fields: &mut Fields| if fields.eat("~") { Ok(None) } else { called_lookup(fields).map(Some) };
    match kind {
        LookupKind::AppleContext => (entry.mark_lookup, entry.current_lookup) = (lookup(fields)?, lookup(fields)?),
        LookupKind::AppleInsertion => {
            (entry.mark_insertion, entry.current_insertion) = (insertion(fields)?, insertion(fields)?);
        }
        LookupKind::AppleKerning => {
            let count = fields.int()?;
            entry.kerns = fields.repeat(count, Fields::short)?;
        }
        _ => {}
    }
    Ok(entry)
}

fn insertion(fields: &mut Fields) -> Parsed<GlyphNames> {
    let length: usize = fields.int()?;
    if length == 0 {
        return Ok(GlyphNames::default());
    }
    fields.peek();
    let text = fields.remainder().get(..length).ok_or_else(|| fields.expected("glyph names of the given length"))?;
    fields.advance(length);
    Ok(GlyphNames::parse(text))
}

pub(super) fn features(fields: &mut Fields) -> Parsed<Vec<MacFeature>> {
    let setting = |fields: &mut Fields| Ok(MacSetting { setting: fields.int()?, names: names(fields)? });
    let feature = |fields: &mut Fields| {
        Ok(MacFeature {
            feature: fields.int()?,
            exclusive: fields.flag()?,
            default_setting: fields.int()?,
            names: names(fields)?,
            settings: fields.list(|fields| fields.eat("MacSetting:"), setting)?,
        })
    };
    let mut is_first = true;
    fields.list(|fields| std::mem::take(&mut is_first) || fields.eat("MacFeat:"), feature)
}

/// The `MacName:` lines that follow.
pub(super) fn names(fields: &mut Fields) -> Parsed<Vec<MacName>> {
    let name = |fields: &mut Fields| {
        let [encoding, language, _length] = fields.array(Fields::int)?;
        Ok(MacName { encoding, language, text: unescape(fields.raw_string()?) })
    };
    fields.list(|fields| fields.eat("MacName:"), name)
}

/// Reads a backslash and three octal digits as a byte.
fn unescape(text: &str) -> String {
    let mut parts = text.split('\\');
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let byte = part.get(..3).and_then(|digits| u8::from_str_radix(digits, 8).ok());
        name.push(byte.map_or('\\', char::from));
        name.push_str(if byte.is_some() { &part[3..] } else { part });
    }
    name
}
