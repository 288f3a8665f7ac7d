//! PostScript's tokens. Binary data stands among them, so they are scanned as bytes and not by a grammar.

use super::container::from_hex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    /// A name after a slash.
    Literal(&'a [u8]),
    /// An operator, or a bracket of an array or dictionary.
    Word(&'a [u8]),
    /// A string, with its delimiters.
    Text(&'a [u8]),
    /// What stands between a pair of braces.
    Procedure(&'a [u8]),
}

impl Token<'_> {
    pub fn is(self, word: &str) -> bool {
        self == Token::Word(word.as_bytes())
    }

    pub fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// A number that can count or index.
    pub fn count(self) -> Option<usize> {
        self.number().filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as usize)
    }

    /// The text of a string or a name.
    pub fn text(self) -> Option<String> {
        match self {
            Self::Literal(name) => Some(decode(name)),
            Self::Text([b'<', digits @ ..]) => Some(decode(&from_hex(digits))),
            Self::Text([_, text @ .., _]) => Some(decode(&unescape(text))),
            _ => None,
        }
    }
}

/// PostScript text has no encoding of its own: it is UTF-8 if it can be, and Latin-1 otherwise.
pub(super) fn decode(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes).into_owned(), str::to_owned)
}

fn unescape(text: &[u8]) -> Vec<u8> {
    let (mut plain, mut bytes) = (Vec::new(), text.iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        let escaped = byte == b'\\';
        let Some(byte) = (if escaped { bytes.next() } else { Some(byte) }) else { break };
        if byte == b'\r' {
            bytes.next_if_eq(&b'\n');
        }
        plain.push(match (escaped, byte) {
            (true, b'\r' | b'\n') => continue,
            (false, b'\r') | (true, b'n') => b'\n',
            (true, b'r') => b'\r',
            (true, b't') => b'\t',
            (true, b'b') => 8,
            (true, b'f') => 12,
            (true, b'0'..=b'7') => std::iter::from_fn(|| bytes.next_if(|digit| (b'0'..=b'7').contains(digit)))
                .take(2)
                .fold(byte - b'0', |code, digit| code << 3 | (digit - b'0')),
            _ => byte,
        });
    }
    plain
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// The text from an earlier offset to the end of the last token.
    pub fn since(&self, start: usize) -> &'a [u8] {
        &self.text[start..self.at]
    }

    /// Takes the binary data that follows the last token and one blank.
    pub fn binary(&mut self, length: usize) -> Option<&'a [u8]> {
        let data = self.text.get(self.at + 1..)?.get(..length)?;
        self.at += 1 + length;
        Some(data)
    }

    fn take(&mut self) -> Option<u8> {
        let byte = *self.text.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    fn skip_while(&mut self, skipped: impl Fn(u8) -> bool) {
        self.at += self.text[self.at..].iter().take_while(|&&byte| skipped(byte)).count();
    }

    fn skip_line(&mut self) {
        self.skip_while(|byte| byte != b'\r' && byte != b'\n');
    }

    fn skip_string(&mut self) {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.take() {
                Some(b'\\') => drop(self.take()),
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(_) => {}
                None => break,
            }
        }
    }

    fn procedure(&mut self) -> Token<'a> {
        let (start, mut depth) = (self.at, 1_usize);
        while let Some(byte) = self.take() {
            match byte {
                b'(' => self.skip_string(),
                b'%' => self.skip_line(),
                b'{' => depth += 1,
                b'}' if depth == 1 => return Token::Procedure(&self.text[start..self.at - 1]),
                b'}' => depth -= 1,
                _ => {}
            }
        }
        Token::Procedure(self.since(start))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            self.skip_while(is_blank);
            let start = self.at;
            match self.take()? {
                b'%' => {
                    self.skip_line();
                    continue;
                }
                b'{' => return Some(self.procedure()),
                b'/' => {
                    self.skip_while(is_regular);
                    return Some(Token::Literal(self.since(start + 1)));
                }
                b'(' => self.skip_string(),
                b'<' if self.text.get(self.at) != Some(&b'<') => {
                    self.skip_while(|byte| byte.is_ascii_hexdigit() || is_blank(byte));
                    self.take();
                }
                first => {
                    self.skip_while(
                        |byte| if is_regular(first) { is_regular(byte) } else { first == b'<' && byte == first },
                    );
                    let word = self.since(start);
                    return Some(number(word).map_or(Token::Word(word), Token::Number));
                }
            }
            return Some(Token::Text(self.since(start)));
        }
    }
}

fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0
}

fn is_regular(byte: u8) -> bool {
    !is_blank(byte) && !b"()<>[]{}/%".contains(&byte)
}

/// A decimal number, or one in a radix such as `8#101`.
fn number(word: &[u8]) -> Option<f64> {
    let word = str::from_utf8(word).ok()?;
    match word.split_once('#') {
        Some((radix, digits)) => {
            let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix))?;
            u32::from_str_radix(digits, radix).ok().map(f64::from)
        }
        None => word.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delimiters_need_no_blanks_around_them() {
        let tokens: Vec<_> = Tokens::new(b"/a[8#101 -.5]{(}){%}\n}}def% (\r-|").collect();
        let expected = [
            Token::Literal(b"a"),
            Token::Word(b"["),
            Token::Number(65.0),
            Token::Number(-0.5),
            Token::Word(b"]"),
            Token::Procedure(b"(}){%}\n}"),
            Token::Word(b"def"),
            Token::Word(b"-|"),
        ];
        assert_eq!(tokens, expected);
    }

    #[test]
    fn strings_nest_and_have_escapes() {
        let texts: Vec<_> = Tokens::new(b"((c) \\251\\)\\\r\n1\r\n) <41 4>").filter_map(Token::text).collect();
        assert_eq!(texts, ["(c) \u{a9})1\n", "A@"]);
    }
}
