//! Kerning that comes without scripts, from a `kern` table or an AFM. LuaTeX takes them from the glyphs.

use rustc_hash::FxHashMap;

use super::naming::{self, Content};
use crate::font::{Feature, Font, Script, Tag};

/// The feature for kerning in these scripts.
pub(super) fn feature(vertical: bool, scripts: impl IntoIterator<Item = Tag>) -> Feature {
    let scripts = scripts.into_iter().map(|script| Script::new(script, vec![Tag::DEFAULT_LANGUAGE]));
    Feature::new(Tag::new(if vertical { b"vkrn" } else { b"kern" }), scripts.collect())
}

/// Gives LuaTeX's names to the lookups that an AFM brought: one for each script, and one for glyphs of none.
pub(crate) fn name_afm_lookups(font: &mut Font) {
    let mut renamed = FxHashMap::default();
    for lookup in &mut font.lookups {
        let ([feature], [subtable]) = (&mut lookup.features[..], &mut lookup.subtables[..]) else { continue };
        if feature.scripts.len() > 1 {
            feature.scripts.retain(|script| script.tag == Tag::DEFAULT_SCRIPT);
        }
        lookup.name = naming::lookup_name(lookup.kind, 0, &feature.scripts);
        let name = naming::subtable_name(&lookup.name, 0, 1, Content::PerGlyph);
        renamed.insert(std::mem::replace(&mut subtable.name, name.clone()), name);
    }
    for glyph in &mut font.glyphs {
        let kerns = glyph.kerns.iter_mut().map(|kern| &mut kern.subtable);
        for subtable in kerns.chain(glyph.rules.iter_mut().map(|rule| &mut rule.subtable)) {
            *subtable = renamed.get(subtable).unwrap_or(subtable).clone();
        }
    }
}
