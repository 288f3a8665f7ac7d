//! From `Layout` to a VOLT project.

use crate::layout::Layout;
use crate::report::Warnings;

/// The text of a project that shapes as `layout` does.
pub(crate) fn raise_to_text(_layout: &Layout, _warnings: &mut Warnings) -> String {
    String::new()
}
