//! The GDEF block.

use super::Raiser;
use crate::fea::syntax::{Header, Kind, Statement};
use crate::fea::words::GDEF;
use crate::layout::{Caret, GlyphClass, GlyphSet, TableKind};
use crate::report::{Diagnostic, listing};

pub(super) fn block(raiser: &mut Raiser) -> Option<Statement> {
    let mut body: Vec<_> = glyph_classes(raiser).into_iter().chain(carets(raiser)).collect();
    for (&glyph, points) in raiser.layout.gdef.attach_points.iter().filter(|(_, points)| !points.is_empty()) {
        body.extend(raiser.vocabulary.glyph(glyph).map(|glyph| Kind::AttachPoints(glyph, points.clone())));
    }
    (!body.is_empty()).then(|| Kind::Block(Header::Table(GDEF), body.into_iter().map(Into::into).collect()).into())
}

fn glyph_classes(raiser: &mut Raiser) -> Option<Kind> {
    use GlyphClass::*;
    let Raiser { layout, vocabulary, .. } = raiser;
    let mut lookups = TableKind::BOTH.into_iter().flat_map(|kind| &layout.table(kind).lookups);
    let bases_matter = lookups.any(|lookup| lookup.flags.ignore_bases);
    let names = [(Base, "GDEF_Base"), (Ligature, "GDEF_Ligature"), (Mark, "GDEF_Mark"), (Component, "GDEF_Component")];
    let classes = names.map(|(class, name)| {
        // A base shapes as a glyph with no class does, so one that cannot be named is no loss.
        let counts = |glyph| class != Base || bases_matter || vocabulary.can_write(glyph);
        let members = layout.gdef.classes.iter().filter(|&(&glyph, &own)| own == class && counts(glyph));
        let members: GlyphSet = members.map(|(&glyph, _)| glyph).collect();
        vocabulary.named_class(&members, name, "")
    });
    if classes.iter().any(Option::is_some) {
        return Some(Kind::GlyphClasses(Box::new(classes)));
    }
    if !vocabulary.mark_definitions.is_empty() {
        let message = "the font has no glyph classes, but a compiler will infer some from its mark attachments";
        let warning = Diagnostic::warning("fea::inexact", message).note("shapers then no longer tell marks by Unicode");
        raiser.warn_once(warning.help("give every mark its class in the font"));
    }
    None
}

fn carets(raiser: &mut Raiser) -> Vec<Kind> {
    let (layout, mut statements, mut with_devices) = (raiser.layout, Vec::new(), Vec::new());
    for (&glyph, carets) in &layout.gdef.carets {
        let Some(written) = raiser.vocabulary.glyph(glyph) else { continue };
        let (mut positions, mut points) = (Vec::new(), Vec::new());
        for caret in carets {
            match *caret {
                Caret::Coordinate(position, _) => positions.push(position),
                Caret::ContourPoint(point) => points.push(point),
            }
        }
        if carets.iter().any(|caret| matches!(caret, Caret::Coordinate(_, Some(_)))) {
            with_devices.push(layout.glyphs.name(glyph));
        }
        statements.extend((!positions.is_empty()).then(|| Kind::CaretPositions(written.clone(), positions)));
        statements.extend((!points.is_empty()).then_some(Kind::CaretPoints(written, points)));
    }
    if !with_devices.is_empty() {
        let message = format!("a feature file has no device tables for the carets of {}", listing(with_devices));
        raiser.warn_once(Diagnostic::warning("fea::dropped", message).help("use carets at contour points instead"));
    }
    statements
}
