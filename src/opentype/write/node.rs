//! Tables made of 16-bit words and offsets, for `MATH`, `BASE` and `JSTF`. Equal subtables are stored once.

use write_fonts::tables::layout::{self, CoverageTable};
use write_fonts::types::GlyphId16;
use write_fonts::validate::{Validate, ValidationCtx};
use write_fonts::{FontWrite, TableWriter};

use crate::font::{Device, Tag};
use crate::layout::GlyphId;
use crate::report::{Diagnostic, Result};

#[derive(Default)]
pub(super) struct Node {
    fields: Vec<Field>,
    overflows: bool,
}

enum Field {
    Word(u16),
    Offset(Box<dyn FontWrite>),
}

impl Node {
    /// The start of a table of version 1.0.
    pub fn table() -> Self {
        Self::default().word(1).word(0)
    }

    pub fn word(mut self, value: u16) -> Self {
        self.fields.push(Field::Word(value));
        self
    }

    pub fn signed(self, value: i16) -> Self {
        self.word(value.cast_unsigned())
    }

    pub fn tag(self, tag: Tag) -> Self {
        self.raw(&tag.to_bytes())
    }

    pub fn raw(self, bytes: &[u8]) -> Self {
        bytes.as_chunks().0.iter().fold(self, |node, &pair| node.word(u16::from_be_bytes(pair)))
    }

    pub fn count(mut self, count: usize) -> Self {
        self.overflows |= count > u16::MAX.into();
        self.word(count as u16)
    }

    /// A record for each item, without a count.
    pub fn records<T>(self, items: impl IntoIterator<Item = T>, record: impl FnMut(Self, T) -> Self) -> Self {
        items.into_iter().fold(self, record)
    }

    /// A count, and a record for each item.
    pub fn list<T>(self, items: impl IntoIterator<Item = T>, record: impl FnMut(Self, T) -> Self) -> Self {
        let items: Vec<_> = items.into_iter().collect();
        self.count(items.len()).records(items, record)
    }

    /// The offset of a subtable, or null.
    pub fn offset(mut self, child: impl Into<Option<Node>>) -> Self {
        let child = child.into();
        self.overflows |= child.as_ref().is_some_and(|child| child.overflows);
        self.link(child)
    }

    /// The offset of the coverage of `glyphs`, which must ascend; null if there are none.
    pub fn coverage(self, glyphs: impl IntoIterator<Item = GlyphId>) -> Self {
        let coverage: CoverageTable = glyphs.into_iter().map(|glyph| GlyphId16::new(glyph.0)).collect();
        self.link((!coverage.is_empty()).then_some(coverage))
    }

    /// The offset of a device table, or null.
    pub fn device(self, device: Option<&Device>) -> Self {
        self.link(device.and_then(|device| {
            let last = device.start_size.checked_add(device.deltas.len().checked_sub(1)?.try_into().ok()?)?;
            Some(layout::Device::new(device.start_size, last, &device.deltas))
        }))
    }

    fn link(mut self, child: Option<impl FontWrite + 'static>) -> Self {
        self.fields.push(child.map_or(Field::Word(0), |child| Field::Offset(Box::new(child))));
        self
    }

    pub fn compile(&self, table: Tag) -> Result<Vec<u8>> {
        let bytes = (!self.overflows).then(|| write_fonts::dump_table(self).ok()).flatten();
        bytes.ok_or_else(|| {
            Diagnostic::error("opentype::table_too_large", format!("the '{table}' table outgrows its 16-bit offsets"))
                .help("remove some of the font's data for this table")
                .into()
        })
    }
}

impl FontWrite for Node {
    fn write_into(&self, writer: &mut TableWriter) {
        for field in &self.fields {
            match field {
                Field::Word(word) => word.write_into(writer),
                Field::Offset(child) => writer.write_offset(&**child, 2),
            }
        }
    }
}

impl Validate for Node {
    fn validate_impl(&self, _: &mut ValidationCtx) {}
}
