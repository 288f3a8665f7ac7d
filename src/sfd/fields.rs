//! A cursor over the fields of one statement.

use std::borrow::Cow;
use std::sync::Arc;

use super::grammar::{Statement, join_lines, unix_lines};
use super::words::Words;
use super::{base85, utf7};
use crate::font::{Bytes, Device, GlyphNames, Name, Point, Tag};
use crate::report::{Diagnostic, Place, Severity, Source, Warnings, lookalike};

/// What reading a field gives.
pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// Reads fields as FontForge does: blanks and line ends between them are skipped, and so is what follows the last.
pub(super) struct Fields<'a> {
    source: &'a Arc<Source>,
    statement: Statement<'a>,
    /// The statement without its end word.
    text: &'a str,
    at: usize,
    warnings: &'a mut Warnings,
}

/// Runs `read` on the fields that follow the keyword of a statement.
pub(super) fn with_fields<T>(
    source: &Arc<Source>,
    statement: Statement,
    warnings: &mut Warnings,
    read: impl FnOnce(&mut Fields) -> Parsed<T>,
) -> Parsed<T> {
    let body = body(source, statement)?;
    let text = if statement.is_verbatim() { body.into() } else { join_lines(body) };
    let keyword = statement.keyword().len().min(text.len());
    let at = keyword + usize::from(text.as_bytes().get(keyword) == Some(&b':'));
    let mut fields = Fields { source, statement, text: &text, at, warnings };
    let value = read(&mut fields)?;
    // Such a character ends a list of fields early, and whatever follows the last field is ignored.
    if fields.peek().is_some_and(|byte| !byte.is_ascii()) && fields.remainder().starts_with(|c| lookalike(c).is_some())
    {
        let warning = fields.expected("a field or the end of the line");
        fields.warn(warning.with_severity(Severity::Warning));
    }
    Ok(value)
}

/// A statement without its end word, which it must have.
pub(super) fn body<'a>(source: &Arc<Source>, statement: Statement<'a>) -> Parsed<&'a str> {
    let end_word = statement.end_word().unwrap_or_default();
    statement.text.strip_suffix(end_word).ok_or_else(|| {
        unfinished(&source.place(statement.start..statement.start + statement.keyword().len()), end_word)
    })
}

/// The fault of something that starts at `place` and lacks its end word.
pub(super) fn unfinished(place: &Place, end_word: &str) -> Diagnostic {
    Diagnostic::error("sfd::unfinished", format!("`{end_word}` is missing"))
        .at(place)
        .label("this is never closed")
        .help("the file is probably cut short; restore it from version control or from its `.sfd~` backup")
}

impl<'a> Fields<'a> {
    /// What is left, untouched.
    pub fn remainder(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
    }

    /// The next byte, blank or not.
    pub fn adjacent(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The first byte of the next field.
    pub fn peek(&mut self) -> Option<u8> {
        while self.adjacent().is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.at += 1;
        }
        self.adjacent()
    }

    pub fn more(&mut self) -> bool {
        self.peek().is_some()
    }

    /// Whether another field follows on this line.
    pub fn more_on_line(&self) -> bool {
        Self::starts_mid_line(self.remainder())
    }

    pub fn at_number(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+' | b'.'))
    }

    pub fn at_string(&mut self) -> bool {
        self.peek() == Some(b'"')
    }

    /// Passes over an ASCII word, in any letter case, if it is next.
    pub fn eat(&mut self, word: &str) -> bool {
        self.peek();
        let next = self.text.as_bytes().get(self.at..self.at + word.len());
        let found = next.is_some_and(|next| next.eq_ignore_ascii_case(word.as_bytes()));
        self.at += if found { word.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// The bytes from here that satisfy an ASCII test.
    pub fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.remainder();
        let taken = &rest[..rest.bytes().position(|byte| !keep(byte)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The next run of characters that are not blank.
    pub fn word(&mut self) -> &'a str {
        self.peek();
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    /// The rest of the line, without the blanks before it.
    pub fn line(&mut self) -> &'a str {
        self.take_while(|byte| byte == b' ' || byte == b'\t');
        self.take_while(|byte| byte != b'\n' && byte != b'\r')
    }

    pub fn choice<T: Copy + PartialEq>(&mut self, words: &Words<T>) -> Parsed<T> {
        let word = self.word();
        words.value(word).ok_or_else(|| {
            self.at -= word.len();
            self.expected(&format!("one of {}", words.all().collect::<Vec<_>>().join(", ")))
        })
    }

    pub fn int<T: TryFrom<i64>>(&mut self) -> Parsed<T> {
        let sign = self.peek().filter(|first| matches!(first, b'-' | b'+'));
        let start = self.at;
        self.at += usize::from(sign.is_some());
        let mut number = self.adjacent().filter(u8::is_ascii_digit).map(|_| 0i64);
        while let Some(digit @ b'0'..=b'9') = self.adjacent() {
            number = number.and_then(|number| number.checked_mul(10)?.checked_add(i64::from(digit - b'0')));
            self.at += 1;
        }
        let number = number.map(|number| if sign == Some(b'-') { -number } else { number });
        number.and_then(|number| T::try_from(number).ok()).ok_or_else(|| {
            self.at = start;
            self.expected(if number.is_some() { "a number in the range of this field" } else { "a whole number" })
        })
    }

    /// A 16-bit number, which files spell with or without a sign.
    pub fn short(&mut self) -> Parsed<i16> {
        let start = self.at;
        self.int::<u16>().map(u16::cast_signed).or_else(|_| {
            self.at = start;
            self.int()
        })
    }

    pub fn unsigned_short(&mut self) -> Parsed<u16> {
        self.short().map(i16::cast_unsigned)
    }

    /// A number that is absent if it is negative.
    pub fn unless_negative<T: TryFrom<i64>>(&mut self) -> Parsed<Option<T>> {
        if self.peek() == Some(b'-') { self.int::<i64>().map(|_| None) } else { self.int().map(Some) }
    }

    pub fn flag(&mut self) -> Parsed<bool> {
        Ok(self.int::<i64>()? != 0)
    }

    /// A hexadecimal number, bare or after `0x` or `#`.
    pub fn hex(&mut self) -> Parsed<u32> {
        _ = self.eat("0x") || self.eat("#");
        let digits = self.take_while(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).map_err(|_| self.expected("a hexadecimal number of up to eight digits"))
    }

    /// Hexadecimal digits in pairs, as in a hint mask.
    pub fn mask(&mut self) -> Bytes {
        let digits = self.take_while(|byte| byte.is_ascii_hexdigit());
        Bytes::from_hex(digits).or_else(|| Bytes::from_hex(&format!("{digits}0"))).unwrap_or_default()
    }

    /// A real number, with a decimal point or comma.
    pub fn real(&mut self) -> Parsed<f64> {
        self.peek();
        if let Some((number, length)) = plain_decimal(&self.text.as_bytes()[self.at..]) {
            self.at += length;
            return Ok(number);
        }
        let digits = self.take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b',' | b'e' | b'E'));
        digits.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            self.at -= digits.len();
            self.expected("a number")
        })
    }

    pub fn point(&mut self) -> Parsed<Point> {
        Ok(Point::new(self.real()?, self.real()?))
    }

    /// The text between the next pair of quotes, as it stands.
    pub fn raw_string(&mut self) -> Parsed<&'a str> {
        self.expect("\"")?;
        let text = self.take_while(|byte| byte != b'"');
        self.expect("\"").map(|()| text)
    }

    /// A quoted UTF-7 string.
    pub fn text(&mut self) -> Parsed<Cow<'a, str>> {
        let raw = self.raw_string()?;
        Ok(match unix_lines(raw) {
            Cow::Borrowed(raw) => utf7::decode(raw),
            Cow::Owned(raw) => utf7::decode(&raw).into_owned().into(),
        })
    }

    pub fn string(&mut self) -> Parsed<String> {
        self.text().map(Cow::into_owned)
    }

    /// A quoted string, or else the rest of the line.
    pub fn string_or_line(&mut self) -> Parsed<String> {
        if self.at_string() { self.string() } else { Ok(self.line().trim_ascii_end().to_owned()) }
    }

    pub fn name(&mut self) -> Parsed<Name> {
        Ok(Name::from(&*self.text()?))
    }

    /// Four characters between apostrophes.
    pub fn tag(&mut self) -> Parsed<Tag> {
        self.expect("'")?;
        let tag = self.tag_here();
        self.expect("'").map(|()| tag)
    }

    /// Four characters without quotes. A line may end before the blanks that pad them.
    pub fn bare_tag(&mut self) -> Tag {
        self.peek();
        let word = self.remainder().split(|next: char| next.is_ascii_whitespace()).next().unwrap_or_default();
        let word = &word[..word.char_indices().nth(4).map_or(word.len(), |(at, _)| at)];
        self.at += word.len();
        Tag::parse(word).unwrap_or_default()
    }

    fn tag_here(&mut self) -> Tag {
        let mut bytes = *b"    ";
        for (index, byte) in bytes.iter_mut().enumerate() {
            self.at += usize::from(self.remainder().starts_with("\r\n"));
            let rest = self.remainder();
            // A tag that was typed short ends at its apostrophe.
            let closes = |next: &char| *next == '\'' && rest.chars().nth(4 - index) != Some('\'');
            let Some(next) = rest.chars().next().filter(|next| !closes(next)) else { break };
            *byte = if next == '\r' { b'\n' } else { u8::try_from(next).unwrap_or(b'?') };
            self.at += next.len_utf8();
        }
        Tag::new(&bytes)
    }

    /// A device table such as `{9-10 1,2}`, if one follows and it is not `{}`.
    pub fn device(&mut self) -> Parsed<Option<Device>> {
        if !self.eat("{") || self.eat("}") {
            return Ok(None);
        }
        let start_size: u16 = self.int()?;
        self.expect("-")?;
        let sizes = start_size..=self.int()?;
        let deltas = self.repeat(sizes.len(), |fields| {
            fields.eat(",");
            fields.int()
        })?;
        self.expect("}")?;
        Ok((!deltas.is_empty()).then_some(Device { start_size, deltas }))
    }

    pub fn boxed_device(&mut self) -> Parsed<Option<Box<Device>>> {
        Ok(self.device()?.map(Box::new))
    }

    /// A length in bytes, then that much text, which must end its line.
    pub fn counted(&mut self) -> Parsed<Cow<'a, str>> {
        let length: usize = self.int()?;
        self.at += usize::from(self.adjacent() == Some(b' '));
        let rest = self.remainder();
        let ends_line = |text: &&str| {
            let after = &rest[text.len()..];
            !(Self::starts_mid_line(after) || text.ends_with('\r') || text.ends_with('\n') && after.is_empty())
        };
        if let Some(text) = rest.get(..length).filter(ends_line).filter(|text| !text.contains("\r\n ")) {
            self.at += text.len();
            return Ok(text.into());
        }
        // The file may have changed its line ends or its encoding since the length was counted.
        let mut characters = rest.char_indices().filter(|&(at, _)| !rest[at..].starts_with("\r\n"));
        let last = length.checked_sub(1).filter(|&last| last < rest.len()).and_then(|last| characters.nth(last));
        if let Some(text) = last.map(|(at, last)| &rest[..at + last.len_utf8()]).filter(ends_line) {
            self.at += text.len();
            return Ok(unix_lines(text));
        }
        let (place, text) = (self.here(), self.line());
        // An editor that strips the blanks at line ends leaves the names as they were.
        if !(text.len()..text.len() + 3).contains(&length) {
            let message = format!("this list has {} bytes, but its length is given as {length}", text.len());
            let warning = Diagnostic::warning("sfd::wrong_length", message).at(&place);
            self.warn(warning.help("correct the length: sfdkit takes the whole line, but FontForge misreads it"));
        }
        Ok(text.into())
    }

    fn starts_mid_line(text: &str) -> bool {
        !matches!(text.bytes().find(|byte| !b" \t".contains(byte)), None | Some(b'\n' | b'\r'))
    }

    pub fn counted_names(&mut self) -> Parsed<GlyphNames> {
        let (place, text) = (self.here(), self.counted()?);
        // FontForge cuts at spaces alone, so a pasted line end becomes part of a name.
        let words = || text.split(' ').filter(|word| !word.trim_ascii().is_empty());
        let Some(glued) = text.contains('\n').then(|| words().find(|word| word.contains('\n'))).flatten() else {
            return Ok(GlyphNames::parse(&text));
        };
        let message = format!("{glued:?} holds a line end, so it names no glyph");
        let warning = Diagnostic::warning("sfd::line_end_in_name", message).at(&place);
        self.warn(warning.help("take the line end out of the list, and correct the length before it"));
        Ok(words().collect())
    }

    /// `length` bytes of ASCII85, from the next line on.
    pub fn binary(&mut self, length: usize) -> Parsed<Vec<u8>> {
        self.line();
        base85::decode(self.remainder(), length).ok_or_else(|| self.expected(&format!("{length} bytes of ASCII85")))
    }

    /// Reads `count` items. Each takes some text, so a false count cannot take memory.
    pub fn repeat<T>(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let checked = |_| if self.more() { item(self) } else { Err(self.expected("as many entries as declared")) };
        (0..count).map(checked).collect()
    }

    /// Reads items while `more` says that one follows.
    pub fn list<T>(
        &mut self,
        mut more: impl FnMut(&mut Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        std::iter::from_fn(|| more(self).then(|| item(self))).collect()
    }

    pub fn array<T: Copy + Default, const N: usize>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<[T; N]> {
        let mut items = [T::default(); N];
        for slot in &mut items {
            *slot = item(self)?;
        }
        Ok(items)
    }

    /// The first line of the statement.
    pub fn place(&self) -> Place {
        self.line_place(0)
    }

    /// The rest of the line on which the next field stands.
    pub fn here(&mut self) -> Place {
        self.peek();
        self.line_place(self.at)
    }

    /// Where the next field starts, for [`place_from`](Self::place_from).
    pub fn offset(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// The place of what was read since `start`.
    pub fn place_from(&self, start: usize) -> Place {
        self.span(start, self.at - start)
    }

    fn line_place(&self, at: usize) -> Place {
        let rest = &self.text.as_bytes()[at..];
        self.span(at, memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()))
    }

    fn span(&self, at: usize, length: usize) -> Place {
        // Joined lines shift the offsets, which must still fall between characters.
        let offset = |at| self.source.text.floor_char_boundary(self.statement.start + at);
        self.source.place(offset(at)..offset(at + length))
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// The fault of finding something else than `what` here.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let word = self.remainder().split(|next: char| next.is_ascii_whitespace()).next().unwrap_or_default();
        let found = match &word[..word.floor_char_boundary(24)] {
            "" => "nothing".to_owned(),
            word => format!("`{}`", word.escape_debug()),
        };
        let keyword = Some(self.statement.keyword()).filter(|keyword| !keyword.is_empty()).unwrap_or("SplineSet");
        Diagnostic::error("sfd::syntax", format!("expected {what} in `{keyword}`, but found {found}"))
            .at(&self.span(self.at, word.len()))
            .help("correct the line, or restore the file from version control")
            .minding_lookalikes()
    }
}

/// Reads what nearly all coordinates are, such as `-12.5`, and gives its length. Both terms of the division are
/// exact, so the result is rounded correctly.
fn plain_decimal(bytes: &[u8]) -> Option<(f64, usize)> {
    const EXACT_DIGITS: usize = 15;
    let sign = usize::from(bytes.first() == Some(&b'-'));
    let (mut digits, mut divisor, mut fraction, mut at) = (0i64, 1i64, false, sign);
    loop {
        match bytes.get(at) {
            _ if at > EXACT_DIGITS => return None,
            Some(digit @ b'0'..=b'9') => {
                digits = digits * 10 + i64::from(digit - b'0');
                divisor *= if fraction { 10 } else { 1 };
            }
            Some(b'.') if !fraction && at > sign => fraction = true,
            Some(b'e' | b'E' | b',' | b'.') => return None,
            _ => break,
        }
        at += 1;
    }
    let number = if fraction { digits as f64 / divisor as f64 } else { digits as f64 };
    (at > sign).then_some((if sign == 1 { -number } else { number }, at))
}
