//! The blocks that are open, and what each may hold.

use super::fault::missing_semicolon;
use super::node::Read;
use crate::fea::syntax::{Header, Kind, NameBlock, Statement};
use crate::fea::words::{AALT, GDEF, SIZE, first_word, tag_text};
use crate::font::Tag;
use crate::report::{Diagnostic, Place};

/// The tree so far. Since a block opens only where it belongs, no more than three are ever open.
#[derive(Default)]
pub(super) struct Blocks {
    top: Vec<Statement>,
    open: Vec<Open>,
    faults: usize,
}

struct Open {
    header: Header,
    place: Place,
    body: Vec<Statement>,
}

impl Blocks {
    pub fn faults(&self) -> usize {
        self.faults
    }

    pub fn add(&mut self, kind: Kind, place: Place) -> Read<()> {
        self.admit(self.misplaced(&kind), &place)?;
        self.push(kind, place);
        Ok(())
    }

    /// Records a fault in place of the text at `place`.
    pub fn add_fault(&mut self, fault: Diagnostic, place: Place) {
        self.faults += 1;
        self.push(Kind::Unread(fault), place);
    }

    pub fn open(&mut self, header: Header, place: Place) -> Read<()> {
        // Far more often than not, the block before was left open.
        let closes = match header {
            Header::Feature { .. } | Header::Table(_) => self.open.len(),
            Header::Lookup { .. } => usize::from(matches!(self.innermost(), Some(Header::Lookup { .. }))),
            Header::Names(_) => 0,
        };
        (0..closes).for_each(|_| self.close_unclosed());
        self.admit(self.misplaced_block(&header), &place)?;
        self.open.push(Open { header, place, body: Vec::new() });
        Ok(())
    }

    pub fn close(&mut self, label: &str, terminated: bool, place: &Place) -> Read<()> {
        let closes = |open: &Open| open.header.label() == label;
        if matches!(&self.open[..], [.., outer, inner] if closes(outer) && !closes(inner)) {
            self.close_unclosed();
        }
        let Some(open) = self.open.pop() else {
            return Err(Diagnostic::error("fea::syntax", "this closes no block").at(place).help("remove it"));
        };
        let fault = if closes(&open) {
            (!terminated).then(|| missing_semicolon(place))
        } else {
            let fault = Diagnostic::error("fea::syntax", "the block closes with another name than it opens with");
            let help = format!("write `{};`", format!("}} {}", open.header.label()).trim_end());
            Some(fault.at(place).also_at(&open.place, "opened here").help(help))
        };
        self.push(Kind::Block(open.header, open.body), open.place);
        fault.map_or(Ok(()), Err)
    }

    /// The tree. If reading stopped early, the open blocks are no fault.
    pub fn finish(mut self, stopped: bool) -> Vec<Statement> {
        while !stopped && !self.open.is_empty() {
            self.close_unclosed();
        }
        while let Some(open) = self.open.pop() {
            self.push(Kind::Block(open.header, open.body), open.place);
        }
        self.top
    }

    fn close_unclosed(&mut self) {
        let Some(Open { header, place, body }) = self.open.pop() else { return };
        let help = format!("end it with `{};`", format!("}} {}", header.label()).trim_end());
        let fault = Diagnostic::error("fea::syntax", "the block is not closed").at(&place).help(help);
        self.add_fault(fault, Place::default());
        self.push(Kind::Block(header, body), place);
    }

    fn push(&mut self, kind: Kind, place: Place) {
        self.open.last_mut().map_or(&mut self.top, |open| &mut open.body).push(Statement { kind, place });
    }

    fn innermost(&self) -> Option<&Header> {
        self.open.last().map(|open| &open.header)
    }

    /// The feature that rules here would belong to.
    fn feature(&self) -> Option<Tag> {
        match (&self.open.first()?.header, self.innermost()?) {
            (Header::Feature { tag, .. }, Header::Feature { .. } | Header::Lookup { .. }) => Some(*tag),
            _ => None,
        }
    }

    fn admit(&self, home: Option<String>, place: &Place) -> Read<()> {
        let Some(home) = home else { return Ok(()) };
        let text = place.source().map_or("", |source| &source.text[place.range()]);
        let what = match first_word(text) {
            "" => "a class".into(),
            keyword => format!("`{keyword}`"),
        };
        Err(Diagnostic::error("fea::misplaced", format!("{what} cannot stand here"))
            .at(place)
            .help(format!("move it {home}")))
    }

    /// Where the statement belongs, if not here.
    fn misplaced(&self, kind: &Kind) -> Option<String> {
        let (inner, feature) = (self.innermost(), self.feature());
        let in_names = |wanted: fn(NameBlock) -> bool| matches!(inner, Some(&Header::Names(block)) if wanted(block));
        let in_table = |table: Tag| {
            let here = matches!(inner, Some(&Header::Table(tag)) if tag == table);
            (!here).then(|| format!("into `table {}`", tag_text(table)))
        };
        let (here, home) = match kind {
            Kind::GlyphClasses(_) | Kind::AttachPoints(..) | Kind::CaretPositions(..) | Kind::CaretPoints(..) => {
                return in_table(GDEF);
            }
            Kind::Setting(setting) => return in_table(setting.table()),
            Kind::LanguageSystem { .. } => (inner.is_none(), "to the start of the file"),
            Kind::Class(..) | Kind::MarkClass(..) | Kind::AnchorDefinition(..) | Kind::ValueDefinition(..) => {
                (!in_names(|_| true), "out of this block")
            }
            Kind::Script(_) | Kind::Language { .. } => {
                (feature.is_some_and(|tag| tag != SIZE), "into a feature other than `size`")
            }
            Kind::LookupReference(_) => (feature.is_some(), "into a feature, or after a marked glyph"),
            Kind::FeatureReference(_) => (feature == Some(AALT), "into `feature aalt`"),
            Kind::SizeParameters { .. } | Kind::SizeName(_) => (feature == Some(SIZE), "into `feature size`"),
            Kind::Character(_) => (in_names(|block| block == NameBlock::CharacterVariant), "into `cvParameters`"),
            Kind::Name(_) => (
                in_names(|block| block != NameBlock::CharacterVariant),
                "into `featureNames`, or into a block inside `cvParameters`",
            ),
            _ => (matches!(inner, Some(Header::Feature { .. } | Header::Lookup { .. })), "into a feature or a lookup"),
        };
        (!here).then(|| home.into())
    }

    fn misplaced_block(&self, header: &Header) -> Option<String> {
        let inner = self.innermost();
        let names_feature =
            |block| matches!(inner, Some(Header::Feature { tag, .. }) if NameBlock::of_feature(*tag) == Some(block));
        let (here, home) = match header {
            Header::Feature { .. } | Header::Table(_) => (inner.is_none(), "out of this block"),
            Header::Lookup { .. } => (
                inner.is_none_or(|inner| matches!(inner, Header::Feature { tag, .. } if *tag != AALT)),
                "before this block, and name it here with `lookup NAME;`",
            ),
            Header::Names(block @ NameBlock::StylisticSet) => (names_feature(*block), "into one of `ss01` to `ss20`"),
            Header::Names(block @ NameBlock::CharacterVariant) => {
                (names_feature(*block), "into one of `cv01` to `cv99`")
            }
            Header::Names(_) => {
                (matches!(inner, Some(Header::Names(NameBlock::CharacterVariant))), "into `cvParameters`")
            }
        };
        (!here).then(|| home.into())
    }
}
