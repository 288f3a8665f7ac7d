//! The kinds of fault, with their codes and advice. `docs/checking.md` lists them for users.

use std::collections::BTreeMap;

use crate::report::{Diagnostic, Place, Severity};

/// Past this many findings of one kind, the rest are only counted.
const KEPT: usize = 1000;

macro_rules! faults {
    ($($fault:ident, $code:literal, $severity:ident, $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Fault {
            $($fault,)*
        }

        impl Fault {
            fn diagnostic(self, message: String) -> Diagnostic {
                let (code, severity, help) = match self {
                    $(Self::$fault => (concat!("check::", $code), Severity::$severity, $help),)*
                };
                Diagnostic::warning(code, message).with_severity(severity).help(help)
            }
        }

        #[test]
        fn the_manual_lists_every_code() {
            let manual = include_str!("../../../docs/checking.md");
            $(assert!(manual.contains(&format!("| `{}` | {} |", $code, stringify!($severity).to_lowercase())), $code);)*
        }
    };
}

// A warning is a fault that shows in the built font. A notice is often meant, or does no harm.
faults! {
    ReferenceCycle, "reference_cycle", Error, "unlink one of the references";
    BadOutline, "bad_outline", Error, "redraw the glyph, or restore it from an earlier version";
    RecursiveLookup, "recursive_lookup", Warning, "shapers stop at different depths; call a copy of the lookup";
    RepeatedName, "repeated_name", Warning, "rename one of them; whatever names them finds only one";
    RepeatedCodePoint, "repeated_code_point", Warning, "leave the character to one glyph";
    WrongSlot, "wrong_slot", Warning, "FontForge maps characters by slot; set the glyph's code point again";
    DanglingName, "dangling_name", Warning, "add the glyph or correct the name; FontForge drops what names it";
    DanglingIndex, "dangling_index", Warning, "restore the glyph, or delete the line's entry for it";
    GlyphNotOutput, "glyph_not_output", Warning, "draw the glyph, or set its width to keep it empty";
    Undeclared, "undeclared", Warning, "correct the name, or declare it; FontForge ignores the entry";
    WidenedRule, "widened_rule", Warning, "restore the glyph, or remove the rule";
    ReverseOrder, "reverse_order", Warning, "list the input in glyph order, with one replacement for each glyph";
    HiddenDefault, "hidden_default", Warning, "add the script to the lookups that are under `DFLT`";
    IgnoredRule, "ignored_rule", Warning, "move the rule to a subtable of its own, or remove it";
    AttachedBase, "attached_base", Warning, "set the glyph's class to mark";
    DeadRule, "dead_rule", Notice, "remove the rule, or put it before the one that hides it";
    IdleCall, "idle_call", Notice, "correct the position or the lookup, or remove the call";
    UnusedLookup, "unused_lookup", Notice, "give it a feature, call it from a context, or remove it";
    EmptyLookup, "empty_lookup", Notice, "give it rules, or remove it";
    EmptyScript, "empty_script", Notice, "add the script to the lookups that are under `DFLT`, if its text needs them";
    NoDefaultLanguage, "no_default_language", Notice, "add the language `dflt` to the script's features";
    StaleMember, "stale_member", Notice, "remove the name from the class, or add the glyph";
    ClassOverlap, "class_overlap", Notice, "keep it in one class; FontForge takes the later";
    ConsumedPairs, "consumed_pairs", Notice, "move the pairs that adjust their second glyph to their own subtable";
    CombiningBase, "combining_base", Notice, "set the glyph's class to mark, unless it is meant to take up space";
    UnpairedAnchor, "unpaired_anchor", Notice, "add the anchors that are missing, or remove the class";
    IgnoredAnchor, "ignored_anchor", Notice, "remove the anchor, or move its class to a subtable of its own";
    MarkWithoutAnchor, "mark_without_anchor", Notice, "give it an anchor, unless it is placed by its outline";
    BaseWithoutAnchor, "base_without_anchor", Notice, "give it the anchors of the glyph that it replaces";
    BorrowedWidth, "borrowed_width", Notice, "make the widths agree, or turn off the reference's \"use my metrics\"";
    OpenContour, "open_contour", Notice, "close the contour, or move it to the background";
}

/// The findings of each kind, and how many were left out.
#[derive(Default)]
pub(super) struct Findings(BTreeMap<Fault, (Vec<Diagnostic>, usize)>);

impl Findings {
    pub fn add(&mut self, fault: Fault, place: &Place, message: String) {
        self.keep(fault, fault.diagnostic(message).at(place));
    }

    /// A finding that also points at what came before.
    pub fn add_repeat(&mut self, fault: Fault, [first, second]: [&Place; 2], message: String) {
        self.keep(fault, fault.diagnostic(message).at(second).also_at(first, "the earlier one"));
    }

    fn keep(&mut self, fault: Fault, finding: Diagnostic) {
        let (kept, left_out) = self.0.entry(fault).or_default();
        if kept.len() < KEPT { kept.push(finding) } else { *left_out += 1 }
    }

    pub fn into_diagnostics(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().flat_map(|(fault, (kept, left_out))| {
            kept.into_iter()
                .chain((left_out > 0).then(|| fault.diagnostic(format!("and {left_out} more of this kind"))))
        })
    }
}
