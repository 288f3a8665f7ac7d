//! Putting a syntax fault into words, and finding where to go on reading.

use std::sync::Arc;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use crate::fea::words;
use crate::limits;
use crate::report::{Diagnostic, Place, Source, closest};

/// Describes why the statement at `start` does not parse, and gives the offset of the next one.
pub(super) fn explain(source: &Arc<Source>, start: usize, error: &Error<Rule>) -> (Diagnostic, usize) {
    let text = &source.text;
    let (InputLocation::Pos(length) | InputLocation::Span((length, _))) = error.location;
    let stop = start + length;
    let found = token(&text[stop..]);
    let place = source.place(stop..stop + found.len());
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
    };
    let fault = if length + found.len() >= limits::FEATURE_STATEMENT_BYTES {
        too_large(&source.place(start..start))
    } else if matches!(words::first_word(&text[start..]), "conditionset" | "variation" | "locationDef")
        || (found == "(" && expected.contains(&Rule::number))
    {
        Diagnostic::error("fea::unsupported", "the syntax of variable fonts is not supported")
            .at(&place)
            .help("use the feature file of one static instance")
    } else if length == 0 {
        let help = closest(found, words::openers()).map(|keyword| format!("did you mean `{keyword}`?"));
        Diagnostic::error("fea::syntax", format!("no statement starts with `{found}`"))
            .at(&place)
            .help(help.unwrap_or_else(|| "start a comment with `#`, and a rule with `sub` or `pos`".into()))
    } else if let Some((end, next)) = unterminated(text, start, stop, expected.contains(&Rule::semicolon)) {
        return (missing_semicolon(&source.place(end - 1..end)), next);
    } else {
        unexpected(found, expected).at(&place)
    };
    (fault.minding_lookalikes(), skip_statement(text, stop))
}

fn unexpected(found: &str, expected: &[Rule]) -> Diagnostic {
    let mut wanted: Vec<_> = expected.iter().filter_map(|&rule| describe(rule)).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let keywords = wanted.iter().filter_map(|phrase| phrase.strip_prefix('`')?.strip_suffix('`'));
    let switches = crate::fea::syntax::Flags::SWITCHES.into_iter().filter(|_| expected.contains(&Rule::SWITCH));
    let help = match (closest(found, keywords.chain(switches)), wanted.split_last()) {
        (Some(keyword), _) => format!("did you mean `{keyword}`?"),
        (None, Some((last, []))) => format!("expected {last}"),
        (None, Some((last, others))) => format!("expected {} or {last}", others.join(", ")),
        (None, None) => "compare the statement with the feature file specification".into(),
    };
    let message = match found {
        "" => "the file ends inside a statement".into(),
        _ => format!("`{found}` cannot stand here"),
    };
    Diagnostic::error("fea::syntax", message).help(help)
}

pub(super) fn missing_semicolon(place: &Place) -> Diagnostic {
    Diagnostic::error("fea::syntax", "the statement has no `;`").at(place).help("add `;` after this")
}

pub(super) fn too_large(place: &Place) -> Diagnostic {
    Diagnostic::error("limit::feature_file", "the feature file is too large to read")
        .at(place)
        .help("use classes in place of long lists, and check that no file is included over and over")
}

/// The word or character that `text` starts with.
fn token(text: &str) -> &str {
    const LONGEST: usize = 64;
    let mut characters = text.char_indices().take(LONGEST);
    let Some((_, first)) = characters.next() else { return "" };
    let is_word = words::is_word_part(first) || matches!(first, '@' | '\\');
    let last = characters.take_while(|&(_, character)| is_word && words::is_word_part(character)).last();
    &text[..last.map_or(first.len_utf8(), |(at, _)| at + 1)]
}

/// If the statement has run on into another, where it ends and where the other starts.
///
/// Keywords are also good glyph names, so the parser may have stopped well after the missing semicolon.
fn unterminated(text: &str, start: usize, stop: usize, may_end: bool) -> Option<(usize, usize)> {
    let (mut at, mut end, mut open_bracket) = (start, start, false);
    while at <= stop {
        let word = token(&text[at..]);
        let starts_line = text[end..at].contains(['\n', '\r']);
        let defines = word.starts_with('@') && text[skip_blanks(text, at + word.len())..].starts_with('=');
        let closes = at == stop && may_end && matches!(word, "}" | "");
        if at > start && !open_bracket && (closes || starts_line && (defines || words::is_opener(word))) {
            return Some((end, at));
        }
        if word.is_empty() || word == "\"" {
            break;
        }
        open_bracket = word == "[" || (open_bracket && word != "]");
        end = at + word.len();
        at = skip_blanks(text, end);
    }
    None
}

/// The offset of the first character from `at` on that is neither blank nor in a comment.
pub(super) fn skip_blanks(text: &str, mut at: usize) -> usize {
    let bytes = text.as_bytes();
    loop {
        match bytes.get(at) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
            Some(b'#') => at = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length),
            _ => return at,
        }
    }
}

/// The offset after the statement that `at` is in, with any block that it opens.
pub(super) fn skip_statement(text: &str, mut at: usize) -> usize {
    let (bytes, mut depth) = (text.as_bytes(), 0_usize);
    loop {
        at = skip_blanks(text, at);
        match (bytes.get(at), depth) {
            (None, _) | (Some(b'}'), 0) => return at,
            (Some(b';'), 0) => return at + 1,
            (Some(b'{'), _) => depth += 1,
            (Some(b'}'), _) => depth -= 1,
            (Some(b'"'), _) => at += memchr::memchr(b'"', &bytes[at + 1..]).map_or(0, |length| length + 1),
            _ => {}
        }
        at += 1;
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::glyph | Rule::member => "a glyph",
        Rule::class | Rule::class_name => "a class",
        Rule::pattern => "a glyph or class",
        Rule::label => "a name",
        Rule::tag | Rule::language_tag | Rule::base_script => "a tag",
        Rule::number | Rule::coordinates => "a number",
        Rule::string | Rule::local_name => "a text in quotes",
        Rule::file_name => "a file name in parentheses",
        Rule::record => "a value record",
        Rule::anchor | Rule::marks => "an anchor",
        Rule::device => "a device table",
        Rule::anonymous_end => "the end of the anonymous block",
        Rule::SWITCH => "a flag such as `IgnoreMarks`",
        Rule::semicolon => "`;`",
        Rule::comma => "`,`",
        Rule::equals => "`=`",
        Rule::prime => "`'`",
        Rule::open_brace => "`{`",
        Rule::close_bracket => "`]`",
        Rule::close_angle => "`>`",
        Rule::ANCHOR => "`anchor`",
        Rule::BY => "`by`",
        Rule::CONTOUR_POINT => "`contourpoint`",
        Rule::DEVICE => "`device`",
        Rule::EXCLUDE_DEFAULT => "`exclude_dflt`",
        Rule::FROM => "`from`",
        Rule::INCLUDE_DEFAULT => "`include_dflt`",
        Rule::LIG_COMPONENT => "`ligComponent`",
        Rule::LOOKUP => "`lookup`",
        Rule::MARK => "`mark`",
        Rule::MARK_ATTACHMENT_TYPE => "`MarkAttachmentType`",
        Rule::NULL => "`NULL`",
        Rule::POSITION => "`pos`",
        Rule::REQUIRED => "`required`",
        Rule::SUBSTITUTE => "`sub`",
        Rule::USE_EXTENSION => "`useExtension`",
        Rule::USE_MARK_FILTERING_SET => "`UseMarkFilteringSet`",
        _ => return None,
    })
}
