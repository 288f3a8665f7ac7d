//! The syntax tree of a project: what the text says, with names unresolved.
//!
//! The place of a statement or row spans all of it; that of a [`Reference`] spans the name with its quotes.

use crate::font::{Device, Name, Tag, ValueRecord};
use crate::layout::{Anchor, GlyphClass};
use crate::report::Place;

/// A whole project, or a fragment of one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Project {
    pub glyphs: Vec<GlyphDef>,
    pub scripts: Vec<ScriptDef>,
    pub groups: Vec<GroupDef>,
    /// In the order of application.
    pub lookups: Vec<LookupDef>,
    pub anchors: Vec<AnchorDef>,
    pub settings: Settings,
}

/// A name, where it is defined or used.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub name: Name,
    pub place: Place,
}

impl Reference {
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), place: Place::default() }
    }
}

/// `DEF_GLYPH`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GlyphDef {
    pub name: Name,
    pub id: u16,
    pub code_points: Vec<u32>,
    /// `TYPE`.
    pub class: Option<GlyphClass>,
    /// VOLT gives a count for every ligature, and for nothing else.
    pub components: Option<u16>,
    pub place: Place,
}

/// `DEF_SCRIPT`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ScriptDef {
    /// Only a label, as for languages and features.
    pub name: Option<Name>,
    pub tag: Tag,
    pub languages: Vec<LangSysDef>,
    pub place: Place,
}

/// `DEF_LANGSYS`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LangSysDef {
    pub name: Option<Name>,
    pub tag: Tag,
    pub features: Vec<FeatureDef>,
}

/// `DEF_FEATURE`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FeatureDef {
    pub name: Option<Name>,
    pub tag: Tag,
    /// Every part of each lookup, from both tables.
    pub lookups: Vec<Reference>,
}

/// `DEF_GROUP`. It stands for its distinct members in order of id.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GroupDef {
    pub name: Name,
    /// Without the `ENUM` that VOLT puts around them.
    pub items: Vec<Item>,
    pub place: Place,
}

/// The glyphs that may stand at one position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Glyph(Reference),
    Group(Reference),
    /// By glyph id, both ends included.
    Range(Box<[Reference; 2]>, Place),
    Enum(Vec<Item>, Place),
}

impl Item {
    pub fn glyph(name: impl Into<Name>) -> Self {
        Self::Glyph(Reference::new(name))
    }

    pub fn group(name: impl Into<Name>) -> Self {
        Self::Group(Reference::new(name))
    }

    pub fn place(&self) -> &Place {
        match self {
            Self::Glyph(reference) | Self::Group(reference) => &reference.place,
            Self::Range(_, place) | Self::Enum(_, place) => place,
        }
    }
}

/// `DEF_LOOKUP`: a lookup, or one part of it if the name holds a backslash.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LookupDef {
    pub name: Name,
    pub skip_base: bool,
    pub marks: Marks,
    pub right_to_left: bool,
    pub reversal: bool,
    /// Without escapes.
    pub comments: Option<String>,
    /// None at all means the same as one empty `IN_CONTEXT`, and is printed so.
    pub contexts: Vec<Context>,
    pub body: Body,
    pub place: Place,
}

impl LookupDef {
    /// Whether any context looks at a neighbouring glyph.
    pub fn has_context(&self) -> bool {
        self.contexts.iter().any(|context| !context.left.is_empty() || !context.right.is_empty())
    }
}

/// The marks that a lookup sees.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Marks {
    /// `PROCESS_MARKS ALL`.
    #[default]
    All,
    /// `SKIP_MARKS`.
    Skip,
    /// `PROCESS_MARKS "group"`, a mark attachment class.
    Class(Reference),
    /// `PROCESS_MARKS MARK_GLYPH_SET "group"`, a mark filtering set.
    Set(Reference),
}

/// `IN_CONTEXT` or `EXCEPT_CONTEXT`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    pub except: bool,
    /// In text order: the last one touches the input.
    pub left: Vec<Item>,
    pub right: Vec<Item>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Body {
    Substitution(Vec<Substitution>),
    /// One block; only the first versions of VOLT allowed more.
    Positioning(Vec<Positioning>),
}

impl Default for Body {
    fn default() -> Self {
        Self::Substitution(Vec::new())
    }
}

impl From<Positioning> for Body {
    fn from(block: Positioning) -> Self {
        Self::Positioning(vec![block])
    }
}

/// `SUB input WITH output END_SUB`. Each item is one position.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Substitution {
    pub input: Vec<Item>,
    pub output: Vec<Item>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Positioning {
    /// `ADJUST_SINGLE`.
    Single(Vec<SingleAdjustment>),
    /// `ADJUST_PAIR`.
    Pair(PairAdjustment),
    /// `ATTACH`.
    Attach(Attachment),
    /// `ATTACH_CURSIVE`.
    Cursive(CursiveAttachment),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SingleAdjustment {
    pub glyphs: Item,
    pub by: Pos,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PairAdjustment {
    pub first: Vec<Item>,
    pub second: Vec<Item>,
    pub cells: Vec<PairCell>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PairCell {
    /// Indices into the two lists, counted from 1 as in the text.
    pub first: u16,
    pub second: u16,
    /// For the first glyph and for the second.
    pub by: [Pos; 2],
    pub place: Place,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Attachment {
    pub bases: Vec<Item>,
    pub marks: Vec<AttachedMarks>,
}

/// `glyphs AT ANCHOR "x"`: the anchor `MARK_x` of these marks meets `x` of the base.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttachedMarks {
    pub glyphs: Item,
    pub anchor: Reference,
}

/// The glyphs whose `exit` anchors count, and those whose `entry` anchors do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CursiveAttachment {
    pub exit: Vec<Item>,
    pub enter: Vec<Item>,
}

/// `DEF_ANCHOR`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AnchorDef {
    pub name: Name,
    /// `ON`, which alone decides the glyph.
    pub glyph_id: u16,
    /// Missing in the oldest projects. VOLT mishandles an anchor without it.
    pub glyph_name: Option<Reference>,
    /// Counted from 1.
    pub component: u16,
    pub locked: bool,
    pub at: Pos,
    pub place: Place,
}

/// `POS ... END_POS`. VOLT leaves out a value that is zero and has no corrections.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pos {
    pub adv: Option<i16>,
    pub dx: Option<i16>,
    pub dy: Option<i16>,
    /// For `adv`, `dx` and `dy`, in this order.
    pub corrections: Option<Box<[Vec<Correction>; 3]>>,
}

/// `ADJUST_BY pixels AT ppem`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Correction {
    pub pixels: i8,
    pub ppem: u16,
}

impl Pos {
    /// Spells `ADV`, `DX` and `DY`, each with its device table, as VOLT would.
    fn new(fields: [(i16, Option<&Device>); 3]) -> Self {
        let corrections: [Vec<_>; 3] = fields.map(|(_, device)| {
            device.into_iter().flat_map(Device::corrections).map(|(ppem, pixels)| Correction { pixels, ppem }).collect()
        });
        let [adv, dx, dy] = [0, 1, 2].map(|i| (fields[i].0 != 0 || !corrections[i].is_empty()).then_some(fields[i].0));
        let corrected = corrections.iter().any(|list| !list.is_empty());
        Self { adv, dx, dy, corrections: corrected.then(|| Box::new(corrections)) }
    }
}

/// The vertical advance is left out: VOLT has none.
impl From<&ValueRecord> for Pos {
    fn from(value: &ValueRecord) -> Self {
        let devices = value.devices.as_deref();
        Self::new([
            (value.x_advance, devices.and_then(|devices| devices.x_advance.as_ref())),
            (value.x_placement, devices.and_then(|devices| devices.x_placement.as_ref())),
            (value.y_placement, devices.and_then(|devices| devices.y_placement.as_ref())),
        ])
    }
}

/// The contour point is left out: VOLT has none.
impl From<&Anchor> for Pos {
    fn from(anchor: &Anchor) -> Self {
        Self::new([(0, None), (anchor.x, anchor.x_device.as_deref()), (anchor.y, anchor.y_device.as_deref())])
    }
}

/// The lines that end a project. The default has none of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub grid_ppem: Option<u16>,
    pub presentation_ppem: Option<u16>,
    pub positioning_ppem: Option<u16>,
    /// `COMPILER_USEEXTENSIONLOOKUPS`.
    pub extension_lookups: bool,
    /// `COMPILER_USEPAIRPOSFORMAT2`.
    pub pair_format_2: bool,
    /// `DO_NOT_TOUCH_CMAP`.
    pub keep_cmap: bool,
    pub cmap_formats: Vec<CmapFormat>,
}

impl Settings {
    /// The display sizes of a new project in VOLT, and nothing else.
    pub fn standard() -> Self {
        Self { grid_ppem: Some(20), presentation_ppem: Some(72), positioning_ppem: Some(144), ..Self::default() }
    }
}

/// `CMAP_FORMAT`: one subtable of the character map that VOLT builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CmapFormat {
    pub platform: u16,
    pub encoding: u16,
    pub format: u16,
}
