//! Draws the material into pages.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector4};

use super::patches::{BATCH, Patches};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Framebuffer, Gpu, State, Texture};
use crate::world::lod::tile::Tile;
use crate::world::pages::atlas::Place;
use crate::world::pages::projection::Projection;
use crate::world::pages::{BORDER, MIPMAPS, PAGE_CONTENT};

/// The most samples along a side of the grid that fills a page: of a map, and of a side page, in which an
/// error of height shows more.
const GRID_SAMPLES: [usize; 2] = [20, 36];
/// What a page costs beside its layers' fetches, in fetches a texel.
const PAGE_OVERHEAD: f32 = 5.0;
/// For the corners of a side page that no ground covers, so that no older page shows there.
const NO_GROUND: [f32; 4] = [0.3, 0.3, 0.3, 1.0];

pub(super) struct Job {
    pub place: Place,
    pub tile: Tile,
    pub projection: Projection,
}

pub(super) struct Baker {
    /// For each level of each layer.
    framebuffers: Vec<Framebuffer>,
    patches: Patches,
}

impl Baker {
    pub fn new(gpu: &Gpu, pages: &Texture) -> Result<Self, Error> {
        let targets = 0..pages.spec.layers.unwrap_or(1) * MIPMAPS;
        let framebuffers = targets.map(|at| Framebuffer::of_layer(pages, at % MIPMAPS, at / MIPMAPS));
        Ok(Self {
            framebuffers: framebuffers.collect::<Result<_, _>>()?,
            patches: Patches::new(gpu, GRID_SAMPLES[1], true)?,
        })
    }

    /// Fills pages as seen from the local point `eye`, and returns what each cost: its slots' worth of texels
    /// times its fetches a texel. With `warm_up`, the driver also meets every version of the shader.
    ///
    /// Each mipmap is evaluated on its own: no driver can make the mipmaps of a part of a texture.
    pub fn bake(
        &mut self,
        gpu: &Gpu,
        shading: &Shading,
        eye: &Point3<f64>,
        jobs: &[Job],
        warm_up: bool,
    ) -> ArrayVec<f32, BATCH> {
        self.patches.clear();
        jobs.iter().for_each(|job| self.add_patch(shading, job));
        let recipes: ArrayVec<_, BATCH> =
            self.patches.iter().map(|(patch, _)| shading.recipe(patch, eye)).collect();
        gpu.apply(State::FLAT);
        let mut bound_variant = None;
        for level in 0..MIPMAPS {
            let mut bound_layer = None;
            for ((job, recipe), (patch, storage)) in jobs.iter().zip(&recipes).zip(self.patches.iter()) {
                let [x, y, layer] = job.place.corner();
                if bound_layer.replace(layer) != Some(layer) {
                    self.framebuffers[(layer * MIPMAPS + level) as usize].bind();
                }
                let (corner, size) =
                    ([x >> level, y >> level], job.projection.size.map(|side| side >> level));
                gpu.viewport(corner, size);
                // Some drivers leave it to the scissor to cut triangles far larger than the viewport.
                gpu.scissor(Some([corner[0], corner[1], size[0], size[1]].map(|at| at as i32)));
                if job.projection.is_from_the_side() {
                    gpu.clear_colour(NO_GROUND);
                }
                if warm_up && bound_variant.is_none() {
                    for variant in shading.variants() {
                        shading.set_patch(shading.bind(variant), patch, &storage.normals, recipe);
                        self.patches.nothing.draw();
                    }
                }
                let variant = recipe.variant();
                let program = match bound_variant.replace(variant) == Some(variant) {
                    true => shading.program(variant),
                    false => shading.bind(variant),
                };
                let (rows, texels) =
                    (job.projection.rows_from(&patch.origin), job.projection.size.map(f64::from));
                let to_clip_space =
                    |axis: usize| (rows[axis] * 2.0 / texels[axis] - Vector4::w()).cast().into();
                program
                    .set_array("uPageRows", &[0, 1].map(to_clip_space))
                    .set("uTexelHeight", [2.0 / texels[1] as f32])
                    .set("uEye", (eye - patch.origin).cast::<f32>());
                shading.set_patch(program, patch, &storage.normals, recipe);
                storage.geometry.draw();
            }
        }
        gpu.scissor(None);
        let costs = recipes.iter().zip(self.patches.iter());
        costs.map(|(recipe, (patch, _))| (recipe.fetches() as f32 + PAGE_OVERHEAD) * patch.area).collect()
    }

    fn add_patch(&mut self, shading: &Shading, job: &Job) {
        let (ground, side) = (&shading.ground, Some(&job.projection).filter(|it| it.is_from_the_side()));
        let [min, max] = job.tile.unit_square(ground);
        // A side page is turned, so its border lies further out on the map.
        let border = f64::from(BORDER) / f64::from(PAGE_CONTENT) * if side.is_some() { 2.0 } else { 1.0 };
        let corners =
            [-border, 1.0 + border].map(|share| [0, 1].map(|at| min[at] + (max[at] - min[at]) * share));
        let [u, v] = corners[0];
        let origin = Point3::new(
            u * ground.size.x,
            f64::from(ground.unit_height(u, v)) * ground.size.y,
            v * ground.size.z,
        );
        let samples = GRID_SAMPLES[usize::from(side.is_some())];
        self.patches.add(ground, job.tile, corners, origin, samples, side);
    }
}
