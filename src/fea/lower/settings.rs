//! The table blocks other than GDEF.

use std::collections::BTreeMap;

use super::{Lowered, Lowering};
use crate::fea::syntax::{BaseScript, Setting, Word};
use crate::fea::words::tag_text;
use crate::font::{BaselineScript, Baselines, Extent, Name, Tag};
use crate::layout::{Axis, Settings};
use crate::report::{Diagnostic, plural};

/// The code pages that OS/2 has bits for: runs of them, each with its first bit.
const CODE_PAGES: [(u8, &[u16]); 3] = [
    (0, &[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258]),
    (16, &[874, 932, 936, 949, 950, 1361]),
    (48, &[869, 866, 865, 864, 863, 862, 861, 860, 857, 855, 852, 775, 737, 708, 850, 437]),
];

#[derive(Default)]
pub(super) struct Tables {
    settings: Settings,
    axes: BTreeMap<Axis, BaseAxis>,
}

#[derive(Default)]
struct BaseAxis {
    tags: Vec<Tag>,
    scripts: BTreeMap<Tag, BaselineScript>,
}

impl Tables {
    pub fn finish(mut self) -> Settings {
        for (axis, BaseAxis { tags, scripts }) in self.axes {
            self.settings.baselines.insert(axis, Baselines { tags, scripts: scripts.into_values().collect() });
        }
        self.settings
    }

    fn add_script(&mut self, axis: Axis, added: &BaseScript) -> Lowered {
        let Some(BaseAxis { tags, scripts }) = self.axes.get_mut(&axis) else {
            return bad_base("the axis has no baselines yet".into(), "put its `BaseTagList` first");
        };
        let (script, positions) = (added.script, added.positions.clone());
        if positions.len() != tags.len() {
            let counts = (plural(positions.len(), "position"), plural(tags.len(), "baseline"));
            return bad_base(format!("`{script}` has {} for {}", counts.0, counts.1), "give one for each baseline");
        }
        let index = tags.iter().position(|&tag| tag == added.baseline).and_then(|index| u16::try_from(index).ok());
        let Some(default_baseline) = index else {
            return bad_base(format!("`{}` is not a baseline here", added.baseline), "add it to the `BaseTagList`");
        };
        scripts.insert(script, BaselineScript { script, default_baseline, positions, extents: Vec::new() });
        Ok(())
    }

    fn add_extent(&mut self, axis: Axis, script: Tag, extent: &Extent) -> Lowered {
        let Some(script) = self.axes.get_mut(&axis).and_then(|axis| axis.scripts.get_mut(&script)) else {
            return bad_base(format!("`{}` has no baselines yet", tag_text(script)), "add it to the `BaseScriptList`");
        };
        script.extents.push(extent.clone());
        Ok(())
    }
}

fn bad_base(cause: String, help: &str) -> Lowered {
    Err(Diagnostic::error("fea::bad_baselines", cause).help(help).into())
}

fn bit_field<const WORDS: usize>(bits: impl Iterator<Item = u8>) -> [u32; WORDS] {
    let all = bits.fold(0_u128, |all, bit| all | 1 << (bit % 128));
    std::array::from_fn(|word| (all >> (32 * word)) as u32)
}

fn code_page_bit(page: u16) -> Option<u8> {
    CODE_PAGES.iter().find_map(|(first, pages)| Some(first + pages.iter().position(|&known| known == page)? as u8))
}

impl Lowering<'_> {
    pub(super) fn setting(&mut self, setting: &Setting) -> Lowered {
        let settings = &mut self.settings.settings;
        match setting {
            Setting::FontRevision(revision) => settings.revision = Some((revision * 65536.0).round() as u32),
            &Setting::Field(field, value) => _ = settings.fields.insert(field, value),
            &Setting::Panose(digits) => settings.panose = Some(digits),
            &Setting::Vendor(vendor) => settings.vendor = Some(vendor),
            Setting::UnicodeRange(bits) => settings.unicode_ranges = Some(bit_field(bits.iter().copied())),
            Setting::CodePageRange(pages) => {
                settings.code_pages = Some(bit_field(pages.iter().copied().filter_map(code_page_bit)));
                if let Some(page) = pages.iter().find(|&&page| code_page_bit(page).is_none()) {
                    let warning = Diagnostic::warning("fea::ignored", format!("OS/2 has no bit for code page {page}"));
                    self.warn(warning.help("list code pages such as 1252, not the numbers of their bits"));
                }
            }
            Setting::Name(id, name) => settings.names.push((*id, name.clone())),
            Setting::BaseTags(axis, tags) => {
                self.settings.axes.insert(*axis, BaseAxis { tags: tags.clone(), ..BaseAxis::default() });
            }
            Setting::BaseScripts(axis, scripts) => {
                scripts.iter().try_for_each(|script| self.settings.add_script(*axis, script))?;
            }
            Setting::BaseExtent(axis, script, extent) => self.settings.add_extent(*axis, *script, extent)?,
            Setting::VerticalOrigin(glyph, origin) => {
                let name = self.own_name(glyph)?;
                self.settings.settings.vertical_origins.insert(name, *origin);
            }
            Setting::VerticalAdvance(glyph, advance) => {
                let name = self.own_name(glyph)?;
                self.settings.settings.vertical_advances.insert(name, *advance);
            }
        }
        Ok(())
    }

    /// The font's name for a glyph that the file may give by CID.
    fn own_name(&mut self, glyph: &Word) -> Lowered<Name> {
        let id = self.symbols.glyph(glyph)?;
        Ok(self.symbols.glyphs.name(id).into())
    }
}
