//! Sets blocks of glyphs in rows, and draws them.

use std::ops::Range;

use super::canvas::{Canvas, Colour};
use super::label;
use crate::font::AnchorKind;
use crate::raster::Coverage;
use crate::report::Result;

const MARGIN: i64 = 12;

/// The room between blocks, and between rows.
const GAP: i64 = 8;

/// How far the sign of an anchor reaches from its centre.
const REACH: i64 = 4;

const LABEL_LEVEL: u8 = 150;
const LABEL_LINE: i64 = label::HEIGHT + 2;

/// A line of text or a cell of a sheet. Lengths are in pixels from its origin, and y runs up.
#[derive(Default)]
pub(super) struct Block {
    /// Each glyph, with its origin and the side of each of its pixels.
    inks: Vec<(Coverage, [i64; 2], i64)>,
    anchors: Vec<(AnchorKind, [i64; 2])>,
    /// How far the baseline is drawn.
    pub advance: i64,
    /// Lines of text under it.
    pub labels: Vec<String>,
    columns: Range<i64>,
    rows: Range<i64>,
}

impl Block {
    /// Makes room for a point.
    pub fn include(&mut self, [x, y]: [i64; 2]) {
        self.columns = self.columns.start.min(x)..self.columns.end.max(x);
        self.rows = self.rows.start.min(y)..self.rows.end.max(y);
    }

    pub fn add_ink(&mut self, coverage: Coverage, [x, y]: [i64; 2], zoom: i64) {
        let (columns, rows) = (coverage.bounds.columns(), coverage.bounds.rows());
        self.include([x + zoom * i64::from(columns.start), y + zoom * i64::from(rows.start)]);
        self.include([x + zoom * i64::from(columns.end), y + zoom * i64::from(rows.end)]);
        self.inks.push((coverage, [x, y], zoom));
    }

    pub fn add_anchor(&mut self, kind: AnchorKind, [x, y]: [i64; 2]) {
        self.include([x - REACH, y - REACH]);
        self.include([x + REACH, y + REACH]);
        self.anchors.push((kind, [x, y]));
    }

    /// The room that it takes in a row whose blocks start at multiples of `step`.
    pub fn width(&self, step: i64) -> i64 {
        let labels = self.labels.iter().map(|text| text.chars().count() as i64 * label::WIDTH);
        (labels.fold(self.columns.end - self.columns.start, i64::max) + GAP + step - 1) / step * step
    }

    fn draw(&self, canvas: &mut Canvas, left: i64, baseline: i64, label_top: i64) {
        let origin = left - self.columns.start;
        canvas.paint(origin + self.advance.min(0)..origin + self.advance.max(0), baseline..baseline + 1, Colour::Pale);
        for &(ref coverage, [x, y], zoom) in &self.inks {
            let enlarged = |span: Range<i32>| {
                span.flat_map(move |at| (0..zoom).map(move |part| (at, zoom * i64::from(at) + part)))
            };
            for (row, up) in enlarged(coverage.bounds.rows()) {
                for (column, across) in enlarged(coverage.bounds.columns()) {
                    canvas.ink(origin + x + across, baseline - 1 - y - up, coverage.level(column, row));
                }
            }
        }
        for &(kind, [x, y]) in &self.anchors {
            draw_anchor(canvas, kind, origin + x, baseline - y);
        }
        for (line, text) in (0..).zip(&self.labels) {
            label::pixels(text).for_each(|(x, y)| canvas.ink(left + x, label_top + line * LABEL_LINE + y, LABEL_LEVEL));
        }
    }
}

/// Signs that attach to each other differ in shape, so that both show where they meet.
fn draw_anchor(canvas: &mut Canvas, kind: AnchorKind, centre_x: i64, centre_y: i64) {
    for (x, y) in (-REACH..=REACH).flat_map(|x| (-REACH..=REACH).map(move |y| (x, y))) {
        let (is_set, colour) = match kind {
            AnchorKind::Mark => ((x * x + y * y - REACH * REACH).abs() <= REACH, Colour::Blue),
            AnchorKind::Entry => (x.abs().max(y.abs()) == REACH, Colour::Green),
            AnchorKind::Exit => (x.abs() == y.abs(), Colour::Green),
            AnchorKind::Base | AnchorKind::Ligature | AnchorKind::BaseMark => (x == 0 || y == 0, Colour::Red),
        };
        if is_set {
            canvas.paint(centre_x + x..centre_x + x + 1, centre_y + y..centre_y + y + 1, colour);
        }
    }
}

/// Blocks on one baseline.
#[derive(Default)]
pub(super) struct Row {
    pub blocks: Vec<Block>,
    pub flush_right: bool,
}

impl Row {
    fn width(&self, step: i64) -> i64 {
        self.blocks.iter().map(|block| block.width(step)).sum()
    }

    /// From the top of the row to its baseline, to its labels, and to the next row.
    fn depths(&self) -> [i64; 3] {
        let most = |measure: fn(&Block) -> i64| self.blocks.iter().map(measure).max().unwrap_or(0);
        let baseline = most(|block| block.rows.end);
        let labels = baseline + most(|block| -block.rows.start) + 2;
        [baseline, labels, labels + most(|block| block.labels.len() as i64) * LABEL_LINE + GAP]
    }
}

/// Draws rows whose blocks start at multiples of `step`.
pub(super) fn draw(rows: &[Row], step: i64) -> Result<Canvas> {
    let width = rows.iter().map(|row| row.width(step)).max().unwrap_or(0);
    let height: i64 = rows.iter().map(|row| row.depths()[2]).sum();
    let (mut canvas, mut top) = (Canvas::new(width - GAP + 2 * MARGIN, height - GAP + 2 * MARGIN)?, MARGIN);
    for row in rows {
        let [baseline, labels, next] = row.depths().map(|depth| top + depth);
        let mut left = MARGIN + if row.flush_right { width - row.width(step) } else { 0 };
        for block in &row.blocks {
            block.draw(&mut canvas, left, baseline, labels);
            left += block.width(step);
        }
        top = next;
    }
    Ok(canvas)
}
