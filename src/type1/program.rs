//! Finds the dictionaries of a font program. The format fixes their wording, so nothing needs to be executed.

use indexmap::IndexMap;
use read_fonts::ps::PredefinedEncoding;
use rustc_hash::FxHashMap;

use super::DAMAGED;
use super::container::{CHARSTRING_KEY, decrypt};
use super::token::{Token, Tokens, decode};
use crate::font::Name;
use crate::limits;
use crate::report::{Diagnostic, Error, Result};

/// The keys of the private dictionary that describe the design. The rest serve the Type 1 wrapping alone.
const HINTING_KEYS: &[&str] = &[
    "BlueValues",
    "OtherBlues",
    "FamilyBlues",
    "FamilyOtherBlues",
    "BlueScale",
    "BlueShift",
    "BlueFuzz",
    "StdHW",
    "StdVW",
    "StemSnapH",
    "StemSnapV",
    "ForceBold",
    "ForceBoldThreshold",
    "LanguageGroup",
    "RndStemUp",
    "ExpansionFactor",
];

/// What a font program defines. Of two definitions of a key, the first counts.
#[derive(Default)]
pub(super) struct Program<'a> {
    /// Where the value of each key begins, whichever dictionary it is in.
    values: FxHashMap<&'a [u8], Tokens<'a>>,
    /// Hinting values, as the program spells them.
    pub private: IndexMap<&'static str, String>,
    pub encoding: Option<Encoding>,
    /// Decrypted, like the charstrings.
    pub subrs: FxHashMap<usize, Vec<u8>>,
    pub charstrings: IndexMap<Name, Vec<u8>>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Encoding {
    Predefined(PredefinedEncoding),
    Custom(Vec<(u8, Name)>),
}

impl<'a> Program<'a> {
    pub fn parse(text: &'a [u8]) -> Result<Self> {
        let (mut program, mut tokens) = (Self::default(), Tokens::new(text));
        while let Some(token) = tokens.next() {
            match token {
                Token::Literal(b"Subrs") => program.read_subrs(&mut tokens)?,
                Token::Literal(b"CharStrings") => program.read_charstrings(&mut tokens)?,
                Token::Literal(b"Encoding") if program.encoding.is_none() => program.encoding = encoding(&mut tokens),
                Token::Literal(key) => program.define(key, &tokens)?,
                Token::Word(b"closefile" | b"StartData") => break,
                _ => {}
            }
        }
        program.check()?;
        Ok(program)
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.value(key)?.text()
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.value(key)?.number()
    }

    /// An array of numbers, in brackets or in braces.
    pub fn numbers(&self, key: &str) -> Option<Vec<f64>> {
        let mut tokens = self.values.get(key.as_bytes())?.clone();
        match tokens.next()? {
            Token::Word(b"[") => Some(tokens.map_while(Token::number).collect()),
            Token::Procedure(body) => Some(Tokens::new(body).map_while(Token::number).collect()),
            _ => None,
        }
    }

    fn value(&self, key: &str) -> Option<Token<'a>> {
        self.values.get(key.as_bytes())?.clone().next()
    }

    fn define(&mut self, key: &'a [u8], value: &Tokens<'a>) -> Result<()> {
        // A key before an operator is being looked up, as in `dup /FontName get`.
        let is_operator =
            |token: Token| matches!(token, Token::Word(word) if !matches!(word, b"[" | b"true" | b"false"));
        if self.values.contains_key(key) || value.clone().next().is_none_or(is_operator) {
            return Ok(());
        }
        if let Some(key) = HINTING_KEYS.iter().find(|known| known.as_bytes() == key) {
            self.private.insert(key, definition(value.clone()));
        }
        self.values.insert(key, value.clone());
        within_limit(self.values.len())
    }

    /// Reads `dup 5 23 RD ... NP` for as long as it repeats.
    fn read_subrs(&mut self, tokens: &mut Tokens) -> Result<()> {
        let random_bytes = self.random_bytes();
        loop {
            let mut ahead = tokens.clone();
            let index = ahead.by_ref().take(4).find(|token| token.is("dup")).and_then(|_| ahead.next()?.count());
            let Some(index) = index else { return Ok(()) };
            let Some(code) = charstring(&mut ahead, random_bytes)? else { return Ok(()) };
            self.subrs.entry(index).or_insert(code);
            within_limit(self.subrs.len())?;
            *tokens = ahead;
        }
    }

    /// Reads `/name 23 RD ... ND` up to the `end` of the dictionary.
    fn read_charstrings(&mut self, tokens: &mut Tokens) -> Result<()> {
        if tokens.clone().next().and_then(Token::count).is_none() {
            return Ok(());
        }
        let random_bytes = self.random_bytes();
        while let Some(token) = tokens.next() {
            match token {
                Token::Word(b"end") => return Ok(()),
                Token::Literal(name) => {
                    if let Some(code) = charstring(tokens, random_bytes)? {
                        self.charstrings.entry(decode(name).into()).or_insert(code);
                        within_limit(self.charstrings.len())?;
                    }
                }
                _ => {}
            }
        }
        Err(early_end())
    }

    /// How many random bytes open each charstring; `None` if charstrings are not encrypted.
    fn random_bytes(&self) -> Option<usize> {
        self.value("lenIV").map_or(Some(4), Token::count)
    }

    fn check(&self) -> Result<()> {
        let kind = match self.number("FontType") {
            _ if self.value("CIDFontName").is_some() => "a CID-keyed PostScript font".to_owned(),
            Some(kind) if kind != 1.0 => format!("a PostScript font of type {kind}"),
            _ if self.charstrings.is_empty() => {
                let message = "the font program defines no charstrings";
                return Err(Diagnostic::error("type1::no_glyphs", message).help(DAMAGED).into());
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::error("type1::font_type", format!("this is {kind}, not a Type 1 font"))
            .help("open it in FontForge and save it as an SFD")
            .into())
    }
}

fn within_limit(entries: usize) -> Result<()> {
    if entries <= limits::GLYPHS {
        return Ok(());
    }
    let message = format!("a dictionary of the font has over {} entries", limits::GLYPHS);
    Err(Diagnostic::error("limit::glyphs", message).help("check that this is a font").into())
}

fn early_end() -> Error {
    Diagnostic::error("type1::early_end", "the font program ends among its charstrings").help(DAMAGED).into()
}

/// Reads a length, the font's own name for the operator that reads binary data, and that data.
fn charstring(tokens: &mut Tokens, random_bytes: Option<usize>) -> Result<Option<Vec<u8>>> {
    let mut ahead = tokens.clone();
    let (Some(length), Some(Token::Word(_))) = (ahead.next().and_then(Token::count), ahead.next()) else {
        return Ok(None);
    };
    let data = ahead.binary(length).ok_or_else(early_end)?;
    *tokens = ahead;
    Ok(Some(random_bytes.map_or_else(|| data.to_vec(), |count| decrypt(data, CHARSTRING_KEY, count))))
}

/// The text of a value, up to the operator that stores it. Some fonts follow an array with code that may replace it.
fn definition(mut tokens: Tokens) -> String {
    const ENDINGS: [&str; 6] = ["def", "ND", "|-", "noaccess", "readonly", "executeonly"];
    let (start, mut text) = (tokens.offset(), &[][..]);
    while tokens.next().is_some_and(|token| !ENDINGS.iter().any(|ending| token.is(ending))) {
        text = tokens.since(start);
    }
    let text = decode(text.trim_ascii()).replace("\r\n", "\n");
    text.split(['\r', '\n']).map(str::trim_start).collect::<Vec<_>>().join("\n")
}

fn encoding(tokens: &mut Tokens) -> Option<Encoding> {
    let name = |token| if let Token::Literal(name) = token { Some(Name::from(decode(name))) } else { None };
    Some(match tokens.next()? {
        Token::Word(b"StandardEncoding") => Encoding::Predefined(PredefinedEncoding::Standard),
        Token::Word(b"ExpertEncoding") => Encoding::Predefined(PredefinedEncoding::Expert),
        Token::Word(b"ISOLatin1Encoding") => Encoding::Predefined(PredefinedEncoding::IsoLatin1),
        Token::Word(b"[") => Encoding::Custom((0..=u8::MAX).zip(tokens.map_while(name)).collect()),
        Token::Number(_) => {
            let (mut slots, mut code) = (std::collections::BTreeMap::new(), None);
            for token in tokens.take_while(|token| !token.is("def") && !token.is("eexec")) {
                slots.extend(code.zip(name(token)));
                code = token.count().and_then(|code| u8::try_from(code).ok());
            }
            Encoding::Custom(slots.into_iter().collect())
        }
        _ => return None,
    })
}
