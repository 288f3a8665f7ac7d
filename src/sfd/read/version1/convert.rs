//! Making lookups from the bindings of version 1, in the order in which FontForge does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AnchorBinding, Binding, Bindings, Header, Items, names};
use crate::font::{
    Anchor, AnchorClass, AnchorKind, Feature, FeatureTag, Font, Glyph, GlyphIndex, Lookup, LookupFlags, LookupKind,
    Name, Script, Subtable, Tag,
};
use crate::report::Place;

/// GSUB's features from first to last; those joined by `=` have the same rank, and `*` is any other.
const RANKS: &str = "ccmp locl isol jalt fina fin2=falt fin3 medi med2 init rtla smcp=c2sc rlig calt=nukt=pref \
                     liga=akhn dlig=hlig=rphf cswh=blwf mset=half=abvf frac=pstf vatu pres blws abvs psts clig haln \
                     afrc=ljmo=vjmo * vert=vrt2";

/// A lookup and one of its subtables, by the order in which they were made.
type Slot = (usize, usize);

struct Converter {
    script_lists: Vec<Vec<Script>>,
    /// The lookups as they are made, with their bindings. They get their names last, since those hold their places.
    made: Vec<(Lookup, Binding)>,
    /// The newest lookup of each tag that only contexts call.
    nested: FxHashMap<Name, usize>,
}

/// Where each rule of the font goes. The lists run parallel to those of the font.
#[derive(Default)]
struct Plan {
    glyph_rules: Vec<Slot>,
    kerns: Vec<Slot>,
    kern_classes: Vec<Slot>,
    contexts: Vec<Slot>,
    state_machines: Vec<Slot>,
    /// The lookup of each call, in the order of the contexts and their rules.
    calls: Vec<Option<usize>>,
    anchor_classes: Vec<Slot>,
}

pub(in crate::sfd::read) fn convert(
    font: &mut Font,
    header: Header,
    mut items: FxHashMap<GlyphIndex, Items>,
) -> Bindings {
    let declared = header.script_lists.len();
    let mut converter = Converter { script_lists: header.script_lists, made: Vec::new(), nested: FxHashMap::default() };
    let mut plan = Plan::default();
    let glyphs = font.all_glyphs();
    let with_items: Vec<_> = glyphs.iter().filter_map(|&glyph| Some((glyph, items.get(&glyph.index)?))).collect();
    let scripts = names::Scripts::new(&glyphs);
    converter.glyph_rules(&with_items, &scripts, &mut plan);
    converter.kerning(font, &with_items, &scripts, &header.kern_classes, &mut plan);
    for (context, &binding) in font.contexts.iter().zip(&header.contexts) {
        let calls = context.rules.iter().flat_map(|rule| &rule.calls);
        plan.calls.extend(calls.map(|call| converter.nested.get(&call.lookup).copied()));
        plan.contexts.push(converter.lookup(context.kind, binding, &context.place));
    }
    for (machine, &binding) in font.state_machines.iter().zip(&header.state_machines) {
        plan.state_machines.push(converter.lookup(machine.kind, binding, &Place::default()));
    }
    plan.anchor_classes = converter.anchors(font, header.anchor_classes);
    let order = converter.order(header.feature_order.as_deref());
    converter.name(&order);
    converter.apply(font, plan, &mut items);
    let subtables =
        converter.made.iter().flat_map(|(lookup, binding)| lookup.subtables.iter().map(move |s| (s, binding)));
    // The file cannot name a script list that was made here.
    let is_made = |scripts: u16| usize::from(scripts) >= declared && scripts != Binding::NESTED;
    let as_spelled = |binding: Binding| {
        if is_made(binding.scripts) { Binding { scripts: Binding::OWN_SCRIPT, ..binding } } else { binding }
    };
    let bindings = subtables.map(|(subtable, &binding)| (subtable.name.clone(), as_spelled(binding))).collect();
    font.lookups = order.into_iter().map(|number| std::mem::take(&mut converter.made[number].0)).collect();
    bindings
}

impl Converter {
    fn lookup(&mut self, kind: LookupKind, binding: Binding, place: &Place) -> Slot {
        let mut lookup = Lookup { kind, place: place.clone(), ..Lookup::default() };
        lookup.flags = LookupFlags::from_bits(binding.flags.into());
        lookup.store_in_afm = binding.tag == Tag::new(b"liga").into();
        match binding.tag {
            FeatureTag::OpenType(tag) if binding.scripts == Binding::NESTED => {
                self.nested.insert(tag.to_string().into(), self.made.len());
            }
            tag => {
                let anywhere = || vec![Script::new(Tag::DEFAULT_SCRIPT, vec![Tag::DEFAULT_LANGUAGE])];
                let scripts = self.script_lists.get(usize::from(binding.scripts)).cloned().unwrap_or_else(anywhere);
                lookup.features.push(Feature { tag, scripts });
            }
        }
        self.made.push((lookup, binding));
        self.subtable(self.made.len() - 1, place)
    }

    fn subtable(&mut self, number: usize, place: &Place) -> Slot {
        let (lookup, binding) = &mut self.made[number];
        let vertical = lookup.kind == LookupKind::PairPosition && binding.tag == Tag::new(b"vkrn").into();
        lookup.subtables.push(Subtable { vertical, place: place.clone(), ..Subtable::default() });
        (number, lookup.subtables.len() - 1)
    }

    /// Gives a binding that names no scripts the longest list with the glyph's script, or a new list.
    fn complete(&mut self, binding: Binding, script: impl FnOnce() -> Tag) -> Binding {
        if binding.scripts != Binding::OWN_SCRIPT {
            return binding;
        }
        let script = script();
        let lists = self.script_lists.iter().enumerate().filter(|(_, list)| list.iter().any(|s| s.tag == script));
        let found = lists.rev().max_by_key(|(_, list)| list.len()).map(|(number, _)| number);
        let number = found.unwrap_or_else(|| {
            self.script_lists.push(vec![Script::new(script, vec![Tag::DEFAULT_LANGUAGE])]);
            self.script_lists.len() - 1
        });
        Binding { scripts: u16::try_from(number).unwrap_or(Binding::OWN_SCRIPT), ..binding }
    }

    fn glyph_rules(&mut self, glyphs: &[(&Glyph, &Items)], scripts: &names::Scripts, plan: &mut Plan) {
        let mut slots = FxHashMap::default();
        for &(glyph, items) in glyphs {
            for (rule, &binding) in glyph.rules.iter().zip(&items.rules) {
                let (kind, binding) = (rule.action.lookup_kind(), self.complete(binding, || scripts.of(glyph, rule)));
                let slot = slots.entry((kind, binding)).or_insert_with(|| self.lookup(kind, binding, &glyph.place));
                plan.glyph_rules.push(*slot);
            }
        }
    }

    fn kerning(
        &mut self,
        font: &Font,
        glyphs: &[(&Glyph, &Items)],
        scripts: &names::Scripts,
        classes: &[Binding],
        plan: &mut Plan,
    ) {
        let mut slots = FxHashMap::default();
        for &(glyph, items) in glyphs {
            for old in &items.kerns {
                let binding = self.complete(old.binding, || scripts.of_glyph(glyph));
                let make = || self.lookup(LookupKind::PairPosition, binding, &glyph.place);
                plan.kerns.push(*slots.entry(binding).or_insert_with(make));
            }
        }
        for (kerning, &binding) in font.kern_classes.iter().zip(classes) {
            let slot = match slots.get(&binding) {
                Some(&(number, _)) => self.subtable(number, &kerning.place),
                None => self.lookup(LookupKind::PairPosition, binding, &kerning.place),
            };
            slots.insert(binding, slot);
            plan.kern_classes.push(slot);
        }
    }

    fn anchors(&mut self, font: &mut Font, mut bindings: Vec<AnchorBinding>) -> Vec<Slot> {
        split_ligature_classes(font, &mut bindings);
        let mut slots = FxHashMap::default();
        let slot = |(class, old): (&AnchorClass, AnchorBinding)| {
            *slots.entry(old).or_insert_with(|| self.lookup(old.kind, old.binding, &class.place))
        };
        font.anchor_classes.iter().zip(bindings).map(slot).collect()
    }

    /// Each new lookup goes to the front of its table, and GSUB is then sorted by feature.
    fn order(&self, feature_order: Option<&[FeatureTag]>) -> Vec<usize> {
        let listed =
            feature_order.map(|tags| tags.iter().copied().zip(0..tags.len()).rev().collect::<FxHashMap<_, _>>());
        let standard = |tag: &str| RANKS.split(' ').position(|rank| rank.split('=').any(|known| known == tag));
        let rank = |lookup: &Lookup| match (lookup.features.first().map(|feature| feature.tag), &listed) {
            _ if lookup.kind.is_positioning() => None,
            (None, _) => Some(usize::MAX),
            (Some(tag), Some(listed)) => Some(listed.get(&tag).copied().unwrap_or(usize::MAX)),
            (Some(FeatureTag::OpenType(tag)), None) => standard(&tag.to_string()).or_else(|| standard("*")),
            (Some(FeatureTag::Apple(..)), None) => standard("*"),
        };
        let mut order: Vec<usize> = (0..self.made.len()).rev().collect();
        order.sort_by_cached_key(|&number| (self.made[number].0.kind.is_positioning(), rank(&self.made[number].0)));
        order
    }

    fn name(&mut self, order: &[usize]) {
        let mut counts = [0, 0];
        let mut taken = FxHashSet::default();
        for &number in order {
            let lookup = &mut self.made[number].0;
            let count = &mut counts[usize::from(lookup.kind.is_positioning())];
            let mut name = format!("{} lookup {count}", names::describe(lookup));
            *count += 1;
            if !taken.insert(name.clone()) {
                name.push_str(" of GPOS");
            }
            let several = lookup.subtables.len() > 1;
            for (position, subtable) in lookup.subtables.iter_mut().enumerate() {
                subtable.name = match position {
                    _ if !several => format!("{name} subtable"),
                    0 => format!("{name} per glyph data 0"),
                    _ => format!("{name} kerning class {position}"),
                }
                .into();
            }
            lookup.name = name.into();
        }
    }

    fn apply(&self, font: &mut Font, plan: Plan, items: &mut FxHashMap<GlyphIndex, Items>) {
        let subtables =
            |slots: Vec<Slot>| slots.into_iter().map(|(at, sub)| self.made[at].0.subtables[sub].name.clone());
        let (mut of_rules, mut of_kerns) = (subtables(plan.glyph_rules), subtables(plan.kerns));
        for glyph in font.all_glyphs_mut() {
            let Some(items) = items.remove(&glyph.index) else { continue };
            glyph.rules.iter_mut().zip(&mut of_rules).for_each(|(rule, name)| rule.subtable = name);
            for (mut old, name) in items.kerns.into_iter().zip(&mut of_kerns) {
                old.kern.subtable = name;
                if old.vertical { &mut glyph.vertical_kerns } else { &mut glyph.kerns }.push(old.kern);
            }
        }
        let Font { kern_classes, contexts, state_machines, anchor_classes, .. } = font;
        kern_classes.iter_mut().zip(subtables(plan.kern_classes)).for_each(|(table, name)| table.subtable = name);
        anchor_classes
            .iter_mut()
            .zip(subtables(plan.anchor_classes))
            .for_each(|(class, name)| class.subtable = Some(name));
        let lookup_name = |number: usize| self.made[number].0.name.clone();
        let mut called = plan.calls.into_iter();
        for (context, name) in contexts.iter_mut().zip(subtables(plan.contexts)) {
            context.subtable = name;
            for rule in &mut context.rules {
                rule.calls.retain_mut(|call| called.next().flatten().map(|at| call.lookup = lookup_name(at)).is_some());
            }
        }
        for (machine, name) in state_machines.iter_mut().zip(subtables(plan.state_machines)) {
            machine.subtable = name;
            let entries = machine.states.iter_mut().flatten();
            for call in entries.flat_map(|entry| [&mut entry.mark_lookup, &mut entry.current_lookup]) {
                *call = call.as_ref().and_then(|tag| self.nested.get(tag)).copied().map(lookup_name);
            }
        }
    }
}

/// One class could attach marks to both bases and ligatures. Now that takes two classes, with the same marks.
fn split_ligature_classes(font: &mut Font, bindings: &mut Vec<AnchorBinding>) {
    let classes_with = |kind| {
        let anchors = font.all_glyphs().into_iter().flat_map(|glyph| &glyph.anchors);
        anchors.filter(|anchor| anchor.kind == kind).map(|anchor| anchor.class.clone()).collect::<FxHashSet<Name>>()
    };
    let (on_bases, on_ligatures) = (classes_with(AnchorKind::Base), classes_with(AnchorKind::Ligature));
    let (mut copies, mut classes) = (FxHashMap::default(), Vec::new());
    for (class, old) in font.anchor_classes.drain(..).zip(std::mem::take(bindings)) {
        let for_ligatures = AnchorBinding { kind: LookupKind::MarkToLigature, ..old };
        if old.kind != LookupKind::MarkToBase || !on_ligatures.contains(&class.name) {
            classes.push((class, old));
        } else if on_bases.contains(&class.name) {
            let copy = AnchorClass { name: format!("Ligature {}", class.name).into(), ..class.clone() };
            copies.insert(class.name.clone(), copy.name.clone());
            classes.extend([(class, old), (copy, for_ligatures)]);
        } else {
            classes.push((class, for_ligatures));
        }
    }
    (font.anchor_classes, *bindings) = classes.into_iter().unzip();
    for glyph in font.all_glyphs_mut() {
        let mut marks = Vec::new();
        for anchor in &mut glyph.anchors {
            match (copies.get(&anchor.class), anchor.kind) {
                (Some(copy), AnchorKind::Ligature) => anchor.class = copy.clone(),
                (Some(copy), AnchorKind::Mark) => marks.push(Anchor { class: copy.clone(), ..anchor.clone() }),
                _ => {}
            }
        }
        glyph.anchors.extend(marks);
    }
}
