//! Lookups, kern classes, and the classes and names that go with them.

use super::Printer;
use super::text::{Braced, Out, Quoted, line, put};
use crate::font::{FeatureNames, FeatureTag, Group, KernClass, KernClasses, LocalText, Lookup, Subtable};
use crate::sfd::read::Binding;
use crate::sfd::words::LOOKUP_KINDS;

impl Printer<'_> {
    pub(super) fn lookups(&self, out: &mut Out) {
        let font = self.font;
        if self.dialect.version1.is_none() {
            out.each(&font.lookups, lookup);
        }
        if font.declares_mark_classes || !font.mark_classes.is_empty() {
            line!(out, "MarkAttachClasses: {}", font.mark_classes.len() + 1).each(&font.mark_classes, mark_group);
        }
        if !font.mark_sets.is_empty() {
            line!(out, "MarkAttachSets: {}", font.mark_sets.len()).each(&font.mark_sets, mark_group);
        }
    }

    /// What stands for a subtable in version 1. A new subtable has nothing, and so makes the file unreadable.
    pub(super) fn binding(&self, subtable: &str) -> Option<Binding> {
        self.dialect.version1?.get(subtable).copied()
    }

    pub(super) fn anchor_classes(&self, out: &mut Out) {
        if self.font.anchor_classes.is_empty() || self.dialect.version1.is_some() {
            return;
        }
        out.push("AnchorClass2:");
        for class in &self.font.anchor_classes {
            match &class.subtable {
                Some(subtable) => put!(out, " {} {}", Quoted(&class.name), Quoted(subtable)),
                None => put!(out, " {}\"\" ", Quoted(&class.name)),
            };
        }
        out.push("\n");
    }

    pub(super) fn feature_parameters(&self, out: &mut Out) {
        if let Some(size) = &self.font.design_size {
            put!(out, "DesignSize: {}", size.size);
            if size.range != (0, 0) || size.style_id != 0 || !size.names.is_empty() {
                put!(out, " {}-{} {}", size.range.0, size.range.1, size.style_id).each(&size.names, local_text);
            }
            out.push("\n");
        }
        out.each(&self.font.feature_names, feature_names);
    }

    pub(super) fn kern_classes(&self, out: &mut Out, kerning: &KernClasses) {
        let KernClasses { first, second, .. } = kerning;
        let is_named = |class: &KernClass| !class.name.is_empty() || class.flags != 0;
        let is_named = !kerning.value_flags.is_empty() || first.iter().chain(second).any(is_named);
        let lists_class_0 = first.first().is_some_and(|class| *class != KernClass::default());
        let counts = format!("{}{} {}", first.len(), if lists_class_0 { "+" } else { "" }, second.len());
        out.push(if kerning.vertical { "VKernClass" } else { "KernClass" });
        match self.binding(&kerning.subtable) {
            Some(binding) => line!(out, ": {counts} {} {}", binding.scripts, binding.flags),
            None => line!(out, "{}: {counts} {}", if is_named { 3 } else { 2 }, Quoted(&kerning.subtable)),
        };
        for class in first.iter().skip(usize::from(!lists_class_0)).chain(second.iter().skip(1)) {
            if is_named {
                line!(out, " {} {} {}", class.flags, Quoted(&class.name), Quoted(&class.glyphs.to_string()));
            } else {
                out.push(" ").counted(&class.glyphs).push("\n");
            }
        }
        for (index, value) in kerning.values.iter().enumerate() {
            out.spaced(is_named.then(|| kerning.value_flags.get(&index).copied().unwrap_or(0)));
            put!(out, " {value} {}", Braced(kerning.devices.get(&index)));
        }
        out.push("\n");
    }
}

fn lookup(out: &mut Out, lookup: &Lookup) {
    let (kind, flags) = (LOOKUP_KINDS.word(lookup.kind), lookup.flags.bits());
    put!(out, "Lookup: {kind} {flags} {} {} {{", u8::from(lookup.store_in_afm), Quoted(&lookup.name));
    out.each(&lookup.subtables, subtable).push(" } [");
    for feature in &lookup.features {
        feature_tag(out, feature.tag).push(" (");
        for script in &feature.scripts {
            put!(out, "'{}' <", script.tag).each(&script.languages, |out, tag| _ = put!(out, "'{tag}' ")).push("> ");
        }
        out.push(") ");
    }
    out.push("]\n");
}

fn subtable(out: &mut Out, subtable: &Subtable) {
    put!(out, " {} ", Quoted(&subtable.name));
    if let Some(suffix) = &subtable.suffix {
        put!(out, "({})", Quoted(suffix));
    } else if subtable.vertical {
        out.push("(1)");
    }
    if let Some(auto) = subtable.auto_kern {
        let bits = u8::from(auto.touching) | u8::from(auto.only_closer) << 1 | u8::from(auto.disabled) << 2;
        put!(out, "[{},{},{bits}]", auto.separation, auto.minimum);
    }
}

pub(super) fn feature_tag(out: &mut Out, tag: FeatureTag) -> &mut Out {
    match tag {
        FeatureTag::OpenType(tag) => put!(out, "'{tag}'"),
        FeatureTag::Apple(feature, setting) => put!(out, "<{feature},{setting}>"),
    }
}

fn mark_group(out: &mut Out, group: &Group) {
    put!(out, "{} ", Quoted(&group.name)).counted(&group.glyphs).push("\n");
}

fn local_text(out: &mut Out, text: &LocalText) {
    put!(out, " {} {}", text.language, Quoted(&text.text));
}

fn feature_names(out: &mut Out, names: &FeatureNames) {
    put!(out, "OtfFeatName: '{}'", names.tag);
    let details = || [&names.tooltips, &names.samples].into_iter().chain(&names.parameters);
    if details().all(Vec::is_empty) {
        out.each(&names.labels, local_text).push("\n");
        return;
    }
    let languages: indexmap::IndexSet<u16> =
        names.labels.iter().chain(details().flatten()).map(|text| text.language).collect();
    for language in languages {
        let text = |texts: &[LocalText]| {
            Quoted(texts.iter().find(|text| text.language == language).map_or("", |text| &text.text)).to_string()
        };
        put!(out, " {language} {} {} {}", text(&names.labels), text(&names.tooltips), text(&names.samples));
        put!(out, " {}", names.parameters.len()).spaced(names.parameters.iter().map(|texts| text(texts)));
    }
    out.push(" \"\"\n");
}
