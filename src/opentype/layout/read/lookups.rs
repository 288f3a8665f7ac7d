//! The lookup list.

use super::common::Reader;
use super::cursor::{Cause, Cursor, Damage, Read};
use crate::layout::{Lookup, LookupFlags, Rules, TableKind};
use crate::opentype::layout::lookup_type::LookupType;

/// What a subtable costs against the limit, apart from its rules.
const SUBTABLE_COST: usize = 16;

impl Reader {
    pub fn lookups(&mut self, mut list: Cursor, kind: TableKind) -> Read<Vec<Lookup>> {
        self.lookup_count = self.count(&mut list)?;
        let lookups = (0..self.lookup_count).map(|index| {
            let lookup = list.offset().and_then(|at| at.map_or(Ok(Lookup::default()), |at| self.lookup(at, kind)));
            lookup.map_err(|damage| Damage { part: Some(format!("lookup {index}")), ..damage })
        });
        lookups.collect()
    }

    fn lookup(&mut self, mut table: Cursor, kind: TableKind) -> Read<Lookup> {
        const USE_MARK_FILTERING_SET: u16 = 0x10;
        let (declared, bits) = (lookup_type(&mut table, kind)?, table.u16()?);
        let mut first_type = None;
        let rules = self.list(&mut table, |reader, mut subtable| {
            reader.spend(&subtable, SUBTABLE_COST)?;
            if declared != LookupType::Extension {
                return reader.subtable(subtable, declared).map(Some);
            }
            subtable.format("extension format", 1)?;
            let actual = lookup_type(&mut subtable, kind)?;
            if actual != *first_type.get_or_insert(actual) {
                return Err(subtable.unknown("extension lookup type", actual.number(kind).unwrap_or(0)));
            }
            subtable.offset32()?.map(|target| reader.subtable(target, actual)).transpose()
        })?;
        let mark_set = if bits & USE_MARK_FILTERING_SET == 0 { 0 } else { table.u16()? };
        let lookup = Lookup::new("", LookupFlags::from_bits(bits, mark_set), rules);
        Ok(Lookup { extension: declared == LookupType::Extension, ..lookup })
    }

    fn subtable(&mut self, table: Cursor, lookup_type: LookupType) -> Read<Rules> {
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
