//! Lookups, kern classes, and the classes and names that go with them.

use super::version1;
use crate::font::{
    AnchorClass, AutoKern, Feature, FeatureNames, FeatureTag, GlyphNames, Group, KernClass, KernClasses, LocalText,
    Lookup, LookupFlags, Script, Subtable,
};
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::words::LOOKUP_KINDS;

pub(super) fn lookup(fields: &mut Fields) -> Parsed<Lookup> {
    let kind = fields.choice(&LOOKUP_KINDS)?;
    let flags = LookupFlags::from_bits(fields.int::<i64>()? as u32);
    let (store_in_afm, name) = (fields.flag()?, fields.name()?);
    fields.expect("{")?;
    let subtables = fields.list(|fields| !fields.eat("}"), subtable)?;
    let features = if fields.eat("[") { fields.list(|fields| !fields.eat("]"), feature)? } else { Vec::new() };
    Ok(Lookup { name, kind, subtables, flags, features, store_in_afm, place: fields.place() })
}

fn subtable(fields: &mut Fields) -> Parsed<Subtable> {
    let start = fields.offset();
    let mut subtable = Subtable::new(fields.name()?);
    subtable.place = fields.place_from(start);
    if fields.eat("(") {
        if fields.at_string() {
            subtable.suffix = Some(fields.string()?);
        } else {
            subtable.vertical = fields.flag()?;
        }
        fields.expect(")")?;
    }
    if fields.eat("[") {
        let [separation, minimum, bits] = fields.array(|fields| {
            fields.eat(",");
            fields.short()
        })?;
        let [touching, only_closer, disabled] = [1, 2, 4].map(|bit| bits & bit != 0);
        subtable.auto_kern = Some(AutoKern { separation, minimum, touching, only_closer, disabled });
        fields.expect("]")?;
    }
    Ok(subtable)
}

fn feature(fields: &mut Fields) -> Parsed<Feature> {
    let tag = feature_tag(fields)?;
    let script = |fields: &mut Fields| {
        let tag = fields.tag()?;
        let languages = if fields.eat("<") { fields.list(|fields| !fields.eat(">"), Fields::tag)? } else { Vec::new() };
        Ok(Script { tag, languages })
    };
    let scripts = if fields.eat("(") { fields.list(|fields| !fields.eat(")"), script)? } else { Vec::new() };
    Ok(Feature { tag, scripts })
}

pub(super) fn feature_tag(fields: &mut Fields) -> Parsed<FeatureTag> {
    if !fields.eat("<") {
        return fields.tag().map(FeatureTag::OpenType);
    }
    let feature = fields.int()?;
    fields.expect(",")?;
    let setting = fields.int()?;
    fields.expect(">").map(|()| FeatureTag::Apple(feature, setting))
}

pub(super) fn anchor_class(fields: &mut Fields) -> Parsed<AnchorClass> {
    let start = fields.offset();
    let (name, subtable) = (fields.name()?, fields.name()?);
    let place = fields.place_from(start);
    // Early files of version 2 repeat the lookup's type here.
    if fields.at_number() {
        fields.int::<i32>()?;
    }
    Ok(AnchorClass { name, subtable: Some(subtable).filter(|name| !name.is_empty()), place })
}

pub(super) fn mark_group(fields: &mut Fields) -> Parsed<Group> {
    Ok(Group { name: fields.name()?, glyphs: fields.counted_names()? })
}

pub(super) fn local_text(fields: &mut Fields) -> Parsed<LocalText> {
    Ok(LocalText { language: fields.unsigned_short()?, text: fields.string()? })
}

pub(super) fn feature_names(fields: &mut Fields) -> Parsed<FeatureNames> {
    let mut names = FeatureNames { tag: fields.tag()?, ..FeatureNames::default() };
    while fields.at_number() {
        let label = local_text(fields)?;
        let language = label.language;
        let add = |texts: &mut Vec<LocalText>, text: String| {
            texts.extend((!text.is_empty()).then_some(LocalText { language, text }));
        };
        add(&mut names.labels, label.text);
        if fields.at_string() {
            add(&mut names.tooltips, fields.string()?);
            add(&mut names.samples, fields.string()?);
            let count = fields.int()?;
            let texts = fields.repeat(count, Fields::string)?;
            names.parameters.resize_with(texts.len().max(names.parameters.len()), Vec::new);
            names.parameters.iter_mut().zip(texts).for_each(|(parameter, text)| add(parameter, text));
        }
    }
    Ok(names)
}

pub(super) fn kern_classes(key: &str, fields: &mut Fields, old: Option<&mut version1::Header>) -> Parsed<KernClasses> {
    let is_named = key.ends_with('3');
    let mut kerning = KernClasses { vertical: key.starts_with('v'), place: fields.place(), ..KernClasses::default() };
    let rows = usize::from(fields.int::<u16>()?);
    let lists_class_0 = fields.eat("+");
    let columns = usize::from(fields.int::<u16>()?);
    match old {
        Some(old) => old.read_kern_binding(fields, kerning.vertical)?,
        None => kerning.subtable = fields.name()?,
    }
    kerning.first = classes(fields, rows, lists_class_0, is_named)?;
    kerning.second = classes(fields, columns, false, is_named)?;
    for index in 0..rows * columns {
        let flags = if is_named { fields.int()? } else { 0 };
        kerning.value_flags.extend((flags != 0).then_some((index, flags)));
        kerning.values.push(fields.short()?);
        kerning.devices.extend(fields.device()?.map(|device| (index, device)));
    }
    Ok(kerning)
}

fn classes(fields: &mut Fields, count: usize, lists_class_0: bool, is_named: bool) -> Parsed<Vec<KernClass>> {
    let unlisted = usize::from(!lists_class_0).min(count);
    let listed = fields.repeat(count - unlisted, |fields| {
        if !is_named {
            return fields.counted_names().map(KernClass::from);
        }
        Ok(KernClass { flags: fields.int()?, name: fields.name()?, glyphs: GlyphNames::parse(&fields.text()?) })
    })?;
    Ok(std::iter::repeat_n(KernClass::default(), unlisted).chain(listed).collect())
}
