//! TrueType outlines: `glyf`, `loca`, `maxp` and `gasp`.

mod glyf;
mod points;
mod quadratic;

use kurbo::{Affine, Rect};
use rayon::prelude::*;

use self::glyf::Component;
use self::points::Points;
use super::bytes::Put;
use super::outline::{Bounds, Drawing, out_of_range, warn_of_overlaps};
use super::source::{Source, about_glyphs};
use crate::font::{Font, Glyph};
use crate::opentype::sfnt::{Sfnt, tag};
use crate::report::{Diagnostic, Result, Warnings};

/// A glyph in `glyf`.
#[derive(Default)]
struct Entry {
    data: Vec<u8>,
    bounds: Option<Bounds>,
    size: Size,
    is_composite: bool,
    is_renumbered: bool,
    keeps_overlap: bool,
}

/// What `maxp` gives the maxima of.
#[derive(Clone, Copy, Default)]
struct Size {
    points: usize,
    contours: usize,
    components: usize,
    depth: usize,
    instructions: usize,
}

/// Adds the tables, and returns each glyph's box.
pub(super) fn write(source: &Source, sfnt: &mut Sfnt, warnings: &mut Warnings) -> Result<Vec<Option<Bounds>>> {
    let entries: Vec<_> = source.glyphs.par_iter().map(|glyph| unless_composite(source, glyph)).collect();
    let mut entries = entries.into_iter().collect::<Result<Vec<_>>>()?;
    let pending = entries.par_iter().enumerate().filter(|(_, entry)| entry.is_composite);
    let composites: Vec<_> = pending.map(|(id, _)| (id, composite(source, source.glyphs[id], &entries))).collect();
    for (id, entry) in composites {
        entries[id] = entry?;
    }
    warn(source, &entries, warnings);

    let (glyf, loca) = glyf_and_loca(&entries);
    sfnt.insert(tag::GLYF, glyf);
    sfnt.insert(tag::LOCA, loca);
    sfnt.insert(tag::MAXP, maxp(source.font, &entries));
    sfnt.set(tag::GASP, gasp(source));
    Ok(entries.iter().map(|entry| entry.bounds).collect())
}

/// The components of a glyph that TrueType can store as a composite.
fn components<'a>(source: &Source, glyph: &'a Glyph) -> Option<Vec<Component<'a>>> {
    if !glyph.foreground.contours.is_empty() || glyph.flags.remove_overlap || source.font.multilayer {
        return None;
    }
    let references = glyph.foreground.references.iter().filter(|reference| source.table.get(reference.glyph).is_some());
    let components = references.map(|reference| Component::new(source.id(reference.glyph)?, reference));
    components.collect::<Option<Vec<_>>>().filter(|components| !components.is_empty())
}

/// The entry of a simple glyph. A composite is only marked, as it needs the entries of its components.
fn unless_composite<'a>(source: &Source<'a>, glyph: &'a Glyph) -> Result<Entry> {
    if components(source, glyph).is_some() {
        return Ok(Entry { is_composite: true, ..Entry::default() });
    }
    let drawing = Drawing::new(source, glyph)?;
    let outline = Points::new(&drawing).ok_or_else(|| out_of_range(glyph))?;
    let Some(control_box) = outline.control_box(Affine::IDENTITY) else { return Ok(Entry::default()) };
    let bounds = Bounds::of(control_box).ok_or_else(|| out_of_range(glyph))?;
    let instructions = if outline.is_renumbered { &[] } else { &glyph.instructions[..] };
    let (points, contours) = (outline.points.len(), outline.ends.len());
    Ok(Entry {
        data: glyf::simple(&outline, bounds, instructions).ok_or_else(|| too_complex(glyph))?,
        bounds: Some(bounds),
        size: Size { points, contours, instructions: instructions.len(), ..Size::default() },
        is_composite: false,
        is_renumbered: outline.is_renumbered,
        keeps_overlap: drawing.keeps_overlap,
    })
}

fn composite<'a>(source: &Source<'a>, glyph: &'a Glyph, entries: &[Entry]) -> Result<Entry> {
    let components = components(source, glyph).unwrap_or_default();
    let mut sum = Sum { source, entries, control_box: None, size: Size::default(), is_renumbered: false };
    sum.add(&components, Affine::IDENTITY, 1)?;
    let bounds = sum.control_box.map(|rect| Bounds::of(rect.round()).ok_or_else(|| out_of_range(glyph)));
    let bounds = bounds.transpose()?;
    let instructions = if sum.is_renumbered { &[] } else { &glyph.instructions[..] };
    let data = glyf::composite(&components, bounds.unwrap_or_default(), instructions);
    Ok(Entry {
        data: data.filter(|_| sum.size.points <= u16::MAX.into()).ok_or_else(|| too_complex(glyph))?,
        bounds,
        size: Size { components: components.len(), instructions: instructions.len(), ..sum.size },
        is_composite: true,
        is_renumbered: sum.is_renumbered,
        keeps_overlap: false,
    })
}

/// The simple glyphs of a composite, taken together.
struct Sum<'a, 'b> {
    source: &'b Source<'a>,
    entries: &'b [Entry],
    control_box: Option<Rect>,
    size: Size,
    is_renumbered: bool,
}

impl Sum<'_, '_> {
    fn add(&mut self, parts: &[Component], transform: Affine, depth: usize) -> Result<()> {
        self.size.depth = self.size.depth.max(depth);
        for part in parts {
            let (glyph, entry) = (self.source.glyphs[part.glyph.index()], &self.entries[part.glyph.index()]);
            let transform = transform * part.transform();
            if let Some(nested) = components(self.source, glyph) {
                self.add(&nested, transform, depth + 1)?;
                continue;
            }
            let control_box = match transform.as_coeffs() {
                [_, 0.0, 0.0, ..] => entry.bounds.map(|bounds| transform.transform_rect_bbox(bounds.to_rect())),
                _ => Points::new(&Drawing::new(self.source, glyph)?).and_then(|points| points.control_box(transform)),
            };
            self.control_box = [self.control_box, control_box].into_iter().flatten().reduce(|a, b| a.union(b));
            self.size.points += entry.size.points;
            self.size.contours += entry.size.contours;
            self.is_renumbered |= entry.is_renumbered;
        }
        Ok(())
    }
}

fn too_complex(glyph: &Glyph) -> Diagnostic {
    Diagnostic::error("opentype::glyph_too_complex", format!("glyph `{}` is too complex for TrueType", glyph.name))
        .at(&glyph.place)
        .help("a glyph holds at most 65,535 points, 32,767 contours and 65,535 bytes of instructions")
}

fn warn(source: &Source, entries: &[Entry], warnings: &mut Warnings) {
    let those = |test: fn(&Glyph, &Entry) -> bool| -> Vec<&Glyph> {
        source.glyphs.iter().zip(entries).filter(|(glyph, entry)| test(glyph, entry)).map(|(&glyph, _)| glyph).collect()
    };
    warn_of_overlaps(&those(|_, entry| entry.keeps_overlap), warnings);
    warnings.extend(about_glyphs(
        "opentype::instructions_dropped",
        "the points change as the outline is converted, so instructions are left out",
        &those(|glyph, entry| entry.is_renumbered && !glyph.instructions.is_empty()),
        "make the outlines quadratic and final in the source, then instruct them",
    ));
}

fn glyf_and_loca(entries: &[Entry]) -> (Vec<u8>, Vec<u8>) {
    let total: usize = entries.iter().map(|entry| entry.data.len().next_multiple_of(4)).sum();
    let is_short = total / 2 <= u16::MAX.into();
    let (mut glyf, mut loca) = (Vec::with_capacity(total), vec![0; if is_short { 2 } else { 4 }]);
    for entry in entries {
        glyf.bytes(&entry.data);
        glyf.resize(glyf.len().next_multiple_of(4), 0);
        match is_short {
            true => loca.u16((glyf.len() / 2) as u16),
            false => loca.u32(glyf.len() as u32),
        };
    }
    // Sanitizers reject a table of no length.
    glyf.resize(total.max(1), 0);
    (glyf, loca)
}

fn maxp(font: &Font, entries: &[Entry]) -> Vec<u8> {
    /// Zones, twilight points, storage, functions, instruction definitions and stack, where the font states none.
    const INTERPRETER_NEEDS: [u8; 12] = [0, 2, 0, 0, 0, 1, 0, 1, 0, 0, 0, 64];
    let saved = font.table(tag::MAXP).map(|table| table.to_bytes()).unwrap_or_default();
    let most = |value: fn(Size) -> usize, is_composite: Option<bool>| {
        let entries = entries.iter().filter(|entry| is_composite.is_none_or(|kind| kind == entry.is_composite));
        entries.map(|entry| value(entry.size)).max().unwrap_or(0).try_into().unwrap_or(u16::MAX)
    };
    let mut table = Vec::new();
    table.u32(0x1_0000).u16(entries.len() as u16);
    for kind in [Some(false), Some(true)] {
        table.u16(most(|size| size.points, kind)).u16(most(|size| size.contours, kind));
    }
    table.bytes(saved.get(14..26).unwrap_or(&INTERPRETER_NEEDS));
    table.u16(most(|size| size.instructions, None));
    table.u16(most(|size| size.components, None)).u16(most(|size| size.depth, None));
    table
}

pub(super) fn has_instructions(source: &Source) -> bool {
    source.glyphs.iter().any(|glyph| !glyph.instructions.is_empty())
}

/// A font that states no ranges and has no instructions asks for smoothing at all sizes.
fn gasp(source: &Source) -> Option<Vec<u8>> {
    const SMOOTH: &[(u16, u16)] = &[(u16::MAX, 0x2)];
    let (version, ranges) = match source.font.gasp.as_ref().filter(|gasp| !gasp.ranges.is_empty()) {
        Some(gasp) => (gasp.version, &gasp.ranges[..gasp.ranges.len().min(u16::MAX.into())]),
        None if has_instructions(source) => return None,
        None => (0, SMOOTH),
    };
    let mut table = Vec::new();
    table.u16(version).u16(ranges.len() as u16);
    for &(size, behavior) in ranges {
        table.u16(size).u16(behavior);
    }
    Some(table)
}
