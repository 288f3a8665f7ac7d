//! What the names in a file stand for: glyphs, classes, mark classes, anchors and value records.

use std::ops::Deref;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::budget::{Budget, anchor_cost};
use super::glyphs::{GlyphNames, Repertoire};
use super::unknown::{Unknown, UnknownNames};
use super::{Fault, Lowered, bad_rule, range};
use crate::fea::syntax::{self, Glyphs, Member, Value, Word};
use crate::fea::words;
use crate::font::{Name, ValueRecord};
use crate::layout::{Anchor, GlyphId, GlyphSet, Group};
use crate::report::{Diagnostic, Place};

/// Glyphs in the order written, which pairs them with their replacements.
#[derive(Clone)]
pub(super) enum Sequence {
    One([GlyphId; 1]),
    Shared(Rc<[GlyphId]>),
}

impl Deref for Sequence {
    type Target = [GlyphId];

    fn deref(&self) -> &[GlyphId] {
        match self {
            Self::One(glyph) => glyph,
            Self::Shared(glyphs) => glyphs,
        }
    }
}

#[derive(Clone)]
struct Class {
    sequence: Sequence,
    set: GlyphSet,
}

impl Class {
    fn new(sequence: Sequence) -> Self {
        Self { set: sequence.iter().copied().collect(), sequence }
    }
}

/// The marks of a class with their anchors, in the order defined.
pub(super) type Marks = IndexMap<GlyphId, Anchor, FxBuildHasher>;
pub(super) type MarkClasses = FxHashMap<Name, Rc<Marks>>;

/// Anchors and value records last to the end of their block. Classes last to the end of the file.
#[derive(Default)]
struct Scope {
    anchors: FxHashMap<Name, Anchor>,
    values: FxHashMap<Name, Option<ValueRecord>>,
}

pub(super) struct Symbols<'a> {
    /// Where the current statement stands.
    pub place: Place,
    /// A lone number in a value changes the vertical advance.
    pub vertical: bool,
    pub glyphs: GlyphNames<'a>,
    pub budget: Budget,
    pub groups: Vec<Group>,
    pub mark_classes: MarkClasses,
    pub mark_class_grew_after_use: bool,
    /// The mark classes as they are at the end of the file, if that is known.
    whole_mark_classes: MarkClasses,
    used_mark_classes: FxHashSet<Name>,
    /// The glyph classes, and the mark classes that have served as such.
    classes: FxHashMap<Name, Class>,
    scopes: Vec<Scope>,
    pub unknown: UnknownNames,
}

impl<'a> Symbols<'a> {
    pub fn new(glyphs: &'a Repertoire, whole_mark_classes: MarkClasses) -> Self {
        Self {
            place: Place::default(),
            vertical: false,
            glyphs: GlyphNames::new(glyphs),
            budget: Budget::default(),
            groups: Vec::new(),
            mark_classes: MarkClasses::default(),
            mark_class_grew_after_use: false,
            whole_mark_classes,
            used_mark_classes: FxHashSet::default(),
            classes: FxHashMap::default(),
            scopes: vec![Scope::default()],
            unknown: UnknownNames::default(),
        }
    }

    pub fn place_of(&self, word: &Word) -> Place {
        let span = word.span.start as usize..word.span.end as usize;
        self.place.source().map(|source| source.place(span)).unwrap_or_default()
    }

    pub fn enter_block(&mut self) {
        self.scopes.push(Scope::default());
    }

    pub fn leave_block(&mut self) {
        self.scopes.pop();
    }

    fn unknown(&mut self, kind: Unknown, word: &Word) -> Fault {
        let (place, scopes) = (self.place_of(word), self.scopes.iter());
        match kind {
            Unknown::Anchor => self.unknown.fault(kind, word, &place, scopes.flat_map(|scope| scope.anchors.keys())),
            Unknown::Value => self.unknown.fault(kind, word, &place, scopes.flat_map(|scope| scope.values.keys())),
            Unknown::MarkClass => self.unknown.fault(kind, word, &place, self.mark_classes.keys()),
            _ => self.unknown.fault(kind, word, &place, self.classes.keys().chain(self.mark_classes.keys())),
        }
    }

    pub fn glyph(&mut self, word: &Word) -> Lowered<GlyphId> {
        self.glyph_named(&word.text, word)
    }

    fn glyph_named(&mut self, name: &str, word: &Word) -> Lowered<GlyphId> {
        match self.glyphs.find(name).or_else(|| self.glyphs.add_unlisted(name, self.place_of(word))) {
            Some(id) => Ok(id),
            None if self.glyphs.has_font() => Err(Fault::Reported),
            None => Err(Diagnostic::error("limit::glyphs", "the file names more glyphs than a font can hold")
                .help("check its ranges")
                .into()),
        }
    }

    pub fn sequence(&mut self, glyphs: &Glyphs) -> Lowered<Sequence> {
        Ok(match glyphs {
            Glyphs::Glyph(word) => Sequence::One([self.glyph(word)?]),
            Glyphs::Named(word) => self.class(word)?.sequence,
            Glyphs::Listed(members) => Sequence::Shared(self.members(members)?.into()),
        })
    }

    pub fn set(&mut self, glyphs: &Glyphs) -> Lowered<GlyphSet> {
        Ok(match glyphs {
            Glyphs::Glyph(word) => GlyphSet::single(self.glyph(word)?),
            Glyphs::Named(word) => self.class(word)?.set,
            Glyphs::Listed(members) => self.members(members)?.into_iter().collect(),
        })
    }

    /// A set that a rule is to match.
    pub fn matched_set(&mut self, glyphs: &Glyphs) -> Lowered<GlyphSet> {
        match self.set(glyphs)? {
            set if set.is_empty() => bad_rule("the rule has an empty class", "fill the class, or remove the rule"),
            set => Ok(set),
        }
    }

    fn class(&mut self, word: &Word) -> Lowered<Class> {
        if let Some(class) = self.classes.get(&word.text) {
            return Ok(class.clone());
        }
        if !self.mark_classes.contains_key(&word.text) {
            return Err(self.unknown(Unknown::Class, word));
        }
        let class = Class::new(Sequence::Shared(self.marks(word)?.keys().copied().collect()));
        self.add_class(&word.text, class.clone())?;
        Ok(class)
    }

    fn members(&mut self, members: &[Member]) -> Lowered<Vec<GlyphId>> {
        let mut glyphs = Vec::with_capacity(members.len());
        for member in members {
            let before = glyphs.len();
            match member {
                Member::Glyph(word) => self.member(word, &mut glyphs)?,
                Member::Range(ends) => self.range(&ends[0].text, &ends[1].text, &ends[0], &mut glyphs)?,
                // Between brackets, a mark class is only what it has been so far.
                Member::Class(word) => match self.mark_classes.get(&word.text) {
                    Some(marks) => glyphs.extend(marks.keys()),
                    None => glyphs.extend_from_slice(&self.class(word)?.sequence),
                },
            }
            self.budget.spend(glyphs.len() - before)?;
        }
        Ok(glyphs)
    }

    fn member(&mut self, word: &Word, glyphs: &mut Vec<GlyphId>) -> Lowered {
        if let Some(glyph) = self.glyphs.find(&word.text) {
            glyphs.push(glyph);
            return Ok(());
        }
        let has_font = self.glyphs.has_font();
        if has_font && words::GENERATED_GLYPHS.contains(&word.text.as_str()) {
            return Ok(());
        }
        let is_range = |&(first, last): &(&str, &str)| match has_font {
            true => self.glyphs.find(first).and(self.glyphs.find(last)).is_some(),
            false => range::expand(first, last).is_some(),
        };
        match range::splits(&word.text).filter(is_range).collect::<Vec<_>>()[..] {
            [] => glyphs.push(self.glyph(word)?),
            [(first, last)] => self.range(first, last, word, glyphs)?,
            [(first, last), ..] => {
                let fault = Diagnostic::error("fea::bad_range", format!("`{}` is more than one range", word.text));
                let help = format!("put spaces around the hyphen, as in `{first} - {last}`");
                return Err(fault.at(&self.place_of(word)).help(help).into());
            }
        }
        Ok(())
    }

    fn range(&mut self, first: &str, last: &str, word: &Word, glyphs: &mut Vec<GlyphId>) -> Lowered {
        let Some(names) = range::expand(first, last) else {
            return Err(Diagnostic::error("fea::bad_range", format!("there is no range from `{first}` to `{last}`"))
                .at(&self.place_of(word))
                .help("the names must ascend, and differ only in one letter or in up to three digits")
                .into());
        };
        self.budget.spend(names.len() * (1 + first.len() / 32))?;
        for name in names {
            glyphs.push(self.glyph_named(&name, word)?);
        }
        Ok(())
    }

    pub fn define_class(&mut self, name: &Word, glyphs: &Glyphs) -> Lowered {
        let sequence = self.sequence(glyphs).inspect_err(|_| self.unknown.excuse(name))?;
        if self.mark_classes.contains_key(&name.text) {
            let fault = Diagnostic::error("fea::duplicate", format!("`@{}` is already a mark class", name.text));
            return Err(fault.at(&self.place_of(name)).help("give one of the two another name").into());
        }
        self.add_class(&name.text, Class::new(sequence))
    }

    fn add_class(&mut self, name: &Name, class: Class) -> Lowered {
        self.budget.spend(class.sequence.len())?;
        if !class.set.is_empty() {
            self.groups.push(Group { name: name.clone(), glyphs: class.set.clone() });
        }
        self.classes.insert(name.clone(), class);
        Ok(())
    }

    pub fn define_marks(&mut self, name: &Word, glyphs: &Glyphs, anchor: &syntax::Anchor) -> Lowered {
        let defined = self.sequence(glyphs).and_then(|glyphs| Ok((glyphs, self.anchor(anchor)?)));
        let (glyphs, anchor) = defined.inspect_err(|_| self.unknown.excuse(name))?;
        if !self.mark_classes.contains_key(&name.text) {
            self.classes.remove(&name.text);
        }
        self.mark_class_grew_after_use |= self.used_mark_classes.contains(&name.text);
        let marks = Rc::make_mut(self.mark_classes.entry(name.text.clone()).or_default());
        let Some(anchor) = anchor.filter(|_| !glyphs.is_empty()) else {
            return bad_rule("the mark class gets no mark here", "give it at least one glyph, and a real anchor");
        };
        self.budget.spend(glyphs.len() * anchor_cost(&anchor))?;
        match glyphs.iter().filter(|&&glyph| marks.insert(glyph, anchor.clone()).is_some()).last() {
            None => Ok(()),
            Some(&glyph) => {
                let message = format!("`{}` is already in `@{}`", self.glyphs.name(glyph), name.text);
                Err(Diagnostic::error("fea::duplicate", message).help("give a mark one anchor in each class").into())
            }
        }
    }

    /// The marks of a mark class, for a rule.
    pub fn marks(&mut self, name: &Word) -> Lowered<Rc<Marks>> {
        if let Some(marks) = self.mark_classes.get(&name.text) {
            self.used_mark_classes.insert(name.text.clone());
            return Ok(Rc::clone(self.whole_mark_classes.get(&name.text).unwrap_or(marks)));
        }
        if !self.classes.contains_key(&name.text) {
            return Err(self.unknown(Unknown::MarkClass, name));
        }
        let fault = Diagnostic::error("fea::bad_rule", format!("`@{}` is not a mark class", name.text));
        Err(fault.at(&self.place_of(name)).help("define it with `markClass`").into())
    }

    pub fn define_anchor(&mut self, name: &Word, anchor: &Anchor) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.anchors.insert(name.text.clone(), anchor.clone());
        }
    }

    pub fn anchor(&mut self, anchor: &syntax::Anchor) -> Lowered<Option<Anchor>> {
        match anchor {
            syntax::Anchor::Null => Ok(None),
            syntax::Anchor::At(anchor) => Ok(Some(anchor.clone())),
            syntax::Anchor::Named(name) => {
                let found = self.scopes.iter().rev().find_map(|scope| scope.anchors.get(&name.text)).cloned();
                found.map(Some).ok_or_else(|| self.unknown(Unknown::Anchor, name))
            }
        }
    }

    pub fn define_value(&mut self, name: &Word, value: &Value) -> Lowered {
        let value = self.value(Some(value)).inspect_err(|_| self.unknown.excuse(name))?;
        if let Some(scope) = self.scopes.last_mut() {
            scope.values.insert(name.text.clone(), value);
        }
        Ok(())
    }

    /// `None` for no value and for `<NULL>`, which differ from a value of zero on the second glyph of a pair.
    pub fn value(&mut self, value: Option<&Value>) -> Lowered<Option<ValueRecord>> {
        Ok(match value {
            None | Some(Value::Null) => None,
            Some(&Value::Advance(y_advance)) if self.vertical => Some(ValueRecord { y_advance, ..Default::default() }),
            Some(&Value::Advance(x_advance)) => Some(ValueRecord::advance(x_advance)),
            Some(Value::Record(record)) => Some(record.clone()),
            Some(Value::Named(name)) => {
                let found = self.scopes.iter().rev().find_map(|scope| scope.values.get(&name.text)).cloned();
                found.ok_or_else(|| self.unknown(Unknown::Value, name))?
            }
        })
    }
}
