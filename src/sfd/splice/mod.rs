//! Writing a font over its source, so that what is unchanged keeps its bytes.

mod marks;
mod merge;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::grammar::{Section, lines_starting, past_line};
use super::print::{Dialect, FIRST_LINE, Out, Printer, begin_masters, design_space};
use super::read::{LayerCursor, Survey};
use crate::font::{Font, Glyph, Strike};
use crate::report::{Place, Source};
use merge::Merger;

/// A font or subfont as it was read, and as it is to be written.
pub(super) struct Revision<'a> {
    pub old: Printer<'a>,
    pub new: Printer<'a>,
    pub survey: &'a Survey,
}

/// New text for a range of the source.
pub(super) type Patch = (Range<usize>, Out);

/// What has become of the glyphs of a font. They are matched by index.
pub(super) struct GlyphChanges<'a> {
    /// The places of those that are still there.
    pub kept: Vec<&'a Place>,
    /// For those that have changed or are gone.
    pub patches: Vec<(&'a Place, Patch)>,
    pub added: Vec<&'a Glyph>,
}

/// The source with the changes from `old` to `new`; `None` if the two differ in their subfonts or masters.
pub(super) fn splice(old: &Font, survey: &Survey, new: &Font, normalize: bool) -> Option<Out> {
    let source = survey.header.source()?;
    let mut patches = Vec::from_iter(design_space_patch(old, survey, new, true));
    for revision in Revision::of_masters(old, survey, new, normalize)? {
        revision.patches(source, &mut patches)?;
    }
    patched(source, patches)
}

/// The new first header of a multiple-master font, if it has changed. In one file, it ends with a count of the masters.
pub(super) fn design_space_patch(old: &Font, survey: &Survey, new: &Font, is_one_file: bool) -> Option<Patch> {
    let print = |font: &Font| {
        let (design, mut out) = (font.multiple_master.as_ref()?, Out::default());
        design_space(out.push(FIRST_LINE), design);
        if is_one_file {
            begin_masters(&mut out, font, design);
        }
        Some(out)
    };
    merged(&survey.header, Section::Header, LayerCursor::new(true, false), &print(old)?, print(new)?)
}

/// The text of `source` with the patches; `None` if they overlap.
pub(super) fn patched(source: &Source, mut patches: Vec<Patch>) -> Option<Out> {
    patches.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut out, mut copied) = (Out::default(), 0);
    out.text.reserve(
        source.text.len()
            + patches.iter().map(|(range, new)| new.text.len().saturating_sub(range.len())).sum::<usize>(),
    );
    for (range, replacement) in patches {
        out.push(source.text.get(copied..range.start)?).append(replacement);
        copied = range.end;
    }
    out.push(&source.text[copied..]);
    Some(out)
}

impl<'a> Revision<'a> {
    /// The masters, if there are any, then the font itself.
    pub fn of_masters(old: &'a Font, survey: &'a Survey, new: &'a Font, normalize: bool) -> Option<Vec<Self>> {
        let fonts = |font: &'a Font| {
            let masters = font.multiple_master.iter().flat_map(|design| &design.masters);
            masters.map(|master| &master.font).chain([font]).collect::<Vec<_>>()
        };
        let surveys = if old.multiple_master.is_some() { &survey.parts[..] } else { std::slice::from_ref(survey) };
        let revision = |((old, new), survey): ((&'a Font, &'a Font), &'a Survey)| {
            let dialect = Dialect { normalize: false, version1: survey.version1.as_ref() };
            Self { old: Printer::new(old, dialect), new: Printer::new(new, Dialect { normalize, ..dialect }), survey }
        };
        let is_alike =
            old.multiple_master.is_some() == new.multiple_master.is_some() && fonts(new).len() == surveys.len();
        is_alike.then(|| fonts(old).into_iter().zip(fonts(new)).zip(surveys).map(revision).collect())
    }

    pub fn of_subfonts(&self) -> Option<Vec<Self>> {
        let parts = self.old.subfonts().zip(self.new.subfonts()).zip(&self.survey.parts);
        let is_alike = self.old.font.subfonts.len() == self.new.font.subfonts.len();
        is_alike.then(|| parts.map(|((old, new), survey)| Self { old, new, survey }).collect())
    }

    fn cursor(&self) -> LayerCursor {
        LayerCursor::new(self.survey.layered, self.old.font.multilayer)
    }

    /// The new text of the header, which `end` completes, if it has changed.
    pub fn header(&self, end: impl Fn(&Printer, &mut Out)) -> Option<Patch> {
        // Normalizing changes no rule, and rules are most of a header.
        let is_edited = !std::ptr::eq(self.old.font, self.new.font);
        let print = if is_edited { Printer::header } else { Printer::header_without_rules };
        let [before, after] = [&self.old, &self.new].map(|printer| {
            printed(|out| {
                // The first line is printed so that nothing is inserted before it.
                print(printer, out.push(FIRST_LINE));
                end(printer, out);
            })
        });
        merged(&self.survey.header, Section::Header, self.cursor(), &before, after)
    }

    /// The changes to the text of a glyph.
    fn glyph(&self, old: &Glyph, new: &Glyph) -> Vec<Patch> {
        if std::ptr::eq(old, new) || old == new && self.old.font.layers == self.new.font.layers {
            if !self.new.dialect.normalize || !old.has_editor_state() {
                return Vec::new();
            }
            if let Some(patches) = marks::cleared(old) {
                return patches;
            }
        }
        let before = printed(|out| self.old.glyph(out, old));
        let after = printed(|out| self.new.glyph(out, &self.new.shown(new)));
        Vec::from_iter(merged(&old.place, Section::Glyph, self.cursor(), &before, after))
    }

    fn patches(&self, source: &Arc<Source>, patches: &mut Vec<Patch>) -> Option<()> {
        let (header, changes) = rayon::join(|| self.header(|printer, out| printer.begin(out)), || self.glyphs());
        patches.extend(header);
        for subfont in self.of_subfonts()? {
            subfont.patches(source, patches)?;
        }
        patches.extend(changes.patches.into_iter().map(|(_, patch)| patch));
        for glyph in changes.added {
            let added = printed(|out| self.new.glyph(out.push("\n"), &self.new.shown(glyph)));
            patches.push((self.survey.glyphs_end.range(), in_line_ends_of(source, added)));
        }
        self.duplicates(source, patches);
        self.strikes(source, patches);
        Some(())
    }

    pub fn glyphs(&self) -> GlyphChanges<'a> {
        let mut fresh: FxHashMap<_, _> = self.new.font.glyphs.iter().map(|glyph| (glyph.index, glyph)).collect();
        let pairs: Vec<_> = self.old.font.glyphs.iter().map(|old| (old, fresh.remove(&old.index))).collect();
        let patches = |&(old, new): &(&'a Glyph, Option<&Glyph>)| {
            let removal = |source: &Arc<Source>| (with_blank_lines(&source.text, old.place.range()), Out::default());
            let patches = match new {
                Some(new) => self.glyph(old, new),
                None => Vec::from_iter(old.place.source().map(removal)),
            };
            patches.into_iter().map(|patch| (&old.place, patch))
        };
        GlyphChanges {
            kept: pairs.iter().filter(|(_, new)| new.is_some()).map(|(old, _)| &old.place).collect(),
            patches: pairs.par_iter().with_min_len(32).flat_map_iter(patches).collect(),
            added: self.new.font.glyphs.iter().filter(|glyph| fresh.contains_key(&glyph.index)).collect(),
        }
    }

    fn duplicates(&self, source: &Source, patches: &mut Vec<Patch>) {
        if self.old.font.encoding.duplicates == self.new.font.encoding.duplicates {
            return;
        }
        let trailer = self.survey.glyphs_end.range().end..self.survey.strikes_end.range().end;
        let old_lines = lines_starting(&source.text, trailer.clone(), "DupEnc:");
        patches.extend(old_lines.map(|start| (start..past_line(&source.text, start), Out::default())));
        let at = past_line(&source.text, trailer.start);
        patches.push((at..at, in_line_ends_of(source, printed(|out| self.new.duplicates(out)))));
    }

    fn strikes(&self, source: &Source, patches: &mut Vec<Patch>) {
        let print = |printer: &Printer, strike| printed(|out| printer.strike(out, strike));
        let mut fresh: Vec<&Strike> = self.new.font.strikes.iter().collect();
        for (old, place) in self.old.font.strikes.iter().zip(&self.survey.strikes) {
            let same_size = fresh.iter().position(|new| (new.pixel_size, new.depth) == (old.pixel_size, old.depth));
            patches.extend(match same_size.map(|position| fresh.remove(position)) {
                Some(new) if new == old && !self.new.dialect.normalize => None,
                Some(new) => {
                    merged(place, Section::Strike, self.cursor(), &print(&self.old, old), print(&self.new, new))
                }
                None => Some((place.range(), Out::default())),
            });
        }
        let added = fresh.into_iter().map(|strike| in_line_ends_of(source, print(&self.new, strike)));
        patches.extend(added.map(|text| (self.survey.strikes_end.range(), text)));
    }
}

pub(super) fn printed(print: impl FnOnce(&mut Out)) -> Out {
    let mut out = Out::default();
    print(&mut out);
    out
}

/// The section at `place` with the change from `old` to `new`, unless there is none.
fn merged(place: &Place, section: Section, cursor: LayerCursor, old: &Out, new: Out) -> Option<Patch> {
    let source = place.source().filter(|_| old.text != new.text)?;
    let merger = Merger { section, cursor, line_end: line_end(source) };
    Some((place.range(), Out { text: merger.merge(&source.text[place.range()], &old.text, &new.text), ..new }))
}

/// Printed text with the line ends of a file.
pub(super) fn in_line_ends_of(source: &Source, out: Out) -> Out {
    let merger = Merger { section: Section::Glyph, cursor: LayerCursor::new(true, false), line_end: line_end(source) };
    Out { text: merger.with_line_ends(&out.text).into_owned(), ..out }
}

fn line_end(source: &Source) -> &'static str {
    let first = source.text.find(['\n', '\r']).map_or("", |at| &source.text[at..]);
    ["\r\n", "\r"].into_iter().find(|end| first.starts_with(end)).unwrap_or("\n")
}

/// The lines of a glyph, and the blank lines before them.
fn with_blank_lines(text: &str, glyph: Range<usize>) -> Range<usize> {
    past_line(text, text[..glyph.start].trim_ascii_end().len()).min(glyph.start)..past_line(text, glyph.end)
}
