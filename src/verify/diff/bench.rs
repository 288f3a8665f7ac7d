//! Shaping runs of glyphs with both fonts.
//!
//! Each glyph is reached through a private-use character, and the plain shaper is used whatever the script. So a result
//! speaks of the lookups, and not of a script's reordering.

use std::sync::{Arc, Mutex, PoisonError};

use harfrust::{Buffer, Feature, FontFuncs, Language, Script, ShapePlan, ShaperFont};
use rustc_hash::FxHashMap;

use super::pairing::{Pairing, Step};
use super::subject::Subject;
use super::{Setting, Side};
use crate::font::Tag;
use crate::layout::GlyphId;
use crate::verify::Shaped;

const FIRST_CODE: u32 = 0xF_0000;
/// It is written in either direction and has no shaper of its own.
const PLAIN_SCRIPT: Script = Script::OLD_ITALIC;
/// The features that the plain shaper turns on unasked.
const DEFAULT_FEATURES: [&[u8; 4]; 23] = [
    b"abvm", b"blwm", b"calt", b"ccmp", b"clig", b"curs", b"dist", b"dnom", b"frac", b"kern", b"liga", b"locl",
    b"ltra", b"ltrm", b"mark", b"mkmk", b"numr", b"rand", b"rclt", b"rlig", b"rtla", b"rtlm", b"rvrn",
];
/// The plans that are kept for reuse. They take a few kilobytes each.
const PLANS: usize = 20_000;
/// A run that grows by more glyphs than this has run away, as has one that the shaper gives up on.
const LONGEST: usize = 256;
const RUNAWAYS: usize = 4;

/// What the threads of a comparison share.
pub(super) struct Bench<'a> {
    subjects: [&'a Subject<'a>; 2],
    pairing: &'a Pairing,
    glyphs: [Glyphs; 2],
    plans: Mutex<FxHashMap<Setting, Arc<[ShapePlan; 2]>>>,
}

/// A character map by the glyph ids of A, and A's metrics: a changed advance is reported once, not for every lookup.
struct Glyphs {
    by_code: Vec<Option<GlyphId>>,
    advances: Vec<i32>,
    em: i32,
}

impl FontFuncs for Glyphs {
    fn nominal_glyph(&self, _: &ShaperFont, code: u32) -> Option<harfrust::GlyphId> {
        self.by_code.get(code.checked_sub(FIRST_CODE)? as usize)?.map(|glyph| glyph.0.into())
    }

    fn glyph_h_advance(&self, _: &ShaperFont, glyph: harfrust::GlyphId) -> i32 {
        self.advances.get(glyph.to_u32() as usize).copied().unwrap_or(0)
    }

    fn glyph_v_advance(&self, _: &ShaperFont, _: harfrust::GlyphId) -> i32 {
        -self.em
    }

    fn glyph_v_origin(&self, _: &ShaperFont, _: harfrust::GlyphId) -> (i32, i32) {
        (0, 0)
    }
}

impl<'a> Bench<'a> {
    pub fn new(subjects: [&'a Subject<'a>; 2], pairing: &'a Pairing) -> Self {
        let [a, b] = subjects;
        let em = a.shaper.font.units_per_em().into();
        let mut advances = b.advances.clone();
        pairing.pairs().for_each(|pair| advances[pair[1].index()] = a.advances[pair[0].index()]);
        let partners = a.glyphs().ids().map(|glyph| pairing.partner(Side::A, glyph.0.into())).collect();
        let own = Glyphs { by_code: a.glyphs().ids().map(Some).collect(), advances: a.advances.clone(), em };
        Self { subjects, pairing, glyphs: [own, Glyphs { by_code: partners, advances, em }], plans: Mutex::default() }
    }

    pub fn tester(&self) -> Tester<'_> {
        let font =
            |side: usize| ShaperFont::new(&self.subjects[side].shaper.font).with_font_funcs(Some(&self.glyphs[side]));
        Tester { bench: self, fonts: [font(0), font(1)], buffers: [Buffer::new(), Buffer::new()], runaways: 0 }
    }

    /// Turning on a required feature would only move it among the shaper's stages, and formats name it differently.
    fn is_only_required(&self, setting: &Setting, feature: Tag) -> bool {
        let tables = self.subjects.iter().flat_map(|subject| [&subject.layout.gsub, &subject.layout.gpos]);
        let mut systems = tables.filter_map(|table| table.scripts.get(&setting.script)?.get(&setting.language));
        systems.clone().any(|system| system.required.as_ref().is_some_and(|(tag, _)| *tag == feature))
            && systems.all(|system| !system.features.contains_key(&feature))
    }

    fn plans(&self, setting: &Setting) -> Arc<[ShapePlan; 2]> {
        let known = || self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plans) = known().get(setting) {
            return plans.clone();
        }
        let hex = |tag: Tag| format!("{:08x}", u32::from_be_bytes(tag.to_bytes()));
        let language = Language::new(format!("x-hbsc-{}-hbot-{}", hex(setting.script), hex(setting.language)));
        let off = DEFAULT_FEATURES.into_iter().chain([b"vert"]).map(|tag| (*tag, 0));
        let on = setting
            .features
            .iter()
            .filter(|&&tag| !self.is_only_required(setting, tag))
            .map(|tag| (tag.to_bytes(), setting.value));
        let features =
            Vec::from_iter(off.chain(on).map(|(tag, value)| Feature::new(harfrust::Tag::new(&tag), value, ..)));
        let direction = setting.direction.to_harfrust();
        let plans = Arc::new(self.subjects.map(|subject| {
            ShapePlan::new(&subject.shaper.font, direction, Some(PLAIN_SCRIPT), language.as_ref(), &features)
        }));
        let mut known = known();
        if known.len() >= PLANS {
            known.clear();
        }
        known.insert(setting.clone(), plans.clone());
        plans
    }
}

/// One thread's shapers. Runs are given by the glyph ids of A.
pub(super) struct Tester<'a> {
    bench: &'a Bench<'a>,
    fonts: [ShaperFont<'a, 'a>; 2],
    buffers: [Buffer; 2],
    runaways: usize,
}

impl Tester<'_> {
    pub fn differs(&mut self, run: &[GlyphId], setting: &Setting) -> bool {
        let plans = self.bench.plans(setting);
        for (side, buffer) in self.buffers.iter_mut().enumerate() {
            buffer.clear();
            (0..).zip(run).for_each(|(cluster, glyph)| buffer.push(FIRST_CODE + u32::from(glyph.0), cluster));
            buffer.set_direction(setting.direction.to_harfrust());
            buffer.set_script(Some(PLAIN_SCRIPT));
            let shaped =
                harfrust::shape(&self.fonts[side], buffer, harfrust::ShapeOptions::new().plan(Some(&plans[side])));
            let ran_away = shaped.is_err() || !buffer.allocation_successful() || buffer.len() > run.len() + LONGEST;
            self.runaways += usize::from(ran_away);
        }
        !self.bench.pairing.same_result(steps(&self.buffers[0]), steps(&self.buffers[1]))
    }

    /// Whether lookups have run away so often that more runs would take too long.
    pub fn is_exhausted(&self) -> bool {
        self.runaways >= RUNAWAYS
    }

    /// Whether one font left the last run's glyphs as they were.
    pub fn left_alone(&self, side: Side, run: &[GlyphId]) -> bool {
        let own = run.iter().map(|glyph| self.bench.glyphs[side as usize].by_code[glyph.index()]);
        own.map(|glyph| glyph.map(|glyph| glyph.0.into()))
            .eq(steps(&self.buffers[side as usize]).map(|step| Some(step.glyph)))
    }

    /// What each font made of the last run, cut short if it ran away.
    pub fn results(&self) -> [Shaped; 2] {
        let mut results = [0, 1].map(|side| self.bench.subjects[side].shaper.shaped(&self.buffers[side]));
        results.iter_mut().for_each(|result| result.glyphs.truncate(LONGEST));
        results
    }
}

fn steps(buffer: &Buffer) -> impl ExactSizeIterator<Item = Step> {
    buffer.glyph_infos().iter().zip(buffer.glyph_positions()).map(|(info, position)| Step {
        glyph: info.glyph_id,
        offset: [position.x_offset, position.y_offset],
        advance: [position.x_advance, position.y_advance],
    })
}
