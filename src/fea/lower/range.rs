//! Ranges of glyph names, such as `a.sc - z.sc`, and of CIDs.

use crate::fea::words::{cid_name, cid_of};

/// The names from `first` to `last`, which must differ in one letter or in up to three digits.
pub(super) fn expand(first: &str, last: &str) -> Option<Vec<String>> {
    if let Some((first, last)) = cid_of(first).zip(cid_of(last)) {
        return (first <= last).then(|| (first..=last).map(cid_name).collect());
    }
    if first.len() != last.len() || first >= last {
        return None;
    }
    let differs = |&at: &usize| first.as_bytes()[at] != last.as_bytes()[at];
    let (start, end) = ((0..first.len()).find(differs)?, (0..first.len()).rfind(differs)? + 1);
    let (prefix, suffix) = (first.get(..start)?, first.get(end..)?);
    let (from, to) = (first.get(start..end)?, last.get(start..end)?);
    match (from.as_bytes(), to.as_bytes()) {
        (&[from @ b'a'..=b'z'], &[to @ b'a'..=b'z']) | (&[from @ b'A'..=b'Z'], &[to @ b'A'..=b'Z']) => {
            Some((from..=to).map(|letter| format!("{prefix}{}{suffix}", char::from(letter))).collect())
        }
        _ if from.len() <= 3 && from.bytes().chain(to.bytes()).all(|digit| digit.is_ascii_digit()) => {
            let (width, numbers) = (from.len(), from.parse::<u16>().ok()?..=to.parse().ok()?);
            Some(numbers.map(|number| format!("{prefix}{number:0width$}{suffix}")).collect())
        }
        _ => None,
    }
}

/// The ways to read a name with hyphens as the two ends of a range.
pub(super) fn splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    const MOST_HYPHENS: usize = 16;
    name.match_indices('-').take(MOST_HYPHENS).map(|(at, _)| (&name[..at], &name[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_digits_and_cids_make_ranges() {
        assert_eq!(expand("a.sc", "c.sc").unwrap(), ["a.sc", "b.sc", "c.sc"]);
        assert_eq!(expand("n.09", "n.11").unwrap(), ["n.09", "n.10", "n.11"]);
        assert_eq!(expand("cid00999", "cid02000").unwrap().len(), 1002);
    }

    #[test]
    fn other_names_make_none() {
        for (first, last) in [("c", "a"), ("A", "z"), ("one", "two"), ("n.9", "n.10"), ("a", "a")] {
            assert_eq!(expand(first, last), None, "{first} - {last}");
        }
    }
}
