//! What the choice of chunks and pages needs to know of a view.

use nalgebra::Point3;

use super::ranges::LodRanges;
use crate::world::geometry::frustum::Frustum;
use crate::world::heights::ground::Ground;

/// What selection needs to know of a view, in the terrain's local space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LodView {
    pub ranges: LodRanges,
    pub frustum: Frustum,
    /// The angle, in radians, by which the mesh may stray from the mesh at full resolution.
    pub tolerance: f64,
    /// A tile up to this local width is not divided, however near it is.
    pub narrowest_chunk: f64,
    /// A tile of more than this local width is divided, however far off it is.
    pub widest_chunk: f64,
    pub pages: PageSize,
    /// Tiles are left out that lie wholly beyond this distance on the map from the eye.
    pub furthest: f64,
    /// Whether nearer ground may hide chunks. This must be false where a clip plane removes that ground.
    pub occlude: bool,
    /// Whether the horizon's rings are kept, to cull what stands on the ground afterwards.
    pub keep_horizon: bool,
    /// The local height of the endless water, or `f64::MIN` for none. A chunk also carries the water over it, so
    /// its box reaches up to this height.
    pub water_level: f64,
    /// Ground that shows only through water deeper than this, in local units, counts as hidden. With `None`, water
    /// hides nothing.
    pub opaque_depth: Option<f64>,
}

/// How large a tile may be for all its chunks to share one page.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PageSize {
    /// The angle that the tile may span, in radians: its width over its distance.
    pub angle: f64,
    /// A tile that is seen at a slant may span `angle` times its foreshortening times this factor, if that is more.
    pub slant: f64,
    /// A tile up to this local width is always small enough, since the material has no finer detail.
    pub smallest: f64,
}

impl PageSize {
    /// For ground that is drawn without pages.
    pub const ANY: Self = Self { angle: 0.0, slant: 0.0, smallest: f64::MAX };
}

/// The local height of the land straight under or over a local point. `None` beyond the terrain and its surround.
pub(crate) fn land_height_at(ground: &Ground, point: &Point3<f64>) -> Option<f64> {
    let u = point.x / ground.size.x;
    let v = point.z / ground.size.z;
    let is_land = [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin());
    is_land.then(|| f64::from(ground.unit_height(u, v)) * ground.size.y)
}

/// The horizon takes all below the ground to be hidden. That is wrong for an eye that can see under the ground: from
/// below, or from beside a terrain whose edges have no surround to sink them.
pub(super) fn ground_can_hide_things_from(ground: &Ground, eye: &Point3<f64>) -> bool {
    match land_height_at(ground, eye) {
        Some(height) => eye.y > height,
        None => ground.surrounded,
    }
}
