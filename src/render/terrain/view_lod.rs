//! The part of the quadtree that one pass draws, kept within the page cache and a budget of triangles.

use nalgebra::Point3;

use crate::world::frustum::Aabb;
use crate::world::ground::Ground;
use crate::world::lod::LodView;
use crate::world::lod::mesh::Mesh;
use crate::world::lod::select::{Selection, TileSize, Visible};
use crate::world::lod::tile::Tile;

/// Rough land may stray this many times further than asked, to keep within the budget.
const MOST_SLACK: f64 = 5.0;
/// The most that the slack changes from one frame to the next, so that the mesh morphs and never jumps.
const SLACK_STEP: f64 = 1.02;

pub(super) struct Request {
    pub size: TileSize,
    pub most_tiles: usize,
    /// `None` asks for no mesh.
    pub most_triangles: Option<f64>,
    /// Ground that shows only through deeper water is left out.
    pub opaque_depth: Option<f64>,
}

#[derive(Default)]
pub(super) struct ViewLod {
    pub selection: Selection,
    pub mesh: Mesh,
    /// The tiles to draw, each with its number in the mesh.
    pub drawn: Vec<(usize, Tile)>,
    /// How many steps larger than asked the tiles are.
    thrift: i32,
    /// Multiplies the tolerance. 0 before the first frame.
    slack: f64,
    /// The view and the budget of tiles that have no mesh yet.
    unmeshed: Option<(LodView, f64)>,
}

impl ViewLod {
    /// Picks the tiles. `afresh` forgets earlier frames.
    pub fn choose(&mut self, ground: &Ground, lod: &LodView, request: &Request, afresh: bool) {
        if afresh || self.slack == 0.0 {
            (self.thrift, self.slack) = (0, 1.0);
            for _ in 0..3 {
                self.select(ground, lod, request);
                let Some(wanted) = self.build(ground) else { return };
                self.slack = wanted;
            }
        }
        self.select(ground, lod, request);
    }

    /// Meshes the tiles. Returns whether the same view would give the same mesh again.
    pub fn finish(&mut self, ground: &Ground) -> bool {
        let wanted = self.build(ground);
        self.slack = wanted
            .map_or(self.slack, |wanted| wanted.clamp(self.slack / SLACK_STEP, self.slack * SLACK_STEP));
        wanted.is_none()
    }

    /// Makes the mesh if it is still to be made, and returns a better slack if there is one.
    fn build(&mut self, ground: &Ground) -> Option<f64> {
        let (lod, most) = self.unmeshed.take()?;
        self.mesh.build(ground, &lod, self.selection.ground_tiles().map(|visible| visible.tile));
        // Triangles fall off a little faster than the tolerance grows.
        let wanted =
            (self.slack * (self.mesh.triangle_count() as f64 / most).powf(0.7)).clamp(1.0, MOST_SLACK);
        ((wanted / self.slack - 1.0).abs() > 0.06).then_some(wanted)
    }

    fn select(&mut self, ground: &Ground, lod: &LodView, request: &Request) {
        let (size, opaque) = (request.size, request.opaque_depth);
        let lod = &LodView { tolerance: lod.tolerance * self.slack, ..*lod };
        self.unmeshed = request.most_triangles.map(|most| (*lod, most));
        loop {
            let factor = 1.1f64.powi(self.thrift);
            self.selection.update(
                ground,
                lod,
                TileSize { angle: size.angle * factor, smallest: size.smallest * factor, ..size },
            );
            let seen = |visible: &Visible| {
                opaque.is_none_or(|depth| !is_drowned(ground, &visible.bounds, lod, depth))
            };
            let numbered = self.selection.ground_tiles().enumerate();
            self.drawn.clear();
            self.drawn.extend(
                numbered.filter(|(_, visible)| seen(visible)).map(|(number, visible)| (number, visible.tile)),
            );
            if self.drawn.len() <= request.most_tiles || self.thrift >= 40 {
                break;
            }
            self.thrift += 1;
        }
        if self.thrift > 0 && self.drawn.len() < request.most_tiles / 3 * 2 {
            self.thrift -= 1;
        }
    }
}

/// Whether the eye sees a tile only through water that is deeper than `opaque`.
fn is_drowned(ground: &Ground, bounds: &Aabb, lod: &LodView, opaque: f64) -> bool {
    // The mesh's own error can make the water a little shallower than it is.
    let deep = lod.water_level - opaque - lod.tolerance * 3.0 * bounds.reach(&lod.eye);
    let is_covered = |corner: Point3<f64>| {
        let entry = corner + (lod.eye - corner) * (lod.water_level - corner.y) / (lod.eye.y - corner.y);
        let [u, v] = [entry.x / ground.size.x, entry.z / ground.size.z];
        [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin())
            && f64::from(ground.unit_height(u, v)) * ground.size.y < deep
    };
    ground.is_upright()
        && lod.eye.y > lod.water_level
        && bounds.max.y < deep
        && bounds.corners().into_iter().all(is_covered)
}
