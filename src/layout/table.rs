//! GSUB and GPOS: lookups, and the scripts, languages and features that lead to them.

use std::collections::BTreeMap;
use std::ops::Index;

use super::Lookup;
use crate::font::Tag;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum TableKind {
    Gsub,
    Gpos,
}

impl TableKind {
    pub const BOTH: [Self; 2] = [Self::Gsub, Self::Gpos];

    pub fn name(self) -> &'static str {
        match self {
            Self::Gsub => "GSUB",
            Self::Gpos => "GPOS",
        }
    }
}

/// The tags of the Indic scripts and Myanmar in the current shaping model, each with its older one.
pub(super) const OLDER_TAGS: [(&[u8; 4], &[u8; 4]); 10] = [
    (b"bng2", b"beng"),
    (b"dev2", b"deva"),
    (b"gjr2", b"gujr"),
    (b"gur2", b"guru"),
    (b"knd2", b"knda"),
    (b"mlm2", b"mlym"),
    (b"mym2", b"mymr"),
    (b"ory2", b"orya"),
    (b"tel2", b"telu"),
    (b"tml2", b"taml"),
];

/// A lookup's place in its own table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LookupId(pub usize);

/// GSUB or GPOS. With no script and no lookup, the font has no such table.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Table {
    /// In the order of application.
    pub lookups: Vec<Lookup>,
    /// Language systems by script, then by language; the default one is under `dflt`.
    ///
    /// An empty script or language system matters: it hides `DFLT` or `dflt`.
    pub scripts: BTreeMap<Tag, BTreeMap<Tag, LangSys>>,
}

impl Table {
    pub fn is_empty(&self) -> bool {
        self.lookups.is_empty() && self.scripts.is_empty()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LookupId> + use<> {
        (0..self.lookups.len()).map(LookupId)
    }

    pub fn push(&mut self, lookup: Lookup) -> LookupId {
        self.lookups.push(lookup);
        LookupId(self.lookups.len() - 1)
    }

    /// The language system, made empty if it is new.
    pub fn lang_sys_mut(&mut self, script: Tag, language: Tag) -> &mut LangSys {
        self.scripts.entry(script).or_default().entry(language).or_default()
    }

    /// The languages that shapers take where the table lacks `script`.
    pub fn fallback(&self, script: Tag) -> Option<&BTreeMap<Tag, LangSys>> {
        let older = OLDER_TAGS.iter().filter(|(new, _)| Tag::new(new) == script).map(|(_, old)| *old);
        let candidates = older.chain([b"DFLT", b"dflt", b"latn"]).map(Tag::new);
        candidates.filter(|&tag| tag != script).find_map(|tag| self.scripts.get(&tag))
    }

    /// Every (script, language, language system).
    pub fn lang_systems(&self) -> impl Iterator<Item = (Tag, Tag, &LangSys)> {
        self.scripts.iter().flat_map(|(&script, languages)| {
            languages.iter().map(move |(&language, lang_sys)| (script, language, lang_sys))
        })
    }
}

impl Index<LookupId> for Table {
    type Output = Lookup;

    fn index(&self, id: LookupId) -> &Lookup {
        &self.lookups[id.0]
    }
}

/// The features of one language of one script. Nothing is inherited from the default language.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LangSys {
    /// The lookups of each feature, ascending. A feature may have none, as `size` does.
    pub features: BTreeMap<Tag, Vec<LookupId>>,
    /// The feature that is always on. It is not repeated in `features`.
    pub required: Option<(Tag, Vec<LookupId>)>,
}

impl LangSys {
    /// Adds a lookup to a feature.
    pub fn link(&mut self, feature: Tag, lookup: LookupId) {
        let lookups = self.features.entry(feature).or_default();
        if let Err(position) = lookups.binary_search(&lookup) {
            lookups.insert(position, lookup);
        }
    }

    /// Every feature with its lookups, the required one first.
    pub fn all_features(&self) -> impl Iterator<Item = (Tag, &[LookupId])> {
        let required = self.required.iter().map(|(tag, lookups)| (*tag, &lookups[..]));
        required.chain(self.features.iter().map(|(tag, lookups)| (*tag, &lookups[..])))
    }
}

/// The parameters of `size`, `ssNN` or `cvNN`, with their texts in place of `name` ids.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FeatureParams {
    /// Sizes are in tenths of a point.
    Size {
        design_size: u16,
        subfamily: u16,
        range: (u16, u16),
        names: Vec<LocalName>,
    },
    StylisticSet {
        names: Vec<LocalName>,
    },
    CharacterVariant {
        label: Vec<LocalName>,
        tooltip: Vec<LocalName>,
        sample: Vec<LocalName>,
        parameters: Vec<Vec<LocalName>>,
        characters: Vec<u32>,
    },
}

/// One text in one language, with the ids of the `name` table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LocalName {
    pub platform: u16,
    pub encoding: u16,
    pub language: u16,
    pub text: String,
}
