//! Carrying a change into the source of one section.
//!
//! The section is printed twice, from the font as it was read and as it is now. Where the two prints agree, the
//! source keeps its bytes, however it spells things; where they differ, the new print goes in.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

use crate::sfd::grammar::{Rule, Section, Statement, statements, unix_lines};
use crate::sfd::print::layer_marker;
use crate::sfd::read::LayerCursor;

/// How to read and write the sections of one file.
#[derive(Clone, Copy)]
pub(super) struct Merger {
    pub section: Section,
    pub cursor: LayerCursor,
    pub line_end: &'static str,
}

/// A statement, with the blanks that follow it.
#[derive(Clone, Copy)]
struct Piece<'a> {
    statement: Statement<'a>,
    text: &'a str,
    layer: Option<u16>,
}

/// The statements that spell one field of the model: their positions in the source, the old print and the new.
#[derive(Default)]
struct Field {
    source: Vec<usize>,
    old: Vec<usize>,
    new: Vec<usize>,
}

/// Where a statement of the new print goes.
#[derive(Clone, Copy)]
enum Fate {
    /// The source has it at this position, or does without it.
    Kept(Option<usize>),
    /// It takes the place of a statement of the source, which is the second one in the old print.
    Replaces(usize, usize),
    /// It goes before this position.
    Before(usize),
    /// It goes after all that precedes it in the print.
    New,
}

impl Merger {
    pub fn merge(self, source: &str, old: &str, new: &str) -> String {
        let (mut fields, mut texts) = (IndexMap::<_, Field, FxBuildHasher>::default(), [source, old, new].into_iter());
        let mut cut = |list: fn(&mut Field) -> &mut Vec<usize>| {
            let pieces = self.pieces(texts.next().unwrap_or_default());
            for (position, piece) in pieces.iter().enumerate() {
                list(fields.entry((piece.layer, self.field_of(piece.statement))).or_default()).push(position);
            }
            pieces
        };
        let (source, old, new) =
            (cut(|field| &mut field.source), cut(|field| &mut field.old), cut(|field| &mut field.new));
        let (mut fates, mut dropped) = (vec![Fate::New; new.len()], vec![false; source.len()]);
        fields.values().for_each(|field| field.decide(&old, &new, &mut fates, &mut dropped));

        // Odd ranks are those of the source; what is inserted falls between them.
        let mut ranked: Vec<(usize, Piece, Cow<str>)> = Vec::new();
        let mut furthest = 0;
        for (&piece, fate) in new.iter().zip(fates) {
            let rank = match fate {
                Fate::Kept(position) => position.map_or(0, |position| 2 * position + 1),
                Fate::Replaces(position, _) => 2 * position + 1,
                Fate::Before(position) => 2 * position,
                Fate::New => furthest,
            };
            furthest = furthest.max(rank.next_multiple_of(2));
            match fate {
                Fate::Kept(_) => {}
                Fate::Replaces(at, was) => ranked.push((rank, piece, self.replace(source[at], old[was], piece).into())),
                Fate::Before(_) | Fate::New => ranked.push((rank, piece, self.with_line_ends(piece.text))),
            }
        }
        let kept = source.iter().enumerate().filter(|&(position, _)| !dropped[position]);
        ranked.extend(kept.map(|(position, &piece)| (2 * position + 1, piece, piece.text.into())));
        ranked.sort_by_key(|&(rank, ..)| rank);
        self.join(ranked.iter().map(|(_, piece, text)| (*piece, &**text)))
    }

    fn pieces<'a>(self, text: &'a str) -> Vec<Piece<'a>> {
        let (mut cursor, statements) = (self.cursor, statements(self.section, text, 0..text.len()).collect::<Vec<_>>());
        let ends = statements.iter().skip(1).map(|next| next.start).chain([text.len()]);
        let piece = |(index, (&statement, end)): (usize, (&Statement<'a>, usize))| Piece {
            statement,
            text: &text[if index == 0 { 0 } else { statement.start }..end],
            layer: if self.section == Section::Glyph { cursor.step(&statement.key(), statement) } else { None },
        };
        statements.iter().zip(ends).enumerate().map(piece).collect()
    }

    /// The same word for all keywords that fill one field.
    fn field_of(self, statement: Statement) -> SmolStr {
        let key = statement.key();
        let word = match (statement.rule, key.trim_end_matches(['2', '3'])) {
            (Rule::context, _) => "context",
            (Rule::state_machine, _) => "machine",
            (
                _,
                "substitution" | "multiplesubs" | "alternatesubs" | "ligature" | "position" | "pairpos" | "lcarets",
            ) => "rule",
            (_, "kerns" | "kernssli" | "kernsslif" | "kernsslifo") => "kerns",
            (_, "vkerns" | "vkernsslif" | "vkernsslifo") => "vkerns",
            (_, "kernclass" | "vkernclass") => "kernclass",
            (_, "tttable" | "ttftable" | "shorttable") => "table",
            (_, "fore" | "back") => "layer",
            (_, "altuni") => "altuni",
            (_, "image") => "image",
            (_, "ref") => "refer",
            (_, "ttfinstrs") => "ttinstrs",
            (_, "comments") => "ucomments",
            (_, "pickleddatawithlists") => "pickleddata",
            (_, "pfmweight") => "ttfweight",
            (_, "os2linegap") => "os2typolinegap",
            (_, "os2familyname") => "stylemapfamilyname",
            _ => return key,
        };
        word.into()
    }

    pub fn with_line_ends<'a>(self, text: &'a str) -> Cow<'a, str> {
        if self.line_end == "\n" { text.into() } else { unix_lines(text).replace('\n', self.line_end).into() }
    }

    /// The new text of a statement. In a block that the source lays out as the printer does, unchanged lines stay.
    fn replace(self, source: Piece, old: Piece, new: Piece) -> String {
        let blank_lines = &source.text[source.text.trim_ascii_end().len()..];
        let blank_lines = blank_lines.trim_start_matches([' ', '\t']);
        let (mut old_text, mut new_text) = (old.text, new.text);
        if source.statement.keyword().is_empty() {
            [old_text, new_text] = [old_text, new_text].map(|text| text.strip_prefix("SplineSet\n").unwrap_or(text));
        }
        let [source_lines, old_lines, new_lines] = [source.text, old_text, new_text].map(lines);
        let is_data = matches!(source.statement.rule, Rule::binary | Rule::image | Rule::bitmap | Rule::pickle);
        // Older files leave out empty device tables.
        let words = |line: &&str| line.split_ascii_whitespace().filter(|&word| word != "{}").count();
        if is_data
            || source.statement.rule != new.statement.rule
            || !source_lines.iter().map(words).eq(old_lines.iter().map(words))
        {
            return self.with_line_ends(new_text.strip_suffix('\n').unwrap_or(new_text)).into_owned() + blank_lines;
        }
        let line = |(line, origin): (&&str, Option<usize>)| match origin {
            Some(position) => source_lines[position].to_owned(),
            None => self.with_line_ends(line).into_owned(),
        };
        new_lines.iter().zip(align(&old_lines, &new_lines)).map(line).collect()
    }

    /// Joins the statements, and names a layer again wherever what was inserted or removed leaves another current.
    fn join<'a>(self, pieces: impl Iterator<Item = (Piece<'a>, &'a str)>) -> String {
        let (mut joined, mut cursor) = (String::new(), self.cursor);
        for (piece, text) in pieces {
            if !joined.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) && !joined.is_empty() {
                joined.push_str(self.line_end);
            }
            if let Some(layer) = piece.layer
                && cursor.step(&piece.statement.key(), piece.statement) != Some(layer)
            {
                joined.push_str(&self.with_line_ends(&layer_marker(layer)));
                cursor.current = layer;
            }
            joined.push_str(text);
        }
        joined
    }
}

impl Field {
    fn decide(&self, old: &[Piece], new: &[Piece], fates: &mut [Fate], dropped: &mut [bool]) {
        let old_texts: Vec<_> = self.old.iter().map(|&position| old[position].text).collect();
        let new_texts: Vec<_> = self.new.iter().map(|&position| new[position].text).collect();
        if old_texts == new_texts {
            self.new.iter().for_each(|&position| fates[position] = Fate::Kept(self.source.last().copied()));
            return;
        }
        self.source.iter().for_each(|&position| dropped[position] = true);
        let Some(&first) = self.source.first() else { return };
        if self.source.len() != self.old.len() {
            self.new.iter().for_each(|&position| fates[position] = Fate::Before(first));
            return;
        }
        let origins = align(&old_texts, &new_texts);
        let mut later = origins.iter().flatten().copied().peekable();
        let mut used = 0;
        for (&position, &origin) in self.new.iter().zip(&origins) {
            fates[position] = if let Some(origin) = origin {
                (used, dropped[self.source[origin]]) = (origin + 1, false);
                later.next();
                Fate::Kept(Some(self.source[origin]))
            } else if used < later.peek().copied().unwrap_or(self.source.len()) {
                used += 1;
                Fate::Replaces(self.source[used - 1], self.old[used - 1])
            } else {
                Fate::Before(used.checked_sub(1).map_or(first, |last| self.source[last] + 1))
            };
        }
    }
}

/// The lines, each with its end.
fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive(if text.contains('\n') { '\n' } else { '\r' }).collect()
}

/// For each new item, the position of an equal old one, ascending. It takes linear time, so it may miss a few.
fn align(old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
    let mut places = FxHashMap::<&str, Vec<usize>>::default();
    old.iter().enumerate().for_each(|(position, text)| places.entry(text).or_default().push(position));
    let mut next = 0;
    let origin = |(index, text): (usize, &&str)| {
        let places = places.get(text)?;
        let found = *places.get(places.partition_point(|&place| place < next))?;
        // A longer jump would pass over old items that the rest of the new ones may need.
        (found <= next || old.len() - found >= new.len() - index).then(|| {
            next = found + 1;
            found
        })
    };
    new.iter().enumerate().map(origin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merge(source: &str, old: &str, new: &str) -> String {
        Merger { section: Section::Glyph, cursor: LayerCursor::new(true, false), line_end: "\r\n" }
            .merge(source, old, new)
    }

    #[test]
    fn only_the_changed_line_of_a_block_is_printed() {
        let source = "width:  5\r\nSplineSet\r\n0.0 0 m 1\r\n 1,0 0 l 1\r\nEndSplineSet\r\nEndChar";
        let old = "Width: 5\nFore\nSplineSet\n0 0 m 1\n 1 0 l 1\nEndSplineSet\nEndChar\n";
        assert_eq!(merge(source, old, &old.replace("1 0 l", "2 0 l")), source.replace("1,0 0 l", "2 0 l"));
    }

    #[test]
    fn a_layer_is_named_again_after_one_that_is_inserted() {
        let (old, back) = ("Width: 5\nFore\nValidated: 1\nEndChar\n", "Back\nValidated: 3\nFore");
        let merged = merge("Width: 5\r\nValidated: 1\r\nEndChar", old, &old.replace("Fore", back));
        assert_eq!(merged, "Width: 5\r\nBack\r\nValidated: 3\r\nFore\r\nValidated: 1\r\nEndChar");
    }
}
