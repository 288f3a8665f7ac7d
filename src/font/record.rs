//! What every type of the model has in common.

/// Declares a struct of the model: plain data that can grow, and that serde reads and writes.
///
/// Fields after `optional:` are left out of the JSON while they hold their default.
macro_rules! record {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$field_meta:meta])* pub $field:ident: $type:ty,)*
            $(optional: $($(#[$optional_meta:meta])* pub $optional:ident: $optional_type:ty,)*)?
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
            $($(
                $(#[$optional_meta])*
                #[serde(skip_serializing_if = "crate::font::record::is_default")]
                pub $optional: $optional_type,
            )*)?
        }
    )*};
}

/// Declares an enum of the model whose variants hold no data.
macro_rules! choice {
    ($($(#[$meta:meta])* pub enum $name:ident $variants:tt)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum $name $variants
    )*};
}

pub(super) use {choice, record};

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
