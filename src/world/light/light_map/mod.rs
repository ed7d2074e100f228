//! The light map: shadows and ambient occlusion, computed once for the whole land and again around each edit.
//!
//! The land and the sun seldom change, so a frame pays one texture fetch for all of this. A texel has four channels:
//!
//! | Channel | Holds, from 0 to 255 | Made in |
//! |---|---|---|
//! | 0 | The share of the sun that passes the hills | `shadow.rs` |
//! | 1 | The share of the sky that shows | `visibility.rs` |
//! | 2 | The share of the sun that passes the trees | `trees.rs` |
//! | 3 | The share of the ground that crowns cover | `trees.rs` |
//!
//! The map has one or two *cascades*: a fine one over the terrain, and a coarse one that takes in the surround too.
//! The coarse cascade is computed first, since hills of the surround cast shadows into the fine one. Each step
//! reports which texels it has changed, so that an edit is followed only as far as it shows.

mod grid;
mod shadow;
#[cfg(test)]
mod tests;
mod trees;
mod visibility;

use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::in_unit_square;
use crate::world::layer_sampler::bilinear;
use crate::world::math::to_byte;
use crate::world::plants::forest::Forest;
use grid::Grid;
use shadow::Shadows;
pub(crate) use shadow::sunlight_at;
pub(crate) use trees::{Caster, LONGEST_TREE_SHADOW};
use trees::{Reach, SPILL_TEXELS};
pub(crate) use visibility::SkyVisibility;
use visibility::VisibilityCascade;

/// The coarse cascade is read on the surround alone, and so needs trees only this many texels into the terrain.
const OUTER_OVERLAP: f64 = 6.0;
/// The most texels along a side of a rectangle that `LightTexels::may_be_sunlit` searches.
const WIDEST_SEARCH: usize = 16;
/// A texel before anything is computed. The channels for trees are already right for land that has none.
const BLANK_TEXEL: [u8; 4] = [0, 0, 255, 0];

/// One square of the light map.
pub(crate) struct LightCascade {
    pub grid: Grid,
    /// The texels of each mipmap, row by row, with the finest mipmap first. The channels are: sun past hills, open
    /// sky, sun past trees, tree cover.
    pub mipmaps: Vec<Vec<[u8; 4]>>,
    pub shadows: Shadows,
}

impl LightCascade {
    /// A blank cascade. `to_sun` is a local unit vector, and `softness` is in radians.
    fn new(grid: Grid, ground: &Ground, to_sun: &Vector3<f64>, softness: f64) -> Self {
        let blank_mipmap = |level: u32| vec![BLANK_TEXEL; (grid.side >> level).pow(2)];
        Self {
            grid,
            mipmaps: (0..=grid.side.ilog2()).map(blank_mipmap).collect(),
            shadows: Shadows::new(grid, grid.texel_size(ground), to_sun, softness),
        }
    }

    /// For each mipmap from the finest on: its side, and its texels that depend on `window` of the finest mipmap.
    pub fn mipmap_windows(&self, window: Window) -> impl Iterator<Item = (usize, Window)> + use<> {
        std::iter::successors(Some((self.grid.side, window)), |&(side, window)| {
            (side > 1).then(|| (side / 2, window.halved().grown(1, [side / 2; 2])))
        })
    }

    /// Rewrites the channels for hills and sky in a window of the finest mipmap. Returns the texels that have changed.
    fn light_from_terrain(&mut self, visibility: &VisibilityCascade, window: Window) -> Window {
        let side = self.grid.side;
        self.grid.fill(&mut self.mipmaps[0], window, |x, y, [_, _, past_trees, cover]| {
            let at = y * side + x;
            let past_hills = self.shadows.sunlight(at, visibility.relief.heights[at]);
            [to_byte(past_hills), visibility.openness[at], past_trees, cover]
        })
    }

    /// Redoes the coarser mipmaps over the `changed` texels of the finest.
    fn update_mipmaps(&mut self, changed: Window) {
        for (level, (side, window)) in self.mipmap_windows(changed).enumerate().skip(1) {
            let (finer_levels, coarser_levels) = self.mipmaps.split_at_mut(level);
            let finer = &finer_levels[level - 1];
            let finer_side = self.grid.side >> (level - 1);
            // An odd side's spare row is dropped in the middle, so that the picture does not shift.
            let to_finer = |at: usize| at * 2 + usize::from(at * 2 >= side) * (finer_side % 2);
            Grid { side, ..self.grid }.fill(&mut coarser_levels[0], window, |x, y, _| {
                let first = to_finer(y) * finer_side + to_finer(x);
                rounded_mean([0, 1, finer_side, finer_side + 1].map(|step| finer[first + step]))
            });
        }
    }
}

/// The mean of four texels, channel by channel.
#[inline]
fn rounded_mean(texels: [[u8; 4]; 4]) -> [u8; 4] {
    std::array::from_fn(|channel| {
        let sum: u16 = texels.iter().map(|texel| u16::from(texel[channel])).sum();
        ((sum + 2) / 4) as u8
    })
}

/// What an edit has done to one cascade.
pub(crate) struct Change {
    /// An index into `LightMap::cascades`.
    pub cascade: usize,
    /// The texels of the finest mipmap that have changed.
    pub texels: Window,
    /// The texels of `Shadows::tops` that have changed.
    pub shadow_tops: Window,
    /// Where the ground may look different, near trees' own shadows included.
    pub rect: Rect,
}

/// The light on one terrain, for one position of the sun.
pub(crate) struct LightMap {
    /// The fine cascade for the terrain itself, then the coarse cascade if the terrain has a surround.
    pub cascades: Vec<LightCascade>,
    /// The forests that shade the ground.
    pub casters: Vec<Caster>,
    /// A unit vector in local space.
    to_sun: Vector3<f64>,
    /// The part that does not depend on the sun, which maps for other suns can share.
    pub visibility: Arc<SkyVisibility>,
}

impl LightMap {
    /// Computes the whole map. `to_sun` is in world space. `softness` is the angle over which shadows fade, in radians.
    pub fn new(
        visibility: Arc<SkyVisibility>,
        to_sun: &Vector3<f64>,
        softness: f64,
        casters: Vec<Caster>,
    ) -> Self {
        let ground = &visibility.ground;
        let to_sun = ground.to_local.transform_vector(to_sun).normalize();
        let grids = visibility.cascades.iter().map(|cascade| cascade.relief.grid);
        let cascades = grids.map(|grid| LightCascade::new(grid, ground, &to_sun, softness)).collect();
        let mut map = Self { cascades, casters, to_sun, visibility };
        map.relight(&Rect::EVERYWHERE, Reach::default(), &mut Vec::new());
        map
    }

    /// Takes up an edited version of the ground, and returns what has changed in the map.
    ///
    /// The map's forests have to be replanted on that ground. Where `forests` holds another version of one of them,
    /// replanting starts from that version, which may leave nothing to do.
    pub fn follow(&mut self, ground: &Ground, forests: &[Arc<Forest>]) -> Vec<Change> {
        let edited = ground.edits.differences(&self.visibility.ground.edits);
        let reach_before = Reach::of(&self.casters);
        SkyVisibility::follow(&mut self.visibility, ground);
        for Caster { forest, .. } in &mut self.casters {
            *forest = forest.latest_among(forests).on(ground);
        }
        let mut changes = Vec::new();
        for rect in &edited {
            self.relight(rect, reach_before, &mut changes);
        }
        changes
    }

    /// Redoes all that depends on the ground in `rect`, and adds one entry for each cascade to `changes`.
    /// `reach_before` is that of the trees before the edit, whose shade may have to be wiped out.
    fn relight(&mut self, rect: &Rect, reach_before: Reach, changes: &mut Vec<Change>) {
        let reach = Reach::of(&self.casters).max(reach_before);
        let tree_shade = reach.swept(rect, &self.visibility.ground, &-self.to_sun);
        // Where the shadows of the coarser cascade have changed.
        let mut changed_outside = None;
        for number in (0..self.cascades.len()).rev() {
            let grid = self.cascades[number].grid;
            let edited = grid.window(rect);
            let shadow_tops = self.sweep_shadows(number, edited, changed_outside);
            changed_outside = if shadow_tops.is_empty() { None } else { Some(grid.rect(shadow_tops)) };

            let visibility = &self.visibility.cascades[number];
            let stale = shadow_tops.union(edited).union(visibility.openness_near(rect));
            let by_terrain = self.cascades[number].light_from_terrain(visibility, stale);
            let tree_shade = tree_shade.grown([grid.texel_share() * SPILL_TEXELS; 2]);
            let texels = by_terrain.union(self.shade_by_trees(number, &tree_shade));
            self.cascades[number].update_mipmaps(texels);

            let changed = grid.rect(texels);
            // The coarse cascade shows only on the surround.
            let is_on_surround = [changed.min, changed.max].iter().any(|&[u, v]| !in_unit_square(u, v));
            let shows = !texels.is_empty() && (number == 0 || is_on_surround);
            let rect = if shows { changed.union(&tree_shade) } else { tree_shade };
            changes.push(Change { cascade: number, texels, shadow_tops, rect });
        }
    }

    /// Redoes the hills' shadows in one cascade. They start again from the `edited` texels, and from the cascade's rims
    /// where the coarser cascade's shadows have changed. Returns the texels whose shadow tops have changed.
    fn sweep_shadows(&mut self, number: usize, edited: Window, changed_outside: Option<Rect>) -> Window {
        let relief = &self.visibility.cascades[number].relief;
        let (up_to_this, coarser) = self.cascades.split_at_mut(number + 1);
        let cascade = &mut up_to_this[number];
        let outer_shadows = coarser.first().map(|outer| &outer.shadows);
        let grid = cascade.grid;

        let mut changed = cascade.shadows.sweep(relief, outer_shadows, edited);
        if let Some(outside) = changed_outside
            && edited != grid.whole()
        {
            for rim in shadow::rims(grid) {
                let seed = grid.window(&outside).within(rim);
                changed = changed.union(cascade.shadows.sweep(relief, outer_shadows, seed));
            }
        }
        changed
    }

    /// Redoes the channels for trees within `rect` of one cascade. Returns the texels that have changed.
    fn shade_by_trees(&mut self, number: usize, rect: &Rect) -> Window {
        if self.casters.is_empty() {
            return Window::default();
        }
        let ground = &self.visibility.ground;
        let LightCascade { grid, mipmaps, .. } = &mut self.cascades[number];
        let mut shade =
            |part: Rect| trees::shade(&mut mipmaps[0], *grid, &part, ground, &self.to_sun, &self.casters);
        if number == 0 {
            return shade(*rect);
        }
        let never_read = Rect::UNIT.grown([-OUTER_OVERLAP * grid.texel_share(); 2]);
        rect.without(&never_read).map(shade).collect()
    }

    /// The share of the sun that passes the hills to a local point, from 0 to 1. It is 1 off the terrain.
    pub fn sunlight_past_hills(&self, point: &Point3<f64>) -> f32 {
        let size = self.visibility.ground.size;
        let u = point.x / size.x;
        let v = point.z / size.z;
        if in_unit_square(u, v) {
            self.cascades[0].shadows.sunlight_over([u, v], point.y as f32)
        } else {
            1.0
        }
    }

    /// Copies the finest mipmap of each cascade.
    pub fn texels(&self) -> LightTexels {
        LightTexels(self.cascades.iter().map(|cascade| (cascade.grid, cascade.mipmaps[0].clone())).collect())
    }
}

/// Each cascade's grid and a copy of its finest mipmap, to read while another thread works on the map.
pub(crate) struct LightTexels(pub Vec<(Grid, Vec<[u8; 4]>)>);

impl LightTexels {
    /// The four channels, each from 0 to 1, at a point in or around the unit square.
    pub fn sample(&self, [u, v]: [f64; 2]) -> [f32; 4] {
        let cascade = if in_unit_square(u, v) { 0 } else { self.0.len() - 1 };
        let (grid, texels) = &self.0[cascade];
        let [scale, offset] = grid.frame();
        bilinear(texels, [grid.side; 2], [u, v].map(|t| t * scale + offset), false)
    }

    /// False if the hills keep the sun from all texels that a rectangle of the terrain's unit square reads. A wide
    /// rectangle is not searched.
    pub fn may_be_sunlit(&self, rect: &Rect) -> bool {
        let (grid, texels) = &self.0[0];
        let window = grid.window(&rect.grown([grid.texel_share(); 2]));
        let is_searched = Rect::UNIT.contains(rect.min)
            && Rect::UNIT.contains(rect.max)
            && window.size().iter().all(|&side| side <= WIDEST_SEARCH);
        !is_searched || window.places().any(|[column, row]| texels[row * grid.side + column][0] > 0)
    }

    /// The width of a texel on the terrain, in its unit square.
    pub fn texel_share(&self) -> f64 {
        self.0[0].0.texel_share()
    }

    /// Copies the texels that `change` names from `map`.
    pub fn update(&mut self, map: &LightMap, change: &Change) {
        let (grid, texels) = &mut self.0[change.cascade];
        let newest = &map.cascades[change.cascade].mipmaps[0];
        grid.fill(texels, change.texels, |x, y, _| newest[y * grid.side + x]);
    }
}
