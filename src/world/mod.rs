//! Pure geometry. Nothing here touches files or OpenGL.

pub(crate) mod affinity;
pub(crate) mod canopy_map;
pub(crate) mod geometry;
pub(crate) mod grids;
pub(crate) mod habitat;
pub(crate) mod heights;
pub(crate) mod layer_sampler;
pub(crate) mod layers;
pub(crate) mod light;
pub(crate) mod lod;
pub(crate) mod math;
pub(crate) mod pages;
pub(crate) mod plants;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod shader_constants;
pub(crate) mod view;
pub(crate) mod waters;
pub(crate) mod wrap;
