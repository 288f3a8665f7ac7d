//! The fontloader table of a font in any format.

use std::path::Path;

use read_fonts::FontRef;

use super::formats::postscript;
use super::open::{Input, about_file};
use super::{Document, Format, OpenOptions};
use crate::files;
use crate::fontloader::{self, Extras, Value, View};
use crate::layout::GlyphOrder;
use crate::opentype::read::Detail;
use crate::opentype::sfnt::Sfnt;
use crate::opentype::{self, container};
use crate::report::{Diagnostic, Result, Severity, Warnings, closest, listing};

/// A font as LuaTeX's fontloader shows it. Each part is made when it is asked for, and large ones while they are written.
///
/// ```
/// let (table, _warnings) = sfdkit::FontTable::open("fixtures/Sampler.sfd", None)?;
/// for (name, glyph) in table.glyphs() {
///     println!("{name}: {:?}", glyph.get("boundingbox"));
/// }
/// table.whole().write_lua(std::io::sink())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct FontTable {
    document: Document,
    extras: Extras,
}

impl FontTable {
    /// Reads a font in any supported format. `font` is the name of the one to take from a collection; without it,
    /// the first is taken, with a warning.
    pub fn open(path: impl AsRef<Path>, font: Option<&str>) -> Result<(Self, Warnings)> {
        let path = path.as_ref();
        let (mut table, warnings) = about_file(path, |warnings| Self::read(path, font, warnings))?;
        table.extras.chosen_name = font.map(str::to_owned);
        table.extras.faults = faults(&warnings);
        Ok((table.named(), warnings))
    }

    fn read(path: &Path, font: Option<&str>, warnings: &mut Warnings) -> Result<Self> {
        let options = OpenOptions { font: font.map(str::to_owned), ..OpenOptions::default() };
        let (mut document, read) = if path.is_dir() {
            options.open(path)?
        } else {
            let Input { format, bytes, .. } = Input::new(path, files::read(path)?)?;
            let mut pick = |fonts: Vec<FontRef>| {
                let picked = match (container::pick(&fonts, font), font, fonts.first()) {
                    // LuaTeX takes the first too.
                    (Err(choice), None, Some(first)) => {
                        warnings.push(choice.first().clone().with_severity(Severity::Warning).note("this is font 1"));
                        first
                    }
                    (picked, ..) => picked?,
                };
                Self::of_sfnt(path, format, picked, warnings)
            };
            match format {
                Format::Ttf | Format::Otf | Format::Collection | Format::Woff => {
                    return pick(container::members(&container::decompress(bytes)?)?);
                }
                Format::Dfont => return pick(postscript::dfont_members(&bytes)?),
                _ => options.open_bytes(path, bytes)?,
            }
        };
        warnings.extend(read);
        if matches!(document.format, Format::Type1 | Format::Afm) {
            fontloader::name_afm_lookups(&mut document.font);
        }
        Ok(Self { document, extras: Extras::default() })
    }

    /// The table needs no outlines, and shows the lookups as they are stored, so this is not the usual reading.
    fn of_sfnt(path: &Path, format: Format, sfnt: &FontRef, warnings: &mut Warnings) -> Result<Self> {
        Sfnt::of(sfnt)?;
        let glyphs = opentype::glyph_list(sfnt, warnings)?;
        let mut font = opentype::read::font(sfnt, &glyphs, Detail::WithoutOutlines, warnings)?;
        font.names = opentype::read::names(sfnt);
        let layout = opentype::layout::read_stored(sfnt, glyphs.len(), warnings)?;
        let extras = fontloader::import_sfnt(&mut font, sfnt, layout)?;
        Ok(Self { document: Document { order: GlyphOrder::Stored, ..Document::new(path, format, font) }, extras })
    }

    fn named(mut self) -> Self {
        self.extras.path = self.document.path.to_string_lossy().into_owned();
        self.extras.is_source = matches!(self.document.format, Format::Sfd | Format::Sfdir | Format::Json);
        self
    }

    /// Merges a feature file, VOLT project or AFM into the font, as [`Document::apply`] does.
    pub fn apply(&mut self, path: impl AsRef<Path>) -> Result<Warnings> {
        self.document.apply(path)
    }

    /// Every key that the main table can have.
    pub fn fields() -> impl Iterator<Item = &'static str> {
        fontloader::font_fields()
    }

    /// Every key that a glyph's table can have.
    pub fn glyph_fields() -> impl Iterator<Item = &'static str> {
        fontloader::glyph_fields()
    }

    /// The main table.
    pub fn whole(&self) -> Value<'_> {
        self.view().table()
    }

    /// One member of the main table; `None` if this font has none. A key that no font has is an error.
    pub fn field(&self, key: &str) -> Result<Option<Value<'_>>> {
        check_key(key, Self::fields, "--fields")?;
        Ok(self.view().field(key))
    }

    /// The table of the first glyph of this name. To visit many, use [`glyphs`](Self::glyphs).
    pub fn glyph(&self, name: &str) -> Result<Value<'_>> {
        self.view().glyph(name).ok_or_else(|| {
            let glyphs = self.document.font().all_glyphs();
            let help = match closest(name, glyphs.iter().map(|glyph| glyph.name.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the font has {}", listing(glyphs.iter().map(|glyph| &glyph.name))),
            };
            let fault = Diagnostic::error("fontloader::unknown_glyph", format!("the font has no glyph `{name}`"));
            fault.in_file(&self.document.path).help(help).into()
        })
    }

    /// One member of a glyph's table; `None` if this glyph has none. A key that no glyph has is an error.
    pub fn glyph_field(&self, name: &str, key: &str) -> Result<Option<Value<'_>>> {
        check_key(key, Self::glyph_fields, "--glyph NAME --fields")?;
        Ok(self.glyph(name)?.get(key))
    }

    /// The name and table of each glyph, those of subfonts included, made one at a time.
    pub fn glyphs(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.view().glyphs().map(|(glyph, table)| (glyph.name.as_str(), table))
    }

    fn view(&self) -> View<'_> {
        View::new(self.document.font(), &self.extras)
    }
}

/// The table of a font in memory, with its own names for lookups.
impl From<Document> for FontTable {
    fn from(document: Document) -> Self {
        Self { document, extras: Extras::default() }.named()
    }
}

fn check_key<Keys: Iterator<Item = &'static str>>(key: &str, keys: fn() -> Keys, option: &str) -> Result<()> {
    if keys().any(|known| known == key) {
        return Ok(());
    }
    let help = match closest(key, keys().collect::<Vec<&str>>()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("`sfdkit table FONT {option}` lists the keys"),
    };
    Err(Diagnostic::error("fontloader::unknown_field", format!("the table has no key `{key}`")).help(help).into())
}

/// The keys of `validation_state` that these warnings stand for. Damage to other tables stops the reading.
fn faults(warnings: &Warnings) -> Vec<&'static str> {
    const TABLES: [(&str, &[&str]); 4] = [
        ("bad_glyph_table", &["'post'"]),
        ("bad_metrics_table", &["'vhea'", "'vmtx'"]),
        ("bad_ot_table", &["GSUB", "GPOS", "GDEF", "'MATH'", "'BASE'"]),
        ("bad_os2_version", &["'OS/2'"]),
    ];
    let is_damage = |code| matches!(code, "opentype::damaged_table" | "opentype::dangling_reference");
    let names = |table: &&str| warnings.iter().any(|fault| is_damage(fault.code()) && fault.message().contains(table));
    TABLES.into_iter().filter(|(_, tables)| tables.iter().any(names)).map(|(key, _)| key).collect()
}
