//! A glyph's anchors, kerning, substitutions and positionings.

use super::glyph::GlyphDraft;
use super::{Setting, version1};
use crate::font::{
    Action, Anchor, Carets, GlyphIndex, GlyphNames, GlyphRule, Kern, LookupKind, Name, ValueDevices, ValueRecord,
};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::{ANCHOR_KINDS, RULE_KINDS};

/// Reads a statement, if `key` is about layout.
pub(super) fn statement(draft: &mut GlyphDraft, key: &str, fields: &mut Fields, setting: &Setting) -> Parsed<bool> {
    if key == "anchorpoint" {
        draft.glyph.anchors.push(anchor(fields, setting)?);
        return Ok(true);
    }
    let stem = key.trim_end_matches('2');
    let (kind, is_old) = (RULE_KINDS.value(stem), stem == key);
    let vertical = stem.starts_with('v');
    let kerning = matches!(stem.trim_start_matches('v'), "kerns" | "kernssli" | "kernsslif" | "kernsslifo");
    if kind.is_none() && !kerning && stem != "lcarets" {
        return Ok(false);
    }
    version1::check_version(setting.draft.is_version1(), is_old, fields)?;
    let glyph = &mut draft.glyph;
    match kind {
        Some(kind) if is_old => draft.old.get_or_insert_default().read_rule(glyph, kind, fields)?,
        Some(kind) => {
            glyph.rules.push(GlyphRule { subtable: setting.shared_name(fields)?, action: action(kind, fields)? })
        }
        None if kerning && is_old => draft.old.get_or_insert_default().read_kerns(key, fields)?,
        None if kerning => {
            let kerns = fields.list(Fields::more, |fields| kern(fields, setting))?;
            if vertical { &mut glyph.vertical_kerns } else { &mut glyph.kerns }.extend(kerns);
        }
        None => {
            if is_old {
                version1::Binding::read(fields)?;
            }
            let count = fields.int()?;
            let positions = fields.repeat(count, Fields::short)?;
            glyph.carets = Some(Carets { positions, rules_before: glyph.rules.len() });
        }
    }
    Ok(true)
}

fn anchor(fields: &mut Fields, setting: &Setting) -> Parsed<Anchor> {
    let (class, point) = (setting.shared_name(fields)?, fields.point()?);
    let mut anchor = Anchor::new(class, fields.choice(&ANCHOR_KINDS)?, point);
    if fields.more() {
        anchor.component = fields.unsigned_short()?;
        (anchor.x_device, anchor.y_device) = (fields.boxed_device()?, fields.boxed_device()?);
    }
    if fields.at_number() {
        anchor.contour_point = fields.unless_negative()?;
    }
    Ok(anchor)
}

fn kern(fields: &mut Fields, setting: &Setting) -> Parsed<Kern> {
    let (second, value) = (GlyphIndex(fields.int()?), fields.short()?);
    Ok(Kern { second, value, subtable: setting.shared_name(fields)?, device: fields.boxed_device()? })
}

pub(super) fn action(kind: LookupKind, fields: &mut Fields) -> Parsed<Action> {
    Ok(match kind {
        // FontForge takes the whole line as the name.
        LookupKind::SingleSubstitution => Action::Single(bare_name(fields.line().trim_ascii_end())),
        LookupKind::MultipleSubstitution => Action::Multiple(GlyphNames::parse(fields.line())),
        LookupKind::AlternateSubstitution => Action::Alternate(GlyphNames::parse(fields.line())),
        LookupKind::LigatureSubstitution => Action::Ligature(GlyphNames::parse(fields.line())),
        LookupKind::SinglePosition => Action::Position(value_record(fields)?),
        _ => {
            let (second, first_value) = (bare_name(fields.word()), value_record(fields)?);
            // Version 1 puts a bar before the second glyph's values, and FontForge reads no further.
            let has_bar = fields.eat("|");
            let second_value = Some(value_record(fields)?).filter(|_| !has_bar).unwrap_or_default();
            Action::Pair { second, values: [first_value, second_value] }
        }
    })
}

fn bare_name(text: &str) -> Name {
    GlyphNames::split_note(text).0.into()
}

fn value_record(fields: &mut Fields) -> Parsed<ValueRecord> {
    let mut value = |label| fields.expect(label).and_then(|()| fields.short());
    let (x_placement, y_placement, x_advance, y_advance) = (value("dx=")?, value("dy=")?, value("dh=")?, value("dv=")?);
    let mut devices = ValueDevices::default();
    if fields.eat("[") {
        let mut device = |label| if fields.eat(label) { fields.device() } else { Ok(None) };
        (devices.x_placement, devices.y_placement) = (device("ddx=")?, device("ddy=")?);
        (devices.x_advance, devices.y_advance) = (device("ddh=")?, device("ddv=")?);
        fields.expect("]")?;
    }
    let devices = (devices != ValueDevices::default()).then(|| Box::new(devices));
    Ok(ValueRecord { x_placement, y_placement, x_advance, y_advance, devices })
}
