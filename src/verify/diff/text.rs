//! Shaping real text with both fonts.

use rayon::prelude::*;

use super::TextExample;
use super::pairing::{Pairing, Step};
use super::subject::Subject;
use crate::report::Result;
use crate::verify::{ShapeOptions, Shaped};

/// The number of lines shaped, and an example from each that differs.
pub(super) fn compare(
    subjects: [&Subject; 2],
    pairing: &Pairing,
    text: &str,
    options: &ShapeOptions,
) -> Result<(usize, Vec<TextExample>)> {
    let example = |line, text: &str| -> Result<_> {
        let (a, b) = (subjects[0].shaper.shape(text, options)?, subjects[1].shaper.shape(text, options)?);
        Ok((!pairing.same_result(steps(&a), steps(&b))).then(|| TextExample { line, text: text.into(), a, b }))
    };
    let shortest = |&(line, text): &(usize, &str)| {
        let Some(whole) = example(line, text)? else { return Ok(None) };
        let word = text.split_whitespace().find_map(|word| example(line, word).transpose());
        word.unwrap_or(Ok(whole)).map(Some)
    };
    let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty()).collect();
    let examples: Vec<Result<_>> = lines.par_iter().map(shortest).collect();
    Ok((lines.len(), examples.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?))
}

fn steps(shaped: &Shaped) -> impl ExactSizeIterator<Item = Step> {
    shaped.glyphs.iter().map(|glyph| Step {
        glyph: glyph.id,
        offset: [glyph.x_offset, glyph.y_offset],
        advance: [glyph.x_advance, glyph.y_advance],
    })
}
