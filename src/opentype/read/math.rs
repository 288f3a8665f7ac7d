//! The MATH table.

use read_fonts::tables::layout::{CoverageTable, DeviceOrVariationIndex};
use read_fonts::tables::math::{self, MathGlyphConstruction, MathGlyphInfo, MathValueRecord, PartFlags};
use read_fonts::types::GlyphId16;
use read_fonts::{FontData, FontRef, ReadError, TableProvider};

use super::{Budget, optional};
use crate::font::{Device, Font, Glyph, GlyphMath, MathConstant, MathKern, MathPart, MathValue, MathVariants, Name};
use crate::report::Warnings;

/// Reads the table into a font whose glyph indexes are glyph ids.
pub(super) fn read(sfnt: &FontRef, font: &mut Font, warnings: &mut Warnings) {
    let read = sfnt.math().and_then(|table| {
        let budget = Budget::for_table(table.offset_data().len());
        let mut reader = Reader { glyphs: &font.glyphs, math: vec![GlyphMath::default(); font.glyphs.len()], budget };
        let mut constants =
            present(table.math_constants())?.map_or(Ok(Vec::new()), |table| reader.constants(&table))?;
        if let Some(info) = present(table.math_glyph_info())? {
            reader.glyph_info(&info)?;
        }
        if let Some(variants) = present(table.math_variants())? {
            reader.variants(&variants)?;
            let overlap = i32::from(variants.min_connector_overlap().to_u16());
            constants.push(MathConstant { name: "MinConnectorOverlap".into(), value: overlap.into() });
        }
        Ok((constants, reader.math))
    });
    let Some((constants, math)) = optional(b"MATH", read, warnings) else { return };
    font.math = constants;
    for (glyph, math) in font.glyphs.iter_mut().zip(math).filter(|(_, math)| *math != GlyphMath::default()) {
        glyph.details.math = math;
    }
}

/// Fonts leave out parts that the specification requires.
fn present<T>(part: Result<T, ReadError>) -> Result<Option<T>, ReadError> {
    if matches!(part, Err(ReadError::NullOffset)) { Ok(None) } else { part.map(Some) }
}

struct Reader<'a> {
    glyphs: &'a [Glyph],
    math: Vec<GlyphMath>,
    budget: Budget,
}

const NO_SUCH_GLYPH: ReadError = ReadError::MalformedData("it names a glyph that the font lacks");

impl Reader<'_> {
    /// The first four constants and the last are bare numbers; those between are records with a device table.
    fn constants(&self, table: &math::MathConstants) -> Result<Vec<MathConstant>, ReadError> {
        const RECORDS: usize = 51;
        let data = table.offset_data();
        let bare = [
            table.script_percent_scale_down().into(),
            table.script_script_percent_scale_down().into(),
            table.delimited_sub_formula_min_height().to_u16().into(),
            i32::from(table.display_operator_min_height().to_u16()),
        ];
        let mut values = bare.map(MathValue::from).to_vec();
        for record in data.read_array::<MathValueRecord>(8..8 + 4 * RECORDS)? {
            values.push(self.value(record, data)?);
        }
        values.push(i32::from(table.radical_degree_bottom_raise_percent()).into());
        let named = MathConstant::NAMES.iter().zip(values);
        Ok(named.map(|(&name, value)| MathConstant { name: name.into(), value }).collect())
    }

    fn value(&self, record: &MathValueRecord, data: FontData) -> Result<MathValue, ReadError> {
        let device = match record.device(data).transpose()? {
            Some(DeviceOrVariationIndex::Device(device)) if device.start_size() <= device.end_size() => {
                Some(Box::new(Device { start_size: device.start_size(), deltas: device.iter().collect() }))
            }
            _ => None,
        };
        self.budget.spend(1 + device.as_ref().map_or(0, |device| device.deltas.len()))?;
        Ok(MathValue { value: record.value().to_i16().into(), device })
    }

    fn name(&self, id: GlyphId16) -> Result<Name, ReadError> {
        self.budget.spend(1)?;
        Ok(self.glyphs.get(usize::from(id.to_u16())).ok_or(NO_SUCH_GLYPH)?.name.clone())
    }

    fn covered(&self, coverage: Option<CoverageTable>) -> Result<Vec<usize>, ReadError> {
        let ids = coverage.iter().flat_map(CoverageTable::iter).take(self.math.len()).map(|id| id.to_u32() as usize);
        ids.map(|id| if id < self.math.len() { Ok(id) } else { Err(NO_SUCH_GLYPH) }).collect()
    }

    fn glyph_info(&mut self, info: &MathGlyphInfo) -> Result<(), ReadError> {
        if let Some(table) = info.math_italics_correction_info().transpose()? {
            for (id, record) in self.covered(present(table.coverage())?)?.into_iter().zip(table.italics_correction()) {
                self.math[id].italic_correction = Some(self.value(record, table.offset_data())?);
            }
        }
        if let Some(table) = info.math_top_accent_attachment().transpose()? {
            let ids = self.covered(present(table.top_accent_coverage())?)?;
            for (id, record) in ids.into_iter().zip(table.top_accent_attachment()) {
                self.math[id].top_accent = Some(self.value(record, table.offset_data())?);
            }
        }
        for id in self.covered(info.extended_shape_coverage().transpose()?)? {
            self.math[id].is_extended_shape = true;
        }
        let Some(table) = info.math_kern_info().transpose()? else { return Ok(()) };
        let (ids, data) = (self.covered(present(table.math_kern_coverage())?)?, table.offset_data());
        for (id, record) in ids.into_iter().zip(table.math_kern_info_records()) {
            self.math[id].top_right = self.kerns(record.top_right_math_kern(data).transpose()?)?;
            self.math[id].top_left = self.kerns(record.top_left_math_kern(data).transpose()?)?;
            self.math[id].bottom_right = self.kerns(record.bottom_right_math_kern(data).transpose()?)?;
            self.math[id].bottom_left = self.kerns(record.bottom_left_math_kern(data).transpose()?)?;
        }
        Ok(())
    }

    /// The last kern has no upper height. FontForge gives it one for drawing, a step above the one before.
    fn kerns(&self, table: Option<math::MathKern>) -> Result<Vec<MathKern>, ReadError> {
        let Some(table) = table else { return Ok(Vec::new()) };
        let (heights, data) = (table.correction_height(), table.offset_data());
        let plain = |record: &MathValueRecord| i32::from(record.value().to_i16());
        let last_height = match heights {
            [] => 0,
            [only] => plain(only) + 100,
            [.., below, top] => 2 * plain(top) - plain(below),
        };
        let kern = |(index, kern): (usize, _)| {
            let height = heights.get(index).map_or(Ok(last_height.into()), |height| self.value(height, data))?;
            Ok(MathKern { height, kern: self.value(kern, data)? })
        };
        table.kern_values().iter().enumerate().map(kern).collect()
    }

    fn variants(&mut self, table: &math::MathVariants) -> Result<(), ReadError> {
        let ids = self.covered(table.vert_glyph_coverage().transpose()?)?;
        for (id, construction) in ids.into_iter().zip(table.vert_glyph_constructions().iter()) {
            self.math[id].vertical = self.construction(&construction?)?;
        }
        let ids = self.covered(table.horiz_glyph_coverage().transpose()?)?;
        for (id, construction) in ids.into_iter().zip(table.horiz_glyph_constructions().iter()) {
            self.math[id].horizontal = self.construction(&construction?)?;
        }
        Ok(())
    }

    fn construction(&self, table: &MathGlyphConstruction) -> Result<MathVariants, ReadError> {
        let variants = table.math_glyph_variant_records().iter().map(|record| self.name(record.variant_glyph()));
        let mut read = MathVariants { variants: variants.collect::<Result<_, _>>()?, ..MathVariants::default() };
        let Some(assembly) = table.glyph_assembly().transpose()? else { return Ok(read) };
        let correction = self.value(assembly.italics_correction(), assembly.offset_data())?;
        read.italic_correction = Some(correction).filter(|correction| *correction != MathValue::default());
        for part in assembly.part_records() {
            read.parts.push(MathPart {
                glyph: self.name(part.glyph_id())?,
                start_connector: part.start_connector_length().to_u16(),
                end_connector: part.end_connector_length().to_u16(),
                full_advance: part.full_advance().to_u16(),
                is_extender: part.part_flags().contains(PartFlags::EXTENDER_FLAG),
                note: String::new(),
            });
        }
        Ok(read)
    }
}
