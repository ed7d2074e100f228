//! Picks the chunks that a view can see, and the pages that colour them, in one walk of the quadtree.
//!
//! The walk goes depth first, with the child nearest to the eye first, so tiles are met from front to back. For each
//! tile:
//!
//! 1. Drop the tile if it is outside the frustum, or under the horizon of the ground that has been met so far.
//! 2. If the tile is near for its width, visit its children. Otherwise it is a *chunk*: test it again by its relief,
//!    list it for drawing, and raise the horizon by it.
//! 3. On the way down, the first tile that looks small enough gets a *page* of the virtual texture, which all chunks
//!    below that tile share.
//!
//! The order from front to back also lets the GPU skip hidden pixels early. All lengths are in the terrain's local
//! space.

use std::ops::Range;

use nalgebra::{Point3, Vector3};

use super::chunk_occlusion::{Joints, SeenChunk};
use super::chunk_relief::ChunkRelief;
use super::foreshortening;
use super::horizon::Horizon;
use super::lod_view::{LodView, ground_can_hide_things_from, land_height_at};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::facets::FacetCache;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::lattice::HeightRange;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::heights::tile_cache::TileCache;

/// The mesh's errors of several levels can add up, so culling allows for this many times `LodView::tolerance`.
const CULL_MARGIN: f64 = 3.0;
/// Cliffs stray further than the outlines that hide things, so the frustum test allows this many times the margin.
const FRUSTUM_MARGIN_FACTOR: f64 = 2.0;
/// Where a chunk's ground may stray from its relief by more than this share of its box's height, boxes fit better.
const ROUGH_STRAY: f32 = 0.25;
/// Tiles of this level are never divided, so that the mesh can still halve a chunk's sides on the lattice.
const FINEST_LEVEL: u32 = 2;

/// A tile that is drawn whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chunk {
    pub tile: Tile,
    /// Whether only the water over the chunk shows, and not its ground.
    pub hidden_by_water: bool,
    /// Whether one of `Selection::lakes` may lie on the chunk.
    pub under_a_lake: bool,
}

/// A tile whose chunks share a page.
#[derive(Debug, Clone)]
pub(crate) struct PageTile {
    pub tile: Tile,
    /// In local space.
    pub bounds: Aabb,
    /// The tile's chunks, as indices into `Selection::chunks`.
    pub chunks: Range<usize>,
}

/// The result of the last walk. It is reused from frame to frame, so that a steady frame allocates nothing.
#[derive(Default)]
pub(crate) struct Selection {
    /// The chunks to draw, from front to back.
    pub chunks: Vec<Chunk>,
    /// The tiles that need a page, from front to back. A tile whose chunks are all hidden by water is left out.
    pub pages: Vec<PageTile>,
    pub horizon: Horizon,
    /// The local boxes that lakes fill, which the caller sets. A lake may show where the ground under it does not.
    pub lakes: Vec<Aabb>,
    pub facets: FacetCache,
    /// Each tile's `Tile::heights`. Those of small tiles and of the surround take long to measure.
    heights: TileCache<HeightRange>,
    reliefs: TileCache<ChunkRelief>,
    joints: Joints,
    /// The root tiles, from front to back.
    roots: Vec<Tile>,
}

impl Selection {
    /// Forgets what it knows of the ground in some rectangles of the unit square.
    pub fn forget(&mut self, ground: &Ground, edited: &[Rect]) {
        self.facets.forget(|tile| tile.rect(ground, 0.0).overlaps_any(edited));
        // A large tile's heights take in mirror images that lie beyond the surround, and so beyond the rectangles.
        self.heights.forget(|_| true);
        self.reliefs.forget(|_| true);
    }

    /// The local box around the land in a tile.
    #[inline]
    fn bounds(&mut self, ground: &Ground, tile: Tile) -> Aabb {
        tile.box_around(ground, *self.heights.get_or(tile, || tile.heights(ground)))
    }

    /// Replaces the selection with that for `view`. `ground` must be the same every time, but for edits that
    /// `forget` has been told of.
    pub fn update(&mut self, ground: &Ground, view: &LodView) {
        let eye = view.ranges.eye;
        let occlude = view.occlude && ground_can_hide_things_from(ground, &eye);
        self.sort_roots(ground, &eye);
        self.chunks.clear();
        self.pages.clear();
        let keeps_rings = occlude && view.keep_horizon;
        self.horizon.reset(eye, keeps_rings.then(|| ground.local_bounds(0.0).reach(&eye)));
        if occlude {
            self.joints.clear();
        }

        let mut walk = Walk { ground, view, occlude, selection: self };
        for at in 0..walk.selection.roots.len() {
            walk.visit(walk.selection.roots[at], Ancestry::default());
        }
        self.horizon.finish();
    }

    /// Lists the root tiles so that none hides an earlier one: by their steps along x and z from the eye's own root.
    fn sort_roots(&mut self, ground: &Ground, eye: &Point3<f64>) {
        let root_size = 1 << ground.lattice.root_level;
        let [root_u, root_v] = ground.lattice.to_unit(root_size, root_size);
        let eye_column = (eye.x / ground.size.x / root_u).floor() as i64;
        let eye_row = (eye.z / ground.size.z / root_v).floor() as i64;
        let steps_away = |root: &Tile| {
            let columns_away = i64::from(root.x >> root.level).abs_diff(eye_column);
            let rows_away = i64::from(root.z >> root.level).abs_diff(eye_row);
            columns_away.saturating_add(rows_away)
        };
        self.roots.clear();
        self.roots.extend(ground.lattice.roots(ground.surrounded));
        self.roots.sort_unstable_by_key(steps_away);
    }
}

/// The square of the distance on the map from `eye` to the nearest point of a box.
fn squared_gap(bounds: &Aabb, eye: &Point3<f64>) -> f64 {
    (eye.sup(&bounds.min).inf(&bounds.max) - eye).xz().norm_squared()
}

/// What a tile inherits from the tiles above it.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    /// Whether an ancestor has a page.
    has_page: bool,
    /// Whether an ancestor lies wholly in the frustum, so that the tile needs no test of its own.
    is_in_frustum: bool,
}

/// The state of one walk of the quadtree.
struct Walk<'a> {
    ground: &'a Ground,
    view: &'a LodView,
    /// Whether the horizon is in use. The first chunk that has a hole ends its use.
    occlude: bool,
    selection: &'a mut Selection,
}

impl Walk<'_> {
    /// Adds the chunks and pages within `tile` to the selection.
    fn visit(&mut self, tile: Tile, ancestry: Ancestry) {
        let ground = self.ground;
        let view = self.view;
        // Root tiles can reach further than the surround does.
        if !ground.lattice.contains(tile) && tile.distance_outside(ground) > ground.margin() + 1e-9 {
            return;
        }
        let bounds = self.selection.bounds(ground, tile);
        let lakes = self.selection.lakes.iter().filter(|lake| lake.overlaps_on_map(&bounds));
        let lake_level = lakes.fold(f64::MIN, |level, lake| level.max(lake.max.y));
        if !self.sees(&bounds, view.water_level.max(lake_level), ancestry) {
            return;
        }
        let is_divided = self.divides(tile, &bounds);
        let is_page = !ancestry.has_page && (!is_divided || self.fits_a_page(tile, &bounds));
        let first_chunk = self.selection.chunks.len();
        if is_divided {
            let of_children = Ancestry {
                has_page: ancestry.has_page || is_page,
                is_in_frustum: ancestry.is_in_frustum || view.frustum.holds(&bounds),
            };
            for child in tile.children_from(ground, &view.ranges.eye) {
                self.visit(child, of_children);
            }
        } else {
            self.add_chunk(tile, &bounds, lake_level);
        }
        let chunks = first_chunk..self.selection.chunks.len();
        if is_page && self.selection.chunks[chunks.clone()].iter().any(|chunk| !chunk.hidden_by_water) {
            self.selection.pages.push(PageTile { tile, bounds, chunks });
        }
    }

    /// Whether a tile gives way to its children.
    fn divides(&self, tile: Tile, bounds: &Aabb) -> bool {
        // A chunk is meshed as part of its parent's block, and a root has no parent.
        if tile.level == self.ground.lattice.root_level {
            return true;
        }
        let width = bounds.width();
        let can_be_divided = width > self.view.narrowest_chunk && tile.level > FINEST_LEVEL;
        can_be_divided && (width > self.view.widest_chunk || self.view.ranges.divides(bounds))
    }

    /// Lists a chunk and raises the horizon by it, unless its relief turns out to be hidden. `lake_level` is the local
    /// height of the highest lake over the tile, or `f64::MIN`.
    fn add_chunk(&mut self, tile: Tile, bounds: &Aabb, lake_level: f64) {
        let ground = self.ground;
        let view = self.view;
        let eye = &view.ranges.eye;
        // Through a hole, anything further off may show.
        let has_holes = !ground.holes.is_empty() && ground.has_holes_in(&tile.rect(ground, 0.0));
        if self.occlude {
            let Selection { reliefs, horizon, joints, .. } = &mut *self.selection;
            let relief = reliefs.get_or(tile, || ChunkRelief::measure(ground, tile));
            if let Some(seen) = SeenChunk::new(relief, bounds, ground.size.y, eye) {
                let water = (view.water_level.max(lake_level) - eye.y) as f32;
                if seen.is_hidden(horizon, water, (CULL_MARGIN * view.tolerance) as f32) {
                    return;
                }
                if !has_holes {
                    seen.raise(horizon, joints);
                    if seen.greatest_stray() > (bounds.max.y - bounds.min.y) as f32 * ROUGH_STRAY {
                        self.raise_by_children(tile);
                    }
                }
            }
        }
        self.occlude &= !has_holes;
        let hidden_by_water = self.is_hidden_by_water(bounds);
        let under_a_lake = bounds.min.y < lake_level;
        self.selection.chunks.push(Chunk { tile, hidden_by_water, under_a_lake });
    }

    /// Raises the horizon by the boxes of a chunk's four children.
    fn raise_by_children(&mut self, tile: Tile) {
        for quadrant in 0..4 {
            let child = self.selection.bounds(self.ground, tile.child(quadrant));
            self.selection.horizon.raise(&child);
        }
    }

    /// Whether anything of a tile may show: its ground, its cut sides, or water up to the local `water_level`.
    fn sees(&self, bounds: &Aabb, water_level: f64, ancestry: Ancestry) -> bool {
        if squared_gap(bounds, &self.view.ranges.eye) > self.view.furthest.powi(2) {
            return false;
        }
        let mut drawn = *bounds;
        drawn.max.y = bounds.max.y.max(water_level);
        if self.ground.cut_outline.is_some() && self.ground.has_cut_sides_in(&self.ground.rect_of(bounds)) {
            drawn.min.y = self.ground.base();
        }
        let margin = CULL_MARGIN * self.view.tolerance;
        // Most tiles are in the frustum even without the margin, which takes longer to work out.
        if !ancestry.is_in_frustum && !self.view.frustum.touches(&drawn) {
            let stray = Vector3::y() * FRUSTUM_MARGIN_FACTOR * margin * drawn.reach(&self.view.ranges.eye);
            if !self.view.frustum.touches(&Aabb { min: drawn.min - stray, max: drawn.max + stray }) {
                return false;
            }
        }
        !(self.occlude && self.selection.horizon.hides(&drawn, margin as f32))
    }

    /// Whether one page is fine enough for the whole tile.
    fn fits_a_page(&mut self, tile: Tile, bounds: &Aabb) -> bool {
        let size = self.view.pages;
        let eye = &self.view.ranges.eye;
        let width = bounds.width();
        let widest_face_on = size.angle * bounds.distance(eye);
        if width <= size.smallest.max(widest_face_on) {
            return true;
        }
        let facets = self.selection.facets.get(self.ground, tile, bounds);
        width <= widest_face_on * size.slant * foreshortening::least(facets, bounds, eye)
    }

    /// Whether the eye sees a tile only through opaque water.
    fn is_hidden_by_water(&self, bounds: &Aabb) -> bool {
        let eye = self.view.ranges.eye;
        let level = self.view.water_level;
        let Some(opaque_depth) = self.view.opaque_depth else { return false };
        let is_seen_through_the_surface = bounds.max.y < level && eye.y > level;
        if !is_seen_through_the_surface {
            return false;
        }
        // The water must also be opaque where the ray from the eye to a corner enters it. There, the mesh's own error
        // can make the water a little shallower than it is. The tile's own mesh never leaves its box.
        let is_covered = |corner: Point3<f64>| {
            let to_entry = (corner - eye) * (eye.y - level) / (eye.y - corner.y);
            let least_depth = opaque_depth + self.view.tolerance * to_entry.norm();
            land_height_at(self.ground, &(eye + to_entry)).is_some_and(|height| height < level - least_depth)
        };
        self.ground.is_upright()
            && bounds.max.y < level - opaque_depth
            && bounds.corners().into_iter().all(is_covered)
    }
}
