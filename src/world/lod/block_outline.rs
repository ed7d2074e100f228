//! Finds where the land of one block ends in upright *cut sides*, and which way those sides face.
//!
//! A side hangs from each edge of the mesh beyond which the land is cut away. A clipped outline follows the cells in
//! steps, and with their true normals the steps would be lit in stripes. So a side takes its normal from the gradient
//! of a blurred mask of what is cut away. Places are on the block's grid, from 0 to `GRID`.

use nalgebra::Vector2;

use super::vertex_levels::GRID;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::heights::surround::in_unit_square;

/// The radius of the blur, in steps of the block's grid. A larger radius rounds off true corners too.
const SMOOTHING_RADIUS: i32 = 6;

pub(super) struct BlockOutline<'a> {
    ground: &'a Ground,
    /// Where the block lies in the terrain's unit square.
    block: Rect,
}

impl<'a> BlockOutline<'a> {
    /// `None` if the block has no cut side.
    pub fn of(ground: &'a Ground, block: Tile) -> Option<Self> {
        let has_sides = ground.has_cut_sides_in(&block.rect(ground, 1.0 / f64::from(GRID)));
        has_sides.then(|| Self { ground, block: block.rect(ground, 0.0) })
    }

    /// The local x and z of the unit normal of the side that hangs from a triangle's edge from `a` to `b`. `None`
    /// if the land goes on beyond that edge.
    pub fn side_below(&self, [a, b, c]: [Vector2<f64>; 3]) -> Option<[f32; 2]> {
        let middle = (a + b + c) / 3.0;
        let along = (b - a).normalize();
        // The shortest way from the triangle's middle to the edge.
        let outwards = a - middle - along * along.dot(&(a - middle));
        // The triangle beyond the edge is this triangle's mirror image, and was left out if its middle is in a hole.
        let [u, v] = self.unit_place(middle + outwards * 2.0);
        if !self.ground.is_cut_away(u, v) {
            return None;
        }
        // The terrain's own edges are straight, and need no smoothing.
        let mut on_grid = outwards;
        if in_unit_square(u, v) {
            let smoothed = self.towards_the_cut((a + b) / 2.0);
            // A weak gradient, as beside a tiny hole, has no direction that can be trusted.
            if smoothed.norm() >= 1.0 {
                on_grid = smoothed;
            }
        }
        // A normal is scaled by the inverse of what scales places.
        let local_size = Vector2::from(self.block.size()).component_mul(&self.ground.size.xz());
        Some(on_grid.component_div(&local_size).normalize().cast().into())
    }

    /// The gradient of the blurred mask of what is cut away: a weighted sum of the ways to nearby probes that are cut.
    fn towards_the_cut(&self, place: Vector2<f64>) -> Vector2<f64> {
        let centre = place.map(f64::round);
        let radius = f64::from(SMOOTHING_RADIUS);
        let mut gradient = Vector2::zeros();
        for z in -SMOOTHING_RADIUS..SMOOTHING_RADIUS {
            for x in -SMOOTHING_RADIUS..SMOOTHING_RADIUS {
                // Half steps keep the probes off the grid's lines, where rounding would decide.
                let probe = centre + Vector2::new(f64::from(x) + 0.5, f64::from(z) + 0.5);
                let [u, v] = self.unit_place(probe);
                if self.ground.is_cut_away(u, v) {
                    let to_probe = probe - place;
                    gradient += to_probe * (1.0 - to_probe.norm() / radius).max(0.0);
                }
            }
        }
        gradient
    }

    /// From a place on the block's grid to the terrain's unit square.
    fn unit_place(&self, place: Vector2<f64>) -> [f64; 2] {
        [0, 1].map(|axis| self.block.min[axis] + self.block.size()[axis] * place[axis] / f64::from(GRID))
    }
}
