//! Reading an SFD: the order of its sections is here, and their statements are in the modules below.

mod apple;
mod context;
mod glyph;
mod glyph_list;
mod header;
mod hint;
mod layer;
mod lookup;
mod masters;
mod math;
mod outline;
mod rule;
mod strike;
mod table;
mod version1;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use glyph::{GlyphDraft, LayerCursor};
pub(super) use glyph_list::Setting;
pub(super) use header::Draft;
pub(super) use masters::assemble;
pub(super) use strike::StrikeDraft;
pub(super) use version1::{Binding, Bindings};

use super::fields::{Parsed, unfinished, with_fields};
use super::grammar::{Rule, Section, Statement, line_at, lines_starting, statements};
use crate::font::Font;
use crate::limits;
use crate::report::{Diagnostic, Place, Result, Source, Warnings};

/// How much of a font to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// No glyphs and no strikes.
    Header,
    /// No points, hints, instructions, pictures or strikes.
    Layout,
    Whole,
}

/// Where the parts of a font were read, and what else its spelling needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    /// The header, with the `BeginChars:` line or its like.
    pub header: Place,
    /// An empty place at the end of the glyphs.
    pub glyphs_end: Place,
    pub strikes: Vec<Place>,
    /// An empty place at the end of the strikes.
    pub strikes_end: Place,
    /// The subfonts; or the masters, then the blended font.
    pub parts: Vec<Survey>,
    /// What each subtable was made from, in a file of version 1.
    pub(super) version1: Option<Bindings>,
    /// The header declares its layers. Until it could, only the foreground had references.
    pub layered: bool,
}

impl Survey {
    pub(super) fn is_version1(&self) -> bool {
        self.version1.is_some() || self.parts.iter().any(Self::is_version1)
    }
}

pub(crate) fn read(source: &Arc<Source>, depth: Depth, warnings: &mut Warnings) -> Result<(Font, Survey)> {
    let mut reader = Reader::new(source, depth);
    let read = reader.file()?;
    warnings.extend(condense(reader.warnings));
    Ok(read)
}

/// Reads the header of an SFD, or the `font.props` of an sfdir, and stops there.
pub(crate) fn read_header(source: &Arc<Source>) -> Result<Font> {
    Ok(Reader::new(source, Depth::Header).file()?.0)
}

/// Reads an autosave file of `base` as a font that has only the changed glyphs.
pub(super) fn read_autosave(source: &Arc<Source>, base: &Font, warnings: &mut Warnings) -> Result<Font> {
    let (mut reader, mut draft) = (Reader::new(source, Depth::Whole), Draft::default());
    draft.font.layers = base.layers.clone();
    let begin = reader.header(&mut draft)?;
    reader.font(&mut draft, begin)?;
    warnings.extend(condense(reader.warnings));
    Ok(draft.finish().0)
}

/// Keeps the first few warnings of each kind, and counts the rest.
pub(super) fn condense(warnings: Warnings) -> Warnings {
    const SHOWN: usize = 5;
    let (mut counts, mut kept) = (FxHashMap::<&str, usize>::default(), Warnings::new());
    warnings.iter().for_each(|warning| *counts.entry(warning.code()).or_default() += 1);
    let mut seen = FxHashMap::<&str, usize>::default();
    for warning in warnings {
        let (total, number) = (counts[warning.code()], seen.entry(warning.code()).or_default());
        *number += 1;
        if *number == SHOWN && total > SHOWN {
            kept.push(warning.note(format!("{} more like this are not shown", total - SHOWN)));
        } else if *number <= SHOWN {
            kept.push(warning);
        }
    }
    kept
}

/// The fault of a file that has more of something than the limit.
pub(super) fn too_many(what: &str, limit: usize, place: &Place) -> Diagnostic {
    Diagnostic::error("limit::count", format!("the font has more than {limit} {what}"))
        .at(place)
        .help("check that the file is not damaged")
}

/// Refuses stretches of text that have more than `limit` lines in all.
fn limit_lines(texts: &[(&Arc<Source>, Range<usize>)], limit: usize, what: &str) -> Parsed<()> {
    let lines = |(source, range): &(&Arc<Source>, Range<usize>)| {
        let count = |end| memchr::memchr_iter(end, &source.text.as_bytes()[range.clone()]).count();
        count(b'\n').max(count(b'\r'))
    };
    let is_long = texts.iter().map(|(_, range)| range.len()).sum::<usize>() > limit;
    match texts.first().filter(|_| is_long && texts.iter().map(lines).sum::<usize>() > limit) {
        Some((source, range)) => Err(too_many(what, limit, &source.place(range.start..range.start))),
        None => Ok(()),
    }
}

/// Walks through the sections of one file.
pub(super) struct Reader<'a> {
    source: &'a Arc<Source>,
    at: usize,
    depth: Depth,
    pub warnings: Warnings,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Arc<Source>, depth: Depth) -> Self {
        Self { source, at: 0, depth, warnings: Warnings::new() }
    }

    fn file(&mut self) -> Parsed<(Font, Survey)> {
        let mut draft = Draft::default();
        let end = self.header(&mut draft)?;
        draft.require_version()?;
        if end.is_some_and(|end| end.key() == "beginmmfonts") {
            return self.multiple_master(draft, end);
        }
        self.font(&mut draft, end)?;
        Ok(draft.finish())
    }

    /// Reads a header into `draft`, and returns the statement that ends it.
    pub fn header(&mut self, draft: &mut Draft) -> Parsed<Option<Statement<'a>>> {
        let (text, start) = (&self.source.text, self.at);
        let stop = self.find(start, "BeginChars:").unwrap_or(text.len());
        limit_lines(&[(self.source, start..stop)], limits::SFD_SECTION_LINES, "lines in its header")?;
        let mut end = None;
        for statement in statements(Section::Header, text, start..text.len()) {
            if statement.ends_section() {
                end = Some(statement);
            } else {
                with_fields(self.source, statement, &mut self.warnings, |fields| draft.statement(statement, fields))?;
            }
        }
        self.at = end.map_or(text.len(), |end| self.line_end(end.range().end));
        draft.end_header(self.source.place(start..self.at));
        Ok(end)
    }

    /// The offset past the blanks and the line end at `at`.
    fn line_end(&self, at: usize) -> usize {
        let rest = self.source.text[at..].trim_start_matches([' ', '\t']);
        let rest = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\n', '\r'])).unwrap_or(rest);
        self.source.text.len() - rest.len()
    }

    /// The two counts of `BeginChars:` and its like. The second may be absent or -1.
    fn counts(&mut self, statement: Statement) -> Parsed<(u32, Option<u32>)> {
        with_fields(self.source, statement, &mut self.warnings, |fields| {
            Ok((fields.int()?, if fields.more() { fields.unless_negative()? } else { None }))
        })
    }

    /// Reads what follows a header, to the end of its font.
    pub fn font(&mut self, draft: &mut Draft, begin: Option<Statement>) -> Parsed<()> {
        let Some(begin) = begin.filter(|begin| matches!(&*begin.key(), "beginchars" | "beginsubfonts")) else {
            return if self.depth == Depth::Header { Ok(()) } else { Err(self.missing("BeginChars:", begin)) };
        };
        let (first, second) = self.counts(begin)?;
        let is_cid = begin.key() == "beginsubfonts";
        if !is_cid {
            draft.font.encoding.slots = first;
            draft.declared = second.unwrap_or(0).min(limits::GLYPHS as u32);
        }
        if self.depth == Depth::Header {
            return Ok(());
        }
        if is_cid {
            self.subfonts(draft, first as usize)?;
        } else {
            self.glyphs(draft, begin)?;
        }
        self.trailer(draft)
    }

    fn missing(&self, word: &str, found: Option<Statement>) -> Diagnostic {
        let end = self.source.text.trim_ascii_end().len();
        let place = self.source.place(found.map_or(end..end, |found| found.range()));
        unfinished(&place, word).label("it should have come by here")
    }

    fn subfonts(&mut self, draft: &mut Draft, count: usize) -> Parsed<()> {
        if count > limits::FONT_PARTS {
            return Err(too_many("subfonts", limits::FONT_PARTS, &draft.survey.header));
        }
        for _ in 0..count {
            let mut subfont = draft.part();
            let begin = self.header(&mut subfont)?;
            if begin.is_some_and(|begin| begin.key() == "beginsubfonts") {
                return Err(self.missing("BeginChars:", begin));
            }
            self.font(&mut subfont, begin)?;
            draft.subfonts.push(subfont);
        }
        Ok(())
    }

    fn multiple_master(&mut self, space: Draft, begin: Option<Statement>) -> Parsed<(Font, Survey)> {
        let (count, capacity) = begin.map_or(Ok((0, None)), |begin| self.counts(begin))?;
        if count as usize > limits::FONT_PARTS {
            return Err(too_many("masters", limits::FONT_PARTS, &space.survey.header));
        }
        let mut fonts = Vec::new();
        for number in 1..=count {
            let mut draft = space.part();
            let begin = self.header(&mut draft)?;
            self.font(&mut draft, begin)?;
            if self.depth == Depth::Header && number < count {
                self.at = self.find(self.at, "EndSplineFont").map_or(self.at, |at| at + "EndSplineFont".len());
            }
            fonts.push(draft.finish());
        }
        assemble(space, fonts, capacity.unwrap_or(0))
    }

    fn find(&self, from: usize, word: &'static str) -> Option<usize> {
        lines_starting(&self.source.text, from..self.source.text.len(), word).next()
    }

    fn glyphs(&mut self, draft: &mut Draft, begin: Statement) -> Parsed<()> {
        let ends = ["EndChars", "BitmapFont:", "EndSplineFont"];
        let end = ends.into_iter().find_map(|word| self.find(self.at, word));
        let range = self.at..end.unwrap_or(self.source.text.len());
        let setting = Setting::new(draft, self.depth);
        let glyphs = setting.read_all(&[(self.source, range.clone())], &mut self.warnings)?;
        if end.is_none() {
            return Err(self
                .missing("EndChars", None)
                .also_at(&self.source.place(begin.range()), "the glyphs start here"));
        }
        draft.glyphs = glyphs;
        draft.survey.glyphs_end = self.source.place(range.end..range.end);
        self.at = range.end;
        Ok(())
    }

    /// Reads the strikes and second slots that follow the glyphs.
    fn trailer(&mut self, draft: &mut Draft) -> Parsed<()> {
        let text = &self.source.text;
        loop {
            let rest = text[self.at..].trim_ascii_start();
            let start = text.len() - rest.len();
            let line = &text[line_at(text, start)];
            let statement = Statement::new(Rule::line, line, start);
            draft.survey.strikes_end = self.source.place(start..start);
            self.at = self.line_end(start + line.len());
            match &*statement.key() {
                "endsplinefont" | "endsubsplinefont" => return Ok(()),
                "bitmapfont" => self.strike(draft, start)?,
                "dupenc" => with_fields(self.source, statement, &mut self.warnings, |fields| {
                    draft.statement(statement, fields)
                })?,
                _ if rest.is_empty() => {
                    let fault = self.missing("EndSplineFont", None);
                    self.warnings.push(fault.with_severity(crate::report::Severity::Warning));
                    return Ok(());
                }
                _ => {}
            }
        }
    }

    fn strike(&mut self, draft: &mut Draft, start: usize) -> Parsed<()> {
        const END: &str = "EndBitmapFont";
        let end = self.find(start, END).ok_or_else(|| unfinished(&self.source.place(start..self.at), END))?;
        self.at = self.line_end(end + END.len());
        if self.depth == Depth::Whole {
            let mut strike = StrikeDraft::default();
            self.strike_statements(&mut strike, start..self.at)?;
            draft.strikes.push(strike);
            draft.survey.strikes.push(self.source.place(start..self.at));
        }
        Ok(())
    }

    pub fn strike_statements(&mut self, strike: &mut StrikeDraft, range: Range<usize>) -> Parsed<()> {
        limit_lines(&[(self.source, range.clone())], limits::SFD_SECTION_LINES, "lines in one strike")?;
        statements(Section::Strike, &self.source.text, range).try_for_each(|statement| {
            with_fields(self.source, statement, &mut self.warnings, |fields| strike.statement(&statement.key(), fields))
        })
    }
}
