//! `sfdkit convert` as a command: its exit status, and what it leaves on disk.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use crate::support::{fixture, sfdkit};

/// Runs the words as arguments in `folder`; gives the exit status and standard error.
pub fn run(folder: &Path, words: &str) -> (i32, String) {
    let output = sfdkit().current_dir(folder).args(words.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// A folder that holds the Sampler as `a.sfd`.
pub fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(fixture("Sampler.sfd"), folder.path().join("a.sfd")).unwrap();
    folder
}

fn files(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_sampler_goes_to_volt_exactly_and_without_a_warning() {
    let folder = folder();
    assert_eq!(run(folder.path(), "convert a.sfd -o a.vtp --strict"), (0, String::new()));
    assert_eq!(run(folder.path(), "convert a.sfd -o a.vtp --verify").0, 0);
    insta::assert_snapshot!(fs::read_to_string(folder.path().join("a.vtp")).unwrap().replace('\r', "\n"));
}

#[test]
fn output_does_not_depend_on_the_number_of_threads() {
    let sources = crate::support::corpus("sfd", "Kinnari.sfd").into_iter().chain([fixture("Sampler.sfd")]);
    for (source, format) in
        sources.flat_map(|source| ["vtp", "ttf", "otf", "json"].map(|format| (source.clone(), format)))
    {
        let [one, many] = ["1", "5"].map(|threads| {
            let mut command = sfdkit();
            command.env("RAYON_NUM_THREADS", threads).arg("convert").arg(&source).args(["-o", "-", "--to", format]);
            command.output().unwrap()
        });
        assert!(!one.stdout.is_empty() && one == many, "{format}");
    }
}

#[test]
fn a_truncated_sfd_is_reported_at_its_line_and_nothing_is_written() {
    let folder = folder();
    let text = fs::read_to_string(folder.path().join("a.sfd")).unwrap();
    fs::write(folder.path().join("a.sfd"), &text[..text.rfind("EndSplineSet").unwrap() - 9]).unwrap();
    let (status, message) = run(folder.path(), "convert a.sfd -o a.vtp");
    assert!(status == 1 && message.contains("a.sfd:") && message.contains("help:"), "{message}");
    assert_eq!(files(folder.path()), ["a.sfd"]);
}

#[test]
fn strict_turns_a_warning_into_an_error() {
    let folder = folder();
    let text = fs::read_to_string(folder.path().join("a.sfd")).unwrap();
    fs::write(folder.path().join("a.sfd"), text.replace("dh=20 dv=0", "dh=20 dv=5")).unwrap();
    let (status, message) = run(folder.path(), "convert a.sfd -o a.vtp -o a.ttf --strict");
    assert!(status == 1 && message.contains("volt::inexact") && message.contains("Capital spacing"), "{message}");
    assert_eq!(files(folder.path()), ["a.sfd"]);
    assert_eq!(run(folder.path(), "convert a.sfd -o a.vtp").0, 0);
}

#[test]
fn one_output_that_cannot_be_written_leaves_the_others_as_they_were() {
    let folder = folder();
    fs::write(folder.path().join("a.vtp"), "old").unwrap();
    assert_eq!(run(folder.path(), "convert a.sfd -o a.vtp -o missing/a.ttf").0, 1);
    assert_eq!(fs::read_to_string(folder.path().join("a.vtp")).unwrap(), "old");
    assert_eq!(files(folder.path()), ["a.sfd", "a.vtp"]);
}

#[test]
fn a_read_only_target_is_refused() {
    let folder = folder();
    let target = folder.path().join("a.vtp");
    fs::write(&target, "old").unwrap();
    let mut permissions = fs::metadata(&target).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&target, permissions).unwrap();
    let (status, message) = run(folder.path(), "convert a.sfd -o a.vtp");
    assert!(status == 1 && message.contains("read-only"), "{message}");
    assert_eq!(fs::read_to_string(target).unwrap(), "old");
}

/// A limit on the size of files cuts a write short: with its signal, as a kill does; without, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_old_font_whole() {
    let folder = folder();
    assert_eq!(run(folder.path(), "convert a.sfd -o a.sfdir").0, 0);
    let font = |name: &str| sfdkit::open(folder.path().join(name)).unwrap().0.font().clone();
    for (name, signal) in ["a.sfd", "a.sfdir"].into_iter().flat_map(|name| [(name, ""), (name, "trap '' XFSZ;")]) {
        let before = font(name);
        let script = format!("{signal} ulimit -c 0; ulimit -f 2; exec \"$0\" edit {name} --rename a=alpha");
        let mut shell = std::process::Command::new("sh");
        let output = shell.current_dir(&folder).args(["-c", &script, env!("CARGO_BIN_EXE_sfdkit")]).output().unwrap();
        assert_eq!(output.status.code(), (!signal.is_empty()).then_some(1), "{name}: {output:?}");
        assert!(font(name) == before, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn an_edit_in_place_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    let (font, link) = (folder.path().join("a.sfd"), folder.path().join("link.sfd"));
    fs::set_permissions(&font, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.sfd", &link).unwrap();
    assert_eq!(run(folder.path(), "edit link.sfd --set-width a=1237").0, 0);
    assert!(link.is_symlink() && fs::read_to_string(&font).unwrap().contains("Width: 1237"));
    assert_eq!(fs::metadata(&font).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for words in ["convert a.sfd -o - --to json", "table a.sfd", "info a.sfd", "completions zsh", "man"] {
        let (folder, (reader, writer)) = (folder(), std::io::pipe().unwrap());
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sfdkit"));
        let output =
            command.current_dir(&folder).args(words.split(' ')).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{words}: {output:?}");
    }
}

#[test]
fn in_a_batch_one_bad_font_does_not_stop_the_others() {
    let folder = folder();
    fs::copy(folder.path().join("a.sfd"), folder.path().join("b-1.2")).unwrap();
    fs::write(folder.path().join("bad.sfd"), "SplineFontDB: 3.2\nBeginChars: x").unwrap();
    let (status, message) = run(folder.path(), "convert a.sfd bad.sfd b-1.2 --to vtp --out-dir out");
    assert!(status == 1 && message.contains("converted 2 of 3") && message.contains("failed: bad.sfd"), "{message}");
    assert_eq!(files(&folder.path().join("out")), ["a.vtp", "b-1.2.vtp"]);
}

#[test]
fn misuse_has_status_2_and_writes_nothing() {
    let folder = folder();
    for words in
        ["a.sfd A.ttf --to vtp --out-dir out", "a.sfd a.sfd -o a.vtp", "a.sfd -o a.txt", "a.sfd -o a.vtp --volt"]
    {
        assert_eq!(run(folder.path(), &format!("convert {words}")).0, 2, "{words}");
    }
    assert_eq!(files(folder.path()), ["a.sfd"]);
}

#[test]
fn a_spare_glyph_makes_a_swap_exact_in_a_font_with_no_null() {
    let folder = folder();
    let rules =
        "lookup swap { sub a by e; sub e by a; } swap; feature calt { sub a' lookup swap e' lookup swap; } calt;";
    fs::write(folder.path().join("swap.fea"), rules).unwrap();
    let words = "convert a.sfd --apply swap.fea -o a.otf --volt";
    assert!(run(folder.path(), words).1.contains("volt::inexact"));
    let (status, message) = run(folder.path(), &format!("{words} --spare-glyph --strict"));
    assert!(status == 0 && message.contains("volt.marker"), "{message}");
}

#[test]
fn every_command_has_an_example_and_a_manual_page() {
    let stdout = |words: &[&str]| String::from_utf8(sfdkit().args(words).output().unwrap().stdout).unwrap();
    let help = stdout(&["--help"]);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"convert"));
    for command in commands.into_iter().filter(|command| !["", "help"].contains(command)) {
        assert!(stdout(&[command, "--help"]).contains(&format!("\n  sfdkit {command} ")), "{command}");
        assert!(stdout(&["man", command]).contains(".SH SYNOPSIS"), "{command}");
    }
    assert!(stdout(&["completions", "bash"]).contains("--glyph-order"));
}
