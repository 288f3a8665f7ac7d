//! Cutting a section into statements.

use std::borrow::Cow;
use std::ops::Range;

use pest::Parser;
use smol_str::{SmolStr, StrExt};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/sfd.pest"]
struct Grammar;

/// A run of statements with one vocabulary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Header,
    Glyph,
    Strike,
}

/// One statement, without the blanks and line ends around it.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub rule: Rule,
    pub text: &'a str,
    /// Its offset in the text that was cut.
    pub start: usize,
    keyword: &'a str,
}

/// The statements in `range` of `text`, up to and including the one that ends the section.
pub(super) fn statements(section: Section, text: &str, range: Range<usize>) -> impl Iterator<Item = Statement<'_>> {
    let rule = match section {
        Section::Header => Rule::header,
        Section::Glyph => Rule::glyph,
        Section::Strike => Rule::strike,
    };
    // Every text matches, since anything can be a `line`.
    let mut pairs = Grammar::parse(rule, &text[range.clone()]).into_iter().flatten();
    let mut lines = 0..0;
    std::iter::from_fn(move || {
        if lines.is_empty() {
            let pair = pairs.next()?;
            let (rule, span) = (pair.as_rule(), pair.as_span());
            if rule != Rule::plain_lines {
                return Some(Statement::new(rule, span.as_str(), range.start + span.start()));
            }
            lines = range.start + span.start()..range.start + span.end();
        }
        let line = line_at(text, lines.start);
        lines.start = past_line_end(text, line.end);
        Some(Statement::new(Rule::line, &text[line.clone()], line.start))
    })
}

/// From `start` to the end of its line.
pub(super) fn line_at(text: &str, start: usize) -> Range<usize> {
    start..memchr::memchr2(b'\n', b'\r', &text.as_bytes()[start..]).map_or(text.len(), |length| start + length)
}

/// The start of the line after the one that holds `at`.
pub(super) fn past_line(text: &str, at: usize) -> usize {
    past_line_end(text, line_at(text, at).end)
}

fn past_line_end(text: &str, end: usize) -> usize {
    (end + if text.as_bytes()[end..].starts_with(b"\r\n") { 2 } else { 1 }).min(text.len())
}

impl<'a> Statement<'a> {
    pub fn new(rule: Rule, text: &'a str, start: usize) -> Self {
        let length = text.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_').unwrap_or(text.len());
        let is_word = text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic);
        Self { rule, text, start, keyword: if is_word { &text[..length] } else { "" } }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn ends_section(&self) -> bool {
        matches!(self.rule, Rule::header_end | Rule::glyph_end | Rule::strike_end)
    }

    /// The keyword as written, without its colon; empty for an outline of version 1 or 2.
    pub fn keyword(&self) -> &'a str {
        self.keyword
    }

    /// The keyword in small letters, since FontForge takes it in any case.
    pub fn key(&self) -> SmolStr {
        if self.rule == Rule::outline { "splineset".into() } else { self.keyword().to_ascii_lowercase_smolstr() }
    }

    /// The word that must end the statement, if it is a block.
    pub fn end_word(&self) -> Option<&'static str> {
        Some(match self.rule {
            Rule::context => "EndFPST",
            Rule::state_machine => "EndASM",
            Rule::private => "EndPrivate",
            Rule::numbers => "EndShort",
            Rule::grid | Rule::outline => "EndSplineSet",
            Rule::justification => "EndJustify",
            Rule::mac_features => "EndMacFeatures",
            Rule::subroutine => "EndMMSubroutine",
            Rule::program => "EndTTInstrs",
            Rule::history => "EndUndoRedoHistory",
            Rule::binary => "EndTtf",
            Rule::image if self.keyword().ends_with('2') => "EndImage2",
            Rule::image => "EndImage",
            Rule::properties => "BDFEndProperties",
            _ => return None,
        })
    }

    /// Whether it holds data in which a backslash is no line joiner.
    pub fn is_verbatim(&self) -> bool {
        use Rule::*;
        matches!(self.rule, binary | image | bitmap | pickle | history | subroutine | private | properties)
    }
}

/// Removes each backslash that ends a line, with that line end.
pub(super) fn join_lines(text: &str) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    if memchr::memchr_iter(b'\\', bytes).any(|at| matches!(bytes.get(at + 1), Some(b'\n' | b'\r'))) {
        return unix_lines(text).replace("\\\n", "").into();
    }
    text.into()
}

/// The text with LF for every line end.
pub(super) fn unix_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The offsets in `range` of the lines that start with `word`.
pub(super) fn lines_starting(text: &str, range: Range<usize>, word: &'static str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let found = memchr::memmem::find_iter(&bytes[range.clone()], word).map(move |at| range.start + at);
    found.filter(|&at| matches!(bytes[..at].iter().rfind(|byte| !b" \t".contains(byte)), None | Some(b'\n' | b'\r')))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(section: Section, text: &str) -> Vec<SmolStr> {
        statements(section, text, 0..text.len()).map(|statement| statement.key()).collect()
    }

    #[test]
    fn a_statement_may_span_lines() {
        let header = "Lookup: 1 0 0 \"a\" { } ['liga' ('\nabc' <'dflt' > ) ]\nKernClass2: 2 1 \"k\"\n 3 a\nb\n 0 0\n\
                      Weight: Semi\\\nbold\nBeginChars: 1 1\nStartChar: a";
        assert_eq!(keys(Section::Header, header), ["lookup", "kernclass2", "weight", "beginchars"]);
    }

    #[test]
    fn plain_lines_come_one_by_one() {
        let glyph = "StartChar: a\r\nWidth: 5 \rFlags: \\\nW\nFore\n\nRefer: 1\nEndChar";
        let texts: Vec<_> = statements(Section::Glyph, glyph, 0..glyph.len()).map(|found| found.text).collect();
        assert_eq!(texts, ["StartChar: a", "Width: 5 ", "Flags: \\\nW", "Fore", "Refer: 1", "EndChar"]);
    }

    #[test]
    fn data_is_not_taken_for_keywords() {
        let glyph =
            "Fore\r0 0 m 1\rEndSplineSet\rPickledData: \"\\\"\rEndChar\r\"\rTtfInstrs: 4\rWidth:\rEndTtf\rEndChar";
        assert_eq!(keys(Section::Glyph, glyph), ["fore", "splineset", "pickleddata", "ttfinstrs", "endchar"]);
    }
}
