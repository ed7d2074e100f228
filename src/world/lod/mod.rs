//! Level of detail: which tiles of the quadtree a view needs, and the mesh that covers them.

pub(crate) mod horizon;
pub(crate) mod lattice;
pub(crate) mod mesh;
pub(crate) mod select;
#[cfg(test)]
mod tests;
pub(crate) mod tile;

use nalgebra::Point3;

use super::frustum::Frustum;

/// What level of detail needs to know of a view, in the terrain's local space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LodView {
    pub eye: Point3<f64>,
    pub frustum: Frustum,
    /// The angle, in radians, by which the mesh may stray from the full-resolution one.
    pub tolerance: f64,
    /// Whether nearer ground may hide tiles. It may not where a clip plane removes that ground.
    pub occlude: bool,
    /// The height of the tallest thing that stands on the ground.
    pub headroom: f64,
    /// Tiles lower than this carry water up to it.
    pub water_level: f64,
}
