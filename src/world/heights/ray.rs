//! Ray casts and clearance against the full-resolution mesh, sped up by the quadtree's boxes.
//!
//! Triangles are tested after Möller and Trumbore, "Fast, Minimum Storage Ray-Triangle Intersection" (1997).

use nalgebra::{Point3, Vector3, Vector4};

use super::ground::Ground;
use super::heightfield::has_main_diagonal;
use super::quadtree::tile::{CELL, Tile};
use crate::world::geometry::frustum::{Aabb, Frustum};

/// The multiple of `direction` at which a world ray first meets the terrain, from either side.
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
    ground.lattice.roots(false).for_each(|root| ray.visit(root));
    ray.nearest.is_finite().then_some(ray.nearest)
}

/// A lower bound on the distance from a world point to the land.
pub(crate) fn clearance(ground: &Ground, point: &Point3<f64>) -> f64 {
    weighted_clearance(ground, &ground.to_local.transform_point(point), 1.0)
}

/// The same for a local point, with horizontal distances times `across`. It changes continuously with the point.
pub(crate) fn weighted_clearance(ground: &Ground, point: &Point3<f64>, across: f64) -> f64 {
    /// A tile's box stands for its ground from this many of its widths away.
    const WIDTHS: f64 = 2.0;
    fn visit(ground: &Ground, point: &Point3<f64>, across: f64, tile: Tile, nearest: &mut f64) {
        let bounds = tile.bounds(ground);
        let gap = point.sup(&bounds.min).inf(&bounds.max) - point;
        let distance = Vector3::new(gap.x * across, gap.y, gap.z * across).norm();
        let trusted_from = if tile.size() <= CELL / 64 { 0.0 } else { bounds.width() * WIDTHS };
        *nearest = nearest.min(distance.max(trusted_from));
        if distance < *nearest {
            for child in tile.children_from(ground, point) {
                visit(ground, point, across, child, nearest);
            }
        }
    }
    let mut nearest = f64::MAX;
    // The root under the point first, so that it rules most of the others out.
    let under = |root: &Tile| {
        let [min, max] = root.unit_square(ground);
        (min[0]..max[0]).contains(&(point.x / ground.size.x))
            && (min[1]..max[1]).contains(&(point.z / ground.size.z))
    };
    let roots = || ground.lattice.roots(ground.surrounded);
    for root in roots().filter(under).chain(roots().filter(|root| !under(root))) {
        visit(ground, point, across, root, &mut nearest);
    }
    nearest
}

/// About the least that `plane` gives for any land in a local `frustum`, judged by tiles of the width `finest`.
pub(crate) fn least_within(
    ground: &Ground,
    frustum: &Frustum,
    plane: &Vector4<f64>,
    finest: f64,
) -> Option<f64> {
    let bound = |tile: Tile| {
        let bounds = tile.bounds(ground);
        let spread = plane.xyz().abs().dot(&(bounds.max - bounds.min)) / 2.0;
        let least = plane.dot(&bounds.centre().to_homogeneous()) - spread;
        (if frustum.touches(&bounds) { least } else { f64::MAX }, bounds.width(), tile)
    };
    /// A tile's least value and its width.
    type Bound = (f64, f64, Tile);
    fn visit(bound: &impl Fn(Tile) -> Bound, (least, width, tile): Bound, finest: f64, found: &mut f64) {
        // Level ground would otherwise be searched all over for a gain of nothing.
        if least >= *found - finest {
            return;
        }
        if width <= finest || tile.level == 0 {
            *found = least;
            return;
        }
        let mut children = [0, 1, 2, 3].map(|quadrant| bound(tile.child(quadrant)));
        children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        children.into_iter().for_each(|child| visit(bound, child, finest, found));
    }
    let mut found = f64::MAX;
    ground.lattice.roots(ground.surrounded).for_each(|root| visit(&bound, bound(root), finest, &mut found));
    (found < f64::MAX).then_some(found)
}

struct Ray<'a> {
    ground: &'a Ground,
    origin: Point3<f64>,
    direction: Vector3<f64>,
    nearest: f64,
}

impl Ray<'_> {
    fn visit(&mut self, tile: Tile) {
        let bounds = tile.bounds(self.ground);
        if !self.enters(&bounds.grown(self.ground.width() * 1e-9)) {
            return;
        }
        if tile.size() > CELL * 4 {
            return tile
                .children_from(self.ground, &self.origin)
                .into_iter()
                .for_each(|child| self.visit(child));
        }
        let ([width, depth], [columns, rows]) = (self.ground.cell(), self.ground.field.cells());
        let span = |from: f64, to: f64, cells: usize| from as usize..(to.ceil() as usize).min(cells);
        for row in span(bounds.min.z / depth, bounds.max.z / depth, rows) {
            let columns = span(bounds.min.x / width, bounds.max.x / width, columns);
            for column in columns.filter(|&column| !self.ground.holes.get([column, row])) {
                let [a, b, c, d] = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| {
                    let height =
                        f64::from(self.ground.field.sample(column + i, row + j)) * self.ground.size.y;
                    Point3::new((column + i) as f64 * width, height, (row + j) as f64 * depth)
                });
                let halves = if has_main_diagonal(row as i64) {
                    [[a, b, d], [a, d, c]]
                } else {
                    [[a, b, c], [b, d, c]]
                };
                halves.into_iter().for_each(|triangle| self.hit(triangle));
            }
        }
    }

    fn enters(&self, bounds: &Aabb) -> bool {
        let (mut from, mut to) = (0.0, self.nearest);
        for axis in 0..3 {
            let [a, b] =
                [bounds.min, bounds.max].map(|side| (side[axis] - self.origin[axis]) / self.direction[axis]);
            (from, to) = (a.min(b).max(from), a.max(b).min(to));
        }
        from <= to
    }

    /// Möller and Trumbore's test, a hair generous so that no ray slips between two triangles.
    fn hit(&mut self, [a, b, c]: [Point3<f64>; 3]) {
        const SLACK: f64 = 1e-9;
        let (first, second, offset) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(&second), offset.cross(&first));
        let scale = first.dot(&p).recip();
        let (s, t, along) = (offset.dot(&p) * scale, self.direction.dot(&q) * scale, second.dot(&q) * scale);
        if s >= -SLACK && t >= -SLACK && s + t <= 1.0 + SLACK && along >= 0.0 {
            self.nearest = self.nearest.min(along);
        }
    }
}

impl Ground {
    /// The unit-square coordinates of the ground at world `x`, `z`, if the terrain itself is there.
    pub fn locate(&self, x: f64, z: f64) -> Option<[f64; 2]> {
        let mut point = Point3::new(x, 0.0, z);
        if !self.is_upright() {
            point.y = self.bounds().max.y + 1.0;
            point.y -= cast(self, &point, &-Vector3::y())?;
        }
        let [u, v] = self.unit_coordinates(&point);
        // Rounding must not lose the very edge.
        [u, v].iter().all(|t| (-1e-9..=1.0 + 1e-9).contains(t)).then_some([u, v].map(|t| t.clamp(0.0, 1.0)))
    }
}
