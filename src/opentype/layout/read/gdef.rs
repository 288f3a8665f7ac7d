//! The GDEF table.

use std::collections::BTreeMap;

use super::common::Reader;
use super::cursor::{Cursor, Read};
use crate::layout::{Caret, Gdef, GlyphClass, GlyphId, Group};

impl Reader {
    /// The table as a shaper takes it.
    pub fn effective_gdef(&mut self, mut header: Cursor) -> Read<Gdef> {
        let mut gdef = self.gdef(header)?;
        let (_major_version, _minor_version) = (header.u16()?, header.u16()?);
        if header.offset()?.is_some() {
            gdef.declare_classes();
        }
        Ok(gdef)
    }

    pub fn gdef(&mut self, mut header: Cursor) -> Read<Gdef> {
        header.format("version", 1)?;
        let minor_version = header.u16()?;
        let mut gdef = Gdef::default();
        let classes = self.class_def(&mut header)?;
        for class in [GlyphClass::Base, GlyphClass::Ligature, GlyphClass::Mark, GlyphClass::Component] {
            let members = classes.classes.get(&(class as u16)).into_iter().flat_map(|set| set.iter());
            gdef.classes.extend(members.map(|glyph| (glyph, class)));
        }
        gdef.attach_points = self.per_glyph(header.offset()?, |reader, mut points| {
            let count = reader.count(&mut points)?;
            Ok(points.values(count)?.collect())
        })?;
        gdef.carets = self.per_glyph(header.offset()?, |reader, mut carets| reader.list(&mut carets, Self::caret))?;
        // A lookup's flag has eight bits for the class.
        for (&class, glyphs) in self.class_def(&mut header)?.classes.range(..=u16::from(u8::MAX)) {
            gdef.mark_classes.resize_with(usize::from(class) - 1, Group::default);
            gdef.mark_classes.push(Group { glyphs: glyphs.clone(), ..Group::default() });
        }
        if minor_version >= 2
            && let Some(mut sets) = header.offset()?
        {
            sets.format("mark glyph sets format", 1)?;
            for _ in 0..self.count(&mut sets)? {
                let glyphs = self.coverage_at(sets.offset32()?)?.set.clone();
                gdef.mark_sets.push(Group { glyphs, ..Group::default() });
            }
        }
        Ok(gdef)
    }

    /// The attachment point list or the ligature caret list.
    fn per_glyph<'a, T>(
        &mut self,
        list: Option<Cursor<'a>>,
        read: impl Fn(&mut Self, Cursor<'a>) -> Read<Vec<T>>,
    ) -> Read<BTreeMap<GlyphId, Vec<T>>> {
        let Some(mut list) = list else { return Ok(BTreeMap::new()) };
        let coverage = self.coverage(&mut list)?;
        self.targets(&mut list, &coverage, |reader, at| Ok(Some(read(reader, at)?).filter(|items| !items.is_empty())))
    }

    fn caret(&mut self, mut table: Cursor) -> Read<Option<Caret>> {
        Ok(Some(match table.format("caret format", 3)? {
            1 => Caret::Coordinate(table.i16()?, None),
            2 => Caret::ContourPoint(table.u16()?),
            _ => Caret::Coordinate(table.i16()?, self.device(&mut table)?),
        }))
    }
}
