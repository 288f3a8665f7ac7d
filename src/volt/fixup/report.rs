//! What moving a project changed.

use std::fmt;
use std::path::Path;

use crate::files::{Staged, Worth};
use crate::font::Name;
use crate::report::Result;

/// What [`Document::fixup`](crate::Document::fixup) found and did. It prints as a log.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixupReport {
    /// The glyphs that the old project did not have. They need a type, anchors and rules.
    pub new: Vec<Name>,
    /// The glyphs whose name changed, as (old, new).
    pub renamed: Vec<(Name, Name)>,
    /// The glyphs that the new font lacks. Those with neither a name nor any data are not listed.
    pub lost: Vec<Name>,
    /// Each definition, rule, anchor or character that was dropped, with its line in the old project.
    pub lost_data: Vec<String>,
    /// Each rule or range that is now written glyph by glyph, so as to keep its meaning in the new order.
    pub rewritten: Vec<String>,
}

impl FixupReport {
    /// Writes the log; `-` is standard output.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Staged::new(path.as_ref(), self.to_string().into_bytes(), Worth::Unique)?.commit()
    }
}

impl fmt::Display for FixupReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        section(f, "New glyphs", self.new.iter())?;
        section(f, "Renamed glyphs", self.renamed.iter().map(|(old, new)| format!("{old} -> {new}")))?;
        section(f, "Lost glyphs", self.lost.iter())?;
        section(f, "Lost data", self.lost_data.iter())?;
        section(f, "Rewritten", self.rewritten.iter())
    }
}

fn section(f: &mut fmt::Formatter, title: &str, mut lines: impl ExactSizeIterator<Item: fmt::Display>) -> fmt::Result {
    writeln!(f, "{title}: {}", lines.len())?;
    lines.try_for_each(|line| writeln!(f, "  {line}"))
}
