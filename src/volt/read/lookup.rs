//! Lookups: their headers, contexts and rows.

use super::Rule;
use super::node::{Node, Parsed};
use crate::volt::syntax::*;

pub(super) fn lookup(node: Node) -> Parsed<LookupDef> {
    let mut lookup = LookupDef { place: node.place(), ..LookupDef::default() };
    for field in node.children() {
        match field.rule() {
            Rule::name => lookup.name = field.name(),
            Rule::SKIP_BASE => lookup.skip_base = true,
            Rule::SKIP_MARKS => lookup.marks = Marks::Skip,
            Rule::PROCESS_MARKS => lookup.marks = field.children().next().map_or(Marks::All, marks),
            Rule::DIRECTION => lookup.right_to_left = field.argument().rule() == Rule::RTL,
            Rule::REVERSAL => lookup.reversal = true,
            Rule::COMMENTS => lookup.comments = Some(unescape(field.argument().unquoted())),
            Rule::IN_CONTEXT | Rule::EXCEPT_CONTEXT => lookup.contexts.push(context(field)),
            Rule::AS_SUBSTITUTION => {
                let rows = field.children().filter(|row| row.rule() == Rule::SUB);
                lookup.body = Body::Substitution(rows.map(substitution).collect());
            }
            Rule::AS_POSITION => {
                let blocks = field.children().filter(|block| block.rule() != Rule::END_POSITION);
                lookup.body = Body::Positioning(blocks.map(positioning).collect::<Parsed<_>>()?);
            }
            _ => {}
        }
    }
    Ok(lookup)
}

fn marks(node: Node) -> Marks {
    match node.text() {
        _ if node.rule() == Rule::MARK_GLYPH_SET => Marks::Set(node.argument().reference()),
        "ALL" | "\"ALL\"" => Marks::All,
        "NONE" => Marks::Skip,
        _ => Marks::Class(node.reference()),
    }
}

fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let escape = characters.next_if(|next| character == '\\' && "nt0q\\".contains(*next));
        plain.push(match escape {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('0') => '\0',
            Some('q') => '"',
            _ => character,
        });
    }
    plain
}

fn context(node: Node) -> Context {
    let (except, place) = (node.rule() == Rule::EXCEPT_CONTEXT, node.place());
    let [left, right] = [Rule::LEFT, Rule::RIGHT].map(|side| positions(&node, side));
    Context { except, left, right, place }
}

/// What follows each occurrence of a keyword.
fn positions(node: &Node, keyword: Rule) -> Vec<Item> {
    node.clone().children().filter(|child| child.rule() == keyword).map(Node::position).collect()
}

fn substitution(node: Node) -> Substitution {
    let mut row = Substitution { place: node.place(), ..Substitution::default() };
    for child in node.children() {
        match child.rule() {
            Rule::WITH => row.output = child.items(),
            _ => row.input.extend(child.item()),
        }
    }
    row.input.shrink_to_fit();
    row
}

fn positioning(node: Node) -> Parsed<Positioning> {
    let rows = |kind| node.clone().children().filter(move |row| row.rule() == kind);
    Ok(match node.rule() {
        Rule::ADJUST_SINGLE => Positioning::Single(rows(Rule::adjusted).map(adjusted).collect::<Parsed<_>>()?),
        Rule::ADJUST_PAIR => Positioning::Pair(PairAdjustment {
            first: positions(&node, Rule::FIRST),
            second: positions(&node, Rule::SECOND),
            cells: rows(Rule::cell).map(cell).collect::<Parsed<_>>()?,
        }),
        Rule::ATTACH => {
            let marks = rows(Rule::attached).map(attached).collect();
            Positioning::Attach(Attachment { bases: node.items(), marks })
        }
        _ => {
            let [exit, enter] = [Rule::EXIT, Rule::ENTER].map(|side| positions(&node, side));
            Positioning::Cursive(CursiveAttachment { exit, enter })
        }
    })
}

fn adjusted(node: Node) -> Parsed<SingleAdjustment> {
    let by = node.clone().children().last().map(Node::pos).transpose()?.unwrap_or_default();
    Ok(SingleAdjustment { glyphs: node.position(), by })
}

fn cell(node: Node) -> Parsed<PairCell> {
    let place = node.place();
    let [first, second, _, first_by, second_by] = node.first();
    Ok(PairCell { first: first.number()?, second: second.number()?, by: [first_by.pos()?, second_by.pos()?], place })
}

fn attached(node: Node) -> AttachedMarks {
    let anchor = node.clone().children().last().map(|anchor| anchor.argument().reference()).unwrap_or_default();
    AttachedMarks { glyphs: node.position(), anchor }
}
