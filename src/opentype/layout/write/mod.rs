//! Compiling a `Layout`.
//!
//! Subtables are encoded into a [`graph`] that stores equal parts once, and split until each fits 16-bit offsets.
//! [`lookups`] makes extensions where the whole table needs them, and [`pack`] lays it out.

mod attachment;
mod common;
mod context;
mod features;
mod gdef;
mod gpos;
mod graph;
mod gsub;
mod kern;
mod lookups;
mod pack;

use features::Parameters;
use graph::{BlockId, TooLarge};
pub(crate) use kern::KernTable;

use crate::layout::{Layout, LocalName, Rules, TableKind};
use crate::report::{Diagnostic, Result, Warnings};

/// The binary subtables that one set of rules becomes.
type Subtables = Result<Vec<BlockId>, TooLarge>;

/// The compiled layout tables, and what they ask of `OS/2` and `name`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub gsub: Option<Vec<u8>>,
    pub gpos: Option<Vec<u8>>,
    pub gdef: Option<Vec<u8>>,
    pub kern: Option<Vec<u8>>,
    /// `usMaxContext` of `OS/2`.
    pub max_context: u16,
    /// The records that feature parameters refer to, by name id.
    pub names: Vec<(u16, LocalName)>,
}

/// Compiles the tables. Feature parameters take name ids from `first_name_id` on, and none below 256.
pub(crate) fn write(layout: &Layout, first_name_id: u16, kern: KernTable, warnings: &mut Warnings) -> Result<Tables> {
    let (kern, rest) = kern.split_off(layout).unzip();
    let layout = rest.as_ref().unwrap_or(layout);
    let parameters = Parameters::new(layout, first_name_id, warnings);
    let table = |kind| lookups::write(layout, kind, &parameters);
    let (gsub, gpos) = rayon::join(|| table(TableKind::Gsub), || table(TableKind::Gpos));
    let gdef = gdef::write(&layout.gdef).map_err(|TooLarge| {
        Diagnostic::error("opentype::too_large", "the classes and carets of GDEF do not fit its 16-bit offsets")
            .help("order the glyphs so that those of one class are together, or remove carets")
    })?;
    Ok(Tables { gsub: gsub?, gpos: gpos?, gdef, kern, max_context: max_context(layout), names: parameters.names })
}

/// The most glyphs that a rule reads from the current one on. As is customary, attachments do not count.
fn max_context(layout: &Layout) -> u16 {
    let subtables = layout.gsub.lookups.iter().chain(&layout.gpos.lookups).flat_map(|lookup| &lookup.subtables);
    let lengths = subtables.filter_map(|subtable| match &subtable.rules {
        Rules::Single(_) | Rules::Multiple(_) | Rules::Alternate(_) | Rules::SinglePos(_) => Some(1),
        Rules::GlyphPairs(_) | Rules::ClassPairs(_) => Some(2),
        Rules::Ligature(ligatures) => ligatures.iter().map(|ligature| ligature.components.len()).max(),
        Rules::ReverseChain(rule) => Some(1 + rule.lookahead.len()),
        Rules::Context(rules) => rules.iter().map(|rule| rule.input.len() + rule.lookahead.len()).max(),
        Rules::Cursive(_) | Rules::MarkToBase(_) | Rules::MarkToLigature(_) | Rules::MarkToMark(_) => None,
    });
    lengths.max().map_or(0, |length| u16::try_from(length).unwrap_or(u16::MAX))
}
