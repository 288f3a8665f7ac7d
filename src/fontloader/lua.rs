//! Lua's table constructors, as a spelling of what serde writes.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{CharEscape, Formatter};

/// Writes a chunk that returns `value`. Every string is a literal, so none can become code.
pub(super) fn write(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    out.write_all(b"return ")?;
    let mut serializer = serde_json::Serializer::with_formatter(out, Lua::default());
    value.serialize(&mut serializer).map_err(io::Error::from)
}

/// Keys of tables up to this deep start a line, which gives each field and each glyph its own.
const LINE_DEPTH: usize = 2;

#[derive(Default)]
struct Lua {
    depth: usize,
    key: Key,
}

/// JSON quotes a key that is a number and Lua must not, so the quote of a key waits for its first character.
#[derive(Clone, Copy, Default, PartialEq)]
enum Key {
    #[default]
    Outside,
    Unknown,
    Number,
}

impl Lua {
    fn open_quote<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if self.key == Key::Unknown {
            self.key = Key::Outside;
            out.write_all(b"\"")?;
        }
        Ok(())
    }
}

impl Formatter for Lua {
    fn write_null<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"nil")
    }

    fn write_i64<W: ?Sized + Write>(&mut self, out: &mut W, value: i64) -> io::Result<()> {
        if self.key == Key::Unknown {
            self.key = Key::Number;
        }
        serde_json::ser::CompactFormatter.write_i64(out, value)
    }

    fn begin_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if self.key == Key::Unknown { Ok(()) } else { out.write_all(b"\"") }
    }

    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        self.open_quote(out)?;
        out.write_all(fragment.as_bytes())
    }

    fn write_char_escape<W: ?Sized + Write>(&mut self, out: &mut W, escape: CharEscape) -> io::Result<()> {
        self.open_quote(out)?;
        match escape {
            CharEscape::AsciiControl(byte) => write!(out, "\\{byte:03}"),
            CharEscape::Solidus => out.write_all(b"/"),
            shared => serde_json::ser::CompactFormatter.write_char_escape(out, shared),
        }
    }

    fn end_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_quote(out)?;
        if std::mem::take(&mut self.key) == Key::Number { Ok(()) } else { out.write_all(b"\"") }
    }

    fn write_byte_array<W: ?Sized + Write>(&mut self, out: &mut W, bytes: &[u8]) -> io::Result<()> {
        out.write_all(b"\"")?;
        bytes.iter().try_for_each(|byte| write!(out, "\\{byte}"))?;
        out.write_all(b"\"")
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin_object(out)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end_object(out)
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.key = Key::Unknown;
        out.write_all(match (first, self.depth <= LINE_DEPTH) {
            (true, true) => b"\n[",
            (true, false) => b"[",
            (false, true) => b",\n[",
            (false, false) => b",[",
        })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"]=")
    }
}
