//! Finding and adding glyphs, and setting their widths, characters and classes.

use super::{bad_value, check_glyph_name, taken};
use crate::font::{Font, Glyph, GlyphClass, GlyphIndex, GlyphTable};
use crate::report::{Diagnostic, Result, Warnings};

impl Glyph {
    fn has_code_point(&self, code_point: u32) -> bool {
        let is_plain = |alternate: &crate::font::AlternateCodePoint| alternate.selector.is_none();
        self.code_point == Some(code_point)
            || self.alternate_code_points.iter().any(|other| is_plain(other) && other.code_point == code_point)
    }
}

impl Font {
    /// The glyph of this name. The error suggests a near one.
    pub fn glyph(&self, name: &str) -> Result<&Glyph> {
        self.each_glyph().find(|glyph| glyph.name == name).ok_or_else(|| self.unknown_glyph(name).into())
    }

    /// The glyph of this name, for editing. To change the name, use [`rename_glyph`](Self::rename_glyph).
    pub fn glyph_mut(&mut self, name: &str) -> Result<&mut Glyph> {
        self.glyph(name)?;
        Ok(self.each_glyph_mut().find(|glyph| glyph.name == name).expect("the glyph was just found"))
    }

    /// The glyph of a character.
    pub fn glyph_for(&self, character: char) -> Option<&Glyph> {
        self.each_glyph().find(|glyph| glyph.has_code_point(character.into()))
    }

    /// Adds a glyph, with the next index and the slot of its code point. A multiple-master font gets it in every
    /// master, and a CID-keyed font in its last subfont.
    pub fn add_glyph(&mut self, mut glyph: Glyph) -> Result<GlyphIndex> {
        check_glyph_name(&glyph.name)?;
        if self.each_glyph().any(|other| other.name == glyph.name) {
            return Err(taken("glyph", &glyph.name).into());
        }
        let index = GlyphIndex(self.each_glyph().map(|other| other.index.0.saturating_add(1)).max().unwrap_or(0));
        (glyph.index, glyph.slot) = (index, None);
        glyph.slot = self.slot_for(&glyph, glyph.code_point)?;
        self.masters_mut().for_each(|master| master.append(glyph.clone()));
        self.append(glyph);
        Ok(index)
    }

    fn append(&mut self, glyph: Glyph) {
        let home = match self.subfonts.last_mut() {
            Some(subfont) => subfont,
            None => self,
        };
        home.make_room(glyph.slot);
        home.glyphs.push(glyph);
    }

    /// Sets a glyph's horizontal advance. It warns if a reference overrides the width.
    pub fn set_width(&mut self, name: &str, width: i32) -> Result<Warnings> {
        if i16::try_from(width).is_err() {
            return Err(bad_value(format!("{width} is out of range for a width"), "give -32768 to 32767").into());
        }
        let glyph = self.glyph(name)?;
        // Without the flag, FontForge leaves out a glyph that has nothing but a width.
        let needs_flag =
            !glyph.flags.width_set && glyph.foreground.contours.is_empty() && !GlyphTable::new(self).draws(glyph);
        let glyph = self.glyph_mut(name)?;
        glyph.width = width;
        glyph.flags.width_set |= needs_flag;
        if !glyph.foreground.references.iter().any(|reference| reference.use_my_metrics) {
            return Ok(Warnings::new());
        }
        let glyph = self.glyph(name)?;
        let advance = GlyphTable::new(self).advance(glyph);
        let message = format!("`{name}` takes the width of a reference, so its advance stays {advance}");
        let warning = Diagnostic::warning("edit::borrowed_width", message)
            .at(&glyph.place)
            .help("set the width of that glyph, or turn off the reference's \"use my metrics\"");
        Ok((advance != width).then_some(warning).into_iter().collect())
    }

    /// Sets or clears a glyph's character, and moves the glyph to the slot that goes with it.
    pub fn set_code_point(&mut self, name: &str, character: Option<char>) -> Result<()> {
        let (glyph, code_point) = (self.glyph(name)?, character.map(u32::from));
        if glyph.code_point == code_point {
            return Ok(());
        }
        let slot = self.slot_for(glyph, code_point)?;
        self.in_every_master(name, |glyph| {
            (glyph.code_point, glyph.slot) = (code_point, slot);
            glyph
                .alternate_code_points
                .retain(|other| other.selector.is_some() || Some(other.code_point) != code_point);
        })?;
        self.masters_mut().for_each(|master| master.make_room(slot));
        if self.subfonts.is_empty() {
            self.make_room(slot);
        }
        Ok(())
    }

    /// Sets a glyph's class in GDEF.
    pub fn set_class(&mut self, name: &str, class: GlyphClass) -> Result<()> {
        self.in_every_master(name, |glyph| glyph.class = class)
    }

    fn in_every_master(&mut self, name: &str, edit: impl Fn(&mut Glyph)) -> Result<()> {
        edit(self.glyph_mut(name)?);
        self.masters_mut().filter_map(|master| master.glyph_mut(name).ok()).for_each(edit);
        Ok(())
    }

    /// The slot in which `glyph` has this code point. FontForge makes a Unicode font's character map from the slots.
    fn slot_for(&self, glyph: &Glyph, code_point: Option<u32>) -> Result<Option<u32>> {
        let own_slots = self.encoding.own_slots();
        let direct = code_point.filter(|&code_point| code_point < self.encoding.code_point_slots());
        let others = || self.each_glyph().filter(|other| other.index != glyph.index);
        if let Some(code_point) = code_point
            && let Some(owner) =
                others().find(|other| other.has_code_point(code_point) || direct.is_some() && other.slot == direct)
        {
            let message = format!("U+{code_point:04X} already belongs to `{}`", owner.name);
            let fault = Diagnostic::error("edit::code_point_taken", message).at(&owner.place);
            return Err(fault.help("clear that glyph's code point first").into());
        }
        if !self.subfonts.is_empty() {
            return Ok(glyph.slot.or(Some(glyph.index.0)));
        }
        let used =
            others().filter_map(|other| other.slot).chain(self.encoding.duplicates.iter().map(|&(slot, _)| slot));
        let free = || used.map(|slot| slot.saturating_add(1)).fold(own_slots, u32::max);
        Ok(Some(direct.or(glyph.slot.filter(|&slot| slot >= own_slots)).unwrap_or_else(free)))
    }

    fn make_room(&mut self, slot: Option<u32>) {
        self.encoding.slots = self.encoding.slots.max(slot.map_or(0, |slot| slot.saturating_add(1)));
    }
}
