//! The statements of table blocks.

use super::grammar::Rule;
use super::node::{Node, Parts, Read};
use super::rule::glyphs;
use super::statement::local_name;
use crate::fea::syntax::{BaseScript, Kind, Setting};
use crate::font::{Extent, Tag};
use crate::layout::Axis;

const TABLES: [&str; 8] = ["GDEF", "BASE", "head", "hhea", "vhea", "vmtx", "OS/2", "name"];

/// The tag of a table block.
pub(super) fn tag(node: &Node) -> Read<Tag> {
    if TABLES.contains(&node.text()) {
        return node.tag();
    }
    Err(node
        .fault("fea::unsupported", format!("`table {}` is not supported", node.text()))
        .help(format!("remove the block; the tables that can be set are {}", TABLES.join(", "))))
}

pub(super) fn statement(rule: Rule, mut parts: Parts) -> Read<Kind> {
    let keyword = parts.expect()?;
    Ok(match rule {
        Rule::glyph_classes => glyph_classes(parts)?,
        Rule::attach_points => Kind::AttachPoints(glyphs(parts.expect()?)?, parts.integers()?),
        Rule::caret_positions => Kind::CaretPositions(glyphs(parts.expect()?)?, parts.integers()?),
        Rule::caret_points => Kind::CaretPoints(glyphs(parts.expect()?)?, parts.integers()?),
        _ => Kind::Setting(setting(&keyword, parts)?),
    })
}

fn glyph_classes(parts: Parts) -> Read<Kind> {
    let mut classes = Box::<[_; 4]>::default();
    let mut slots = classes.iter_mut();
    let mut slot = slots.next();
    for node in parts {
        match (node.rule(), &mut slot) {
            (Rule::class | Rule::class_name, Some(slot)) => **slot = Some(glyphs(node)?),
            _ => slot = slots.next(),
        }
    }
    Ok(Kind::GlyphClasses(classes))
}

fn setting(keyword: &Node, mut parts: Parts) -> Read<Setting> {
    let axis = if keyword.text().starts_with("VertAxis") { Axis::Vertical } else { Axis::Horizontal };
    if let Some(&(_, field)) = Setting::FIELDS.iter().find(|(known, _)| *known == keyword.text()) {
        let value = if field.is_signed() { parts.integer::<i16>()?.into() } else { parts.integer::<u16>()?.into() };
        return Ok(Setting::Field(field, value));
    }
    Ok(match keyword.rule() {
        Rule::FONT_REVISION => Setting::FontRevision(revision(&parts.expect()?)?),
        Rule::PANOSE => Setting::Panose(parts.integers()?.try_into().unwrap_or_default()),
        Rule::UNICODE_RANGE => Setting::UnicodeRange(parts.each(Rule::number, |number| {
            number.integer().ok().filter(|&bit| bit < 128).ok_or_else(|| number.out_of_range((0, 127)))
        })?),
        Rule::CODE_PAGE_RANGE => Setting::CodePageRange(parts.integers()?),
        Rule::VENDOR => Setting::Vendor(vendor(&parts.expect()?)?),
        Rule::NAME_ID => {
            let number = parts.expect()?;
            let id = number.id().ok().filter(|&id| id < 0x8000).ok_or_else(|| number.out_of_range((0, 0x7fff)))?;
            Setting::Name(id, local_name(parts.expect()?)?)
        }
        Rule::BASE_TAG_LIST => Setting::BaseTags(axis, parts.each(Rule::tag, |tag| tag.tag())?),
        Rule::BASE_SCRIPT_LIST => Setting::BaseScripts(axis, parts.each(Rule::base_script, base_script)?),
        Rule::MIN_MAX => {
            let script = parts.expect()?.script()?;
            let mut language = extent(parts.expect()?.language()?, &mut parts)?;
            while let Some(feature) = parts.eat(Rule::tag) {
                language.features.push(extent(feature.tag()?, &mut parts)?);
            }
            Setting::BaseExtent(axis, script, language)
        }
        Rule::VERT_ORIGIN_Y => Setting::VerticalOrigin(parts.expect()?.glyph()?, parts.integer()?),
        _ => Setting::VerticalAdvance(parts.expect()?.glyph()?, parts.integer()?),
    })
}

fn revision(number: &Node) -> Read<f64> {
    number.text().parse().ok().filter(|&revision| revision > 0.0 && revision < 32768.0).ok_or_else(|| {
        let fault = number.fault("fea::bad_number", format!("`{}` is not a revision", number.text()));
        fault.help("write a positive number such as 1.002")
    })
}

fn vendor(string: &Node) -> Read<Tag> {
    Tag::parse(string.enclosed()).filter(|_| string.text().is_ascii()).ok_or_else(|| {
        string.fault("fea::bad_tag", "this is not a vendor's tag").help("write at most four ASCII characters")
    })
}

fn base_script(node: Node) -> Read<BaseScript> {
    let mut parts = node.parts();
    Ok(BaseScript { script: parts.expect()?.script()?, baseline: parts.expect()?.tag()?, positions: parts.integers()? })
}

fn extent(tag: Tag, parts: &mut Parts) -> Read<Extent> {
    Ok(Extent { tag, min: parts.integer()?, max: parts.integer()?, features: Vec::new() })
}
