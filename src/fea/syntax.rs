//! The syntax tree, which the reader makes and the printer prints. Names in it are not yet resolved.

use std::ops::Range;

use crate::font::{Extent, Name, Tag, ValueRecord};
use crate::layout::{self, Axis, LocalName, LookupFlags, TableField, TableKind};
use crate::report::{Diagnostic, Place};

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub kind: Kind,
    pub place: Place,
}

impl From<Kind> for Statement {
    fn from(kind: Kind) -> Self {
        Self { kind, place: Place::default() }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Block(Header, Vec<Statement>),
    /// One line. The reader keeps none.
    Comment(String),
    /// What stands in for text that could not be read, so that faults are reported in the order of the file.
    Unread(Diagnostic),

    LanguageSystem {
        script: Tag,
        language: Tag,
    },
    Script(Tag),
    Language {
        languages: Vec<Tag>,
        exclude_default: bool,
        required: bool,
    },
    LookupFlag(Box<Flags>),
    LookupReference(Word),
    FeatureReference(Tag),
    Subtable,

    Class(Word, Glyphs),
    MarkClass(Word, Box<(Glyphs, Anchor)>),
    AnchorDefinition(Word, layout::Anchor),
    ValueDefinition(Word, Value),

    Substitute(Pattern, Replacement),
    ReverseSubstitute(Pattern, Replacement),
    Position {
        pattern: Pattern,
        enumerate: bool,
    },
    Ignore(TableKind, Vec<Pattern>),
    /// With the entry and the exit.
    Cursive(Glyphs, Box<[Anchor; 2]>),
    /// With the anchors of each component. Only a ligature has more than one.
    Attachment(Host, Glyphs, Vec<Vec<MarkAnchor>>),

    Name(LocalName),
    SizeName(LocalName),
    /// Sizes are in tenths of a point.
    SizeParameters {
        design_size: u16,
        subfamily: u16,
        range: (u16, u16),
    },
    Character(u32),

    /// Bases, ligatures, marks and components.
    GlyphClasses(Box<[Option<Glyphs>; 4]>),
    AttachPoints(Glyphs, Vec<u16>),
    CaretPositions(Glyphs, Vec<i16>),
    CaretPoints(Glyphs, Vec<u16>),
    Setting(Setting),
}

/// What opens a block.
#[derive(Clone, Debug)]
pub(super) enum Header {
    Feature { tag: Tag, extension: bool },
    Lookup { name: Word, extension: bool },
    Table(Tag),
    Names(NameBlock),
}

impl Header {
    /// What follows the closing brace.
    pub fn label(&self) -> String {
        match self {
            Self::Feature { tag, .. } | Self::Table(tag) => super::words::tag_text(*tag),
            Self::Lookup { name, .. } => name.text.to_string(),
            Self::Names(_) => String::new(),
        }
    }
}

/// The blocks that give a feature its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NameBlock {
    StylisticSet,
    CharacterVariant,
    Label,
    Tooltip,
    Sample,
    Parameter,
}

impl NameBlock {
    pub const ALL: [Self; 6] =
        [Self::StylisticSet, Self::CharacterVariant, Self::Label, Self::Tooltip, Self::Sample, Self::Parameter];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::StylisticSet => "featureNames",
            Self::CharacterVariant => "cvParameters",
            Self::Label => "FeatUILabelNameID",
            Self::Tooltip => "FeatUITooltipTextNameID",
            Self::Sample => "SampleTextNameID",
            Self::Parameter => "ParamUILabelNameID",
        }
    }

    /// The block that the feature may hold, if any.
    pub fn of_feature(tag: Tag) -> Option<Self> {
        let [first, second, tens @ b'0'..=b'9', units @ b'0'..=b'9'] = tag.to_bytes() else { return None };
        match (&[first, second], (tens - b'0') * 10 + (units - b'0')) {
            (b"ss", 1..=20) => Some(Self::StylisticSet),
            (b"cv", 1..) => Some(Self::CharacterVariant),
            _ => None,
        }
    }
}

/// A name without its `@` or `\`, and its bytes in the file of its statement.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: Name,
    pub span: Range<u32>,
}

impl From<Name> for Word {
    fn from(text: Name) -> Self {
        Self { text, span: 0..0 }
    }
}

/// A glyph or a class.
#[derive(Clone, Debug)]
pub(super) enum Glyphs {
    /// A CID is the glyph `cid00123`.
    Glyph(Word),
    Named(Word),
    Listed(Vec<Member>),
}

/// What stands between brackets.
#[derive(Clone, Debug)]
pub(super) enum Member {
    /// With a hyphen, this may turn out to be a range.
    Glyph(Word),
    Class(Word),
    Range(Box<[Word; 2]>),
}

/// The glyph sequence of a rule, in the order of the text.
pub(super) type Pattern = Box<[Element]>;

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub glyphs: Glyphs,
    pub marked: bool,
    pub value: Option<Value>,
    pub lookups: Vec<Word>,
}

impl From<Glyphs> for Element {
    fn from(glyphs: Glyphs) -> Self {
        Self { glyphs, marked: false, value: None, lookups: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Replacement {
    /// Neither `by` nor `from`.
    Absent,
    /// Empty for `NULL`.
    By(Vec<Glyphs>),
    From(Glyphs),
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Null,
    /// Horizontal, except in a vertical feature.
    Advance(i16),
    Record(ValueRecord),
    Named(Word),
}

#[derive(Clone, Debug)]
pub(super) enum Anchor {
    Null,
    At(layout::Anchor),
    Named(Word),
}

#[derive(Clone, Debug)]
pub(super) struct MarkAnchor {
    pub anchor: Anchor,
    pub class: Word,
}

/// What marks attach to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Host {
    Base,
    Ligature,
    Mark,
}

impl Host {
    pub const ALL: [Self; 3] = [Self::Base, Self::Ligature, Self::Mark];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Base => "base",
            Self::Ligature => "ligature",
            Self::Mark => "mark",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Flags {
    /// The bits of [`SWITCHES`](Self::SWITCHES), or the number as written.
    pub bits: u16,
    pub mark_class: Option<Glyphs>,
    pub mark_set: Option<Glyphs>,
}

impl Flags {
    /// The keywords of the low bits of `lookupFlag`, lowest first.
    pub const SWITCHES: [&str; 4] = ["RightToLeft", "IgnoreBaseGlyphs", "IgnoreLigatures", "IgnoreMarks"];
    pub const SWITCH_BITS: u16 = 0x0f;

    pub fn switches(&self) -> LookupFlags {
        LookupFlags::from_bits(self.bits & Self::SWITCH_BITS, 0)
    }
}

/// A statement of a table block other than GDEF.
#[derive(Clone, Debug)]
pub(super) enum Setting {
    FontRevision(f64),
    Field(TableField, i32),
    Panose([u8; 10]),
    /// The numbers of the bits, each below 128.
    UnicodeRange(Vec<u8>),
    CodePageRange(Vec<u16>),
    Vendor(Tag),
    Name(u16, LocalName),
    BaseTags(Axis, Vec<Tag>),
    BaseScripts(Axis, Vec<BaseScript>),
    /// With the script that the extent belongs to.
    BaseExtent(Axis, Tag, Extent),
    VerticalOrigin(Word, i16),
    VerticalAdvance(Word, u16),
}

impl Setting {
    /// The keyword of each plain number.
    pub const FIELDS: [(&str, TableField); 20] = [
        ("Ascender", TableField::Ascender),
        ("Descender", TableField::Descender),
        ("LineGap", TableField::LineGap),
        ("CaretOffset", TableField::CaretOffset),
        ("VertTypoAscender", TableField::VertTypoAscender),
        ("VertTypoDescender", TableField::VertTypoDescender),
        ("VertTypoLineGap", TableField::VertTypoLineGap),
        ("WeightClass", TableField::WeightClass),
        ("WidthClass", TableField::WidthClass),
        ("FSType", TableField::FsType),
        ("FamilyClass", TableField::FamilyClass),
        ("TypoAscender", TableField::TypoAscender),
        ("TypoDescender", TableField::TypoDescender),
        ("TypoLineGap", TableField::TypoLineGap),
        ("winAscent", TableField::WinAscent),
        ("winDescent", TableField::WinDescent),
        ("XHeight", TableField::XHeight),
        ("CapHeight", TableField::CapHeight),
        ("LowerOpSize", TableField::LowerOpticalSize),
        ("UpperOpSize", TableField::UpperOpticalSize),
    ];

    pub fn field_keyword(field: TableField) -> &'static str {
        Self::FIELDS.iter().find(|(_, known)| *known == field).map_or("", |(keyword, _)| keyword)
    }

    pub fn table(&self) -> Tag {
        Tag::new(match self {
            Self::Field(field, _) => return field.table(),
            Self::FontRevision(_) => b"head",
            Self::Panose(_) | Self::UnicodeRange(_) | Self::CodePageRange(_) | Self::Vendor(_) => b"OS/2",
            Self::Name(..) => b"name",
            Self::BaseTags(..) | Self::BaseScripts(..) | Self::BaseExtent(..) => b"BASE",
            Self::VerticalOrigin(..) | Self::VerticalAdvance(..) => b"vmtx",
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct BaseScript {
    pub script: Tag,
    pub baseline: Tag,
    pub positions: Vec<i16>,
}
