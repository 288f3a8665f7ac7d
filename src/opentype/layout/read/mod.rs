//! Decompiling GSUB, GPOS, GDEF and `kern`.

mod common;
mod context;
mod cursor;
mod features;
mod gdef;
mod gpos;
mod gsub;
mod kern;
mod lookups;
mod names;
mod stored;

use common::Reader;
use cursor::{Cause, Cursor, Damage, Read};
use features::Features;
pub(super) use kern::kern_subtables;
use read_fonts::FontRef;
pub(crate) use stored::read_stored;

use crate::layout::{GlyphList, Group, Layout, Table, TableKind};
use crate::report::{Diagnostic, Result, Warnings, listing};

/// Reads GSUB, GPOS, GDEF and the legacy `kern` table of a font with these glyphs.
pub(crate) fn read(font: &FontRef, glyphs: GlyphList, warnings: &mut Warnings) -> Result<Layout> {
    let mut tables = Tables { font, glyph_count: glyphs.len(), warnings };
    let mut layout = Layout::new(glyphs);
    layout.gdef = tables.read("GDEF", |reader, table, _| reader.effective_gdef(table))?;
    for kind in TableKind::BOTH {
        let read = |reader: &mut Reader, table, warnings: &mut _| reader.table(table, kind, font, warnings);
        let (table, mut features) = tables.read(kind.name(), read)?;
        report_left_out(&features, kind, tables.warnings);
        *layout.table_mut(kind) = table;
        layout.feature_params.append(&mut features.params);
    }
    define_missing_filters(&mut layout);
    names::name_lookups(&mut layout);
    if !layout.has_kern_feature() {
        let system_count = layout.gpos.lang_systems().count() + layout.gsub.scripts.len();
        let kerning = tables.read("kern", |reader, table, _| reader.kern(table, system_count))?;
        if !kerning.skipped.is_empty() {
            let message = format!("these subtables of the kern table are left out: {}", listing(&kerning.skipped));
            let help = "only plain kerning by pairs (format 0) or classes (format 2) is read";
            tables.warnings.push(Diagnostic::warning("opentype::kern_subtable", message).help(help));
        }
        layout.add_kern_table(kerning.subtables);
    }
    Ok(layout)
}

struct Tables<'a, 'w> {
    font: &'w FontRef<'a>,
    glyph_count: usize,
    warnings: &'w mut Warnings,
}

impl<'a> Tables<'a, '_> {
    /// Reads one table, if the font has it, and words its faults.
    fn read<T: Default>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Reader, Cursor<'a>, &mut Warnings) -> Read<T>,
    ) -> Result<T> {
        let records = self.font.table_directory().table_records();
        let Some(record) = records.iter().find(|record| record.tag() == name && record.length() > 0) else {
            return Ok(T::default());
        };
        let data = self.font.table_data(record.tag()).map_or(&[][..], |data| data.as_bytes());
        let mut reader = Reader::new(self.glyph_count);
        let value = read(&mut reader, Cursor::new(data), self.warnings);
        let value = value.map_err(|damage| damaged(name, record.offset() as usize, damage))?;
        if !reader.dangling.is_empty() {
            let missing = listing(reader.dangling.iter().map(|(kind, number)| format!("{kind} {number}")));
            let message = format!("the {name} table refers to what the font does not have: {missing}");
            let help = "those references are left out; rebuild the font from its source to repair them";
            self.warnings.push(Diagnostic::warning("opentype::dangling_reference", message).help(help));
        }
        Ok(value)
    }
}

fn damaged(table: &str, table_offset: usize, Damage { at, cause, part }: Damage) -> Diagnostic {
    let part = part.unwrap_or_else(|| "it".into());
    let cause = match cause {
        Cause::Truncated => format!("{part} reaches past the end of the table"),
        Cause::Unknown(field, value) => format!("{part} has an invalid {field}, {value}"),
        Cause::NestedExtension => format!("{part} has an extension inside an extension"),
        Cause::Expansion => format!("{part} expands to millions of rules"),
    };
    Diagnostic::error("opentype::damaged_table", format!("the '{table}' table is damaged: {cause}"))
        .at_byte(table_offset.saturating_add(at))
        .help("get an intact copy of the font, or rebuild it from its source")
}

impl Reader {
    /// GSUB or GPOS.
    fn table(
        &mut self,
        mut header: Cursor,
        kind: TableKind,
        font: &FontRef,
        warnings: &mut Warnings,
    ) -> Read<(Table, Features)> {
        let within = |part: &'static str| move |damage| Damage { part: Some(part.into()), ..damage };
        header.format("version", 1)?;
        let minor_version = header.u16()?;
        let (scripts, features, lookups) = (header.offset()?, header.offset()?, header.offset()?);
        if minor_version >= 1 && header.u32()? != 0 {
            let message = format!("the feature variations of {} are not read", kind.name());
            let help = "features keep their default lookups; make an instance of the font first to apply variations";
            warnings.push(Diagnostic::warning("opentype::feature_variations", message).help(help));
        }
        let lookups = lookups.map(|list| self.lookups(list, kind)).transpose()?.unwrap_or_default();
        let features = features.map(|list| self.features(list, font)).transpose();
        let mut features = features.map_err(within("the feature list"))?.unwrap_or_default();
        let scripts = scripts.map(|list| self.scripts(list, &mut features)).transpose();
        let scripts = scripts.map_err(within("the script list"))?.unwrap_or_default();
        Ok((Table { lookups, scripts }, features))
    }
}

fn report_left_out(features: &Features, kind: TableKind, warnings: &mut Warnings) {
    let table = kind.name();
    if !features.private.is_empty() {
        let message = format!("VOLT's private tags are left out of {table}: {}", listing(&features.private));
        let help = "only VOLT's proofing tool uses them, and VOLT makes them anew";
        warnings.push(Diagnostic::notice("opentype::private_features", message).help(help));
    }
    if !features.repeated.is_empty() {
        let message = format!("a language system of {table} lists a feature twice: {}", listing(&features.repeated));
        let help = "only the first is kept, as HarfBuzz applies only that one";
        warnings.push(Diagnostic::warning("opentype::repeated_feature", message).help(help));
    }
}

/// To a shaper, a mark class or set that GDEF lacks is an empty one.
fn define_missing_filters(layout: &mut Layout) {
    let gdef = &mut layout.gdef;
    let set_count = gdef.mark_sets.len();
    for flags in layout.gsub.lookups.iter_mut().chain(&mut layout.gpos.lookups).map(|lookup| &mut lookup.flags) {
        gdef.mark_classes.resize_with(gdef.mark_classes.len().max(flags.mark_class.into()), Group::default);
        if let Some(set) = flags.mark_set.as_mut().filter(|set| usize::from(**set) >= set_count) {
            *set = set_count as u16;
            gdef.mark_sets.resize_with(set_count + 1, Group::default);
        }
    }
}
