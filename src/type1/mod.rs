//! PostScript Type 1 fonts and their AFM metrics.
