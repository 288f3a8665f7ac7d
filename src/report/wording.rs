//! Phrases that messages share.

use std::fmt::Display;

/// The candidate that `name` is most likely a slip for. This scans every candidate, so cap the number of calls.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 128;
    if name.len() > LONGEST {
        return None;
    }
    let reach = (name.len() / 3).clamp(1, 3);
    let lower = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= reach)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= reach && *distance < name.len())
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// What a character is and what to do about it, if web pages and word processors put it in place of an ASCII one.
pub(crate) fn lookalike(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {
            "invisible; delete it"
        }
        '\u{2018}'..='\u{201f}' => "a curly quotation mark; type a straight one",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "a typographic dash; type `-`",
        _ if character.is_whitespace() && !character.is_ascii() => "a special blank; type a plain one",
        _ => return None,
    })
}

/// The first few items, separated by commas, and a count of the rest.
pub(crate) fn listing(items: impl IntoIterator<Item = impl Display>) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}

/// `1 glyph`, `2 glyphs`, `3 classes`.
pub(crate) fn plural(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with(['a', 'e', 'o']) => format!("{count} {stem}ies"),
        _ if noun.ends_with('s') => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(closest("acutecmob", ["grave", "acutecomb"]), Some("acutecomb"));
        assert_eq!(closest("zero", ["grave", "acutecomb"]), None);
    }

    #[test]
    fn a_long_list_ends_in_a_count() {
        assert_eq!(listing(1..=10), "1, 2, 3, 4, 5, 6, 7, 8 and 2 more");
        assert_eq!([plural(1, "class"), plural(2, "class"), plural(2, "entry")], ["1 class", "2 classes", "2 entries"]);
    }
}
