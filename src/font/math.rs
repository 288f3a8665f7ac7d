//! The MATH table.

use super::record::record;
use super::{Device, GlyphNames, Name};

record! {
    /// A constant of the MATH table.
    pub struct MathConstant {
        /// FontForge's name for it, such as `AxisHeight`.
        pub name: Name,
        /// Its value.
        pub value: MathValue,
    }

    /// A number of the MATH table.
    pub struct MathValue {
        /// The number.
        pub value: i32,
    optional:
        /// Corrections at single sizes.
        pub device: Option<Box<Device>>,
    }

    /// A glyph's entries in the MATH table.
    pub struct GlyphMath {
    optional:
        /// The space to add after it before upright text. TeX uses this too.
        pub italic_correction: Option<MathValue>,
        /// Where accents are centred above it.
        pub top_accent: Option<MathValue>,
        /// It is a tall form, whose scripts are placed by its own box.
        pub is_extended_shape: bool,
        /// How it grows taller.
        pub vertical: MathVariants,
        /// How it grows wider.
        pub horizontal: MathVariants,
        /// The kerning of superscripts after it.
        pub top_right: Vec<MathKern>,
        /// The kerning of superscripts before it.
        pub top_left: Vec<MathKern>,
        /// The kerning of subscripts after it.
        pub bottom_right: Vec<MathKern>,
        /// The kerning of subscripts before it.
        pub bottom_left: Vec<MathKern>,
    }

    /// How a glyph grows in one direction.
    pub struct MathVariants {
    optional:
        /// Ready-made sizes, ascending.
        pub variants: GlyphNames,
        /// The parts that larger sizes are built from.
        pub parts: Vec<MathPart>,
        /// The italic correction of what is built.
        pub italic_correction: Option<MathValue>,
    }

    /// A part of a glyph that is built to size.
    pub struct MathPart {
        /// The glyph.
        pub glyph: Name,
        /// How far it may overlap the part before.
        pub start_connector: u16,
        /// How far it may overlap the part after.
        pub end_connector: u16,
        /// Its length.
        pub full_advance: u16,
    optional:
        /// It may be repeated or left out.
        pub is_extender: bool,
        /// The note after the glyph's name, with its brackets.
        pub note: String,
    }

    /// The kerning of scripts up to one height.
    pub struct MathKern {
        /// The height.
        pub height: MathValue,
        /// The kerning.
        pub kern: MathValue,
    }
}

impl MathConstant {
    /// FontForge's names, in the order of the table. The last belongs to its variants.
    pub(crate) const NAMES: [&str; 57] = [
        "ScriptPercentScaleDown",
        "ScriptScriptPercentScaleDown",
        "DelimitedSubFormulaMinHeight",
        "DisplayOperatorMinHeight",
        "MathLeading",
        "AxisHeight",
        "AccentBaseHeight",
        "FlattenedAccentBaseHeight",
        "SubscriptShiftDown",
        "SubscriptTopMax",
        "SubscriptBaselineDropMin",
        "SuperscriptShiftUp",
        "SuperscriptShiftUpCramped",
        "SuperscriptBottomMin",
        "SuperscriptBaselineDropMax",
        "SubSuperscriptGapMin",
        "SuperscriptBottomMaxWithSubscript",
        "SpaceAfterScript",
        "UpperLimitGapMin",
        "UpperLimitBaselineRiseMin",
        "LowerLimitGapMin",
        "LowerLimitBaselineDropMin",
        "StackTopShiftUp",
        "StackTopDisplayStyleShiftUp",
        "StackBottomShiftDown",
        "StackBottomDisplayStyleShiftDown",
        "StackGapMin",
        "StackDisplayStyleGapMin",
        "StretchStackTopShiftUp",
        "StretchStackBottomShiftDown",
        "StretchStackGapAboveMin",
        "StretchStackGapBelowMin",
        "FractionNumeratorShiftUp",
        "FractionNumeratorDisplayStyleShiftUp",
        "FractionDenominatorShiftDown",
        "FractionDenominatorDisplayStyleShiftDown",
        "FractionNumeratorGapMin",
        "FractionNumeratorDisplayStyleGapMin",
        "FractionRuleThickness",
        "FractionDenominatorGapMin",
        "FractionDenominatorDisplayStyleGapMin",
        "SkewedFractionHorizontalGap",
        "SkewedFractionVerticalGap",
        "OverbarVerticalGap",
        "OverbarRuleThickness",
        "OverbarExtraAscender",
        "UnderbarVerticalGap",
        "UnderbarRuleThickness",
        "UnderbarExtraDescender",
        "RadicalVerticalGap",
        "RadicalDisplayStyleVerticalGap",
        "RadicalRuleThickness",
        "RadicalExtraAscender",
        "RadicalKernBeforeDegree",
        "RadicalKernAfterDegree",
        "RadicalDegreeBottomRaisePercent",
        "MinConnectorOverlap",
    ];
}

impl From<i32> for MathValue {
    fn from(value: i32) -> Self {
        Self { value, device: None }
    }
}
