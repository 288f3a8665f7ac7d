//! The glyphs of a font as a list: reading them in parallel, and numbering them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::glyph::{self, GlyphDraft};
use super::{Depth, Draft, limit_lines, too_many, version1};
use crate::font::{Font, GlyphIndex, Name};
use crate::limits;
use crate::report::{Source, Warnings};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::grammar::lines_starting;

/// What reading a glyph needs to know of its font.
pub(in crate::sfd) struct Setting<'a> {
    pub(super) draft: &'a Draft,
    pub(super) depth: Depth,
    /// Bytes that compressed images have expanded to so far.
    pub(super) expanded: AtomicUsize,
}

impl<'a> Setting<'a> {
    pub fn new(draft: &'a Draft, depth: Depth) -> Self {
        Self { draft, depth, expanded: AtomicUsize::new(0) }
    }

    /// Reads a quoted name, sharing the header's copy of it.
    pub(super) fn shared_name(&self, fields: &mut Fields) -> Parsed<Name> {
        let text = fields.text()?;
        Ok(self.draft.names.get(&*text).cloned().unwrap_or_else(|| Name::from(&*text)))
    }

    /// Reads the glyphs in these stretches of text, in order.
    pub fn read_all(&self, texts: &[(&Arc<Source>, Range<usize>)], warnings: &mut Warnings) -> Parsed<Vec<GlyphDraft>> {
        limit_lines(texts, limits::SFD_LINES, "lines in its glyphs")?;
        let mut pieces = Vec::new();
        for (source, range) in texts {
            let starts = lines_starting(&source.text, range.clone(), "StartChar:").take(limits::GLYPHS + 1);
            let starts: Vec<usize> = starts.chain([range.end]).collect();
            warnings.extend(glyph::stray_text(source, range.start..starts[0]));
            pieces.extend(starts.windows(2).map(|pair| (*source, pair[0]..pair[1])));
            if pieces.len() > limits::GLYPHS {
                return Err(too_many("glyphs", limits::GLYPHS, &source.place(range.start..range.start)));
            }
        }
        let read = |(source, range)| glyph::read(self, source, range);
        let mut drafts: Vec<GlyphDraft> = pieces.into_par_iter().with_min_len(32).map(read).collect();
        for draft in &mut drafts {
            draft.fault.take().map_or(Ok(()), Err)?;
            warnings.append(&mut draft.warnings);
        }
        drafts.retain(|draft| !draft.glyph.name.is_empty());
        Ok(drafts)
    }
}

/// Gives each glyph an index of its own, follows slots to indexes, and moves the glyphs into the font. Returns what
/// remains to be converted from version 1.
pub(super) fn settle(
    mut drafts: Vec<GlyphDraft>,
    declared: u32,
    font: &mut Font,
) -> FxHashMap<GlyphIndex, version1::Items> {
    number(&mut drafts, declared);
    let mut old_items = FxHashMap::default();
    if drafts.iter().any(|draft| draft.old.is_some()) {
        let slots: FxHashMap<u32, GlyphIndex> =
            drafts.iter().filter_map(|draft| Some((draft.glyph.slot?, draft.glyph.index))).collect();
        for draft in &mut drafts {
            if let Some(mut items) = draft.old.take() {
                items.follow_slots(&mut draft.glyph, &slots);
                old_items.insert(draft.glyph.index, *items);
            }
        }
    }
    font.glyphs = drafts.into_iter().map(|draft| draft.glyph).collect();
    font.glyphs.shrink_to_fit();
    if !font.glyphs.is_sorted_by_key(|glyph| glyph.index) {
        font.glyphs.sort_by_cached_key(|glyph| glyph.index);
    }
    old_items
}

/// Glyphs without an index count up. One whose index is taken goes to the end so far, where it may in turn displace
/// a later one.
fn number(drafts: &mut [GlyphDraft], declared: u32) {
    let (mut taken, mut counter, mut end) = (FxHashSet::default(), 0, declared.max(drafts.len() as u32));
    for GlyphDraft { glyph, has_index, .. } in drafts {
        if !*has_index {
            glyph.index = GlyphIndex(counter);
            counter += 1;
        }
        if !taken.insert(glyph.index) {
            glyph.index = GlyphIndex(end);
            taken.insert(glyph.index);
        }
        end = end.max(glyph.index.0 + 1);
    }
}
