//! What all tables share: glyphs, coverages, class definitions, devices, anchors and value records.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cursor::{Cause, Cursor, Read};
use crate::font::{Device, ValueDevices, ValueRecord};
use crate::layout::{Anchor, GlyphId, GlyphSet};
use crate::limits;

/// The state of reading one font table.
pub(super) struct Reader {
    pub glyph_count: usize,
    pub lookup_count: usize,
    /// What may still be read. Offsets can share their targets, so a small table can stand for a huge one.
    budget: usize,
    /// Things that are referred to but do not exist, by kind and number.
    pub dangling: BTreeSet<(&'static str, u16)>,
    coverages: FxHashMap<usize, Rc<Coverage>>,
    class_defs: FxHashMap<usize, Rc<ClassDef>>,
}

#[derive(Default)]
pub(super) struct Coverage {
    /// By coverage index; `None` for a glyph that the font lacks.
    indexed: Vec<Option<GlyphId>>,
    pub set: GlyphSet,
}

#[derive(Default)]
pub(super) struct ClassDef {
    /// Every class but 0.
    pub classes: BTreeMap<u16, GlyphSet>,
    /// Sorted by glyph.
    by_glyph: Vec<(GlyphId, u16)>,
    unlisted: OnceCell<GlyphSet>,
}

impl ClassDef {
    pub fn class(&self, glyph: GlyphId) -> u16 {
        self.by_glyph.binary_search_by_key(&glyph, |entry| entry.0).map_or(0, |index| self.by_glyph[index].1)
    }

    /// The glyphs of a set, by class.
    pub fn divide(&self, set: &GlyphSet) -> BTreeMap<u16, GlyphSet> {
        by_class(set.iter().map(|glyph| (glyph, self.class(glyph))).collect())
    }
}

fn by_class(mut entries: Vec<(GlyphId, u16)>) -> BTreeMap<u16, GlyphSet> {
    entries.sort_by_key(|&(_, class)| class);
    let classes = entries.chunk_by(|a, b| a.1 == b.1);
    classes.map(|members| (members[0].1, members.iter().map(|&(glyph, _)| glyph).collect())).collect()
}

/// A map in which the first of two entries with one key counts.
pub(super) fn first_wins<K: Ord, V>(mut entries: Vec<(K, V)>) -> BTreeMap<K, V> {
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    entries.dedup_by(|later, earlier| later.0 == earlier.0);
    entries.into_iter().collect()
}

impl Reader {
    pub fn new(glyph_count: usize) -> Self {
        Self {
            glyph_count,
            lookup_count: 0,
            budget: limits::EXPANSION,
            dangling: BTreeSet::new(),
            coverages: FxHashMap::default(),
            class_defs: FxHashMap::default(),
        }
    }

    /// Counts items against the limit, before they are read.
    pub fn spend(&mut self, at: &Cursor, items: usize) -> Read<()> {
        self.budget = self.budget.checked_sub(items).ok_or_else(|| at.damage(Cause::Expansion))?;
        Ok(())
    }

    /// Reads a count, and spends as much.
    pub fn count(&mut self, at: &mut Cursor) -> Read<usize> {
        let count = at.count()?;
        self.spend(at, count + 1).map(|()| count)
    }

    /// Whether `number` is below `count`. If it is not, it is noted as dangling.
    pub fn exists(&mut self, kind: &'static str, number: u16, count: usize) -> bool {
        let exists = usize::from(number) < count;
        if !exists {
            self.dangling.insert((kind, number));
        }
        exists
    }

    pub fn glyph(&mut self, id: u16) -> Option<GlyphId> {
        self.exists("glyph", id, self.glyph_count).then_some(GlyphId(id))
    }

    /// `None` if the font lacks one of them.
    pub fn glyphs(&mut self, at: &mut Cursor, count: usize) -> Read<Option<Vec<GlyphId>>> {
        self.spend(at, count + 1)?;
        Ok(at.values(count)?.map(|id| self.glyph(id)).collect())
    }

    /// Reads a count and as many offsets, and each target that is not null.
    pub fn list<'a, T>(
        &mut self,
        at: &mut Cursor<'a>,
        mut read: impl FnMut(&mut Self, Cursor<'a>) -> Read<Option<T>>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.count(at)? {
            if let Some(target) = at.offset()? {
                items.extend(read(self, target)?);
            }
        }
        Ok(items)
    }

    /// Reads a count, then a record for each covered glyph.
    pub fn records<'a, T>(
        &mut self,
        at: &mut Cursor<'a>,
        coverage: &Coverage,
        mut read: impl FnMut(&mut Self, &mut Cursor<'a>) -> Read<Option<T>>,
    ) -> Read<BTreeMap<GlyphId, T>> {
        let mut records = Vec::new();
        for glyph in coverage.indexed.iter().take(self.count(at)?) {
            records.extend(glyph.zip(read(self, at)?));
        }
        Ok(first_wins(records))
    }

    /// Reads a count, then the target of an offset for each covered glyph.
    pub fn targets<'a, T>(
        &mut self,
        at: &mut Cursor<'a>,
        coverage: &Coverage,
        mut read: impl FnMut(&mut Self, Cursor<'a>) -> Read<Option<T>>,
    ) -> Read<BTreeMap<GlyphId, T>> {
        self.records(at, coverage, |reader, at| at.offset()?.map_or(Ok(None), |target| read(reader, target)))
    }

    /// Follows a 16-bit offset to a coverage.
    pub fn coverage(&mut self, at: &mut Cursor) -> Read<Rc<Coverage>> {
        self.coverage_at(at.offset()?)
    }

    pub fn coverage_at(&mut self, table: Option<Cursor>) -> Read<Rc<Coverage>> {
        let Some(mut table) = table else { return Ok(Rc::default()) };
        if let Some(known) = self.coverages.get(&table.start()) {
            return Ok(known.clone());
        }
        let (format, count) = (table.format("coverage format", 2)?, self.count(&mut table)?);
        let mut indexed = Vec::new();
        if format == 1 {
            indexed.extend(table.values(count)?.map(|id| self.glyph(id)));
        } else {
            for _ in 0..count {
                let (range, first_index) = (table.u16()?..=table.u16()?, table.count()?);
                let end = first_index + range.len();
                self.spend(&table, range.len().max(end.saturating_sub(indexed.len())))?;
                indexed.resize(end.max(indexed.len()), None);
                indexed[first_index..].iter_mut().zip(range).for_each(|(slot, id)| *slot = self.glyph(id));
            }
        }
        let coverage = Rc::new(Coverage { set: indexed.iter().flatten().copied().collect(), indexed });
        self.coverages.insert(table.start(), coverage.clone());
        Ok(coverage)
    }

    /// The sets of `count` coverage offsets.
    pub fn coverage_sets(&mut self, at: &mut Cursor, count: usize) -> Read<Vec<GlyphSet>> {
        self.spend(at, count)?;
        (0..count).map(|_| Ok(self.coverage(at)?.set.clone())).collect()
    }

    /// Follows a 16-bit offset to a class definition.
    pub fn class_def(&mut self, at: &mut Cursor) -> Read<Rc<ClassDef>> {
        let Some(mut table) = at.offset()? else { return Ok(Rc::default()) };
        if let Some(known) = self.class_defs.get(&table.start()) {
            return Ok(known.clone());
        }
        let mut entries = Vec::new();
        if table.format("class definition format", 2)? == 1 {
            let (first, count) = (table.u16()?, self.count(&mut table)?);
            entries.extend((first..=u16::MAX).map(GlyphId).zip(table.values(count)?));
        } else {
            for _ in 0..self.count(&mut table)? {
                let (range, class) = (table.u16()?..=table.u16()?, table.u16()?);
                self.spend(&table, range.len())?;
                entries.extend(range.map(|id| (GlyphId(id), class)));
            }
        }
        entries.retain(|&(glyph, class)| class != 0 && self.glyph(glyph.0).is_some());
        entries.sort_by_key(|&(glyph, _)| glyph);
        entries.dedup_by_key(|(glyph, _)| *glyph);
        let classes =
            Rc::new(ClassDef { classes: by_class(entries.clone()), by_glyph: entries, ..ClassDef::default() });
        self.class_defs.insert(table.start(), classes.clone());
        Ok(classes)
    }

    /// The glyphs of a class, with class 0 spelled out.
    pub fn members(&mut self, at: &Cursor, classes: &ClassDef, class: u16) -> Read<GlyphSet> {
        if class != 0 {
            return Ok(classes.classes.get(&class).cloned().unwrap_or_default());
        }
        if classes.unlisted.get().is_none() {
            self.spend(at, self.glyph_count / 4)?;
        }
        let all = (0..=u16::MAX).take(self.glyph_count).map(GlyphId);
        Ok(classes.unlisted.get_or_init(|| all.filter(|&glyph| classes.class(glyph) == 0).collect()).clone())
    }

    /// Follows a 16-bit offset to a device table. A variation index gives `None`: it does not move the default font.
    pub fn device(&mut self, at: &mut Cursor) -> Read<Option<Device>> {
        let Some(mut table) = at.offset()? else { return Ok(None) };
        let (sizes, format @ 1..=3) = (table.u16()?..=table.u16()?, table.u16()?) else { return Ok(None) };
        let (bits, count) = (1_usize << format, sizes.len());
        self.spend(&table, 4 + count / 8)?;
        let fields =
            |word: u16| (0..16 / bits).map(move |index| ((word << (index * bits)) as i16 >> (16 - bits)) as i8);
        let deltas: Vec<_> = table.values(count.div_ceil(16 / bits))?.flat_map(fields).take(count).collect();
        Ok(deltas.iter().any(|&delta| delta != 0).then(|| Device { start_size: *sizes.start(), deltas }))
    }

    /// Follows a 16-bit offset to an anchor.
    pub fn anchor(&mut self, at: &mut Cursor) -> Read<Option<Anchor>> {
        let Some(mut table) = at.offset()? else { return Ok(None) };
        let format = table.format("anchor format", 3)?;
        let mut anchor = Anchor::new(table.i16()?, table.i16()?);
        if format == 2 {
            anchor.contour_point = Some(table.u16()?);
        } else if format == 3 {
            anchor.x_device = self.device(&mut table)?.map(Box::new);
            anchor.y_device = self.device(&mut table)?.map(Box::new);
        }
        Ok(Some(anchor))
    }

    pub fn value(&mut self, at: &mut Cursor, format: u16) -> Read<ValueRecord> {
        let mut amount = |bit: u16| if format & bit == 0 { Ok(0) } else { at.i16() };
        let [x_placement, y_placement, x_advance, y_advance] = [amount(1)?, amount(2)?, amount(4)?, amount(8)?];
        let mut value = ValueRecord { x_placement, y_placement, x_advance, y_advance, devices: None };
        if format & 0xF0 != 0 {
            let mut device = |bit: u16| if format & bit == 0 { Ok(None) } else { self.device(at) };
            let (x_placement, y_placement) = (device(0x10)?, device(0x20)?);
            let devices = ValueDevices { x_placement, y_placement, x_advance: device(0x40)?, y_advance: device(0x80)? };
            value.devices = (devices != ValueDevices::default()).then(|| Box::new(devices));
        }
        Ok(value)
    }
}
