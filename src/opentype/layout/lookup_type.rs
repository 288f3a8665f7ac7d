//! The lookup types, and their numbers in each table.

use crate::layout::TableKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LookupType {
    Single,
    Multiple,
    Alternate,
    Ligature,
    ReverseChain,
    SinglePos,
    Pair,
    Cursive,
    MarkToBase,
    MarkToLigature,
    MarkToMark,
    Context,
    ChainedContext,
    Extension,
}

impl LookupType {
    /// A table's types, from number 1 on.
    fn all(table: TableKind) -> &'static [Self] {
        use LookupType::*;
        match table {
            TableKind::Gsub => {
                &[Single, Multiple, Alternate, Ligature, Context, ChainedContext, Extension, ReverseChain]
            }
            TableKind::Gpos => {
                &[SinglePos, Pair, Cursive, MarkToBase, MarkToLigature, MarkToMark, Context, ChainedContext, Extension]
            }
        }
    }

    pub fn from_number(table: TableKind, number: u16) -> Option<Self> {
        Self::all(table).get(usize::from(number).checked_sub(1)?).copied()
    }

    /// `None` if the table has no such type.
    pub fn number(self, table: TableKind) -> Option<u16> {
        (1..).zip(Self::all(table)).find(|(_, other)| **other == self).map(|(number, _)| number)
    }
}
