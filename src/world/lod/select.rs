//! Walks the quadtree front to back, and picks the chunks that a view can see and the pages that colour them.

use std::ops::Range;

use nalgebra::{Point3, Vector3};

use super::foreshortening;
use super::horizon::Horizon;
use super::ranges::LodRanges;
use crate::world::geometry::frustum::{Aabb, Frustum};
use crate::world::heights::facets::FacetCache;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};

/// Errors of several levels can add up, so culling allows for this many tolerances.
const CULL_MARGIN: f64 = 3.0;
/// Chunks stop here, so that the mesh can still halve their sides.
const FINEST_LEVEL: u32 = 2;

/// What selection needs to know of a view, in the terrain's local space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LodView {
    pub ranges: LodRanges,
    pub frustum: Frustum,
    /// The angle, in radians, by which the mesh may stray from the full-resolution one.
    pub tolerance: f64,
    /// Chunks of the first width or less are not divided, and those wider than the second always are.
    pub chunk_widths: [f64; 2],
    pub pages: PageSize,
    /// Whether nearer ground may hide chunks. It may not where a clip plane removes that ground.
    pub occlude: bool,
    /// Whether the horizon is kept, for what stands on the ground.
    pub keep_horizon: bool,
    /// Chunks lower than this carry the endless water up to it.
    pub water_level: f64,
    /// Ground that shows only through deeper water than this counts as hidden.
    pub opaque_depth: Option<f64>,
}

/// How large a tile may be to share one page.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PageSize {
    /// The angle that it may span, in radians.
    pub angle: f64,
    /// Seen at a slant, it may be larger by this share of its foreshortening.
    pub slant: f64,
    /// Up to this local width it always may.
    pub smallest: f64,
}

impl PageSize {
    /// For ground that is drawn without pages.
    pub const ANY: Self = Self { angle: 0.0, slant: 0.0, smallest: f64::MAX };
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Chunk {
    pub tile: Tile,
    /// Whether only the water over it shows.
    pub hidden_by_water: bool,
    /// Whether one of `Selection::lakes` may lie on it.
    pub under_a_lake: bool,
}

/// A tile whose chunks share a page.
#[derive(Debug, Clone)]
pub(crate) struct PageTile {
    pub tile: Tile,
    /// In local space.
    pub bounds: Aabb,
    /// Its part of `Selection::chunks`.
    pub chunks: Range<usize>,
}

/// Reusable working memory, and the last result.
#[derive(Default)]
pub(crate) struct Selection {
    /// Front to back.
    pub chunks: Vec<Chunk>,
    /// Front to back, without those whose chunks are all hidden by water.
    pub pages: Vec<PageTile>,
    pub horizon: Horizon,
    /// The local boxes that lakes fill. Their water may show where the ground under it does not.
    pub lakes: Vec<Aabb>,
    pub facets: FacetCache,
    roots: Vec<Tile>,
}

impl Selection {
    /// `ground` must be the same every time, but for edits, whose tiles `facets` must be told to forget.
    pub fn update(&mut self, ground: &Ground, view: &LodView) {
        let eye = view.ranges.eye;
        let (u, v) = (eye.x / ground.size.x, eye.z / ground.size.z);
        // From below or beside the land, the eye sees under the ground that would hide the rest.
        let over_land = [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin());
        let above = eye.y > f64::from(ground.unit_height(u, v)) * ground.size.y;
        let occlude = view.occlude && (over_land && above || ground.surrounded && !over_land);

        let [root_u, root_v] =
            ground.lattice.to_unit(1 << ground.lattice.root_level, 1 << ground.lattice.root_level);
        let eye_root = [u / root_u, v / root_v].map(|at| at.floor() as i64);
        let steps_away = |root: &Tile| {
            i64::from(root.x >> root.level)
                .abs_diff(eye_root[0])
                .saturating_add(i64::from(root.z >> root.level).abs_diff(eye_root[1]))
        };
        self.roots.clear();
        self.roots.extend(ground.lattice.roots(ground.surrounded));
        self.roots.sort_unstable_by_key(steps_away);

        self.chunks.clear();
        self.pages.clear();
        self.horizon.reset(eye, (occlude && view.keep_horizon).then(|| ground.local_bounds(0.0).reach(&eye)));
        let mut walk = Walk { ground, view, occlude, selection: self };
        for at in 0..walk.selection.roots.len() {
            walk.visit(walk.selection.roots[at], false);
        }
        self.horizon.finish();
    }
}

struct Walk<'a> {
    ground: &'a Ground,
    view: &'a LodView,
    occlude: bool,
    selection: &'a mut Selection,
}

impl Walk<'_> {
    fn visit(&mut self, tile: Tile, has_page: bool) {
        let (ground, view) = (self.ground, self.view);
        if !ground.lattice.contains(tile) && tile.distance_outside(ground) > ground.margin() + 1e-9 {
            return;
        }
        let bounds = tile.bounds(ground);
        let lakes = self.selection.lakes.iter().filter(|lake| lake.overlaps_on_map(&bounds));
        let lake_level = lakes.fold(f64::MIN, |level, lake| level.max(lake.max.y));
        if !self.sees(&bounds, view.water_level.max(lake_level)) {
            return;
        }
        let ([narrowest, widest], width) = (view.chunk_widths, bounds.width());
        // A root has no parent to be its block.
        let divided = tile.level == ground.lattice.root_level
            || width > narrowest
                && tile.level > FINEST_LEVEL
                && (width > widest || view.ranges.divides(&bounds));
        let is_page = !has_page && (!divided || self.fits_a_page(tile, &bounds));
        let first_chunk = self.selection.chunks.len();
        if divided {
            for child in tile.children_from(ground, &view.ranges.eye) {
                self.visit(child, has_page || is_page);
            }
        } else {
            let (hidden_by_water, under_a_lake) =
                (self.is_hidden_by_water(&bounds), bounds.min.y < lake_level);
            self.selection.chunks.push(Chunk { tile, hidden_by_water, under_a_lake });
            // Through a hole, anything further off may show.
            self.occlude &= !ground.has_holes_in(&tile.rect(ground, 0.0));
            if self.occlude {
                self.raise_horizon(tile, &bounds);
            }
        }
        let chunks = first_chunk..self.selection.chunks.len();
        if is_page && self.selection.chunks[chunks.clone()].iter().any(|chunk| !chunk.hidden_by_water) {
            self.selection.pages.push(PageTile { tile, bounds, chunks });
        }
    }

    /// A tile's parts follow its ground more closely than its own box does. Within a cell they gain little.
    fn raise_horizon(&mut self, tile: Tile, bounds: &Aabb) {
        let horizon = &mut self.selection.horizon;
        if tile.size() < CELL {
            horizon.raise(bounds);
        } else {
            (0..4).for_each(|quadrant| horizon.raise(&tile.child(quadrant).bounds(self.ground)));
        }
    }

    fn sees(&self, bounds: &Aabb, water_level: f64) -> bool {
        let mut flooded = *bounds;
        flooded.max.y = bounds.max.y.max(water_level);
        if self.ground.cut_outline.is_some() && self.ground.has_cut_sides_in(&self.ground.rect_of(bounds)) {
            flooded.min.y = self.ground.base();
        }
        let margin = CULL_MARGIN * self.view.tolerance;
        // Cliffs stray further than the outlines that hide things.
        let stray = Vector3::y() * 2.0 * margin * flooded.reach(&self.view.ranges.eye);
        self.view.frustum.touches(&Aabb { min: flooded.min - stray, max: flooded.max + stray })
            && !(self.occlude && self.selection.horizon.hides(&flooded, margin as f32))
    }

    fn fits_a_page(&mut self, tile: Tile, bounds: &Aabb) -> bool {
        let (size, eye, width) = (self.view.pages, &self.view.ranges.eye, bounds.width());
        let limit = size.angle * bounds.distance(eye);
        if width <= size.smallest.max(limit) {
            return true;
        }
        let facets = self.selection.facets.get(self.ground, tile, bounds);
        width <= limit * size.slant * foreshortening::least(facets, bounds, eye)
    }

    /// Whether the eye sees a tile only through opaque water.
    fn is_hidden_by_water(&self, bounds: &Aabb) -> bool {
        let (ground, eye, level) = (self.ground, self.view.ranges.eye, self.view.water_level);
        let Some(opaque) = self.view.opaque_depth.filter(|_| bounds.max.y < level && eye.y > level) else {
            return false;
        };
        // The mesh's own error can make the water a little shallower than it is.
        let deep = level - opaque - self.view.tolerance * CULL_MARGIN * bounds.reach(&eye);
        let is_covered = |corner: Point3<f64>| {
            let entry = corner + (eye - corner) * (level - corner.y) / (eye.y - corner.y);
            let [u, v] = [entry.x / ground.size.x, entry.z / ground.size.z];
            [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin())
                && f64::from(ground.unit_height(u, v)) * ground.size.y < deep
        };
        ground.is_upright() && bounds.max.y < deep && bounds.corners().into_iter().all(is_covered)
    }
}
