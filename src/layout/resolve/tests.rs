//! FontForge's implicit decisions.
