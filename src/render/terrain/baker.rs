//! Draws the material into pages.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector4};

use super::patches::{BATCH, Patches};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Framebuffer, Gpu, Program, State, Texture};
use crate::render::settings::ReliefDetail;
use crate::world::lod::tile::Tile;
use crate::world::pages::atlas::Place;
use crate::world::pages::projection::Projection;
use crate::world::pages::{BORDER, MIPMAPS, PAGE_CONTENT};
use crate::world::patch::PatchDetail;

/// Heights vary more slowly than colours, so a map is filled through a grid of this many samples a side at most.
const MAP_GRID: usize = 12;
/// A side page has about one texel for a pixel and is filtered twice. Sharper mipmaps make up for that.
const SIDE_BIAS: f32 = -0.5;
/// What a page costs beside its layers' fetches, in fetches a texel.
const PAGE_OVERHEAD: f32 = 4.0;
/// For the corners of a side page that no ground covers, so that no older page shows there.
const NO_GROUND: [f32; 4] = [0.3, 0.3, 0.3, 1.0];

pub(super) struct Job {
    pub place: Place,
    pub tile: Tile,
    pub projection: Projection,
}

impl Job {
    fn layer(&self) -> u32 {
        self.place.corner()[2]
    }

    /// In texels: x, y, width and height.
    fn rectangle(&self) -> [u32; 4] {
        let ([x, y, _], [width, height]) = (self.place.corner(), self.projection.size);
        [x, y, width, height]
    }

    /// Directs drawing to the page within its layer.
    fn aim(&self, gpu: &Gpu) {
        let rectangle @ [x, y, width, height] = self.rectangle();
        gpu.viewport([x, y], [width, height]);
        // Some drivers leave it to the scissor to cut triangles far larger than the viewport.
        gpu.scissor(Some(rectangle.map(|at| at as i32)));
        if self.projection.is_from_the_side() {
            gpu.clear_colour(NO_GROUND);
        }
    }

    /// Sets the uniforms of `bake.vert` and `bake.frag`, for positions that are relative to `origin`.
    fn set(&self, program: &Program, origin: &Point3<f64>, eye: &Point3<f64>) {
        let (rows, texels) = (self.projection.rows_from(origin), self.projection.size.map(f64::from));
        let to_clip_space = |axis: usize| (rows[axis] * 2.0 / texels[axis] - Vector4::w()).cast().into();
        program
            .set_array("uPageRows", &[0, 1].map(to_clip_space))
            .set("uTexelHeight", [2.0 / texels[1] as f32])
            .set("uLayerBias", [if self.projection.is_from_the_side() { SIDE_BIAS } else { 0.0 }])
            .set("uEye", (eye - origin).cast::<f32>());
    }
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
            patches: Patches::new(gpu, ReliefDetail::FINE.side_page.heights, true)?,
        })
    }

    /// Fills pages as seen from the local point `eye`, and returns what each cost: its slots' worth of texels
    /// times its fetches a texel. With `warm_up`, the driver also meets every version of the shader.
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
        gpu.apply(State::FLAT);
        let (mut bound_variant, mut bound_layer, mut costs) = (None, None, ArrayVec::new());
        for (job, (patch, storage)) in jobs.iter().zip(self.patches.iter()) {
            if bound_layer.replace(job.layer()) != Some(job.layer()) {
                self.framebuffer(job.layer(), 0).bind();
            }
            job.aim(gpu);
            let recipe = shading.recipe(patch, eye);
            if warm_up && bound_variant.is_none() {
                for variant in shading.variants() {
                    shading.set_patch(shading.bind(variant), patch, storage, &recipe);
                    self.patches.nothing.draw();
                }
            }
            let variant = recipe.variant();
            let program = match bound_variant.replace(variant) == Some(variant) {
                true => shading.program(variant),
                false => shading.bind(variant),
            };
            job.set(program, &patch.origin, eye);
            shading.set_patch(program, patch, storage, &recipe);
            storage.geometry.draw();
            costs.push((recipe.fetches() as f32 + PAGE_OVERHEAD) * patch.area);
        }
        gpu.scissor(None);
        self.make_mipmaps(jobs);
        costs
    }

    fn framebuffer(&self, layer: u32, level: u32) -> &Framebuffer {
        &self.framebuffers[(layer * MIPMAPS + level) as usize]
    }

    /// `glGenerateMipmap` would redo the whole cache.
    fn make_mipmaps(&self, jobs: &[Job]) {
        for level in 1..MIPMAPS {
            for jobs in jobs.chunk_by(|a, b| a.layer() == b.layer()) {
                let [larger, smaller] =
                    [level - 1, level].map(|level| self.framebuffer(jobs[0].layer(), level));
                larger
                    .halve_into(smaller, jobs.iter().map(|job| job.rectangle().map(|at| at >> (level - 1))));
            }
        }
    }

    fn add_patch(&mut self, shading: &Shading, job: &Job) {
        let (ground, side) = (&shading.ground, Some(&job.projection).filter(|it| it.is_from_the_side()));
        let [min, max] = job.tile.unit_square(ground);
        // A side page is turned, so its border lies further out on the map.
        let content = if side.is_some() { PAGE_CONTENT / 2 } else { job.projection.size[0] - 2 * BORDER };
        let border = f64::from(BORDER) / f64::from(content);
        let corners =
            [-border, 1.0 + border].map(|share| [0, 1].map(|at| min[at] + (max[at] - min[at]) * share));
        let [u, v] = corners[0];
        let origin = Point3::new(
            u * ground.size.x,
            f64::from(ground.unit_height(u, v)) * ground.size.y,
            v * ground.size.z,
        );
        let detail = shading.relief.side_page;
        let detail = if side.is_some() { detail } else { PatchDetail { heights: MAP_GRID, ..detail } };
        self.patches.add(ground, job.tile, corners, origin, detail, side);
    }
}
