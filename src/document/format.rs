//! The file formats, and telling them apart.

use std::fmt;
use std::path::Path;

use crate::report::TextEncoding;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// FontForge's spline font database.
    Sfd,
    /// An SFD as a folder, with a file for each glyph.
    Sfdir,
    /// FontForge's autosave file. It can only be applied.
    Asfd,
    /// The JSON form of a font.
    Json,
    /// A VOLT project.
    Volt,
    /// An OpenType feature file.
    Fea,
    /// A binary font with TrueType outlines.
    Ttf,
    /// A binary font with CFF outlines.
    Otf,
    /// A collection of binary fonts. Read only.
    Collection,
    /// WOFF or WOFF2. Read only.
    Woff,
    /// A Macintosh data-fork suitcase. Read only.
    Dfont,
    /// A PostScript Type 1 font. Read only.
    Type1,
    /// A bare Compact Font Format font. Read only.
    Cff,
    /// Adobe font metrics.
    Afm,
    /// METAFONT's generic font. Read only.
    Gf,
    /// Orbitized characters, for the Xerox Dover.
    Oc,
    /// Character rasters, for Xerox printers.
    Ac,
    /// Widths, for Xerox printers.
    Wd,
}

impl Format {
    /// The formats that can be written.
    pub const WRITABLE: &[Self] = &[
        Self::Sfd,
        Self::Sfdir,
        Self::Json,
        Self::Volt,
        Self::Fea,
        Self::Ttf,
        Self::Otf,
        Self::Afm,
        Self::Oc,
        Self::Ac,
        Self::Wd,
    ];

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Sfd => "sfd",
            Self::Sfdir => "sfdir",
            Self::Asfd => "asfd",
            Self::Json => "json",
            Self::Volt => "vtp",
            Self::Fea => "fea",
            Self::Ttf => "ttf",
            Self::Otf => "otf",
            Self::Collection => "ttc",
            Self::Woff => "woff",
            Self::Dfont => "dfont",
            Self::Type1 => "pfb",
            Self::Cff => "cff",
            Self::Afm => "afm",
            Self::Gf => "gf",
            Self::Oc => "oc",
            Self::Ac => "ac",
            Self::Wd => "wd",
        }
    }

    /// The format of an extension, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_ascii_lowercase();
        Some(match extension.as_str() {
            "asfd" => Self::Asfd,
            "volt" | "vtd" | "vtg" | "vtl" => Self::Volt,
            "ttc" | "otc" => Self::Collection,
            "woff" | "woff2" => Self::Woff,
            "dfont" => Self::Dfont,
            "pfb" | "pfa" | "t1" => Self::Type1,
            "cff" => Self::Cff,
            other if other.trim_start_matches(|c: char| c.is_ascii_digit()) == "gf" => Self::Gf,
            other => return Self::WRITABLE.iter().copied().find(|format| format.extension() == other),
        })
    }

    /// The format of a path's extension.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_extension(path.as_ref().extension()?.to_str()?)
    }

    /// Tells a file's format by its content. The extension decides only where the content cannot.
    pub(crate) fn detect(path: &Path, bytes: &[u8]) -> Option<Self> {
        Self::from_magic(bytes)
            .or_else(|| super::formats::dover::detect(bytes))
            .or_else(|| super::formats::postscript::detect(bytes))
            .or_else(|| Self::from_text(bytes))
            .or_else(|| Self::from_path(path))
    }

    fn from_magic(bytes: &[u8]) -> Option<Self> {
        match bytes.first_chunk()? {
            b"\0\x01\0\0" | b"true" => Some(Self::Ttf),
            b"OTTO" => Some(Self::Otf),
            b"ttcf" => Some(Self::Collection),
            b"wOFF" | b"wOF2" => Some(Self::Woff),
            _ => None,
        }
    }

    fn from_text(bytes: &[u8]) -> Option<Self> {
        const SAMPLE: usize = 1 << 14;
        const OPENINGS: &[(Format, &[&str])] = &[
            (Format::Sfd, &["SplineFontDB:"]),
            (Format::Asfd, &["Base:", "Encoding:"]),
            (Format::Json, &["{"]),
            (Format::Volt, &["DEF_", "GRID_PPEM", "CMAP_FORMAT"]),
            (Format::Afm, &["StartFontMetrics"]),
            (Format::Fea, &["languagesystem", "feature ", "lookup ", "include", "markClass", "table ", "@"]),
            (Format::Fea, &["anchorDef", "valueRecordDef", "anon ", "anonymous "]),
        ];
        let (text, _) = TextEncoding::decode(bytes[..bytes.len().min(SAMPLE)].to_vec());
        let line = text.split(['\r', '\n']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
        OPENINGS.iter().find(|(_, words)| words.iter().any(|word| line.starts_with(word))).map(|(format, _)| *format)
    }
}

/// The format as a message names it: "a VOLT project".
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sfd => "an SFD",
            Self::Sfdir => "an SFD folder",
            Self::Asfd => "an autosave file",
            Self::Json => "a JSON font",
            Self::Volt => "a VOLT project",
            Self::Fea => "a feature file",
            Self::Ttf => "a TrueType font",
            Self::Otf => "an OpenType font",
            Self::Collection => "a font collection",
            Self::Woff => "a WOFF font",
            Self::Dfont => "a dfont",
            Self::Type1 => "a Type 1 font",
            Self::Cff => "a bare CFF font",
            Self::Afm => "an AFM file",
            Self::Gf => "a GF font",
            Self::Oc => "an OC font",
            Self::Ac => "an AC font",
            Self::Wd => "a WD file",
        })
    }
}
