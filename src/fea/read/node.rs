//! Walking what pest parsed, and reading its tokens.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use pest::iterators::{Pair, Pairs};

use super::fault::too_large;
use super::grammar::Rule;
use crate::fea::syntax::Word;
use crate::fea::words;
use crate::font::Tag;
use crate::limits;
use crate::report::{Diagnostic, Place, Source};

pub(super) type Read<T> = Result<T, Diagnostic>;

/// Where a statement starts, and the size of the tree so far.
pub(super) struct Origin<'a> {
    pub source: &'a Arc<Source>,
    pub offset: usize,
    /// In units of about one glyph name.
    pub size: &'a Cell<usize>,
}

#[derive(Clone)]
pub(super) struct Node<'a> {
    pair: Pair<'a, Rule>,
    origin: &'a Origin<'a>,
}

impl<'a> Node<'a> {
    pub fn new(pair: Pair<'a, Rule>, origin: &'a Origin<'a>) -> Self {
        Self { pair, origin }
    }

    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    /// The text without its first and last byte, which are quotes or brackets.
    pub fn enclosed(&self) -> &'a str {
        self.text().get(1..self.text().len().saturating_sub(1)).unwrap_or_default()
    }

    pub fn range(&self) -> Range<usize> {
        let span = self.pair.as_span();
        self.origin.offset + span.start()..self.origin.offset + span.end()
    }

    pub fn place(&self) -> Place {
        self.origin.source.place(self.range())
    }

    pub fn parts(self) -> Parts<'a> {
        Parts { pairs: self.pair.into_inner(), origin: self.origin }
    }

    pub fn grow(&self, size: usize) {
        self.origin.size.set(self.origin.size.get() + size);
    }

    /// Fails if the tree has grown past its limit.
    pub fn check_size(&self) -> Read<()> {
        if self.origin.size.get() > limits::EXPANSION { Err(too_large(&self.place())) } else { Ok(()) }
    }

    pub fn fault(&self, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, message).at(&self.place())
    }

    fn spelled(&self, text: &str) -> Word {
        self.grow(1);
        let range = self.range();
        Word { text: text.into(), span: range.start as u32..range.end as u32 }
    }

    /// A label, or the name of a class.
    pub fn word(&self) -> Word {
        self.spelled(self.text().trim_start_matches('@'))
    }

    pub fn glyph(&self) -> Read<Word> {
        match self.text().strip_prefix('\\') {
            Some(digits) if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                Ok(self.spelled(&words::cid_name(self.in_range(digits.parse().ok())?)))
            }
            escaped => Ok(self.spelled(escaped.unwrap_or(self.text()))),
        }
    }

    pub fn tag(&self) -> Read<Tag> {
        self.grow(1);
        Tag::parse(self.text()).ok_or_else(|| {
            self.fault("fea::bad_tag", format!("the tag `{}` is too long", self.text()))
                .help("a tag has at most four characters")
        })
    }

    pub fn script(&self) -> Read<Tag> {
        self.tag_unless(Tag::DEFAULT_LANGUAGE, "script", Tag::DEFAULT_SCRIPT)
    }

    pub fn language(&self) -> Read<Tag> {
        self.tag_unless(Tag::DEFAULT_SCRIPT, "language", Tag::DEFAULT_LANGUAGE)
    }

    fn tag_unless(&self, wrong: Tag, what: &str, right: Tag) -> Read<Tag> {
        match self.tag()? {
            tag if tag == wrong => {
                Err(self.fault("fea::bad_tag", format!("`{wrong}` is not a {what}")).help(format!("write `{right}`")))
            }
            tag => Ok(tag),
        }
    }

    /// A whole number, decimal or hexadecimal.
    pub fn integer<T: Integer>(&self) -> Read<T> {
        let text = self.text();
        self.in_range(match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            Some(digits) => i64::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        })
    }

    /// A number of the `name` table, which is octal if it starts with 0.
    pub fn id<T: Integer>(&self) -> Read<T> {
        match self.text().as_bytes() {
            [b'0', b'0'..=b'9', ..] => self.in_range(i64::from_str_radix(self.text(), 8).ok()),
            _ => self.integer(),
        }
    }

    /// Tenths of a point, written as such or as points with a decimal point.
    pub fn decipoints(&self) -> Read<u16> {
        match self.text().parse::<f64>() {
            Ok(points) if self.text().contains('.') => self.in_range(Some((points * 10.0).round() as i64)),
            _ => self.integer(),
        }
    }

    fn in_range<T: Integer>(&self, number: Option<i64>) -> Read<T> {
        number.and_then(|number| T::try_from(number).ok()).ok_or_else(|| self.out_of_range(T::LIMITS))
    }

    pub fn out_of_range(&self, (least, most): (i64, i64)) -> Diagnostic {
        self.fault("fea::bad_number", format!("`{}` does not fit here", self.text()))
            .help(format!("write a whole number from {least} to {most}"))
    }
}

/// The type of a numeric field.
pub(super) trait Integer: TryFrom<i64> {
    const LIMITS: (i64, i64);
}

macro_rules! integers {
    ($($type:ty),*) => {
        $(impl Integer for $type {
            const LIMITS: (i64, i64) = (<$type>::MIN as i64, <$type>::MAX as i64);
        })*
    };
}

integers!(i8, u8, i16, u16, u32);

/// The children of a node that are still to be read.
pub(super) struct Parts<'a> {
    pairs: Pairs<'a, Rule>,
    origin: &'a Origin<'a>,
}

impl<'a> Parts<'a> {
    /// The next part, if it is of this rule.
    pub fn eat(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.pairs.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| self.next())
    }

    /// The next part, which the grammar promises.
    pub fn expect(&mut self) -> Read<Node<'a>> {
        self.next().ok_or_else(|| self.incomplete())
    }

    /// The next part of this rule, which the grammar promises.
    pub fn seek(&mut self, rule: Rule) -> Read<Node<'a>> {
        self.find(|node| node.rule() == rule).ok_or_else(|| self.incomplete())
    }

    /// Reads each remaining part of this rule.
    pub fn each<T>(&mut self, rule: Rule, read: impl FnMut(Node<'a>) -> Read<T>) -> Read<Vec<T>> {
        self.filter(|node| node.rule() == rule).map(read).collect()
    }

    pub fn integer<T: Integer>(&mut self) -> Read<T> {
        self.seek(Rule::number)?.integer()
    }

    pub fn integers<T: Integer>(&mut self) -> Read<Vec<T>> {
        self.each(Rule::number, |number| number.integer())
    }

    fn incomplete(&self) -> Diagnostic {
        let start = self.origin.offset;
        Diagnostic::error("fea::syntax", "the statement is incomplete").at(&self.origin.source.place(start..start))
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        Some(Node::new(self.pairs.next()?, self.origin))
    }
}
