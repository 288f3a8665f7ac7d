//! FontForge's autosave file: the glyphs that have changed since a font was saved.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::read_autosave;
use crate::font::{Font, Glyph};
use crate::report::{Diagnostic, Result, Source, Warnings, plural};

/// Puts each glyph in the place of the one with its index, as FontForge does. On an error the font is unchanged.
pub(crate) fn recover(font: &mut Font, source: &Arc<Source>, warnings: &mut Warnings) -> Result<()> {
    let saved = read_autosave(source, font, warnings)?;
    let replaced: FxHashSet<_> = saved.glyphs.iter().map(|glyph| glyph.index).collect();
    let (gone, staying): (Vec<_>, Vec<_>) =
        font.all_glyphs().into_iter().partition(|old| replaced.contains(&old.index));
    let is_in_place: FxHashSet<_> = gone.iter().map(|old| (&old.name, old.index)).collect();
    let elsewhere: FxHashMap<_, _> = staying.iter().map(|old| (&old.name, old.index)).collect();
    let moved = saved.glyphs.iter().filter(|new| !is_in_place.contains(&(&new.name, new.index)));
    if let Some((new, index)) = moved.into_iter().find_map(|new| Some((new, elsewhere.get(&new.name)?))) {
        let message = format!("`{}` is glyph {} here, but glyph {} in the font", new.name, new.index.0, index.0);
        let fault = Diagnostic::error("sfd::foreign_autosave", message).at(&new.place);
        return Err(fault.help("apply it to the font as it was when FontForge opened it").into());
    }
    warnings.push(Diagnostic::notice("sfd::recovered", format!("recovered {}", plural(saved.glyphs.len(), "glyph"))));
    if font.subfonts.is_empty() && !saved.encoding.name.is_empty() {
        font.encoding.name = saved.encoding.name;
        font.encoding.slots = font.encoding.slots.max(saved.encoding.slots);
    }
    font.layers.extend(saved.layers.into_iter().skip(font.layers.len()));
    font.multilayer |= saved.multilayer;
    let mut fresh: FxHashMap<_, _> = saved.glyphs.into_iter().map(|glyph| (glyph.index, glyph)).collect();
    for glyph in font.all_glyphs_mut() {
        if let Some(new) = fresh.remove(&glyph.index) {
            *glyph = new;
        }
    }
    let home = font.subfonts.last_mut().map_or(&mut font.glyphs, |subfont| &mut subfont.glyphs);
    home.extend(fresh.into_values());
    home.sort_by_key(|glyph: &Glyph| glyph.index);
    Ok(())
}
