//! Reading a font from the files of an sfdir.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FONT_PROPS, Folder, STRIKE_PROPS};
use crate::font::Font;
use crate::limits;
use crate::report::{Diagnostic, Result, Source, Warnings};
use crate::sfd::fields::Parsed;
use crate::sfd::read::{Depth, Draft, GlyphDraft, Reader, Setting, StrikeDraft, Survey, assemble, condense, too_many};

impl Folder {
    pub fn read(&self, depth: Depth, warnings: &mut Warnings) -> Result<(Font, Survey)> {
        let mut reader = FolderReader { folder: self, depth, warnings: Warnings::new() };
        let read = reader.root()?;
        warnings.extend(condense(reader.warnings));
        Ok(read)
    }
}

struct FolderReader<'a> {
    folder: &'a Folder,
    depth: Depth,
    warnings: Warnings,
}

impl<'a> FolderReader<'a> {
    fn root(&mut self) -> Parsed<(Font, Survey)> {
        let root = Path::new("");
        let draft = self.header(root, Draft::default())?;
        draft.require_version()?;
        if !draft.is_multiple_master() {
            return Ok(self.contents(root, draft)?.finish());
        }
        let mut instances = self.parts(root, "instance", &draft)?;
        // The blended font has the number 0.
        let blended = instances.len().min(1);
        instances.rotate_left(blended);
        let read = |path| self.header(path, draft.part()).and_then(|part| self.contents(path, part)).map(Draft::finish);
        let fonts = instances.into_iter().map(read).collect::<Parsed<_>>()?;
        assemble(draft, fonts, 0)
    }

    /// The folders of one kind, with the numbers in their names ascending.
    fn parts(&self, path: &'a Path, extension: &'a str, draft: &Draft) -> Parsed<Vec<&'a Path>> {
        let mut parts: Vec<_> = self.folder.folders_in(path, extension).collect();
        if parts.len() > limits::FONT_PARTS {
            return Err(too_many(&format!("folders named `*.{extension}`"), limits::FONT_PARTS, &draft.survey.header));
        }
        parts.sort_by_key(|part| part.as_os_str().len());
        Ok(parts)
    }

    fn file(&self, path: &Path, name: &str) -> Parsed<&'a Arc<Source>> {
        self.folder.files.get(&path.join(name)).ok_or_else(|| {
            Diagnostic::error("sfd::not_sfdir", format!("the folder has no `{}`", path.join(name).display()))
                .help("name a font, or a folder that FontForge saved as an sfdir")
        })
    }

    fn header(&mut self, path: &Path, mut draft: Draft) -> Parsed<Draft> {
        let mut reader = Reader::new(self.file(path, FONT_PROPS)?, self.depth);
        reader.header(&mut draft)?;
        self.warnings.append(&mut reader.warnings);
        Ok(draft)
    }

    fn contents(&mut self, path: &'a Path, mut draft: Draft) -> Parsed<Draft> {
        let texts: Vec<_> = self.folder.files_in(path, "glyph").map(|(_, file)| (file, 0..file.text.len())).collect();
        draft.glyphs = Setting::new(&draft, self.depth).read_all(&texts, &mut self.warnings)?;
        if let Some(warning) = shared_index(&draft.glyphs) {
            self.warnings.push(warning);
            let listed = self.folder.listed.iter().map(|name| self.folder.root.join(name));
            let ranks: FxHashMap<PathBuf, usize> = listed.zip(0..).collect();
            draft.glyphs.sort_by_cached_key(|read| read.glyph.place.path().and_then(|path| ranks.get(path)));
        }
        for part in self.parts(path, "subfont", &draft)?.into_iter().filter(|_| path.as_os_str().is_empty()) {
            let subfont = self.header(part, draft.part())?;
            draft.subfonts.push(self.contents(part, subfont)?);
        }
        if path.extension().is_none_or(|extension| extension != "subfont") {
            let used = draft.glyphs.iter().filter_map(|read| read.glyph.slot).map(|slot| slot.saturating_add(1));
            let encoding = &mut draft.font.encoding;
            encoding.slots = used.fold(encoding.own_slots(), u32::max);
        }
        let depth = self.depth;
        for part in self.parts(path, "strike", &draft)?.into_iter().filter(|_| depth == Depth::Whole) {
            let (header, mut strike) = (self.file(part, STRIKE_PROPS)?, StrikeDraft::default());
            for file in [header].into_iter().chain(self.folder.files_in(part, "bitmap").map(|(_, file)| file)) {
                Reader::new(file, depth).strike_statements(&mut strike, 0..file.text.len())?;
            }
            strike.is_unordered = true;
            draft.strikes.push(strike);
            draft.survey.strikes.push(header.place(0..header.text.len()));
        }
        Ok(draft)
    }
}

/// Finds two glyphs with one index, as a merge in version control leaves them.
fn shared_index(glyphs: &[GlyphDraft]) -> Option<Diagnostic> {
    let mut owners = FxHashMap::default();
    let mut numbered = glyphs.iter().filter(|read| read.has_index).map(|read| &read.glyph);
    let (first, second) = numbered.find_map(|glyph| Some((owners.insert(glyph.index, glyph)?, glyph)))?;
    let message = format!("`{}` and `{}` both have the index {}", first.name, second.name, first.index.0);
    let warning = Diagnostic::warning("sfd::shared_index", message)
        .at(&second.place)
        .note("as in FontForge, the file that the system lists first keeps it, so another machine may differ");
    Some(warning.help("give one of them an unused index: it is the last number after `Encoding:`"))
}
