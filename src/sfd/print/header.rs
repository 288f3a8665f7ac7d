//! The statements of a header.

use super::text::{Out, Quoted, Real, line, put};
use super::{Printer, apple, layer, math, restore_unknown, table};
use crate::font::{EditorState, Font, LanguageNames};
use crate::sfd::grammar::Section;

impl Printer<'_> {
    /// The header, without the line that ends it.
    pub fn header(&self, out: &mut Out) {
        self.header_around(out, Self::header_rules);
    }

    pub fn header_without_rules(&self, out: &mut Out) {
        self.header_around(out, |_, _| {});
    }

    fn header_rules(&self, out: &mut Out) {
        self.lookups(out);
        out.push("DEI: 91125\n");
        self.font.kern_classes.iter().for_each(|kerning| self.kern_classes(out, kerning));
        self.contexts(out);
    }

    fn header_around(&self, out: &mut Out, rules: fn(&Self, &mut Out)) {
        let (font, start) = (self.font, out.text.len());
        identity(out, font);
        layers(out, font);
        self.postscript_identity(out);
        table::baselines(out, "BaseHoriz", font.horizontal_baselines.as_ref());
        table::baselines(out, "BaseVert", font.vertical_baselines.as_ref());
        table::os2_bits(out, &font.os2);
        out.field("CreationTime", font.creation_time);
        out.field("ModificationTime", font.modification_time.filter(|_| !self.dialect.normalize));
        table::os2_metrics(out, &font.os2, &font.hhea);
        out.field("MacStyle", font.mac_style);
        rules(self, out);
        groups(out, font);
        if self.dialect.version1.is_none() {
            out.each(&font.state_machines, apple::state_machine);
        }
        apple::features(out, &font.mac_features);
        table::justification(out, &font.justification);
        out.each(&font.tables, table::truetype).each(&font.names, language_names);
        out.each(&font.gasp, table::gasp);
        self.feature_parameters(out);
        out.each(&font.math, math::constant).each(&font.pickle, layer::pickle);
        encoding(out, font, self.editor().compacted);
        self.editor_state(out);
        self.drawing_aids(out);
        self.anchor_classes(out);
        restore_unknown(out, start, Section::Header, &font.unknown);
    }

    fn postscript_identity(&self, out: &mut Out) {
        let postscript = &self.font.postscript;
        out.switch("NeedsXUIDChange", postscript.needs_xuid_change && !self.dialect.normalize);
        out.text_field("XUID", postscript.xuid.as_deref());
        out.field("UniqueID", postscript.unique_id);
        out.switch("UseXUID", postscript.use_xuid);
        out.switch("UseUniqueID", postscript.use_unique_id);
    }

    fn editor_state(&self, out: &mut Out) {
        let editor = self.editor();
        out.field("DisplaySize", editor.display_size);
        out.field("DisplayLayer", editor.display_layer);
        out.field("AntiAlias", editor.anti_alias.map(u8::from));
        out.field("FitToEm", editor.fit_to_em.map(u8::from));
        out.field("ExtremaBound", editor.extrema_bound);
        out.field("WidthSeparation", editor.width_separation);
        out.field("WinInfo", editor.window.map(|[slot, columns, rows]| format!("{slot} {columns} {rows}")));
        out.switch("OnlyBitmaps", self.font.only_bitmaps);
    }

    fn editor(&self) -> EditorState {
        if self.dialect.normalize { self.font.editor.lasting() } else { self.font.editor.clone() }
    }

    fn drawing_aids(&self, out: &mut Out) {
        let Font { postscript, grid, grid_is_quadratic, tex, .. } = self.font;
        if postscript.declares_private || !postscript.private.is_empty() {
            line!(out, "BeginPrivate: {}", postscript.private.len());
            for entry in &postscript.private {
                line!(out.word(&entry.key), " {} {}", entry.value.len(), entry.value);
            }
            out.push("EndPrivate\n");
        }
        if !grid.is_empty() {
            let mut grid = grid.clone();
            grid.iter_mut().filter(|_| self.dialect.normalize).for_each(|contour| contour.deselect());
            out.switch("GridOrder2", *grid_is_quadratic);
            layer::contours(out.push("Grid\n"), &grid, *grid_is_quadratic);
        }
        if let Some(tex) = tex {
            put!(out, "TeXData: {} {}", tex.kind, tex.design_size).spaced(&tex.parameters).push("\n");
        }
    }
}

fn identity(out: &mut Out, font: &Font) {
    out.text_field("FontName", Some(&font.font_name));
    out.text_field("FullName", font.full_name.as_deref());
    out.text_field("FamilyName", font.family_name.as_deref());
    out.text_field("Weight", font.weight.as_deref());
    out.field("Copyright", font.copyright.as_deref().map(escape));
    out.field("UComments", font.comment.as_deref().map(Quoted));
    out.field("FontLog", font.font_log.as_deref().map(Quoted));
    out.text_field("Version", font.version.as_deref());
    out.text_field("FONDName", font.fond_name.as_deref());
    out.text_field("DefaultBaseFilename", font.default_base_filename.as_deref());
    out.field("StrokeWidth", Some(Real(font.stroke_width)).filter(|width| width.0 != 0.0));
    line!(out, "ItalicAngle: {}", Real(font.italic_angle));
    line!(out, "UnderlinePosition: {}\nUnderlineWidth: {}", Real(font.underline_position), Real(font.underline_width));
    line!(out, "Ascent: {}\nDescent: {}\nInvalidEm: {}", font.ascent, font.descent, u8::from(font.invalid_em));
    out.field("sfntRevision", font.sfnt_revision.map(|revision| format!("0x{revision:08x}")));
    out.field("woffMajor", font.woff.major);
    out.field("woffMinor", font.woff.minor);
    out.field("woffMetadata", font.woff.metadata.as_deref().map(Quoted));
    out.field("UFOAscent", font.ufo.ascent.map(Real));
    out.field("UFODescent", font.ufo.descent.map(Real));
    out.field("StyleMapFamilyName", font.ufo.style_map_family_name.as_deref().map(Quoted));
}

/// A backslash at the end would join the next line, so a blank follows it.
fn escape(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace("\r\n", "\n").replace(['\n', '\r'], "\\n");
    if escaped.ends_with('\\') { escaped + " " } else { escaped }
}

fn layers(out: &mut Out, font: &Font) {
    line!(out, "LayerCount: {}", font.layers.len().max(2));
    for (number, layer) in font.layers.iter().enumerate() {
        let [quadratic, background] = [layer.quadratic, layer.background].map(u8::from);
        put!(out, "Layer: {number} {quadratic} {} {background}", Quoted(&layer.name));
        out.spaced(layer.ufo_path.as_deref().map(Quoted)).push("\n");
    }
    out.field("PreferredKerning", font.ufo.preferred_kerning);
    out.switch("StrokedFont", font.stroked);
    out.switch("MultiLayer", font.multilayer);
    out.switch("HasVMetrics", font.has_vertical_metrics);
    out.field("VerticalOrigin", font.vertical_origin);
}

fn groups(out: &mut Out, font: &Font) {
    for group in &font.groups {
        let mut members = Out::default();
        members.names(&group.glyphs);
        line!(out, "Group: {} {}", Quoted(&group.name), Quoted(&members.text));
        out.altered.extend(members.altered);
    }
    for (keyword, kerns) in [("GroupKern", &font.ufo.kerns), ("GroupVKern", &font.ufo.vertical_kerns)] {
        for kern in kerns {
            line!(out, "{keyword}: {} {} {}", Quoted(&kern.first), Quoted(&kern.second), kern.value);
        }
    }
}

fn language_names(out: &mut Out, names: &LanguageNames) {
    let last = names.strings.iter().rfind(|(_, text)| !text.is_empty()).map(|(&id, _)| id);
    let strings = last.into_iter().flat_map(|last| 0..=last).map(|id| names.strings.get(&id).map_or("", |text| text));
    put!(out, "LangName: {}", names.language).spaced(strings.map(Quoted)).push("\n");
}

fn encoding(out: &mut Out, font: &Font, compacted: bool) {
    let encoding = &font.encoding;
    if let Some(cid) = &font.cid {
        out.text_field("Registry", Some(&cid.registry));
        out.text_field("Ordering", Some(&cid.ordering));
        line!(out, "Supplement: {}\nCIDVersion: {}", cid.supplement, Real(cid.version));
    }
    out.text_field("Encoding", Some(encoding.name.as_str()).filter(|name| !name.is_empty()));
    out.switch("Compacted", compacted);
    out.text_field("UnicodeInterp", encoding.interpretation.as_deref());
    out.text_field("NameList", encoding.name_list.as_deref());
    out.field("RemapN", Some(encoding.remaps.len()).filter(|&count| count > 0));
    out.each(&encoding.remaps, |out, remap| _ = line!(out, "Remap: {:x} {:x} {}", remap.first, remap.last, remap.slot));
}
