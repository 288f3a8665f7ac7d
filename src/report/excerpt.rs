//! Shows miette one line of a source, so that a message costs the same in any size of file and CR ends a line.

use std::ops::Range;

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::Source;

/// Longer lines are cut to this many bytes around the place.
const WIDTH: usize = 160;

impl Source {
    /// The part of `range` that is shown: on its first line, and at most half the width.
    pub(super) fn shown_span(&self, range: Range<usize>) -> SourceSpan {
        let (_, line) = self.line_at(range.start);
        let start = self.text.floor_char_boundary(range.start.min(line.end));
        let end = self.text.floor_char_boundary(range.end.min(line.end).min(start + WIDTH / 2));
        (start..end.max(start)).into()
    }
}

impl SourceCode for Source {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (index, line) = self.line_at(span.offset());
        // miette merges labels by asking for a span over both; refusing keeps each on its own excerpt.
        if span.offset() + span.len() > line.end || span.len() > WIDTH / 2 {
            return Err(MietteError::OutOfBounds);
        }
        let start = match lines_before {
            0 => span.offset(),
            _ => self.text.floor_char_boundary(line.start.max(span.offset().saturating_sub(WIDTH / 2))),
        };
        let end = self.text.ceil_char_boundary(line.end.min(start + WIDTH));
        let column = if lines_before == 0 { span.offset() - line.start } else { 0 };
        let (name, data) = (self.path.display().to_string(), &self.text.as_bytes()[start..end]);
        Ok(Box::new(MietteSpanContents::new_named(name, data, (start..end).into(), index, column, 1)))
    }
}
