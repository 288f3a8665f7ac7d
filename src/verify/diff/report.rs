//! What a comparison finds, and how it reads.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::font::{Name, Tag};
use crate::report::plural;
use crate::verify::{Direction, Shaped};

/// The differences between two fonts, A and B. It prints as a report.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// Differences in metrics and glyphs.
    pub changes: Vec<Change>,
    /// The shortest example for each lookup that shapes differently.
    pub runs: Vec<RunExample>,
    /// The lines of text that shape differently.
    pub texts: Vec<TextExample>,
    /// How many runs or lines were shaped. None need be if both fonts build the same layout tables.
    pub tried: usize,
}

impl Diff {
    /// Whether no difference was found.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.runs.is_empty() && self.texts.is_empty()
    }
}

/// One of the two fonts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The first font, or the input of a conversion.
    A,
    /// The second font, or the output.
    B,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::A, Self::B];
}

/// A difference in one glyph or one font-wide metric.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What differs.
    pub kind: ChangeKind,
    /// The glyph, by its name in A if it has one; or the metric.
    pub name: Name,
    /// What A has, in words or numbers; empty where `kind` says it all.
    pub a: String,
    /// What B has.
    pub b: String,
}

/// What a [`Change`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// A font-wide metric.
    Metric,
    /// Only A has the glyph.
    Removed,
    /// Only B has the glyph.
    Added,
    /// The glyph's name.
    Renamed,
    /// The characters that lead to the glyph.
    CodePoints,
    /// The horizontal advance.
    Advance,
    /// The vertical advance.
    VerticalAdvance,
    /// The outline, with references drawn in.
    Outline,
    /// The anchors.
    Anchors,
    /// The ligature carets.
    Carets,
}

/// A run of glyphs that the fonts shape differently.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunExample {
    /// The lookups whose rules led to the run; none if it was found by chance.
    pub lookups: Vec<LookupSite>,
    /// How it was shaped.
    #[serde(flatten)]
    pub setting: Setting,
    /// The glyphs in logical order, by their names in A.
    pub run: Vec<Name>,
    /// What A makes of it.
    pub a: Shaped,
    /// What B makes of it. So that only the rules count, it has the advances of A.
    pub b: Shaped,
}

/// A lookup and where it is defined.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LookupSite {
    /// The font that has it.
    pub side: Side,
    /// Its name.
    pub name: Name,
    /// The file that defines it.
    pub file: String,
    /// The line, if the file is a text.
    pub line: Option<usize>,
}

/// The script, language and features under which a run is shaped.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The OpenType script tag.
    pub script: Tag,
    /// The OpenType language tag.
    pub language: Tag,
    /// The features that are on. All others are off, unless they are required.
    pub features: Vec<Tag>,
    /// Their value, which picks an alternate.
    pub value: u32,
    /// The direction.
    pub direction: Direction,
}

/// Text that the fonts shape differently.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TextExample {
    /// The line of the text, counted from 1.
    pub line: usize,
    /// The first word that differs by itself, or else the whole line.
    pub text: String,
    /// What A makes of it.
    pub a: Shaped,
    /// What B makes of it.
    pub b: Shaped,
}

impl Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.changes.iter().try_for_each(|change| writeln!(f, "{change}"))?;
        self.runs.iter().try_for_each(|example| writeln!(f, "{example}"))?;
        self.texts.iter().try_for_each(|example| writeln!(f, "{example}"))?;
        match self.changes.len() + self.runs.len() + self.texts.len() {
            0 => f.write_str("no difference")?,
            count => f.write_str(&plural(count, "difference"))?,
        }
        if self.tried == 0 { Ok(()) } else { write!(f, "; {} shaped", plural(self.tried, "run")) }
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, name, a, b } = self;
        let what = match kind {
            ChangeKind::Removed => return write!(f, "removed {name}"),
            ChangeKind::Added => return write!(f, "added {name}"),
            ChangeKind::Renamed => return write!(f, "renamed {a} -> {b}"),
            ChangeKind::Metric => return write!(f, "{name}: {a} -> {b}"),
            ChangeKind::CodePoints => "code points",
            ChangeKind::Advance => "advance",
            ChangeKind::VerticalAdvance => "vertical advance",
            ChangeKind::Outline => "outline",
            ChangeKind::Anchors => "anchors",
            ChangeKind::Carets => "carets",
        };
        if a == b { write!(f, "{what} of {name}: changed") } else { write!(f, "{what} of {name}: {a} -> {b}") }
    }
}

impl Display for RunExample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for LookupSite { side, name, file, line } in &self.lookups {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            writeln!(f, "lookup {name:?} of {side:?}{}{file}{line}", if file.is_empty() { "" } else { ", " })?;
        }
        if self.lookups.is_empty() {
            writeln!(f, "another run")?;
        }
        write!(f, "  {}: {}\n  A {}\n  B {}", self.setting, self.run.join(" "), self.a, self.b)
    }
}

/// `latn/TRK +liga +kern`, and the direction unless it is left to right.
impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.script.to_string().trim_end(), self.language.to_string().trim_end())?;
        let value = if self.value == 1 { String::new() } else { format!("={}", self.value) };
        self.features.iter().try_for_each(|feature| write!(f, " +{feature}{value}"))?;
        if self.direction == Direction::LeftToRight { Ok(()) } else { write!(f, " {}", self.direction) }
    }
}

impl Display for TextExample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}\n  A {}\n  B {}", self.line, self.text, self.a, self.b)
    }
}
