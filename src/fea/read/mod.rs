//! From text to the syntax tree, following includes.

mod blocks;
mod fault;
mod node;
mod rule;
mod statement;
mod table;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/fea.pest"]
    pub(super) struct Grammar;
}

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pest::Parser;

use self::blocks::Blocks;
use self::grammar::{Grammar, Rule};
use self::node::{Node, Origin, Read};
use self::statement::Item;
use super::MOST_FAULTS;
use super::syntax::Statement;
use crate::report::{Diagnostic, Place, Source};
use crate::{files, limits};

/// Reads a file and those that it includes. What cannot be read is in the tree as `Kind::Unread`.
pub(super) fn read(source: &Arc<Source>) -> Vec<Statement> {
    let mut reader = Reader {
        blocks: Blocks::default(),
        root: source.path.parent().unwrap_or(Path::new("")),
        chain: source.path.canonicalize().into_iter().collect(),
        size: Cell::new(0),
        stopped: false,
    };
    reader.file(source);
    reader.blocks.finish(reader.stopped)
}

struct Reader<'a> {
    blocks: Blocks,
    /// The folder of the first file.
    root: &'a Path,
    /// The files that are being read, outermost first.
    chain: Vec<PathBuf>,
    size: Cell<usize>,
    stopped: bool,
}

impl Reader<'_> {
    fn file(&mut self, source: &Arc<Source>) {
        let mut start = fault::skip_blanks(&source.text, 0);
        while start < source.text.len() && !self.stopped {
            let end = self.statement(source, start).unwrap_or_else(|(fault, end)| {
                self.stopped |= fault.code().starts_with("limit::") || self.blocks.faults() >= MOST_FAULTS;
                self.blocks.add_fault(fault, source.place(start..end));
                end
            });
            start = fault::skip_blanks(&source.text, end);
        }
    }

    /// Reads the statement at `start`, and gives the offset after it, with or without a fault.
    fn statement(&mut self, source: &Arc<Source>, start: usize) -> Result<usize, (Diagnostic, usize)> {
        let text = &source.text;
        let window = &text[start..text.floor_char_boundary(start + limits::FEATURE_STATEMENT_BYTES)];
        let mut pairs =
            Grammar::parse(Rule::statement, window).map_err(|error| fault::explain(source, start, &error))?;
        let Some(pair) = pairs.next() else { return Ok(text.len()) };
        // The span of a rule that ends in something optional takes in the blanks after it.
        let length = pair.as_str().trim_end().len();
        let (end, place) = (start + length, source.place(start..start + length));
        let origin = Origin { source, offset: start, size: &self.size };
        let node = Node::new(pair, &origin);
        node.grow(2);
        let opens = node.rule() != Rule::close && node.text().ends_with('{');
        let item = node.check_size().and_then(|()| statement::item(node));
        match item.and_then(|item| self.place(item, place)) {
            Ok(()) => Ok(end),
            Err(fault) if opens => Err((fault, fault::skip_statement(text, end - 1))),
            Err(fault) => Err((fault, end)),
        }
    }

    fn place(&mut self, item: Item, place: Place) -> Read<()> {
        match item {
            Item::Statement(kind) => self.blocks.add(kind, place),
            Item::Open(header) => self.blocks.open(header, place),
            Item::Close { label, terminated } => self.blocks.close(&label, terminated, &place),
            Item::Include(name) => self.include(&name, &place),
            Item::Nothing => Ok(()),
        }
    }

    fn include(&mut self, name: &str, place: &Place) -> Read<()> {
        /// What opening a file counts for, so that includes which multiply soon reach the limit.
        const FILE_SIZE: usize = 200;
        let path = self.find(name, place)?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if self.chain.contains(&identity) {
            return Err(Diagnostic::error("fea::include_cycle", format!("{name} includes itself"))
                .at(place)
                .help("remove this `include`"));
        }
        if self.chain.len() >= limits::NESTING {
            let message = format!("includes nest more than {} deep", limits::NESTING);
            return Err(Diagnostic::error("limit::nesting", message).at(place).help("include the files side by side"));
        }
        let bytes = files::read(&path).map_err(|error| error.first().clone().at(place))?;
        self.size.set(self.size.get() + FILE_SIZE + bytes.len() / 32);
        let source = Source::decode_included(&path, bytes, place.clone()).map_err(|error| error.first().clone())?;
        self.chain.push(identity);
        self.file(&source);
        self.chain.pop();
        Ok(())
    }

    /// Looks beside the first file, as fontTools does, and then beside the including one, as Adobe's compiler does.
    fn find(&self, name: &str, place: &Place) -> Read<PathBuf> {
        let beside = place.path().and_then(Path::parent).unwrap_or(self.root);
        let mut paths = [self.root, beside].into_iter().map(|folder| folder.join(name));
        paths.find(|path| path.is_file() && !files::is_standard_stream(path)).ok_or_else(|| {
            Diagnostic::error("fea::missing_include", format!("there is no file `{name}` to include"))
                .at(place)
                .help("give its path from the folder of the first feature file, or of this one")
        })
    }
}
