//! How SFD spells the model's enums. The reader and the printer share these tables.

use crate::font::{AnchorKind, ContextFormat, GlyphClass, LineCap, LineJoin, LookupKind, PixelKind, SpiroKind, Spread};

/// Values with their spellings. Where a value has several, the first is written.
pub(super) struct Words<T: 'static>(&'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Words<T> {
    pub fn value(&self, word: &str) -> Option<T> {
        self.0.iter().find(|(_, spelling)| spelling.eq_ignore_ascii_case(word)).map(|&(value, _)| value)
    }

    /// The spelling of a value; for one that is not in the table, that of the first.
    pub fn word(&self, value: T) -> &'static str {
        self.0.iter().find(|(known, _)| *known == value).unwrap_or(&self.0[0]).1
    }

    pub fn all(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&(_, word)| word)
    }
}

pub(super) const LOOKUP_KINDS: Words<LookupKind> = Words(&[
    (LookupKind::SingleSubstitution, "1"),
    (LookupKind::MultipleSubstitution, "2"),
    (LookupKind::AlternateSubstitution, "3"),
    (LookupKind::LigatureSubstitution, "4"),
    (LookupKind::ContextSubstitution, "5"),
    (LookupKind::ChainSubstitution, "6"),
    (LookupKind::ReverseSubstitution, "8"),
    (LookupKind::AppleRearrangement, "253"),
    (LookupKind::AppleContext, "254"),
    (LookupKind::AppleInsertion, "255"),
    (LookupKind::SinglePosition, "257"),
    (LookupKind::PairPosition, "258"),
    (LookupKind::Cursive, "259"),
    (LookupKind::MarkToBase, "260"),
    (LookupKind::MarkToLigature, "261"),
    (LookupKind::MarkToMark, "262"),
    (LookupKind::ContextPosition, "263"),
    (LookupKind::ChainPosition, "264"),
    (LookupKind::AppleKerning, "511"),
]);

/// Keywords of contexts, as in version 1. Later versions add a `2`.
pub(super) const CONTEXT_KINDS: Words<LookupKind> = Words(&[
    (LookupKind::ChainSubstitution, "ChainSub"),
    (LookupKind::ChainPosition, "ChainPos"),
    (LookupKind::ContextSubstitution, "ContextSub"),
    (LookupKind::ContextPosition, "ContextPos"),
    (LookupKind::ReverseSubstitution, "ReverseChain"),
]);

/// Keywords of state machines, as in version 1. Later versions add a `2`.
pub(super) const MACHINE_KINDS: Words<LookupKind> = Words(&[
    (LookupKind::AppleRearrangement, "MacIndic"),
    (LookupKind::AppleContext, "MacContext"),
    (LookupKind::AppleInsertion, "MacInsert"),
    (LookupKind::AppleKerning, "MacKern"),
]);

/// Keywords of a glyph's rules, as in version 1. Later versions add a `2`.
pub(super) const RULE_KINDS: Words<LookupKind> = Words(&[
    (LookupKind::SingleSubstitution, "Substitution"),
    (LookupKind::MultipleSubstitution, "MultipleSubs"),
    (LookupKind::AlternateSubstitution, "AlternateSubs"),
    (LookupKind::LigatureSubstitution, "Ligature"),
    (LookupKind::SinglePosition, "Position"),
    (LookupKind::PairPosition, "PairPos"),
]);

pub(super) const CONTEXT_FORMATS: Words<ContextFormat> = Words(&[
    (ContextFormat::Glyphs, "glyph"),
    (ContextFormat::Classes, "class"),
    (ContextFormat::Coverages, "coverage"),
    (ContextFormat::Coverages, "revcov"),
]);

/// What starts a keyword about the input, the backtrack and the lookahead of a context.
pub(super) const PART_PREFIXES: [&str; 3] = ["", "B", "F"];

pub(super) const ANCHOR_KINDS: Words<AnchorKind> = Words(&[
    (AnchorKind::Base, "basechar"),
    (AnchorKind::Mark, "mark"),
    (AnchorKind::Ligature, "baselig"),
    (AnchorKind::BaseMark, "basemark"),
    (AnchorKind::Entry, "entry"),
    (AnchorKind::Exit, "exit"),
]);

pub(super) const GLYPH_CLASSES: Words<GlyphClass> = Words(&[
    (GlyphClass::Automatic, "0"),
    (GlyphClass::None, "1"),
    (GlyphClass::Base, "2"),
    (GlyphClass::Ligature, "3"),
    (GlyphClass::Mark, "4"),
    (GlyphClass::Component, "5"),
]);

pub(super) const SPIRO_KINDS: Words<SpiroKind> = Words(&[
    (SpiroKind::Corner, "v"),
    (SpiroKind::G4, "o"),
    (SpiroKind::G2, "c"),
    (SpiroKind::Left, "["),
    (SpiroKind::Right, "]"),
    (SpiroKind::Start, "{"),
    (SpiroKind::End, "}"),
    (SpiroKind::Anchor, "a"),
    (SpiroKind::Handle, "h"),
]);

pub(super) const PIXEL_KINDS: Words<PixelKind> =
    Words(&[(PixelKind::Mono, "0"), (PixelKind::Indexed, "1"), (PixelKind::Rgb, "2"), (PixelKind::Rgba, "3")]);

pub(super) const LINE_JOINS: Words<LineJoin> = Words(&[
    (LineJoin::Inherited, "inher"),
    (LineJoin::Miter, "miter"),
    (LineJoin::Round, "round"),
    (LineJoin::Bevel, "bevel"),
]);

pub(super) const LINE_CAPS: Words<LineCap> = Words(&[
    (LineCap::Inherited, "inher"),
    (LineCap::Butt, "butt"),
    (LineCap::Round, "round"),
    (LineCap::Square, "square"),
]);

pub(super) const SPREADS: Words<Spread> =
    Words(&[(Spread::Pad, "pad"), (Spread::Reflect, "reflect"), (Spread::Repeat, "repeat")]);

/// The colour of a Type 3 brush that inherits it.
pub(super) const INHERITED_COLOR: u32 = 0xffff_fffe;

/// The dash pattern of a Type 3 pen that inherits it.
pub(super) const INHERITED_DASHES: [u8; 2] = [0, 255];

/// A TeX height or depth that is not set.
pub(super) const TEX_UNDEFINED: i16 = i16::MAX;

/// Starts the BDF comment that keeps a bitmap's exact advance, for which SFD has no field.
pub(super) const EXACT_ADVANCE: &str = "Exact advance:";

/// The characters that end an unquoted glyph name.
pub(super) const NAME_ENDS: [char; 6] = ['[', ']', '{', '}', '<', '%'];
