//! The statements of a header.

use rustc_hash::FxHashSet;

use super::glyph::GlyphDraft;
use super::masters::Space;
use super::{StrikeDraft, Survey, apple, glyph_list, layer, lookup, math, outline, table, version1};
use crate::font::{
    CidInfo, DesignSize, Font, Gasp, GlyphIndex, GlyphNames, Group, GroupKern, LanguageNames, LayerInfo, MathConstant,
    Name, Opaque, PrivateEntry, Remap, TexData,
};
use crate::limits;
use crate::report::{Diagnostic, Place};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::grammar::{Rule, Statement};

/// A font while it is read.
#[derive(Default)]
pub(in crate::sfd) struct Draft {
    pub font: Font,
    pub survey: Survey,
    pub glyphs: Vec<GlyphDraft>,
    /// The number of glyphs that `BeginChars:` declares.
    pub(super) declared: u32,
    pub subfonts: Vec<Draft>,
    pub strikes: Vec<StrikeDraft>,
    pub(super) version: Option<f64>,
    /// Names of subtables and anchor classes, which thousands of rules share.
    pub(super) names: FxHashSet<Name>,
    pub(super) old: version1::Header,
    pub(super) space: Space,
    /// Something has added blanks to the lines, so those that end a text are not the author's.
    padded: bool,
    previous: Name,
}

impl Draft {
    /// The start of a subfont or master of this font.
    pub fn part(&self) -> Self {
        Self { version: self.version, names: self.names.clone(), padded: self.padded, ..Self::default() }
    }

    pub fn is_multiple_master(&self) -> bool {
        self.space.is_declared
    }

    pub(super) fn is_version1(&self) -> bool {
        self.version.is_some_and(|version| version < 2.0)
    }

    pub fn require_version(&self) -> Parsed<()> {
        let start = self.survey.header.source().map(|source| source.place(0..0)).unwrap_or_default();
        self.version.map(drop).ok_or_else(|| {
            Diagnostic::error("sfd::not_sfd", "the file does not start with `SplineFontDB:`")
                .at(&start)
                .help("check that this is a font saved by FontForge")
        })
    }

    pub(super) fn end_header(&mut self, place: Place) {
        self.survey.header = place;
        self.ensure_layers(2);
        let subtables = self.font.lookups.iter().flat_map(|lookup| &lookup.subtables).map(|subtable| &subtable.name);
        self.names.extend(subtables.chain(self.font.anchor_classes.iter().map(|class| &class.name)).cloned());
    }

    /// Numbers the glyphs, and makes the lookups of a version 1 font.
    pub fn finish(mut self) -> (Font, Survey) {
        let mut old_glyphs = glyph_list::settle(std::mem::take(&mut self.glyphs), self.declared, &mut self.font);
        for mut subfont in std::mem::take(&mut self.subfonts) {
            old_glyphs.extend(glyph_list::settle(subfont.glyphs, subfont.declared, &mut subfont.font));
            self.font.subfonts.push(subfont.font);
            self.survey.parts.push(subfont.survey);
        }
        self.font.strikes = self.strikes.drain(..).map(|strike| strike.finish(&self.font)).collect();
        if self.is_version1() {
            self.survey.version1 = Some(version1::convert(&mut self.font, self.old, old_glyphs));
        }
        (self.font, self.survey)
    }

    pub(super) fn statement(&mut self, statement: Statement, fields: &mut Fields) -> Parsed<()> {
        let key = statement.key();
        let known = self.identity(&key, fields)?
            || self.layers(&key, fields)?
            || self.metrics(&key, fields)?
            || self.encoding(&key, fields)?
            || self.formats(&key, fields)?
            || self.tables(&key, fields)?
            || self.layout(statement.rule, &key, fields)?
            || self.space.statement(&key, fields)?;
        if known {
            self.previous = statement.keyword().into();
        } else {
            self.font.unknown.push(opaque(&self.previous, statement));
        }
        Ok(())
    }

    fn text(&self, fields: &mut Fields) -> String {
        let text = fields.line();
        if self.padded { text.trim_ascii_end() } else { text }.to_owned()
    }

    fn identity(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        match key {
            "splinefontdb" => {
                self.version = Some(version(fields)?);
                self.padded = !fields.remainder().is_empty();
            }
            "fontname" => self.font.font_name = fields.line().trim_ascii_end().to_owned(),
            "fullname" => self.font.full_name = Some(self.text(fields)),
            "familyname" => self.font.family_name = Some(self.text(fields)),
            "weight" => self.font.weight = Some(self.text(fields)),
            "version" => self.font.version = Some(self.text(fields)),
            "fondname" => self.font.fond_name = Some(self.text(fields)),
            "defaultbasefilename" => self.font.default_base_filename = Some(self.text(fields)),
            "copyright" => self.font.copyright = Some(unescape(&self.text(fields))),
            "comments" => self.font.comment = Some(unescape(&self.text(fields))),
            "ucomments" => self.font.comment = Some(fields.string_or_line()?),
            "fontlog" => self.font.font_log = Some(fields.string_or_line()?),
            "creationtime" => self.font.creation_time = Some(fields.int()?),
            "modificationtime" => self.font.modification_time = Some(fields.int()?),
            "sfntrevision" => self.font.sfnt_revision = Some(fields.hex()?),
            "macstyle" => self.font.mac_style = fields.unless_negative()?,
            "langname" => self.font.names.push(language_names(fields)?),
            "pickleddata" | "pickleddatawithlists" => self.font.pickle = Some(layer::pickle(key, fields)?),
            "dei" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn ensure_layers(&mut self, count: usize) {
        if self.font.layers.is_empty() {
            self.font.layers = LayerInfo::standard(false);
        }
        self.font.layers.resize_with(count.max(self.font.layers.len()), LayerInfo::default);
    }

    fn layer_count(&mut self, fields: &mut Fields, more: usize) -> Parsed<usize> {
        let number = usize::from(fields.int::<u16>()?);
        if number + more > limits::FONT_PARTS {
            return Err(super::too_many("layers", limits::FONT_PARTS, &fields.place()));
        }
        self.ensure_layers(number + more);
        Ok(number)
    }

    fn layers(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        match key {
            "layercount" => {
                self.layer_count(fields, 0)?;
                self.survey.layered = true;
            }
            "layer" => {
                let number = self.layer_count(fields, 1)?;
                let layer = &mut self.font.layers[number];
                (layer.quadratic, layer.name) = (fields.flag()?, fields.name()?);
                if fields.at_number() {
                    layer.background = fields.flag()?;
                }
                layer.ufo_path = fields.at_string().then(|| fields.string()).transpose()?;
            }
            "order2" => {
                self.ensure_layers(2);
                self.font.grid_is_quadratic = fields.flag()?;
                self.font.layers[..2].iter_mut().for_each(|layer| layer.quadratic = self.font.grid_is_quadratic);
            }
            "gridorder2" => self.font.grid_is_quadratic = fields.flag()?,
            "grid" => self.font.grid = outline::contours(fields, self.font.grid_is_quadratic)?,
            "multilayer" => self.font.multilayer = fields.flag()?,
            "strokedfont" => self.font.stroked = fields.flag()?,
            "strokewidth" => self.font.stroke_width = fields.real()?,
            "onlybitmaps" => self.font.only_bitmaps = fields.flag()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn metrics(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let font = &mut self.font;
        match key {
            "italicangle" => font.italic_angle = fields.real()?,
            "underlineposition" => font.underline_position = fields.real()?,
            "underlinewidth" => font.underline_width = fields.real()?,
            "ascent" => font.ascent = fields.int()?,
            "descent" => font.descent = fields.int()?,
            "invalidem" => font.invalid_em = fields.flag()?,
            "hasvmetrics" => font.has_vertical_metrics = fields.flag()?,
            "verticalorigin" => (font.vertical_origin, font.has_vertical_metrics) = (Some(fields.int()?), true),
            "linegap" => font.hhea.line_gap = Some(fields.short()?),
            "vlinegap" => font.hhea.vertical_line_gap = Some(fields.short()?),
            "hheadascent" => font.hhea.ascent.value = Some(fields.int()?),
            "hheadaoffset" => font.hhea.ascent.is_offset = Some(fields.flag()?),
            "hheaddescent" => font.hhea.descent.value = Some(fields.int()?),
            "hheaddoffset" => font.hhea.descent.is_offset = Some(fields.flag()?),
            _ => return table::os2(&mut font.os2, key, fields),
        }
        Ok(true)
    }

    fn encoding(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let Font { encoding, editor, cid, .. } = &mut self.font;
        let mut name = || Name::from(fields.line().trim_ascii_end());
        match key {
            "encoding" => encoding.name = name(),
            "unicodeinterp" => encoding.interpretation = Some(name()),
            "namelist" => encoding.name_list = Some(name()),
            "registry" => cid.get_or_insert_with(CidInfo::default).registry = name().to_string(),
            "ordering" => cid.get_or_insert_with(CidInfo::default).ordering = name().to_string(),
            "supplement" => cid.get_or_insert_with(CidInfo::default).supplement = fields.int()?,
            "cidversion" => cid.get_or_insert_with(CidInfo::default).version = fields.real()?,
            "dupenc" => encoding.duplicates.push((fields.int()?, GlyphIndex(fields.int()?))),
            "remapn" => {}
            "remap" => encoding.remaps.push(Remap { first: fields.hex()?, last: fields.hex()?, slot: fields.int()? }),
            "compacted" => editor.compacted = fields.flag()?,
            "displaysize" => editor.display_size = Some(fields.int()?),
            "displaylayer" => editor.display_layer = Some(fields.int()?),
            "antialias" => editor.anti_alias = Some(fields.flag()?),
            "fittoem" => editor.fit_to_em = Some(fields.flag()?),
            "wininfo" => editor.window = Some(fields.array(Fields::int)?),
            "widthseparation" => editor.width_separation = Some(fields.int()?),
            "extremabound" => editor.extrema_bound = Some(fields.int()?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// What only one output format uses.
    fn formats(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let Font { postscript, woff, ufo, tex, .. } = &mut self.font;
        match key {
            "xuid" => postscript.xuid = Some(fields.line().trim_ascii_end().to_owned()),
            "usexuid" => postscript.use_xuid = fields.flag()?,
            "needsxuidchange" => postscript.needs_xuid_change = fields.flag()?,
            "uniqueid" => postscript.unique_id = Some(fields.int()?),
            "useuniqueid" => postscript.use_unique_id = fields.flag()?,
            "beginprivate" => {
                fields.line();
                let entry = |f: &mut Fields| Ok(PrivateEntry { key: f.word().into(), value: f.counted()?.into() });
                postscript.private = fields.list(Fields::more, entry)?;
                postscript.declares_private = postscript.private.is_empty();
            }
            "woffmajor" => woff.major = Some(fields.int()?),
            "woffminor" => woff.minor = Some(fields.int()?),
            "woffmetadata" => woff.metadata = Some(fields.string_or_line()?),
            "ufoascent" => ufo.ascent = Some(fields.real()?),
            "ufodescent" => ufo.descent = Some(fields.real()?),
            "preferredkerning" => ufo.preferred_kerning = Some(fields.int()?),
            "stylemapfamilyname" | "os2familyname" => {
                let name = fields.string_or_line()?;
                ufo.style_map_family_name.get_or_insert(name);
            }
            "groupkern" | "groupvkern" => {
                let kern = GroupKern { first: fields.name()?, second: fields.name()?, value: fields.int()? };
                if key == "groupkern" { &mut ufo.kerns } else { &mut ufo.vertical_kerns }.push(kern);
            }
            "texdata" => {
                let (kind, design_size) = (fields.int()?, fields.int()?);
                *tex = Some(TexData { kind, design_size, parameters: fields.list(Fields::at_number, Fields::int)? });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn tables(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let font = &mut self.font;
        match key {
            "tttable" | "shorttable" | "ttftable" => font.tables.push(table::truetype(key, fields)?),
            "gasptable" => {
                let count = fields.int()?;
                let ranges = fields.repeat(count, |fields| Ok((fields.unsigned_short()?, fields.unsigned_short()?)))?;
                font.gasp = Some(Gasp { ranges, version: if fields.more() { fields.int()? } else { 0 } });
            }
            "basehoriz" => font.horizontal_baselines = Some(table::baselines(fields)?),
            "basevert" => font.vertical_baselines = Some(table::baselines(fields)?),
            "justify" => font.justification.extend(table::justification(fields)?),
            "macfeat" => font.mac_features.extend(apple::features(fields)?),
            "math" => {
                let name = fields.take_while(|byte| byte != b':').trim_ascii().into();
                fields.expect(":")?;
                font.math.push(MathConstant { name, value: math::value(fields)? });
            }
            "otffeatname" => font.feature_names.push(lookup::feature_names(fields)?),
            "designsize" => font.design_size = Some(design_size(fields)?),
            "group" => font.groups.push(Group::new(fields.name()?, GlyphNames::parse(&fields.text()?))),
            "markattachclasses" => {
                let count = fields.int::<usize>()?.saturating_sub(1);
                font.mark_classes = fields.repeat(count, lookup::mark_group)?;
                font.declares_mark_classes = font.mark_classes.is_empty();
            }
            "markattachsets" => {
                let count = fields.int()?;
                font.mark_sets = fields.repeat(count, lookup::mark_group)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn layout(&mut self, rule: Rule, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let stem = key.trim_end_matches(['2', '3']);
        let is_block = matches!(rule, Rule::context | Rule::state_machine);
        let kerning = matches!(stem, "kernclass" | "vkernclass");
        if !is_block && !kerning && !matches!(stem, "lookup" | "anchorclass" | "scriptlang" | "tableorder") {
            return Ok(false);
        }
        let is_old = stem == key && key != "lookup";
        version1::check_version(self.is_version1(), is_old, fields)?;
        let (font, old) = (&mut self.font, &mut self.old);
        match stem {
            "lookup" => font.lookups.push(lookup::lookup(fields)?),
            "scriptlang" => old.read_scripts(fields)?,
            "tableorder" => old.read_table_order(fields)?,
            "anchorclass" if is_old => font.anchor_classes.extend(old.read_anchor_classes(fields)?),
            "anchorclass" => font.anchor_classes.extend(fields.list(Fields::at_string, lookup::anchor_class)?),
            _ if kerning => font.kern_classes.push(lookup::kern_classes(key, fields, is_old.then_some(old))?),
            _ if rule == Rule::context => {
                font.contexts.push(super::context::read(stem, fields, is_old.then_some(old))?)
            }
            _ => font.state_machines.push(apple::state_machine(stem, fields, is_old.then_some(old))?),
        }
        Ok(true)
    }
}

pub(super) fn opaque(after: &str, statement: Statement) -> Opaque {
    Opaque { after: after.into(), text: crate::sfd::grammar::unix_lines(statement.text.trim_ascii_end()).into() }
}

fn version(fields: &mut Fields) -> Parsed<f64> {
    let version = fields.real()?;
    if [0.0, 1.0, 2.0, 3.0, 3.1, 3.2, 4.0].contains(&version) {
        return Ok(version);
    }
    Err(Diagnostic::error("sfd::version", format!("version {version} of the SFD format is not known"))
        .at(&fields.place())
        .help("sfdkit reads versions 1.0 to 3.2; look for a newer release"))
}

/// Reads `\n` as a line break and `\\` as a backslash.
fn unescape(text: &str) -> String {
    text.split("\\\\").map(|part| part.replace("\\n", "\n")).collect::<Vec<_>>().join("\\")
}

fn language_names(fields: &mut Fields) -> Parsed<LanguageNames> {
    let language = fields.unsigned_short()?;
    let strings = (0..=u16::MAX).zip(fields.list(Fields::at_string, Fields::string)?);
    Ok(LanguageNames { language, strings: strings.filter(|(_, text)| !text.is_empty()).collect() })
}

fn design_size(fields: &mut Fields) -> Parsed<DesignSize> {
    let mut size = DesignSize { size: fields.int()?, ..DesignSize::default() };
    if fields.more() {
        size.range.0 = fields.int()?;
        fields.eat("-");
        (size.range.1, size.style_id) = (fields.int()?, fields.int()?);
        size.names = fields.list(Fields::at_number, lookup::local_text)?;
    }
    Ok(size)
}
