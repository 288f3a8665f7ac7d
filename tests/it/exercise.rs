//! Takes any bytes through a reader to every emitter. The fuzz targets and the mutation test share it.

use std::sync::LazyLock;

use sfdkit::{Document, Error, Format, OpenOptions, SaveOptions, Warnings};

static SAMPLER: LazyLock<Document> = LazyLock::new(|| {
    let bytes = include_bytes!("../../fixtures/Sampler.sfd").to_vec();
    OpenOptions::default().open_bytes("Sampler.sfd", bytes).unwrap().0
});

/// Reads `bytes` as a file with this extension: as a font, and as rules for the Sampler. Errors are fine.
pub fn exercise(extension: &str, bytes: &[u8]) {
    let path = format!("no-such-folder/input.{extension}");
    if extension != "fea" {
        match OpenOptions::default().open_bytes(&path, bytes.to_vec()) {
            Ok((document, warnings)) => emit(&document, &warnings),
            Err(error) => render(&error),
        }
    }
    if ["fea", "vtp", "afm", "asfd"].contains(&extension) {
        let mut document = SAMPLER.clone();
        match document.apply_bytes(&path, bytes.to_vec()) {
            Ok(warnings) => emit(&document, &warnings),
            Err(error) => render(&error),
        }
    }
}

fn emit(document: &Document, warnings: &Warnings) {
    Error::from_warnings(warnings).unwrap_or_else(|error| render(&error));
    for format in Format::WRITABLE.iter().filter(|&&format| format != Format::Ac) {
        let path = format!("no-such-folder/output.{}", format.extension());
        let export = document.export(path, &SaveOptions::default());
        export.and_then(|export| Error::from_warnings(export.warnings())).unwrap_or_else(|error| render(&error));
    }
}

/// Showing a message reads the source again, so it is part of the job.
fn render(error: &Error) {
    let handler = miette::GraphicalReportHandler::new();
    for diagnostic in error.diagnostics().take(3) {
        let _ = handler.render_report(&mut String::new(), diagnostic);
    }
}
