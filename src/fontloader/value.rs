//! A part of the font table: a Lua value whose large members are made only while they are written.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::font::{Name, Tag};

/// A part of the font table. It implements [`Serialize`].
///
/// A Lua sequence is a sequence. A table that is sparse or starts at 0 is a map with integer keys.
pub struct Value<'a>(pub(super) Node<'a>);

impl<'a> Value<'a> {
    /// The member under `key`. For an array, give the Lua index, such as `"1"`.
    pub fn get(self, key: &str) -> Option<Self> {
        let index = key.parse::<i64>().ok();
        let member = match self.0.forced() {
            Node::Table(members) => members.into_iter().find(|(own, _)| own.is(key, index))?.1,
            Node::List(items) => items.into_iter().nth(usize::try_from(index?).ok()?.checked_sub(1)?)?,
            _ => return None,
        };
        Self::unless_nil(member)
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Node::Text(text) = &self.0 { Some(text) } else { None }
    }

    /// The number, if this is one.
    pub fn as_f64(&self) -> Option<f64> {
        match self.0 {
            Node::Integer(number) => Some(number as f64),
            Node::Real(number) => Some(number),
            _ => None,
        }
    }

    /// Writes one line of JSON. `out` should be buffered.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut out, self)?;
        out.write_all(b"\n")
    }

    /// Writes a Lua chunk, `return {...}`. `out` should be buffered.
    pub fn write_lua(&self, mut out: impl Write) -> io::Result<()> {
        super::lua::write(&mut out, self)?;
        out.write_all(b"\n")
    }

    pub(super) fn unless_nil(node: Node<'a>) -> Option<Self> {
        Some(node.forced()).filter(|node| !node.is_nil()).map(Self)
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// As JSON.
impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Key<'a> {
    Index(i64),
    Name(Cow<'a, str>),
}

impl<'a> Key<'a> {
    pub fn name(name: impl Into<Cow<'a, str>>) -> Self {
        Self::Name(name.into())
    }

    fn is(&self, name: &str, index: Option<i64>) -> bool {
        match self {
            Self::Index(own) => Some(*own) == index,
            Self::Name(own) => own == name,
        }
    }
}

#[derive(Default)]
pub(super) enum Node<'a> {
    /// A member that is nil is left out.
    #[default]
    Nil,
    True,
    Integer(i64),
    Real(f64),
    Text(Cow<'a, str>),
    Bytes(Vec<u8>),
    List(Vec<Node<'a>>),
    Table(Vec<(Key<'a>, Node<'a>)>),
    /// Made when it is written, and dropped at once. It is never nil.
    Lazy(Box<dyn Fn() -> Node<'a> + 'a>),
}

/// A table with fixed keys: `record! { x: 1, "type": "mark" }`.
macro_rules! record {
    (@key $key:ident) => { stringify!($key) };
    (@key $key:literal) => { $key };
    ($($key:tt : $value:expr),* $(,)?) => {
        $crate::fontloader::value::Node::Table(vec![
            $(($crate::fontloader::value::Key::name(record!(@key $key)), $crate::fontloader::value::Node::from($value))),*
        ])
    };
}
pub(super) use record;

impl<'a> Node<'a> {
    pub fn lazy(make: impl Fn() -> Self + 'a) -> Self {
        Self::Lazy(Box::new(make))
    }

    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// A table whose first item has the index `first`, and whose nil items leave gaps.
    pub fn counted_from(first: i64, items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::sparse((first..).zip(items))
    }

    /// Of two members with one index, the later counts.
    pub fn sparse(members: impl IntoIterator<Item = (i64, impl Into<Self>)>) -> Self {
        let members = members.into_iter().map(|(index, value)| (index, value.into()));
        let members: BTreeMap<_, Self> = members.filter(|(_, value)| !value.is_nil()).collect();
        Self::Table(members.into_iter().map(|(index, value)| (Key::Index(index), value)).collect())
    }

    pub fn keyed(members: impl IntoIterator<Item = (impl Into<Cow<'a, str>>, impl Into<Self>)>) -> Self {
        Self::Table(members.into_iter().map(|(key, value)| (Key::name(key), value.into())).collect())
    }

    /// Glyph names, separated by spaces.
    pub fn names(names: &[Name]) -> Self {
        names.join(" ").into()
    }

    /// `true`, or nil. Other booleans are 0 or 1, as in C.
    pub fn flag(set: bool) -> Self {
        if set { Self::True } else { Self::Nil }
    }

    /// Nil in place of a zero, an empty string or an empty table.
    pub fn if_any(self) -> Self {
        let is_empty = match &self {
            Self::Integer(number) => *number == 0,
            Self::Text(text) => text.is_empty(),
            Self::List(items) => items.is_empty(),
            Self::Table(members) => members.iter().all(|(_, value)| value.is_nil()),
            _ => false,
        };
        if is_empty { Self::Nil } else { self }
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    fn forced(self) -> Self {
        if let Self::Lazy(make) = self { make().forced() } else { self }
    }
}

/// The value, or nil in place of a zero or of nothing.
pub(super) fn if_any<'a>(value: impl Into<Node<'a>>) -> Node<'a> {
    value.into().if_any()
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Nil => serializer.serialize_none(),
            Self::True => serializer.serialize_bool(true),
            Self::Integer(number) => serializer.serialize_i64(*number),
            Self::Real(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::List(items) => serializer.collect_seq(items),
            Self::Table(members) => serializer
                .collect_map(members.iter().filter(|(_, value)| !value.is_nil()).map(|(key, value)| (key, value))),
            Self::Lazy(make) => make().serialize(serializer),
        }
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Node<'_> {
            fn from(number: $integer) -> Self {
                Self::Integer(number.into())
            }
        }
    )*};
}
from_integers!(bool, u8, i16, u16, i32, u32, i64);

impl From<usize> for Node<'_> {
    fn from(number: usize) -> Self {
        Self::Integer(number as i64)
    }
}

impl From<f64> for Node<'_> {
    fn from(number: f64) -> Self {
        if number == f64::from(number as i32) { Self::Integer(number as i64) } else { Self::Real(number) }
    }
}

impl<'a> From<&'a str> for Node<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<&'a String> for Node<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl<'a> From<&'a Name> for Node<'a> {
    fn from(name: &'a Name) -> Self {
        name.as_str().into()
    }
}

impl From<String> for Node<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<Tag> for Node<'_> {
    fn from(tag: Tag) -> Self {
        tag.to_string().into()
    }
}

impl<'a, T: Into<Node<'a>>> From<Option<T>> for Node<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nil, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lua(node: Node) -> String {
        let mut out = Vec::new();
        Value(node).write_lua(&mut out).unwrap();
        String::from_utf8(out).unwrap().replace('\n', "")
    }

    #[test]
    fn lua_keeps_number_keys_apart_from_string_keys() {
        let node = record! { "0": Node::counted_from(0, [Some(7), None, Some(-1)]), "": Node::True, gone: Node::Nil };
        assert_eq!(lua(node), r#"return {["0"]={[0]=7,[2]=-1},[""]=true}"#);
    }

    #[test]
    fn no_string_can_become_lua_code() {
        let name = "\"]=os.exit()--\\\n\u{1}2";
        let escaped = r#""\"]=os.exit()--\\\n\0012""#;
        assert_eq!(lua(Node::keyed([(name, name)])), format!("return {{[{escaped}]={escaped}}}"));
        assert_eq!(lua(Node::Bytes(b"\0\"\xff"[..].into())), r#"return "\0\34\255""#);
        assert_eq!(lua(Node::list([1.5, f64::NAN])), "return {1.5,nil}");
    }

    #[test]
    fn members_are_found_by_their_lua_index() {
        let value = || Value(record! { list: Node::lazy(|| Node::list(["a", "b"])) });
        assert_eq!(value().get("list").unwrap().get("2").unwrap().as_str(), Some("b"));
        assert!(value().get("list").unwrap().get("0").is_none());
    }
}
