//! CFF and CFF2: names, private dictionaries, subfonts and glyphs.

use kurbo::Affine;
use rayon::prelude::*;
use read_fonts::ps::Sid;
use read_fonts::ps::cff::index::Index;
use read_fonts::ps::cff::{CffFontRef, Subfont};
use read_fonts::tables::{cff, cff2};
use read_fonts::types::{GlyphId, Tag as RawTag};
use read_fonts::{FontRead, FontRef, TableProvider};

use super::charstring::Drawing;
use super::dict::{Dict, ESCAPED, Operator};
use super::{Budget, Detail, header};
use crate::font::{CidInfo, Encoding, Font, Glyph, GlyphIndex, LayerInfo, PrivateEntry};
use crate::limits;
use crate::opentype::sfnt::{damaged, tag};
use crate::report::{Diagnostic, Result, Warnings};

const VERSION: Operator = 0;
const NOTICE: Operator = 1;
const FULL_NAME: Operator = 2;
const FAMILY_NAME: Operator = 3;
const WEIGHT: Operator = 4;
const UNIQUE_ID: Operator = 13;
const XUID: Operator = 14;
const PRIVATE: Operator = 18;
const COPYRIGHT: Operator = ESCAPED;
const ITALIC_ANGLE: Operator = ESCAPED | 2;
const UNDERLINE_POSITION: Operator = ESCAPED | 3;
const UNDERLINE_THICKNESS: Operator = ESCAPED | 4;
const PAINT_TYPE: Operator = ESCAPED | 5;
const STROKE_WIDTH: Operator = ESCAPED | 8;
const ROS: Operator = ESCAPED | 30;
const CID_FONT_VERSION: Operator = ESCAPED | 31;
const FD_ARRAY: Operator = ESCAPED | 36;
const FONT_NAME: Operator = ESCAPED | 38;

/// How a value of the private dictionary is stored.
#[derive(Clone, Copy)]
enum Form {
    /// An array, as the steps from one item to the next.
    Deltas,
    Number,
    Boolean,
}

const PRIVATE_KEYS: [(&str, Operator, Form); 14] = [
    ("BlueValues", 6, Form::Deltas),
    ("OtherBlues", 7, Form::Deltas),
    ("FamilyBlues", 8, Form::Deltas),
    ("FamilyOtherBlues", 9, Form::Deltas),
    ("BlueScale", ESCAPED | 9, Form::Number),
    ("BlueShift", ESCAPED | 10, Form::Number),
    ("BlueFuzz", ESCAPED | 11, Form::Number),
    ("StdHW", 10, Form::Deltas),
    ("StdVW", 11, Form::Deltas),
    ("StemSnapH", ESCAPED | 12, Form::Deltas),
    ("StemSnapV", ESCAPED | 13, Form::Deltas),
    ("ForceBold", ESCAPED | 14, Form::Boolean),
    ("LanguageGroup", ESCAPED | 17, Form::Number),
    ("ExpansionFactor", ESCAPED | 18, Form::Number),
];

/// FDSelect numbers the subfonts of a CID-keyed font with one byte.
const SUBFONTS: u16 = 256;

/// The most that a real private or font dictionary takes.
const DICT_BYTES: usize = 1 << 14;

pub(super) struct Cff<'a> {
    font: CffFontRef<'a>,
    /// The names and strings, which CFF2 lacks.
    table: Option<cff::Cff<'a>>,
    top: Dict,
    /// The font is bare, so that its advances are in the charstrings alone.
    is_bare: bool,
}

impl<'a> Cff<'a> {
    /// The outlines of the font, unless they are TrueType.
    pub fn of(sfnt: &FontRef<'a>) -> Result<Option<Self>> {
        let table = [b"CFF ", b"CFF2"].into_iter().find_map(|tag| sfnt.table_data(RawTag::new(tag)));
        let em = sfnt.head().ok().map(|head| head.units_per_em().max(1).into());
        table.map(|table| Self::new(table.as_bytes(), em)).transpose()
    }

    pub fn new(data: &'a [u8], em: Option<i32>) -> Result<Self> {
        let tag = if data.first() == Some(&2) { tag::CFF2 } else { tag::CFF };
        let font = CffFontRef::new(data, 0, em).map_err(|error| damaged(tag, error))?;
        let table = (tag == tag::CFF).then(|| cff::Cff::read(data.into()).ok()).flatten();
        let top = match &table {
            Some(table) => table.top_dicts().get(0),
            None => cff2::Cff2::read(data.into()).ok().map(|table| table.top_dict_data()),
        };
        Ok(Self { font, table, top: Dict::parse(top.unwrap_or_default(), |_| None), is_bare: em.is_none() })
    }

    pub fn glyph_count(&self) -> u16 {
        self.font.num_glyphs().try_into().unwrap_or(u16::MAX)
    }

    pub fn units_per_em(&self) -> u16 {
        self.font.upem().try_into().unwrap_or(0)
    }

    /// Sets what the top dictionary says. It overrides the `name` table, as in FontForge.
    pub fn read_header(&self, font: &mut Font) {
        if let Some(name) = self.table.as_ref().and_then(|table| table.name(0)) {
            font.font_name = text(name);
        }
        self.read_font_dict(&self.top, font);
        if let Some(&[registry, ordering, supplement]) = self.top.numbers(ROS) {
            font.cid = Some(CidInfo {
                registry: self.string(registry).unwrap_or_default(),
                ordering: self.string(ordering).unwrap_or_default(),
                supplement: supplement as i32,
                version: self.top.number(CID_FONT_VERSION).unwrap_or(0.0),
            });
        }
    }

    fn string(&self, id: f64) -> Option<String> {
        self.table.as_ref()?.string(Sid::new(id as u16)).map(text).filter(|text| !text.is_empty())
    }

    fn read_font_dict(&self, dict: &Dict, font: &mut Font) {
        let string = |operator| self.string(dict.number(operator)?);
        font.full_name = string(FULL_NAME).or(font.full_name.take());
        font.family_name = string(FAMILY_NAME).or(font.family_name.take());
        font.weight = string(WEIGHT).or(font.weight.take());
        font.version = string(VERSION).or(font.version.take());
        font.copyright = string(COPYRIGHT).or(font.copyright.take()).or_else(|| string(NOTICE));
        font.italic_angle = dict.number(ITALIC_ANGLE).unwrap_or(0.0);
        font.underline_position = dict.number(UNDERLINE_POSITION).unwrap_or(-100.0);
        font.underline_width = dict.number(UNDERLINE_THICKNESS).unwrap_or(50.0);
        font.stroked = dict.number(PAINT_TYPE) == Some(2.0);
        font.stroke_width = dict.number(STROKE_WIDTH).unwrap_or(0.0);
        font.postscript.unique_id = dict.number(UNIQUE_ID).map(|id| id as i32);
        font.postscript.xuid = dict.numbers(XUID).map(|numbers| array(numbers.iter().copied()));
    }

    fn dict(&self, data: &[u8]) -> Dict {
        let regions =
            |index| Some(self.font.var_store()?.item_variation_data().get(index)?.ok()?.region_indexes().len());
        Dict::parse(&data[..data.len().min(DICT_BYTES)], regions)
    }

    fn private(&self, owner: &Dict) -> Vec<PrivateEntry> {
        let Some(&[length, offset]) = owner.numbers(PRIVATE) else { return Vec::new() };
        let data = self.font.data().get(offset as usize..).and_then(|rest| rest.get(..length as usize));
        let dict = self.dict(data.unwrap_or_default());
        let entry = |(key, operator, form): (&str, _, _)| {
            let value = match form {
                Form::Deltas => array(dict.numbers(operator)?.iter().scan(0.0, |sum, step| {
                    *sum += step;
                    Some((*sum * 1e6_f64).round() / 1e6)
                })),
                Form::Number => dict.number(operator)?.to_string(),
                Form::Boolean => (dict.number(operator)? != 0.0).to_string(),
            };
            Some(PrivateEntry { key: key.into(), value })
        };
        PRIVATE_KEYS.into_iter().filter_map(entry).collect()
    }

    fn font_dicts(&self) -> Vec<Dict> {
        let data = self.top.number(FD_ARRAY).and_then(|offset| self.font.data().get(offset as usize..));
        let Some(index) = data.and_then(|data| Index::new(data, self.table.is_none()).ok()) else { return Vec::new() };
        let count = self.font.num_subfonts().min(SUBFONTS).into();
        (0..count).map(|position| self.dict(index.get(position).unwrap_or_default())).collect()
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Diagnostic {
        damaged(if self.table.is_some() { tag::CFF } else { tag::CFF2 }, cause)
    }

    /// Draws the glyphs, whose indexes are their ids, and moves those of a CID-keyed font into its subfonts.
    pub fn read_glyphs(&self, font: &mut Font, detail: Detail, warnings: &mut Warnings) -> Result<()> {
        if detail == Detail::Full {
            self.draw_all(&mut font.glyphs)?;
        }
        let dicts = self.font_dicts();
        if font.cid.is_some() && !dicts.is_empty() {
            self.move_into_subfonts(font, &dicts, warnings);
        } else {
            font.cid = None;
            font.postscript.private = self.private(dicts.first().unwrap_or(&self.top));
        }
        Ok(())
    }

    fn draw_all(&self, glyphs: &mut [Glyph]) -> Result<()> {
        let subfonts = (0..self.font.num_subfonts().min(SUBFONTS)).map(|index| self.font.subfont(index, &[]));
        let subfonts = subfonts.collect::<Result<Vec<_>, _>>().map_err(|error| self.damaged(error))?;
        let budget = Budget::for_table(self.font.data().len());
        let fault = glyphs.par_iter_mut().find_map_first(|glyph| {
            let fault = self.draw(glyph, &subfonts, &budget).err()?;
            Some(fault.note(format!("in glyph `{}`", glyph.name)))
        });
        fault.map_or(Ok(()), |fault| Err(fault.into()))
    }

    fn draw(&self, glyph: &mut Glyph, subfonts: &[Subfont], budget: &Budget) -> Result<(), Diagnostic> {
        let id = GlyphId::new(glyph.index.0);
        let subfont = self.font.subfont_index(id).and_then(|index| subfonts.get(usize::from(index)));
        let subfont = subfont.ok_or_else(|| self.damaged("a glyph has no font dictionary"))?;
        let transform = self.transform(subfont);
        let mut drawing = Drawing::new(transform);
        let width = self.font.evaluate_charstring(subfont, id, &[], &mut drawing).map_err(|e| self.damaged(e))?;
        let items = if drawing.items > limits::GLYPH_POINTS { usize::MAX } else { drawing.items };
        budget.spend(items).map_err(|error| self.damaged(error))?;
        drawing.move_into(glyph);
        if self.is_bare {
            glyph.width = width.map_or(0.0, |width| width.to_f64() * transform.as_coeffs()[0]).round() as i32;
        }
        Ok(())
    }

    /// What the font matrices do beyond setting the em.
    fn transform(&self, subfont: &Subfont) -> Affine {
        let read_fonts::ps::Transform { matrix, scale } = self.font.transform(subfont, None);
        let factors = [matrix.xx, matrix.yx, matrix.xy, matrix.yy, matrix.dx, matrix.dy].map(|factor| factor.to_f64());
        Affine::scale(scale.map_or(1.0, |scale| scale.to_f64() / 64.0)) * Affine::new(factors)
    }

    fn move_into_subfonts(&self, font: &mut Font, dicts: &[Dict], warnings: &mut Warnings) {
        font.subfonts = (1..).zip(dicts).map(|(number, dict)| self.subfont(font, number, dict)).collect();
        font.encoding = Encoding::default();
        let glyphs = std::mem::take(&mut font.glyphs);
        for (cid, glyph) in self.cids(glyphs.len(), warnings).into_iter().zip(glyphs) {
            let position = self.font.subfont_index(GlyphId::new(glyph.index.0)).map_or(0, usize::from);
            let subfont = &mut font.subfonts[position.min(dicts.len() - 1)];
            subfont.encoding.slots = cid + 1;
            subfont.glyphs.push(Glyph { index: GlyphIndex(cid), slot: Some(cid), ..glyph });
        }
    }

    fn subfont(&self, parent: &Font, number: usize, dict: &Dict) -> Font {
        let name = dict.number(FONT_NAME).and_then(|id| self.string(id));
        let (ascent, descent) = header::split_em(parent.units_per_em(), None);
        let mut subfont = Font {
            font_name: name.unwrap_or_else(|| format!("{}-{number}", parent.font_name)),
            ascent,
            descent,
            layers: LayerInfo::standard(false),
            has_vertical_metrics: parent.has_vertical_metrics,
            encoding: Encoding::new("Custom"),
            ..Font::default()
        };
        self.read_font_dict(dict, &mut subfont);
        subfont.postscript.private = self.private(dict);
        subfont
    }

    /// The CID of each glyph. An SFD keeps its glyphs in the order of their CIDs, so those must ascend.
    fn cids(&self, count: usize, warnings: &mut Warnings) -> Vec<u32> {
        let charset = self.font.charset().into_iter().flat_map(|charset| charset.iter());
        let cids: Vec<u32> = charset.take(count).map(|(_, cid)| cid.to_u16().into()).collect();
        if cids.len() == count && cids.is_sorted_by(|a, b| a < b) {
            return cids;
        }
        warnings.push(
            Diagnostic::notice("opentype::cids_renumbered", "the font's CIDs do not ascend, so glyph ids replace them")
                .note("each glyph's name still shows its old CID"),
        );
        (0..count as u32).collect()
    }
}

/// CFF does not say how its strings are encoded; fonts use UTF-8 or Latin-1.
fn text(bytes: &[u8]) -> String {
    std::str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes).into_owned(), str::to_owned)
}

/// A PostScript array.
fn array(numbers: impl Iterator<Item = f64>) -> String {
    format!("[{}]", numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" "))
}
