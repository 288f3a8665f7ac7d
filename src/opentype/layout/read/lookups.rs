//! The lookup list.

use super::common::Reader;
use super::cursor::{Cause, Cursor, Damage, Read};
use crate::layout::{Lookup, LookupFlags, Rules, TableKind};
use crate::opentype::layout::lookup_type::LookupType;

/// What a subtable costs against the limit, apart from its rules.
const SUBTABLE_COST: usize = 16;

type ReadSubtable<T> = fn(&mut Reader, Cursor, LookupType) -> Read<T>;

/// A lookup, with its subtables in whatever form they were read.
pub(super) struct LookupOf<T> {
    pub declared: LookupType,
    /// The type inside the extension, if it is one and has a subtable.
    pub wrapped: Option<LookupType>,
    pub flags: LookupFlags,
    pub subtables: Vec<T>,
}

impl Reader {
    pub fn lookups(&mut self, list: Cursor, kind: TableKind) -> Read<Vec<Lookup>> {
        let lookup = |read: LookupOf<Rules>| Lookup {
            extension: read.declared == LookupType::Extension,
            ..Lookup::new("", read.flags, read.subtables)
        };
        let lookups = self.lookups_with(list, kind, Self::subtable)?;
        Ok(lookups.into_iter().map(|read| read.map(lookup).unwrap_or_default()).collect())
    }

    /// Every lookup, or `None` for a null offset. `read` reads a subtable that is out of its extension.
    pub fn lookups_with<T>(
        &mut self,
        mut list: Cursor,
        kind: TableKind,
        read: ReadSubtable<T>,
    ) -> Read<Vec<Option<LookupOf<T>>>> {
        self.lookup_count = self.count(&mut list)?;
        let lookups = (0..self.lookup_count).map(|index| {
            let lookup = list.offset().and_then(|at| at.map(|at| self.lookup(at, kind, read)).transpose());
            lookup.map_err(|damage| Damage { part: Some(format!("lookup {index}")), ..damage })
        });
        lookups.collect()
    }

    fn lookup<T>(&mut self, mut table: Cursor, kind: TableKind, read: ReadSubtable<T>) -> Read<LookupOf<T>> {
        const USE_MARK_FILTERING_SET: u16 = 0x10;
        let (declared, bits) = (lookup_type(&mut table, kind)?, table.u16()?);
        let mut wrapped = None;
        let subtables = self.list(&mut table, |reader, mut subtable| {
            reader.spend(&subtable, SUBTABLE_COST)?;
            if declared != LookupType::Extension {
                return read(reader, subtable, declared).map(Some);
            }
            subtable.format("extension format", 1)?;
            let actual = lookup_type(&mut subtable, kind)?;
            if actual != *wrapped.get_or_insert(actual) {
                return Err(subtable.unknown("extension lookup type", actual.number(kind).unwrap_or(0)));
            }
            subtable.offset32()?.map(|target| read(reader, target, actual)).transpose()
        })?;
        let mark_set = if bits & USE_MARK_FILTERING_SET == 0 { 0 } else { table.u16()? };
        Ok(LookupOf { declared, wrapped, flags: LookupFlags::from_bits(bits, mark_set), subtables })
    }

    pub fn subtable(&mut self, table: Cursor, lookup_type: LookupType) -> Read<Rules> {
        match lookup_type {
            LookupType::Single => self.single(table).map(Rules::Single),
            LookupType::Multiple => self.sequences(table).map(Rules::Multiple),
            LookupType::Alternate => self.sequences(table).map(Rules::Alternate),
            LookupType::Ligature => self.ligatures(table).map(Rules::Ligature),
            LookupType::ReverseChain => self.reverse_chain(table).map(Rules::ReverseChain),
            LookupType::SinglePos => self.single_pos(table).map(Rules::SinglePos),
            LookupType::Pair => self.pairs(table),
            LookupType::Cursive => self.cursive(table).map(Rules::Cursive),
            LookupType::MarkToBase => self.attachment(table, false).map(Rules::MarkToBase),
            LookupType::MarkToLigature => self.attachment(table, true).map(Rules::MarkToLigature),
            LookupType::MarkToMark => self.attachment(table, false).map(Rules::MarkToMark),
            LookupType::Context => self.context(table, false).map(Rules::Context),
            LookupType::ChainedContext => self.context(table, true).map(Rules::Context),
            LookupType::Extension => Err(table.damage(Cause::NestedExtension)),
        }
    }
}

fn lookup_type(at: &mut Cursor, kind: TableKind) -> Read<LookupType> {
    let number = at.u16()?;
    LookupType::from_number(kind, number).ok_or_else(|| at.unknown("lookup type", number))
}
