//! Values of the OS/2, `hhea`, BASE and JSTF tables. Where one is `None`, FontForge works it out.

use super::record::record;
use super::{GlyphNames, Name, Tag};

record! {
    /// A vertical metric.
    #[derive(Copy)]
    pub struct Metric {
    optional:
        /// The value.
        pub value: Option<i32>,
        /// Whether the value is added to the one that FontForge works out from the em or the glyphs.
        pub is_offset: Option<bool>,
    }

    /// Values of the `hhea` and `vhea` tables.
    pub struct Hhea {
    optional:
        /// The ascender.
        pub ascent: Metric,
        /// The descender, negative below the baseline.
        pub descent: Metric,
        /// The gap between lines.
        pub line_gap: Option<i16>,
        /// The gap between columns.
        pub vertical_line_gap: Option<i16>,
    }

    /// Values of the OS/2 table.
    pub struct Os2 {
    optional:
        /// The table's version; 0 lets FontForge choose.
        pub version: Option<u16>,
        /// The embedding permissions.
        pub fs_type: Option<u16>,
        /// The style bits of `fsSelection`.
        pub style_map: Option<u16>,
        /// The `WWS` bit of `fsSelection`.
        pub weight_width_slope_only: Option<bool>,
        /// The `USE_TYPO_METRICS` bit of `fsSelection`.
        pub use_typo_metrics: Option<bool>,
        /// The Windows pitch and family byte.
        pub pfm_family: Option<u8>,
        /// The weight class, 400 for regular.
        pub weight_class: Option<u16>,
        /// The width class, 5 for normal.
        pub width_class: Option<u16>,
        /// The PANOSE digits.
        pub panose: Option<[u8; 10]>,
        /// The typographic ascender.
        pub typo_ascent: Metric,
        /// The typographic descender, negative below the baseline.
        pub typo_descent: Metric,
        /// The typographic line gap.
        pub typo_line_gap: Option<i16>,
        /// Where Windows clips above.
        pub win_ascent: Metric,
        /// Where Windows clips below, positive below the baseline.
        pub win_descent: Metric,
        /// The size and place of subscripts.
        pub subscript: ScriptMetrics,
        /// The size and place of superscripts.
        pub superscript: ScriptMetrics,
        /// The thickness of the strikeout line.
        pub strikeout_size: Option<i16>,
        /// The height of the strikeout line.
        pub strikeout_position: Option<i16>,
        /// The height of capitals.
        pub cap_height: Option<i16>,
        /// The height of small letters.
        pub x_height: Option<i16>,
        /// The IBM class and subclass.
        pub family_class: Option<i16>,
        /// The vendor.
        pub vendor: Option<Tag>,
        /// The code page bits, lowest first.
        pub code_pages: Option<[u32; 2]>,
        /// The Unicode range bits, lowest first.
        pub unicode_ranges: Option<[u32; 4]>,
    }

    /// The size and place of subscripts or superscripts.
    #[derive(Copy)]
    pub struct ScriptMetrics {
    optional:
        /// The width of the em.
        pub x_size: Option<i16>,
        /// The height of the em.
        pub y_size: Option<i16>,
        /// The horizontal offset.
        pub x_offset: Option<i16>,
        /// The vertical offset.
        pub y_offset: Option<i16>,
    }

    /// One axis of the BASE table.
    pub struct Baselines {
        /// The baselines, such as `romn`.
        pub tags: Vec<Tag>,
        /// Where each script has them.
        pub scripts: Vec<BaselineScript>,
    }

    /// The baselines of one script.
    pub struct BaselineScript {
        /// The script.
        pub script: Tag,
        /// The index of the script's own baseline.
        pub default_baseline: u16,
        /// The position of each baseline.
        pub positions: Vec<i16>,
    optional:
        /// How far the text of each language reaches.
        pub extents: Vec<Extent>,
    }

    /// How far the glyphs of a language or feature reach.
    pub struct Extent {
        /// The language or feature.
        pub tag: Tag,
        /// The lowest coordinate.
        pub min: i16,
        /// The highest coordinate.
        pub max: i16,
    optional:
        /// A language's extents while a feature is on.
        pub features: Vec<Extent>,
    }

    /// How to justify one script.
    pub struct JustificationScript {
        /// The script.
        pub script: Tag,
    optional:
        /// Glyphs that may be inserted, such as kashidas.
        pub extenders: GlyphNames,
        /// The steps for each language.
        pub languages: Vec<JustificationLanguage>,
    }

    /// How to justify one language.
    pub struct JustificationLanguage {
        /// The language.
        pub language: Tag,
        /// The steps, in the order tried.
        pub priorities: Vec<JustificationPriority>,
    }

    /// One step of justification.
    pub struct JustificationPriority {
    optional:
        /// For a line that is too long.
        pub shrink: JustificationLookups,
        /// For a line that is too short.
        pub extend: JustificationLookups,
    }

    /// The lookups of one step of justification, by name.
    pub struct JustificationLookups {
    optional:
        /// Those to turn on.
        pub enable: Vec<Name>,
        /// Those to turn off.
        pub disable: Vec<Name>,
        /// Those that give the greatest adjustment allowed.
        pub max: Vec<Name>,
    }
}

impl Metric {
    /// Exactly this value.
    pub fn absolute(value: i32) -> Self {
        Self { value: Some(value), is_offset: Some(false) }
    }
}
