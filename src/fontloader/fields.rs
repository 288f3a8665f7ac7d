//! The keys of the main table.

use super::languages::language_name;
use super::value::{Node, if_any, record};
use super::view::View;
use super::{contexts, glyph, lookups, map, pfminfo};
use crate::font::{Baselines, Extent, Font, MultipleMaster, Tag, TrueTypeTable};

/// Makes one member for the font, or for a subfont of it.
type Field = for<'a> fn(&View<'a>, &'a Font) -> Node<'a>;

const FIELDS: &[(&str, Field)] = &[
    ("table_version", |_, _| "0.5".into()),
    ("fontname", |_, font| (&font.font_name).into()),
    ("fullname", |_, font| font.full_name.as_ref().into()),
    ("familyname", |_, font| font.family_name.as_ref().into()),
    ("weight", |_, font| font.weight.as_ref().into()),
    ("copyright", |_, font| font.copyright.as_ref().into()),
    ("filename", |view, font| (view.extras.is_source && view.is_root(font)).then_some(&view.extras.path).into()),
    ("origname", |view, font| view.is_root(font).then_some(&view.extras.path).into()),
    ("chosenname", |view, font| view.only_for_root(font, || view.extras.chosen_name.as_ref().into())),
    ("fondname", |_, font| font.fond_name.as_ref().into()),
    ("version", |_, font| font.version.as_ref().into()),
    ("truetype", |view, font| Node::flag(view.sfnt_of(font).is_some())),
    ("italicangle", |_, font| font.italic_angle.into()),
    ("units_per_em", |view, font| if view.is_root(font) { font.units_per_em() } else { 0 }.into()),
    ("ascent", |_, font| font.ascent.into()),
    ("descent", |_, font| font.descent.into()),
    ("upos", |_, font| font.underline_position.into()),
    ("uwidth", |_, font| font.underline_width.into()),
    ("uniqueid", |_, font| if_any(font.postscript.unique_id)),
    ("xuid", |_, font| font.postscript.xuid.as_ref().into()),
    ("glyphcnt", |_, font| font.glyphs.last().map_or(0, |last| i64::from(last.index.0) + 2).into()),
    ("glyphmin", |_, _| 0.into()),
    ("glyphmax", |_, font| font.glyphs.last().map_or(-1, |last| i64::from(last.index.0)).into()),
    ("notdef_loc", |_, font| {
        font.glyphs.iter().find(|glyph| glyph.name == ".notdef").map_or(-1, |glyph| i64::from(glyph.index.0)).into()
    }),
    ("hasvmetrics", |_, font| font.has_vertical_metrics.into()),
    ("onlybitmaps", |_, font| font.only_bitmaps.into()),
    ("strokedfont", |_, font| font.stroked.into()),
    ("strokewidth", |_, font| font.stroke_width.into()),
    // FontForge's working state, which no file holds.
    ("serifcheck", |_, _| 0.into()),
    ("isserif", |_, _| 0.into()),
    ("issans", |_, _| 0.into()),
    ("encodingchanged", |_, _| 0.into()),
    ("sfd_version", |_, _| 0.into()),
    ("use_typo_metrics", |_, font| font.os2.use_typo_metrics.unwrap_or(false).into()),
    ("weight_width_slope_only", |_, font| font.os2.weight_width_slope_only.unwrap_or(false).into()),
    ("head_optimized_for_cleartype", |view, font| view.sfnt_of(font).is_some_and(|sfnt| sfnt.os2.cleartype).into()),
    ("os2_version", |_, font| font.os2.version.unwrap_or(0).into()),
    ("macstyle", |_, font| font.mac_style.into()),
    ("creationtime", |_, font| font.creation_time.unwrap_or(0).into()),
    ("modificationtime", |_, font| font.modification_time.unwrap_or(0).into()),
    ("extrema_bound", |_, font| font.editor.extrema_bound.unwrap_or(0).into()),
    ("uni_interp", |_, font| interpretation(font).into()),
    ("comments", |_, font| font.comment.as_ref().into()),
    ("fontlog", |_, font| font.font_log.as_ref().into()),
    ("design_size", |_, font| font.design_size.as_ref().map_or(0, |size| size.size).into()),
    ("design_range_bottom", |_, font| font.design_size.as_ref().map_or(0, |size| size.range.0).into()),
    ("design_range_top", |_, font| font.design_size.as_ref().map_or(0, |size| size.range.1).into()),
    ("fontstyle_id", |_, font| font.design_size.as_ref().map_or(0, |size| size.style_id).into()),
    ("fontstyle_name", |_, font| {
        let names = font.design_size.iter().flat_map(|size| &size.names);
        Node::list(names.map(|name| record! { lang: name.language, name: &name.text })).if_any()
    }),
    ("pfminfo", |view, font| pfminfo::in_table(font, view.sfnt_of(font).map(|sfnt| &sfnt.os2))),
    ("names", |_, font| names(font)),
    ("private", |_, font| {
        Node::keyed(font.postscript.private.iter().map(|entry| (entry.key.as_str(), &entry.value))).if_any()
    }),
    ("cidinfo", |_, font| cid_info(font)),
    ("texdata", |_, font| tex_data(font)),
    ("math", |_, font| {
        Node::keyed(font.math.iter().map(|constant| (constant.name.as_str(), constant.value.value))).if_any()
    }),
    ("horiz_base", |_, font| font.horizontal_baselines.as_ref().map(baselines).into()),
    ("vert_base", |_, font| font.vertical_baselines.as_ref().map(baselines).into()),
    ("mm", |_, font| font.multiple_master.as_deref().map(multiple_master).into()),
    ("cvt_names", |_, font| {
        let names = font.table(Tag::new(b"cvt ")).into_iter().flat_map(|table| &table.comments);
        Node::sparse(names.map(|(&index, name)| ((index as i64).saturating_add(1), name))).if_any()
    }),
    ("ttf_tables", |_, font| tables(font, true)),
    ("ttf_tab_saved", |_, font| tables(font, false)),
    ("validation_state", |view, font| view.only_for_root(font, || validation_state(view))),
    ("map", |view, font| view.only_for_root(font, || view.lazy(map::table))),
    ("gsub", |view, font| lookups::table(view, font, false)),
    ("gpos", |view, font| lookups::table(view, font, true)),
    ("mark_classes", |_, font| {
        Node::keyed(font.mark_classes.iter().map(|class| (class.name.as_str(), Node::names(&class.glyphs)))).if_any()
    }),
    ("anchor_classes", lookups::anchor_classes),
    ("kerns", |view, font| lookups::kern_classes(view, font, false)),
    ("vkerns", |view, font| lookups::kern_classes(view, font, true)),
    ("lookups", contexts::table),
    ("glyphs", |view, font| {
        let lazy = |own| view.lazy(move |view| glyph::table(view, own));
        Node::sparse(font.glyphs.iter().map(|own| (own.index.0.into(), lazy(own))))
    }),
    ("subfonts", |view, font| {
        let lazy = |subfont| view.lazy(move |view| table(view, subfont));
        view.only_for_root(font, || Node::list(font.subfonts.iter().map(lazy)).if_any())
    }),
];

/// Every key that the main table can have.
pub(crate) fn font_fields() -> impl Iterator<Item = &'static str> {
    FIELDS.iter().map(|&(key, _)| key)
}

pub(super) fn table<'a>(view: &View<'a>, font: &'a Font) -> Node<'a> {
    Node::keyed(FIELDS.iter().map(|(key, field)| (*key, field(view, font))))
}

pub(super) fn field<'a>(view: &View<'a>, key: &str) -> Option<Node<'a>> {
    FIELDS.iter().find(|(own, _)| *own == key).map(|(_, field)| field(view, view.font))
}

fn interpretation(font: &Font) -> String {
    let name = font.encoding.interpretation.as_deref().unwrap_or("none").to_ascii_lowercase();
    name.replace("chinese", "_chinese").replace("__", "_")
}

pub(super) fn names(font: &Font) -> Node<'_> {
    #[rustfmt::skip]
    const KEYS: [&str; 23] = [
        "copyright", "family", "subfamily", "uniqueid", "fullname", "version", "postscriptname", "trademark",
        "manufacturer", "designer", "descriptor", "venderurl", "designerurl", "license", "licenseurl", "idontknow",
        "preffamilyname", "prefmodifiers", "compatfull", "sampletext", "cidfindfontname", "wwsfamily", "wwssubfamily",
    ];
    let languages = font.names.iter().map(|names| {
        let strings = names.strings.iter().filter_map(|(&id, text)| Some((*KEYS.get(usize::from(id))?, text)));
        record! { lang: language_name(names.language), names: Node::keyed(strings) }
    });
    Node::list(languages).if_any()
}

fn cid_info(font: &Font) -> Node<'_> {
    let cid = font.cid.as_ref();
    record! {
        registry: cid.map(|cid| &cid.registry),
        ordering: cid.map(|cid| &cid.ordering),
        supplement: cid.map_or(0, |cid| cid.supplement),
        version: cid.map_or(0, |cid| cid.version as i64),
    }
}

fn tex_data(font: &Font) -> Node<'_> {
    const PARAMETERS: usize = 22;
    let Some(tex) = &font.tex else { return Node::Nil };
    let kind = usize::try_from(tex.kind).ok().and_then(|kind| ["unset", "text", "math", "mathext"].get(kind));
    let parameters = tex.parameters.iter().copied().chain(std::iter::repeat(0)).take(PARAMETERS);
    record! { "type": *kind.unwrap_or(&"unset"), params: Node::counted_from(0, parameters) }
}

fn baselines(axis: &Baselines) -> Node<'_> {
    fn extents(extents_of: &[Extent]) -> Node<'_> {
        Node::list(extents_of.iter().map(|extent| {
            record! { tag: extent.tag, ascent: extent.max, descent: extent.min, features: extents(&extent.features) }
        }))
    }
    let scripts = axis.scripts.iter().map(|script| {
        let table = record! {
            default_baseline: u32::from(script.default_baseline) + 1,
            baseline: Node::list(script.positions.iter().copied()),
            lang: extents(&script.extents),
        };
        (script.script.to_string(), table)
    });
    record! { tags: Node::list(axis.tags.iter().copied()), scripts: Node::keyed(scripts).if_any() }
}

fn multiple_master(design: &MultipleMaster) -> Node<'_> {
    let maps = design.axes.iter().map(|axis| {
        let designs = || axis.map.iter().map(|&(_, design)| design);
        // Only Apple's axes have a default: the design at the normalised 0.
        let default = axis.map.iter().find(|&&(blend, _)| blend == 0.0).map(|&(_, design)| design);
        record! {
            blends: Node::list(axis.map.iter().map(|&(blend, _)| blend)),
            designs: Node::list(designs()),
            min: designs().next(),
            def: default.or(designs().next()),
            max: designs().next_back(),
        }
    });
    record! {
        axes: Node::list(design.axes.iter().map(|axis| &axis.name)),
        instance_count: design.masters.len(),
        positions: Node::list(design.masters.iter().flat_map(|master| &master.position).copied()),
        defweights: Node::list(design.masters.iter().map(|master| master.weight)),
        cdv: design.convert_design_vector.as_ref(),
        ndv: design.normalize_design_vector.as_ref(),
        axismaps: Node::list(maps),
    }
}

/// The tables for TrueType instructions, or all the others.
fn tables(font: &Font, for_hinting: bool) -> Node<'_> {
    let is_for_hinting = |table: &TrueTypeTable| matches!(&table.tag.to_bytes(), b"cvt " | b"fpgm" | b"prep" | b"maxp");
    let tables = font.tables.iter().filter(|table| is_for_hinting(table) == for_hinting).map(|table| {
        let data = table.to_bytes();
        record! { tag: table.tag, len: data.len(), maxlen: 0, data: Node::Bytes(data) }
    });
    Node::list(tables).if_any()
}

fn validation_state<'a>(view: &View<'a>) -> Node<'a> {
    const LONGEST_POSTSCRIPT_NAME: usize = 63;
    let name = &view.font.font_name;
    let is_legal = |byte: u8| byte.is_ascii_graphic() && !b"()[]{}<>%/".contains(&byte);
    let bad_name = (name.len() > LONGEST_POSTSCRIPT_NAME || !name.bytes().all(is_legal)).then_some("bad_ps_fontname");
    Node::list(bad_name.into_iter().chain(view.extras.faults.iter().copied())).if_any()
}
