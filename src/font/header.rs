//! A font's encoding, names and identity.

use std::collections::BTreeMap;

use super::record::record;
use super::{GlyphIndex, Name, Tag};

record! {
    /// Which character each slot of the font stands for.
    pub struct Encoding {
        /// FontForge's name for it, such as `UnicodeBmp`, `UnicodeFull`, `ISO8859-1`, `Custom` or `Original`.
        pub name: Name,
    optional:
        /// The number of slots. Writers raise it to what the encoding and the glyphs need.
        pub slots: u32,
        /// Whose reading of the private use area applies, such as `none` or `Adobe`.
        pub interpretation: Option<Name>,
        /// The list that new glyphs are named from.
        pub name_list: Option<Name>,
        /// Runs of character codes that are moved to other slots.
        pub remaps: Vec<Remap>,
        /// Second slots of glyphs.
        pub duplicates: Vec<(u32, GlyphIndex)>,
    }

    /// A run of character codes that is stored from another slot on.
    pub struct Remap {
        /// The first code.
        pub first: u32,
        /// The last code.
        pub last: u32,
        /// The slot of the first code.
        pub slot: i32,
    }

    /// The strings of the `name` table in one language.
    ///
    /// In US English (1033), a string that is absent is taken from the font's own names.
    pub struct LanguageNames {
        /// The Windows language id.
        pub language: u16,
        /// The strings by name id.
        pub strings: BTreeMap<u16, String>,
    }

    /// One text in one language.
    pub struct LocalText {
        /// The Windows language id.
        pub language: u16,
        /// The text.
        pub text: String,
    }

    /// What an application shows for a stylistic set or a character variant.
    pub struct FeatureNames {
        /// The feature, such as `ss01`.
        pub tag: Tag,
        /// Its name.
        pub labels: Vec<LocalText>,
    optional:
        /// A character variant's explanation.
        pub tooltips: Vec<LocalText>,
        /// A character variant's sample text.
        pub samples: Vec<LocalText>,
        /// The name of each of a character variant's alternates.
        pub parameters: Vec<Vec<LocalText>>,
    }

    /// The parameters of the `size` feature. Sizes are in tenths of a point.
    pub struct DesignSize {
        /// The size that the font is drawn for.
        pub size: u16,
    optional:
        /// The sizes that it suits: above the first, up to the second.
        pub range: (u16, u16),
        /// A number shared by the fonts that differ only in size.
        pub style_id: u16,
        /// The name that those fonts share.
        pub names: Vec<LocalText>,
    }

    /// What only PostScript fonts have.
    pub struct PostScript {
    optional:
        /// The private dictionary, in order.
        pub private: Vec<PrivateEntry>,
        /// The font has a private dictionary even if that is empty.
        pub declares_private: bool,
        /// The `UniqueID`.
        pub unique_id: Option<i32>,
        /// Generated fonts get the `UniqueID`.
        pub use_unique_id: bool,
        /// The `XUID`, as PostScript text such as `[1021 291 1554]`.
        pub xuid: Option<String>,
        /// Generated fonts get the `XUID`.
        pub use_xuid: bool,
        /// The font has changed since the `XUID` was given.
        pub needs_xuid_change: bool,
    }

    /// An entry of the private dictionary.
    pub struct PrivateEntry {
        /// The key, such as `BlueValues`.
        pub key: Name,
        /// The value as PostScript text, such as `[-19 0 502 517]`.
        pub value: String,
    }

    /// Values for a WOFF wrapper.
    pub struct Woff {
    optional:
        /// The major version.
        pub major: Option<i32>,
        /// The minor version.
        pub minor: Option<i32>,
        /// The metadata, as XML.
        pub metadata: Option<String>,
    }

    /// Values that are kept for writing a UFO.
    pub struct Ufo {
    optional:
        /// The ascender.
        pub ascent: Option<f64>,
        /// The descender.
        pub descent: Option<f64>,
        /// How kerning is exported.
        pub preferred_kerning: Option<i32>,
        /// The family name for style linking.
        pub style_map_family_name: Option<String>,
        /// Horizontal kerning between groups or glyphs.
        pub kerns: Vec<GroupKern>,
        /// Vertical kerning between groups or glyphs.
        pub vertical_kerns: Vec<GroupKern>,
    }

    /// A kerning pair of a UFO. It is not part of any lookup.
    pub struct GroupKern {
        /// The first group or glyph.
        pub first: Name,
        /// The second group or glyph.
        pub second: Name,
        /// The change of distance.
        pub value: i32,
    }

    /// Parameters for TeX. Lengths have 20 binary digits after the point.
    pub struct TexData {
        /// 1 for text, 2 for math symbols, 3 for math extensions.
        pub kind: i32,
        /// The design size in points.
        pub design_size: i32,
        /// The font dimensions, from the slant on.
        pub parameters: Vec<i32>,
    }

    /// The character collection of a CID-keyed font.
    pub struct CidInfo {
        /// Who issued it, such as `Adobe`.
        pub registry: String,
        /// Its name, such as `Japan1`.
        pub ordering: String,
        /// Its edition.
        pub supplement: i32,
        /// The font's version.
        pub version: f64,
    }
}

impl Encoding {
    /// The encoding of this name, with its usual number of slots.
    pub fn new(name: &str) -> Self {
        let encoding = Self { name: name.into(), ..Self::default() };
        Self { slots: encoding.own_slots(), ..encoding }
    }

    /// Whether a slot's number is its code point.
    pub fn is_unicode(&self) -> bool {
        self.is_one_of(&["UnicodeBmp", "UnicodeFull", "unicode", "unicode4", "ISO10646-1", "UCS2", "UCS4"])
    }

    /// The number of slots that stand for characters. Glyphs outside the encoding follow them.
    pub fn own_slots(&self) -> u32 {
        const WIDE: &[&str] = &[
            "sjis",
            "jis208",
            "jis212",
            "ksc5601",
            "wansung",
            "johab",
            "gb2312",
            "gb2312pk",
            "big5",
            "big5hkscs",
            "EUC-CN",
            "EUC-KR",
            "EUC-GB12345",
        ];
        if self.is_one_of(&["", "Custom", "Original", "Compacted"]) {
            0
        } else if self.is_one_of(&["UnicodeFull", "unicode4", "UCS4"]) {
            0x11_0000
        } else if self.is_unicode() || self.is_one_of(WIDE) {
            0x1_0000
        } else {
            0x100
        }
    }

    /// The number of slots whose number is their code point.
    pub(crate) fn code_point_slots(&self) -> u32 {
        if self.is_unicode() || self.is_one_of(&["ISO8859-1", "latin1"]) { self.own_slots() } else { 0 }
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(&self.name))
    }
}

impl LocalText {
    /// Makes a text.
    pub fn new(language: u16, text: impl Into<String>) -> Self {
        Self { language, text: text.into() }
    }
}

impl PostScript {
    /// The value of a key of the private dictionary.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.private.iter().find(|entry| entry.key == key).map(|entry| entry.value.as_str())
    }
}
