//! From the syntax tree to text.

use std::fmt::{Display, Write};

use rustc_hash::FxHashSet;

use super::syntax::{
    Anchor, Element, Flags, Glyphs, Header, Kind, MarkAnchor, Member, Replacement, Setting, Statement, Value, Word,
};
use super::{strings, words};
use crate::font::{Device, Extent, Tag};
use crate::layout::{self, Axis, LocalName, TableKind};

const INDENT: &str = "    ";

/// A word that would start past this column starts a new line.
const MARGIN: usize = 100;

pub(super) fn print(statements: &[Statement]) -> String {
    let mut printer = Printer { text: String::new(), depth: 0, line_start: 0, keywords: words::keywords().collect() };
    printer.statements(statements);
    printer.text
}

struct Printer {
    text: String,
    depth: usize,
    line_start: usize,
    keywords: FxHashSet<&'static str>,
}

impl Printer {
    fn statements(&mut self, statements: &[Statement]) {
        let mut previous = None;
        for Statement { kind, .. } in statements.iter().filter(|statement| !matches!(statement.kind, Kind::Unread(_))) {
            let apart =
                matches!(kind, Kind::Block(..) | Kind::Comment(_)) || matches!(previous, Some(&Kind::Block(..)));
            if self.depth == 0 && previous.is_some() && apart {
                self.text.push('\n');
            }
            self.indent(self.depth);
            self.statement(kind);
            self.text.push_str(if matches!(kind, Kind::Comment(_)) { "\n" } else { ";\n" });
            previous = Some(kind);
        }
    }

    fn indent(&mut self, depth: usize) {
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(INDENT, depth));
    }

    /// Goes on with the statement on a new line.
    fn wrap(&mut self) -> &mut Self {
        self.text.push('\n');
        self.indent(self.depth + 1);
        self
    }

    /// Adds text with no space before it.
    fn glue(&mut self, text: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{text}");
        self
    }

    fn word(&mut self, word: impl Display) -> &mut Self {
        if !self.text.is_empty() && !self.text.ends_with([' ', '\n', '[', '<']) {
            self.text.push(' ');
        }
        self.glue(word)
    }

    fn words(&mut self, words: impl IntoIterator<Item = impl Display>) -> &mut Self {
        words.into_iter().fold(self, |printer, word| printer.word(word))
    }

    fn word_if(&mut self, wanted: bool, word: &str) -> &mut Self {
        self.words(wanted.then_some(word))
    }

    fn tags(&mut self, tags: &[Tag]) -> &mut Self {
        self.words(tags.iter().copied().map(words::tag_text))
    }

    fn each<T>(
        &mut self,
        items: &[T],
        separator: &str,
        print: impl for<'a> Fn(&'a mut Self, &T) -> &'a mut Self,
    ) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            print(self.glue(if index > 0 { separator } else { "" }), item);
        }
        self
    }

    fn statement(&mut self, kind: &Kind) -> &mut Self {
        match kind {
            Kind::Block(header, body) => self.block(header, body),
            Kind::Comment(text) => self.word("#").word(text),
            Kind::Unread(_) => self,
            &Kind::LanguageSystem { script, language } => self.word("languagesystem").tags(&[script, language]),
            &Kind::Script(script) => self.word("script").tags(&[script]),
            Kind::Language { languages, exclude_default, required } => {
                self.word("language").tags(languages).word_if(*exclude_default, "exclude_dflt");
                self.word_if(*required, "required")
            }
            Kind::LookupFlag(flags) => self.word("lookupflag").flags(flags),
            Kind::LookupReference(name) => self.word("lookup").word(&name.text),
            &Kind::FeatureReference(tag) => self.word("feature").tags(&[tag]),
            Kind::Subtable => self.word("subtable"),
            Kind::Class(name, glyphs) => self.class_name(name).word("=").glyphs(glyphs),
            Kind::MarkClass(name, marks) => self.word("markClass").glyphs(&marks.0).anchor(&marks.1).class_name(name),
            Kind::AnchorDefinition(name, anchor) => self.word("anchorDef").coordinates(anchor).word(&name.text),
            Kind::ValueDefinition(name, value) => self.word("valueRecordDef").value(value).word(&name.text),
            Kind::Substitute(pattern, output) => self.word("sub").pattern(pattern).replacement(output),
            Kind::ReverseSubstitute(pattern, output) => self.word("rsub").pattern(pattern).replacement(output),
            Kind::Position { pattern, enumerate } => self.word_if(*enumerate, "enum").word("pos").pattern(pattern),
            Kind::Ignore(table, patterns) => {
                self.word(if *table == TableKind::Gsub { "ignore sub" } else { "ignore pos" });
                self.each(patterns, ",", |printer, pattern| printer.pattern(pattern))
            }
            Kind::Cursive(glyphs, anchors) => {
                self.word("pos cursive").glyphs(glyphs).each(&anchors[..], "", Self::anchor)
            }
            Kind::Attachment(host, glyphs, components) => {
                self.word("pos").word(host.keyword()).glyphs(glyphs).components(components)
            }
            Kind::Name(name) => self.word("name").local_name(name),
            Kind::SizeName(name) => self.word("sizemenuname").local_name(name),
            &Kind::SizeParameters { design_size, subfamily, range } => {
                let points = |tenths: u16| format!("{}.{}", tenths / 10, tenths % 10);
                let range = [range.0, range.1].into_iter().filter(|_| subfamily != 0 || range != (0, 0));
                self.word("parameters").word(points(design_size)).word(subfamily).words(range.map(points))
            }
            Kind::Character(character) => self.word(format_args!("Character 0x{character:04X}")),
            Kind::GlyphClasses(classes) => {
                self.word("GlyphClassDef").each(&classes[..], ",", |printer, class| match class {
                    Some(class) => printer.glyphs(class),
                    None => printer.word(""),
                })
            }
            Kind::AttachPoints(glyphs, points) => self.word("Attach").glyphs(glyphs).words(points),
            Kind::CaretPositions(glyphs, positions) => self.word("LigatureCaretByPos").glyphs(glyphs).words(positions),
            Kind::CaretPoints(glyphs, points) => self.word("LigatureCaretByIndex").glyphs(glyphs).words(points),
            Kind::Setting(setting) => self.setting(setting),
        }
    }

    fn block(&mut self, header: &Header, body: &[Statement]) -> &mut Self {
        let (keyword, extension) = match *header {
            Header::Feature { extension, .. } => ("feature", extension),
            Header::Lookup { extension, .. } => ("lookup", extension),
            Header::Table(_) => ("table", false),
            Header::Names(block) => (block.keyword(), false),
        };
        let label = header.label();
        self.word(keyword).word_if(!label.is_empty(), &label).word_if(extension, "useExtension").word("{\n");
        self.depth += 1;
        self.statements(body);
        self.depth -= 1;
        self.indent(self.depth);
        self.word("}").word_if(!label.is_empty(), &label)
    }

    fn flags(&mut self, flags: &Flags) -> &mut Self {
        let has_filter = flags.mark_class.is_some() || flags.mark_set.is_some();
        if !has_filter && (flags.bits == 0 || flags.bits > Flags::SWITCH_BITS) {
            return self.word(flags.bits);
        }
        for (bit, switch) in Flags::SWITCHES.into_iter().enumerate() {
            self.word_if(flags.bits & 1 << bit != 0, switch);
        }
        for (keyword, marks) in [("MarkAttachmentType", &flags.mark_class), ("UseMarkFilteringSet", &flags.mark_set)] {
            if let Some(marks) = marks {
                self.word(keyword).glyphs(marks);
            }
        }
        self
    }

    fn keep_in_margin(&mut self) -> &mut Self {
        if self.text.len() - self.line_start > MARGIN && !self.text.ends_with('[') { self.wrap() } else { self }
    }

    fn glyph(&mut self, glyph: &Word) -> &mut Self {
        let is_plain = glyph.text.starts_with(words::is_word_start) && !self.keywords.contains(glyph.text.as_str());
        self.keep_in_margin().word(if is_plain { "" } else { "\\" }).glue(&glyph.text)
    }

    fn class_name(&mut self, name: &Word) -> &mut Self {
        self.word("@").glue(&name.text)
    }

    fn glyphs(&mut self, glyphs: &Glyphs) -> &mut Self {
        match glyphs {
            Glyphs::Glyph(glyph) => self.glyph(glyph),
            Glyphs::Named(name) => self.keep_in_margin().class_name(name),
            Glyphs::Listed(members) => self.keep_in_margin().word("[").each(members, "", Self::member).glue("]"),
        }
    }

    fn member(&mut self, member: &Member) -> &mut Self {
        match member {
            Member::Glyph(glyph) => self.glyph(glyph),
            Member::Class(name) => self.keep_in_margin().class_name(name),
            Member::Range(ends) => self.glyph(&ends[0]).word("-").glyph(&ends[1]),
        }
    }

    fn pattern(&mut self, pattern: &[Element]) -> &mut Self {
        self.each(pattern, "", |printer, element| {
            printer.glyphs(&element.glyphs).glue(if element.marked { "'" } else { "" });
            printer.each(element.value.as_slice(), "", Self::value);
            printer.each(&element.lookups, "", |printer, name| printer.word("lookup").word(&name.text))
        })
    }

    fn replacement(&mut self, replacement: &Replacement) -> &mut Self {
        match replacement {
            Replacement::Absent => self,
            Replacement::By(glyphs) => {
                self.word("by").word_if(glyphs.is_empty(), "NULL").each(glyphs, "", Self::glyphs)
            }
            Replacement::From(glyphs) => self.word("from").glyphs(glyphs),
        }
    }

    fn components(&mut self, components: &[Vec<MarkAnchor>]) -> &mut Self {
        let is_short = matches!(components, [anchors] if anchors.len() == 1);
        for (index, anchors) in components.iter().enumerate() {
            if index > 0 {
                self.wrap().word("ligComponent");
            }
            if anchors.is_empty() {
                self.wrap().anchor(&Anchor::Null);
            }
            for MarkAnchor { anchor, class } in anchors {
                let printer = if is_short { &mut *self } else { self.wrap() };
                printer.anchor(anchor).word("mark").class_name(class);
            }
        }
        self
    }

    fn value(&mut self, value: &Value) -> &mut Self {
        match value {
            Value::Null => self.word("<NULL>"),
            Value::Advance(advance) => self.word(advance),
            Value::Named(name) => self.word("<").word(&name.text).glue(">"),
            Value::Record(record) => {
                self.word("<").words([record.x_placement, record.y_placement, record.x_advance, record.y_advance]);
                if let Some(devices) = &record.devices {
                    self.device(devices.x_placement.as_ref()).device(devices.y_placement.as_ref());
                    self.device(devices.x_advance.as_ref()).device(devices.y_advance.as_ref());
                }
                self.glue(">")
            }
        }
    }

    fn anchor(&mut self, anchor: &Anchor) -> &mut Self {
        self.word("<anchor");
        match anchor {
            Anchor::Null => self.word("NULL"),
            Anchor::Named(name) => self.word(&name.text),
            Anchor::At(anchor) => self.coordinates(anchor),
        }
        .glue(">")
    }

    fn coordinates(&mut self, anchor: &layout::Anchor) -> &mut Self {
        self.words([anchor.x, anchor.y]);
        match (anchor.x_device.as_deref(), anchor.y_device.as_deref(), anchor.contour_point) {
            (None, None, None) => self,
            (None, None, Some(point)) => self.word("contourpoint").word(point),
            (x_device, y_device, _) => self.device(x_device).device(y_device),
        }
    }

    fn device(&mut self, device: Option<&Device>) -> &mut Self {
        let corrections: Vec<_> = device.into_iter().flat_map(Device::corrections).collect();
        self.word("<device").word_if(corrections.is_empty(), "NULL");
        self.each(&corrections, ",", |printer, (size, delta)| printer.word(size).word(delta)).glue(">")
    }

    fn local_name(&mut self, name: &LocalName) -> &mut Self {
        if (name.encoding, name.language) != strings::default_ids(name.platform) {
            self.words([name.platform, name.encoding]).word(format_args!("0x{:04X}", name.language));
        } else if name.platform != strings::WINDOWS {
            self.word(name.platform);
        }
        self.word(format_args!("\"{}\"", strings::escape(name).unwrap_or_default()))
    }

    fn setting(&mut self, setting: &Setting) -> &mut Self {
        match setting {
            Setting::FontRevision(revision) => self.word(format_args!("FontRevision {revision:?}")),
            &Setting::Field(field, value) => self.word(Setting::field_keyword(field)).word(value),
            Setting::Panose(digits) => self.word("Panose").words(digits),
            Setting::UnicodeRange(bits) => self.word("UnicodeRange").words(bits),
            Setting::CodePageRange(pages) => self.word("CodePageRange").words(pages),
            Setting::Vendor(vendor) => self.word(format_args!("Vendor \"{vendor}\"")),
            Setting::Name(id, name) => self.word("nameid").word(id).local_name(name),
            Setting::BaseTags(axis, tags) => self.axis(*axis).glue("BaseTagList").tags(tags),
            Setting::BaseScripts(axis, scripts) => {
                self.axis(*axis).glue("BaseScriptList").each(scripts, ",", |printer, script| {
                    printer.wrap().tags(&[script.script, script.baseline]).words(&script.positions)
                })
            }
            Setting::BaseExtent(axis, script, extent) => {
                self.axis(*axis).glue("MinMax").tags(&[*script]).extent(extent)
            }
            Setting::VerticalOrigin(glyph, origin) => self.word("VertOriginY").glyph(glyph).word(origin),
            Setting::VerticalAdvance(glyph, advance) => self.word("VertAdvanceY").glyph(glyph).word(advance),
        }
    }

    fn axis(&mut self, axis: Axis) -> &mut Self {
        self.word(if axis == Axis::Horizontal { "HorizAxis." } else { "VertAxis." })
    }

    fn extent(&mut self, extent: &Extent) -> &mut Self {
        self.tags(&[extent.tag]).word(extent.min).glue(",").word(extent.max);
        self.each(&extent.features, "", |printer, feature| printer.glue(",").extent(feature))
    }
}
