//! Pure geometry. Nothing here touches files or OpenGL.

pub(crate) mod areas;
pub(crate) mod camera;
pub(crate) mod cover;
pub(crate) mod crown_occlusion;
pub(crate) mod daylight;
pub(crate) mod edit_log;
pub(crate) mod editing;
#[cfg(test)]
mod editing_tests;
mod even_points;
pub(crate) mod facets;
pub(crate) mod forest;
pub(crate) mod frustum;
pub(crate) mod ground;
pub(crate) mod haze;
pub(crate) mod heightfield;
pub(crate) mod layer_sampler;
pub(crate) mod layers;
pub(crate) mod lens;
pub(crate) mod light_map;
pub(crate) mod lighting;
pub(crate) mod lod;
pub(crate) mod math;
pub(crate) mod mosaic;
pub(crate) mod motion;
pub(crate) mod normals;
pub(crate) mod pages;
pub(crate) mod patch;
pub(crate) mod quadtree;
pub(crate) mod ray;
pub(crate) mod rect;
pub(crate) mod rows;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod screen;
pub(crate) mod simplify;
pub(crate) mod sparse_grid;
mod steepening;
pub(crate) mod surround;
mod tile_bounds;
pub(crate) mod transform;
pub(crate) mod tree_bvh;
pub(crate) mod tree_model;
pub(crate) mod tree_shadows;
pub(crate) mod waters;
