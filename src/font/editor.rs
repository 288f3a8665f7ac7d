//! What FontForge keeps for itself and for scripts, and what is not understood.

use super::record::record;
use super::{Contour, Font, Glyph, Layer, Name, PointFlags};

record! {
    /// FontForge's window and tool settings. None of them changes a generated font.
    pub struct EditorState {
    optional:
        /// The size of glyphs in the window, in pixels: negative for outlines, positive for a strike.
        pub display_size: Option<i32>,
        /// The layer that the window shows.
        pub display_layer: Option<i32>,
        /// The window smooths glyphs.
        pub anti_alias: Option<bool>,
        /// The window fits the em, not the bounding box.
        pub fit_to_em: Option<bool>,
        /// The first slot in the window, and its columns and rows.
        pub window: Option<[i32; 3]>,
        /// The window hides empty slots.
        pub compacted: bool,
        /// The distance between glyphs that automatic spacing aims at.
        pub width_separation: Option<i32>,
        /// Curves longer than this must have points at their extrema.
        pub extrema_bound: Option<i32>,
    }

    /// Data that a Python script has stored.
    pub struct Pickle {
        /// The pickled text.
        pub data: String,
    optional:
        /// Lists in it are kept as lists, not as tuples.
        pub has_lists: bool,
    }

    /// A statement that is kept as text.
    pub struct Opaque {
        /// The keyword of the statement that it follows.
        pub after: Name,
        /// The statement, without its last line end.
        pub text: String,
    }
}

impl EditorState {
    /// The settings that belong to the design, not to a window.
    pub(crate) fn lasting(&self) -> Self {
        Self { width_separation: self.width_separation, extrema_bound: self.extrema_bound, ..Self::default() }
    }
}

impl Font {
    /// Drops what changes with every editing session: window, selection, time of saving, undo history, validation
    /// marks, and which glyphs are open. The font that FontForge generates stays the same.
    pub fn clear_editor_state(&mut self) {
        self.editor = self.editor.lasting();
        self.modification_time = None;
        self.postscript.needs_xuid_change = false;
        self.grid.iter_mut().for_each(Contour::deselect);
        self.glyphs.iter_mut().for_each(Glyph::clear_editor_state);
        let references = self.strikes.iter_mut().flat_map(|strike| &mut strike.bitmaps).flat_map(|b| &mut b.references);
        references.for_each(|reference| reference.selected = false);
        self.subfonts.iter_mut().for_each(Self::clear_editor_state);
        let masters = self.multiple_master.iter_mut().flat_map(|multiple| &mut multiple.masters);
        masters.for_each(|master| master.font.clear_editor_state());
    }
}

impl Glyph {
    pub(crate) fn has_editor_state(&self) -> bool {
        self.foreground.is_marked() || self.has_editor_state_beyond_marks()
    }

    /// Whether it has any but the validation mark and the selected references of its foreground.
    pub(crate) fn has_editor_state_beyond_marks(&self) -> bool {
        let mut nodes = self.layers().flat_map(|(_, layer)| &layer.contours).flat_map(|contour| &contour.nodes);
        self.flags.open
            || self.flags.in_spiro_mode
            || self.details.undo_history.is_some()
            || self.other_layers.values().any(Layer::is_marked)
            || nodes.any(|node| node.flags.contains(PointFlags::SELECTED))
    }

    pub(crate) fn clear_editor_state(&mut self) {
        self.flags.open = false;
        self.flags.in_spiro_mode = false;
        if let Some(details) = self.details.existing_mut() {
            details.undo_history = None;
        }
        for (_, layer) in self.layers_mut() {
            layer.validation = None;
            layer.contours.iter_mut().for_each(Contour::deselect);
            layer.references.iter_mut().for_each(|reference| reference.selected = false);
        }
        self.other_layers.retain(|_, layer| !layer.is_empty());
    }
}

impl Layer {
    fn is_marked(&self) -> bool {
        self.validation.is_some() || self.references.iter().any(|reference| reference.selected)
    }
}

impl Contour {
    pub(crate) fn deselect(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.flags.remove(PointFlags::SELECTED));
    }
}
