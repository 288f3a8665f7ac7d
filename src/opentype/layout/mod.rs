//! GSUB, GPOS and GDEF, to and from `Layout`.
