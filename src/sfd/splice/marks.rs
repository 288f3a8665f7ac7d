//! The commonest editor state, cut out of a glyph's source directly.
//!
//! Nearly every glyph of a validated font has some, and a merge would print each of them twice.

use super::Patch;
use crate::font::{Glyph, Layer};
use crate::sfd::grammar::{lines_starting, past_line};
use crate::sfd::print::Out;

/// What removes the validation mark and deselects the references; `None` if the glyph has other editor state, or is
/// not spelled as FontForge spells it.
pub(super) fn cleared(glyph: &Glyph) -> Option<Vec<Patch>> {
    let Layer { contours, references, validation, .. } = &glyph.foreground;
    // A layer that is left empty would lose its heading too.
    if glyph.has_editor_state_beyond_marks() || contours.is_empty() && references.is_empty() {
        return None;
    }
    let text = &glyph.place.source()?.text;
    let lines = |word| lines_starting(text, glyph.place.range(), word).map(|start| start..past_line(text, start));
    let mut patches: Vec<Patch> = lines("Validated:").map(|line| (line, Out::default())).collect();
    let is_indented = patches.iter().any(|(line, _)| text[..line.start].ends_with([' ', '\t']));
    let selected = references.iter().filter(|reference| reference.selected).count();
    if is_indented || patches.len() != usize::from(validation.is_some()) {
        return None;
    }
    if selected > 0 {
        let letters = lines("Refer:").filter_map(|line| Some(line.start + text[line].find(" S ")? + 1));
        patches.extend(letters.map(|at| (at..at + 1, Out { text: "N".into(), ..Out::default() })));
    }
    (patches.len() == usize::from(validation.is_some()) + selected).then_some(patches)
}
