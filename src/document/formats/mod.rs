//! Each family of formats, joined to [`Document`](super::Document).

pub(super) mod binary;
pub(super) mod dover;
pub(super) mod fea;
pub(super) mod postscript;
pub(super) mod sfd;
pub(super) mod volt;

/// What a reader keeps of its file, so that the writer of the same format can leave unchanged parts as they were.
#[derive(Clone, Debug, Default)]
pub(super) struct Original {
    pub sfd: Option<sfd::Original>,
    pub binary: Option<binary::Original>,
    /// Applied values that the font model has no place for. They go into binary outputs.
    pub binary_settings: crate::layout::Settings,
    pub volt: Option<volt::Original>,
    pub dover: Option<dover::Original>,
}
