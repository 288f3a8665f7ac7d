//! How numbers, strings and lists are spelled.

use std::fmt::{self, Display, Write};

use crate::font::{Device, GlyphNames, Point};
use crate::sfd::utf7;

/// Appends formatted text to an [`Out`].
macro_rules! put {
    ($out:expr, $($arguments:tt)*) => { $out.format(format_args!($($arguments)*)) };
}

/// Like [`put`], and ends the line.
macro_rules! line {
    ($out:expr, $($arguments:tt)*) => { $out.format(format_args!($($arguments)*)).push("\n") };
}

pub(super) use {line, put};

/// Printed text.
#[derive(Default)]
pub(in crate::sfd) struct Out {
    pub text: String,
    /// The texts that an SFD cannot hold as they are.
    pub altered: Vec<String>,
}

impl Out {
    pub fn push(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    pub fn append(&mut self, other: Self) {
        self.text.push_str(&other.text);
        self.altered.extend(other.altered);
    }

    pub(super) fn format(&mut self, arguments: fmt::Arguments) -> &mut Self {
        // Writing to a string cannot fail.
        _ = self.text.write_fmt(arguments);
        self
    }

    /// A statement of one value, if there is one.
    pub(super) fn field(&mut self, keyword: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            line!(self, "{keyword}: {value}");
        }
    }

    /// A statement that is absent while its switch is off.
    pub(super) fn switch(&mut self, keyword: &str, is_on: bool) {
        self.field(keyword, is_on.then_some(1));
    }

    /// A statement of unquoted text, if there is any.
    pub(super) fn text_field(&mut self, keyword: &str, text: Option<&str>) {
        if let Some(text) = text {
            self.push(keyword).push(": ").rest_of_line(text).push("\n");
        }
    }

    /// Unquoted text, which can neither break its line nor join it to the next.
    pub(super) fn rest_of_line(&mut self, text: &str) -> &mut Self {
        if !text.contains(['\n', '\r']) && !text.ends_with('\\') {
            return self.push(text);
        }
        self.altered.push(text.to_owned());
        self.push(text.replace(['\n', '\r'], " ").trim_end_matches('\\'))
    }

    /// An unquoted name that blanks separate from what follows.
    pub(super) fn word(&mut self, name: &str) -> &mut Self {
        if is_word(name) {
            return self.push(name);
        }
        self.altered.push(name.to_owned());
        let is_barred = |character: char| character.is_ascii_whitespace() || "(\\".contains(character);
        self.push(&if name.is_empty() { "_".to_owned() } else { name.replace(is_barred, "_") })
    }

    fn list(&mut self, names: &GlyphNames, is_held: impl Fn(&str) -> bool) -> String {
        if names.iter().all(|name| is_held(name)) {
            return names.to_string();
        }
        let mut list = Self::default();
        names.iter().for_each(|name| _ = list.word(name).push(" "));
        self.altered.extend(list.altered);
        list.text.trim_ascii_end().to_owned()
    }

    /// Glyph names to the end of the line.
    pub(super) fn names(&mut self, names: &GlyphNames) -> &mut Self {
        let list = self.list(names, is_word);
        self.push(&list.replace(['\n', '\r'], " "))
    }

    /// Glyph names after their length in bytes.
    pub(super) fn counted(&mut self, names: &GlyphNames) -> &mut Self {
        let list = self.list(names, |name| is_word(name) || is_word_with_line_end(name));
        put!(self, "{} {list}", list.len())
    }

    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        items.into_iter().for_each(|item| print(self, item));
        self
    }

    /// Each item after a blank.
    pub(super) fn spaced(&mut self, items: impl IntoIterator<Item = impl Display>) -> &mut Self {
        self.each(items, |out, item| _ = put!(out, " {item}"))
    }
}

fn is_word(name: &str) -> bool {
    GlyphNames::can_hold(name) && !name.ends_with('\\')
}

/// A counted list keeps a line end within a name, as long as what follows cannot be taken for a keyword.
fn is_word_with_line_end(name: &str) -> bool {
    let is_harmless = |part: &str| is_word(part) && !part.contains(':') && !part.contains("End") && part != "Grid";
    name.contains('\n') && name.split(['\n', '\r']).all(|part| part.is_empty() || is_harmless(part))
}

/// A quoted UTF-7 string.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", utf7::encode(self.0))
    }
}

/// A real number as C's `%g` spells it, but with every digit that reading it back needs.
pub(super) struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: usize = 6;
        let is_large = self.0.abs() >= 1e6 && format!("{:e}", self.0.abs()).find('e') <= Some(DIGITS + 1);
        if is_large { scientific(self.0, f) } else { Coordinate(self.0).fmt(f) }
    }
}

/// A coordinate of an outline, which FontForge spells with `%.12g`.
pub(super) struct Coordinate(pub f64);

impl Display for Coordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 as i32 {
            whole if whole != 0 && f64::from(whole) == self.0 => whole.fmt(f),
            _ if self.0 == 0.0 || (1e-4..1e12).contains(&self.0.abs()) => self.0.fmt(f),
            _ => scientific(self.0, f),
        }
    }
}

fn scientific(number: f64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let text = format!("{number:e}");
    match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
        Some((digits, exponent)) => write!(f, "{digits}e{exponent:+03}"),
        None => f.write_str(&text),
    }
}

/// The two numbers of a point that is not on an outline.
pub(super) struct Pair(pub Point);

impl Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", Real(self.0.x), Real(self.0.y))
    }
}

/// A device table; `{}` for none.
pub(super) struct Braced<'a>(pub Option<&'a Device>);

impl Display for Braced<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Device { start_size, deltas }) = self.0.filter(|device| !device.deltas.is_empty()) else {
            return f.write_str("{}");
        };
        write!(f, "{{{start_size}-{} {}", usize::from(*start_size) + deltas.len() - 1, deltas[0])?;
        deltas[1..].iter().try_for_each(|delta| write!(f, ",{delta}"))?;
        f.write_str("}")
    }
}

/// A number for which -1 stands if it is absent.
pub(super) fn or_negative(number: Option<impl Into<i64>>) -> i64 {
    number.map_or(-1, Into::into)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelled_as_in_c_and_lose_no_digit() {
        let reals = [0.0, -0.0, -12.5, 1e-7, 0.0001, 1.5e6, 1234567.0, 1234.56789].map(|real| Real(real).to_string());
        assert_eq!(reals, ["0", "-0", "-12.5", "1e-07", "0.0001", "1.5e+06", "1234567", "1234.56789"]);
        assert_eq!(Coordinate(1.5e6).to_string(), "1500000");
    }

    #[test]
    fn text_cannot_start_a_statement() {
        let mut out = Out::default();
        out.text_field("Weight", Some("Bold\nAscent: 0\\"));
        out.counted(&["a b", "c"].into_iter().collect());
        assert_eq!(out.text, "Weight: Bold Ascent: 0\n5 a_b c");
        assert_eq!(out.altered.len(), 2);
        let counted = |name: &str| Out::default().counted(&[name].into_iter().collect()).text.clone();
        assert_eq!([counted("a\r\n"), counted("a\nAscent:")], ["3 a\r\n", "9 a_Ascent:"]);
    }
}
