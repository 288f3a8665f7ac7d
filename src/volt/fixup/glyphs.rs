//! Which new glyph each old one became, and the new glyph lines.

use rustc_hash::FxHashSet;

use super::Move;
use crate::font::Name;
use crate::font::Renames;
use crate::layout::{GlyphClass, GlyphId, GlyphList, Layout};
use crate::report::{Diagnostic, Warnings, listing, plural};
use crate::volt::join::{Join, is_legal, spellings_of};
use crate::volt::project::{generic_name, is_generic};
use crate::volt::syntax::{GlyphDef, Project};

/// The new glyph for each id of the project, on the best evidence first.
pub(super) fn pair(project: &Project, job: &Move, font: &GlyphList, warnings: &mut Warnings) -> Vec<Option<GlyphId>> {
    let own = project.glyph_list();
    let mut join = Join::new(own.len(), font);
    by_renames(&mut join, job.renames, &own, warnings);
    join.by_name(&own);
    job.old_font.iter().for_each(|old| join.by_name(old));
    join.by_code_point(&own);
    job.old_font.iter().for_each(|old| join.by_code_point(old));
    join.by_spelling(&own);
    join.notdef();
    join.targets
}

fn by_renames(join: &mut Join, renames: &Renames, own: &GlyphList, warnings: &mut Warnings) {
    let ids = own.by_name();
    let mut unused = Vec::new();
    for rename in &renames.entries {
        // A list for the whole font may well name glyphs that the project has never had.
        let Some(&old) = ids.get(rename.old.as_str()) else { continue };
        if !join.find(&rename.new).is_some_and(|new| join.pair(old, new)) {
            unused.push(rename);
        }
    }
    if let Some(first) = unused.first() {
        let cause = format!("{} cannot be followed", plural(unused.len(), "rename"));
        warnings.push(
            Diagnostic::warning("fixup::unused_rename", cause)
                .at(&first.place)
                .note(listing(unused.iter().map(|rename| format!("{} to {}", rename.old, rename.new))))
                .help("the new font must have a glyph of the new name, and only one glyph can become it"),
        );
    }
}

/// A line for every glyph of the font. One that stems from an old line keeps its place.
pub(super) fn define(
    old: &[Option<&GlyphDef>],
    targets: &[Option<GlyphId>],
    font: &Layout,
    warnings: &mut Warnings,
) -> Vec<GlyphDef> {
    let mut origins = vec![None; font.glyphs.len()];
    for (glyph, target) in old.iter().zip(targets) {
        target.iter().for_each(|target| origins[target.index()] = *glyph);
    }
    let names = names(&font.glyphs, &origins, warnings);
    let mut claimed = FxHashSet::default();
    let lines = font.glyphs.ids().zip(names).zip(font.glyphs.code_points()).map(|((id, name), mut code_points)| {
        let Some(old) = origins[id.index()] else {
            // The number of a ligature's components is not known, so it starts as a base.
            let class = font.gdef.class(id).filter(|&class| class != GlyphClass::Ligature).or(Some(GlyphClass::Base));
            return GlyphDef { name, id: id.0, code_points, class, ..GlyphDef::default() };
        };
        code_points.extend(old.code_points.iter().filter(|&c| !font.glyphs.cmap.contains_key(c) && claimed.insert(*c)));
        code_points.sort_unstable();
        let mut before = old.code_points.clone();
        before.sort_unstable();
        let code_points = if before == code_points { old.code_points.clone() } else { code_points };
        GlyphDef { name, id: id.0, code_points, ..old.clone() }
    });
    lines.collect()
}

/// The font's names where VOLT can use them, and all different.
fn names(font: &GlyphList, origins: &[Option<&GlyphDef>], warnings: &mut Warnings) -> Vec<Name> {
    let mut taken = FxHashSet::default();
    let usable: Vec<_> =
        font.entries.iter().map(|glyph| is_legal(&glyph.name) && taken.insert(glyph.name.clone())).collect();
    let (mut illegal, mut repeated) = (Vec::new(), Vec::new());
    let mut name_of = |id: GlyphId| {
        let name = font.name(id);
        if usable[id.index()] {
            return name.clone();
        }
        let stands_for_it = |old: &&Name| name.is_empty() || spellings_of(name).any(|spelling| **old == *spelling);
        let old = origins[id.index()].map(|old| &old.name).filter(|old| is_legal(old) && !is_generic(old));
        if let Some(old) = old.filter(stands_for_it).filter(|&old| taken.insert(old.clone())) {
            return old.clone();
        }
        let mut generic = generic_name(id.index());
        while !taken.insert(generic.clone()) {
            generic = format!("{generic}_").into();
        }
        if !name.is_empty() && *name != ".notdef" {
            if is_legal(name) { &mut repeated } else { &mut illegal }.push(format!("{name} is {generic}"));
        }
        generic
    };
    let names = font.ids().map(&mut name_of).collect();
    let faults = [
        ("fixup::illegal_name", "a name that is not legal in VOLT", illegal),
        ("fixup::repeated_name", "the name of an earlier glyph", repeated),
    ];
    for (code, fault, glyphs) in faults.into_iter().filter(|(.., glyphs)| !glyphs.is_empty()) {
        let cause = format!("the new font has {} with {fault}", plural(glyphs.len(), "glyph"));
        let help = "give each glyph a name of its own, of letters, digits, dots and underscores";
        warnings.push(Diagnostic::warning(code, cause).note(format!("in the project, {}", listing(glyphs))).help(help));
    }
    names
}
