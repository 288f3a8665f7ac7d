//! Apple's state machines and feature names.

use super::record::record;
use super::{GlyphNames, LookupKind, Name};

record! {
    /// A subtable of `morx` or `kern` that is a state machine.
    pub struct StateMachine {
        /// The subtable.
        pub subtable: Name,
        /// The kind of its lookup.
        pub kind: LookupKind,
        /// The classes from 4 on. The first four are Apple's own.
        pub classes: Vec<GlyphNames>,
        /// For each state, a transition for each class.
        pub states: Vec<Vec<Transition>>,
    optional:
        /// The coverage flags: vertical, descending.
        pub flags: u16,
    }

    /// What a state machine does on meeting a class in a state. Each kind uses only its own fields.
    pub struct Transition {
    optional:
        /// The state to go to.
        pub next_state: u16,
        /// The flags of the entry.
        pub flags: u16,
        /// The lookup that replaces the marked glyph.
        pub mark_lookup: Option<Name>,
        /// The lookup that replaces the current glyph.
        pub current_lookup: Option<Name>,
        /// What is inserted at the marked glyph.
        pub mark_insertion: GlyphNames,
        /// What is inserted at the current glyph.
        pub current_insertion: GlyphNames,
        /// The kerning of the glyphs on the stack.
        pub kerns: Vec<i16>,
    }

    /// A feature type of the `feat` table.
    pub struct MacFeature {
        /// The type.
        pub feature: u16,
    optional:
        /// Only one setting can be on.
        pub exclusive: bool,
        /// The setting that is on at first, if they are exclusive.
        pub default_setting: u16,
        /// Its names.
        pub names: Vec<MacName>,
        /// Its settings.
        pub settings: Vec<MacSetting>,
    }

    /// A setting of a [`MacFeature`].
    pub struct MacSetting {
        /// The selector.
        pub setting: u16,
    optional:
        /// Its names.
        pub names: Vec<MacName>,
    }

    /// A name in a Macintosh encoding.
    pub struct MacName {
        /// The script code.
        pub encoding: u16,
        /// The language code.
        pub language: u16,
        /// The name, with one character from U+0000 to U+00FF for each byte.
        pub text: String,
    }
}

impl StateMachine {
    /// The number of classes that every state machine has.
    pub(crate) const FIXED_CLASSES: usize = 4;
}
