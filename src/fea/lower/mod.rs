//! From the syntax tree to a layout. Where compilers differ, the meaning is that of fontTools.

mod aalt;
mod budget;
mod features;
mod gdef;
mod glyphs;
mod lookups;
mod marks;
mod pairs;
mod params;
mod pattern;
mod position;
mod range;
mod settings;
mod substitute;
mod symbols;
mod unknown;

pub(crate) use glyphs::Repertoire;

use self::symbols::{MarkClasses, Symbols};
use super::MOST_FAULTS;
use super::syntax::{Header, Kind, Statement};
use crate::font::Name;
use crate::layout::{Layout, Settings};
use crate::report::{Diagnostic, Error, Place, Result, Warnings};

/// What a feature file says.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub layout: Layout,
    /// The file has no `GlyphClassDef`, so the glyph classes are guessed from its mark attachments.
    pub classes_are_inferred: bool,
    pub settings: Settings,
}

pub(super) fn lower(statements: &[Statement], glyphs: Repertoire, warnings: &mut Warnings) -> Result<Compiled> {
    let mut lowering = Lowering::run(statements, &glyphs, MarkClasses::default());
    // A rule sees the whole of a mark class, even marks that are added further down.
    if lowering.symbols.mark_class_grew_after_use && !lowering.symbols.budget.is_exceeded() {
        let whole = std::mem::take(&mut lowering.symbols.mark_classes);
        drop(lowering);
        lowering = Lowering::run(statements, &glyphs, whole);
    }
    let (mut compiled, unlisted) = lowering.finish(warnings)?;
    compiled.layout.glyphs = glyphs.into_list(unlisted);
    Ok(compiled)
}

/// Why a statement was given up.
enum Fault {
    New(Diagnostic),
    /// It follows from one that is already reported.
    Reported,
}

impl From<Diagnostic> for Fault {
    fn from(fault: Diagnostic) -> Self {
        Self::New(fault)
    }
}

impl Fault {
    /// Points at `place`, unless the fault has one.
    fn or_at(self, place: &Place) -> Self {
        match self {
            Self::New(fault) if fault.place().source().is_none() => Self::New(fault.at(place)),
            other => other,
        }
    }
}

type Lowered<T = ()> = Result<T, Fault>;

fn bad_rule<T>(cause: impl Into<String>, help: &str) -> Lowered<T> {
    Err(Diagnostic::error("fea::bad_rule", cause).help(help).into())
}

struct Lowering<'a> {
    symbols: Symbols<'a>,
    lookups: lookups::Lookups,
    features: features::Features,
    aalt: aalt::Aalt,
    params: params::Params,
    gdef: gdef::Definitions,
    settings: settings::Tables,
    faults: Vec<Diagnostic>,
    warnings: Warnings,
}

impl<'a> Lowering<'a> {
    fn run(statements: &[Statement], glyphs: &'a Repertoire, whole_mark_classes: MarkClasses) -> Self {
        let mut lowering = Self {
            symbols: Symbols::new(glyphs, whole_mark_classes),
            lookups: Default::default(),
            features: Default::default(),
            aalt: Default::default(),
            params: Default::default(),
            gdef: Default::default(),
            settings: Default::default(),
            faults: Vec::new(),
            warnings: Vec::new(),
        };
        lowering.statements(statements);
        lowering
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if self.symbols.budget.is_exceeded() {
                return;
            }
            self.symbols.place = statement.place.clone();
            let outcome = self.statement(&statement.kind);
            self.faults.append(&mut self.symbols.glyphs.faults);
            self.report(outcome, &statement.place);
        }
    }

    fn report(&mut self, outcome: Lowered, place: &Place) {
        let Err(Fault::New(fault)) = outcome.map_err(|fault| fault.or_at(place)) else { return };
        if self.faults.len() < 2 * MOST_FAULTS || self.symbols.budget.is_exceeded() {
            self.faults.push(fault);
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MOST_FAULTS {
            self.warnings.push(warning.at(&self.symbols.place));
        }
    }

    fn statement(&mut self, kind: &Kind) -> Lowered {
        match kind {
            Kind::Block(header, body) => self.block(header, body),
            Kind::Comment(_) => Ok(()),
            Kind::Unread(fault) => {
                self.symbols.unknown.excuse_unread(&self.symbols.place);
                Err(fault.clone().into())
            }
            &Kind::LanguageSystem { script, language } => self.language_system(script, language),
            &Kind::Script(script) => self.script(script),
            Kind::Language { languages, exclude_default, required } => {
                self.language(languages, *exclude_default, *required)
            }
            Kind::LookupFlag(flags) => self.lookup_flag(flags),
            Kind::LookupReference(name) => self.lookup_reference(name),
            &Kind::FeatureReference(tag) => {
                self.aalt.sources.push((tag, self.symbols.place.clone()));
                Ok(())
            }
            Kind::Subtable => {
                self.lookups.break_subtable();
                Ok(())
            }
            Kind::Class(name, glyphs) => self.symbols.define_class(name, glyphs),
            Kind::MarkClass(name, marks) => self.symbols.define_marks(name, &marks.0, &marks.1),
            Kind::AnchorDefinition(name, anchor) => {
                self.symbols.define_anchor(name, anchor);
                Ok(())
            }
            Kind::ValueDefinition(name, value) => self.symbols.define_value(name, value),
            Kind::Substitute(pattern, replacement) => self.substitute(pattern, replacement),
            Kind::ReverseSubstitute(pattern, replacement) => self.reverse_substitute(pattern, replacement),
            Kind::Position { pattern, enumerate } => self.position(pattern, *enumerate),
            Kind::Ignore(table, patterns) => patterns.iter().try_for_each(|pattern| self.ignore(*table, pattern)),
            Kind::Cursive(glyphs, anchors) => self.cursive(glyphs, anchors),
            Kind::Attachment(host, glyphs, components) => self.attachment(*host, glyphs, components),
            Kind::Name(_) | Kind::SizeName(_) | Kind::SizeParameters { .. } | Kind::Character(_) => {
                self.parameter(kind)
            }
            Kind::GlyphClasses(classes) => self.glyph_classes(classes),
            Kind::AttachPoints(glyphs, points) => self.attach_points(glyphs, points),
            Kind::CaretPositions(glyphs, positions) => self.caret_positions(glyphs, positions),
            Kind::CaretPoints(glyphs, points) => self.caret_points(glyphs, points),
            Kind::Setting(setting) => self.setting(setting),
        }
    }

    fn block(&mut self, header: &Header, body: &[Statement]) -> Lowered {
        self.symbols.enter_block();
        let outcome = match header {
            &Header::Feature { tag, extension } => self.feature_block(tag, extension, body),
            Header::Lookup { name, extension } => self.lookup_block(name, *extension, body),
            &Header::Names(block) => self.name_block(block, body),
            Header::Table(_) => {
                self.statements(body);
                Ok(())
            }
        };
        self.symbols.leave_block();
        outcome
    }

    /// The result without its glyph list, and the glyphs that only the file names.
    fn finish(mut self, warnings: &mut Warnings) -> Result<(Compiled, Vec<Name>)> {
        let mut layout = Layout::default();
        let classes_are_inferred = self.gdef.has_no_classes();
        self.faults.extend(self.symbols.glyphs.remaining_faults());
        if self.faults.is_empty() {
            let outcome = self.build(&mut layout);
            self.report(outcome, &Place::default());
        }
        Error::unless_empty(self.faults)?;
        warnings.append(&mut self.warnings);
        let compiled = Compiled { layout, classes_are_inferred, settings: self.settings.finish() };
        Ok((compiled, self.symbols.glyphs.into_unlisted()))
    }

    fn build(&mut self, layout: &mut Layout) -> Lowered {
        let first = self.build_aalt()?;
        layout.gdef = self.build_gdef();
        let ids = std::mem::take(&mut self.lookups).build(first, layout, &mut self.symbols.budget)?;
        self.features.build(&ids, layout);
        layout.feature_params = std::mem::take(&mut self.params.features);
        layout.groups = std::mem::take(&mut self.symbols.groups);
        Ok(())
    }
}
