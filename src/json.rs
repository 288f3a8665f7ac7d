//! The JSON form of a font. `docs/json.md` describes it.

use std::io;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::ser::{CompactFormatter, Formatter, PrettyFormatter};

use crate::font::Font;
use crate::limits;
use crate::report::{Diagnostic, Result, Source};

const FORMAT: &str = "sfdkit-font";

/// Raise this when a released file would no longer be read as it was meant, and migrate such files in [`read`].
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct File<F> {
    format: String,
    version: u32,
    font: F,
}

#[derive(Deserialize)]
struct Stamp {
    format: Option<String>,
    version: Option<u32>,
}

pub(crate) fn read(source: &Arc<Source>) -> Result<Font> {
    limit_size(source)?;
    let stamp: Stamp = parse(source)?;
    match stamp.version.filter(|_| stamp.format.as_deref() == Some(FORMAT)) {
        Some(1..=VERSION) => {}
        Some(version) => {
            let fault = Diagnostic::error("json::version", format!("version {version} of the JSON form is not known"));
            return Err(fault.help(format!("this release reads up to version {VERSION}; look for a newer one")).into());
        }
        None => {
            let fault = Diagnostic::error(
                "json::not_a_font",
                format!("the file lacks `\"format\": \"{FORMAT}\"` or a `version`"),
            );
            return Err(fault.help("start from the output of `sfdkit convert FONT -o Font.json`").into());
        }
    }
    let mut font = parse::<File<Font>>(source)?.font;
    font.put_in_order();
    font.validate().map(|()| font)
}

/// A few bytes of JSON can stand for a large value, so these are counted before any is made.
fn limit_size(source: &Source) -> Result<(), Diagnostic> {
    let counted = [
        ("\"font_name\"", limits::FONT_PARTS + 1, "fonts"),
        ("\"index\"", limits::GLYPHS, "glyphs"),
        ("{", limits::JSON_OBJECTS, "objects"),
    ];
    for (sign, limit, what) in counted {
        if memchr::memmem::find_iter(source.text.as_bytes(), sign).nth(limit).is_some() {
            let fault = Diagnostic::error("limit::count", format!("the file has more than {limit} {what}"));
            return Err(fault.help("check the program that wrote it"));
        }
    }
    Ok(())
}

fn parse<'a, T: Deserialize<'a>>(source: &'a Arc<Source>) -> Result<T, Diagnostic> {
    serde_json::from_str(&source.text).map_err(|error| {
        let line_start: usize =
            source.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = source.text.floor_char_boundary(line_start + error.column().saturating_sub(1));
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Diagnostic::error("json::syntax", cause)
            .at(&source.place(at..at))
            .help("correct the file; docs/json.md describes it")
    })
}

pub(crate) fn write(font: &Font) -> Result<Vec<u8>> {
    font.validate()?;
    let (mut bytes, layout) = (Vec::new(), Outline { pretty: PrettyFormatter::new(), depth: 0 });
    File { format: FORMAT.to_owned(), version: VERSION, font }
        .serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, layout))
        .map_err(|error| Diagnostic::error("json::write", error.to_string()))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Gives a line to each field of a glyph and to what is above it. A line for every coordinate would hide the font.
struct Outline {
    pretty: PrettyFormatter<'static>,
    depth: usize,
}

impl Outline {
    const LEVELS: usize = 4;
}

/// Hands each call to the formatter of its depth, which changes by the two steps, before and after.
macro_rules! by_depth {
    ($($method:ident($($first:ident)?) $down:literal $up:literal;)*) => {$(
        fn $method<W: io::Write + ?Sized>(&mut self, out: &mut W $(, $first: bool)?) -> io::Result<()> {
            self.depth += $down;
            let is_deep = self.depth > Self::LEVELS;
            self.depth -= $up;
            if is_deep { CompactFormatter.$method(out $(, $first)?) } else { self.pretty.$method(out $(, $first)?) }
        }
    )*};
}

impl Formatter for Outline {
    by_depth! {
        begin_array() 1 0;
        end_array() 0 1;
        begin_array_value(first) 0 0;
        end_array_value() 0 0;
        begin_object() 1 0;
        end_object() 0 1;
        begin_object_key(first) 0 0;
        begin_object_value() 0 0;
        end_object_value() 0 0;
    }
}
