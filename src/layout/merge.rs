//! Adding one layout's rules to another's.

use super::{Group, Layout, LookupFlags, LookupId, Rules, TableKind};

impl Layout {
    /// Appends the lookups of `other`, which must number its glyphs alike, and links them to their features.
    ///
    /// Where both define a glyph's class or carets, or a feature's parameters, `other` wins.
    pub fn merge(&mut self, mut other: Layout) {
        let kern_table = self.take_kern_table();
        let filters: Vec<_> = (1..=other.gdef.mark_classes.len())
            .map(|class| self.adopt_mark_class(std::mem::take(&mut other.gdef.mark_classes[class - 1])))
            .collect();
        let sets: Vec<_> = other.gdef.mark_sets.drain(..).map(|set| self.adopt_mark_set(set)).collect();
        for kind in TableKind::BOTH {
            let (table, added) = (self.table_mut(kind), std::mem::take(other.table_mut(kind)));
            let offset = table.lookups.len();
            let moved = |id: LookupId| LookupId(id.0 + offset);
            for mut lookup in added.lookups {
                let flags = &mut lookup.flags;
                let class = usize::from(flags.mark_class).checked_sub(1).and_then(|index| filters.get(index));
                let set = flags.mark_set.and_then(|set| sets.get(usize::from(set)).copied());
                flags.mark_class = class.map_or(0, |class| class.mark_class);
                flags.mark_set = set.or(class.and_then(|class| class.mark_set));
                for subtable in &mut lookup.subtables {
                    if let Rules::Context(rules) = &mut subtable.rules {
                        rules.iter_mut().flat_map(|rule| &mut rule.calls).for_each(|c| c.lookup = moved(c.lookup));
                    }
                }
                table.push(lookup);
            }
            for (script, languages) in added.scripts {
                table.scripts.entry(script).or_default();
                for (language, added) in languages {
                    let lang_sys = table.lang_sys_mut(script, language);
                    for (feature, lookups) in added.features {
                        lang_sys.features.entry(feature).or_default().extend(lookups.into_iter().map(moved));
                    }
                    if let Some((feature, lookups)) = added.required {
                        lang_sys.required.get_or_insert((feature, Vec::new())).1.extend(lookups.into_iter().map(moved));
                    }
                }
            }
        }
        self.gdef.classes.append(&mut other.gdef.classes);
        self.gdef.carets.append(&mut other.gdef.carets);
        self.gdef.attach_points.append(&mut other.gdef.attach_points);
        self.feature_params.append(&mut other.feature_params);
        self.groups.append(&mut other.groups);
        self.add_kern_table(kern_table);
    }

    /// The flags that select these marks. Classes must be disjoint, so one that overlaps another becomes a set.
    fn adopt_mark_class(&mut self, class: Group) -> LookupFlags {
        let classes = &mut self.gdef.mark_classes;
        let index = match classes.iter().position(|known| known.glyphs == class.glyphs) {
            Some(index) => index,
            None if classes.len() < 255 && !classes.iter().any(|known| known.glyphs.intersects(&class.glyphs)) => {
                classes.push(class);
                classes.len() - 1
            }
            None => return LookupFlags { mark_set: Some(self.adopt_mark_set(class)), ..LookupFlags::default() },
        };
        LookupFlags { mark_class: index as u8 + 1, ..LookupFlags::default() }
    }

    fn adopt_mark_set(&mut self, set: Group) -> u16 {
        let sets = &mut self.gdef.mark_sets;
        sets.iter().position(|known| known.glyphs == set.glyphs).unwrap_or_else(|| {
            sets.push(set);
            sets.len() - 1
        }) as u16
    }
}
