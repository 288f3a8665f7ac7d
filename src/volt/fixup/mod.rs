//! Moving a project onto a font whose glyphs have changed.
//!
//! [`glyphs`] pairs old glyphs with new ones, [`rewrite`] brings each statement of the tree up to date, and
//! [`splice`] puts what changed into the old text.

mod glyphs;
mod lookup;
mod report;
mod rewrite;
mod splice;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::scope::Scope;
use super::syntax::Project;
use crate::font::Renames;
use crate::layout::{GlyphList, Layout};
use crate::report::{Result, Severity, Source, Warnings};
pub use report::FixupReport;
use rewrite::Rewriter;
pub(crate) use splice::as_volt_saves;

/// A project, and what is known about the font that it was made for.
pub(crate) struct Move<'a> {
    pub source: &'a Arc<Source>,
    /// The glyphs of the old font, if the project came inside one. Unnamed glyphs have empty names.
    pub old_font: Option<&'a GlyphList>,
    pub renames: &'a Renames,
}

pub(crate) struct Moved {
    pub text: Vec<u8>,
    pub project: Project,
    pub report: FixupReport,
}

impl Move<'_> {
    /// Only the glyphs and classes of `font` count. Its unnamed glyphs must have empty names.
    pub fn onto(&self, font: &Layout, warnings: &mut Warnings) -> Result<Moved> {
        let old = super::read(self.source)?;
        let (scope, mut repeated_ids) = Scope::new(&old, warnings);
        warnings.append(&mut repeated_ids);
        let targets = glyphs::pair(&old, self, &font.glyphs, warnings);
        let glyphs = glyphs::define(&scope.glyphs, &targets, font, warnings);
        let mut rewriter = Rewriter::new(scope, &targets, &glyphs);
        let mut project = rewriter.project(&old);
        let (splices, report) = rewriter.finish(self.source, warnings)?;
        project.glyphs = glyphs;
        // Faults that the project had before are still there, and worth knowing before VOLT finds them.
        if let Err(error) = super::lower(&project, &mut Warnings::new()) {
            warnings.extend(error.diagnostics().map(|fault| fault.clone().with_severity(Severity::Warning)));
        }
        Ok(Moved { text: as_volt_saves(&splices.apply(&self.source.text)), project, report })
    }
}
