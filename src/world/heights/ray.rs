//! Ray casts against the full-resolution mesh, and bounds on the distance to it. All descend the quadtree, and skip
//! each tile whose box cannot improve the answer.
//!
//! Triangles are tested after Möller and Trumbore, "Fast, Minimum Storage Ray-Triangle Intersection" (1997).

use nalgebra::{Point3, Vector3, Vector4};

use super::ground::Ground;
use super::heightfield::has_main_diagonal;
use super::quadtree::tile::{CELL, Tile};
use crate::world::geometry::frustum::{Aabb, Frustum};

/// A ray tests the triangles of tiles that are no larger than this, in steps of the lattice.
const TRIANGLE_TILE_SIZE: i32 = CELL * 4;
/// Boxes are grown by this share of the land's width, so that rounding lets no ray slip between two tiles.
const BOX_SLACK: f64 = 1e-9;
/// Triangles are grown by this share of their size, so that rounding lets no ray slip between two triangles.
const TRIANGLE_SLACK: f64 = 1e-9;
/// A place this far outside the unit square counts as on its edge, so that rounding does not lose the very edge.
const EDGE_SLACK: f64 = 1e-9;
/// For clearance, a tile's box stands in for its ground when seen from this many of the tile's widths away.
const TRUSTED_WIDTHS: f64 = 2.0;
/// For clearance, the box of a tile no larger than this, in steps of the lattice, always stands in for its ground.
const TRUSTED_TILE_SIZE: i32 = CELL / 64;

/// The multiple of `direction` at which a world ray first meets the terrain, from above or below.
pub(crate) fn cast(ground: &Ground, origin: &Point3<f64>, direction: &Vector3<f64>) -> Option<f64> {
    let mut ray = Ray {
        ground,
        origin: ground.to_local.transform_point(origin),
        direction: ground.to_local.transform_vector(direction),
        nearest: f64::INFINITY,
    };
    if !ray.origin.iter().chain(&ray.direction).all(|part| part.is_finite()) {
        return None;
    }
    for root in ground.lattice.roots(false) {
        ray.visit(root);
    }
    ray.nearest.is_finite().then_some(ray.nearest)
}

/// A ray in the ground's local space.
struct Ray<'a> {
    ground: &'a Ground,
    origin: Point3<f64>,
    direction: Vector3<f64>,
    /// The multiple of `direction` at which the nearest hit so far lies.
    nearest: f64,
}

impl Ray<'_> {
    fn visit(&mut self, tile: Tile) {
        let bounds = tile.bounds(self.ground);
        if !self.enters(&bounds.grown(self.ground.width() * BOX_SLACK)) {
            return;
        }
        if tile.size() > TRIANGLE_TILE_SIZE {
            for child in tile.children_from(self.ground, &self.origin) {
                self.visit(child);
            }
            return;
        }
        let [width, depth] = self.ground.cell();
        let [columns, rows] = self.ground.field.cells();
        let span = |from: f64, to: f64, cells: usize| from as usize..(to.ceil() as usize).min(cells);
        for row in span(bounds.min.z / depth, bounds.max.z / depth, rows) {
            for column in span(bounds.min.x / width, bounds.max.x / width, columns) {
                if !self.ground.holes.get([column, row]) {
                    self.test_cell([column, row], [width, depth]);
                }
            }
        }
    }

    /// Whether the ray is inside `bounds` anywhere before its nearest hit so far. This is the slab test.
    fn enters(&self, bounds: &Aabb) -> bool {
        let mut entry = 0.0;
        let mut exit = self.nearest;
        for axis in 0..3 {
            let at_min = (bounds.min[axis] - self.origin[axis]) / self.direction[axis];
            let at_max = (bounds.max[axis] - self.origin[axis]) / self.direction[axis];
            entry = at_min.min(at_max).max(entry);
            exit = at_min.max(at_max).min(exit);
        }
        entry <= exit
    }

    /// Tests both triangles of a cell, which has the given local `width` and `depth`.
    fn test_cell(&mut self, [column, row]: [usize; 2], [width, depth]: [f64; 2]) {
        let heights = self.ground.field.heights.square([column, row]);
        let corner = |across: usize, down: usize| {
            let height = f64::from(heights[down][across]) * self.ground.size.y;
            Point3::new((column + across) as f64 * width, height, (row + down) as f64 * depth)
        };
        let north_west = corner(0, 0);
        let north_east = corner(1, 0);
        let south_west = corner(0, 1);
        let south_east = corner(1, 1);
        if has_main_diagonal(row as i64) {
            self.test_triangle([north_west, north_east, south_east]);
            self.test_triangle([north_west, south_east, south_west]);
        } else {
            self.test_triangle([north_west, north_east, south_west]);
            self.test_triangle([north_east, south_east, south_west]);
        }
    }

    /// Möller and Trumbore's test. The hit lies at `a + u * edge_b + v * edge_c`.
    fn test_triangle(&mut self, [a, b, c]: [Point3<f64>; 3]) {
        let edge_b = b - a;
        let edge_c = c - a;
        let offset = self.origin - a;
        let p = self.direction.cross(&edge_c);
        let q = offset.cross(&edge_b);
        let inverse_determinant = edge_b.dot(&p).recip();
        let u = offset.dot(&p) * inverse_determinant;
        let v = self.direction.dot(&q) * inverse_determinant;
        let along = edge_c.dot(&q) * inverse_determinant;
        if u >= -TRIANGLE_SLACK && v >= -TRIANGLE_SLACK && u + v <= 1.0 + TRIANGLE_SLACK && along >= 0.0 {
            self.nearest = self.nearest.min(along);
        }
    }
}

impl Ground {
    /// The unit-square coordinates of the ground at world `x`, `z`, if the terrain itself is there.
    pub fn locate(&self, x: f64, z: f64) -> Option<[f64; 2]> {
        let mut point = Point3::new(x, 0.0, z);
        if !self.is_upright() {
            // On a tilted ground the answer depends on the height, which a ray from above finds.
            point.y = self.bounds().max.y + 1.0;
            point.y -= cast(self, &point, &-Vector3::y())?;
        }
        let place = self.unit_coordinates(&point);
        let is_on_terrain = place.iter().all(|at| (-EDGE_SLACK..=1.0 + EDGE_SLACK).contains(at));
        is_on_terrain.then_some(place.map(|at| at.clamp(0.0, 1.0)))
    }
}

/// A lower bound on the distance from a world point to the land.
pub(crate) fn clearance(ground: &Ground, point: &Point3<f64>) -> f64 {
    weighted_clearance(ground, &ground.to_local.transform_point(point), 1.0)
}

/// A lower bound on the distance from a local point to the land, where horizontal distances are multiplied by
/// `across`. The result changes continuously with the point.
pub(crate) fn weighted_clearance(ground: &Ground, point: &Point3<f64>, across: f64) -> f64 {
    let is_under_point = |root: &Tile| {
        let [min, max] = root.unit_square(ground);
        (min[0]..max[0]).contains(&(point.x / ground.size.x))
            && (min[1]..max[1]).contains(&(point.z / ground.size.z))
    };
    let roots = || ground.lattice.roots(ground.surrounded);
    let mut search = ClearanceSearch { ground, point, across, nearest: f64::MAX };
    // The root under the point comes first, since its distance rules out most other roots.
    for root in roots().filter(is_under_point).chain(roots().filter(|root| !is_under_point(root))) {
        search.visit(root);
    }
    search.nearest
}

/// The state of `weighted_clearance`.
struct ClearanceSearch<'a> {
    ground: &'a Ground,
    point: &'a Point3<f64>,
    across: f64,
    /// The least weighted distance so far.
    nearest: f64,
}

impl ClearanceSearch<'_> {
    fn visit(&mut self, tile: Tile) {
        let bounds = tile.bounds(self.ground);
        let gap = self.point.sup(&bounds.min).inf(&bounds.max) - self.point;
        let distance = Vector3::new(gap.x * self.across, gap.y, gap.z * self.across).norm();
        let trusted_from =
            if tile.size() <= TRUSTED_TILE_SIZE { 0.0 } else { bounds.width() * TRUSTED_WIDTHS };
        self.nearest = self.nearest.min(distance.max(trusted_from));
        if distance < self.nearest {
            for child in tile.children_from(self.ground, self.point) {
                self.visit(child);
            }
        }
    }
}

/// About the least value that the equation of `plane` has on any land in a local `frustum`. The land is judged by
/// the boxes of tiles, down to the width `finest`. `None` if no land is in the frustum.
pub(crate) fn least_within(
    ground: &Ground,
    frustum: &Frustum,
    plane: &Vector4<f64>,
    finest: f64,
) -> Option<f64> {
    let mut search = PlaneSearch { ground, frustum, plane, finest, least: f64::MAX };
    for root in ground.lattice.roots(ground.surrounded) {
        search.visit(search.judge(root));
    }
    (search.least < f64::MAX).then_some(search.least)
}

/// The state of `least_within`.
struct PlaneSearch<'a> {
    ground: &'a Ground,
    frustum: &'a Frustum,
    plane: &'a Vector4<f64>,
    finest: f64,
    /// The least value so far of any tile of the finest width.
    least: f64,
}

struct JudgedTile {
    tile: Tile,
    /// In local units.
    width: f64,
    /// The plane's least value in the tile's box, or `f64::MAX` if the box is outside the frustum.
    least: f64,
}

impl PlaneSearch<'_> {
    fn judge(&self, tile: Tile) -> JudgedTile {
        let bounds = tile.bounds(self.ground);
        let at_centre = self.plane.dot(&bounds.centre().to_homogeneous());
        let spread = self.plane.xyz().abs().dot(&(bounds.max - bounds.min)) / 2.0;
        let least = if self.frustum.touches(&bounds) { at_centre - spread } else { f64::MAX };
        JudgedTile { tile, width: bounds.width(), least }
    }

    fn visit(&mut self, judged: JudgedTile) {
        // A tile must promise a gain of more than `finest`. Otherwise level ground would be searched all over.
        if judged.least >= self.least - self.finest {
            return;
        }
        if judged.width <= self.finest || judged.tile.level == 0 {
            self.least = judged.least;
            return;
        }
        let mut children = [0, 1, 2, 3].map(|quadrant| self.judge(judged.tile.child(quadrant)));
        children.sort_unstable_by(|a, b| a.least.total_cmp(&b.least));
        for child in children {
            self.visit(child);
        }
    }
}
