//! Glyphs, scripts, groups, anchors and settings.

use super::node::{Node, Parsed};
use super::{Rule, lookup};
use crate::font::{Name, Tag};
use crate::layout::GlyphClass;
use crate::volt::syntax::*;

pub(super) fn add(statement: Node, project: &mut Project) -> Parsed<()> {
    match statement.rule() {
        Rule::DEF_GLYPH => project.glyphs.push(glyph(statement)?),
        Rule::DEF_SCRIPT => project.scripts.push(script(statement)?),
        Rule::DEF_GROUP => project.groups.push(group(statement)),
        Rule::DEF_LOOKUP => project.lookups.push(lookup::lookup(statement)?),
        Rule::DEF_ANCHOR => project.anchors.push(anchor(statement)?),
        Rule::setting => setting(statement.argument(), &mut project.settings)?,
        _ => {}
    }
    Ok(())
}

fn glyph(node: Node) -> Parsed<GlyphDef> {
    let mut glyph = GlyphDef { place: node.place(), ..GlyphDef::default() };
    for field in node.children() {
        match field.rule() {
            Rule::name => glyph.name = field.name(),
            Rule::ID => glyph.id = glyph_id(&field.argument())?,
            Rule::UNICODE => {
                let value = field.argument();
                glyph.code_points.push(code_point(&value, value.text(), 10)?);
            }
            Rule::UNICODEVALUES => {
                let list = field.argument();
                for value in list.unquoted().split(',').map(str::trim).filter(|value| !value.is_empty()) {
                    glyph.code_points.push(code_point(&list, value.trim_start_matches(['U', 'u', '+']), 16)?);
                }
            }
            Rule::TYPE => glyph.class = class(&field.argument())?,
            Rule::COMPONENTS => glyph.components = Some(field.argument().number()?),
            _ => {}
        }
    }
    Ok(glyph)
}

fn glyph_id(node: &Node) -> Parsed<u16> {
    let id = node.text().parse().ok().filter(|&id| id < u16::MAX);
    id.ok_or_else(|| node.invalid("no font has a glyph with this id", "use 0 to 65534"))
}

fn code_point(node: &Node, digits: &str, radix: u32) -> Parsed<u32> {
    u32::from_str_radix(digits, radix).ok().filter(|&value| value <= char::MAX.into()).ok_or_else(|| {
        node.invalid("this is not a Unicode code point", "write UNICODE 65 or UNICODEVALUES \"U+0041,U+0391\"")
    })
}

fn class(node: &Node) -> Parsed<Option<GlyphClass>> {
    Ok(Some(match node.unquoted() {
        "BASE" => GlyphClass::Base,
        "LIGATURE" => GlyphClass::Ligature,
        "MARK" => GlyphClass::Mark,
        "COMPONENT" => GlyphClass::Component,
        "UNASSIGNED" => return Ok(None),
        _ => return Err(node.invalid("this is not a type of glyph", "use BASE, LIGATURE, MARK or COMPONENT")),
    }))
}

fn script(node: Node) -> Parsed<ScriptDef> {
    let place = node.place();
    let (name, tag, languages) = tagged(node, Rule::DEF_LANGSYS, |language| {
        let (name, tag, features) = tagged(language, Rule::DEF_FEATURE, |feature| {
            let (name, tag, lookups) = tagged(feature, Rule::LOOKUP, |lookup| Ok(lookup.argument().reference()))?;
            Ok(FeatureDef { name, tag, lookups })
        })?;
        Ok(LangSysDef { name, tag, features })
    })?;
    Ok(ScriptDef { name, tag, languages, place })
}

/// The label, tag and members of a script, language or feature.
fn tagged<T>(node: Node, kind: Rule, read: impl Fn(Node) -> Parsed<T>) -> Parsed<(Option<Name>, Tag, Vec<T>)> {
    let (mut name, mut tag, mut members) = (None, Tag::default(), Vec::new());
    for child in node.children() {
        match child.rule() {
            Rule::NAME => name = Some(child.argument().name()),
            Rule::TAG => {
                let text = child.argument();
                tag = Tag::parse(text.unquoted())
                    .ok_or_else(|| text.invalid("this is not a tag", "use up to four ASCII characters"))?;
            }
            rule if rule == kind => members.push(read(child)?),
            _ => {}
        }
    }
    Ok((name, tag, members))
}

fn group(node: Node) -> GroupDef {
    let (name, place) = (node.clone().argument().name(), node.place());
    let items = match <[Item; 1]>::try_from(node.items()) {
        Ok([Item::Enum(members, _)]) => members,
        Ok(other) => other.into(),
        Err(several) => several,
    };
    GroupDef { name, items, place }
}

fn anchor(node: Node) -> Parsed<AnchorDef> {
    let mut anchor = AnchorDef { place: node.place(), ..AnchorDef::default() };
    for field in node.children() {
        match field.rule() {
            Rule::name => anchor.name = field.name(),
            Rule::ON => anchor.glyph_id = glyph_id(&field.argument())?,
            Rule::GLYPH => anchor.glyph_name = Some(field.argument().reference()),
            Rule::COMPONENT => anchor.component = field.argument().number()?,
            Rule::LOCKED => anchor.locked = true,
            Rule::POS => anchor.at = field.pos()?,
            _ => {}
        }
    }
    Ok(anchor)
}

fn setting(node: Node, settings: &mut Settings) -> Parsed<()> {
    match node.rule() {
        Rule::GRID_PPEM => settings.grid_ppem = Some(node.argument().number()?),
        Rule::PRESENTATION_PPEM => settings.presentation_ppem = Some(node.argument().number()?),
        Rule::PPOSITIONING_PPEM => settings.positioning_ppem = Some(node.argument().number()?),
        Rule::COMPILER_USEEXTENSIONLOOKUPS => settings.extension_lookups = true,
        Rule::COMPILER_USEPAIRPOSFORMAT2 => settings.pair_format_2 = true,
        Rule::DO_NOT_TOUCH_CMAP => settings.keep_cmap = true,
        Rule::CMAP_FORMAT => {
            let [platform, encoding, format] = node.first().map(|field| field.number());
            settings.cmap_formats.push(CmapFormat { platform: platform?, encoding: encoding?, format: format? });
        }
        _ => {}
    }
    Ok(())
}
