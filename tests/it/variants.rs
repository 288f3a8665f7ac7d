//! Text files as people save them give what the clean file gives.

use std::fs;
use std::io::Write;

use crate::convert::{folder, run};
use crate::support::{fixture, sfdkit};

fn variants(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = clean.replace("\r\n", "\n").replace('\r', "\n");
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| format!("{bom}{text}").encode_utf16().flat_map(bytes).collect();
    let mixed = text.lines().zip(["\n", "\r\n", "\r\n", "\r"].into_iter().cycle());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    vec![
        ("LF", text.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("mixed line ends", mixed.flat_map(|(line, end)| [line, end]).collect::<String>().into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("no last newline", text.trim_end().into()),
        ("byte order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&text).0.into()),
        ("gzip", gzip.finish().unwrap()),
    ]
}

/// Runs the words with `FILE` as each variant, under each of the names, and compares the fonts that come out.
fn all_alike(clean: &str, names: &[&str], words: &str) {
    let folder = folder();
    let result = |name: &str, bytes: &[u8]| {
        fs::write(folder.path().join(name), bytes).unwrap();
        let arguments = words.split(' ').map(|word| if word == "FILE" { name } else { word });
        let output = sfdkit().current_dir(&folder).env("SOURCE_DATE_EPOCH", "0").args(arguments).output().unwrap();
        output.status.success().then_some(output.stdout).ok_or_else(|| String::from_utf8(output.stderr).unwrap())
    };
    let want = result(names[0], clean.as_bytes()).unwrap();
    assert!(!want.is_empty());
    for (index, (variant, bytes)) in variants(clean).into_iter().enumerate() {
        let name = names[index % names.len()];
        let got = result(name, &bytes).unwrap_or_else(|message| panic!("{variant} as {name}: {message}"));
        assert!(got == want, "{variant} as {name}");
    }
}

fn text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

#[test]
fn sfd() {
    let clean = text("Sampler.sfd").replace("(c)", "©");
    all_alike(&clean, &["b.sfd", "MY FONT.SFD", "b"], "convert FILE -o - --to ttf");
}

#[test]
fn json() {
    let json = sfdkit().arg("convert").arg(fixture("Sampler.sfd")).args(["-o", "-", "--to", "json"]).output().unwrap();
    let clean = String::from_utf8(json.stdout).unwrap().replace("(c)", "©");
    all_alike(&clean, &["b.json", "B.JSON", "b"], "convert FILE -o - --to sfd");
}

#[test]
fn volt() {
    all_alike(&text("SamplerDraft.vtp"), &["b.vtp", "B.VTP", "b"], "convert FILE -o - --to fea");
}

#[test]
fn features() {
    let clean = "# Größe\nfeature ss01 {\n  featureNames { name \"Größe\"; };\n  sub a by a.tail; # tail\n} ss01;\n";
    all_alike(clean, &["b.fea", "B.FEA", "b"], "convert a.sfd --apply FILE -o - --to ttf");
}

#[test]
fn afm() {
    all_alike(&text("Postal.afm"), &["b.afm", "B.AFM", "b"], "convert FILE -o - --to json");
}

#[test]
fn renames() {
    all_alike(&text("renames.txt"), &["b.txt", "b"], "edit a.sfd --rename-from FILE --dry-run");
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_need_not_be_utf_8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = folder();
    let [input, output] =
        [&b"caf\xe9 1.sfd"[..], b"caf\xe9 1.vtp"].map(|name| folder.path().join(std::ffi::OsStr::from_bytes(name)));
    fs::rename(folder.path().join("a.sfd"), &input).unwrap();
    sfdkit().arg("convert").arg(&input).arg("-o").arg(&output).assert().success();
    sfdkit().args(["info", "--json"]).arg(&input).assert().success();
    sfdkit().args(["check", "--json"]).arg(&output).assert().success();
}

#[test]
fn git_leftovers_are_named_for_what_they_are() {
    let folder = folder();
    let conflict =
        text("Sampler.sfd").replace("Ascent: 800\n", "<<<<<<< HEAD\nAscent: 800\n=======\nAscent: 750\n>>>>>>> b\n");
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n".to_owned();
    for (contents, code) in [(conflict, "file::merge_conflict"), (pointer, "file::lfs_pointer")] {
        fs::write(folder.path().join("a.sfd"), contents).unwrap();
        for words in ["convert a.sfd -o a.vtp", "info a.sfd", "check a.sfd"] {
            let (status, message) = run(folder.path(), words);
            assert!(status == 1 && message.contains(code), "{words}: {message}");
        }
    }
}

#[test]
fn a_character_that_only_looks_right_is_named() {
    let folder = folder();
    let volt = text("SamplerDraft.vtp").replacen("DEF_GLYPH ", "DEF_GLYPH\u{a0}", 1);
    let cases = [
        ("b.vtp", volt, "convert b.vtp -o b.fea", "U+00A0 here is a special blank"),
        ("b.fea", "@a = \u{200b}[a];".into(), "check b.fea", "U+200B here is invisible"),
        ("b.sfd", text("Sampler.sfd").replace("Descent: ", "Descent: \u{2212}"), "check b.sfd", "U+2212 here is"),
        (
            "b.sfd",
            text("Sampler.sfd").replace("\" \"bottom\" \"", "\"\u{a0}\"bottom\" \""),
            "check b.sfd",
            "U+00A0 here",
        ),
    ];
    for (name, contents, words, cause) in cases {
        fs::write(folder.path().join(name), contents).unwrap();
        let (status, message) = run(folder.path(), words);
        assert!(status == 1 && message.contains(cause), "{name}: {message}");
    }
}

#[test]
fn rules_that_go_missing_are_warned_of() {
    let folder = folder();
    fs::write(folder.path().join("b.fea"), "\n").unwrap();
    fs::write(folder.path().join("b.sfd"), text("Sampler.sfd").replace("AnchorClass2: \"stack", "AnchorClass2: \"x"))
        .unwrap();
    for (words, code) in [
        ("convert a.sfd --replace --apply b.fea -o c.sfd --strict", "file::empty"),
        ("convert b.sfd -o c.vtp --strict", "does not declare: \"stack\""),
    ] {
        let (status, message) = run(folder.path(), words);
        assert!(status == 1 && message.contains(code), "{words}: {message}");
    }
}
