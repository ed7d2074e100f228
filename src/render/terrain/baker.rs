//! Draws the material into pages.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector4};

use super::material_variants::Target;
use super::patches::{BATCH, Patches};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Framebuffer, Gpu, Program, State, Texture};
use crate::render::settings::ReliefDetail;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::pages::atlas::Place;
use crate::world::pages::patch::PatchDetail;
use crate::world::pages::projection::Projection;
use crate::world::pages::{BORDER, MIPMAPS, PAGE_CONTENT};

/// Heights vary more slowly than colours, so a map is baked through a grid of this many samples a side at most.
const MAP_GRID: usize = 12;
/// A side page has about one texel for a pixel and is filtered twice. Sharper mipmaps make up for that.
const SIDE_BIAS: f32 = -0.5;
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

    /// What of the unit square it is baked from.
    fn rect_with_border(&self, ground: &Ground) -> Rect {
        // A side page is turned, so its border lies further out on the map.
        let content = if self.projection.is_from_the_side() {
            PAGE_CONTENT / 2
        } else {
            self.projection.size[0] - 2 * BORDER
        };
        self.tile.rect(ground, f64::from(BORDER) / f64::from(content))
    }

    /// The texels of a map that a part of the unit square touches: x, y, width and height.
    fn rectangle_of(&self, ground: &Ground, rect: &Rect) -> [u32; 4] {
        let (rows, whole) = (self.projection.rows_from(&Point3::origin()), self.rectangle());
        let [[x, width], [y, height]] = [0, 1].map(|axis| {
            let [a, b] = [rect.min, rect.max]
                .map(|[u, v]| rows[axis].dot(&Vector4::new(u * ground.size.x, 0.0, v * ground.size.z, 1.0)));
            let [start, end] = [a.min(b).floor(), a.max(b).ceil()].map(|at| (at as u32).min(whole[axis + 2]));
            [whole[axis] + start, end - start]
        });
        [x, y, width, height]
    }

    /// Directs drawing to a part of the page within its layer.
    fn aim(&self, gpu: &Gpu, part: &PagePart) {
        let [x, y, width, height] = self.rectangle();
        gpu.viewport([x, y], [width, height]);
        // Some drivers leave it to the scissor to cut triangles far larger than the viewport.
        gpu.scissor(Some(part.scissor.map(|at| at as i32)));
        if self.projection.is_from_the_side() && part.is_first {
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

/// What one patch covers of a job's page: all of it, unless a join between two materials crosses it.
struct PagePart {
    job: usize,
    is_first: bool,
    scissor: [u32; 4],
}

pub(super) struct Baker {
    /// For each level of each layer.
    framebuffers: Vec<Framebuffer>,
    patches: Patches,
    /// One for each of those.
    parts: ArrayVec<PagePart, BATCH>,
}

impl Baker {
    pub fn new(gpu: &Gpu, pages: &Texture) -> Result<Self, Error> {
        let targets = 0..pages.spec.layers.unwrap_or(1) * MIPMAPS;
        let framebuffers = targets.map(|at| Framebuffer::of_layer(pages, at % MIPMAPS, at / MIPMAPS));
        Ok(Self {
            framebuffers: framebuffers.collect::<Result<_, _>>()?,
            patches: Patches::new(gpu, ReliefDetail::FINE.side_page.heights, true)?,
            parts: ArrayVec::new(),
        })
    }

    /// Bakes pages as seen from the local point `eye`.
    pub fn bake(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[Job]) {
        let ground = &shading.ground;
        gpu.apply(State::FLAT);
        for (at, job) in jobs.iter().enumerate() {
            let (whole, side) =
                (job.rect_with_border(ground), Some(&job.projection).filter(|it| it.is_from_the_side()));
            let detail = shading.relief.side_page;
            let detail = if side.is_some() { detail } else { PatchDetail { heights: MAP_GRID, ..detail } };
            // With no depth buffer, what lies further up a side page comes first.
            let up = job.projection.rows_from(&Point3::origin())[1];
            for (number, section) in
                shading.sections(job.tile.rect(ground, 0.0), whole, [up.x > 0.0, up.z > 0.0]).enumerate()
            {
                if self.patches.is_full() {
                    self.draw_parts(gpu, shading, eye, jobs);
                }
                let [u, v] = section.rect.min;
                let origin = Point3::new(
                    u * ground.size.x,
                    f64::from(ground.unit_height(u, v)) * ground.size.y,
                    v * ground.size.z,
                );
                self.patches.add(ground, job.tile, section, origin, detail, side);
                let is_uncut = side.is_some() || section.rect == whole;
                let scissor =
                    if is_uncut { job.rectangle() } else { job.rectangle_of(ground, &section.rect) };
                self.parts.push(PagePart { job: at, is_first: number == 0, scissor });
            }
        }
        self.draw_parts(gpu, shading, eye, jobs);
        gpu.scissor(None);
        self.make_mipmaps(jobs);
    }

    /// Draws nothing with every version of every material, so that the driver compiles them now and not in flight.
    pub fn warm_up(&mut self, gpu: &Gpu, shading: &Shading) {
        gpu.apply(State::FLAT);
        self.framebuffer(0, 0).bind();
        gpu.scissor(Some([0; 4]));
        let tile = Tile::FIRST_CELL;
        let section = Section { rect: tile.rect(&shading.ground, 0.0), tile: 0 };
        self.patches.add_without_mesh(
            &shading.ground,
            tile,
            section,
            Point3::origin(),
            shading.relief.side_page,
        );
        for (patch, storage) in self.patches.iter() {
            for shader in shading.distinct_shaders() {
                for variant in shader.variants().filter(|variant| variant.target == Target::Pages) {
                    shader.set_patch(shader.bind(variant), patch, storage);
                    self.patches.nothing.draw();
                }
            }
        }
        self.patches.clear();
        gpu.scissor(None);
    }

    /// Empties the batch.
    fn draw_parts(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[Job]) {
        let (mut bound_shader, mut bound_layer) = (None, None);
        for (part, (patch, storage)) in self.parts.iter().zip(self.patches.iter()) {
            let (job, shader) = (&jobs[part.job], shading.shader(patch.owner));
            if bound_layer.replace(job.layer()) != Some(job.layer()) {
                self.framebuffer(job.layer(), 0).bind();
            }
            job.aim(gpu, part);
            let variant = shader.variant(Target::Pages, patch, eye);
            let wanted = (std::ptr::from_ref(shader.shader), variant);
            let program = match bound_shader.replace(wanted) == Some(wanted) {
                true => shader.program(variant),
                false => shader.bind(variant),
            };
            job.set(program, &patch.origin, eye);
            shader.set_patch(program, patch, storage);
            storage.geometry.draw();
        }
        self.patches.clear();
        self.parts.clear();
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
}
