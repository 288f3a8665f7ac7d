//! Paints one character.

use std::ops::Range;

use super::command::{Boc, Dialect};
use crate::dover::DAMAGED;
use crate::dover::bitmap::Bitmap;
use crate::raster::{PixelBox, PixelBudget};
use crate::report::{Diagnostic, Result};

/// The registers of a character in progress, and its ink so far. The declared box is loose, so it sizes nothing.
pub(super) struct Brush {
    boc: Boc,
    dialect: Dialect,
    x: i64,
    y: i64,
    /// The column where rows start.
    z: i64,
    black: bool,
    /// Each black run, as its row and columns.
    runs: Vec<(i16, Range<i16>)>,
    /// The columns and rows that hold ink.
    ink: Option<(Range<i64>, Range<i64>)>,
    bounds: PixelBox,
}

impl Brush {
    pub fn new(boc: Boc, dialect: Dialect) -> Self {
        let (x, y, black) = (boc.start, *boc.rows.end(), dialect == Dialect::Draft);
        Self { boc, dialect, x, y, z: x, black, runs: Vec::new(), ink: None, bounds: PixelBox::default() }
    }

    pub fn paint(&mut self, length: u32) -> Result<(), Diagnostic> {
        let run = self.x..self.x + i64::from(length);
        self.x = run.end;
        self.black = !self.black;
        if self.black || run.is_empty() {
            return Ok(());
        }
        let Boc { code, columns, rows, .. } = &self.boc;
        if !(columns.contains(&run.start) && columns.contains(&(run.end - 1)) && rows.contains(&self.y)) {
            return Err(Diagnostic::error("gf::outside_box", format!("character {code} paints outside its box"))
                .note(format!("columns {run:?} of row {} are not within {columns:?} and {rows:?}", self.y))
                .help(DAMAGED));
        }
        let (columns, rows) = self.ink.take().unwrap_or((run.clone(), self.y..self.y + 1));
        let (columns, rows) = (columns.start.min(run.start)..columns.end.max(run.end), self.y..rows.end);
        self.bounds = PixelBox::spanning(columns.clone(), rows.clone(), format_args!("character {code}"))?;
        self.ink = Some((columns, rows));
        self.runs.push((self.y as i16, run.start as i16..run.end as i16));
        Ok(())
    }

    pub fn skip(&mut self, rows: u32) {
        self.y -= i64::from(rows) + 1;
        self.x = self.z;
        self.black = self.dialect == Dialect::Draft;
    }

    pub fn new_row(&mut self, shift: i32) {
        self.y -= 1;
        self.x = self.z + i64::from(shift);
        self.black = true;
        if self.dialect == Dialect::Draft {
            self.z = self.x;
        }
    }

    /// Whether the column where rows start has left the box.
    pub fn has_strayed(&self) -> bool {
        !self.boc.columns.is_empty() && !self.boc.columns.contains(&self.z)
    }

    pub fn finish(self, budget: &mut PixelBudget) -> Result<Bitmap, Diagnostic> {
        budget.spend(self.bounds.area())?;
        let mut bitmap = Bitmap::white(self.bounds);
        for (y, run) in self.runs {
            run.for_each(|x| bitmap.blacken(x.into(), y.into()));
        }
        Ok(bitmap)
    }
}
