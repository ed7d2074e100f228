//! Elevation files to heightfields.
