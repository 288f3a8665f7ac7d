//! The statements of a glyph.

use std::ops::Range;
use std::sync::Arc;

use super::header::opaque;
use super::{Depth, Setting, hint, layer, limit_lines, math, rule, table, version1};
use crate::font::{AlternateCodePoint, Contour, Glyph, GlyphIndex, Layer};
use crate::limits;
use crate::report::{Diagnostic, Source, Warnings};
use crate::sfd::fields::{Fields, Parsed, body, unfinished, with_fields};
use crate::sfd::grammar::{Rule, Section, Statement, statements, unix_lines};
use crate::sfd::words::{GLYPH_CLASSES, NAME_ENDS, TEX_UNDEFINED};

/// A glyph before it has its place in the font.
#[derive(Default)]
pub(in crate::sfd) struct GlyphDraft {
    pub glyph: Glyph,
    pub has_index: bool,
    pub(super) old: Option<Box<version1::Items>>,
    pub(super) warnings: Warnings,
    pub(super) fault: Option<Diagnostic>,
}

/// Follows which layer the statements of a glyph are about.
#[derive(Clone, Copy)]
pub(in crate::sfd) struct LayerCursor {
    pub current: u16,
    /// References can only be in the foreground, whatever the current layer.
    flat: bool,
    multilayer: bool,
}

impl LayerCursor {
    pub fn new(layered: bool, multilayer: bool) -> Self {
        Self { current: Layer::FOREGROUND, flat: !layered && !multilayer, multilayer }
    }

    /// Takes the next statement, and says which layer it belongs to, if any.
    pub fn step(&mut self, key: &str, statement: Statement) -> Option<u16> {
        match key {
            "fore" => self.current = Layer::FOREGROUND,
            "back" => self.current = Layer::BACKGROUND,
            "layer" => self.current = statement.text.split([' ', '\t', ':']).find_map(|word| word.parse().ok())?,
            "splineset" => self.flat |= statement.keyword().is_empty() && self.current == Layer::BACKGROUND,
            "refer" | "ref" | "validated" if self.flat => return Some(Layer::FOREGROUND),
            "image" | "image2" if !self.multilayer && self.current == Layer::FOREGROUND => {
                return Some(Layer::BACKGROUND);
            }
            "refer" | "ref" | "validated" | "image" | "image2" | "guideline" => {}
            "pickleddata" | "pickleddatawithlists" => {}
            "fillgradient" | "strokegradient" | "fillpattern" | "strokepattern" => {}
            _ => return None,
        }
        Some(self.current)
    }
}

pub(super) fn read(setting: &Setting, source: &Arc<Source>, range: Range<usize>) -> GlyphDraft {
    let mut draft = GlyphDraft::default();
    draft.fault = draft.read(setting, source, range).err();
    draft
}

/// A warning, unless the range is blank.
pub(super) fn stray_text(source: &Arc<Source>, range: Range<usize>) -> Option<Diagnostic> {
    let text = source.text[range.clone()].trim_ascii_start();
    let start = range.end - text.len();
    (!text.is_empty()).then(|| {
        Diagnostic::warning("sfd::stray_text", "there is text between the glyphs")
            .at(&source.place(start..start + text.trim_ascii_end().len()))
            .help("remove it: FontForge drops every glyph that follows it")
    })
}

impl GlyphDraft {
    fn read(&mut self, setting: &Setting, source: &Arc<Source>, range: Range<usize>) -> Parsed<()> {
        limit_lines(&[(source, range.clone())], limits::SFD_SECTION_LINES, "lines in one glyph")?;
        let mut cursor = LayerCursor::new(setting.draft.survey.layered, setting.draft.font.multilayer);
        let (mut previous, mut layer_count, mut warnings) = ("", None, Warnings::new());
        for statement in statements(Section::Glyph, &source.text, range.clone()) {
            if statement.ends_section() {
                self.glyph.place = source.place(range.start..statement.range().end);
                self.warnings = warnings;
                self.warnings.extend(stray_text(source, statement.range().end..range.end));
                self.finish(setting, layer_count);
                return Ok(());
            }
            let key = statement.key();
            let layer = cursor.step(&key, statement);
            if setting.depth != Depth::Whole && is_drawing(&key) {
                self.skip(body(source, statement)?, statement, layer);
                continue;
            }
            let known = with_fields(source, statement, &mut warnings, |fields| match layer {
                Some(number) => layer::statement(self, number, &key, fields, setting).map(|()| true),
                None if key == "layercount" => fields.int().map(|count| layer_count = Some(count)).map(|()| true),
                None => Ok(self.basics(&key, fields)?
                    || rule::statement(self, &key, fields, setting)?
                    || hint::statement(&mut self.glyph, &key, fields)?
                    || math::statement(&mut self.glyph, &key, fields)?
                    || self.rarities(&key, fields)?),
            })?;
            if known {
                previous = statement.keyword();
            } else {
                self.glyph.details.unknown.push(opaque(previous, statement));
            }
        }
        let opening = source.place(range.start..range.start + "StartChar:".len());
        // A `StartChar:` that has neither a name nor an end is no glyph at all.
        self.warnings = warnings;
        if self.glyph.name.is_empty() { Ok(()) } else { Err(unfinished(&opening, "EndChar")) }
    }

    /// Passes over a drawing, and leaves a sign of it.
    fn skip(&mut self, body: &str, statement: Statement, layer: Option<u16>) {
        let draws = statement.rule == Rule::image || body.bytes().any(|byte| byte.is_ascii_digit());
        if let Some(number) = layer.filter(|&number| draws && number != Layer::BACKGROUND) {
            self.glyph.layer_mut(number).contours = vec![Contour::default()];
        }
    }

    fn finish(&mut self, setting: &Setting, layer_count: Option<u16>) {
        let glyph = &mut self.glyph;
        if !glyph.other_layers.is_empty() {
            glyph.other_layers.retain(|_, layer| !layer.is_empty());
        }
        if layer_count.is_some_and(|count| usize::from(count) != glyph.natural_layer_count(&setting.draft.font)) {
            glyph.details.layer_count = layer_count;
        }
        glyph.anchors.shrink_to_fit();
        glyph.rules.shrink_to_fit();
        glyph.foreground.references.shrink_to_fit();
    }

    fn basics(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let glyph = &mut self.glyph;
        match key {
            "startchar" => self.name(fields)?,
            "encoding" => {
                (glyph.slot, glyph.code_point) = (fields.unless_negative()?, fields.unless_negative()?);
                let index: Option<i32> = if fields.at_number() { fields.unless_negative()? } else { None };
                // Old files have 65535 for "none", in slots where no font of that size could have it.
                let index = index.filter(|&index| index != 0xffff || glyph.slot.is_some_and(|slot| slot >= 0xffff));
                (glyph.index, self.has_index) = (GlyphIndex(index.unwrap_or(0).cast_unsigned()), index.is_some());
            }
            "width" => glyph.width = fields.int()?,
            "vwidth" => glyph.vertical_width = Some(fields.int()?),
            "glyphclass" => glyph.class = fields.choice(&GLYPH_CLASSES)?,
            "flags" => {
                let (letters, flags) = (fields.line(), &mut glyph.flags);
                [flags.changed_since_hinted, flags.manual_hints, flags.width_set] =
                    ['H', 'M', 'W'].map(|letter| letters.contains(letter));
                [flags.open, flags.instructions_out_of_date] = ['O', 'I'].map(|letter| letters.contains(letter));
            }
            "unlinkrmovrlpsave" => glyph.flags.remove_overlap = fields.flag()?,
            "inspiro" => glyph.flags.in_spiro_mode = fields.flag()?,
            "ligcaretcntfixed" => glyph.flags.fixed_caret_count = fields.flag()?,
            "altuni2" => glyph.alternate_code_points.extend(fields.list(Fields::more, alternate)?),
            "altuni" => {
                let plain = |fields: &mut Fields| Ok(AlternateCodePoint { code_point: fields.int()?, selector: None });
                glyph.alternate_code_points.extend(fields.list(Fields::more, plain)?);
            }
            "ttinstrs" => glyph.instructions = table::program(fields)?,
            "ttfinstrs" => {
                let length = fields.int()?;
                glyph.instructions = fields.binary(length)?.into();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn name(&mut self, fields: &mut Fields) -> Parsed<()> {
        self.glyph.name = if fields.at_string() {
            fields.name()?
        } else {
            fields.word().split(NAME_ENDS).next().unwrap_or("").into()
        };
        if self.glyph.name.is_empty() {
            let warning = Diagnostic::warning("sfd::nameless_glyph", "a glyph has no name, and is left out");
            fields.warn(warning.at(&fields.place()).help("write its name after `StartChar:`"));
        }
        Ok(())
    }

    fn rarities(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let details = &mut self.glyph.details;
        match key {
            "comment" => details.comment = Some(fields.string_or_line()?),
            "colour" => details.color = Some(fields.hex()?),
            "glifname" => details.glif_name = Some(fields.string_or_line()?),
            "decomposition" => details.decomposition = Some(fields.string_or_line()?),
            "tex" => {
                let [height, depth] = fields.array(Fields::short)?.map(|n| Some(n).filter(|&n| n != TEX_UNDEFINED));
                (details.tex_height, details.tex_depth) = (height, depth);
            }
            "tilemargin" => details.tile_margin = Some(fields.real()?),
            "tilebounds" => details.tile_bounds = Some(fields.array(Fields::real)?),
            "undoredohistory" => details.undo_history = Some(unix_lines(fields.remainder().trim_ascii()).into()),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Whether a statement is of no use to layout.
fn is_drawing(key: &str) -> bool {
    matches!(key, "splineset" | "hstem" | "vstem" | "dstem2" | "dstem" | "ttinstrs" | "ttfinstrs" | "image" | "image2")
}

fn alternate(fields: &mut Fields) -> Parsed<AlternateCodePoint> {
    let [code_point, selector, _reserved] = fields.array(table::dotted_hex)?;
    Ok(AlternateCodePoint { code_point, selector: Some(selector).filter(|&selector| selector != u32::MAX) })
}
