//! Values that a source of rules may set in the other tables of a font.

use std::collections::BTreeMap;

use super::LocalName;
use crate::font::{Baselines, Font, LanguageNames, Metric, Name, Tag};

/// Changes to `head`, `hhea`, `vhea`, `vmtx`, OS/2, `name` and BASE. What is absent stays as the font has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    /// A 16.16 number.
    pub revision: Option<u32>,
    /// Each value fits the 16 bits of its field.
    pub fields: BTreeMap<TableField, i32>,
    pub panose: Option<[u8; 10]>,
    pub unicode_ranges: Option<[u32; 4]>,
    pub code_pages: Option<[u32; 2]>,
    pub vendor: Option<Tag>,
    /// With their name ids. Of two for one record, the later counts.
    pub names: Vec<(u16, LocalName)>,
    pub baselines: BTreeMap<Axis, Baselines>,
    /// By glyph name, since outputs number their glyphs differently.
    pub vertical_origins: BTreeMap<Name, i16>,
    pub vertical_advances: BTreeMap<Name, u16>,
}

/// A direction of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    Horizontal,
    Vertical,
}

/// A 16-bit number in `hhea`, `vhea` or OS/2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TableField {
    Ascender,
    Descender,
    LineGap,
    CaretOffset,
    VertTypoAscender,
    VertTypoDescender,
    VertTypoLineGap,
    WeightClass,
    WidthClass,
    FsType,
    FamilyClass,
    TypoAscender,
    TypoDescender,
    TypoLineGap,
    WinAscent,
    WinDescent,
    XHeight,
    CapHeight,
    LowerOpticalSize,
    UpperOpticalSize,
}

impl TableField {
    pub fn table(self) -> Tag {
        Tag::new(match self {
            Self::Ascender | Self::Descender | Self::LineGap | Self::CaretOffset => b"hhea",
            Self::VertTypoAscender | Self::VertTypoDescender | Self::VertTypoLineGap => b"vhea",
            _ => b"OS/2",
        })
    }

    pub fn is_signed(self) -> bool {
        use TableField::*;
        !matches!(
            self,
            WeightClass | WidthClass | FsType | WinAscent | WinDescent | LowerOpticalSize | UpperOpticalSize
        )
    }

    /// Sets the field, if the font model has it.
    fn put(self, value: i32, font: &mut Font) -> bool {
        let (signed, unsigned, metric) = (Some(value as i16), Some(value as u16), Metric::absolute(value));
        match self {
            Self::Ascender => font.hhea.ascent = metric,
            Self::Descender => font.hhea.descent = metric,
            Self::LineGap => font.hhea.line_gap = signed,
            Self::VertTypoLineGap => font.hhea.vertical_line_gap = signed,
            Self::WeightClass => font.os2.weight_class = unsigned,
            Self::WidthClass => font.os2.width_class = unsigned,
            Self::FsType => font.os2.fs_type = unsigned,
            Self::FamilyClass => font.os2.family_class = signed,
            Self::TypoAscender => font.os2.typo_ascent = metric,
            Self::TypoDescender => font.os2.typo_descent = metric,
            Self::TypoLineGap => font.os2.typo_line_gap = signed,
            Self::WinAscent => font.os2.win_ascent = metric,
            Self::WinDescent => font.os2.win_descent = metric,
            Self::XHeight => font.os2.x_height = signed,
            Self::CapHeight => font.os2.cap_height = signed,
            Self::CaretOffset
            | Self::VertTypoAscender
            | Self::VertTypoDescender
            | Self::LowerOpticalSize
            | Self::UpperOpticalSize => return false,
        }
        true
    }
}

impl Settings {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether they are about vertical text.
    pub fn is_vertical(&self) -> bool {
        let has_header = self.fields.keys().any(|field| field.table() == Tag::new(b"vhea"));
        has_header || !self.vertical_origins.is_empty() || !self.vertical_advances.is_empty()
    }

    /// Sets the values in `font`, and adds to `rest` those that only a binary font has a place for.
    pub fn put_in(mut self, font: &mut Font, rest: &mut Self) {
        const WINDOWS: u16 = 3;
        font.has_vertical_metrics |= self.is_vertical();
        font.sfnt_revision = self.revision.or(font.sfnt_revision);
        font.os2.panose = self.panose.or(font.os2.panose);
        font.os2.unicode_ranges = self.unicode_ranges.or(font.os2.unicode_ranges);
        font.os2.code_pages = self.code_pages.or(font.os2.code_pages);
        font.os2.vendor = self.vendor.or(font.os2.vendor);
        font.horizontal_baselines = self.baselines.remove(&Axis::Horizontal).or(font.horizontal_baselines.take());
        font.vertical_baselines = self.baselines.remove(&Axis::Vertical).or(font.vertical_baselines.take());
        rest.fields.extend(self.fields.into_iter().filter(|&(field, value)| !field.put(value, font)));
        for (id, name) in self.names {
            if name.platform == WINDOWS {
                strings_of(font, name.language).insert(id, name.text);
            } else {
                rest.names.push((id, name));
            }
        }
        rest.vertical_origins.append(&mut self.vertical_origins);
        if !self.vertical_advances.is_empty() {
            for glyph in font.all_glyphs_mut() {
                let advance = self.vertical_advances.get(&glyph.name).map(|&advance| advance.into());
                glyph.vertical_width = advance.or(glyph.vertical_width);
            }
        }
    }
}

fn strings_of(font: &mut Font, language: u16) -> &mut BTreeMap<u16, String> {
    let index = font.names.iter().position(|names| names.language == language).unwrap_or_else(|| {
        font.names.push(LanguageNames { language, ..LanguageNames::default() });
        font.names.len() - 1
    });
    &mut font.names[index].strings
}
