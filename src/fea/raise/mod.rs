//! From a layout to a syntax tree that fontTools compiles to the same shaping.

mod features;
mod gdef;
mod lookups;
mod names;
mod params;
mod position;
mod rewrite;
mod substitute;
mod vocabulary;

use rustc_hash::FxHashSet;

use self::features::Wiring;
use self::names::Namespace;
use self::vocabulary::Vocabulary;
use super::syntax::{Kind, Statement};
use crate::layout::{Layout, TableKind};
use crate::report::{Diagnostic, Warnings, listing, plural};

pub(super) fn raise(layout: &Layout, warnings: &mut Warnings) -> Vec<Statement> {
    let (vocabulary, lookup_names) = (Vocabulary::new(layout), Namespace::default());
    let mut raiser = Raiser { layout, vocabulary, lookup_names, warnings, warned: FxHashSet::default() };
    let mut wiring = Wiring::default();
    let [substitutions, positionings] = TableKind::BOTH.map(|kind| {
        let table = rewrite::rewrite(layout.table(kind), &layout.glyphs);
        let (mut blocks, names) = lookups::lookups(&mut raiser, &table, kind);
        blocks.extend(wiring.add(&mut raiser, kind, &names));
        blocks
    });
    let (language_systems, features) = wiring.finish(&mut raiser);
    let gdef = gdef::block(&mut raiser);
    raiser.warn_of_unwritten_glyphs();
    let sections = [
        ("Language systems", language_systems),
        ("Glyph classes", raiser.vocabulary.class_definitions),
        ("Mark classes", raiser.vocabulary.mark_definitions),
        ("Substitution lookups", substitutions),
        ("Positioning lookups", positionings),
        ("Features", features),
        ("Glyph definitions", gdef.into_iter().collect()),
    ];
    let mut statements = Vec::new();
    for (title, section) in sections.into_iter().filter(|(_, section)| !section.is_empty()) {
        statements.push(Kind::Comment(title.into()).into());
        statements.extend(section);
    }
    if statements.is_empty() {
        statements.push(Kind::Comment("The font has no layout rules.".into()).into());
    }
    statements
}

struct Raiser<'a> {
    layout: &'a Layout,
    vocabulary: Vocabulary,
    lookup_names: Namespace,
    warnings: &'a mut Warnings,
    warned: FxHashSet<String>,
}

impl Raiser<'_> {
    fn warn_once(&mut self, warning: Diagnostic) {
        if self.warned.insert(warning.message().to_owned()) {
            self.warnings.push(warning);
        }
    }

    fn warn_of_unwritten_glyphs(&mut self) {
        let unwritten = &self.vocabulary.unwritten;
        if unwritten.is_empty() {
            return;
        }
        let names = listing(unwritten.iter().map(|&glyph| format!("{:?}", self.layout.glyphs.name(glyph))));
        let message = format!("the rules leave out {} that the syntax cannot name", plural(unwritten.len(), "glyph"));
        let help = "rename them to ASCII letters, digits, `.` and `_`, with no digit first";
        self.warn_once(Diagnostic::warning("fea::inexact", message).note(names).help(help));
    }
}

/// The rules of those subtables that have any, with a `subtable` statement between each two.
fn join_subtables(subtables: Vec<Vec<Kind>>) -> Vec<Kind> {
    let filled = subtables.into_iter().filter(|rules| !rules.is_empty());
    filled.flat_map(|rules| std::iter::once(Kind::Subtable).chain(rules)).skip(1).collect()
}
