//! Where the quadtree's tiles lie on a ground.

use nalgebra::Point3;

use super::ground::Ground;
use super::quadtree::lattice::HeightRange;
use super::quadtree::tile::Tile;
use super::surround::distance_outside;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;

/// How far `inner_square` lies inside a tile, in the unit square: more than rounding, and far less than a cell.
const INSET: f64 = 1e-12;

impl Tile {
    /// The children, ordered so that no child hides an earlier child from the local point `eye`.
    #[inline]
    pub fn children_from(self, ground: &Ground, eye: &Point3<f64>) -> [Self; 4] {
        let half = self.size() / 2;
        let [u, v] = ground.lattice.to_unit(self.x + half, self.z + half);
        let nearest_quadrant =
            i32::from(eye.x > u * ground.size.x) | i32::from(eye.z > v * ground.size.z) << 1;
        let child = |flips: i32| self.child(nearest_quadrant ^ flips);
        [child(0), child(1), child(2), child(3)]
    }

    /// The tile's lowest and highest corner in the unit square.
    #[inline]
    pub fn unit_square(self, ground: &Ground) -> [[f64; 2]; 2] {
        let size = self.size();
        [ground.lattice.to_unit(self.x, self.z), ground.lattice.to_unit(self.x + size, self.z + size)]
    }

    /// The tile's rectangle in the unit square, grown on each side by `margin` times its width.
    pub fn rect(self, ground: &Ground, margin: f64) -> Rect {
        let [min, max] = self.unit_square(ground);
        let rect = Rect { min, max };
        rect.grown(rect.size().map(|side| side * margin))
    }

    /// A slightly smaller `unit_square`, so that rounding outwards adds no row of cells beyond the tile.
    pub fn inner_square(self, ground: &Ground) -> [[f64; 2]; 2] {
        let [min, max] = self.unit_square(ground);
        [min.map(|at| at + INSET), max.map(|at| at - INSET)]
    }

    /// How far the tile lies outside the terrain itself, in the unit square.
    pub fn distance_outside(self, ground: &Ground) -> f64 {
        let [min, max] = self.unit_square(ground);
        let [u, v] = nearest_to_middle(min, max);
        distance_outside(u, v)
    }

    /// The local box around the land in this tile.
    pub fn bounds(self, ground: &Ground) -> Aabb {
        self.box_around(ground, self.heights(ground))
    }

    /// The lowest and highest of the land in this tile, in the unit cube.
    pub fn heights(self, ground: &Ground) -> HeightRange {
        let mut range = ground.lattice.range(self.folded(ground));
        if !ground.lattice.contains(self) {
            let [min, max] = self.unit_square(ground);
            // The surround sinks least at the tile's point nearest to the terrain, and most at the furthest.
            let nearest = nearest_to_middle(min, max);
            let furthest = [0, 1].map(|axis| if min[axis] + max[axis] > 1.0 { max[axis] } else { min[axis] });
            let sunk = |height: f32, [u, v]: [f64; 2]| ground.sunk(height, u, v);
            range = HeightRange {
                low: sunk(range.low, furthest).min(sunk(range.low, nearest)),
                high: sunk(range.high, furthest).max(sunk(range.high, nearest)),
            };
        }
        range
    }

    /// The local box over this tile that spans a `range` of the unit cube's heights.
    #[inline]
    pub fn box_around(self, ground: &Ground, range: HeightRange) -> Aabb {
        let [min, max] = self.unit_square(ground);
        let size = ground.size;
        let corner =
            |[u, v]: [f64; 2], height: f32| Point3::new(u * size.x, f64::from(height) * size.y, v * size.z);
        Aabb { min: corner(min, range.low), max: corner(max, range.high) }
    }

    /// The tile of the terrain itself that this tile mirrors.
    fn folded(self, ground: &Ground) -> Self {
        let [x0, z0] = ground.lattice.fold(self.x, self.z);
        let [x1, z1] = ground.lattice.fold(self.x + self.size(), self.z + self.size());
        Self { level: self.level, x: x0.min(x1), z: z0.min(z1) }
    }
}

/// The point from `min` to `max` that is nearest to the middle of the unit square.
fn nearest_to_middle(min: [f64; 2], max: [f64; 2]) -> [f64; 2] {
    [0.5f64.clamp(min[0], max[0]), 0.5f64.clamp(min[1], max[1])]
}
