//! Layers, and what they hold besides contours: references, images and Type 3 paint.

use super::record::{choice, record};
use super::{Bytes, Contour, GlyphIndex, Name, Pickle, Point, Rare, Transform};

record! {
    /// What one layer is, in all glyphs.
    pub struct LayerInfo {
        /// The name.
        pub name: Name,
    optional:
        /// Its curves are quadratic, not cubic.
        pub quadratic: bool,
        /// It is for reference only.
        pub background: bool,
        /// Its folder in a UFO.
        pub ufo_path: Option<String>,
    }

    /// One layer of one glyph.
    pub struct Layer {
    optional:
        /// The contours. If the font was read for its layout alone, one empty contour stands for all.
        pub contours: Vec<Contour>,
        /// The other glyphs that it draws.
        pub references: Vec<Reference>,
        /// The faults that FontForge last found, as its validation bits.
        pub validation: Option<u32>,
        /// What few layers have.
        pub details: Rare<LayerDetails>,
    }

    /// What few layers have.
    pub struct LayerDetails {
    optional:
        /// Pictures: to trace, or to draw in a Type 3 font.
        pub images: Vec<Image>,
        /// Guide lines.
        pub guidelines: Vec<Guideline>,
        /// How a Type 3 font paints the layer.
        pub paint: Option<Paint>,
        /// Data of Python scripts.
        pub pickle: Option<Pickle>,
    }

    /// The use of another glyph's outline.
    pub struct Reference {
        /// The glyph.
        pub glyph: GlyphIndex,
        /// Where it goes.
        pub transform: Transform,
    optional:
        /// The composite takes this glyph's advance.
        pub use_my_metrics: bool,
        /// The offset is rounded to whole pixels.
        pub round_to_grid: bool,
        /// The reference is placed by making two points meet.
        pub point_match: Option<PointMatch>,
        /// It is selected in FontForge.
        pub selected: bool,
    }

    /// Two TrueType points that meet.
    #[derive(Copy)]
    pub struct PointMatch {
        /// The point of the composite so far.
        pub base: u16,
        /// The point of the referenced glyph.
        pub reference: u16,
    optional:
        /// Points were renumbered since the match was set.
        pub out_of_date: bool,
    }

    /// A guide line.
    pub struct Guideline {
        /// A point on the line.
        pub point: Point,
        /// Its direction in degrees.
        pub angle: f64,
    optional:
        /// Its name.
        pub name: String,
        /// Its identifier in a UFO.
        pub identifier: String,
        /// Its colour, as `0xRRGGBBAA`.
        pub color: u32,
        /// FontForge's flags.
        pub flags: u32,
    }

    /// A picture in a layer.
    pub struct Image {
        /// The upper left corner.
        pub origin: Point,
        /// Font units for each pixel, across and down.
        pub scale: Point,
        /// The picture's file, or its rows of pixels if `raster` is set.
        pub data: Bytes,
    optional:
        /// The file's type, such as `image/png`.
        pub mime_type: Option<String>,
        /// The form of the pixels.
        pub raster: Option<Raster>,
    }

    /// The form of an image's pixels.
    pub struct Raster {
        /// Pixels across.
        pub width: u32,
        /// Pixels down.
        pub height: u32,
        /// What a pixel is.
        pub kind: PixelKind,
        /// The length of a row in FontForge's memory. Rows of RGB data are shorter: 3 bytes for each pixel.
        pub bytes_per_line: u32,
    optional:
        /// The colours of indexed pixels, as `0xRRGGBB`.
        pub palette: Vec<u32>,
        /// The index or colour that is transparent.
        pub transparent: Option<u32>,
    }

    /// How a Type 3 font paints a layer.
    pub struct Paint {
        /// The inside of the contours.
        pub fill: Brush,
        /// The line along the contours.
        pub stroke: Brush,
    optional:
        /// The fill is painted before the stroke.
        pub fill_first: bool,
        /// The width of the pen; `None` inherits it.
        pub stroke_width: Option<f64>,
        /// The shape of corners.
        pub line_join: LineJoin,
        /// The shape of ends.
        pub line_cap: LineCap,
        /// The pen's shape. Its offsets are not used.
        pub pen: Transform,
        /// The lengths of dashes and gaps; `None` inherits them.
        pub dashes: Option<Vec<u8>>,
    }

    /// What a fill or stroke is painted with.
    pub struct Brush {
    optional:
        /// It is painted at all.
        pub enabled: bool,
        /// The colour, as `0xRRGGBB`; `None` inherits it.
        pub color: Option<u32>,
        /// The opacity, from 0 to 1; `None` inherits it.
        pub opacity: Option<f64>,
        /// A gradient in place of the colour.
        pub gradient: Option<Gradient>,
        /// A tiled glyph in place of the colour.
        pub pattern: Option<Tile>,
    }

    /// A linear or radial gradient.
    pub struct Gradient {
        /// The start, or the focus.
        pub start: Point,
        /// The end, or the centre.
        pub end: Point,
        /// The radius; 0 for a linear gradient.
        pub radius: f64,
        /// What lies beyond the ends.
        pub spread: Spread,
        /// The colours along it.
        pub stops: Vec<GradientStop>,
    }

    /// One colour of a gradient.
    pub struct GradientStop {
        /// Where it lies, from 0 to 1.
        pub offset: f64,
        /// The colour, as `0xRRGGBB`.
        pub color: u32,
        /// The opacity, from 0 to 1.
        pub opacity: f64,
    }

    /// A glyph that is repeated as a pattern.
    pub struct Tile {
        /// The glyph.
        pub glyph: Name,
        /// The width and height of one tile.
        pub size: Point,
        /// Applied to the tiled plane.
        pub transform: Transform,
    }
}

choice! {
    /// What a pixel is.
    pub enum PixelKind {
        /// One bit.
        #[default]
        Mono,
        /// One byte, an index into the palette.
        Indexed,
        /// Red, green and blue bytes.
        Rgb,
        /// Alpha, red, green and blue bytes.
        Rgba,
    }

    /// The shape of a stroke's corners.
    pub enum LineJoin {
        /// That of the surrounding drawing.
        #[default]
        Inherited,
        /// Pointed.
        Miter,
        /// Round.
        Round,
        /// Cut off.
        Bevel,
    }

    /// The shape of a stroke's ends.
    pub enum LineCap {
        /// That of the surrounding drawing.
        #[default]
        Inherited,
        /// Cut off at the end point.
        Butt,
        /// Round.
        Round,
        /// Cut off half a pen beyond the end point.
        Square,
    }

    /// What lies beyond the ends of a gradient.
    pub enum Spread {
        /// The last colour.
        #[default]
        Pad,
        /// The gradient, mirrored.
        Reflect,
        /// The gradient again.
        Repeat,
    }
}

impl LayerInfo {
    /// The background and foreground that every font has.
    pub fn standard(quadratic: bool) -> Vec<Self> {
        let layer = |name: &str, background| Self { name: name.into(), quadratic, background, ufo_path: None };
        vec![layer("Back", true), layer("Fore", false)]
    }
}

impl Layer {
    /// The number of the background.
    pub const BACKGROUND: u16 = 0;
    /// The number of the foreground.
    pub const FOREGROUND: u16 = 1;

    /// Whether it holds nothing at all.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Reference {
    /// Makes a reference.
    pub fn new(glyph: GlyphIndex, transform: Transform) -> Self {
        Self { glyph, transform, ..Self::default() }
    }
}

impl Raster {
    /// The number of bytes of pixels that an image of this form has.
    pub fn data_length(&self) -> usize {
        let row = match self.kind {
            PixelKind::Mono | PixelKind::Indexed => self.bytes_per_line,
            PixelKind::Rgb => self.width.saturating_mul(3),
            PixelKind::Rgba => self.width.saturating_mul(4),
        };
        (row as usize).saturating_mul(self.height as usize)
    }
}
