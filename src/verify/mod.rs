//! Checking, shaping, comparing and drawing fonts.
