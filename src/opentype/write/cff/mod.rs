//! The `CFF ` table, keyed by name or by CID.

mod charstring;
mod data;
mod hints;
mod private;
mod top;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::charstring::Charstring;
use self::data::{Dict, Operator, Strings, index};
use self::private::{Widths, private_dict};
use super::bytes::Put;
use super::outline::{Bounds, Drawing, out_of_range, warn_of_overlaps};
use super::source::Source;
use super::style::postscript_name;
use crate::font::{Font, Glyph};
use crate::opentype::sfnt::{Sfnt, tag};
use crate::report::{Diagnostic, Result, Warnings};

const CHARSET: Operator = Operator(15);
const CHAR_STRINGS: Operator = Operator(17);
const PRIVATE: Operator = Operator(18);
const CID_COUNT: Operator = Operator::escaped(34);
const FD_ARRAY: Operator = Operator::escaped(36);
const FD_SELECT: Operator = Operator::escaped(37);
const FONT_NAME: Operator = Operator::escaped(38);

const FIXED_ONE: i32 = 1 << 16;

/// A coordinate as a 16.16 number, if it is in range.
fn fixed(value: f64) -> Option<i32> {
    (value.abs() <= i16::MAX.into()).then(|| (value * f64::from(FIXED_ONE)).round() as i32)
}

/// Adds `CFF ` and `maxp`, and returns each glyph's box.
pub(super) fn write(source: &Source, sfnt: &mut Sfnt, warnings: &mut Warnings) -> Result<Vec<Option<Bounds>>> {
    let subfonts = Subfonts::new(source)?;
    let drawn = (source.glyphs.par_iter().enumerate()).map(|(id, glyph)| {
        draw(source, glyph, subfonts.widths[usize::from(subfonts.of_glyph[id])].operand(source.advances[id]))
    });
    let drawn = drawn.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
    let overlapping = drawn.iter().zip(&source.glyphs).filter(|(drawn, _)| drawn.keeps_overlap);
    warn_of_overlaps(&overlapping.map(|(_, &glyph)| glyph).collect::<Vec<_>>(), warnings);
    let bounds: Vec<_> = drawn.iter().map(|drawn| drawn.bounds).collect();
    let charstrings = index(&drawn.into_iter().map(|drawn| drawn.charstring).collect::<Vec<_>>());

    sfnt.insert(tag::CFF, assemble(source, &subfonts, Bounds::of_font(&bounds), charstrings, warnings)?);
    let mut maxp = Vec::new();
    maxp.u32(0x5000).u16(bounds.len() as u16);
    sfnt.insert(tag::MAXP, maxp);
    Ok(bounds)
}

struct Drawn {
    charstring: Vec<u8>,
    bounds: Option<Bounds>,
    keeps_overlap: bool,
}

fn draw<'a>(source: &Source<'a>, glyph: &'a Glyph, width: Option<i16>) -> Result<Drawn> {
    let drawing = Drawing::new(source, glyph)?;
    let Charstring { bytes, bounds, .. } =
        Charstring::new(glyph, &drawing, width).ok_or_else(|| out_of_range(glyph))?;
    if bytes.len() > u16::MAX.into() {
        let message = format!("glyph `{}` is too complex for CFF", glyph.name);
        let fault = Diagnostic::error("opentype::glyph_too_complex", message).at(&glyph.place);
        return Err(fault.help("a charstring holds 65,535 bytes; simplify the outline or round its points").into());
    }
    let bounds = bounds.map(|rect| Bounds::of(rect).ok_or_else(|| out_of_range(glyph))).transpose()?;
    Ok(Drawn { charstring: bytes, bounds, keeps_overlap: drawing.keeps_overlap })
}

/// The fonts that have a private dictionary each: the subfonts of a CID-keyed font, or else the font itself.
struct Subfonts<'a> {
    fonts: &'a [Font],
    widths: Vec<Widths>,
    /// By glyph id.
    of_glyph: Vec<u8>,
}

impl<'a> Subfonts<'a> {
    fn new(source: &Source<'a>) -> Result<Self> {
        let font = source.font;
        let fonts = if font.subfonts.is_empty() { std::slice::from_ref(font) } else { &font.subfonts };
        if fonts.len() > 256 {
            let message = format!("the font has {} subfonts, and CFF holds 256", fonts.len());
            return Err(Diagnostic::error("opentype::too_many_subfonts", message).help("merge some of them").into());
        }
        let owners = (0..=u8::MAX).zip(&font.subfonts).rev();
        let owners: FxHashMap<_, _> =
            owners.flat_map(|(number, font)| font.glyphs.iter().map(move |glyph| (glyph.index, number))).collect();
        let of_glyph: Vec<_> = source.glyphs.iter().map(|glyph| owners.get(&glyph.index).map_or(0, |&n| n)).collect();
        let advances = |number| of_glyph.iter().zip(&source.advances).filter(move |(owner, _)| **owner == number);
        let widths = (0..=u8::MAX).take(fonts.len()).map(|number| Widths::new(advances(number).map(|(_, &a)| a)));
        Ok(Self { fonts, widths: widths.collect(), of_glyph })
    }

    /// FDSelect, in format 3.
    fn select(&self) -> Vec<u8> {
        let (mut table, mut first) = (vec![3], 0);
        table.u16(self.of_glyph.chunk_by(u8::eq).count() as u16);
        for run in self.of_glyph.chunk_by(u8::eq) {
            table.u16(first).push(run[0]);
            first += run.len() as u16;
        }
        table.u16(first);
        table
    }
}

fn assemble(
    source: &Source,
    subfonts: &Subfonts,
    bounds: Bounds,
    charstrings: Vec<u8>,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    const HEADER: [u8; 4] = [1, 0, 4, 4];
    const NO_SUBROUTINES: [u8; 2] = [0, 0];
    let is_cid = !source.font.subfonts.is_empty();
    let mut strings = Strings::default();
    let mut top = top::dict(source, bounds, &mut strings);
    let keys = if is_cid { cids(source) } else { source.unique_names()[1..].iter().map(|n| strings.id(n)).collect() };
    let mut blocks = vec![(CHARSET, charset(&keys)), (CHAR_STRINGS, charstrings)];
    let mut font_dicts = Vec::new();
    if is_cid {
        top.set(CID_COUNT, [keys.iter().max().map_or(1.0, |&last| f64::from(last) + 1.0)]);
        blocks.push((FD_SELECT, subfonts.select()));
        for font in subfonts.fonts {
            let mut dict = Dict::default();
            dict.set(FONT_NAME, [strings.id(&postscript_name(font)).into()]);
            font_dicts.push(dict);
        }
    }
    let privates = subfonts.fonts.iter().zip(&subfonts.widths);
    let privates: Vec<_> = privates.map(|(font, &widths)| private_dict(&font.postscript, widths, warnings).0).collect();
    let strings = strings.index().ok_or_else(|| {
        Diagnostic::error("opentype::too_many_names", "the font has more glyph names than CFF can number")
            .help("write a TTF, or make the font CID-keyed")
    })?;

    // Everything before the blocks, and the FDArray that follows them, once the blocks start at `offset`.
    let frame = |mut offset: usize| {
        let (mut top, mut font_dicts) = (top.clone(), font_dicts.clone());
        for (operator, block) in &blocks {
            top.set_offsets(*operator, &[offset]);
            offset += block.len();
        }
        for (number, private) in privates.iter().enumerate() {
            font_dicts.get_mut(number).unwrap_or(&mut top).set_offsets(PRIVATE, &[private.len(), offset]);
            offset += private.len();
        }
        let mut array = Vec::new();
        if is_cid {
            top.set_offsets(FD_ARRAY, &[offset]);
            array = index(&font_dicts.into_iter().map(|dict| dict.0).collect::<Vec<_>>());
        }
        let name = index(&[postscript_name(source.font)]);
        ([&HEADER[..], &name, &index(&[top.0]), &strings, &NO_SUBROUTINES].concat(), array)
    };
    let (mut table, array) = frame(frame(0).0.len());
    for block in blocks.iter().map(|(_, block)| block).chain(&privates).chain([&array]) {
        table.bytes(block);
    }
    Ok(table)
}

/// The CID of each glyph after the first: its index, or a free number where that is taken or out of range.
fn cids(source: &Source) -> Vec<u16> {
    let mut taken = FxHashSet::from_iter([0]);
    let own = source.glyphs[1..].iter().map(|glyph| u16::try_from(glyph.index.0).ok().filter(|&cid| taken.insert(cid)));
    let own: Vec<_> = own.collect();
    let mut free = (1..=u16::MAX).filter(|cid| !taken.contains(cid));
    own.into_iter().filter_map(|cid| cid.or_else(|| free.next())).collect()
}

/// The SIDs or CIDs of the glyphs after the first, in the smaller of formats 0 and 2.
fn charset(keys: &[u16]) -> Vec<u8> {
    let runs: Vec<_> = keys.chunk_by(|a, b| a.checked_add(1) == Some(*b)).collect();
    if 2 * runs.len() >= keys.len() {
        return [0].into_iter().chain(keys.iter().flat_map(|key| key.to_be_bytes())).collect();
    }
    let mut table = vec![2];
    for run in runs {
        table.u16(run[0]).u16(run.len() as u16 - 1);
    }
    table
}
