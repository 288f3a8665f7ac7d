//! Positioning. Device tables play no part.

use super::Pass;
use crate::font::ValueRecord;
use crate::layout::{Anchor, ClassPairs, Cursive, GlyphClass, GlyphPairs, LookupFlags, MarkAttachment, PairValue};

impl Pass<'_> {
    pub(super) fn adjust(&mut self, at: usize, value: &ValueRecord) -> usize {
        let placed = &mut self.glyphs[at];
        placed.offset.0 += i32::from(value.x_placement);
        placed.offset.1 += i32::from(value.y_placement);
        placed.advance.0 += i32::from(value.x_advance);
        placed.advance.1 += i32::from(value.y_advance);
        at + 1
    }

    pub(super) fn glyph_pair(&mut self, table: &GlyphPairs, flags: LookupFlags, at: usize) -> Option<usize> {
        let next = self.after(flags, at).next()?;
        self.adjust_pair(at, next, table.pairs.get(&(self.glyphs[at].glyph, self.glyphs[next].glyph))?);
        Some(next + usize::from(table.consumes_second))
    }

    pub(super) fn class_pair(
        &mut self,
        table: &ClassPairs,
        row: usize,
        flags: LookupFlags,
        at: usize,
    ) -> Option<usize> {
        let next = self.after(flags, at).next()?;
        let column = table.second.iter().position(|class| class.contains(self.glyphs[next].glyph)).unwrap_or(0);
        if let Some(value) = table.cells.get(&(row as u16, column as u16)) {
            self.adjust_pair(at, next, value);
        }
        Some(next + usize::from(table.consumes_second))
    }

    fn adjust_pair(&mut self, first: usize, second: usize, value: &PairValue) {
        self.adjust(first, &value[0]);
        self.adjust(second, &value[1]);
    }

    pub(super) fn cursive(&mut self, cursive: &Cursive, flags: LookupFlags, at: usize) -> Option<usize> {
        let entry = cursive.glyphs[&self.glyphs[at].glyph].entry.as_ref()?;
        let previous = self.before(flags, at).next()?;
        let exit = cursive.glyphs.get(&self.glyphs[previous].glyph)?.exit.as_ref()?;
        Some(self.attach(at, entry, previous, exit))
    }

    /// A ligature counts with its last component, as for a mark that follows it whole.
    pub(super) fn mark_to_base(&mut self, table: &MarkAttachment, at: usize) -> Option<usize> {
        let host = self.before(LookupFlags { ignore_marks: true, ..LookupFlags::default() }, at).next()?;
        self.attach_mark(table, at, host)
    }

    pub(super) fn mark_to_mark(&mut self, table: &MarkAttachment, flags: LookupFlags, at: usize) -> Option<usize> {
        let filter = LookupFlags { mark_class: flags.mark_class, mark_set: flags.mark_set, ..LookupFlags::default() };
        let host = self.before(filter, at).next()?;
        (self.shaper.gdef.class(self.glyphs[host].glyph) == Some(GlyphClass::Mark)).then_some(())?;
        self.attach_mark(table, at, host)
    }

    fn attach_mark(&mut self, table: &MarkAttachment, at: usize, host: usize) -> Option<usize> {
        let (class, own) = &table.marks[&self.glyphs[at].glyph];
        let target = table.bases.get(&self.glyphs[host].glyph)?.last()?.get(usize::from(*class))?.as_ref()?;
        Some(self.attach(at, own, host, target))
    }

    fn attach(&mut self, at: usize, own: &Anchor, host: usize, target: &Anchor) -> usize {
        let placed = &mut self.glyphs[at];
        placed.offset = (i32::from(target.x) - i32::from(own.x), i32::from(target.y) - i32::from(own.y));
        placed.attached_to = Some(host);
        at + 1
    }
}
