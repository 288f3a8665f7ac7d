//! Rasters for the Xerox Dover, and METAFONT's GF.
