//! From text to a syntax tree.
//!
//! The text is cut at each line that starts a definition, and the pieces are parsed apart. So they can be parsed in
//! parallel, the parser holds the tokens of one piece at a time, and a fault costs only its own statement.

mod lookup;
mod node;
mod statement;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use rayon::prelude::*;

use super::syntax::Project;
use crate::limits;
use crate::report::{Diagnostic, Error, Result, Source};
use node::Node;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/volt.pest"]
struct Grammar;

/// Pieces that one thread parses in a row.
const BATCH: usize = 256;

/// Reads a project or a fragment of one. Names are not looked up.
pub(crate) fn read(source: &Arc<Source>) -> Result<Project> {
    if source.text.len() > limits::VOLT_BYTES {
        return Err(too_large("the project", limits::VOLT_BYTES).in_file(&source.path).into());
    }
    let (mut project, mut faults) = (Project::default(), Vec::new());
    for round in pieces(&source.text).chunks(BATCH * 64) {
        let batches: Vec<_> = round.par_chunks(BATCH).map(|batch| read_batch(source, batch)).collect();
        for (read, found) in batches {
            project.append(read);
            faults.extend(found);
        }
        if faults.len() >= limits::VOLT_FAULTS {
            faults.truncate(limits::VOLT_FAULTS);
            break;
        }
    }
    Error::unless_empty(faults).map(|()| project)
}

fn pieces(text: &str) -> Vec<Range<usize>> {
    const KINDS: [&str; 5] = ["ANCHOR", "GLYPH", "GROUP", "LOOKUP", "SCRIPT"];
    let starts_definition = |&at: &usize| {
        text[..at].trim_end_matches([' ', '\t']).ends_with(['\r', '\n'])
            && KINDS.iter().any(|kind| text[at + "DEF_".len()..].starts_with(kind))
    };
    let ends = memchr::memmem::find_iter(text.as_bytes(), "DEF_").filter(starts_definition).chain([text.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
}

fn read_batch(source: &Arc<Source>, batch: &[Range<usize>]) -> (Project, Vec<Diagnostic>) {
    let mut project = Project::default();
    let faults = batch.iter().filter_map(|piece| read_piece(source, piece.clone(), &mut project).err()).collect();
    (project, faults)
}

fn read_piece(source: &Arc<Source>, piece: Range<usize>, project: &mut Project) -> Result<(), Diagnostic> {
    if piece.len() > limits::VOLT_STATEMENT_BYTES {
        let place = source.place(piece.start..piece.start + 1);
        return Err(too_large("the statement", limits::VOLT_STATEMENT_BYTES).at(&place));
    }
    let pairs = Grammar::parse(Rule::statements, &source.text[piece.clone()])
        .map_err(|error| syntax_error(source, piece.clone(), &error))?;
    pairs.into_iter().try_for_each(|pair| statement::add(Node::new(pair, source, piece.start), project))
}

fn too_large(what: &str, limit: usize) -> Diagnostic {
    Diagnostic::error("volt::too_large", format!("{what} is larger than {} MiB", limit >> 20))
        .help("VOLT could not compile so much; check that this is the right file")
}

fn syntax_error(source: &Arc<Source>, piece: Range<usize>, error: &pest::error::Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => alternatives(positives),
        ErrorVariant::CustomError { .. } => alternatives(&[]),
    };
    let at = piece.start + offset;
    let word = source.text[at..piece.end].split([' ', '\t', '\r', '\n']).next().unwrap_or_default();
    if word.is_empty() {
        let end = piece.start + source.text[piece].trim_end().len();
        return Diagnostic::error("volt::syntax", format!("the statement ends where {expected} should follow"))
            .at(&source.place(end..end))
            .help("complete the statement; if it is the last, the file may have been cut short");
    }
    let shown: String = word.chars().take(40).collect();
    let unclosed = word.starts_with('"') && expected == "a name";
    Diagnostic::error("volt::syntax", format!("expected {expected}, found `{}`", shown.replace(char::is_control, "?")))
        .at(&source.place(at..at + shown.len()))
        .help(if unclosed {
            "close the quotes on the same line"
        } else {
            "correct the statement; keywords are in capitals"
        })
        .minding_lookalikes()
}

/// "GLYPH, GROUP or a number".
fn alternatives(rules: &[Rule]) -> String {
    if rules.is_empty() || rules.iter().any(|rule| matches!(rule, Rule::statements | Rule::DEF_ANCHOR)) {
        return "a definition or a setting".to_owned();
    }
    let describe = |rule: &Rule| match rule {
        Rule::name => "a name".to_owned(),
        Rule::text => "text in quotes".to_owned(),
        Rule::number | Rule::cell => "a number".to_owned(),
        Rule::adjusted | Rule::attached => "GLYPH, GROUP, RANGE, ENUM".to_owned(),
        keyword => format!("{keyword:?}"),
    };
    let mut words: Vec<_> = rules.iter().map(describe).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}
