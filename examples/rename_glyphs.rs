//! Rename glyphs from a list, in every rule that names them. The list is the second argument.
//!
//! `sfdkit edit Font.sfd --rename-from names.txt -o Renamed.sfd`

use std::path::PathBuf;

fn main() -> sfdkit::Result<()> {
    let fixtures = PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures"));
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let source = arguments.next().unwrap_or(fixtures.join("Sampler.sfd"));
    let list = sfdkit::Renames::read(arguments.next().unwrap_or(fixtures.join("renames.txt")))?;
    let target = std::env::temp_dir().join(source.file_name().unwrap_or_default()).with_extension("renamed.sfd");

    let (mut document, _) = sfdkit::open(&source)?;
    // One list can serve a whole family, so take the lines that concern this font.
    let names: std::collections::HashSet<_> = document.font().all_glyphs().iter().map(|g| g.name.clone()).collect();
    let renames: sfdkit::Renames = list.iter().filter(|(old, _)| names.contains(*old)).collect();
    document.font_mut().rename_glyphs(&renames)?;
    document.save(&target)?;

    println!("renamed {} glyphs, and wrote {}", renames.iter().len(), target.display());
    Ok(())
}
