//! The design space of a multiple-master font.

use super::text::{Out, Real, line, put};
use super::{apple, glyph_room};
use crate::font::{Font, MultipleMaster};

pub(in crate::sfd) fn design_space(out: &mut Out, design: &MultipleMaster) {
    let MultipleMaster { axes, masters, named_instances, .. } = design;
    line!(out, "MMCounts: {} {} {} {}", masters.len(), axes.len(), u8::from(design.apple), named_instances.len());
    out.push("MMAxis:").each(axes, |out, axis| _ = out.push(" ").word(&axis.name));
    out.push("\nMMPositions:").spaced(masters.iter().flat_map(|master| &master.position).copied().map(Real));
    out.push("\nMMWeights:").spaced(masters.iter().map(|master| Real(master.weight))).push("\n");
    for (number, axis) in axes.iter().enumerate() {
        put!(out, "MMAxisMap: {number} {}", axis.map.len());
        out.each(&axis.map, |out, &(normalized, design)| _ = put!(out, " {}=>{}", Real(normalized), Real(design)));
        out.push("\n").each(&axis.names, apple::name);
    }
    for (keyword, text) in [("MMCDV", &design.convert_design_vector), ("MMNDV", &design.normalize_design_vector)] {
        out.each(text, |out, text| _ = line!(out, "{keyword}:\n{text}\nEndMMSubroutine"));
    }
    for (number, instance) in named_instances.iter().enumerate() {
        put!(out, "MMNamedInstance: {number} ").spaced(instance.coordinates.iter().copied().map(Real));
        out.push("\n").each(&instance.names, apple::name);
    }
}

pub(in crate::sfd) fn begin_masters(out: &mut Out, blended: &Font, design: &MultipleMaster) {
    let rooms = design.masters.iter().map(|master| &master.font).chain([blended]).map(glyph_room);
    line!(out, "BeginMMFonts: {} {}", design.masters.len() + 1, rooms.fold(design.capacity.into(), u64::max));
}
