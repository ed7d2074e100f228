//! Draws the material into pages of the cache, and makes their mipmaps.
//!
//! A page is drawn from a patch of its tile's ground, projected onto the page's texels. Where a join between two
//! materials crosses the tile, each side of the join gets a patch of its own.
//!
//! A page with gloss is drawn a second time and smaller, as a *gloss page* that holds its normals and its gloss.

use std::cell::Cell;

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
use crate::world::heights::quadtree::tile::Tile;
use crate::world::pages::atlas::Place;
use crate::world::pages::patch::PatchDetail;
use crate::world::pages::projection::Projection;
use crate::world::pages::{BORDER, MIPMAPS, PAGE_CONTENT};

/// Heights vary more slowly than colours, so a map is baked through a grid of at most this many samples a side.
const MAP_GRID: usize = 12;
/// The bias in mipmaps with which a side page reads the layers' maps. A side page has about one texel for a pixel and
/// is filtered twice, and sharper mipmaps make up for that.
const SIDE_BIAS: f32 = -0.5;
/// The bias for each halving of a gloss page. Normals that are averaged over its wide texels would turn glints into
/// an even sheen, which would show where one level of pages meets the next.
const GLOSS_BIAS: f32 = -0.75;
/// The colour for the corners of a side page that no ground covers, so that no older page shows there.
const NO_GROUND: [f32; 4] = [0.3, 0.3, 0.3, 1.0];
/// The same for a gloss page: ground that is level and matt.
const NO_GLOSS: [f32; 4] = [0.5, 1.0, 0.5, 0.0];

/// A rectangle within one layer of the cache, in texels.
#[derive(Clone, Copy)]
struct TexelRect {
    corner: [u32; 2],
    size: [u32; 2],
}

impl TexelRect {
    /// The x, y, width and height, as GL takes them.
    fn to_array(self) -> [u32; 4] {
        let [x, y] = self.corner;
        let [width, height] = self.size;
        [x, y, width, height]
    }

    /// The texels of a mipmap that this rectangle touches.
    fn in_mipmap(self, level: u32) -> Self {
        let corner = self.corner.map(|start| start >> level);
        let end = |axis: usize| (self.corner[axis] + self.size[axis]).div_ceil(1 << level);
        Self { corner, size: [0, 1].map(|axis| end(axis) - corner[axis]) }
    }
}

/// One page to bake.
pub(super) struct Job {
    pub place: Place,
    pub tile: Tile,
    pub projection: Projection,
    /// Whether the page gets a gloss page.
    pub is_glossy: bool,
    /// The bake sets this if the page has the shade of rocks, which depends on the eye.
    pub has_rocks: Cell<bool>,
}

impl Job {
    /// The layer of the cache's array texture that holds the page.
    fn layer(&self) -> u32 {
        self.place.corner().layer
    }

    /// All texels of the page.
    fn texels(&self) -> TexelRect {
        let corner = self.place.corner();
        TexelRect { corner: [corner.x, corner.y], size: self.projection.size }
    }

    /// The part of the ground's unit square that the page is baked from.
    fn rect_with_border(&self, ground: &Ground) -> Rect {
        // A side page is turned, so its border lies further out on the map.
        let texels_across_tile = if self.projection.is_from_the_side() {
            PAGE_CONTENT / 2
        } else {
            self.projection.size[0] - 2 * BORDER
        };
        self.tile.rect(ground, f64::from(BORDER) / f64::from(texels_across_tile))
    }

    /// The texels that a rectangle of the unit square touches. The page must be a map.
    fn texels_under(&self, ground: &Ground, rect: &Rect) -> TexelRect {
        let rows = self.projection.rows_from(&Point3::origin());
        let local_point = |[u, v]: [f64; 2]| Vector4::new(u * ground.size.x, 0.0, v * ground.size.z, 1.0);
        let mut texels = self.texels();
        for (axis, row) in rows.iter().enumerate() {
            let at_min = row.dot(&local_point(rect.min));
            let at_max = row.dot(&local_point(rect.max));
            let page_side = self.projection.size[axis];
            let start = (at_min.min(at_max).floor() as u32).min(page_side);
            let end = (at_min.max(at_max).ceil() as u32).min(page_side);
            texels.corner[axis] += start;
            texels.size[axis] = end - start;
        }
        texels
    }

    /// Limits drawing to a part of the page, whose layer must be bound. The first part of a side page clears the page.
    fn begin_part(&self, gpu: &Gpu, part: &PagePart, array: &PageArray) {
        let page = self.texels().in_mipmap(array.first_mipmap);
        gpu.viewport(page.corner, page.size);
        // Some drivers leave it to the scissor to cut triangles far larger than the viewport.
        gpu.scissor(Some(part.scissor.in_mipmap(array.first_mipmap).to_array().map(|texels| texels as i32)));
        if self.projection.is_from_the_side() && part.is_first {
            gpu.clear_colour(if array.holds_gloss { NO_GLOSS } else { NO_GROUND });
        }
    }

    /// Sets the uniforms of `bake.vert` and `bake.frag`, for positions that are relative to `origin`.
    fn set_uniforms(&self, program: &Program, array: &PageArray, origin: &Point3<f64>, eye: &Point3<f64>) {
        let rows = self.projection.rows_from(origin);
        let size = self.projection.size.map(f64::from);
        let to_clip_space = |axis: usize| (rows[axis] * 2.0 / size[axis] - Vector4::w()).cast().into();
        let bias = if self.projection.is_from_the_side() { SIDE_BIAS } else { 0.0 };
        program
            .set_array("uPageRows", &[0, 1].map(to_clip_space))
            .set("uTexelHeight", [2.0 / size[1] as f32])
            .set("uLayerBias", [bias + GLOSS_BIAS * array.first_mipmap as f32])
            .set("uIsGlossPage", [f32::from(array.holds_gloss)])
            .set("uEye", (eye - origin).cast::<f32>());
    }
}

/// What one patch covers of a job's page: the whole page, unless a join between two materials crosses the page.
struct PagePart {
    /// An index into the jobs that are being baked.
    job: usize,
    /// Whether no other part of the page is drawn earlier.
    is_first: bool,
    scissor: TexelRect,
}

/// The ways into an array texture of the cache: that of the pages, or that of the gloss pages.
struct PageArray {
    /// One for each mipmap of each layer.
    framebuffers: Vec<Framebuffer>,
    /// The mipmap of the pages that is as large as the array's finest.
    first_mipmap: u32,
    holds_gloss: bool,
}

impl PageArray {
    fn new(texture: &Texture, holds_gloss: bool) -> Result<Self, Error> {
        let mut framebuffers = Vec::new();
        for layer in 0..texture.spec.layers.unwrap_or(1) {
            for level in 0..texture.spec.levels {
                framebuffers.push(Framebuffer::of_layer(texture, level, layer)?);
            }
        }
        Ok(Self { framebuffers, first_mipmap: MIPMAPS - texture.spec.levels, holds_gloss })
    }

    fn has_page_of(&self, job: &Job) -> bool {
        job.is_glossy || !self.holds_gloss
    }

    /// `level` counts as the pages' mipmaps do.
    fn framebuffer(&self, layer: u32, level: u32) -> &Framebuffer {
        let levels = MIPMAPS - self.first_mipmap;
        &self.framebuffers[(layer * levels + level - self.first_mipmap) as usize]
    }

    /// Halves each job's page into its mipmaps. `glGenerateMipmap` would redo the whole cache.
    fn make_mipmaps(&self, jobs: &[Job]) {
        for level in self.first_mipmap + 1..MIPMAPS {
            let larger_level = level - 1;
            for jobs_of_layer in jobs.chunk_by(|a, b| a.layer() == b.layer()) {
                let layer = jobs_of_layer[0].layer();
                let larger = self.framebuffer(layer, larger_level);
                let smaller = self.framebuffer(layer, level);
                let pages = jobs_of_layer.iter().filter(|job| self.has_page_of(job));
                larger.halve_into(smaller, pages.map(|job| job.texels().in_mipmap(larger_level).to_array()));
            }
        }
    }
}

pub(super) struct Baker {
    /// The array of the pages, and then that of the gloss pages if the cache has any.
    arrays: Vec<PageArray>,
    /// The batch that waits to be drawn.
    patches: Patches,
    /// One for each of `patches`.
    parts: ArrayVec<PagePart, BATCH>,
}

impl Baker {
    /// `pages` and `gloss` are the cache's array textures.
    pub fn new(gpu: &Gpu, pages: &Texture, gloss: Option<&Texture>) -> Result<Self, Error> {
        let mut arrays = vec![PageArray::new(pages, false)?];
        arrays.extend(gloss.map(|gloss| PageArray::new(gloss, true)).transpose()?);
        let patches = Patches::new(gpu, ReliefDetail::FINE.side_page.heights, Target::Pages)?;
        Ok(Self { arrays, patches, parts: ArrayVec::new() })
    }

    /// Bakes pages as seen from the local point `eye`. Jobs that are sorted by layer need the fewest changes of target.
    pub fn bake(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[Job]) {
        let ground = &shading.ground;
        gpu.apply(State::FLAT);
        for (job_number, job) in jobs.iter().enumerate() {
            let side_page = job.projection.is_from_the_side().then_some(&job.projection);
            let detail = match side_page {
                Some(_) => shading.relief.side_page,
                None => PatchDetail { heights: MAP_GRID, ..shading.relief.side_page },
            };
            // With no depth buffer, what lies further up a side page has to be drawn first.
            let [_, up] = job.projection.rows_from(&Point3::origin());
            let backwards = [up.x > 0.0, up.z > 0.0];
            let with_border = job.rect_with_border(ground);
            let [columns, rows] = job.projection.size;
            let shade_detail = shading.shade_detail(job.tile, f64::from(columns.max(rows)), eye);
            let sections = shading.sections(job.tile.rect(ground, 0.0), with_border, backwards);
            for (section_number, section) in sections.enumerate() {
                if self.patches.is_full() {
                    self.draw_batch(gpu, shading, eye, jobs);
                }
                let origin = local_point_on(ground, section.rect.min);
                self.patches.add(ground, job.tile, section, origin, detail, side_page);
                if self.patches.shade_latest(&shading.light, section.rect, shade_detail).has_rocks {
                    job.has_rocks.set(true);
                }
                let is_uncut = side_page.is_some() || section.rect == with_border;
                let scissor = if is_uncut { job.texels() } else { job.texels_under(ground, &section.rect) };
                self.parts.push(PagePart { job: job_number, is_first: section_number == 0, scissor });
            }
        }
        self.draw_batch(gpu, shading, eye, jobs);
        gpu.scissor(None);
        self.arrays.iter().for_each(|array| array.make_mipmaps(jobs));
    }

    /// Draws nothing with every variant of every material, so that the driver compiles them now and not in flight.
    pub fn warm_up(&mut self, gpu: &Gpu, shading: &Shading) {
        gpu.apply(State::FLAT);
        self.arrays[0].framebuffer(0, 0).bind();
        gpu.scissor(Some([0; 4]));
        self.patches.add_for_warm_up(&shading.ground, Point3::origin(), shading.relief.side_page);
        for (patch, storage) in self.patches.iter() {
            for shader in shading.distinct_shaders() {
                for variant in shader.variants_for(Target::Pages) {
                    let program = shader.bind(variant);
                    shader.set_patch(program, patch, storage);
                    self.patches.empty_triangle.draw();
                }
            }
        }
        self.patches.clear();
        gpu.scissor(None);
    }

    /// Draws the waiting patches into their pages, and empties the batch.
    fn draw_batch(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[Job]) {
        for array in &self.arrays {
            self.draw_into(array, gpu, shading, eye, jobs);
        }
        self.patches.clear();
        self.parts.clear();
    }

    fn draw_into(&self, array: &PageArray, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[Job]) {
        let mut bound_layer = None;
        let mut bound_material = None;
        let mut bound_variant = None;
        for (part, (patch, storage)) in self.parts.iter().zip(self.patches.iter()) {
            let job = &jobs[part.job];
            if !array.has_page_of(job) {
                continue;
            }
            if bound_layer != Some(job.layer()) {
                bound_layer = Some(job.layer());
                array.framebuffer(job.layer(), array.first_mipmap).bind();
            }
            job.begin_part(gpu, part, array);

            let shader = shading.shader(patch.owner);
            let material = std::ptr::from_ref(shader.material_shader);
            let variant = shader.variant(Target::Pages, patch, eye);
            let is_bound = bound_material == Some(material) && bound_variant == Some(variant);
            let program: &Program = if is_bound { shader.program(variant) } else { shader.bind(variant) };
            bound_material = Some(material);
            bound_variant = Some(variant);

            job.set_uniforms(program, array, &patch.origin, eye);
            shader.set_patch(program, patch, storage);
            storage.geometry.draw();
        }
    }
}

/// The local point on the ground at a place in its unit square.
fn local_point_on(ground: &Ground, [u, v]: [f64; 2]) -> Point3<f64> {
    let height = f64::from(ground.unit_height(u, v)) * ground.size.y;
    Point3::new(u * ground.size.x, height, v * ground.size.z)
}
