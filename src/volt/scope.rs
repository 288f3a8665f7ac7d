//! What the names of a project stand for, in the project's own glyph ids.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{GlyphDef, GroupDef, Item, Project, Reference};
use crate::font::Name;
use crate::layout::{GlyphId, GlyphSet};
use crate::limits;
use crate::report::{Diagnostic, Error, Place, Result, Warnings, closest};

/// The name of a group, lookup or anchor, in which VOLT ignores letter case.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caseless<'a>(pub &'a str);

impl PartialEq for Caseless<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Eq for Caseless<'_> {}

impl Hash for Caseless<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.bytes().for_each(|byte| state.write_u8(byte.to_ascii_lowercase()));
    }
}

/// The errors of one run, and what is left of its allowance for expanding groups.
pub(super) struct Faults {
    found: Vec<Diagnostic>,
    undefined: FxHashSet<(&'static str, Name)>,
    allowance: Option<usize>,
}

impl Default for Faults {
    fn default() -> Self {
        Self { found: Vec::new(), undefined: FxHashSet::default(), allowance: Some(limits::EXPANSION) }
    }
}

impl Faults {
    pub fn add(&mut self, fault: Diagnostic) {
        if self.found.len() < limits::VOLT_FAULTS {
            self.found.push(fault);
        }
    }

    /// Reports the first use of a name that stands for nothing.
    pub fn undefined<'a>(&mut self, kind: &'static str, used: &Reference, known: impl Iterator<Item = &'a str>) {
        if self.found.len() >= limits::VOLT_FAULTS || !self.undefined.insert((kind, used.name.clone())) {
            return;
        }
        let help = match closest(&used.name, known.take(1 << 16)) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => format!("define it with DEF_{}, or remove its uses", kind.to_uppercase()),
        };
        let cause = format!("the {kind} \"{}\" is not defined", used.name);
        self.add(Diagnostic::error("volt::undefined_name", cause).at(&used.place).help(help));
    }

    pub fn repeated(&mut self, kind: &str, name: &str, place: &Place, first: &Place) {
        let fault = Diagnostic::error("volt::repeated_name", format!("the {kind} \"{name}\" is defined twice"));
        self.add(fault.at(place).also_at(first, "first defined here").help("rename one; letter case does not count"));
    }

    /// Whether `count` more glyphs or rules may be made. The first refusal is an error.
    pub fn afford(&mut self, count: usize, place: &Place) -> bool {
        let Some(allowance) = self.allowance else { return false };
        self.allowance = allowance.checked_sub(count);
        if self.allowance.is_none() {
            let cause = format!("the project expands to more than {} glyphs and rules", limits::EXPANSION);
            let help = "use smaller groups; to kern groups as classes, end the lookup's name in _PPF2";
            self.add(Diagnostic::error("volt::too_large", cause).at(place).help(help));
        }
        self.allowance.is_some()
    }

    /// Fails with the errors, if any, in the order of the text.
    pub fn finish(mut self) -> Result<()> {
        self.found.sort_by_key(|fault| fault.place().range().start);
        Error::unless_empty(self.found)
    }
}

#[derive(Clone)]
enum Members {
    Unknown,
    Resolving,
    Known(GlyphSet),
}

/// The glyphs and groups of a project.
pub(super) struct Scope<'a> {
    /// By id; the first definition of each.
    pub glyphs: Vec<Option<&'a GlyphDef>>,
    pub groups: &'a [GroupDef],
    pub faults: Faults,
    glyph_ids: FxHashMap<&'a str, GlyphId>,
    group_indices: FxHashMap<Caseless<'a>, usize>,
    members: Vec<Members>,
    /// The groups and `ENUM`s that are being resolved.
    depth: usize,
}

impl<'a> Scope<'a> {
    /// Also returns a warning for each definition that repeats the id of an earlier glyph.
    pub fn new(project: &'a Project, warnings: &mut Warnings) -> (Self, Warnings) {
        let mut scope = Self {
            glyphs: vec![None; project.glyph_count()],
            groups: &project.groups,
            faults: Faults::default(),
            glyph_ids: FxHashMap::with_capacity_and_hasher(project.glyphs.len(), Default::default()),
            group_indices: FxHashMap::default(),
            members: vec![Members::Unknown; project.groups.len()],
            depth: 0,
        };
        let (mut ids, mut names) = (Warnings::new(), Warnings::new());
        project.glyphs.iter().for_each(|glyph| scope.define_glyph(glyph, &mut ids, &mut names));
        warnings.append(&mut names);
        for (index, group) in project.groups.iter().enumerate() {
            let first = *scope.group_indices.entry(Caseless(&group.name)).or_insert(index);
            if first != index {
                scope.faults.repeated("group", &group.name, &group.place, &project.groups[first].place);
            }
        }
        (scope, ids)
    }

    fn define_glyph(&mut self, glyph: &'a GlyphDef, ids: &mut Warnings, names: &mut Warnings) {
        let repeated = |list: &mut Warnings, code, what: String, first: &GlyphDef| {
            if list.len() < limits::VOLT_FAULTS {
                let warning = Diagnostic::warning(code, format!("two glyphs have the {what}")).at(&glyph.place);
                list.push(warning.also_at(&first.place, "the first").help("change or remove one of them"));
            }
        };
        let first = *self.glyphs[usize::from(glyph.id)].get_or_insert(glyph);
        if !std::ptr::eq(first, glyph) {
            repeated(ids, "volt::repeated_id", format!("id {}", glyph.id), first);
        }
        match self.glyph_ids.entry(&glyph.name) {
            Entry::Vacant(entry) => drop(entry.insert(GlyphId(glyph.id))),
            Entry::Occupied(entry) => {
                if let Some(first) = self.glyphs[entry.get().index()].filter(|first| first.id != glyph.id) {
                    repeated(names, "volt::repeated_name", format!("name \"{}\"", glyph.name), first);
                }
            }
        }
    }

    /// The glyph of a name, if it has one.
    pub fn find_glyph(&self, name: &str) -> Option<GlyphId> {
        self.glyph_ids.get(name).copied()
    }

    pub fn glyph(&mut self, used: &Reference) -> Option<GlyphId> {
        let found = self.find_glyph(&used.name);
        if found.is_none() {
            self.faults.undefined("glyph", used, self.glyphs.iter().flatten().map(|glyph| glyph.name.as_str()));
        }
        found
    }

    /// The index of a group in [`groups`](Self::groups).
    pub fn group(&mut self, used: &Reference) -> Option<usize> {
        let found = self.group_indices.get(&Caseless(&used.name)).copied();
        if found.is_none() {
            self.faults.undefined("group", used, self.groups.iter().map(|group| group.name.as_str()));
        }
        found
    }

    /// The glyphs of the group with this index, which is used at `place`.
    pub fn members(&mut self, index: usize, place: &Place) -> GlyphSet {
        let group = &self.groups[index];
        let fault = match &self.members[index] {
            Members::Known(glyphs) => return glyphs.clone(),
            Members::Resolving => {
                Diagnostic::error("volt::group_cycle", format!("the group \"{}\" contains itself", group.name))
                    .help("take it out of the group that it is listed in here")
            }
            Members::Unknown if self.depth > limits::NESTING => {
                Diagnostic::error("volt::too_deep", format!("groups are nested more than {} deep", limits::NESTING))
                    .help("list the glyphs of the inner groups directly")
            }
            Members::Unknown => {
                self.members[index] = Members::Resolving;
                let glyphs = self.union(&group.items);
                self.members[index] = Members::Known(glyphs.clone());
                return glyphs;
            }
        };
        self.faults.add(fault.at(place));
        GlyphSet::default()
    }

    /// The glyphs of an item; none after a fault.
    pub fn set(&mut self, item: &Item) -> GlyphSet {
        match item {
            Item::Glyph(used) => self.glyph(used).map(GlyphSet::single).unwrap_or_default(),
            Item::Group(used) => self.group(used).map(|index| self.members(index, &used.place)).unwrap_or_default(),
            Item::Range(ends, place) => self.range(ends, place).unwrap_or_default(),
            Item::Enum(items, _) => self.union(items),
        }
    }

    pub fn union(&mut self, items: &[Item]) -> GlyphSet {
        let mut glyphs = Vec::with_capacity(items.len());
        self.depth += 1;
        for item in items {
            if let Item::Glyph(used) = item {
                glyphs.extend(self.glyph(used));
            } else {
                let set = self.set(item);
                if self.faults.afford(set.len(), item.place()) {
                    glyphs.extend_from_slice(&set);
                }
            }
        }
        self.depth -= 1;
        glyphs.into_iter().collect()
    }

    fn range(&mut self, [first, last]: &[Reference; 2], place: &Place) -> Option<GlyphSet> {
        let (start, end) = self.glyph(first).zip(self.glyph(last))?;
        let Some(length) = end.index().checked_sub(start.index()) else {
            let cause = format!("the range runs backwards, from glyph {} to glyph {}", start.0, end.0);
            self.faults.add(Diagnostic::error("volt::backward_range", cause).at(place).help("swap its ends"));
            return None;
        };
        self.faults.afford(length, place).then(|| (start.0..=end.0).map(GlyphId).collect())
    }
}
