//! Apple's state machines and names.

use super::text::{Out, Quoted, line, put};
use crate::font::{LookupKind, MacFeature, MacName, StateMachine, Transition};
use crate::sfd::words::MACHINE_KINDS;

pub(super) fn state_machine(out: &mut Out, machine: &StateMachine) {
    let (keyword, classes) = (MACHINE_KINDS.word(machine.kind), machine.classes.len() + StateMachine::FIXED_CLASSES);
    line!(out, "{keyword}2: {} {} {classes} {}", Quoted(&machine.subtable), machine.flags, machine.states.len());
    out.each(&machine.classes, |out, class| _ = out.push("  Class: ").counted(class).push("\n"));
    out.each(machine.states.iter().flatten(), |out, entry| transition(out, entry, machine.kind)).push("EndASM\n");
}

fn transition(out: &mut Out, entry: &Transition, kind: LookupKind) {
    put!(out, " {} {} ", entry.next_state, entry.flags);
    match kind {
        LookupKind::AppleContext => out.each([&entry.mark_lookup, &entry.current_lookup], |out, lookup| {
            _ = if let Some(name) = lookup { put!(out, "{} ", Quoted(name)) } else { out.push("~ ") };
        }),
        LookupKind::AppleInsertion => out.each([&entry.mark_insertion, &entry.current_insertion], |out, glyphs| {
            _ = if glyphs.is_empty() { out.push("0 ") } else { out.counted(glyphs).push(" ") };
        }),
        LookupKind::AppleKerning => {
            put!(out, "{} ", entry.kerns.len()).each(&entry.kerns, |out, kern| _ = put!(out, "{kern} "))
        }
        _ => out,
    }
    .push("\n");
}

pub(super) fn features(out: &mut Out, features: &[MacFeature]) {
    for feature in features {
        line!(out, "MacFeat: {} {} {}", feature.feature, u8::from(feature.exclusive), feature.default_setting);
        out.each(&feature.names, name);
        for setting in &feature.settings {
            line!(out, "MacSetting: {}", setting.setting).each(&setting.names, name);
        }
    }
    if !features.is_empty() {
        out.push("EndMacFeatures\n");
    }
}

pub(super) fn name(out: &mut Out, name: &MacName) {
    put!(out, "MacName: {} {} {} \"", name.encoding, name.language, name.text.chars().count());
    for character in name.text.chars() {
        match u8::try_from(character) {
            Ok(byte @ (..b' ' | b'"' | b'\\' | 0x7f..)) => put!(out, "\\{byte:03o}"),
            Ok(_) => put!(out, "{character}"),
            Err(_) => {
                out.altered.push(name.text.clone());
                out.push("?")
            }
        };
    }
    out.push("\"\n");
}
