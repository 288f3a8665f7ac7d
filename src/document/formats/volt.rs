//! VOLT projects: alone, applied to a font, or stored inside one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::document::open::Input;
use crate::document::{Document, Format, SaveOptions};
use crate::font::Renames;
use crate::font::{Font, Glyph, Tag};
use crate::layout::{GlyphId, GlyphList, Layout, ResolveOptions, TableKind};
use crate::opentype::sfnt::{Sfnt, tag};
use crate::opentype::{self, container};
use crate::report::{Diagnostic, Error, Result, Severity, Source, Warnings, listing, plural};
use crate::volt::{self, Project};

/// The table, and the feature that takes its place.
const KERN: Tag = Tag::new(b"kern");

/// What a project leaves behind in a document.
#[derive(Clone, Debug, Default)]
pub(in crate::document) struct Original {
    /// Set while the document's lookups are those of the project and no others.
    text: Option<Text>,
    /// The (platform, encoding, format) of each subtable that the project wants in a binary font's `cmap`.
    pub cmap_formats: Vec<[u16; 3]>,
}

#[derive(Clone, Debug)]
struct Text {
    source: Arc<Source>,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The project is the file that was opened.
    File,
    /// The font that was opened holds it.
    Stored,
    AppliedById,
    AppliedByName,
}

impl Original {
    /// To be called when the document's lookups change.
    pub fn forget_text(&mut self) {
        self.text = None;
    }
}

/// The project whose lookups the document has, unless something was changed since.
fn current_text(document: &Document) -> Option<&Text> {
    document.original.volt.as_ref()?.text.as_ref().filter(|_| !document.changed.font)
}

fn remember(document: &mut Document, source: Arc<Source>, origin: Origin) {
    document.original.volt.get_or_insert_default().text = Some(Text { source, origin });
}

/// A project alone is a font whose glyphs are empty.
pub(in crate::document) fn read(input: Input, warnings: &mut Warnings) -> Result<Document> {
    let source = Source::decode(input.path, input.bytes)?;
    let project = volt::read(&source)?;
    let mut layout =
        if project.is_fragment() { lower_alone(project, warnings) } else { volt::lower(&project, warnings)? };
    let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.replace(|character: char| !character.is_ascii_alphanumeric() && character != '-', "");
    let mut font = Font::new(if name.len() < 2 { "Untitled" } else { &name });
    for (index, entry) in layout.glyphs.entries.iter_mut().enumerate() {
        entry.source = Some(index);
        font.push_glyph(Glyph::new(entry.name.clone()));
    }
    opentype::read::encode(&layout.glyphs, &mut font);
    let mut document = Document::with_layout(input.path, input.format, font, layout);
    remember(&mut document, source, Origin::File);
    Ok(document)
}

/// Without its font a fragment has no glyph order, so what fails here need be no fault of the fragment.
fn lower_alone(fragment: Project, warnings: &mut Warnings) -> Layout {
    let font = fragment.implied_font();
    let mut message =
        Diagnostic::notice("volt::fragment", "the file defines no glyphs; they are taken in order of mention")
            .help("for the real order, apply it to its font: sfdkit convert FONT --apply FILE -o OUT");
    if !font.groups.is_empty() {
        let groups = listing(font.groups.iter().map(|group| &group.name));
        message = message.with_severity(Severity::Warning).note(format!("undefined groups count as empty: {groups}"));
    }
    let mut project = Project::declaring(&font);
    project.import(fragment);
    let layout = volt::lower(&project, warnings);
    warnings.push(match &layout {
        Ok(_) => message,
        Err(error) => message.with_severity(Severity::Warning).note(format!("its lookups cannot be compiled: {error}")),
    });
    layout.unwrap_or(font)
}

/// The text of a project, and the bytes of the font if it came inside one.
pub(in crate::document) fn project_of(input: Input) -> Result<(Arc<Source>, Option<Vec<u8>>)> {
    let absent = |help: &str| Diagnostic::error("volt::no_project", "the file holds no VOLT project").help(help);
    match input.format {
        Format::Volt => Ok((Source::decode(input.path, input.bytes)?, None)),
        Format::Ttf | Format::Otf | Format::Woff => {
            let font = container::extract(input.bytes, None)?;
            let text = Sfnt::parse(&font)?.volt_project().map(<[u8]>::to_vec).ok_or_else(|| {
                absent("VOLT removes it from a font that is shipped; `sfdkit convert FONT -o FONT.vtp` makes a new one")
            })?;
            Ok((Source::decode(&inside(input.path), text)?, Some(font)))
        }
        _ => Err(absent("give a .vtp file, or a font that VOLT has saved").into()),
    }
}

/// Names the project of a font in messages, whose line numbers are not those of the file.
fn inside(font: &Path) -> PathBuf {
    let mut path = font.as_os_str().to_owned();
    path.push(" (TSIV)");
    path.into()
}

/// Takes the lookups of a binary font from the project inside it, which has their names. Carets and the names of
/// features, which a project cannot hold, stay.
pub(in crate::document) fn adopt(document: &mut Document, text: Vec<u8>, warnings: &mut Warnings) {
    let Some(compiled) = &mut document.layout else { return };
    let lowered = Source::decode(&inside(&document.path), text).and_then(|source| {
        let project = volt::read(&source)?;
        let targets = join_by_id(&project, &compiled.glyphs, warnings);
        Ok((volt::lower_onto(&project, compiled.glyphs.clone(), &targets, warnings)?, source, project.is_fragment()))
    });
    match lowered {
        Ok((.., true)) => {}
        Ok((layout, source, false)) => {
            let old = std::mem::replace(compiled, layout);
            compiled.feature_params = old.feature_params;
            (compiled.gdef.carets, compiled.gdef.attach_points) = (old.gdef.carets, old.gdef.attach_points);
            remember(document, source, Origin::Stored);
        }
        Err(error) => warnings.extend(unusable(&error)),
    }
}

/// Whether the lookups came from the project inside the font, whatever was edited since.
pub(in crate::document) fn was_adopted(document: &Document) -> bool {
    let text = document.original.volt.as_ref().and_then(|original| original.text.as_ref());
    text.is_some_and(|text| text.origin == Origin::Stored)
}

fn unusable(error: &Error) -> impl Iterator<Item = Diagnostic> {
    let summary = Diagnostic::warning("volt::unusable_project", "the VOLT project inside the font does not compile")
        .note("the font's compiled tables are used instead")
        .help("correct the project in VOLT, or pass --compiled to leave it aside");
    error.diagnostics().map(|fault| fault.clone().with_severity(Severity::Warning)).chain([summary])
}

pub(in crate::document) fn apply(document: &mut Document, input: Input, warnings: &mut Warnings) -> Result<()> {
    let (mut source, _) = project_of(input)?;
    let mut project = volt::read(&source)?;
    let mut by_id = document.original.binary.is_some();
    // As on import into VOLT, a project takes the place of the one that the font came with.
    let mut replaces = was_adopted(document);
    if project.is_fragment() {
        let earlier = current_text(document).map(|text| volt::read(&text.source)).transpose()?;
        let earlier = earlier.filter(|earlier| !earlier.is_fragment());
        replaces = earlier.is_some();
        let mut whole = match earlier {
            Some(earlier) => earlier,
            None => Project::for_font(document.layout(ResolveOptions::default(), &mut Warnings::new())?.into_owned()),
        };
        whole.import(project);
        (source, project) = (Source::new(&source.path, volt::print(&whole)), whole);
        by_id &= replaces || !document.changed.order;
    }
    let glyphs = document.glyphs_for_rules()?;
    let targets = if by_id { join_by_id(&project, &glyphs, warnings) } else { volt::join(&project, &glyphs) };
    let mut layout = volt::lower_onto(&project, glyphs, &targets, warnings)?;

    if replaces || has_only_legacy_kerning(document) {
        document.remove_lookups();
    }
    let is_alone = make_room(document, &mut layout, warnings);
    if !project.settings.keep_cmap {
        take_characters(document, &project, &targets, &layout.glyphs, warnings);
    }
    drop(project);
    document.add_rules(layout, warnings);
    if is_alone {
        remember(document, source, if by_id { Origin::AppliedById } else { Origin::AppliedByName });
    }
    Ok(())
}

/// Whether the document's lookups were all read from a `kern` table. VOLT leaves that table as it is, beside GPOS.
fn has_only_legacy_kerning(document: &Document) -> bool {
    let is_bare = |sfnt: Sfnt| sfnt.contains(KERN) && !sfnt.contains(tag::GPOS) && !sfnt.contains(tag::GSUB);
    !document.changed.layout && tables(document).is_some_and(is_bare)
}

fn tables(document: &Document) -> Option<Sfnt<'_>> {
    Sfnt::parse(document.original.binary.as_ref()?.bytes()).ok()
}

/// For an output without the font's own tables: the kerning that a project left in the `kern` table is lost.
pub(in crate::document) fn warn_of_legacy_kerning(document: &Document, warnings: &mut Warnings) {
    let kerns = |layout: &Layout| layout.gpos.lang_systems().any(|(.., system)| system.features.contains_key(&KERN));
    if document.original.volt.is_some()
        && document.layout.as_ref().is_some_and(|layout| !kerns(layout))
        && tables(document).is_some_and(|sfnt| sfnt.contains(KERN))
    {
        warnings.push(
            Diagnostic::warning("volt::kern_table", "the font's kern table is no part of the project, and is left out")
                .help("compile the project into the font first, then convert that font with --compiled"),
        );
    }
}

/// Whether the project's lookups will be the only ones. If so, its glyph types alone count, as in VOLT.
fn make_room(document: &mut Document, added: &mut Layout, warnings: &mut Warnings) -> bool {
    let own = match &document.layout {
        Some(layout) => layout.gsub.lookups.len() + layout.gpos.lookups.len(),
        None => document.font.lookups.len(),
    };
    if own == 0 {
        document.layout.iter_mut().for_each(|layout| layout.gdef.classes.clear());
        return true;
    }
    // VOLT lists each script in both tables, but an empty one would hide the font's rules for `DFLT`.
    for kind in TableKind::BOTH {
        let scripts = &mut added.table_mut(kind).scripts;
        scripts.retain(|_, languages| languages.values().any(|lang_sys| !lang_sys.features.is_empty()));
    }
    let cause = format!("the project's lookups come after the {} of the font", plural(own, "lookup"));
    warnings.push(Diagnostic::notice("volt::merged", cause).help("to use the project's alone, pass --replace"));
    false
}

/// A project's names need not be the font's, but a name that the font has elsewhere shows that the order differs.
fn join_by_id(project: &Project, font: &GlyphList, warnings: &mut Warnings) -> Vec<Option<GlyphId>> {
    let ids = font.by_name();
    let moved = project.glyphs.iter().filter_map(|glyph| Some((glyph, ids.get(glyph.name.as_str())?.0)));
    let moved: Vec<_> = moved.filter(|(glyph, id)| glyph.id != *id).collect();
    if let Some((glyph, id)) = moved.first() {
        let cause = format!("the font has {} of the project at another id", plural(moved.len(), "glyph"));
        warnings.push(
            Diagnostic::warning("volt::glyph_order", cause)
                .at(&glyph.place)
                .label(format!("glyph {id} in the font"))
                .help("ids decide; if the font has changed, move the project onto it with `sfdkit fixup`"),
        );
    }
    (0..project.glyph_count()).map(|id| (id < font.len()).then_some(GlyphId(id as u16))).collect()
}

/// VOLT rebuilds a binary font's `cmap` from the font's own and the glyph lines. A source keeps its encoding.
fn take_characters(
    document: &mut Document,
    project: &Project,
    targets: &[Option<GlyphId>],
    font: &GlyphList,
    warnings: &mut Warnings,
) {
    let mut characters = project.characters(targets);
    characters.retain(|code_point, id| font.cmap.get(code_point) != Some(id));
    let Some(layout) = document.layout.as_mut().filter(|_| document.original.binary.is_some()) else {
        if !characters.is_empty() {
            let cause = format!("the font does not have {} as the project does", plural(characters.len(), "character"));
            let list =
                listing(characters.iter().map(|(code_point, &id)| format!("U+{code_point:04X} {}", font.name(id))));
            let help = "the font's encoding stays; change it there if the project is right";
            warnings.push(Diagnostic::warning("volt::characters_left_out", cause).note(list).help(help));
        }
        return;
    };
    if !characters.is_empty() {
        layout.glyphs.cmap.append(&mut characters);
        if document.font.subfonts.is_empty() {
            opentype::read::encode(&layout.glyphs, &mut document.font);
        }
    }
    let formats = project.settings.cmap_formats.iter().map(|wanted| [wanted.platform, wanted.encoding, wanted.format]);
    document.original.volt.get_or_insert_default().cmap_formats = formats.collect();
}

pub(in crate::document) fn write(
    document: &Document,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    if let Some(text) = current_text(document).filter(|text| text.origin == Origin::File && !document.changed.order) {
        return Ok(text.source.encoding.encode(text.source.text.clone()));
    }
    let resolve = ResolveOptions { separate_scripts: options.separate_scripts, ..ResolveOptions::default() };
    project_text(document, &*document.layout(resolve, warnings)?, warnings)
}

/// The project for the document's `layout`: the user's own text if that still says everything, else a new one.
pub(in crate::document) fn project_text(
    document: &Document,
    layout: &Layout,
    warnings: &mut Warnings,
) -> Result<Vec<u8>> {
    match current_text(document) {
        Some(Text { source, origin: Origin::AppliedByName }) => {
            let targets = volt::join(&volt::read(source)?, &layout.glyphs);
            if targets.into_iter().eq(layout.glyphs.ids().map(Some)) {
                return Ok(volt::as_volt_saves(&source.text));
            }
            Ok(volt::Move { source, old_font: None, renames: &Renames::default() }.onto(layout, warnings)?.text)
        }
        Some(text) if !document.changed.order => Ok(volt::as_volt_saves(&text.source.text)),
        _ => Ok(volt::raise_to_text(layout, warnings).into_bytes()),
    }
}
