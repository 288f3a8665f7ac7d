//! A binary font as LuaTeX loads it: its lookups as they are stored, under LuaTeX's names.

use indexmap::IndexSet;
use read_fonts::FontRef;
use read_fonts::types::Tag as RawTag;
use rustc_hash::FxHashSet;

use super::contexts::DeferredContext;
use super::measures::Measures;
use super::naming::{self, Content};
use super::pfminfo::Os2Extras;
use super::view::SfntExtras;
use super::{Extras, kerning};
use crate::font::{
    self, Action, Anchor, AnchorClass, AnchorKind, Carets, Context, ContextFormat, ContextRule, DesignSize, FeatureTag,
    Font, Glyph, GlyphClass, GlyphNames, GlyphRule, Group, Kern, KernClasses, LocalText, Lookup, LookupKind, Name,
    Pattern, Point, Sequence, Subtable, Tag, TrueTypeTable,
};
use crate::layout::stored::{StoredLayout, StoredLookup, StoredRules};
use crate::layout::{self, Caret, ClassPairs, FeatureParams, GlyphId, GlyphSet, MarkAttachment, PairValue, Rules};
use crate::limits;
use crate::report::{Diagnostic, Result};

/// Completes a font that was read from `sfnt` without outlines and lookups.
pub(crate) fn import_sfnt(font: &mut Font, sfnt: &FontRef, layout: StoredLayout) -> Result<Extras> {
    follow_conventions(font, sfnt);
    let mut header = Font::default();
    let mut importer = Importer::new(font.all_glyphs_mut(), &mut header);
    importer.gdef(&layout.gdef);
    importer.table(layout.gsub, 0)?;
    let mut gpos = layout.gpos;
    gpos.extend(layout.kern.into_iter().map(|(vertical, rules)| importer.legacy_kerning(vertical, rules)));
    importer.table(gpos, 1)?;
    let mut extras = importer.finish();
    extras.os2 = Os2Extras::of(sfnt);
    extras.measures = Measures::of_sfnt(sfnt, extras.glyph_names.len());
    let Font { lookups, kern_classes, contexts, anchor_classes, mark_classes, mark_sets, .. } = header;
    let design_size = layout.feature_params.get(&Tag::new(b"size")).and_then(design_size);
    let rest = std::mem::take(font);
    *font = Font { lookups, kern_classes, contexts, anchor_classes, mark_classes, mark_sets, design_size, ..rest };
    Ok(Extras { sfnt: Some(extras), ..Extras::default() })
}

/// Where LuaTeX's older FontForge reads a font otherwise than today's.
fn follow_conventions(font: &mut Font, sfnt: &FontRef) {
    const VERSION_NAME: u16 = 5;
    font.underline_position += 2.0 * (font.underline_width / 2.0).trunc();
    font.mac_style = None;
    if font.is_quadratic() && font.names.iter().all(|names| !names.strings.contains_key(&VERSION_NAME)) {
        font.version = Some("1.0".to_owned());
    }
    if font.os2.version.is_some_and(|version| version < 4) {
        font.os2.use_typo_metrics = Some(true);
    }
    let origins = sfnt.table_data(RawTag::new(b"VORG"));
    font.tables.extend(origins.map(|table| TrueTypeTable::new(Tag::new(b"VORG"), table.as_bytes())));
    if let Some(cid) = &font.cid {
        for glyph in font.subfonts.iter_mut().flat_map(|subfont| &mut subfont.glyphs).filter(|glyph| glyph.index.0 > 0)
        {
            glyph.name = format!("{:.32}.{}", cid.ordering, glyph.index.0).into();
        }
    }
}

fn design_size(parameters: &FeatureParams) -> Option<DesignSize> {
    const WINDOWS: u16 = 3;
    let &FeatureParams::Size { design_size: size, subfamily: style_id, range, ref names } = parameters else {
        return None;
    };
    let names = names.iter().filter(|name| name.platform == WINDOWS);
    Some(DesignSize {
        size,
        range,
        style_id,
        names: names.map(|name| LocalText::new(name.language, &name.text)).collect(),
    })
}

/// How a pair subtable is shown, which follows from its value formats.
#[derive(Clone, Copy, PartialEq)]
enum PairForm {
    Horizontal,
    /// The advance of the second glyph.
    RightToLeft,
    Vertical,
    /// Not plain kerning: a `pair` rule for each pair.
    General,
}

const X_ADVANCE: u16 = 0x04;
const Y_ADVANCE: u16 = 0x08;

impl PairForm {
    fn of(formats: [u16; 2], right_to_left: bool) -> Self {
        match formats {
            [Y_ADVANCE | 0x88, 0] => Self::Vertical,
            [0, X_ADVANCE | 0x44] if right_to_left => Self::RightToLeft,
            [X_ADVANCE | 0x44, 0] if !right_to_left => Self::Horizontal,
            _ => Self::General,
        }
    }

    fn amount(self, [first, second]: &PairValue) -> i16 {
        match self {
            Self::Vertical => first.y_advance,
            Self::RightToLeft => second.x_advance,
            Self::Horizontal | Self::General => first.x_advance,
        }
    }
}

struct Importer<'a> {
    /// By glyph id.
    glyphs: Vec<&'a mut Glyph>,
    /// Collects what belongs to no glyph.
    header: &'a mut Font,
    extras: SfntExtras,
    /// The pairs that are kerned so far, and whether vertically. A second value for one becomes a `pair` rule.
    kerned: FxHashSet<(GlyphId, GlyphId, bool)>,
    /// How many pairs the class subtables have been expanded to.
    expanded: usize,
}

impl<'a> Importer<'a> {
    fn new(glyphs: Vec<&'a mut Glyph>, header: &'a mut Font) -> Self {
        let glyph_names = glyphs.iter().map(|glyph| glyph.name.clone()).collect();
        let extras = SfntExtras { glyph_names, ..SfntExtras::default() };
        Self { glyphs, header, extras, kerned: FxHashSet::default(), expanded: 0 }
    }

    /// LuaTeX lists each glyph's rules from the last that it read to the first.
    fn finish(self) -> SfntExtras {
        for glyph in self.glyphs {
            glyph.rules.reverse();
            glyph.kerns.reverse();
            glyph.vertical_kerns.reverse();
        }
        self.extras
    }

    fn name(&self, id: GlyphId) -> Name {
        self.extras.glyph_names[id.index()].clone()
    }

    fn names(&self, ids: &[GlyphId]) -> GlyphNames {
        ids.iter().map(|&id| self.name(id)).collect()
    }

    fn gdef(&mut self, gdef: &layout::Gdef) {
        for (id, class) in &gdef.classes {
            self.glyphs[id.index()].class = match class {
                layout::GlyphClass::Base => GlyphClass::Base,
                layout::GlyphClass::Ligature => GlyphClass::Ligature,
                layout::GlyphClass::Mark => GlyphClass::Mark,
                layout::GlyphClass::Component => GlyphClass::Component,
            };
        }
        for (id, carets) in &gdef.carets {
            let positions = carets.iter().map(|caret| if let Caret::Coordinate(at, _) = caret { *at } else { 0 });
            self.glyphs[id.index()].carets = Some(Carets::new(positions.collect()));
        }
        let groups = |stem: &str, first: usize, groups: &[layout::Group]| {
            (first..)
                .zip(groups)
                .map(|(n, group)| Group::new(format!("{stem}-{n}"), self.names(&group.glyphs)))
                .collect()
        };
        let (classes, sets) = (groups("MarkClass", 1, &gdef.mark_classes), groups("MarkSet", 0, &gdef.mark_sets));
        (self.header.mark_classes, self.header.mark_sets) = (classes, sets);
    }

    /// A subtable of `kern`, under the scripts of its first glyphs, the last one found first.
    fn legacy_kerning(&self, vertical: bool, rules: Rules) -> StoredLookup {
        let formats = [if vertical { Y_ADVANCE } else { X_ADVANCE }, 0];
        let (mut firsts, rules): (Vec<_>, _) = match rules {
            Rules::GlyphPairs(rules) => {
                (rules.pairs.keys().map(|&(first, _)| first).collect(), StoredRules::GlyphPairs(formats, rules))
            }
            Rules::ClassPairs(rules) => {
                (rules.first.iter().flat_map(GlyphSet::iter).collect(), StoredRules::ClassPairs(formats, rules))
            }
            other => (Vec::new(), StoredRules::Plain(other)),
        };
        firsts.dedup();
        let script = |id: GlyphId| self.glyphs[id.index()].script().unwrap_or(Tag::DEFAULT_SCRIPT);
        let scripts: IndexSet<_> = firsts.into_iter().map(script).collect();
        let features = vec![kerning::feature(vertical, scripts.into_iter().rev())];
        StoredLookup { kind: LookupKind::PairPosition, flags: Default::default(), features, subtables: vec![rules] }
    }

    /// Adds the lookups of GSUB (`table` 0) or GPOS (1).
    fn table(&mut self, lookups: Vec<StoredLookup>, table: usize) -> Result<()> {
        for (index, StoredLookup { kind, flags, mut features, subtables }) in lookups.into_iter().enumerate() {
            let name = naming::lookup_name(kind, index, features.last().map_or(&[], |feature| &feature.scripts));
            let suffix = naming::suffix(&features).filter(|_| kind == LookupKind::SingleSubstitution);
            features.sort_by_key(|feature| if let FeatureTag::OpenType(tag) = feature.tag { Some(tag) } else { None });
            features.iter_mut().for_each(|feature| feature.scripts.sort_by_key(|script| script.tag));
            let bits = u32::from(flags.bits()) | u32::from(flags.mark_set.unwrap_or(0)) << 16;
            let mut lookup = Lookup { flags: font::LookupFlags::from_bits(bits), features, ..Lookup::new(name, kind) };
            let count = subtables.len();
            for (position, rules) in subtables.into_iter().enumerate() {
                let name = naming::subtable_name(&lookup.name, position, count, content(&rules, flags.right_to_left));
                let mut subtable = Subtable { suffix: suffix.map(str::to_owned), ..Subtable::new(name) };
                self.subtable(&lookup, &mut subtable, rules)?;
                lookup.subtables.push(subtable);
            }
            self.extras.lookup_names[table].push(lookup.name.clone());
            self.header.lookups.push(lookup);
        }
        Ok(())
    }

    fn subtable(&mut self, lookup: &Lookup, subtable: &mut Subtable, rules: StoredRules) -> Result<()> {
        let name = &subtable.name;
        match rules {
            StoredRules::Plain(rules) => self.plain(name, rules),
            StoredRules::Context(stored) => {
                self.extras.contexts.push(DeferredContext { subtable: name.clone(), kind: lookup.kind, stored });
            }
            StoredRules::GlyphPairs(formats, rules) => {
                let form = PairForm::of(formats, lookup.flags.right_to_left);
                rules.pairs.into_iter().for_each(|(pair, values)| self.pair(name, form, pair, values));
            }
            StoredRules::ClassPairs(formats, rules) => match PairForm::of(formats, lookup.flags.right_to_left) {
                PairForm::General => self.expand_classes(name, &rules)?,
                form => {
                    self.kern_classes(name, form, &rules);
                    subtable.vertical = form == PairForm::Vertical;
                }
            },
        }
        Ok(())
    }

    fn rule(&mut self, glyph: GlyphId, subtable: &Name, action: Action) {
        self.glyphs[glyph.index()].rules.push(GlyphRule::new(subtable.clone(), action));
    }

    fn plain(&mut self, name: &Name, rules: Rules) {
        match rules {
            Rules::Single(map) => {
                map.into_iter().for_each(|(id, new)| self.rule(id, name, Action::Single(self.name(new))))
            }
            Rules::Multiple(map) => {
                map.into_iter().for_each(|(id, new)| self.rule(id, name, Action::Multiple(self.names(&new))));
            }
            Rules::Alternate(map) => {
                map.into_iter().for_each(|(id, new)| self.rule(id, name, Action::Alternate(self.names(&new))));
            }
            Rules::Ligature(all) => {
                all.iter().for_each(|one| self.rule(one.glyph, name, Action::Ligature(self.names(&one.components))));
            }
            Rules::SinglePos(map) => {
                map.into_iter().for_each(|(id, value)| self.rule(id, name, Action::Position(value)))
            }
            Rules::ReverseChain(chain) => self.reverse_chain(name, &chain),
            Rules::Cursive(cursive) => self.cursive(name, &cursive),
            Rules::MarkToBase(rules) => self.attachment(name, &rules, AnchorKind::Base),
            Rules::MarkToLigature(rules) => self.attachment(name, &rules, AnchorKind::Ligature),
            Rules::MarkToMark(rules) => self.attachment(name, &rules, AnchorKind::BaseMark),
            // These have a stored form of their own.
            Rules::Context(_) | Rules::GlyphPairs(_) | Rules::ClassPairs(_) => {}
        }
    }

    fn reverse_chain(&mut self, subtable: &Name, chain: &layout::ReverseChain) {
        let sets = |sets: &[GlyphSet]| sets.iter().map(|set| self.names(set)).collect();
        let (old, new): (Vec<_>, Vec<_>) = chain.substitutions.iter().map(|(old, new)| (*old, *new)).unzip();
        let parts = Sequence {
            backtrack: sets(&chain.backtrack),
            input: vec![self.names(&old)],
            lookahead: sets(&chain.lookahead),
        };
        let rule =
            ContextRule { replacements: self.names(&new), ..ContextRule::new(Pattern::Coverages(parts), Vec::new()) };
        self.header.contexts.push(Context {
            subtable: subtable.clone(),
            kind: LookupKind::ReverseSubstitution,
            format: ContextFormat::Coverages,
            rules: vec![rule],
            ..Context::default()
        });
    }

    fn pair(&mut self, subtable: &Name, form: PairForm, (first, second): (GlyphId, GlyphId), values: PairValue) {
        let vertical = form == PairForm::Vertical;
        if form == PairForm::General || !self.kerned.insert((first, second, vertical)) {
            return self.rule(first, subtable, Action::Pair { second: self.name(second), values });
        }
        let kern = Kern::new(self.glyphs[second.index()].index, form.amount(&values), subtable.clone());
        let glyph = &mut self.glyphs[first.index()];
        if vertical { &mut glyph.vertical_kerns } else { &mut glyph.kerns }.push(kern);
    }

    fn kern_classes(&mut self, subtable: &Name, form: PairForm, rules: &ClassPairs) {
        let classes = |sets: &[GlyphSet]| sets.iter().map(|set| self.names(set).into()).collect();
        let mut values = vec![0; rules.first.len() * rules.second.len()];
        for (&(row, column), value) in &rules.cells {
            values[usize::from(row) * rules.second.len() + usize::from(column)] = form.amount(value);
        }
        let (first, second, vertical) = (classes(&rules.first), classes(&rules.second), form == PairForm::Vertical);
        let classes =
            KernClasses { subtable: subtable.clone(), first, second, values, vertical, ..KernClasses::default() };
        self.header.kern_classes.push(classes);
    }

    /// The table has no form for classes that do more than kern, and lists their pairs.
    fn expand_classes(&mut self, subtable: &Name, rules: &ClassPairs) -> Result<()> {
        let listed: GlyphSet = rules.second.iter().flat_map(GlyphSet::iter).collect();
        let unlisted: GlyphSet =
            (0..=u16::MAX).take(self.glyphs.len()).map(GlyphId).filter(|&id| !listed.contains(id)).collect();
        self.expand(self.glyphs.len() / 16)?;
        for (&(row, column), values) in &rules.cells {
            let firsts = &rules.first[usize::from(row)];
            let seconds = if column == 0 { &unlisted } else { &rules.second[usize::from(column)] };
            self.expand(firsts.len() * seconds.len())?;
            for first in firsts.iter() {
                seconds
                    .iter()
                    .for_each(|second| self.pair(subtable, PairForm::General, (first, second), values.clone()));
            }
        }
        Ok(())
    }

    fn expand(&mut self, pairs: usize) -> Result<()> {
        self.expanded += pairs;
        if self.expanded <= limits::TABLE_PAIRS {
            return Ok(());
        }
        let message = format!("the class pairs of 'GPOS' come to more than {} glyph pairs", limits::TABLE_PAIRS);
        Err(Diagnostic::error("limit::expansion", message)
            .help("`sfdkit convert FONT -o OUT.fea` keeps them as classes")
            .into())
    }

    fn anchor_class(&mut self, stem: &str, subtable: &Name) -> Name {
        let name = Name::from(format!("{stem}-{}", self.header.anchor_classes.len()));
        self.header.anchor_classes.push(AnchorClass::new(name.clone(), Some(subtable.clone())));
        name
    }

    fn anchor(&mut self, glyph: GlyphId, class: &Name, kind: AnchorKind, component: u16, at: &layout::Anchor) {
        let anchor = Anchor::new(class.clone(), kind, Point::new(at.x.into(), at.y.into()));
        self.glyphs[glyph.index()].anchors.push(Anchor { component, contour_point: at.contour_point, ..anchor });
    }

    fn cursive(&mut self, subtable: &Name, rules: &layout::Cursive) {
        let class = self.anchor_class("Cursive", subtable);
        for (&glyph, anchors) in &rules.glyphs {
            anchors.entry.iter().for_each(|at| self.anchor(glyph, &class, AnchorKind::Entry, 0, at));
            anchors.exit.iter().for_each(|at| self.anchor(glyph, &class, AnchorKind::Exit, 0, at));
        }
    }

    fn attachment(&mut self, subtable: &Name, rules: &MarkAttachment, base: AnchorKind) {
        let classes: Vec<_> = rules.classes.iter().map(|_| self.anchor_class("Anchor", subtable)).collect();
        for (&glyph, (class, at)) in &rules.marks {
            self.anchor(glyph, &classes[usize::from(*class)], AnchorKind::Mark, 0, at);
        }
        for (&glyph, components) in &rules.bases {
            for (component, anchors) in (0..=u16::MAX).zip(components) {
                let present = classes.iter().zip(anchors).filter_map(|(class, at)| Some((class, at.as_ref()?)));
                present.for_each(|(class, at)| self.anchor(glyph, class, base, component, at));
            }
        }
    }
}

fn content(rules: &StoredRules, right_to_left: bool) -> Content {
    match rules {
        StoredRules::Context(_) | StoredRules::Plain(Rules::ReverseChain(_)) => Content::Context,
        StoredRules::ClassPairs(formats, _) if PairForm::of(*formats, right_to_left) != PairForm::General => {
            Content::KernClasses
        }
        StoredRules::Plain(
            Rules::Cursive(_) | Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_),
        ) => Content::Anchors,
        _ => Content::PerGlyph,
    }
}
