//! Cursive and mark attachment. An anchor class belongs to one subtable, so each subtable gets its own.

use std::collections::BTreeMap;

use super::split::{self, AttachmentPart};
use super::{Installer, Loss};
use crate::font::{self, AnchorClass, AnchorKind, LookupKind, Name, Point};
use crate::layout::{Anchor, Cursive, GlyphClass, GlyphId, MarkAttachment, Subtable};

impl Installer<'_> {
    pub(super) fn cursive(&mut self, source: &Subtable, cursive: &Cursive) {
        let subtable = self.open_subtable(source);
        let class = self.anchor_class(&cursive.class, &subtable);
        for (&glyph, ends) in &cursive.glyphs {
            for (kind, anchor) in [(AnchorKind::Entry, &ends.entry), (AnchorKind::Exit, &ends.exit)] {
                anchor.iter().for_each(|anchor| self.add_anchor(glyph, &class, kind, 0, anchor));
            }
        }
    }

    pub(super) fn attachment(&mut self, source: &Subtable, attachment: &MarkAttachment) {
        let mut both = split::marks_that_are_bases(attachment);
        if self.lookup.kind == LookupKind::MarkToMark {
            both.clear();
        }
        // Shapers pass over marks in search of a base, so nothing is lost with those.
        if both.iter().any(|&glyph| self.layout.gdef.class(glyph) != Some(GlyphClass::Mark)) {
            self.lose(Loss::MarkOnMarkAsBase);
        }
        for part in split::attachment(attachment, &both) {
            if self.afford(part.marks.len()) {
                self.attachment_part(source, attachment, &part);
            }
        }
    }

    fn attachment_part(&mut self, source: &Subtable, attachment: &MarkAttachment, part: &AttachmentPart) {
        let subtable = self.open_subtable(source);
        let mut classes: BTreeMap<usize, Name> =
            part.marks.iter().map(|mark| (attachment.marks[mark].0.into(), Name::default())).collect();
        for (&class, name) in &mut classes {
            *name = self.anchor_class(&attachment.classes.get(class).cloned().unwrap_or_default(), &subtable);
        }
        for &mark in &part.marks {
            let (class, anchor) = &attachment.marks[&mark];
            self.add_anchor(mark, &classes[&usize::from(*class)], AnchorKind::Mark, 0, anchor);
        }
        let kind = match self.lookup.kind {
            LookupKind::MarkToLigature => AnchorKind::Ligature,
            LookupKind::MarkToMark => AnchorKind::BaseMark,
            _ => AnchorKind::Base,
        };
        let mut short = Vec::new();
        for &base in &part.bases {
            let (mut last_anchored, mut last) = (None, 0);
            for (component, anchors) in (0..=u16::MAX).zip(&attachment.bases[&base]) {
                last = component;
                for (class, anchor) in anchors.iter().enumerate() {
                    let Some((name, anchor)) = classes.get(&class).zip(anchor.as_ref()) else { continue };
                    self.add_anchor(base, name, kind, component, anchor);
                    last_anchored = Some(component);
                }
            }
            if last_anchored.is_some_and(|anchored| anchored < last) {
                short.push((base, last));
            }
        }
        self.pad_ligatures(&short, part, attachment, &subtable);
    }

    /// FontForge ends a ligature at its last anchor, so marks on later components would attach to that one. A class
    /// that attaches nothing marks the real end. It needs a mark to count, and a mark uses only its first class.
    fn pad_ligatures(
        &mut self,
        short: &[(GlyphId, u16)],
        part: &AttachmentPart,
        all: &MarkAttachment,
        subtable: &Name,
    ) {
        let attaches = |mark: &&GlyphId| {
            let class = usize::from(all.marks[mark].0);
            let mut components = part.bases.iter().flat_map(|base| &all.bases[base]);
            components.any(|anchors| matches!(anchors.get(class), Some(Some(_))))
        };
        if short.is_empty() {
            return;
        }
        let Some(&mark) = part.marks.iter().find(attaches) else { return };
        let class = self.anchor_class(&"last_component".into(), subtable);
        self.add_anchor(mark, &class, AnchorKind::Mark, 0, &Anchor::default());
        for &(ligature, last) in short {
            self.add_anchor(ligature, &class, AnchorKind::Ligature, last, &Anchor::default());
        }
    }

    fn anchor_class(&mut self, wanted: &Name, subtable: &Name) -> Name {
        let name = self.anchor_names.claim(wanted, || "anchor".to_owned());
        let place = self.lookup.place.clone();
        self.header
            .anchor_classes
            .push(AnchorClass { place, ..AnchorClass::new(name.clone(), Some(subtable.clone())) });
        name
    }

    fn add_anchor(&mut self, glyph: GlyphId, class: &Name, kind: AnchorKind, component: u16, anchor: &Anchor) {
        let Some(glyph) = self.glyph(glyph) else { return };
        glyph.anchors.push(font::Anchor {
            component,
            x_device: anchor.x_device.clone(),
            y_device: anchor.y_device.clone(),
            contour_point: anchor.contour_point,
            ..font::Anchor::new(class.clone(), kind, Point::new(anchor.x.into(), anchor.y.into()))
        });
    }
}
