//! The resolved view of a font's lookups: by glyph id, in output order, shaped like OpenType.
//!
//! Every layout format maps to and from [`Layout`] alone. [`resolve`] makes one from a `Font`, and [`install`] puts
//! one into a `Font`.

mod apply;
mod gdef;
mod glyphs;
mod install;
mod kern_table;
mod lookup;
mod merge;
mod reach;
pub(crate) mod registry;
mod resolve;
mod settings;

pub(crate) mod stored;
mod table;

use std::collections::BTreeMap;

pub(crate) use apply::{Placed, Shaper};
pub(crate) use gdef::*;
pub(crate) use glyphs::*;
pub(crate) use install::{Scope, install};
pub(crate) use kern_table::KernSubtable;
pub(crate) use lookup::*;
pub(crate) use reach::{for_each_output, with_nested};
pub(crate) use resolve::*;
pub(crate) use settings::{Axis, Settings, TableField};
pub(crate) use table::*;

use crate::font::Tag;

/// A font's glyph list and layout tables. Every glyph id, lookup index and mark filter in it is in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    pub glyphs: GlyphList,
    pub gdef: Gdef,
    pub gsub: Table,
    pub gpos: Table,
    pub feature_params: BTreeMap<Tag, FeatureParams>,
    /// The source's names for sets of glyphs. Writers use them wherever a rule has an equal set.
    pub groups: Vec<Group>,
}

impl Layout {
    /// A layout with these glyphs and no rules.
    pub fn new(glyphs: GlyphList) -> Self {
        Self { glyphs, ..Self::default() }
    }

    pub fn table(&self, kind: TableKind) -> &Table {
        match kind {
            TableKind::Gsub => &self.gsub,
            TableKind::Gpos => &self.gpos,
        }
    }

    pub fn table_mut(&mut self, kind: TableKind) -> &mut Table {
        match kind {
            TableKind::Gsub => &mut self.gsub,
            TableKind::Gpos => &mut self.gpos,
        }
    }

    /// Drops the lookups, features and mark filters. Glyph classes and carets stay.
    pub fn remove_lookups(&mut self) {
        self.gsub = Table::default();
        self.gpos = Table::default();
        self.feature_params.clear();
        self.gdef.mark_classes.clear();
        self.gdef.mark_sets.clear();
    }
}
