//! Version 1 has no lookups: each rule carries its own flags, feature and entry of a script list.
//!
//! The reader leaves such rules without a subtable and notes their bindings here. [`convert`] then makes the lookups
//! that FontForge would.

mod convert;
mod names;

use rustc_hash::FxHashMap;

pub(super) use convert::convert;

use super::{lookup, rule};
use crate::font::{
    Action, AnchorClass, FeatureTag, Glyph, GlyphIndex, GlyphNames, GlyphRule, Kern, LookupKind, Name, Script, Tag,
};
use crate::report::Diagnostic;
use crate::sfd::fields::{Fields, Parsed};

/// When a rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::sfd) struct Binding {
    pub flags: u16,
    /// An index into the script list, or one of the two constants.
    pub scripts: u16,
    pub tag: FeatureTag,
}

/// The binding of each subtable.
pub(in crate::sfd) type Bindings = FxHashMap<Name, Binding>;

impl Binding {
    /// Only contexts call the rule, by its tag.
    const NESTED: u16 = 0xfffe;
    /// The rule applies in the script of its glyph.
    const OWN_SCRIPT: u16 = 0xffff;

    pub fn of(tag: &[u8; 4]) -> Self {
        Self { flags: 0, scripts: Self::OWN_SCRIPT, tag: Tag::new(tag).into() }
    }

    fn kerning(vertical: bool) -> Self {
        Self::of(if vertical { b"vkrn" } else { b"kern" })
    }

    /// Reads flags, scripts and tag. The oldest files have only the last of them, or none, which means `liga`.
    pub(super) fn read(fields: &mut Fields) -> Parsed<Self> {
        let mut binding = Self::of(b"liga");
        for field in [&mut binding.flags, &mut binding.scripts] {
            if fields.at_number() {
                *field = fields.unsigned_short()?;
            }
        }
        if matches!(fields.peek(), Some(b'\'' | b'<')) {
            binding.tag = lookup::feature_tag(fields)?;
        }
        Ok(binding)
    }
}

/// Refuses a statement from the other side of version 2, on which FontForge exits.
pub(super) fn check_version(file_is_old: bool, statement_is_old: bool, fields: &Fields) -> Parsed<()> {
    let message = match (file_is_old, statement_is_old) {
        (true, false) => "this statement needs lookups, which a file of version 1 does not have",
        (false, true) => "this statement is of version 1, but the file is newer",
        _ => return Ok(()),
    };
    let fault = Diagnostic::error("sfd::mixed_versions", message).at(&fields.place());
    Err(fault.help("copy rules only between files of the same version"))
}

/// What the header says. Each list runs parallel to the font's list of the same things.
#[derive(Default)]
pub(super) struct Header {
    script_lists: Vec<Vec<Script>>,
    /// The order of GSUB's features.
    feature_order: Option<Vec<FeatureTag>>,
    kern_classes: Vec<Binding>,
    contexts: Vec<Binding>,
    state_machines: Vec<Binding>,
    anchor_classes: Vec<AnchorBinding>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct AnchorBinding {
    binding: Binding,
    kind: LookupKind,
    /// Classes with the same number share a lookup.
    merge_group: u16,
}

impl Header {
    pub fn read_scripts(&mut self, fields: &mut Fields) -> Parsed<()> {
        fn counted<T>(fields: &mut Fields, item: impl FnMut(&mut Fields) -> Parsed<T>) -> Parsed<Vec<T>> {
            let count = fields.int()?;
            fields.repeat(count, item)
        }
        let script = |fields: &mut Fields| {
            Ok(Script { tag: fields.bare_tag(), languages: counted(fields, |fields| Ok(fields.bare_tag()))? })
        };
        self.script_lists = counted(fields, |fields| counted(fields, script))?;
        Ok(())
    }

    pub fn read_table_order(&mut self, fields: &mut Fields) -> Parsed<()> {
        let (table, count) = (fields.bare_tag(), fields.int()?);
        let features = fields.repeat(count, |fields| match fields.peek() {
            Some(b'\'' | b'<') => lookup::feature_tag(fields),
            _ => Ok(fields.bare_tag().into()),
        })?;
        if table == Tag::new(b"GSUB") {
            self.feature_order = Some(features);
        }
        Ok(())
    }

    pub fn read_anchor_classes(&mut self, fields: &mut Fields) -> Parsed<Vec<AnchorClass>> {
        fields.list(Fields::at_string, |fields| {
            let start = fields.offset();
            let class = AnchorClass { name: fields.name()?, subtable: None, place: fields.place_from(start) };
            let tag = if fields.eat("0 ") { Tag::new(b"mark") } else { fields.bare_tag() };
            let numbers = fields.list(Fields::at_number, Fields::unsigned_short)?;
            let number = |at: usize, default| numbers.get(at).copied().unwrap_or(default);
            let kind = match (numbers.get(3), &tag.to_bytes()) {
                (Some(1), _) | (None, b"mkmk") => LookupKind::MarkToMark,
                (Some(2), _) | (None, b"curs") => LookupKind::Cursive,
                _ => LookupKind::MarkToBase,
            };
            let binding = Binding { flags: number(0, 0), scripts: number(1, Binding::OWN_SCRIPT), tag: tag.into() };
            self.anchor_classes.push(AnchorBinding { binding, kind, merge_group: number(2, u16::MAX) });
            Ok(class)
        })
    }

    pub fn read_kern_binding(&mut self, fields: &mut Fields, vertical: bool) -> Parsed<()> {
        let [scripts, flags] = fields.array(Fields::unsigned_short)?;
        self.kern_classes.push(Binding { scripts, flags, ..Binding::kerning(vertical) });
        Ok(())
    }

    pub fn read_context_binding(&mut self, fields: &mut Fields) -> Parsed<()> {
        self.contexts.push(Binding::read(fields)?);
        Ok(())
    }

    pub fn read_machine_binding(&mut self, fields: &mut Fields) -> Parsed<()> {
        let [feature, setting] = fields.array(|fields| {
            _ = fields.eat("<") || fields.eat(",");
            fields.int()
        })?;
        fields.eat(">");
        self.state_machines.push(Binding { tag: FeatureTag::Apple(feature, setting), ..Binding::of(b"    ") });
        Ok(())
    }
}

/// What a glyph says.
#[derive(Default)]
pub(super) struct Items {
    /// Parallel to the glyph's rules.
    rules: Vec<Binding>,
    kerns: Vec<OldKern>,
    /// The layer and position of each reference that names a slot, not an index.
    pub slot_references: Vec<(u16, usize)>,
}

struct OldKern {
    kern: Kern,
    binding: Binding,
    vertical: bool,
    /// `kern.second` is a slot.
    by_slot: bool,
}

impl Items {
    pub fn read_rule(&mut self, glyph: &mut Glyph, kind: LookupKind, fields: &mut Fields) -> Parsed<()> {
        let binding = Binding::read(fields)?;
        let actions = match kind {
            LookupKind::LigatureSubstitution => {
                fields.line().split(';').map(|names| Action::Ligature(GlyphNames::parse(names.trim_ascii()))).collect()
            }
            _ => vec![rule::action(kind, fields)?],
        };
        self.rules.extend(actions.iter().map(|_| binding));
        glyph.rules.extend(actions.into_iter().map(|action| GlyphRule::new(Name::default(), action)));
        Ok(())
    }

    /// The letters after `Kerns` say which fields each pair has.
    pub fn read_kerns(&mut self, key: &str, fields: &mut Fields) -> Parsed<()> {
        let vertical = key.starts_with('v');
        while fields.more() {
            let (second, value) = (GlyphIndex(fields.int()?), fields.short()?);
            let mut binding = Binding::kerning(vertical);
            for (letters, field) in [("sli", &mut binding.scripts), ("slif", &mut binding.flags)] {
                if key.contains(letters) {
                    *field = fields.unsigned_short()?;
                }
            }
            let kern = Kern { second, value, subtable: Name::default(), device: fields.boxed_device()? };
            self.kerns.push(OldKern { kern, binding, vertical, by_slot: !key.ends_with('o') });
        }
        Ok(())
    }

    /// Replaces slots with indexes. What names an empty slot leads to no glyph.
    pub fn follow_slots(&mut self, glyph: &mut Glyph, slots: &FxHashMap<u32, GlyphIndex>) {
        let follow = |index: &mut GlyphIndex| *index = slots.get(&index.0).copied().unwrap_or(GlyphIndex(u32::MAX));
        self.kerns.iter_mut().filter(|old| old.by_slot).for_each(|old| follow(&mut old.kern.second));
        for &(layer, position) in &self.slot_references {
            follow(&mut glyph.layer_mut(layer).references[position].glyph);
        }
    }
}
