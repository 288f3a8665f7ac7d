//! Move a VOLT project onto a font whose glyphs were added, removed, renamed or reordered, then compile it.
//!
//! The second argument is the project; the default was made for an earlier draft of the sample font.
//!
//! `sfdkit fixup Old.vtp Font.sfd -o Font.vtp`, then `sfdkit convert Font.sfd --replace --apply Font.vtp -o Font.ttf`

use std::path::{Path, PathBuf};

use sfdkit::{Export, FixupOptions};

fn main() -> sfdkit::Result<()> {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let font = arguments.next().unwrap_or(fixtures.join("Sampler.sfd"));
    let old = arguments.next().unwrap_or(fixtures.join("SamplerDraft.vtp"));
    let moved = std::env::temp_dir().join(font.file_name().unwrap_or_default()).with_extension("moved.vtp");

    // A glyph that has neither its old name nor a code point cannot be found without help.
    let mut options = FixupOptions::default();
    options.renames = [("a.alt", "a.tail")].into_iter().collect();

    let (mut document, _) = sfdkit::open(&font)?;
    let (export, report) = document.fixup(&old, &moved, &options)?;
    Export::write_all([export])?;
    print!("{report}");

    let compiled = moved.with_extension("ttf");
    document.remove_lookups();
    for warning in document.apply(&moved)?.into_iter().chain(document.save(&compiled)?) {
        eprintln!("{}: {warning}", warning.code());
    }
    println!("wrote {} and {}", moved.display(), compiled.display());
    Ok(())
}
