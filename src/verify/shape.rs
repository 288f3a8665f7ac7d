//! Shaping text with a font from any source.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use harfrust::{Buffer, ShaperFont};
use serde::Serialize;

use crate::document::{Document, Format, SaveOptions};
use crate::font::{Name, Tag};
use crate::layout::{GlyphList, ResolveOptions};
use crate::report::{Diagnostic, Result, Warnings};

/// The direction of a line of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub enum Direction {
    /// `ltr`.
    #[serde(rename = "ltr")]
    LeftToRight,
    /// `rtl`.
    #[serde(rename = "rtl")]
    RightToLeft,
    /// `ttb`.
    #[serde(rename = "ttb")]
    TopToBottom,
    /// `btt`.
    #[serde(rename = "btt")]
    BottomToTop,
}

impl Direction {
    pub(super) fn to_harfrust(self) -> harfrust::Direction {
        match self {
            Self::LeftToRight => harfrust::Direction::LeftToRight,
            Self::RightToLeft => harfrust::Direction::RightToLeft,
            Self::TopToBottom => harfrust::Direction::TopToBottom,
            Self::BottomToTop => harfrust::Direction::BottomToTop,
        }
    }
}

/// `ltr`, `rtl`, `ttb` or `btt`.
impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LeftToRight => "ltr",
            Self::RightToLeft => "rtl",
            Self::TopToBottom => "ttb",
            Self::BottomToTop => "btt",
        })
    }
}

impl FromStr for Direction {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let all = [Self::LeftToRight, Self::RightToLeft, Self::TopToBottom, Self::BottomToTop];
        all.into_iter().find(|direction| direction.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
            Diagnostic::error("shape::bad_direction", format!("`{text}` is none of ltr, rtl, ttb and btt"))
                .help("use one of these")
        })
    }
}

/// A feature to turn on or off, parsed from hb-shape's notation: `smcp`, `-kern`, `salt=2`, `liga[3:5]=0`.
#[derive(Clone, Copy, Debug)]
pub struct FeatureSetting(harfrust::Feature);

impl FromStr for FeatureSetting {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        text.parse().map(Self).map_err(|_| {
            Diagnostic::error("shape::bad_feature", format!("`{text}` is not like smcp, -kern, salt=2 or liga[3:5]=0"))
                .help("give a tag of up to four characters, with an optional sign, range and value")
        })
    }
}

/// How to shape. Script and direction are guessed from the text unless they are given.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShapeOptions {
    /// Changes to the script's default features. Ranges count characters.
    pub features: Vec<FeatureSetting>,
    /// An ISO 15924 code, such as `Arab` or `Deva`.
    pub script: Option<Tag>,
    /// A BCP 47 tag, such as `ur` or `sr-Cyrl`.
    pub language: Option<String>,
    /// The direction.
    pub direction: Option<Direction>,
}

/// A glyph and its position, in font units.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ShapedGlyph {
    /// Its id in the built font.
    pub id: u32,
    /// Its name in the source.
    pub name: Name,
    /// The index of the first character that it stands for.
    pub cluster: u32,
    /// How far to the right of the pen it is drawn.
    pub x_offset: i32,
    /// How far above the pen it is drawn.
    pub y_offset: i32,
    /// How far the pen then moves to the right.
    pub x_advance: i32,
    /// How far the pen then moves up.
    pub y_advance: i32,
}

/// Shaped text. It prints in hb-shape's notation: `[f_i=0+540|acute=2@-120,30+0]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Shaped {
    /// From left to right, or from top to bottom.
    pub glyphs: Vec<ShapedGlyph>,
}

impl fmt::Display for Shaped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, glyph) in self.glyphs.iter().enumerate() {
            write!(f, "{}{}={}", if index == 0 { '[' } else { '|' }, glyph.name, glyph.cluster)?;
            if (glyph.x_offset, glyph.y_offset) != (0, 0) {
                write!(f, "@{},{}", glyph.x_offset, glyph.y_offset)?;
            }
            write!(f, "+{}", glyph.x_advance)?;
            if glyph.y_advance != 0 {
                write!(f, ",{}", glyph.y_advance)?;
            }
        }
        if self.glyphs.is_empty() { Ok(()) } else { f.write_str("]") }
    }
}

/// A font built in memory, as it would be saved, and ready to shape text.
#[derive(Clone)]
pub struct Shaper {
    pub(super) font: harfrust::Font,
    /// The built TTF or OTF.
    pub(super) bytes: Arc<Vec<u8>>,
    /// Its glyphs, by [`ShapedGlyph::id`].
    pub(super) glyphs: GlyphList,
}

impl fmt::Debug for Shaper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shaper").field("glyphs", &self.glyphs.len()).finish_non_exhaustive()
    }
}

impl Shaper {
    /// Builds the font. A binary font that has not been changed is shaped as it is.
    pub fn new(document: &Document) -> Result<Self> {
        Self::build(document, ResolveOptions { cff: document.has_cff_outlines(), ..ResolveOptions::default() })
    }

    pub(super) fn build(document: &Document, resolve: ResolveOptions) -> Result<Self> {
        let format = if resolve.cff { Format::Otf } else { Format::Ttf };
        let options =
            SaveOptions { format: Some(format), separate_scripts: resolve.separate_scripts, ..Default::default() };
        let bytes = Arc::new(document.export("", &options)?.bytes().unwrap_or_default().to_vec());
        let font = harfrust::Font::new(bytes.clone() as Arc<dyn AsRef<[u8]> + Send + Sync>, 0).ok_or_else(|| {
            Diagnostic::error("shape::unreadable", "the shaper cannot read the font")
                .in_file(document.path())
                .help("`sfdkit check` finds faults in a source")
        })?;
        Ok(Self { font, bytes, glyphs: document.glyph_list(resolve, &mut Warnings::new())? })
    }

    /// Shapes one run of text, which has one script and one direction.
    pub fn shape(&self, text: &str, options: &ShapeOptions) -> Result<Shaped> {
        let mut buffer = Buffer::new();
        buffer.push_codepoints(&Vec::from_iter(text.chars().map(u32::from)));
        let script = options.script.map(|tag| harfrust::Tag::new(&tag.to_bytes()));
        buffer.set_script(script.and_then(harfrust::Script::from_iso15924_tag));
        buffer.set_language(options.language.as_ref().and_then(harfrust::Language::new));
        buffer.set_direction(options.direction.map(Direction::to_harfrust).unwrap_or_default());
        buffer.guess_segment_properties();
        let features: Vec<_> = options.features.iter().map(|setting| setting.0).collect();
        let options = harfrust::ShapeOptions::new().features(&features);
        if harfrust::shape(&ShaperFont::new(&self.font), &mut buffer, options).is_err()
            || !buffer.allocation_successful()
        {
            return Err(Diagnostic::error("shape::runaway", "the shaper gave up on the text")
                .help("look for lookups that call each other, or multiply glyphs, without end")
                .into());
        }
        Ok(self.shaped(&buffer))
    }

    pub(super) fn shaped(&self, buffer: &Buffer) -> Shaped {
        let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions()).map(|(info, position)| ShapedGlyph {
            id: info.glyph_id,
            name: match self.glyphs.entries.get(info.glyph_id as usize) {
                Some(entry) => entry.name.clone(),
                None => format!("gid{}", info.glyph_id).into(),
            },
            cluster: info.cluster,
            x_offset: position.x_offset,
            y_offset: position.y_offset,
            x_advance: position.x_advance,
            y_advance: position.y_advance,
        });
        Shaped { glyphs: glyphs.collect() }
    }
}
