//! Making sure that references can be followed without a bound on each walk.

use super::drawn_layers;
use crate::font::Glyph;
use crate::limits;
use crate::opentype::write::source::Source;
use crate::report::{Diagnostic, Result};

/// A glyph with its references unlinked.
#[derive(Clone, Copy, Default)]
struct Size {
    steps: usize,
    depth: usize,
}

/// Fails on a cycle, and on references that nest or multiply beyond the limits.
pub fn check_references(source: &Source) -> Result<()> {
    let mut sizes = vec![None; source.table.glyphs.len()];
    let mut total = 0;
    for glyph in &source.glyphs {
        let size = measure(source, glyph, 0, &mut sizes);
        total += size.filter(|size| size.depth > 0).map_or(0, |size| size.steps);
        if size.is_none() || total > limits::FONT_POINTS {
            // Drawing the glyph finds the cycle or the limit, and names it.
            source.table.path(glyph)?;
            let message = format!("unlinked, the glyphs with references have more than {} points", limits::FONT_POINTS);
            return Err(Diagnostic::error("limit::references", message).help("split it into several fonts").into());
        }
    }
    Ok(())
}

fn measure(source: &Source, glyph: &Glyph, level: usize, sizes: &mut [Option<Size>]) -> Option<Size> {
    let mut size = Size::default();
    for layer in drawn_layers(source.font, glyph) {
        size.steps += layer.contours.iter().map(|contour| contour.nodes.len() + 1).sum::<usize>();
        for position in layer.references.iter().filter_map(|reference| source.table.position(reference.glyph)) {
            let target = match sizes[position] {
                Some(known) => known,
                None if level < limits::NESTING => measure(source, source.table.glyphs[position], level + 1, sizes)?,
                None => return None,
            };
            sizes[position] = Some(target);
            size = Size { steps: size.steps + target.steps + 1, depth: size.depth.max(target.depth + 1) };
        }
    }
    (size.steps <= limits::GLYPH_POINTS && size.depth <= limits::NESTING).then_some(size)
}
