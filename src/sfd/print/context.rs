//! Contextual subtables.

use rustc_hash::FxHashMap;

use super::Printer;
use super::lookup::feature_tag;
use super::text::{Out, Quoted, line, put};
use crate::font::{Context, ContextRule, FeatureTag, Lookup, LookupKind, Pattern};
use crate::sfd::words::{CONTEXT_FORMATS, CONTEXT_KINDS, PART_PREFIXES};

/// The tag by which version 1 calls each lookup.
type Labels<'a> = FxHashMap<&'a str, FeatureTag>;

impl Printer<'_> {
    pub(super) fn contexts(&self, out: &mut Out) {
        let label = |lookup: &Lookup| Some(self.binding(&lookup.subtables.first()?.name)?.tag);
        let labels =
            self.font.lookups.iter().filter_map(|lookup| Some((lookup.name.as_str(), label(lookup)?))).collect();
        self.font.contexts.iter().for_each(|context| self.context(out, context, &labels));
    }

    fn context(&self, out: &mut Out, context: &Context, labels: &Labels) {
        let is_reverse = context.kind == LookupKind::ReverseSubstitution;
        let format = if is_reverse { "revcov" } else { CONTEXT_FORMATS.word(context.format) };
        out.push(CONTEXT_KINDS.word(context.kind));
        match self.binding(&context.subtable) {
            Some(binding) => feature_tag(put!(out, ": {format} {} {} ", binding.flags, binding.scripts), binding.tag),
            None => put!(out, "2: {format} {}", Quoted(&context.subtable)),
        };
        let parts = || context.classes.parts().into_iter().zip(PART_PREFIXES);
        line!(out.spaced(parts().map(|(classes, _)| classes.len())), " {}", context.rules.len());
        if let Some(class) = context.classes.input.first().filter(|class| !class.glyphs.is_empty()) {
            out.push("  Class0: ").counted(&class.glyphs).push("\n");
        }
        for (classes, prefix) in parts() {
            for class in classes.iter().skip(1) {
                put!(out, "  {prefix}Class: ").counted(&class.glyphs).push("\n");
            }
        }
        for rule in &context.rules {
            pattern(out, &rule.pattern);
            if is_reverse {
                out.push("  Replace: ").counted(&rule.replacements).push("\n");
            } else {
                calls(out, rule, labels);
            }
        }
        for (classes, prefix) in parts().filter(|(classes, _)| classes.iter().any(|class| !class.name.is_empty())) {
            put!(out, "  {prefix}ClassNames:").spaced(classes.iter().map(|class| Quoted(&class.name))).push("\n");
        }
        out.push("EndFPST\n");
    }
}

fn pattern(out: &mut Out, pattern: &Pattern) {
    match pattern {
        Pattern::Glyphs(sequence) => {
            for (glyphs, prefix) in sequence.parts().into_iter().zip(PART_PREFIXES) {
                put!(out, " {prefix}String: ").counted(glyphs).push("\n");
            }
        }
        Pattern::Classes(sequence) => {
            out.spaced(sequence.parts().map(Vec::len)).push("\n");
            for (classes, prefix) in sequence.parts().into_iter().zip(PART_PREFIXES) {
                put!(out, "  {prefix}ClsList:").spaced(classes).push("\n");
            }
        }
        Pattern::Coverages(sequence) => {
            out.spaced(sequence.parts().map(Vec::len)).push("\n");
            for (coverages, prefix) in sequence.parts().into_iter().zip(PART_PREFIXES) {
                out.each(coverages, |out, glyphs| _ = put!(out, "  {prefix}Coverage: ").counted(glyphs).push("\n"));
            }
        }
    }
}

fn calls(out: &mut Out, rule: &ContextRule, labels: &Labels) {
    line!(out, " {}", rule.calls.len());
    for call in &rule.calls {
        put!(out, "  SeqLookup: {} ", call.position);
        match labels.get(call.lookup.as_str()) {
            Some(&tag) => feature_tag(out, tag).push("\n"),
            None => line!(out, "{}", Quoted(&call.lookup)),
        };
    }
}
