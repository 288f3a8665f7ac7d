//! What version 1 leaves unsaid: the names of lookups, and the scripts of the oldest rules.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::font::{Action, FeatureTag, Glyph, GlyphRule, Lookup, LookupKind, Tag};

/// A script's tag, its name and its characters.
type Script = (&'static [u8; 4], &'static str, &'static [RangeInclusive<u32>]);

const SCRIPTS: &[Script] = &[
    (b"latn", "Latin", &[0x41..=0x5a, 0x61..=0x7a, 0xc0..=0x2af, 0x1e00..=0x1eff, 0xfb00..=0xfb06]),
    (b"grek", "Greek", &[0x370..=0x3ff, 0x1f00..=0x1fff]),
    (b"cyrl", "Cyrillic", &[0x400..=0x52f]),
    (b"armn", "Armenian", &[0x530..=0x58f, 0xfb13..=0xfb17]),
    (b"hebr", "Hebrew", &[0x590..=0x5ff, 0xfb1d..=0xfb4f]),
    (b"arab", "Arabic", &[0x600..=0x6ff, 0x750..=0x77f, 0xfb50..=0xfdff, 0xfe70..=0xfefc]),
    (b"syrc", "Syriac", &[0x700..=0x74f]),
    (b"thaa", "Thaana", &[0x780..=0x7bf]),
    (b"deva", "Devanagari", &[0x900..=0x97f]),
    (b"beng", "Bengali", &[0x980..=0x9ff]),
    (b"guru", "Gurmukhi", &[0xa00..=0xa7f]),
    (b"gujr", "Gujarati", &[0xa80..=0xaff]),
    (b"orya", "Oriya", &[0xb00..=0xb7f]),
    (b"taml", "Tamil", &[0xb80..=0xbff]),
    (b"telu", "Telugu", &[0xc00..=0xc7f]),
    (b"knda", "Kannada", &[0xc80..=0xcff]),
    (b"mlym", "Malayalam", &[0xd00..=0xd7f]),
    (b"sinh", "Sinhala", &[0xd80..=0xdff]),
    (b"thai", "Thai", &[0xe00..=0xe7f]),
    (b"lao ", "Lao", &[0xe80..=0xeff]),
    (b"tibt", "Tibetan", &[0xf00..=0xfff]),
    (b"mymr", "Myanmar", &[0x1000..=0x109f]),
    (b"geor", "Georgian", &[0x10a0..=0x10ff]),
    (b"ethi", "Ethiopic", &[0x1200..=0x139f]),
    (b"khmr", "Khmer", &[0x1780..=0x17ff]),
    (b"mong", "Mongolian", &[0x1800..=0x18af]),
    (b"kana", "Hiragana & Katakana", &[0x3040..=0x30ff]),
    (b"hani", "CJK Ideographic", &[0x3400..=0x9fff]),
    (b"hang", "Hangul", &[0xac00..=0xd7af]),
];

const FEATURES: &[(&[u8; 4], &str)] = &[
    (b"aalt", "Access All Alternates"),
    (b"abvm", "Above Base Mark"),
    (b"abvs", "Above Base Substitutions"),
    (b"akhn", "Akhand"),
    (b"blwf", "Below Base Forms"),
    (b"blwm", "Below Base Mark"),
    (b"blws", "Below Base Substitutions"),
    (b"c2sc", "Capitals to Small Capitals"),
    (b"calt", "Contextual Alternates"),
    (b"case", "Case-Sensitive Forms"),
    (b"ccmp", "Glyph Composition/Decomposition"),
    (b"clig", "Contextual Ligatures"),
    (b"curs", "Cursive Attachment"),
    (b"dist", "Distance"),
    (b"dlig", "Discretionary Ligatures"),
    (b"fina", "Terminal Forms"),
    (b"frac", "Diagonal Fractions"),
    (b"half", "Half Forms"),
    (b"haln", "Halant Forms"),
    (b"hlig", "Historic Ligatures"),
    (b"init", "Initial Forms"),
    (b"isol", "Isolated Forms"),
    (b"jalt", "Justification Alternatives"),
    (b"kern", "Horizontal Kerning"),
    (b"liga", "Standard Ligatures"),
    (b"locl", "Localized Forms"),
    (b"mark", "Mark Positioning"),
    (b"medi", "Medial Forms"),
    (b"mkmk", "Mark to Mark"),
    (b"nukt", "Nukta Forms"),
    (b"onum", "Oldstyle Figures"),
    (b"pres", "Pre Base Substitutions"),
    (b"psts", "Post Base Substitutions"),
    (b"rlig", "Required Ligatures"),
    (b"rphf", "Reph Form"),
    (b"salt", "Stylistic Alternatives"),
    (b"smcp", "Lowercase to Small Capitals"),
    (b"subs", "Subscript"),
    (b"sups", "Superscript"),
    (b"swsh", "Swash"),
    (b"vkrn", "Vertical Kerning"),
    (b"vrt2", "Vertical Rotation & Alternates"),
];

/// The start of a lookup's name, such as `'liga' Standard Ligatures in Latin`.
pub(super) fn describe(lookup: &Lookup) -> String {
    let kind = match lookup.kind {
        LookupKind::SingleSubstitution => "Single Substitution",
        LookupKind::MultipleSubstitution => "Multiple Substitution",
        LookupKind::AlternateSubstitution => "Alternate Substitution",
        LookupKind::LigatureSubstitution => "Ligature Substitution",
        LookupKind::SinglePosition => "Single Positioning",
        LookupKind::PairPosition => "Pairwise Positioning (kerning)",
        other if other.is_positioning() => "Positioning",
        _ => "Contextual Substitution",
    };
    let Some(feature) = lookup.features.first() else { return kind.to_owned() };
    let purpose = match feature.tag {
        FeatureTag::REQUIRED => "Required Feature".to_owned(),
        FeatureTag::Apple(feature, setting) => format!("<{feature},{setting}> {kind}"),
        FeatureTag::OpenType(tag) => match tag.to_string().strip_prefix("ss").and_then(|set| set.parse::<u8>().ok()) {
            Some(set) => format!("'{tag}' Style Set {set}"),
            None => {
                let known = FEATURES.iter().find(|(known, _)| Tag::new(known) == tag);
                format!("'{tag}' {}", known.map_or(kind, |(_, name)| name))
            }
        },
    };
    match SCRIPTS.iter().find(|(tag, ..)| matches!(&feature.scripts[..], [only] if only.tag == Tag::new(tag))) {
        Some((_, script, _)) => format!("{purpose} in {script}"),
        None => purpose,
    }
}

/// Tells the script of a glyph.
pub(super) struct Scripts<'a>(FxHashMap<&'a str, u32>);

impl<'a> Scripts<'a> {
    pub fn new(glyphs: &[&'a Glyph]) -> Self {
        Self(glyphs.iter().filter_map(|glyph| Some((glyph.name.as_str(), glyph.code_point?))).collect())
    }

    /// By its character, or by that of the glyph that its name starts with.
    fn of_name(&self, name: &str) -> Option<Tag> {
        let code_point = self.0.get(name).or_else(|| self.0.get(name.split(['.', '_']).next()?))?;
        let script = SCRIPTS.iter().find(|(.., ranges)| ranges.iter().any(|range| range.contains(code_point)));
        script.map(|(tag, ..)| Tag::new(tag))
    }

    pub fn of_glyph(&self, glyph: &Glyph) -> Tag {
        self.of_name(&glyph.name).unwrap_or(Tag::DEFAULT_SCRIPT)
    }

    /// A ligature of no script takes that of its components.
    pub fn of(&self, glyph: &Glyph, rule: &GlyphRule) -> Tag {
        let components = if let Action::Ligature(names) = &rule.action { &names[..] } else { &[] };
        [&glyph.name].into_iter().chain(components).find_map(|name| self.of_name(name)).unwrap_or(Tag::DEFAULT_SCRIPT)
    }
}
