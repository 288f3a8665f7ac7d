//! `sfdkit info` and `sfdkit table`.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sfdkit::FontTable;

use crate::support::{corpus, fixture, sfdkit};

fn printed(command: &str, font: impl AsRef<OsStr>, options: &[&str]) -> String {
    let done = sfdkit().arg(command).arg(font).args(options).assert().success();
    String::from_utf8(done.get_output().stdout.clone()).unwrap()
}

fn table(font: impl AsRef<Path>) -> Value {
    serde_json::to_value(FontTable::open(font, None).unwrap().0.whole()).unwrap()
}

fn glyph<'a>(table: &'a Value, name: &str) -> &'a Value {
    table["glyphs"].as_object().unwrap().values().find(|glyph| glyph["name"] == name).unwrap()
}

fn build(source: &str, folder: &Path, name: &str) -> PathBuf {
    sfdkit::open(fixture(source)).unwrap().0.save(folder.join(name)).unwrap();
    folder.join(name)
}

#[test]
fn info_has_the_same_keys_for_every_kind_of_outline_font() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.sfd", "a.sfdir", "a.json", "a.ttf", "a.otf"] {
        let font = build("Formula.sfd", folder.path(), name);
        let info = serde_json::to_value(&sfdkit::info(&font).unwrap()[0]).unwrap();
        let keys = ["fontname", "fullname", "familyname", "italicangle", "units_per_em"].map(|key| &info[key]);
        assert_eq!(json!(keys), json!(["Formula", "Formula Regular", "Formula", -9.5, 1000]), "{name}");
        let pfminfo = &info["pfminfo"];
        assert_eq!((&pfminfo["os2_typoascent"], &pfminfo["typoascent_add"]), (&json!(750), &json!(0)), "{name}");
        assert_eq!(pfminfo["panose"]["serifstyle"], "Normal Sans");
    }
}

#[test]
fn info_does_not_read_glyphs() {
    let folder = tempfile::tempdir().unwrap();
    let text = fs::read_to_string(fixture("Formula.sfd")).unwrap().replace("Width: 600", "Width: wide");
    fs::write(folder.path().join("a.sfd"), text).unwrap();
    assert!(sfdkit::open(folder.path().join("a.sfd")).is_err());
    assert_eq!(sfdkit::info(folder.path().join("a.sfd")).unwrap()[0].font_name(), "Formula");
}

#[test]
fn a_folder_lists_its_fonts_and_a_bad_one_does_not_stop_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    fs::write(folder.path().join("a-broken.ttf"), "\0\x01\0\0 cut short").unwrap();
    fs::write(folder.path().join("package.json"), "{}").unwrap();
    fs::write(folder.path().join("README"), "Fonts.").unwrap();
    fs::copy(fixture("Formula.sfd"), folder.path().join("no-extension")).unwrap();
    build("Sampler.sfd", folder.path(), "inner/b.sfdir");
    let done = sfdkit().args(["info", "--json"]).arg(folder.path()).assert().code(1);
    let fonts: Vec<Value> = serde_json::from_slice(&done.get_output().stdout).unwrap();
    assert_eq!(fonts.iter().map(|font| &font["fontname"]).collect::<Vec<_>>(), ["Sampler", "Formula"]);
    let errors = String::from_utf8_lossy(&done.get_output().stderr);
    assert!(errors.contains("a-broken.ttf") && !errors.contains("package.json"), "{errors}");
}

#[test]
fn info_on_a_gf_shows_its_postamble() {
    let text = printed("info", fixture("tiny2.384gf"), &[]);
    for label in ["design size", "checksum", "hppp", "magnification", "bounds", "comment", "characters"] {
        assert!(text.contains(&format!("\n  {label} ")), "{label} in {text}");
    }
    assert!(printed("info", fixture("tiny2.384gf"), &["--json"]).contains("\"design_size\""));
}

#[test]
fn a_source_shows_math_baselines_and_tex_parameters() {
    let table = table(fixture("Formula.sfd"));
    assert_eq!((&table["math"]["AxisHeight"], &table["texdata"]["type"]), (&json!(250), &json!("math")));
    let turkish = json!([{ "tag": "TRK ", "ascent": 900, "descent": -200, "features": [] }]);
    assert_eq!(
        table["horiz_base"]["scripts"]["latn"],
        json!({ "default_baseline": 2, "baseline": [-120, 0], "lang": turkish })
    );
    assert_eq!(table["ttf_tables"][0], json!({ "tag": "cvt ", "len": 4, "maxlen": 0, "data": [1, 244, 255, 244] }));
    assert_eq!(table["map"]["map"], json!({ "40": 0, "111": 1, "1086": 1, "186": 2, "65536": 3 }));
    let (o, parenleft) = (glyph(&table, "o"), glyph(&table, "parenleft"));
    assert_eq!((&o["boundingbox"], &o["dependents"]), (&json!([50, 0, 550, 500]), &json!(["ordmasculine"])));
    assert_eq!(o["mathkern"]["top_right"][0], json!({ "height": 300, "kern": -20 }));
    let part = json!({ "component": "parenleft.part", "extender": 1, "start": 50, "end": 50, "advance": 400 });
    assert_eq!(parenleft["vert_variants"]["parts"][1], part);
}

#[test]
fn a_source_keeps_its_names_for_lookups_and_anchors() {
    let table = table(fixture("Sampler.sfd"));
    assert_eq!(table["gsub"][0]["name"], "Decompose");
    assert_eq!(table["lookups"]["Fractions subtable"]["format"], "class");
    assert_eq!(table["lookups"]["Long s subtable"]["rules"][0]["reversecoverage"]["replacements"], "s.long");
    assert_eq!(table["kerns"][0]["lookup"], "Kerning classes");
    assert_eq!(glyph(&table, "f_i")["anchors"]["baselig"]["ligature top"]["2"]["lig_index"], 1);
    assert_eq!(glyph(&table, "f")["ligatures"].as_array().unwrap().len(), 3);
}

#[test]
fn a_binary_font_has_luatexs_names() {
    let folder = tempfile::tempdir().unwrap();
    let table = table(build("Sampler.sfd", folder.path(), "a.ttf"));
    let names = |key: &str| table[key].as_array().unwrap().iter().map(|item| item["name"].clone()).collect::<Vec<_>>();
    assert_eq!(names("gsub")[..4], ["ms_DFLT_l_0", "ss_l_1", "ks_DFLT_l_2", "ss_arab_l_3"]);
    assert_eq!(names("anchor_classes")[..2], ["Cursive-0", "Anchor-1"]);
    assert_eq!(table["lookups"]["ks_DFLT_l_2_s"]["rules"][0]["lookups"], json!({ "1": "ss_l_1" }));
    assert_eq!(table["gsub"][2]["flags"], json!({ "mark_class": "MarkClass-1" }));
    assert_eq!(glyph(&table, "i")["lookups"]["ss_l_1_s"][0]["specification"]["variant"], "dotlessi");
    assert_eq!(table["kerns"][0]["lookup"], "pp_DFLT_l_1_k_1");
}

#[test]
fn a_type_1_font_has_the_kerning_of_its_afm() {
    let table = table(fixture("Postal.pfb"));
    assert!(table["gpos"].as_array().unwrap().iter().any(|lookup| lookup["name"] == "pp_latn_l_0"));
    let mut kerns = table["glyphs"].as_object().unwrap().values().filter_map(|glyph| glyph.get("kerns"));
    assert!(kerns.any(|kerns| kerns[0]["lookup"] == "pp_latn_l_0_s"));
    assert_eq!(table["units_per_em"], 1000);
}

#[test]
fn one_part_can_be_asked_for() {
    let part = |options: &[&str]| printed("table", fixture("Formula.sfd"), options);
    assert_eq!(part(&["--field", "fontname"]), "\"Formula\"\n");
    assert_eq!(part(&["--field", "gsub", "--format", "lua"]), "return nil\n");
    assert_eq!(part(&["--glyph", "o", "--field", "boundingbox", "--format", "lua"]), "return {50,0,550,500}\n");
    assert!(part(&["--fields"]).lines().any(|key| key == "anchor_classes"));
    assert!(part(&["--glyph", "o", "--fields"]).lines().any(|key| key == "mathkern"));
    for (option, slip, hint) in [("--field", "fontnam", "`fontname`"), ("--glyph", "parenlef", "`parenleft`")] {
        let done = sfdkit().arg("table").arg(fixture("Formula.sfd")).args([option, slip]).assert().code(1);
        assert!(String::from_utf8_lossy(&done.get_output().stderr).contains(hint));
    }
}

#[test]
fn applied_rules_join_those_of_a_binary_font() {
    let folder = tempfile::tempdir().unwrap();
    let (mut table, _) = FontTable::open(build("Sampler.sfd", folder.path(), "a.ttf"), None).unwrap();
    let rules = folder.path().join("more.fea");
    fs::write(&rules, "lookup swap { sub one by two; } swap;\nfeature ss01 { lookup swap; } ss01;").unwrap();
    table.apply(&rules).unwrap();
    let table = serde_json::to_value(table.whole()).unwrap();
    let lookups = table["gsub"].as_array().unwrap();
    assert_eq!((&lookups[0]["name"], &lookups.last().unwrap()["name"]), (&json!("ms_DFLT_l_0"), &json!("swap")));
    assert!(table["lookups"]["ks_DFLT_l_2_s"].is_object());
}

#[test]
fn glyphs_come_one_at_a_time() {
    let (table, _) = FontTable::open(fixture("Formula.sfd"), None).unwrap();
    let widths: Vec<_> = table.glyphs().map(|(name, glyph)| (name, glyph.get("width").unwrap().as_f64())).collect();
    assert_eq!(widths[..2], [("parenleft", Some(300.0)), ("o", Some(600.0))]);
}

#[test]
fn a_collection_gives_its_first_font_with_a_warning() {
    let (table, warnings) = FontTable::open(fixture("Postal.dfont"), None).unwrap();
    assert_eq!(table.field("fontname").unwrap().unwrap().as_str(), Some("Postal"));
    assert_eq!(warnings[0].notes(), ["1: Postal", "2: Postal-Twin", "this is font 1"]);
}

#[test]
fn every_font_of_every_container_has_a_table() {
    for suffix in [".ttc", ".dfont", ".woff", ".woff2", ".pfa", ".pfb"] {
        for file in corpus("binary/containers", suffix) {
            for (place, info) in (1..).zip(sfdkit::info(&file).unwrap()) {
                let (table, _) = FontTable::open(&file, Some(&format!("{place}"))).unwrap();
                assert_eq!(table.field("fontname").unwrap().unwrap().as_str(), Some(info.font_name()));
                assert!(table.glyphs().count() > 1, "{}", file.display());
            }
        }
    }
}
