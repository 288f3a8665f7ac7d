//! The table of one glyph.

use indexmap::IndexMap;

use super::measures::Measures;
use super::value::{Key, Node, if_any, record};
use super::view::View;
use crate::font::{
    Action, Anchor, AnchorKind, Glyph, GlyphClass, Kern, MathKern, MathValue, MathVariants, ValueRecord,
};

/// A glyph, with what several of its members need.
struct Subject<'a, 'v> {
    view: &'v View<'a>,
    glyph: &'a Glyph,
    measures: Measures,
}

type Field = for<'a> fn(&Subject<'a, '_>) -> Node<'a>;

const FIELDS: &[(&str, Field)] = &[
    ("name", |of| (&of.glyph.name).into()),
    ("unicode", |of| of.glyph.code_point.map_or(-1, i64::from).into()),
    ("altuni", |of| {
        let others = of.glyph.alternate_code_points.iter();
        Node::list(others.map(|other| record! { unicode: other.code_point, variant: other.selector })).if_any()
    }),
    ("boundingbox", |of| Node::list(of.measures.bounds)),
    ("width", |of| of.view.table_of_glyphs().advance(of.glyph).into()),
    ("lsidebearing", |of| if_any(of.measures.left_bearing.filter(|&left| i32::from(left) != of.measures.bounds[0]))),
    ("vwidth", |of| {
        let font = of.view.font;
        font.has_vertical_metrics.then(|| of.glyph.vertical_width.unwrap_or(font.units_per_em())).into()
    }),
    ("tsidebearing", |of| if_any(of.measures.top_bearing)),
    ("class", |of| class(of.glyph.class).into()),
    ("comment", |of| of.glyph.details.comment.as_ref().into()),
    ("dependents", |of| Node::list(of.view.dependents(of.glyph).iter().copied()).if_any()),
    ("kerns", |of| kerns(of.view, &of.glyph.kerns)),
    ("vkerns", |of| kerns(of.view, &of.glyph.vertical_kerns)),
    ("lookups", |of| lookups(of.glyph)),
    ("ligatures", |of| ligatures(of.view, of.glyph)),
    ("anchors", |of| anchors(&of.glyph.anchors)),
    ("tex_height", |of| of.glyph.details.tex_height.into()),
    ("tex_depth", |of| of.glyph.details.tex_depth.into()),
    ("italic_correction", |of| math_value(of.glyph.details.math.italic_correction.as_ref()).into()),
    ("top_accent", |of| math_value(of.glyph.details.math.top_accent.as_ref()).into()),
    ("is_extended_shape", |of| if_any(of.glyph.details.math.is_extended_shape)),
    ("vert_variants", |of| variants(&of.glyph.details.math.vertical)),
    ("horiz_variants", |of| variants(&of.glyph.details.math.horizontal)),
    ("mathkern", |of| math_kerns(of.glyph)),
];

/// Every key that a glyph's table can have.
pub(crate) fn glyph_fields() -> impl Iterator<Item = &'static str> {
    FIELDS.iter().map(|&(key, _)| key)
}

pub(super) fn table<'a>(view: &View<'a>, glyph: &'a Glyph) -> Node<'a> {
    let glyphs = view.table_of_glyphs();
    let stored = view.extras.sfnt.as_ref().and_then(|sfnt| sfnt.measures.get(glyphs.position(glyph.index)?));
    let subject = Subject { view, glyph, measures: stored.copied().unwrap_or_else(|| Measures::of(glyphs, glyph)) };
    Node::keyed(FIELDS.iter().map(|(key, field)| (*key, field(&subject))))
}

fn class(class: GlyphClass) -> Option<&'static str> {
    match class {
        GlyphClass::Automatic => None,
        GlyphClass::None => Some("none"),
        GlyphClass::Base => Some("base"),
        GlyphClass::Ligature => Some("ligature"),
        GlyphClass::Mark => Some("mark"),
        GlyphClass::Component => Some("component"),
    }
}

fn kerns<'a>(view: &View<'a>, kerns: &'a [Kern]) -> Node<'a> {
    let pairs = kerns.iter().filter_map(|kern| {
        let second = view.table_of_glyphs().get(kern.second)?;
        Some(record! { char: &second.name, off: kern.value, lookup: view.subtable_reference(&kern.subtable) })
    });
    Node::list(pairs).if_any()
}

/// The rules by subtable. Carets have none, and go under the index 1.
fn lookups(glyph: &Glyph) -> Node<'_> {
    let mut by_subtable = IndexMap::<&str, Vec<_>, rustc_hash::FxBuildHasher>::default();
    for rule in &glyph.rules {
        by_subtable.entry(&rule.subtable).or_default().push(action(glyph, &rule.action));
    }
    let carets = glyph.carets.iter().map(|carets| {
        (Key::Index(1), record! { "type": "lcaret", specification: Node::list(carets.positions.iter().copied()) })
    });
    let rules = by_subtable.into_iter().map(|(subtable, rules)| (Key::name(subtable), Node::List(rules)));
    Node::Table(carets.chain(rules).collect()).if_any()
}

fn action<'a>(glyph: &'a Glyph, action: &'a Action) -> Node<'a> {
    let (kind, specification) = match action {
        Action::Single(variant) => ("substitution", record! { variant: variant }),
        Action::Multiple(names) => ("multiple", record! { components: Node::names(names) }),
        Action::Alternate(names) => ("alternate", record! { components: Node::names(names) }),
        Action::Ligature(names) => ("ligature", record! { components: Node::names(names), char: &glyph.name }),
        Action::Position(value) => ("position", offsets(value)),
        Action::Pair { second, values } => {
            let both = Node::counted_from(1, values.iter().map(|value| offsets(value).if_any()));
            ("pair", record! { paired: second, offsets: both })
        }
    };
    record! { "type": kind, specification: specification }
}

fn offsets<'a>(value: &ValueRecord) -> Node<'a> {
    let ValueRecord { x_placement: x, y_placement: y, x_advance: h, y_advance: v, .. } = *value;
    record! { x: if_any(x), y: if_any(y), h: if_any(h), v: if_any(v) }
}

fn ligatures<'a>(view: &View<'a>, first: &Glyph) -> Node<'a> {
    let ligatures = view.ligatures(first).iter().filter_map(|&(ligature, rule)| {
        let Action::Ligature(components) = &rule.action else { return None };
        Some(record! {
            lig: action(ligature, &rule.action),
            char: components.first(),
            components: Node::list(components.iter().skip(1)),
            ccnt: components.len(),
        })
    });
    Node::list(ligatures).if_any()
}

/// By kind, then by class, and on a ligature then by component.
fn anchors(anchors: &[Anchor]) -> Node<'_> {
    if anchors.is_empty() {
        return Node::Nil;
    }
    let place = |anchor: &Anchor| {
        let (x, y) = (anchor.point.x as i32, anchor.point.y as i32);
        record! { x: x, y: y, lig_index: anchor.component, ttf_pt_index: anchor.contour_point }
    };
    let of_kind = |kind| {
        let mut found: Vec<_> = anchors.iter().filter(|anchor| anchor.kind == kind).collect();
        found.sort_by_key(|anchor| &anchor.class);
        let classes = found.chunk_by(|a, b| a.class == b.class).map(|class| {
            let components = class.iter().map(|anchor| (i64::from(anchor.component) + 1, place(anchor)));
            let value = if kind == AnchorKind::Ligature { Node::sparse(components) } else { place(class[0]) };
            (class[0].class.as_str(), value)
        });
        Node::keyed(classes).if_any()
    };
    record! {
        mark: of_kind(AnchorKind::Mark),
        basechar: of_kind(AnchorKind::Base),
        baselig: of_kind(AnchorKind::Ligature),
        basemark: of_kind(AnchorKind::BaseMark),
        centry: of_kind(AnchorKind::Entry),
        cexit: of_kind(AnchorKind::Exit),
    }
}

fn math_value(value: Option<&MathValue>) -> Option<i32> {
    value.map(|value| value.value)
}

fn variants(variants: &MathVariants) -> Node<'_> {
    if variants.variants.is_empty() && variants.parts.is_empty() {
        return Node::Nil;
    }
    let parts = variants.parts.iter().map(|part| {
        record! {
            component: &part.glyph,
            extender: part.is_extender,
            start: part.start_connector,
            end: part.end_connector,
            advance: part.full_advance,
        }
    });
    record! {
        variants: Node::names(&variants.variants).if_any(),
        italic_correction: math_value(variants.italic_correction.as_ref()).unwrap_or(0),
        parts: Node::list(parts),
    }
}

fn math_kerns(glyph: &Glyph) -> Node<'_> {
    let math = &glyph.details.math;
    let corners = [&math.top_right, &math.top_left, &math.bottom_right, &math.bottom_left];
    if corners.iter().all(|corner| corner.is_empty()) {
        return Node::Nil;
    }
    let step = |step: &MathKern| record! { height: step.height.value, kern: step.kern.value };
    let keys = ["top_right", "top_left", "bottom_right", "bottom_left"];
    Node::keyed(keys.into_iter().zip(corners.map(|corner| Node::list(corner.iter().map(step)))))
}
