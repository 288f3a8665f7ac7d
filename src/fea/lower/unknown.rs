//! Names that have no definition. Each is reported once, and not at all if a fault may have cost it its definition.

use rustc_hash::FxHashSet;

use super::Fault;
use crate::fea::syntax::Word;
use crate::fea::{MOST_FAULTS, words};
use crate::font::Name;
use crate::report::{Diagnostic, Place, closest};

/// The kinds of name that a file defines.
#[derive(Clone, Copy)]
pub(super) enum Unknown {
    Class,
    MarkClass,
    Lookup,
    Anchor,
    Value,
}

impl Unknown {
    /// The code, the noun, and what goes before the name.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Class => ("fea::unknown_class", "class", "@"),
            Self::MarkClass => ("fea::unknown_class", "mark class", "@"),
            Self::Lookup => ("fea::unknown_lookup", "lookup", ""),
            Self::Anchor => ("fea::unknown_anchor", "anchor", ""),
            Self::Value => ("fea::unknown_value", "value record", ""),
        }
    }
}

#[derive(Default)]
pub(super) struct UnknownNames {
    excused: FxHashSet<Name>,
    lacks_a_file: bool,
    reported: usize,
}

impl UnknownNames {
    pub fn excuse(&mut self, name: &Word) {
        self.excused.insert(name.text.clone());
    }

    /// Excuses whatever the text at `place`, which could not be read, may have defined.
    pub fn excuse_unread(&mut self, place: &Place) {
        const MOST_WORDS: usize = 10_000;
        let text = place.source().map_or("", |source| &source.text[place.range()]);
        self.lacks_a_file |= words::first_word(text) == "include";
        let names = text.split(|character| !words::is_word_part(character)).filter(|word| !word.is_empty());
        self.excused.extend(names.take(MOST_WORDS).map(Name::from));
    }

    pub fn fault<'a>(
        &mut self,
        kind: Unknown,
        word: &Word,
        place: &Place,
        known: impl Iterator<Item = &'a Name>,
    ) -> Fault {
        if self.lacks_a_file || self.reported >= MOST_FAULTS || !self.excused.insert(word.text.clone()) {
            return Fault::Reported;
        }
        self.reported += 1;
        let (code, noun, sigil) = kind.wording();
        let mut known: Vec<_> = known.map(Name::as_str).collect();
        known.sort_unstable();
        let help = match closest(&word.text, known) {
            Some(near) => format!("did you mean `{sigil}{near}`?"),
            None => "define it before its first use".into(),
        };
        Diagnostic::error(code, format!("no {noun} `{sigil}{}` is defined", word.text)).at(place).help(help).into()
    }
}
