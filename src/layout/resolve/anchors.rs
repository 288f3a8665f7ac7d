//! Subtables that attach glyphs by anchors.

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::font::{self, AnchorKind, LookupKind, Name};
use crate::layout::{Anchor, Cursive, GlyphId, MarkAttachment, Rules};

/// OpenType numbers the components of a ligature with four bits, so no mark reaches one past this.
const MAX_COMPONENTS: usize = 256;

type Placed<'a> = (GlyphId, &'a font::Anchor);

pub(super) struct Anchors<'a> {
    /// The classes of each subtable, in the font's order.
    classes: FxHashMap<&'a Name, Vec<&'a Name>>,
    /// The anchors of each class, glyph by glyph.
    anchors: FxHashMap<&'a Name, Vec<Placed<'a>>>,
    contour_points: bool,
}

impl<'a> Anchors<'a> {
    pub fn new(resolver: &Resolver<'a>) -> Self {
        let (mut classes, mut anchors) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for class in &resolver.font.anchor_classes {
            // Anchors find their class by name, so a second class of one name has none.
            let is_new = anchors.insert(&class.name, Vec::new()).is_none();
            if let Some(subtable) = class.subtable.as_ref().filter(|_| is_new) {
                classes.entry(subtable).or_default().push(&class.name);
            }
        }
        for (id, glyph) in resolver.output() {
            for anchor in &glyph.anchors {
                anchors.get_mut(&anchor.class).into_iter().for_each(|placed| placed.push((id, anchor)));
            }
        }
        Self { classes, anchors, contour_points: !resolver.options.cff }
    }

    /// `None` if nothing attaches.
    pub fn rules(&self, kind: LookupKind, subtable: &Name) -> Option<Rules> {
        let classes = self.classes.get(subtable)?;
        match kind {
            LookupKind::Cursive => self.cursive(classes[0]).map(Rules::Cursive),
            LookupKind::MarkToBase => self.attachment(classes, AnchorKind::Base).map(Rules::MarkToBase),
            LookupKind::MarkToLigature => self.attachment(classes, AnchorKind::Ligature).map(Rules::MarkToLigature),
            LookupKind::MarkToMark => self.attachment(classes, AnchorKind::BaseMark).map(Rules::MarkToMark),
            _ => None,
        }
    }

    fn cursive(&self, class: &Name) -> Option<Cursive> {
        let mut cursive = Cursive { class: class.clone(), ..Cursive::default() };
        for &(id, anchor) in self.anchors[class].iter().rev() {
            match anchor.kind {
                AnchorKind::Entry => cursive.glyphs.entry(id).or_default().entry = Some(self.anchor(anchor)),
                AnchorKind::Exit => cursive.glyphs.entry(id).or_default().exit = Some(self.anchor(anchor)),
                _ => {}
            }
        }
        (!cursive.glyphs.is_empty()).then_some(cursive)
    }

    /// A class needs a mark and a base. A mark of several classes keeps the first.
    fn attachment(&self, classes: &[&Name], base: AnchorKind) -> Option<MarkAttachment> {
        let mut table = MarkAttachment::default();
        let mut bases = Vec::new();
        for &class in classes.iter().take(usize::from(u16::MAX)) {
            let of_kind = |kind| -> Vec<Placed> {
                // Outside mark-to-mark, a glyph plays the part of its first anchor only.
                let plays = |own: &&[Placed]| base == AnchorKind::BaseMark || own[0].1.kind == kind;
                let glyphs = self.anchors[class].chunk_by(|a, b| a.0 == b.0).filter(plays);
                glyphs.flatten().filter(|(_, anchor)| anchor.kind == kind).copied().collect()
            };
            let (marks, hosts) = (of_kind(AnchorKind::Mark), of_kind(base));
            if !marks.is_empty() && !hosts.is_empty() {
                for (id, anchor) in marks {
                    table.marks.entry(id).or_insert_with(|| (table.classes.len() as u16, self.anchor(anchor)));
                }
                table.classes.push(class.clone());
                bases.push(hosts);
            }
        }
        for (class, hosts) in bases.iter().enumerate() {
            for &(id, anchor) in hosts {
                let component = if base == AnchorKind::Ligature { usize::from(anchor.component) } else { 0 };
                if component < MAX_COMPONENTS {
                    let components = table.bases.entry(id).or_default();
                    components.resize(components.len().max(component + 1), vec![None; bases.len()]);
                    components[component][class].get_or_insert_with(|| self.anchor(anchor));
                }
            }
        }
        (!table.classes.is_empty()).then_some(table)
    }

    /// Coordinates are cut toward zero, and a device table wins over a contour point.
    fn anchor(&self, anchor: &font::Anchor) -> Anchor {
        let device = |device: &Option<Box<font::Device>>| device.clone().filter(|device| !device.deltas.is_empty());
        let (x_device, y_device) = (device(&anchor.x_device), device(&anchor.y_device));
        let contour_point =
            anchor.contour_point.filter(|_| self.contour_points && x_device.is_none() && y_device.is_none());
        Anchor { x: anchor.point.x as i16, y: anchor.point.y as i16, contour_point, x_device, y_device }
    }
}
