//! Walks the quadtree front to back and picks the tiles that a view can see.

use nalgebra::{Point3, Vector3};

use super::LodView;
use super::horizon::Horizon;
use super::tile::{CELL, Tile};
use crate::world::frustum::Aabb;
use crate::world::ground::Ground;

/// Errors of several levels can add up, so culling allows for this many tolerances.
const CULL_MARGIN: f64 = 3.0;
/// Tiles stop here, so that the mesh can still halve their sides.
const FINEST_LEVEL: u32 = 2;

/// How far to divide the quadtree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TileSize {
    /// The angle that a tile may span, in radians.
    pub angle: f64,
    /// A tile seen at a slant may be larger by this share of its foreshortening. 0 ignores the slant.
    pub slant: f64,
    /// Tiles of this local width or less are not divided.
    pub smallest: f64,
    /// Wider tiles are always divided.
    pub largest: f64,
}

/// A tile in view.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visible {
    pub tile: Tile,
    /// In local space.
    pub bounds: Aabb,
    /// Behind nearer ground, what rises less than this per unit of distance from the eye is hidden.
    pub hidden_below: f32,
    /// Whether the tile's own ground is out of sight, and only what stands on it may show.
    pub only_tops: bool,
}

/// Reusable working memory, and the last result.
#[derive(Default)]
pub(crate) struct Selection {
    /// Front to back.
    pub tiles: Vec<Visible>,
    roots: Vec<Tile>,
    horizon: Horizon,
}

impl Selection {
    pub fn update(&mut self, ground: &Ground, view: &LodView, size: TileSize) {
        let (u, v) = (view.eye.x / ground.size.x, view.eye.z / ground.size.z);
        // From below or beside the land, the eye sees under the ground that would hide the rest.
        let over_land = [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin());
        let above = view.eye.y > f64::from(ground.unit_height(u, v)) * ground.size.y;
        let occlude = view.occlude && (over_land && above || ground.surrounded && !over_land);

        let [root_u, root_v] =
            ground.lattice.to_unit(1 << ground.lattice.root_level, 1 << ground.lattice.root_level);
        let steps_away = |root: &Tile| {
            let steps = |index: i32, eye: f64| (f64::from(index >> root.level) - eye.floor()).abs();
            steps(root.x, u / root_u) + steps(root.z, v / root_v)
        };
        self.roots.clear();
        self.roots.extend(ground.lattice.roots(ground.surrounded));
        self.roots.sort_unstable_by(|a, b| steps_away(a).total_cmp(&steps_away(b)));

        self.tiles.clear();
        self.horizon.reset(view.eye);
        let mut walk =
            Walk { ground, view, size, occlude, horizon: &mut self.horizon, tiles: &mut self.tiles };
        self.roots.iter().for_each(|&root| walk.visit(root));
    }

    /// The tiles whose own ground may be seen.
    pub fn ground_tiles(&self) -> impl Iterator<Item = &Visible> + Clone {
        self.tiles.iter().filter(|visible| !visible.only_tops)
    }
}

struct Walk<'a> {
    ground: &'a Ground,
    view: &'a LodView,
    size: TileSize,
    occlude: bool,
    horizon: &'a mut Horizon,
    tiles: &'a mut Vec<Visible>,
}

impl Walk<'_> {
    fn visit(&mut self, tile: Tile) {
        if tile.distance_outside(self.ground) > self.ground.margin() + 1e-9 {
            return;
        }
        let bounds = tile.bounds(self.ground);
        let (mut flooded, headroom) = (bounds, self.view.headroom);
        flooded.max.y = bounds.max.y.max(self.view.water_level);
        let only_tops = !self.sees(&flooded, 0.0);
        if only_tops && (headroom <= 0.0 || !self.sees(&bounds, headroom)) {
            return;
        }
        let width = (bounds.max.x - bounds.min.x).max(bounds.max.z - bounds.min.z);
        // What stands on a tile reaches past it, so smaller tiles would cull no more of it.
        let smallest = if only_tops { self.size.smallest.max(headroom) } else { self.size.smallest };
        let limit = self.size.angle * bounds.distance(&self.view.eye);
        let divisible = width > smallest && tile.level > FINEST_LEVEL;
        let too_wide =
            || width > self.size.largest || width > limit && width > limit * self.foreshortening(&bounds);
        if divisible && too_wide() {
            return tile
                .children_from(self.ground, &self.view.eye)
                .into_iter()
                .for_each(|child| self.visit(child));
        }
        let hidden_below = if self.occlude { self.horizon.lowest_rise(&bounds) } else { f32::MIN };
        self.tiles.push(Visible { tile, bounds, hidden_below, only_tops });
        if self.occlude && !only_tops {
            self.raise_horizon(tile, 2);
        }
    }

    fn sees(&self, bounds: &Aabb, headroom: f64) -> bool {
        let margin = CULL_MARGIN * self.view.tolerance;
        // Cliffs stray further than the outlines that hide things.
        let stray = 2.0 * margin * bounds.reach(&self.view.eye);
        let mut reach = *bounds;
        reach.min -= Vector3::new(headroom / 2.0, stray, headroom / 2.0);
        reach.max += Vector3::new(headroom / 2.0, stray + headroom, headroom / 2.0);
        let top = Aabb { max: bounds.max + Vector3::y() * headroom, ..*bounds };
        self.view.frustum.touches(&reach) && !(self.occlude && self.horizon.hides(&top, margin as f32))
    }

    /// A tile's parts follow its ground more closely than its own box does.
    fn raise_horizon(&mut self, tile: Tile, depth: u32) {
        if depth == 0 || tile.size() <= CELL {
            return self.horizon.raise(&tile.bounds(self.ground));
        }
        (0..4).for_each(|quadrant| self.raise_horizon(tile.child(quadrant), depth - 1));
    }

    /// How many times wider than face-on a pixel's footprint is, at least, across the tile.
    /// A mipmapped texture shows no finer detail than that.
    fn foreshortening(&self, bounds: &Aabb) -> f64 {
        const PARTS: usize = 4;
        const MOST: f64 = 8.0;
        if self.size.slant <= 0.0 {
            return 1.0;
        }
        let (size, step) = (self.ground.size, (bounds.max - bounds.min) / PARTS as f64);
        let point = |i: usize, j: usize| {
            let (x, z) = (bounds.min.x + step.x * i as f64, bounds.min.z + step.z * j as f64);
            Point3::new(x, f64::from(self.ground.unit_height(x / size.x, z / size.z)) * size.y, z)
        };
        let grid: [[Point3<f64>; PARTS + 1]; PARTS + 1] =
            std::array::from_fn(|j| std::array::from_fn(|i| point(i, j)));
        let mut least = MOST;
        for (j, i) in (0..PARTS).flat_map(|j| (0..PARTS).map(move |i| (j, i))) {
            let normal = (grid[j + 1][i] - grid[j][i + 1]).cross(&(grid[j + 1][i + 1] - grid[j][i]));
            let ray = (nalgebra::center(&grid[j][i], &grid[j + 1][i + 1]) - self.view.eye).normalize();
            let facing = normal.dot(&ray);
            if facing < 0.0 {
                let right = ray.cross(&Vector3::y()).try_normalize(1e-9).unwrap_or(Vector3::x());
                let footprint =
                    |pixel: Vector3<f64>| (pixel - ray * (normal.dot(&pixel) / facing)).xz().norm();
                least = least.min(footprint(right).max(footprint(right.cross(&ray))) * self.size.slant);
            }
        }
        least.max(1.0)
    }
}
