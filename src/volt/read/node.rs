//! A matched rule that knows its place in the file, and the values that all statements are made of.

use std::str::FromStr;
use std::sync::Arc;

use pest::iterators::Pair;

use super::Rule;
use crate::font::Name;
use crate::report::{Diagnostic, Place, Source};
use crate::volt::syntax::{Correction, Item, Pos, Reference};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub(super) struct Node<'a> {
    pair: Pair<'a, Rule>,
    source: &'a Arc<Source>,
    /// Where the parsed piece starts in the file.
    offset: usize,
}

impl<'a> Node<'a> {
    pub fn new(pair: Pair<'a, Rule>, source: &'a Arc<Source>, offset: usize) -> Self {
        Self { pair, source, offset }
    }

    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    pub fn place(&self) -> Place {
        let span = self.pair.as_span();
        self.source.place(self.offset + span.start()..self.offset + span.end())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let Self { pair, source, offset } = self;
        pair.into_inner().map(move |pair| Self { pair, source, offset })
    }

    /// The children that the grammar guarantees.
    pub fn first<const N: usize>(self) -> [Self; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("the grammar requires this many children"))
    }

    /// What follows the keyword.
    pub fn argument(self) -> Self {
        let [argument] = self.first();
        argument
    }

    pub fn unquoted(&self) -> &'a str {
        let text = self.text();
        text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
    }

    pub fn name(&self) -> Name {
        self.unquoted().into()
    }

    pub fn reference(&self) -> Reference {
        Reference { name: self.name(), place: self.place() }
    }

    pub fn number<T: Number>(&self) -> Parsed<T> {
        self.text().parse().map_err(|_| self.invalid("the number is out of range", format!("use {}", T::RANGE)))
    }

    pub fn invalid(&self, cause: &str, help: impl Into<String>) -> Diagnostic {
        Diagnostic::error("volt::invalid_value", cause).at(&self.place()).help(help)
    }

    /// This node as an item, if it is one.
    pub fn item(self) -> Option<Item> {
        Some(match self.rule() {
            Rule::GLYPH => Item::Glyph(self.argument().reference()),
            Rule::GROUP => Item::Group(self.argument().reference()),
            Rule::RANGE => {
                let place = self.place();
                let [first, _, last] = self.first();
                Item::Range(Box::new([first.reference(), last.reference()]), place)
            }
            Rule::ENUM => Item::Enum(self.clone().items(), self.place()),
            _ => return None,
        })
    }

    /// The children that are items.
    pub fn items(self) -> Vec<Item> {
        let children = self.children();
        let mut items = Vec::with_capacity(children.size_hint().0);
        items.extend(children.filter_map(Self::item));
        items
    }

    /// The children that are items, as one position. VOLT writes exactly one.
    pub fn position(self) -> Item {
        match <[Item; 1]>::try_from(self.clone().items()) {
            Ok([only]) => only,
            Err(several) => Item::Enum(several, self.place()),
        }
    }

    pub fn pos(self) -> Parsed<Pos> {
        let mut pos = Pos::default();
        for field in self.children() {
            let (index, value) = match field.rule() {
                Rule::ADV => (0, &mut pos.adv),
                Rule::DX => (1, &mut pos.dx),
                Rule::DY => (2, &mut pos.dy),
                _ => break,
            };
            for child in field.children() {
                if child.rule() == Rule::number {
                    *value = Some(child.number()?);
                } else {
                    let [pixels, _, ppem] = child.first();
                    let correction = Correction { pixels: pixels.number()?, ppem: ppem.number()? };
                    pos.corrections.get_or_insert_default()[index].push(correction);
                }
            }
        }
        Ok(pos)
    }
}

/// An integer field of the syntax tree.
pub(super) trait Number: FromStr {
    const RANGE: &str;
}

impl Number for i8 {
    const RANGE: &str = "-128 to 127";
}

impl Number for i16 {
    const RANGE: &str = "-32768 to 32767";
}

impl Number for u16 {
    const RANGE: &str = "0 to 65535";
}
