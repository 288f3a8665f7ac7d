//! The font as a whole.

use super::record::record;
use super::*;

record! {
    /// A font. For a multiple-master font, this is the blended font.
    pub struct Font {
        /// The PostScript name.
        pub font_name: String,
        /// The part of the em above the baseline.
        pub ascent: i32,
        /// The part of the em below the baseline, as a positive number.
        pub descent: i32,
    optional:
        /// The name for people to read.
        pub full_name: Option<String>,
        /// The family.
        pub family_name: Option<String>,
        /// The weight as a word, such as `Bold`.
        pub weight: Option<String>,
        /// The copyright notice.
        pub copyright: Option<String>,
        /// The version as text.
        pub version: Option<String>,
        /// The author's comment.
        pub comment: Option<String>,
        /// The history of changes.
        pub font_log: Option<String>,
        /// The name to give generated files.
        pub default_base_filename: Option<String>,
        /// The slant in degrees; negative leans to the right.
        pub italic_angle: f64,
        /// Where the underline lies; negative is below the baseline.
        pub underline_position: f64,
        /// The thickness of the underline.
        pub underline_width: f64,
        /// Ascent and descent were guessed from a faulty source.
        pub invalid_em: bool,
        /// Glyphs have vertical advances.
        pub has_vertical_metrics: bool,
        /// The height of the origin in vertical text. Only old files have it.
        pub vertical_origin: Option<i32>,
        /// The `head` table's revision, as a 16.16 number.
        pub sfnt_revision: Option<u32>,
        /// The `head` table's style bits.
        pub mac_style: Option<u16>,
        /// The name of the Macintosh family resource.
        pub fond_name: Option<String>,
        /// When the font was made, in seconds since 1970.
        pub creation_time: Option<i64>,
        /// When the font was last changed, in seconds since 1970.
        pub modification_time: Option<i64>,
        /// What each layer is, by number: background, foreground, then any others.
        pub layers: Vec<LayerInfo>,
        /// A Type 3 font: each glyph has its own layers, each with a [`Paint`].
        pub multilayer: bool,
        /// Contours are the paths of a pen, not the edges of shapes.
        pub stroked: bool,
        /// The width of that pen.
        pub stroke_width: f64,
        /// The font has strikes and no outlines.
        pub only_bitmaps: bool,
        /// Which character each slot stands for.
        pub encoding: Encoding,
        /// Values of the OS/2 table.
        pub os2: Os2,
        /// Values of the `hhea` and `vhea` tables.
        pub hhea: Hhea,
        /// The strings of the `name` table, by language.
        pub names: Vec<LanguageNames>,
        /// The `gasp` table.
        pub gasp: Option<Gasp>,
        /// TrueType tables that are stored whole, such as `cvt `, `fpgm` and `prep`.
        pub tables: Vec<TrueTypeTable>,
        /// The private dictionary and PostScript identity.
        pub postscript: PostScript,
        /// Values for a WOFF wrapper.
        pub woff: Woff,
        /// Values kept from a UFO.
        pub ufo: Ufo,
        /// Parameters for TeX.
        pub tex: Option<TexData>,
        /// Substitution lookups, then positioning lookups, each in the order of application.
        pub lookups: Vec<Lookup>,
        /// Subtables that kern by class.
        pub kern_classes: Vec<KernClasses>,
        /// Contextual subtables.
        pub contexts: Vec<Context>,
        /// The anchor classes, and the subtables that use them.
        pub anchor_classes: Vec<AnchorClass>,
        /// Mark attachment classes. Class `n` is at index `n - 1`.
        pub mark_classes: Vec<Group>,
        /// The font declares mark attachment classes even if it has none, which makes FontForge write a GDEF table.
        pub declares_mark_classes: bool,
        /// Mark filtering sets.
        pub mark_sets: Vec<Group>,
        /// Named sets of glyphs. They change no shaping, and give classes their names in other formats.
        pub groups: Vec<Group>,
        /// Names of stylistic sets and character variants.
        pub feature_names: Vec<FeatureNames>,
        /// The parameters of the `size` feature.
        pub design_size: Option<DesignSize>,
        /// Baselines for horizontal text.
        pub horizontal_baselines: Option<Baselines>,
        /// Baselines for vertical text.
        pub vertical_baselines: Option<Baselines>,
        /// The JSTF table.
        pub justification: Vec<JustificationScript>,
        /// The constants of the MATH table.
        pub math: Vec<MathConstant>,
        /// Apple's state machines.
        pub state_machines: Vec<StateMachine>,
        /// Names of Apple's features and settings.
        pub mac_features: Vec<MacFeature>,
        /// Guide lines that show in every glyph.
        pub grid: Vec<Contour>,
        /// The guide lines are quadratic.
        pub grid_is_quadratic: bool,
        /// FontForge's window and tool settings.
        pub editor: EditorState,
        /// Data of Python scripts.
        pub pickle: Option<Pickle>,
        /// Header statements that are not understood.
        pub unknown: Vec<Opaque>,
        /// The character collection of a CID-keyed font.
        pub cid: Option<CidInfo>,
        /// The axes and masters of a multiple-master font.
        pub multiple_master: Option<Box<MultipleMaster>>,
        /// The parts of a CID-keyed font, which hold its glyphs. A glyph's index is its CID.
        pub subfonts: Vec<Font>,
        /// The glyphs, by ascending index. See also [`all_glyphs`](Self::all_glyphs).
        pub glyphs: Vec<Glyph>,
        /// Bitmap versions, one for each size.
        pub strikes: Vec<Strike>,
    }
}

impl Font {
    /// An empty Unicode font with FontForge's defaults: cubic outlines on an em of 1000 units.
    pub fn new(name: &str) -> Self {
        Self {
            font_name: name.to_owned(),
            full_name: Some(name.to_owned()),
            family_name: Some(name.to_owned()),
            weight: Some("Regular".to_owned()),
            version: Some("001.000".to_owned()),
            ascent: 800,
            descent: 200,
            underline_position: -100.0,
            underline_width: 50.0,
            layers: LayerInfo::standard(false),
            encoding: Encoding::new("UnicodeFull"),
            ..Self::default()
        }
    }

    /// Ascent plus descent.
    pub fn units_per_em(&self) -> i32 {
        self.ascent.saturating_add(self.descent)
    }

    /// Whether the foreground has quadratic outlines, as TrueType does.
    pub fn is_quadratic(&self) -> bool {
        self.layer_is_quadratic(Layer::FOREGROUND)
    }

    pub(crate) fn layer_is_quadratic(&self, number: u16) -> bool {
        self.layers.get(usize::from(number)).is_some_and(|layer| layer.quadratic)
    }

    /// Whether a layer is for reference only, and is never output.
    pub(crate) fn layer_is_background(&self, number: u16) -> bool {
        let info = self.layers.get(usize::from(number)).filter(|_| !self.multilayer);
        number == Layer::BACKGROUND || number != Layer::FOREGROUND && info.is_some_and(|layer| layer.background)
    }

    /// Every glyph, those of CID subfonts included, by ascending index.
    pub fn all_glyphs(&self) -> Vec<&Glyph> {
        let mut glyphs: Vec<_> = self.glyphs.iter().chain(self.subfonts.iter().flat_map(|sub| &sub.glyphs)).collect();
        glyphs.sort_by_key(|glyph| glyph.index);
        glyphs
    }

    /// Like [`all_glyphs`](Self::all_glyphs), for editing.
    pub fn all_glyphs_mut(&mut self) -> Vec<&mut Glyph> {
        let subfonts = self.subfonts.iter_mut().flat_map(|sub| &mut sub.glyphs);
        let mut glyphs: Vec<_> = self.glyphs.iter_mut().chain(subfonts).collect();
        glyphs.sort_by_key(|glyph| glyph.index);
        glyphs
    }

    /// Appends a glyph as it is, but for its index, which follows that of the last glyph and is returned.
    pub(crate) fn push_glyph(&mut self, glyph: Glyph) -> GlyphIndex {
        let index = GlyphIndex(self.glyphs.last().map_or(0, |last| last.index.0.saturating_add(1)));
        self.glyphs.push(Glyph { index, ..glyph });
        index
    }

    /// The table that is stored whole under this tag.
    pub fn table(&self, tag: Tag) -> Option<&TrueTypeTable> {
        self.tables.iter().find(|table| table.tag == tag)
    }

    /// Removes every lookup, with its rules, classes and anchors. Glyph classes, carets and groups stay.
    pub fn clear_lookups(&mut self) {
        self.lookups.clear();
        self.kern_classes.clear();
        self.contexts.clear();
        self.state_machines.clear();
        self.anchor_classes.clear();
        self.mark_classes.clear();
        self.mark_sets.clear();
        self.feature_names.clear();
        self.design_size = None;
        self.justification.iter_mut().for_each(|script| script.languages.clear());
        for glyph in &mut self.glyphs {
            glyph.anchors.clear();
            glyph.kerns.clear();
            glyph.vertical_kerns.clear();
            glyph.rules.clear();
            glyph.carets.iter_mut().for_each(|carets| carets.rules_before = 0);
        }
        self.subfonts.iter_mut().for_each(Self::clear_lookups);
        let masters = self.multiple_master.iter_mut().flat_map(|multiple| &mut multiple.masters);
        masters.for_each(|master| master.font.clear_lookups());
    }
}
