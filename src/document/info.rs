//! Quick information on the fonts of a file or a folder.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use memchr::memmem;
use rayon::prelude::*;
use read_fonts::FontRef;

use super::formats::postscript;
use super::open::{Input, about_file};
use super::{Format, OpenOptions};
use crate::font::Font;
use crate::fontloader::Info;
use crate::opentype::{self, container};
use crate::report::{Result, Source, Warnings};
use crate::{dover, files, sfd, type1};

/// The names and key metrics of each font in a file or an sfdir, without loading glyphs.
///
/// ```
/// let fonts = sfdkit::info("fixtures/Sampler.sfd")?;
/// assert_eq!(fonts[0].units_per_em(), 1000);
/// # Ok::<(), sfdkit::Error>(())
/// ```
pub fn info(path: impl AsRef<Path>) -> Result<Vec<Info>> {
    let path = path.as_ref();
    let read = |warnings: &mut Warnings| match path.is_dir() {
        true => {
            // A multiple-master font is described by its blended font, whose header has no first line.
            if path.join("mm0.instance").is_dir() {
                return Ok(vec![Info::new(Font { glyphs: Vec::new(), ..super::open(path)?.0.font })]);
            }
            let header = path.join(sfd::FONT_PROPS);
            Ok(vec![Info::new(sfd_header(&header, files::read(&header)?)?)])
        }
        false => read(Input::new(path, files::read(path)?)?, warnings),
    };
    Ok(about_file(path, read)?.0)
}

/// The [`info`] of each path, read in parallel. A folder stands for the fonts in it and below it, sorted by path.
///
/// Other files in a folder are passed over, and links to folders are not followed.
pub fn info_below(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<(PathBuf, Result<Vec<Info>>)> {
    let mut found = Vec::new();
    for path in paths {
        let path = path.as_ref();
        if is_plain_folder(path) { find_fonts(path, &mut found) } else { found.push((path.to_owned(), Found::Font)) }
    }
    let read = |(path, found): (PathBuf, Found)| {
        let result = match found {
            Found::Font => info(&path),
            Found::Other => Ok(looks_like_a_font(&path).then(|| info(&path).ok())??),
            Found::Fault(error) => Err(files::io_error("read", &path, &error).into()),
        };
        Some((path, result))
    };
    found.into_par_iter().filter_map(read).collect()
}

enum Found {
    /// It was asked for, or is named as a font, so that a failure is worth reporting.
    Font,
    /// Only its content can tell.
    Other,
    Fault(std::io::Error),
}

fn is_plain_folder(path: &Path) -> bool {
    path.is_dir() && !path.join(sfd::FONT_PROPS).is_file()
}

fn find_fonts(folder: &Path, found: &mut Vec<(PathBuf, Found)>) {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match entries {
        Ok(paths) => paths,
        Err(error) => return found.push((folder.to_owned(), Found::Fault(error))),
    };
    paths.sort();
    for path in paths {
        let is_named_as_font = Format::from_path(&path).is_some_and(|format| is_font(format) && format != Format::Json);
        if is_plain_folder(&path) {
            if !path.is_symlink() {
                find_fonts(&path, found);
            }
        } else if path.is_dir() || is_named_as_font && (path.is_file() || !path.exists()) {
            found.push((path, Found::Font));
        } else if path.is_file() {
            found.push((path, Found::Other));
        }
    }
}

fn is_font(format: Format) -> bool {
    !matches!(format, Format::Fea | Format::Volt | Format::Asfd)
}

/// Judges by the first bytes, so that large files of other kinds are not read.
fn looks_like_a_font(path: &Path) -> bool {
    const SAMPLE: u64 = 1 << 14;
    let mut start = Vec::new();
    let is_read = fs::File::open(path).and_then(|file| file.take(SAMPLE).read_to_end(&mut start)).is_ok();
    let unzipped = path.extension().filter(|end| end.eq_ignore_ascii_case("gz")).and(path.file_stem());
    is_read && Format::detect(unzipped.map_or(path, Path::new), &start).is_some_and(is_font)
}

fn read(input: Input, warnings: &mut Warnings) -> Result<Vec<Info>> {
    let Input { path, format, bytes } = input;
    let header = match format {
        Format::Ttf | Format::Otf | Format::Collection | Format::Woff => {
            return container::members(&container::decompress(bytes)?)?.iter().map(of_sfnt).collect();
        }
        Format::Dfont => return postscript::dfont_members(&bytes)?.iter().map(of_sfnt).collect(),
        Format::Gf => return Ok(vec![of_raster(&dover::summarize_gf(path, &bytes, warnings)?)]),
        Format::Oc | Format::Ac | Format::Wd => {
            return Ok(dover::summarize_prepress(&bytes, warnings)?.iter().map(of_raster).collect());
        }
        Format::Sfd => sfd_header(path, bytes)?,
        Format::Cff => opentype::read::bare_cff_header(&bytes)?,
        Format::Type1 => type1::read_header(&bytes)?,
        // These have no header apart from the rest.
        _ => Font { glyphs: Vec::new(), ..OpenOptions::default().open_bytes(path, bytes)?.0.font },
    };
    Ok(vec![Info::new(header)])
}

/// Decodes no more of the text than it must. In a multiple-master font, the header that counts is the last.
fn sfd_header(path: &Path, bytes: Vec<u8>) -> Result<Font> {
    let read = |bytes| sfd::read_header(&Source::decode(path, bytes)?);
    let start = memmem::find(&bytes, b"\nStartChar:").map(|end| &bytes[..=end]);
    let start = start.filter(|start| memmem::find(start, b"BeginMMFonts").is_none());
    start.and_then(|start| read(start.to_vec()).ok()).map_or_else(|| read(bytes), Ok)
}

fn of_sfnt(sfnt: &FontRef) -> Result<Info> {
    opentype::sfnt::Sfnt::of(sfnt)?;
    Ok(Info::of_sfnt(Font { names: opentype::read::names(sfnt), ..opentype::read::header(sfnt)? }, sfnt))
}

fn of_raster(summary: &dover::Summary) -> Info {
    let header = Font { font_name: summary.name.clone(), family_name: Some(summary.family.clone()), ..Font::default() };
    Info::of_raster(header, summary.rows(), serde_json::to_value(summary).unwrap_or_default())
}
