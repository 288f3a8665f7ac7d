//! GF, OC, AC and WD files.

use crate::document::open::Input;
use crate::document::{Document, Format, OpenOptions, SaveOptions};
use crate::dover::{self, Kind, RasterEncoding, Segment};
use crate::opentype::container;
use crate::report::{Result, Warnings};

/// The widths that were read. Their face and bounding box have no place in a font without a strike.
#[derive(Clone, Debug)]
pub(in crate::document) struct Original(Segment);

pub(in crate::document) fn detect(bytes: &[u8]) -> Option<Format> {
    if dover::is_gf(bytes) { Some(Format::Gf) } else { Kind::detect(bytes).map(format_of) }
}

fn format_of(kind: Kind) -> Format {
    match kind {
        Kind::Oc => Format::Oc,
        Kind::Ac => Format::Ac,
        Kind::Wd => Format::Wd,
    }
}

pub(in crate::document) fn read(input: Input, options: &OpenOptions, warnings: &mut Warnings) -> Result<Document> {
    if input.format == Format::Gf {
        return Ok(Document::new(input.path, input.format, dover::read_gf(input.path, &input.bytes, warnings)?));
    }
    let mut segments = dover::read_prepress(&input.bytes, warnings)?;
    let names: Vec<_> = segments.iter().map(Segment::name).collect();
    let segment = segments.swap_remove(container::pick_by_name(&names, options.font.as_deref())?);
    let mut document = Document::new(input.path, format_of(segment.kind), segment.to_font());
    document.original.dover = (segment.kind == Kind::Wd).then_some(Original(segment));
    Ok(document)
}

pub(in crate::document) fn write(
    document: &Document,
    format: Format,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    let kind = match format {
        Format::Ac => Kind::Ac,
        Format::Wd => Kind::Wd,
        _ => Kind::Oc,
    };
    let options = &options.raster;
    let unchanged = kind == Kind::Wd && !document.changed.font && options.encoding == RasterEncoding::Latin1;
    dover::write_prepress(&match &document.original.dover {
        Some(Original(widths)) if unchanged => widths.relabelled(options),
        _ => Segment::from_font(document.bare_font(), kind, options, warnings)?,
    })
}
