//! Writing a font: over its source if there is one that can take the changes, otherwise printed whole.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use super::folder::{self, Folder};
use super::print::{Dialect, print};
use super::read::{Depth, Survey, read};
use super::splice::splice;
use crate::files::FolderChanges;
use crate::font::Font;
use crate::report::{Diagnostic, Result, Source, Warnings, listing};

/// The text that a font was read from.
#[derive(Clone, Debug)]
pub(crate) enum Text {
    File(Arc<Source>),
    Folder(Folder),
}

impl Text {
    pub fn read(&self, depth: Depth, warnings: &mut Warnings) -> Result<(Font, Survey)> {
        match self {
            Self::File(source) => read(source, depth, warnings),
            Self::Folder(folder) => folder.read(depth, warnings),
        }
    }
}

/// A font to write.
pub(crate) struct Job<'a> {
    pub font: &'a Font,
    pub original: Option<(&'a Text, &'a Survey)>,
    /// The font may differ from what `original` says.
    pub is_edited: bool,
    pub normalize: bool,
}

impl Job<'_> {
    pub fn file(&self, warnings: &mut Warnings) -> Result<Vec<u8>> {
        self.font.validate()?;
        if let Some((Text::File(source), survey)) = self.original {
            let spliced = splice(&*self.old()?, survey, self.font, self.normalize);
            let reread = |text: &str| Text::File(source.with_text(text.to_owned()));
            if let Some(out) = spliced.filter(|out| !self.is_edited || self.is_held_by(&reread(&out.text))) {
                warnings.extend(not_held(out.altered));
                return Ok(source.encoding.encode(out.text));
            }
            warnings.push(printed_whole(survey));
        }
        let out = print(self.font, self.dialect());
        warnings.extend(not_held(out.altered));
        Ok(out.text.into_bytes())
    }

    /// What makes the folder at `path` hold the font.
    pub fn folder(&self, path: &Path, warnings: &mut Warnings) -> Result<FolderChanges> {
        self.font.validate()?;
        let existing = Folder::load(path)?;
        let mut written = None;
        if let Some((Text::Folder(source), survey)) = self.original {
            written = folder::splice(source, (&*self.old()?, survey), self.font, &existing, self.normalize)
                .filter(|(new, _)| !self.is_edited || self.is_held_by(&Text::Folder(new.clone())));
            warnings.extend(written.is_none().then(|| printed_whole(survey)));
        }
        let (new, altered) = written.unwrap_or_else(|| folder::print(self.font, &existing, self.dialect()));
        warnings.extend(not_held(altered));
        Ok(new.changes_to(&existing))
    }

    fn dialect(&self) -> Dialect<'static> {
        Dialect { normalize: self.normalize, version1: None }
    }

    /// The font as it was read. Reading it again costs less than keeping a copy of every font.
    fn old(&self) -> Result<Cow<'_, Font>> {
        match self.original {
            Some((text, _)) if self.is_edited => Ok(Cow::Owned(text.read(Depth::Whole, &mut Warnings::new())?.0)),
            _ => Ok(Cow::Borrowed(self.font)),
        }
    }

    /// Whether the text says as much of the font as printing it whole would.
    fn is_held_by(&self, text: &Text) -> bool {
        let font_of = |text: &Text| text.read(Depth::Whole, &mut Warnings::new()).ok().map(|(font, _)| font);
        let Some(held) = font_of(text) else { return false };
        let spelled = |font: &Font| print(font, self.dialect()).text;
        held == *self.font || {
            let printed = match text {
                Text::File(_) => Text::File(Source::new("", spelled(self.font))),
                Text::Folder(_) => Text::Folder(folder::print(self.font, &Folder::default(), self.dialect()).0),
            };
            font_of(&printed).is_some_and(|best| spelled(&best) == spelled(&held))
        }
    }
}

fn printed_whole(survey: &Survey) -> Diagnostic {
    if survey.is_version1() {
        Diagnostic::warning(
            "sfd::upgraded",
            "version 1 of the SFD format cannot hold the edit, so the file is now version 3.2",
        )
    } else {
        Diagnostic::warning(
            "sfd::rewritten",
            "the edit changes the structure of the file, so all of it is written anew",
        )
    }
    .help("commit this apart from other changes; later edits change only their own lines")
}

fn not_held(mut altered: Vec<String>) -> Option<Diagnostic> {
    altered.sort();
    altered.dedup();
    let texts = listing(altered.iter().map(|text| format!("`{}`", text.escape_debug())));
    (!altered.is_empty()).then(|| {
        Diagnostic::warning("sfd::not_held", format!("an SFD cannot spell {texts} there, so characters are replaced"))
            .help("keep line breaks out of header fields, and blanks and brackets out of glyph names")
    })
}
