//! Turns scenes, materials, images and meshes into typed values. Nothing here touches OpenGL.
//!
//! Start at [`Loader`].

mod cache;
#[cfg(any(feature = "cli", test))]
pub(crate) mod edit;
pub(crate) mod finer;
mod heightmap_files;
mod image;
mod loader;
pub(crate) mod material;
mod mesh;
mod model_textures;
mod open;
pub(crate) mod parameters;
pub(crate) mod scene;
mod terrain_map;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use cache::Cache;
pub(crate) use heightmap_files::{companions, companions_to_watch, read_heightmap, with_own_name};
pub(crate) use image::{Averaging, Image};
pub(crate) use loader::{HeightmapOverride, Loader};
pub(crate) use material::{Material, Texture};
pub(crate) use mesh::{AlphaMode, Emission, Form, Mesh, Piece, Surface};
pub(crate) use open::{FileKind, LinkedPicture};
pub(crate) use scene::SceneDescription;
