//! Runs that shape differently: shortening them, and keeping one for each difference.

use super::bench::Tester;
use super::probes::Origin;
use super::{Setting, Side};
use crate::layout::GlyphId;

/// A lookup whose probes found a witness.
pub(super) type Suspect = (Side, Origin);

/// What a witness has to do with the lookup whose probes found it, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    Match,
    NearMiss,
    /// The run differs even with the lookup turned off.
    Chance,
}

/// A run, by the glyph ids of A, that shapes differently. The better example sorts first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Witness {
    pub feature_count: usize,
    pub link: Link,
    pub length: usize,
    pub run: Vec<GlyphId>,
    pub setting: Setting,
}

impl Witness {
    pub fn new(run: &[GlyphId], setting: &Setting) -> Self {
        let (feature_count, length) = (setting.features.len(), run.len());
        Self { feature_count, link: Link::NearMiss, length, run: run.to_vec(), setting: setting.clone() }
    }

    /// Leaves out features and glyphs for as long as the fonts still differ.
    pub fn shorten(self, tester: &mut Tester) -> Self {
        let Self { mut run, mut setting, .. } = self;
        for index in (0..setting.features.len()).rev() {
            let feature = setting.features.remove(index);
            if setting.features.is_empty() || !tester.differs(&run, &setting) {
                setting.features.insert(index, feature);
            }
        }
        let without = |run: &[GlyphId], index: usize| [&run[..index], &run[index + 1..]].concat();
        while setting.value == 1
            && let Some(shorter) =
                (0..run.len()).map(|index| without(&run, index)).find(|run| tester.differs(run, &setting))
        {
            run = shorter;
        }
        Self::new(&run, &setting)
    }

    /// Whether `other`, which is no better, most likely shows the same difference.
    fn explains(&self, other: &Self) -> bool {
        let mut glyphs = other.run.iter();
        let is_within = self.run.iter().all(|wanted| glyphs.any(|glyph| glyph == wanted));
        self.setting.features.iter().all(|feature| other.setting.features.contains(feature))
            && (other.link == Link::Chance
                || other.feature_count > self.feature_count
                || other.link == Link::NearMiss && is_within)
    }
}

/// Lookups share their features, so one difference turns up in the probes of many. This keeps the plainest witness of
/// each, with the lookups that it speaks of, in the order of those lookups.
pub(super) fn group(
    mut found: Vec<(Witness, Suspect)>,
    are_counterparts: impl Fn(Suspect, Suspect) -> bool,
) -> Vec<(Witness, Vec<Suspect>)> {
    found.sort();
    let mut groups: Vec<(Witness, Vec<Suspect>)> = Vec::new();
    for (witness, suspect) in found {
        let is_same = |(known, suspects): &&mut (Witness, Vec<Suspect>)| {
            let is_equal = known.run == witness.run && known.setting.features == witness.setting.features;
            is_equal && known.link == witness.link || suspects.iter().any(|&other| are_counterparts(other, suspect))
        };
        let named = (witness.link != Link::Chance).then_some(suspect);
        if let Some((_, suspects)) = groups.iter_mut().find(is_same) {
            suspects.extend(named);
        } else if !groups.iter().any(|(known, _)| known.explains(&witness)) {
            groups.push((witness, Vec::from_iter(named)));
        }
    }
    groups.iter_mut().for_each(|(_, suspects)| suspects.sort());
    groups.sort_by_key(|(_, suspects)| (suspects.is_empty(), suspects.first().copied()));
    groups
}
