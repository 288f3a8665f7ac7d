//! The `MATH` table.

use rustc_hash::FxHashMap;

use super::bytes::clamp;
use super::node::Node;
use super::outline::Bounds;
use super::source::Source;
use crate::font::{Glyph, GlyphMath, MathConstant, MathKern, MathPart, MathValue, MathVariants, Name};
use crate::layout::GlyphId;
use crate::opentype::sfnt::tag;
use crate::report::{Diagnostic, Result, Warnings, listing};

/// A font has the table if it has the constants; italic corrections alone are for TeX.
pub(super) fn write(source: &Source, bounds: &[Option<Bounds>], warnings: &mut Warnings) -> Result<Option<Vec<u8>>> {
    if source.font.math.is_empty() {
        return Ok(None);
    }
    let absent = MathValue::default();
    let [constants @ .., min_connector_overlap] = MathConstant::NAMES.map(|name| {
        source.font.math.iter().rfind(|constant| constant.name == name).map_or(&absent, |constant| &constant.value)
    });
    let mut builder = Variants { ids: source.list.by_name(), bounds, missing: Vec::new() };
    let variants = builder.table(source, min_connector_overlap);
    if let Some((glyph, _)) = builder.missing.first() {
        let names = listing(builder.missing.iter().map(|(_, name)| name));
        let fault = Diagnostic::warning("opentype::math_glyph", format!("math variants name absent glyphs: {names}"));
        warnings.push(fault.at(&glyph.place).help("correct the names; these variants and assemblies are left out"));
    }
    let table = Node::table().offset(constants_table(&constants)).offset(glyph_info(source)).offset(variants);
    table.compile(tag::MATH).map(Some)
}

fn value(node: Node, value: &MathValue) -> Node {
    node.signed(clamp(value.value)).device(value.device.as_deref())
}

/// The first four constants and the last are plain numbers.
fn constants_table(constants: &[&MathValue; 56]) -> Node {
    let plain = |node: Node, constant: &&MathValue| node.word(constant.value as u16);
    let node = Node::default().records(&constants[..4], plain).records(constants[4..55].iter().copied(), value);
    plain(node, &constants[55])
}

/// A coverage of the glyphs that have something, and a record for each.
fn by_glyph<'a, T: Copy>(
    source: &Source<'a>,
    get: impl Fn(&'a GlyphMath) -> Option<T>,
    record: impl Fn(Node, T) -> Node,
) -> Option<Node> {
    let found: Vec<_> = source.numbered().filter_map(|(id, glyph)| Some((id, get(&glyph.details.math)?))).collect();
    let node = Node::default().coverage(found.iter().map(|&(id, _)| id));
    (!found.is_empty()).then(|| node.list(found, |node, (_, item)| record(node, item)))
}

fn glyph_info(source: &Source) -> Node {
    let extended = source.numbered().filter(|(_, glyph)| glyph.details.math.is_extended_shape);
    let kerns = |node: Node, corners: [&[MathKern]; 4]| node.records(corners.map(kern), Node::offset);
    Node::default()
        .offset(by_glyph(source, |math| math.italic_correction.as_ref(), value))
        .offset(by_glyph(source, |math| math.top_accent.as_ref(), value))
        .coverage(extended.map(|(id, _)| id))
        .offset(by_glyph(source, corners, kerns))
}

fn corners(math: &GlyphMath) -> Option<[&[MathKern]; 4]> {
    let corners = [&math.top_right, &math.top_left, &math.bottom_right, &math.bottom_left].map(Vec::as_slice);
    corners.iter().any(|corner| !corner.is_empty()).then_some(corners)
}

/// The last value holds for all greater heights, so its own is not stored.
fn kern(kerns: &[MathKern]) -> Option<Node> {
    let (_, bounded) = kerns.split_last()?;
    let heights = Node::default().list(bounded.iter().map(|kern| &kern.height), value);
    Some(heights.records(kerns.iter().map(|kern| &kern.kern), value))
}

struct Variants<'a> {
    ids: FxHashMap<&'a str, GlyphId>,
    bounds: &'a [Option<Bounds>],
    missing: Vec<(&'a Glyph, &'a Name)>,
}

impl<'a> Variants<'a> {
    fn table(&mut self, source: &Source<'a>, min_connector_overlap: &MathValue) -> Node {
        let tall = self.axis(source, |math| &math.vertical, |bounds| bounds.y_max.abs_diff(bounds.y_min));
        let wide = self.axis(source, |math| &math.horizontal, |bounds| bounds.x_max.abs_diff(bounds.x_min));
        let node = Node::default().word(min_connector_overlap.value as u16);
        let node = node.records([&tall, &wide], |node, axis| node.coverage(axis.iter().map(|&(id, _)| id)));
        let node = node.count(tall.len()).count(wide.len());
        node.records(tall.into_iter().chain(wide), |node, (_, construction)| node.offset(construction))
    }

    fn axis(
        &mut self,
        source: &Source<'a>,
        get: fn(&GlyphMath) -> &MathVariants,
        length: fn(Bounds) -> u16,
    ) -> Vec<(GlyphId, Node)> {
        let construction = |(id, glyph): (GlyphId, &'a Glyph)| {
            let growth = get(&glyph.details.math);
            let sizes: Vec<_> = growth.variants.iter().filter_map(|name| self.id(glyph, name)).collect();
            let assembly = self.assembly(glyph, growth);
            let size = |node: Node, id: GlyphId| {
                node.word(id.0).word(self.bounds[id.index()].map_or(0, length).saturating_add(1))
            };
            (assembly.is_some() || !sizes.is_empty()).then(|| (id, Node::default().offset(assembly).list(sizes, size)))
        };
        source.numbered().filter_map(construction).collect()
    }

    fn assembly(&mut self, glyph: &'a Glyph, growth: &'a MathVariants) -> Option<Node> {
        let parts = growth.parts.iter().map(|part| Some((self.id(glyph, &part.glyph)?, part)));
        let parts = parts.collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty())?;
        let part = |node: Node, (id, part): (GlyphId, &MathPart)| {
            let fields = [id.0, part.start_connector, part.end_connector, part.full_advance, part.is_extender.into()];
            node.records(fields, Node::word)
        };
        Some(value(Node::default(), &growth.italic_correction.clone().unwrap_or_default()).list(parts, part))
    }

    fn id(&mut self, user: &'a Glyph, name: &'a Name) -> Option<GlyphId> {
        let id = self.ids.get(name.as_str()).copied();
        self.missing.extend(id.is_none().then_some((user, name)));
        id
    }
}
