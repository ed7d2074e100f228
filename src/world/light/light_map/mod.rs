//! Shadows and ambient occlusion: computed once for the whole land, and again around each edit.

mod grid;
mod shadow;
#[cfg(test)]
mod tests;
mod trees;
mod visibility;

use std::sync::Arc;

use nalgebra::Vector3;

use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::in_unit_square;
use crate::world::layer_sampler::bilinear;
use crate::world::math::to_byte;
use grid::Grid;
use shadow::Shadows;
pub(crate) use shadow::sunlight_at;
use trees::Reach;
pub(crate) use trees::{Caster, LONGEST_TREE_SHADOW};
pub(crate) use visibility::SkyVisibility;

/// The coarse cascade is read on the surround alone, and so needs trees only this many texels into the terrain.
const OUTER_OVERLAP: f64 = 6.0;

pub(crate) struct LightCascade {
    pub grid: Grid,
    /// Each texel holds: sun past hills, open sky, sun past trees, tree cover. The finest first.
    pub mipmaps: Vec<Vec<[u8; 4]>>,
    pub shadows: Shadows,
}

impl LightCascade {
    /// For each mipmap, its side and the texels that depend on a window of the finest.
    pub fn mipmap_windows(&self, window: Window) -> impl Iterator<Item = (usize, Window)> + use<> {
        std::iter::successors(Some((self.grid.side, window)), |&(side, window)| {
            (side > 1).then(|| (side / 2, window.halved().grown(1, [side / 2; 2])))
        })
    }

    fn shrink(&mut self, changed: Window) {
        for (level, (side, window)) in self.mipmap_windows(changed).enumerate().skip(1) {
            let (finer, coarser) = self.mipmaps.split_at_mut(level);
            let (finer, finer_side) = (&finer[level - 1], self.grid.side >> (level - 1));
            // An odd side's spare row is dropped in the middle, so that the picture does not shift.
            let first = |at: usize| at * 2 + usize::from(at * 2 >= side) * (finer_side % 2);
            Grid { side, ..self.grid }.fill(&mut coarser[0], window, |x, y, _| {
                let block = [0, 1, finer_side, finer_side + 1]
                    .map(|step| finer[first(y) * finer_side + first(x) + step]);
                std::array::from_fn(|at| {
                    ((block.iter().map(|texel| u16::from(texel[at])).sum::<u16>() + 2) / 4) as u8
                })
            });
        }
    }
}

/// What an edit has done to one cascade.
pub(crate) struct Change {
    pub cascade: usize,
    pub texels: Window,
    pub shadow_tops: Window,
    /// Where the ground may look different, near trees' own shadows included.
    pub rect: Rect,
}

pub(crate) struct LightMap {
    /// A fine one for the terrain itself, then a coarse one for its surround if it has one.
    pub cascades: Vec<LightCascade>,
    pub casters: Vec<Caster>,
    /// In local space.
    to_sun: Vector3<f64>,
    pub visibility: Arc<SkyVisibility>,
}

impl LightMap {
    /// `softness` is the angle over which shadows fade, in radians.
    pub fn new(
        visibility: Arc<SkyVisibility>,
        to_sun: &Vector3<f64>,
        softness: f64,
        casters: Vec<Caster>,
    ) -> Self {
        let (ground, to_sun) =
            (&visibility.ground, visibility.ground.to_local.transform_vector(to_sun).normalize());
        let cascade = |grid: Grid| LightCascade {
            grid,
            mipmaps: (0..=grid.side.ilog2())
                .map(|level| vec![[0, 0, 255, 0]; (grid.side >> level).pow(2)])
                .collect(),
            shadows: Shadows::new(grid, grid.texel_size(ground), &to_sun, softness),
        };
        let cascades = visibility.cascades.iter().map(|surveyed| cascade(surveyed.relief.grid)).collect();
        let mut map = Self { cascades, casters, to_sun, visibility };
        map.cast(&Rect::EVERYWHERE, Reach::default(), &mut Vec::new());
        map
    }

    /// Takes up another version of its ground. `forests` spare replanting its own, where they are versions of those.
    pub fn follow(&mut self, ground: &Ground, forests: &[Caster]) -> Vec<Change> {
        let (edited, mut changes) = (ground.edits.differences(&self.visibility.ground.edits), Vec::new());
        let reach_before = Reach::of(&self.casters);
        SkyVisibility::follow(&mut self.visibility, ground);
        for Caster { forest, .. } in &mut self.casters {
            let later = forests.iter().map(|other| &other.forest).find(|other| other.is_version_of(forest));
            *forest = later.unwrap_or(forest).on(ground);
        }
        edited.iter().for_each(|rect| self.cast(rect, reach_before, &mut changes));
        changes
    }

    /// Redoes all that depends on the ground in `rect`, where trees may have shaded as far as `reach_before`.
    fn cast(&mut self, rect: &Rect, reach_before: Reach, changes: &mut Vec<Change>) {
        let (visibility, ground) = (&self.visibility, &self.visibility.ground);
        let by_trees = Reach::of(&self.casters).max(reach_before).swept(rect, ground, &-self.to_sun);
        let mut fallen_in = None;
        for (number, surveyed) in visibility.cascades.iter().enumerate().rev() {
            let (own, beyond) = self.cascades.split_at_mut(number + 1);
            let (cascade, beyond, relief) =
                (&mut own[number], beyond.first().map(|it| &it.shadows), &surveyed.relief);
            let (grid, edited) = (cascade.grid, cascade.grid.window(rect));
            let rims = fallen_in
                .into_iter()
                .flat_map(|rect| shadow::rims(grid).map(|rim| grid.window(&rect).within(rim)));
            let seeds = [edited].into_iter().chain(rims.filter(|_| edited != grid.whole()));
            let shadow_tops: Window = seeds.map(|seed| cascade.shadows.sweep(relief, beyond, seed)).collect();
            fallen_in = Some(grid.rect(shadow_tops)).filter(|_| !shadow_tops.is_empty());

            let (texels, window) =
                (&mut cascade.mipmaps[0], shadow_tops.union(edited).union(surveyed.openness_near(rect)));
            let mut changed = grid.fill(texels, window, |x, y, [_, _, past_trees, cover]| {
                let at = y * grid.side + x;
                [
                    to_byte(cascade.shadows.sunlight(at, relief.heights[at])),
                    surveyed.openness[at],
                    past_trees,
                    cover,
                ]
            });
            let unread = (number > 0).then(|| {
                Rect { min: [0.0; 2], max: [1.0; 2] }.grown([-OUTER_OVERLAP * grid.texel_share(); 2])
            });
            // Shade spills over into the texels beside it.
            let by_trees = by_trees.grown([grid.texel_share() * 2.0; 2]);
            let parts = unread.map_or(vec![by_trees], |unread| by_trees.without(&unread).collect());
            for part in parts.iter().filter(|_| !self.casters.is_empty()) {
                changed =
                    changed.union(trees::shade(texels, grid, part, ground, &self.to_sun, &self.casters));
            }
            cascade.shrink(changed);
            let shown = Some(grid.rect(changed)).filter(|_| !changed.is_empty());
            // The coarse cascade shows only on the surround.
            let shown = shown
                .filter(|it| number == 0 || [it.min, it.max].iter().any(|&[u, v]| !in_unit_square(u, v)));
            let rect = shown.map_or(by_trees, |shown| shown.union(&by_trees));
            changes.push(Change { cascade: number, texels: changed, shadow_tops, rect });
        }
    }

    pub fn texels(&self) -> LightTexels {
        LightTexels(self.cascades.iter().map(|cascade| (cascade.grid, cascade.mipmaps[0].clone())).collect())
    }
}

/// A copy of each cascade's finest mipmap, to read while the map is being worked on.
pub(crate) struct LightTexels(pub Vec<(Grid, Vec<[u8; 4]>)>);

impl LightTexels {
    pub fn sample(&self, [u, v]: [f64; 2]) -> [f32; 4] {
        let (grid, texels) = &self.0[if in_unit_square(u, v) { 0 } else { self.0.len() - 1 }];
        let [scale, offset] = grid.frame();
        bilinear(texels, [grid.side; 2], [u, v].map(|t| t * scale + offset), false)
    }

    pub fn update(&mut self, map: &LightMap, change: &Change) {
        let ((grid, texels), newest) =
            (&mut self.0[change.cascade], &map.cascades[change.cascade].mipmaps[0]);
        grid.fill(texels, change.texels, |x, y, _| newest[y * grid.side + x]);
    }
}
