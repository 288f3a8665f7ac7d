//! A glyph's anchors, kerning, substitutions and positionings.

use super::Printer;
use super::glyph::list;
use super::lookup::feature_tag;
use super::text::{Braced, Out, Pair, Quoted, put};
use crate::font::{Action, Anchor, Carets, Glyph, GlyphRule, Kern, ValueRecord};
use crate::sfd::read::Binding;
use crate::sfd::words::{ANCHOR_KINDS, RULE_KINDS};

pub(super) fn anchor(out: &mut Out, anchor: &Anchor) {
    let (class, kind) = (Quoted(&anchor.class), ANCHOR_KINDS.word(anchor.kind));
    put!(out, "AnchorPoint: {class} {} {kind} {}", Pair(anchor.point), anchor.component);
    if anchor.x_device.is_some() || anchor.y_device.is_some() {
        out.spaced([&anchor.x_device, &anchor.y_device].map(|device| Braced(device.as_deref())));
    }
    out.spaced(anchor.contour_point).push("\n");
}

impl Printer<'_> {
    pub(super) fn rules(&self, out: &mut Out, glyph: &Glyph) {
        let keywords =
            if self.dialect.version1.is_some() { ["KernsSLIFO:", "VKernsSLIFO:"] } else { ["Kerns2:", "VKerns2:"] };
        for (keyword, kerns) in keywords.into_iter().zip([&glyph.kerns, &glyph.vertical_kerns]) {
            list(out, keyword, kerns, |out, kern| self.kern(out, kern));
        }
        let before = glyph.carets.as_ref().map_or(0, |carets| carets.rules_before.min(glyph.rules.len()));
        out.each(&glyph.rules[..before], |out, rule| self.rule(out, rule));
        out.each(&glyph.carets, |out, carets| self.carets(out, carets));
        out.each(&glyph.rules[before..], |out, rule| self.rule(out, rule));
    }

    fn kern(&self, out: &mut Out, kern: &Kern) {
        put!(out, " {} {} ", kern.second.0, kern.value);
        match self.binding(&kern.subtable) {
            Some(binding) => put!(out, "{} {}", binding.scripts, binding.flags),
            None => put!(out, "{}", Quoted(&kern.subtable)),
        };
        out.spaced(kern.device.as_deref().map(|device| Braced(Some(device))));
    }

    fn carets(&self, out: &mut Out, carets: &Carets) {
        out.push(if self.dialect.version1.is_some() { "LCarets: 0 65535 '    '" } else { "LCarets2:" });
        out.spaced([carets.positions.len()]).spaced(&carets.positions).push("\n");
    }

    fn rule(&self, out: &mut Out, rule: &GlyphRule) {
        out.push(RULE_KINDS.word(rule.action.lookup_kind()));
        match self.binding(&rule.subtable) {
            Some(binding) if binding == Binding::of(b"liga") => out.push(": "),
            Some(binding) => feature_tag(put!(out, ": {} {} ", binding.flags, binding.scripts), binding.tag).push(" "),
            None => put!(out, "2: {} ", Quoted(&rule.subtable)),
        };
        match &rule.action {
            Action::Single(name) => out.rest_of_line(name),
            Action::Multiple(names) | Action::Alternate(names) | Action::Ligature(names) => out.names(names),
            Action::Position(value) => value_record(out, value),
            Action::Pair { second, values } => {
                value_record(value_record(out.word(second).push(" "), &values[0]).push(" "), &values[1])
            }
        }
        .push("\n");
    }
}

fn value_record<'a>(out: &'a mut Out, value: &ValueRecord) -> &'a mut Out {
    put!(out, "dx={} dy={} dh={} dv={}", value.x_placement, value.y_placement, value.x_advance, value.y_advance);
    let Some(devices) = &value.devices else { return out };
    let [x, y, h, v] = [&devices.x_placement, &devices.y_placement, &devices.x_advance, &devices.y_advance]
        .map(|device| Braced(device.as_ref()));
    put!(out, " [ddx={x} ddy={y} ddh={h} ddv={v}]")
}
