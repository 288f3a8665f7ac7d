//! Build a font name database from a folder: for each name that a font answers to, its file and PostScript name.
//!
//! `sfdkit info FOLDER --json`

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures");
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or(fixtures.into()));

    let mut database = BTreeMap::<String, Vec<serde_json::Value>>::new();
    for (path, fonts) in sfdkit::info_below([&folder]) {
        for font in fonts.inspect_err(|error| eprintln!("skipped {error}")).unwrap_or_default() {
            // A collection is opened by its path and the PostScript name.
            let entry = serde_json::json!({ "file": path.to_string_lossy(), "font": font.font_name() });
            for name in [Some(font.font_name()), font.full_name(), font.family_name()].into_iter().flatten() {
                let entries = database.entry(lookup_key(name)).or_default();
                if entries.last() != Some(&entry) {
                    entries.push(entry.clone());
                }
            }
        }
    }

    let target = std::env::temp_dir().join("font-names.json");
    std::fs::write(&target, serde_json::to_string_pretty(&database)?)?;
    println!("wrote {} names to {}", database.len(), target.display());
    Ok(())
}

/// "Noto Serif-Bold" and "notoserifbold" find the same font.
fn lookup_key(name: &str) -> String {
    name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
