//! Pictures of a font: shaped text, or a sheet of its glyphs.

mod canvas;
mod label;
mod page;
mod press;

use std::collections::BTreeSet;
use std::path::Path;

use kurbo::Vec2;

use super::{Direction, ShapeOptions, Shaped, Shaper};
use crate::document::Document;
use crate::files::{Staged, Worth};
use crate::font::{Glyph, GlyphTable};
use crate::report::{Diagnostic, Result, Warnings, closest, listing, plural};
use page::{Block, Row};
use press::Press;

/// What a proof shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProofOptions {
    /// The text; each line is shaped as one run. Without it, the proof is a sheet of glyphs.
    pub text: Option<String>,
    /// How the text is shaped.
    pub shape: ShapeOptions,
    /// The glyphs of the sheet, where not all: names, or beginnings of names followed by `*`.
    pub glyphs: Vec<String>,
    /// The em in pixels; 64 by default. A strike of this size is shown in place of the outlines.
    pub size: Option<u16>,
    /// Marks the anchors.
    pub anchors: bool,
}

/// A picture of a font.
#[derive(Clone, Debug)]
pub struct Proof {
    png: Vec<u8>,
    warnings: Warnings,
}

impl Proof {
    /// Draws the font from its source, without hinting.
    pub fn new(document: &Document, options: &ProofOptions) -> Result<Self> {
        let mut warnings = Warnings::new();
        let png = draw(document, options, &mut warnings).map_err(|error| error.in_file(document.path()))?;
        Ok(Self { png, warnings: warnings.into_iter().map(|warning| warning.in_file(document.path())).collect() })
    }

    /// The picture as a PNG file.
    pub fn png(&self) -> &[u8] {
        &self.png
    }

    /// What could not be shown, such as characters that the font lacks.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes the PNG file; `-` is standard output.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Staged::new(path.as_ref(), self.png.clone(), Worth::Derived)?.commit()
    }
}

fn draw(document: &Document, options: &ProofOptions, warnings: &mut Warnings) -> Result<Vec<u8>> {
    let font = if options.anchors { document.font() } else { document.bare_font() };
    let table = GlyphTable::new(font);
    if !table.has_outlines() && font.strikes.is_empty() {
        let blank = Diagnostic::warning("proof::blank", "the font has neither outlines nor strikes");
        warnings.push(blank.help("draw the font that this file describes, and give the file to --apply"));
    }
    let mut press = Press::new(font, &table, options)?;
    let canvas = match &options.text {
        Some(text) => {
            page::draw(&set_text(text, &Shaper::new(document)?, &options.shape, &table, &mut press, warnings)?, 1)
        }
        None => {
            let step = press.em().max(32) / 2 + 8;
            page::draw(&set_sheet(&choose_glyphs(&table, &options.glyphs)?, step, &table, &mut press)?, step)
        }
    };
    canvas?.to_png()
}

fn set_text(
    text: &str,
    shaper: &Shaper,
    options: &ShapeOptions,
    table: &GlyphTable,
    press: &mut Press,
    warnings: &mut Warnings,
) -> Result<Vec<Row>> {
    let (mut rows, mut missing) = (Vec::new(), BTreeSet::new());
    for line in text.lines() {
        let (shaped, characters) = (shaper.shape(line, options)?, Vec::from_iter(line.chars().map(u32::from)));
        if shaped.glyphs.iter().any(|glyph| glyph.id == 0) {
            missing.extend(characters.iter().copied().filter(|character| !shaper.glyphs.cmap.contains_key(character)));
        }
        let ends = shaped.glyphs.first().zip(shaped.glyphs.last());
        let flush_right = ends.is_some_and(|(left, right)| left.cluster > right.cluster);
        rows.push(Row { blocks: vec![set_line(&shaped, shaper, table, press)?], flush_right });
    }
    if !missing.is_empty() {
        let codes = listing(missing.iter().map(|character| format!("U+{character:04X}")));
        let message = format!("the font lacks {} of the text: {codes}", plural(missing.len(), "character"));
        warnings.push(Diagnostic::warning("proof::missing_character", message).help("`.notdef` is drawn instead"));
    }
    if matches!(options.direction, Some(Direction::TopToBottom | Direction::BottomToTop)) {
        return Ok(vec![Row {
            blocks: rows.into_iter().rev().flat_map(|row| row.blocks).collect(),
            flush_right: false,
        }]);
    }
    Ok(rows)
}

fn set_line(shaped: &Shaped, shaper: &Shaper, table: &GlyphTable, press: &mut Press) -> Result<Block> {
    let (mut block, mut pen) = (Block::default(), Vec2::ZERO);
    for placed in &shaped.glyphs {
        let source = shaper.glyphs.entries.get(placed.id as usize).and_then(|entry| entry.source);
        let glyph = source.and_then(|position| table.glyphs.get(position).copied());
        // Of the glyphs that are made up when a font is built, only `.notdef` has ink.
        if glyph.is_some() || placed.id == 0 {
            press.print(&mut block, glyph, pen + press.scaled(placed.x_offset, placed.y_offset))?;
        }
        pen += press.advance(glyph, placed.x_advance, placed.y_advance);
    }
    press.finish(&mut block, pen);
    Ok(block)
}

fn choose_glyphs<'a>(table: &GlyphTable<'a>, patterns: &[String]) -> Result<Vec<&'a Glyph>> {
    let mut chosen = if patterns.is_empty() { table.glyphs.clone() } else { Vec::new() };
    for pattern in patterns {
        let matches = |name: &str| pattern.strip_suffix('*').map_or(name == pattern, |start| name.starts_with(start));
        let before = chosen.len();
        chosen.extend(table.glyphs.iter().filter(|glyph| matches(&glyph.name)));
        if chosen.len() == before {
            let near = closest(pattern, table.glyphs.iter().map(|glyph| glyph.name.as_str()));
            let help = near
                .map_or("a sheet of all glyphs shows their names".to_owned(), |near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::error("proof::unknown_glyph", format!("no glyph is named `{pattern}`"))
                .help(help)
                .into());
        }
    }
    Ok(chosen)
}

/// Each cell is as wide as its glyph and its name need, so that nothing is clipped.
fn set_sheet(glyphs: &[&Glyph], step: i64, table: &GlyphTable, press: &mut Press) -> Result<Vec<Row>> {
    const LONGEST_LABEL: usize = 40;
    // About square for a large font, and about a screen wide for a small one.
    let page_width = step * (2 * glyphs.len().isqrt() as i64).max(28);
    let (mut rows, mut row, mut used) = (Vec::new(), Row::default(), 0);
    for &glyph in glyphs {
        let mut block = Block::default();
        press.print(&mut block, Some(glyph), Vec2::ZERO)?;
        press.finish(&mut block, press.advance(Some(glyph), table.advance(glyph), 0));
        block.labels.push(glyph.name.chars().take(LONGEST_LABEL).collect());
        block.labels.extend(glyph.code_point.map(|code_point| format!("U+{code_point:04X}")));
        if used > 0 && used + block.width(step) > page_width {
            rows.push(std::mem::take(&mut row));
            used = 0;
        }
        used += block.width(step);
        row.blocks.push(block);
    }
    rows.push(row);
    Ok(rows)
}
