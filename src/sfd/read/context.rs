//! Contextual subtables.

use super::version1;
use crate::font::{
    Context, ContextFormat, ContextRule, GlyphNames, Group, LookupCall, LookupKind, Name, Pattern, Sequence,
};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::{CONTEXT_FORMATS, CONTEXT_KINDS, PART_PREFIXES};

pub(super) fn read(keyword: &str, fields: &mut Fields, old: Option<&mut version1::Header>) -> Parsed<Context> {
    let kind = CONTEXT_KINDS.value(keyword).unwrap_or(LookupKind::ChainSubstitution);
    let (place, format) = (fields.place(), fields.choice(&CONTEXT_FORMATS)?);
    let mut context = Context { kind, format, place, ..Context::default() };
    match old {
        Some(old) => old.read_context_binding(fields)?,
        None => context.subtable = fields.name()?,
    }
    let [class_counts @ .., rule_count] = fields.array::<usize, 4>(Fields::int)?;
    context.classes = parts(|part, prefix| classes(fields, class_counts[part], prefix))?;
    context.rules = fields.repeat(rule_count, |fields| rule(fields, format))?;
    for (classes, prefix) in context.classes.parts_mut().into_iter().zip(PART_PREFIXES) {
        if fields.eat(&format!("{prefix}ClassNames:")) {
            let names = fields.list(Fields::at_string, Fields::name)?;
            classes.iter_mut().zip(names).for_each(|(class, name)| class.name = name);
        }
    }
    Ok(context)
}

/// Reads the input, the backtrack and the lookahead in turn, given the number and keyword prefix of each.
fn parts<T: Default + PartialEq>(mut read: impl FnMut(usize, &str) -> Parsed<T>) -> Parsed<Sequence<T>> {
    let mut part = |number| read(number, PART_PREFIXES[number]);
    Ok(Sequence { input: part(0)?, backtrack: part(1)?, lookahead: part(2)? })
}

fn keyword(fields: &mut Fields, prefix: &str, word: &str) -> Parsed<()> {
    if fields.eat(prefix) && fields.eat(word) { Ok(()) } else { Err(fields.expected(&format!("`{prefix}{word}`"))) }
}

fn list(fields: &mut Fields, prefix: &str, word: &str) -> Parsed<GlyphNames> {
    keyword(fields, prefix, word)?;
    fields.counted_names()
}

fn classes(fields: &mut Fields, count: usize, prefix: &str) -> Parsed<Vec<Group>> {
    let Some(listed) = count.checked_sub(1) else { return Ok(Vec::new()) };
    let class_0 =
        if prefix.is_empty() && fields.eat("Class0:") { fields.counted_names()? } else { GlyphNames::default() };
    let others = fields.repeat(listed, |fields| list(fields, prefix, "Class:"))?;
    Ok([class_0].into_iter().chain(others).map(|glyphs| Group::new(Name::default(), glyphs)).collect())
}

fn rule(fields: &mut Fields, format: ContextFormat) -> Parsed<ContextRule> {
    let place = fields.here();
    let lengths: [usize; 3] = if format == ContextFormat::Glyphs { [0; 3] } else { fields.array(Fields::int)? };
    let pattern = match format {
        ContextFormat::Glyphs => Pattern::Glyphs(parts(|_, prefix| list(fields, prefix, "String:"))?),
        ContextFormat::Classes => Pattern::Classes(parts(|part, prefix| {
            keyword(fields, prefix, "ClsList:")?;
            fields.repeat(lengths[part], Fields::int)
        })?),
        ContextFormat::Coverages => Pattern::Coverages(parts(|part, prefix| {
            fields.repeat(lengths[part], |fields| list(fields, prefix, "Coverage:"))
        })?),
    };
    let mut rule = ContextRule { pattern, place, ..ContextRule::default() };
    let call_count = if fields.remainder().trim_ascii_start().starts_with('R') { 0 } else { fields.int()? };
    if fields.eat("Replace:") {
        rule.replacements = fields.counted_names()?;
    } else {
        rule.calls = fields.repeat(call_count, |fields| {
            fields.expect("SeqLookup:")?;
            Ok(LookupCall { position: fields.int()?, lookup: called_lookup(fields)? })
        })?;
    }
    Ok(rule)
}

/// The name of a lookup; in version 1, its tag.
pub(super) fn called_lookup(fields: &mut Fields) -> Parsed<Name> {
    if fields.at_string() { fields.name() } else { Ok(fields.tag()?.to_string().into()) }
}
