//! The view of a font that LuaTeX's fontloader gives.
