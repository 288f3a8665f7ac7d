//! Lookups in the shapes that VOLT can say, still by glyph id, and what VOLT compiles them to.

use crate::font::Name;
use crate::layout::{ContextRule, GlyphSet, Lookup, LookupCall, LookupFlags, LookupId, Rules, Table};

/// One way to write a source lookup: VOLT lookups that apply in turn.
pub(super) type Form = Vec<Draft>;

/// A form on offer.
pub(super) struct Candidate {
    pub form: Form,
    /// It is exact by construction, provided that its flags are.
    pub certain: bool,
}

impl From<Form> for Candidate {
    fn from(form: Form) -> Self {
        Self { form, certain: false }
    }
}

/// One VOLT lookup.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Draft {
    /// What it does, if it is a helper of the lookup whose name it shares.
    pub role: &'static str,
    /// Bases and ligatures are skipped together or not at all.
    pub flags: LookupFlags,
    pub parts: Vec<Part>,
}

impl Draft {
    pub fn new(flags: LookupFlags, parts: Vec<Part>) -> Self {
        Self { role: "", flags, parts }
    }

    pub fn with_role(self, role: &'static str) -> Self {
        Self { role, ..self }
    }
}

/// One `DEF_LOOKUP`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Part {
    /// The subtable or nested lookup that it comes from.
    pub name: Name,
    pub contexts: Vec<Context>,
    pub body: Body,
}

impl Part {
    pub fn plain(name: &Name, rules: Rules) -> Self {
        Self { name: name.clone(), contexts: Vec::new(), body: Body::Rules(rules) }
    }

    pub fn has_context(&self) -> bool {
        self.contexts.iter().any(|context| !context.is_empty())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub except: bool,
    /// Nearest glyph first.
    pub left: Vec<GlyphSet>,
    pub right: Vec<GlyphSet>,
}

impl Context {
    pub fn is_empty(&self) -> bool {
        self.left.is_empty() && self.right.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// Never a context; holds nothing that VOLT would drop.
    Rules(Rules),
    /// Rows that never fire, and only give the part its input.
    Span(Vec<GlyphSet>),
}

impl Body {
    /// The input that VOLT gives these rows under a context: at each position, the union over all rows.
    pub fn input(&self) -> Vec<GlyphSet> {
        match self {
            Self::Span(input) => input.clone(),
            Self::Rules(Rules::Ligature(rows)) => {
                let length = rows.iter().map(|row| row.components.len()).min().unwrap_or(0);
                (0..length).map(|position| rows.iter().map(|row| row.components[position]).collect()).collect()
            }
            Self::Rules(Rules::ClassPairs(table)) => {
                [&table.first, &table.second].map(|side| side.iter().flat_map(GlyphSet::iter).collect()).into()
            }
            Self::Rules(Rules::GlyphPairs(table)) => {
                vec![table.pairs.keys().map(|pair| pair.0).collect(), table.pairs.keys().map(|pair| pair.1).collect()]
            }
            Self::Rules(rules) => vec![starts(rules)],
        }
    }
}

/// The glyphs at which the rules can start.
pub(super) fn starts(rules: &Rules) -> GlyphSet {
    let mut glyphs = Vec::new();
    rules.for_each_start(|glyph, _| glyphs.push(glyph));
    glyphs.into_iter().collect()
}

/// What VOLT makes of a form: one lookup for each draft, then the nested ones.
pub(super) fn compile(form: &[Draft]) -> Table {
    let (mut lookups, mut nested) = (Vec::new(), Vec::new());
    for draft in form {
        let contextual = draft.parts.iter().any(Part::has_context);
        let mut subtables = Vec::new();
        for part in &draft.parts {
            let call = match &part.body {
                Body::Rules(rules) if !contextual => {
                    subtables.push(rules.clone());
                    continue;
                }
                Body::Rules(rules) => {
                    nested.push(Lookup::new("", draft.flags, [rules.clone()]));
                    Some(LookupCall { position: 0, lookup: LookupId(form.len() + nested.len() - 1) })
                }
                Body::Span(_) => None,
            };
            let input = part.body.input();
            let fallback = part.contexts.iter().all(|context| context.except).then(Context::default);
            let rules = part.contexts.iter().chain(&fallback).map(|context| ContextRule {
                backtrack: context.left.clone(),
                input: input.clone(),
                lookahead: context.right.clone(),
                calls: call.filter(|_| !context.except).into_iter().collect(),
                ..ContextRule::default()
            });
            subtables.push(Rules::Context(rules.collect()));
        }
        lookups.push(Lookup::new("", draft.flags, subtables));
    }
    lookups.append(&mut nested);
    Table { lookups, ..Table::default() }
}
