//! The `corrie` command, run as a user runs it, with no display.

#![cfg(feature = "cli")]

mod bad_input;
mod bench;
mod check;
mod drape;
mod drawing;
mod elevation;
mod export;
mod export_edits;
mod export_heights;
mod export_level;
mod films;
mod flights;
mod glb;
mod info;
mod memory;
mod new;
mod project;
mod run;
mod writing;
