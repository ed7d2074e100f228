//! How a landscape is coloured: the material of each of its tiles, under one light.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::Point3;

use super::canopy::Canopy;
use super::fade::{Fade, distances_to_tile};
use super::inputs::TerrainInputs;
use super::materials::Materials;
use super::patch_shade::{self, ShadeDetail};
use super::patches::MOST_PAINT;
use super::surroundings::LayerSurroundings;
use super::tile_shader::{self, TileShader};
use crate::assets::scene::TerrainNode;
use crate::gl::Gpu;
use crate::render::light::Light;
use crate::render::settings::ReliefDetail;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::pages::patch::Span;

/// All that a page is baked from.
#[derive(Clone)]
pub(super) struct Shading {
    /// The number of one of the scene's grounds.
    pub landscape: usize,
    pub ground: Ground,
    pub materials: Rc<Materials>,
    /// All of the scene's terrains. Their materials may have newer values than `materials` were made from.
    nodes: Arc<Vec<TerrainNode>>,
    pub light: Light,
    canopy: Option<Canopy>,
    surroundings: LayerSurroundings,
    pub relief: ReliefDetail,
    /// Grows with each change of `Affected::Pages`. Each page notes the revision that baked it, so that the oldest pages
    /// can be baked again first.
    pub revision: u64,
    /// Every fade by distance that is in use: those of the materials, of the canopy and of trees' shadows.
    fades: Vec<Fade>,
    /// The fades of the shade of rocks, which only pages with rocks have.
    rock_fades: Vec<Fade>,
}

impl Shading {
    /// `old` is the last version on the same land. If the new version looks different, `changes` gets
    /// `Affected::Pages`.
    pub fn new(
        inputs: &TerrainInputs,
        materials: Rc<Materials>,
        old: Option<&Self>,
        changes: &mut Changes,
    ) -> Self {
        let place = Place::Landscape(inputs.landscape);
        let light = inputs.light;
        let canopy = inputs.canopy();
        let surroundings = LayerSurroundings::of(inputs);
        let mut revision = old.map_or(0, |old| old.revision);
        let shown_in_pages = [Affected::Light, Affected::Colours, Affected::Pattern, Affected::PackedLayers];
        if changes.has_any(&shown_in_pages, place)
            || old.is_some_and(|old| {
                old.light != *light || old.canopy != canopy || old.surroundings != surroundings
            })
        {
            changes.add(Affected::Pages, place);
            // Two drafts can go on from one version, and must not arrive at the same number.
            static NEXT_REVISION: AtomicU64 = AtomicU64::new(1);
            revision = NEXT_REVISION.fetch_add(1, Ordering::Relaxed);
        }
        let mut fades = materials.fades.clone();
        fades.extend(canopy.map(|canopy| canopy.fade));
        fades.extend(tile_shader::tree_shadow_fade(light));
        Self {
            landscape: inputs.landscape,
            ground: inputs.ground().clone(),
            materials,
            nodes: inputs.scene.description.terrains.clone(),
            light: light.clone(),
            canopy,
            surroundings,
            relief: inputs.relief(),
            revision,
            fades,
            rock_fades: patch_shade::rock_fades(light),
        }
    }

    /// The shader for one of the mosaic's tiles.
    pub fn shader(&self, tile: usize) -> TileShader<'_> {
        TileShader {
            material_shader: &self.materials.shaders[tile],
            material: &self.nodes[self.ground.mosaic.tiles[tile].terrain].material,
            ground: &self.ground,
            light: &self.light,
            canopy: self.canopy.as_ref(),
            surroundings: &self.surroundings,
        }
    }

    /// The shader of each run of tiles that share a shader.
    pub fn distinct_shaders(&self) -> impl Iterator<Item = TileShader<'_>> {
        let shaders = &self.materials.shaders;
        let starts_a_run = |&tile: &usize| tile == 0 || !Rc::ptr_eq(&shaders[tile - 1], &shaders[tile]);
        (0..shaders.len()).filter(starts_a_run).map(|tile| self.shader(tile))
    }

    /// Cuts `outer` into sections of one material each, as `Mosaic::sections` does. Where no join shows, all of `outer`
    /// is one section.
    pub fn sections(&self, inner: Rect, outer: Rect, backwards: [bool; 2]) -> impl Iterator<Item = Section> {
        let mut cut = None;
        let mut whole = None;
        if self.materials.is_one_piece {
            whole = Some(Section { rect: outer, tile: 0 });
        } else {
            cut = Some(self.ground.mosaic.sections(inner, outer, backwards));
        }
        cut.into_iter().flatten().chain(whole)
    }

    /// Which of the mosaic's tiles gives a tile of the quadtree its material. `None` if a visible join crosses the
    /// tile.
    pub fn sole_owner(&self, tile: Tile) -> Option<usize> {
        let rect = tile.rect(&self.ground, 0.0);
        let mut sections = self.sections(rect, rect, [false; 2]);
        let first = sections.next()?;
        sections.next().is_none().then_some(first.tile)
    }

    /// Whether any ground of a tile with these local `bounds` may have gloss.
    pub fn may_be_glossy(&self, tile: Tile, bounds: &Aabb) -> bool {
        if !self.materials.options.is_glossy {
            return false;
        }
        let ground = &self.ground;
        let rect = tile.rect(ground, 0.0);
        let is_painted = Span::covering(ground.to_cells(rect.min), ground.to_cells(rect.max), MOST_PAINT)
            .is_painted(ground);
        let in_world = bounds.transformed(&ground.to_world);
        let waters = self.surroundings.waters.as_ref();
        self.sections(rect, rect, [false; 2])
            .any(|section| self.materials.shaders[section.tile].gloss.may_show(&in_world, is_painted, waters))
    }

    /// How fine the shade is on a page of a tile that has this many `texels` across. `eye` is in local space.
    pub fn shade_detail(&self, tile: Tile, texels: f64, eye: &Point3<f64>) -> ShadeDetail {
        let bounds = tile.bounds(&self.ground);
        let distance = distances_to_tile(&self.ground, &bounds, eye).start.into();
        ShadeDetail { texel_width: bounds.width() / texels, distance, eye: *eye }
    }

    /// The most that any fade by distance changes within `bounds` when the eye moves, from 0 to 1. All is in local
    /// space.
    pub fn drift(&self, bounds: &Aabb, has_rocks: bool, from: &Point3<f64>, to: &Point3<f64>) -> f32 {
        let rock_fades = if has_rocks { &self.rock_fades[..] } else { &[] };
        if self.fades.is_empty() && !has_rocks || from == to {
            return 0.0;
        }
        let before = distances_to_tile(&self.ground, bounds, from);
        let after = distances_to_tile(&self.ground, bounds, to);
        let distances = before.start.min(after.start)..before.end.max(after.end);
        let travel = (from - to).norm() as f32;
        self.fades
            .iter()
            .chain(rock_fades)
            .map(|fade| fade.most_change(&distances, travel))
            .fold(0.0, f32::max)
    }

    /// Brings the map of near trees' shadows to the local point `eye`, if the light has such a map.
    pub fn cast_tree_shadows(&self, gpu: &Gpu, eye: &Point3<f64>) {
        if let Some((near, occluders)) = self.light.near_trees().zip(self.light.occluders()) {
            near.map.borrow_mut().follow(gpu, &occluders, eye);
        }
    }
}
