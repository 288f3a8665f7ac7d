//! Writing a font as the files of an sfdir.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Names, glyph_stem, safe};
use super::{FONT_PROPS, Folder, STRIKE_PROPS};
use crate::font::{Font, Glyph, GlyphIndex, Strike};
use crate::report::{Place, Source};
use crate::sfd::print::{self, Dialect, FIRST_LINE, Out, Printer};
use crate::sfd::read::Survey;
use crate::sfd::splice::{Patch, Revision, design_space_patch, in_line_ends_of, patched, printed};
use crate::sfd::utf7;

/// The files of a font, and the texts that they could not hold.
pub(in crate::sfd) type Written = (Folder, Vec<String>);

struct Writer<'a> {
    folder: Folder,
    altered: Vec<String>,
    names: Names,
    /// The file that the target has for a glyph, by its folder and the glyph's name.
    known: FxHashMap<(&'a Path, String), &'a Path>,
}

/// Prints every file. Glyphs that `existing` has keep the names of their files.
pub(in crate::sfd) fn print(font: &Font, existing: &Folder, dialect: Dialect) -> Written {
    let (mut writer, root) = (Writer::new(existing), Path::new(""));
    if let Some(design) = &font.multiple_master {
        writer.put(FONT_PROPS.into(), printed(|out| print::design_space(out.push(FIRST_LINE), design)));
        for (number, font) in [font].into_iter().chain(design.masters.iter().map(|master| &master.font)).enumerate() {
            writer.font(Path::new(&format!("mm{number}.instance")), "", &Printer::new(font, dialect));
        }
    } else {
        writer.font(root, FIRST_LINE, &Printer::new(font, dialect));
    }
    (writer.folder, writer.altered)
}

/// The files of `source` with the changes from `old` to `new`; `None` if these differ in their subfonts or masters.
pub(in crate::sfd) fn splice(
    source: &Folder,
    (old, survey): (&Font, &Survey),
    new: &Font,
    existing: &Folder,
    normalize: bool,
) -> Option<Written> {
    let mut writer = Writer::new(existing);
    writer.folder = source.clone();
    source.files.keys().for_each(|name| _ = writer.names.take(name));
    writer.patch(&survey.header, design_space_patch(old, survey, new, false));
    for revision in Revision::of_masters(old, survey, new, normalize)? {
        writer.revise(&revision)?;
    }
    Some((writer.folder, writer.altered))
}

fn end_of_header(printer: &Printer, out: &mut Out) {
    printer.duplicates(out);
    printer.end(out);
}

impl<'a> Writer<'a> {
    fn new(existing: &'a Folder) -> Self {
        let (mut names, mut known) = (Names::default(), FxHashMap::default());
        for (path, file) in &existing.files {
            let opening =
                file.text.trim_start().strip_prefix("StartChar:").and_then(|rest| rest.split(['\n', '\r']).next());
            if let Some((name, folder)) = opening.map(str::trim).zip(path.parent()) {
                let name = name.strip_prefix('"').map_or(name.into(), |name| utf7::decode(name.trim_end_matches('"')));
                known.insert((folder, name.into_owned()), path.as_path());
            }
            if super::has_extension(path, "glyph") {
                names.take(path);
            }
        }
        Self { folder: Folder::default(), altered: Vec::new(), names, known }
    }

    fn put(&mut self, name: PathBuf, out: Out) {
        self.altered.extend(out.altered);
        self.folder.files.insert(name.clone(), Source::new(self.folder.root.join(name), out.text));
    }

    fn font(&mut self, path: &Path, first_line: &str, printer: &Printer) {
        let header = printed(|out| {
            printer.header(out.push(first_line));
            end_of_header(printer, out);
        });
        self.put(path.join(FONT_PROPS), header);
        for subfont in printer.subfonts() {
            let part = self.names.fresh(path, &safe(&subfont.font.font_name), "subfont");
            self.font(&part, "", &subfont);
        }
        self.glyphs(path, printer, printer.font.glyphs.iter().collect(), None);
        printer.font.strikes.iter().for_each(|strike| self.strike(path, printer, strike));
    }

    /// Gives each glyph a file, with the line ends of `model`.
    fn glyphs(&mut self, path: &Path, printer: &Printer, glyphs: Vec<&Glyph>, model: Option<&Source>) {
        let print = |glyph: &&Glyph| printed(|out| printer.glyph(out, &printer.shown(glyph)));
        let texts: Vec<_> = glyphs.par_iter().map(print).collect();
        for (glyph, text) in glyphs.into_iter().zip(texts) {
            let known = self.known.get(&(path, glyph.name.to_string())).map(|&name| name.to_owned());
            let name = known.filter(|name| !self.folder.files.contains_key(name));
            let name = name.unwrap_or_else(|| self.names.fresh(path, &glyph_stem(&glyph.name), "glyph"));
            self.put(name, if let Some(model) = model { in_line_ends_of(model, text) } else { text });
        }
    }

    fn strike(&mut self, path: &Path, printer: &Printer, strike: &Strike) {
        let taken = |number: &usize| {
            let suffix = if *number == 1 { String::new() } else { format!("~{number}") };
            path.join(format!("{}{suffix}.strike", strike.pixel_size))
        };
        let mut parts = (1..).map(|number| taken(&number));
        let part = parts.find(|part| !self.folder.files.contains_key(&part.join(STRIKE_PROPS))).unwrap_or_default();
        let header = printed(|out| {
            print::strike_header(out, strike);
            print::strike_end(out, strike, printer.dialect);
        });
        self.put(part.join(STRIKE_PROPS), header);
        let glyphs: FxHashMap<GlyphIndex, &str> =
            printer.font.all_glyphs().into_iter().map(|glyph| (glyph.index, glyph.name.as_str())).collect();
        let mut names = Names::default();
        for bitmap in &strike.bitmaps {
            let stem = glyph_stem(glyphs.get(&bitmap.glyph).copied().unwrap_or_default());
            self.put(names.fresh(&part, &stem, "bitmap"), printed(|out| print::bitmap(out, bitmap)));
        }
    }

    fn name_of(&self, place: &Place) -> PathBuf {
        place.path().and_then(|path| path.strip_prefix(&self.folder.root).ok()).unwrap_or(Path::new("")).to_owned()
    }

    fn patch(&mut self, place: &Place, patches: impl IntoIterator<Item = Patch>) {
        let patches: Vec<_> = patches.into_iter().collect();
        if let Some(source) = place.source().filter(|_| !patches.is_empty())
            && let Some(out) = patched(source, patches)
        {
            self.altered.extend(out.altered);
            self.folder.files.insert(self.name_of(place), source.with_text(out.text));
        }
    }

    fn revise(&mut self, revision: &Revision) -> Option<()> {
        let header = &revision.survey.header;
        self.patch(header, revision.header(end_of_header));
        let path = self.name_of(header).parent()?.to_owned();
        for subfont in revision.of_subfonts()? {
            self.revise(&subfont)?;
        }
        let changes = revision.glyphs();
        let kept: FxHashSet<_> = changes.kept.iter().filter_map(|place| place.path()).collect();
        let mut by_file = FxHashMap::<_, (&Place, Vec<Patch>)>::default();
        for (place, patch) in changes.patches {
            by_file.entry(place.path()?).or_insert((place, Vec::new())).1.push(patch);
        }
        for (file, (place, patches)) in by_file {
            if kept.contains(file) {
                self.patch(place, patches);
            } else {
                self.folder.files.remove(&self.name_of(place));
            }
        }
        self.glyphs(&path, &revision.new, changes.added, Some(header.source()?));
        self.revise_strikes(&path, revision);
        Some(())
    }

    /// A strike that has changed is printed anew. Its bitmaps have only one spelling, so the others stay as they are.
    fn revise_strikes(&mut self, path: &Path, revision: &Revision) {
        let (old, new) = (&revision.old.font.strikes, &revision.new.font.strikes);
        let is_selected = |strike: &Strike| {
            revision.new.dialect.normalize
                && strike.bitmaps.iter().flat_map(|bitmap| &bitmap.references).any(|r| r.selected)
        };
        for (_, place) in
            old.iter().zip(&revision.survey.strikes).filter(|(old, _)| !new.contains(old) || is_selected(old))
        {
            let header = self.name_of(place);
            self.folder.files.retain(|name, _| name.parent() != header.parent());
        }
        for strike in new.iter().filter(|new| !old.contains(new) || is_selected(new)) {
            self.strike(path, &revision.new, strike);
        }
    }
}
