//! Spells a syntax tree exactly as VOLT does, double spaces and bare CRs included.

use std::fmt::Write;

use super::syntax::*;
use crate::font::{Name, Tag};
use crate::layout::GlyphClass;

/// The text of a project. Statements keep the order that they have in the tree.
pub(crate) fn print(project: &Project) -> String {
    let mut out = String::from("\r");
    project.glyphs.iter().for_each(|glyph| line(&mut out, glyph));
    project.scripts.iter().for_each(|script| line(&mut out, script));
    project.groups.iter().for_each(|group| line(&mut out, group));
    project.lookups.iter().for_each(|lookup| line(&mut out, lookup));
    project.anchors.iter().for_each(|anchor| line(&mut out, anchor));
    project.settings.spell(&mut out);
    out.pop();
    out.push_str(" END\r\r");
    out
}

/// A piece of a project that can write itself. A statement leaves out its last line end.
pub(super) trait Spell {
    fn spell(&self, out: &mut String);
}

/// Spells each piece in turn.
macro_rules! put {
    ($out:expr, $($piece:expr),+ $(,)?) => {{ $($piece.spell($out);)+ }};
}

fn line(out: &mut String, statement: &impl Spell) {
    put!(out, statement, "\r");
}

/// Spells each piece after a prefix.
fn each(out: &mut String, prefix: &str, pieces: &[impl Spell]) {
    pieces.iter().for_each(|piece| put!(out, prefix, piece));
}

impl Spell for str {
    fn spell(&self, out: &mut String) {
        out.push_str(self);
    }
}

/// Numbers are most of a large project, and this is several times faster than `write!`.
impl Spell for u32 {
    fn spell(&self, out: &mut String) {
        if *self >= 10 {
            (self / 10).spell(out);
        }
        out.push(char::from(b'0' + (self % 10) as u8));
    }
}

impl Spell for u16 {
    fn spell(&self, out: &mut String) {
        u32::from(*self).spell(out);
    }
}

impl Spell for i16 {
    fn spell(&self, out: &mut String) {
        put!(out, if *self < 0 { "-" } else { "" }, self.unsigned_abs());
    }
}

impl Spell for Name {
    fn spell(&self, out: &mut String) {
        put!(out, "\"", self.as_str(), "\"");
    }
}

impl Spell for Reference {
    fn spell(&self, out: &mut String) {
        self.name.spell(out);
    }
}

impl Spell for Item {
    fn spell(&self, out: &mut String) {
        match self {
            Self::Glyph(glyph) => put!(out, "GLYPH ", glyph),
            Self::Group(group) => put!(out, "GROUP ", group),
            Self::Range(ends, _) => put!(out, "RANGE ", ends[0], " TO ", ends[1]),
            Self::Enum(items, _) => enumeration(out, items),
        }
    }
}

fn enumeration(out: &mut String, items: &[Item]) {
    put!(out, "ENUM");
    each(out, " ", items);
    put!(out, " END_ENUM");
}

impl Spell for GlyphDef {
    fn spell(&self, out: &mut String) {
        put!(out, "DEF_GLYPH ", self.name, " ID ", self.id);
        match &self.code_points[..] {
            [] => {}
            [only] => put!(out, " UNICODE ", only),
            several => {
                for (index, code_point) in several.iter().enumerate() {
                    let _ = write!(out, "{}U+{code_point:04X}", if index == 0 { " UNICODEVALUES \"" } else { "," });
                }
                put!(out, "\"");
            }
        }
        out.push_str(match self.class {
            Some(GlyphClass::Base) => " TYPE BASE",
            Some(GlyphClass::Ligature) => " TYPE LIGATURE",
            Some(GlyphClass::Mark) => " TYPE MARK",
            Some(GlyphClass::Component) => " TYPE COMPONENT",
            None => "",
        });
        each(out, " COMPONENTS ", self.components.as_slice());
        put!(out, " END_GLYPH");
    }
}

fn heading(out: &mut String, keyword: &str, name: &Option<Name>, tag: Tag) {
    put!(out, keyword);
    each(out, " NAME ", name.as_slice());
    let _ = write!(out, " TAG \"{tag}\"\r");
}

impl Spell for ScriptDef {
    fn spell(&self, out: &mut String) {
        heading(out, "DEF_SCRIPT", &self.name, self.tag);
        put!(out, "\r");
        for language in &self.languages {
            heading(out, "DEF_LANGSYS", &language.name, language.tag);
            put!(out, "\r");
            for feature in &language.features {
                heading(out, "DEF_FEATURE", &feature.name, feature.tag);
                each(out, " LOOKUP ", &feature.lookups);
                put!(out, "\rEND_FEATURE\r");
            }
            put!(out, "END_LANGSYS\r");
        }
        put!(out, "END_SCRIPT");
    }
}

impl Spell for GroupDef {
    fn spell(&self, out: &mut String) {
        put!(out, "DEF_GROUP ", self.name, "\r ");
        enumeration(out, &self.items);
        put!(out, "\rEND_GROUP");
    }
}

impl Spell for LookupDef {
    fn spell(&self, out: &mut String) {
        put!(out, "DEF_LOOKUP ", self.name, if self.skip_base { " SKIP_BASE" } else { " PROCESS_BASE" });
        match &self.marks {
            Marks::All => put!(out, " PROCESS_MARKS ALL"),
            Marks::Skip => put!(out, " SKIP_MARKS"),
            Marks::Class(group) => put!(out, " PROCESS_MARKS ", group),
            Marks::Set(group) => put!(out, " PROCESS_MARKS MARK_GLYPH_SET ", group),
        }
        put!(out, if self.right_to_left { " DIRECTION RTL" } else { " DIRECTION LTR" });
        put!(out, if self.reversal { " REVERSAL\r" } else { "\r" });
        if let Some(text) = &self.comments {
            comments(out, text);
        }
        if self.contexts.is_empty() {
            line(out, &Context::default());
        }
        self.contexts.iter().for_each(|context| line(out, context));
        match &self.body {
            Body::Substitution(rows) => {
                put!(out, "AS_SUBSTITUTION");
                each(out, "\r", rows);
                put!(out, "\rEND_SUBSTITUTION");
            }
            Body::Positioning(blocks) => {
                put!(out, "AS_POSITION");
                each(out, "\r", blocks);
                put!(out, "\rEND_POSITION");
            }
        }
    }
}

fn comments(out: &mut String, text: &str) {
    put!(out, "COMMENTS \"");
    for character in text.replace("\r\n", "\n").chars() {
        match character {
            '\n' | '\r' => put!(out, "\\n"),
            '\t' => put!(out, "\\t"),
            '\\' => put!(out, "\\\\"),
            '\0' => put!(out, "\\0"),
            '"' => put!(out, "\\q"),
            other => out.push(other),
        }
    }
    put!(out, "\"\r");
}

impl Spell for Context {
    fn spell(&self, out: &mut String) {
        put!(out, if self.except { "EXCEPT_CONTEXT" } else { "IN_CONTEXT" });
        each(out, "\r LEFT ", &self.left);
        each(out, "\r RIGHT ", &self.right);
        put!(out, "\rEND_CONTEXT");
    }
}

impl Spell for Substitution {
    fn spell(&self, out: &mut String) {
        put!(out, "SUB");
        each(out, " ", &self.input);
        put!(out, "\rWITH");
        each(out, " ", &self.output);
        put!(out, "\rEND_SUB");
    }
}

impl Spell for Positioning {
    fn spell(&self, out: &mut String) {
        match self {
            Self::Single(rows) => {
                put!(out, "ADJUST_SINGLE");
                rows.iter().for_each(|row| put!(out, " ", row.glyphs, " BY ", row.by));
                put!(out, "\rEND_ADJUST");
            }
            Self::Pair(pairs) => {
                put!(out, "ADJUST_PAIR\r");
                each(out, " FIRST  ", &pairs.first);
                put!(out, "\r");
                each(out, " SECOND  ", &pairs.second);
                put!(out, "\r");
                for cell in &pairs.cells {
                    put!(out, " ", cell.first, " ", cell.second, " BY ", cell.by[0], " ", cell.by[1], "\r");
                }
                put!(out, "\rEND_ADJUST");
            }
            Self::Attach(attachment) => {
                put!(out, "ATTACH");
                each(out, " ", &attachment.bases);
                put!(out, "\rTO");
                attachment.marks.iter().for_each(|marks| put!(out, " ", marks.glyphs, " AT ANCHOR ", marks.anchor));
                put!(out, "\rEND_ATTACH");
            }
            Self::Cursive(cursive) => {
                put!(out, "ATTACH_CURSIVE");
                each(out, "\rEXIT  ", &cursive.exit);
                each(out, "\rENTER  ", &cursive.enter);
                put!(out, "\rEND_ATTACH");
            }
        }
    }
}

impl Spell for Pos {
    fn spell(&self, out: &mut String) {
        put!(out, "POS");
        for (index, (keyword, value)) in [(" ADV ", self.adv), (" DX ", self.dx), (" DY ", self.dy)].iter().enumerate()
        {
            each(out, keyword, value.as_slice());
            for correction in self.corrections.iter().flat_map(|lists| &lists[index]) {
                put!(out, " ADJUST_BY ", i16::from(correction.pixels), " AT ", correction.ppem);
            }
        }
        put!(out, " END_POS");
    }
}

impl Spell for AnchorDef {
    fn spell(&self, out: &mut String) {
        put!(out, "DEF_ANCHOR ", self.name, " ON ", self.glyph_id);
        if let Some(glyph) = &self.glyph_name {
            put!(out, " GLYPH ", glyph.name.as_str());
        }
        put!(out, " COMPONENT ", self.component, if self.locked { " LOCKED AT  " } else { " AT  " });
        put!(out, self.at, " END_ANCHOR");
    }
}

/// Each setting ends its own line, since there may be none.
impl Spell for Settings {
    fn spell(&self, out: &mut String) {
        let sizes = [
            ("GRID_PPEM ", self.grid_ppem),
            ("PRESENTATION_PPEM ", self.presentation_ppem),
            ("PPOSITIONING_PPEM ", self.positioning_ppem),
        ];
        for (keyword, size) in sizes {
            size.iter().for_each(|size| put!(out, keyword, size, "\r"));
        }
        let switches = [
            ("COMPILER_USEEXTENSIONLOOKUPS\r", self.extension_lookups),
            ("COMPILER_USEPAIRPOSFORMAT2\r", self.pair_format_2),
            ("DO_NOT_TOUCH_CMAP\r", self.keep_cmap),
        ];
        switches.iter().filter(|(_, on)| *on).for_each(|(keyword, _)| put!(out, keyword));
        for subtable in &self.cmap_formats {
            put!(out, "CMAP_FORMAT ", subtable.platform, " ", subtable.encoding, " ", subtable.format, "\r");
        }
    }
}
