//! Changes to a text, by the places that were read from it.

use std::ops::Range;

use crate::report::{Place, TextEncoding};
use crate::volt::print::Spell;

/// Ranges that do not overlap, each with what replaces it.
#[derive(Default)]
pub(super) struct Splices(Vec<(Range<usize>, String)>);

impl Splices {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Takes back all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn replace(&mut self, place: &Place, with: &(impl Spell + ?Sized)) {
        let mut text = String::new();
        with.spell(&mut text);
        self.0.push((place.range(), text));
    }

    /// Removes a statement with the line end before it.
    pub fn remove(&mut self, place: &Place) {
        self.0.push((place.range(), String::new()));
    }

    pub fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
        for (range, replacement) in self.0 {
            let mut kept = &text[copied..range.start];
            if replacement.is_empty() {
                kept = kept.trim_end_matches([' ', '\t']);
                kept = kept.strip_suffix("\r\n").or_else(|| kept.strip_suffix(['\r', '\n'])).unwrap_or(kept);
            }
            out.extend([kept, &replacement]);
            copied = range.end;
        }
        out + &text[copied..]
    }
}

/// The bytes of a text as VOLT needs them: in the Windows code page, with a bare CR after each line.
pub(crate) fn as_volt_saves(text: &str) -> Vec<u8> {
    let text = text.trim_end_matches(|character| character <= ' ').replace("\r\n", "\r");
    let mut out = String::with_capacity(text.len() + 2);
    out.extend(text.split(['\r', '\n']).flat_map(|line| [line.trim_end_matches([' ', '\t']), "\r"]));
    out.push('\r');
    TextEncoding::Legacy.encode(out)
}
