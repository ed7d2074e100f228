//! A map that spans a terrain, such as an aerial photo. It opens without being decoded, and any window of it can then be
//! read at any level, from any thread.
//!
//! A `Photo` is a file or a folder of tiles, each of which is a `Picture`. A `TerrainMap` lays a photo on one terrain.
//! `whole` reads all of a map, for a scene to keep.

mod bands;
mod block;
mod block_cache;
mod map;
mod patch;
mod photo;
mod picture;
mod stretch;
mod texels;
mod whole;

pub(super) use bands::PhotoOptions;
pub(super) use photo::Photo;
pub(super) use whole::KeptMap;
