//! From a binary font to a binary font: containers, and the tables that must stay as they are.

use std::collections::BTreeMap;

use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};
use sfdkit::{Document, Format, OpenOptions, SaveOptions};
use write_fonts::FontBuilder;

use crate::support::{built, corpus, fixture};

/// Pairs glyph 4 with itself.
const KERN: &[u8] = &[0, 0, 0, 1, 0, 0, 0, 20, 0, 1, 0, 1, 0, 6, 0, 0, 0, 0, 0, 4, 0, 4, 0xFF, 0xF6];

/// `Tables.sfd`, with further tables as another tool might add them.
fn shipped(extension: &str, further: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let bytes = built(&sfdkit::open(fixture("Tables.sfd")).unwrap().0, extension);
    let mut builder = FontBuilder::new();
    for (tag, data) in further {
        builder.add_raw(Tag::new(tag), *data);
    }
    builder.copy_missing_tables(FontRef::new(&bytes).unwrap()).build()
}

fn open_for(bytes: &[u8], formats: &[Format]) -> Document {
    let mut options = OpenOptions::default();
    options.only_for = formats.to_vec();
    options.open_bytes("Font", bytes.to_vec()).unwrap().0
}

/// The tags of the tables that differ, or that only one font has. The checksum in `head` does not count.
fn changed(old: &[u8], new: &[u8]) -> Vec<String> {
    let [old, new] = [old, new].map(|bytes| {
        let font = FontRef::new(bytes).unwrap();
        let tags = font.table_directory().table_records().iter().map(|record| record.tag());
        let mut tables: BTreeMap<_, _> = tags.map(|t| (t, font.table_data(t).unwrap().as_bytes().to_vec())).collect();
        tables.get_mut(&Tag::new(b"head")).unwrap()[8..12].fill(0);
        tables
    });
    let tags: std::collections::BTreeSet<_> = old.keys().chain(new.keys()).collect();
    tags.into_iter().filter(|&tag| old.get(tag) != new.get(tag)).map(Tag::to_string).collect()
}

#[test]
fn a_plain_copy_is_the_same_file() {
    let bytes = shipped("ttf", &[(b"DSIG", b"signed"), (b"Zapf", b"unknown")]);
    assert!(built(&open_for(&bytes, &[]), "ttf") == bytes);
}

#[test]
fn new_rules_leave_the_other_tables_alone() {
    let old = shipped("ttf", &[(b"DSIG", b"signed"), (b"TSIP", b"stale"), (b"TSI0", b"hints"), (b"Zapf", b"unknown")]);
    let mut document = open_for(&old, &[Format::Ttf]);
    document.apply_bytes("a.fea", b"languagesystem latn dflt; feature dlig { sub H H H by x; } dlig;".into()).unwrap();
    let new = built(&document, "ttf");
    assert_eq!(changed(&old, &new), ["DSIG", "GSUB", "OS/2", "TSIP"]);
    assert_eq!(FontRef::new(&new).unwrap().os2().unwrap().us_max_context(), Some(3));
}

#[test]
fn removed_kerning_does_not_live_on_in_the_kern_table() {
    let old = shipped("ttf", &[(b"kern", KERN)]);
    let mut document = open_for(&old, &[]);
    document.remove_lookups();
    assert_eq!(changed(&old, &built(&document, "ttf")), ["GPOS", "GSUB", "OS/2", "kern", "name"]);
}

#[test]
fn header_fields_of_a_feature_file_reach_the_font() {
    let old = shipped("otf", &[]);
    let mut document = open_for(&old, &[Format::Otf]);
    document
        .apply_bytes("a.fea", b"table hhea { LineGap 77; } hhea; table OS/2 { XHeight 501; } OS/2;".into())
        .unwrap();
    let new = built(&document, "otf");
    assert_eq!(changed(&old, &new), ["OS/2", "hhea"]);
    let font = FontRef::new(&new).unwrap();
    assert_eq!((font.hhea().unwrap().line_gap().to_i16(), font.os2().unwrap().sx_height()), (77, Some(501)));
}

#[test]
fn an_edit_changes_only_its_own_tables() {
    for (format, expected) in [(Format::Ttf, ["OS/2", "hdmx", "hmtx"]), (Format::Otf, ["CFF ", "OS/2", "hmtx"])] {
        let cache: &[(_, &[u8])] = if format == Format::Ttf { &[(b"hdmx", &[0; 8])] } else { &[] };
        let old = shipped(format.extension(), cache);
        let outputs = [&[][..], &[format]].map(|only_for| {
            let mut document = open_for(&old, only_for);
            document.font_mut().glyphs.iter_mut().find(|glyph| glyph.name == "bar").unwrap().width = 321;
            built(&document, format.extension())
        });
        assert_eq!(changed(&old, &outputs[0]), expected);
        assert!(outputs[0] == outputs[1], "outlines that were not read are lost");
        let font = FontRef::new(&outputs[0]).unwrap();
        let bar: GlyphId = font.cmap().unwrap().map_codepoint('|').unwrap();
        assert_eq!(font.hmtx().unwrap().advance(bar), Some(321));
    }
}

#[test]
fn the_volt_project_is_that_of_the_very_font() {
    let (document, _) = sfdkit::open(fixture("Tables.sfd")).unwrap();
    let mut options = SaveOptions::default();
    options.volt = true;
    for (path, space) in [("Font.ttf", 3), ("Font.otf", 1)] {
        let export = document.export(path, &options).unwrap();
        let project = FontRef::new(export.bytes().unwrap()).unwrap().table_data(Tag::new(b"TSIV")).unwrap();
        assert!(String::from_utf8_lossy(project.as_bytes()).contains(&format!("DEF_GLYPH \"space\" ID {space} ")));
    }
}

/// The fonts one after another, with their table offsets moved to suit.
fn collection(fonts: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [&b"ttcf\0\x01\0\0"[..], &(fonts.len() as u32).to_be_bytes(), &vec![0; 4 * fonts.len()]].concat();
    for (index, font) in fonts.iter().enumerate() {
        let start = file.len();
        file[12 + 4 * index..][..4].copy_from_slice(&(start as u32).to_be_bytes());
        file.extend(font);
        for record in file[start + 12..].chunks_exact_mut(16).take(font[5].into()) {
            let offset: &mut [u8; 4] = record[8..].first_chunk_mut().unwrap();
            *offset = (u32::from_be_bytes(*offset) + start as u32).to_be_bytes();
        }
    }
    file
}

#[test]
fn a_collection_lists_its_fonts_until_one_is_picked() {
    let fonts = [shipped("otf", &[]), built(&sfdkit::open(fixture("Sampler.sfd")).unwrap().0, "ttf")];
    let pick = |name: Option<&str>| {
        let mut options = OpenOptions::default();
        options.font = name.map(str::to_owned);
        options.open_bytes("Both.ttc", collection(&fonts))
    };
    assert_eq!(pick(None).unwrap_err().first().notes(), ["1: Tables-BoldItalic", "2: Sampler"]);
    assert_eq!(pick(Some("Samplr")).unwrap_err().first().advice(), Some("did you mean --font Sampler?"));
    assert!(built(&pick(Some("Tables Bold Italic")).unwrap().0, "otf") == fonts[0]);
    assert!(built(&pick(Some("2")).unwrap().0, "ttf") == fonts[1]);
}

#[test]
fn a_variable_font_is_read_with_a_warning() {
    let (_, warnings) = OpenOptions::default().open_bytes("Font", shipped("ttf", &[(b"fvar", &[0; 16])])).unwrap();
    assert!(warnings.iter().any(|warning| warning.code() == "opentype::variable_font"));
}

#[test]
fn web_fonts_are_unpacked() {
    for path in [".woff", ".woff2"].into_iter().flat_map(|suffix| corpus("binary", suffix)) {
        let (document, _) = sfdkit::open(&path).unwrap();
        let bytes = built(&document, "ttf");
        let count = FontRef::new(&bytes).unwrap().maxp().unwrap().num_glyphs();
        assert_eq!(usize::from(count), document.font().all_glyphs().len());
    }
}
