//! How a landscape is coloured: the material of each of its tiles, under one light.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::Point3;

use super::inputs::TerrainInputs;
use super::material_shader::{self, MaterialShader};
use super::material_variants::Target;
use crate::Error;
use crate::gl::Gpu;
use crate::render::images::Uploader;
use crate::render::light::Light;
use crate::render::resource_cache::ResourceCache;
use crate::render::settings::ReliefDetail;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::math::ramp;

/// With coarse maps, light still varies within a cell, which is worth this many texels a side.
const TEXELS_A_CELL: f64 = 4.0;

pub(super) struct Shading {
    pub ground: Ground,
    pub light: Light,
    /// The same for as long as the materials lay their maps out in the same way.
    pub pattern: Rc<u64>,
    /// The same for as long as they draw the same. A later one is greater.
    pub revision: Rc<u64>,
    /// The smallest width on the ground that is worth a texel.
    pub finest_detail: f64,
    /// How many times finer that is up a wall.
    pub wall_detail: f64,
    pub relief: ReliefDetail,
    /// In mipmaps.
    pub sharpness: f32,
    /// The most of `MaterialShader::fetches`.
    pub fetches: f32,
    /// One for each of the mosaic's tiles.
    pub materials: Vec<Rc<MaterialShader>>,
    /// Whether the first tile's material, carried on, gives every other tile its look.
    is_one_piece: bool,
    /// The start and width of each fade by distance that is in use.
    fades: Vec<[f32; 2]>,
}

/// One that equal keys share, for as long as anything holds it.
fn number(resources: &mut ResourceCache, key: impl PartialEq + 'static) -> Result<Rc<u64>, Error> {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    resources.share(key, |_, _| Ok(NEXT.fetch_add(1, Ordering::Relaxed)))
}

impl Shading {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs, target: Target) -> Result<Self, Error> {
        let (ground, light) = (inputs.ground(), inputs.light);
        let materials = inputs.scene.for_each_material(ground, |tile| {
            MaterialShader::new(uploader, inputs, tile, target).map(Rc::new)
        })?;
        let patterns: Vec<_> = materials.iter().map(|shader| shader.pattern()).collect();
        let pattern = number(uploader.resources, (patterns, inputs.index, ground.clone(), inputs.relief()))?;
        let revisions: Vec<_> = materials.iter().map(|shader| shader.revision()).collect();
        let revision = number(uploader.resources, (*pattern, revisions, light.clone()))?;

        let [cell_x, cell_z] = ground.cell();
        let texel_sizes = materials.iter().flat_map(|shader| {
            let nearest = f64::from(shader.material.number("detailScale").max(1.0));
            shader.layers.iter().map(move |layer| layer.texel_sizes(nearest))
        });
        // Half a texel, since resampling at the same size would blur.
        let [level, wall] = [0, 1].map(|at| {
            texel_sizes
                .clone()
                .map(|sizes| sizes[at] / 2.0)
                .fold(cell_x.min(cell_z) / TEXELS_A_CELL, f64::min)
        });
        let mut fades: Vec<_> = materials.iter().flat_map(|shader| shader.fades.iter().copied()).collect();
        fades.sort_by_key(|fade| fade.map(f32::to_bits));
        fades.dedup();
        let (first, tiles) = (&materials[0], &ground.mosaic.tiles);
        let goes_on = |(shader, tile)| {
            Rc::ptr_eq(first, shader)
                && !first.has_tile_maps()
                && first.layers.iter().all(|layer| layer.anchor(tile) == layer.anchor(&tiles[0]))
        };
        Ok(Self {
            ground: ground.clone(),
            light: light.clone(),
            pattern,
            revision,
            finest_detail: level,
            wall_detail: level / wall,
            relief: inputs.relief(),
            sharpness: first.material.number("sharpness").clamp(0.0, 2.0),
            fetches: materials.iter().map(|shader| shader.fetches()).fold(1.0, f32::max),
            is_one_piece: materials.iter().zip(tiles).skip(1).all(goes_on),
            materials,
            fades,
        })
    }

    /// As `Mosaic::sections`, but joins that do not show cut nothing.
    pub fn sections(&self, inner: Rect, outer: Rect, backwards: [bool; 2]) -> impl Iterator<Item = Section> {
        let cut = (!self.is_one_piece).then(|| self.ground.mosaic.sections(inner, outer, backwards));
        cut.into_iter().flatten().chain(self.is_one_piece.then_some(Section { rect: outer, tile: 0 }))
    }

    /// Which of the mosaic's tiles gives a tile its material, unless a join that shows crosses it.
    pub fn sole_owner(&self, tile: Tile) -> Option<usize> {
        let rect = tile.rect(&self.ground, 0.0);
        let mut sections = self.sections(rect, rect, [false; 2]);
        let first = sections.next()?;
        sections.next().is_none().then_some(first.tile)
    }

    /// The most that any fade by distance changes within `bounds` when the eye moves.
    pub fn drift(&self, bounds: &Aabb, from: &Point3<f64>, to: &Point3<f64>) -> f32 {
        if self.fades.is_empty() || from == to {
            return 0.0;
        }
        let [[near, far], [nearer, further]] =
            [from, to].map(|eye| material_shader::ranges(&self.ground, bounds, eye));
        let drift = |&[start, width]: &[f32; 2]| {
            let span = ramp(far.max(further), start, width) - ramp(near.min(nearer), start, width);
            span.min((from - to).norm() as f32 / width.max(1e-3))
        };
        self.fades.iter().map(drift).fold(0.0, f32::max)
    }

    /// `eye` is in local space.
    pub fn cast_tree_shadows(&self, gpu: &Gpu, eye: &Point3<f64>) {
        if let Some(near) = self.light.near_trees() {
            near.map.borrow_mut().follow(gpu, &near.shadows.borrow(), eye);
        }
    }
}
