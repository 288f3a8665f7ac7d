//! The glyphs of a binary font: their names and their characters.

use std::collections::BTreeMap;

use read_fonts::ps::agl;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::tables::cmap::{Cmap, CmapIterLimits, CmapSubtable, MapVariant};
use read_fonts::tables::name::MacRomanMapping;
use read_fonts::tables::post::DEFAULT_GLYPH_NAMES;
use read_fonts::types::Tag as RawTag;
use read_fonts::{FontRef, ReadError, TableProvider};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sfnt::{damaged, tag};
use crate::font::Name;
use crate::layout::{GlyphEntry, GlyphId, GlyphList};
use crate::limits;
use crate::report::{Diagnostic, Result, Warnings, listing, plural};

/// Every glyph, in the font's order and under a name of its own.
pub(crate) fn glyph_list(font: &FontRef, warnings: &mut Warnings) -> Result<GlyphList> {
    let count = font.maxp().map_err(|error| damaged(tag::MAXP, error))?.num_glyphs();
    let mut glyphs = GlyphList::default();
    match font.cmap() {
        Ok(cmap) => read_characters(&cmap, count, &mut glyphs).map_err(|error| damaged(tag::CMAP, error))?,
        Err(ReadError::TableIsMissing(_)) => {}
        Err(error) => return Err(damaged(tag::CMAP, error).into()),
    }
    let mut names = stored_names(font, warnings);
    names.resize(count.into(), Name::default());
    name_the_unnamed(&mut names, &glyphs.cmap);
    make_unique(&mut names, warnings);
    glyphs.entries = (0..).zip(names).map(|(index, name)| GlyphEntry { name, source: Some(index) }).collect();
    Ok(glyphs)
}

/// (platform, encoding).
type Encoding = (u16, u16);

/// That of Windows symbol fonts, whose codes lie in the private use area.
const SYMBOL: Encoding = (3, 0);
const MAC_ROMAN: Encoding = (1, 0);

/// The subtable that maps the most characters.
fn best_subtable<'a>(cmap: &Cmap<'a>) -> Result<Option<(Encoding, CmapSubtable<'a>)>, ReadError> {
    const BEST_FIRST: [Encoding; 10] =
        [(3, 10), (0, 6), (0, 4), (3, 1), (0, 3), (0, 2), (0, 1), (0, 0), SYMBOL, MAC_ROMAN];
    let record =
        |encoding| cmap.encoding_records().iter().find(|r| (r.platform_id() as u16, r.encoding_id()) == encoding);
    let best = BEST_FIRST.into_iter().find_map(|encoding| Some((encoding, record(encoding)?)));
    best.map(|(encoding, record)| Ok((encoding, record.subtable(cmap.offset_data())?))).transpose()
}

/// Whether the font's characters come from a Windows symbol subtable.
pub(super) fn is_symbol(font: &FontRef) -> bool {
    matches!(font.cmap().and_then(|cmap| best_subtable(&cmap)), Ok(Some((SYMBOL, _))))
}

fn read_characters(cmap: &Cmap, count: u16, glyphs: &mut GlyphList) -> Result<(), ReadError> {
    let bounds = CmapIterLimits { max_char: char::MAX.into(), glyph_count: count.into() };
    let known = |id: read_fonts::types::GlyphId| u16::try_from(id.to_u32()).ok().filter(|&id| id < count).map(GlyphId);
    if let Some((encoding, subtable)) = best_subtable(cmap)? {
        let character = |code: u32| match encoding {
            MAC_ROMAN => Some(MacRomanMapping.decode(code.try_into().ok()?).into()),
            _ => Some(code).filter(|&code| code <= bounds.max_char),
        };
        glyphs.cmap = (subtable.iter_with_limits(bounds).take(limits::EXPANSION))
            .filter_map(|(code, id)| Some((character(code)?, known(id).filter(|id| id.0 != 0)?)))
            .collect();
    }
    if let Some((_, sequences)) = cmap.uvs_subtable() {
        for (base, selector, variant) in sequences.iter().take(limits::VARIATION_SEQUENCES) {
            let id = match variant {
                MapVariant::UseDefault => glyphs.cmap.get(&base).copied(),
                MapVariant::Variant(id) => known(id),
            };
            glyphs.variants.extend(id.map(|id| ((selector, base), id)));
        }
    }
    Ok(())
}

/// The names as the font has them: some may be missing, empty or repeated.
pub(crate) fn stored_names(font: &FontRef, warnings: &mut Warnings) -> Vec<Name> {
    cff_names(font).unwrap_or_else(|| post_names(font, warnings))
}

fn cff_names(font: &FontRef) -> Option<Vec<Name>> {
    let cff = CffFontRef::new_cff(font.table_data(RawTag::new(b"CFF "))?.as_bytes(), 0, None).ok()?;
    let names = cff.charset()?.iter().take(u16::MAX.into()).map(|(id, sid)| match id.to_u32() {
        0 => ".notdef".into(),
        _ if cff.is_cid() => format!("cid{:05}", sid.to_u16()).into(),
        _ => glyph_name(cff.string(sid).unwrap_or_default()),
    });
    Some(names.collect())
}

fn post_names(font: &FontRef, warnings: &mut Warnings) -> Vec<Name> {
    let post = match font.post() {
        Ok(post) => post,
        Err(ReadError::TableIsMissing(_)) => return Vec::new(),
        Err(error) => {
            let fault = damaged(tag::POST, error).note("its glyphs are named after their characters instead");
            warnings.push(fault.with_severity(crate::report::Severity::Warning));
            return Vec::new();
        }
    };
    let (Some(indices), Some(strings)) = (post.glyph_name_index(), post.string_data()) else {
        return post.glyph_names().map(|(_, name)| name.into()).collect();
    };
    let own = strings.iter().take(u16::MAX.into()).map(|name| name.map_or("", |name| name.as_str()));
    let names: Vec<_> = DEFAULT_GLYPH_NAMES.into_iter().chain(own).collect();
    let name = |index: u16| glyph_name(names.get(usize::from(index)).unwrap_or(&"").as_bytes());
    indices.iter().map(|index| name(index.get())).collect()
}

/// A name that text formats can hold: lists of glyphs are separated by white space.
fn glyph_name(bytes: &[u8]) -> Name {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(u8::MAX.into())]);
    let unfit = |character: char| character.is_whitespace() || character.is_control();
    if text.contains(unfit) { text.replace(unfit, "_").into() } else { text.as_ref().into() }
}

/// Names a glyph after its first character, or else after its id.
fn name_the_unnamed(names: &mut [Name], cmap: &BTreeMap<u32, GlyphId>) {
    if names.iter().all(|name| !name.is_empty()) {
        return;
    }
    let standard: FxHashMap<u32, &str> =
        DEFAULT_GLYPH_NAMES.into_iter().filter_map(|name| Some((agl::name_to_char(name)?.into(), name))).collect();
    // Control characters come last: fonts map tab and carriage return to the space.
    for (code, id) in cmap.range(0x20..).chain(cmap.range(..0x20)) {
        if let Some(name) = names.get_mut(id.index()).filter(|name| name.is_empty()) {
            *name = match standard.get(code) {
                Some(&name) => name.into(),
                None if *code > 0xFFFF => format!("u{code:05X}").into(),
                None => format!("uni{code:04X}").into(),
            };
        }
    }
    for (id, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
        *name = if id == 0 { ".notdef".into() } else { format!("glyph{id}").into() };
    }
}

/// Numbers every glyph whose name an earlier one has, and returns the new names.
pub(super) fn number_repeats(names: &mut [Name]) -> Vec<Name> {
    let mut taken: FxHashSet<Name> = names.iter().cloned().collect();
    if taken.len() == names.len() {
        return Vec::new();
    }
    let mut next_number = FxHashMap::<Name, u32>::default();
    let mut renamed = Vec::new();
    for name in names {
        let number = next_number.entry(name.clone()).or_default();
        if *number > 0 {
            while !taken.insert(format!("{name}.{number}").into()) {
                *number += 1;
            }
            *name = format!("{name}.{number}").into();
            renamed.push(name.clone());
        }
        *number += 1;
    }
    renamed
}

fn make_unique(names: &mut [Name], warnings: &mut Warnings) {
    let renamed = number_repeats(names);
    if !renamed.is_empty() {
        let message = format!("{} had the name of an earlier one", plural(renamed.len(), "glyph"));
        warnings
            .push(Diagnostic::notice("opentype::repeated_name", message).note(format!("read as {}", listing(renamed))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_name_takes_the_first_free_number() {
        let mut names = ["a", "a", "a.1", "a"].map(Name::from);
        number_repeats(&mut names);
        assert_eq!(names, ["a", "a.2", "a.1", "a.3"]);
    }

    #[test]
    fn a_glyph_without_a_name_is_named_after_its_character() {
        let mut names = vec![Name::default(); 5];
        let cmap = [(0x9, 1), (0x20, 1), (0x915, 2), (0x1F600, 3)].map(|(code, id)| (code, GlyphId(id)));
        name_the_unnamed(&mut names, &cmap.into());
        assert_eq!(names, [".notdef", "space", "uni0915", "u1F600", "glyph4"]);
    }
}
