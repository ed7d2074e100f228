//! Where the quadtree's tiles lie on a ground.

use nalgebra::Point3;

use super::ground::Ground;
use super::quadtree::tile::Tile;
use super::surround::distance_outside;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;

impl Tile {
    /// The children, ordered so that none hides an earlier one from the local point `eye`.
    pub fn children_from(self, ground: &Ground, eye: &Point3<f64>) -> [Self; 4] {
        let half = self.size() / 2;
        let [u, v] = ground.lattice.to_unit(self.x + half, self.z + half);
        let first = i32::from(eye.x > u * ground.size.x) | i32::from(eye.z > v * ground.size.z) << 1;
        [0, 1, 2, 3].map(|step| self.child(first ^ step))
    }

    /// The lowest and highest corner in the unit square.
    pub fn unit_square(self, ground: &Ground) -> [[f64; 2]; 2] {
        [0, self.size()].map(|step| ground.lattice.to_unit(self.x + step, self.z + step))
    }

    /// The same as a rectangle, with `margin` of its widths around it.
    pub fn rect(self, ground: &Ground, margin: f64) -> Rect {
        let [min, max] = self.unit_square(ground);
        let rect = Rect { min, max };
        rect.grown(rect.size().map(|side| side * margin))
    }

    /// The tile's square a hair inside, so that rounding outwards adds no row of cells beyond the tile.
    pub fn inner_square(self, ground: &Ground) -> [[f64; 2]; 2] {
        let [min, max] = self.unit_square(ground);
        [min.map(|t| t + 1e-12), max.map(|t| t - 1e-12)]
    }

    /// How far the tile lies outside the terrain itself, in the unit square.
    pub fn distance_outside(self, ground: &Ground) -> f64 {
        let [min, max] = self.unit_square(ground);
        distance_outside(0.5f64.clamp(min[0], max[0]), 0.5f64.clamp(min[1], max[1]))
    }

    /// The local box around the land in this tile.
    pub fn bounds(self, ground: &Ground) -> Aabb {
        let [min, max] = self.unit_square(ground);
        let [mut low, mut high] = ground.lattice.range(self.folded(ground));
        if !ground.lattice.contains(self) {
            let furthest = |axis: usize| if min[axis] + max[axis] > 1.0 { max[axis] } else { min[axis] };
            let nearest = |axis: usize| 0.5f64.clamp(min[axis], max[axis]);
            let sunk = |height| {
                [ground.sunk(height, furthest(0), furthest(1)), ground.sunk(height, nearest(0), nearest(1))]
            };
            let ([a, b], [c, d]) = (sunk(low), sunk(high));
            (low, high) = (a.min(b), c.max(d));
        }
        let size = ground.size;
        let corner =
            |[u, v]: [f64; 2], height: f32| Point3::new(u * size.x, f64::from(height) * size.y, v * size.z);
        Aabb { min: corner(min, low), max: corner(max, high) }
    }

    /// The tile of the terrain itself that this one mirrors.
    fn folded(self, ground: &Ground) -> Self {
        let [x0, z0] = ground.lattice.fold(self.x, self.z);
        let [x1, z1] = ground.lattice.fold(self.x + self.size(), self.z + self.size());
        Self { level: self.level, x: x0.min(x1), z: z0.min(z1) }
    }
}
