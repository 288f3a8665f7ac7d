//! Carrying an edit over to the binary font that it was made on.
//!
//! The font is built as it was read and as it is now. What differs between the two builds is the edit, and only
//! that reaches the original, which keeps all that a `Font` does not hold.

use std::collections::BTreeSet;

use super::bytes::field;
use super::head::LOCA_FORMAT;
use super::metrics::LONG_METRICS;
use super::name_table::{MACINTOSH, NameTable};
use super::names::POST_HEADER;
use crate::font::Tag;
use crate::opentype::sfnt::{Sfnt, tag};
use crate::report::{Diagnostic, Result, Warnings, listing};

/// Tables that a new one makes wrong: caches of hinted metrics, and variations of the old values.
const DEPENDENTS: &[(Tag, &[&[u8; 4]])] =
    &[(tag::GLYF, &[b"hdmx", b"LTSH", b"VDMX", b"gvar"]), (tag::HMTX, &[b"hdmx", b"LTSH"]), (tag::CFF, &[b"CFF2"])];

/// Makes the changes from `before` to `after` in `original`. All three must number their glyphs alike.
pub(crate) fn carry_over(original: &mut Sfnt, before: &Sfnt, after: &Sfnt, warnings: &mut Warnings) -> Result<()> {
    let tags: BTreeSet<_> = before.tags().chain(after.tags()).collect();
    let mut changed: BTreeSet<_> = tags.into_iter().filter(|&tag| before.get(tag) != after.get(tag)).collect();
    if changed.contains(&tag::GLYF) {
        changed.extend([tag::LOCA, tag::MAXP, tag::HMTX]);
    }
    for &tag in &changed {
        let merged = match (original.get(tag), before.get(tag), after.get(tag)) {
            (Some(original), Some(before), Some(after)) => Some(merge(tag, original, before, after)?),
            (.., after) => after.map(<[u8]>::to_vec),
        };
        original.set(tag, merged);
    }
    // A new table is laid out in its own way, which its header must tell.
    for (table, header, offset) in [
        (tag::LOCA, tag::HEAD, LOCA_FORMAT),
        (tag::HMTX, tag::HHEA, LONG_METRICS),
        (tag::VMTX, tag::VHEA, LONG_METRICS),
    ] {
        let value = after.get(header).and_then(|header| header.get(offset..)?.first_chunk());
        if changed.contains(&table)
            && let Some((target, value)) = original.get_mut(header).and_then(|header| field(header, offset)).zip(value)
        {
            *target = *value;
        }
    }
    let stale = DEPENDENTS.iter().filter(|(tag, _)| changed.contains(tag)).flat_map(|(_, stale)| *stale);
    let dropped: Vec<_> = stale.map(|tag| Tag::new(tag)).filter(|&tag| original.remove(tag)).collect();
    if !dropped.is_empty() {
        let message = format!("tables that describe the glyphs before the edit are left out: {}", listing(dropped));
        warnings
            .push(Diagnostic::warning("opentype::stale_tables", message).help("edit the font's source to keep them"));
    }
    Ok(())
}

fn merge(tag: Tag, original: &[u8], before: &[u8], after: &[u8]) -> Result<Vec<u8>> {
    Ok(match tag {
        tag::NAME => merge_names(original, before, after)?,
        tag::HEAD | tag::HHEA | tag::VHEA | tag::OS2 => merge_fields(original, before, after),
        tag::POST if before.get(POST_HEADER..) == after.get(POST_HEADER..) => {
            merge_fields(original, &before[..POST_HEADER], &after[..POST_HEADER])
        }
        _ => after.to_vec(),
    })
}

/// For a table of 16-bit fields, where a later version adds fields at the end.
fn merge_fields(original: &[u8], before: &[u8], after: &[u8]) -> Vec<u8> {
    let mut merged = original.to_vec();
    if before.len() != after.len() {
        merged.truncate(after.len());
        merged.extend(&after[merged.len()..]);
    }
    let changes = before.chunks_exact(2).zip(after.chunks_exact(2));
    for (field, (_, new)) in merged.chunks_exact_mut(2).zip(changes).filter(|(_, (old, new))| old != new) {
        field.copy_from_slice(new);
    }
    merged
}

fn merge_names(original: &[u8], before: &[u8], after: &[u8]) -> Result<Vec<u8>> {
    let mut merged = NameTable::parse(Some(original))?;
    let (before, after) = (NameTable::parse(Some(before))?, NameTable::parse(Some(after))?);
    let has_mac_names = merged.records.keys().any(|key| key.platform == MACINTOSH);
    merged.records.retain(|key, _| after.records.contains_key(key) || !before.records.contains_key(key));
    let changed = after.records.into_iter().filter(|(key, text)| before.records.get(key) != Some(text));
    merged.records.extend(changed.filter(|(key, _)| has_mac_names || key.platform != MACINTOSH));
    merged.write()
}
